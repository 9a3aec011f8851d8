"""Promised dates as evidence, and what-ifs on the forecast that uses them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from small_shops import (
    TODAY,
    awaited,
    by_item,
    day,
    forecast,
    load,
    means,
    quick_repairs,
    roster,
    services,
    typed_counts,
    with_open,
)

import readiness
from readiness.analysis.counts.status import Status
from readiness.analysis.forecast.outlook import look_ahead
from readiness.calc.forecast.schedule import Promise
from readiness.calc.forecast.slips import COMPLETION, Slip
from readiness.calc.forecast.waits import DAYS, Lengths, Promises, Waits, followed_by
from readiness.loading import prepared


def days_to(fleet, serial="T0"):
    (down,) = (it for it in fleet["down"] if it["serial"] == serial)
    return [(pd.Timestamp(down[it]) - TODAY).days for it in ("earliest", "expected", "latest")]


def test_two_waits_in_turn_are_a_negative_binomial():
    curve = 0.8**DAYS
    assert followed_by(curve)(curve)[:60] == pytest.approx(
        (0.8**DAYS + DAYS * 0.2 * 0.8 ** (DAYS - 1))[:60]
    )


def test_lengths_are_learned_from_waits_that_are_cut_off():
    rng = np.random.default_rng(0)
    true, watched = rng.geometric(1 / 40, 2_000), rng.integers(1, 60, 2_000)
    found = Lengths.fit(np.minimum(true, watched), true <= watched, 15).curve(0)
    assert found[:60] == pytest.approx((39 / 40) ** DAYS[:60], abs=0.04)


def test_where_waits_bunch_an_older_one_is_nearer_its_end():
    true = np.ceil(np.random.default_rng(0).lognormal(3.1, 0.6, 1_000))
    found = Lengths.fit(true, true > 0, 15)
    for so_far in (0, 15, 30):
        left = (true > so_far + 14).sum() / (true > so_far).sum()
        assert found.curve(so_far)[14] == pytest.approx(left, abs=0.07)


@pytest.mark.parametrize(("times", "scatter"), [(1, 0.1), (3, 0.5)])
def test_the_slip_is_learned_and_its_range_holds(times, scatter):
    rng = np.random.default_rng(1)
    true = np.ceil(rng.lognormal(3, 0.9, 900))
    due = np.ceil(true / times * rng.lognormal(0, scatter, 900))
    old = Promises.of(np.arange(300), np.zeros(300), due[:300])
    waits = Waits(np.zeros(300), true[:300], np.ones(300, bool), due[:300], old)
    slip, usual = Slip.fit(waits, 10_000, COMPLETION), (true[:, None] > DAYS).mean(axis=0)
    assert slip.kept.met == (true <= due)[:300].sum()
    curves = [slip.weigh(usual, Promise(int(it), 0), 0, 0) for it in due[300:]]
    places = [
        np.interp(it - 0.5, DAYS, curve) for it, curve in zip(true[300:], curves, strict=True)
    ]
    assert np.mean(np.abs(np.array(places) - 0.5) < 0.4) == pytest.approx(0.82, abs=0.07)
    assert np.mean(places) == pytest.approx(0.5, abs=0.1)


def test_dates_that_have_meant_nothing_are_ignored():
    rng = np.random.default_rng(2)
    true, due = np.ceil(rng.lognormal(2.5, 1, (2, 200)))
    old = Promises.of(np.arange(200), np.zeros(200), due)
    slip = Slip.fit(Waits(np.zeros(200), true, np.ones(200, bool), due, old), 9_999, COMPLETION)
    assert slip.weigh(0.9**DAYS, Promise(40, 0), 0, 0) == pytest.approx(0.9**DAYS, abs=0.01)


@pytest.mark.parametrize(("days", "unaided"), [(200, 10), (20, 21), (9, 10)])
def test_a_vehicle_waits_for_its_last_part_and_then_for_the_repair(days, unaided):
    """By the learned model, the counts' own, and the exponential."""
    size = 30 if days > 20 else 6
    tables = with_open(quick_repairs(size, days), "T0", -2), roster(size, days)
    near, far = ("T0", "A", -2, 4), ("T0", "B", -2, 30)
    assert days_to(by_item(*tables))[1] < unaided
    assert 4 < days_to(by_item(*tables, awaited(near)))[1] < 15
    fleet = by_item(*tables, awaited(near, far))
    earliest, expected, latest = days_to(fleet)
    assert (earliest > 20, 30 < expected < 60, latest > 60) == (True, True, True)
    assert fleet["forecast"][14]["pmf"][-1] < 0.06
    assert fleet["known"]["promised_dates"] == 2


def test_a_completion_date_is_evidence_and_one_that_has_passed_is_bad_news():
    def returns(expected):
        return days_to(by_item(with_open(quick_repairs(), "T0", -12, expected), roster()))

    earliest, expected, latest = returns(20)
    assert earliest < 20 <= expected < 35 < latest
    assert returns(-1)[1] > returns(None)[1] > 1


def test_a_unit_is_told_how_good_its_dates_were_and_they_are_weighed_so():
    def outlook(share):
        orders = quick_repairs()
        orders["Closed"] = (orders["Closed"] + pd.Timedelta(days=5)).clip(upper=TODAY)
        orders["Expected"] = orders["Opened"] + (orders["Closed"] - orders["Opened"]) * share
        orders["Expected"] = orders["Expected"].dt.round("D")
        return readiness.availability(load(with_open(orders, "T0", 0, 10), roster()))

    kept, missed = outlook(1), outlook(0.5)
    assert days_to(kept.data["fleets"][0])[1] == pytest.approx(10, abs=1)
    assert days_to(missed.data["fleets"][0])[1] == pytest.approx(20, abs=2)
    record = kept.data["fleets"][0]["known"]["completion_dates"]
    assert f"{record['due']} of {record['due']} completion dates were met." in str(kept)
    assert "days late" in str(missed)


def test_ship_dates_inform_typed_counts_beside_a_list_of_open_faults():
    counts = typed_counts([14, 13, 14, 14, 12, 13, 14] * 4 + [12, 11], 14)
    faults = pd.DataFrame(
        {"Date": TODAY, "Equipment": "Tank", "Serial": ["A", "B", "C"], "Deadline Date": day(-1)}
        | {"Status": "NMCS", "Stock Number": ["1", "2", "3"], "ESD": day(np.array([28, 30, 35]))}
    )
    alone, informed = forecast(counts), forecast(counts, faults)
    assert informed["model"] == "two-speed"
    assert means(alone)[14] > 11.5
    assert 9.5 < means(informed)[14] < 11.1
    assert informed["forecast"][13]["high"] == 11


def test_a_backtest_never_sees_a_promise_of_unknown_date():
    orders = quick_repairs()
    plain, with_hindsight = (
        forecast(it, roster(), command=readiness.backtest)["horizons"]
        for it in (orders, orders.assign(Expected=orders["Closed"]))
    )
    assert plain == with_hindsight


def test_a_backtest_uses_the_dates_of_daily_reports_as_they_were_made():
    rng, rows = np.random.default_rng(3), []
    for number in range(14):
        time = -50
        while (time := time + rng.geometric(1 / 25)) <= 0:
            down, time = time, time + rng.integers(2, 30)
            reported = (it for it in range(max(down, -44), min(time, 1)) if day(it).weekday() < 5)
            rows += [(day(it), f"T{number}", day(down), day(time)) for it in reported]
    reports = pd.DataFrame(rows, columns=["Date", "Serial", "Deadline Date", "ECD"])
    reports = reports.assign(Equipment="Tank", Status="NMCM")
    dated, undated = (
        forecast(it, roster(14), command=readiness.backtest)["horizons"][1]["score"]
        for it in (reports, reports.drop(columns="ECD"))
    )
    assert dated < 0.9 * undated


@pytest.fixture(scope="module")
def outlook():
    orders = with_open(with_open(quick_repairs(), "T0", -9), "T1", -5, 40)
    parts = awaited(("T0", "A", -9, 30), ("T1", "A", -5, 30), ("T1", "B", -4, None))
    plan = pd.DataFrame({"Start": day(np.array([-60, 8])), "End": day(np.array([-50, 12]))})
    study = prepared(load(orders, roster(), parts, services((10, 16, 5)), plan))
    return look_ahead(Status(study.subjects[0]), 30)


def hurried(schedule, stock_numbers, days):
    def hurry(part):
        wanted = part.stock_number in stock_numbers
        return part.coming_by(TODAY.toordinal() + days) if wanted else part

    jobs = (replace(job, parts=tuple(map(hurry, job.parts))) for job in schedule.jobs)
    return replace(schedule, jobs=tuple(jobs))


def test_the_same_schedule_gives_the_same_forecast_and_the_same_futures(outlook):
    again = outlook.given(replace(outlook.schedule))
    assert (again.pmf == outlook.pmf).all()
    assert (again.histories(30, 50) == outlook.histories(30, 50)).all()
    paths = outlook.histories(30, 4_000)
    assert paths.mean(axis=0) == pytest.approx(outlook.mean, abs=0.15)


def test_hurrying_parts_frees_only_the_vehicles_that_then_lack_none(outlook):
    one, both = (outlook.given(hurried(outlook.schedule, it, 2)) for it in ("A", "AB"))

    def back(given, serial):
        model = given.forecaster
        return 1 - model.still_down(np.array([9.0]))[model.ground.serials.index(serial)]

    assert back(outlook, "T0") < 0.05 < 0.8 < back(one, "T0")
    assert back(one, "T1") < 0.5 < 0.8 < back(both, "T1")
    gain = sum(back(both, it) - back(outlook, it) for it in ("T0", "T1"))
    assert both.mean[8] - outlook.mean[8] == pytest.approx(0.93 * gain, rel=0.06)
    assert (both.histories(30, 200) >= outlook.histories(30, 200)).all()
    assert outlook.given(hurried(outlook.schedule, "AB", 4_000)).pmf == pytest.approx(outlook.pmf)


def test_a_service_can_be_moved_and_field_days_dropped(outlook):
    (service,) = outlook.schedule.services
    later = replace(service, first=service.first + 10, last=service.last + 10)
    moved = outlook.given(replace(outlook.schedule, services=(later,)))
    assert (moved.mean - outlook.mean)[[12, 22]] == pytest.approx([4.4, -4.4], abs=0.4)
    assert outlook.plan.sum() == 5
    assert not outlook.given(replace(outlook.schedule, field_days=frozenset())).plan.any()
