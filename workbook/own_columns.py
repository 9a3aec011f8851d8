"""Columns of the user's own: trying one out, and finding those that count how many."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from .problems import Problem
from .reading.rows import Sheet
from .reading.text import fold
from .schema import Kind
from .tables.analyst import COUNT

_FAILURE_COUNTS = re.compile(
    r"((n|no|nr|num|number)(of)?)?(failures|events|repairs|replacements|removals)"
    r"|(failure|event|repair|replacement|removal)(count|qty)"
)
_COUNT_LIKE = re.compile(
    r"(n|num|number|cases|units|items|wt|wgt|multiplicity|occurrences|howmany)"
    r"|(no|nr|num|number)(of|in|failed).*|n(units|items|obs|failed)"
    r"|.*(?<!dis)(?<!ac)(counts?|weights?|freq|frequency|qty|quantity)"
)


def place_of(sheet: Sheet, header: str) -> int | None:
    """Where a column stands, whether the table declares it or not."""
    others = (at for at, text in sheet.layout.others.items() if fold(text) == fold(header))
    return sheet.layout.positions.get(header, next(others, None))


def at_header(
    sheet: Sheet, header: str, fault: str, remedy: str, doubt: str = "", *, kind: str
) -> Problem:
    """A warning about a whole column."""
    at = place_of(sheet, header) or 0
    problem = sheet.grid.problem("warning", sheet.layout.header_row, at, fault, remedy, kind=kind)
    return replace(problem, doubt=doubt)


def failure_count(sheet: Sheet) -> str | None:
    """The column of Events that multiplies its failures. Beside Stop, it is a factor instead."""
    if sheet.filled("Stop").any():
        return None
    named = [it for name in COUNT.spellings for it in sheet.others if header_key(it) == fold(name)]
    named += [it for it in sheet.others if _FAILURE_COUNTS.fullmatch(header_key(it))]
    return named[0] if named else None


def looks_like_count(header: str) -> bool:
    return any(pattern.fullmatch(header_key(header)) for pattern in (_COUNT_LIKE, _FAILURE_COUNTS))


def unused_counts(sheet: Sheet, unused: Iterable[str], remedy: str) -> list[Problem]:
    """A doubt for each of these columns that looks like a count, and would change the answer."""
    found = []
    for header in filter(looks_like_count, unused):
        trial = sheet.copy([])
        trial.read_other(header, Kind.NUMBER)
        values = trial.rows[header].dropna()
        numbers_the_rows = len(values) > 3 and (np.diff(values) == 1).all()
        if not values.isin([0, 1]).all() and not numbers_the_rows:
            fault = f'"{header}" looks like a count or a weight, but each row is counted once.'
            found.append(at_header(sheet, header, fault, remedy, fault, kind="unused-count"))
    return found


def header_key(header: str) -> str:
    """A header folded for matching, without any aside in brackets."""
    return fold(re.sub(r"[(\[].*", "", header).replace("#", "no"))
