"""Read a recognised table's rows: type each value, and report those that cannot be."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..lazy_frame import LazyFrame
from ..limits import MAX_ROWS
from ..phrases import plural, some
from ..problems import Problem, UnreadableError
from ..schema import Kind
from ..settings import Settings
from ..tables import DEADLINE_REPORT, FLEET, PARTS, VEHICLE_STATUS, WORK_ORDERS
from .body import data_rows
from .columns import Layout, keys_of
from .crossed_out import doubt_crossed_out
from .distinct import Distinct, Mask
from .grid import Grid
from .moments import Moments
from .renames import how_to_map
from .row_checks import check_rows
from .rows import Reported, Sheet, conventions_of, translated
from .samples import is_nothing, meanings
from .text import clean, fold, is_error, shown
from .values import DATED, Parsed, parse_column

_MOST_WORDS = 12
_MAY_SAY_NONE = {
    DEADLINE_REPORT: ("Stock Number", "Item", "Work Order"),
    PARTS: ("Stock Number",),
}
_NO_PART = keys_of(
    "TBD|TBA|UNK|Unknown|No Part|No Parts|None Required|None Needed|Not Required|Nil"
    "|On Order|On Hand"
)
_UNKNOWN_WORDS = {
    "Type": "These orders count for who is down, but not as failures.",
    "Status": "These orders go by their Closed dates.",
    "Deadlined": "These orders are taken to keep the item down.",
}
_UNKNOWN_STATUSES = {
    VEHICLE_STATUS: "The days that have them are not counted.",
    DEADLINE_REPORT: "These vehicles are taken to be down until any Date Up.",
}


def read_rows(grid: Grid, layout: Layout, settings: Settings, problems: list[Problem]) -> Sheet:
    """Raises UnreadableError, with nothing read, if the sheet as a whole is in doubt."""
    first = layout.header_row + 1
    _refuse_rivals(grid, layout)
    moments = Moments(grid, layout)
    columns = {
        name: moments.days[at] if at in moments.days else Distinct.of(grid.column(at)[first:])
        for name, at in layout.positions.items()
    }
    _choose_calendar(layout, columns)
    keep, totals = data_rows(grid, layout, columns)
    if keep.sum() > MAX_ROWS:
        raise UnreadableError(f"It has more than the limit of {MAX_ROWS:,} rows.", "Split it.")
    moments.take(keep)
    for name, at in layout.positions.items():
        own = moments.days[at] if at in moments.days else columns[name].take(keep)
        columns[name] = _as_meant(layout, name, translated(grid, layout, name, own))
        if at in moments.days:
            moments.days[at] = columns[name]
    typed = [(layout.columns[name], distinct) for name, distinct in columns.items()]
    conventions = conventions_of(grid, [*typed, *moments.standbys()], settings)
    dated = moments.parse(conventions)
    parsed = {
        name: dated.get(name) or parse_column(layout.columns[name], distinct, conventions)
        for name, distinct in columns.items()
    }
    index = first + np.flatnonzero(keep)
    rows = LazyFrame({name: it.values for name, it in parsed.items()}, index)
    sheet = Sheet(grid, layout, settings, rows, np.ones(len(rows), dtype=bool), problems)
    sheet.left_out = [f"{plural(totals, 'row')} of totals"] if totals else []
    sheet.rows_left_out = totals
    sheet.sources = {name: pd.Series(at, index) for name, at in moments.sources.items()}
    _drop_remarks_below(sheet, columns)
    sheet.current = _current(sheet)
    # Rows are set aside first, so that nothing is said of the other values in them.
    for name in sorted(parsed, key=lambda name: _is_dispensable(layout, name)):
        _report_faults(sheet, name, columns[name], parsed[name])
    moments.report_clocks(sheet)
    check_rows(sheet, columns)
    doubt_crossed_out(sheet)
    return sheet


def _refuse_rivals(grid: Grid, layout: Layout) -> None:
    first = layout.header_row + 1
    for at, name in layout.rivals.items():
        chosen = layout.positions[name]
        rival, held = (Distinct.of(grid.column(each)[first:]).each() for each in (at, chosen))
        if ((rival != held) & (rival != "")).any():
            cells = " and ".join(grid.address(layout.header_row, each) for each in (chosen, at))
            raise UnreadableError(
                f"The columns at {cells} could both be {name}, and they differ.",
                f'Rename or ignore the wrong one. If that is "{layout.headers[at]}", '
                f"{how_to_map(layout.headers[at], '')}.",
            )


def _choose_calendar(layout: Layout, columns: dict[str, Distinct]) -> None:
    """Keep one of Date and Day. Beside dates, Day is a weekday or a running number."""
    if "Date" in columns and "Day" in columns:
        spare = "Day" if any(map(clean, columns["Date"].cells)) else "Date"
        del columns[spare], layout.columns[spare], layout.positions[spare]


def _as_meant(layout: Layout, name: str, distinct: Distinct) -> Distinct:
    """Cells that do not mean in an export what they would in a table that was typed."""
    column, cells = layout.columns[name], distinct.cells
    if name in _MAY_SAY_NONE.get(layout.table, ()):
        cells = ["" if _says_none(cell) else cell for cell in cells]
    elif name == "Status" and layout.table is DEADLINE_REPORT:
        # On an inspection worksheet, a diagonal marks a fault that does not deadline.
        cells = ["PMC" if clean(cell) == "/" else cell for cell in cells]
    elif layout.exported and column.kind in (Kind.NAME, Kind.NOTE):
        cells = ["" if cell in ("null", "NULL") else cell for cell in cells]
    elif name == "Deadlined" and name in layout.exported and set(map(fold, cells)) == {"x", ""}:
        # A box that is not ticked says no.
        cells = [cell if clean(cell) else "No" for cell in cells]
    elif name in ("Status", "Deadlined") and layout.table is WORK_ORDERS:
        other = "Status" if name == "Deadlined" else "Deadlined"
        if layout.positions.get(other) == layout.positions[name]:
            own, theirs = meanings(column), meanings(WORK_ORDERS[other])
            # A word that neither knows is reported once, as a Deadlined.
            blanked = (own(it) is None and (name == "Status" or theirs(it)) for it in cells)
            cells = ["" if blank else cell for cell, blank in zip(cells, blanked, strict=True)]
    return distinct._replace(cells=cells)


def _says_none(cell: object) -> bool:
    """An error such as #N/A is a value that was lost, and is reported as one."""
    return not is_error(clean(cell)) and (is_nothing(cell) or fold(cell) in _NO_PART)


def _drop_remarks_below(sheet: Sheet, columns: dict[str, Distinct]) -> None:
    """Lone cells of text under the table are a footer, unless one cell is all that a row needs."""
    if min(map(len, sheet.table.needs)) < 2 or not len(sheet.arrays):
        return
    if sum(bool(sheet.text(int(sheet.arrays.index[-1]), name)) for name in columns) != 1:
        return
    written = {name: distinct.where(clean) for name, distinct in columns.items()}
    lone = np.sum(list(written.values()), axis=0) == 1
    for name in (name for name, it in sheet.layout.columns.items() if it.kind in DATED):
        lone &= ~sheet.filled(name)
    below = np.logical_and.accumulate(lone[::-1])[::-1]
    before = len(sheet.problems)
    for name, filled in written.items():
        sheet.report_rows(
            "warning",
            sheet.labels(below & filled),
            name,
            lambda row, name=name: (  # type: ignore[misc]
                f'"{sheet.text(row, name)}" stands alone below the table and was not read.'
            ),
            "If it is data, complete its row.",
            kind="lone-remark",
        )
    sheet.footer = sheet.problems[before:]
    sheet.drop(sheet.labels(below))


def _current(sheet: Sheet) -> Mask | None:
    """The orders that may be keeping an item down now, or the items that may be on hand."""
    if sheet.table not in (FLEET, DEADLINE_REPORT, WORK_ORDERS):
        return None
    rows = sheet.rows
    if sheet.table is FLEET:
        spell = rows.reindex(columns=["In Service", "Out of Service"]).astype("M8[s]")
        returned = (spell["In Service"] > spell["Out of Service"]).to_numpy()
        return ~sheet.filled("Out of Service") | returned
    if sheet.table is DEADLINE_REPORT:
        latest = (
            rows["Date"] == rows["Date"].max() if "Date" in rows and "Date Up" not in rows else True
        )
        return ~sheet.filled("Date Up") & np.asarray(latest)
    current = ~sheet.filled("Closed")
    if "Status" in rows:
        current &= ~rows["Status"].isin(["Closed", "Cancelled"]).to_numpy()
    if "Deadlined" in rows:
        current &= rows["Deadlined"].to_numpy() != 0
    return current


def _is_dispensable(layout: Layout, name: str) -> bool:
    return name in layout.table.dispensable or layout.columns[name].kind in (Kind.NOTE, Kind.FACTOR)


def _report_faults(sheet: Sheet, name: str, distinct: Distinct, parsed: Parsed) -> None:
    column, height = sheet.layout.columns[name], len(sheet.arrays)
    dispensable = _is_dispensable(sheet.layout, name)
    for error, found in parsed.faults.items():
        bad = found[:height] & sheet.good if dispensable else found[:height]
        if not bad.any():
            continue
        is_word = column.unknown is not None and not is_error(
            sheet.text(sheet.labels(bad)[0], name)
        )
        if (dispensable or is_word) and not column.unknown:
            sheet.lost[name] = sheet.lost.get(name, False) | bad
        if is_word:
            _report_words(sheet, name, distinct, bad)
        elif dispensable:
            outcome = "The rest of the row is used."
            details: dict[str, Any] = {
                "lost": name,
                "outcome": outcome,
                "doubt": _doubt(sheet, name, bad),
            }
            details["moves"] = int(name == "Out of Service")
            sheet.report_values("warning", bad, name, error, **details)
        else:
            sheet.report_values("error", bad, name, error)


def _doubt(sheet: Sheet, name: str, bad: Mask) -> str:
    """What the loss of these values means for who is down or on hand."""
    if sheet.current is None:
        return ""
    if name == "Status" and sheet.table is DEADLINE_REPORT:
        doubt = "Some deadlined vehicles have a Status that is not known, and are taken to be down."
        return doubt if (bad & sheet.current).any() else ""
    if name == "Deadlined":
        return "Some orders do not say clearly whether the item was down, and are taken to say yes."
    if name == "Status" and (bad & sheet.current).any():
        return "Some orders with no Closed date have a Status that is not known, and may be over."
    if name == "Out of Service":
        return "Some Out of Service dates could not be read, so fewer may be on hand than is shown."
    return ""


def _report_words(sheet: Sheet, name: str, distinct: Distinct, bad: Mask) -> None:
    """One message for all of a column's unknown words, with how often each comes."""
    counts = np.bincount(distinct.codes[: len(bad)][bad])
    words: Counter[str] = Counter()
    for code in np.flatnonzero(counts).tolist():
        words[clean(distinct.cells[code])] += int(counts[code])
    sheet.unknown[name] = words
    listed = [f'"{shown(word)}" ({plural(count, "row")})' for word, count in words.most_common()]
    choices = list(sheet.layout.columns[name].choices)
    rows, example = sheet.labels(bad), shown(words.most_common(1)[0][0])
    outcome = _UNKNOWN_STATUSES.get(sheet.table) or _UNKNOWN_WORDS[name]
    problem = replace(
        sheet.grid.problem(
            "warning",
            int(rows[0]),
            sheet.layout.positions[name],
            f"{name} has words that are not known: {some(listed, _MOST_WORDS)}.",
            f"Say which of {', '.join(choices)} each one means: retype it, or, for example, "
            f"{how_to_map(example, choices[0], name)}.",
            kind="unknown-words",
        ),
        outcome=outcome,
        lost=name,
        doubt=_doubt(sheet, name, bad),
        count=len(rows),
        moves=0 if sheet.current is None else int((bad & sheet.current).sum()),
    )
    sheet.problems.append(problem)
    sheet.reported.append(Reported(problem, name, rows))
