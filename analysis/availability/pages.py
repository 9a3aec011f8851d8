"""The briefing's page on readiness for the deployment date, and its annex."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from ...calc.arrays import Floats
from ...calc.availability.tallies import totals
from ...workbook import days
from .. import words
from ..counts.status import Status
from ..findings import Doubts, Field, Page, Plot, ResultTable, Section, Value
from ..forecast.choice import of_counts
from ..forecast.outlook import Outlook, key_day, look_ahead_for_briefing
from ..quality.completeness import rate_caveat
from ..study import FleetAsOf, Study
from ..study.history import ItemHistory
from .detail import ItemDetail
from .downtime import UNSTATED, Downtime, Return
from .mix import Mix, goals, listed_needs

_ROWS, _BARS = 6, 4
_MOST_FLEETS = 40
_HISTORY = (
    "Each serial's orders are merged into down spells, which are cut at the dates it joined and "
    "left, and at the as-of date. A day under two orders goes to the older. The chance that all "
    "requirements are met at once takes the fleets to be independent, which is too hopeful or too "
    "gloomy if they share a shop or a shortage."
)
_LEARNED = (
    "An item that is down comes back with a daily chance that depends on the type of work and on "
    "how long it has been down. One that is up goes down with a chance that depends on its own "
    "record, the weekday and any field training. All are learned from this fleet and pulled "
    "toward its average, and the doubt about them widens the range."
)
_MIMMS = (
    "After B. F. Mimms's thesis (1992), each item alternates between up and down spells at rates "
    "drawn from their empirical-Bayes gamma posteriors."
)
_RANGES = (
    "An expected return is the day by which the item is as likely as not to be back, and Days to "
    "go holds 4 times in 5. By default a vehicle waits for its last part and then for the "
    "repair, and a promised date is weighed by how such dates slip. Boxes are from "
    "simulated futures: the box holds half of them, and the whiskers 4 in 5."
)


def deployment_pages(study: Study) -> list[Page]:
    """Every figure comes from the forecaster that page one uses for the same fleet."""
    subjects = [it for it in study.subjects if days.is_date(it.today)]
    needs = listed_needs(study)
    if not subjects or not (needs or any(it.reconciliation for it in subjects)):
        return []
    is_asked_for, needs = bool(needs), needs or goals(subjects, lambda it: it.needed)
    subjects = [it for need in needs for it in need.subjects]
    day = Counter(key_day(it)[0] for it in subjects).most_common(1)[0][0]
    outlooks: dict[int, Outlook] = {}

    def pmf_of(subject: FleetAsOf) -> Floats:
        outlook = look_ahead_for_briefing(Status(subject), day - subject.today, study.options.model)
        pmf = outlook.on_day(day)[None]
        outlooks[id(subject)] = outlook
        return pmf

    mix = Mix.of(needs, pmf_of)
    if not outlooks and not mix.withheld:
        return []
    weakest_first = [outlooks.get(id(it)) for each in mix.prospects for it in each.need.subjects]
    by_item = [ItemDetail.of(it) for it in weakest_first if it and not of_counts(it.model)]
    when = next((it.key_label for it in outlooks.values() if it.key_day == day), days.label(day))
    title = _title(subjects)
    panels = [_needs_panel(mix, title), *_item_panels(by_item, title, len(subjects))]
    lede = " ".join(mix.sentences())
    page = Page(
        "deployment", "Deployment", title, mix.headline(when), lede, panels, notable=is_asked_for
    )
    page = replace(page, doubts=Doubts.of(mix.withheld))
    models = {it.outlook.model for it in by_item}
    return [page, _annex(study, title, by_item, models)] if by_item else [page]


def _title(subjects: list[FleetAsOf]) -> str:
    if len(subjects) == 1:
        return subjects[0].fleet.name
    units = {it.fleet.unit for it in subjects}
    return (units.pop() if len(units) == 1 else "") or "All fleets"


def _needs_panel(mix: Mix, title: str) -> Section:
    first = mix.prospects[0]
    if len(mix.prospects) == 1 and first.pmf is not None:
        chances = first.pmf[-1][::-1].cumsum()[::-1].clip(0, 1)
        safe, last = (int(np.flatnonzero(chances >= level)[-1]) for level in (0.9, 0.03))
        start = int(np.flatnonzero(chances >= 0.98)[-1])
        shown = range(start, last + 1, max((last - start) // 10, 1))
        finding = f"You can plan on {first.need.subjects[0].noun.count(safe)}, 9 times in 10."
        table = ResultTable(
            finding,
            [Field("At least this many up"), Field("Chance", 0, percent=True)],
            [(f"{count:,}", float(chances[count])) for count in shown],
            Plot(finding, "Chance", (1,), kind="columns"),
        )
        return Section("What will be up", tables=[table])
    rows = [_need_row(it.data(), title) for it in mix.prospects[:_ROWS]]
    fields = list(map(Field, ("Equipment", "Required", "Expect", "Chance")))
    part = f"the weakest {_ROWS} of {len(mix.prospects)}"
    heading = f"What will be up: {part if mix.prospects[_ROWS:] else 'weakest first'}"
    return Section(heading, tables=[ResultTable(heading, fields, rows)])


def _need_row(need: dict[str, Any], title: str) -> tuple[Value, ...]:
    name, required = _within(need["name"], title), f"{need['required']:,}"
    if need["p_met"] is None:
        return name, required, None, None
    return name, required, words.between(need["low"], need["high"]), words.chance(need["p_met"])


def _within(name: str, title: str) -> str:
    """A fleet's name on a page that already names the unit, or the fleet itself."""
    return name.removeprefix(f"{title} · ")


def _item_panels(details: list[ItemDetail], title: str, fleets: int) -> list[Section]:
    if not details:
        return []
    weakest, downtime = details[0], Downtime.of([it.items for it in details])
    name = _within(weakest.subject.fleet.name, title)
    heading = "Until then" if name == title else f"Until then: {name}"
    down_now = _returns_panel(details, title)
    if len(details) < fleets:
        scope = f"Serials and causes cover {len(details)} of the {fleets} fleets."
        down_now = replace(down_now, sentences=[*down_now.sentences, scope])
    panels = [down_now, Section(heading, tables=[weakest.box_table()])]
    if downtime.total:
        table = downtime.table(_BARS + 1)
        table = replace(table, rows=[it for it in table.rows if it[0] != UNSTATED][:_BARS])
        tables = [table] if len(table.rows) > 1 else []
        panels.append(Section("What keeps them down", [downtime.sentence], tables))
    return panels


def _returns_panel(details: list[ItemDetail], title: str) -> Section:
    down = [(each, it.subject) for it in details for each in it.returns]
    if not down:
        return Section("Down now", ["Nothing is down now."])
    down.sort(key=lambda pair: (pair[0].p_back, -pair[0].days_down))
    rows = [_return_row(it, subject, title) for it, subject in down[:_ROWS]]
    headers = ("Serial", "Days down", "Expected", "Days to go", "In time")
    back = sum(it.p_back >= 0.5 for it, _ in down)
    heading = f"Of {len(down):,} down now, {words.how_many_are(back)} likely back in time"
    return Section(heading, tables=[ResultTable(heading, list(map(Field, headers)), rows)])


def _return_row(it: Return, subject: FleetAsOf, title: str) -> tuple[Value, ...]:
    fleet = subject.fleet
    owner = "" if fleet.name == title else fleet.equipment if fleet.unit == title else fleet.unit
    expected, earliest, latest = (
        when.toordinal() - subject.today if when else None
        for when in (it.expected, it.earliest, it.latest)
    )
    span = words.between(earliest, latest) if earliest and latest else "years"
    when = days.label(subject.today + expected, year=expected > 180) if expected else "years off"
    name = f"{owner} {it.serial}".strip()
    return name, words.rough(it.days_down), when, span, words.chance(it.p_back)


def _annex(study: Study, title: str, details: list[ItemDetail], models: set[Any]) -> Page:
    method = [_LEARNED] * ("learned" in models)
    method += [f"{_MIMMS} The spells are {name}." for name in sorted(models - {"learned"})]
    fields = [Field("Fleet"), Field("Record from"), Field("Items", 0), Field("Times down", 0)]
    fields += [Field("Days up between", 1), Field("Days down each", 1), Field("Up", 1, True)]
    rows = [
        (_within(it.subject.fleet.name, title), *_record(it.items)) for it in details[:_MOST_FLEETS]
    ]
    heading = "What the forecasts rest on"
    panels = [
        Section("Histories and the mix", [_HISTORY]),
        Section("The item forecast", method),
        Section("Return dates and boxes", [_RANGES]),
        Section(
            heading, list(filter(None, [rate_caveat(study)])), [ResultTable(heading, fields, rows)]
        ),
    ]
    return Page("deployment", "Deployment methods", title, "", "", panels, annex=True)


def _record(items: ItemHistory) -> tuple[Value, ...]:
    spells = items.spells
    (failures, up), (repairs, down) = (
        (float(it.sum()) for it in totals(spells, side)) for side in (spells.up, spells.down)
    )
    return (
        days.label(items.start),
        items.on_hand,
        int(failures),
        up / failures if failures else None,
        down / repairs if repairs else None,
        up / (up + down) if up else None,
    )
