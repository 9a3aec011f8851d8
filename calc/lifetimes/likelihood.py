"""The log-likelihood that the Weibull and the lognormal share, and the climb to its peak.

In both, z = slope × log(time) − shift follows one standard curve. The log-likelihood is concave in
(slope, shift) under any censoring, so Newton's method needs no good first guess. Every array may
have a leading axis, which fits many resamples, or visits many points, in one pass.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from ..arrays import Flags, Floats
from .sample import Lifetimes

Derivatives = tuple[Floats, Floats, Floats]
"""A function of z, with its first and second derivatives."""
_NARROW = 1e-3
"""Across less of the standard curve than this, a difference of two ends is too rough to climb."""


class Standard(NamedTuple):
    log_density: Callable[[Floats], Derivatives]
    log_survival: Callable[[Floats], Derivatives]


def _extreme_density(z: Floats) -> Derivatives:
    falling = -np.exp(np.minimum(z, 300))
    return z + falling, 1 + falling, falling


def _extreme_survival(z: Floats) -> Derivatives:
    falling = -np.exp(np.minimum(z, 300))
    return falling, falling, falling


def _normal_density(z: Floats) -> Derivatives:
    return -0.5 * (z * z + np.log(2 * np.pi)), -z, np.full_like(z, -1)


def _normal_survival(z: Floats) -> Derivatives:
    value = special.log_ndtr(-z)
    hazard = np.exp(_normal_density(z)[0] - value)
    return value, -hazard, hazard * (z - hazard)


EXTREME_VALUE = Standard(_extreme_density, _extreme_survival)
NORMAL = Standard(_normal_density, _normal_survival)


class Peak(NamedTuple):
    """`terms` are those of `Surface.terms`. Where `found` is false the rest means nothing."""

    slope: Floats
    shift: Floats
    terms: Floats
    found: Flags


@dataclass(frozen=True)
class Surface:
    """Log times less `centre`, and their weights, for each kind of row.

    A late entry is a survival with a negative weight. `opens` is false where an interval starts
    at zero.
    """

    standard: Standard
    centre: float
    spread: float
    exact: Floats
    exact_weight: Floats
    survived: Floats
    survived_weight: Floats
    starts: Floats
    opens: Flags
    ends: Floats
    interval_weight: Floats

    @classmethod
    def of(cls, data: Lifetimes, standard: Standard, counts: Floats | None = None) -> "Surface":
        """`counts` has a row for each resample, and takes the place of the data's own."""
        counts = data.count if counts is None else counts
        exact, running = data.exact, data.running
        inside, outlasted = ~(exact | running), running & (data.lower > 0)
        logs = np.log(np.r_[data.lower[data.lower > 0], data.upper[inside]])
        centre = float(logs.mean())
        survived, weight = data.lower[outlasted], counts[..., outlasted]
        if data.entry is not None:
            late = data.entry > 0
            survived = np.r_[survived, data.entry[late]]
            weight = np.concatenate([weight, -counts[..., late]], axis=-1)
        opens = data.lower[inside] > 0
        return cls(
            standard,
            centre,
            float(max(logs.std(), np.abs(logs - centre).max() / 4, 1e-12)),
            np.log(data.lower[exact]) - centre,
            counts[..., exact],
            np.log(survived) - centre,
            weight,
            np.log(np.where(opens, data.lower[inside], data.upper[inside])) - centre,
            opens,
            np.log(data.upper[inside]) - centre,
            counts[..., inside],
        )

    @np.errstate(all="ignore")
    def terms(self, slope: Floats, shift: Floats) -> Floats:
        """The log-likelihood, its two first derivatives, and its three second, at each point."""
        a, b = slope[:, None], shift[:, None]
        x, weight = self.exact, self.exact_weight
        total = _sums(self.standard.log_density(a * x - b), x, weight)
        seen = weight.sum(axis=-1)
        total[0] += seen * (np.log(slope) - self.centre) - np.vecdot(weight, x)
        total[1] += seen / slope
        total[3] -= seen / slope**2
        if self.survived.size:
            x = self.survived
            total += _sums(self.standard.log_survival(a * x - b), x, self.survived_weight)
        if self.ends.size:
            total += self._interval_terms(a, b)
        return total

    def _interval_terms(self, a: Floats, b: Floats) -> Floats:
        starts, ends, weight = self.starts, self.ends, self.interval_weight
        low, high = a * starts - b, a * ends - b
        before = np.where(self.opens, self.standard.log_survival(low)[0], 0)
        value = before + np.log(-np.expm1(self.standard.log_survival(high)[0] - before))
        at_low, low_slope, _ = self.standard.log_density(low)
        at_high, high_slope, _ = self.standard.log_density(high)
        out, into = np.where(self.opens, np.exp(at_low - value), 0), np.exp(at_high - value)
        # The two ends' terms nearly cancel in a narrow interval, so they are joined row by row.
        by_slope, by_shift = into * ends - out * starts, out - into
        bend_low, bend_high = out * low_slope, into * high_slope
        rows: Floats | tuple[Floats, ...] = (
            value,
            by_slope,
            by_shift,
            bend_high * ends**2 - bend_low * starts**2 - by_slope**2,
            bend_low * starts - bend_high * ends - by_slope * by_shift,
            bend_high - bend_low - by_shift**2,
        )
        narrow = self.opens & ((high - low) * (1 + np.abs(high_slope)) < _NARROW)
        if narrow.any():
            rows = np.where(narrow, self._narrow_rows(a, b), rows)
        return np.array([np.vecdot(row, weight) for row in rows])

    def _narrow_rows(self, a: Floats, b: Floats) -> Floats:
        """Each interval's terms, were its chance its width times the density at its middle."""
        x, width = (self.starts + self.ends) / 2, self.ends - self.starts
        value, first, second = self.standard.log_density(a * x - b)
        value, by_slope, slopes = (
            value + np.log(a * width),
            first * x + 1 / a,
            second * x**2 - a**-2,
        )
        return np.array([value, by_slope, -first, slopes, -second * x, second])

    @np.errstate(all="ignore")
    def climb(
        self,
        start: tuple[float, float] | None = None,
        size: int = 1,
        fixed_slope: bool = False,
        tolerance: float = 1e-8,
    ) -> Peak:
        """Newton's method, halving any step that does not go up. `size` counts the resamples."""
        slope, shift = (np.full(size, value) for value in start or (1 / self.spread, 0.0))
        terms = self.terms(slope, shift)
        reach = np.ones(size)
        for _ in range(200 if size == 1 else 40):
            step, is_peak = _newton_step(terms, fixed_slope)
            length = np.maximum(np.abs(step[0]) / slope, np.abs(step[1]) / (1 + np.abs(shift)))
            found = is_peak & (length < tolerance)
            if (found | ~np.isfinite(length) | (slope * self.spread < 1e-6)).all():
                break
            share = reach * np.minimum(1, 0.8 / np.maximum(length, 1e-300))
            new_slope, new_shift = slope + share * step[0], shift + share * step[1]
            new = self.terms(new_slope, new_shift)
            rose = (new[0] >= terms[0] - 1e-11 * np.abs(terms[0])) & np.isfinite(new).all(axis=0)
            slope, shift = np.where(rose, new_slope, slope), np.where(rose, new_shift, shift)
            terms, reach = np.where(rose, new, terms), np.where(rose, 1, reach / 2)
        return Peak(slope, shift, terms, found)


def _sums(derivatives: Derivatives, x: Floats, weight: Floats) -> Floats:
    value, first, second = derivatives
    weighted = weight * x
    return np.array(
        [
            np.vecdot(value, weight),
            np.vecdot(first, weighted),
            -np.vecdot(first, weight),
            np.vecdot(second, weighted * x),
            -np.vecdot(second, weighted),
            np.vecdot(second, weight),
        ]
    )


def _newton_step(terms: Floats, fixed_slope: bool) -> tuple[Floats, Flags]:
    """Late entries can bend the surface upward. There the step follows the gradient."""
    _, by_slope, by_shift, slopes, both, shifts = terms
    if fixed_slope:
        return np.array([0 * by_slope, by_shift / np.abs(shifts)]), shifts < 0
    determinant = slopes * shifts - both**2
    concave = (determinant > 0) & (shifts < 0)
    newton = np.array([both * by_shift - shifts * by_slope, both * by_slope - slopes * by_shift])
    uphill = np.array([by_slope / np.abs(slopes), by_shift / np.abs(shifts)])
    return np.where(concave, newton / determinant, uphill), concave
