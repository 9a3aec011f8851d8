"""What this topic offers to the briefing, the ribbon and the data check."""

from ...workbook.problems import Problem
from ...workbook.tables import DEPLOYMENT, EXPOSURE, TRANSACTIONS, WORK_ORDERS
from ..findings import Findings, Page
from ..study import Study
from ..topic import Topic


def _pages(study: Study) -> list[Page]:
    if not study.itemised and not study.has(DEPLOYMENT):
        return []
    from .pages import deployment_pages

    return deployment_pages(study)


def _analyses(study: Study) -> list[Findings]:
    if not study.itemised and not study.exposure:
        return []
    from .findings import Question, availability_findings
    from .rates_findings import rates_findings

    forecasts = [availability_findings(study, Question())] if study.itemised else []
    return [*forecasts, rates_findings(study)]


def _checks(study: Study) -> list[Problem]:
    return [note for subject in study.itemised for note in subject.item_notes()]


_TABLES = (WORK_ORDERS, TRANSACTIONS, DEPLOYMENT, EXPOSURE)
TOPIC = Topic("the vehicle-by-vehicle page", _TABLES, ("deployment",), _pages, _analyses, _checks)
