"""Each command: read, ask one analysis, and render its findings."""

from importlib import resources
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from .. import __version__
from ..workbook.problems import CallError
from . import options as opt
from .delivery import check_results, deliver

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"Readiness {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show it.")
    ] = False,
) -> None:
    """From a workbook of daily mission-capable counts to a commander's briefing."""


@app.command()
def demo(folder: Annotated[Path, typer.Argument(metavar="[DIR]")] = Path("readiness-demo")) -> None:
    """Copy a real tank battalion's workbook into a folder, and brief it."""
    from ..sample_workbooks.olwell import TANKS
    from ..workbook.writing.output import save

    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CallError(f"The folder {folder} cannot be made ({error.strerror}).") from error
    workbook = folder / TANKS
    if workbook.exists():
        print(f"Using {workbook}, which is there already.")
    else:
        save(workbook, (resources.files("readiness.sample_workbooks") / TANKS).read_bytes())
        print(f"Wrote {workbook}")
    brief([workbook], folder / "briefing.pdf")


@app.command()
def new(file: Annotated[Path, typer.Argument(metavar="FILE.xlsx")]) -> None:
    """Write a blank, macro-free workbook to fill in."""
    from ..workbook.settings import Settings
    from ..workbook.writing.blank import data_workbook
    from ..workbook.writing.output import check_target, save

    if file.exists():
        raise CallError(f"{file} is there already, and is never saved over. Choose another name.")
    check_target(file, ".xlsx")
    save(file, data_workbook(Settings()))
    print(f"Wrote {file}")


@app.command()
def check(
    files: opt.Files,
    json: opt.Json = False,
    output: opt.Results = None,
    renames: opt.Renames = None,
    date_order: opt.Order = None,
    as_of: opt.AsOf = None,
    strict: Annotated[bool, typer.Option(hidden=True)] = False,
) -> None:
    """List every problem in the data by cell, with a remedy."""
    from ..analysis.check import check_findings

    check_results(output, files)
    findings = check_findings(opt.load(files, renames, date_order, as_of=as_of, strict=strict))
    deliver(findings, json, output, warn=False)
    raise typer.Exit(1 if findings.data["errors"] else 0)


@app.command()
def brief(
    files: opt.Files,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="OUT.pdf", help="Where to write it.")
    ] = Path("briefing.pdf"),
    on: opt.KeyDate = None,
    goal: opt.Goal = None,
    model: opt.ModelName = "two-speed",
    no_factors: opt.NoFactors = False,
    seed: opt.Seed = 1,
    engine: Annotated[
        Literal["auto", "weasyprint", "plutoprint"], typer.Option(help="What makes the PDF.")
    ] = "auto",
    renames: opt.Renames = None,
    date_order: opt.Order = None,
    as_of: opt.AsOf = None,
    strict: opt.Strict = False,
) -> None:
    """Write the commander's briefing."""
    from ..analysis import briefing
    from ..report.briefing import briefing_html
    from ..report.pdf import to_pdf
    from ..report.terminal import print_problems
    from ..workbook.writing.output import check_target, save

    check_target(output, ".pdf", files)
    choices: dict[str, Any] = {"strict": strict, "factors": not no_factors, "seed": seed}
    study = opt.load(files, renames, date_order, as_of=as_of, goal=goal, on=on, **choices)
    findings = briefing.brief(study, model)
    print_problems(findings.problems)
    save(output, to_pdf(briefing_html(findings), engine))
    print(f"Wrote {output}")


@app.command()
def fit(
    files: opt.Files,
    method: Annotated[
        Literal["ls", "mle"], typer.Option(help="Least squares, or the exact likelihood.")
    ] = "ls",
    no_factors: opt.NoFactors = False,
    goal: opt.Goal = None,
    json: opt.Json = False,
    output: opt.Results = None,
    renames: opt.Renames = None,
    date_order: opt.Order = None,
    as_of: opt.AsOf = None,
    strict: opt.Strict = False,
) -> None:
    """Estimate breakdown and repair rates, and what would change them."""
    from ..analysis.fit import fit_findings

    check_results(output, files)
    choices: dict[str, Any] = {"strict": strict, "factors": not no_factors}
    study = opt.load(files, renames, date_order, as_of=as_of, goal=goal, **choices)
    deliver(fit_findings(study, method), json, output)


@app.command()
def forecast(
    files: opt.Files,
    days: Annotated[int, typer.Option(help="How many days ahead.")] = 30,
    histories: Annotated[int, typer.Option(min=0, help="Also simulate this many futures.")] = 0,
    on: opt.KeyDate = None,
    goal: opt.Goal = None,
    model: opt.ModelName = "two-speed",
    no_factors: opt.NoFactors = False,
    seed: opt.Seed = 1,
    json: opt.Json = False,
    output: opt.Results = None,
    renames: opt.Renames = None,
    date_order: opt.Order = None,
    as_of: opt.AsOf = None,
    strict: opt.Strict = False,
) -> None:
    """Forecast each day's count, and the chance of meeting the goal."""
    from ..analysis.forecast import forecast_findings

    check_results(output, files)
    choices: dict[str, Any] = {"strict": strict, "factors": not no_factors, "seed": seed}
    study = opt.load(files, renames, date_order, as_of=as_of, goal=goal, on=on, **choices)
    deliver(forecast_findings(study, days, model, histories), json, output)


@app.command()
def backtest(
    files: opt.Files,
    model: opt.ModelName = "two-speed",
    no_factors: opt.NoFactors = False,
    seed: opt.Seed = 1,
    json: opt.Json = False,
    output: opt.Results = None,
    renames: opt.Renames = None,
    date_order: opt.Order = None,
    as_of: opt.AsOf = None,
    strict: opt.Strict = False,
) -> None:
    """Score the forecast on your own history, beside two naive ones."""
    from ..analysis.backtest import backtest_findings

    check_results(output, files)
    choices: dict[str, Any] = {"strict": strict, "factors": not no_factors, "seed": seed}
    study = opt.load(files, renames, date_order, as_of=as_of, **choices)
    deliver(backtest_findings(study, model), json, output)
