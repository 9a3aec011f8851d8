"""What the daily-count functions remember is bounded, and never gives a stale answer."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from cell_calls import as_in_a_cell, call
from readiness.addin.functions import cells, counts, daily
from readiness.addin.functions.cells import Block, Origin
from readiness.addin.functions.recent import Recent
from readiness.analysis.forecast import choice
from readiness.calc.markov import Chain
from readiness.workbook import latest_checks

START, DAYS = date(2025, 3, 3), 50
HEADERS = ["Date", "Equipment", "On Hand", "MC", "In Field"]
ASKED = [
    ("RDY_FIT", {}),
    ("RDY_BANKTIME", {}),
    ("RDY_FORECAST", {"days": 9}),
    ("RDY_PGOAL", {"figure": "p_goal"}),
]
MEMORIES = [(cells, "_ranges"), (counts, "_studies"), (counts, "_subjects"), (daily, "_results")]


def day(number):
    return START + timedelta(number)


def table(seed=1):
    mc = Chain(0.93, 0.3).simulate(48, 58, DAYS, 2, seed).tolist()
    return [HEADERS] + [
        [day(at), name, 58, own[at], int(at % 14 < 3)]
        for at in range(DAYS)
        for name, own in zip(("Tank", "Truck"), mc, strict=True)
        if at % 7 < 5
    ]


def edited(row, column, value):
    rows = [list(it) for it in table()]
    rows[row][HEADERS.index(column)] = value
    return rows


def answers(arguments):
    found = []
    for name, own in ASKED:
        given = {"data": table(), "fleet": "Tank"} | arguments | own
        if name == "RDY_FIT":
            given.pop("goal", None)
        if name in ("RDY_FIT", "RDY_BANKTIME"):
            given = {key: it for key, it in given.items() if key not in ("services", "model")}
        found.append(call(name, **given))
    return found


def forget(patch):
    for module, name in MEMORIES:
        patch.setattr(module, name, Recent(0, 0))


PLAN = [["Start", "End"], [day(52), day(80)]]
SERVICES = [["Start", "End", "Count", "Equipment"], [day(52), day(80), 6, "Tank"]]
CHANGES = {
    "its last count": ({}, {"data": edited(-2, "MC", 40)}),
    "an old count": ({}, {"data": edited(21, "MC", 41)}),
    "on hand": ({}, {"data": edited(-2, "On Hand", 60)}),
    "a field day": ({}, {"data": edited(9, "In Field", 1)}),
    "its last date": ({}, {"data": edited(-2, "Date", day(48))}),
    "another fleet's last date": ({}, {"data": edited(-1, "Date", day(53))}),
    "1 to TRUE": ({"data": edited(5, "MC", 1)}, {"data": edited(5, "MC", True)}),
    "the fleet": ({}, {"fleet": "Truck"}),
    "the goal": ({"goal": 0.8}, {"goal": 0.7}),
    "as of": ({"as_of": day(45)}, {"as_of": day(44)}),
    "the model": ({}, {"model": "chain"}),
    "a setting": tuple({"settings": [["Name", "A"], ["Goal", it]]} for it in (0.8, 0.7)),
    "the key date": tuple({"settings": [["Name", "A"], ["Key date", day(it)]]} for it in (51, 70)),
    "the plan": ({"plan": PLAN}, {"plan": [PLAN[0], [day(54), day(80)]]}),
    "a service": (
        {"services": SERVICES},
        {"services": [SERVICES[0], [day(52), day(80), 9, "Tank"]]},
    ),
    "the date system": ({}, {"data": Block.of(as_in_a_cell(table()), Origin("Sheet1"), True)}),
}


@pytest.mark.parametrize(("before", "after"), CHANGES.values(), ids=CHANGES)
def test_after_any_change_the_answers_are_those_of_a_fresh_start(before, after, monkeypatch):
    old, new = answers(before), answers(after)
    assert new != old
    assert answers(before) == old
    forget(monkeypatch)
    assert answers(after) == new


def test_a_warning_that_depends_on_the_day_is_not_kept_overnight(monkeypatch):
    def warnings_on(today):
        calendar = type("Calendar", (date,), {"today": staticmethod(lambda: today)})
        for module in (counts, latest_checks):
            monkeypatch.setattr(module, "date", calendar)
        return call("RDY_BANKTIME", table(), "why", fleet="Tank")

    assert "in the future" in warnings_on(day(40))
    assert "in the future" not in warnings_on(day(60))


def test_only_the_fleet_whose_count_changed_is_fitted_again(monkeypatch):
    fitted, fit = [], choice.fit_to_counts
    monkeypatch.setattr(choice, "fit_to_counts", lambda *it: fitted.append(it) or fit(*it))
    rows = table(seed=2)
    for count in (45, 44):
        rows[-1][3] = count
        for fleet in ("Tank", "Truck"):
            call("RDY_FORECAST", rows, 5, fleet=fleet)
            call("RDY_PGOAL", rows, fleet=fleet)
    assert [history.mc[-1] for history, *_ in fitted] == [rows[-2][3], 45, 44]


def test_one_fleets_counts_are_read_and_checked_without_making_a_dataframe(monkeypatch):
    call("RDY_FIT", table(), "p1", fleet="Tank")
    rows = [it for it in table(seed=3) if it[1] != "Truck"]
    monkeypatch.setattr(pd.DataFrame, "__init__", None)
    assert 0.8 < call("RDY_FIT", rows, "p1", plan=PLAN) < 1


def test_what_is_remembered_is_bounded_in_number_and_size():
    recent, rng = Recent(most=5, room=100), np.random.default_rng(1)
    sizes = rng.integers(1, 60, 12).tolist()
    made = []
    for key in rng.integers(0, 12, 300).tolist():
        assert recent.get(key, lambda key=key: made.append(key) or -key, sizes[key]) == -key
        assert len(recent._entries) <= 5
        assert sum(it.size for it in recent._entries) <= 100
    assert 12 < len(made) < 300
