"""The fits, against published answers, scipy and closed forms."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats
from statsmodels.duration.survfunc import SurvfuncRight

from readiness.calc.lifetimes import (
    Lifetimes,
    NoFitError,
    Weibull,
    fit_exponential,
    fit_gamma,
    fit_lognormal,
    fit_weibull,
    kaplan_meier,
    plot_points,
    rank_regression,
)
from readiness.calc.lifetimes.sample import Reason, recording_unit
from support import shared


def censored(seed, n=60, mixed=False):
    rng = np.random.default_rng(seed)
    times, limits = 30 * rng.weibull(0.9, n), rng.uniform(0, 120, n)
    lower, upper = np.minimum(times, limits), np.where(times < limits, times, np.inf)
    if mixed:
        vague = (times < limits) & (rng.random(n) < 0.5)
        lower[vague] = times[vague] // 7 * 7
        upper[vague] = lower[vague] + 7
    return Lifetimes.between(lower, upper)


def polish(function, start, args=(), disp=0):
    return optimize.fmin(function, start, args, xtol=1e-7, ftol=1e-10, disp=0)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("bearing_cage", (2.035319, 0.665675, 11792.18, 9848.13, -76.436896)),
        ("generator_fans", (1.058446, 0.268251, 26296.85, 12251.43, -135.15272)),
    ],
)
def test_reference_values(name, expected):
    rows = pd.read_csv(shared(f"classic/{name}.csv"))
    fit = fit_weibull(Lifetimes.of(rows["Hours"], rows["Failed"], rows.get("Count")))
    found = fit.shape, fit.shape_se, fit.scale, fit.scale_se, fit.loglik
    assert found == pytest.approx(expected, rel=2e-6)


@pytest.mark.parametrize("mixed", [False, True])
def test_every_family_agrees_with_scipy(mixed):
    data = censored(3, mixed=mixed)
    lower = np.where(data.lower == 0, -np.inf, data.lower)
    theirs = stats.CensoredData(interval=np.c_[lower, data.upper])

    def peer(family):
        return family.fit(theirs, floc=0, optimizer=polish)

    fit = fit_weibull(data)
    assert (fit.shape, 0, fit.scale) == pytest.approx(peer(stats.weibull_min), rel=1e-5)
    assert fit.loglik == pytest.approx(fit.distribution.loglik(data))
    gamma, normal = fit_gamma(data).distribution, fit_lognormal(data).distribution
    assert (gamma.shape, 0, gamma.scale) == pytest.approx(peer(stats.gamma), rel=1e-5)
    assert (normal.log_sd, 0, normal.median) == pytest.approx(peer(stats.lognorm), rel=1e-5)
    assert (0, fit_exponential(data).distribution.mean) == pytest.approx(peer(stats.expon), 1e-5)
    for rival in (fit_gamma(data), fit_lognormal(data), fit_exponential(data)):
        assert rival.loglik == pytest.approx(rival.distribution.loglik(data))


@pytest.mark.parametrize("kind", ["right", "mixed", "late"])
def test_standard_errors_are_the_curvature_of_the_likelihood(kind):
    from statsmodels.tools.numdiff import approx_fprime, approx_hess

    data = censored(5, mixed=kind == "mixed")
    if kind == "late":
        data = Lifetimes.between(data.lower, data.upper, entry=data.lower * (np.arange(60) % 3) / 3)
    fit = fit_weibull(data)
    peak = np.array([fit.shape, fit.scale])

    def loglik(point):
        return Weibull(*point).loglik(data)

    assert approx_fprime(peak, loglik, centered=True) == pytest.approx([0, 0], abs=1e-5)
    covariance = np.linalg.inv(-approx_hess(peak, loglik))
    errors = np.sqrt(np.diag(covariance))
    assert (fit.shape_se, fit.scale_se) == pytest.approx(errors, rel=1e-4)
    assert fit.correlation == pytest.approx(covariance[0, 1] / errors.prod(), abs=1e-4)


@pytest.mark.parametrize(("n", "mixed"), [(6, False), (18, True), (40, False), (400, True)])
def test_bounds_are_where_the_profile_likelihood_falls_by_half_the_chi_square(n, mixed):
    data = censored(8, n, mixed)
    fit = fit_weibull(data)

    def drop(model):
        best = optimize.minimize_scalar(lambda free: -model(np.exp(free)).loglik(data), (-0.1, 0))
        return 2 * (fit.loglik + best.fun)

    for shape in fit.bounds(lambda it: it.shape)[1:]:
        assert drop(lambda it, k=shape: Weibull(k, it * 30)) == pytest.approx(3.8415, abs=2e-3)
    for quantity in (lambda it: it.scale, lambda it: it.mean, lambda it: it.quantile(0.9)):
        for bound in fit.bounds(quantity)[1:]:
            fall = drop(lambda k, at=bound, q=quantity: Weibull(k, at / q(Weibull(k, 1))))
            assert fall == pytest.approx(3.8415, abs=2e-3)


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (Lifetimes.of([]), Reason.NONE_ENDED),
        (Lifetimes.of([3, 4, 5], [0, 0, 0]), Reason.NONE_ENDED),
        (Lifetimes.of([4, 4, 4]), Reason.NO_SPREAD),
        (Lifetimes.of([0.3, 0.1 + 0.2]), Reason.NO_SPREAD),
        (Lifetimes.of([0, 0]), Reason.NO_SPREAD),
        (Lifetimes.of([1, 2, 9], [0, 0, 1]), Reason.NO_SPREAD),
        (Lifetimes.between([1, 2, 0], [5, 6, 3]), Reason.NO_SPREAD),
        (Lifetimes.between([0, 0, 5, 9], [1, 2, np.inf, np.inf]), Reason.NO_PEAK),
    ],
)
@pytest.mark.parametrize("fit", [fit_weibull, fit_lognormal, fit_gamma])
def test_no_finite_estimate_is_said_so(data, reason, fit):
    with pytest.raises(NoFitError) as caught:
        fit(data)
    assert caught.value.reason is reason


def test_one_failure_before_longer_survivors_has_an_estimate():
    data = Lifetimes.of([5, 8, 9, 12], [1, 0, 0, 0])
    best = polish(lambda it: -Weibull(*np.exp(it)).loglik(data), [0, 3])
    fit = fit_weibull(data)
    assert (fit.shape, fit.scale) == pytest.approx(np.exp(best), rel=1e-5)


@pytest.mark.parametrize("unit", [1e-6, 1e9])
@pytest.mark.parametrize("fit", [fit_weibull, fit_lognormal, fit_gamma, fit_exponential])
def test_few_failures_at_extreme_sizes(unit, fit):
    times, failed, count = np.array([1, 2, 3, 4, 5, 6.0]), [1] * 5 + [0], [1] * 5 + [100]
    plain, scaled = (fit(Lifetimes.of(times * it, failed, count)) for it in (1, unit))
    assert scaled.distribution.median == pytest.approx(plain.distribution.median * unit, rel=1e-4)


def test_a_zero_is_shorter_than_the_recording_unit():
    data = Lifetimes.of([0, 0.3, 1.2, 0], [1, 1, 1, 0])
    assert (data.upper.tolist(), data.n, data.ended) == ([0.1, 0.3, 1.2, np.inf], 4, 3)
    assert recording_unit(np.array([0, 10, 20.0])) == 1
    assert recording_unit(np.array([np.pi, np.e])) == np.e


@pytest.mark.parametrize(
    "arguments", [([-1, 2],), ([np.nan],), ([1, 2], [1]), ([1, 2], [1, 2]), ([1], [1], [-1])]
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(ValueError, match="must"):
        Lifetimes.of(*arguments)


@given(st.lists(st.tuples(st.integers(0, 40), st.booleans(), st.integers(0, 3)), max_size=12))
def test_counts_repeats_and_merging_agree_and_the_fit_is_a_peak(rows):
    times, failed, count = np.array(rows, int).reshape(-1, 3).T
    counted = Lifetimes.of(times, failed, count)
    repeated = Lifetimes.of(times.repeat(count), failed.repeat(count))
    try:
        fit = fit_weibull(counted)
    except NoFitError:
        with pytest.raises(NoFitError):
            fit_weibull(repeated)
        return
    for other in (repeated, repeated.compact()):
        assert fit_weibull(other).shape == pytest.approx(fit.shape, rel=1e-6)
    for shape, scale in ((1.01, 1), (0.99, 1), (1, 1.01), (1, 0.99)):
        assert Weibull(fit.shape * shape, fit.scale * scale).loglik(counted) < fit.loglik
    _, low, high = fit.bounds(lambda it: it.shape)
    assert low < fit.shape < high


@pytest.mark.filterwarnings("ignore:The confidence interval is undefined")
def test_kaplan_meier_agrees_with_scipy():
    data = censored(2)
    times = np.ceil(data.lower)
    curve = kaplan_meier(Lifetimes.of(times, data.exact))
    theirs = stats.ecdf(stats.CensoredData.right_censored(times, ~data.exact)).sf
    assert curve.survival == pytest.approx(theirs.evaluate(curve.times))
    bounds = theirs.confidence_interval(method="log-log")
    assert curve.low[:-1] == pytest.approx(bounds.low.evaluate(curve.times[:-1]))
    assert curve.high[:-1] == pytest.approx(bounds.high.evaluate(curve.times[:-1]))


def test_late_entries_are_at_risk_only_while_observed():
    data = censored(4)
    entry = data.lower * (np.arange(60) % 3) / 3
    curve = kaplan_meier(Lifetimes.of(data.lower, data.exact, entry=entry))
    assert curve.survival == pytest.approx(SurvfuncRight(data.lower, data.exact, entry).surv_prob)
    mean = fit_exponential(Lifetimes.of(data.lower, data.exact, entry=entry)).distribution.mean
    assert mean == pytest.approx((data.lower - entry).sum() / data.ended)


def test_turnbull_gives_the_isotonic_regression_of_current_status_data():
    rng = np.random.default_rng(1)
    looks = np.sort(rng.uniform(0, 3, 40))
    ended = rng.exponential(size=40) < looks
    curve = kaplan_meier(Lifetimes.between(looks * ~ended, np.where(ended, looks, np.inf)))
    expected = optimize.isotonic_regression(ended * 1.0).x
    assert 1 - curve.survival_at(looks) == pytest.approx(expected, abs=2e-3)


def test_without_censoring_the_curve_gives_the_plain_median_and_mean():
    curve = kaplan_meier(Lifetimes.of([1, 2, 4, 9]))
    assert (curve.quantile(0.5), curve.restricted_mean()) == pytest.approx((3, 4))
    assert curve.cumulative_hazard == pytest.approx(np.cumsum([1 / 4, 1 / 3, 1 / 2, 1]))
    assert curve.chance_within(2, waited=2) == pytest.approx(0.5)
    open_ended = kaplan_meier(Lifetimes.of([1, 2, 4], [1, 0, 0]))
    assert open_ended.quantile(0.5) is None
    assert open_ended.chance_within(9) is None


def test_plot_points_are_johnsons_adjusted_ranks():
    times, failed = [10, 30, 45, 49, 82, 90, 96, 100], [0, 1, 0, 1, 1, 1, 1, 0]
    ranks = [0.0]
    for behind in (7, 5, 4, 3, 2):
        ranks.append(ranks[-1] + (9 - ranks[-1]) / (behind + 1))
    data = Lifetimes.of(times, failed)
    points = plot_points(data)
    assert points.shares == pytest.approx((np.array(ranks[1:]) - 0.3) / 8.4)
    line, fit = stats.linregress(np.log(points.times), points.heights), rank_regression(data)
    assert (fit.distribution.shape, fit.r_squared) == pytest.approx((line.slope, line.rvalue**2))
    assert fit.distribution.scale == pytest.approx(np.exp(-line.intercept / line.slope))
