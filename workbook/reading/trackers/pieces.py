"""Columns that remember where each cell came from, and the grid that is made of them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...problems import Problem
from ...tables import DEADLINE_REPORT
from ..distinct import Distinct
from ..grid import Cells, Grid, Indices, is_filled
from ..text import shown
from .labels import key_of, spellings_of

NO_CELL = -1
"""The place of a value that comes from the name of a tab or a file."""
_ROW_STEP = 1 << 20
_OF_SERIALS = spellings_of(DEADLINE_REPORT["Serial"]) - {"equipment", "vehicle"}
_OF_PARTS = spellings_of(DEADLINE_REPORT["Item"])


def place_of(row: Any, column: Any) -> Any:
    """One number for a position in a grid. It takes arrays too."""
    return row * _ROW_STEP + column


def problem_at(
    grid: Grid,
    severity: Literal["error", "warning"],
    place: int,
    fault: str,
    remedy: str,
    *,
    kind: str,
) -> Problem:
    if place == NO_CELL:
        return Problem(severity, fault, remedy, grid.file, grid.sheet, kind=kind)
    return grid.problem(severity, *divmod(place, _ROW_STEP), fault, remedy, kind=kind)


class Placed(NamedTuple):
    cell: Any
    place: int = NO_CELL


class Misread(str):
    """Stands for a cell that a step could not take apart, and says why."""

    fault: str
    remedy: str

    def __new__(cls, cell: Any, fault: str, remedy: str) -> "Misread":
        self = super().__new__(cls, f"[{shown(cell)}]")
        self.fault, self.remedy = fault, remedy
        return self


class UnclearError(Exception):
    """A sheet that is laid out as a tracker, but cannot be read without a guess.

    Unless it is `surely` meant as data, it may be some other list, such as a calendar. `words` are
    any statuses in it that are not known.
    """

    def __init__(
        self,
        place: int,
        fault: str,
        remedy: str,
        surely: bool = True,
        words: Counter[str] | None = None,
    ) -> None:
        super().__init__(f"{fault} {remedy}")
        self.place, self.fault, self.remedy = place, fault, remedy
        self.surely, self.words = surely, words or Counter()


class Strip(NamedTuple):
    """A column: its header, its cells, and the place of each cell."""

    header: Placed
    cells: NDArray[Any]
    places: Indices

    @classmethod
    def repeating(cls, header: str, value: Placed, height: int) -> "Strip":
        cells = np.full(height, value.cell, object)
        return cls(Placed(header, value.place), cells, np.full(height, value.place))

    @classmethod
    def of(cls, header: str, values: Sequence[Placed]) -> "Strip":
        cells = np.fromiter((it.cell for it in values), object, len(values))
        places = np.array([it.place for it in values], np.int64)
        return cls(Placed(header, int(places[0]) if len(places) else NO_CELL), cells, places)

    def named(self, header: str) -> "Strip":
        return self._replace(header=self.header._replace(cell=header))

    def take(self, rows: Any) -> "Strip":
        return Strip(self.header, self.cells[rows], self.places[rows])

    def plain(self) -> Cells:
        """The cells, with any packed text decoded."""
        return as_objects(self.cells)


def as_objects(column: NDArray[Any]) -> Cells:
    return Distinct.of(column).each() if column.dtype.kind == "S" else column


@dataclass
class Piece:
    """A table from one sheet. `titles` are the cells above its headers.

    `how` says in sentences what was done to it, and `left_out` names what was passed over.
    A sheet that holds several has a section in each.
    """

    grid: Grid
    strips: list[Strip]
    titles: list[Placed]
    how: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    is_section: bool = False
    added: int = 0

    @classmethod
    def under(cls, grid: Grid, header_row: int, stop: int, titles: list[Placed]) -> "Piece":
        """What stands below a row of headers, and above the row `stop`."""
        rows = place_of(np.arange(header_row + 1, stop), 0)
        strips = [
            Strip(
                Placed(grid.cell(header_row, at), place_of(header_row, at)),
                grid.column(at)[header_row + 1 : stop],
                rows + at,
            )
            for at in range(len(grid.columns))
        ]
        return cls(grid, strips, titles)

    @property
    def height(self) -> int:
        return len(self.strips[0].cells)

    @property
    def headers(self) -> tuple[Any, ...]:
        return tuple(strip.header.cell for strip in self.strips)

    def strip_or_blank(self, positions: Mapping[str, int], name: str) -> Strip:
        """That column of a list of vehicles, or else a blank one in the place of Serial."""
        if name in positions:
            return self.strips[positions[name]]
        serials = self.strips[positions["Serial"]]
        return serials._replace(cells=np.full(self.height, "", object)).named(name)

    def keep(self, rows: Any) -> None:
        self.strips = [strip.take(rows) for strip in self.strips]

    def lone_cells(self) -> dict[int, Placed]:
        """By row, each that has its row to itself. A further part for the fault above is none."""
        own = self.strips[self.added :]
        filled = np.array([is_filled(strip.cells) for strip in own])
        has_serials = not _OF_SERIALS.isdisjoint(map(key_of, self.headers))
        found = {}
        for row in np.flatnonzero(filled.sum(axis=0) == 1).tolist():
            strip = own[int(filled[:, row].argmax())].take([row])
            if not (has_serials and key_of(strip.header.cell) in _OF_PARTS):
                found[row] = Placed(strip.plain()[0], int(strip.places[0]))
        return found

    def drop_notes(self) -> None:
        """Leave out the remarks that stand alone in their rows."""
        notes = []
        for row, (cell, _) in self.lone_cells().items():
            if isinstance(cell, str) and (len(cell.split()) > 2 or not any(map(str.isdigit, cell))):
                notes.append(row)
                self.left_out.append(f'the note "{shown(cell)}"')
        if notes:
            self.keep(np.delete(np.arange(self.height), notes))

    def add(self, header: str, value: Placed) -> None:
        """Put a column with one value in front of the rest."""
        self.strips.insert(0, Strip.repeating(header, value, self.height))
        self.added += 1


@dataclass(frozen=True, kw_only=True)
class Reshaped(Grid):
    """A table with its headers in the first row, whose cells lie elsewhere in the user's sheets.

    Each row comes from one of `sources`, by `source_of`. `days` has the date of each source that is
    one day's report, and 0 for any other. The first `added` columns come from titles and names.
    """

    sources: Sequence[Grid]
    source_of: Indices
    places: Sequence[Indices]
    titles: Sequence[Placed]
    days: Sequence[int]
    added: int
    how: Sequence[str]
    left_out: Sequence[str]

    @property
    def originals(self) -> Sequence[Grid]:
        return self.sources

    def origin(self, row: int, column: int) -> tuple[Grid, int, int] | None:
        """The sheet, row and column of a value, if it has a cell."""
        place = int(self.places[column][row])
        source = self.sources[self.source_of[row]]
        return None if place == NO_CELL else (source, *divmod(place, _ROW_STEP))

    def address(self, row: int, column: int) -> str:
        found = self.origin(row, column)
        return found[0].address(*found[1:]) if found else ""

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
        cell, source = self.cell(row, column), self.sources[self.source_of[row]]
        if isinstance(cell, Misread):
            fault, remedy = cell.fault, cell.remedy
        problem = problem_at(
            source, severity, int(self.places[column][row]), fault, remedy, kind=kind
        )
        return problem if problem.cell else replace(problem, value=shown(cell))


def stacked(pieces: Sequence[Piece], days: Sequence[int] = ()) -> Reshaped:
    """Pieces that have the same headers, one below another."""
    first, heights = pieces[0], [piece.height for piece in pieces]
    columns, places = [], []
    for at, strip in enumerate(first.strips):
        parts = [piece.strips[at].cells for piece in pieces]
        if all(part.dtype.kind == "S" for part in parts):
            header = np.array([str(strip.header.cell).encode()])
        else:
            header, parts = np.array([strip.header.cell], object), list(map(as_objects, parts))
        columns.append(np.concatenate([header, *parts]))
        own = (piece.strips[at].places for piece in pieces)
        places.append(np.concatenate([[strip.header.place], *own]))
    return Reshaped(
        first.grid.file,
        first.grid.sheet,
        columns,
        np.arange(1 + sum(heights)),
        np.arange(len(columns)),
        first.grid.separator,
        first.grid.dates_from_1904,
        first.grid.path,
        sources=[piece.grid for piece in pieces],
        source_of=np.r_[0, np.repeat(np.arange(len(pieces)), heights)],
        places=places,
        titles=first.titles,
        days=days or [0] * len(pieces),
        added=first.added,
        how=list(dict.fromkeys(line for piece in pieces for line in piece.how if line)),
        left_out=list(dict.fromkeys(it for piece in pieces for it in piece.left_out)),
    )
