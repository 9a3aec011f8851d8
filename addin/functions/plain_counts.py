"""A short way from a faultless range to its history, for a fit that recalculates as one types.

It says yes only to one fleet on consecutive days with nothing for the reader to settle or set
aside, and holds that to the table's own limits and rules. All else goes through the reader.
"""

from functools import lru_cache
from typing import Any

import numpy as np

from ...calc.arrays import Floats
from ...calc.markov import Factor, History
from ...workbook.limits import MAX_ITEMS
from ...workbook.problems import UnreadableError
from ...workbook.reading.grid import Cells
from ...workbook.reading.headers import find_layout
from ...workbook.schema import AtMost, Column, Kind
from ...workbook.tables import DAILY_STATUS
from .arguments import yes_or_no
from .cells import Block
from .ranges import as_grid, is_label

_SERIALS = (36_526, 71_000)
"""From 2000 until nearly 2100 in either date system, where no number could be a Julian date."""
_LAST_PLAIN_DAY_NUMBER = 999
_flag = lru_cache(maxsize=64, typed=True)(yes_or_no)


class _NotPlainError(Exception):
    pass


def plain_history(cells: Cells, factors: bool) -> History | None:
    """From cells under a header row, or None if they need the reader. Days count from 0."""
    try:
        columns = _columns(tuple(cells[0]))
        values = {it.name: _values(it, cells[1:, at].tolist()) for at, it in enumerate(columns)}
        _check_rules(values)
        mc, on_hand = _counts(values)
    except (_NotPlainError, UnreadableError):
        return None
    flags = values.get("In Field")
    field = Factor("In Field", flags, "breakdown") if factors and flags is not None else None
    field = field if field and field.values.any() else None
    return History(np.arange(len(mc)), mc.astype(np.int64), on_hand.astype(np.int64), field)


def _require(condition: Any) -> None:
    if not condition:
        raise _NotPlainError


@lru_cache(maxsize=64)
def _columns(headers: tuple[Any, ...]) -> list[Column]:
    layout = find_layout(as_grid("", Block.of(headers), DAILY_STATUS.name), {})
    if not layout or layout.table is not DAILY_STATUS or len(layout.columns) < len(headers):
        raise _NotPlainError
    _require(not layout.missing and not {"Date", "Day"} <= layout.columns.keys())
    return sorted(layout.columns.values(), key=lambda column: layout.positions[column.name])


def _values(column: Column, cells: list[Any]) -> Floats | None:
    """None for a column that has no bearing on the fit."""
    if column.kind is Kind.NOTE:
        return None
    if column.kind is Kind.FLAG:
        meanings = {cell: cell != "" and _flag(cell) for cell in set(cells)}
        return np.fromiter(map(meanings.__getitem__, cells), float, len(cells))
    _require(cells and column.kind is not Kind.FACTOR)
    if isinstance(cells[0], str):
        is_name = column.kind is Kind.NAME and is_label(cells[0])
        is_unused = cells[0] == "" and column.kind is not Kind.DAY
        _require((is_name or is_unused) and cells.count(cells[0]) == len(cells))
        return None
    _require(column.kind is not Kind.NAME and set(map(type, cells)) == {float})
    numbers = np.array(cells)
    if column.kind is Kind.DAY:
        first, last = cells[0], cells[-1]
        _require(first.is_integer() and (numbers[1:] - numbers[:-1] == 1).all())
        _require(
            _SERIALS[0] <= first <= last < _SERIALS[1]
            or 0 <= first <= last <= _LAST_PLAIN_DAY_NUMBER
        )
    else:
        _require((numbers == numbers.round()).all())
        _require(numbers.min() >= (column.minimum or 0) and numbers.max() <= MAX_ITEMS)
    return numbers


def _check_rules(values: dict[str, Floats | None]) -> None:
    for rule in DAILY_STATUS.rules:
        parts, limit = (
            ((rule.column,), rule.limit) if isinstance(rule, AtMost) else (rule.parts, rule.total)
        )
        total = values.get(limit)
        given = [part for name in parts if (part := values.get(name)) is not None]
        if total is not None and given:
            spare = total - sum(given[1:], given[0])
            exact = not isinstance(rule, AtMost) and len(given) == len(parts)
            _require(not spare.any() if exact else spare.min() >= 0)


def _counts(values: dict[str, Floats | None]) -> tuple[Floats, Floats]:
    mc, nmc, on_hand = values.get("MC"), values.get("NMC"), values.get("On Hand")
    if mc is not None and nmc is not None and on_hand is None:
        on_hand = mc + nmc
        _require(on_hand.min() >= 1 and on_hand.max() <= MAX_ITEMS)
    if mc is None or on_hand is None:
        raise _NotPlainError
    # Otherwise the last row could be a total.
    _require(on_hand[-1] < on_hand[:-1].sum())
    return mc, on_hand
