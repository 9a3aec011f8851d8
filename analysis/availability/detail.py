"""A fleet's outlook, vehicle by vehicle: who is back when, and the average availability."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...calc.arrays import Floats
from ...calc.availability import ItemForecaster, Simulation
from ...calc.availability.forecaster import DEFAULT_RUNS, run_forward
from ...calc.markov import counts
from ...workbook import days
from .. import words
from ..findings import Field, Plot, ResultTable, Section
from ..forecast.allowances import Allowances
from ..forecast.choice import fit_model, item_model, of_counts
from ..forecast.day_by_day import DayRow, day_rows, day_table, outlook_chart, with_plans
from ..forecast.outlook import Outlook
from ..forecast.withholding import withholding
from ..study import FleetAsOf
from ..study.history import ItemHistory
from ..study.options import Model
from .downtime import Downtime, Return, returns, returns_table

_BOX = {"low": 0.1, "q1": 0.25, "median": 0.5, "q3": 0.75, "high": 0.9}
_BOXES = 6
_LISTED = 15


class Start(NamedTuple):
    """The count from which a model sets out: the last report, or the items as they now stand."""

    subject: FleetAsOf
    up: int
    on_hand: int
    when: str

    @classmethod
    def of(cls, subject: FleetAsOf, model: Model) -> "Start":
        if of_counts(model) or not subject.reconciliation:
            return cls(subject, subject.mc, subject.on_hand, days.label(subject.last_day))
        items = subject.reconciliation.items
        when = days.label(subject.today) + (items.clock and f" at {items.clock}")
        return cls(subject, items.up_now, items.on_hand, when)

    @property
    def needed(self) -> int:
        return counts.needed(self.subject.goal, self.on_hand)

    @property
    def sentence(self) -> str:
        held, verb = self.subject.noun.count(self.on_hand), "is" if self.up == 1 else "are"
        return f"As of {self.when}, {self.up:,} of {held} {verb} up."


@dataclass(frozen=True)
class ItemDetail:
    """What `outlook` says of the fleet's `items`. Its averages are simulated in so many `runs`.

    Row 0 of every array is the day after the as-of moment.
    """

    outlook: Outlook
    items: ItemHistory
    forecaster: ItemForecaster
    runs: int

    @classmethod
    def of(cls, outlook: Outlook, runs: int = DEFAULT_RUNS) -> "ItemDetail":
        """For a fleet with an item history, and any model but Olwell's chains."""
        found, fitted = outlook.subject.reconciliation, outlook.fitted
        forecaster = fitted.blended or fitted.mimms
        assert found
        assert forecaster
        return cls(outlook, found.items, forecaster, runs)

    def worked_out(self) -> "ItemDetail":
        """With every figure made now, so that none can be withheld once tables are being built."""
        _ = self.pmf, self.simulation, self.average, self.returns
        return self

    @property
    def subject(self) -> FleetAsOf:
        return self.outlook.subject

    @property
    def length(self) -> int:
        return self.outlook.length

    @cached_property
    def start(self) -> Start:
        return Start.of(self.subject, self.outlook.model)

    @property
    def in_field(self) -> Floats:
        return self.outlook.plan[self.outlook.age :][: self.length]

    @cached_property
    def allowances(self) -> Allowances:
        return replace(self.outlook.allowances, last=self.subject.today + self.length)

    @cached_property
    def simulation(self) -> Simulation:
        plan, age, length = self.outlook.plan, self.outlook.age, self.length
        horizons = np.unique(np.ceil(length * np.arange(1, _BOXES + 1) / _BOXES)).astype(np.int64)
        with withholding(self.subject.fleet.name):
            return run_forward(self.forecaster, length, plan, horizons, self.runs, age)

    @property
    def pmf(self) -> Floats:
        """The outlook's own. Where that is simulated, it is read from the same runs as the rest."""
        return self.outlook.pmf if self.forecaster.exact else self.simulation.pmf

    @cached_property
    def average(self) -> Floats:
        """The expected share of time up, from now until each day."""
        outlook, now = self.outlook, float(self.start.up)
        if not self.forecaster.exact:
            return self.simulation.average
        if outlook.fitted.mimms:
            return outlook.fitted.mimms.exact_average(np.arange(1, self.length + 1))
        if outlook.age:
            now = float(counts.mean(outlook.on_day(self.subject.today)))
        return counts.running_mean(now, self.pmf) / self.start.on_hand

    @cached_property
    def returns(self) -> list[Return]:
        """Of every item that is down. Any that the forecast does not follow goes by the orders."""
        found = self._followed
        if unfollowed := self.unfollowed:
            fitted = fit_model(self.subject, item_model(self.subject))
            by_orders = ItemDetail.of(Outlook.of(self.outlook.status, self.length, fitted))
            found = [*found, *(it for it in by_orders._followed if it.serial in unfollowed)]
        return sorted(found, key=lambda it: (it.p_back, -it.days_down))

    @cached_property
    def _followed(self) -> list[Return]:
        with withholding(self.subject.fleet.name):
            return returns(self.items, self.forecaster, self.outlook)

    @property
    def unfollowed(self) -> list[str]:
        """The serials that the orders have down, and that a forecast from the counts leaves out."""
        down = self.items.serials[self.items.spells.open.item]
        return sorted(set(down) - {it.serial for it in self._followed})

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
            self.subject.today,
            self.pmf,
            self.start.needed,
            self.in_field,
            self.allowances.schedule.services,
        )
        errors = counts.spread(self.pmf) / np.sqrt(self.runs - 1)
        return [
            row | {"mean_se": 0.0 if self.forecaster.exact else error}
            for row, error in zip(rows, errors.tolist(), strict=True)
        ]

    def data(self) -> dict[str, Any]:
        horizons = self.horizon_rows()
        return {
            "exact": self.forecaster.exact,
            "runs": self.runs,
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
            self.start.sentence,
            f"On {when}, expect {words.between(last['low'], last['high'])} up. The chance of the "
            f"{self.start.needed:,} that meet the goal is {words.chance(last['p_goal'])}.",
            f"Availability should average {box['mean']:.1%} until then"
            + (
                "."
                if self.forecaster.exact
                else f" ({self.runs:,} runs; standard error {box['mean_se']:.2%})."
            ),
            *self.allowances.sentences(),
            downtime.sentence,
            "Low to High, and Earliest to Latest, hold the outcome at least 4 times in 5.",
        ]
        chart = outlook_chart(self.subject, rows, self.start.needed, sentences[1])
        daily = with_plans(day_table(rows, self.start.needed), rows)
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
