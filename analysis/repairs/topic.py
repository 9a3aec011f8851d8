"""Repair times, parts and record quality, as the briefing, the ribbon and the check see them."""

from collections.abc import Sequence

from ...workbook.problems import DataError, Problem
from ...workbook.schema import Table
from ...workbook.tables import DURATIONS, PARTS, WORK_ORDERS
from ..findings import Findings, Page
from ..study import Study
from ..topic import Topic


def _has(study: Study, *tables: Table) -> bool:
    return any(sheet.table in tables and len(sheet.rows) for sheet in study.tables.sheets)


def _pages(study: Study) -> Sequence[Page]:
    if not _has(study, WORK_ORDERS, PARTS, DURATIONS):
        return ()
    from .pages import briefing_pages

    return briefing_pages(study)


def _analyses(study: Study) -> Sequence[Findings]:
    if not _has(study, WORK_ORDERS, PARTS, DURATIONS):
        return ()
    from .durations import Request, durations_findings
    from .groups import Method
    from .parts import parts_findings

    try:
        found = [durations_findings(study, Request(method=Method(seed=study.options.seed)))]
    except DataError:
        found = []
    if len(study.records.orders) or len(study.records.parts):
        found += [parts_findings(study)]
    return [*found, *_quality(study)]


def _checks(study: Study) -> Sequence[Problem]:
    problems: list[Problem] = []
    if _has(study, DURATIONS):
        from .listed import listed_measures

        problems += listed_measures(study.tables)[1]
    if _has(study, WORK_ORDERS, PARTS):
        from .quality import quality_of

        problems += quality_of(study).problems
    return problems


def _quality(study: Study) -> Sequence[Findings]:
    if not _has(study, WORK_ORDERS, PARTS):
        return ()
    from .quality import quality_findings

    return [quality_findings(study)]


TOPIC = Topic(_pages, _analyses, _checks, _quality)
