"""The commander's briefing, for one fleet or many."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from ...workbook.problems import OWN_FAULT, CallError, DataError, NoAnswerError, Problem
from ...workbook.tables import DAILY_STATUS, WORK_ORDERS
from ..counts.fit import estimate
from ..counts.status import Status
from ..findings import Page, bearing_on
from ..forecast.backtest import days_briefed, replay
from ..forecast.outlook import key_day, look_ahead_for_briefing
from ..forecast.withholding import WithheldError
from ..plan.plan import Plan, make_plan
from ..plan.vehicles import Case
from ..study import FleetAsOf, Study
from ..study.options import Model
from ..topic import Topic
from .advice import AT_FAULT, IN_DOUBT, Advice, recommend, trust
from .catalogue import topics
from .contents import MANY_FLEETS, ORIGINS_WITH_MANY, Contents, FleetBrief
from .running_order import AnyPage, running_order
from .sections import USUAL

SHOWN_AHEAD = range(30, 121)
"""The chart runs a little past the key day, within these many days."""


@dataclass(frozen=True)
class Briefing(Contents):
    """The contents, and every page made from them."""

    running_order: Sequence[AnyPage]


def brief(study: Study, model: Model = "best", sections: Collection[str] = (USUAL,)) -> Briefing:
    study.refuse_if_strict()
    study = replace(study, options=replace(study.options, model=model))
    asked = [topic for topic in topics(study) if {USUAL, *topic.sections} & set(sections)]
    pages, failures = _topic_pages(study, asked)
    pages = [page for page in pages if {USUAL, page.section} & set(sections)]
    uncounted = (
        not study.subjects and study.has(WORK_ORDERS) and bool(pages or len(study.record.orders))
    )
    subjects = study.each_fleet() if study.subjects or not (pages or uncounted) else ()
    most_origins = ORIGINS_WITH_MANY if len(study.subjects) > MANY_FLEETS else None
    fleets = [_brief_fleet(it, model, most_origins, study.problems) for it in subjects]
    fleets.sort(key=lambda fleet: fleet.status.margin)
    withheld = [it.withheld for it in fleets if it.withheld and not it.outlook]
    plan = make_plan(study, outlooks={it.name: it.outlook for it in fleets}, withheld=withheld)
    cases = {it.standing.name: it for it in plan.cases if it.standing.subject}
    fleets = [_advised(it, plan, cases[it.name]) for it in fleets]
    notes = [
        note
        for fleet in fleets
        for note in (fleet.outlook.notes() if fleet.outlook else fleet.subject.item_notes())
    ]
    notes += [it.withheld for it in fleets if it.withheld and it.outlook]
    settings = study.tables.settings
    if len({each.marking for each in settings if each.marking}) > 1:
        fault = "The files bear different markings, and all of them are shown."
        notes.append(
            Problem(
                "warning",
                fault,
                "Give them the one that applies to the whole.",
                kind="markings-differ",
            )
        )
    contents = Contents(
        fleets,
        [*(fleet.name for fleet in study.unreported), *_silent_units(study)],
        model,
        study.options.seed,
        study.marking,
        "\n".join(dict.fromkeys(each.designation for each in settings if each.designation)),
        list(dict.fromkeys(each.note for each in settings if each.note)),
        [*failures.values(), *study.problems, *plan.problems, *notes],
        pages,
        sections,
        next((each.paper for each in settings if each.paper != "Letter"), "Letter"),
        uncounted,
        [it.standing for it in plan.cases] if uncounted else [],
        plan,
        list(failures),
    )
    return Briefing(**vars(contents), running_order=running_order(contents))


def _topic_pages(study: Study, asked: Sequence[Topic]) -> tuple[list[Page], dict[str, Problem]]:
    """The pages, and by its name each topic that failed. The rest of the briefing stands."""
    pages: list[Page] = []
    failures = {}
    for topic in asked:
        try:
            pages += topic.pages(study)
        except (CallError, DataError):
            raise
        except Exception as error:
            fault = (
                f"The briefing leaves out {topic.name}, in which Readiness met a fault of its own "
                f"({type(error).__name__}: {error})."
            )
            remedy = "No other page depends on it. Install Readiness again, or report the fault."
            failures[topic.name] = Problem("warning", fault, remedy, kind=OWN_FAULT)
    return pages, failures


def _advised(fleet: FleetBrief, plan: Plan, case: Case) -> FleetBrief:
    doubted = fleet.trust and bearing_on(fleet.name, plan.problems) and not fleet.trust.urgent
    lead = AT_FAULT if case.withheld else IN_DOUBT
    verdict = (
        fleet.trust._replace(lead=lead, urgent=True) if fleet.trust and doubted else fleet.trust
    )
    return replace(fleet, advice=recommend(plan, case), trust=verdict)


def _silent_units(study: Study) -> list[str]:
    """Units whose workbook is here, with their name on it and no counts in it."""
    fleets = [*(subject.fleet for subject in study.subjects), *study.unreported]
    heard = {name.casefold() for it in fleets for name in (it.unit, it.settings.name)}
    empty = (sheet.settings.name for sheet in study.tables.of(DAILY_STATUS) if sheet.rows.empty)
    return [
        name for name in dict.fromkeys(empty) if fleets and name and name.casefold() not in heard
    ]


def _brief_fleet(
    subject: FleetAsOf, model: Model, most_origins: int | None, problems: Sequence[Problem]
) -> FleetBrief:
    status = Status(subject)
    to_key_day = key_day(subject)[0] - subject.today
    length = min(max(to_key_day + 3, SHOWN_AHEAD[0]), SHOWN_AHEAD[-1])
    try:
        outlook = look_ahead_for_briefing(status, length, model).worked_out()
    except WithheldError as error:
        return FleetBrief(status, str(error), withheld=error.problem)
    except NoAnswerError as error:
        return FleetBrief(status, explanation=str(error))
    estimates = record = withheld = None
    with suppress(NoAnswerError):
        estimates = estimate(subject)
    try:
        record = replay(subject, model, most_origins, days_briefed(subject))
        verdict = trust(status, record, in_doubt=bool(bearing_on(subject.fleet.name, problems)))
    except NoAnswerError as error:
        verdict = Advice("Untested.", str(error), urgent=True)
        withheld = error.problem if isinstance(error, WithheldError) else None
    return FleetBrief(status, "", outlook, estimates, record, trust=verdict, withheld=withheld)
