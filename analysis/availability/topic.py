"""What this topic offers to the briefing, the ribbon and the data check."""

from ...workbook.problems import Problem
from ...workbook.tables import DEPLOYMENT, EXPOSURE, PRIORS
from ..findings import Findings, Page
from ..study import Study
from ..topic import Topic


def _has(study: Study, *tables: object) -> bool:
    return any(sheet.table in tables and sheet.good.any() for sheet in study.tables.sheets)


def _pages(study: Study) -> list[Page]:
    if not study.itemised and not _has(study, DEPLOYMENT):
        return []
    from .pages import deployment_pages

    return deployment_pages(study)


def _analyses(study: Study) -> list[Findings]:
    if not study.itemised and not _has(study, EXPOSURE):
        return []
    from .forecast import Question, availability_findings
    from .rates_findings import rates_findings

    forecasts = [availability_findings(study, Question())] if study.itemised else []
    return [*forecasts, rates_findings(study)]


def _checks(study: Study) -> list[Problem]:
    notes = [note for subject in study.itemised for note in subject.item_notes()]
    if not _has(study, EXPOSURE, PRIORS):
        return notes
    from .priors import read_priors
    from .rates import exposure_records

    before = len(study.tables.problems)
    read_priors(study.tables)
    exposure_records(study)
    return [*study.tables.problems[before:], *notes]


TOPIC = Topic(_pages, _analyses, _checks)
