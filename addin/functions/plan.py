"""The action plan in cells."""

from dataclasses import replace

from ...analysis.findings import Value
from ...analysis.plan.findings import steps_table, summary
from ...analysis.plan.meeting import Meeting
from ...analysis.plan.plan import make_plan
from ...workbook.fleet_names import answering_to
from ...workbook.problems import doubts_of
from ...workbook.reading.grid import Grid
from ...workbook.tables import FLEET, PARTS, PLAN_DECISIONS, SERVICES, STOCK, TRAINING_PLAN
from .answers import Answer
from .arguments import DAY, TEXT, YES_NO, Argument, choice, number
from .cells import CellError
from .ranges import SETTINGS, refuse_errors, rows_of, study_of
from .registry import Example, cell_function
from .status import TRACKER

_LACKING = {"V1": "A", "V2": "BC", "V3": "BC", "V4": "BC", "V5": "AD"}
_REPORT = [
    ["Date", "Serial", "Deadline Date", "Stock Number", "ESD"],
    *(
        ["2026-03-02", serial, "2026-02-20", part, "2026-09-01"]
        for serial, parts in _LACKING.items()
        for part in parts
    ),
]
_COUNTS = [
    ["Date", "On Hand", "MC"],
    *([f"2026-02-{day}", 20, 15 + day % 2] for day in range(10, 29)),
    ["2026-03-02", 20, 15],
]


@cell_function(
    "RDY_PLAN",
    "What to expedite, exchange or move to meet the goal on the key date, step by step.",
    Argument("data", TRACKER, "A deadline report or log, Work Orders, or daily counts."),
    Argument("more", TRACKER, "A second such range, such as the counts beside the log.", None),
    Argument("parts", rows_of(PARTS), "The parts ordered for the work orders.", None),
    Argument("items", rows_of(FLEET), "The list of every serial.", None),
    Argument("stock", rows_of(STOCK), "What is on the shelf, and what may not be exchanged.", None),
    Argument("services", rows_of(SERVICES), "The planned services.", None),
    Argument("training", rows_of(TRAINING_PLAN), "The planned days in the field.", None),
    Argument("decisions", rows_of(PLAN_DECISIONS), "What is struck out or dated.", None),
    Argument("settings", SETTINGS, "The Unit sheet's labels and values.", None),
    Argument("key_date", DAY, "By default, the Unit sheet's or the period's end.", None),
    Argument("expedite", number(0, 999, whole=True), "The most stock numbers to chase.", None),
    Argument("exchange", YES_NO, "FALSE to move no part between vehicles.", True),
    Argument("fleet", TEXT, "Show only this Equipment, Unit, or both. All are planned for.", ""),
    Argument("show", choice("steps", "meeting"), "Spill the steps, or the vehicles down.", "steps"),
    figures={
        "steps": "How many steps the plan has.",
        "freed": "How many deadlined vehicles they free.",
        "mean_before": "The count expected on the key date, as things stand.",
        "mean": "The same with the plan.",
        "p_goal_before": "For one fleet, the chance of the goal as things stand.",
        "p_goal": "The same with the plan.",
        "plan_on": "For one fleet, the count that the plan reaches 4 times in 5.",
        "sentence": "The plan in words, with any doubt about it.",
    },
    example=Example(
        {"data": _REPORT, "more": _COUNTS, "expedite": 2, "exchange": False}, "freed", 3
    ),
)
def plan(
    key_date: int | None,
    expedite: int | None,
    exchange: bool,
    fleet: str,
    show: str,
    **grids: Grid | None,
) -> Answer:
    study = study_of(*grids.values(), lenient=True, key_date=key_date)
    # The plan names a part whose row is incomplete, and stands without it.
    spared = [
        it.problem
        for sheet in study.tables.of(PARTS)
        for it in sheet.reported
        if it.column in ("Stock Number", "Ordered")
    ]
    refuse_errors([it for it in study.problems if it.severity == "error" and it not in spared])
    whole = make_plan(study, expedite, exchange)
    if not whole.cases:
        raise CellError("data has no usable counts, and no vehicle that is down.")
    names = [(it.standing.unit, it.standing.equipment) for it in whole.cases]
    own = replace(whole, cases=[whole.cases[at] for at in answering_to(names, fleet)])
    steps = [it for it in own.steps if it.after.keys() & own.cases]
    problems = [*study.problems, *own.problems]
    figures: dict[str, Value] = {
        "steps": len(steps),
        "freed": sum(it.case in own.cases for step in steps for it in step.frees),
        "sentence": " ".join([*summary(own), *doubts_of(problems)]),
    }
    for suffix, odds_of in (("_before", own.baseline), ("", own.odds.get)):
        odds = list(filter(None, map(odds_of, own.cases)))
        figures[f"mean{suffix}"] = (
            sum(it.mean for it in odds) if len(odds) == len(own.cases) else None
        )
        alone = odds[0] if odds and len(own.cases) == 1 else None
        figures |= {f"p_goal{suffix}": alone and alone.p_goal, "plan_on": alone and alone.plan_on}
    if show == "meeting" and (meeting := Meeting(own)).entries:
        return Answer(figures, meeting.table(meeting.entries), problems)
    return Answer(
        figures,
        steps_table(own) if steps and show == "steps" else [[figures["sentence"]]],
        problems,
    )
