"""Tell the columns of daily counts apart by their values, where they have no headers."""

import numpy as np

from ...calc.arrays import Floats
from ...workbook.limits import MAX_ITEMS
from ...workbook.reading.dates import as_number
from ...workbook.reading.grid import Cells
from .ranges import is_label

_NAMES = {0: (), 1: ("Equipment",), 2: ("Unit", "Equipment")}


def guess_headers(cells: Cells) -> tuple[str, ...]:
    """Any dates, any names, the counts and any field flag, in that order. Empty if in doubt."""
    if cells.shape[1] == 1:
        return ("MC",)
    cells = cells[(cells != "").any(axis=1)]
    numbers = np.array([[as_number(cell) for cell in row] for row in cells.tolist()], dtype=float)
    is_number = np.isfinite(numbers).mean(axis=0) > 0.5
    is_words = np.array([np.mean([is_label(cell) for cell in it]) > 0.5 for it in cells.T])
    if any(is_label(cell) for cell in cells[0, is_number]):
        return ()
    calendar = _calendar(numbers[:, 0], is_number[0], is_words[0])
    start = len(calendar)
    while start < len(is_number) and not is_number[start]:
        start += 1
    counts = numbers[:, start:]
    if not counts.size or start - len(calendar) not in _NAMES:
        return ()
    last = counts[:, -1]
    could_be_flag = counts.shape[1] > 1 and np.isin(last[np.isfinite(last)], (0, 1)).all()
    headers = _counts(counts) if is_number[start:].all() else ()
    if could_be_flag and not (headers and _add_up(counts)):
        headers = _counts(counts[:, :-1]) and (*_counts(counts[:, :-1]), "In Field")
        headers = headers if np.nanmax(counts[:, 0]) > 1 else ()
    return headers and (*calendar, *_NAMES[start - len(calendar)], *headers)


def _calendar(numbers: Floats, is_number: bool, is_words: bool) -> tuple[str, ...]:
    if not is_number:
        return () if is_words else ("Date",)
    known = numbers[np.isfinite(numbers)]
    if np.median(known) > MAX_ITEMS:
        return ("Date",)
    steps = np.diff(known)
    return ("Day",) if len(steps) > 4 and ((steps > 0).all() or (steps < 0).all()) else ()


def _changes(values: Floats) -> int:
    return int(np.count_nonzero(np.diff(values[np.isfinite(values)])))


def _add_up(counts: Floats) -> bool:
    """Whether the last column is needed to make a steady total, as NMC is."""
    total = counts[:, -2] + counts[:, -1]
    return 4 * _changes(total) < _changes(counts[:, -2])


def _counts(counts: Floats) -> tuple[str, ...]:
    """The reading under which On Hand is far the steadiest."""
    if counts.shape[1] == 1:
        return ("MC",)
    readings: dict[tuple[str, ...], Floats]
    if counts.shape[1] == 2:
        first, second = counts.T
        readings = {("On Hand", "MC"): first, ("MC", "On Hand"): second}
        readings = {it: size for it, size in readings.items() if np.mean(size >= counts.T) > 0.9}
        readings["MC", "NMC"] = first + second
        (best, fewest), *others = sorted(
            ((it, _changes(size)) for it, size in readings.items()), key=lambda pair: pair[1]
        )
        rivals = [changes for _, changes in others] or [_changes(first)]
        return best if 4 * fewest < min(rivals) else ()
    if counts.shape[1] == 3:
        first, second, third = counts.T
        if np.mean(first == second + third) > 0.9:
            return "On Hand", "MC", "NMC"
        if np.mean(third == first + second) > 0.9:
            return "MC", "NMC", "On Hand"
    return ()
