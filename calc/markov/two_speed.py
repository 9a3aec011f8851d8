"""The two-speed model of the counts: quick faults and long-term deadlines at once.

The MC rate is a usual level, plus the weekday's and each factor's response, plus a fast and a slow
first-order process, in units of binomial spread. Counts alone cannot pin down the two speeds or how
they share the variance, so the model is solved for a grid of candidates and averaged by likelihood.

Each process has a tridiagonal precision matrix, skipped days included. One banded solve over the
whole grid therefore gives what a Kalman filter would, with no loop over days.
"""

import itertools
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpttrf, dpttrs, dtbtrs
from scipy.special import ndtr

from ..arrays import Floats, Ints
from .forecaster import Forecaster
from .history import History
from .misses import FARTHEST, Misses
from .week import weekly_profile

_FAST_CARRY_OVER = (0.1, 0.25, 0.4, 0.6, 0.8)
_SLOW_CARRY_OVER = (0.95, 0.98, 0.993)
_SLOW_SHARE = (0.02, 0.35, 0.5, 0.65, 0.8, 0.97)
_GRID = np.array(list(itertools.product(_FAST_CARRY_OVER, _SLOW_CARRY_OVER, _SLOW_SHARE)))
_FAST, _SLOW, _SHARE = _GRID.T[:, :, None]
_SPEEDS, _SPEED_OF = np.unique(_GRID[:, :2], return_inverse=True)

WINDOW = 730
"""The most reports used."""
_TEMPER = 0.4
"""Counts are not Gaussian, so the likelihood overstates its evidence and is flattened."""
_BINOMIAL_PRIOR = 8
"""The belief that the spread is binomial, in days of data."""
_FIELD_PRIOR = 0.15
"""The prior spread of a field day's effect, as a share of the fleet."""
_HALF_LIFE, _CALM_PRIOR, _CALM_FADE = 15, 10, 0.97
"""How recent calm or churn is weighed, doubted, and forgotten over the days ahead."""
_WEEKDAY_PRIOR = 20
_RUN = 14
"""The count's recent run is its change over so many days."""
_ORDINARY_RATE = 0.8
"""The level leans toward this rate by the worth of one more vehicle, where each counts once more
for every 90 days on record. So a few with a faultless month are not taken to be unbreakable."""


class _Moments(NamedTuple):
    """For each candidate and day: the mean rate, and loadings on the unknowns behind it."""

    mean: Floats
    loadings: Floats
    unit: Floats


class TwoSpeed(Forecaster):
    """It can be fitted to any history. With little of one, it is mostly its priors."""

    def __init__(self, history: History, seed: int) -> None:
        history = history.between(int(history.days[-WINDOW:][0]), int(history.days[-1]))
        super().__init__(history, seed)
        self._rows = history.days - history.days[0]
        self._field = history.field.values if history.field else np.zeros(history.span)
        self._week = weekly_profile(history)
        levels = _levels(history, self._field[self._rows] > 0)
        watched = history.on_hand.mean() * (1 + history.span / 90)
        leans = (_ORDINARY_RATE - levels) / (watched + 1)
        self._levels, self._lean = levels + leans, leans[0]
        self.on_hand, self.span = self._on_hand, history.span
        # A field effect can be learned only from a record with both kinds of day.
        self.knows_field = len(np.unique(self._field[1:])) > 1
        self._others = [
            (factor.values - factor.values.mean()) / factor.values.std()
            for factor in history.factors
            if np.ptp(factor.values)
        ]
        self._solve()

    def _unit(self, in_field: Floats, on_hand: Ints | int) -> Floats:
        """The binomial spread of the rate, which is wider in the field."""
        level = self._levels[(in_field > 0).astype(int)]
        return np.sqrt(level * (1 - level) / on_hand)

    def _design(self, rows: Ints, planned: Floats) -> Floats:
        """Terms by candidates by days: the constant, then the response to each factor."""
        inputs = [np.pad(values, (0, len(planned))) for values in self._others]
        if self.knows_field:
            inputs.insert(0, np.r_[self._field, planned])
        constant = np.ones((len(_GRID), len(rows)))
        return np.array([constant, *(_response(values, rows) for values in inputs)])

    def _solve(self) -> None:
        history = self._history
        unit = self._unit(self._field[self._rows], history.on_hand)
        design = self._design(self._rows, np.zeros(0))
        rate = history.mc / history.on_hand - self._levels[0] - self._week[history.days % 7]
        columns = np.concatenate([design, np.broadcast_to(rate, design[:1].shape)]) / unit

        gaps = np.diff(history.days)
        fast, fast_link, fast_logdet = _precision(_FAST, 1 - _SHARE, gaps)
        slow, slow_link, slow_logdet = _precision(_SLOW, _SHARE, gaps)
        slow += fast
        slow_link += fast_link
        pivots, links, _ = dpttrf(slow.ravel(), slow_link.ravel()[:-1], True, True)
        weighted = fast * columns
        weighted[..., :-1] += fast_link[:, :-1] * columns[..., 1:]
        weighted[..., 1:] += fast_link[:, :-1] * columns[..., :-1]
        slow_part = dpttrs(pivots, links, weighted.reshape(len(columns), -1).T)[0]
        slow_part = slow_part.T.reshape(columns.shape)
        pivots = pivots.reshape(fast.shape)
        products = weighted.transpose(1, 0, 2) @ (columns - slow_part).transpose(1, 2, 0)

        prior = np.r_[0, np.ones(len(design) - 1)]
        if self.knows_field:
            prior[1] = _FIELD_PRIOR**-2
        prior[len(design) - len(self._others) :] = unit.mean() ** -2
        information, scores = products[:, :-1, :-1] + np.diag(prior), products[:, :-1, -1]
        covariance = np.linalg.inv(information)
        self._coefficients = np.einsum("gij,gj->gi", covariance, scores)
        self._coefficient_root = np.linalg.cholesky(covariance)
        misfit = products[:, -1, -1] - (scores * self._coefficients).sum(axis=1) + _BINOMIAL_PRIOR
        freedom = len(rate) - 1 + _BINOMIAL_PRIOR
        logdet = np.log(pivots).sum(axis=1) - fast_logdet - slow_logdet
        loglik = -(logdet + np.linalg.slogdet(information)[1] + freedom * np.log(misfit)) / 2
        weights = np.exp(_TEMPER * (loglik - loglik.max()))
        self._weights = weights / weights.sum()
        self._scale = (misfit / (freedom - 2))[:, None]
        self._last, self._last_slow = columns[..., -1:], slow_part[..., -1:]
        self._slow_doubt = pivots[:, -1:] ** -0.5

        fitted = np.tensordot(self._coefficients.T * self._weights, columns[:-1])
        self._departures = columns[-1, 0] - fitted
        self._measure_churn(np.diff(self._departures), gaps)

    def _measure_churn(self, changes: Floats, gaps: Ints) -> None:
        """How much the count has moved lately, and on each weekday, against its usual."""
        lengths, which = np.unique(gaps, return_inverse=True)
        usual = self._weights @ (1 - (1 - _SHARE) * _FAST**lengths - _SHARE * _SLOW**lengths)
        churn = changes**2 / usual[which] + 1e-9
        churn *= len(churn) / (churn.sum() or 1)
        age = self._history.days[-1] - self._history.days[1:]
        recency = 0.5 ** (age / _HALF_LIFE)
        self._recent_churn = (recency @ churn + _CALM_PRIOR) / (recency.sum() + _CALM_PRIOR)
        weekday = -age[gaps == 1] % 7
        totals = np.bincount(weekday, churn[gaps == 1], 7) + _WEEKDAY_PRIOR
        self._weekday_churn = totals / (np.bincount(weekday, minlength=7) + _WEEKDAY_PRIOR)

    def _moments(self, ahead: Ints, in_field: Floats) -> _Moments:
        in_field = in_field if self.knows_field else np.full_like(in_field, self._field[-1])
        unit = self._unit(in_field[ahead - 1], self._on_hand)
        fast, slow = _FAST**ahead, _SLOW**ahead
        carried = fast * self._last + (slow - fast) * self._last_slow
        exposure = self._design(self._rows[-1] + ahead, in_field) / unit - carried[:-1]
        mean = carried[-1] + np.einsum("kgh,gk->gh", exposure, self._coefficients)
        # A count that has never moved looks slow to change, which must not put off the lean.
        lean = self._lean * np.maximum(exposure[0] * unit, 1 - 0.75 * 0.5 ** (ahead / _HALF_LIFE))
        mean += (lean + self._week[(self._history.days[-1] + ahead) % 7]) / unit
        by_coefficient = exposure.transpose(1, 2, 0) @ self._coefficient_root
        by_state = ((slow - fast) * self._slow_doubt)[..., None]
        loadings = np.concatenate([by_coefficient, by_state], axis=2)
        return _Moments(mean, loadings * np.sqrt(self._scale)[..., None], unit)

    def moments(self, ahead: Ints, in_field: Floats) -> tuple[Floats, Floats]:
        """The mean and the variance of the count on each day."""
        means, loadings, unit = self._moments(ahead, in_field)
        mean = self._weights @ means
        variances = self._scale * _new_variance(ahead) + (loadings**2).sum(axis=2)
        variances += (
            self._scale * _new_variance(np.array([1])) * (self._weekday_churn - 1)[ahead % 7]
        )
        variance = self._weights @ (variances + (means - mean) ** 2)
        variance *= self._recent_churn ** (_CALM_FADE**ahead) * (unit * self._on_hand) ** 2
        return self._on_hand * (self._levels[0] + unit * mean), variance

    @cached_property
    def _slow_so_far(self) -> tuple[Floats, Floats]:
        """The average candidate's speeds and share, and its slow part as each report showed it."""
        average = self._weights @ _GRID
        fast, slow, share = average.tolist()
        seen = self._departures.tolist()
        part, doubt = share * seen[0], share * (1 - share)
        parts, settled = [part], 0
        for gap, before, now in zip(np.diff(self._rows).tolist(), seen, seen[1:], strict=False):
            # The gain soon settles, and then holds for as long as the gap does.
            if gap != settled:
                quick, lasting = fast**gap, slow**gap
                fresh, apart = share * (1 - lasting**2), lasting - quick
                variance = apart**2 * doubt + fresh + (1 - share) * (1 - quick**2)
                gain = (lasting * apart * doubt + fresh) / variance
                was, doubt = doubt, lasting**2 * doubt + fresh - gain**2 * variance
                settled = gap if abs(doubt - was) < 1e-15 else 0
            part = lasting * part + gain * (now - quick * before - apart * part)
            parts.append(part)
        return average, np.array(parts)

    def misses(self, ahead: Ints) -> Misses:
        """How forecasts as far ahead as these would have missed, from each report on record."""
        (fast, slow, _), parts = self._slow_so_far
        rows, seen, past = self._rows, self._departures, {}
        days = np.minimum(ahead, FARTHEST)
        run = seen - np.interp(rows - _RUN, rows, seen)
        # Each forecast knew only the level so far.
        level = seen.cumsum() / np.arange(1, len(seen) + 1)
        lags = np.unique(days)
        spreads = np.sqrt(self._weights @ (self._scale * _new_variance(lags)))
        for lag, spread in zip(lags.tolist(), spreads.tolist(), strict=True):
            later = np.searchsorted(rows, rows + lag).clip(max=len(rows) - 1)
            quick, lasting, reported = fast**lag, slow**lag, rows[later] == rows + lag
            miss = seen[later] - quick * seen - (lasting - quick) * parts - (1 - lasting) * level
            past[lag] = miss[reported] / spread, run[reported]
        return Misses.of([past[lag] for lag in days.tolist()], run[-1], ahead, self.span)

    def carry_over(self, days_down: Floats, ahead: Floats) -> Floats:
        """Vehicles by days, of the chance that the model gives each of still being down.

        The longer one has been down, the likelier it is to be among the slow ones.
        """
        fast, slow, share = self._weights @ _GRID
        quick = (1 - share) * (fast / slow) ** days_down[:, None]
        return (quick * fast**ahead + share * slow**ahead) / (quick + share)

    def _distribution(self, ahead: Ints, in_field: Floats) -> Floats:
        return self.misses(ahead).pmf(self._on_hand, *self.moments(ahead, in_field))

    def _simulate(self, ahead: Ints, in_field: Floats, runs: int, rng: np.random.Generator) -> Ints:
        return self.paths(self.distribution(ahead, in_field), ahead, in_field, runs, rng)

    def paths(
        self, pmf: Floats, ahead: Ints, in_field: Floats, runs: int, rng: np.random.Generator
    ) -> Ints:
        """Gaussian paths with the model's correlations, mapped onto each day's `pmf`."""
        means, loadings, _ = self._moments(ahead, in_field)
        departures = means - self._weights @ means
        variances = self._scale * _new_variance(ahead) + (loadings**2).sum(axis=2) + departures**2
        pick = rng.choice(len(_GRID), runs, p=self._weights)
        unknowns = rng.standard_normal((runs, loadings.shape[2]))
        carry_over = _GRID[pick, :2]
        spread = np.sqrt(self._scale[pick] * np.hstack([1 - _SHARE[pick], _SHARE[pick]]))
        state, paths = np.zeros((runs, 2)), np.empty((runs, len(ahead)), dtype=np.int64)
        cumulative = pmf.cumsum(axis=1)[:, :-1]
        for day, gap in enumerate(np.diff(ahead, prepend=0)):
            left = carry_over**gap
            state = left * state + spread * np.sqrt(1 - left**2) * rng.standard_normal((runs, 2))
            value = state.sum(axis=1) + departures[pick, day]
            value += (loadings[pick, day] * unknowns).sum(axis=1)
            chance = ndtr(value / np.sqrt(self._weights @ variances[:, day]))
            paths[:, day] = np.searchsorted(cumulative[day], chance)
        return paths


def _levels(history: History, in_field: np.ndarray) -> Floats:
    """The mean rate in garrison and in the field, each leaning a little on the overall one."""
    rate = history.mc / history.on_hand
    overall = history.mc.sum() / history.on_hand.sum()
    return np.array(
        [(rate[days].sum() + 2 * overall) / (days.sum() + 2) for days in (~in_field, in_field)]
    )


def _precision(carry_over: Floats, share: Floats, gaps: Ints) -> tuple[Floats, Floats, Floats]:
    """Diagonal, off-diagonal (zero-padded) and log determinant for a first-order process."""
    lengths, which, repeats = np.unique(gaps, return_inverse=True, return_counts=True)
    left = carry_over**lengths
    fresh = 1 / (share * (1 - left**2))
    before, after, none = np.append(-1, which), np.append(which, -1), np.zeros_like(share)
    diagonal = np.hstack([fresh, 1 / share]).take(before, axis=1)
    diagonal += np.hstack([fresh * left**2, none]).take(after, axis=1)
    link = np.hstack([-fresh * left, none]).take(after, axis=1)
    return diagonal, link, (np.log(fresh) * repeats).sum(axis=1) - np.log(share[:, 0])


def _response(values: Floats, rows: Ints) -> Floats:
    """What is left on each day of all earlier pushes, shared as new faults are shared."""
    bands = np.ones((2, len(values)))
    by_speed = []
    for carry_over in _SPEEDS:
        bands[1] = -carry_over
        by_speed.append(dtbtrs(bands, values, uplo="L")[0][rows])
    fast, slow = np.array(by_speed)[_SPEED_OF.reshape(-1, 2).T]
    fast_flow, slow_flow = (1 - _SHARE) * (1 - _FAST), _SHARE * (1 - _SLOW)
    return (fast_flow * fast + slow_flow * slow) / (fast_flow + slow_flow)


def _new_variance(ahead: Ints) -> Floats:
    """The variance that days yet to come will add, for each candidate."""
    return 1 - (1 - _SHARE) * _FAST ** (2 * ahead) - _SHARE * _SLOW ** (2 * ahead)
