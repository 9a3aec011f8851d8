"""Page one where there are work orders, but no count of what is up and what is on hand."""

from ...workbook.phrases import some
from ...workbook.problems import Problem
from ..findings import Field, Page, ResultTable, Section, doubts_first
from ..plan import wording
from ..plan.plan import Plan
from ..status.findings import down_tables, headline, holding_parts
from .contents import Contents

_MOST_DOWN = 14

_NO_KNOWN_CAUSE = Problem(
    "warning",
    "The work orders give no fleet a count of what is up and what is down.",
    "Give each order its Serial, Opened and Closed, or add a Daily Status table.",
    kind="no-counts",
)


def _first_step(plan: Plan) -> tuple[str, ...]:
    """For all the fleets that it serves."""
    if not plan.steps:
        return ()
    step = plan.steps[0]
    case = next(iter(step.after))
    if len(step.after) == 1 or not step.frees:
        return wording.first_step(plan, case)
    freed = some(sorted(it.serial for it in step.frees), 8)
    return (
        f"{wording.order(step, case)}:",
        f"{freed} should be back by {wording.day(case.key_day)}.",
    )


def no_counts_page(briefing: Contents) -> Page:
    """The causes are the doubts, or failing those the errors."""
    if fleets := briefing.down_only:
        listed = Section("Down, the longest first", [], down_tables(fleets, _MOST_DOWN)[:1])
        lede = " ".join([*holding_parts(fleets)[:1], *_first_step(briefing.plan)])
        return Page("", "Readiness", briefing.title, headline(fleets), lede, [listed])
    problems = doubts_first(briefing.problems)
    causes = [it for it in problems if it.doubt] or [
        it for it in problems if it.severity == "error"
    ]
    rows: dict[str, tuple[str, str]] = {}
    for it in causes or [_NO_KNOWN_CAUSE]:
        rows.setdefault(
            it.message, (f"{it.fault} ({it.place})" if it.place else it.fault, it.remedy)
        )
    heading = "Why, and what to do next"
    table = ResultTable(heading, [Field("Cause"), Field("Next step")], list(rows.values()))
    lede = "So this briefing gives no slant, colour or forecast of readiness."
    if briefing.pages:
        lede += " What the records do show follows."
    finding = "Who is down cannot be told from these records."
    return Page("", "Readiness", briefing.title, finding, lede, [Section(heading, [], [table])])
