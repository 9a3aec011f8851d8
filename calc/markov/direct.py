"""p1 and p2 counted directly, where each day's breakdowns and repairs were recorded."""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from .history import MIN_STEPS, History


class DirectEstimate(NamedTuple):
    p1: float
    p1_se: float
    p2: float
    p2_se: float
    days: int


def count_directly(history: History, breakdowns: Floats, repairs: Floats) -> DirectEstimate | None:
    """Use each day that follows a report and whose counts account for the change in MC.

    `breakdowns` and `repairs` are since the report before, and NaN where unknown. A vehicle that
    broke and was repaired between two reports never changed state as the chain sees it, so any
    surplus over the vehicles at risk is taken off both counts.
    """
    up, down = history.mc[:-1], (history.on_hand - history.mc)[:-1]
    broke, repaired = breakdowns[1:], repairs[1:]
    usable = (np.diff(history.days) == 1) & (np.diff(history.on_hand) == 0)
    usable &= np.diff(history.mc) == repaired - broke
    surplus = np.maximum(np.maximum(repaired - down, broke - up), 0)
    up_days, down_days = up[usable].sum(), down[usable].sum()
    if usable.sum() < MIN_STEPS or not (up_days and down_days):
        return None
    p1 = float(1 - (broke - surplus)[usable].sum() / up_days)
    p2 = float((repaired - surplus)[usable].sum() / down_days)
    return DirectEstimate(
        p1,
        math.sqrt(p1 * (1 - p1) / up_days),
        p2,
        math.sqrt(p2 * (1 - p2) / down_days),
        int(usable.sum()),
    )
