"""Distributions of a count from 0 to On Hand. The last axis of a `pmf` is the count."""

import math

import numpy as np
from scipy.special import gammaln

from ..arrays import Floats, Ints

BAND = (0.1, 0.9)
"""The quantiles that bound every forecast band."""


def needed(goal: float, possible: int) -> int:
    """The smallest count out of `possible` that meets the goal."""
    return math.ceil(goal * possible - 1e-9)


def mean(pmf: Floats) -> Floats:
    return pmf @ np.arange(pmf.shape[-1])


def quantile(pmf: Floats, level: float) -> Ints:
    """The smallest count whose cumulative chance reaches `level`."""
    return (pmf.cumsum(axis=-1)[..., :-1] < level - 1e-12).sum(axis=-1)


def at_least(pmf: Floats, count: int) -> Floats:
    return np.minimum(pmf[..., count:].sum(axis=-1), 1.0)


def log_choose(size: Ints | int, count: Ints) -> Floats:
    """Log of the binomial coefficient, which is minus infinity outside 0 to `size`."""
    return gammaln(size + 1.0) - gammaln(count + 1.0) - gammaln(size - count + 1.0)


def two_binomials(mc: int, on_hand: int, if_up: Floats, if_down: Floats) -> Floats:
    """The pmf of Binomial(mc, if_up) + Binomial(on_hand - mc, if_down), averaged over pairs.

    It is found from the characteristic function, so a pair costs no convolution.
    """
    size = on_hand + 1
    angle = 2 * np.pi * np.arange(size // 2 + 1) / size
    variance = mc * if_up * (1 - if_up) + (on_hand - mc) * if_down * (1 - if_down)
    # The function's modulus is at most exp(-variance * (1 - cos(angle))).
    turn = np.exp(-1j * angle[variance.min() * (1 - np.cos(angle)) < 45]) - 1
    spectrum = (1 + np.outer(if_up, turn)) ** mc * (1 + np.outer(if_down, turn)) ** (on_hand - mc)
    pmf = np.fft.irfft(spectrum.mean(axis=0), size)
    # Rounding error grows with the fleet, and the chances that it makes negative show its size.
    pmf[pmf < max(1e-15, -4 * pmf.min())] = 0
    return pmf / pmf.sum()


def with_moments(on_hand: int, means: Floats, variances: Floats) -> Floats:
    """One pmf for each mean and variance, as near to a binomial as they allow.

    Wider than binomial is a beta-binomial. Narrower is a binomial pulled in toward its mean.
    Moments that no count can have are moved to the nearest that one can.
    """
    means = np.clip(means, 0.005, on_hand - 0.005)
    count = np.arange(on_hand + 1)
    odds = np.log(means / (on_hand - means))
    log_pmf = log_choose(on_hand, count) + np.outer(odds, count)
    if on_hand > 1:
        fraction = means % 1
        variances = np.maximum(variances, fraction * (1 - fraction) + 0.02)
        ratio = variances / (means * (1 - means / on_hand))
        wide, narrow = ratio > 1.001, ratio < 0.999
        if wide.any():
            log_pmf[wide] = _beta_binomial(on_hand, means[wide], ratio[wide])
        if narrow.any():
            log_pmf[narrow] = _pulled_in(log_pmf[narrow], means[narrow], variances[narrow])
    return _normalised(log_pmf)[0]


def _normalised(log_pmf: Floats) -> tuple[Floats, Floats]:
    """Each row's pmf from the logs of its weights, and the log of those weights' total."""
    top = log_pmf.max(axis=1)
    weights = np.exp(log_pmf - top[:, None])
    total = weights.sum(axis=1)
    return weights / total[:, None], top + np.log(total)


def _beta_binomial(on_hand: int, means: Floats, ratio: Floats) -> Floats:
    count = np.arange(on_hand + 1)
    correlation = np.minimum((ratio - 1) / (on_hand - 1), 0.9)
    weight = (1 / correlation - 1)[:, None]
    up = weight * means[:, None] / on_hand
    return log_choose(on_hand, count) + gammaln(count + up) + gammaln(on_hand - count + weight - up)


def _pulled_in(log_pmf: Floats, means: Floats, variances: Floats) -> Floats:
    """Tilt each row by a quadratic until it has the moments asked for, by Newton's method.

    The right tilt is the one that leaves the least total. From a row that is all but certain of
    one count, a step can overshoot and throw every chance to the far end. So a step that raises
    the total is not taken, and is tried again at half its length.
    """
    first = (np.arange(log_pmf.shape[1]) - means[:, None]) / np.sqrt(variances)[:, None]
    second = first**2 - 1
    on_hand = log_pmf.shape[1] - 1
    squeeze = 1 - variances / (means * (1 - means / on_hand))
    log_pmf = log_pmf - 0.5 * squeeze[:, None] * second
    (pmf, log_total), reach = _normalised(log_pmf), np.ones(len(means))
    for _ in range(60):
        by_first, by_second = pmf * first, pmf * second
        off1, off2 = by_first.sum(axis=1), by_second.sum(axis=1)
        # A row that has arrived stays, so that it does not depend on which others were asked for.
        if not (moving := np.abs(off1) + np.abs(off2) >= 1e-7).any():
            break
        var1 = (by_first * first).sum(axis=1) - off1**2 + 1e-12
        var2 = (by_second * second).sum(axis=1) - off2**2 + 1e-12
        cov = (by_first * second).sum(axis=1) - off1 * off2
        determinant = var1 * var2 - cov**2
        step1 = (var2 * off1 - cov * off2) / determinant
        step2 = (var1 * off2 - cov * off1) / determinant
        length = moving * reach / np.maximum(1, 2 * np.hypot(step1, step2))
        trial = log_pmf - (length * step1)[:, None] * first - (length * step2)[:, None] * second
        tilted, total = _normalised(trial)
        taken = total < log_total + 1e-9
        log_pmf[taken], pmf[taken], log_total[taken] = trial[taken], tilted[taken], total[taken]
        reach = np.where(taken, 1, reach / 2)
    return log_pmf


def spread(pmf: Floats) -> Floats:
    """The standard deviation of each count."""
    return np.sqrt((pmf @ np.arange(pmf.shape[-1]) ** 2 - mean(pmf) ** 2).clip(0))


def running_mean(now: float, pmf: Floats) -> Floats:
    """The expected average count from now until each day, joining the days by straight lines."""
    expected = np.r_[now, mean(pmf)]
    return (expected[1:] + expected[:-1]).cumsum() / (2 * np.arange(1, len(pmf) + 1))
