"""The exact distribution of the number up, when each item has a chance of its own."""

import numpy as np

from ..arrays import Floats
from ..markov.counts import with_moments

_BLOCK = 100_000
_SMOOTH = 4
_NEGLIGIBLE = 36
"""Terms of the characteristic function below exp(-36) are left out."""


def count_pmf(chances: Floats) -> Floats:
    """The Poisson-binomial pmf for each row of `chances`, whose columns are independent items.

    The count lies within a few standard deviations of its mean, so the characteristic function is
    needed at about 30 points however large the fleet is.
    """
    rows, items = chances.shape
    pmf = np.zeros((rows, items + 1))
    step = max(_BLOCK // (30 * items), 1)
    for first in range(0, rows, step):
        # Rounding can leave a certainty a hair above 1.
        block = chances[first : first + step].clip(0, 1)
        variance = (block * (1 - block)).sum(axis=1)
        width = min(2 * int(8 * np.sqrt(variance.max()) + 10), items + 1)
        angle = 2 * np.pi * np.arange(width // 2 + 1) / width
        turn = np.expm1(-1j * angle[variance.min() * (1 - np.cos(angle)) < _NEGLIGIBLE])
        terms = block.T.copy()[:, None] * turn[:, None]
        terms += 1
        wrapped = np.fft.irfft(terms.prod(axis=0).T, width)
        least = (block.sum(axis=1).astype(np.int64) - width // 2).clip(0, items + 1 - width)
        row, count = np.arange(len(block))[:, None], least[:, None] + np.arange(width)
        pmf[first + row, count] = wrapped[row, count % width]
    pmf[pmf < 1e-14] = 0
    return pmf / pmf.sum(axis=1, keepdims=True)


def mixed_pmf(chances: Floats, weights: Floats) -> Floats:
    """Days by counts, from days by nodes by items of chances, averaged over the weighted nodes.

    In a large fleet the nodes can lie so far apart that the average has a hump for each. There a
    beta-binomial with the same mean and variance is nearer to the truth.
    """
    days, nodes, items = chances.shape
    means, within = chances.sum(axis=2), (chances * (1 - chances)).sum(axis=2) @ weights
    mean = means @ weights
    between = (means - mean[:, None]) ** 2 @ weights
    pmf = weights @ count_pmf(chances.reshape(-1, items)).reshape(days, nodes, -1)
    if (lumpy := (between > within) & (within > _SMOOTH)).any():
        pmf[lumpy] = with_moments(items, mean[lumpy], (within + between)[lumpy])
    return pmf


def total_pmf(pmfs: list[Floats]) -> Floats:
    """For each day, the pmf of the sum of independent fleets' counts."""
    if len(pmfs) == 1:
        return pmfs[0]
    size = sum(pmf.shape[1] - 1 for pmf in pmfs) + 1
    spectrum = np.fft.rfft(pmfs[0], size)
    for pmf in pmfs[1:]:
        spectrum *= np.fft.rfft(pmf, size)
    total = np.fft.irfft(spectrum, size)
    return np.where(total < 1e-14, 0, total)


def withheld(pmf: Floats, held: Floats) -> Floats:
    """Each day's count once some of the items, any as likely as another, are kept down.

    `pmf` is for the count with none kept down, and `held` for how many are. They are taken one at
    a time from those that are left. No count above that number is touched, since its chance of
    losing one would be over 1, and would multiply any rounding at each step.
    """
    size, most = pmf.shape[1] - 1, held.shape[1] - 1 - (held[:, ::-1] > 0).argmax(axis=1)
    result, left = held[:, :1] * pmf, pmf.copy()
    likely = np.flatnonzero(pmf.max(axis=0) > 1e-15)
    for taken in range(1, min(most.max(), size) + 1):
        days = slice(np.flatnonzero(most >= taken)[-1] + 1)
        among = size - taken + 1
        window = slice(max(likely[0] - taken, 0), min(likely[-1], among) + 1)
        part = left[days, window]
        was_up = part * (np.arange(size + 1)[window] / among)
        part -= was_up
        part[:, :-1] += was_up[:, 1:]
        result[days, window] += held[days, taken, None] * part
    result[:, 0] += held[:, size + 1 :].sum(axis=1)
    return result
