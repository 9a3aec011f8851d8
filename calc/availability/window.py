"""When did a record of orders really begin?"""

import numpy as np
from scipy.special import bdtr

from ..arrays import Floats

_TOO_QUIET = 1e-3


def record_start(joined: Floats, opened: Floats, closed: Floats, now: float) -> float:
    """The earliest time from which the orders could be all that there were.

    Items are often in service for years before the first order in an export, and an export keeps
    old orders that were still open. Counting those years would make the fleet look far too good.
    So a start is passed over if too few orders open between it and the first closing.
    NaN is an unknown time of joining, or an order still open.
    """
    known = joined[joined <= now]
    if not len(opened):
        return float(known.min(initial=now))
    opened = np.sort(opened)
    first_closing = float(np.fmin.reduce(closed, initial=opened[-1]))
    early = opened[opened <= first_closing]
    starts = np.unique(np.r_[known.min(initial=early[0]), early])
    since = np.sort(np.nan_to_num(joined, nan=starts[0]))
    total = np.r_[0, since.cumsum()]

    def item_days(until: Floats | float) -> Floats:
        held = np.searchsorted(since, until)
        return held * until - total[held]

    quiet, whole = (item_days(end) - item_days(starts) for end in (first_closing, now))
    before = np.searchsorted(opened, starts)
    share = (quiet / np.maximum(whole, 1e-9)).clip(0, 1)
    chance = bdtr(len(early) - before, len(opened) - before, share)
    return float(starts[np.argmax(np.r_[chance[:-1] >= _TOO_QUIET, True])])
