"""The briefing's pages for the action plan and the maintenance meeting."""

from dataclasses import replace

from ...workbook.audience import option
from ...workbook.phrases import plural
from ..findings import Field, Page, ResultTable, Section, Value
from ..words import how_many_are
from . import wording
from .findings import steps_table
from .meeting import Meeting
from .plan import Plan

_CHARTED = 18


def plan_pages(plan: Plan, title: str, most: int | None) -> list[Page]:
    """With `most`, only so many steps, and a row for each.

    One fleet's lone change to its calendar is told in full on page one.
    """
    if not plan.steps or (len(plan.steps) == len(plan.cases) == 1 and not plan.steps[0].lines):
        return []
    freed = sum(len(it.frees) for it in plan.steps)
    first = wording.day(min(it.decide_by for it in plan.steps))
    headline = f"The plan has {plural(len(plan.steps), 'step')}"
    headline += f", and brings {plural(freed, 'vehicle')} back sooner." if freed else "."
    table = _one_row_a_step(plan) if most else steps_table(plan)
    lede = f"The first decision is due by {first}."
    notes = " ".join([*_the_rest(len(table.rows), most, "plan"), *wording.assumptions(plan)])
    panel = Section("In order", [notes], [replace(table, rows=table.rows[:most])])
    return [Page("plan", "Action plan", title, headline, lede, [panel], runs_on=True)]


def _one_row_a_step(plan: Plan) -> ResultTable:
    """For so many fleets that a row for each fleet of each step would bury the later steps."""
    rows: list[tuple[Value, ...]] = []
    for number, step in enumerate(plan.steps, 1):
        case, *others = step.after
        fleets = plural(len(step.after), "fleet") if others else case.standing.name
        freed = plural(len(step.frees), "vehicle") if others else wording.frees(step, case)
        rows.append(
            (number, fleets, f"{wording.order(step, case)}.", freed, wording.day(step.decide_by))
        )
    fields = [Field("Step", 0), *map(Field, ("For", "Action", "Frees", "Decide by"))]
    return ResultTable("", fields, rows)


def _the_rest(rows: int, most: int | None, section: str) -> list[str]:
    if not most or rows <= most:
        return []
    return [
        f"These are the first {most} rows of {rows:,}. For them all, brief each unit by itself, or "
        f'name "{section}" in {option("sections")}.'
    ]


def meeting_pages(plan: Plan, title: str, most: int | None) -> list[Page]:
    """The returns, and then the list, with at `most` so many rows."""
    meeting = Meeting(plan)
    if not (entries := meeting.entries):
        return []
    kind, count = "Maintenance meeting", len(entries)
    keys = {it.vehicle.case.key_day for it in entries}
    when = wording.day(keys.pop()) if len(keys) == 1 else "the key date"
    now, planned = meeting.back_in_time()
    unlisted = [it.standing for it in plan.cases if not it.standing.orders and it.standing.unlisted]
    serviced = sum(it.standing.nmc - it.standing.unlisted - len(it.vehicles) for it in plan.cases)
    down = "listed as down" if unlisted or serviced > 0 else "down"
    dated = sum(bool(it.back or it.planned) for it in entries)
    which = down if dated == count else f"{down} with an expected return"
    headline = f"Of {plural(dated, 'vehicle')} {which}, {how_many_are(now)} likely back by {when}"
    headline += f", and {planned:,} with the plan." if planned > now else "."
    timeline, downtime = meeting.timeline(_CHARTED), meeting.downtime_table()
    note = "A part with no date of ordering is taken as ordered when it was first listed."
    from_reports = bool(plan.study.record.rows.worked_out)
    panels = [
        *([Section("Expected returns", [], [timeline])] if timeline.rows else []),
        *([Section("To ask about", flags)] if (flags := meeting.flag_sentences()) else []),
        *([Section(downtime.title, [note] * from_reports, [downtime])] if downtime.rows else []),
    ]
    lede = "A vehicle is as likely to be back before its date as after it."
    if not dated:
        headline = f"Of {plural(count, 'vehicle')} {down}, none has an expected return."
        lede = "Estimated ship or completion dates would show when each is due."
    elif dated < count:
        lede += f" The return of {count - dated:,} more is unknown."
    if 0 < len(timeline.rows) < dated:
        lede += f" The chart has {plural(len(timeline.rows), 'vehicle')}."
    if unlisted:
        lacking = plural(sum(it.unlisted for it in unlisted), "vehicle")
        lede += f" The counts have {lacking} down in {plural(len(unlisted), 'fleet')} with no list."
    if serviced > 0:
        lede += f" Another {serviced:,} {'is' if serviced == 1 else 'are'} down for services."
    if whole := sum(not it.standing.nmc and not it.vehicles for it in plan.cases):
        lede += f" Nothing is down in {plural(whole, 'fleet')}."
    pages = [Page("meeting", kind, title, headline, lede, panels)] if panels else []
    order = (
        "pacing items first" if any(it.pacing for it in plan.cases) else "the longest down first"
    )
    more = _the_rest(count, most, "meeting")
    panel = Section("Vehicle by vehicle", more, [meeting.table(entries[:most])])
    share = f"{most} of the" if more else "The"
    headline = f"{share} {plural(count, 'deadlined vehicle')}, {order}."
    return [*pages, Page("meeting", kind, title, headline, "", [panel], runs_on=True)]
