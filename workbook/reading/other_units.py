"""The files that an Other Units sheet lists."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..problems import Problem, UnreadableError
from ..tables import OTHER_UNITS
from .folders import SUFFIXES, data_within, entry_within, is_data
from .grid import Grid
from .text import clean, fold, shown

_HEADER, _HEADER_ROWS = fold(OTHER_UNITS.columns[0].name), 12


class Listed(NamedTuple):
    """A name on the sheet, and its cell."""

    name: str
    grid: Grid
    row: int
    column: int

    def files(self) -> list[Path]:
        """Raises UnreadableError if the name gives none."""
        if self.grid.path is None:
            raise UnreadableError(
                "cannot be looked for, since this workbook is unsaved or on OneDrive or SharePoint",
                "Save it and the others in an ordinary folder.",
            )
        path = entry_within(self.grid.path.parent, self.name, SUFFIXES)
        found = data_within(path) if path.is_dir() else [path] if is_data(path) else []
        if not found:
            raise UnreadableError("holds no data", "List a unit's workbook, CSV or TSV file.")
        return found

    def left_out(self, fault: str, remedy: str) -> Problem:
        fault = f'"{shown(self.name)}" {fault}.'
        doubt = f'"{shown(self.name)}", on {OTHER_UNITS.name}, could not be read and is left out.'
        return replace(
            self.grid.problem(
                "error", self.row, self.column, fault, remedy, kind="other-unit-left-out"
            ),
            doubt=doubt,
        )


def header_of(grid: Grid) -> tuple[int, int] | None:
    """The row and column of the header, if this is an Other Units sheet."""
    for row, cells in enumerate(grid.first_rows(_HEADER_ROWS)):
        for column, cell in enumerate(cells):
            if isinstance(cell, str) and "folder" in cell.lower() and fold(cell) == _HEADER:
                return row, column
    return None


def listed_on(grid: Grid) -> Iterator[Listed]:
    if header := header_of(grid):
        top, column = header
        for row in range(top + 1, len(grid.rows)):
            if name := clean(grid.cell(row, column)):
                yield Listed(name, grid, row, column)
