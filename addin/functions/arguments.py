"""The kinds of argument that a function can take, each read as a file's cell would be."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from ...calc.arrays import DEFAULT_SEED
from ...workbook.problems import UnreadableError
from ...workbook.reading.numbers import parse_number
from ...workbook.reading.text import clean, fold, is_error, shown
from ...workbook.reading.unit_sheet import parse_day, parse_rate
from ...workbook.reading.values import Conventions, Distinct, parse_column
from ...workbook.schema import Column, Kind
from .cells import Block, CellError

_REQUIRED: Any = object()


class Takes(NamedTuple):
    """A kind of argument. `read` is given the argument's name and cells, which are not all blank.

    `shape` says whether it is one value, any number of them, or a table on a sheet.
    """

    description: str
    read: Callable[[str, Block], Any]
    shape: Literal["one", "many", "table"] = "one"


@dataclass(frozen=True)
class Argument:
    """With a `default` it is optional, and takes that when it is left out or blank."""

    name: str
    takes: Takes
    help: str
    default: Any = _REQUIRED

    @property
    def optional(self) -> bool:
        return self.default is not _REQUIRED

    def read(self, block: Block | None) -> Any:
        if block is not None and block.areas > 1:
            raise CellError(f"{self.name} joins several ranges. Give it one.")
        if block is not None and block.cells.size:
            return self.takes.read(self.name, block)
        if self.optional:
            return self.default
        place = block.place() if block else ""
        raise CellError(f"{self.name}{place} is blank. Give {self.takes.description}.")


def _parsed(name: str, block: Block, row: int, column: int, parse: Callable[[Any], Any]) -> Any:
    cell = block.cells[row, column]
    try:
        if isinstance(cell, str) and is_error(clean(cell)):
            raise UnreadableError("which is an error value", "Mend that cell first.")
        return parse(cell)
    except UnreadableError as error:
        where = name + block.place(row, column)
        raise CellError(f'{where} is "{shown(cell)}", {error.fault}. {error.remedy}') from None


def _only_cell(name: str, block: Block, parse: Callable[[Any], Any]) -> Any:
    if block.cells.size > 1:
        raise CellError(f"{name} takes one value, not {block.cells.size:,}. Give it one cell.")
    return _parsed(name, block, 0, 0, parse)


def one(description: str, parse: Callable[[Any], Any]) -> Takes:
    """A single value. `parse` raises UnreadableError for a bad one."""
    return Takes(description, lambda name, block: _only_cell(name, block, parse))


def many(kind: Takes) -> Takes:
    """A list of the values in a row or a column, less any blanks."""

    def read(name: str, block: Block) -> list[Any]:
        return [
            kind.read(name, Block.of(cell, block.origin.moved(row, at), block.dates_from_1904))
            for row, cells in enumerate(block.cells.tolist())
            for at, cell in enumerate(cells)
            if cell != ""
        ]

    return Takes(f"{kind.description}, or a range of them", read, "many")


def number(low: float = -math.inf, high: float = math.inf, whole: bool = False) -> Takes:
    """From `low` to `high`, inclusive. A whole number is read as an int."""
    span = f" from {low:,} to {high:,}" if high < math.inf else f", {low:,} or more"
    description = f"a {'whole ' * whole}number{span if low > -math.inf else ''}"

    def parse(cell: Any) -> float:
        value = math.nan if isinstance(cell, bool) else parse_number(cell, whole=whole)
        if not low <= value <= high or (whole and abs(value - round(value)) > 1e-9):
            raise UnreadableError(f"which is not {description}", "Correct it.")
        return round(value) if whole else value

    return one(description, parse)


def choice(*options: str) -> Takes:
    """One of these words, in any case."""
    spellings = {fold(option): option for option in options}
    listed = ", ".join(f'"{option}"' for option in options)

    def parse(cell: Any) -> str:
        if fold(cell) not in spellings:
            raise UnreadableError("which is not known", f"Use one of {listed}.")
        return spellings[fold(cell)]

    return one(f"one of {listed}", parse)


def yes_or_no(cell: Any) -> bool:
    column = Distinct.of(Block.of(cell).cells[:, 0])
    parsed = parse_column(Column("", Kind.FLAG, ""), column, Conventions())
    if math.isnan(parsed.values[0]):
        raise UnreadableError("which is neither yes nor no", "Use TRUE or FALSE.")
    return bool(parsed.values[0])


def _read_day(name: str, block: Block) -> int:
    return _only_cell(name, block, lambda cell: parse_day(cell, None, block.dates_from_1904))


TEXT = one("text", clean)
YES_NO = one("TRUE or FALSE", yes_or_no)
RATE = one("a rate, such as 90%", parse_rate)
CHANCE = number(0, 1)
DAY = Takes("a date or day number", _read_day)
"""Read as an int, as in `workbook.days`."""

SEED = Argument(
    "seed", number(0, 2**32 - 1, whole=True), "The same seed gives the same draws.", DEFAULT_SEED
)
