"""What to say of a sheet that is no whole table."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from ..phrases import some
from ..problems import Problem
from ..tables import DAILY_STATUS, DEADLINE_REPORT, FLEET, MAPPING, VEHICLE_STATUS, WORK_ORDERS
from . import amounts
from .grid import Grid
from .headers import Layout, likely_headers, sheet_title
from .renames import how_to_map
from .samples import sample_of, share
from .text import fold, shown
from .trackers.labels import status_of
from .trackers.pieces import UnclearError, problem_at
from .trackers.written_dates import is_day

_MOST_LISTED = 12
_OF_WHO_IS_DOWN = (DAILY_STATUS, VEHICLE_STATUS, DEADLINE_REPORT, WORK_ORDERS, FLEET)


class Unread(NamedTuple):
    """A sheet that was not read, the table that it is nearest to, and why.

    For a tracker whose layout was understood, `statuses` counts any words in it that were not.
    """

    grid: Grid
    layout: Layout | None
    problem: Problem
    statuses: Counter[str] | None = None


def unclear(grid: Grid, error: UnclearError, others_are_used: bool) -> Unread:
    """Beside other tables, a sheet that may not be meant as data is only a warning."""
    problem = problem_at(
        grid, "error", error.place, error.fault, error.remedy, kind="unclear-layout"
    )
    if error.surely:
        doubt = f'The sheet "{grid.sheet}" could not be read, and its counts are left out.'
        problem = replace(problem, doubt=doubt)
    elif others_are_used:
        problem = replace(problem, severity="warning")
    return Unread(grid, None, replace(problem, outcome="The sheet is set aside."), error.words)


def unrecognised(grid: Grid, layout: Layout | None, file_is_used: bool) -> Unread:
    """In a file that holds other tables, a sheet that is nothing like one is only a warning."""
    telling = layout.columns.keys() - {"Unit", "Equipment", "Date", "Remarks"} if layout else None
    near = layout if layout and (layout.named or telling) else None
    row, headers = (near.header_row, near.others) if near else likely_headers(grid)
    listed = some([shown(header) for header in headers.values()], _MOST_LISTED)
    place = min(headers or (near.positions.values() if near else [0]))
    is_error = not file_is_used
    if sheet_title(grid) == fold(MAPPING.name):
        fault, is_error = "This Mapping has no Theirs and Ours columns, so it was not read.", True
        remedy = "Give it the headers Theirs, Ours and Column."
    elif amounts.names_hours(list(headers.values())) and not (near and len(near.columns) > 2):
        fault, remedy = f"No table was recognised here. {amounts.REASON}", amounts.REMEDY
    elif near and _is_undated_board(grid, near):
        fault = "This gives each vehicle's status, but not the day for which it holds."
        remedy = "Put the date in a title above the headers, like As of 17DEC26."
        place, is_error = near.positions["Serial"], True
    elif near:
        missing = near.missing
        fault = f"This looks like {near.table.name}, but has no {' or '.join(missing)} column."
        fault += f" Its other headers are {listed}." if listed else ""
        remedy = f"Add the column, rename a header, or {how_to_map('Their Name', missing[0])}."
        is_one_day = near.table is DAILY_STATUS and is_day(grid.sheet)
        is_error |= near.named or len(near.columns) >= 3 or is_one_day
    else:
        fault = "No table was recognised here, so it was not read."
        fault += f" Its headers are {listed}." if listed else ""
        remedy = (
            "Daily counts need Date, On Hand and MC, and work orders Serial, Opened and Closed. "
            f"Rename the headers, or {how_to_map('Their Name', 'Our Name')}."
        )
    if near:
        problem = grid.problem(
            "error" if is_error else "warning", row, place, fault, remedy, kind="unrecognised-sheet"
        )
    else:
        problem = Problem(
            "error" if is_error else "warning",
            fault,
            remedy,
            grid.file,
            grid.sheet,
            kind="unrecognised-sheet",
        )
    return Unread(grid, near, doubted(problem, grid, near) if is_error else problem)


def _is_undated_board(grid: Grid, layout: Layout) -> bool:
    at = layout.positions
    if layout.named or "Serial" not in at or at.keys() & {"Date", "Work Order", "Closed"}:
        return False
    columns = (at[name] for name in ("Status", "Deadlined") if name in at)
    return any(share(sample_of(grid, layout.header_row, it), status_of) > 0.5 for it in columns)


def doubted(problem: Problem, grid: Grid, layout: Layout | None) -> Problem:
    """The problem of a sheet that is left out, as a doubt if that sheet would say who is down."""
    if not layout or layout.table not in _OF_WHO_IS_DOWN:
        return problem
    return replace(problem, doubt=f'The sheet "{grid.sheet}" could not be read, and is left out.')
