"""The Analyse button, and how any button adds sheets of results."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

from ...analysis.briefing.catalogue import topics
from ...analysis.counts.fit import fit_findings
from ...analysis.findings import Findings, Section, count_of
from ...analysis.forecast.backtest import backtest_findings
from ...analysis.forecast.findings import forecast_findings
from ...analysis.status.findings import status_findings
from ...analysis.status.standing import standings
from ...analysis.study import Study
from ...report.results import results_workbook
from ...workbook.problems import DataError, Problem, doubts_of
from ...workbook.reading.grid import Grid
from ...workbook.scenario.tables import SCENARIO_TABLES
from ..error_text import explain
from .open_book import read_book, study_grids
from .options_sheet import Chosen, read_options
from .own_sheets import add_sheets, check_can_add, is_old_format, open_unsaved
from .runner import Job, Outcome, Press, Report

_FORECAST_DAYS = 30


def analyse(press: Press) -> Job:
    chosen = read_options(press.book)

    def find(grids: Sequence[Grid], report: Report) -> Findings:
        return _everything(study_grids(grids, report, chosen.for_study), report)

    return result_sheets(press.book, "Analyse", chosen, find)


def result_sheets(
    book: Any, kind: str, chosen: Chosen, find: Callable[[Sequence[Grid], Report], Findings]
) -> Job:
    """They replace the last of this `kind`. For an .xls they open as a workbook of their own."""
    apart = is_old_format(book)
    if not apart:
        check_can_add(book)
    grids, from_1904 = read_book(book), bool(book.api.Date1904)

    def work(report: Report) -> tuple[bytes, Sequence[Problem]]:
        findings = find(grids, report)
        report("Laying out the results.")
        # These sheets do not follow the data, so each says when it was made, and how.
        made = f"{findings.title}, as the workbook stood at {datetime.now():%H:%M on %Y-%m-%d}"
        made = ". ".join(filter(None, [made, chosen.sentence]))
        return results_workbook(findings, from_1904, made), findings.warnings

    def finish(made: tuple[bytes, Sequence[Problem]]) -> Outcome:
        if apart:
            open_unsaved(book.app, made[0], "Results")
        else:
            add_sheets(book, made[0], replacing=kind)
        where = "An .xls cannot take the results, so they are in a new workbook." if apart else ""
        return warn_of_errors(made[1], "See the Data notes sheet.", where)

    return Job(work, finish)


def warn_of_errors(problems: Sequence[Problem], remedy: str, *lead: str) -> Outcome:
    """`lead` is whatever else there is to say."""
    errors, said = count_of("error", problems), doubts_of(problems)[:1]
    if errors:
        said.insert(0, f"The results leave out what has errors ({errors:,} found).")
    warning = " ".join([*said, remedy]) if said else ""
    return Outcome("trouble" if errors else "done", "\n\n".join(filter(None, [*lead, warning])))


def _everything(study: Study, report: Report) -> Findings:
    """A roll-up, a section for each fleet, and each topic's sections."""
    study.refuse_if_strict()
    daily = []
    morning = [status_findings(study)] if standings(study) else []
    if study.subjects:
        daily = [forecast_findings(study, _FORECAST_DAYS), fit_findings(study)]
        daily.append(backtest_findings(study))
    others: list[Findings] = []
    notes = []
    for topic in topics(study):
        report("Analysing the other records.")
        try:
            others += topic.analyses(study)
        except Exception as error:  # One topic's trouble does not stop the rest.
            notes.append(Problem("error", explain(error), "", kind="analysis-failed"))
    sections = [
        *(it for own in morning for it in _on_one_sheet(own)),
        *_by_heading(daily),
        *(it for findings in others for it in titled(findings)),
    ]
    if not sections:
        remedy = (
            "For its Shop sheets, choose Simulate."
            if study.has(*SCENARIO_TABLES)
            else "Choose Help."
        )
        raise DataError(
            f"This workbook has no usable rows to analyse. {remedy}", (*study.problems, *notes)
        )
    leads = [
        f"{it.title}: {lead}"
        for it in others
        for lead in [each for section in it.answer or it.sections for each in section.sentences][:1]
    ]
    summary = [it.first(2) for own in morning for it in own.sections[:1]]
    summary += [it for own in daily[:1] for it in own.answer]
    summary += [Section("What the other sheets find", leads)] if leads else []
    warnings = dict.fromkeys(
        it for findings in (*morning, *daily, *others) for it in findings.warnings
    )
    return Findings(
        "Summary", sections, {}, [*warnings, *notes], study.marking, summary, study.notes
    )


def _on_one_sheet(findings: Findings) -> list[Section]:
    sentences = [it for section in findings.sections for it in section.sentences]
    tables = [
        replace(table, title=table.title or section.heading)
        for section in findings.sections
        for table in section.tables
    ]
    return [Section(findings.title, sentences, tables)]


def _by_heading(findings: Sequence[Findings]) -> list[Section]:
    merged: dict[str, Section] = {}
    for section in (section for each in findings for section in each.sections):
        before = merged.get(section.heading, Section(section.heading))
        sentences = list(dict.fromkeys([*before.sentences, *section.sentences]))
        merged[section.heading] = Section(
            section.heading, sentences, [*before.tables, *section.tables]
        )
    # A tab shows only the start of a name, so the equipment goes before the unit.
    return [replace(it, heading=" · ".join(name.split(" · ")[::-1])) for name, it in merged.items()]


def titled(findings: Findings) -> list[Section]:
    """Headings such as a fleet's name recur from topic to topic."""
    return [
        it
        if it.heading == findings.title
        else replace(it, heading=f"{findings.title} · {it.heading}")
        for it in findings.sections
    ]
