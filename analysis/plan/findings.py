"""The plan and the meeting's list, for the terminal, JSON and sheets."""

from dataclasses import replace
from typing import Any

from ...workbook import days
from ...workbook.phrases import some
from ...workbook.tables.plan import ACTIONS
from .. import words
from ..findings import Field, Findings, ResultTable, Section, Value
from . import wording
from .decisions import service_name
from .meeting import Meeting
from .plan import Plan
from .steps import Odds, Step
from .vehicles import Case

_MOST_PRINTED = 40


def plan_findings(plan: Plan) -> Findings:
    """Raises DataError if there are neither counts nor any vehicles known to be down."""
    if not plan.cases:
        plan.study.each_fleet()
    meeting, summed_up = Meeting(plan), summary(plan)
    sections = [
        Section(
            "Action plan",
            [*summed_up, *wording.assumptions(plan)],
            [steps_table(plan)] if plan.steps else [],
        )
    ]
    if meeting.entries:
        tables = [meeting.table(meeting.entries[:_MOST_PRINTED])]
        if len(meeting.entries) > _MOST_PRINTED:
            tables[0] = replace(
                tables[0], title=f"The first {_MOST_PRINTED} of {len(meeting.entries):,}"
            )
            tables.append(replace(meeting.table(meeting.entries), title="All", detail=True))
        tables += [meeting.downtime_table(), replace(meeting.timeline(25), detail=True)]
        sections.append(
            Section(
                "Maintenance meeting", meeting.flag_sentences(), [it for it in tables if it.rows]
            )
        )
    data = {
        "fleets": [_fleet_data(plan, it, meeting) for it in plan.cases],
        "proven_best": plan.proven,
    }
    notes = [note for it in plan.cases if it.outlook for note in it.outlook.notes()]
    answer = [sections[0].first(len(summed_up), *sections[0].tables)]
    answer += [replace(it, tables=it.charts) for it in sections[1:] if it.sentences or it.charts]
    return plan.study.findings("Action plan", sections, data, [*plan.problems, *notes], answer)


def summary(plan: Plan) -> list[str]:
    """A paragraph for each fleet."""
    paragraphs = []
    for case in plan.cases:
        said = [f"{case.standing.name}:"] if len(plan.cases) > 1 else []
        if plan.steps_of(case):
            said += [
                *wording.first_step(plan, case),
                wording.sequel(plan, case),
                wording.unlock(case),
            ]
        else:
            said += wording.no_steps(plan, case)
        paragraphs.append(" ".join(filter(None, said)))
    return paragraphs + list(dict.fromkeys(filter(None, map(wording.why_no_odds, plan.cases))))


def step_rows(plan: Plan) -> list[tuple[Case, Step]]:
    """A step that serves several fleets has a row for each."""
    return [(case, step) for step in plan.steps for case in plan.cases if case in step.after]


def steps_table(plan: Plan) -> ResultTable:
    """It has a row for each of `step_rows`. The steps are numbered through all the fleets."""
    rows: list[list[Value]] = []
    listed = step_rows(plan)
    numbers = {step: at for at, step in enumerate(dict.fromkeys(it for _, it in listed), 1)}
    before = {case: plan.baseline(case) for case in plan.cases}
    for case, step in listed:
        was, odds = before[case], step.after[case]
        before[case] = odds or was
        helped = some([it.serial for it in step.serves if it.case is case])
        rows.append(
            [
                numbers[step],
                case.standing.name if len(plan.cases) > 1 else "",
                f"{wording.order(step, case)}. {wording.donor_sentence(step)}".strip(),
                wording.frees(step, case, 12) or (helped and f"{helped}, with the next step"),
                wording.day(step.decide_by),
                f"{was.mean:.1f} to {odds.mean:.1f}" if was and odds else "",
                words.chance(odds.p_goal) if odds else "",
            ]
        )
    fields = [
        Field("Step", 0),
        *map(Field, ("Fleet", "Action", "Frees", "Decide by", "Expected up", "Chance of goal")),
    ]
    return ResultTable("", fields, rows).without_empty_columns()


def decision_keys(plan: Plan) -> list[tuple[str, str, str, str]]:
    """For each of `step_rows`: its Plan Action, Applies To, Unit and Equipment."""
    keys = []
    for case, step in step_rows(plan):
        subjects = [it.stock_number for it in step.lines]
        subjects += dict.fromkeys(service_name(it.name, it.last) for it in step.services)
        fleet = (step.donor.case if step.donor else case).standing
        names = ("", "") if step.kind in ("shelf", "expedite") else (fleet.unit, fleet.equipment)
        keys.append(
            (ACTIONS[step.kind], step.donor.serial if step.donor else "\n".join(subjects), *names)
        )
    return keys


def _odds_data(odds: Odds | None) -> dict[str, Any]:
    return odds._asdict() if odds else dict.fromkeys(Odds._fields)


def _fleet_data(plan: Plan, case: Case, meeting: Meeting) -> dict[str, Any]:
    fleet, subject, odds = case.standing, case.standing.subject, plan.odds.get(case)
    return {
        "unit": fleet.unit or None,
        "equipment": fleet.equipment or None,
        "as_of": days.as_value(fleet.today),
        "key_date": days.as_value(case.key_day),
        "pacing": case.pacing,
        "on_hand": subject and subject.on_hand,
        "mc": subject and subject.mc,
        "goal": subject and subject.goal,
        "needed": subject and subject.needed,
        "baseline": _odds_data(plan.baseline(case)),
        "actions": [_step_data(it, case) for it in plan.steps_of(case)],
        "planned": _odds_data(odds),
        "reaches_goal": odds and odds.p_goal >= 0.5,
        "explanation": " ".join(filter(None, [wording.why_no_odds(case), wording.unlock(case)]))
        or None,
        "down": [it.data() for it in meeting.entries if it.vehicle.case is case],
    }


def _step_data(step: Step, case: Case) -> dict[str, Any]:
    return {
        "kind": "expedite" if step.kind == "shelf" else step.kind,
        "from_shelf": step.kind == "shelf",
        "action": f"{wording.order(step, case)}. {wording.donor_sentence(step)}".strip(),
        "stock_numbers": [it.stock_number for it in step.lines],
        "serials": step.serials(case),
        "for_serials": [it.serial for it in step.serves if it.case is case],
        "donor": step.donor and step.donor.serial,
        "donor_unit": (step.donor and step.donor.case.standing.unit) or None,
        "date": days.as_value(step.day),
        "decide_by": days.as_value(step.decide_by),
        "training_days": step.costs,
        **_odds_data(step.after[case]),
    }
