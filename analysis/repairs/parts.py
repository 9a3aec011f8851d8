"""Which parts hold the fleet down, and how many of each should be stocked?"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from ...workbook.audience import at_prompt, option
from ...workbook.problems import CallError, DataError, Problem
from ...workbook.reading.text import fold
from ...workbook.tables import WORK_ORDERS
from ..findings import Field, Findings, Plot, ResultTable, Section
from ..quality.completeness import rate_caveat
from ..quality.part_checks import part_warnings
from ..study import Study
from ..study.maintenance import MaintenanceRecord
from ..words import goal, length, plural, series
from . import offenders as repeats
from .demand import SHORTEST_RECORD, PartOrders
from .measures import with_order_labels
from .stock_numbers import overall_fill, part_statistics, ranked_parts, stock_levels

FILL_RATE = 0.95
FIELDS = {
    "stock_number": Field("Stock number"),
    "item": Field("Item"),
    "orders": Field("Orders", 0),
    "work_orders": Field("Work orders", 0),
    "quantity": Field("Quantity"),
    "awaited": Field("Awaited", 0),
    "mean_days": Field("Mean days", 1),
    "median_days": Field("Median days", 1),
    "p90_days": Field("9 in 10 within", 1),
    "sd_days": Field("Std. dev.", 1),
    "min_days": Field("Shortest", 1),
    "max_days": Field("Longest", 1),
    "relevance": Field("Relevance"),
    "critical_index": Field("Critical index", 0),
    "days_held": Field("Days down for it", 0),
    "items_waiting": Field("Down for it now", 0),
    "orders_a_year": Field("Orders a year", 1),
    "stock_level": Field("Stock level", 0),
    "fill_rate": Field("Fill rate", 1, percent=True),
    "expected_days": Field("Days to expect", 0),
}
_SHORT = {
    "mean_days": "Mean",
    "median_days": "Median",
    "orders_a_year": "A year",
    "expected_days": "Wait",
    "stock_level": "Stock",
    "days_held": "Days down",
}
_BY_TYPE = ["orders", "quantity", "mean_days", "median_days", "critical_index"]
_MOST_OFFENDERS = 1_000


def plain_rows(frame: pd.DataFrame) -> list[dict[Any, Any]]:
    """Rows of Python's own values, with None for a blank."""
    return frame.astype(object).where(frame.notna(), None).to_dict("records")


def part_name(part: Any) -> str:
    return f"{part['item']} ({part['stock_number']})" if part["item"] else part["stock_number"]


def parts_table(
    title: str, found: pd.DataFrame, keys: list[str], names: Mapping[str, str] = {}
) -> ResultTable:
    """A column with nothing in it is left out. `names` replaces the usual headers."""
    keys = [key for key in keys if (found[key].notna() & (found[key] != "")).any()]
    rows = [list(row.values()) for row in plain_rows(found[keys])]
    rows = [
        [int(it) if isinstance(it, float) and it.is_integer() else it for it in row] for row in rows
    ]
    fields = [replace(FIELDS[key], header=names.get(key, FIELDS[key].header)) for key in keys]
    return ResultTable(title, fields, rows)


def bars(found: pd.DataFrame, key: str, title: str, most: int) -> ResultTable:
    """Parts go by their names, unless two share one."""
    top = found.nlargest(most, key)
    clear = (top["item"] != "") & ~top["item"].duplicated(keep=False)
    names = top["item"].where(clear, [part_name(row) for row in plain_rows(top)])
    rows = list(zip(names, top[key].tolist(), strict=True))
    plot = Plot(title, FIELDS[key].header, (1,), "bars")
    return ResultTable(FIELDS[key].header, [Field("Part"), FIELDS[key]], rows, plot, detail=True)


def critical_sentence(found: pd.DataFrame) -> str:
    first = plain_rows(found.head(1))[0]
    if first["mean_days"] is None:
        return "Without Received dates, no part can be ranked by how long it takes."
    hedge = "at least " if first["mean_is_at_least"] else "about " if first["awaited"] else ""
    mean = hedge + length(first["mean_days"], "days")
    median = first["median_days"]
    skewed = median is not None and first["orders"] > 2 and median < 0.8 * first["mean_days"]
    half = f", though half came within {length(median, 'days')}" if skewed else ""
    return (
        f"{part_name(first)} is the most critical part: {plural(first['orders'], 'order')}, taking "
        f"{mean} on average{half}."
    )


def held_sentence(found: pd.DataFrame) -> str:
    total = found["days_held"].sum()
    if not total:
        return ""
    first = plain_rows(found.nlargest(1, "days_held"))[0]
    return (
        f"Items were down for {total:,.0f} days awaiting parts, and {part_name(first)} accounts "
        f"for {first['days_held'] / total:.0%} of them."
    )


def share(value: float) -> str:
    """To a whole point, and never all or none."""
    return "under 1%" if value < 0.01 else "over 99%" if value > 0.99 else f"{value:.0%}"


def wait_sentence(orders: PartOrders) -> str:
    if orders.full_waits() is None:
        return ""
    if orders.mean_wait is None:
        return (
            "Too many orders outlast the record for it to show the mean wait, so mean days and "
            "stock levels are rough."
        )
    return f"An order takes about {length(orders.mean_wait, 'days')} on average."


def unseen_sentence(unseen_share: float, span: int) -> str:
    said = share(unseen_share)
    said = f"About {said}" if said[0].isdigit() else said.capitalize()
    return f"{said} of demand will be for parts that were not ordered in these {span:,} days."


def stock_sentences(orders: PartOrders, stocked: pd.DataFrame, fill_rate: float) -> list[str]:
    if orders.span < SHORTEST_RECORD:
        return [
            f"A stock level takes {SHORTEST_RECORD} days of records, and these cover {orders.span}."
        ]
    if not orders.waits:
        return ["Too few parts are known to have come yet, so there are no stock levels."]
    if not orders.expected or (overall := overall_fill(stocked)) is None:
        return ["No quantity has been ordered, so there are no stock levels."]
    unseen = orders.expected.unseen_share
    return [
        f"These stock levels should meet {share(overall)} of the demand for the parts listed at "
        f"once, and at least {goal(fill_rate)} for each.",
        unseen_sentence(unseen, orders.span)
        + (
            f" So they meet {share(overall * (1 - unseen))} of all demand."
            if unseen >= 0.01
            else ""
        ),
        "A level counts what is on the shelf and on order. It holds if the fleet is worked as it "
        "has been, and each issue is reordered straight away.",
    ]


def _type_named(text: str) -> str:
    choices = WORK_ORDERS["Type"].choices
    for kind, others in choices.items():
        if fold(text) in map(fold, filter(None, [kind, *others.split("|")])):
            return kind
    raise CallError(f'{option("type")} is "{text}". Use one of {", ".join(choices)}.')


def parts_findings(
    study: Study, fill_rate: float = FILL_RATE, kind: str | None = None, top: int = 15
) -> Findings:
    """`kind` keeps to the parts for one Type of work. The terminal shows the `top` rows."""
    kind = None if kind is None else _type_named(kind)
    study.refuse_if_strict()
    record = study.record
    if record.parts.empty and record.orders.empty:
        message = (
            "There are no usable parts or work orders. Parts needs rows with Stock Number and "
            "Ordered, on or before any as-of date."
        )
        raise DataError(message, tuple(study.problems))
    parts = with_order_labels(record, record.parts)
    parts = parts[parts["Type"] == kind] if kind else parts
    data: dict[str, Any] = {"as_of": record.now and record.now.date(), "fill_rate": fill_rate}
    data |= {"overall_fill_rate": None, "unseen_share": None, "mean_days": None, "parts": []}
    if parts.empty:
        none = f"No parts are recorded{f' for {kind.lower()} work orders' if kind else ''}."
        sections = [Section("Parts", [none])]
    else:
        orders = PartOrders(record, parts)
        found = stock_levels(orders, ranked_parts(orders), fill_rate)
        sections, data["parts"] = _part_sections(orders, found, fill_rate, top)
        data |= overall_figures(orders, found)
    offenders, again = repeats.repeat_offenders(record), repeats.repeated_parts(record)
    data["repeat_offenders"] = plain_rows(offenders.head(_MOST_OFFENDERS))
    data["repeated_parts"] = plain_rows(again.head(_MOST_OFFENDERS))
    caveat = rate_caveat(study)
    if len(record.orders):
        sections.append(_offender_section(record, offenders, again, top))
    notes = part_warnings(study.all_rows)
    if caveat:
        notes.append(
            Problem(
                "warning",
                caveat,
                "Take counts and stock levels as the least likely.",
                kind="orders-missing",
            )
        )
        sections = [
            replace(it, sentences=[*it.sentences, caveat]) for it in sections[:1]
        ] + sections[1:]
    first = sections[0]
    said = [
        *first.sentences[:2],
        caveat,
        *(it.sentences[0] for it in sections[1:2] if it.sentences),
    ]
    said += sections[-1].sentences[:1] if len(record.orders) else []
    tables = [*first.charts[:1], *first.tables[:1]]
    answer = Section(first.heading, list(dict.fromkeys(filter(None, said))), tables)
    return study.findings("Parts", sections, data, notes, [answer])


def overall_figures(orders: PartOrders, stocked: pd.DataFrame) -> dict[str, float | None]:
    return {
        "overall_fill_rate": overall_fill(stocked),
        "unseen_share": orders.expected.unseen_share if orders.expected else None,
        "mean_days": orders.mean_wait,
    }


def _part_sections(
    orders: PartOrders, found: pd.DataFrame, fill_rate: float, top: int
) -> tuple[list[Section], list[dict[str, Any]]]:
    parts, awaited = orders.rows, int(found["awaited"].sum())
    counted = "at least as long as they have waited"
    if orders.full_waits() is not None:
        counted = "what they have waited and should yet wait"
    sentences = [
        held_sentence(found),
        critical_sentence(found),
        f"There {'is' if len(parts) == 1 else 'are'} {plural(len(parts), 'order')} for "
        f"{plural(len(found), 'stock number')}."
        + f" Those still awaited ({awaited:,}) count for {counted}."
        * bool(awaited),
        wait_sentence(orders),
        "The most critical parts are slow, often needed and important. They are ranked by "
        "Hartmann's index: relevance (1 if blank) × mean days² × orders.",
    ]
    brief = ["stock_number", "item", "orders", "mean_days", "median_days", "days_held"]
    tables = [parts_table("The most critical, with supply days", found.head(top), brief, _SHORT)]
    if found["days_held"].sum():
        title = f"{part_name(found.nlargest(1, 'days_held').iloc[0])} has kept items down longest"
        tables.append(bars(found[found["days_held"] > 0], "days_held", title, 10))
    elif len(timed := found.dropna(subset="mean_days").head(10)):
        tables.append(bars(timed, "mean_days", "The waits for the most critical parts", 10))
    stock = ["stock_number", "item", "orders_a_year", "expected_days", "stock_level", "fill_rate"]
    sections = [
        Section("Critical parts", list(filter(None, sentences)), tables),
        Section(
            "Stock levels",
            stock_sentences(orders, found, fill_rate),
            [parts_table("Stock of the most critical parts", found.head(top), stock, _SHORT)],
        ),
    ]
    by_type = {
        str(kind): part_statistics(PartOrders(orders.record, rows))
        for kind, rows in parts.groupby("Type", observed=True)
        if kind
    }
    every = [parts_table("All work", found, list(FIELDS))]
    every += [
        parts_table(f"{kind} work", own, [key for key in FIELDS if key in own])
        for kind, own in by_type.items()
        if len(by_type) > 1
    ]
    counts = series(
        [f"{own['orders'].sum():,} for {kind.lower()}" for kind, own in by_type.items()]
    )
    if len(by_type) > 1:
        where = f"Of the orders, {counts} work are listed apart"
        where += at_prompt(" in --json and -o, or with --type.", ".")
    else:
        where = at_prompt("--json and -o give", "This gives") + " every figure for every part."
    sections.append(
        Section(
            "Every part",
            [where],
            [replace(it, detail=True) for it in every],
        )
    )
    apart = {
        kind: dict(zip(own["stock_number"], plain_rows(own[_BY_TYPE]), strict=True))
        for kind, own in by_type.items()
    }
    rows = plain_rows(found)
    for row in rows:
        number = row["stock_number"]
        row["by_type"] = {kind: own[number] for kind, own in apart.items() if number in own}
    return sections, rows


def _offender_section(
    record: MaintenanceRecord, offenders: pd.DataFrame, again: pd.DataFrame, top: int
) -> Section:
    tables = [repeats.offenders_table(offenders.head(top), record)] * bool(len(offenders))
    if len(again := again.head(top)):
        names = [part_name(row) for row in plain_rows(again)]
        rows = list(
            zip(repeats.item_names(again, record), names, again["jobs"].tolist(), strict=True)
        )
        fields = [Field("Item"), Field("Part"), Field("Separate jobs", 0)]
        tables.append(ResultTable("The same part again", fields, rows))
    return Section("Repeat offenders", [repeats.offenders_sentence(offenders, record)], tables)
