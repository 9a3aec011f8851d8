"""Daily counts: fleets of 1 to 10,000 that never break, are always down, or are all but so."""

from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from extremes.cases import CHANCES, cases, finite, flags, one_of, rising
from readiness.calc.markov import Chain, Factor, History, NoEstimateError, counts, fit_chain, levers
from readiness.calc.markov.direct import Tally
from readiness.calc.markov.estimate import fit_backlog
from readiness.calc.markov.long_run import LongRun
from readiness.calc.markov.repair_mix import Repairs
from readiness.calc.markov.steps import Steps
from readiness.calc.markov.three_state import fit_three_states

FLEETS = (1, 2, 14, 160, 10_000)
CHAINS = [Chain(p1, p2) for p1 in CHANCES for p2 in CHANCES if (p1, p2) != (1, 0)]


def history_of(rng, fleets=FLEETS, most=90):
    """A chain's counts, or ones that no chain gives, with gaps, factors and changes of size."""
    size, reports = one_of(rng, *fleets), one_of(rng, 11, 14, 30, most)
    days = rng.choice(one_of(rng, [1], [1], [1, 1, 3], [7], [1, 1, 1, 62]), reports).cumsum()
    span, on_hand = days[-1] - days[0] + 1, np.full(reports, size)
    chain = Chain(one_of(rng, 0, 0.5, 0.97, 0.9999), one_of(rng, 1e-4, 0.03, 0.5, 1))
    mc = one_of(
        rng,
        chain.simulate(one_of(rng, 0, size), size, span, 1, rng.integers(99))[0, days - days[0]],
        chain.simulate(size // 2, size, reports, 1, rng.integers(99))[0],
        size * (rng.random(reports) < one_of(rng, 0.2, 0.8)),
        np.linspace(*one_of(rng, (0, size), (size, 0)), reports).round(),
        size - (rng.random(reports) < 0.3),
        rng.random(reports) < 0.3,
    ).astype(int)
    if rng.random() < 0.2:
        on_hand[reports // 2 :] = one_of(rng, 1, 2 * size)
    in_field = flags(rng, span) if rng.random() < 0.5 else None
    miles = Factor("Miles", rng.exponential(one_of(rng, 1e-3, 1e5), span) * flags(rng, span))
    others = (miles,) * (rng.random() < 0.3)
    return History.of(mc.clip(0, on_hand), on_hand, days=days, in_field=in_field, factors=others)


@cases(150)
def test_a_chain_gives_two_binomials_at_any_horizon(rng):
    chain, size, days = one_of(rng, *CHAINS), one_of(rng, *FLEETS), one_of(rng, 1, 2, 3650)
    mc = one_of(rng, 0, size // 2, size)
    up, down = np.linalg.matrix_power(chain.transition_matrix, days)[0]
    pmf, path = chain.distribution(mc, size, days), chain.expected_path(mc, size, days)
    assert pmf.min() >= 0
    assert pmf.sum() == pytest.approx(1)
    assert 0 <= path.min() <= path.max() <= size
    assert [counts.mean(pmf), path[-1]] == pytest.approx(
        [mc * up + (size - mc) * down] * 2, abs=1e-5
    )
    variance = mc * up * (1 - up) + (size - mc) * down * (1 - down)
    assert counts.spread(pmf) ** 2 == pytest.approx(variance, abs=1e-3)
    assert rising(0, *(counts.quantile(pmf, it) for it in (0, 0.1, 0.9, 1)), size)
    assert rising(0, *(counts.at_least(pmf, it) for it in (size + 1, size, 1, 0)), 1)
    assert rising(0, counts.running_mean(mc, pmf[None]), size)


@pytest.mark.parametrize("size", [1, 10_000])
def test_the_steady_state_and_its_levers_agree_with_exact_fractions(size):
    for chain in CHAINS:
        breaks, mends = 1 - Fraction(chain.p1), Fraction(chain.p2)
        rate = mends / (breaks + mends)
        assert chain.steady_state_rate == pytest.approx(float(rate), rel=1e-12)
        slopes = [float(size * it / (breaks + mends) ** 2) for it in (mends, breaks)]
        assert chain.gradient(size) == pytest.approx(slopes, rel=1e-6)
        binomial = stats.binom.pmf(np.arange(size + 1), size, float(rate))
        assert np.abs(chain.steady_state_distribution(size) - binomial).max() < 1e-9
        assert rising(-1e-9, levers.improvements(chain, size), float(size * (1 - rate)) + 1e-9)
        settles = chain.days_to_settle(0, size)
        assert settles >= 0 if abs(chain.carry_over) < 1 else settles in (0, None)


@cases(150)
def test_a_count_keeps_its_mean_whatever_variance_is_asked_for(rng):
    size = one_of(rng, 1, 2, 3, *FLEETS)
    mean = size * one_of(rng, *CHANCES, rng.random(), rng.random())
    variance = one_of(rng, 0, 1e-9, 0.1, 0.5, 1, 2, 1e9) * max(mean * (1 - mean / size), 1e-3)
    pmf = counts.with_moments(size, np.array([mean]), np.array([variance]))[0]
    assert pmf.min() >= 0
    assert pmf.sum() == pytest.approx(1)
    assert counts.mean(pmf) == pytest.approx(mean, abs=0.006)


def fitted(history, method):
    with suppress(NoEstimateError):
        return fit_chain(history, method)


def assert_sound(fit, history):
    assert finite(fit.covariance, fit.p1_se, fit.p2_se, fit.sse, fit.loglik or 0)
    assert rising(np.abs(fit.residuals), history.on_hand.max() + 1e-3)
    for effect in fit.effects:
        assert finite(effect.estimate, effect.se)
        assert 0 <= effect.p_value <= 1
    if interval := fit.steady_state_interval():
        assert rising(0, interval[0], fit.chain.steady_state_rate, interval[1], 1)
    serial = fit.serial_correlation()
    assert rising(0, [abs(serial.lag_one), serial.p_value], 1)


def squares_of(chain, history):
    """For a chain with no factors, by matrix powers."""
    rates = history.mc / history.on_hand
    moves = [np.linalg.matrix_power(chain.transition_matrix, it)[0] for it in np.diff(history.days)]
    expected = (moves * np.c_[rates, 1 - rates][:-1]).sum(axis=1) * history.on_hand[1:]
    return ((history.mc[1:] - expected) ** 2).sum()


@cases(30)
def test_least_squares_does_no_worse_than_any_plain_chain(rng):
    history = history_of(rng)
    if not (fit := fitted(history, "ls")):
        return
    assert_sound(fit, history)
    level = (history.mc / history.on_hand).mean()
    rivals = [Chain(level + (1 - level) * it, level * (1 - it)) for it in (0, 0.5, 0.9, 0.999)]
    for rival in (*rivals, Chain(0, 1), Chain(0.1, 0.9), Chain(0.99, 0), Chain(1, 0.01)):
        assert fit.sse <= squares_of(rival, history) * (1 + 1e-6) + 1e-6


@cases(16)
def test_the_likelihood_is_a_chance_and_a_factor_never_lowers_it(rng):
    history = history_of(rng, most=30)
    if fit := fitted(history, "mle"):
        assert_sound(fit, history)
        plain = fitted(History(history.days, history.mc, history.on_hand), "mle")
        assert rising(plain.loglik if plain else -np.inf, fit.loglik + 1e-2, 1e-2, slack=1e-5)


@cases(16)
def test_a_backlog_settles_between_none_and_all(rng):
    with suppress(NoEstimateError):
        if found := fit_backlog(history_of(rng, FLEETS[:-1], 30), one_of(rng, "ls", "mle")):
            assert finite(found.effect.estimate, found.effect.se)
            chances = found.p1, found.p2, found.effect.p_value, found.steady_state_rate or 0
            assert rising(0, chances, 1)


@cases(50)
def test_the_long_run_never_has_more_vehicles_than_the_fleet(rng):
    history = history_of(rng)
    size, seen = history.on_hand[-1], one_of(rng, 1, 5, 500)
    repairs = one_of(
        rng,
        None,
        None,
        Repairs(rng.integers(1, one_of(rng, 2, 30, 366), seen), flags(rng, seen)),
        Tally(seen, 100 * seen, seen, seen * one_of(rng, 1, 5, 3650), 30),
    )
    in_services = rng.binomial(history.on_hand - history.mc, one_of(rng, 0, 0, 0.5, 1))
    try:
        run = LongRun.of(history, in_services, repairs)
    except NoEstimateError:
        return
    for it in filter(None, (run.garrison, run.average, run.cut_to(one_of(rng, 0.01, 0.9, 1)))):
        assert rising(0, it.low, it.value, it.high, 1)
    assert rising(0, run.average.value, run.average_with(0.5), run.average_with(0), 1)
    assert rising(run.average.value, run.average_with(1, 0.9) + 1e-3, 1.001)
    assert rising(1, run.repair_days.low, run.repair_days.value, run.repair_days.high, 1e6)
    assert rising(0, [run.breakdown_chance, run.breakdowns / size], 1)
    if cost := run.field_cost:
        assert rising(0, [cost.level, cost.at_end], size)
        assert rising(-size, cost.vehicles, size)
        assert finite(cost.nmc_days, run.added_field_day)


@cases(60)
def test_bank_time_is_a_plain_count_of_days(rng):
    history, goal = history_of(rng), one_of(rng, 0, 0.9, 1)
    today = one_of(rng, history.days[0], history.days[-1], history.days[-1] + 40)
    first, ahead = today - one_of(rng, 0, 30, 3650), one_of(rng, 0, 1, 365)
    bank = levers.bank_time(history, first, today, today + ahead, goal)
    days = range(max(first, history.days[0]), today + 1)
    assert bank.available == sum(history.mc[history.days <= day][-1] for day in days)
    assert rising(0, bank.available, bank.possible_so_far, bank.possible)
    assert bank.allowed == int((1 - Fraction(str(goal))) * int(bank.possible))
    all_up = np.full((1, ahead), history.on_hand[history.days <= today][-1])
    assert bank.chance_of_goal(all_up) == (bank.left >= 0)


def assert_three_states_are_sound(rng):
    size, reports = one_of(rng, *FLEETS), one_of(rng, 21, 60)
    matrix = rng.dirichlet(np.full(3, one_of(rng, 0.2, 1)), 3) * one_of(rng, 0.01, 0.3, 1)
    matrix += np.diag(1 - matrix.sum(axis=1))
    states = [rng.multinomial(size, [1 / 3] * 3)]
    for _ in range(reports - 1):
        states.append(rng.multinomial(states[-1], matrix.clip(0, 1)).sum(axis=0))
    days = rng.choice(one_of(rng, [1], [1, 1, 3], [7], [1, 1, 1, 62]), reports).cumsum()
    if fit := fit_three_states(days, np.array(states, float)):
        assert finite(fit.se, fit.sse)
        assert fit.matrix.sum(axis=0) == pytest.approx(1, abs=1e-6)
        assert fit.steady_state.sum() == pytest.approx(1, abs=1e-6)
        assert fit.matrix @ fit.steady_state == pytest.approx(fit.steady_state, abs=1e-6)
        assert fit.sse <= (np.diff(states, axis=0) ** 2).sum() * (1 + 1e-6)


@cases(14)
def test_three_states_give_a_chain_and_its_steady_state(rng):
    assert_three_states_are_sound(rng)


def test_three_states_that_move_slowly_are_found_across_long_gaps():
    assert_three_states_are_sound(np.random.default_rng(129))


def test_an_exercise_leaves_a_fleet_that_is_nearly_always_down_between_none_and_all():
    """The fit then has a vehicle break more than once a day."""
    mc = np.isin(np.arange(14), [3, 6, 11])
    history = History.of(mc, 160, days=7 * np.arange(14), in_field=np.arange(92) % 12 > 0)
    cost = LongRun.of(history, None, Tally(500, 50_000, 500, 2_500, 30)).field_cost
    assert rising(0, cost.at_end, 160)
    assert rising(-160, cost.vehicles, 160)


def test_with_no_repairs_rarer_breakdowns_gain_nothing_in_the_end():
    assert levers.improvements(Chain(0.995, 0), 30) == pytest.approx((0, 20, 0, 0))


def test_a_chain_that_all_but_stands_still_has_a_gradient():
    assert Chain(1, 1e-17).gradient(1) == pytest.approx((1e17, 0))


def test_a_count_that_is_certain_has_no_spread():
    assert counts.spread(Chain(1, 0.5).distribution(10_000, 10_000, 1)) == 0
    assert Chain(0, 0.03).expected_path(2, 2, 1) == 0


def test_a_wild_trial_of_the_backlog_does_not_overflow_across_a_long_gap():
    history = History.of([117, 102, 110, 114, 103, 114] * 2, 160, days=62 * np.arange(12))
    steps = Steps.of(history, (), backlog=True)
    assert finite(*steps.expected(np.array([1.5, 0.5, 1e4])))
