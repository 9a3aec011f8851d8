"""One fleet's forecast, item by item."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...calc.arrays import Floats
from ...calc.availability import Alternating, ItemForecaster, Simulation
from ...calc.markov import counts
from ...workbook import days
from .. import words
from ..findings import Field, Plot, ResultTable, Section
from ..forecast.allowances import Allowances
from ..forecast.day_by_day import DayRow, day_rows, day_table, outlook_chart, with_plans
from ..study import FleetAsOf
from ..study.history import ItemHistory
from ..study.options import Model
from .downtime import Downtime, Return, returns, returns_table

_BOX = {"low": 0.1, "q1": 0.25, "median": 0.5, "q3": 0.75, "high": 0.9}
_BOXES = 6
_LISTED = 15


@dataclass(frozen=True)
class ItemDetail:
    """The `length` days after the as-of moment. Row 0 of every array is the first of them."""

    subject: FleetAsOf
    items: ItemHistory
    forecaster: ItemForecaster
    length: int
    model: Model

    @property
    def needed(self) -> int:
        return counts.needed(self.subject.goal, self.items.on_hand)

    @cached_property
    def plan(self) -> Floats:
        return self.subject.planned(self.subject.today + 1, self.subject.today + self.length)

    @cached_property
    def allowances(self) -> Allowances:
        return Allowances(self.subject, self.forecaster, self.subject.today + self.length)

    @cached_property
    def simulation(self) -> Simulation:
        horizons = np.unique(np.ceil(self.length * np.arange(1, _BOXES + 1) / _BOXES))
        return self.forecaster.simulation(self.length, self.plan, horizons)

    @cached_property
    def pmf(self) -> Floats:
        if not self.forecaster.exact:
            return self.simulation.pmf
        return self.forecaster.distribution(np.arange(1, self.length + 1), self.plan)

    @cached_property
    def average(self) -> Floats:
        """The expected share of time up, from now until each day."""
        ahead = np.arange(1, self.length + 1)
        if not self.forecaster.exact:
            return self.simulation.average
        if isinstance(self.forecaster, Alternating):
            return self.forecaster.exact_average(ahead)
        return counts.running_mean(self.items.up_now, self.pmf) / self.items.on_hand

    @cached_property
    def returns(self) -> list[Return]:
        return returns(self.items, self.forecaster, self.length)

    def horizon_rows(self) -> list[dict[str, Any]]:
        simulation = self.simulation
        boxes = simulation.average_quantiles(list(_BOX.values())).tolist()
        errors = simulation.average_error * (not self.forecaster.exact)
        return [
            {"day": day, "mean": float(self.average[day - 1]), "mean_se": float(errors[day - 1])}
            | dict(zip(_BOX, box, strict=True))
            for day, box in zip(simulation.horizons.tolist(), boxes, strict=True)
        ]

    def day_rows(self) -> list[DayRow]:
        """With the standard error of each mean, where that comes from simulation."""
        rows = day_rows(
            self.subject.today, self.pmf, self.needed, self.plan, self.allowances.schedule.services
        )
        errors = counts.spread(self.pmf) / np.sqrt(self.forecaster.runs - 1)
        return [
            row | {"mean_se": 0.0 if self.forecaster.exact else error}
            for row, error in zip(rows, errors.tolist(), strict=True)
        ]

    def data(self) -> dict[str, Any]:
        horizons = self.horizon_rows()
        return {
            "exact": self.forecaster.exact,
            "runs": self.forecaster.runs,
            "average_availability": horizons[-1]["mean"],
            "average_availability_se": horizons[-1]["mean_se"],
            "horizons": horizons,
            "known": self.allowances.data(),
            "down": [it._asdict() for it in self.returns],
            "forecast": self.day_rows(),
        }

    def box_table(self, about: str = "Availability") -> ResultTable:
        rows = self.horizon_rows()
        title = (
            f"{about} should average {rows[-1]['mean']:.0%} until then, "
            f"and 4 times in 5 from {rows[-1]['low']:.0%} to {rows[-1]['high']:.0%}."
        )
        headers = ("10th percentile", "25th", "Median", "75th", "90th", "Mean")
        return ResultTable(
            "Average availability from now until each horizon",
            [Field("Over the next"), *(Field(header, 1, percent=True) for header in headers)],
            [
                (words.plural(it["day"], "day"), *(it[key] for key in (*_BOX, "mean")))
                for it in rows
            ],
            Plot(title, "Average availability", (1, 2, 3, 4, 5), kind="box"),
        )

    def section(self, downtime: Downtime) -> Section:
        rows, box = self.day_rows(), self.horizon_rows()[-1]
        last, when = rows[-1], days.label(self.subject.today + self.length)
        sentences = [
            standing(self.subject, self.items),
            f"On {when}, expect {words.between(last['low'], last['high'])} up. The chance of the "
            f"{self.needed:,} that meet the goal is {words.chance(last['p_goal'])}.",
            f"Availability should average {box['mean']:.1%} until then"
            + (
                "."
                if self.forecaster.exact
                else f" ({self.forecaster.runs:,} runs; standard error {box['mean_se']:.2%})."
            ),
            *self.allowances.sentences(),
            downtime.sentence,
            "Low to High, and Earliest to Latest, hold the outcome at least 4 times in 5.",
        ]
        chart = outlook_chart(self.subject, rows, self.needed, sentences[1])
        daily = with_plans(day_table(rows, self.needed), rows)
        tables = [chart, *self.return_tables(), daily, self.box_table()]
        tables += [downtime.table()] if downtime.total else []
        return Section(self.subject.fleet.name, sentences, tables)

    def return_tables(self) -> list[ResultTable]:
        """What is down now. Of a long list, the head and then the whole."""
        found = self.returns
        if len(found) <= _LISTED:
            return [self.down_now("Down now", found)] if found else []
        title = f"Down now: the {_LISTED} of {len(found):,} least likely to be back"
        return [self.down_now(title, found[:_LISTED]), self.down_now("Down now", found, True)]

    def down_now(self, title: str, found: list[Return], detail: bool = False) -> ResultTable:
        by = days.label(self.subject.today + self.length, year=False)
        return returns_table(title, found, by, detail)


def standing(subject: FleetAsOf, items: ItemHistory) -> str:
    when = days.label(subject.today) + (items.clock and f" at {items.clock}")
    verb = "is" if items.up_now == 1 else "are"
    return f"As of {when}, {items.up_now:,} of {subject.noun.count(items.on_hand)} {verb} up."
