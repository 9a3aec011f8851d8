"""Each routine behind the forecast from counts, on the smallest, largest and oddest fleets."""

import itertools
from contextlib import suppress

import numpy as np
import pytest
from scipy import stats

from extremes.forecasts import (
    HORIZONS,
    RECORDS,
    SIZES,
    assert_curves,
    assert_distributions,
    extreme_chances,
    extreme_history,
)
from readiness.calc.markov import History, NoEstimateError, counts, fit_chain, fit_forecaster
from readiness.calc.markov.bank import day_overdrawn, reports_in_force
from readiness.calc.markov.direct import count_directly
from readiness.calc.markov.misses import Misses
from readiness.calc.markov.scoring import backtest, naive_forecasts, ranked_probability_score
from readiness.calc.markov.steps import Steps
from readiness.calc.markov.two_speed import TwoSpeed
from readiness.calc.markov.week import weekly_profile

each_size = pytest.mark.parametrize("size", SIZES)
each_record = pytest.mark.parametrize("record", RECORDS)


def binomials(mc, size, if_up, if_down):
    sides = (mc, if_up), (size - mc, if_down)
    return np.convolve(*(stats.binom.pmf(np.arange(n + 1), n, chance) for n, chance in sides))


@each_size
def test_two_binomials_are_scipys(size):
    chances = (0, 1e-9, 0.5, 1 - 1e-9, 1)
    for mc, if_up, if_down in itertools.product({0, size // 2, size}, chances, chances):
        found = counts.two_binomials(mc, size, np.array([if_up]), np.array([if_down]))
        assert_distributions(found, size)
        assert np.abs(found - binomials(mc, size, if_up, if_down)).max() < 1e-11


@each_size
def test_any_moments_give_a_distribution_with_the_nearest_mean(size):
    rng = np.random.default_rng(size)
    means = np.r_[size * extreme_chances(rng, 200), rng.integers(-2, size + 3, 100)]
    variances = 10 ** rng.uniform(-12, 12, 300)
    pmf = counts.with_moments(size, means, variances)
    assert_distributions(pmf, size)
    assert counts.mean(pmf) == pytest.approx(means.clip(0, size), abs=0.006)
    narrow = (variances > 0.3) & (variances < means * (1 - means / size))
    assert counts.spread(pmf)[narrow] ** 2 == pytest.approx(variances[narrow], rel=2e-3)


@pytest.mark.parametrize("size", [58, 160, 400])
def test_a_count_that_is_all_but_certain_stays_where_it_is(size):
    rng = np.random.default_rng(size)
    means = rng.integers(1, size, 400) + rng.normal(0, 0.01, 400)
    pmf = counts.with_moments(size, means, rng.uniform(0, 0.11, 400))
    assert counts.mean(pmf) == pytest.approx(means, abs=1e-5)


@each_size
def test_binomial_moments_give_scipys_binomial(size):
    rates = np.array([0.1, 0.5, 0.9])
    pmf = counts.with_moments(size, size * rates, size * rates * (1 - rates))
    truth = stats.binom.pmf(np.arange(size + 1), size, rates[:, None])
    assert np.abs(pmf - truth).max() < (0.02 if size < 3 else 1e-10)


@each_size
def test_past_misses_of_any_size_leave_a_distribution(size):
    rng, ahead = np.random.default_rng(size), np.array(HORIZONS)
    for scale, variance in itertools.product((0, 1e-9, 1, 1e3), (1e-9, 1, 1e9)):
        past = [tuple(scale * rng.standard_cauchy((2, tries))) for tries in (0, 5, 40, 700)]
        misses = Misses.of(past, scale, ahead, 730)
        means = size * extreme_chances(rng, len(ahead))
        assert_distributions(misses.pmf(size, means, np.full(len(ahead), variance)), size)


@pytest.mark.parametrize("size", [1, 2, 600])
@each_record
def test_every_model_of_counts_gives_distributions_and_possible_histories(record, size):
    for seed, days in enumerate((12, 200)):
        history = extreme_history(record, size, days, seed)
        models = [fit_forecaster(history)]
        with suppress(NoEstimateError):
            models += [fit_forecaster(history, it) for it in ("plain-chain", "chain")]
        for model in models:
            assert_distributions(model.distribution(HORIZONS, [1] * 40), size)
            paths = model.simulate(HORIZONS, [1] * 40)
            assert 0 <= paths.min() <= paths.max() <= size
        assert_curves(TwoSpeed(history, 1).carry_over(np.array([0, 1e4]), np.arange(366.0)))


@each_size
@pytest.mark.parametrize(("record", "rate"), [("all up", 1), ("all down", 0)])
def test_a_fleet_that_never_changed_is_expected_to_stay_so(record, rate, size):
    pmf = fit_forecaster(extreme_history(record, size, 200)).distribution(1)[0]
    assert counts.mean(pmf) / size == pytest.approx(rate, abs=0.01 + 0.05 / size)


@pytest.mark.parametrize("size", SIZES[2:])
@pytest.mark.parametrize("record", ["never breaks", "never mends", "busy"])
def test_the_plain_chain_is_its_matrix_raised_to_a_power(record, size):
    history = extreme_history(record, size, 60)
    matrix = fit_chain(history).chain.transition_matrix
    for day in (1, 365):
        truth = binomials(history.mc[-1], size, *np.linalg.matrix_power(matrix, day)[0].clip(0, 1))
        found = fit_forecaster(history, "plain-chain").distribution(day)[0]
        assert np.abs(found - truth).max() < 1e-9


@pytest.mark.parametrize("size", SIZES[2:])
def test_steps_over_skipped_days_chain_each_day(size):
    history = extreme_history("busy", size, 60, seed=1)
    steps = Steps.of(history, ())
    for p1, p2 in itertools.product((0, 0.3, 1), repeat=2):
        matrix = np.array([[p1, p2], [1 - p1, 1 - p2]])
        truth = [
            np.linalg.matrix_power(matrix, gap)[0] @ [mc, size - mc]
            for mc, gap in zip(history.mc, np.diff(history.days), strict=False)
        ]
        assert steps.expected(np.array([p1, p2], float))[0] == pytest.approx(truth)


@each_size
def test_a_week_is_found_where_it_is_exact_and_never_adds_a_whole_fleet(size):
    weekends = np.arange(140) % 7 > 4
    exact = weekly_profile(History.of(np.where(weekends, 0, size), size))
    assert exact == pytest.approx(2 / 7 - weekends[:7], abs=0.02)
    for record, seed in itertools.product(RECORDS, (0, 1)):
        assert np.abs(weekly_profile(extreme_history(record, size, 30, seed))).max() < 1


@each_size
@each_record
def test_direct_counts_are_the_shares_that_moved(record, size):
    history = extreme_history(record, size, 40)
    change = np.diff(history.mc, prepend=0).astype(float)
    found = count_directly(history, (-change).clip(0), change.clip(0))
    up, down = history.mc[:-1].sum(), (size - history.mc[:-1]).sum()
    assert (found is None) == (up * down == 0)
    if found:
        assert 1 - found.p1 == pytest.approx((-change[1:]).clip(0).sum() / up)
        assert found.p2 == pytest.approx(change[1:].clip(0).sum() / down)


@each_size
@each_record
def test_bank_time_runs_out_when_a_day_by_day_count_says(record, size):
    history = extreme_history(record, size, 20, seed=1)
    days, latest = reports_in_force(history.days, -5, 22)
    assert history.days[latest].tolist() == [max(history.days[history.days <= it]) for it in days]
    mc = history.mc[latest]
    for left, percent in itertools.product((0, 1, 365), (0, 90, 100)):
        lost = list(itertools.accumulate(size - it for it in [*mc, *[mc[-1]] * left]))
        over = [at for at, it in enumerate(lost) if 100 * it > (100 - percent) * size * len(lost)]
        found = day_overdrawn(mc, history.on_hand[latest], left, percent / 100)
        assert found == min(over, default=None)


@each_size
def test_the_score_is_the_expected_miss_less_half_the_spread(size):
    count = np.arange(size + 1)
    for chance, outcome in itertools.product((0, 0.3, 1), (0, size)):
        pmf = stats.binom.pmf(count, size, chance)
        truth = pmf @ abs(count - outcome) - pmf @ abs(count[:, None] - count) @ pmf / 2
        assert ranked_probability_score(pmf, outcome) == pytest.approx(truth, abs=1e-8)


@pytest.mark.parametrize("size", [1, 2, 1_000])
@each_record
def test_a_backtest_gives_shares_and_misses_that_can_be(record, size):
    history = extreme_history(record, size, 50)
    assert_distributions(np.array(naive_forecasts(history, 1)), size)
    assert naive_forecasts(history, 365) is None
    for score in backtest(history, most_origins=6).horizons:
        assert 0 <= score.coverage <= 1 + 1e-9
        assert 0 <= score.mean_miss <= size
        assert 0 <= score.score <= size
        assert np.isfinite(score.skill_se)
