"""Once the sheets are read: leave out their subtotals, and work out the tables that they imply."""

from dataclasses import replace

import pandas as pd

from ..days import FIRST_DATE
from ..lazy_frame import LazyFrame
from ..tables import DAILY_STATUS, DEADLINE_REPORT, VEHICLE_STATUS
from .deadline_days import deadline_rows
from .deadlines import read_faults
from .rows import Sheet
from .samples import sample_of, share
from .status_spells import status_history
from .subtotals import settle_fleets
from .trackers.labels import status_of
from .trackers.mended_faults import says_mended
from .unit_names import in_counted_names, name_companies_in_full, spell_as_counted


def add_implied(sheets: list[Sheet]) -> pd.DataFrame | None:
    """Add to these sheets. Returns the promises of any Deadline Reports, as `Faults` has them."""
    name_companies_in_full(sheets)
    settle_fleets([it for it in sheets if it.table is DAILY_STATUS])
    spell_as_counted(sheets)
    promises = None
    if reports := [it for it in sheets if it.table is DEADLINE_REPORT and it.good.any()]:
        rows = in_counted_names(deadline_rows(reports), sheets)
        made, promises = read_faults(reports, rows, _last_count(sheets))
        sheets += made
    if statuses := [it for it in sheets if it.table is VEHICLE_STATUS]:
        sheets += status_history(statuses, sheets)
    return promises


def _last_count(sheets: list[Sheet]) -> pd.Timestamp | None:
    dated = (it for it in sheets if it.table is DAILY_STATUS and "Date" in it.arrays)
    last = max((it.arrays["Date"][it.good].max(initial=0) for it in dated), default=0)
    return pd.Timestamp.fromordinal(int(last)) if last >= FIRST_DATE else None


def _is_of_a_fault(status: object) -> bool:
    """Closed says that a fault is over, and not that the list has every vehicle."""
    return says_mended(status) and not status_of(status)


def as_vehicle_status(report: Sheet) -> Sheet | None:
    """A dated Deadline Report that lists the vehicles that are up as well is a count of them."""
    rows = report.rows
    if not {"Date", "Status"} <= set(rows) or "Date Up" in rows:
        return None
    is_up = rows["Status"].isin(["FMC", "MC"]).to_numpy() & ~report.filled("Deadline Date")
    if "Deadline Date" in rows or "Days Down" in rows:
        if 3 * is_up.sum() < len(rows):
            return None
        words = sample_of(report.grid, report.layout.header_row, report.layout.positions["Status"])
        if share(words, _is_of_a_fault) > 0.2:
            return None
    names = [it for it in ("Date", "Unit", "Equipment", "Serial", "Status") if it in rows]
    first = ~rows[names[:-1]].assign(is_up=is_up).duplicated().to_numpy()
    positions = {name: report.layout.positions[name] for name in names}
    columns = {name: VEHICLE_STATUS[name] for name in names}
    layout = replace(report.layout, table=VEHICLE_STATUS, columns=columns, positions=positions)
    own = LazyFrame.of(rows[names][first]), report.good[first]
    return Sheet(report.grid, layout, report.settings, *own, report.problems, counted=True)
