"""The commands that work item by item."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from ..workbook.problems import CallError
from . import options as opt
from .delivery import check_results, deliver

commands = typer.Typer()

DayRule = Annotated[
    bool, typer.Option("--24-hour-rule", help="Count an item as down only after 24 hours down.")
]


@commands.command()
def availability(
    files: opt.Files,
    days: Annotated[
        int | None,
        typer.Option(
            help="How many days ahead. Default: to the key date, or 30.", show_default=False
        ),
    ] = None,
    on: opt.KeyDate = None,
    need: Annotated[
        list[str] | None,
        typer.Option(
            metavar='"EQUIPMENT=N"',
            help="How many of a type must be up, or a rate such as 90%. Can be repeated. "
            "Default: the Deployment sheet, or each fleet's goal.",
        ),
    ] = None,
    model: Annotated[
        Literal["best", "learned", "exponential", "gamma", "weibull", "lognormal"],
        typer.Option(
            metavar="NAME",
            help="learned, exponential (Mimms's), gamma, weibull or lognormal. best is learned, "
            "or exponential while there are few repairs to learn from.",
        ),
    ] = "best",
    runs: Annotated[int, typer.Option(min=2, help="How many futures to simulate.")] = 2_000,
    fixed_rates: Annotated[
        bool,
        typer.Option("--fixed-rates", help="Take the estimated rates as exact, as Mimms does."),
    ] = False,
    day_rule: DayRule = False,
    goal: opt.Goal = None,
    no_factors: opt.NoFactors = False,
    seed: opt.Seed = 1,
    json: opt.Json = False,
    output: opt.Results = None,
    renames: opt.Renames = None,
    date_order: opt.Order = None,
    as_of: opt.AsOf = None,
    strict: opt.Strict = False,
) -> None:
    """Forecast vehicle by vehicle what will be up on the day."""
    from ..analysis.availability.forecast import Question, availability_findings

    check_results(output, files)
    choices: dict[str, Any] = {"strict": strict, "factors": not no_factors, "seed": seed}
    choices |= {"day_rule": day_rule, "latest_order": True}
    study = opt.load(files, renames, date_order, as_of=as_of, goal=goal, on=on, **choices)
    question = Question(days, None if model == "best" else model, need or (), runs, fixed_rates)
    deliver(availability_findings(study, question), json, output)


@commands.command()
def rates(
    files: opt.Files,
    pool: Annotated[
        Literal["items", "units"],
        typer.Option(help="Compare the items of each fleet, or the units that hold each type."),
    ] = "items",
    work: Annotated[
        Literal["all", "corrective", "scheduled", "other"],
        typer.Option("--type", case_sensitive=False, help="Count only this type of work."),
    ] = "all",
    hand_down: Annotated[
        Path | None,
        typer.Option(metavar="FILE.xlsx", help="Also write a Priors table for other units to use."),
    ] = None,
    day_rule: DayRule = False,
    json: opt.Json = False,
    output: opt.Results = None,
    renames: opt.Renames = None,
    date_order: opt.Order = None,
    as_of: opt.AsOf = None,
    strict: opt.Strict = False,
) -> None:
    """Estimate each item's failure and repair rates, and flag the unusual."""
    from ..analysis.availability.rates_findings import priors_to_hand_down, rates_findings

    if hand_down and work != "all":
        raise CallError("Priors must cover all that keeps an item down, so leave out --type.")
    if hand_down and output and hand_down.resolve() == output.resolve():
        raise CallError("--hand-down and --output need different files.")
    check_results(output, files)
    check_results(hand_down, files)
    choices: dict[str, Any] = {"strict": strict, "day_rule": day_rule, "latest_order": True}
    study = opt.load(files, renames, date_order, as_of=as_of, **choices)
    findings = rates_findings(study, pool, None if work == "all" else work.capitalize())
    if hand_down:
        _write_priors(hand_down, priors_to_hand_down(study, pool), study.marking)
    deliver(findings, json, output)


def _write_priors(target: Path, rows: list[dict[str, Any]], marking: str) -> None:
    from ..report.terminal import print_message
    from ..workbook.settings import Settings
    from ..workbook.tables import PRIORS
    from ..workbook.writing.book import Book
    from ..workbook.writing.entry_sheets import add_table_sheet
    from ..workbook.writing.output import save

    book, headers = Book("data", "Priors"), [column.name for column in PRIORS.columns]
    add_table_sheet(book, PRIORS, headers, rows, Settings(marking=marking), True)
    save(target, book.finish())
    print_message(f"Wrote {target}")
