"""Why a fleet's counts give no daily rates, in words that deny nothing that they show."""

import numpy as np

from ...calc.arrays import Ints
from ...calc.markov.history import MIN_CHANGES, History, Obstacle
from .. import words


def why_no_estimate(history: History, obstacle: Obstacle) -> str:
    """The count is said to have hardly changed only if very few went down or came back."""
    if obstacle is Obstacle.FLAT and np.abs(_moves(history)).sum() >= MIN_CHANGES:
        return unsettled_rates(history)
    return words.NO_ESTIMATE[obstacle]


def unsettled_rates(history: History) -> str:
    """For counts that move, where the chain puts a rate at none or cannot be fitted."""
    moves = _moves(history)
    seen = {"fallen": int((moves < 0).sum()), "risen": int((moves > 0).sum())}
    times = [f"{way} {'once' if it == 1 else f'{it:,} times'}" for way, it in seen.items() if it]
    if not times:
        return words.NO_ESTIMATE[Obstacle.FLAT]
    return (
        f"The count has {' and '.join(times)}, but that does not settle how often equipment "
        "breaks and how fast it is repaired."
    )


def _moves(history: History) -> Ints:
    """From each report to the next, the change in MC that a change in On Hand cannot explain."""
    gained, cleared = np.diff(history.mc), -np.diff(history.on_hand - history.mc)
    return np.minimum(gained, cleared).clip(0) + np.maximum(gained, cleared).clip(max=0)
