"""With no model named, every command, page and cell has the same forecast for a fleet and day."""

from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest
from small_shops import TODAY, day, quick_repairs, roster, typed_counts, with_open

import readiness
from cell_calls import call
from readiness.analysis.briefing.briefing import brief
from readiness.analysis.words import between, chance
from readiness.loading import prepared
from readiness.workbook.problems import NoAnswerError

AHEAD, SIZE = 12, 30
KEY_DATE = day(AHEAD).date()
PRIORS = pd.DataFrame(
    {"Prior For": ["Failure", "Repair"], "Prior Shape": [4, 4], "Prior Rate": [160, 12]}
)


def orders_of(days, first=3):
    orders = quick_repairs(SIZE, days, first=first)
    return with_open(with_open(orders, "T0", -6, 25), "T1", -2)


def counts_of(orders, days=200):
    when = day(np.arange(1 - days, 1)).to_numpy()[:, None]
    down = (orders["Opened"].to_numpy() <= when) & ~(orders["Closed"].to_numpy() <= when)
    return typed_counts(SIZE - down.sum(axis=1), SIZE)


LONG, FLEET = orders_of(200), roster(SIZE)
COUNTS = counts_of(LONG)
RECORDS = {
    "both": ("learned", [COUNTS, LONG, FLEET]),
    "short orders": ("two-speed", [COUNTS, LONG[~(LONG["Closed"] < day(-45))], roster(SIZE, 45)]),
    "more down in the counts": ("two-speed", [COUNTS.assign(MC=COUNTS["MC"] - 3), LONG, FLEET]),
    "fewer down in the counts": (
        "two-speed",
        [COUNTS.assign(MC=(COUNTS["MC"] + 1).clip(upper=SIZE)), LONG, FLEET],
    ),
    "another number on hand": ("two-speed", [COUNTS.assign(**{"On Hand": 33}), LONG, FLEET]),
    "orders past the last count": ("learned", [COUNTS[:-9], LONG, FLEET]),
    "orders only": ("learned", [LONG, FLEET]),
    "few repairs": ("two-speed", [orders_of(60, first=SIZE - 1)[1:], roster(SIZE, 60)]),
    "priors": ("exponential", [orders_of(20), roster(SIZE, 20), PRIORS]),
    "a week of orders": ("exponential", [orders_of(7, first=SIZE - 1), roster(SIZE, 7)]),
}


@pytest.fixture(autouse=True)
def no_backtest(monkeypatch):
    """It takes most of a briefing's time, and has no part in the forecast."""
    untested = Mock(side_effect=NoAnswerError)
    monkeypatch.setattr("readiness.analysis.briefing.briefing.replay", untested)


def figures(row):
    return [row[key] for key in ("mean", "p_goal", "low", "high")]


def only_fleet(command, study, **options):
    (fleet,) = command(study, **options).data["fleets"]
    return fleet


def as_range(table):
    rows = table.astype(object).where(table.notna(), None).to_numpy().tolist()
    return [
        list(table),
        *([it.date() if hasattr(it, "date") else it for it in row] for row in rows),
    ]


def assert_one_forecast(study, *, is_briefed=True):
    by_item = only_fleet(readiness.availability, study, on=KEY_DATE, runs=50)
    forecast = only_fleet(readiness.forecast, study, on=KEY_DATE, days=45)
    for key, own in (
        ("model", "model"),
        ("as_of", "as_of"),
        ("mc", "up_now"),
        ("needed", "needed"),
    ):
        assert forecast[key] == by_item[own]
    for ours, theirs in zip(by_item["forecast"], forecast["forecast"], strict=False):
        assert ours["date"] == theirs["date"]
        assert ours["pmf"] == pytest.approx(theirs["pmf"], abs=1e-12)
    truth = pytest.approx(figures(by_item["forecast"][-1]), abs=1e-10)
    assert figures(forecast["key_date"]) == truth
    baseline = only_fleet(readiness.plan, study, on=KEY_DATE)["baseline"]
    assert figures(forecast["key_date"] | baseline) == truth
    briefing = brief(prepared(study, on=KEY_DATE), sections=["deployment"])
    if not is_briefed:
        assert (briefing.fleets[0].outlook, list(briefing.pages)) == (None, [])
        return by_item
    outlook, (page, *_) = briefing.fleets[0].outlook, briefing.pages
    mean = outlook.mean[len(by_item["forecast"]) - 1]
    assert [mean, outlook.key_chance, *outlook.key_band] == truth
    assert chance(outlook.key_chance) in page.headline
    assert between(*outlook.key_band) in page.lede
    return by_item


@pytest.mark.parametrize("record", RECORDS)
def test_every_command_has_the_same_forecast_and_its_vehicles_agree(record):
    model, tables = RECORDS[record]
    fleet = assert_one_forecast(readiness.load(tables), is_briefed=record != "a week of orders")
    assert fleet["model"] == model
    assert fleet["down"]
    if record == "fewer down in the counts":
        return
    assert len(fleet["down"]) <= fleet["on_hand"] - fleet["up_now"]
    still_down = sum(1 - it["p_back"] for it in fleet["down"])
    assert fleet["forecast"][-1]["mean"] <= fleet["on_hand"] - still_down


def test_an_old_count_is_carried_forward_and_averaged_from_now():
    study = readiness.load([COUNTS.assign(MC=COUNTS["MC"] - 3), LONG, FLEET], as_of=day(5).date())
    fleet = assert_one_forecast(study)
    means = [it["mean"] / SIZE for it in fleet["forecast"]]
    assert len(means) == AHEAD - 5
    assert fleet["average_availability"] == pytest.approx(np.mean(means), abs=0.003)
    assert fleet["horizons"][-1]["median"] == pytest.approx(np.mean(means), abs=0.02)
    assert min(str(it["earliest"]) for it in fleet["down"]) > fleet["as_of"]


def test_a_vehicle_that_the_count_has_no_room_for_has_its_return_from_the_orders():
    found = readiness.availability(readiness.load(RECORDS["fewer down in the counts"][1]))
    assert {it["serial"] for it in found.data["fleets"][0]["down"]} == {"T0", "T1"}
    assert any("the return of T1" in str(it) for it in found.warnings)


def test_a_model_that_is_named_still_goes_by_the_orders():
    study = readiness.load(RECORDS["more down in the counts"][1])
    fleet = only_fleet(readiness.availability, study, model="learned")
    alone = only_fleet(readiness.availability, readiness.load([LONG, FLEET]), model="learned")
    assert (fleet["up_now"], fleet["down"]) == (SIZE - 2, alone["down"])
    assert figures(fleet["forecast"][-1]) == figures(alone["forecast"][-1])


def test_a_forecast_from_a_week_of_orders_is_in_doubt():
    found = readiness.forecast(readiness.load(RECORDS["a week of orders"][1]))
    assert any("mostly assumed" in it.doubt for it in found.warnings)


@pytest.mark.parametrize("record", ["orders only", "few repairs", "priors"])
def test_the_functions_of_orders_have_that_forecast(record):
    tables = RECORDS[record][1]
    study = readiness.load(tables, as_of=TODAY.date())
    truth = only_fleet(readiness.forecast, study, on=KEY_DATE)["key_date"]
    orders, *rest = map(as_range, tables)
    given = dict(zip(("serials", "priors"), rest, strict=False), as_of=TODAY.date())
    found = call("RDY_AVAILABILITY", orders, AHEAD, **given)[-1]
    assert [found[at] for at in (1, 5, 2, 3)] == pytest.approx(figures(truth), abs=1e-10)
    needs = [["Equipment", "Required"], ["Tank", 27]]
    p_all = call("RDY_MIX", orders, needs, AHEAD, "p_all", **given)
    assert p_all == pytest.approx(truth["p_goal"], abs=1e-10)


@pytest.mark.parametrize("model", ["two-speed", "learned"])
def test_the_functions_of_counts_have_that_forecast(model):
    table = COUNTS
    if model == "learned":
        statuses = np.random.default_rng(0).choice(["FMC", "NMCM"], (10, 40), p=[0.85, 0.15])
        table = pd.DataFrame(statuses, columns=[str(day(it).date()) for it in range(-39, 1)])
        table.insert(0, "Bumper", [f"A{number}" for number in range(10, 20)])
    study, data = readiness.load([table]), as_range(table)
    fleet = only_fleet(readiness.forecast, study, on=KEY_DATE)
    truth = pytest.approx(figures(fleet["key_date"]), abs=1e-10)
    assert fleet["model"] == model
    assert figures(dict(zip(*call("RDY_FORECAST", data, AHEAD)[::AHEAD], strict=True))) == truth
    assert figures(dict(call("RDY_PGOAL", data, key_date=KEY_DATE))) == truth
    p_goal = call("RDY_PLAN", data, "p_goal_before", key_date=KEY_DATE)
    assert p_goal == pytest.approx(fleet["key_date"]["p_goal"], abs=1e-10)
