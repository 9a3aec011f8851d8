"""Error rates from what the records show: shares of jobs, and repairs that did not last."""

import math
from typing import NamedTuple

from scipy.special import betaincinv, ndtri

from ..arrays import Flags, Floats

LATER_WINDOWS = 8
"""The ordinary rate of faults is read from this many windows after the first."""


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


def excess_repeats(gaps: Floats, ended: Flags, watched: Floats, window: float) -> Share | None:
    """The share of repairs that come back within the window, beyond those that chance would bring.

    `gaps` run from each repair to the next like fault if `ended`, and otherwise to the end of the
    records, which is `watched` away. A sound repair lasts the window with chance
    exp(-rate * window), where the rate is that of later faults among the repairs that did last it.
    `cases` counts every repeat.
    """
    judged = watched >= window
    quick = ended & (gaps <= window)
    seen = share(int((quick & judged).sum()), int(judged.sum()))
    later = (gaps[judged & ~quick] - window).clip(0, LATER_WINDOWS * window)
    if seen is None or not later.sum():
        return None
    faults = int((ended & judged & ~quick & (gaps <= (LATER_WINDOWS + 1) * window)).sum())
    usual = window * faults / later.sum()
    doubt = ndtri(0.975) * window * math.sqrt(faults) / later.sum()

    # The two errors are independent, so their margins add in quadrature on the log scale.
    lasted = math.log1p(-seen.rate)
    below = math.hypot(math.log1p(-seen.low) - lasted, doubt)
    above = math.hypot(lasted - math.log1p(-seen.high), doubt)
    rate, low, high = (max(0.0, -math.expm1(lasted + usual + it)) for it in (0, below, -above))
    return seen._replace(rate=rate, low=low, high=high)
