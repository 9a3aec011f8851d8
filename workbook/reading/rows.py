"""A table's rows as they were read, and the problems found in them."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from ..lazy_frame import LazyFrame
from ..problems import MOST_NAMED, SET_ASIDE, Problem, UnreadableError, gathered
from ..schema import Column, Kind, Table
from ..settings import Settings
from ..tables import FLEET
from .columns import Layout
from .dates import settle_order
from .distinct import Distinct, Mask
from .grid import Grid, Indices
from .numbers import decimal_mark
from .renames import translations, value_key
from .text import UNSAVED, shown
from .values import DATED, NUMERIC, Conventions, parse_column

Severity = Literal["error", "warning"]
_BAD_VALUES = {**dict.fromkeys(DATED, "bad-date"), **dict.fromkeys(NUMERIC, "bad-number")}


class Reported(NamedTuple):
    """A problem, with its column and all the rows that it stands for."""

    problem: Problem
    column: str
    rows: Sequence[int] | Indices


@dataclass
class Sheet:
    """`arrays` has a column for each one found, and is indexed by position in the grid.

    `rows` is the same as a DataFrame.
    It holds the bad rows too, since they still take up a day. `good` marks the rest.
    `lost` marks, for each column that has any, the rows whose value there could not be read.
    `current` marks the rows that bear on who is down or on hand now. `unknown` counts the words
    that were not understood, and `sources` gives each row's own place for a date that has
    standbys. `footer` has the problems of the lone cells below the table. A sheet that was
    `counted` from another table has no cells of its own. It has the days of any `reports` that
    it was made from, and is complete only from the first, unless it `is_log`. `left_out` names
    what was passed over by design, and `rows_left_out` counts the rows among that.
    `taken_for_totals` names the fleets that were left out on the evidence of their counts alone.
    """

    grid: Grid
    layout: Layout
    settings: Settings
    arrays: LazyFrame
    good: Mask
    problems: list[Problem]
    lost: dict[str, Mask] = field(default_factory=dict)
    current: Mask | None = None
    unknown: dict[str, Counter[str]] = field(default_factory=dict)
    sources: dict[str, "pd.Series[int]"] = field(default_factory=dict)
    reported: list[Reported] = field(default_factory=list)
    footer: list[Problem] = field(default_factory=list)
    counted: bool = False
    reports: Sequence[pd.Timestamp] = ()
    is_log: bool = False
    left_out: list[str] = field(default_factory=list)
    rows_left_out: int = 0
    taken_for_totals: list[str] = field(default_factory=list)

    @property
    def rows(self) -> pd.DataFrame:
        return self.arrays.frame

    @property
    def table(self) -> Table:
        return self.layout.table

    @property
    def others(self) -> list[str]:
        """The headers of the columns that the table does not declare."""
        return list(dict.fromkeys(self.layout.others.values()))

    def copy(self, problems: list[Problem]) -> "Sheet":
        """One in which more can be read or set aside, and which reports to `problems`."""
        layout = self.layout
        return replace(
            self,
            layout=replace(layout, columns=dict(layout.columns), positions=dict(layout.positions)),
            arrays=self.arrays.copy(),
            good=self.good.copy(),
            problems=problems,
            reported=list(self.reported),
        )

    def leave_out(self, rows: Indices, what: str) -> None:
        """Take out rows that are no data, which is no fault, and say `what` they are."""
        self.left_out.append(what)
        self.drop(rows)

    def drop(self, rows: Indices) -> None:
        """Take out rows that are accounted for in some other way."""
        kept = ~np.isin(self.arrays.index, rows)
        self.rows_left_out += int((~kept).sum())
        self.arrays, self.good = self.arrays.take(kept), self.good[kept]
        self.lost = {name: mask[kept] for name, mask in self.lost.items()}

    def read_other(self, header: str, kind: Kind, minimum: float | None = None) -> None:
        """Read one of `others` into `rows`, once. A bad cell sets its row aside."""
        if header in self.arrays:
            return
        at = next(at for at, text in self.layout.others.items() if text == header)
        column = Column(header, kind, "", minimum=minimum)
        self.layout.columns[header], self.layout.positions[header] = column, at
        distinct = Distinct.of(self.grid.column(at)[self.rows.index])
        distinct = translated(self.grid, self.layout, header, distinct)
        conventions = conventions_of(self.grid, [(column, distinct)], self.settings)
        parsed = parse_column(column, distinct, conventions)
        self.arrays[header] = parsed.values
        for error, bad in parsed.faults.items():
            self.report_values("warning" if kind is Kind.NOTE else "error", bad, header, error)

    def position(self, row: int, column: str) -> int:
        own = self.sources.get(column)
        return self.layout.positions[column] if own is None else int(own[row])

    def cell(self, row: int, column: str) -> str:
        return self.grid.address(row, self.position(row, column))

    def text(self, row: int, column: str) -> str:
        return shown(self.grid.cell(row, self.position(row, column)))

    def report(
        self, severity: Severity, row: int, column: str, fault: str, remedy: str, *, kind: str
    ) -> None:
        """Note a problem at a cell. An error sets the row aside."""
        self.report_rows(severity, [row], column, lambda _: fault, remedy, kind=kind)

    def report_rows(
        self,
        severity: Severity,
        rows: Sequence[int] | Indices,
        column: str,
        fault: Callable[[int], str],
        remedy: str,
        at: int | None = None,
        *,
        kind: str,
        **details: Any,
    ) -> None:
        """Note one problem in these rows: at each of a few, or once for many.

        `fault` words it for any of the first rows. `at` is the cells' position, if it is not the
        column's own. `details` are further fields of the Problem.
        """
        if not len(rows):
            return
        places = self.arrays.places(rows) if severity == "error" else None
        first = []
        for row in map(int, rows[:MOST_NAMED]):
            position = self.position(row, column) if at is None else at
            problem = self.grid.problem(severity, row, position, fault(row), remedy, kind=kind)
            first.append(replace(problem, **details) if details else problem)
        for number, problem in enumerate(gathered(first, len(rows))):
            own = slice(number, number + problem.count)
            if places is not None:
                self.good[places[own]] = False
                problem = self._set_aside(problem, places[own])
            self.problems.append(problem)
            self.reported.append(Reported(problem, column, rows[own]))

    def _set_aside(self, problem: Problem, places: Any) -> Problem:
        outcome = SET_ASIDE if problem.count == 1 else "These rows are set aside."
        doubt, moves = problem.doubt, problem.moves
        if self.current is not None and self.current[places].any():
            moves = int(self.current[places].sum())
            doubt = (
                "Some of the Fleet list could not be read, so more may be on hand than is shown."
                if self.table is FLEET
                else "Some open orders could not be read, so more may be down than is shown."
            )
        return replace(problem, outcome=problem.outcome or outcome, doubt=doubt, moves=moves)

    def report_values(
        self, severity: Severity, bad: Mask, column: str, error: UnreadableError, **details: Any
    ) -> None:
        """Note the cells of a column that could not be read."""

        def fault(row: int) -> str:
            text = self.text(row, column)
            quoted = "" if text == UNSAVED else f'"{text}", '
            return f"{column} is {quoted}{error.fault}."

        kind = _BAD_VALUES.get(self.layout.columns[column].kind, "bad-value")
        rows = self.labels(bad)
        self.report_rows(severity, rows, column, fault, error.remedy, kind=kind, **details)

    def filled(self, column: str) -> Mask:
        if column not in self.arrays:
            return np.zeros(len(self.arrays), dtype=bool)
        values = self.arrays[column]
        return values != "" if values.dtype == object else ~np.isnan(values)

    def where(self, mask: Mask) -> list[int]:
        return self.labels(mask).tolist()

    def labels(self, mask: Mask) -> Indices:
        """As `where`, for rows that may run to millions."""
        return self.arrays.index[mask]


def translated(grid: Grid, layout: Layout, name: str, distinct: Distinct) -> Distinct:
    """A column's cells, with the user's own words put into ours."""
    header = grid.cell(layout.header_row, layout.positions[name])
    own = translations(layout.renames, layout.columns[name], header)
    if not own:
        return distinct
    return distinct._replace(cells=[own.get(value_key(cell), cell) for cell in distinct.cells])


def conventions_of(
    grid: Grid, columns: Sequence[tuple[Column, Distinct]], settings: Settings
) -> Conventions:
    """Raises UnreadableError if nothing settles the order of day and month."""

    def cells(kinds: tuple[Kind, ...]) -> list[Any]:
        return [cell for column, it in columns if column.kind in kinds for cell in it.cells]

    mark = decimal_mark(cells(NUMERIC)) or ("." if grid.separator == "," else None)
    return Conventions(settle_order(cells(DATED), settings.date_order), mark, grid.dates_from_1904)
