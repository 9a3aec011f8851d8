"""A forecast day by day, as rows for JSON and as a table, whichever model made it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...calc.arrays import Floats
from ...calc.forecast.schedule import Service
from ...calc.forecast.services import in_services
from ...calc.markov import counts
from ...workbook import days
from ..counts.levers import RECENT_DAYS
from ..findings import Field, Plot, ResultTable, Value
from ..study import FleetAsOf

DayRow = dict[str, Any]


def day_rows(
    today: int, pmf: Floats, needed: int, in_field: Floats, services: Sequence[Service]
) -> list[DayRow]:
    """A row for each of `pmf`, of which the first is for the day after `today`."""
    mean, p_goal = counts.mean(pmf), counts.at_least(pmf, needed)
    low, high = (counts.quantile(pmf, level) for level in counts.BAND)
    taken = in_services(services, today + 1 + np.arange(len(pmf)))
    return [
        {
            "day": at + 1,
            "date": days.as_value(today + at + 1),
            "in_field": bool(in_field[at]),
            "mean": float(mean[at]),
            "low": int(low[at]),
            "high": int(high[at]),
            "p_goal": float(p_goal[at]),
            "pmf": pmf[at],
            "in_services": int(taken[at]),
        }
        for at in range(len(pmf))
    ]


def day_table(rows: list[DayRow], needed: int) -> ResultTable:
    """The expected count, its range and the chance of the goal."""
    fields = [Field("Day"), Field("Expected", 1), *(Field(it, 0) for it in ("Low", "High", "Goal"))]
    return ResultTable(
        "Day by day",
        [*fields, Field("Chance of goal", 0, percent=True)],
        [(it["date"], it["mean"], it["low"], it["high"], needed, it["p_goal"]) for it in rows],
    )


def with_plans(table: ResultTable, rows: list[DayRow]) -> ResultTable:
    """With the days in the field and the number in services, if there are any."""
    marked = [
        (*row, "yes" if it["in_field"] else "", it["in_services"] or "")
        for row, it in zip(table.rows, rows, strict=True)
    ]
    fields = [*table.fields, Field("In field"), Field("In services", 0)]
    return replace(table, fields=fields, rows=marked).without_empty_columns()


def outlook_chart(subject: FleetAsOf, rows: list[DayRow], needed: int, title: str) -> ResultTable:
    """The recent counts, the forecast with its range, and the goal, as on the briefing's chart."""
    history = subject.history.between(subject.last_day - RECENT_DAYS, subject.last_day)
    reported = dict(zip(history.days.tolist(), history.mc.tolist(), strict=True))
    lines: list[tuple[Value, ...]] = [
        (days.as_value(day), reported.get(day), None, None, None, needed, None, None)
        for day in range(int(history.days[0]), subject.today + 1)
    ]
    for it in rows:
        marks = (it["mean"] if it[key] else None for key in ("in_field", "in_services"))
        lines.append((it["date"], None, it["mean"], it["low"], it["high"], needed, *marks))
    names = "Day", "Reported", "Expected", "Low", "High", "Goal", "In the field", "In services"
    marked = tuple(at for at in (6, 7) if any(line[at] is not None for line in lines))
    plot = Plot(
        title, subject.state.capitalize(), (1, 2, 5, *marked), points=marked, band=(3, 4), goal=5
    )
    fields = [Field(names[0]), *(Field(it, 1) for it in names[1:])]
    return ResultTable("", fields, lines, plot).as_chart()
