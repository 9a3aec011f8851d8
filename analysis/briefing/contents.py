"""What a briefing has to say about each fleet and about the whole, before it is put on pages."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from ...calc.markov import Backtest
from ...workbook import days
from ...workbook.fleets import Event
from ...workbook.phrases import some
from ...workbook.problems import Problem
from ...workbook.settings import Paper
from .. import words
from ..counts.fit import Estimates
from ..counts.levers import RECENT_DAYS
from ..counts.status import Status
from ..findings import LEAST_SHOWN, Doubts, Page, count_of
from ..forecast.outlook import Outlook
from ..plan.plan import Plan
from ..status.standing import Standing
from ..study import FleetAsOf
from ..study.options import Model
from .advice import Advice, data_sentence, is_derived
from .sections import USUAL

_LONG_ADVICE = 200
LONGEST_FOOTNOTE = 330
MANY_FLEETS, ORIGINS_WITH_MANY = 12, 18
"""With more fleets than this, each one's forecast is replayed from only so many days."""


@dataclass(frozen=True)
class FleetBrief:
    """Where the data is too thin for a model, only the status and `explanation` are set.

    If its forecast or its backtest failed the check of its arithmetic, `withheld` says so.
    """

    status: Status
    explanation: str = ""
    outlook: Outlook | None = None
    estimates: Estimates | None = None
    record: Backtest | None = None
    advice: Advice | None = None
    trust: Advice | None = None
    withheld: Problem | None = None

    @property
    def subject(self) -> FleetAsOf:
        return self.status.subject

    @property
    def name(self) -> str:
        return self.subject.fleet.name

    @property
    def data_sentence(self) -> str:
        return data_sentence(self.status)

    @property
    def marked_colour(self) -> str:
        """Marked ‡ if it is not what the goal would suggest."""
        return f"{self.status.colour}‡" if self.status.colour_note else self.status.colour

    @property
    def key_chance_text(self) -> str:
        return words.chance(self.outlook.key_chance) if self.outlook else "–"

    @property
    def key_chance_cell(self) -> str:
        """For a narrow column."""
        return self.key_chance_text.replace("under ", "<").replace("over ", ">")

    @property
    def chart_title(self) -> str:
        """The finding that the main chart shows."""
        if not self.outlook:
            history = self.subject.history
            met = history.mc >= self.subject.needed_of(history.on_hand)
            how, each = ("on", "day") if is_derived(self.subject) else ("in", "report")
            return f"The goal was met {how} {met.sum():,} of {words.plural(len(met), each)}."
        return self.outlook.chart_title

    @property
    def charted_days(self) -> range:
        subject = self.subject
        first = subject.history.between(subject.last_day - RECENT_DAYS, subject.last_day).days[0]
        return range(int(first), subject.today + (self.outlook.length if self.outlook else 0) + 1)

    @property
    def service_spells(self) -> list[Event]:
        """Those that the chart shows."""
        return self.subject.service_spells(self.charted_days[0], self.charted_days[-1])

    def lever_sentences(self) -> list[str]:
        """Those for the fleet's own page, which are fewer beside a long recommendation."""
        if not self.estimates:
            return []
        levers = self.estimates.levers
        if not levers:
            return self.estimates.lever_sentences()
        wanted = [levers.field_sentence, levers.way_sentence, self.estimates.parts_sentence]
        wanted.append(levers.gain_sentence)
        is_long = self.advice and len(self.advice.lead + self.advice.reason) > _LONG_ADVICE
        return list(filter(None, wanted))[: 1 if is_long else 3]

    def name_within(self, title: str) -> str:
        """Its name on a page that already names the unit."""
        fleet = self.subject.fleet
        return fleet.equipment if fleet.unit == title and fleet.equipment else fleet.name


@dataclass(frozen=True)
class Contents:
    """`fleets` are worst first. `unreported` names those with no count, and topics make `pages`.

    It is `uncounted` if there are work orders, and yet no fleet has a count. Then `down_only`
    has the fleets that at least have a list of their vehicles down. `left_out` names the topics
    that failed.
    """

    fleets: list[FleetBrief]
    unreported: list[str]
    model: Model
    seed: int
    marking: str
    designation: str
    notes: list[str]
    problems: list[Problem]
    pages: list[Page]
    sections: Collection[str]
    paper: Paper
    uncounted: bool
    down_only: Sequence[Standing]
    plan: Plan
    left_out: Sequence[str]

    @property
    def title(self) -> str:
        if len(self.fleets) == 1:
            return self.fleets[0].name
        if len(self.down_only) > 1:
            return "All fleets"
        if self.pages and not self.fleets:
            return self.pages[0].subject
        if len(self.unreported) == 1 and not self.fleets:
            return self.unreported[0]
        units = {fleet.subject.fleet.unit for fleet in self.fleets}
        names = {" ".join(fleet.subject.fleet.settings.name.split()) for fleet in self.fleets}
        shared = [each.pop() for each in (units, names) if len(each) == 1]
        return next(filter(None, shared), "All fleets")

    @property
    def as_of(self) -> str:
        """Blank if nothing says who is down."""
        todays = [*(it.subject.today for it in self.fleets), *(it.today for it in self.down_only)]
        return days.label(max(todays)) if todays else ""

    @property
    def errors(self) -> int:
        return count_of("error", self.problems)

    @property
    def only_fleet(self) -> str:
        """The name that a doubt need not repeat. Blank where there are several fleets."""
        return self.title if len(self.fleets) + len(self.unreported) <= 1 else ""

    @property
    def has_notes(self) -> bool:
        """The usual briefing has its data notes only where something was lost or is in doubt."""
        grave = self.errors or self.left_out or any(it.doubt for it in self.problems)
        long = len(" ".join(self.notes)) > LONGEST_FOOTNOTE
        return "notes" in self.sections or (USUAL in self.sections and bool(grave or long))

    @property
    def doubts(self) -> Doubts:
        """All of them. Where page one may not have room, the data notes are always there."""
        doubts = Doubts.of(self.problems, self.only_fleet)
        return replace(doubts, noted=self.has_notes or len(doubts) > LEAST_SHOWN)

    @property
    def data_alert(self) -> str:
        """For page one: what is missing from the picture."""
        alerts = []
        if self.unreported and not self.uncounted:
            alerts.append(f"No usable report from {some(self.unreported, 2)}.")
        if self.left_out:
            alerts.append(f"A fault in Readiness has left out {words.series(self.left_out)}.")
        if self.errors:
            where = ": see the data notes" if self.has_notes else ""
            alerts.append(f"The data has {words.plural(self.errors, 'error')}{where}.")
        return " ".join(alerts)
