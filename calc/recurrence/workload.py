"""The failures to expect next from the items that are still in service."""

import math
from bisect import bisect_left
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints
from .ages import normal_limit
from .histories import Histories, NoEstimateError
from .mcf import count_between
from .power_law import PowerLaw
from .trend import SIGNIFICANCE

_MOST_FAILURES = 1e12
_TOO_LONG = "The period ahead is too long for the record to say anything."


@dataclass(frozen=True)
class Workload:
    """A forecast of the number of failures to come.

    The count will lie from `low` to `high` with at least the chance that was asked for.

    `dispersion` is how many times more than Poisson's the variance was taken to be.
    """

    expected: float
    low: int
    high: int
    dispersion: float


def expected_failures(
    model: PowerLaw | Histories,
    ahead: ArrayLike,
    level: float = 0.9,
    born: ArrayLike = 0.0,
) -> Workload:
    """The failures as each item runs on by `ahead`, which is 0 for one that has left.

    Histories alone, in place of a power law, give a constant rate. The interval is negative
    binomial: it covers the chance in the count and the error in the estimate, both widened by how
    far the past strayed from the model. Given `born`, when each item was new on a shared calendar,
    that straying includes spells in which the whole fleet did badly at once.
    """
    histories = model if isinstance(model, Histories) else model.histories
    further = np.broadcast_to(np.asarray(ahead, dtype=float), histories.names.shape)
    if not (np.isfinite(further) & (further >= 0)).all():
        raise ValueError("The period ahead must be a number that is not negative.")
    if not histories.failures or histories.exposure <= 0:
        raise NoEstimateError("There are no failures, or no time was watched.")
    if isinstance(model, Histories):
        mean = float(further.sum()) * histories.failures / histories.exposure
        error = mean**2 / histories.failures
    else:
        with np.errstate(over="ignore", invalid="ignore"):
            mean, error = model.between(histories.last_age, histories.last_age + further)
    if not mean + math.sqrt(error) < _MOST_FAILURES:
        raise NoEstimateError(_TOO_LONG)
    if mean <= 0:
        return Workload(0.0, 0, 0, 1.0)
    dispersion = _dispersion(model, histories, born, mean, level)
    variance = dispersion * (mean + error)
    # With doubt enough, nearly all the chance piles up at zero, and the range shrinks as it grows.
    if _quantiles(mean, variance, max(level, 0.9))[1] < math.floor(mean):
        raise NoEstimateError(_TOO_LONG)
    return Workload(mean, *_quantiles(mean, variance, level), dispersion)


def _quantiles(mean: float, variance: float, level: float) -> tuple[int, int]:
    from scipy.special import betainc

    variance = max(variance, mean * (1 + 1e-9))
    size, chance = mean**2 / (variance - mean), mean / variance

    def quantile(share: float) -> int:
        counts = range(int(mean + math.sqrt(variance / (1 - share))) + 2)
        return bisect_left(counts, share, key=lambda count: float(betainc(size, count + 1, chance)))

    return quantile((1 - level) / 2), quantile((1 + level) / 2)


def _dispersion(
    model: PowerLaw | Histories, histories: Histories, born: ArrayLike, coming: float, level: float
) -> float:
    """Pearson's ratio over past periods, at least 1, with Student's allowance for how few they are.

    Straying that is beyond chance may last, as a season does. So it is not taken to average out
    over a forecast that is longer than those periods.
    """
    from scipy.special import chdtrc, stdtrit

    periods = min(histories.failures // 5, 12)
    df = periods - (1 if isinstance(model, Histories) else 2)
    if df < 3:
        return 1.0
    seen, due = _past_periods(model, histories, born, periods)
    ratio = float(((seen - due) ** 2 / due).sum() / df)
    if chdtrc(df, ratio * df) < SIGNIFICANCE:
        ratio = 1 + (ratio - 1) * max(coming * periods / histories.failures, 1)
    return max(ratio * float(stdtrit(df, (1 + level) / 2) / normal_limit(level)) ** 2, 1.0)


def _past_periods(
    model: PowerLaw | Histories, histories: Histories, born: ArrayLike, periods: int
) -> tuple[Ints, Floats]:
    """The failures seen and expected in periods of the calendar that hold equal fleet time."""
    shift = np.broadcast_to(np.asarray(born, dtype=float), histories.names.shape)[histories.item]
    calendar = replace(histories, start=histories.start + shift, stop=histories.stop + shift)
    knots = np.sort(np.r_[calendar.start, calendar.stop])
    shares = np.linspace(0, histories.exposure, periods + 1)
    edges = np.interp(shares, calendar.time_at_risk(knots), knots)
    reached: Floats = np.clip(edges[:, None] - shift, histories.start, histories.stop)
    due = np.diff(
        (reached if isinstance(model, Histories) else model.cumulative(reached)).sum(axis=1)
    )
    due = np.maximum(due * histories.failures / due.sum(), 1)
    seen = count_between(histories.age + shift[histories.window], edges)
    return seen, due
