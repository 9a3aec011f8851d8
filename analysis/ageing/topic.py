"""What this topic offers to the briefing, the ribbon and the data check."""

from contextlib import suppress

from ...workbook.problems import DataError, Problem
from ...workbook.tables import EVENTS, WORK_ORDERS
from ..findings import Findings, Page
from ..study import Study
from ..topic import Topic


def _has(study: Study, *tables: object) -> bool:
    return any(sheet.table in tables and sheet.good.any() for sheet in study.tables.sheets)


def _pages(study: Study) -> list[Page]:
    if not _has(study, EVENTS, WORK_ORDERS):
        return []
    from .pages import ageing_pages

    return ageing_pages(study)


def _analyses(study: Study) -> list[Findings]:
    if not _has(study, EVENTS, WORK_ORDERS):
        return []
    from .cox import cox_findings
    from .log import Layout
    from .trend import trend_findings

    found = []
    with suppress(DataError):
        found.append(trend_findings(study, Layout()))
        found.append(cox_findings(study, Layout()))
    return found


def _checks(study: Study) -> list[Problem]:
    if not _has(study, EVENTS):
        return []
    from .sources import listed_problems

    return listed_problems(study)


TOPIC = Topic(_pages, _analyses, _checks)
