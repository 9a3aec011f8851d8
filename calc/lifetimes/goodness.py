"""How far the durations lie from a Weibull, and how often chance alone would put them so far.

The tabled p-values are wrong when the parameters come from the same data, or when it is rounded
or censored. So each is found by simulation, with the sample's own rounding, censoring and late
entries. Samples are counted into cells, so that a million durations cost no more than thirty.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ..arrays import DEFAULT_SEED, Floats, Ints
from .bootstrap import RESAMPLES, refit
from .distributions import Numbers, Weibull
from .empirical import kaplan_meier
from .rounding import step_of
from .sample import TIE, Lifetimes
from .weibull import WeibullFit

_CELLS = 96
_TINY = 1e-15
_COHORT = 0.05
"""Where the watch of this share of the sample ends at one time, a cell ends there too."""


@dataclass(frozen=True)
class Misfit:
    """`ks` is the largest gap between the observed and the fitted share ended: the misfit's size.

    `ad` is the Anderson-Darling statistic, which stresses the tails. A p-value is None if it was
    not asked for, or if too few of the simulated samples had an estimate.
    """

    ks: float
    ad: float
    ks_p: float | None = None
    ad_p: float | None = None


def goodness_of_fit(
    fit: WeibullFit, resamples: int = RESAMPLES, seed: int = DEFAULT_SEED
) -> Misfit:
    """Tests of how well a Weibull fits, with p-values by simulation.

    Each simulated sample is fitted afresh, as the real one was.
    """
    rng, model = np.random.default_rng(seed), fit.distribution
    cells = _Cells.of(fit.data, model, rng)
    size = _size(fit.data, model, cells)
    if not resamples or len(cells.edges) < 3:
        return size
    cells = _as_rounded(cells, fit)
    own = cells.refit(fit)
    if not np.isfinite(own.scale).all():
        return size
    simulated = cells.simulate(own, resamples, rng)
    return _with_p_values(size, cells.distances(own), simulated.distances(simulated.refit(fit)))


def validate_fit(
    earlier: WeibullFit, later: Lifetimes, resamples: int = RESAMPLES, seed: int = DEFAULT_SEED
) -> Misfit:
    """A test of whether a fit still holds.

    An earlier fit against later durations. The p-values allow for the earlier fit's error.
    """
    rng, model = np.random.default_rng(seed), earlier.distribution
    cells = _Cells.of(later, model, rng)
    size = _size(later, model, cells)
    if not resamples:
        return size
    # Counted into cells too, the earlier times lose the bias that rounding gives to a fit.
    own = _Cells.of(earlier.data, model, rng).refit(earlier)
    model = own if np.isfinite(own.scale).all() else model
    first, other = rng.standard_normal((2, resamples, 1))
    second = earlier.correlation * first + np.sqrt(max(1 - earlier.correlation**2, 0)) * other
    truth = Weibull(
        model.shape * np.exp(np.clip(first * earlier.shape_se / earlier.shape, -5, 5)),
        model.scale * np.exp(np.clip(second * earlier.scale_se / earlier.scale, -50, 50)),
    )
    simulated = cells.simulate(truth, resamples, rng)
    return _with_p_values(size, cells.distances(model), simulated.distances(model))


def _as_rounded(cells: "_Cells", fit: WeibullFit) -> "_Cells":
    """The cells, with their edges moved to suit the way of rounding that explains the counts best.

    Nobody says whether "month 12" was rounded to the nearest, up or down, or whether the watch
    ran to the end of it. A large sample would otherwise take the wrong guess for a misfit.
    """
    half = step_of(fit.data) / 2
    if not half:
        return cells
    edges = cells.edges
    ways = edges, edges - half, edges + half, np.r_[edges[:-1], edges[-1] - half]
    readings = [replace(cells, edges=way) for way in ways]
    misses = [reading.distances(reading.refit(fit))[1, 0] for reading in readings]
    return readings[np.argmin(np.nan_to_num(misses, nan=np.inf))]


def _with_p_values(size: Misfit, observed: Floats, simulated: Floats) -> Misfit:
    usable = np.isfinite(simulated).all(axis=0)
    if usable.mean() < 0.5:
        return size
    beyond = (simulated[:, usable] >= observed * (1 - 1e-6)).sum(axis=1)
    ks_p, ad_p = ((1 + beyond) / (1 + usable.sum())).tolist()
    return replace(size, ks_p=ks_p, ad_p=ad_p)


def _size(data: Lifetimes, model: Weibull, cells: "_Cells") -> Misfit:
    """The textbook statistics, except that a step made by coarse rounding is no misfit."""
    if (data.exact | data.running).all() and data.entry is None:
        curve = kaplan_meier(data)
        if curve.ended.max(initial=0) <= max(2, 0.02 * data.ended):
            seen = np.r_[0, 1 - curve.survival]
            last = curve.last if seen[-1] < 1 else np.inf
            times = np.r_[0, curve.times, last]
            fitted = model.cdf(times)
            gap = np.maximum(np.abs(seen - fitted[:-1]), np.abs(seen - fitted[1:])).max()
            # The integral of (seen - fitted)² / (fitted (1 - fitted)), step by step.
            below = np.diff(np.log(np.maximum(fitted, _TINY)))
            above = np.diff(np.maximum(model.log_survival(times), -700))
            area = seen**2 @ below - (1 - seen) ** 2 @ above - fitted[-1]
            return Misfit(float(gap), float(data.n * area))
    return Misfit(*cells.distances(model)[:, 0].tolist())


@dataclass(frozen=True)
class _Cells:
    """Samples, one to a row. Cell j runs up to `edges[j]`, from the edge before or from zero.

    `entered` join at a cell's start, `ended` end inside it, and `lost` are last seen at its end.
    """

    edges: Floats
    entered: Ints
    ended: Ints
    lost: Ints

    @classmethod
    def of(cls, data: Lifetimes, model: Weibull, rng: np.random.Generator) -> "_Cells":
        """An interval that spans cells is shared out by the model, so the test is then lenient."""
        data = data.compact()
        edges = _edges(data, model)
        bounds, size = np.r_[0, edges], len(edges)
        count = np.rint(data.count).astype(np.int64)
        halfway = (bounds[1:] + bounds[:-1]) / 2
        start = np.zeros_like(count) if data.entry is None else np.searchsorted(halfway, data.entry)
        stop = np.searchsorted(edges, data.upper * (1 - TIE))
        vague = ~(data.exact | data.running)
        vague &= np.searchsorted(edges, data.lower * (1 + TIE), "right") < stop
        # Many rows are drawn as one each. A few large counts are drawn item by item.
        each = np.where(vague, np.minimum(count, max(1, 200_000 // max(vague.sum(), 1))), 1)
        rows = np.repeat(np.arange(len(count)), each)
        rank = np.arange(len(rows)) - np.repeat(np.cumsum(each) - each, each)
        count = (count[rows] + rank) // each[rows]
        start, stop, vague, data = start[rows], stop[rows], vague[rows], data.take(rows)
        low, high = model.cdf(data.lower[vague]), model.cdf(data.upper[vague])
        drawn = model.quantile(low + rng.random(len(low)) * (high - low))
        stop[vague] = np.searchsorted(edges, np.clip(drawn, data.lower[vague], data.upper[vague]))
        ends = ~data.running & (stop < size)
        # One last seen at a rounded time outlasts those that ended then, as in Kaplan-Meier.
        outlasted = np.searchsorted(halfway, data.lower * (1 + TIE))
        stop = np.where(data.running, outlasted, stop + 1)
        stop = np.minimum(stop, size) - 1
        start = np.where(ends, np.minimum(start, stop), start)
        seen = start <= stop

        def tally(cell: Ints, which: Numbers) -> Ints:
            return np.bincount(cell[which], count[which], size).astype(np.int64)[None]

        return cls(edges, tally(start, seen), tally(stop, ends), tally(stop, seen & ~ends))

    @property
    def at_risk(self) -> Ints:
        gone = self.ended + self.lost
        return np.cumsum(self.entered - gone, axis=1) + gone

    @np.errstate(all="ignore")
    def distances(self, model: Weibull) -> Floats:
        """The two statistics for each sample, over the cells in which anything is known."""
        at_risk = self.at_risk
        seen = 1 - np.cumprod(1 - self.ended / np.maximum(at_risk, 1), axis=1)
        # With late entries, nothing is known of the time before the first.
        began = np.r_[0, self.edges][np.argmax(self.entered[0] > 0)]
        fitted = model.chance_within(np.maximum(self.edges - began, 0), began)
        fitted = np.clip(np.atleast_2d(fitted), _TINY, 1 - _TINY)
        gap = (seen - fitted) * ((at_risk > 0) | (seen == 1))
        padded = np.pad(fitted, ((0, 0), (1, 1)), "edge")
        weight = (padded[:, 2:] - padded[:, :-2]) / (2 * fitted * (1 - fitted))
        return np.array([np.abs(gap).max(axis=1), self.entered.sum() * (gap**2 * weight).sum(1)])

    @np.errstate(all="ignore")
    def simulate(self, model: Weibull, resamples: int, rng: np.random.Generator) -> "_Cells":
        """Those that outlast a cell are lost to view at the rate that the real ones were."""
        hazard = -np.expm1(np.diff(model.log_survival(np.r_[0, self.edges])[..., None, :]))
        hazard = np.nan_to_num(hazard, nan=1.0).reshape(-1, len(self.edges))
        losing = (self.lost / np.maximum(self.at_risk - self.ended, 1))[0]
        losing[-1] = 1
        ended, lost = np.zeros((2, resamples, len(self.edges)), np.int64)
        left = np.zeros(resamples, np.int64)
        for cell, joining in enumerate(self.entered[0]):
            ended[:, cell] = rng.binomial(left + joining, hazard[:, cell])
            left += joining - ended[:, cell]
            if losing[cell]:
                lost[:, cell] = rng.binomial(left, losing[cell])
                left -= lost[:, cell]
        return _Cells(self.edges, self.entered, ended, lost)

    def refit(self, near: WeibullFit) -> Weibull:
        starts, endless = np.r_[0, self.edges[:-1]], np.full(len(self.edges), np.inf)
        # A late entry takes away a survival to the start of its cell.
        outlasted = self.lost - np.c_[self.entered[:, 1:], 0]
        counts = np.c_[self.ended, outlasted].astype(float)
        rows = Lifetimes(np.r_[starts, self.edges], np.r_[self.edges, endless], counts[0])
        used = counts.any(axis=0)
        fits = refit(rows.take(used), counts[:, used], near)
        return Weibull(fits.shape[:, None], fits.scale[:, None])


@np.errstate(over="ignore")
def _edges(data: Lifetimes, model: Weibull) -> Floats:
    """Grouped data keeps its own groups. Other cells are narrow, and narrowest in the tails."""
    bounds = np.unique(np.r_[data.lower, data.upper])
    bounds = bounds[(bounds > 0) & (bounds < np.inf)]
    if not data.exact.any() and 0 < len(bounds) <= _CELLS:
        return bounds
    last = data.lower[data.running].max(initial=0)
    cut_short = last >= data.upper[~data.running].max(initial=0)
    reach = np.sqrt(np.log(20 * max(data.ended, 5)))
    spaced = np.linspace(-reach, reach, _CELLS)
    shares = special.expit(spaced * (reach + np.abs(spaced)) / 2)
    began = 0.0 if data.entry is None else data.entry.min()
    if (passed := -model.log_survival(began)) > 1:
        # Most would have ended before the first entry, so the cells are those of the rest.
        shares *= model.chance_within(last - began, began) if cut_short else 1
        edges = began * (1 - np.log1p(-shares) / passed) ** (1 / model.shape)
    else:
        edges = model.quantile(shares * (model.cdf(last) if cut_short else 1))
    edges = np.r_[edges, data.lower[data.running & (data.count >= _COHORT * data.n)]]
    edges = np.r_[edges[edges < last], last] if cut_short else edges
    if step := step_of(data):
        # A zero shares the first cell, since nobody says which way the times were rounded.
        edges = (np.maximum(np.floor(edges / step * (1 + TIE)), 1) + 0.5) * step
    edges = np.unique(edges[(edges > 0) & (edges < np.inf)])
    return edges if len(edges) else np.array([model.scale])
