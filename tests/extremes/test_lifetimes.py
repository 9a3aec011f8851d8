"""Durations: one or two, all tied, all running, from a minute to decades, and in any unit."""

from contextlib import suppress

import numpy as np
import pytest
from scipy import special

from extremes.cases import (
    DECADES,
    MINUTE,
    UNITS,
    cases,
    durations,
    finite,
    flags,
    labels,
    one_of,
    rising,
)
from readiness.calc import lifetimes as lt
from readiness.calc.lifetimes import Lifetimes, NoFitError
from readiness.calc.lifetimes.lemons import find_lemons
from readiness.calc.lifetimes.rounding import lead_despite_rounding


def sample(rng, late=True):
    size = one_of(rng, 1, 2, 2, 3, 5, 12, 60)
    lower = durations(rng, size)
    upper = np.where(flags(rng, size), lower, np.inf)
    if rng.random() < 0.3:
        vague, step = flags(rng, size) & (upper < np.inf), one_of(rng, MINUTE, 1, 30)
        lower = np.where(vague, lower // step * step, lower)
        upper = np.where(vague, lower + step, upper)
    count = rng.choice([1, 1, 10_000], size) if rng.random() < 0.2 else None
    entry = lower * rng.choice([0, 0.5, 0.99], size) if late and rng.random() < 0.2 else None
    return Lifetimes.between(lower, upper, count, entry=entry)


def restated(data, unit, rng):
    """In another unit, and another order."""
    entry = None if data.entry is None else data.entry * unit
    scaled = Lifetimes(data.lower * unit, data.upper * unit, data.count, entry)
    return scaled.take(rng.permutation(len(data.lower)))


def weibull_of(data):
    with suppress(NoFitError):
        return lt.fit_weibull(data)


@cases(80)
def test_each_family_finds_its_peak_or_says_that_there_is_none(rng):
    data = sample(rng)
    found = lt.compare_families(data)
    assert len(found.fits) + len(found.failures) == 4
    for name, fit in found.fits.items():
        model = fit.distribution
        assert finite(fit.loglik, *vars(model).values()), name
        assert fit.loglik == pytest.approx(model.loglik(data), rel=1e-6, abs=1e-3), name
        if name in ("weibull", "gamma") and "exponential" in found.fits:
            assert fit.loglik >= found.fits["exponential"].loglik - 1e-6, name
        times = np.array([0, MINUTE, 1, DECADES])
        assert rising(0, *model.cdf(times), 1), name
        assert rising(0, *(model.chance_within(it, 1.0) for it in times), 1), name
        assert model.chance_within(0, DECADES) == 0, name
    assert found.exponential is None or 0 <= found.exponential.p_value <= 1


@cases(60)
def test_the_unit_and_the_order_of_rows_change_no_fit(rng):
    data, unit = sample(rng), one_of(rng, *UNITS)
    days, other = (lt.compare_families(it).fits for it in (data, restated(data, unit, rng)))
    # A few late entries can leave a ridge so flat that its peak is found in one unit alone.
    assert days.keys() == other.keys() or data.entry is not None
    shift = data.count[data.exact].sum() * np.log(unit)
    for name in days.keys() & other.keys():
        fit = days[name]
        assert other[name].loglik + shift == pytest.approx(fit.loglik, rel=1e-6, abs=1e-3), name
        assert other[name].distribution.median == pytest.approx(
            unit * fit.distribution.median, rel=1e-2
        ), name


@cases(60)
def test_complete_samples_have_their_closed_forms(rng):
    times = durations(rng, one_of(rng, 1, 2, 3, 50))
    data, logs = Lifetimes.of(times), np.log(times)
    assert lt.fit_exponential(data).distribution.mean == pytest.approx(times.mean())
    if np.ptp(times):
        normal, weibull = lt.fit_lognormal(data).distribution, lt.fit_weibull(data)
        assert normal.log_mean == pytest.approx(logs.mean(), abs=1e-7)
        assert normal.log_sd == pytest.approx(logs.std(), rel=1e-5)
        hazards = (times / weibull.scale) ** weibull.shape
        assert hazards.mean() == pytest.approx(1, rel=1e-5)
        assert np.mean((hazards - 1) * np.log(hazards)) == pytest.approx(1, rel=1e-4)


@cases(60)
def test_bounds_hold_their_estimate_and_widen_with_the_level(rng):
    if not (fit := weibull_of(sample(rng))):
        return
    assert finite(fit.shape_se, fit.scale_se)
    assert rising(-1, fit.correlation, 1)
    for quantity, most in (
        (lambda it: it.shape, np.inf),
        (lambda it: it.median, np.inf),
        (lambda it: it.mean, np.inf),
        (lambda it: it.chance_within(1.0), 1),
        (lambda it: it.chance_within(1.0, 30.0), 1),
    ):
        narrow, wide = fit.bounds(quantity, 0.8), fit.bounds(quantity, 0.99)
        assert rising(0, wide.low, narrow.low, narrow.estimate, narrow.high, wide.high, most)


@cases(80)
def test_the_observed_curve_falls_within_its_bounds_in_any_unit(rng):
    data, unit = sample(rng), one_of(rng, *UNITS)
    curve, other = lt.kaplan_meier(data), lt.kaplan_meier(restated(data, unit, rng))
    assert rising(0, curve.low, curve.survival, curve.high, 1)
    assert rising(0, *curve.survival[::-1], 1)
    assert rising(0, curve.ended, curve.at_risk, data.n, slack=1e-6)
    assert curve.ended.sum() == pytest.approx(data.ended, rel=1e-3)
    assert rising(0, curve.restricted_mean(), curve.last)
    assert other.survival == pytest.approx(curve.survival, abs=1e-5)
    assert other.times == pytest.approx(unit * curve.times)
    assert rising(0, curve.chance_within(1, one_of(rng, 0, MINUTE, 30)) or 0, 1)
    points = lt.plot_points(data)
    assert finite(points.heights)
    assert rising(0, *points.shares, 1)
    with suppress(NoFitError):
        line = lt.rank_regression(data)
        assert finite(line.distribution.shape, line.distribution.scale)
        assert rising(0, line.r_squared, 1)


@cases(40)
def test_tests_of_fit_give_chances_or_nothing(rng):
    data, later = sample(rng), sample(rng)
    shuffled = lt.permutation_test([data, later], 9)
    assert rising(0, shuffled, 1)
    assert lt.permutation_test([data, data], 9) == (0, 1)
    if not (fit := weibull_of(data)):
        return
    for misfit in (lt.goodness_of_fit(fit, 9), lt.validate_fit(fit, later, 9)):
        assert rising(0, [misfit.ks, misfit.ks_p or 0, misfit.ad_p or 0], 1)
        assert 0 <= misfit.ad < np.inf
    if errors := lt.bootstrap_errors(fit, 9):
        assert finite(errors.shape_se, errors.scale_se)
    assert lt.pooling_test([fit, fit]).p_value == pytest.approx(1, abs=1e-3)
    assert not np.isnan(lead_despite_rounding(data, "lognormal"))


@cases(60)
def test_assemblies_share_out_the_failures_that_there_were(rng):
    size = one_of(rng, 1, 2, 5, 300)
    assembly, vehicle = (labels(rng, size, one_of(rng, 1, 2, size)) for _ in range(2))
    kind = np.unique(assembly % 2, return_inverse=True)[1]
    days, failed = durations(rng, size) * (rng.random(size) < 0.9), flags(rng, size)
    found = find_lemons(assembly, kind, vehicle, days, failed)
    assert found.expected.sum() == pytest.approx(failed.sum())
    assert rising(0, found.p, 1)
    order = rng.permutation(size)
    other = find_lemons(*(it[order] for it in (assembly, kind, vehicle, 24 * days, failed)))
    assert other.p == pytest.approx(found.p)


@pytest.mark.parametrize("unit", [1, *UNITS])
def test_times_known_to_the_minute_fit_as_exact_ones_do(unit):
    times = unit * np.array([321.1, 1374.7, 2613.2, 5278.5, 14313.6, 18576.3])
    half = unit * MINUTE / 2
    exact = lt.compare_families(Lifetimes.of(times)).fits
    ranges = lt.compare_families(Lifetimes.between(times - half, times + half)).fits
    assert len(ranges) == 4
    for name, fit in ranges.items():
        assert vars(fit.distribution) == pytest.approx(vars(exact[name].distribution), rel=1e-6)


@pytest.mark.parametrize("unit", [1, *UNITS])
def test_a_gamma_fits_times_that_are_all_but_tied(unit):
    times = unit * (1 + MINUTE * np.arange(3).repeat(20))
    fit = lt.fit_gamma(Lifetimes.of(times)).distribution
    assert fit.shape == pytest.approx(times.mean() ** 2 / times.var(), rel=1e-4)


def test_the_far_tail_of_a_gamma_has_its_closed_forms():
    times = np.array([1, 500, 600, 2000, 1e7])
    assert lt.Gamma(1.0, 1.0).chance_within(0.5, times) == pytest.approx(1 - np.exp(-0.5))
    assert lt.Gamma(2.0, 1.0).log_survival(times) == pytest.approx(np.log1p(times) - times, 1e-12)
    halves = np.log(2) + special.log_ndtr(-np.sqrt(2 * times))
    assert lt.Gamma(0.5, 1.0).log_survival(times) == pytest.approx(halves, 1e-12)


@pytest.mark.parametrize("size", [3, 2000])
def test_late_entries_put_no_point_of_the_plot_past_all(size):
    """Each is watched alone, so each failure halves what is left."""
    times = np.arange(size) + 1.0
    points = lt.plot_points(Lifetimes.of(times, entry=times - 0.5))
    assert finite(points.heights)
    assert rising(0, *points.shares, 1)
    assert points.shares[1] == pytest.approx(0.75, abs=0.03)


def test_the_misfit_of_old_items_is_measured_at_the_ages_when_they_were_watched():
    rng = np.random.default_rng(0)
    entry = rng.uniform(100, 200, 300)
    fit = lt.fit_weibull(Lifetimes.of(entry + rng.exponential(size=300), entry=entry))
    assert lt.goodness_of_fit(fit, 39).ks_p > 0.05
    two = lt.fit_weibull(Lifetimes.of([9, 24], entry=[8.91, 23.76]))
    assert lt.goodness_of_fit(two, 9).ks > 0


@pytest.mark.parametrize("unit", [1, *UNITS])
def test_a_gamma_whose_shape_sinks_to_zero_is_no_fit(unit):
    times = unit * np.array([DECADES, 56 * MINUTE])
    with pytest.raises(NoFitError):
        lt.fit_gamma(Lifetimes.of(times, entry=0.99 * times))
