"""What the shop simulation offers to the briefing and the data check."""

from ...workbook.problems import Problem
from ...workbook.scenario.tables import SCENARIO_TABLES
from ..findings import Page
from ..study import Study
from ..topic import Topic


def has_scenario(study: Study) -> bool:
    return any(sheet.table in SCENARIO_TABLES and len(sheet.rows) for sheet in study.tables.sheets)


def _pages(study: Study) -> list[Page]:
    if not has_scenario(study):
        return []
    from .pages import shop_pages

    return shop_pages(study)


def _checks(study: Study) -> list[Problem]:
    if not has_scenario(study):
        return []
    from .reading import read_scenarios

    return list(dict.fromkeys(it for reading in read_scenarios(study) for it in reading.problems))


TOPIC = Topic(pages=_pages, checks=_checks)
