"""Rows that count as current, though their typist seems to have meant them otherwise."""

import re

from ..tables import DEADLINE_REPORT, FLEET, WORK_ORDERS
from ..tables.words import PLANNED_TYPES, UP
from .columns import keys_of
from .deadlining import answer_of
from .distinct import Distinct
from .grid import Grid, Indices
from .rows import Sheet
from .text import fold, shown
from .trackers.mended_faults import says_mended

_CANCELLED = re.compile(
    r"\W*(cancell?ed|void(ed)?|duplicate)(\s*$|\s*[-:,.(*]| of\b)", re.IGNORECASE
)
_NOT_BEGUN = keys_of("Deferred|Scheduled|WSCH")
_END_DATES = {FLEET: "an Out of Service date", DEADLINE_REPORT: "a Date Up"}


def _is_struck(grid: Grid, row: int, column: int) -> bool:
    if not (origin := grid.origin(row, column)):
        return False
    source, row, column = origin
    return (int(source.rows[row]), int(source.columns[column])) in source.struck


def _struck_rows(sheet: Sheet, rows: Indices) -> list[int]:
    grid, at = sheet.grid, sheet.layout.positions["Serial"]
    if not any(it.struck for it in grid.originals):
        return []
    return [row for row in rows.tolist() if _is_struck(grid, row, at)]


def doubt_crossed_out(sheet: Sheet) -> None:
    """A line through a serial, or a remark such as "Fixed", is too little to change a count by."""
    if sheet.current is None or "Serial" not in sheet.layout.positions:
        return
    if sheet.table is WORK_ORDERS and "Closed" not in sheet.layout.positions:
        return  # Such orders put no vehicle down.
    current = sheet.current & sheet.good
    if sheet.table is DEADLINE_REPORT and "Status" in sheet.rows:
        current &= ~sheet.rows["Status"].isin(UP).to_numpy()
    rows, state = sheet.labels(current), "on hand" if sheet.table is FLEET else "down"
    remedy = f"If that is over, give it {_END_DATES.get(sheet.table, 'a Closed date')}."
    sheet.report_rows(
        "warning",
        _struck_rows(sheet, rows),
        "Serial",
        lambda row: f"{sheet.text(row, 'Serial')} is struck through, but is counted as {state}.",
        remedy,
        doubt=f"Some rows are struck through, and are still counted as {state}.",
        kind="struck-through",
        moves=1,
    )
    for name in ("Remarks", "Fault") if sheet.table is not FLEET else ():
        if name in sheet.rows:
            _doubt_remarks(sheet, rows, name, remedy)
    is_said = "Deadlined" in sheet.rows or answer_of(sheet)
    if sheet.table is WORK_ORDERS and "Status" in sheet.rows and not is_said:
        _doubt_put_off(sheet, rows)


def _doubt_put_off(sheet: Sheet, rows: Indices) -> None:
    """Work that is deferred, or only scheduled, often leaves its vehicle in use.

    Planned work in that state has not begun, and is not counted as down.
    """
    if "Type" in sheet.rows:
        rows = rows[~sheet.rows["Type"][rows].isin(PLANNED_TYPES).to_numpy()]
    statuses = Distinct.of(sheet.grid.column(sheet.layout.positions["Status"])[rows])
    sheet.report_rows(
        "warning",
        rows[statuses.where(lambda cell: fold(cell) in _NOT_BEGUN)],
        "Status",
        lambda row: f'This says "{sheet.text(row, "Status")}", and the vehicle is counted as down.',
        "Add a Deadlined column that says Yes or No for each order.",
        doubt="Some open orders are deferred or only scheduled, and are counted as down.",
        kind="order-not-begun",
        moves=1,
    )


def _doubt_remarks(sheet: Sheet, rows: Indices, column: str, remedy: str) -> None:
    remarks = sheet.rows[column][rows]
    over = [it for it in remarks.unique() if says_mended(it) or _CANCELLED.match(it)]
    sheet.report_rows(
        "warning",
        rows[remarks.isin(over).to_numpy()],
        column,
        lambda row: f'This says "{shown(remarks[row])}", but the vehicle is counted as down.',
        remedy,
        doubt="Some faults are over according to their remarks, and are counted as down.",
        kind="remark-says-mended",
        moves=1,
    )
