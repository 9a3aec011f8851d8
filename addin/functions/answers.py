"""What a function returns, and how that becomes cells."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from ...analysis.findings import ResultTable, Value
from ...workbook.problems import Problem
from ...workbook.reading.text import fold
from .cells import CellError, Error, Shown, Spill, serial


@dataclass(frozen=True)
class Answer:
    """`figures` can each be asked for by name. With no name, `table` spills, or else they do.

    A table's first row is its headers. None shows as #N/A, so use "" for an empty cell.
    `notes` are the warnings that "why" shows.
    """

    figures: Mapping[str, Value]
    table: ResultTable | Sequence[Sequence[Value]] | None = None
    notes: Iterable[Problem | str] = ()

    def rows(self) -> Sequence[Sequence[Value]]:
        if isinstance(self.table, ResultTable):
            return [[column.header for column in self.table.fields], *self.table.rows]
        return list(self.figures.items()) if self.table is None else self.table

    def figure(self, name: str) -> Value:
        """Raises CellError if there is none of that name, or it has no value."""
        key = name if name in self.figures else self._spelled(name)
        value = self.figures[key]
        if value is None or (isinstance(value, float) and not math.isfinite(value)):
            raise CellError(f"This data gives no value for {key}.", Error.NO_FIGURE)
        return value

    def _spelled(self, name: str) -> str:
        for key in self.figures:
            if fold(key) == fold(name):
                return key
        raise CellError(f'There is no figure "{name}". Use one of {", ".join(self.figures)}.')


def spill(rows: Sequence[Sequence[Value]], dates_from_1904: bool) -> Spill:
    """A rectangle of floats, text and errors, which is all that every host can show."""
    width = max(map(len, rows))
    return [
        [_shown(value, dates_from_1904) for value in row] + [""] * (width - len(row))
        for row in rows
    ]


def _shown(value: Any, dates_from_1904: bool) -> Shown:
    if isinstance(value, str):
        return value
    if isinstance(value, date):
        return serial(value, dates_from_1904)
    return Error.NO_FIGURE if value is None or not math.isfinite(value) else float(value)
