"""The shop: one item or a thousand, that never break or never mend, for a day or ten years."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from shops import KERNEL, part, shop, sortie

from extremes.cases import CHANCES, cases, finite, one_of, rising
from readiness.calc.shop import (
    Basis,
    Multipliers,
    Runs,
    Service,
    Shift,
    Task,
    Time,
    compare,
    simulate,
    size_staff,
)
from readiness.calc.shop.manning import apportion
from readiness.calc.shop.outcome import Moments
from readiness.calc.shop.single import OverloadError

pytestmark = KERNEL


def time_of(rng, *means):
    mean = one_of(rng, *means)
    return one_of(
        rng,
        Time.fixed(mean),
        Time.exponential(mean),
        Time.weibull(one_of(rng, 0.3, 50), mean),
        Time.lognormal(mean, mean * one_of(rng, 2e-4, 10)),
        Time.gamma(mean, mean * one_of(rng, 2e-4, 3)),
        Time.triangular(0, one_of(rng, 0, mean), mean),
        Time.table([(0.5, 0), (0.5, mean), (1, mean)]),
    )


def scenario_of(rng, sizes=((1, 1), (1, 3650), (2, 40), (14, 31), (1000, 1))):
    fleet, days = one_of(rng, *sizes)
    shares = "criticality", "replace_share", "troubleshoot_share", "replace_parts_chance"
    engine = part(
        between_faults=time_of(rng, 0.5, 20, 1e9),
        job_hours=time_of(rng, 1 / 60, 4, 87_600),
        replace_parts_hours=time_of(rng, 1 / 60, 87_600),
        resupply_hours=time_of(rng, 1 / 60, 87_600),
        spares=one_of(rng, None, 0, 5000),
        mean_crew=one_of(rng, 1, 1, 2.5, 50),
        type2_rate=one_of(rng, 0, 0.9),
        **{name: one_of(rng, *CHANCES) for name in shares},
    )
    patrol = sortie(
        one_of(rng, 0, 8, 23.99),
        one_of(rng, 1 / 60, 2, 100),
        items=one_of(rng, 1, 1, fleet, fleet + 1),
        scrub=one_of(rng, 0, 48),
        weekdays=frozenset(one_of(rng, range(7), [6])),
    )
    crew = Shift(
        centre="Shop",
        start=one_of(rng, 0, 23.5),
        hours=one_of(rng, 1 / 60, 8, 24),
        seniors=one_of(rng, 0, 1, 500),
        weekdays=frozenset(one_of(rng, range(7), [6])),
    )
    task = Task(centre="Shop", hours=time_of(rng, 1 / 60, 500))
    service = Service(
        name="Check", basis=one_of(rng, *Basis), tasks=(task,), interval=one_of(rng, 1, 3650)
    )
    scenario = shop(
        [engine],
        [patrol],
        fleet,
        days,
        [crew],
        [service] * (rng.random() < 0.5),
        cannibalise=rng.random() < 0.5,
        breakdowns_end_sorties=rng.random() < 0.5,
    )
    changed = {one_of(rng, *vars(Multipliers())): one_of(rng, 0, 1, 10)}
    return replace(scenario, multipliers=Multipliers(**changed), warm_up_days=one_of(rng, 0, 30))


def assert_ordered(estimate, least=-np.inf, most=np.inf):
    """A ratio has no estimate at all if nothing was scheduled or flown."""
    assert np.isnan(estimate).all() or finite(estimate)
    assert np.isnan(estimate).all() or rising(
        least, estimate.low, estimate.mean, estimate.high, most
    )


@cases(60)
def test_every_hour_is_accounted_for_and_every_interval_is_in_order(rng):
    scenario = scenario_of(rng)
    with suppress(OverloadError):
        found = simulate(scenario, Runs(one_of(rng, 1, 2), workers=1))
        hours = found.by_item.status_hours
        assert hours.min() > -1e-6
        assert np.allclose(hours.sum(axis=1), 24 * scenario.days)
        assert found.ready_items.mean == pytest.approx(scenario.fleet * found.or_rate.mean)
        assert finite(found.or_rate, found.man_hours)
        assert_ordered(found.or_rate, 0, 1)
        assert_ordered(found.mission_completion, 0, 1)
        assert_ordered(found.man_hours_per_operating_hour, 0)
        centres = found.centres
        worked = centres.scheduled_man_hours + centres.unscheduled_man_hours
        assert rising(-1e-6, worked, centres.manned_hours + 1e-6)


@pytest.mark.parametrize(("fleet", "days"), [(1, 1), (1, 3650), (1000, 2)])
def test_a_fleet_that_never_breaks_is_all_up_and_one_never_mended_is_down_for_good(fleet, days):
    missions = [sortie(8, 2, items=fleet)]
    sound = simulate(shop([part(every=1e9)], missions, fleet, days), Runs(2))
    assert sound.or_rate == sound.mission_completion == (1, 1, 1)
    broken = simulate(shop([part()], missions, fleet, days, [Shift(centre="Shop")]), Runs(2))
    assert broken.or_rate == pytest.approx([10 / (24 * days)] * 3)
    assert broken.mission_completion == pytest.approx([1 / days] * 3)


@cases(15)
def test_a_course_that_changes_nothing_gains_nothing(rng):
    scenario = scenario_of(rng, [(1, 1), (2, 40), (14, 31)])
    courses = {"same": scenario, "sound": replace(scenario, multipliers=Multipliers(failures=0))}
    with suppress(OverloadError):
        for course in compare(scenario, courses, Runs(one_of(rng, 1, 3), workers=1)).courses:
            assert_ordered(course.gains["or_rate"])
            if course.worth:
                assert finite(course.worth)
                assert_ordered(course.worth)
            if course.name == "same":
                assert course.gains["or_rate"] == (0, 0, 0)
                assert course.worth is None or course.worth.mean == pytest.approx(0)


@cases(15)
def test_staff_that_is_called_enough_does_as_well_as_ample_staff(rng):
    with suppress(OverloadError):
        found = size_staff(scenario_of(rng, [(1, 1), (2, 40), (14, 31)]), Runs(2, workers=1))
        assert not found.is_enough or found.sized.or_rate.mean >= found.ample.or_rate.mean - 0.01
        assert found.sized.scenario.people >= (found.ample.man_hours[0].mean > 0)


@cases(30)
def test_running_moments_give_students_interval(rng):
    values = one_of(rng, 0, 1e6) + rng.normal(size=one_of(rng, 2, 3, 200)) * one_of(rng, 1e-3, 1e3)
    moments = Moments()
    for value in values:
        moments.add(np.array([[value]]))
    found = moments.estimate(0, np.ones(1))
    low, high = stats.ttest_1samp(values, 0).confidence_interval()
    assert (found.mean, found.high - found.low) == pytest.approx((values.mean(), high - low), 1e-4)


@cases(60)
def test_no_share_of_people_is_a_whole_person_from_its_due(rng):
    total = one_of(rng, 0, 1, 2, 10_000)
    weights = rng.choice([0, 1, 3, 10_000], one_of(rng, 1, 2, 6)) + np.array(one_of(rng, 0, 1))
    weights[0] += not weights.any()
    shares = np.array(apportion(total, weights.tolist()))
    assert shares.sum() == total
    assert np.abs(shares - total * weights / weights.sum()).max() < 1
