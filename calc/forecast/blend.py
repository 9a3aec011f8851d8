"""What a fleet's own past says of the vehicles about which nothing is known.

Each model forecasts the whole count. Taking out what it expects of the vehicles now down leaves its
forecast for a fleet that is free of them. The models are blended on that footing, so that what is
known of those vehicles, and of services, can then be put in whole.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from ..availability.down_days import Absences
from ..availability.forecaster import ItemForecaster
from ..availability.pooling import shrunk_ratios
from ..markov import counts
from ..markov.two_speed import TwoSpeed
from .waits import DAILY, on_days

_FULL_SAY, _HALF_SAY = 0.9, 60
"""The item model's share in the mean on a long record. It has more to learn than the model of the
counts, and has half of that share once the record is so many days long."""
_MOST_KEPT = 4
_SHORTEST_RUN = 30


@dataclass(frozen=True, eq=False)
class Blend:
    """The model of the counts, and any model of the items, for a fleet of `on_hand`.

    `down` has the curves of the vehicles that are followed one by one, as the counts' model would
    have them. That model is fitted only if it is asked for.
    """

    on_hand: int
    fit_counts: Callable[[], TwoSpeed]
    down: Floats
    by_items: ItemForecaster | None = None
    counts_have_say: bool = True
    _kept: dict[tuple[bytes, bytes], Floats] = field(default_factory=dict, init=False)

    @cached_property
    def by_counts(self) -> TwoSpeed:
        return self.fit_counts()

    def free_pmf(self, ahead: Ints, in_field: Floats) -> Floats:
        """Days by counts. The last few are kept, since what-ifs ask for the same days again."""
        asked = ahead.tobytes(), in_field.tobytes()
        if asked not in self._kept:
            if len(self._kept) >= _MOST_KEPT:
                del self._kept[next(iter(self._kept))]
            mean, variance = self._moments(ahead, in_field)
            misses = self.by_counts.misses(ahead)
            self._kept[asked] = misses.pmf(self.on_hand, mean, variance + 1e-9)
        return self._kept[asked]

    def _freed(
        self, mean: Floats, variance: Floats, size: int, down: Floats
    ) -> tuple[Floats, Floats]:
        """From the moments for a fleet of `size`, with these chances of being still `down`."""
        free = np.maximum(size - down.sum(axis=0), 1e-9)
        rate = np.minimum(mean / free, 1)
        left = (variance - rate**2 * (down * (1 - down)).sum(axis=0)).clip(0)
        return self.on_hand * rate, left * self.on_hand / free

    def _moments(self, ahead: Ints, in_field: Floats) -> tuple[Floats, Floats]:
        size, down = self.by_counts.on_hand, on_days(self.down, ahead)
        mean, variance = self._freed(*self.by_counts.moments(ahead, in_field), size, down)
        if self.by_items is None:
            return mean, variance
        pmf = _whatever_is_asked(self.by_items, ahead, in_field)
        down = self.by_items.still_down(ahead[:, None].astype(float)).T
        own, spread = self._freed(counts.mean(pmf), counts.spread(pmf) ** 2, self.on_hand, down)
        if not self.counts_have_say:
            return own, spread
        say = _FULL_SAY * self.by_counts.span / (self.by_counts.span + _HALF_SAY)
        # Only the counts can show that vehicles go down together, so they keep half the variance.
        variance = (variance + spread) / 2 + say * (1 - say) * (own - mean) ** 2
        return mean + say * (own - mean), variance


def _whatever_is_asked(model: ItemForecaster, ahead: Ints, in_field: Floats) -> Floats:
    """Days by counts, in which no day's chances depend on which others are asked for.

    A simulation's draws change with its length. So each day is always read from a run of one
    length: the first of 30, 60, 120 and so on that reaches it.
    """
    if model.exact:
        return model.distribution(ahead, in_field)
    lengths = _SHORTEST_RUN * 2 ** np.ceil(np.log2(ahead / _SHORTEST_RUN)).clip(0).astype(int)
    runs = (
        model.simulation(it, in_field).pmf[ahead[lengths == it] - 1] for it in np.unique(lengths)
    )
    return np.vstack(list(runs))


def working_week(past: Absences) -> Floats:
    """How the chance of coming back on each weekday, from tomorrow on, compares with the usual."""
    entry, last = past.ages()
    days = last - entry + past.returned
    which = np.repeat(np.arange(len(days)), days)
    day = np.arange(len(which)) - (days.cumsum() - days)[which] + 1
    back = past.returned[which] & (day == days[which])
    age = np.log2(entry[which] + day).astype(np.int64)
    usual = np.bincount(age, back) / np.bincount(age).clip(1)
    weekday = (past.first[which] + day - past.today - 1) % 7
    return shrunk_ratios(np.bincount(weekday, back, 7), np.bincount(weekday, usual[age], 7))[0]


def in_working_time(curves: Floats, week: Floats) -> Floats:
    """The curves, with each coming day's hazard scaled by its weekday's."""
    steps = np.log(np.maximum(curves, 1e-300))
    steps[:, 1:] -= steps[:, :-1].copy()
    steps[:, 1:DAILY] *= week[np.arange(DAILY - 1) % 7]
    return np.exp(steps.cumsum(axis=1))
