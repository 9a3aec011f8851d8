"""What must always hold of a unit of real shape, whatever its size, its names or its luck.

READINESS_FORCE_SEEDS=50 tries that many seeds in each test, in place of a few.
"""

import os
import random
import re
import subprocess
import sys
from collections import Counter
from datetime import date, timedelta
from itertools import product

import numpy as np
import pytest
from pypdf import PdfReader

import readiness
from cell_calls import call
from generated.forces import COMPANY_NAMES, SIZES, force, frames, shuffled
from support import run, shared


def seeds(few):
    return range(int(os.environ.get("READINESS_FORCE_SEEDS", few)))


def load(unit, sheets_of=None):
    return readiness.load([frames((sheets_of or unit.tracker)(it)) for it in unit.battalions])


def by_fleet(data):
    return {(it["unit"], it["equipment"]): it for it in data["fleets"]}


def slants(data):
    return {name: (it["on_hand"], it["mc"]) for name, it in by_fleet(data).items()}


def true_slants(unit):
    return {name: count[:2] for name, count in unit.truth.items()}


def test_the_generator_gives_units_of_real_shape():
    units = [force(seed) for seed in range(10)]
    sizes = [it.on_hand for unit in units for it in unit.truth.values()]
    assert 25 <= len(sizes) / 10 <= 35
    assert 120 <= sum(sizes) / 10 <= 200
    assert np.mean(np.less_equal(sizes, 3)) > 0.5
    rates = [
        np.mean([day[fleet].mc / day[fleet].on_hand for day in days])
        for days in ([unit.counts(it) for it in unit.reported] for unit in units)
        for fleet in days[0]
    ]
    assert np.mean(np.equal(rates, 1)) > 0.2
    assert 0.02 < np.mean(np.less(rates, 0.5)) < 0.2
    assert force(3) == force(3) != force(4)


@pytest.mark.parametrize("weeks", [0, 1, 8])
@pytest.mark.parametrize("seed", seeds(7))
def test_the_slant_of_a_plain_table_is_the_truth(seed, weeks):
    unit = force(seed, weeks=weeks)
    found = readiness.status(load(unit, lambda it: {"Daily": unit.daily(it)})).data
    assert (slants(found), found["doubts"]) == (true_slants(unit), [])


def small_table(seed):
    """A few small fleets under names that may say nothing, and how many are on hand."""
    chance = random.Random(seed)
    units = chance.choice(
        [COMPANY_NAMES[0], COMPANY_NAMES[-1][:3], ("North", "South", "East"), "123"]
    )
    types = chance.choice(
        [("Tank", "Truck", "Trailer", "Wrecker"), ("M1A2", "M88", "JLTV", "M978")]
    )
    fleets = product(units, types[: chance.randint(1, 4)])
    up = {it: [True] * chance.choice([1, 1, 1, 2, 2, 3, 4, 6, 14]) for it in fleets}
    rows = [["Date", "Unit", "Equipment", "On Hand", "MC"]]
    for day in range(-30, chance.choice([1, 8, 57])):
        up = {
            at: [chance.random() < (0.988 if it else 0.1) for it in own] for at, own in up.items()
        }
        when = date(2026, 8, 3) + timedelta(day)
        rows += [[when, *fleet, len(own), sum(own)] for fleet, own in up.items() if day >= 0]
    return rows, sum(map(len, up.values()))


def test_small_tables_are_never_misread_and_seldom_asked_about():
    tried, asked = 50 * len(seeds(3)), 0
    for rows, on_hand in map(small_table, range(tried)):
        try:
            found = readiness.status(readiness.load(frames({"Daily": rows}))).data
            assert sum(it["on_hand"] for it in found["fleets"]) == on_hand
        except readiness.DataError as error:
            assert any(it.asks for it in error.problems)  # noqa: PT017
            asked += 1
    assert asked <= 1 + tried / 100


@pytest.mark.parametrize("faults", ["report", "log"])
@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("seed", seeds(2))
def test_a_correct_tracker_gives_the_truth_with_no_caution_and_few_notes(seed, size, faults):
    unit = force(seed, size)
    study = load(unit, lambda it: unit.tracker(it, faults))
    found, checked = readiness.status(study).data, readiness.check(study).data
    keys = ("on_hand", "mc", "nmcs", "nmcm")
    assert {name: tuple(map(it.get, keys)) for name, it in by_fleet(found).items()} == unit.truth
    listed = {(*name, it["serial"]) for name, own in by_fleet(found).items() for it in own["down"]}
    broken = (it.vehicle for it in unit.faults if it.down <= unit.today < it.up)
    assert listed == {(unit.unit_name(*it[:2]), *it[2:]) for it in broken}
    assert (found["doubts"], checked["doubts"], checked["errors"]) == ([], [], 0)
    assert sum(it["count"] for it in checked["problems"]) <= 5, checked["problems"]


@pytest.mark.parametrize("size", SIZES[:2])
@pytest.mark.parametrize("seed", seeds(2))
def test_work_orders_alone_give_the_same_truth(seed, size):
    unit = force(seed, size)
    study = readiness.load(frames(unit.records(unit.battalions[0])), as_of=unit.today)
    found = readiness.status(study).data
    assert (slants(found), found["doubts"]) == (true_slants(unit), [])


def with_totals(rows, label, above):
    """The counts with a total for each day and type, and how many totals there are."""
    sums = {}
    for day, _, model, *counts in rows[1:]:
        sums.setdefault((day, model), []).append(counts)
    totals = [[day, label, model, *map(int, np.sum(it, 0))] for (day, model), it in sums.items()]
    body = [*totals, *rows[1:]] if above else [*rows[1:], *totals]
    return [rows[0], *sorted(body, key=lambda it: it[0])], len(totals)


@pytest.mark.parametrize("label", ["TOTAL", "BN", "Steel Tigers"])
@pytest.mark.parametrize("seed", seeds(3))
def test_every_row_is_used_or_accounted_for(seed, label):
    unit, chance = force(seed), random.Random(seed)
    rows, totals = with_totals(unit.daily(unit.battalions[0]), label, above=seed % 2)
    old = [it for it in rows[1:] if it[1] != label and it[0] < unit.reported[-3]]
    for row in chance.sample(old, 3):
        row[4] = "x"
    study = readiness.load(frames({"Daily": rows}))
    (table,) = readiness.check(study).data["tables"]
    counted = [table[key] for key in ("rows", "set_aside", "left_out")]
    assert counted == [len(rows) - 1 - totals - 3, 3, totals]
    assert slants(readiness.status(study).data) == true_slants(unit)


def figures(study):
    commands = (readiness.status(study), readiness.forecast(study, days=7), readiness.plan(study))
    return [by_fleet(it.data) for it in commands]


def assert_same(one, other):
    if isinstance(one, dict):
        assert one.keys() == other.keys()
        for key in one:
            assert_same(one[key], other[key])
    elif isinstance(one, list):
        for pair in zip(one, other, strict=True):
            assert_same(*pair)
    else:
        assert one == (pytest.approx(other, abs=1e-9) if isinstance(one, float) else other)


@pytest.mark.parametrize("faults", ["report", "log"])
@pytest.mark.parametrize("seed", seeds(1))
def test_the_order_of_rows_changes_nothing(seed, faults):
    unit = force(seed, "company" if faults == "log" else "battalion", weeks=5)
    mixed = load(unit, lambda it: shuffled(unit.tracker(it, faults), seed))
    assert_same(figures(mixed), figures(load(unit, lambda it: unit.tracker(it, faults))))


@pytest.mark.parametrize("seed", seeds(2))
def test_the_names_of_units_change_nothing(seed):
    unit, found = force(seed, weeks=5), []
    for names in random.Random(seed).sample(COMPANY_NAMES[:-1], 1) + list(COMPANY_NAMES[-1:]):
        study = load(unit.renamed(names))
        status, ahead = readiness.status(study).data, readiness.forecast(study, days=7).data
        found.append(
            {
                (names.index(company), model): [it | {"unit": None}, own["forecast"]]
                for ((company, model), it), own in zip(
                    by_fleet(status).items(), ahead["fleets"], strict=True
                )
            }
        )
    assert_same(*found)


@pytest.mark.parametrize("size", SIZES[1:])
@pytest.mark.parametrize("seed", seeds(2))
def test_the_whole_is_the_sum_of_its_parts(seed, size):
    unit = force(seed, size)
    result = readiness.status(load(unit))
    fleets, holders = by_fleet(result.data), Counter(it[::2] for it in unit.counts(unit.today))
    totals = {(it["unit"], it["equipment"]): it for it in result.data["totals"]}
    assert set(totals) == {name for name, count in holders.items() if count > 1}
    for (_, model), total in totals.items():
        parts = [fleets[company, model] for company in total["units"]]
        for key in ("on_hand", "mc", "nmcs", "nmcm"):
            assert total[key] == sum(it[key] for it in parts)
        for key in ("possible_days", "available_days", "nmcs_days", "nmcm_days"):
            assert total["period"][key] == sum(it["period"][key] for it in parts)
    assert f"{len(unit.vehicles) - len(unit.down(unit.today))} of {len(unit.vehicles)} are" in str(
        result
    )


def assert_is_a_forecast(fleet):
    size = fleet["on_hand"]
    for day in fleet["forecast"]:
        assert (len(day["pmf"]), sum(day["pmf"])) == (size + 1, pytest.approx(1))
        assert min(day["pmf"]) >= 0
        assert 0 <= day["low"] <= day["high"] <= size
        assert day["mean"] == pytest.approx(np.arange(size + 1) @ day["pmf"])


@pytest.mark.parametrize("sheets", ["report", "log", "records"])
@pytest.mark.parametrize("seed", seeds(2))
def test_every_command_gives_the_same_figure_for_the_same_thing(seed, sheets):
    unit = force(seed, "company")
    sheets_of = unit.records if sheets == "records" else lambda it: unit.tracker(it, sheets)
    study = readiness.load([frames(sheets_of(it)) for it in unit.battalions], as_of=unit.today)
    length = (unit.key_date - unit.today).days
    ahead = readiness.forecast(study, days=length).data
    plan = by_fleet(readiness.plan(study).data)
    for command in (readiness.status, readiness.plan, readiness.fit, readiness.backtest):
        assert slants(command(study).data) == slants(ahead) == true_slants(unit)
    by_item = by_fleet(readiness.availability(study).data) if sheets != "report" else {}
    for name, fleet in by_fleet(ahead).items():
        assert_is_a_forecast(fleet)
        said = [fleet["key_date"][key] for key in ("mean", "p_goal")]
        others = [
            plan[name]["baseline"],
            *(by_item[name]["forecast"][-1:] if name in by_item else ()),
        ]
        for other in others:
            assert [other["mean"], other["p_goal"]] == pytest.approx(said, abs=1e-9), name
    assert not any(it.kind == "own-fault" for it in readiness.forecast(study).warnings)


@pytest.mark.parametrize("seed", seeds(1))
def test_every_page_and_formula_gives_the_figure_that_the_commands_give(seed, tmp_path):
    unit = force(seed, "company")
    sheets = unit.tracker(unit.battalions[0], faults=None)
    study = readiness.load(frames(sheets))
    ahead, status = by_fleet(readiness.forecast(study).data), by_fleet(readiness.status(study).data)
    readiness.brief(study, output=tmp_path / "b.pdf", sections=["every-fleet"], engine="plutoprint")
    first, *pages = (
        " ".join(it.extract_text().split()) for it in PdfReader(tmp_path / "b.pdf").pages
    )
    whole = np.sum(list(unit.truth.values()), axis=0)
    assert f"{whole[1]} of {whole[0]} are mission capable" in first
    assert call("RDY_STATUS", sheets["Daily"], "slant") == f"{whole[1]}/{whole[0]}"
    for (company, model), fleet in ahead.items():
        given = {"fleet": model, "settings": sheets["Unit"], "plan": sheets["Training Plan"]}
        left = call("RDY_BANKTIME", sheets["Daily"], "left", **given)
        assert (
            left
            == fleet["period"]["bank_days_left"]
            == status[company, model]["period"]["bank_days_left"]
        )
        if len(sheets["Services"]) > 1:
            given["services"] = sheets["Services"]
        key = fleet["key_date"]
        for name in ("p_goal", "mean", "low", "high"):
            assert call("RDY_PGOAL", sheets["Daily"], name, **given) == pytest.approx(key[name])
        (page,) = [it for it in pages if f"{company} · {model} As of" in it]
        assert re.search(rf"\b{fleet['mc']} of {fleet['on_hand']} ", page)
        low, high = re.search(r"expect (\d+)(?: to (\d+))? mission capable", page).groups()
        assert (int(low), int(high or low)) == (key["low"], key["high"])
        chance = int(re.search(r"that day is (?:over |under )?(\d+)%", page)[1])
        assert chance == pytest.approx(np.clip(100 * key["p_goal"], 5, 95), abs=2.5)


@pytest.mark.parametrize("week", range(4))
def test_four_weeks_of_a_battalion_are_briefed_truly_with_no_caution(week, tmp_path):
    script = shared("../cases/battalion.py")
    subprocess.run([sys.executable, script, tmp_path, "7", str(week)], check=True)
    truth = run("status", tmp_path / "by_type.xlsx", "--json").json["fleets"]
    mc, on_hand = (sum(it[key] for it in truth) for key in ("mc", "on_hand"))
    flags = ["--sections", "none", "--engine", "plutoprint"]
    assert run("brief", tmp_path / "tracker.xlsx", "-o", tmp_path / "b.pdf", *flags).status == 0
    (page,) = (" ".join(it.extract_text().split()) for it in PdfReader(tmp_path / "b.pdf").pages)
    assert (on_hand, f"{mc} of 173 are mission capable" in page) == (173, True)
    assert not re.search("Caution|doubt|error", page)
    assert len(run("check", tmp_path / "with_log.xlsx", "--json").json["problems"]) <= 5
