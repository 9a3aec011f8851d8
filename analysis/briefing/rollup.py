"""What do several fleets add up to?"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ...workbook.phrases import as_clause
from .. import words
from ..counts.status import NO_COLOUR, in_state
from ..counts.totals import current, totals_by_type
from ..findings import NO_DOUBTS, Doubts
from ..forecast.backtest import days_briefed, weakest_sentence
from ..plan import wording
from .advice import AT_FAULT, IN_DOUBT, UNSAID, is_derived
from .contents import Contents, FleetBrief

MOST_LISTED = 30
_LONGEST_SLANTS = 70
_FEW = 4
"""With no more fleets than this, there is room to say where the first one's whole plan leads."""


@dataclass(frozen=True)
class RollUp:
    """Page one for several fleets. `folios` has the page of each that has one, by its name."""

    briefing: Contents
    folios: Mapping[str, int] = field(default_factory=dict)
    doubts: Doubts = NO_DOUBTS
    most_listed: int = MOST_LISTED

    @property
    def listed(self) -> list[FleetBrief]:
        return self.fleets[: self.most_listed]

    @property
    def charted(self) -> FleetBrief:
        """The fleet whose chart fills any room that a short list leaves."""
        return next(iter(self.priorities), self.fleets[0])

    @property
    def chart_title(self) -> str:
        name = self.charted.name_within(self.briefing.title)
        return f"{name}: {as_clause(self.charted.chart_title)}"

    @property
    def lede(self) -> str:
        if len(self.fleets) > self.most_listed:
            return f"{self.totals} The {self.most_listed} worst are listed."
        return f"{self.totals} Worst first."

    @property
    def key(self) -> str:
        key = f"* Of meeting the goal on {self.key_label}."
        late = any(it.status.age for it in self.listed)
        key += " † Not reported on the as-of date." * late
        notes = {it.status.colour_note for it in self.listed} - {""}
        if len(notes - {NO_COLOUR}) > 1:
            notes = notes & {NO_COLOUR} | {"The unit's Green does not start at the goal."}
        return f"{key} ‡ {' '.join(sorted(notes))}" if notes else key

    @property
    def decisions(self) -> list[tuple[str, str]]:
        """The first two fleets to act on, each with its first step, and what of the rest."""
        plan = self.briefing.plan
        acting = {
            it.standing.name: it for it in plan.cases if it.standing.subject and plan.steps_of(it)
        }

        def rank(fleet: FleetBrief) -> tuple[bool, bool, int]:
            if not (case := acting.get(fleet.name)):
                return True, True, 0
            return False, not case.pacing, -len(plan.steps_of(case)[0].serials(case))

        ranked = sorted(self.priorities, key=rank)
        first: list[tuple[str, str]] = []
        for fleet in ranked[:2]:
            assert fleet.advice
            said = fleet.advice.lead
            if said.endswith(":"):
                said = " ".join(wording.first_step(plan, acting[fleet.name]))
                if not first and len(self.fleets) <= _FEW:
                    said = f"{said} {wording.sequel(plan, acting[fleet.name])}".strip()
            first.append((f"{fleet.name_within(self.briefing.title)}:", said))
        rest = []
        if more := sum(it.name in acting for it in ranked[2:]):
            rest.append(f"The action plan has steps for {words.plural(more, 'more fleet')}.")
        if idle := sum(it.name not in acting for it in ranked[2:]):
            lacks = "It has none" if more else "The action plan has no step"
            rest.append(f"{lacks} for {words.plural(idle, 'other fleet')} at risk.")
        if rest:
            return [*first, ("", " ".join(rest))]
        if any(fleet.advice for fleet in self.fleets):
            return first or [("", "No forecast calls for a change of plan.")]
        return [("", "There is too little data to say.")]

    @property
    def fleets(self) -> list[FleetBrief]:
        return self.briefing.fleets

    @property
    def headline(self) -> str:
        short = [fleet for fleet in self.fleets if fleet.status.spare < 0]
        fleets = f"{len(self.fleets)} {'counted fleets' if self.briefing.unreported else 'fleets'}"
        every = f"Both {fleets.removeprefix('2 ')}" if len(self.fleets) == 2 else f"All {fleets}"
        if not short:
            return f"{every} meet their goal."
        verb = "is below its" if len(short) == 1 else "are below their"
        gap = -sum(fleet.status.spare for fleet in short)
        nouns = {fleet.subject.noun for fleet in short}
        noun = nouns.pop() if len(nouns) == 1 else words.Noun("system")
        which = every if len(short) == len(self.fleets) else f"{len(short)} of {fleets}"
        said = f"{which} {verb} goal, {noun.count(gap)} short{' in all' if len(short) > 1 else ''}."
        if any(it.subject.unsaid_sheets for it in short):
            return f"If every open order stops its vehicle, {as_clause(said)}"
        return said

    @property
    def totals(self) -> str:
        statuses = [fleet.status for fleet in self.fleets]
        types = totals_by_type(statuses, by_battalion=False)
        mc, on_hand = sum(it.mc for it in types), sum(it.on_hand for it in types)
        goals = {fleet.subject.goal for fleet in self.fleets}
        rate = words.rate(mc / on_hand, *goals)
        goal = f" The goal is {words.goal(goals.pop())}." if len(goals) == 1 else ""
        count = f"{mc:,} of {on_hand:,} {in_state([it.subject for it in self.fleets], mc)} ({rate})"
        slants = words.series([f"{it.equipment} {it.mc}/{it.on_hand}" for it in types])
        rolled_up = 1 < len(types) < len(statuses) and all(it.equipment for it in types)
        count += f": {slants}." if rolled_up and len(slants) < _LONGEST_SLANTS else "."
        stale = len(statuses) - len(current(statuses))
        if missing := len(self.briefing.unreported) + stale:
            lacking = "no recent count" if stale else "no count"
            return f"Leaving out {words.plural(missing, 'other')} with {lacking}, {count}{goal}"
        return f"Together, {count}{goal}"

    @property
    def key_label(self) -> str:
        labels = {fleet.outlook.key_label for fleet in self.fleets if fleet.outlook}
        return labels.pop() if len(labels) == 1 else "each fleet's key date"

    @property
    def heading(self) -> str:
        chances = [fleet.outlook.key_chance for fleet in self.fleets if fleet.outlook]
        if not chances and any(fleet.withheld for fleet in self.fleets):
            return "A fault in Readiness has left no forecast."
        if not chances:
            return "No fleet's record can support a forecast yet."
        missing = sum(chance < 0.5 for chance in chances)
        count = {0: "no fleet is", 1: "1 fleet is"}.get(missing, f"{missing} fleets are")
        sentence = f"On {self.key_label}, {count} more likely than not to miss the goal."
        if spent := sum(fleet.status.bank.left < 0 for fleet in self.fleets):
            sentence += f" Bank time is overdrawn for {words.plural(spent, 'fleet')}."
        if unforecast := len(self.fleets) - len(chances):
            sentence += f" There is no forecast for {words.plural(unforecast, 'fleet')}."
        return sentence

    @property
    def priorities(self) -> list[FleetBrief]:
        """The fleets that need a decision, least likely to meet the goal first."""
        urgent = [fleet for fleet in self.fleets if fleet.advice and fleet.advice.urgent]
        return sorted(urgent, key=lambda fleet: fleet.outlook.key_chance if fleet.outlook else 1)

    @property
    def trust(self) -> str:
        if scores := [
            (it.name_within(self.briefing.title), it.record.nearest(days_briefed(it.subject)))
            for it in self.fleets
            if it.record
        ]:
            sentence = weakest_sentence(scores)
            if untested := sum(bool(it.outlook and not it.record) for it in self.fleets):
                sentence += f" The forecast is untested for {words.plural(untested, 'fleet')}."
        elif any(fleet.withheld for fleet in self.fleets):
            sentence = "No past forecast was tested."
        else:
            sentence = "No record is long enough to test past forecasts."
        if doubts := self.briefing.doubts:
            sentence = f"{IN_DOUBT if doubts.about_data else AT_FAULT} {sentence}"
        elif any(it.record and it.trust and it.trust.urgent for it in self.fleets):
            sentence = f"With care. {sentence}"
        sentence += f" {self._basis}"
        if any(it.subject.unsaid_sheets for it in self.fleets):
            sentence += f" {UNSAID}"
        if late := sum(fleet.status.age > 0 for fleet in self.fleets):
            sentence += f" The count is out of date for {words.plural(late, 'fleet')}."
        return sentence

    @property
    def _basis(self) -> str:
        """Where the counts come from, and how complete the reported ones are."""
        reported = [fleet for fleet in self.fleets if not is_derived(fleet.subject)]
        if not reported:
            return "The counts are worked out from records, not reported."
        counted = sum(len(fleet.subject.history.days) for fleet in reported)
        subjects = [fleet.subject for fleet in reported]
        due = counted + sum(it.fleet.missed(int(it.history.days[0]), it.today) for it in subjects)
        daily = all(
            it.history.span + it.today - it.last_day == len(it.history.days) for it in subjects
        )
        day = "day" if daily else "reporting day"
        share = f"every {day} has" if counted == due else f"{100 * counted // due}% of {day}s have"
        if derived := len(self.fleets) - len(reported):
            fleets = words.plural(derived, "fleet")
            return f"Counts for {fleets} are worked out from records; for the rest, {share} one."
        return f"{share.capitalize()} a count."
