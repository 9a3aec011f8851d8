"""Any exception in words for someone at a spreadsheet, who sees no traceback and types no flags."""

import re
from collections.abc import Sequence

from ..workbook.problems import CallError, DataError, Problem

_MOST_PROBLEMS = 3
_ABOUT_FLAGS = {
    r',? or (use |choose with )?--map "[^"]*"': "",
    r",? or use --date-order": "",
    r", on or before any --as-of date": "",
    r", or choose a later --as-of": "",
    r"--as-of": "as_of",
    r"--on\b": "The key date",
    r"--(?=[a-z])": "",
}


def without_flags(text: str) -> str:
    for pattern, replacement in _ABOUT_FLAGS.items():
        text = re.sub(pattern, replacement, text)
    return text


def first_errors(problems: Sequence[Problem]) -> list[str]:
    errors = [without_flags(str(problem)) for problem in problems if problem.severity == "error"]
    more = len(errors) - _MOST_PROBLEMS
    return [*errors[:_MOST_PROBLEMS], *[f"And {more:,} more."] * (more > 0)]


def explain(error: Exception, separator: str = " ") -> str:
    if isinstance(error, CallError | DataError):
        problems = error.problems if isinstance(error, DataError) else ()
        return separator.join([without_flags(str(error)), *first_errors(problems)])
    if isinstance(error, MemoryError):
        return "This computer ran out of memory. Try fewer rows."
    return f"Readiness met a fault of its own ({type(error).__name__}: {error}). Please report it."
