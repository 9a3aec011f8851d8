"""From a mean and a variance to a distribution, corrected by how such forecasts have missed.

Vehicles that go down together make misses larger and more one-sided than any model of independent
vehicles expects. A long record shows by how much. A short one cannot, so some chance is kept back
for what it has not yet shown.
"""

from typing import NamedTuple, Self

import numpy as np
from scipy.special import ndtr

from ..arrays import Floats, Ints
from .counts import with_moments

FARTHEST = 30
"""Misses are measured up to this many days ahead, and those stand for any later day."""
_TAIL = 0.4
"""The variance is itself unsure, so the forecast mixes one this much smaller and one larger."""
_EDGES = np.array([0, 0.03, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.97, 1])
"""Past misses are sorted into groups at these shares, and each group becomes a normal curve."""
_SMOOTHING = 0.15
_MOST_DRIFT = 2
_MODEL_PRIOR = 5
"""The belief in the model's own shape, in forecasts whose days do not overlap."""
_SURPRISE, _SURPRISE_SIZE = 0.1, 2
"""Of the days that are unlike any on record, this share has a drop of so many binomial spreads."""


class Misses(NamedTuple):
    """A row for each day ahead, in units of the spread that was forecast.

    `centres` and `widths` are those of the groups of past misses, and `weight` is how far they are
    believed over the model. `drift` is the miss to expect from the count's recent run. `unseen` is
    the chance that the days until then are unlike any stretch on record.
    """

    centres: Floats
    widths: Floats
    weight: Floats
    drift: Floats
    unseen: Floats

    @classmethod
    def of(cls, past: list[tuple[Floats, Floats]], run: float, ahead: Ints, span: int) -> Self:
        """`past` has, for each of `ahead`, the misses and the count's run before each forecast.

        Where vehicles go down in waves, a count that has been falling goes on falling. A count that
        turns back is the model's own business, so that side is not learned again.
        """
        centres, widths = np.zeros((2, len(ahead), len(_EDGES) - 1))
        (weight, drift), days = np.zeros((2, len(ahead))), np.minimum(ahead, FARTHEST)
        for at, (misses, runs) in enumerate(past):
            cuts = np.rint(_EDGES * len(misses)).astype(int)
            if (sizes := np.diff(cuts)).all():
                ordered = np.sort(misses - misses.mean())
                centres[at] = np.add.reduceat(ordered, cuts[:-1]) / sizes
                squares = np.add.reduceat(ordered**2, cuts[:-1]) / sizes
                widths[at] = (squares - centres[at] ** 2).clip(0)
                apart = min(len(misses), (span - days[at]) / days[at])
                weight[at] = apart / (apart + _MODEL_PRIOR)
                drift[at] = run * _clear_slope(misses, runs, apart)
        drift *= 0.5 ** ((ahead - days) / FARTHEST)
        return cls(centres, np.sqrt(widths + _SMOOTHING**2), weight, drift, days / (span + days))

    def pmf(self, on_hand: int, mean: Floats, variance: Floats) -> Floats:
        """Days by counts."""
        drift = self.drift.clip(-_MOST_DRIFT, _MOST_DRIFT)
        mean, variance = mean + drift * np.sqrt(variance), variance * (1 + drift**2)
        pmf = sum(with_moments(on_hand, mean, variance * it) for it in (1 - _TAIL, 1 + _TAIL)) / 2
        # Where the count seldom moves by a whole vehicle, it has no shape to learn.
        weight = (self.weight * variance / (variance + 1))[:, None]
        if weight.any():
            pmf = (1 - weight) * pmf + weight * self._as_before(on_hand, mean, variance)
        rate = np.clip(mean / on_hand, 0.1, 0.9)
        jolt = _SURPRISE_SIZE**2 * on_hand * rate * (1 - rate)
        shock = with_moments(on_hand, mean - np.sqrt(jolt), variance + jolt)
        share = _SURPRISE * self.unseen[:, None]
        return (1 - share) * pmf + share * shock

    def _as_before(self, on_hand: int, mean: Floats, variance: Floats) -> Floats:
        steps = (np.arange(on_hand) + 0.5 - mean[:, None]) / np.sqrt(variance)[:, None]
        below = np.zeros(steps.shape)
        for share, centre, width in zip(
            np.diff(_EDGES), self.centres.T, self.widths.T, strict=True
        ):
            below += share * ndtr((steps - centre[:, None]) / width[:, None])
        # Rounding can make the normal curve dip, which would be a chance below zero.
        return np.diff(np.maximum.accumulate(below.clip(0, 1), axis=1), prepend=0, append=1)


def _clear_slope(misses: Floats, runs: Floats, apart: float) -> float:
    """Of misses on runs, less the part that chance would give among so many (James and Stein)."""
    together = float(misses @ runs)
    if together <= 1e-9:
        return 0.0
    explained = together**2 / float((runs @ runs) * (misses @ misses))
    return float(together / (runs @ runs) * max(1 - (1 - explained) / (apart * explained), 0))
