"""When a record starts and ends, against simulated exports whose true dates are known."""

import numpy as np
import pytest

from readiness.calc.records.window import last_before_bookings, last_day, record_start

TODAY = 10_000


def poisson_times(rng, rate, start, stop):
    return np.sort(rng.uniform(start, stop, rng.poisson(rate * (stop - start))))


@pytest.mark.parametrize("shape", [0.7, 1, 2, 3])
def test_a_fleet_watched_from_new_keeps_its_quiet_first_days(shape):
    rng, kept = np.random.default_rng(1), 0
    for _ in range(100):
        opened = 1000 * rng.random(rng.integers(5, 300)) ** (1 / shape)
        closed = opened + rng.exponential(3, len(opened))
        kept += record_start(np.zeros(20), opened, closed, 1000) == 0
    assert kept >= 95


@pytest.mark.parametrize("rate", [0.3, 2, 12])
def test_an_export_starts_with_its_orders_whatever_was_carried_into_it(rate):
    rng, misses = np.random.default_rng(2), []
    for _ in range(50):
        opened = poisson_times(rng, rate, 0, 1200)
        closed = opened + rng.lognormal(1, 1.3, len(opened))
        exported = closed >= 1000
        misses.append(record_start(np.zeros(20), opened[exported], closed[exported], 1200) - 1000)
    assert np.median(np.abs(misses)) < 1 + 10 / rate, "a day, and the time that ten orders take"


@pytest.mark.parametrize("plans", [[45], [400], [70, 71, 72, 900], range(50, 900, 20)])
def test_finishes_far_beyond_the_record_are_plans(plans):
    rng = np.random.default_rng(3)
    opened = poisson_times(rng, 0.5, 0, 200)
    closed = opened + rng.uniform(0, 6, len(opened))
    begun, ended = np.r_[opened, [190] * len(plans)], np.r_[closed, 200 + np.array(plans)]
    assert last_day(begun, ended, TODAY) == int(closed.max())


def test_the_long_tail_of_real_repairs_is_seldom_taken_for_a_plan():
    rng, whole = np.random.default_rng(4), 0
    for _ in range(200):
        opened = poisson_times(rng, 0.7, 0, 365)
        closed = opened + rng.lognormal(1.5, 1, len(opened))
        whole += last_day(opened, closed, TODAY) == int(closed.max())
    assert whole >= 195


def test_nothing_has_closed_after_today_unless_the_whole_record_is_later():
    opened = np.arange(100.0)
    assert last_day(opened, opened + 9, today=100) == 101
    assert last_day(opened, opened + 9, today=50) == 108


def test_an_order_opened_far_ahead_is_a_plan_unless_counts_reach_it():
    opened = np.r_[np.arange(100.0), 300]
    assert last_day(opened, opened, TODAY) == 99
    assert last_day(opened, opened, TODAY, reported=305) == 305


@pytest.mark.parametrize(("plans", "soonest", "latest"), [(5, 20, 200), (12, 3, 45), (30, 5, 180)])
def test_a_run_of_planned_finishes_is_known_even_beside_one_long_job(plans, soonest, latest):
    rng, found = np.random.default_rng(5), 0
    for _ in range(50):
        opened = np.r_[10, rng.uniform(0, 230, 70), rng.uniform(225, 240, plans)]
        closed = np.r_[130, opened[1:71] + rng.uniform(1, 9, 70)]
        closed = np.r_[closed, 240 + rng.uniform(soonest, latest, plans)]
        found += last_day(opened, closed, TODAY) <= 240
    assert found >= 46


@pytest.mark.parametrize("rate", [0.03, 0.3, 3])
def test_an_export_of_one_day_ends_on_its_last_date(rate):
    rng = np.random.default_rng(6)
    for _ in range(100):
        opened = np.r_[0, poisson_times(rng, rate, 0, 400)]
        closed = opened + rng.lognormal(1.5, 1, len(opened))
        closed[closed > 400] = np.nan
        booked = np.isnan(closed) & (rng.random(len(opened)) < 0.5)
        assert last_day(opened, closed, TODAY) == int(np.nanmax(np.r_[opened, closed]))
        assert last_before_bookings(opened, closed, booked, TODAY) is None


@pytest.mark.parametrize("closing", [-1080, -20, -1, 0, 3])
@pytest.mark.parametrize("strays", [1, 3])
def test_a_few_orders_from_years_before_do_not_start_the_record(strays, closing):
    rng = np.random.default_rng(7)
    opened = np.r_[2000 - 1095 - 40 * np.arange(strays), 2000, poisson_times(rng, 0.4, 2000, 2200)]
    closed = np.r_[[2000 + closing] * strays, opened[strays:] + 4]
    assert record_start(np.full(10, np.nan), opened, closed, 2200) == 2000


@pytest.mark.parametrize("shape", [1, 2, 3])
def test_the_first_orders_of_a_small_fleet_are_seldom_taken_for_strays(shape):
    rng, kept = np.random.default_rng(8), 0
    for _ in range(200):
        items = rng.integers(1, 15)
        opened = 1000 * rng.random(items * rng.integers(3, 30)) ** (1 / shape)
        closed = opened + rng.exponential(3, len(opened))
        kept += record_start(np.full(items, np.nan), opened, closed, 1000) <= opened.min()
    assert kept >= 197


def test_one_long_job_on_a_lone_item_explains_its_own_silence():
    opened = np.r_[0, np.arange(400, 700, 10.0)]
    assert record_start(np.full(1, np.nan), opened, np.r_[395, opened[1:] + 2], 700) == 0
