"""Which items were there for only part of a record that gives no dates of joining or leaving?

If every item is given the record's own start, a fleet that grew looks like one that wears out. But
wear, seasons and exercises move every item's orders alike, so that each item's are a random share
of the fleet's. An item that joined late misses the fleet's early orders altogether.

Times are days on one scale, and items are numbered from 0.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import gammaincc

from ..arrays import Flags, Floats, Ints

_CLEAR_SCORE, _FAINT_SCORE = 1.8, 1.3
_JOINED, _LEFT = 1e-3, 1e-4
"""A quiet with a smaller chance than this shows that items joined, or that they left."""
_JOINED_IF_WEAR = 0.3
"""Little is asked where nothing is known of the items, and that quiet alone looks like wear."""
_BOTH = 0.05
"""Once items are known to have come or gone, less is asked to show that they did both."""


class Unknown(NamedTuple):
    """The items that may have joined, and those that may have left, at a time that nobody gave."""

    joining: Flags
    leaving: Flags


def presence(
    item: Ints, opened: Floats, closed: Floats, start: Floats, stop: Floats, unknown: Unknown
) -> tuple[Floats, Floats]:
    """When each item probably joined and left, or NaN where the orders give no cause to say.

    Each item is so far taken to be watched from `start` to `stop`. None has left while an order of
    its own is open.
    """
    first, last = np.full(len(start), np.inf), np.full(len(start), -np.inf)
    np.minimum.at(first, item, opened)
    np.maximum.at(last, item, np.where(np.isnan(closed), np.inf, closed))
    watched = opened >= start[item]
    item, day = _distinct_days(item[watched], opened[watched])
    count = np.bincount(item, minlength=len(start))
    may_join = unknown.joining & (count > 0) & (first >= start)
    may_leave = unknown.leaving & (count > 0) & (last <= stop)
    late, early = _chances(item, day, first, last, may_join, may_leave)
    seen_from = np.where(may_join, np.floor(first), start)
    faked = unknown.leaving.all() and _fakes_wear(item, day, start, stop, seen_from)
    grew, shrank = late < (_JOINED_IF_WEAR if faked else _JOINED), early < _LEFT
    grew, shrank = grew or (shrank and late < _BOTH), shrank or (grew and early < _BOTH)
    may_join, may_leave = may_join & grew, may_leave & shrank
    # Where an item may have joined late, only the orders after its first can show its pace.
    since, paced = np.where(may_join, first, start), count - may_join
    left = -_begins(-last, paced, -stop, -since, may_leave & (paced > 0))
    return _begins(first, count, start, np.fmin(left, stop), may_join), left


def unseen_items(orders: Ints) -> float:
    """How many items probably had no order, given how many orders each of the rest had.

    This is Chao's estimate, corrected for bias. Where items differ, it errs on the low side.
    """
    once, twice = (np.count_nonzero(orders == it) for it in (1, 2))
    return once * (once - 1) / (2 * (twice + 1))


def _distinct_days(item: Ints, opened: Floats) -> tuple[Ints, Floats]:
    """In order of item and day. Several orders on one day show no more than one does."""
    day = np.floor(opened)
    order = np.lexsort((day, item))
    item, day = item[order], day[order]
    new = (np.diff(item, prepend=-1) != 0) | (np.diff(day, prepend=-np.inf) != 0)
    return item[new], day[new]


def _chances(
    item: Ints, day: Floats, first: Floats, last: Floats, may_join: Flags, may_leave: Flags
) -> tuple[float, float]:
    """Of so long a quiet before the items' first orders, and of so long a one after their last.

    Time is counted in the fleet's orders. A quiet is then the number of its own that an item
    missed, which averages 1, or more if its orders come in bursts.
    """
    days, count = np.sort(day), np.bincount(item, minlength=len(first))
    place = (days.searchsorted(day) + days.searchsorted(day, "right")) / (2 * len(days))
    gaps = np.diff(place)[np.diff(item) == 0]
    owner = item[1:][np.diff(item) == 0]
    usual = np.bincount(owner, gaps, len(first))[owner] / (count[owner] - 1)
    # For orders that come at random, the square of a gap over its item's mean averages this.
    expected = 2 * (count[owner] - 1) / count[owner]
    bursts = max(((gaps / usual) ** 2).sum() / max(expected.sum(), 1), 1)

    def chance(passed: Ints, counts: Ints) -> float:
        missed = -counts * np.log1p(-passed / len(days))
        return float(gammaincc(len(counts), missed.sum() / bursts)) if len(counts) else 1.0

    before = days.searchsorted(np.floor(first[may_join]))
    after = len(days) - days.searchsorted(np.floor(last[may_leave]), "right")
    return chance(before, count[may_join]), chance(after, count[may_leave])


def _fakes_wear(item: Ints, day: Floats, start: Floats, stop: Floats, first: Floats) -> bool:
    """Whether orders come ever faster by Laplace's score, but not after each item's first."""

    def score(since: Floats) -> float:
        within = day > since[item]
        own = item[within]
        late = day[within] - (since + stop)[own] / 2
        return float(late.sum() / max(np.sqrt(((stop - since)[own] ** 2).sum() / 12), 1e-9))

    return score(start) > _CLEAR_SCORE and score(first) < _FAINT_SCORE


def _begins(first: Floats, count: Ints, start: Floats, stop: Floats, undated: Flags) -> Floats:
    """One usual gap before the first order of each item that came late, and NaN for the rest.

    Items are taken to be late, the latest first, until the rest began as early as chance would
    have them. Then no trend is left that the choice of dates made.
    """
    own = np.flatnonzero(undated & (stop > start))
    first, count, start, stop = first[own], count[own], start[own], stop[own]
    lateness = (count + 1) * (first - start) / (stop - start) - 1
    order = np.argsort(lateness, kind="stable")
    late = order[(np.cumsum(lateness[order]) > 0) & (lateness[order] > 0)]
    found = np.full(len(undated), np.nan)
    found[own[late]] = (first - (stop - first) / count)[late]
    return found
