"""The daily counts of a workbook that is kept by bumper number, from its Fleet and Deadline Log.

The workbook's own formulas follow the same rules, and their results are never read.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from .. import days
from ..lazy_frame import LazyFrame
from ..moments import as_moments, in_days
from ..problems import Problem, UnreadableError
from ..tables import DAILY_STATUS, DEADLINE_REPORT, FLEET, VEHICLE_STATUS, WORK_ORDERS
from ..tables.kept_log import COUNTED_FROM, DOWN_EARLIER, REPORT_DATE
from ..tables.words import UP
from .columns import Layout
from .grid import Grid
from .rows import Sheet
from .sheet_frames import counts_of, stacked_rows
from .text import clean
from .trackers.pieces import Piece, Placed, Strip, place_of, stacked
from .unit_sheet import parse_day

_TOP_ROWS = 8
_NAMES = ["Unit", "Equipment"]
_FMC, _NMC, _NMCM, _NMCS = range(4)


@dataclass
class KeptLog:
    """A log that counts come from, on the days `first` to `last`. Either is 0 until it is known.

    `date_cell` is the row and column of the report date in `grid`.
    """

    grid: Grid
    date_cell: tuple[int, int]
    first: int
    last: int
    sheet: Sheet | None = None

    def own(self, sheets: Sequence[Sheet], table: Any) -> list[Sheet]:
        return [it for it in sheets if it.table is table and it.grid.file == self.grid.file]


def kept_logs(grids: Sequence[Grid], problems: list[Problem]) -> tuple[list[Grid], list[KeptLog]]:
    """The grids, with only its report date left above each kept log, and those logs."""
    logs, left = [], []
    for grid in grids:
        cells = grid.cells[:_TOP_ROWS, :-1] if isinstance(grid.cells, np.ndarray) else np.zeros(0)
        labels = [np.argwhere(cells == it) for it in (COUNTED_FROM, REPORT_DATE)]
        if all(map(len, labels)):
            places = [_beside(grid, *it[0].tolist()) for it in labels]
            first, last = (_day_at(grid, *it, problems) for it in places)
            logs.append(KeptLog(grid, places[1], first, last))
            bare = np.array(grid.cells)
            bare[: max(row for row, _ in places) + 1] = ""
            bare[places[1]] = date.fromordinal(last) if last else ""
            bare[places[1][0], places[1][1] - 1] = REPORT_DATE
            grid = replace(grid, cells=bare)
        left.append(grid)
    return left, logs


def _beside(grid: Grid, row: int, column: int) -> tuple[int, int]:
    """The cell for a label's date: the next, or the one after it if the label is long."""
    reach = 1 if grid.cell(row, column) == REPORT_DATE else 2
    return row, min(column + reach, len(grid.columns) - 1)


def _day_at(grid: Grid, row: int, column: int, problems: list[Problem]) -> int:
    if not clean(cell := grid.cell(row, column)):
        return 0
    try:
        day = parse_day(cell, None, grid.dates_from_1904)
    except UnreadableError:
        day = 0
    if days.is_date(day) and day <= date.today().toordinal() + 366:
        return day
    fault = f'"{clean(cell)}" is not a date that a report could have.'
    doubt = "A date above the Deadline Log could not be read, so its rows set the days counted."
    problem = grid.problem(
        "error", row, column, fault, "Type it like 17 Dec 2026.", kind="bad-date"
    )
    problems.append(replace(problem, doubt=doubt))
    return 0


def prepare_logs(logs: Sequence[KeptLog], sheets: Sequence[Sheet]) -> None:
    """Fill in what the clerk need not type: each row's fleet, and NMCM once its part is in."""
    for log in logs:
        found = (it for it in log.own(sheets, DEADLINE_REPORT) if it.grid.sheet == log.grid.sheet)
        if (sheet := next(found, None)) is None:
            continue
        log.sheet, rows = sheet, stacked_rows([sheet], DEADLINE_REPORT).set_index("row")
        down, up, received = (_days(rows[it]) for it in ("Deadline Date", "Date Up", "Received"))
        log.last = log.last or int(np.fmax.reduce(np.r_[down, up], initial=0))
        log.first = log.first or int(np.fmin.reduce(up, initial=log.last))
        is_in = (received <= log.last) & ~rows["Status"].isin(UP).to_numpy()
        if "Status" in sheet.rows:
            sheet.rows.loc[rows.index[is_in], "Status"] = "NMCM"
        _name_fleets(sheet, rows, _vehicles(log, sheets))
        doubt = "The Deadline Log has dates after its Report date, which are not counted."
        sheet.report_rows(
            "warning",
            rows.index[np.fmax(down, up) > log.last].to_numpy(),
            "Deadline Date",
            lambda _: "This row has a date after the Report date, and so is not yet counted.",
            "Type today's date as the Report date. Put a planned finish under ECD.",
            doubt=doubt,
            kind="after-report-date",
        )


def _days(moments: "pd.Series[Any]") -> Any:
    return np.floor(in_days(moments))


def _vehicles(log: KeptLog, sheets: Sequence[Sheet]) -> pd.DataFrame:
    rows = stacked_rows([it for it in log.own(sheets, FLEET) if not it.counted], FLEET)
    joined, left = _days(rows["In Service"]), _days(rows["Out of Service"])
    return rows.assign(
        key=rows["Serial"].map(str.casefold).astype(object),
        joined=np.nan_to_num(joined, nan=-np.inf),
        left=np.nan_to_num(left, nan=np.inf),
    )


def _name_fleets(sheet: Sheet, rows: pd.DataFrame, vehicles: pd.DataFrame) -> None:
    """A bumper number that has changed fleets goes by where it was when it last could be down."""
    keys = rows["Serial"].map(str.casefold).astype(object)
    ends = np.nan_to_num(_days(rows["Date Up"]), nan=np.inf)
    both = pd.DataFrame({"key": keys, "end": ends}).reset_index(names="at").merge(vehicles)
    both = (
        both[both["joined"] <= both["end"]].sort_values("joined").drop_duplicates("at", keep="last")
    )
    for name in _NAMES:
        if name not in sheet.rows:
            sheet.rows[name] = np.full(len(sheet.rows), "", object)
        sheet.rows.loc[both["at"], name] = both[name].to_numpy()
    unlisted = ~keys.isin(vehicles["key"]) & rows["Date Up"].isna() & ~rows["Status"].isin(UP)
    types = ["", *vehicles["Equipment"].map(str.casefold)] if len(vehicles) else []
    sheet.report_rows(
        "warning",
        rows.index[unlisted & rows["Equipment"].map(str.casefold).isin(types)].to_numpy(),
        "Serial",
        lambda row: f"{rows['Serial'][row]} is not on Fleet, so it is in no count.",
        "Correct it, or add it to Fleet.",
        doubt="A deadlined vehicle is not on Fleet, so more may be down than is shown.",
        kind="not-on-fleet",
        moves=1,
    )


def add_counts(logs: Sequence[KeptLog], sheets: list[Sheet]) -> None:
    """Add a counted sheet of Daily Status for each log. A count that was typed comes first."""
    for log in logs:
        if log.sheet is None:
            continue
        _settle_orders(log, log.sheet, sheets)
        vehicles = _vehicles(log, sheets)
        _report_twins(vehicles, [it for it in log.own(sheets, FLEET) if not it.counted], log.last)
        if vehicles.empty or not 0 < log.first <= log.last:
            continue
        frames = [counts_of(it) for it in log.own(sheets, DAILY_STATUS)]
        typed = {key for it in frames for key in _keys(it.dropna(subset="MC"), "day")}
        counts = _counts(log, log.sheet, vehicles, {int(day) for *_, day in typed if day > 0})
        _report_renamed(log, vehicles, typed)
        counts = counts[[key not in typed for key in _keys(counts, "Date")]]
        sheets += [_as_sheet(log, log.sheet, counts)] if len(counts) else []


def _keys(rows: pd.DataFrame, day: str) -> list[tuple[str, str, float]]:
    return list(zip(*(rows[it].map(str.casefold) for it in _NAMES), rows[day], strict=True))


def _report_renamed(
    log: KeptLog, vehicles: pd.DataFrame, typed: set[tuple[str, str, float]]
) -> None:
    """A fleet whose counts stop where the log takes over may be on Fleet under another name."""
    listed = {key[:2] for key in _keys(vehicles, "joined")}
    going_on = {key[:2] for key in typed if key[2] >= log.first}
    ended = {key[:2] for key in typed if key[2] >= log.last - days.STALE_DAYS} - listed - going_on
    if ended and listed - {key[:2] for key in typed} and log.sheet:
        doubt = "A fleet that was counted earlier is not on Fleet, and may be counted twice."
        remedy = "Give its vehicles the Unit and Equipment that its earlier counts have."
        log.sheet.problems.append(
            Problem(
                "warning",
                doubt,
                remedy,
                log.grid.file,
                doubt=doubt,
                kind="counted-fleet-not-listed",
            )
        )


def _report_twins(vehicles: pd.DataFrame, lists: Sequence[Sheet], day: int) -> None:
    held = vehicles[(vehicles["joined"] <= day) & (vehicles["left"] > day)]
    for row in held[held.duplicated("key")].itertuples():
        lists[int(str(row.sheet))].report_rows(
            "warning",
            [int(str(row.row))],
            "Serial",
            lambda _, serial=row.Serial: f"{serial} is on Fleet twice, and is counted twice.",  # type: ignore[misc]
            "Delete one row, or give each vehicle a bumper number of its own.",
            doubt="A bumper number is on Fleet twice, so the counts may be wrong.",
            kind="twice-on-fleet",
            moves=1,
        )


def _settle_orders(log: KeptLog, sheet: Sheet, sheets: Sequence[Sheet]) -> None:
    """Once the log takes over, it alone says whether a vehicle is still down."""
    earlier = [it.grid for it in log.own(sheets, VEHICLE_STATUS)]
    for orders in log.own(sheets, WORK_ORDERS):
        rows = orders.rows
        if orders.grid is sheet.grid:
            remarks = sheet.rows.reindex(columns=["Remarks"], fill_value="")["Remarks"]
            rows["earlier"] = remarks[rows.index].str.startswith(DOWN_EARLIER).to_numpy(bool)
            if rows["Closed"].notna().any():
                orders.reports = pd.to_datetime(as_moments([log.last - 1, log.last])).tolist()
        elif log.first <= log.last and any(orders.grid is it for it in earlier):
            logged = sheet.rows[_days(sheet.rows["Deadline Date"]) < log.first]
            logged = (
                logged[~(_days(logged["Date Up"]) < log.first)] if "Date Up" in logged else logged
            )
            is_open = rows["Closed"].isna()
            told = rows["Serial"].map(str.casefold).isin(logged["Serial"].map(str.casefold))
            rows.loc[is_open, ["Closed", "Status"]] = as_moments([log.first])[0], ""
            orders.drop(rows.index[is_open & told].to_numpy())


def _counts(log: KeptLog, sheet: Sheet, vehicles: pd.DataFrame, reported: set[int]) -> pd.DataFrame:
    """A day on which the unit does not report, such as a Sunday, has a count only if it differs."""
    span = np.arange(log.first, log.last + 1)
    bumpers = pd.Index(vehicles["key"].unique())
    states = _states(sheet, bumpers, span)[bumpers.get_indexer(pd.Index(vehicles["key"]))]
    held = (vehicles[["joined"]].to_numpy() <= span) & (span < vehicles[["left"]].to_numpy())
    due = np.isin(span, [log.first, log.last, *days.due(reported, log.first, log.last)])
    kept = due | np.diff(np.where(held, states, -1), prepend=0).any(axis=0)
    frames = []
    for at in vehicles.groupby([vehicles[it].map(str.casefold) for it in _NAMES]).indices.values():
        up, unsplit, nmcm, nmcs = (
            ((states[at] == it) & held[at]).sum(axis=0) for it in (_FMC, _NMC, _NMCM, _NMCS)
        )
        nmcm, nmcs = (np.where(unsplit, np.nan, it) for it in (nmcm, nmcs))
        numbers = {"On Hand": held[at].sum(axis=0), "MC": up, "NMCM": nmcm, "NMCS": nmcs}
        own = pd.DataFrame({"Date": span, **numbers}, dtype=float)
        names = {it: vehicles[it].iloc[at[0]] for it in _NAMES}
        frames.append(own[kept & (own["On Hand"] > 0)].assign(**names))
    return pd.concat(frames, ignore_index=True).astype(dict.fromkeys(_NAMES, object))


def _states(sheet: Sheet, bumpers: "pd.Index[Any]", span: Any) -> Any:
    """Each bumper number's state on each day: the gravest that any of its rows gives."""
    rows = stacked_rows([sheet], DEADLINE_REPORT)
    down, up, ordered, received = (
        _days(rows[it]) for it in ("Deadline Date", "Date Up", "Ordered", "Received")
    )
    status, is_in = rows["Status"].to_numpy(), received <= span[-1]
    unread = sheet.lost.get("Date Up", np.zeros_like(sheet.good))[sheet.good]
    over = np.isnan(up) & (rows["Status"].isin(UP).to_numpy() | unread)
    vehicle = bumpers.get_indexer(pd.Index(rows["Serial"].map(str.casefold)))
    begin, end = down + sheet.settings.day_rule, np.nan_to_num(up, nan=np.inf)
    waits = is_in | (status == "NMCS")
    base = np.where(waits | (status == "NMCM"), _NMCM, _NMC)
    wait = np.fmax(begin, ordered), np.where(waits, np.fmin(end, received), 0)
    spans = np.searchsorted(span, [begin, end, *wait]).T
    states = np.full((len(bumpers), len(span)), _FMC, np.int8)
    for at in np.flatnonzero((vehicle >= 0) & ~over):
        own, (start, stop, waits_from, waits_until) = states[vehicle[at]], spans[at]
        own[start:stop] = np.maximum(own[start:stop], base[at])
        own[waits_from:waits_until] = _NMCS
    return states


def _as_sheet(log: KeptLog, sheet: Sheet, counts: pd.DataFrame) -> Sheet:
    """Every count leads back to the report date's cell."""
    place = place_of(*log.date_cell)
    columns = {name: DAILY_STATUS[name] for name in map(str, counts)}
    strips = [Strip.of(it, [Placed(cell, place) for cell in counts[it]]) for it in columns]
    grid = stacked([Piece(log.grid, strips, [])])
    positions = {name: at for at, name in enumerate(columns)}
    layout = Layout(DAILY_STATUS, 0, False, columns, positions)
    layout.headers = dict(enumerate(columns))
    rows = counts.set_axis(np.arange(1, len(counts) + 1))
    good = np.ones(len(rows), bool)
    return Sheet(
        grid, layout, sheet.settings, LazyFrame.of(rows), good, sheet.problems, counted=True
    )
