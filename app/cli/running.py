"""Run a command's function on the files named at the prompt, and print what it gives."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from ..briefing import check
from ..keywords import keywords_of
from ..loading import Study, inputs
from ..results import Result, findings_of
from ..workbook.problems import CallError
from .delivery import Details, Json, deliver

Function = Callable[..., Result]
Keywords = dict[str, Any]
_ASK_FOR_DETAIL = {
    "histories",
    "top",
    "percentile",
    "split",
    "detail",
    "trace",
    "trace_item",
    "trace_job",
}
"""What these keywords ask for is not part of the short answer."""
Results = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE.xlsx", help="Also write a workbook of results."),
]


def report(
    function: Function,
    study: Study,
    keywords: Keywords,
    *,
    json: Json = False,
    output: Results = None,
    details: Details = False,
) -> None:
    from ..report.terminal import print_message, print_warnings
    from ..workbook.writing.output import check_target

    usual = keywords_of(function)
    details |= any(keywords[it] != usual[it].default for it in _ASK_FOR_DETAIL & keywords.keys())
    priors = keywords.get("hand_down")
    if output:
        if priors and Path(priors).resolve() == output.resolve():
            raise CallError("--hand-down and --output need different files.")
        check_target(output, ".xlsx", inputs(study))
    result = function(study, **keywords)
    if priors:
        print_message(f"Wrote {priors}")
    if function is not check:
        print_warnings(findings_of(result), details)
    if output:
        print_message(f"Wrote {result.save(output)}")
    deliver(findings_of(result), json, details)
    if function is check and findings_of(result).data["errors"]:
        raise typer.Exit(1)


def write_briefing(function: Function, study: Study, keywords: Keywords) -> None:
    from ..report.terminal import print_warnings

    print_warnings(findings_of(function(study, **keywords)))
    print(f"Wrote {Path(keywords['output'])}")


def write_draft(function: Function, study: Study, keywords: Keywords) -> None:
    print(*findings_of(function(study, **keywords)).sections[0].sentences, sep="\n")


def write_scenario(
    function: Function, study: Study | None, keywords: Keywords, *, json: Json = False
) -> None:
    from ..report.terminal import print_message, print_warnings

    findings = findings_of(function(study, **keywords))
    print_warnings(findings)
    for note in findings.sections[0].sentences if study else ():
        print_message(note)
    (print_message if json else print)(f"Wrote {Path(keywords['output'])}")
    if json:
        deliver(findings, json)
