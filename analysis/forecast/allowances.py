"""The services and promised dates that a forecast allows for, and how good such dates have been."""

from dataclasses import dataclass
from typing import Any

from ...calc.forecast.forecaster import BlendedForecaster
from ...calc.forecast.schedule import Schedule
from ...calc.forecast.slips import Kept
from ...workbook import days
from ...workbook.problems import Problem
from .. import words
from ..study import FleetAsOf

_FEWEST_JUDGED = 3
_UNFELT = 3
"""So few days past the calendar's end, the usual scheduled work has hardly begun to show."""


@dataclass(frozen=True)
class Allowances:
    """For a forecast of this fleet that runs to the day `last`. Only a blend allows for any."""

    subject: FleetAsOf
    blended: BlendedForecaster | None
    last: int

    @property
    def schedule(self) -> Schedule:
        return self.blended.schedule if self.blended else Schedule()

    @property
    def _dues(self) -> list[int]:
        """The dates that stand, for jobs and for parts."""
        return [due for job in self.schedule.jobs for due in job.dues]

    @property
    def _passed(self) -> int:
        return sum(due < self.subject.today for due in self._dues)

    @property
    def _in_services(self) -> int:
        coming = [it for it in self.schedule.services if it.first <= self.last]
        return len({it.serial for it in coming} - {""}) + sum(
            it.count for it in coming if not it.serial
        )

    @property
    def _kept(self) -> dict[str, Kept]:
        work = self.subject.shop_record.work
        return {"ship": work.shipping.kept, "completion": work.completion.kept} if work else {}

    @property
    def ignored(self) -> str:
        """What the shop knows that the chosen model cannot use, as a clause."""
        if self.blended:
            return ""
        shop, today = self.subject.shop_record, self.subject.today
        jobs = shop.work.open_jobs if shop.work else ()
        kinds = []
        if any(it.last > today and it.first <= self.last for it in shop.calendar):
            kinds.append("the planned services")
        if any(job.dues for job in jobs):
            kinds.append("the promised dates")
        return f"this model takes no account of {' or '.join(kinds)}" if kinds else ""

    @property
    def used_sentence(self) -> str | None:
        used = []
        if self._in_services:
            used.append(f"{self.subject.noun.count(self._in_services)} in services")
        if dues := self._dues:
            passed = f" ({self._passed:,} already missed)" if self._passed else ""
            used.append(f"{words.plural(len(dues), 'promised date')}{passed}")
        return f"The forecast allows for {' and '.join(used)}." if used else None

    @property
    def calendar_sentence(self) -> str | None:
        """Where the calendar's silence, or its end, shapes the forecast."""
        until = self.schedule.planned_until
        if until is not None and until + _UNFELT < self.last:
            when = days.label(until, year=False)
            return f"After {when}, past the Services table, the usual scheduled work is assumed."
        if until is not None and not self._in_services:
            return "The Services table has none for this fleet, so no scheduled work is expected."
        return None

    @property
    def kept_sentence(self) -> str | None:
        """How good the dates have been."""
        judged = {kind: it for kind, it in self._kept.items() if it.due >= _FEWEST_JUDGED}
        if not judged:
            untested = "Too few dates have come due to judge them, so they are assumed to slip."
            return untested if self._dues else None
        clauses = [
            f"{it.met:,} of {it.due:,} {kind} dates were met"
            + (
                f" (the rest typically {words.plural(round(it.late), 'day')} late)"
                if it.late
                else ""
            )
            for kind, it in judged.items()
        ]
        return f"So far, {' and '.join(clauses)}."

    def sentences(self) -> list[str]:
        return list(filter(None, [self.used_sentence, self.calendar_sentence, self.kept_sentence]))

    def notes(self) -> list[Problem]:
        subject, notes = self.subject, []
        if self.ignored:
            notes.append(
                subject.warning(
                    f"{self.ignored}.", 'The model "best" does.', kind="model-ignores-schedule"
                )
            )
        if self.blended and (late := self.blended.ground.not_begun):
            fault = (
                f"the Services table has {subject.noun.count(late, 'more')} down now than the "
                "record shows, so that work is taken to begin tomorrow and end as planned."
            )
            notes.append(
                subject.warning(
                    fault,
                    "If it is done, moved or cancelled, change its row.",
                    kind="service-not-begun",
                )
            )
        return notes

    def data(self) -> dict[str, Any]:
        until, kept = self.schedule.planned_until, self._kept
        return {
            "in_services": self._in_services,
            "planned_until": until and days.as_value(until),
            "promised_dates": len(self._dues),
            "missed_dates": self._passed,
            **{
                f"{kind}_dates": kept.get(kind, Kept(0, 0, None))._asdict()
                for kind in ("ship", "completion")
            },
        }
