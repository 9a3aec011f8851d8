"""The distributions that the Weibull is compared with, each by maximum likelihood."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..arrays import Floats
from .distributions import Distribution, Gamma, Lognormal, Weibull
from .likelihood import EXTREME_VALUE, NORMAL, Surface
from .sample import Lifetimes, NoFitError, Reason


@dataclass(frozen=True)
class Fit:
    """A fitted distribution, with its log-likelihood."""

    distribution: Distribution
    loglik: float
    parameters: int = 2

    @property
    def aic(self) -> float:
        return 2 * self.parameters - 2 * self.loglik


def fit_exponential(data: Lifetimes) -> Fit:
    """The exponential distribution that makes these durations most likely.

    The result is a Weibull of shape 1, whose scale is the mean.
    """
    if not data.ended:
        raise NoFitError(Reason.NONE_ENDED)
    entry = 0 if data.entry is None else data.entry
    if not (data.lower > entry).any():
        raise NoFitError(Reason.NO_PEAK)
    middle = np.where(data.running, data.lower, (data.lower + data.upper) / 2)
    surface = Surface.of(data, EXTREME_VALUE)
    guess = math.log(data.count @ (middle - entry) / data.ended) - surface.centre
    peak = surface.climb((1.0, guess), fixed_slope=True)
    if not peak.found[0]:
        raise NoFitError(Reason.NO_PEAK)
    return Fit(Weibull(1.0, math.exp(surface.centre + peak.shift[0])), float(peak.terms[0, 0]), 1)


def fit_lognormal(data: Lifetimes) -> Fit:
    """The lognormal distribution that makes these durations most likely."""
    data.require_spread()
    surface = Surface.of(data, NORMAL)
    peak = surface.climb()
    if not peak.found[0]:
        raise NoFitError(Reason.NO_PEAK)
    slope, shift = float(peak.slope[0]), float(peak.shift[0])
    return Fit(Lognormal(surface.centre + shift / slope, 1 / slope), float(peak.terms[0, 0]))


@np.errstate(all="ignore")
def fit_gamma(data: Lifetimes) -> Fit:
    """The gamma distribution that makes these durations most likely.

    Newton's method on the logs of shape and mean, with derivatives by differences.
    """
    data.require_spread()
    exact = data.exact
    censored = data.take(~exact)
    late = None if data.entry is None else (data.entry[exact], data.count[exact])
    times, count = data.lower[exact], data.count[exact]
    seen, logs = count.sum(), np.log(times)
    centre = math.log(count @ times / seen) if seen else 0.0
    log_total, scatter = count @ logs, count @ (np.expm1(logs - centre) - (logs - centre))

    def gamma(point: Floats) -> Gamma:
        return Gamma(float(np.exp(point[0])), float(np.exp(point[1] - point[0])))

    def loglik(point: Floats) -> float:
        """About the mean of the times, so that no terms cancel when the shape is large."""
        it, miss = gamma(point), centre - point[1]
        value = seen * _log_height(it.shape) - log_total
        value -= it.shape * (scatter + seen * (np.expm1(miss) - miss))
        value += it.loglik(censored) - (late[1] @ it.log_survival(late[0]) if late else 0)
        return float(value) if np.isfinite(value) else -math.inf

    mean = math.log(fit_exponential(data).distribution.mean)
    point = max((np.array([shape, mean]) for shape in (0.0, -2.0, -4.0)), key=loglik)
    value = loglik(point)
    for _ in range(100):
        widths = 1e-4 * np.array([1, min(1, math.exp(-point[0] / 2))])
        around = [(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1)]
        east, west, north, south, up, down = (loglik(point + widths * it) - value for it in around)
        both = (up + down - east - west - north - south) / 2
        bend = np.array([[east + west, both], [both, north + south]])
        if not np.isfinite(bend).all() or abs(point[0]) > 18 or abs(point[1]) > 600:
            break
        sizes, axes = np.linalg.eigh(bend)
        gradient = np.array([east - west, north - south]) / 2
        step = axes @ (gradient @ axes / np.maximum(np.abs(sizes), 1e-300))
        gain, step = gradient @ step, step * widths
        if gain < 1e-9 + 1e-13 * abs(value) and np.abs(step).max() < 1e-2:
            # With late entries the shape may sink toward zero, where rounding passes for a peak.
            if loglik(point - 1) > value - 1e-9:
                break
            return Fit(gamma(point + step), loglik(point + step))
        step /= max(1, np.abs(step).max() / 2)
        while (new := loglik(point + step)) < value and np.abs(step).max() > 1e-12:
            step /= 2
        point, value = point + step, new
    raise NoFitError(Reason.NO_PEAK)


def _log_height(shape: float) -> float:
    """The log density at 1 of a gamma whose mean is 1. A large shape takes Stirling's series."""
    if shape < 300:
        return float(special.xlogy(shape, shape) - shape - special.gammaln(shape))
    return math.log(shape / math.tau) / 2 - (1 - shape**-2 / 30) / (12 * shape)
