"""Findings for a Python session: as plain sentences, or as HTML for a notebook."""

from collections.abc import Iterable
from dataclasses import replace

from ..analysis.findings import Findings, ResultTable
from ..workbook.phrases import plural, series
from ..workbook.problems import doubts_of
from ..workbook.reading.text import clean
from .sandbox import environment

MOST_SHOWN = 12
"""Of a table's rows, of the sections, and of the warnings."""


def plain_text(findings: Findings) -> str:
    """The marking and the doubts, and then each section's sentences."""
    paragraphs = [
        [findings.marking],
        doubts_of(findings.warnings),
        *([it.heading, *it.sentences] for it in findings.sections if it.sentences),
        [f"See .warnings for {_counted(findings)}."] if findings.warnings else [],
    ]
    return "\n\n".join("\n".join(map(clean, lines)) for lines in paragraphs if any(lines))


def notebook_html(findings: Findings, tables: Iterable[str]) -> str:
    """`tables` are the keys under which the reader will find the whole of each table."""
    template = environment(None).get_template("notebook.html")
    return template.render(
        findings=findings,
        doubts=doubts_of(findings.warnings),
        counted=_counted(findings),
        tables=list(tables),
        most=MOST_SHOWN,
        head=_head,
    )


def _head(table: ResultTable) -> ResultTable:
    return replace(table, rows=table.rows[:MOST_SHOWN])


def _counted(findings: Findings) -> str:
    """ "2 errors and 1 warning"."""
    severities = [problem.severity for problem in findings.warnings]
    return series([plural(severities.count(it), it) for it in sorted(set(severities))])
