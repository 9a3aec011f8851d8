"""Findings as readable text, or as JSON."""

import io
import json
import re
import sys
from collections.abc import Sequence
from datetime import date
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ..analysis.findings import Doubts, Findings, ResultTable, Section
from ..workbook.phrases import plural
from ..workbook.problems import Problem, by_kind, kinds_of

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_MOST_WARNINGS, _FEW_WARNINGS = 200, 10
_SCREEN, _LIST_LENGTHS = 26, (20, 14, 10, 8)
_PIPE_WIDTH = 140


def _plain(text: str, style: str = "") -> Text:
    """Text that can neither carry markup nor steer the terminal."""
    return Text(_CONTROL.sub(" ", text), style)


def print_findings(findings: Findings, details: bool = True) -> None:
    """Without `details`, only the answer, with its lists cut to fit about one screen."""
    console = Console(highlight=False, width=None if sys.stdout.isatty() else _PIPE_WIDTH)
    if doubts := findings.doubts:
        console.print(_plain(doubts.heading, "bold"), soft_wrap=True)
        for doubt in doubts.shown:
            console.print(_plain(f"! {doubt.text}"), soft_wrap=not console.is_terminal)
        console.print()
    if details or not findings.answer:
        _print_sections(console, findings.sections)
        return
    for most in _LIST_LENGTHS:
        shown = [it.cut_to(most) for it in findings.answer if _has_text(it)]
        trial = Console(file=io.StringIO(), width=_PIPE_WIDTH)
        with trial.capture() as printed:
            _print_sections(trial, shown)
        if printed.get().count("\n") <= _SCREEN:
            break
    _print_sections(console, shown)
    if shown != findings.sections:
        console.print("For the rest, add --details. For sheets and charts, add -o FILE.xlsx.")


def _has_text(section: Section) -> bool:
    return bool(section.sentences) or any(not it.detail for it in section.tables)


def _print_sections(console: Console, sections: Sequence[Section]) -> None:
    for section in sections:
        console.print(_plain(section.heading, "bold"), soft_wrap=True)
        for sentence in section.sentences:
            console.print(_plain(sentence), soft_wrap=not console.is_terminal)
        for at, table in enumerate(it for it in section.tables if not it.detail):
            if at:
                console.print()
            _print_table(console, table)
        console.print()


def _print_table(console: Console, table: ResultTable) -> None:
    numeric = [table.is_numeric(at) for at in range(len(table.fields))]
    if len(numeric) < 4 and not any(numeric):
        # Prose reads better, and can be searched, as whole lines.
        for row in table.text_rows():
            console.print(_plain(": ".join(filter(None, row))), soft_wrap=True)
        return
    rows = table.text_rows()
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for at, field in enumerate(table.fields):
        # No number or word is ever cut, however narrow the window.
        width = max(
            map(len, " ".join([field.header, *(row[at] for row in rows)]).split()), default=0
        )
        justify: Any = "right" if numeric[at] else "left"
        grid.add_column(
            _plain(field.header), justify=justify, min_width=min(width, 30), overflow="fold"
        )
    for row in rows:
        grid.add_row(*map(_plain, row))
    if table.title:
        console.print(_plain(table.title, "italic"))
    console.print(grid, crop=False)


def print_warnings(findings: Findings, details: bool = False) -> None:
    """Those that bear on the answer, or with `details`, the notes on the data as well."""
    _print_problems(findings.warnings if details else findings.pressing, details)
    if (noted := len(kinds_of(findings.data_notes))) and not details:
        print_message(f"`readiness check` has {plural(noted, 'note')} on the data.")


def print_problems(problems: Sequence[Problem]) -> None:
    """Each kind once."""
    _print_problems(by_kind(problems), details=True)


def _print_problems(problems: Sequence[Problem], details: bool) -> None:
    """Of a long list, those that matter most."""
    most = _MOST_WARNINGS if details else _FEW_WARNINGS
    if len(problems) > most:
        problems = sorted(problems, key=lambda it: (it.severity != "error", not it.doubt))
    for problem in problems[:most]:
        print_message(f"{problem.severity.capitalize()}: {problem}")
    if len(problems) > most:
        print_message(f"{len(problems) - most:,} more. `readiness check` lists them all.")


def print_message(message: str) -> None:
    Console(stderr=True, highlight=False).print(_plain(message), soft_wrap=True)


def to_json(data: dict[str, Any], problems: Sequence[Problem]) -> str:
    doubts = [doubt.text for doubt in Doubts.of(problems).shown]
    warnings = [str(problem) for problem in by_kind(problems)]
    document = {**data, "warnings": warnings, "doubts": doubts}
    return json.dumps(document, allow_nan=False, default=_encode)


def _encode(value: Any) -> Any:
    return value.isoformat() if isinstance(value, date) else value.tolist()
