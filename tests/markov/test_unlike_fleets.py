"""The working week, shocks and waves, small fleets, and the verdict on a replay."""

import numpy as np
import pytest
from scipy import stats
from small_shops import day, load, typed_counts

from readiness.analysis.briefing.briefing import brief
from readiness.analysis.forecast.backtest import clear_skill, weakest_sentence
from readiness.calc.markov import Chain, History, NoEstimateError, backtest, counts, fit_forecaster
from readiness.calc.markov.scoring import HorizonScore
from readiness.calc.markov.week import weekly_profile
from readiness.loading import prepared


def simulated(breaks, mends, seed=0, size=58):
    """From each day's chances."""
    rng, up, mc = np.random.default_rng(seed), size, []
    for breakdown, repair in zip(breaks, mends, strict=True):
        mc.append(up := up - rng.binomial(up, breakdown) + rng.binomial(size - up, repair))
    return np.array(mc)


@pytest.mark.parametrize("reported", [7, 5])
def test_mondays_and_weekends_are_in_the_mean(reported):
    days = np.arange(420)
    breaks, mends = np.where(days % 7 == 0, 0.12, 0.01), np.where(days % 7 < 5, 0.25, 0)
    true = [1.0]
    for breakdown, repair in zip(breaks, mends, strict=True):
        true.append(true[-1] * (1 - breakdown) + (1 - true[-1]) * repair)
    seen = days[days % 7 < reported]
    model = fit_forecaster(History.of(simulated(breaks, mends)[seen], 58, days=seen))
    found = counts.mean(model.distribution(441 + np.arange(reported) - seen[-1]))
    week = 58 * np.array(true[-7:][:reported])
    assert found - found.mean() == pytest.approx(week - week.mean(), abs=0.5)


def test_no_week_is_found_where_there_is_none_or_the_field_explains_it():
    days = np.arange(210)
    in_field = (days % 21 < 4).astype(float)
    mc = simulated(0.03 + 0.1 * in_field, np.full(210, 0.5))
    assert 58 * np.ptp(weekly_profile(History.of(mc, 58, in_field=in_field))) < 0.6
    plain = Chain(0.96, 0.3).simulate(52, 58, 210, runs=1)[0]
    assert 58 * np.ptp(weekly_profile(History.of(plain, 58))) < 0.6


def test_groundings_stretch_the_low_side_only():
    days = np.arange(700)
    mc = simulated(np.where(days % 70 == 20, 0.6, 0.01), np.full(700, 0.15))
    pmf = fit_forecaster(History.of(mc, 58)).distribution(14)[0]
    low, median, high = (counts.quantile(pmf, it) for it in (0.03, 0.5, 0.97))
    assert median - low > 2.5 * (high - median)


def test_the_range_holds_where_vehicles_go_down_in_waves():
    days = np.arange(500)
    breaks = 0.012 * (1 + np.sin(2 * np.pi * days / 150)) ** 2
    result = backtest(History.of(simulated(breaks, np.full(500, 0.05), size=100), 100))
    assert result.coverage > 0.75
    assert result.skill > 0.05


@pytest.mark.parametrize("mc", [4, 3, 0])
def test_two_flat_weeks_give_a_forecast_and_no_certainty(mc):
    weekdays = [0, 1, 2, 3, 4, 7, 8, 9, 10, 11]
    pmf = fit_forecaster(History.of([mc] * 10, 4, days=weekdays)).distribution([1, 30])
    assert pmf.argmax(axis=1).tolist() == [mc, mc]
    assert pmf[1, mc] < 0.9
    assert pmf[0, mc] < 0.995
    with pytest.raises(NoEstimateError):
        fit_forecaster(History.of([mc] * 8, 4, days=weekdays[:8]))


def score(in_range=0.85, independent=20, skill=0.0, skill_se=0.05):
    return HorizonScore(14, 40, 1 - skill, 1, 1, in_range, in_range, 1, independent, skill_se)


@pytest.mark.parametrize("tries", [5, 20, 60])
def test_a_range_is_too_narrow_only_by_a_binomial_test(tries):
    for held in range(tries + 1):
        clear = stats.binomtest(held, tries, 0.8, "less").pvalue < 0.05
        assert score(held / tries, tries).too_narrow == clear


def test_the_stated_error_of_the_skill_is_about_the_real_one():
    found = [
        backtest(History.of(mc, 58), "plain-chain").nearest(14)
        for mc in Chain(0.97, 0.2).simulate(50, 58, 260, runs=25)
    ]
    stated = np.mean([it.skill_se for it in found])
    assert 0.7 < stated / np.std([it.skill for it in found]) < 2
    assert clear_skill(score(skill=-0.17, skill_se=0.15)) == 0
    assert clear_skill(score(skill=-0.17)) < 0


def test_a_weak_fleet_is_named_however_many_are_sound():
    fleets = [*((f"Sound {it}", score(0.9)) for it in range(8)), ("Weak", score(0.5))]
    assert weakest_sentence(fleets) == "Past ranges were too narrow for Weak (50% held)."


@pytest.mark.parametrize(
    ("ahead", "tested", "lead"),
    [(6, 7, "Well tested"), (28, 30, "few forecasts"), (300, 30, "untested this far")],
)
def test_the_verdict_is_on_the_horizon_that_is_briefed(ahead, tested, lead):
    study = load(typed_counts(Chain(0.96, 0.3).simulate(52, 58, 260, runs=1, seed=2)[0], 58))
    (fleet,) = brief(prepared(study, on=day(ahead).date()), sections=()).fleets
    assert lead in fleet.trust.lead
    assert f"Replayed {tested} days ahead" in fleet.trust.reason
