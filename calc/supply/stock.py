"""The stock that fills a chosen share of demand from the shelf."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

_MOST_STEPS = 2**16


class StockLevel(NamedTuple):
    """`level` counts what is on the shelf and on order. `fill_rate` is what it achieves."""

    level: int
    fill_rate: float


def stock_level(
    orders_per_day: float, mean_days: float, fill_rate: float = 0.95, quantities: ArrayLike = (1,)
) -> StockLevel:
    """The least level at which this share of the quantity asked for is issued at once.

    Each issue is reordered at once, orders come at random, and their sizes are like `quantities`.
    By Palm's theorem the number of orders outstanding is then Poisson, and only the mean of the
    supply time matters.
    """
    sizes = np.ceil(np.asarray(quantities, float).ravel())
    pipeline = orders_per_day * mean_days
    if not 0 < fill_rate < 1:
        raise ValueError(f"The fill rate is {fill_rate}, but must lie between 0 and 1.")
    if not (min(orders_per_day, mean_days) >= 0 and math.isfinite(pipeline + sizes.sum())):
        raise ValueError("The rate, days and quantities must be finite and not negative.")
    if not (sizes > 0).any():
        return StockLevel(0, 1.0)
    sizes = sizes[sizes > 0]
    reach = pipeline * sizes.mean() + 8 * math.sqrt(pipeline * (sizes @ sizes) / len(sizes))
    reach += 10 * sizes.max()
    # Bulk goods are counted in lots, so that the work stays small.
    lot = max(1, min(math.ceil(reach / _MOST_STEPS), int(sizes.max())))
    lots = sizes / lot
    length = 2 ** math.ceil(math.log2(reach / lot + 2))
    whole, part = np.divmod(lots, 1)
    at = whole.astype(np.int64)
    size_pmf = (np.bincount(at, 1 - part, length) + np.bincount(at + 1, part, length)) / len(lots)
    outstanding = np.exp(pipeline * (np.fft.rfft(size_pmf) - 1))
    # A unit is issued at once if those outstanding, and those ahead in its order, leave one over.
    ahead = (1 - np.cumsum(size_pmf)) / lots.mean()
    filled = np.cumsum(np.fft.irfft(outstanding * np.fft.rfft(ahead), length))
    enough = int(np.argmax(filled >= min(fill_rate - 1e-12, filled.max())))
    return StockLevel((enough + 1) * lot, min(float(filled[enough]), 1.0))
