"""A sheet's raw cells, whatever kind of file they came from."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ..limits import MAX_CELLS, MAX_ROWS
from ..problems import Problem, UnreadableError
from .sums import Sum
from .text import shown

Cells = NDArray[np.object_]
Indices = NDArray[np.int64]
HEADER_ROWS = 100
"""How many rows from the top are searched for the headers."""


@dataclass(frozen=True)
class Grid:
    """Cells, with "" for a blank, and the sheet's own number (from 0) for each row and column.

    An error cell is its text, such as "#N/A". `separator` is set for a text file, whose cells
    come as a list of columns, each packed as UTF-8 bytes unless it is very wide. `path` is where
    the file lies, if it lies anywhere. `struck` has the sheet's row and column of each cell with a
    line through it, and `sums` has by theirs each formula that may only add other cells.
    """

    file: str
    sheet: str
    cells: Cells | list[NDArray[Any]]
    rows: Indices
    columns: Indices
    separator: str = ""
    dates_from_1904: bool = False
    path: Path | None = None
    struck: frozenset[tuple[int, int]] = frozenset()
    sums: Mapping[tuple[int, int], Sum] = field(default_factory=dict)

    @property
    def originals(self) -> "Sequence[Grid]":
        """The user's own sheets that its values were read from."""
        return [self]

    def column(self, at: int) -> NDArray[Any]:
        return self.cells[at] if isinstance(self.cells, list) else self.cells[:, at]

    def cell(self, row: int, column: int) -> Any:
        cell = self.column(column)[row]
        return cell.decode() if isinstance(cell, bytes) else cell

    def filled(self, rows: Any = slice(None), first_column: int = 0) -> NDArray[np.bool_]:
        """Which of these rows hold anything, from a column onward."""
        if not isinstance(self.cells, list):
            return np.asarray(is_filled(self.cells[rows, first_column:]).any(axis=1))
        found = np.zeros(len(self.rows[rows]), dtype=bool)
        for at in range(first_column, len(self.columns)):
            found |= is_filled(self.column(at)[rows])
        return found

    def origin(self, row: int, column: int) -> "tuple[Grid, int, int] | None":
        """The user's own sheet, and the row and column in it, that a value was read from."""
        return self, row, column

    def address(self, row: int, column: int) -> str:
        return address(int(self.rows[row]), int(self.columns[column]))

    def problem(
        self,
        severity: Literal["error", "warning"],
        row: int,
        column: int,
        fault: str,
        remedy: str,
        *,
        kind: str,
    ) -> Problem:
        place = self.file, self.sheet, self.address(row, column)
        return Problem(severity, fault, remedy, *place, shown(self.cell(row, column)), kind=kind)

    def first_rows(self, most: int | None = None) -> list[list[Any]]:
        """Row by row, blank ones too. By default, all."""
        return self._listed(slice(most))

    def top_rows(self) -> list[tuple[int, list[Any]]]:
        """The first rows that hold anything, with their positions."""
        rows = np.flatnonzero(self.filled(slice(50 * HEADER_ROWS)))[:HEADER_ROWS].tolist()
        return list(zip(rows, self._listed(rows), strict=True))

    def _listed(self, rows: slice | list[int]) -> list[list[Any]]:
        if not isinstance(self.cells, list):
            return self.cells[rows].tolist()
        lines = zip(*(column[rows].tolist() for column in self.cells), strict=True)
        return [[it.decode() if isinstance(it, bytes) else it for it in line] for line in lines]


def is_filled(column: NDArray[Any]) -> NDArray[np.bool_]:
    return column != (b"" if column.dtype.kind == "S" else "")


def address(row: int, column: int) -> str:
    letters, column = "", column + 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row + 1}"


def position(reference: str) -> tuple[int, int]:
    """The row and column, from 0, of an address such as B7."""
    match = re.fullmatch(r"([A-Z]+)(\d+)", reference)
    if not match:
        raise ValueError(f"{reference!r} is not a cell address")
    column = sum((ord(letter) - 64) * 26**place for place, letter in enumerate(match[1][::-1]))
    return int(match[2]) - 1, column - 1


def check_size(rows: int, columns: int) -> None:
    if rows > MAX_ROWS + HEADER_ROWS:
        raise UnreadableError(
            f"It has more than the limit of {MAX_ROWS:,} rows.", "Split it, or drop old rows."
        )
    if rows * columns > MAX_CELLS:
        raise UnreadableError(
            f"It reaches to cell {address(rows - 1, columns - 1)}, past the limit of "
            f"{MAX_CELLS:,} cells a sheet.",
            "Delete stray cells and unused columns.",
        )
