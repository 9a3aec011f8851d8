"""The power-law process, by Crow's likelihood for items with their own start and end."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints
from ..lifetimes.sample import recording_unit
from .ages import normal_limit
from .histories import Histories, NoEstimateError
from .mcf import count_between

_SHAPES = (1e-3, 100.0)
_FEWEST_TO_TEST = 12
_FEWEST_CLUSTERS = 10
_LEAST_INFORMATION = 1e-11
"""With less than this share of it left once the level is fitted, the shape's is rounding error."""


@dataclass(frozen=True, eq=False)
class FitTest:
    """A test of how well a power law fits.

    Failures seen and expected between `edges` of age. A small `p` rejects the model.
    """

    edges: Floats
    observed: Ints
    expected: Floats
    chi_square: float
    df: int
    p: float


@dataclass(frozen=True, eq=False)
class PowerLaw:
    """A power-law process of failures.

    An item is expected to fail `coefficient * age ** shape` times by each age.

    Crow calls the two λ and β. A shape above 1 is wearing out. The fit is held as `level`, the
    failures by the age `reference`, which stays within range when the coefficient does not.
    `covariance` is of the logarithm of `level`, and `shape`. `shape_robust_se` allows for items
    that differ, and is None for fewer than 10 items.
    """

    shape: float
    level: float
    reference: float
    covariance: Floats
    shape_robust_se: float | None
    histories: Histories = field(repr=False)

    @property
    def coefficient(self) -> float:
        return _exp(math.log(self.level) - self.shape * math.log(self.reference))

    @property
    def shape_se(self) -> float:
        return math.sqrt(self.covariance[1, 1])

    def shape_bounds(self, level: float = 0.95) -> tuple[float, float]:
        """From the information matrix, and symmetric in the logarithm, as are all the bounds."""
        return _around(math.log(self.shape), self.shape_se / self.shape, level)

    def coefficient_bounds(self, level: float = 0.95) -> tuple[float, float]:
        slope = np.array([1, -math.log(self.reference)])
        centre = math.log(self.level) + self.shape * slope[1]
        return _around(centre, math.sqrt(slope @ self.covariance @ slope), level)

    def cumulative(self, age: ArrayLike) -> Floats:
        """The failures expected of one item from new to each age."""
        return self.level * (np.asarray(age, dtype=float) / self.reference) ** self.shape

    def rate(self, age: ArrayLike) -> Floats:
        """The rate of occurrence of failures at each age above zero. It is not a hazard rate."""
        return self.shape * self.cumulative(age) / np.asarray(age, dtype=float)

    def rate_bounds(self, age: float, level: float = 0.95) -> tuple[float, float]:
        since = math.log(age / self.reference)
        slope = np.array([1, 1 / self.shape + since])
        centre = math.log(self.shape * self.level / age) + self.shape * since
        return _around(centre, math.sqrt(slope @ self.covariance @ slope), level)

    def between(self, start: Floats, stop: Floats) -> tuple[float, float]:
        """The failures expected in all these windows together, and that estimate's variance."""
        total, tilt, _ = _moments(start / self.reference, stop / self.reference, self.shape).sum(1)
        slope = self.level * np.array([total, tilt])
        return float(slope[0]), float(slope @ self.covariance @ slope)

    def fit_test(self, edges: ArrayLike | None = None) -> FitTest:
        """Crow's chi-square test. By default, 3 to 10 bands that expect equal numbers."""
        from scipy.special import chdtrc

        histories = self.histories
        if edges is None and histories.failures < _FEWEST_TO_TEST:
            raise NoEstimateError(f"The fit test takes at least {_FEWEST_TO_TEST} failures.")
        start, stop = self.cumulative(histories.start), self.cumulative(histories.stop)
        straightened = replace(histories, start=start, stop=stop)
        if edges is None:
            knots = np.sort(np.r_[start, stop])
            shares = np.linspace(
                0, histories.failures, min(max(histories.failures // 5, 3), 10) + 1
            )
            inner = np.interp(shares[1:-1], straightened.time_at_risk(knots), knots) / self.level
            inner = self.reference * inner ** (1 / self.shape)
            edges = np.r_[histories.start.min(), inner, histories.stop.max()]
        bands = np.asarray(edges, dtype=float)
        expected = np.diff(straightened.time_at_risk(self.cumulative(bands)))
        if len(expected) < 3 or expected.min() <= 0:
            raise NoEstimateError("The fit test takes 3 rising bands of age that were watched.")
        observed = count_between(histories.age, bands)
        chi_square, df = float(((observed - expected) ** 2 / expected).sum()), len(expected) - 2
        return FitTest(bands, observed, expected, chi_square, df, float(chdtrc(df, chi_square)))


def fit_power_law(histories: Histories) -> PowerLaw:
    """The power-law process that makes these failures most likely.

    Maximum likelihood. For the equivalent single item, pass `histories.as_one_item()`.

    A failure at age zero is taken to have come within the first unit of the record's precision.
    """
    from scipy.optimize import brentq

    count, reference = histories.failures, float(histories.stop.max())
    if not count or histories.exposure <= 0:
        raise NoEstimateError("There are no failures, or no time was watched.")
    start, stop = histories.start / reference, histories.stop / reference
    exact = histories.age > 0
    unit = 1.0 if exact.all() else recording_unit(np.r_[histories.age, histories.stop])
    logs = np.log(np.where(exact, histories.age, unit) / reference)
    known, log_sum = int(exact.sum()), logs.sum()

    def score(shape: float) -> float:
        total, tilt, _ = _moments(start, stop, shape).sum(axis=1)
        return float(known / shape + log_sum - count * tilt / total)

    if score(_SHAPES[0]) <= 0 or score(_SHAPES[1]) >= 0:
        raise NoEstimateError(
            "The failures crowd so close to the first or last age watched that no power law fits."
        )
    shape = float(brentq(score, *_SHAPES, xtol=1e-14))
    moments = _moments(start, stop, shape)
    level = count / moments[0].sum()
    _, tilt, curve = level * moments.sum(axis=1)
    bend = known / shape**2 + curve
    if count * bend - tilt**2 <= _LEAST_INFORMATION * count * bend:
        raise NoEstimateError("The ages watched are too close together to show a power law.")
    covariance = np.linalg.inv([[count, tilt], [tilt, bend]])

    robust_se = None
    if histories.items >= _FEWEST_CLUSTERS:
        owner = histories.item[histories.window]
        seen = [np.bincount(owner, each, histories.items) for each in (None, exact / shape + logs)]
        due = [np.bincount(histories.item, level * each) for each in moments[:2]]
        robust_se = float(np.linalg.norm(covariance[1] @ np.subtract(seen, due)))
    return PowerLaw(shape, float(level), reference, covariance, robust_se, histories)


def _moments(start: Floats, stop: Floats, shape: float) -> Floats:
    """For each window, stop ** shape - start ** shape and its two derivatives by the shape.

    The two powers are never subtracted, since in a short watch of an old item they all but cancel.
    """
    edges = np.stack([start, stop])
    first, last = np.log(np.where(edges > 0, edges, 1))
    rise = stop**shape * np.where(start > 0, -np.expm1(-shape * np.abs(last - first)), 1)
    tilt = start**shape * (last - first)
    return np.array([rise, rise * last + tilt, rise * last**2 + tilt * (first + last)])


def _around(log_centre: float, log_se: float, level: float) -> tuple[float, float]:
    width = normal_limit(level) * log_se
    return _exp(log_centre - width), _exp(log_centre + width)


def _exp(power: float) -> float:
    return math.exp(power) if power < 709 else math.inf
