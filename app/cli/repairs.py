"""The commands that analyse durations and parts."""

import math
from typing import Annotated

import typer

from ..workbook.problems import CallError, UnreadableError
from . import options as opt
from .delivery import check_results, deliver

commands = typer.Typer()


def _share(flag: str, text: str) -> float:
    """From "95%", "95" or "0.95"."""
    from ..workbook.reading.unit_sheet import parse_rate

    try:
        share = parse_rate(text)
    except UnreadableError:
        share = 0
    if not 0 < share < 1:
        raise CallError(f'{flag} is "{text}". Give a share above 0 and below 100%, such as 95%.')
    return share


def _lengths(flag: str, values: list[float] | None) -> list[float]:
    if not all(map(math.isfinite, values or [])):
        raise CallError(f"{flag} must be a number, such as 7.")
    return values or []


@commands.command()
def durations(
    files: opt.Files,
    column: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help='Downtime, "Man Hours", "Supply Time", or a column of Durations.'
        ),
    ] = None,
    by: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Fit each Trade, Unit or other group. Can be repeated."),
    ] = None,
    within: Annotated[
        list[float] | None,
        typer.Option(metavar="N", min=0, help="Give the chance that it ends within N more days."),
    ] = None,
    waited: Annotated[
        list[float] | None,
        typer.Option(metavar="M", min=0, help="For that chance: it has lasted M days already."),
    ] = None,
    percentile: Annotated[
        list[str] | None, typer.Option(metavar="SHARE", help="Such as 99%. Can be repeated.")
    ] = None,
    level: Annotated[str, typer.Option(metavar="SHARE", help="Of the bounds.")] = "95%",
    split: Annotated[
        str | None,
        typer.Option(metavar="DATE", help="Test the fit before this date on the durations since."),
    ] = None,
    drop_collective: Annotated[
        bool, typer.Option("--drop-collective", help="Leave out orders that cover several items.")
    ] = False,
    resamples: Annotated[
        int, typer.Option(min=0, max=20_000, help="For bootstraps and permutations; 0 for none.")
    ] = 499,
    seed: opt.Seed = 1,
    json: opt.Json = False,
    output: opt.Results = None,
    renames: opt.Renames = None,
    date_order: opt.Order = None,
    as_of: opt.AsOf = None,
    strict: opt.Strict = False,
) -> None:
    """Fit how long repairs, supply or anything else takes, counting what is still open."""
    from ..analysis.repairs.durations import PERCENTILES, Request, durations_findings
    from ..analysis.repairs.groups import Method
    from ..workbook.reading.unit_sheet import parse_day

    check_results(output, files)
    day = opt.parsed("--split", split, lambda text: parse_day(text, date_order))
    request = Request(
        column,
        by or (),
        _lengths("--within", within),
        _lengths("--waited", waited),
        [_share("--percentile", it) for it in percentile or []] or PERCENTILES,
        drop_collective,
        Method(_share("--level", level), resamples, seed, day),
    )
    study = opt.load(files, renames, date_order, as_of=as_of, strict=strict, durations=True)
    deliver(durations_findings(study, request), json, output)


@commands.command()
def parts(
    files: opt.Files,
    fill_rate: Annotated[
        str, typer.Option(metavar="SHARE", help="The share of demand that stock should meet.")
    ] = "95%",
    kind: Annotated[
        str | None,
        typer.Option("--type", metavar="TYPE", help="Only parts for Corrective or Scheduled work."),
    ] = None,
    top: Annotated[int, typer.Option(min=1, help="How many to print. JSON and -o have all.")] = 15,
    json: opt.Json = False,
    output: opt.Results = None,
    renames: opt.Renames = None,
    date_order: opt.Order = None,
    as_of: opt.AsOf = None,
    strict: opt.Strict = False,
) -> None:
    """Rank the critical parts, size their stock, and name the items that keep breaking."""
    from ..analysis.repairs.parts import parts_findings

    check_results(output, files)
    goal = _share("--fill-rate", fill_rate)
    study = opt.load(files, renames, date_order, as_of=as_of, strict=strict)
    deliver(parts_findings(study, goal, kind, top), json, output)
