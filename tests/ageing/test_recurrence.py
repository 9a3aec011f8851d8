from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats
from statsmodels.tools.numdiff import approx_hess
from statsmodels.tsa.stattools import acf

from readiness.calc.recurrence import (
    Histories,
    NoEstimateError,
    compare_groups,
    correlogram,
    expected_failures,
    fit_power_law,
    laplace,
    lewis_robinson,
    mean_cumulative,
)
from readiness.calc.recurrence.trend import verdict
from support import shared

R = Path(__file__).parent / "r_survival"
SHRINKING_GAPS = [177, 65, 51, 43, 32, 27, 15]


def classic(name):
    rows = pd.read_csv(shared(f"classic/{name}.csv"))
    return Histories.from_events(rows.Serial, rows.Age, rows.Event)


def from_spells(rows):
    return Histories.from_spells(rows.Serial, rows.Start, rows.Stop, rows.Failed)


def power_law_fleet(rng, items, shape, each, late=True, frailty=None):
    """Items that would fail `each` times from new to age 100."""
    start = rng.uniform(0, 40, items) * late
    end = rng.uniform(60, 100, items)
    low, high = (start / 100) ** shape, (end / 100) ** shape
    own = rng.gamma(frailty, 1 / frailty, items) if frailty else 1
    counts = rng.poisson(each * own * (high - low))
    ages = [100 * rng.uniform(*it) ** (1 / shape) for it in zip(low, high, counts, strict=True)]
    return Histories.of(ages, end, start)


def test_valve_seats():
    seats = classic("valve_seats")
    assert mean_cumulative(seats).at(653) == pytest.approx((1.54269, 0.31166), abs=5e-6)
    assert laplace(seats).u == pytest.approx(2.37869, abs=5e-6)
    fit = fit_power_law(seats)
    assert (fit.shape, fit.coefficient) == pytest.approx((1.399579, 1.447546e-4), rel=1e-6)


def test_halfbeak():
    engine = classic("halfbeak")
    assert laplace(engine).u == pytest.approx(7.59595, abs=5e-6)
    fit = fit_power_law(engine)
    assert (fit.shape, fit.coefficient) == pytest.approx((2.760310, 0.00928798), rel=1e-6)


def test_the_papers_laplace_score():
    """The paper prints only the count, the sum and the end, which are all that the score uses."""
    ages = 141_584 / 12 + np.linspace(-5000, 5000, 12)
    test = laplace(Histories.of([ages], 17_472))
    assert test.u == pytest.approx(2.103, abs=5e-4)
    assert test.p == pytest.approx(2 * stats.norm.sf(test.u))


def test_fleet_time_adds_up_the_items_ages_on_the_day_of_each_failure():
    fleet = Histories.of([[50, 90], [10], []], end=[100, 70, 20])
    one = fleet.as_one_item(born=[0, 30, 80])
    assert one.age.tolist() == [40 + 10, 50 + 20, 90 + 60 + 10]
    assert one.stop.tolist() == [190]
    assert fleet.as_one_item().age.tolist() == [30, 50 + 50 + 20, 90 + 70 + 20]
    fit = fit_power_law(one)
    assert fit.shape == pytest.approx(3 / np.log(190 / one.age).sum())
    assert fit.coefficient == pytest.approx(3 / 190**fit.shape)


def test_a_failure_that_ends_the_watch_is_left_out_of_laplace():
    ages = np.cumsum(SHRINKING_GAPS)
    by_hand = (ages[:-1].mean() - 205) / (410 / np.sqrt(12 * 6))
    assert laplace(Histories.of([ages])).u == pytest.approx(by_hand)
    spread = stats.variation(SHRINKING_GAPS, ddof=1)
    assert lewis_robinson(Histories.of([ages])).u == pytest.approx(by_hand / spread)
    assert verdict(Histories.of([ages])) == "wearing out"
    assert verdict(Histories.of([np.cumsum(SHRINKING_GAPS[::-1])])) == "improving"


def test_laplace_allows_for_a_break_in_the_watch():
    item = Histories.from_spells([1, 1, 1], [0, 90, 99], [10, 99, 100], [0, 1, 0])
    watched = np.r_[np.arange(0, 10, 1e-3), np.arange(90, 100, 1e-3)] + 5e-4
    assert laplace(item).u == pytest.approx((99 - watched.mean()) / watched.std())


@pytest.mark.parametrize(("items", "each", "regularity"), [(1, 60, 0.3), (40, 1, 1), (30, 12, 0.3)])
def test_false_alarms_are_rare_even_for_bursts_and_short_watches(items, each, regularity):
    rng = np.random.default_rng(1)
    alarms = 0
    for _ in range(300):
        ages = np.cumsum(rng.gamma(regularity, 1 / regularity, (items, 250)), axis=1) - 40
        fleet = Histories.of([row[(row > 0) & (row < each)] for row in ages], each)
        alarms += verdict(fleet) in ("improving", "wearing out")
    assert alarms / 300 < 0.09


def test_correlogram_matches_statsmodels_and_keeps_items_apart():
    times = np.random.default_rng(2).exponential(size=17)
    found = correlogram(times)
    assert found.coefficient == pytest.approx(acf(times, nlags=8)[1:])
    assert found.limit == pytest.approx(0.47, abs=0.006)
    assert correlogram([1, 3, 3, 1], item=[0, 0, 1, 1]).coefficient.tolist() == [-0.5]


def test_mcf_with_late_entry_and_breaks_agrees_with_r():
    curve, answers = (
        mean_cumulative(from_spells(pd.read_csv(R / "tied.csv"))),
        pd.read_csv(R / "mcf.csv"),
    )
    for column in answers:
        assert getattr(curve, column) == pytest.approx(answers[column].to_numpy(), rel=1e-10)
    assert np.cumsum(curve.rate * np.diff(curve.age, prepend=0)) == pytest.approx(curve.mcf)


_WATCH = st.lists(
    st.tuples(st.integers(0, 2), st.integers(0, 4), st.booleans()), min_size=1, max_size=6
)


@given(st.lists(_WATCH, min_size=2, max_size=6))
def test_the_quick_variance_is_the_definition(fleet):
    rows = []
    for serial, watch in enumerate(fleet):
        age = 0
        for pause, length, failed in watch:
            length = length if age and not pause else length + 1
            rows.append((serial, age + pause, age := age + pause + length, failed))
    serial, start, stop, failed = np.array(rows).T
    curve = mean_cumulative(Histories.from_spells(serial, start, stop, failed))
    owns = serial == np.arange(len(fleet))[:, None]
    watched = owns @ ((start[:, None] < curve.age) & (curve.age <= stop[:, None]))
    failures = (owns * failed) @ (stop[:, None] == curve.age)
    mean = failures.sum(axis=0) / watched.sum(axis=0)
    excess = np.cumsum(watched * (failures - mean) / watched.sum(axis=0), axis=1)
    assert curve.mcf == pytest.approx(np.cumsum(mean))
    assert curve.se**2 == pytest.approx((excess**2).sum(axis=0), abs=1e-12)


def test_one_item_has_poisson_bounds_and_not_none():
    curve = mean_cumulative(Histories.of([[1, 2, 3, 4]], 5))
    assert (curve.robust, curve.se[-1]) == (False, 2)


def test_ages_equal_up_to_rounding_are_one_age():
    curve = mean_cumulative(Histories.of([[0.1 + 0.2], [0.3], []], end=[0.3, 1, 0.7 - 0.4]))
    assert (curve.failures.tolist(), curve.at_risk.tolist()) == ([2], [3])


def test_a_failure_at_age_zero_is_counted_and_censored():
    fleet = Histories.of([[0, 30], [12, 70]], end=100)
    assert mean_cumulative(fleet).mcf.tolist() == [0.5, 1, 1.5, 2]
    assert fit_power_law(fleet).shape == pytest.approx(3 / np.log(100 / np.r_[1, 30, 12, 70]).sum())


@pytest.mark.parametrize("by", ["Desert", "Depot"])
def test_comparison_agrees_with_r(by):
    groups = [from_spells(rows) for _, rows in pd.read_csv(R / "tied.csv").groupby(by)]
    found = compare_groups(groups)
    answer = pd.read_csv(R / "comparison.csv", index_col="by").chi_square[by]
    assert (found.chi_square, found.df) == (pytest.approx(answer), len(groups) - 1)
    assert found.expected.sum() == pytest.approx(found.observed.sum())


def test_power_law_is_the_top_of_crows_likelihood():
    fleet = power_law_fleet(np.random.default_rng(3), 12, 1.7, 8)

    def loss(point):
        coefficient, shape = np.exp(point[0]), point[1]
        due = coefficient * (fleet.stop**shape - fleet.start**shape).sum()
        return due - np.log(coefficient * shape * fleet.age ** (shape - 1)).sum()

    top = optimize.minimize(loss, [-4, 1.2], method="Nelder-Mead", tol=1e-11).x
    errors = np.sqrt(np.diag(np.linalg.inv(approx_hess(top, loss))))
    fit = fit_power_law(fleet)
    assert (np.log(fit.coefficient), fit.shape) == pytest.approx(top, rel=1e-6)
    assert fit.shape_se == pytest.approx(errors[1], rel=1e-3)
    bounds = top[0] + np.array([-1.96, 1.96]) * errors[0]
    assert np.log(fit.coefficient_bounds()) == pytest.approx(bounds, rel=1e-3)


@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_the_unit_of_age_changes_nothing(unit):
    ages, end = np.array([[3.0, 8, 9], [5, 7, 9.5]]), 10
    plain, scaled = (fit_power_law(Histories.of(ages * it, end * it)) for it in (1, unit))
    assert (scaled.shape, scaled.shape_se) == pytest.approx((plain.shape, plain.shape_se))


def test_the_fit_test_in_given_bands():
    fit = fit_power_law(Histories.of([[2, 5, 7, 8], [4, 6, 6]], end=[9, 6], start=[0, 1]))
    found = fit.fit_test([0, 4, 6, 9])
    due = fit.coefficient * np.array([0, 1, 4, 6, 9]) ** fit.shape
    expected = [2 * due[2] - due[1], 2 * (due[3] - due[2]), due[4] - due[3]]
    assert found.observed.tolist() == [2, 3, 2]
    assert (found.chi_square, found.p) == pytest.approx(stats.chisquare([2, 3, 2], expected, 1))


def test_bounds_tests_and_predictions_hold_their_stated_chances():
    rng, held = np.random.default_rng(4), []
    for _ in range(300):
        fleet = power_law_fleet(rng, 30, 1.6, 6)
        fit = fit_power_law(fleet)
        low, high = fit.shape_bounds()
        slow, fast = fit.rate_bounds(80)
        coming = expected_failures(fit, 20)
        came = rng.poisson(6 * (((fleet.stop + 20) / 100) ** 1.6 - (fleet.stop / 100) ** 1.6).sum())
        held.append(
            [
                low < 1.6 < high,
                slow < 6 * 1.6 / 100 * 0.8**0.6 < fast,
                fit.fit_test().p > 0.05,
                coming.low <= came <= coming.high,
            ]
        )
    assert np.mean(held, axis=0) == pytest.approx([0.95, 0.95, 0.95, 0.93], abs=0.035)


def test_robust_errors_hold_when_items_differ():
    rng, shapes, errors, held = np.random.default_rng(5), [], [], []
    for _ in range(120):
        fit = fit_power_law(power_law_fleet(rng, 60, 1.3, 30, frailty=2))
        shapes.append(fit.shape)
        errors.append(fit.shape_robust_se)
        curve = mean_cumulative(power_law_fleet(rng, 60, 1.3, 5, late=False, frailty=2))
        at = np.searchsorted(curve.age, 70) - 1
        held.append(curve.low[at] < 5 * 0.7**1.3 < curve.high[at])
    assert np.mean(errors) == pytest.approx(np.std(shapes), rel=0.2)
    assert np.mean(held) == pytest.approx(0.95, abs=0.05)


def test_predictions_widen_for_spells_in_which_the_whole_fleet_does_badly():
    rng, held = np.random.default_rng(6), []
    for _ in range(150):
        *past, came = rng.poisson(100 * rng.gamma(16, 1 / 16, 9))
        ages = np.repeat(np.arange(8), past) + rng.random(sum(past))
        coming = expected_failures(Histories.of([ages], 8), 1)
        held.append(coming.low <= came <= coming.high)
    assert np.mean(held) == pytest.approx(0.9, abs=0.07)


def test_a_constant_rate_predicts_a_negative_binomial_and_spares_retired_items():
    fleet = Histories.of([[10, 30, 80], [5, 50, 60, 70, 90]], 100)
    coming = expected_failures(fleet, [150, 0])
    assert coming.expected == pytest.approx(6)
    assert (coming.low, coming.high) == stats.nbinom(8, 200 / 350).interval(0.9)


@pytest.mark.parametrize(
    "fleet",
    [
        Histories.of([[], []], 10),
        Histories.of([[10]], 10),
        Histories.of([[10], [10], [10]]),
        Histories.of([[100.1, 100.2, 100.3]], 1000, start=100),
    ],
)
def test_no_finite_estimate_is_said(fleet):
    with pytest.raises(NoEstimateError):
        fit_power_law(fleet)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Histories.of([[11]], 10), "after its end"),
        (lambda: Histories.of([[-1]], 10), "negative"),
        (lambda: Histories.of([[np.nan]], 10), "finite"),
        (lambda: Histories.from_events([1, 1], [5, 6], ["end", "end"]), "more than one end"),
        (lambda: Histories.from_events([1], [5], ["broke"]), "not 'broke'"),
        (lambda: Histories.from_spells([1, 1], [0, 4], [5, 6], [1, 0]), "overlaps"),
        (lambda: Histories.from_spells([1], [0, 4], [5, 6], [1, 0]), "one length"),
    ],
)
def test_an_impossible_record_is_refused(build, message):
    with pytest.raises(ValueError, match=message):
        build()
