"""What is wrong with the data, cell by cell?"""

from collections import Counter
from collections.abc import Sequence

from ...workbook.problems import Problem, by_kind
from ...workbook.reading.rows import Sheet
from ...workbook.tables import DEADLINE_REPORT, PARTS, WORK_ORDERS
from ..findings import (
    Field,
    Findings,
    ResultTable,
    Section,
    count_of,
    doubts_first,
    grade_of,
    what_is_used,
)
from ..study import Study
from ..topic import Topic
from ..words import plural, series
from .summary import quality_findings
from .understanding import understood, where

_KEYS = (
    "severity",
    "file",
    "sheet",
    "cell",
    "value",
    "message",
    "remedy",
    "count",
    "kind",
    "grade",
)


def check_findings(study: Study, topics: Sequence[Topic]) -> Findings:
    """Every problem that the reader, the record checks and these topics find."""
    typed = {it.table for it in study.tables.sheets if _was_typed(it)}
    is_kept = study.has(WORK_ORDERS, PARTS) and typed & {WORK_ORDERS, PARTS, DEADLINE_REPORT}
    quality = [quality_findings(study)] if is_kept else []
    found = [*study.problems, *(it for topic in topics for it in topic.checks(study))]
    found += [it for each in quality for it in each.warnings]
    # A note with no cell to go to needs no entry of its own.
    of_fleets = [it for it in found if it.is_for_check and it.fleet and not it.cell]
    found = [it for it in found if not (it.is_for_check and it.fleet and not it.cell)]
    problems = doubts_first([*dict.fromkeys(found), *by_kind(of_fleets)])
    kinds = by_kind(problems)
    sheets = study.tables.sheets
    errors = count_of("error", problems)
    rows: Counter[str] = Counter()
    for sheet in (it for it in sheets if not it.counted):
        rows[sheet.table.name] += int(sheet.good.sum())
    read = [f"{plural(count, 'good row')} of {name}" for name, count in rows.items() if count]
    sentences = [f"Read {series(read)}."] if read else []
    if problems:
        counts = f"{plural(errors, 'error')} and {plural(count_of('warning', problems), 'warning')}"
        sentences.append(f"Found {counts}. {what_is_used(problems)}")
        if any(it.asks for it in kinds):
            sentences.append("No figure can be given until the first is answered.")
        elif doubtful := sum(bool(it.doubt) for it in kinds):
            listed = f"{'is' if doubtful == 1 else 'are'} listed first"
            sentences.append(
                f"{plural(doubtful, 'problem')} could change a headline, and {listed}."
            )
    else:
        sentences.append("Found no problems.")
    data = {
        "problems": [
            {key: getattr(it, key) for key in _KEYS} | {"doubt": it.doubt or None}
            for it in problems
        ],
        "errors": errors,
        "tables": [
            {
                "file": sheet.grid.file,
                "sheet": sheet.grid.sheet,
                "table": sheet.table.name,
                "rows": int(sheet.good.sum()),
                "set_aside": int((~sheet.good).sum()),
                "left_out": sheet.rows_left_out,
                "worked_out": sheet.counted,
                "understood": None if sheet.counted else understood(sheet, sheets),
            }
            for sheet in sheets
        ],
    }
    lines = [f"{where(it)}: {understood(it, sheets)}" for it in sheets if _was_typed(it)]
    rest = [Section("How each sheet was read", lines)] if lines else []
    for each in quality:
        rest += each.sections
        data = each.data | data
    sections, answer = (
        [Section("Data check", sentences, _listed(it)), *rest] for it in (problems, kinds)
    )
    return Findings(
        "Data check", sections, data, problems, study.marking, answer * (kinds != problems)
    )


def _listed(problems: Sequence[Problem]) -> list[ResultTable]:
    fields = [Field(header) for header in ("Grade", "Where", "What is wrong, and the remedy")]
    rows = [(grade_of(it), it.place, it.message) for it in problems]
    return [ResultTable("Problems", fields, rows)] if rows else []


def _was_typed(sheet: Sheet) -> bool:
    return not sheet.counted and bool(len(sheet.rows) or sheet.left_out)
