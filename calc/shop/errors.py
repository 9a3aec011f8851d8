"""Error rates from what the records show: shares of jobs, and repairs that did not last."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv

from ..arrays import Flags, Floats, Ints
from ..intervals import covered_until, firsts, pairs

_FAILURES_A_WINDOW = 3
_MOST_RISK = 0.9
_STEPS = 12
_SECONDS_A_DAY = 86_400


class Share(NamedTuple):
    """A rate, its 95% interval, and the counts behind it."""

    rate: float
    low: float
    high: float
    cases: int
    out_of: int


def share(cases: int, out_of: int) -> Share | None:
    """With Clopper and Pearson's interval."""
    if not out_of:
        return None
    low = betaincinv(cases, out_of - cases + 1, 0.025) if cases else 0
    high = betaincinv(cases + 1, out_of - cases, 0.975) if cases < out_of else 1
    return Share(cases / out_of, float(low), float(high), cases, out_of)


class Jobs(NamedTuple):
    """One fleet's corrective jobs, with times in days. `closed` is NaN while one is open.

    A job's `item` was watched from `start` to `stop`. Jobs that share a `like` are on the same
    part of the same item. `weight` is one over the number of items in service when it opened.
    """

    item: Ints
    like: Ints
    opened: Floats
    closed: Floats
    start: Floats
    stop: Floats
    weight: Floats


def chance_of_repeat(jobs: Jobs, window: float) -> tuple[Floats, Floats]:
    """For each repair, its window's share of the risk, and how many other like faults there were.

    Risk goes by how often the other items failed on the same days, so a window on an exercise has
    more of it. There is none while a like job is open. If no repair went wrong, each of the other
    faults falls in the window with that share as its chance, however hard the item is used.
    """
    order = np.lexsort((jobs.opened, jobs.like))
    jobs = Jobs._make(column[order] for column in jobs)
    like = np.cumsum(firsts(jobs.like)) - 1
    closed = np.clip(np.where(np.isnan(jobs.closed), np.inf, jobs.closed), jobs.opened, jobs.stop)
    covered = covered_until(like, closed)
    apart = (jobs.opened >= covered) & (firsts(like) | (jobs.opened > np.roll(jobs.opened, 1)))
    risk = _risk_until(jobs, window)
    mended = risk(closed)
    while_open = np.maximum(mended - risk(np.maximum(jobs.opened, covered)), 0)
    whole = risk(jobs.stop) - risk(jobs.start) - np.bincount(like, while_open)[like]
    part = risk(np.minimum(closed + window, jobs.stop)) - mended
    shares = np.clip(part / np.maximum(whole, 1e-12), 0, _MOST_RISK)
    back = np.argsort(order)
    return shares[back], np.bincount(like, apart)[like][back] - 1


def _risk_until(jobs: Jobs, window: float) -> Callable[[Floats], Floats]:
    """A function of a time for each job: the other items' weighted failures until then.

    Where a window holds too few of those to show a tempo, an even rate makes up the number.
    """
    first, span = jobs.start.min(), max(jobs.stop.max() - jobs.start.min(), window)
    # Each item has a stretch of one long time line to itself.
    offset = jobs.item * 2 * (span + 1) - first
    everyone, own = (_running_total(at, jobs.weight) for at in (jobs.opened, jobs.opened + offset))
    others = len(jobs.item) - np.bincount(jobs.item)[jobs.item]
    even = np.maximum(_FAILURES_A_WINDOW / window - others / span, 0) * jobs.weight.mean()
    return lambda time: everyone(time) - own(time + offset) + even * (time - first)


def _running_total(times: Floats, weights: Floats) -> Callable[[Floats], Floats]:
    """What falls at the very time counts half, as it should where there are only dates."""
    order = np.argsort(times)
    times, total = times[order], np.r_[0, np.cumsum(weights[order])]
    return lambda at: (total[times.searchsorted(at)] + total[times.searchsorted(at, "right")]) / 2


def excess_repeats(came_back: Flags, shares: Floats, others: Floats) -> Share | None:
    """The share of repairs that `came_back` within the window, beyond what chance would bring.

    `shares` and `others` are from `chance_of_repeat`. `cases` counts every repeat.
    """
    seen = share(int(came_back.sum()), len(came_back))
    if seen is None or seen.cases == seen.out_of:
        return None
    log_missed = np.log1p(-shares)

    def beyond_chance(repeats: float) -> float:
        # The other faults include the errors' own repeats, which did not come by chance.
        rate = 0.0
        for _ in range(_STEPS):
            by_chance = others * (1 - rate) - 2 * rate
            lasting = min(float(np.exp(by_chance * log_missed).mean()), 1.0)
            rate = max(1 - (1 - repeats) / max(lasting, 1e-9), 0.0)
        return rate

    rate, low, high = map(beyond_chance, seen[:3])
    return seen._replace(rate=rate, low=low, high=high)


class Work(NamedTuple):
    """Finished jobs of any kind, with times in whole seconds from a midnight."""

    item: Ints
    opened: Ints
    closed: Ints


def follows_work(item: Ints, found: Ints, work: Work, days: int) -> Flags:
    """Which faults were `found` no more than so many `days` after work on their `item` ended.

    The work must have opened before the fault was found. So a fault does not follow its own
    repair, and two that were found together do not follow each other.
    """
    by_item = np.argsort(work.item)
    fault, place = pairs(work.item[by_item], item)
    job = by_item[place]
    since_opened = _seconds_between(work.opened[job], found[fault])
    since_closed = _seconds_between(work.closed[job], found[fault])
    follows = (since_opened > 0) & (since_closed >= 0) & (since_closed <= days * _SECONDS_A_DAY)
    return np.bincount(fault[follows], minlength=len(item)) > 0


def _seconds_between(start: Ints, end: Ints) -> Ints:
    """Midnight stands for a date with no time. Beside one, the other's time of day is not used."""
    start_time, end_time = start % _SECONDS_A_DAY, end % _SECONDS_A_DAY
    between_dates = (end - end_time) - (start - start_time)
    return np.where((start_time > 0) & (end_time > 0), end - start, between_dates)
