"""Forecasts: proper distributions, true to the plan, blind to the future, and good on real data."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from readiness.calc.markov import (
    Chain,
    History,
    NoEstimateError,
    backtest,
    counts,
    fit_chain,
    fit_forecaster,
    scoring,
)
from readiness.sample_workbooks import olwell
from support import run, shared

MODELS = ["two-speed", "chain", "plain-chain"]
TANKS = History.of(
    olwell.FIGURE_7, 58, in_field=np.isin(np.arange(1, 37), olwell.FIGURE_7_FIELD_DAYS)
)


def spread(pmf):
    return pmf @ np.arange(pmf.shape[-1]) ** 2 - counts.mean(pmf) ** 2


def test_the_plain_chain_is_olwells_and_doubt_widens_it():
    exact = fit_chain(TANKS).chain.distribution(55, 58, 5)
    assert fit_forecaster(TANKS, "plain-chain").distribution(5)[0] == pytest.approx(exact)
    assert spread(fit_forecaster(TANKS, "chain").distribution(5)[0]) > spread(exact)


@pytest.mark.parametrize("model", MODELS)
def test_the_plan_moves_the_forecast_from_its_first_day_only(model):
    forecaster, ahead = fit_forecaster(TANKS, model), np.arange(1, 31)
    garrison = counts.mean(forecaster.distribution(ahead))
    cost = garrison - counts.mean(forecaster.distribution(ahead, [0, 0, 0, 0, 1, 1, 1]))
    assert cost[:4] == pytest.approx(0, abs=1e-9)
    assert 3 < cost[4] < cost[6] < 7
    assert abs(cost[-1]) < 0.3


@pytest.mark.parametrize("model", MODELS)
def test_simulated_histories_follow_the_distribution(model):
    forecaster = fit_forecaster(TANKS, model)
    paths = forecaster.simulate([1, 2, 9], [0, 1], runs=8000)
    for day, pmf in enumerate(forecaster.distribution([1, 2, 9], [0, 1])):
        assert (
            abs(np.bincount(paths[:, day], minlength=59).cumsum() / 8000 - pmf.cumsum()).max()
            < 0.03
        )
    assert np.corrcoef(paths[:, 0], paths[:, 1])[0, 1] > 0.15


@settings(max_examples=25)
@given(st.data(), st.integers(1, 40), st.sampled_from(MODELS))
def test_any_history_gives_a_distribution_or_a_reason(data, size, model):
    mc = data.draw(st.lists(st.integers(0, size), min_size=12, max_size=25))
    gaps = data.draw(st.lists(st.integers(1, 4), min_size=len(mc), max_size=len(mc)))
    try:
        forecaster = fit_forecaster(History.of(mc, size, days=np.cumsum(gaps)), model)
    except NoEstimateError:
        return
    pmf = forecaster.distribution([1, 30, 400])
    assert pmf.min() >= 0
    assert pmf.sum(axis=1) == pytest.approx(1)


def test_the_default_loses_little_where_the_chain_is_true():
    history = History.of(Chain(0.95, 0.4).simulate(52, 58, 700, runs=1, seed=4)[0], 58)
    ours, right = backtest(history), backtest(history, "plain-chain")
    assert ours.skill > right.skill - 0.03
    assert 0.72 < ours.coverage < 0.88


def test_a_backtest_fits_on_the_past_alone(monkeypatch):
    seen = []
    monkeypatch.setattr(
        scoring,
        "fit_forecaster",
        lambda past, *rest: seen.append(past) or fit_forecaster(past, *rest),
    )
    backtest(History.of(Chain(0.95, 0.4).simulate(52, 58, 200, runs=1)[0], 58))
    assert [len(past.mc) for past in seen] == list(range(90, 170, 7))


def test_ranked_probability_score_by_hand():
    assert scoring.ranked_probability_score(np.array([0.2, 0.5, 0.3]), 1) == pytest.approx(0.13)


def test_skill_and_coverage_on_a_real_fleet():
    fleets = run("backtest", shared("metro/daily_status.csv"), "--json").json["fleets"]
    table = (
        pd.DataFrame(row for fleet in fleets for row in fleet["horizons"]).groupby("days").mean()
    )
    # From an independent implementation of the two naive forecasts.
    assert table["persistence"].tolist() == pytest.approx([0.709, 1.098, 1.161, 1.244], rel=0.006)
    assert table["climatology"].tolist() == pytest.approx([1.058, 1.065, 1.105, 1.202], rel=0.006)
    assert (1 - table["score"] / table[["persistence", "climatology"]].min(axis=1)).mean() >= 0.1
    assert table["coverage"].between(0.75, 0.85).all()
