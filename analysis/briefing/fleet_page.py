"""What one fleet's page says: where it is, where it is heading, what to do, how far to trust it."""

from dataclasses import dataclass

from ...workbook import days
from ..findings import NO_DOUBTS, Doubts
from .contents import FleetBrief


@dataclass(frozen=True)
class FleetPage:
    """A `crowded` page gives the room of its lever sentences to its doubts."""

    fleet: FleetBrief
    annex: bool = False
    doubts: Doubts = NO_DOUBTS
    crowded: bool = False

    @property
    def headline(self) -> str:
        return self.fleet.status.headline

    @property
    def levers(self) -> list[str]:
        return [] if self.crowded else self.fleet.lever_sentences()

    @property
    def kind(self) -> str:
        return "Annex: fleet by fleet" if self.annex else "Readiness"

    @property
    def as_of(self) -> str:
        return days.label(self.fleet.subject.today)

    @property
    def lede(self) -> str:
        outlook = self.fleet.outlook
        return (
            outlook.headline if outlook else f"{self.fleet.explanation} Only the status is shown."
        )

    @property
    def chart_heading(self) -> str:
        return "Where we are heading" if self.fleet.outlook else "Where we have been"

    @property
    def facts(self) -> list[tuple[str, str]]:
        status, outlook = self.fleet.status, self.fleet.outlook
        period = days.span_label(status.counted_from, status.subject.today, year=False)
        left = status.bank.left
        return [
            (f"Goal, {status.goal_text}", status.against_goal),
            ("Since last week", status.change),
            (f"Rate, {period}", status.period_rate_text),
            ("Bank overdrawn" if left < 0 else "Bank time left", status.bank_text),
            *([self._runs_out] if left >= 0 else []),
            *([("Chance for the period", outlook.period_chance_text)] if outlook else []),
        ]

    @property
    def _runs_out(self) -> tuple[str, str]:
        status = self.fleet.status
        when = f"gone by {status.runs_out_text}" if status.bank_runs_out else "it lasts"
        return "At today's count", when

    @property
    def data_note(self) -> str:
        outlook = self.fleet.outlook
        basis = [outlook.caveat, *outlook.allowances.sentences()] if outlook else []
        return " ".join(filter(None, [self.fleet.data_sentence, *basis]))
