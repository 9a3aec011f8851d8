"""Planned services: which of them the record shows, how they overrun, and what they take down."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..availability.spells import TIE, Spells
from ..intervals import firsts
from ..markov import History
from .schedule import Service

SCHEDULED = 1
"""The kind of work, in `Spells`, that a plan of services stands for."""
_LATE_SHARE, _LATE_BY, _PRIOR_WORTH = 0.25, 0.25, 4
"""One vehicle in four is expected to come out late, by a day and a quarter of the service's length
on average. That belief is worth four services."""


class Overrun(NamedTuple):
    """The `share` of vehicles that come out late, and `by` what part of the planned length."""

    share: float = _LATE_SHARE
    by: float = _LATE_BY

    @classmethod
    def fit(cls, planned: Floats, late: Floats) -> Self:
        """From the planned days of past services, and the days by which each overran."""
        over = late > 0
        share = (over.sum() + _PRIOR_WORTH * _LATE_SHARE) / (len(late) + _PRIOR_WORTH)
        by = (((late - 1) / planned)[over].sum() + _PRIOR_WORTH * _LATE_BY) / (
            over.sum() + _PRIOR_WORTH
        )
        return cls(float(share), float(by))

    @property
    def cases(self) -> list[tuple[float, float]]:
        """Vehicles in the shop together run late together. So there is a chance that most do and a
        chance that few do, each given here with the share that is then late.
        """
        return [(self.share, (1 + self.share) / 2), (1 - self.share, self.share / 2)]

    def in_shop(self, service: Service, days: Floats | Ints, share: float) -> Floats:
        """The chance that one of its vehicles is in the service on each of these days."""
        further = self.by * (service.last - service.first + 1)
        over = days - service.last
        late = share * (further / (1 + further)) ** (over - 1).clip(0)
        return np.where(over > 0, late, days >= service.first)


def in_services(services: Sequence[Service], days: Ints) -> Ints:
    """How many vehicles the plan has down on each of these days."""
    taken = np.zeros(len(days), np.int64)
    for it in services:
        taken[slice(*np.searchsorted(days, [it.first, it.last + 1]))] += it.count
    return taken


class Shown(NamedTuple):
    """A calendar set against the record.

    `services` are those under way or to come. One that should have begun and has not is taken to
    begin tomorrow, for `not_begun` vehicles in all.
    """

    services: tuple[Service, ...]
    not_begun: int
    overrun: Overrun = Overrun()


def against_spells(
    calendar: Sequence[Service], spells: Spells, serials: Sequence[str]
) -> tuple[Shown, Spells]:
    """With the history, in which the services' own orders are now of the kind SCHEDULED.

    Where no order has that type, any that began with a service is taken to be the service.
    """
    parts, today = spells.stretches, spells.today
    first, stop = spells.first_count(parts.start), spells.first_count(parts.end)
    free = (
        (parts.kind == SCHEDULED) if (parts.kind == SCHEDULED).any() else np.ones(len(stop), bool)
    )
    typed, kind, by_start = not free.all(), parts.kind.copy(), np.argsort(first, kind="stable")
    starts, names = first[by_start], np.asarray(serials, object)[parts.item]
    ahead, not_begun = [it for it in calendar if it.first > today], 0
    overruns: list[tuple[int, int]] = []
    for it in sorted((it for it in calendar if it.first <= today), key=lambda it: not it.serial):
        early = it.last - it.first + 1 if typed and it.serial else 1
        rows = by_start[slice(*np.searchsorted(starts, [it.first - early, it.last + 1]))]
        if it.serial and it.last >= today:
            rows = np.union1d(rows, np.flatnonzero(np.isinf(parts.end) & (first < it.first)))
        rows = rows[free[rows] & (stop[rows] > np.maximum(first[rows], it.first))]
        rows = rows[names[rows] == it.serial] if it.serial else rows
        misfit = np.abs(first[rows] - it.first) + np.abs(stop[rows] - min(it.last, today) - 1)
        rows = rows[np.argsort(misfit, kind="stable")[: it.count]]
        free[rows], kind[rows] = False, SCHEDULED
        if it.last < today:
            overruns += [(it.last - it.first + 1, day - it.last - 1) for day in stop[rows].tolist()]
            continue
        still = rows[np.isinf(parts.end[rows]) & spells.held[parts.item[rows]]]
        ahead += [replace(it, serial=name, count=1) for name in names[still]]
        if (left := it.count - len(rows)) and it.last > today:
            ahead.append(replace(it, first=today + 1, count=left))
            not_begun += left * (it.first < today)
    overrun = Overrun.fit(*np.array(overruns, float).reshape(-1, 2).T)
    return Shown(tuple(ahead), not_begun, overrun), replace(
        spells, stretches=parts._replace(kind=kind)
    )


def without_scheduled(spells: Spells) -> Spells:
    parts = spells.stretches.take(spells.stretches.kind != SCHEDULED)
    new: Flags = firsts(parts.item) | (parts.start > np.roll(parts.end, 1) + TIE)
    return replace(spells, stretches=parts._replace(spell=np.cumsum(new) - 1))


def against_counts(calendar: Sequence[Service], history: History) -> tuple[Shown, History]:
    """With the history of the vehicles that were not in a service.

    A count cannot have had more in services than it had down. On a service's first day it may have
    been taken before they went in, which is so unless it fell by half their number.
    """
    days, down, today = history.days, history.on_hand - history.mc, int(history.days[-1])
    starting = np.zeros(len(days), np.int64)
    for it in calendar:
        starting += it.count * (days == it.first)
    too_early = 2 * np.diff(down, prepend=0) < starting
    taken = np.zeros(len(days), np.int64)
    ahead, not_begun = [it for it in calendar if it.first > today], 0
    for it in sorted((it for it in calendar if it.first <= today), key=lambda it: it.first):
        rows = slice(*np.searchsorted(days, [it.first, it.last + 1]))
        own = np.minimum(down[rows] - taken[rows], it.count)
        own[(days[rows] == it.first) & too_early[rows] & (taken[rows] == 0)] = 0
        taken[rows] += own
        if it.last >= today:
            ahead += [replace(it, count=int(own[-1]))] if own[-1] else []
            if (left := it.count - int(own.max())) and it.last > today:
                ahead.append(replace(it, first=today + 1, count=left))
                not_begun += left * (it.first < today)
    # With the whole fleet in the shop, one vehicle stands in, and says next to nothing.
    rest = history.on_hand - taken
    history = replace(history, mc=history.mc + (rest == 0), on_hand=np.maximum(rest, 1))
    return Shown(tuple(ahead), not_begun), history
