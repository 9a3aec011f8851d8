"""What can go wrong with a user's data or call, said so that they can put it right."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Problem:
    """An error means that something was set aside. After a warning, the data is still used."""

    severity: Literal["error", "warning"]
    fault: str
    remedy: str
    file: str = ""
    sheet: str = ""
    cell: str = ""
    value: str = ""

    @property
    def place(self) -> str:
        sheet = "" if self.sheet == self.file else self.sheet
        return ", ".join(filter(None, [self.file, sheet, self.cell and f"cell {self.cell}"]))

    @property
    def message(self) -> str:
        return f"{self.fault} {self.remedy}".strip()

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class DataError(Exception):
    """The data cannot be used as it is. `problems` are those found on the way."""

    def __init__(self, message: str, problems: tuple[Problem, ...] = ()) -> None:
        super().__init__(message)
        self.problems = problems


class CallError(Exception):
    """The request is at fault: a missing file, a bad option, a target that cannot be written."""


class UnreadableError(Exception):
    """A value, sheet or file cannot be read. The reader turns it into a Problem."""

    def __init__(self, fault: str, remedy: str) -> None:
        super().__init__(f"{fault} {remedy}")
        self.fault = fault
        self.remedy = remedy
