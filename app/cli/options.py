"""The options that commands share, and their conversion from what was typed."""

import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from ..workbook.problems import CallError, UnreadableError
from ..workbook.settings import DateOrder

if TYPE_CHECKING:
    from ..analysis.study import Study


def _reading(*names: str, **settings: Any) -> Any:
    return typer.Option(*names, rich_help_panel="Reading the data", show_default=False, **settings)


Files = Annotated[
    list[Path],
    typer.Argument(
        metavar="FILE...",
        help="Workbooks, CSV or TSV files, or folders of them.",
        show_default=False,
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON alone.")]
Results = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE.xlsx", help="Also write a workbook of results."),
]
Renames = Annotated[
    list[str] | None,
    _reading("--map", metavar='"THEIRS=OURS"', help="Read one header as another. Can be repeated."),
]
Order = Annotated[
    DateOrder | None,
    _reading("--date-order", case_sensitive=False, help="For text dates such as 03/04/26."),
]
Strict = Annotated[bool, _reading("--strict", help="Refuse bad rows; do not set them aside.")]
AsOf = Annotated[
    str | None,
    _reading(
        "--as-of",
        metavar="WHEN",
        help="A date, or a date and time. Nothing later is used. Default: the last date.",
    ),
]
NoFactors = Annotated[
    bool, typer.Option("--no-factors", help="Ignore field days and Factor: columns.")
]
Goal = Annotated[
    str | None, typer.Option(metavar="RATE", help="Such as 90%. Overrides the Unit sheet.")
]
KeyDate = Annotated[
    str | None,
    typer.Option("--on", metavar="DATE", help="The day that matters. Overrides the Unit sheet."),
]
ModelName = Annotated[
    Literal[
        "best",
        "two-speed",
        "chain",
        "plain-chain",
        "learned",
        "exponential",
        "gamma",
        "weibull",
        "lognormal",
    ],
    typer.Option(
        metavar="NAME",
        help="best is learned where work orders bear out the counts, and else two-speed. From "
        "counts: two-speed, chain (Olwell's), plain-chain (its estimates taken as exact). Item by "
        "item: learned, exponential (Mimms's), gamma, weibull, lognormal.",
    ),
]
Seed = Annotated[int, typer.Option(min=0, help="For the random draws.")]


def load(
    files: Sequence[Path],
    renames: list[str] | None = None,
    date_order: DateOrder | None = None,
    *,
    as_of: str | None = None,
    goal: str | None = None,
    on: str | None = None,
    durations: bool = False,
    **choices: Any,
) -> "Study":
    from ..analysis.study import Options, open_study
    from ..workbook.reading.files import ReadOptions
    from ..workbook.reading.headers import parse_renames
    from ..workbook.reading.unit_sheet import parse_day, parse_rate, parse_when

    day, time = parsed("--as-of", as_of, lambda text: parse_when(text, date_order)) or (None, None)
    options = Options(
        ReadOptions(parse_renames(renames or []), date_order, durations),
        as_of=day,
        as_of_time=time,
        key_date=parsed("--on", on, lambda text: parse_day(text, date_order)),
        goal=parsed("--goal", goal, parse_rate),
        progress=_with_progress,
        **choices,
    )
    return open_study(files, options)


def parsed(flag: str, text: str | None, parse: Callable[[str], Any]) -> Any:
    try:
        return None if text is None else parse(text)
    except UnreadableError as error:
        raise CallError(f'{flag} is "{text}", {error.fault}. {error.remedy}') from None


def _with_progress(fleets: Sequence[Any]) -> Iterable[Any]:
    if len(fleets) < 2 or not sys.stderr.isatty():
        return fleets
    from rich.console import Console
    from rich.progress import track

    return track(fleets, "Analysing fleets", console=Console(stderr=True), transient=True)
