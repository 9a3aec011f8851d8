"""What a fleet averages, what a field day costs it, and what would reach the goal.

The figures come from a model of quick faults and long deadlines, on the unit's own field days.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from ..arrays import Floats, Ints
from .direct import Tally
from .downtime import Draws, draw_fleets, field_flags
from .history import History
from .repair_mix import Mix, Repairs, repairs_seen

MOST_DAYS = 366
"""Only a record's last year is used, which holds one round of training and of seasons."""
EXERCISE_DAYS = 7
SEES_LONG_DEADLINES = 270
"""It takes so many days of record to show how long deadlines clear."""
_FEWEST_MOVES = 10
_LEEWAY = 1.3
"""A fitted repair time may exceed what the counts allow by this factor before it is withheld."""
_RECOVERED, _LONGEST_RECOVERY = 0.5, 365
"""A fleet has recovered when it is within half a vehicle of its level."""


class Estimate(NamedTuple):
    """A median and its interval, which is 95% for a rate or a cut, and otherwise 80%."""

    value: float
    low: float
    high: float

    @classmethod
    def of(cls, draws: Floats | Ints, share: float = 0.8) -> "Estimate":
        ranks = (len(draws) * np.array([1, 1 - share, 1 + share]) / 2).astype(int)
        return cls(*np.sort(draws)[ranks].tolist())


class FieldCost(NamedTuple):
    """Vehicles lost to a first field day, and all the downtime that it adds, recovery included.

    `level` is where a long exercise levels off. The other two are for one of EXERCISE_DAYS.
    """

    vehicles: Estimate
    nmc_days: Estimate
    level: Estimate
    at_end: Estimate
    recovery_days: Estimate | None


@dataclass(frozen=True)
class LongRun:
    """Build one with `LongRun.of`. A share of the fleet, `scheduled`, is down for planned work.

    It `shows_speed` if the record has breakdowns and repairs enough to tell how long they take.
    """

    history: History
    draws: Draws
    on_hand: int
    scheduled: float
    shows_speed: bool

    @classmethod
    def of(
        cls,
        history: History,
        in_services: Ints | None = None,
        repairs: Repairs | Tally | None = None,
    ) -> "LongRun":
        """`in_services` has a number for each report. Raises NoEstimateError if little is known."""
        last, on_hand = int(history.days[-1]), int(history.on_hand[-1])
        history = history.between(last - MOST_DAYS + 1, last)
        history.usable_steps()
        taken = np.zeros(1, np.int64) if in_services is None else in_services[-len(history.days) :]
        rest = history.on_hand - taken
        # With the whole fleet in the shop, one vehicle stands in, and says next to nothing.
        unplanned = History(
            history.days, history.mc + (rest == 0), rest.clip(1), history.field, history.factors
        )
        scheduled = float((taken / history.on_hand).mean())
        # Quick faults come and go unseen between reports that are days apart.
        moves = np.diff(unplanned.on_hand - unplanned.mc)[np.diff(history.days) == 1]
        seen = max(int(np.count_nonzero(moves)), repairs_seen(repairs) if repairs else 0)
        draws = draw_fleets(unplanned, repairs)
        fitted = cls(history, draws, on_hand, scheduled, seen >= _FEWEST_MOVES)
        fits = fitted.repair_days.value <= _LEEWAY * _longest_repair(unplanned)
        return fitted if fits else replace(fitted, shows_speed=False)

    @cached_property
    def _in_field(self) -> Ints:
        return field_flags(self.history)

    @property
    def field_share(self) -> float:
        return float(self._in_field.mean())

    @cached_property
    def garrison(self) -> Estimate:
        """The rate at which the fleet settles with no field days."""
        return Estimate.of((1 - self.scheduled) / (1 + self.draws.load), 0.95)

    @cached_property
    def average(self) -> Estimate:
        """The rate over the long run, with field days as they have been."""
        rate = self.average_with()
        load = (1 - self.scheduled) / rate - 1
        low, high = ((1 - self.scheduled) / (1 + load * it) for it in self._doubt[::-1])
        return Estimate(rate, low, high)

    @cached_property
    def _doubt(self) -> tuple[float, float]:
        """The least and the most that the average load could be, as multiples of its estimate."""
        load = Estimate.of(self._average_loads, 0.95)
        return load.low / load.value, load.high / load.value

    @cached_property
    def _average_loads(self) -> Floats:
        return self.draws.load + self.field_share * self._field_loads

    @cached_property
    def _field_loads(self) -> Floats:
        mix = self.draws.mix
        return self.draws.field_load * (mix.field_flows / mix.speeds).sum(axis=0)

    @cached_property
    def repair_days(self) -> Estimate:
        """The mean number of daily counts for which a breakdown is down."""
        mix, load, field_load = self.draws
        breakdowns = (load + self.field_share * field_load) / mix.mean_days
        return Estimate.of(self._average_loads / breakdowns)

    @property
    def breakdown_chance(self) -> float:
        """For a vehicle that is up, on a day in garrison."""
        return min(float(np.median(self.draws.load / self.draws.mix.mean_days)), 1)

    @property
    def breakdowns(self) -> float:
        """On an average day. By Little's law, it is the number down over the mean repair."""
        return self.on_hand * (1 - self.scheduled - self.average.value) / self.repair_days.value

    @property
    def added_field_day(self) -> float:
        """The vehicle-days that one more field day would cost, on top of those the unit has."""
        up = self.average.value
        return self.on_hand * up**2 / (1 - self.scheduled) * float(np.median(self._field_loads))

    @cached_property
    def _typical(self) -> tuple[Floats, Floats]:
        """Its two speeds, and for each kind of day, the chances of the two kinds of breakdown."""
        mix, load, _ = self.draws
        typical = Mix(*np.mean(mix, axis=1))
        usual = typical.flows * np.median(load)
        added = typical.field_flows / (typical.field_flows / typical.speeds).sum()
        # The loads keep their median average, however that is shared between the kinds of day.
        added *= (np.median(self._average_loads) - np.median(load)) / (self.field_share or 1)
        return typical.speeds, np.array([usual, usual + added])

    def average_with(self, breakdowns: float = 1, repair_time: float = 1) -> float:
        """The average rate, if those were multiplied by so much. No repair takes under a day."""
        speeds, chances = self._typical
        chances = breakdowns * _as_chances(chances.T).T
        mean = chances[0] + self.field_share * (chances[1] - chances[0])
        quick, slow = np.minimum(speeds / repair_time, 1).tolist()
        loads = mean / [quick, slow]
        few, many = (loads / (1 + loads.sum())).tolist()
        # A short calendar is repeated, so that where it starts does not matter.
        calendar = chances[self._in_field].tolist() * (1 + MOST_DAYS // len(self._in_field))
        total = 0.0
        for to_quick, to_slow in calendar:
            up = 1 - few - many
            few += to_quick * up - quick * few
            many += to_slow * up - slow * many
            total += few + many
        return (1 - self.scheduled) * (1 - total / len(calendar))

    def cut_to(self, goal: float) -> Estimate | None:
        """The share of breakdowns to prevent, to average the goal. None if it does already."""
        if self.average.value >= goal:
            return None
        if goal >= 1 - self.scheduled:
            return Estimate(1, 1, 1)
        left = brentq(lambda share: self.average_with(share) - goal, 0, 1, xtol=1e-5)
        return Estimate(1 - left, *(max(1 - left / it, 0) for it in self._doubt))

    @property
    def _shows_recovery(self) -> bool:
        """Long deadlines set the pace of it, and only a long record shows how they clear."""
        may_have_them = np.mean(self.draws.mix.slow_share > 0) > 1 / 4
        return self.history.span >= SEES_LONG_DEADLINES or not may_have_them

    @cached_property
    def field_cost(self) -> FieldCost | None:
        """None unless the record has both kinds of day."""
        if not self.field_share:
            return None
        mix, load, field_load = self.draws
        size, level, stay = self.on_hand * (1 - self.scheduled), 1 / (1 + load), 1 - mix.speeds
        usual, added = mix.flows * load, mix.field_flows * field_load
        in_garrison, in_field = _as_chances(usual), _as_chances(usual + added)
        more = np.minimum((usual + added).sum(axis=0), 1) - in_garrison.sum(axis=0)
        down = mix.shares * load * level
        for _ in range(EXERCISE_DAYS):
            down = stay * down + in_field * (1 - down[0] - down[1])
        up, recovered = 1 - down[0] - down[1], level - _RECOVERED / size
        at_end, late, waited = size * up, up < recovered, np.zeros(len(load), np.int64)
        for _ in range(_LONGEST_RECOVERY):
            waited += late
            if np.count_nonzero(late) < len(late) / 12:
                break
            down = stay * down + in_garrison * up
            up = 1 - down[0] - down[1]
            late &= up < recovered
        return FieldCost(
            Estimate.of(size * level * more),
            Estimate.of(size * level**2 * self._field_loads),
            Estimate.of(size / (1 + (load + self._field_loads).clip(0))),
            Estimate.of(at_end),
            _likeliest(waited) if self._shows_recovery else None,
        )


def _as_chances(rates: Floats) -> Floats:
    """Daily rates of quick and slow breakdowns, as the chances of one vehicle that is up.

    The rates come from a linear fit, which knows no bounds. But a vehicle breaks at most once a
    day, and the field cannot prevent more breakdowns of a kind than there are.
    """
    rates = rates.clip(0)
    return rates / np.maximum(rates.sum(axis=0), 1)


def _longest_repair(history: History) -> float:
    """The most that the mean repair can be, since every move of the count is one that was made.

    The fit sets a weekly rhythm aside, and so may take a fleet that follows one for a slow one.
    """
    down = history.on_hand - history.mc
    same_fleet = np.diff(history.on_hand) == 0
    breakdowns = np.abs(np.diff(down))[same_fleet].sum() / 2
    return float(down.mean() * history.span / breakdowns) if breakdowns else np.inf


def _likeliest(days: Ints) -> Estimate | None:
    """The number of days that most draws are near. None unless half are within a factor of 1.5.

    The median would be too short. Deadlines are either slow to clear or many, so most of the doubt
    about them shortens the time until less than half a vehicle is left.
    """
    seen, times = np.unique(days, return_counts=True)
    apart = np.abs(np.log1p(seen) - np.log1p(seen)[:, None]) / np.log(1.5)
    best = (np.exp(-(apart**2)) @ times).argmax()
    if (apart[best] <= 1 + 1e-9) @ times < len(days) / 2:
        return None
    value, (_, low, high) = int(seen[best]), Estimate.of(days)
    return Estimate(value, min(low, value), max(high, value))
