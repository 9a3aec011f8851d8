"""What the durations show with no distribution assumed, and the probability plot."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..arrays import Floats
from .distributions import Numbers, Weibull
from .sample import TIE, Lifetimes, NoFitError, Reason


@dataclass(frozen=True)
class Curve:
    """The share still running just after each time at which some ended.

    `low` and `high` are pointwise bounds, from Greenwood's variance on the log-log scale.
    Nothing is known beyond `last`, the longest time observed, unless all had ended by then.
    """

    times: Floats
    at_risk: Floats
    ended: Floats
    survival: Floats
    low: Floats
    high: Floats
    last: float

    @property
    def cumulative_hazard(self) -> Floats:
        """The Nelson-Aalen estimate at each of the times."""
        return np.cumsum(self.ended / self.at_risk)

    def survival_at(self, time: Numbers) -> Numbers:
        return np.r_[1.0, self.survival][np.searchsorted(self.times, time * (1 + TIE), "right")]

    def quantile(self, share: float) -> float | None:
        """The time by which this share had ended, or None if fewer have.

        Where the curve rests on the share exactly, this is the middle of that stretch, so that
        with no censoring the median is the usual one.
        """
        at = int(np.searchsorted(-self.survival, share - 1 - 1e-9))
        if at == len(self.times):
            return None
        rests = self.survival[at] > 1 - share - 1e-9 and at + 1 < len(self.times)
        return float(self.times[at : at + 1 + rests].mean())

    def chance_within(self, time: float, waited: float = 0.0) -> float | None:
        """Of those that lasted `waited`, the share that ended within `time` more, if known."""
        before = self.survival_at(waited) if waited else 1.0
        after = self.survival_at(waited + time)
        if before == 0 or (waited + time > self.last and after > 0):
            return None
        return float(1 - after / before)

    def restricted_mean(self) -> float:
        """The area under the curve up to `last`. With no censoring it is the plain mean."""
        return float(np.diff(np.r_[0, self.times, self.last]) @ np.r_[1.0, self.survival])


def kaplan_meier(data: Lifetimes, level: float = 0.95) -> Curve:
    """The share still running at each time, as observed, with bounds at this confidence `level`.

    One last seen running at a time outlasts those that ended then. Durations known only to an
    interval are shared out by Turnbull's self-consistency rule.
    """
    exact, running = data.exact, data.running
    inside = ~(exact | running)
    times = _possible_ends(data)
    size = len(times)

    def tally(values: Floats, counts: Floats) -> Floats:
        """Counts by how many of the times each value has reached."""
        reached = np.searchsorted(times, values * (1 + TIE), "right")
        return np.bincount(reached, counts, size + 1).astype(float)

    def beyond(tallies: Floats) -> Floats:
        return np.cumsum(tallies[::-1])[::-1]

    seen = tally(data.lower[exact], data.count[exact])[1:]
    others = beyond(tally(data.lower[running], data.count[running]))[1:]
    if data.entry is not None:
        # What ends as it enters was at risk for that instant.
        entry = np.where(exact, np.minimum(data.entry, data.lower * (1 - 3 * TIE)), data.entry)
        others = others - beyond(tally(entry, data.count))[1:]
    first = np.searchsorted(times, data.lower[inside] * (1 + TIE), "right")
    stop = np.searchsorted(times, data.upper[inside] * (1 + TIE), "right")
    first = np.minimum(first, stop - 1)
    mass = np.full(size, 1 / max(size, 1))
    for _ in range(2000):
        ended = seen.copy()
        if len(first):
            mass = np.maximum(mass, 1e-13)
            reached = np.r_[0, np.cumsum(mass)]
            each = data.count[inside] / (reached[stop] - reached[first])
            claims = np.bincount(first, each, size + 1) - np.bincount(stop, each, size + 1)
            ended += mass * np.maximum(np.cumsum(claims)[:-1], 0)
        at_risk = np.maximum(beyond(ended) + others, ended)
        survival = np.cumprod(1 - ended / np.maximum(at_risk, 1e-300))
        before, mass = mass, -np.diff(np.r_[1.0, survival])
        if not len(first) or np.abs(np.cumsum(mass - before)).max() < 1e-7:
            break
    keep = ended > 1e-4 * data.count.min(initial=1)
    times, at_risk, ended, survival = times[keep], at_risk[keep], ended[keep], survival[keep]
    with np.errstate(all="ignore"):
        error = np.sqrt(np.cumsum(ended / (at_risk * (at_risk - ended)))) / -np.log(survival)
        power = np.exp(special.ndtri((1 + level) / 2) * np.where(survival > 0, error, 0))
        low, high = survival**power, survival ** (1 / power)
    last = max(data.lower.max(initial=0), times.max(initial=0))
    return Curve(times, at_risk, ended, survival, low, high, float(last))


def _possible_ends(data: Lifetimes) -> Floats:
    """The upper bounds that follow a lower one: the estimate puts weight nowhere else."""
    ends = np.unique(data.upper[~data.running])
    ends = ends[np.diff(ends, prepend=-1) > TIE * ends]
    starts = np.where(data.exact, data.lower * (1 - 2 * TIE), data.lower * (1 + TIE))
    follows = np.bincount(np.searchsorted(ends, starts, "right"), minlength=len(ends) + 1)
    return ends[follows[:-1] > 0]


@dataclass(frozen=True)
class PlotPoints:
    """A Weibull plots as a straight line of `heights` against the logarithm of `times`.

    `shares` estimate how much had ended by each time, and `counts` how many a point stands for.
    """

    times: Floats
    heights: Floats
    counts: Floats

    @property
    def shares(self) -> Floats:
        return -np.expm1(-np.exp(self.heights))


def plot_points(data: Lifetimes) -> PlotPoints:
    """The points of a Weibull probability plot.

    Benard's median ranks, with Johnson's adjustment for censoring. Ties take their mean rank.
    """
    curve = kaplan_meier(data)
    seen = data.take(data.exact)
    at = np.searchsorted(curve.times, seen.lower * (1 + TIE), "right")
    tied = np.bincount(at, seen.count, len(curve.times) + 1)[1:]
    # Ranks are held as the logarithm of the share of all ranks that lies above them.
    outlasting = curve.at_risk + 1 - curve.ended
    above = -np.cumsum(np.log1p(curve.ended / outlasting))
    # Late entries stand for others that ended unseen, so ranks may run past the sample's size.
    one_rank = above.min(initial=-np.log1p(data.count[data.upper > 0].sum()))
    above += np.log1p(np.maximum(tied - 1, 0) / (2 * outlasting))
    whole = 1 - 0.6 * np.exp(one_rank)
    benard = above + np.log1p(-0.3 * np.exp(one_rank - above)) - np.log(whole)
    left = np.minimum(benard, np.log1p(np.expm1(above) / (2 * whole)))
    return PlotPoints(curve.times, np.log(-left), curve.ended)


@dataclass(frozen=True)
class RankFit:
    distribution: Weibull
    r_squared: float


def rank_regression(data: Lifetimes) -> RankFit:
    """The least-squares line through the probability plot, of height on log time."""
    points = plot_points(data)
    if len(points.times) < 2:
        raise NoFitError(Reason.NO_SPREAD if len(points.times) else Reason.NONE_ENDED)
    both = np.array([np.log(points.times), points.heights])
    (across, shared), (_, up) = np.cov(both, aweights=points.counts, ddof=0)
    log_time, height = np.average(both, axis=1, weights=points.counts)
    shape = float(shared / across)
    if shape <= 0 or abs(log_time - height / shape) > 700:
        raise NoFitError(Reason.NO_PEAK)
    scale = math.exp(log_time - height / shape)
    return RankFit(Weibull(shape, scale), float(shared**2 / (across * up)))
