"""The command that makes a workbook, which unlike the rest may read no file at all."""

from pathlib import Path
from typing import Annotated

import typer

from .. import briefing
from ..loading import Study
from ..results import findings_of
from ..workbook.problems import CallError
from ..workbook.settings import DateOrder

_READING = "Reading the old tracker"


def new(
    file: Annotated[Path, typer.Argument(metavar="FILE.xlsx")],
    bumpers: Annotated[
        bool,
        typer.Option("--bumpers", help="Keep it by bumper number, with a deadline log."),
    ] = False,
    tracker: Annotated[
        list[Path] | None,
        typer.Option(
            "--from",
            metavar="FILE",
            help="An old tracker, or a folder of them, to carry over. Can be repeated.",
        ),
    ] = None,
    renames: Annotated[
        list[str] | None,
        typer.Option(
            "--map",
            metavar='"THEIRS=OURS"',
            help="Read one header as another.",
            rich_help_panel=_READING,
        ),
    ] = None,
    date_order: Annotated[
        DateOrder | None,
        typer.Option(
            help="For text dates such as 03/04/26.", case_sensitive=False, rich_help_panel=_READING
        ),
    ] = None,
) -> None:
    """Write a macro-free workbook to fill in: blank, or with an old tracker's history."""
    from ..report.terminal import print_warnings

    if (renames or date_order) and not tracker:
        raise CallError(
            "--map and --date-order are for reading an old tracker. Name it with --from."
        )
    study = Study(tracker, renames, date_order, None, False) if tracker else None
    result = briefing.new(file, bumpers=bumpers, from_=study)
    print_warnings(findings_of(result))
    print(*findings_of(result).sections[0].sentences, sep="\n")
