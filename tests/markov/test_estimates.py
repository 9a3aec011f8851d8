"""Estimates against statsmodels and scipy, and against the truth behind synthetic counts."""

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats
from statsmodels.stats.diagnostic import acorr_ljungbox

from readiness.calc.markov import Chain, Factor, History, NoEstimateError, fit_chain
from readiness.calc.markov.direct import count_directly
from readiness.calc.markov.estimate import fit_backlog
from readiness.calc.markov.history import Obstacle
from readiness.calc.markov.three_state import fit_three_states
from readiness.sample_workbooks import olwell


def simulate(days, seed, stay=0.95, repair=0.4, size=58):
    """Synthetic counts. Each chance is a number, or a function of the day and the number down."""
    rng, mc = np.random.default_rng(seed), [round(0.9 * size)]
    for day in range(1, days):
        p1, p2 = (p(day, size - mc[-1]) if callable(p) else p for p in (stay, repair))
        mc.append(rng.binomial(mc[-1], p1) + rng.binomial(size - mc[-1], p2))
    return np.array(mc)


def test_errors_tests_and_residuals_match_statsmodels():
    mc = np.array(olwell.FIGURE_7)
    field = np.isin(np.arange(1, 37), olwell.FIGURE_7_FIELD_DAYS)
    peer = sm.OLS(mc[1:], np.c_[mc[:-1], 58 - mc[:-1], mc[:-1] * field[1:]]).fit()
    fit = fit_chain(History.of(mc, 58, in_field=field))
    assert [fit.p1_se, fit.p2_se, fit.effects[0].se] == pytest.approx(peer.bse)
    assert fit.effects[0].p_value == pytest.approx(peer.pvalues[2])
    assert fit.residuals == pytest.approx(peer.resid)
    serial = fit.serial_correlation()
    assert serial.p_value == pytest.approx(acorr_ljungbox(peer.resid, [serial.lags]).iloc[0, 1])
    assert serial.lag_one == pytest.approx(sm.tsa.acf(peer.resid, nlags=1)[1])


@given(st.lists(st.integers(0, 12), min_size=12, max_size=30))
def test_any_counts_give_the_bounded_optimum_or_a_reason(mc):
    mc = np.array(mc)
    try:
        fit = fit_chain(History.of(mc, 12))
    except NoEstimateError:
        return
    peer = optimize.lsq_linear(np.c_[mc[:-1], 12 - mc[:-1]], mc[1:], (0, 1), tol=1e-13)
    assert fit.sse == pytest.approx(2 * peer.cost, abs=1e-6)


def test_skipped_days_are_steps_of_several_days():
    days = np.flatnonzero(np.arange(300) % 7 < 4)
    mc = simulate(300, 1)[days]

    def misses(p):
        matrix = np.array([p, 1 - p])
        moves = [np.linalg.matrix_power(matrix, gap)[0] for gap in np.diff(days)]
        return mc[1:] - (np.array(moves) * np.c_[mc[:-1], 58 - mc[:-1]]).sum(axis=1)

    peer = optimize.least_squares(misses, [0.9, 0.5], bounds=(0, 1), xtol=1e-14, ftol=1e-14)
    fit = fit_chain(History.of(mc, 58, days=days))
    assert [fit.chain.p1, fit.chain.p2] == pytest.approx(peer.x, abs=1e-6)


def test_likelihood_and_its_errors_match_a_direct_sum_across_gaps():
    days = np.flatnonzero(np.arange(120) % 5 < 4)
    mc = simulate(120, 2, size=20)[days]

    def loglik(p):
        steps = zip(mc[:-1], mc[1:], np.diff(days), strict=True)
        total = 0
        for up, end, gap in steps:
            stay, repair = np.linalg.matrix_power(np.array([p, 1 - p]), gap)[0]
            kept = np.arange(end + 1)
            total += np.log(
                stats.binom.pmf(kept, up, stay) @ stats.binom.pmf(end - kept, 20 - up, repair)
            )
        return total

    fit = fit_chain(History.of(mc, 20, days=days), "mle")
    best = np.array([fit.chain.p1, fit.chain.p2])
    assert fit.loglik == pytest.approx(loglik(best))
    assert optimize.approx_fprime(best, loglik, 1e-8) == pytest.approx([0, 0], abs=0.01)
    curvature = sm.tools.numdiff.approx_hess3(best, loglik)
    assert [fit.p1_se, fit.p2_se] == pytest.approx(
        np.diag(np.linalg.inv(-curvature)) ** 0.5, rel=1e-3
    )


def test_on_hand_may_change():
    mc = np.r_[simulate(1500, 3), simulate(1500, 4, size=30)]
    fit = fit_chain(History.of(mc, np.repeat([58, 30], 1500)))
    assert abs(fit.chain.p1 - 0.95) < 3 * fit.p1_se < 0.01
    assert abs(fit.chain.p2 - 0.4) < 3 * fit.p2_se < 0.06


@pytest.mark.parametrize("method", ["ls", "mle"])
def test_a_real_factor_earns_its_place_on_the_right_side(method):
    rng = np.random.default_rng(5)
    crew = rng.integers(0, 4, 900)
    mc = simulate(900, 6, stay=0.9, repair=lambda day, _: 0.1 + 0.15 * crew[day])
    factors = Factor("Crew", crew), Factor("Steady", np.ones(900))
    fit = fit_chain(History.of(mc, 58, factors=factors), method)
    (real,) = fit.effects
    assert (real.acts_on, real.earns_place) == ("repair", True)
    assert abs(real.estimate - 0.15) < 3 * real.se < 0.03
    assert fit.left_out == ("Steady",)


def test_noise_earns_a_place_about_one_time_in_twenty():
    noise = np.random.default_rng(5).random((300, 100))
    histories = (
        History.of(simulate(100, seed), 58, factors=(Factor("Noise", values),))
        for seed, values in enumerate(noise)
    )
    assert (
        0.01 < np.mean([fit_chain(history).effects[0].earns_place for history in histories]) < 0.08
    )


def test_backlog_slows_repair_only_where_it_does():
    crowded = simulate(4000, 7, repair=lambda _, down: max(0.7 - 0.04 * down, 0.3))
    slowed = fit_backlog(History.of(crowded, 58)).effect
    assert slowed.earns_place
    assert slowed.estimate == pytest.approx(-0.03, abs=0.015)
    assert not fit_backlog(History.of(simulate(4000, 8), 58)).effect.earns_place


def test_the_steady_state_interval_covers():
    truth = Chain(0.95, 0.4).steady_state_rate
    fits = (fit_chain(History.of(simulate(120, seed), 58)) for seed in range(200))
    held = [low < truth < high for low, high in (fit.steady_state_interval() for fit in fits)]
    assert 0.9 < np.mean(held) < 0.99


def test_direct_estimates_are_the_counted_shares():
    mc = np.array([8, 7] * 6 + [8])
    broke, repaired = np.r_[np.nan, [2, 0] * 6], np.r_[np.nan, [1, 1] * 6]
    found = count_directly(History.of(mc, 10), broke, repaired)
    assert (found.p1, found.p2) == pytest.approx((1 - 12 / 90, 12 / 30))


def test_three_states_are_recovered():
    truth = np.array([[0.94, 0.4, 0.02], [0.05, 0.45, 0.1], [0.01, 0.15, 0.88]])
    rng, counts = np.random.default_rng(9), [np.array([80, 10, 10])]
    for _ in range(3000):
        counts.append(rng.multinomial(counts[-1], truth.T).sum(axis=0))
    days = np.flatnonzero(np.arange(3001) % 7 < 6)
    fit = fit_three_states(days, np.array(counts, dtype=float)[days])
    assert (abs(fit.matrix - truth) < 3.5 * fit.se).all()
    assert fit.se.max() < 0.03
    assert fit.steady_state == pytest.approx(np.linalg.matrix_power(truth, 500)[:, 0], abs=0.01)


@pytest.mark.parametrize(
    ("mc", "obstacle"),
    [
        ([55, 54, 56], Obstacle.SHORT),
        ([58] * 40, Obstacle.FLAT),
        ([50] * 20 + [51] * 20, Obstacle.FLAT),
    ],
)
def test_thin_records_have_no_estimate(mc, obstacle):
    with pytest.raises(NoEstimateError) as caught:
        fit_chain(History.of(mc, 58))
    assert caught.value.obstacle is obstacle
