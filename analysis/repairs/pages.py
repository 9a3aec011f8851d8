"""The briefing's pages on how long repairs take and which parts hold the fleet down.

Their figures are as observed, with open orders allowed for, so none rests on the Weibull.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ...workbook.records import Records
from .. import words
from ..findings import Field, Page, Plot, ResultTable, Section
from ..study import Study
from . import offenders, parts
from .completeness import rate_caveat
from .durations import summary_table, wholes
from .groups import FEW, Group, Method
from .listed import listed_measures
from .measures import DOWNTIME, MAN_HOURS, SUPPLY_TIME, record_measures
from .plots import empirical_distribution, round_step
from .quality import quality_of
from .stock_numbers import ranked_parts, stock_levels
from .wording import length

_QUICK = Method(resamples=0)
_ROWS = 6
_HORIZONS = (1, 7, 14, 30)
_WAITS = (0, 1, 7, 14, 30, 60)
_METHODS = (
    "Times in the briefing are Kaplan-Meier estimates: an open order or an awaited part counts as "
    "lasting at least as long as it has. Downtime and supply time are in days.",
    "The Weibulls are fitted by maximum likelihood, after Hartmann (2001). A shape below 1 means "
    "that the longer a job has lasted, the longer it is likely to go on. "
    "`readiness durations` gives the bounds and tests.",
)
_PART_METHODS = (
    "The critical index is relevance × mean supply days² × orders. Each day that an item waited is "
    "charged to the awaited part that came last. Stock levels assume random demand at the past "
    "rate, and that each issue is reordered at once."
)


def repair_pages(study: Study) -> list[Page]:
    records = study.records
    groups = wholes(record_measures(records), _QUICK)
    listed = wholes(listed_measures(study.tables)[0], _QUICK)
    subject = _subject(study)
    body = [_repairs_page(study, groups, subject), _parts_page(study, groups, subject)]
    pages = [page for page in body if page] or _listed_pages(listed, subject)
    if not groups and not listed:
        return pages
    notes = [*_METHODS, *[_PART_METHODS] * bool(len(records.parts))]
    panels = [Section("Fits", notes, [summary_table([*groups, *listed])])]
    panels += [quality_of(study).section()] if groups else []
    headline = "Repair and supply times: methods and records"
    return [*pages, Page("repairs", "Annex", subject, headline, "", panels, annex=True)]


def _subject(study: Study) -> str:
    rows = study.records.orders if len(study.records.orders) else study.records.parts
    fleets = rows[["Unit", "Equipment"]].drop_duplicates()
    if len(fleets) > 1:
        return f"All {len(fleets):,} fleets"
    return " · ".join(filter(None, fleets.iloc[0])) if len(fleets) else ""


def _pick(groups: Sequence[Group], measure: str, kinds: Sequence[str | None]) -> Group | None:
    own = {it.labels.get("Type"): it for it in groups if it.measure.name == measure}
    return next((own[kind] for kind in kinds if kind in own), None)


def _spread(group: Group, things: str, done: str) -> str:
    """ "Half of repairs are done within 3 days, but one in ten takes over 41 days"."""
    half, most, unit = group.curve.quantile(0.5), group.curve.quantile(0.9), group.measure.unit
    if not half:
        return f"Over half of {things} last longer than {length(group.curve.last, unit)}"
    text = f"Half of {things} {done} within {length(half, unit)}"
    if most and most < 2 * half:
        return f"{text}, and nine in ten within {length(most, unit)}"
    return f"{text}, but one in ten takes over {length(most or group.curve.last, unit)}"


def _repairs_page(study: Study, groups: Sequence[Group], subject: str) -> Page | None:
    repairs = _pick(groups, DOWNTIME, ["Corrective"])
    if not repairs:
        return None
    data, kind = repairs.data, "How long repairs take"
    lede = (
        f"From {words.plural(data.n, 'corrective work order')}, {data.n - data.ended:,} still open."
    )
    if data.ended < FEW:
        headline = "Too few repairs have finished to say how long they take"
        return Page("repairs", kind, subject, headline, f"{lede} It takes about {FEW}.", [])
    times = np.sort(repairs.measure.rows["lower"].to_numpy())[::-1]
    if times.any():
        share = times[: round(len(times) / 10)].sum() / times.sum()
        lede += f" The slowest tenth account for {share:.0%} of their downtime."
    panels = [
        _curves(repairs, _pick(groups, DOWNTIME, ["Scheduled"])),
        _chances(repairs),
        _slowest(repairs),
        _labour(_pick(groups, MAN_HOURS, ["Corrective"])),
        _offenders(study) if study.records.parts.empty else None,
    ]
    headline = _spread(repairs, "repairs", "are done")
    return Page("repairs", kind, subject, headline, lede, [it for it in panels if it][:4])


def _curves(repairs: Group, services: Group | None) -> Section:
    drawn = {"Repairs": repairs}
    drawn |= {"Scheduled work": services} if services and services.data.ended >= FEW else {}
    reach = repairs.curve.quantile(0.95) or repairs.curve.last
    scale, unit = (24, "hours") if reach < 3 else (1, "days")
    step = round_step(reach * scale / 60)
    step = max(step, 1) if (repairs.curve.times % 1 == 0).all() else step
    times = (step * np.arange(int(reach * scale / step) + 2)).tolist()
    rows = [
        [time, *(it.curve.chance_within(time / scale) for it in drawn.values())] for time in times
    ]
    fields = [Field(f"{unit.capitalize()} down"), *(Field(name, 0, True) for name in drawn)]
    known = [(it, share) for it in (7, 1) if (share := repairs.curve.chance_within(it)) is not None]
    within, share = next((it for it in known if it[1] < 0.95), known[-1] if known else (0, 0))
    title = (
        f"{share:.0%} of repairs are back within {length(within, 'days')}"
        if within
        else "Share back"
    )
    plot = Plot(title, "Share back", tuple(range(1, len(fields))), "line")
    return Section(title, [], [ResultTable("Share back", fields, rows, plot)])


def _chances(repairs: Group) -> Section:
    found = [[repairs.chance(within, waited) for within in _HORIZONS] for waited in _WAITS]
    found = [row for row in found if row[0].lasted >= FEW]
    rows = [
        [
            length(row[0].waited, "days") if row[0].waited else "Just down",
            *("–" if it.observed is None else words.chance(it.observed) for it in row),
        ]
        for row in found
    ]
    fields = [Field("Down so far"), *(Field(f"In {length(it, 'days')}") for it in _HORIZONS)]
    week = [row[1].observed for row in found if row[1].observed is not None]
    falls = len(week) > 1 and week[-1] < week[0] - 0.15
    heading = (
        "The longer it is down, the worse the odds" if falls else "The chance that it is back soon"
    )
    return Section(heading, [], [ResultTable("Chance of being back", fields, rows)])


def _parts_of(whole: Group, labels: Sequence[str]) -> list[tuple[str, Group]]:
    varied = [it for it in labels if whole.measure.rows[it].nunique() > 1]
    found = replace(whole, name="").split(varied)
    return [(it.name * bool(varied), it) for it in found if it.data.ended >= FEW]


def _slowest(repairs: Group) -> Section | None:
    """By fleet, or with one fleet, by trade. The mean is what costs readiness."""
    for header, labels in (("Fleet", ("Unit", "Equipment")), ("Trade", ("Trade",))):
        if len(found := _parts_of(repairs, labels)) > 1:
            found.sort(key=lambda pair: -pair[1].curve.restricted_mean())
            rows = [
                (
                    name,
                    it.data.n,
                    it.curve.restricted_mean(),
                    *map(it.curve.quantile, (0.5, 0.9)),
                    it.data.n - it.data.ended,
                )
                for name, it in found[:_ROWS]
            ]
            fields = [Field(header), Field("Repairs", 0)]
            fields += [Field(it, 1) for it in ("Mean days", "Median", "9 in 10")] + [
                Field("Open", 0)
            ]
            heading = f"{found[0][0]} repairs have taken longest"
            return Section(heading, [], [ResultTable("Days down", fields, rows)])
    return None


def _labour(hours: Group | None) -> Section | None:
    if not hours or not (found := _parts_of(hours, ["Trade"])):
        return None
    found.sort(key=lambda pair: -pair[1].curve.restricted_mean())
    rows = [
        (name or "All repairs", *map(it.curve.quantile, (0.5, 0.9))) for name, it in found[:_ROWS]
    ]
    fields = [Field("Trade"), Field("Half within", 1), Field("Nine in ten within", 1)]
    title = f"A repair takes {words.rough(hours.curve.restricted_mean())} man-hours on average"
    plot = Plot(title, "Man-hours", (1, 2), "bars")
    return Section(title, [], [ResultTable("Man-hours", fields, rows, plot)])


def _offenders(study: Study) -> Section | None:
    records = study.records
    found = offenders.repeat_offenders(records)
    clear = found[found["stands_out"]]
    if clear.empty:
        return None
    table = offenders.offenders_table(clear.head(_ROWS - 1), records)
    table = replace(table, fields=table.fields[:-1], rows=[row[:-1] for row in table.rows])
    who = f"{words.plural(len(clear), 'item')} break{'s' * (len(clear) == 1)}"
    heading = f"{who} more often than chance explains"
    return Section(heading, list(filter(None, [rate_caveat(study)])), [table])


def _parts_page(study: Study, groups: Sequence[Group], subject: str) -> Page | None:
    records = study.records
    if records.parts.empty:
        return None
    found = ranked_parts(records, records.parts)
    total, panels = found["days_held"].sum(), []
    worst = found.nlargest(1, "days_held" if total else "critical_index").iloc[0]
    name = worst["item"] or worst["stock_number"]
    if total:
        headline = (
            f"{name} causes {worst['days_held'] / total:.0%} of the time spent waiting for parts"
        )
        title = f"Items were down {total:,.0f} days for parts"
        panels.append(
            Section(
                title, [], [parts.bars(found[found["days_held"] > 0], "days_held", title, _ROWS)]
            )
        )
    else:
        headline = f"{name} is the most critical part"
        title = "Slow, frequent and important parts rank highest"
        panels.append(Section(title, [], [parts.bars(found, "critical_index", title, _ROWS)]))
    panels += filter(None, [_critical(records, found), _waiting(found), _offenders(study)])
    supply = _pick(groups, SUPPLY_TIME, ["Corrective", None])
    orders = words.plural(len(records.parts), "part order")
    lede = f"From {orders}, {found['awaited'].sum():,} still awaited."
    if supply and supply.data.ended >= FEW:
        lede += f" {_spread(supply, 'the jobs that need parts', 'have them all')}."
    if rate_caveat(study):
        lede += " The records are incomplete, so the counts and stock levels are too low."
    return Page("parts", "Which parts hold the fleet down", subject, headline, lede, panels)


def _named(found: pd.DataFrame) -> pd.DataFrame:
    return found.assign(item=[parts.part_name(row) for row in parts.plain_rows(found)])


def _critical(records: Records, found: pd.DataFrame) -> Section:
    top = _named(stock_levels(records, records.parts, found.head(_ROWS), parts.FILL_RATE))
    keys = ["item", "orders", "mean_days", "median_days", "stock_level"]
    names = {"item": "Part", "stock_level": f"Stock for {words.goal(parts.FILL_RATE)}"}
    table = parts.parts_table("By critical index", top, keys, names)
    stocked = top["stock_level"].notna().any()
    return Section(
        f"The most critical parts{', and the stock that covers them' * int(stocked)}", [], [table]
    )


def _waiting(found: pd.DataFrame) -> Section | None:
    waiting = found[found["items_waiting"] > 0]
    if waiting.empty:
        return None
    top = _named(waiting.nlargest(_ROWS, ["items_waiting", "days_held"]))
    table = parts.parts_table(
        "Awaited now",
        top,
        ["item", "items_waiting", "awaited"],
        {"item": "Part", "awaited": "Orders open"},
    )
    count = words.plural(len(waiting), "part")
    return Section(
        f"{count} {'is' if len(waiting) == 1 else 'are'} holding items down now", [], [table]
    )


def _listed_pages(groups: Sequence[Group], subject: str) -> list[Page]:
    """A Durations table has the page only where there are no work orders to fill it."""
    drawn = [(it, table) for it in groups[:2] if (table := empirical_distribution(it))]
    if not drawn:
        return []
    first = drawn[0][0]
    panels = [Section(it.measure.name, [], [table]) for it, table in drawn]
    headline = f"{first.measure.name}: {drawn[0][1].plot and drawn[0][1].plot.title}"
    lede = (
        f"From {words.plural(first.data.n, 'duration')}, of which {first.data.ended:,} have ended."
    )
    return [Page("repairs", "Durations", subject, headline, lede, panels)]
