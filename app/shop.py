"""The shop commands."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from functools import partial
from typing import Annotated

from .briefing import fresh_workbook
from .keywords import FileName, Names, Seed, Within, as_typed, checked, listed
from .loading import Study, inputs, prepared, report_of
from .progress import over_runs
from .results import Result

Setting = str | bool | int | float
Changes = Mapping[str, Setting]


@checked
def simulate(
    study: Study,
    *,
    runs: int | None = None,
    days: int | None = None,
    set: Names | Changes | None = None,
    courses: bool = False,
    compare: Names | Mapping[str, str | Changes] | None = None,
    sweep: Names | Mapping[str, Sequence[Setting]] | None = None,
    staffing: bool = False,
    detail: bool = False,
    trace: bool = False,
    trace_item: Annotated[int, Within(1)] | None = None,
    trace_job: Annotated[int, Within(1, 10**9)] | None = None,
    workers: Annotated[int, Within(1, 512)] | None = None,
    scheduler: str | None = None,
    seed: Seed = 1,
) -> Result:
    """A simulation of the shop, to show what more mechanics, faster parts or fewer errors buy.

    Args:
        study: From `load`, with the Shop sheets that `scenario` writes.
        runs: How many runs. By default, the scenario's.
        days: The days in each. By default, the scenario's.
        set: Changes to the scenario: {"errors": 0.1, "fleet": "+2"}, or ["errors=0.1"].
        courses: Compare the courses in Shop Courses.
        compare: Courses of action to compare: {"Training": {"errors": 0.5}}, or
            ["Training: errors=0.5"].
        sweep: Values to compare, each in turn: {"errors": [1, 0.5]}, or ["errors=1,0.5"].
        staffing: Find the man-hours and mechanics needed, by trade.
        detail: Show the reports by month and item too.
        trace: List the events of run 1.
        trace_item: Only those of this item.
        trace_job: Only those of this job.
        workers: How many cores to use. By default, all.
        scheduler: The address of a Dask cluster to use.
        seed: For the random draws.
    """
    from .analysis.shop.simulate import Request, simulate_findings

    if isinstance(compare, Mapping):
        compare = [f"{name}: {'; '.join(as_typed(how))}" for name, how in compare.items()]
    request = Request(
        runs=runs,
        days=days,
        settings=as_typed(set),
        courses=courses,
        compare=listed(compare),
        sweeps=as_typed(sweep),
        staffing=staffing,
        detail=detail,
        trace=trace,
        trace_item=trace_item,
        trace_job=trace_job,
        workers=workers,
        scheduler=scheduler,
    )
    ready = prepared(study, seed=seed)
    report = report_of(study)
    with nullcontext(partial(_say, report)) if report else over_runs() as progress:
        return Result(simulate_findings(ready, request, progress), inputs(study))


def _say(report: Callable[[str], None], done: int, total: int, doing: str) -> None:
    report(f"{doing.rstrip('.')}: {done / max(total, 1):.0%}.")


@checked
def error_rates(study: Study, *, within: Annotated[int, Within(1, 365)] = 7) -> Result:
    """The maintenance error rates from no-defect removals, quick repeats and malfunction codes.

    Args:
        study: From `load`, with Work Orders.
        within: A like fault within this many days is a repeat.
    """
    from .analysis.shop.errors import error_findings

    return Result(error_findings(prepared(study, latest_order=True), within), inputs(study))


@checked
def scenario(
    study: Study | None = None,
    *,
    output: FileName = "scenario.xlsx",
    unit: str | None = None,
    equipment: str | None = None,
) -> Result:
    """A scenario for `simulate`, drafted from work orders and written as a workbook.

    Args:
        study: From `load`, with Work Orders. Without one, a sample to edit is written.
        output: The .xlsx file to write, which must not be there already.
        unit: Whose fleet, if there are several.
        equipment: Which fleet.
    """
    from .analysis.findings import Findings, Section
    from .analysis.shop.draft import draft_scenario
    from .sample_workbooks import ground_battalion
    from .workbook.writing.output import save

    target, title = fresh_workbook(output), "Scenario"
    if study is None:
        save(target, ground_battalion.workbooks()[ground_battalion.FILE])
        data: dict[str, float | None] = {"orders": None, "observed_or_rate": None}
        return Result(Findings(title, [Section(title, [f"Wrote {target}"])], data))
    ready = prepared(study, latest_order=True)
    draft = draft_scenario(ready, unit, equipment)
    save(target, draft.workbook)
    data = {"orders": draft.orders, "observed_or_rate": draft.observed_or_rate}
    findings = ready.findings(title, [Section(title, draft.notes)], data)
    return Result(findings, inputs(study))
