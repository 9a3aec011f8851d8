"""The candidate distributions. Times and parameters may be numbers or arrays."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from ..arrays import Floats
from .sample import Lifetimes

Numbers = Any
_LOG_ROOT_TAU = 0.5 * np.log(2 * np.pi)
_CLOSE = 1e-3
_FAR_TAIL = 1e-250


class Distribution(ABC):
    @abstractmethod
    def log_density(self, time: Numbers) -> Numbers: ...

    @abstractmethod
    def log_survival(self, time: Numbers) -> Numbers: ...

    @abstractmethod
    def quantile(self, share: Numbers) -> Numbers:
        """The time by which this share has ended."""

    @property
    @abstractmethod
    def mean(self) -> Numbers: ...

    @property
    def median(self) -> Numbers:
        return self.quantile(0.5)

    def cdf(self, time: Numbers) -> Numbers:
        return -np.expm1(self.log_survival(time))

    @np.errstate(invalid="ignore")
    def chance_within(self, time: Numbers, waited: Numbers = 0.0) -> Numbers:
        """The chance of ending within `time` more, having lasted `waited` already."""
        change = self.log_survival(waited + time) - self.log_survival(waited)
        return np.where(np.isnan(change), np.sign(time), -np.expm1(change))[()]

    @np.errstate(all="ignore")
    def loglik(self, data: Lifetimes) -> float:
        exact = data.exact
        lower, upper = data.lower[~exact], data.upper[~exact]
        censored = self.log_survival(lower)
        ended = upper < np.inf
        censored[ended] = self._log_chance(lower[ended], upper[ended], censored[ended])
        total = data.count[exact] @ self.log_density(data.lower[exact])
        total += data.count[~exact] @ censored
        if data.entry is not None:
            total -= data.count @ self.log_survival(data.entry)
        return float(total)

    def _log_chance(self, lower: Floats, upper: Floats, log_reached: Floats) -> Floats:
        """Of ending between the two. Where they are close, a difference would lose its digits."""
        chance = log_reached + np.log(-np.expm1(self.log_survival(upper) - log_reached))
        if (close := upper - lower < _CLOSE * lower).any():
            middle = self.log_density((lower + upper) / 2)
            flat = close & (np.abs(self.log_density(upper) - middle) < _CLOSE)
            return np.where(flat, middle + np.log(upper - lower), chance)
        return chance


@dataclass(frozen=True)
class Weibull(Distribution):
    """The Weibull distribution of a duration.

    Below a shape of 1, the longer it has lasted the longer it is likely to go on.

    A shape of 1 is the exponential distribution. 63% end by the scale, whatever the shape.
    """

    shape: Numbers
    scale: Numbers

    def log_density(self, time: Numbers) -> Numbers:
        power = special.xlogy(self.shape - 1, time / self.scale)
        return np.log(self.shape / self.scale) + power + self.log_survival(time)

    @np.errstate(over="ignore")
    def log_survival(self, time: Numbers) -> Numbers:
        return -np.power(time / self.scale, self.shape)

    @np.errstate(over="ignore", divide="ignore")
    def quantile(self, share: Numbers) -> Numbers:
        return self.scale * (-np.log1p(-share)) ** (1 / self.shape)

    @property
    def mean(self) -> Numbers:
        with np.errstate(over="ignore"):
            return self.scale * special.gamma(1 + 1 / self.shape)


@dataclass(frozen=True)
class Lognormal(Distribution):
    """The lognormal distribution of a duration."""

    log_mean: Numbers
    log_sd: Numbers

    @np.errstate(divide="ignore")
    def _score(self, time: Numbers) -> Numbers:
        return (np.log(time) - self.log_mean) / self.log_sd

    def log_density(self, time: Numbers) -> Numbers:
        return -0.5 * self._score(time) ** 2 - np.log(self.log_sd * time) - _LOG_ROOT_TAU

    def log_survival(self, time: Numbers) -> Numbers:
        return special.log_ndtr(-self._score(time))

    @np.errstate(over="ignore")
    def quantile(self, share: Numbers) -> Numbers:
        return np.exp(self.log_mean + self.log_sd * special.ndtri(share))

    @property
    def mean(self) -> Numbers:
        with np.errstate(over="ignore"):
            return np.exp(self.log_mean + self.log_sd**2 / 2)


@dataclass(frozen=True)
class Gamma(Distribution):
    """The gamma distribution of a duration."""

    shape: Numbers
    scale: Numbers

    def log_density(self, time: Numbers) -> Numbers:
        scaled = time / self.scale
        constant = special.gammaln(self.shape) + np.log(self.scale)
        return special.xlogy(self.shape - 1, scaled) - scaled - constant

    @np.errstate(divide="ignore")
    def log_survival(self, time: Numbers) -> Numbers:
        scaled = time / self.scale
        below = special.gammainc(self.shape, scaled)
        if np.all(below < 0.999):
            return np.log1p(-below)
        above = special.gammaincc(self.shape, scaled)
        found = np.where(below < 0.5, np.log1p(-below), np.log(above))
        if np.any(far := (above < _FAR_TAIL) & (scaled < np.inf)):
            found = np.where(far, self._log_far_survival(time), found)
        return found[()]

    @np.errstate(all="ignore")
    def _log_far_survival(self, time: Numbers) -> Numbers:
        """By Legendre's continued fraction, for where the chance itself is too small to hold."""
        excess, rest = np.divide(time, self.scale) - self.shape, 0.0
        for term in range(8, 0, -1):
            rest = term * (term - self.shape) / (excess + 2 * term + 1 - rest)
        return self.log_density(time) + np.log(time / (excess + 1 - rest))

    def quantile(self, share: Numbers) -> Numbers:
        return self.scale * special.gammaincinv(self.shape, share)

    @property
    def mean(self) -> Numbers:
        return self.shape * self.scale
