"""Which stretch of the calendar does a record of orders cover?

Nothing in an export gives its dates. Last year's orders, beside dates in service ten years old,
look like nine years without a failure and then a collapse. An export that stops early looks like a
cure. So a silence that the orders themselves make incredible is taken to lie outside the record.

Times are days on one scale. NaN is an unknown time of joining, or an order still open.
"""

import numpy as np
from scipy.special import bdtr, gammaln

from ..arrays import Flags, Floats, Ints
from ..recurrence import Histories, NoEstimateError, fit_power_law
from ..recurrence.ages import time_at_risk

_NEIGHBOURS = 30
"""A silence is judged at the pace of this many orders beside it."""
_TOO_FEW_EARLY, _TOO_LATE_FIRST = 1e-3, 1e-4
_STEEPEST_WEAR = 4.0
_INCREDIBLE = 12
"""A closing silence in which more orders than this were due is not believed."""
_FEWEST_TO_JUDGE = 5
_MOST_STRAYS = 10
_UNUSUAL = 6
"""A closing silence in which this many days with orders were due calls its finishes in doubt."""
_BUNCHED = 1e-4


def record_start(joined: Floats, opened: Floats, closed: Floats, now: float) -> float:
    """The earliest time from which the orders could be all that there were.

    That is when the first item joined, if wearing out could explain the quiet that followed.
    Otherwise it is the day of the first order that was not merely still open when the export began.
    """
    earliest = float(joined[joined <= now].min(initial=now))
    if not len(opened):
        return earliest
    order = np.argsort(opened)
    opened, closed = opened[order], closed[order]
    first = _first_order(joined, opened, float(np.fmin.reduce(closed)), now)
    at = int(np.searchsorted(opened, first))
    if strays := _early_strays(joined, opened[at:], closed[at:], now):
        at += strays
        first = _first_order(joined, opened[at:], float(np.fmin.reduce(closed[at:])), now)
    from_new = first == opened[0] and earliest <= first
    if from_new and not _begins_late(np.nan_to_num(joined, nan=first), opened, now):
        return earliest
    return float(np.floor(first))


def _first_order(joined: Floats, opened: Floats, closing: float, now: float) -> float:
    """An order is passed over if too few others open between it and the first closing."""
    early = opened[opened <= closing]
    if len(early) in (0, len(opened)):
        return float(opened[0])
    near = opened[: 2 * len(early) + 2 * _NEIGHBOURS]
    starts, end = np.unique(early), near[-1] if len(near) < len(opened) else now
    since = np.fmax(joined, starts[0])
    served = time_at_risk(since, np.maximum(since, end), np.r_[starts, closing, end])
    quiet, whole = served[-2] - served[:-2], served[-1] - served[:-2]
    before = np.searchsorted(opened, starts)
    share = (quiet / np.maximum(whole, 1e-9)).clip(0, 1)
    chance = bdtr(len(early) - before, len(near) - before, share)
    chance[-1] = 1
    # The more were plainly carried over, the likelier it is that the next few were too.
    plainly = before[np.argmax(chance >= _TOO_FEW_EARLY)]
    return float(starts[np.argmax(chance >= np.clip((plainly - 1) / 10, _TOO_FEW_EARLY, 0.5))])


def _early_strays(joined: Floats, opened: Floats, closed: Floats, now: float) -> int:
    """How many of the first few orders stand before a silence that the rest make incredible.

    Orders that stayed open through it were carried over, however soon they then closed. Any others
    must be a year from the rest, and further than wearing out would explain.
    """
    gaps = np.diff(opened)
    for strays in range(min(_MOST_STRAYS, len(opened) // _FEWEST_TO_JUDGE), 0, -1):
        gap, rest = gaps[strays - 1], opened[strays:]
        if gap <= max(30, 2 * gaps[strays:].max()):
            continue
        since = np.fmax(joined, opened[strays - 1])
        if not (closed[:strays] < rest[0] - gap / 4).any():
            # No order was due from an item that was down.
            idle = np.argsort(since)[:strays]
            since[idle] = np.maximum(since[idle], rest[0])
            near = rest[: _NEIGHBOURS + 1]
            end = near[-1] if len(near) < len(rest) else now + 1
            quiet, whole = time_at_risk(since, np.maximum(since, end), [rest[0], end])
            if (1 - quiet / max(whole, 1e-9)) ** (len(near) - 1) < _TOO_LATE_FIRST:
                return strays
        elif gap > 365 and _begins_late(since, rest, now):
            return strays
    return 0


def _begins_late(joined: Floats, opened: Floats, now: float) -> bool:
    """Whether the quiet before the first order is more than wearing out would explain."""
    served = time_at_risk(joined, np.maximum(joined, now + 1), np.r_[opened, now + 1])
    count = min(len(opened), _NEIGHBOURS)
    if not 0 < served[0] < served[-1]:
        return False

    def is_credible(shape: float) -> bool:
        """Under a power law, the share of the expected orders by any time is a power of it."""
        share = served[0] / served[max(count, np.searchsorted(served, served[0], "right"))]
        return bool((1 - share**shape) ** count >= _TOO_LATE_FIRST)

    if is_credible(1) or not is_credible(_STEEPEST_WEAR):
        return not is_credible(1)
    later = served[:-1][served[:-1] > served[0]]
    try:
        shape = fit_power_law(Histories.of([later], served[-1], start=served[0])).shape
    except NoEstimateError:
        return False
    return len(later) >= _FEWEST_TO_JUDGE and not is_credible(max(shape, 1))


def ends_early(start: Floats, stop: Floats, opened: Floats) -> bool:
    """Whether the quiet after the last order is more than a fleet that improves would explain."""
    stop = np.maximum(start, stop)
    served = time_at_risk(start, stop, np.r_[np.unique(np.floor(opened)), stop.max()])
    times, total = served[:-1], served[-1]
    near = times[-_NEIGHBOURS - 1 :]
    if len(near) < 4 or (total - near[-1]) * (len(near) - 1) <= _INCREDIBLE * np.ptp(near):
        return False
    try:
        earlier = fit_power_law(Histories.of([times]))
    except NoEstimateError:
        return True
    return bool(earlier.between(times[-1:], np.array([total]))[0] > _INCREDIBLE)


def last_day(begun: Floats, ended: Floats, today: float, reported: float = 0) -> float:
    """The last day that the record has reached. Any date beyond it is a plan, or a slip.

    `begun` and `ended` are the ends of each job or wait, and `reported` is a day on which the
    record is known to have been kept. Work begins at a steady pace and takes about as long as it
    has before, so a date that breaks far from either has not happened. Nor has one after `today`,
    unless the whole record runs on past it.
    """
    begun, ended = np.floor(begun), np.floor(ended)
    busy = _distinct_days(begun)
    busy = busy[busy <= max(_before_strays(busy, today), reported)]
    last, lull = max(busy[-1], reported), np.diff(busy).max(initial=0)
    lengths = (ended - begun)[ended <= last]
    if len(lengths) >= _FEWEST_TO_JUDGE:
        longest = lengths.max()
        reach, leap = max(30, 3 * longest, 3 * lull), max(np.clip(longest, 90, 180), 3 * lull)
    else:
        reach, leap = np.inf, max(365, 3 * lull)
    limit = min(last + reach, today + 1) if last <= today else last + reach
    days = np.r_[last, _distinct_days(ended[(ended > last) & (ended <= limit)])]
    reached = float(days[np.argmax(np.r_[np.diff(days) > leap, True])])
    quiet = max(7, lull, _UNUSUAL * float(np.ptp(busy)) / max(len(busy) - 1, 1))
    if reached <= last + quiet or not _are_plans(begun, ended, last, last + quiet):
        return reached
    # Finishes just after the last opening are believed only if they stand well clear of the plans.
    clear = (days[:-1] <= last + quiet) & (np.diff(days) > 3 * (days[:-1] - last))
    return float(days[:-1][clear].max())


def _are_plans(begun: Floats, ended: Floats, last: float, far: float) -> bool:
    """Whether the finishes beyond `far` are unlike those of an export that was made long after.

    There, the jobs that run on are the long ones, of which more ended within the record and which
    opened at all times. Plans are far longer than the rest, or are the only long jobs and the
    newest.
    """
    known = ~np.isnan(ended) & (begun <= last)
    begun, ended = begun[known], ended[known]
    lengths, beyond, done = ended - begun, ended > far, ended <= last
    if beyond.sum() < 2 or done.sum() < _FEWEST_TO_JUDGE:
        return False
    if 2 * (5 * lengths[~beyond] >= np.median(lengths[beyond])).sum() < beyond.sum():
        return True
    long = lengths >= np.quantile(lengths[~done], 0.25, method="lower")
    new = begun >= np.quantile(begun[~done], 0.25, method="lower")
    # Fisher's exact test, of the chance that so many of the long jobs would be among the new.
    both = np.arange((long & new).sum(), min(long.sum(), new.sum()) + 1)
    ways = _log_ways(new.sum(), both) + _log_ways((~new).sum(), long.sum() - both)
    return bool(np.exp(ways - _log_ways(len(new), long.sum())).sum() < _BUNCHED)


def _log_ways(of: int, chosen: Ints) -> Floats:
    return np.asarray(gammaln(of + 1) - gammaln(chosen + 1) - gammaln(of - chosen + 1))


def last_before_bookings(
    begun: Floats, ended: Floats, booked: Flags, today: float, reported: float = 0
) -> float | None:
    """The last day of the other work, if jobs that may be only `booked` open on far beyond it."""
    busy = _distinct_days(np.floor(begun[~booked]))
    if not booked.any() or len(busy) < _FEWEST_TO_JUDGE:
        return None
    last = last_day(begun[~booked], ended[~booked], today, reported)
    lull = np.diff(busy[busy <= last]).max(initial=0)
    ahead = np.count_nonzero(_distinct_days(np.floor(begun[booked])) > last)
    # The more of them there are with no other work between, the less far they need reach.
    reach = max(14, lull * (3 if ahead < 3 else 1))
    return last if begun[booked].max() > last + reach else None


def _before_strays(busy: Floats, today: float) -> float:
    """The last of these days, less a few at the end that stand far from all the rest."""
    gaps = np.diff(busy)
    usual = len(gaps) - max(1, len(gaps) // 10)
    if usual < 2:
        return float(busy[-1])
    least = np.where(busy[usual + 1 :] > today + 1, 14, 90 if usual >= 8 else 730)
    strays = gaps[usual:] > np.maximum(least, 5 * gaps[:usual].max())
    return float(busy[usual + np.argmax(np.r_[strays, True])])


def _distinct_days(days: Floats) -> Floats:
    if not len(days):
        return days
    return days.min() + np.flatnonzero(np.bincount((days - days.min()).astype(np.int64)))
