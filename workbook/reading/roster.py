"""Count a Vehicle Status sheet, which has a row for each item each day, into Daily Status."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .. import days
from ..lazy_frame import LazyFrame
from ..phrases import plural
from ..problems import UnreadableError
from ..tables import DAILY_STATUS
from ..tables.words import UP
from .rows import Sheet

_COUNTS = ("On Hand", "MC", "NMCM", "NMCS")
_NAMES = ("Unit", "Equipment")


def daily_counts(sheet: Sheet) -> Sheet:
    """Each count leads back to the Status cell of its day's first row.

    A day with any bad row has no count. Raises UnreadableError if the sheet logs only changes.
    """
    rows = sheet.rows.reindex(columns=[*_NAMES, "Serial", "Date", "Status"], fill_value="")
    rows["fleet"] = rows.groupby([rows[name].str.casefold() for name in _NAMES]).ngroup()
    rows["item"] = rows.groupby(["fleet", rows["Serial"].str.casefold()]).ngroup()
    repeated = _settle_repeats(sheet, rows)
    rows["sound"] = sheet.good & (rows["Status"] != "")
    rows = rows[rows["Date"].notna() & ~repeated].assign(row=lambda it: it.index)
    status = rows["Status"]
    marks: dict[str, Any] = {
        "On Hand": 1,
        "MC": status.isin(UP),
        **{it: status == it for it in _COUNTS[2:]},
    }
    by_day = rows.assign(**marks, unsplit=status == "NMC").groupby(["fleet", "Date"])
    counts = by_day[list(_COUNTS)].sum().astype(float)
    counts.loc[by_day["unsplit"].any(), ["NMCM", "NMCS"]] = np.nan
    counts = counts.join(by_day[["row", *_NAMES]].first()).assign(sound=by_day["sound"].all())
    counts = counts.reset_index()
    _check_listing(sheet, rows[rows["Serial"] != ""], counts)

    counts = counts.set_index("row").rename_axis(None).sort_index()
    names = [name for name in ("Date", *_NAMES) if name in sheet.rows]
    positions = {name: sheet.layout.positions[name] for name in names}
    positions |= dict.fromkeys(_COUNTS, sheet.layout.positions["Status"])
    columns = {name: DAILY_STATUS[name] for name in positions}
    layout = replace(sheet.layout, table=DAILY_STATUS, columns=columns, positions=positions)
    good = counts["sound"].to_numpy(copy=True)
    return Sheet(
        sheet.grid,
        layout,
        sheet.settings,
        LazyFrame.of(counts[list(positions)]),
        good,
        sheet.problems,
        counted=True,
    )


def _settle_repeats(sheet: Sheet, rows: pd.DataFrame) -> "pd.Series[bool]":
    """Marks the later rows of an item listed twice in a day. If they differ, all are bad."""
    listed = rows[sheet.good]
    same_day = listed.groupby(["item", "Date"])["Status"]
    differs = same_day.transform("nunique") > 1
    again = same_day.cumcount() > 0

    def fault(row: int, ending: str) -> str:
        return (
            f"{rows['Serial'][row]} is listed twice on {days.label(int(rows['Date'][row]))}{ending}"
        )

    sheet.report_rows(
        "error",
        listed.index[differs].to_numpy(),
        "Status",
        lambda row: fault(row, ", with different statuses."),
        "Delete the wrong row.",
        outcome="That day is not counted.",
        kind="conflicting-statuses",
    )
    sheet.report_rows(
        "warning",
        listed.index[again & ~differs].to_numpy(),
        "Serial",
        lambda row: fault(row, ", and is counted once."),
        "Delete one of the two.",
        kind="repeated-status",
    )
    return again.reindex(rows.index, fill_value=False)


def _check_listing(sheet: Sheet, rows: pd.DataFrame, counts: pd.DataFrame) -> None:
    """Every item should be listed on every day. `counts` is in order of fleet and day."""
    if rows.empty:
        return
    number = counts.set_index(["fleet", "Date"]).index.get_indexer(
        pd.MultiIndex.from_frame(rows[["fleet", "Date"]])
    )
    spans = pd.Series(number).groupby(rows["item"].to_numpy()).agg(["min", "max"])
    steps = np.bincount(spans["min"], minlength=len(counts) + 1)
    held = (steps - np.bincount(spans["max"] + 1, minlength=len(counts) + 1)).cumsum()[:-1]
    listed = counts["On Hand"].to_numpy()
    if listed.sum() < 0.6 * held.sum():
        raise UnreadableError(
            "It lists only some of the vehicles each day, so it gives no daily count.",
            "List every vehicle every day, or give work orders with Serial, Opened and Closed.",
        )
    is_last = ~counts["fleet"].duplicated(keep="last").to_numpy()
    before = counts.groupby("fleet")["On Hand"].shift(fill_value=0).to_numpy()
    absent = pd.Series(np.where(is_last, before, held) - listed, counts["row"]).astype(int)
    day = counts.set_index("row")["Date"]

    def short(row: int) -> str:
        label = days.label(int(day[row]))
        return f"The list for {label} lacks {plural(absent[row], 'vehicle')} of the days beside it."

    remedy = "Add any that the unit still held."
    sheet.report_rows(
        "warning",
        absent.index[~is_last & (absent > 0)].to_numpy(),
        "Date",
        short,
        remedy,
        kind="short-list",
    )
    doubt = "The latest list of vehicles is shorter than the one before, and may be incomplete."
    for row in absent.index[is_last & (absent > 0)].tolist():
        sheet.report_rows(
            "warning",
            [row],
            "Date",
            short,
            remedy,
            kind="short-list",
            doubt=doubt,
            moves=int(absent[row]),
        )
    sheet.report_rows(
        "warning",
        counts["row"][is_last & ~counts["sound"]].to_numpy(),
        "Date",
        lambda row: (
            f"The latest day, {days.label(int(day[row]))}, has rows that cannot be counted."
        ),
        "Mend them.",
        doubt="The latest list of vehicles could not be counted, so any count is an earlier day's.",
        kind="latest-list-uncounted",
    )
    if not counts["MC"].any() and counts["sound"].any():
        sheet.report_rows(
            "warning",
            [int(rows.index[0])],
            "Status",
            lambda _: "No vehicle is ever listed as mission capable.",
            "If the sheet lists only those that are down, add the rest.",
            doubt="Only vehicles that are down are listed, so more may be on hand than is shown.",
            kind="only-those-down-listed",
        )
