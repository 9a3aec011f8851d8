"""What a button is given, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from ...workbook.problems import CallError

Report = Callable[[str], None]
"""Shows how far a job has come. It raises if the user has asked to stop."""


@dataclass(frozen=True)
class Press:
    """`caller` is the xlwings Book that was active, or the add-in's own if none was."""

    caller: Any
    addin_path: str

    @property
    def book(self) -> Any:
        if self.caller.api.IsAddin:
            raise CallError("Open a workbook first. If one is open, choose Enable Editing.")
        return self.caller


class Outcome(NamedTuple):
    """A message for a box, or while working for the status bar, and any file to open."""

    state: Literal["done", "trouble", "working"] = "done"
    message: str = ""
    file: str = ""


class Job(NamedTuple):
    """Long work, which must not touch Excel, and then what to do in Excel with its result."""

    work: Callable[[Report], Any]
    finish: Callable[[Any], Outcome]
