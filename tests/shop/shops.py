"""Small scenarios whose right answers can be worked out by hand."""

import csv
from dataclasses import replace

import pytest

from readiness.analysis.shop.request import sole_reading
from readiness.analysis.shop.trace import trace_report
from readiness.analysis.study import Options, open_study
from readiness.calc.shop import Component, Mission, Policy, Runs, Scenario, Shift, Time, simulate
from readiness.calc.shop.single import Runner
from support import SAMPLES

KERNEL = pytest.mark.xdist_group("shop")
F14, GROUND = SAMPLES / "f14_squadron.xlsx", SAMPLES / "ground_battalion.xlsx"
fixed, exponential = Time.fixed, Time.exponential
BARE = Policy(preparation_hours=0, assessment_hours=0, inspection_share=0, priority_hours=0)


def part(name="Engine", every=2, hours=3, **given):
    """By default it fails at the very end of each two-hour sortie."""
    times = {"between_faults": fixed(every), "job_hours": fixed(hours), "errors_included": False}
    return Component(**{"name": name, "centre": "Shop", **times, **given})


def sortie(start=8, hours=2, **given):
    return Mission(**{"name": "Patrol", "start": start, "hours": fixed(hours), **given})


def once(start=8, hours=2, **given):
    return sortie(start, hours, last_day=1, **given)


def shop(components=(), missions=None, fleet=1, days=1, shifts=None, services=(), **policy):
    return Scenario(
        fleet=fleet,
        days=days,
        components=tuple(components),
        missions=tuple(missions or [sortie()]),
        shifts=tuple(shifts or [Shift(centre="Shop", seniors=1)]),
        services=tuple(services),
        policy=replace(BARE, **policy),
    )


def one_run(scenario):
    return simulate(scenario, Runs(1))


def total(outcome, field):
    return outcome.by_item[field].sum(axis=0)


def trace(scenario):
    entries = Runner(scenario).trace(1, 0, None, None)
    return trace_report(scenario, entries).records()


def when(scenario, *words, item=None):
    """The day and time, as "1 08:00", of each line of the trace that has all these words."""
    return [
        f"{line['day']} {line['time']}"
        for line in trace(scenario)
        if all(word in line["event"] for word in words) and item in (None, line["item"])
    ]


def sample(path):
    return sole_reading(open_study([path], Options())).plan.scenario


SHEETS = {
    "settings": [["Shop Setting", "Set To"], ["Fleet", 4], ["Days", 60], ["Runs", 4]],
    "missions": [
        ["Mission Name", "Launch Time", "Mission Hours", "Items Per Mission", "Weekdays"],
        ["Patrol", "08:00", 4, 2, "Mon-Fri"],
    ],
    "manning": [
        ["Work Centre", "Shift Start", "Shift Hours", "Inspectors", "Seniors"],
        ["Hull", "07:30", 8, 1, 1],
    ],
    "components": [
        [
            *("Component Name", "Work Centre", "MTBF Hours", "Job Hours", "Critical Chance"),
            *("Replace Share", "Replace Parts Chance", "Replace Parts Days", "Type II Rate"),
        ],
        ["Engine", "Hull", 20, "weibull(0.9, 6)", 0.8, 0.5, 0.5, "Supply", 0.2],
        ["Radio", "hull", 30, 1.5, 0.2, "", "", "", ""],
    ],
    "services": [
        ["Service Name", "Due By", "Due Every", "Work Centre", "Task Hours"],
        ["Monthly", "Days", 30, "Hull", 2],
        ["Monthly", "", "", "Hull", 1],
    ],
    "times": [
        ["Time Table", "Cumulative Chance", "Time Up To"],
        ["Supply", 0.5, 2],
        ["Supply", 1, 10],
    ],
    "courses": [["Course Of Action", "Changes Made"], ["Faster parts", "parts_delay=0.2"]],
}


def scenario_files(folder, **cells):
    """SHEETS as text files. `components_C2="x"` changes a cell, and `times=None` drops a sheet."""
    paths = []
    for name, rows in SHEETS.items():
        if (rows := cells.get(name, rows)) is None:
            continue
        rows = [list(row) for row in rows]
        for key, value in cells.items():
            if key.startswith(f"{name}_"):
                column, row = key.removeprefix(f"{name}_")[0], key.removeprefix(f"{name}_")[1:]
                rows[int(row) - 1][ord(column) - ord("A")] = value
        paths.append(folder / f"{name}.csv")
        with paths[-1].open("w", newline="", encoding="utf-8") as stream:
            csv.writer(stream).writerows(rows)
    return paths
