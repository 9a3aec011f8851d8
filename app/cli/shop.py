"""The shop commands."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from ..workbook.problems import CallError
from . import options as opt
from .delivery import check_results, deliver

commands = typer.Typer()


def _option(panel: str, help: str, *names: str, **settings: Any) -> Any:
    return typer.Option(*names, help=help, rich_help_panel=panel, show_default=False, **settings)


_WHAT_IF, _REPORTS, _WHERE = "What if", "Reports", "Where it runs"
Settings = Annotated[
    list[str] | None,
    _option(
        _WHAT_IF,
        "Change the scenario: errors=0.1, manning=1.2, fleet=+2, cannibalise=yes, "
        "or any other name in Shop Settings. Can be repeated.",
        "--set",
        metavar="NAME=VALUE",
    ),
]
Courses = Annotated[bool, _option(_WHAT_IF, "Compare the courses in Shop Courses.", "--courses")]
Compare = Annotated[
    list[str] | None,
    _option(
        _WHAT_IF,
        'Compare a course of action, such as "Training: errors=0.5; emt=0.9". Can be repeated.',
        metavar="CHANGES",
    ),
]
Sweep = Annotated[
    list[str] | None,
    _option(_WHAT_IF, "Compare each of several values: errors=1,0.5,0.1.", metavar="NAME=A,B"),
]
Staffing = Annotated[
    bool, _option(_WHAT_IF, "Find the man-hours and mechanics needed, by trade.", "--staffing")
]
Detail = Annotated[bool, _option(_REPORTS, "Print the reports by month and item too.", "--detail")]
Trace = Annotated[bool, _option(_REPORTS, "List the events of run 1.", "--trace")]
TraceItem = Annotated[int | None, _option(_REPORTS, "Only those of this item.", min=1, metavar="N")]
TraceJob = Annotated[
    int | None, _option(_REPORTS, "Only those of this job.", min=1, max=10**9, metavar="N")
]
Workers = Annotated[
    int | None, _option(_WHERE, "Default: every core.", min=1, max=512, metavar="N")
]
Scheduler = Annotated[str | None, _option(_WHERE, "Use this Dask cluster.", metavar="ADDRESS")]


@commands.command()
def simulate(
    files: opt.Files,
    runs: Annotated[
        int | None, typer.Option(help="How many runs. Default: the scenario's.")
    ] = None,
    days: Annotated[int | None, typer.Option(help="Days in each. Default: the scenario's.")] = None,
    settings: Settings = None,
    courses: Courses = False,
    compare: Compare = None,
    sweep: Sweep = None,
    staffing: Staffing = False,
    detail: Detail = False,
    trace: Trace = False,
    trace_item: TraceItem = None,
    trace_job: TraceJob = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    seed: opt.Seed = 1,
    json: opt.Json = False,
    output: opt.Results = None,
    renames: opt.Renames = None,
    strict: opt.Strict = False,
) -> None:
    """Simulate the maintenance shop: what do more mechanics, faster parts or fewer errors buy?"""
    from ..analysis.shop.simulate import Request, simulate_findings

    check_results(output, files)
    request = Request(
        runs=runs,
        days=days,
        settings=settings or (),
        courses=courses,
        compare=compare or (),
        sweeps=sweep or (),
        staffing=staffing,
        detail=detail,
        trace=trace,
        trace_item=trace_item,
        trace_job=trace_job,
        workers=workers,
        scheduler=scheduler,
    )
    study = opt.load(files, renames, strict=strict, seed=seed)
    with _progress() as progress:
        findings = simulate_findings(study, request, progress)
    deliver(findings, json, output)


@contextmanager
def _progress() -> Iterator[Callable[[int, int, str], None]]:
    """A bar on a terminal. Elsewhere, only word of the wait for the compiler."""
    from rich.console import Console
    from rich.progress import Progress

    from ..analysis.shop.simulate import mention_compiling

    if not sys.stderr.isatty():
        yield mention_compiling()
        return
    with Progress(console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
        task = bar.add_task("Simulating")
        yield lambda done, total, doing: bar.update(
            task, completed=done, total=total, description=doing, refresh=True
        )


@commands.command()
def error_rates(
    files: opt.Files,
    within: Annotated[
        int,
        typer.Option(min=1, max=365, metavar="DAYS", help="A like fault this soon is a repeat."),
    ] = 7,
    json: opt.Json = False,
    output: opt.Results = None,
    renames: opt.Renames = None,
    date_order: opt.Order = None,
    as_of: opt.AsOf = None,
    strict: opt.Strict = False,
) -> None:
    """Estimate maintenance error rates from no-defect removals and quick repeats."""
    from ..analysis.shop.errors import error_findings

    check_results(output, files)
    study = opt.load(files, renames, date_order, as_of=as_of, strict=strict)
    deliver(error_findings(study, within), json, output)


@commands.command()
def scenario(
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[FILE...]", help="Work orders, and any parts and fleet list."),
    ] = None,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE.xlsx", help="Where to write it.")
    ] = Path("scenario.xlsx"),
    unit: Annotated[str | None, typer.Option(help="Whose fleet, if there are several.")] = None,
    equipment: Annotated[str | None, typer.Option(help="Which fleet.")] = None,
    renames: opt.Renames = None,
    date_order: opt.Order = None,
    as_of: opt.AsOf = None,
    strict: opt.Strict = False,
) -> None:
    """Draft a scenario for `simulate` from your work orders. With none, write a sample to edit."""
    from ..analysis.shop.draft import draft_scenario
    from ..report.terminal import print_message, print_problems
    from ..sample_workbooks import ground_battalion
    from ..workbook.writing.output import check_target, save

    if output.exists():
        raise CallError(f"{output} is there already, and is never saved over. Choose another name.")
    check_target(output, ".xlsx")
    if files:
        study = opt.load(files, renames, date_order, as_of=as_of, strict=strict)
        draft = draft_scenario(study, unit, equipment)
        print_problems(study.problems)
        for note in draft.notes:
            print_message(note)
    save(output, draft.workbook if files else ground_battalion.workbooks()[ground_battalion.FILE])
    print(f"Wrote {output}")
