"""The Plan button. What is typed on its sheet goes to Plan Decisions, which all outputs follow."""

from dataclasses import replace
from datetime import datetime
from typing import Any

from ...analysis.findings import Findings
from ...analysis.plan.findings import decision_keys, plan_findings
from ...analysis.plan.plan import make_plan
from ...report.plan_sheet import DECISION, KEYS, NAME, decisions_sheet, plan_sheet
from ...report.results import results_workbook
from ...workbook.problems import CallError
from ...workbook.reading.text import clean
from ...workbook.tables import OWN_SHEET_PREFIX, PLAN_DECISIONS
from .analyses import warn_of_errors
from .open_book import read_book, study_grids, values_of
from .options_sheet import read_options
from .own_sheets import add_sheets, check_can_add
from .runner import Job, Outcome, Press, Report


def plan(press: Press) -> Job:
    book = press.book
    check_can_add(book)
    chosen = read_options(book)
    _file_decisions(book)
    grids = read_book(book)

    def work(report: Report) -> tuple[Findings, bytes]:
        made = make_plan(study_grids(grids, report, chosen.for_study))
        findings = plan_findings(made)
        when = f"As the workbook stood at {datetime.now():%H:%M on %Y-%m-%d}. {chosen.sentence}"
        return findings, plan_sheet(findings, decision_keys(made), when)

    def finish(made: tuple[Findings, bytes]) -> Outcome:
        findings, sheet = made
        if findings.sections[1:] or findings.pressing:
            rest = replace(findings, sections=findings.sections[1:], answer=())
            add_sheets(book, results_workbook(rest, bool(book.api.Date1904)), replacing="Meeting")
        add_sheets(book, sheet, replacing=NAME)
        return warn_of_errors(findings.warnings, "See the Data notes sheet.")

    return Job(work, finish)


def _typed(book: Any) -> list[list[str]]:
    """The decisions on the Plan sheet, as rows of Plan Decisions."""
    if OWN_SHEET_PREFIX + NAME not in book.sheet_names:
        return []
    cells = values_of(book.sheets[OWN_SHEET_PREFIX + NAME].used_range).tolist()
    names = (DECISION, *KEYS)
    top = next((at for at, row in enumerate(cells) if set(names) <= set(row)), len(cells))
    found = []
    for row in cells[top + 1 :]:
        decision, action, subjects, *fleet = (row[cells[top].index(it)] or "" for it in names)
        if action and clean(decision):
            found += [[action, it, clean(decision), *fleet] for it in str(subjects).split("\n")]
    return found


def _file_decisions(book: Any) -> None:
    """Rows are added below those that are there, and the later of two decisions holds."""
    if not (rows := _typed(book)):
        return
    if PLAN_DECISIONS.name not in book.sheet_names:
        add_sheets(book, decisions_sheet(rows), prefix="")
        return
    sheet, headers = book.sheets[PLAN_DECISIONS.name], [it.name for it in PLAN_DECISIONS.columns]
    if sheet.range((1, 1), (1, len(headers))).value != headers or sheet.api.ProtectContents:
        raise CallError(
            f"The decisions cannot be added to {PLAN_DECISIONS.name}. It must be unprotected, "
            f"and begin with the headers {', '.join(headers)}."
        )
    as_text = [[f"'{cell}" if cell else None for cell in row] for row in rows]
    sheet.range((sheet.used_range.last_cell.row + 1, 1)).value = as_text
