"""Where does the fleet stand, today and for the reporting period?"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from ...calc.markov.bank import day_overdrawn, reports_in_force
from ...calc.markov.levers import BankTime, bank_time
from ...workbook import days
from ...workbook.settings import Colour
from .. import words
from ..study import FleetAsOf

NO_COLOUR = "No colour: an open order may not stop its vehicle."
_PRESENT = ("is", "has"), ("are", "have")
_WEEK_AGO = range(7, 11)
"""How many days before the latest report one may be and still stand for last week."""


def in_state(subjects: Sequence[FleetAsOf], count: int, past: bool = False) -> str:
    """What to say of so many of these fleets' vehicles, such as "are mission capable"."""
    are, have = (("was" if count == 1 else "were"), "had") if past else _PRESENT[count != 1]
    states = {bool(it.unsaid_sheets) for it in subjects}
    said = {False: f"{are} mission capable", True: f"{have} no open order"}
    if any(it.unsaid_sheets and it.has_orders_not_counted for it in subjects):
        said[True] += " that counts yet"
    return " or ".join(said[it] for it in sorted(states))


@dataclass(frozen=True)
class Status:
    subject: FleetAsOf

    @property
    def rate(self) -> float:
        return self.subject.mc / self.subject.on_hand

    @property
    def rate_text(self) -> str:
        settings = self.subject.fleet.settings
        return words.rate(
            self.rate, self.subject.goal, settings.green, settings.amber, settings.red
        )

    @property
    def goal_text(self) -> str:
        return words.goal(self.subject.goal)

    @property
    def slant(self) -> str:
        return f"{self.subject.mc}/{self.subject.on_hand}"

    @property
    def dated_slant(self) -> str:
        """Marked † if it is older than the as-of date."""
        return f"{self.slant}†" if self.age else self.slant

    @property
    def colour(self) -> Colour | Literal[""]:
        """It has none while nothing says which orders stop a vehicle."""
        return "" if self.subject.unsaid_sheets else self.subject.fleet.settings.colour(self.rate)

    @property
    def colour_note(self) -> str:
        """Why the colour is not what the goal would suggest. Blank if the two agree."""
        if not self.colour:
            return NO_COLOUR
        if (self.colour == "Green") == (self.spare >= 0):
            return ""
        green = words.goal(self.subject.fleet.settings.green)
        return f"The unit's Green starts at {green}, not at the goal."

    @property
    def spare(self) -> int:
        """Vehicles over the goal, or if negative, short of it."""
        return self.subject.mc - self.subject.needed

    @property
    def against_goal(self) -> str:
        if self.spare == 0:
            return "just met"
        return f"{self.spare} to spare" if self.spare > 0 else f"{-self.spare} short"

    @property
    def age(self) -> int:
        """Days since the latest report."""
        return self.subject.today - self.subject.last_day

    @cached_property
    def bank(self) -> BankTime:
        first, last = self.subject.period
        return bank_time(self.subject.history, first, self.subject.today, last, self.subject.goal)

    @cached_property
    def bank_runs_out(self) -> int | None:
        """The first day on which bank time is overdrawn, if today's count holds."""
        subject, (first, last) = self.subject, self.subject.period
        history = subject.history
        counted, latest = reports_in_force(history.days, first, subject.today)
        mc, on_hand = history.mc[latest], history.on_hand[latest]
        at = day_overdrawn(mc, on_hand, last - subject.today, subject.goal)
        return None if at is None else int(counted[0]) + at

    @property
    def bank_text(self) -> str:
        """Such as "60 tank-days". It is the size of the overdraft, if there is one."""
        return words.plural(abs(self.bank.left), f"{self.subject.noun.one}-day")

    @property
    def runs_out_text(self) -> str:
        day = self.bank_runs_out
        return "lasts" if day is None else days.label(day, year=False)

    @property
    def bank_cell(self) -> str:
        """For a list: when bank time runs out, at today's count."""
        return "spent" if self.bank.left < 0 else self.runs_out_text

    @property
    def margin(self) -> float:
        """The rate less the goal, by which fleets are put worst first."""
        return self.rate - self.subject.goal

    @property
    def counted_from(self) -> int:
        """The first day of the period, or of the record if that starts later."""
        return max(self.subject.period[0], int(self.subject.history.days[0]))

    @property
    def period_rate_text(self) -> str:
        return words.rate(self.bank.rate, self.subject.goal)

    @cached_property
    def last_week(self) -> tuple[int, int] | None:
        """MC and On Hand a week before the latest report."""
        history = self.subject.history
        earlier = np.flatnonzero(np.isin(self.subject.last_day - history.days, _WEEK_AGO))
        return (
            (int(history.mc[earlier[-1]]), int(history.on_hand[earlier[-1]]))
            if earlier.size
            else None
        )

    @property
    def weekly_move(self) -> int | None:
        """The change in MC over the week to the as-of date, where like compares with like."""
        if self.age or not self.last_week or self.last_week[1] != self.subject.on_hand:
            return None
        return self.subject.mc - self.last_week[0]

    @property
    def change(self) -> str:
        """Since last week. Where the two do not compare, the old slant is all that is fair."""
        if self.weekly_move is not None:
            return words.move(self.weekly_move)
        return (
            "was {}/{}".format(*self.last_week) if self.last_week and not self.age else "no report"
        )

    @property
    def headline(self) -> str:
        subject, goal = self.subject, f"the {self.goal_text} goal"
        when = f" on {days.label(subject.last_day, year=self.age > 180)}" if self.age else ""
        number = "one" if abs(self.spare) == 1 else f"{abs(self.spare):,}"
        if self.spare < 0:
            standing = f"{number} short of {goal}"
        else:
            standing = f"meeting {goal} with {number if self.spare else 'none'} to spare"
        state = in_state([subject], subject.mc, past=bool(self.age))
        count = f"{subject.mc:,} of {subject.noun.count(subject.on_hand)} {state}{when}"
        if subject.unsaid_sheets and self.spare < 0:
            return f"{count} ({self.rate_text}). If every order stops one, that is {standing}."
        return f"{count} ({self.rate_text}), {standing}."

    @property
    def period_sentence(self) -> str:
        period = days.span_label(*self.subject.period, year=False)
        if self.counted_from > self.subject.period[0]:
            period += f", counted from {days.label(self.counted_from, year=False)}"
        start = f"This period ({period}) the rate is {self.period_rate_text}"
        if self.bank.left < 0:
            overdrawn = f"Bank time is overdrawn by {self.bank_text}"
            return f"{start}. {overdrawn}, so the period's goal is out of reach."
        lasts = f"runs out on {self.runs_out_text}" if self.bank_runs_out else "lasts the period"
        return f"{start}, with {self.bank_text} of bank time left. At today's count it {lasts}."

    def period_data(self) -> dict[str, Any]:
        first, last = self.subject.period
        return {
            "start": days.as_value(first),
            "end": days.as_value(last),
            "rate": self.bank.rate,
            "bank_days_allowed": self.bank.allowed,
            "bank_days_used": self.bank.used,
            "bank_days_left": self.bank.left,
            "unreported_days": self.bank.unreported_days,
        }
