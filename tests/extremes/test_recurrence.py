"""Repairable items: one or thousands, that never fail or fail all at once, in any unit of age."""

from contextlib import suppress

import numpy as np
import pytest

from extremes.cases import DECADES, MINUTE, UNITS, cases, durations, finite, flags, one_of, rising
from readiness.calc import recurrence as rc
from readiness.calc.recurrence import Histories, NoEstimateError
from readiness.calc.recurrence.mcf import rate_bands
from readiness.calc.recurrence.tempo import Timeline, older_against_younger, tempo_test
from readiness.calc.recurrence.trend import decide
from readiness.calc.recurrence.uneven import fit_cox_for_uneven_use


def spells(rng):
    """Each item's spells end to end, from new or from a late entry: serial, start, stop, failed."""
    items, each = one_of(rng, (1, 1), (1, 2), (1, 40), (2, 1), (2, 3), (2, 30), (12, 5), (400, 2))
    lengths = durations(rng, items * each).reshape(items, each)
    lengths /= max(lengths.sum(axis=1).max() / DECADES, 1)
    if rng.random() < 0.2:
        lengths[:, 1:] *= flags(rng, (items, each - 1))
    entry = rng.choice(one_of(rng, [0], [0], [DECADES], [0, 30, DECADES]), (items, 1))
    ages = np.c_[entry, lengths].cumsum(axis=1)
    serial = np.arange(items).repeat(each)
    return serial, ages[:, :-1].ravel(), ages[:, 1:].ravel(), flags(rng, items * each)


def twins(rng):
    """A record, the same in another unit and order, and that unit."""
    serial, start, stop, failed = spells(rng)
    unit, order = one_of(rng, *UNITS), rng.permutation(len(serial))
    other = Histories.from_spells(
        *(it[order] for it in (serial, start * unit, stop * unit, failed))
    )
    return Histories.from_spells(serial, start, stop, failed), other, unit


def answer(routine, *arguments):
    with suppress(NoEstimateError):
        return routine(*arguments)


@cases(80)
def test_the_mean_cumulative_function_rises_within_its_bounds(rng):
    fleet, other, _ = twins(rng)
    curve = rc.mean_cumulative(fleet)
    assert finite(curve.high)
    assert rising(0, curve.low, curve.mcf, curve.high)
    assert rising(0, *curve.mcf, fleet.failures)
    assert rising(1, curve.at_risk, fleet.items)
    assert rc.mean_cumulative(other).mcf == pytest.approx(curve.mcf)
    bands = rate_bands(fleet, 5)
    assert bands.failures.sum() == fleet.failures
    assert bands.exposure.sum() == pytest.approx(fleet.exposure)
    one = fleet.as_one_item()
    assert (one.failures, one.exposure) == pytest.approx((fleet.failures, fleet.exposure))


@cases(80)
def test_tests_of_trend_are_the_same_in_any_unit(rng):
    fleet, other, _ = twins(rng)
    for test in (rc.laplace, rc.lewis_robinson):
        found, again = answer(test, fleet), answer(test, other)
        assert (found is None) == (again is None)
        if found:
            assert 0 <= found.p <= 1
            assert again.u == pytest.approx(found.u, rel=1e-4, abs=1e-2)
    if found := answer(rc.laplace, fleet):
        assert abs(found.u) <= np.sqrt(3 * fleet.failures) * (1 + 1e-6)
    if found := answer(rc.correlogram, fleet.gaps.length, fleet.gaps.item):
        assert rising(-1, found.coefficient, 1)


@cases(80)
def test_a_shared_tempo_gives_a_chance_or_no_estimate(rng):
    fleet = Histories.from_spells(*spells(rng))
    born = rng.choice(one_of(rng, [0], [0, 400]), fleet.items)
    timeline = Timeline.of(fleet, born)._replace(in_days=rng.random() < 0.6)
    if found := answer(tempo_test, timeline):
        assert finite(found.u, found.dispersion)
        assert 0 <= found.p <= 1
        assert sum(found.halves) + sum(it.failures for it in found.surges) <= fleet.failures
    decision = decide(fleet, timeline)
    assert decision.verdict == "too few failures" or 0 <= decision.test.p <= 1
    assert abs(answer(older_against_younger, timeline) or 0) <= np.sqrt(fleet.items) + 1e-9


@cases(80)
def test_a_power_law_expects_the_failures_that_there_were(rng):
    fleet, other, _ = twins(rng)
    law, again = answer(rc.fit_power_law, fleet), answer(rc.fit_power_law, other)
    assert (law is None) == (again is None)
    if law is None:
        return
    assert again.shape == pytest.approx(law.shape, rel=1e-2)
    assert law.between(fleet.start, fleet.stop)[0] == pytest.approx(fleet.failures)
    assert finite(law.shape_se, law.shape_robust_se or 0)
    age = fleet.stop.max()
    for (low, high), value in (
        (law.shape_bounds(), law.shape),
        (law.coefficient_bounds(), law.coefficient),
        (law.rate_bounds(age), law.rate(age)),
    ):
        assert rising(0, low, value, high)
    if test := answer(law.fit_test):
        assert 0 <= test.p <= 1
        assert test.expected.sum() == pytest.approx(test.observed.sum())


@cases(80)
def test_more_time_ahead_brings_more_failures(rng):
    fleet = Histories.from_spells(*spells(rng))
    model = one_of(rng, fleet, answer(rc.fit_power_law, fleet) or fleet)
    found = [answer(rc.expected_failures, model, days) for days in (0, MINUTE, 1, 3650)]
    found = [it for it in found if it]
    assert rising(0, *(it.expected for it in found), 1e12)
    for it in found:
        assert 0 <= it.low <= it.high
        assert it.low <= np.ceil(it.expected)
        assert it.high >= np.floor(it.expected)
        assert 1 <= it.dispersion < np.inf


@cases(60)
def test_groups_share_out_their_failures_in_either_order(rng):
    groups = [Histories.from_spells(*spells(rng)) for _ in range(one_of(rng, 2, 2, 3))]
    if found := answer(rc.compare_groups, groups):
        assert 0 <= found.p <= 1
        assert 1 <= found.df < len(groups)
        assert rising(0, found.expected + 1e-9, found.observed.sum() + 1e-8)
        assert found.expected.sum() == pytest.approx(found.observed.sum())
        assert rc.compare_groups(groups[::-1]).p == pytest.approx(found.p, abs=1e-6)
    if same := answer(rc.compare_groups, groups[:1] * 2):
        assert same.p == pytest.approx(1, abs=1e-4)


def factors(rng, size):
    columns = flags(rng, size), rng.normal(size=size), durations(rng, size), np.ones(size)
    return np.array([one_of(rng, *columns) for _ in range(one_of(rng, 1, 1, 2, 3))], float).T


def assert_sound(fit):
    usable = np.isfinite(fit.coefficient)
    assert finite(fit.loglik, fit.se[usable])
    assert (fit.se[usable] > 0).all()
    assert np.isnan(fit.se[~usable]).all()
    assert rising(fit.null_loglik, fit.loglik + 1e-9, 1e-6)


@cases(60)
def test_a_regression_is_the_same_in_any_unit_and_order(rng):
    serial, start, stop, failed = spells(rng)
    values, order = factors(rng, len(serial)), rng.permutation(len(serial))
    if not (fit := answer(rc.fit_cox, start, stop, failed, values, serial)):
        assert not failed.any()
        return
    assert_sound(fit)
    other = rc.fit_cox(*(it[order] for it in (24 * start, 24 * stop, failed, 8 * values, serial)))
    assert other.loglik == pytest.approx(fit.loglik, abs=1e-3)
    assert np.isfinite(other.coefficient).tolist() == np.isfinite(fit.coefficient).tolist()


@cases(30)
def test_allowing_for_uneven_use_gives_a_sound_regression(rng):
    timeline = Timeline.of(Histories.from_spells(*spells(rng)))
    size = len(timeline.item)
    strata, unit = timeline.item % one_of(rng, 1, 2), timeline.item % one_of(rng, 1, 3)
    if timeline.failed.any():
        assert_sound(fit_cox_for_uneven_use(timeline, factors(rng, size), strata, unit))


@pytest.mark.parametrize("unit", [1, *UNITS])
def test_the_rounding_of_great_ages_is_not_a_spread_of_gaps(unit):
    ages = unit * (DECADES + MINUTE * np.arange(31))
    with pytest.raises(NoEstimateError, match="not all equal"):
        rc.lewis_robinson(Histories.of([ages[1:]], start=ages[0]))


@pytest.mark.parametrize("unit", [1, *UNITS])
@pytest.mark.parametrize("minutes", [[0, 1], [1, 1, 5, 6, 16, 24, 29]])
def test_minutes_in_the_life_of_an_old_item_show_no_power_law(unit, minutes):
    ages = unit * (DECADES + MINUTE * np.array(minutes))
    with pytest.raises(NoEstimateError):
        rc.fit_power_law(Histories.of([ages], start=unit * DECADES))


def test_a_great_many_failures_to_come_are_not_given_a_range_from_none_to_none():
    fleet = Histories.of([np.arange(1, 31)] * 2 + [np.full(60, 30)], 30)
    assert rc.expected_failures(fleet, 1).high >= 4
    with pytest.raises(NoEstimateError, match="too long"):
        rc.expected_failures(rc.fit_power_law(fleet), 3650)
