"""The learned model's estimates: daily chances of going down, and of coming back."""

import itertools
from typing import NamedTuple, Self

import numpy as np

from ..arrays import Flags, Floats, Ints
from .down_days import NEVER, Absences
from .pooling import shrunk_ratios

KINDS = 3
"""Corrective, scheduled and other work are kinds 0, 1 and 2."""
_OLDEST = 100_000
_EDGES = np.array([*range(9), 10, 12, 15, 18, 22, 27, 33, 45, 60, 90, 130, 190, 365, _OLDEST])
"""Classes of days down, within each of which the chance of coming back is constant."""
_WIDTHS = np.diff(_EDGES)
_AGES = np.sqrt(_EDGES[1:-1] * (np.minimum(_EDGES[2:], 730) - 1))
_FLOOR = 0.01
"""However long an item has been down, the smooth curve gives it this daily chance of return."""
_CURVES = -np.expm1(
    -np.array(
        [
            _FLOOR + first * ((1 + delay) / (_AGES + delay)) ** fade
            for first, fade, delay in itertools.product(
                np.geomspace(0.01, 2.5, 20), (0, 0.25, 0.5, 0.75, 1), (0, 3)
            )
        ]
    )
)
"""Smooth candidates for that chance after the first day, from constant to fast-fading."""
_LOG_BACK, _LOG_STAY = np.log(_CURVES), np.log1p(-_CURVES)
_MOST_LIKELY = 0.98
_KIND_PRIOR = 8
"""The belief that one kind of work is like the rest, in absences."""
_LEADS = (0.125, 0.375)
"""Three and nine hours: what has only just gone down is the likeliest to be back tomorrow."""
_HALF_LIFE = 120
_FIELD_PRIOR = 2
_DRIFT_DAYS = 30


class Returns(NamedTuple):
    """How absences end. `curves` is the cumulative hazard at each class edge, with a row for each
    kind and a last for an absence yet to begin. `doubt` is the variance of the log of its level.

    The rest are for the items now down: `kind`, `age` in whole days, and `first` day's hazard.
    """

    curves: Floats
    doubt: float
    kind: Ints
    age: Ints
    first: Floats

    @classmethod
    def fit(cls, past: Absences) -> Self:
        kind, returned = np.minimum(past.kind, KINDS - 1), past.returned
        entry, last = past.ages()
        chances = _return_chances(*_life_table(kind, entry, last, returned))
        curves = np.zeros((KINDS + 1, len(_EDGES)))
        curves[:KINDS, 1:] = (-np.log1p(-chances) * _WIDTHS).cumsum(axis=1)
        mix = np.bincount(kind, 0.5 ** ((past.today - past.first) / _HALF_LIFE), KINDS) + 1e-3
        curves[KINDS] = -np.logaddexp.reduce(np.log(mix / mix.sum())[:, None] - curves[:KINDS])

        lead = np.searchsorted(_LEADS, past.lead)
        tried = (entry == 0) & (returned | (last > 0))
        stayed = np.bincount(lead[tried], last[tried] > 0, len(_LEADS) + 1)
        expected = np.bincount(lead[tried], 1 - chances[kind[tried], 0], len(_LEADS) + 1)
        now = past.stop == NEVER
        kind, age = kind[now], np.minimum(last[now], _OLDEST // 2)
        stay = 1 - chances[kind, np.searchsorted(_EDGES, age, "right") - 1]
        by_lead = np.minimum(stay * ((stayed + 2) / (expected + 2))[lead[now]], 1 - (1 - stay) / 4)
        first = -np.log(np.where(age == 0, by_lead, stay))
        return cls(curves, 1 / (returned.sum() + 1), kind, age, first)

    def ahead(self, days: Floats) -> Floats:
        """The hazard that each item now down will have met after its `days`, from 1 up."""
        place, total = self._table()
        start = self.kind * _OLDEST + self.age
        later = np.interp(start + days, place, total) - np.interp(start + 1, place, total)
        return self.first + later

    def days_until(self, hazard: Floats) -> Floats:
        """The inverse of `ahead`, in whole days."""
        place, total = self._table()
        start = self.kind * _OLDEST + self.age
        goal = np.interp(start + 1, place, total) + hazard - self.first
        return np.maximum(np.ceil(np.interp(goal, total, place) - start), 1)

    def fresh(self, days: Floats) -> Floats:
        return np.interp(days, _EDGES, self.curves[KINDS])

    def fresh_days_until(self, hazard: Floats) -> Floats:
        return np.floor(np.interp(hazard, self.curves[KINDS], _EDGES)) + 1

    def _table(self) -> tuple[Ints, Floats]:
        """The kinds' curves end to end, so that one interpolation serves items of any kind."""
        own = self.curves[:KINDS]
        before = own[:, -1].cumsum() - own[:, -1]
        place = _EDGES + _OLDEST * np.arange(KINDS)[:, None]
        return place.ravel(), (own + before[:, None]).ravel()


def _life_table(kind: Ints, entry: Ints, last: Ints, returned: Flags) -> tuple[Floats, Floats]:
    """Kinds by classes of the returns seen, and of the days on which one could have been."""
    size = max(int(last.max(initial=0)) + 2, _EDGES[-2] + 1)

    def by_age(ages: Ints, weights: Flags | None = None) -> Ints:
        return np.bincount(kind * size + ages, weights, KINDS * size).reshape(KINDS, size)

    at_risk = (by_age(entry) - by_age(last + returned)).cumsum(axis=1)
    back, days = (np.add.reduceat(it, _EDGES[:-1], 1) for it in (by_age(last, returned), at_risk))
    return back.astype(float), days.astype(float)


def _return_chances(back: Floats, days: Floats) -> Floats:
    """One smooth curve for the fleet, a level for each kind, and what a class clearly adds."""
    all_back, all_days = back.sum(axis=0), days.sum(axis=0)
    loglik = _LOG_BACK @ all_back[1:] + _LOG_STAY @ (all_days - all_back)[1:]
    weights = np.exp(loglik - loglik.max())
    later = weights @ _CURVES / weights.sum()
    first = (all_back[0] + later[0]) / (all_days[0] + 1)
    chances = np.empty(back.shape)
    chances[:, 0] = (back[:, 0] + _KIND_PRIOR * first) / (days[:, 0] + _KIND_PRIOR)
    level = (back[:, 1:].sum(axis=1) + _KIND_PRIOR) / (days[:, 1:] @ later + _KIND_PRIOR)
    chances[:, 1:] = np.outer(level, later)
    ratios, _ = shrunk_ratios(back.ravel(), (days * chances).ravel())
    return (chances * ratios.reshape(back.shape)).clip(1e-4, _MOST_LIKELY)


class Failures(NamedTuple):
    """An item's daily `hazard` of going down is multiplied by `weekday`, from tomorrow on, and on
    a field day by `field`. `doubt` is the variance of the log of the fleet's level.
    """

    hazard: Floats
    weekday: Floats
    field: float
    doubt: float

    @classmethod
    def fit(cls, past: Absences, field_days: Ints) -> Self:
        days = np.arange(past.joined.min(), past.today + 1)
        item, day = past.failures()
        seen = np.bincount(day - days[0], minlength=len(days))
        at_risk = past.at_risk_by_day(days)
        usual = (len(day) + 0.5) / (at_risk.sum() + 1)

        wear, field = np.ones(len(days)), 1.0
        out = np.isin(days, field_days) if len(field_days) else np.zeros(len(days), bool)
        if at_risk[out].any() and at_risk[~out].any():
            usual = (seen[~out].sum() + 0.5) / (at_risk[~out].sum() + 1)
            field = (seen[out].sum() + _FIELD_PRIOR) / (usual * at_risk[out].sum() + _FIELD_PRIOR)
            wear[out] = field

        def ratios(group: Ints, size: int = 0) -> tuple[Floats, float]:
            expected = usual * at_risk * wear
            return shrunk_ratios(*(np.bincount(group, it, size) for it in (seen, expected)))

        phase = (days - past.today - 1) % 7
        weekday, _ = ratios(phase, 7)
        wear *= weekday[phase]
        _, drift = ratios((past.today - days) // _DRIFT_DAYS)
        own, _ = shrunk_ratios(
            np.bincount(item, minlength=len(past.joined)), usual * past.at_risk_by_item(days, wear)
        )
        recency = 0.5 ** ((past.today - days) / _HALF_LIFE)
        lately = recency @ seen + 0.5
        level = lately / (own @ past.at_risk_by_item(days, wear * recency) + 0.5 / usual)
        hazard = -np.log1p(-np.minimum(level * own[past.held], _MOST_LIKELY))
        return cls(hazard, weekday, float(field), float(drift + 1 / (lately + 1)))
