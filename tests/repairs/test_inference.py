"""Resampling, goodness of fit, the choice of family, and pooling."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from readiness.calc import lifetimes as lt
from readiness.calc.lifetimes import Lifetimes, fit_weibull


def drawn(kind, rng, n):
    times = 20 * rng.weibull(0.9, n)
    limits, entry = rng.uniform(0, 50, n), rng.uniform(0, 10, n) * (rng.random(n) < 0.7)
    return {
        "plain": Lifetimes.of(times),
        "rounded": Lifetimes.of(np.rint(times / 3)),
        "censored": Lifetimes.of(np.minimum(times, limits), times < limits),
        "grouped": Lifetimes.between(times // 7 * 7, times // 7 * 7 + 7),
        "late": Lifetimes.of(times[times > entry], entry=entry[times > entry]),
    }[kind]


def test_hartmanns_scale_error_is_his_bootstrap_one_and_not_his_printed_one():
    fit = fit_weibull(Lifetimes.of(191.30 * np.random.default_rng(1).weibull(0.862, 3913)))
    resampled = lt.bootstrap_errors(fit)
    assert fit.scale_se == pytest.approx(3.7, abs=0.15)
    assert resampled.scale_se == pytest.approx(3.8, rel=0.1)
    assert resampled.shape_se == pytest.approx(0.011, rel=0.1)


def test_the_bootstrap_is_that_of_a_plain_loop():
    rng = np.random.default_rng(2)
    data = drawn("censored", rng, 80)
    loop = [fit_weibull(data.take(rng.integers(0, 80, 80))) for _ in range(1500)]
    ours = lt.bootstrap_errors(fit_weibull(data), 1500)
    spread = np.std([(it.shape, it.scale) for it in loop], axis=0)
    assert (ours.shape_se, ours.scale_se) == pytest.approx(spread, rel=0.1)
    assert lt.bootstrap_errors(fit_weibull(Lifetimes.of([5, 8, 9], [1, 0, 0]))) is None


def test_statistics_and_p_values_agree_with_scipy():
    times = np.random.default_rng(4).gamma(2, size=50)
    ours = lt.goodness_of_fit(fit_weibull(Lifetimes.of(times)), 999)
    fit, rng = fit_weibull(Lifetimes.of(times)), np.random.default_rng(1)

    def statistics(sample):
        own = fit_weibull(Lifetimes.of(sample)).distribution.cdf(np.sort(sample))
        rank = np.arange(1, 51)
        ad = -50 - np.mean((2 * rank - 1) * np.log(own * (1 - own[::-1])))
        return np.maximum(rank / 50 - own, own - (rank - 1) / 50).max(), ad

    assert ours.ks == pytest.approx(stats.kstest(times, fit.distribution.cdf).statistic)
    assert ours.ad == pytest.approx(statistics(times)[1])
    null = np.array([statistics(rng.weibull(1, 50)) for _ in range(1500)])
    assert (ours.ks_p, ours.ad_p) == pytest.approx((null >= statistics(times)).mean(0), abs=0.1)


@pytest.mark.parametrize("kind", ["plain", "rounded", "censored", "grouped", "late"])
def test_p_values_are_uniform_when_the_weibull_is_true(kind):
    rng, found = np.random.default_rng(5), []
    for seed in range(30):
        fit = fit_weibull(drawn(kind, rng, 2000).compact())
        own = lt.goodness_of_fit(fit, 19, seed)
        later = lt.validate_fit(fit, drawn(kind, rng, 2000), 19, seed)
        found.append((own.ks_p, own.ad_p, later.ks_p, later.ad_p))
    assert np.mean(found, axis=0) == pytest.approx([0.525] * 4, abs=0.16)


def test_a_wrong_family_and_a_changed_period_are_found():
    rng = np.random.default_rng(6)
    data = Lifetimes.of(rng.lognormal(2, 1, 600))
    assert lt.goodness_of_fit(fit_weibull(data), 99).ad_p == 0.01
    assert lt.compare_families(data).best == "lognormal"
    earlier = fit_weibull(drawn("plain", rng, 600))
    assert lt.validate_fit(earlier, Lifetimes.of(30 * rng.weibull(0.9, 600)), 99).ks_p == 0.01


def test_one_family_failing_keeps_the_rest():
    found = lt.compare_families(Lifetimes.of([4, 4, 4]))
    assert found.fits["exponential"].distribution.mean == pytest.approx(4)
    assert set(found.failures) == {"weibull", "lognormal", "gamma"}


def test_likelihood_ratios_agree_with_scipy():
    rng = np.random.default_rng(7)
    one, other = rng.weibull(1.2, 40), 1.3 * rng.weibull(1, 50)

    def loglik(times, family=stats.weibull_min):
        return family.logpdf(times, *family.fit(times, floc=0)).sum()

    gain = loglik(one) + loglik(other) - loglik(np.r_[one, other])
    ours = lt.pooling_test([fit_weibull(Lifetimes.of(it)) for it in (one, other)])
    assert ours.p_value == pytest.approx(stats.chi2.sf(2 * gain, 2), rel=1e-4)
    gain = loglik(one) - loglik(one, stats.expon)
    ours = lt.compare_families(Lifetimes.of(one)).exponential
    assert ours.p_value == pytest.approx(stats.chi2.sf(2 * gain, 1), rel=1e-4)


def test_the_permutation_test_is_the_exact_two_sample_test():
    rng = np.random.default_rng(8)
    one, other = rng.weibull(1, 40), 1.4 * rng.weibull(1, 55)
    ours = lt.permutation_test([Lifetimes.of(one), Lifetimes.of(other)], 4999)
    theirs = stats.ks_2samp(one, other, method="exact")
    assert ours.gap == pytest.approx(theirs.statistic)
    assert ours.p_value == pytest.approx(theirs.pvalue, abs=0.02)


@given(st.lists(st.tuples(st.integers(0, 30), st.sampled_from([0, 0, 3, np.inf])), min_size=2))
def test_any_small_sample_gives_numbers_or_nothing(rows):
    lower, width = np.array(rows).T
    data = Lifetimes.between(lower, lower + width)
    assert 0 < lt.permutation_test([data, data.take(np.arange(1))], 9).p_value <= 1
    try:
        fit = fit_weibull(data)
    except lt.NoFitError:
        return
    for misfit in (lt.goodness_of_fit(fit, 9), lt.validate_fit(fit, data, 9)):
        assert 0 <= misfit.ks <= 1
        assert np.isfinite([misfit.ad, misfit.ks_p or 0]).all()
    resampled = lt.bootstrap_errors(fit, 9)
    assert resampled is None or resampled.shape_se >= 0
