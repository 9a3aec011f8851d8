"""What a spreadsheet hands to a function, and the errors that a function hands back."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from enum import StrEnum
from typing import Any

import numpy as np

from ...workbook.reading.grid import Cells, address


class Error(StrEnum):
    """The error values that a function can give."""

    BAD_INPUT = "#VALUE!"
    NO_ESTIMATE = "#NUM!"
    NO_FIGURE = "#N/A"


class CellError(Exception):
    """The cell shows `error`. The message, which ends with a remedy, is what "why" shows."""

    def __init__(self, reason: str, error: Error = Error.BAD_INPUT) -> None:
        super().__init__(reason)
        self.error = error


@dataclass(frozen=True)
class Origin:
    """Where some cells begin, counted from 0. Values typed into a formula have no `sheet`.

    `across` is set for cells that were turned, so that their rows are the sheet's columns.
    """

    sheet: str = ""
    row: int = 0
    column: int = 0
    across: bool = False

    def moved(self, rows: int, columns: int) -> "Origin":
        down, right = (columns, rows) if self.across else (rows, columns)
        return Origin(self.sheet, self.row + down, self.column + right, self.across)

    @property
    def address(self) -> str:
        return address(max(self.row, 0), max(self.column, 0))


@dataclass(frozen=True)
class Block:
    """One argument's cells. As in a file, a blank is "" and an error is its text, such as "#N/A".

    `headers` are those of an Excel table, where the cells are its rows without them.
    """

    cells: Cells
    origin: Origin = Origin()
    dates_from_1904: bool = False
    headers: tuple[str, ...] = ()

    @classmethod
    def of(cls, value: Any, origin: Origin | None = None, dates_from_1904: bool = False) -> "Block":
        """From one value, a row, or rows. None is a blank, and trailing blanks are dropped."""
        cells = np.array(value, dtype=object, ndmin=2)
        cells[np.equal(cells, None)] = ""  # type: ignore[call-overload]
        filled = cells != ""
        height, width = (
            np.flatnonzero(filled.any(axis=axis)).max(initial=-1) + 1 for axis in (1, 0)
        )
        return cls(cells[:height, :width], origin or Origin(), dates_from_1904)

    def turned(self) -> "Block":
        origin = replace(self.origin, across=not self.origin.across)
        return Block(self.cells.T, origin, self.dates_from_1904)

    def place(self, row: int = 0, column: int = 0) -> str:
        """ " (Sheet1!B7)", or nothing for a value that is not in a cell."""
        origin = self.origin.moved(row, column)
        return origin.sheet and f" ({origin.sheet}!{origin.address})"


Shown = float | str | Error
Spill = Sequence[Sequence[Shown]]


def serial(moment: date, dates_from_1904: bool = False) -> float:
    """The number by which a spreadsheet knows a date."""
    if not isinstance(moment, datetime):
        moment = datetime.combine(moment, time())
    epoch = datetime(1904, 1, 1) if dates_from_1904 else datetime(1899, 12, 30)
    return (moment.replace(tzinfo=None) - epoch) / timedelta(1)
