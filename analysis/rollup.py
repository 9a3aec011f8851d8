"""What do several fleets add up to?"""

from dataclasses import dataclass

from . import words
from .briefing import Briefing, FleetBrief
from .findings import Field, ResultTable, Value
from .fit import TERM_FIELDS


@dataclass(frozen=True)
class RollUp:
    briefing: Briefing

    @property
    def fleets(self) -> list[FleetBrief]:
        return self.briefing.fleets

    @property
    def headline(self) -> str:
        short = [fleet for fleet in self.fleets if fleet.status.spare < 0]
        if not short:
            return f"All {len(self.fleets)} fleets meet their goal."
        verb = "is below its" if len(short) == 1 else "are below their"
        gap = -sum(fleet.status.spare for fleet in short)
        return (
            f"{len(short)} of {len(self.fleets)} fleets {verb} goal, "
            f"{words.plural(gap, 'system')} short{' in all' * (len(short) > 1)}."
        )

    @property
    def totals(self) -> str:
        mc = sum(fleet.subject.mc for fleet in self.fleets)
        on_hand = sum(fleet.subject.on_hand for fleet in self.fleets)
        goals = {fleet.subject.goal for fleet in self.fleets}
        rate = words.rate(mc / on_hand, *goals)
        goal = f" The goal is {words.goal(goals.pop())}." if len(goals) == 1 else ""
        return f"Together, {mc:,} of {on_hand:,} are mission capable ({rate}).{goal}"

    @property
    def key_label(self) -> str:
        labels = {fleet.outlook.key_label for fleet in self.fleets if fleet.outlook}
        return labels.pop() if len(labels) == 1 else "each fleet's key date"

    @property
    def heading(self) -> str:
        chances = [fleet.outlook.key_chance for fleet in self.fleets if fleet.outlook]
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
        records = [fleet.record for fleet in self.fleets if fleet.record]
        if tries := sum(record.forecasts for record in records):
            held = sum(record.in_range * record.forecasts for record in records) / tries
            sentence = (
                f"In {tries:,} replayed forecasts the range held {held:.0%} of the time; "
                "it should hold at least 80%."
            )
        else:
            sentence = "No record is long enough to test past forecasts."
        reports = sum(len(fleet.subject.history.days) for fleet in self.fleets)
        due = sum(fleet.subject.history.span + fleet.status.age for fleet in self.fleets)
        reported = "Every day has" if reports == due else f"{100 * reports // due}% of days have"
        sentence += f" {reported} a report."
        if late := sum(fleet.status.age > 0 for fleet in self.fleets):
            sentence += f" The count is out of date for {words.plural(late, 'fleet')}."
        return sentence

    def estimates_table(self) -> ResultTable:
        rows: list[tuple[Value, ...]] = []
        for fleet in self.fleets:
            if fleet.estimates:
                fit, record = fleet.estimates.fit, fleet.record
                rates = fit.chain.p1, fit.p1_se, fit.chain.p2, fit.p2_se
                scores = (record.skill, record.coverage) if record else (None, None)
                pattern = fit.serial_correlation()
                steady = fit.chain.steady_state_rate
                steps = len(fit.residuals)
                rows.append(
                    (fleet.name, steps, *rates, steady, pattern.lag_one, pattern.p_value, *scores)
                )
        fields = [
            Field("Fleet"),
            Field("Steps", 0),
            *(Field(header, 3) for header in ("p1", "Std. error", "p2", "Std. error")),
            Field("Steady rate", 1, percent=True),
            Field("Residual correlation", 2),
            Field("Ljung-Box p", 3),
            *(Field(header, 0, percent=True) for header in ("Skill", "In 80% band")),
        ]
        return ResultTable("Estimates", fields, rows)

    def effects_table(self) -> ResultTable:
        """Every fleet's terms beyond p1 and p2."""
        rows = [
            (fleet.name, *row)
            for fleet in self.fleets
            if fleet.estimates
            for row in fleet.estimates.table().rows[2:]
        ]
        return ResultTable("Further terms", [Field("Fleet"), *TERM_FIELDS], rows)
