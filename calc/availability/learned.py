"""The learned model: what comes back when is learned from the fleet's own record.

An item that is down comes back with a daily chance that depends on the kind of work and on how
long it has been down, so long deadlines stay long and a five-day service ends on its fifth day.
Each item's chance of being down on a later day then follows exactly from a renewal equation.
"""

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from ..arrays import DEFAULT_SEED, Floats, Ints
from ..markov.history import NoEstimateError, Obstacle
from .down_days import NEVER, Absences
from .forecaster import DEFAULT_RUNS, LaneForecaster
from .hazards import Failures, Returns
from .sums import mixed_pmf

FEWEST_RETURNS = 5
_NODES = np.sqrt(3) * np.array([[0, 1, -1, 0, 0], [0, 0, 0, 1, -1]])
_WEIGHTS = np.array([2, 1, 1, 1, 1]) / 6
"""Five points that stand for the normal doubt about the levels of failure and of repair."""
_STEP = 0.02
"""Items whose hazards differ by less than this share are worked out once."""


class Learned(LaneForecaster):
    """`field_days` are the past days in the field, from which the cost of one is learned.

    Raises NoEstimateError unless FEWEST_RETURNS absences have ended and something is held.
    """

    exact = True

    def __init__(
        self,
        past: Absences,
        field_days: ArrayLike = (),
        *,
        seed: int = DEFAULT_SEED,
        runs: int = DEFAULT_RUNS,
    ) -> None:
        if past.returned.sum() < FEWEST_RETURNS or not past.held.any():
            raise NoEstimateError(Obstacle.SHORT)
        is_down = np.zeros(len(past.joined), bool)
        is_down[past.item[past.stop == NEVER]] = True
        super().__init__(is_down[past.held], seed, runs)
        self.returns = Returns.fit(past)
        self.failures = Failures.fit(past, np.asarray(field_days, dtype=np.int64))
        self.knows_field = self.failures.field != 1
        self._doubts = np.array([[self.failures.doubt], [self.returns.doubt]])
        self._levels, self._paces = self._factors(_NODES)

    def _factors(self, normal: Floats) -> Floats:
        return np.exp(np.sqrt(self._doubts) * normal - self._doubts / 2)

    def _clock(self, in_field: Floats) -> Floats:
        wear = self.failures.weekday[np.arange(len(in_field)) % 7]
        return np.concatenate([[0], (wear * self.failures.field**in_field).cumsum()])

    def still_down(self, days: Floats) -> Floats:
        return np.exp(-self.returns.ahead(days)[..., None] * self._paces) @ _WEIGHTS

    def changes_a_day(self) -> float:
        return float(2 * np.minimum(self.failures.hazard, 0.5).sum())

    def _distribution(self, ahead: Ints, in_field: Floats) -> Floats:
        down, column = self._chances_down(in_field)
        step = max(50_000 // len(column), 1)
        pmfs = []
        for days in np.split(ahead, range(step, len(ahead), step)):
            pmfs.append(mixed_pmf(1 - down[days][..., column], _WEIGHTS))
        return np.vstack(pmfs)

    def _chances_down(self, in_field: Floats) -> tuple[Floats, Ints]:
        """Days from 0 by nodes by columns, and the column of each item.

        An item is down if it never came back, or if it last went down on some day and has not come
        back since.
        """
        length, is_down, hazard = len(in_field), self.is_down, self.failures.hazard
        _, alike = np.unique(np.rint(np.log(hazard[~is_down]) / _STEP), return_inverse=True)
        shared = np.bincount(alike, hazard[~is_down]) / np.bincount(alike)
        hazards = np.concatenate([hazard[is_down], shared])
        waiting, days = int(is_down.sum()), np.arange(1.0, length + 1)
        paces = self._paces[:, None]

        down = np.zeros((length + 1, len(paces), len(hazards)))
        down[0, :, :waiting] = 1
        down[1:, :, :waiting] = np.exp(-paces * self.returns.ahead(days[:, None])[:, None])
        lasts = np.exp(-paces * self.returns.fresh(length - days))[:, None]
        wear = np.diff(self._clock(in_field))[:, None]
        went_down = -np.expm1(-self._levels[:, None, None] * (wear * hazards))
        for day in range(1, length + 1):
            went_down[:, day - 1] *= 1 - down[day - 1]
            down[day] += (lasts[..., -day:] @ went_down[:, :day])[:, 0]
        return down, np.concatenate([np.arange(waiting), waiting + alike])

    # A change that day d's count is the first to see is put midway between the two counts.

    def _draw_rates(self, runs: int, rng: Generator) -> tuple[Floats, Floats]:
        level, pace = self._factors(rng.standard_normal((2, runs)))[..., None]
        return level * self.failures.hazard, pace.repeat(self._on_hand, axis=1)

    def _first_returns(self, repair: Floats, rng: Generator) -> Floats:
        return self.returns.days_until(rng.standard_exponential(repair.shape) / repair) - 0.5

    def _first_failures(self, failure: Floats, clock: Floats, rng: Generator) -> Floats:
        return np.searchsorted(clock, rng.standard_exponential(failure.shape) / failure) - 0.5

    def _next_failures(
        self, time: Floats, failure: Floats, clock: Floats, rng: Generator
    ) -> Floats:
        worn = clock.take((time + 1).astype(np.int64), mode="clip")
        return np.searchsorted(clock, worn + rng.standard_exponential(time.shape) / failure) - 0.5

    def _next_returns(self, time: Floats, repair: Floats, rng: Generator) -> Floats:
        return time + self.returns.fresh_days_until(rng.standard_exponential(time.shape) / repair)
