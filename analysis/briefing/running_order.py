"""Which pages a briefing has, in the commander's order of interest."""

from dataclasses import replace

from ..findings import Doubts, Page, bearing_on
from ..plan.pages import meeting_pages, plan_pages
from .annex import fleet_list, method_pages, note_pages
from .changes import change_pages
from .contents import MANY_FLEETS, Contents, FleetBrief
from .fleet_page import FleetPage
from .no_counts import no_counts_page
from .odds import odds_pages
from .rollup import MOST_LISTED, RollUp
from .sections import SECTIONS, USUAL

AnyPage = RollUp | FleetPage | Page
FLEETS_IN_BODY = 3
"""With more than one beyond these, only the worst have pages in the body."""
_ROWS_FOR_MANY = 15
"""With many fleets, the usual plan and meeting list stop at so many rows."""


def running_order(briefing: Contents) -> list[AnyPage]:
    first = _page_one(briefing)
    own, others = _fleet_pages(briefing)
    topics = sorted(briefing.pages, key=lambda page: list(SECTIONS).index(page.section))
    pages: list[AnyPage] = [*first, *_plan(briefing), *_overview(briefing), *own]
    pages += [page for page in topics if not page.annex and _is_wanted(briefing, page)]
    later = others
    if "methods" in briefing.sections:
        later += [*method_pages(briefing), *(page for page in topics if page.annex)]
    if briefing.has_notes or not pages:
        later += note_pages(briefing)
    elif briefing.doubts.noted:
        later += note_pages(briefing, doubts_only=True)
    pages += later
    return [replace(page, doubts=briefing.doubts) for page in pages[:1]] + pages[1:]


def _is_wanted(briefing: Contents, page: Page) -> bool:
    """With no count and no list of those down, the topics' pages are all that there is to say."""
    is_usual = page.notable or not (briefing.fleets or briefing.down_only)
    return page.section in briefing.sections or (USUAL in briefing.sections and is_usual)


def _page_one(briefing: Contents) -> list[AnyPage]:
    if briefing.uncounted:
        return [no_counts_page(briefing)]
    if len(briefing.fleets) > 1:
        return [RollUp(briefing)]
    return [FleetPage(fleet) for fleet in briefing.fleets]


def _plan(briefing: Contents) -> list[Page]:
    pages, usual_rows = [], _ROWS_FOR_MANY if len(briefing.fleets) > MANY_FLEETS else None
    for section, make in (("plan", plan_pages), ("meeting", meeting_pages)):
        if section in briefing.sections:
            pages += make(briefing.plan, briefing.title, None)
        elif USUAL in briefing.sections:
            pages += make(briefing.plan, briefing.title, usual_rows)
    return pages


def _overview(briefing: Contents) -> list[Page]:
    fleets = briefing.fleets
    pages = change_pages(briefing) if len(fleets) > 1 else odds_pages(fleets[0]) if fleets else []
    return [page for page in pages if _is_wanted(briefing, page)]


def _fleet_pages(briefing: Contents) -> tuple[list[AnyPage], list[AnyPage]]:
    """Those for the body, and those for the annex."""
    fleets, chosen = briefing.fleets, briefing.sections
    if len(fleets) < 2 or not {USUAL, "fleets", "every-fleet"} & set(chosen):
        return [], []
    body = len(fleets) if len(fleets) <= FLEETS_IN_BODY + 1 else FLEETS_IN_BODY
    own: list[AnyPage] = [_own_page(briefing, fleet) for fleet in fleets[:body]]
    if "every-fleet" in chosen or ("fleets" in chosen and len(fleets) <= MANY_FLEETS):
        return own, [_own_page(briefing, fleet, annex=True) for fleet in fleets[body:]]
    return own, [fleet_list(briefing)] if "fleets" in chosen or len(fleets) > MOST_LISTED else []


def _own_page(briefing: Contents, fleet: FleetBrief, annex: bool = False) -> FleetPage:
    """Its own doubts come first, since page one has led with those about all fleets."""
    doubts = Doubts.of(bearing_on(fleet.name, briefing.problems), fleet.name)
    general = tuple(it.doubt for it in briefing.problems if it.doubt and not it.fleet)
    shown = sorted(doubts.shown, key=lambda it: it.sentence.startswith(general))
    return FleetPage(fleet, annex, replace(doubts, shown=shown, noted=briefing.doubts.noted))
