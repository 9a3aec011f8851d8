"""Empirical Bayes for rates: a gamma prior learned from a group, and each member's posterior.

Each member has a rate of its own, drawn from the prior, and its events are Poisson at that rate.
Mimms fits the prior to one item, for which the likelihood has no maximum. Here it is fitted to
all the members at once, as Gaver and O'Muircheartaigh do for pumps.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..arrays import Floats

_JEFFREYS = 0.5
_LEAST_SHAPE = 1e-3
_SHAPES = 2.0 ** np.array([-1, 0, 1, 2, 3, 4, 5, 6, 8, 11, 14])[:, None]
_SHAPE_ODDS = np.log(_SHAPES[:, 0].clip(max=100)) / 2
"""Before the data is seen, small differences between members are likelier than large ones."""


@dataclass(frozen=True)
class GammaRate:
    """Belief about a rate, worth `shape` events seen in `rate` units of exposure.

    Either may be an array, with an entry for each member.
    """

    shape: Any
    rate: Any

    def __post_init__(self) -> None:
        if not all(
            np.all(np.isfinite(it) & (np.asarray(it) > 0)) for it in (self.shape, self.rate)
        ):
            raise ValueError("shape and rate must be finite and above zero")

    @property
    def mean(self) -> Any:
        return self.shape / self.rate

    def quantile(self, level: Any) -> Any:
        return special.gammaincinv(self.shape, level) / self.rate

    def updated(self, events: ArrayLike, exposure: ArrayLike) -> Self:
        """The posterior. Updating quarter by quarter ends where updating once does."""
        return type(self)(self.shape + np.asarray(events), self.rate + np.asarray(exposure))

    def surprise(self, events: Floats, exposure: Floats) -> Floats:
        """The two-sided chance of a count this far out, for a member that has this prior."""
        share = self.rate / (self.rate + exposure)
        at_most = special.betainc(self.shape, events + 1, share)
        at_least = np.where(events > 0, special.betaincc(self.shape, events.clip(1e-9), share), 1)
        return np.minimum(2 * np.minimum(at_most, at_least), 1)


@dataclass(frozen=True)
class PooledRates:
    """The rates of a group's members. `pool_rates` makes one.

    If `alike`, the members have one rate between them, which is every member's posterior.
    `evidence` is what the group's mean rests on, in events: infinite for a prior that was given.
    """

    events: Floats
    exposure: Floats
    prior: GammaRate
    posterior: GammaRate
    alike: bool
    evidence: float

    @property
    def overall(self) -> GammaRate:
        """The mean of the members' rates, as the gamma with its mean and variance."""
        own = self.posterior
        mean = own.mean.mean()
        variance = (own.mean * self._borrowed).mean() ** 2 / self.evidence
        if not self.alike:
            variance += (own.mean / own.rate).mean() / len(self.events)
        return GammaRate(float(mean**2 / variance), float(mean / variance))

    @property
    def _borrowed(self) -> Floats:
        """The share of each member's estimate that comes from the group."""
        return np.ones(len(self.events)) if self.alike else self.prior.rate / self.posterior.rate

    def take(self, members: Any) -> Self:
        own = GammaRate(self.posterior.shape[members], self.posterior.rate[members])
        events, exposure = self.events[members], self.exposure[members]
        return type(self)(events, exposure, self.prior, own, self.alike, self.evidence)

    def draw(self, runs: int, rng: np.random.Generator) -> Floats:
        """Runs by members of rates. An error in the group's mean moves every member together."""
        size = (runs, len(self.events))
        own = self.posterior
        rates = own.mean if self.alike else rng.standard_gamma(own.shape, size) / own.rate
        if np.isinf(self.evidence):
            return rates
        level = rng.standard_gamma(self.evidence, (runs, 1)) / self.evidence
        return rates * (1 + self._borrowed * (level - 1))

    def points(self, count: int) -> Floats:
        """Equally likely values of each member's rate, by members, for averaging without draws."""
        own = self.posterior
        shape = own.shape
        if not self.alike:
            shape = 1 / (1 / shape + (1 + 1 / shape) * self._borrowed**2 / self.evidence)
        levels = (np.arange(count)[:, None] + 0.5) / count
        return GammaRate(shape, shape / own.mean).quantile(levels)


def pool_rates(
    events: ArrayLike, exposure: ArrayLike, prior: GammaRate | None = None, *, alike: bool = False
) -> PooledRates:
    """Each member's rate, under a given prior or one that maximises the marginal likelihood.

    Members that differ no more than chance would make them are taken as `alike`. Their prior is
    then worth all the events seen (or half of one, if none was), and never more. With a given
    prior, `alike` says that it is for one rate which all the members share.
    """
    counts, times = np.asarray(events, dtype=float), np.asarray(exposure, dtype=float)
    if counts.ndim != 1 or counts.shape != times.shape or not counts.size:
        raise ValueError("events and exposure must be lists of one length")
    if not (np.isfinite(counts + times) & (counts >= 0) & (times >= 0)).all():
        raise ValueError("events and exposure must be finite, and zero or more")
    if prior is None and (counts[times == 0].any() or not times.any()):
        raise ValueError("a rate needs exposure above zero, for the group and for every event")
    evidence = np.inf
    if prior is None and not alike and (prior := _fit_prior(counts[times > 0], times[times > 0])):
        expected = prior.mean * times
        evidence = float((expected / (1 + expected / prior.shape)).sum())
    if prior is not None and not alike:
        return PooledRates(counts, times, prior, prior.updated(counts, times), False, evidence)
    if prior is None:
        shared = prior = GammaRate(float(counts.sum()) or _JEFFREYS, float(times.sum()))
    else:
        shared = prior.updated(counts.sum(), times.sum())
    each = GammaRate(np.full(len(counts), shared.shape), np.full(len(counts), shared.rate))
    return PooledRates(counts, times, prior, each, True, float(shared.shape))


def _fit_prior(events: Floats, exposure: Floats) -> GammaRate | None:
    """The maximum, or None if the likelihood still rises at a shape of all the events seen."""
    from scipy.optimize import minimize_scalar

    total = events.sum()
    if len(events) < 2 or total < 2:
        return None
    pooled = total / exposure.sum()

    def best_mean(shape: float) -> float:
        # The likelihood is concave in the log of the mean, so damped Newton steps find its peak.
        mean = pooled
        for _ in range(100):
            expected = mean * exposure
            weight = 1 / (shape + expected)
            step = (events - expected) @ weight / ((events + shape) * expected @ weight**2)
            mean *= np.exp(min(max(step, -1), 1))
            if abs(step) < 1e-10:
                break
        return mean

    def misfit(log_shape: float) -> float:
        shape = np.exp(log_shape)
        return -float(_marginal(shape, events, best_mean(shape) * exposure))

    grid = np.linspace(np.log(_LEAST_SHAPE), np.log(total), 12)
    at = int(np.argmin([misfit(each) for each in grid]))
    bounds = grid[max(at - 1, 0)], grid[min(at + 1, len(grid) - 1)]
    peak = minimize_scalar(misfit, bounds=bounds, method="bounded", options={"xatol": 1e-8})
    if peak.x > grid[-1] - 1e-3:
        return None
    shape = float(np.exp(peak.x))
    return GammaRate(shape, float(shape / best_mean(shape)))


def _marginal(shape: Any, events: Floats, expected: Floats) -> Any:
    """The negative binomial log-likelihood, less the terms in the counts alone."""
    terms = special.gammaln(events + shape) - special.gammaln(shape)
    terms += special.xlogy(events, expected / shape) - (events + shape) * np.log1p(expected / shape)
    return terms.sum(axis=-1)


def shrunk_ratios(events: Any, expected: Any) -> tuple[Floats, float]:
    """Each member's events over those expected, pulled toward 1, and the variance between members.

    The prior's shape is averaged over a grid, which is quicker and steadier than fitting it.
    """
    loglik = _marginal(_SHAPES, events, expected + 1e-12) + _SHAPE_ODDS
    weights = np.exp(loglik - loglik.max())
    weights /= weights.sum()
    return weights @ ((events + _SHAPES) / (expected + _SHAPES)), float(
        weights @ (1 / _SHAPES[:, 0])
    )
