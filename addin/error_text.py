"""Any exception in words for someone at a spreadsheet, who sees no traceback unless they ask."""

import os
import traceback
from collections.abc import Sequence
from pathlib import Path

from ..workbook.audience import at_prompt
from ..workbook.problems import CallError, DataError, Problem, besides_a_question

_MOST_PROBLEMS = 3
_TRACEBACK = "READINESS_TRACEBACK"


def first_errors(problems: Sequence[Problem]) -> list[str]:
    errors = [str(problem) for problem in problems if problem.severity == "error"]
    more = len(errors) - _MOST_PROBLEMS
    return [*errors[:_MOST_PROBLEMS], f"And {more:,} more."] if more > 0 else errors


def wants_traceback() -> bool:
    return os.environ.get(_TRACEBACK, "").strip().lower() not in ("", "0", "no", "false")


def own_fault(error: Exception, traced: bool) -> str:
    """The message for a fault of ours. Unless it is `traced` already, it says how to trace it."""
    how = at_prompt(
        "run the command again with --traceback",
        f"set the environment variable {_TRACEBACK} to 1, and start again",
    )
    return (
        f"Readiness met a fault of its own ({type(error).__name__}: {error}). Please report it, "
        + ("with the traceback." if traced else f"with a traceback: to get one, {how}.")
    )


def explain(error: Exception, separator: str = " ") -> str:
    if isinstance(error, CallError | DataError):
        problems = error.problems if isinstance(error, DataError) else ()
        return separator.join([str(error), *first_errors(besides_a_question(problems))])
    if isinstance(error, MemoryError):
        return "This computer ran out of memory. Try fewer rows."
    if not wants_traceback():
        return own_fault(error, traced=False)
    # A message box cuts off the end of a long text, so the call that failed comes first.
    calls = [
        f"{'/'.join(Path(call.filename).parts[-2:])}, line {call.lineno}, in {call.name}"
        for call in reversed(traceback.extract_tb(error.__traceback__))
    ]
    trace = "\n".join(["Traceback (most recent call first):", *calls])
    return separator.join([own_fault(error, traced=True), trace])
