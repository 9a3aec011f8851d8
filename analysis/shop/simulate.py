"""What do more mechanics, faster parts or fewer errors buy?"""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from ...calc import shop
from ...calc.shop.courses import fleet_sizes
from ...calc.shop.single import OverloadError, Runner
from ...calc.shop.staffing import MARGINS
from ...calc.shop.terms import MAX_TRACE, Status
from ...workbook.audience import at_prompt, option
from ...workbook.problems import DataError, Problem
from ...workbook.scenario import cells
from ...workbook.scenario.plan import Plan
from ..findings import Field, Findings, Plot, ResultTable, Section
from ..study import Study
from ..words import Noun, plural
from . import courses, reports
from .changes import in_words
from .cluster import workers_for
from .deployment import staffing_findings
from .request import (
    Progress,
    Request,
    as_requested,
    course_scenarios,
    refuse_too_much,
    sole_reading,
    swept,
)
from .trace import trace_report

COMPILING = "Preparing the simulation. This happens once, and takes up to a minute."
_TRACE_SHOWN = 300
_DOWN_FOR = {
    Status.NMC_SUPPLY: "want of parts",
    Status.NMC_UNSCHEDULED: "repairs",
    Status.NMC_SCHEDULED: "planned maintenance",
}
Part = tuple[list[Section], dict[str, Any]]


def simulate_findings(
    study: Study, request: Request | None = None, progress: Progress | None = None
) -> Findings:
    request, reading = request or Request(), sole_reading(study)
    assert reading.plan
    plan = as_requested(reading.plan, request)
    variants = course_scenarios(plan)
    others = len(fleet_sizes(plan.scenario.fleet)) - 1 if variants else 0
    baselines = [plan.scenario] * (1 + others + request.staffing * (len(MARGINS) + 1))
    refuse_too_much([*baselines, *variants.values()], plan.runs, request.scheduler is not None)

    with workers_for(request.scheduler, request.workers) as (executor, workers), no_overload():
        runs = shop.Runs(plan.runs, study.options.seed, workers, executor, told(progress))
        comparison = shop.compare(plan.scenario, variants, runs, plan.rank_by) if variants else None
        outcome = comparison.baseline if comparison else shop.simulate(plan.scenario, runs)
        parts = [_summary(plan, outcome, request, len(reading.plan.courses))]
        if comparison:
            parts.append(_courses(plan, comparison, request))
        if request.staffing:
            sizing = replace(runs, progress=told(progress, "Sizing the shop"))
            parts.append(staffing_findings(plan, shop.size_staff(plan.scenario, sizing)))
        parts.append(_reports(outcome, request, study.options.seed))

    sections = [section for found, _ in parts for section in found]
    data = {key: value for _, found in parts for key, value in found.items()}
    notes = [*reading.problems, *_cautions(outcome, comparison)]
    summary, *asked = (section for found, _ in parts[:-1] for section in found)
    answer = [replace(summary, tables=[] if asked else summary.tables)]
    answer += [it.first(1, *it.charts[:1], *it.tables[1:2]) if it.charts else it for it in asked]
    data["seed"] = study.options.seed
    return study.findings("Shop simulation", sections, data, notes, answer)


def told(
    progress: Progress | None, doing: str = "Simulating"
) -> Callable[[int, int, bool], None] | None:
    if progress is None:
        return None
    return lambda done, total, compiling: progress(done, total, COMPILING if compiling else doing)


def mention_compiling() -> Progress:
    """For where there is no progress bar: says once, on standard error, that there is a wait."""
    unsaid = [COMPILING]

    def progress(done: int, total: int, doing: str) -> None:
        if doing in unsaid and sys.stderr:
            print(unsaid.pop(), file=sys.stderr, flush=True)

    return progress


@contextmanager
def no_overload() -> Iterator[None]:
    try:
        yield
    except OverloadError as error:
        raise DataError(
            f"The simulation stopped: {error}. Look for a very short time between faults, error "
            "rates near 1, or far more missions than the fleet could take on."
        ) from None


def standing(plan: Plan, outcome: shop.Outcome) -> str:
    ready, fleet = (
        outcome.ready_items.mean,
        Noun.for_equipment(plan.equipment).count(plan.scenario.fleet),
    )
    text = f"{ready:,.1f} of {fleet} are ready on average ({outcome.or_rate.mean:.1%})"
    completion = outcome.mission_completion.mean
    if math.isnan(completion):
        return f"{text}."
    return f"{text}, and {completion:.1%} of missions are completed."


def bottleneck(outcome: shop.Outcome) -> str:
    hours = outcome.by_item.status_hours.sum(axis=0)
    down, worst = hours[Status.NMC_SCHEDULED :].sum(), max(_DOWN_FOR, key=lambda it: hours[it])
    if not down:
        return ""
    awaiting = outcome.by_item.nmc_awaiting_hours.sum() / down
    return (
        f"Of the time spent deadlined, {hours[worst] / down:.0%} is for {_DOWN_FOR[worst]}. "
        f"Waits for people or a facility take {awaiting:.0%}."
    )


def _summary(plan: Plan, outcome: shop.Outcome, request: Request, listed: int) -> Part:
    scenario, missions = plan.scenario, reports.missions(outcome)
    noun = Noun.for_equipment(plan.equipment)
    changes = [it for text in request.settings for it in cells.changes(text)]
    changed = f", with {in_words(changes, noun.many)}" if changes else ""
    sentences = [
        f"Simulated {plural(outcome.runs, 'run')} of {plural(scenario.days, 'day')}{changed}.",
        standing(plan, outcome),
        "Of {scheduled:,.0f} missions scheduled in a run, {flown:,.0f} are completed and "
        "{scrubbed:,.0f} cancelled. In all, {deferred:,.0f} miss their start time.".format(
            **missions
        ),
        bottleneck(outcome),
    ]
    if listed and not (request.courses or request.staffing):
        courses_listed = plural(listed, "course")
        sentences.append(f"Use {option('courses')} to compare the workbook's {courses_listed}.")
    rows = [
        (name, *(reports.finite(factor * it) for it in estimate))
        for name, estimate, factor in (
            ("OR rate, %", outcome.or_rate, 100),
            ("Missions completed, %", outcome.mission_completion, 100),
            (f"{noun.many.capitalize()} ready", outcome.ready_items, 1),
            ("Man-hours an operating hour", outcome.man_hours_per_operating_hour, 1),
        )
    ]
    fields = [Field("Measure"), *(Field(it, 1) for it in ("Mean", "Low", "High"))]
    table = ResultTable("Means, with 95% confidence intervals", fields, rows)
    data = {
        "name": plan.name,
        "fleet": scenario.fleet,
        "people": scenario.people,
        "days": scenario.days,
        "runs": outcome.runs,
        **courses.outcome_data(outcome),
        "missions": missions,
        **{
            name: float(outcome.by_item[name].sum())
            for name in ("operating_hours", "sorties", "breakdowns")
        },
    }
    return [Section(plan.name, list(filter(None, sentences)), [table])], data


def _courses(plan: Plan, comparison: shop.Comparison, request: Request) -> Part:
    noun = Noun.for_equipment(plan.equipment)
    sentences = [f"{courses.verdict(comparison, noun)}."]
    sentences += [courses.effect(comparison, course, noun) for course in comparison.courses]
    tables = [courses.gains_chart(comparison, noun), courses.side_by_side(comparison, noun)]
    tables += [courses.sweep_chart(comparison, *swept(text)) for text in request.sweeps]
    data = {
        "ranked_by": comparison.measure,
        "courses": courses.courses_data(comparison, plan.courses),
    }
    return [Section("Courses of action", sentences, tables)], data


def _reports(outcome: shop.Outcome, request: Request, seed: int) -> Part:
    runner, hidden = Runner(outcome.scenario), not request.detail
    data: dict[str, Any] = {}

    def breakdown(key: str, field: str, names: Any, title: str, *headers: str) -> ResultTable:
        data[key] = reports.totals(outcome, field, names)
        return reports.breakdown(title, headers, names, data[key])

    def table(
        key: str, report: reports.Report, detail: bool, plot: Plot | None = None
    ) -> ResultTable:
        data[key] = report.records()
        return report.table(detail, plot)

    history = reports.history(outcome)
    title = f"The OR rate ends the run at {history.records()[-1]['or_rate']:.0%}"
    status = [
        breakdown(
            "status_hours",
            "status_hours",
            reports.STATUS_NAMES,
            "Hours by status in a run",
            "Status",
            "Hours",
        ),
        table("history", history, hidden, Plot(title, "Rate", (1, 2))),
        table("monthly_status", reports.monthly_status(runner.run(seed, 0)), hidden),
    ]
    labour = [
        table("trades", reports.trades(outcome), False),
        table("man_hours_by_item", reports.man_hours(outcome), hidden),
    ]
    jobs = [
        breakdown("faults", "faults", reports.CAUSE_NAMES, "Faults in a run", "Cause", "Faults"),
        replace(
            breakdown("jobs", "jobs", reports.WORK_NAMES, "Jobs finished", "Kind", "Jobs"),
            detail=hidden,
        ),
        breakdown(
            "job_hours",
            "job_hours",
            reports.SPENT_NAMES,
            "Where corrective jobs spend their time",
            "Cause",
            "Job-hours",
        ),
        table("jobs_by_item", reports.jobs_by_item(outcome), hidden),
    ]
    sections = [
        Section("Status", (), status),
        Section("Man-hours", (), labour),
        Section("Jobs and waits", (), jobs),
    ]
    if request.wants_trace:
        section, data["trace"] = _trace(runner, request, seed)
        sections.append(section)
    return sections, data


def _trace(runner: Runner, request: Request, seed: int) -> tuple[Section, list[dict[str, Any]]]:
    item = None if request.trace_item is None else request.trace_item - 1
    report = trace_report(runner.scenario, runner.trace(seed, 0, item, request.trace_job))
    whole = report.table()
    sentences = [f"The trace has {plural(len(whole.rows), 'line')}."]
    if len(whole.rows) == MAX_TRACE:
        sentences.append("That is its limit, so it stops early. Trace one item, or fewer days.")
    tables = [whole] if whole.rows else []
    if len(whole.rows) > _TRACE_SHOWN and not request.detail:
        sentences.append(
            at_prompt("--detail, --json and -o give", "The tables give") + " every line."
        )
        start = replace(whole, title="Its first lines", rows=whole.rows[:_TRACE_SHOWN])
        tables = [start, replace(whole, detail=True)]
    return Section("Trace", sentences, tables), report.records()


def _cautions(outcome: shop.Outcome, comparison: shop.Comparison | None) -> Iterator[Problem]:
    if outcome.runs == 1:
        fault = "One run gives no confidence interval, so Low and High repeat the mean."
        yield Problem(
            "warning",
            fault,
            at_prompt("Use --runs 30 or more.", "Set runs to 30 or more."),
            kind="few-runs",
        )
    if math.isnan(outcome.mission_completion.mean):
        yield Problem(
            "warning",
            "No mission falls due in these days.",
            "Check Shop Missions.",
            kind="no-missions",
        )
    elif not outcome.by_item.sorties.any():
        fault = "Nothing ever operates, so nothing breaks and the OR rate means little."
        yield Problem(
            "warning",
            fault,
            "Check the manning, and Preparation hours.",
            kind="missions-never-start",
        )
    for course in comparison.courses if comparison else ():
        same = all(gain.mean == 0 or math.isnan(gain.mean) for gain in course.gains.values())
        if same and course.outcome.scenario != outcome.scenario:
            fault = f'"{course.name}" changes nothing that this scenario uses.'
            yield Problem(
                "warning",
                fault,
                "Check that the sheets have what it changes.",
                kind="course-changes-nothing",
            )
