"""A range as one of the declared tables, read and checked just as a file would be."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from ...analysis.study import Options, Study, study_tables
from ...workbook.problems import UnreadableError
from ...workbook.reading.files import ReadOptions, read_grids
from ...workbook.reading.grid import HEADER_ROWS, Cells, Grid
from ...workbook.reading.headers import factor_parts
from ...workbook.reading.text import clean, fold, is_error
from ...workbook.schema import Table
from ...workbook.tables import UNIT_SHEET
from ..trouble import first_errors
from .arguments import Takes
from .cells import Block, CellError, Origin

Bare = Sequence[str] | Callable[[Cells], Sequence[str]]
"""The headers that a range without any is taken to have, or a way to tell them from its cells."""

_WIDEST_BARE = 4


@dataclass(frozen=True)
class RangeGrid(Grid):
    """A grid whose columns may run across the sheet, or come from different places on it."""

    origins: tuple[Origin, ...] = ()

    def address(self, row: int, column: int) -> str:
        return self.origins[column].moved(row, 0).address


def rows_of(table: Table, bare: Bare = ()) -> Takes:
    """A range that holds this table, in rows or columns. It is read as a Grid for `study_of`.

    A range with no headers is taken to have the first columns of `bare`.
    """

    def read(name: str, block: Block) -> Grid:
        return as_grid(name, with_headers(name, block, table, bare), table.name)

    return Takes(f"a range of {table.name}", read, "table")


SETTINGS = Takes(
    "the labels and values on the Unit sheet",
    lambda name, block: as_grid(name, block, UNIT_SHEET),
    "table",
)


def study_of(*grids: Grid | None, lenient: bool = False, **options: Any) -> Study:
    """The study of these ranges. `options` are those of `Options`.

    A cell cannot show a warning beside its number, so unless `lenient`, any bad row is refused.
    """
    tables = read_grids([grid for grid in grids if grid], ReadOptions(), [])
    study = study_tables(tables, Options(**options))
    if not lenient:
        refuse_errors(study.problems)
    return study


def refuse_errors(problems: Sequence[Any]) -> None:
    """Raises CellError, naming the first few cells, if any of these Problems is an error."""
    if errors := first_errors(problems):
        raise CellError(" ".join(errors).replace(" The row is set aside.", ""))


def as_grid(name: str, block: Block, title: str) -> RangeGrid:
    height, width = block.cells.shape
    origin = block.origin
    first_row = origin.column if origin.across else origin.row
    return RangeGrid(
        file=origin.sheet or name,
        sheet=title,
        cells=block.cells,
        rows=first_row + np.arange(height),
        columns=np.arange(width),
        dates_from_1904=block.dates_from_1904,
        origins=tuple(origin.moved(0, column) for column in range(width)),
    )


def with_headers(name: str, block: Block, table: Table, bare: Bare) -> Block:
    """The block with a record in each row, under its own headers or under those it must have."""
    if block.headers:
        return _under(block, block.headers[: block.cells.shape[1]])
    down, across = _most_headers(block.cells, table), _most_headers(block.cells.T, table)
    height, width = block.cells.shape
    if max(down, across) >= min(2, height, width):
        is_across = across > down or (across == down and height < width and height == 1)
        return block.turned() if is_across else block
    widest = _WIDEST_BARE if callable(bare) else len(bare)
    block = block.turned() if height <= widest < width or height == 1 == widest else block
    if down or across or (table.keeps_others and all(map(is_label, block.cells[0]))):
        return block
    if block.cells.shape[1] == 1 and is_label(block.cells[0, 0]):
        block = replace(block, cells=block.cells[1:], origin=block.origin.moved(1, 0))
    try:
        headers = bare(block.cells) if callable(bare) else bare[: block.cells.shape[1]]
        if len(headers) != block.cells.shape[1]:
            raise UnreadableError("has no headers that are known", "")
    except UnreadableError as error:
        usual = ", ".join(table.needs[0])
        remedy = error.remedy or f"Include a header row, with names such as {usual}."
        raise CellError(f"{name}{block.place()} {error.fault}. {remedy}") from None
    return _under(block, headers)


def is_label(cell: Any) -> bool:
    """Whether a cell is words, and not a mistyped number, a yes or no, or an error."""
    text = clean(cell) if isinstance(cell, str) else ""
    letters = sum(map(str.isalpha, text))
    return (
        letters > max(sum(map(str.isdigit, text)), 1)
        and not is_error(text)
        and text.casefold()
        not in ("yes", "no", "true", "false", "n/a", "na", "none", "nan", "null")
    )


@cache
def _vocabulary(table: Table) -> tuple[set[str], set[str]]:
    """The table's headers, and those among them that could as well be a value in a row."""
    headers = {fold(spelling) for column in table.columns for spelling in column.spellings}
    choices = (pair for column in table.columns for pair in column.choices.items())
    return headers, {"n", *(fold(word) for pair in choices for word in "|".join(pair).split("|"))}


def _most_headers(cells: Cells, table: Table) -> int:
    """The most different headers of this table in any of the top rows."""
    headers, doubtful = _vocabulary(table)
    top = cells[:HEADER_ROWS, :HEADER_ROWS].tolist()
    found = {}
    for text in {cell for row in top for cell in row if isinstance(cell, str) and cell}:
        key = fold(text.partition("(")[0])
        if key in headers or (table.takes_factors and factor_parts(text)):
            found[text] = key
    rows = ({found[cell] for cell in row if cell in found} for row in top)
    return max((len(keys) for keys in rows if keys - doubtful), default=0)


def _under(block: Block, headers: Sequence[str]) -> Block:
    cells = np.vstack([np.array(headers, dtype=object), block.cells])
    return Block(cells, block.origin.moved(-1, 0), block.dates_from_1904)
