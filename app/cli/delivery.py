"""Hand an analysis's findings to the terminal, to JSON or to a workbook."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..analysis.findings import Findings


def check_results(output: Path | None, files: Sequence[Path]) -> None:
    from ..workbook.writing.output import check_target

    if output:
        check_target(output, ".xlsx", files)


def deliver(findings: "Findings", as_json: bool, output: Path | None, warn: bool = True) -> None:
    from ..report import terminal

    if warn:
        terminal.print_problems(findings.warnings)
    if output:
        from ..report.results import results_workbook
        from ..workbook.writing.output import save

        save(output, results_workbook(findings))
        terminal.print_message(f"Wrote {output}")
    if as_json:
        print(terminal.to_json(findings.data, findings.warnings))
    else:
        terminal.print_findings(findings)
