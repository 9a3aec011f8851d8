"""Where is the fleet heading, and what is the chance that it meets its goal?"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...calc.arrays import Floats, Ints
from ...calc.forecast.schedule import Schedule
from ...calc.markov import counts
from ...calc.markov.forecaster import Forecaster
from ...workbook import days
from ...workbook.limits import MAX_DAYS_AHEAD
from ...workbook.phrases import as_clause
from ...workbook.problems import NoAnswerError, Problem
from ...workbook.settings import Settings
from .. import words
from ..counts.status import Status
from ..findings import Field, ResultTable
from ..study import FleetAsOf
from ..study.options import Model
from .allowances import Allowances
from .choice import TOO_NEW, Fitted, chosen_model, fit_model, has_thin_orders, of_counts
from .day_by_day import DayRow, day_rows
from .withholding import withholding

PERIOD_RUNS = 4_000


def key_day(subject: FleetAsOf) -> tuple[int, str]:
    """The day that matters and its name: the user's if it is ahead, or else a period's end."""
    return key_day_after(subject.today, subject.fleet.settings, subject.options.key_date)


def key_day_after(today: int, settings: Settings, chosen: int | None) -> tuple[int, str]:
    day = settings.key_date if chosen is None else chosen
    if day is not None and 0 < day - today <= MAX_DAYS_AHEAD:
        return day, " ".join(settings.key_event.split()) if day == settings.key_date else ""
    return days.period_around(today + 1, settings.period_start)[1], "end of period"


@dataclass(frozen=True)
class Outlook:
    """The `length` days after the as-of date. Row 0 of every array is the first of them.

    It rests on a `schedule`. For a what-if, alter that and ask for the outlook `given` it.
    Any figure that fails the check of its arithmetic raises WithheldError.
    """

    status: Status
    length: int
    fitted: Fitted
    schedule: Schedule

    @classmethod
    def of(cls, status: Status, length: int, fitted: Fitted) -> "Outlook":
        training = Schedule(field_days=status.subject.shop_record.field_days)
        return cls(status, length, fitted, fitted.blended.schedule if fitted.blended else training)

    def given(self, schedule: Schedule) -> "Outlook":
        """The same fit and the same random numbers, with another schedule.

        A model that was asked for by Olwell's or Mimms's name heeds only the field days.
        """
        if not self.fitted.blended:
            return replace(self, schedule=schedule)
        other = self.fitted.blended.given(schedule)
        return Outlook.of(self.status, self.length, Fitted(self.model, other, other))

    @property
    def model(self) -> Model:
        return self.fitted.model

    @property
    def forecaster(self) -> Forecaster:
        return self.fitted.forecaster

    @property
    def age(self) -> int:
        """The days since the count that it starts from. Items are known as they now stand."""
        return self.status.age if of_counts(self.model) else 0

    @cached_property
    def allowances(self) -> Allowances:
        last = max(self.subject.today + self.length, self.key_day)
        return Allowances(self.subject, self.fitted.blended, last)

    @property
    def subject(self) -> FleetAsOf:
        return self.status.subject

    @property
    def key_day(self) -> int:
        return key_day(self.subject)[0]

    @property
    def key_label(self) -> str:
        day, name = key_day(self.subject)
        return days.label(day, year=day - self.subject.today > 180) + (name and f" ({name})")

    @cached_property
    def plan(self) -> Floats:
        """Field days since the count that it starts from, as far as anything here looks."""
        subject = self.subject
        last = max(subject.today + self.length, self.key_day, subject.period[1])
        ahead = np.arange(subject.today - self.age + 1, last + 1)
        return np.isin(ahead, list(self.schedule.field_days)).astype(float)

    def _ahead(self, length: int) -> Ints:
        return self.age + np.arange(1, length + 1)

    def _distribution(self, ahead: Ints | int) -> Floats:
        with withholding(self.subject.fleet.name):
            return self.forecaster.distribution(ahead, self.plan)

    def worked_out(self) -> "Outlook":
        """With every figure made now, so that none can be withheld once pages are being drawn."""
        _ = self.pmf, self.key_pmf, self.period_chance
        return self

    @cached_property
    def pmf(self) -> Floats:
        return self._distribution(self._ahead(self.length))

    @cached_property
    def mean(self) -> Floats:
        return counts.mean(self.pmf)

    @cached_property
    def band(self) -> tuple[Ints, Ints]:
        return counts.quantile(self.pmf, counts.BAND[0]), counts.quantile(self.pmf, counts.BAND[1])

    @cached_property
    def p_goal(self) -> Floats:
        return counts.at_least(self.pmf, self.subject.needed)

    def on_day(self, day: int) -> Floats:
        """The distribution on one day, up to the last that it shows or the key day."""
        return self._distribution(self.age + day - self.subject.today)[0]

    @cached_property
    def key_pmf(self) -> Floats:
        return self.on_day(self.key_day)

    @property
    def key_chance(self) -> float:
        return float(counts.at_least(self.key_pmf, self.subject.needed))

    @property
    def key_band(self) -> tuple[int, int]:
        low, high = (int(counts.quantile(self.key_pmf, level)) for level in counts.BAND)
        return low, high

    @cached_property
    def period_chance(self) -> float:
        remaining = self.subject.period[1] - self.subject.today
        paths = self.histories(remaining, PERIOD_RUNS) if remaining else np.zeros((1, 0), np.int64)
        return self.status.bank.chance_of_goal(paths)

    @property
    def period_chance_text(self) -> str:
        """In words, which may be certain only where arithmetic makes them so."""
        bank = self.status.bank
        if bank.left < 0:
            return "none"
        return (
            "met"
            if bank.left >= bank.possible - bank.possible_so_far
            else words.chance(self.period_chance)
        )

    def histories(self, length: int, runs: int) -> Ints:
        with withholding(self.subject.fleet.name):
            return self.forecaster.simulate(self._ahead(length), self.plan, runs)

    @property
    def headline(self) -> str:
        return (
            f"On {self.key_label}, expect {words.between(*self.key_band)} {self.subject.state}. "
            f"The chance of meeting the goal that day is {words.chance(self.key_chance)}."
        )

    @property
    def caveat(self) -> str | None:
        """What the forecast could not allow for."""
        field = self.subject.history.field
        if self.plan.any() and self.fitted.mimms:
            return f"Field training is planned, but the {self.model} model cannot allow for it."
        learned = self.forecaster.knows_field
        if self.plan.any() and (field is None or not np.ptp(field.values[1:]) or not learned):
            return (
                "Field training is planned, but the forecast cannot allow for it without a record "
                "of both field and garrison days."
            )
        if ignored := self.allowances.ignored:
            return f"{ignored.capitalize()}."
        if field is not None and field.values[-1] and not self.plan[0]:
            return (
                "The last report was from the field, and the Training Plan has no more field days "
                "after it, so the forecast assumes a return to garrison."
            )
        return None

    def milestones(self) -> ResultTable:
        """Tomorrow, each week, the end of the next field spells and service, and the key day."""
        today = self.subject.today
        ends = [event.end - today for event in self.subject.fleet.events if event.end > today]
        services = self.subject.service_spells(today + 1, today + self.length)
        ends = [*ends[:2], *(it.end - today for it in services)][:2]
        wanted = {1, 7, 14, 28, self.key_day - today, *ends}
        rows = []
        for row in self.day_rows():
            if row["day"] in wanted:
                day = today + row["day"]
                notes = ["key day"] if day == self.key_day else []
                notes += ["in the field"] if row["in_field"] else []
                notes += [f"{row['in_services']:,} in services"] if row["in_services"] else []
                figures = words.between(row["low"], row["high"]), words.chance(row["p_goal"])
                rows.append(
                    (
                        days.label(day, year=False),
                        words.rough(row["mean"]),
                        *figures,
                        ", ".join(notes),
                    )
                )
        headers = "Day", "Expect", "Range", "Chance of goal", ""
        return ResultTable(
            "The weeks ahead", list(map(Field, headers)), rows
        ).without_empty_columns()

    @property
    def chart_title(self) -> str:
        below = int((self.p_goal < 0.5).sum())
        if below in (0, self.length):
            side = "miss" if below else "meet"
            return (
                f"More likely than not to {side} the goal on each of the next {self.length} days."
            )
        return f"More likely than not to miss the goal on {below} of the next {self.length} days."

    @property
    def is_mostly_assumed(self) -> bool:
        """Whether both the counts and the orders are too few to forecast from."""
        if not self.fitted.blended or of_counts(self.model):
            return False
        return not self.subject.history.bears_forecast and has_thin_orders(self.subject)

    def notes(self) -> list[Problem]:
        subject, notes = self.subject, [*self.subject.item_notes(), *self.allowances.notes()]
        if self.caveat and self.caveat != f"{self.allowances.ignored.capitalize()}.":
            remedy = "Keep In Field and the Training Plan up to date."
            notes.append(
                subject.warning(
                    as_clause(self.caveat),
                    remedy,
                    kind="field-days-not-allowed-for",
                )
            )
        if self.is_mostly_assumed:
            doubt = "The record is short and has few repairs, so the forecast is mostly assumed."
            note = subject.warning(
                as_clause(doubt),
                "Add more history, or Priors.",
                kind="forecast-mostly-assumed",
            )
            notes.append(replace(note, doubt=doubt))
        asked = subject.options.key_date or subject.fleet.settings.key_date
        if asked is not None and asked != self.key_day:
            fault = (
                f"the key date, {days.label(asked)}, is not in the {MAX_DAYS_AHEAD:,} days after "
                f"{days.label(subject.today)}, so the end of the period is used."
            )
            notes.append(
                subject.warning(fault, "Change or clear it.", kind="key-date-out-of-range")
            )
        return notes

    def day_rows(self) -> list[DayRow]:
        subject, in_field = self.subject, self.plan[self.age :]
        return day_rows(subject.today, self.pmf, subject.needed, in_field, self.schedule.services)


def look_ahead(status: Status, length: int, model: Model = "best") -> Outlook:
    """Forecast the next `length` days. Raises NoAnswerError if the record cannot bear it."""
    subject = status.subject
    if status.age > MAX_DAYS_AHEAD:
        raise NoAnswerError(
            f"The last report is older than the limit of {MAX_DAYS_AHEAD:,} days for a forecast."
        )
    conflict = subject.reconciliation and subject.reconciliation.conflict
    if conflict and not of_counts(chosen_model(subject, model)):
        raise NoAnswerError(f"That model needs orders that bear out the counts, but {conflict}.")
    return Outlook.of(status, length, fit_model(subject, model))


def look_ahead_for_briefing(status: Status, length: int, model: Model) -> Outlook:
    """A commander is not shown a forecast that is mostly assumed, unless its model was named."""
    outlook = look_ahead(status, length, model)
    if model == "best" and outlook.is_mostly_assumed:
        raise NoAnswerError(TOO_NEW)
    return outlook
