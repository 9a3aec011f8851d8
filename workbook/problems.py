"""What can go wrong with a user's data or call, said so that they can put it right."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from .phrases import some

MOST_NAMED = 20
"""Where more cells than this have one problem, a single message stands for them all."""
SET_ASIDE = "The row is set aside."


@dataclass(frozen=True)
class Problem:
    """Something wrong with the data: where it is, what it is, and how to mend it.

    An error means that a row or a sheet was set aside. After a warning the row is still used, less
    its value in any column named by `lost`. A problem that could change a headline has a `doubt`,
    which is a short sentence that stands beside the headline in every output. It is about the
    `fleet` of that name, or if that is blank, about all. `count` is how many cells it stands for.
    `outcome` says what became of the row, which does not hold where the whole answer is refused.
    One that `asks` may well make a headline wrong. Its doubt is a question, and until that is
    answered no number is given.
    """

    severity: Literal["error", "warning"]
    fault: str
    remedy: str
    file: str = ""
    sheet: str = ""
    cell: str = ""
    value: str = ""
    lost: str = ""
    doubt: str = ""
    fleet: str = ""
    count: int = 1
    outcome: str = ""
    asks: bool = False

    @property
    def place(self) -> str:
        sheet = "" if self.sheet == self.file else self.sheet
        return ", ".join(filter(None, [self.file, sheet, self.cell and f"cell {self.cell}"]))

    @property
    def message(self) -> str:
        return " ".join(filter(None, [self.fault, self.outcome, self.remedy]))

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class DataError(Exception):
    """The data cannot be used as it is. `problems` are those found on the way."""

    def __init__(self, message: str, problems: tuple[Problem, ...] = ()) -> None:
        super().__init__(message)
        self.problems = problems


class CallError(Exception):
    """The request is at fault: a missing file, a bad option, a target that cannot be written."""


class NoAnswerError(Exception):
    """The data is sound, but cannot support this result. The message says why, for a reader."""


class UnreadableError(Exception):
    """A value, sheet or file cannot be read. The reader turns it into a Problem."""

    def __init__(self, fault: str, remedy: str) -> None:
        super().__init__(f"{fault} {remedy}")
        self.fault = fault
        self.remedy = remedy


def doubts_of(problems: Iterable[Problem]) -> list[str]:
    """The sentences to show beside a headline, each once."""
    return list(dict.fromkeys(problem.doubt for problem in problems if problem.doubt))


def gathered(first: Sequence[Problem], count: int) -> list[Problem]:
    """One problem at `count` cells: a message for each of a few, or else one for them all.

    `first` need hold only the first MOST_NAMED.
    """
    if count <= MOST_NAMED:
        return list(first)
    cells = some([problem.cell for problem in first[1:5]])
    fault = f"{first[0].fault} There are {count:,} like this; the next are at {cells}."
    return [replace(first[0], fault=fault, count=count)]
