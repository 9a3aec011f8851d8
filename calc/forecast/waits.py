"""Waits that end on some day: for a part, for a job, and for the repair once the parts are in.

A curve is the chance that a wait is still going on after each of DAYS from today.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..availability.forecaster import LONGEST_WAIT
from ..intervals import firsts
from .schedule import Promise

DAILY = 63
DAYS = np.r_[np.arange(DAILY), np.geomspace(DAILY, LONGEST_WAIT + 1, 70).round()]
"""Every day for nine weeks, and then in longer steps."""

_SHAPES = (
    *((1, tail, 1) for tail in (1.2, 2, 4, 16)),
    *((bunching, 1.5, 0.15) for bunching in (1.5, 2, 2.7, 4)),
)
_MEDIANS, _BUNCHING, _TAILS, _ODDS = np.array(
    [(median, *shape) for median in np.geomspace(1 / 16, 16, 25) for shape in _SHAPES]
).T[..., None]
"""Candidate Burr curves: the median as a multiple of the one expected, the two powers, and the
prior odds. With a bunching of 1, the longer a wait has lasted the less likely it is to end. Above
1, the waits gather about their median. Every one has a long tail."""
_MEDIAN_DOUBT = 0.8


class Promises(NamedTuple):
    """Estimated dates for the waits in these rows, in order of row and then of the day `made`."""

    row: Ints
    made: Floats
    due: Floats

    @classmethod
    def of(cls, row: Ints, made: Floats, due: Floats) -> Self:
        """A date that one report after another repeats is one promise, made when first given."""
        order = np.lexsort((due, made, row))
        row, made, due = row[order], made[order], due[order]
        new = firsts(row) | (due != np.roll(due, 1))
        return cls(row[new], made[new], due[new])

    def take(self, rows: Flags) -> "Promises":
        return Promises(self.row[rows], self.made[rows], self.due[rows])


def _no_promises() -> Promises:
    return Promises(np.zeros(0, np.int64), np.zeros(0), np.zeros(0))


@dataclass(frozen=True)
class Waits:
    """Each wait was watched from `start` until `stop`, which is infinite if it is still going on.

    It is `ended` if it was seen to end then. `due` is the estimate that its row now bears, given
    nobody knows when, or NaN. `dated` has the estimates whose day is known.
    """

    start: Floats
    stop: Floats
    ended: Flags
    due: Floats
    dated: Promises = field(default_factory=_no_promises)

    def as_known_on(self, day: int) -> "Waits":
        """An estimate of unknown date may have been written since, and so is forgotten."""
        dated = self.dated.take(self.dated.made <= day)
        due = np.full(len(self.start), np.nan)
        due[dated.row] = dated.due
        later = self.stop > day
        return Waits(
            self.start, np.where(later, np.inf, self.stop), self.ended & ~later, due, dated
        )

    def promise(self, row: int) -> Promise | None:
        """The one that stands."""
        if np.isnan(due := self.due[row]):
            return None
        at = np.searchsorted(self.dated.row, row, "right") - 1
        known = at >= 0 and self.dated.row[at] == row and self.dated.due[at] == due
        return Promise(int(due), int(self.dated.made[at]) if known else None)


class Lengths(NamedTuple):
    """How long such waits last, as `weights` on the candidates around the `expected` median."""

    expected: float
    weights: Floats

    @classmethod
    def fit(cls, days: Floats, ended: Flags, expected_median: float) -> Self:
        """From waits that lasted `days`, or if not `ended`, have lasted that long so far."""
        lengths, which = np.unique(np.maximum(days, ended), return_inverse=True)
        over, running = (np.bincount(which, it, len(lengths)) for it in (ended, ~ended))
        before, after = (_lasting(expected_median, it) for it in ((lengths - 1).clip(0), lengths))
        loglik = np.log(before - after + 1e-300) @ over + np.log(after + 1e-300) @ running
        loglik += np.log(_ODDS[:, 0]) - (np.log(_MEDIANS[:, 0]) / _MEDIAN_DOUBT) ** 2 / 2
        weights = np.exp(loglik - loglik.max())
        return cls(expected_median, weights / weights.sum())

    def curve(self, so_far: float) -> Floats:
        """For a wait that has already lasted this many days."""
        left = self.weights @ _candidates(self.expected, max(so_far, 0))
        return left / left[0]


def _lasting(expected_median: float, days: Floats) -> Floats:
    """Candidates by days, of the chance of a longer wait."""
    stretched = (days / (expected_median * _MEDIANS)) ** _BUNCHING
    return (1 + stretched * (2 ** (1 / _TAILS) - 1)) ** -_TAILS


@lru_cache(maxsize=192)
def _candidates(expected_median: float, so_far: float) -> Floats:
    """Each one's chance of lasting so far and then each of DAYS. They are alike in every fleet."""
    return _lasting(expected_median, so_far + DAYS)


def on_days(curves: Floats, days: Floats | Ints) -> Floats:
    """Rows of curves, at one row of days for all or at a row of days for each."""
    place = np.interp(days, DAYS, np.arange(len(DAYS)))
    below = np.minimum(place.astype(np.int64), len(DAYS) - 2)
    row = np.arange(len(curves))[:, None]
    return curves[row, below] + (place - below) * (curves[row, below + 1] - curves[row, below])


def followed_by(second: Floats) -> Callable[[Floats], Floats]:
    """What gives the curve of any wait and then this one. The first may be over already."""
    later = np.interp(DAYS[:, None] - DAYS, DAYS, second)
    return lambda first: first[-1] - later @ (first - np.concatenate([[1], first[:-1]]))
