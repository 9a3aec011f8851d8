"""The parts that each vehicle lacks, with those whose rows are incomplete."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from ...calc.forecast.schedule import AwaitedPart, Promise
from ...workbook.problems import Problem
from ...workbook.record_links import stock_key
from ...workbook.tables import DEADLINE_REPORT, PARTS
from .frames import day_of, rows_of
from .maintenance import MaintenanceRecord

_NO_NUMBER = re.compile(r"(?i)\W*|tb[acd]|unk(nown)?|n/?a|none|pending|no nsn")
_DOUBT = "Some awaited parts have no stock number, so the plan cannot free their vehicles."
_ASSUMED = "Some parts have no Received date to read, and the plan takes them to be awaited."
PART_COLUMNS = ("Stock Number", "Item", "Quantity", "Ordered", "Expected")


def part_key(number: str) -> str:
    """A stock number is the same part as its last nine digits, which are its NIIN."""
    key = "" if _NO_NUMBER.fullmatch(number) else stock_key(number)
    return key[-9:] if key.isdigit() and len(key) == 13 else key


def awaited_part(
    jobs: pd.DataFrame, job: int, number: str, item: str, quantity: Any, ordered: Any, due: Any
) -> AwaitedPart:
    """From the cells of PART_COLUMNS. With no day ordered, it has waited as long as its job."""
    since = day_of(ordered) or jobs["Opened"][job].toordinal()
    promise = Promise(day) if (day := day_of(due)) else None
    count = None if pd.isna(quantity) else float(quantity)
    return AwaitedPart(number, since, promise, item, count, part_key(number))


def full_name(part: AwaitedPart) -> str:
    """Its name with its stock number, or whichever of them it has."""
    item, number = part.item, part.stock_number
    named = part.key and item and item != number
    return f"{item} ({number})" if named else item or number or "A part"


def first_promises(record: MaintenanceRecord, of: str) -> dict[int, int | None]:
    """By row, the first date promised for each "part" or "order"."""
    given = record.rows.promises
    given = given[(given["part"] >= 0) == (of == "part")].drop_duplicates(of)
    return {row: day_of(due) for row, due in rows_of(given, of, "Expected")}


def awaited_parts(record: MaintenanceRecord) -> tuple[dict[int, list[AwaitedPart]], list[Problem]]:
    """By open job. Where no part has a stock number, the parts go by their names."""
    jobs = record.jobs[record.jobs["is_open"]]
    parts = record.parts[record.parts["job"].isin(jobs.index) & record.parts["Received"].isna()]
    rows, first = (
        list(rows_of(parts, "job", "sheet", *PART_COLUMNS)),
        first_promises(record, "part"),
    )
    numbered = {
        sheet for _, sheet, number, item, *_ in rows if number.casefold() != item.casefold()
    }
    by_job: dict[int, list[AwaitedPart]] = defaultdict(list)
    unnumbered = []
    for at, (job, sheet, number, item, *rest) in zip(parts.index, rows, strict=True):
        part = awaited_part(jobs, job, number, item, *rest)._replace(first_due=first.get(at))
        by_name = record.rows.sheets[sheet].counted and number.casefold() == item.casefold()
        part = part._replace(key="") if by_name and sheet in numbered else part
        by_job[job].append(part)
        unnumbered += [] if part.key else [at]
    problems = record.rows.warnings(
        parts.loc[unnumbered].assign(Serial=lambda it: jobs["Serial"].loc[it["job"]].to_numpy()),
        "Stock Number",
        lambda row: f"{row['Serial']} waits for {row['Item'] or 'a part'} with no stock number.",
        "Fill it in.",
        _DOUBT,
        kind="part-without-number",
    )
    if not parts["dated"].all():
        remedy = "Give Parts a Received column, and leave it blank while a part is awaited."
        problems.append(
            Problem("warning", _ASSUMED, remedy, doubt=_ASSUMED, kind="parts-taken-as-awaited")
        )
    for job, serial, part, place in _set_aside(record, jobs):
        by_job[job].append(part)
        if not part.key:
            fault = f"{serial} waits for {part.item or 'a part'} with no stock number."
            problems.append(replace(place, fault=fault))
    return by_job, problems


def _set_aside(
    record: MaintenanceRecord, jobs: pd.DataFrame
) -> Iterator[tuple[int, str, AwaitedPart, Problem]]:
    """A row that was set aside still says that its vehicle lacks something."""
    for sheet in (it for it in record.rows.sheets if not it.good.all()):
        if sheet.table not in (PARTS, DEADLINE_REPORT):
            continue
        link, due = ("Work Order", "Expected") if sheet.table is PARTS else ("Serial", "ESD")
        left = ~sheet.good & sheet.filled(link) & ~sheet.filled("Received")
        if sheet.current is not None:
            left &= sheet.current & (sheet.filled("Stock Number") | sheet.filled("Item"))
        owners = defaultdict(list)
        for job, (name, *names) in zip(
            jobs.index, rows_of(jobs, link, "Serial", "Unit"), strict=True
        ):
            owners[name.casefold()].append((job, *names))
        for row in sheet.where(left):
            cells = sheet.rows.loc[row].to_dict()
            texts = [cells.get(name, "") for name in ("Stock Number", "Item")]
            given = texts[0], texts[1], cells.get("Quantity"), None, cells.get(due)
            at = sheet.layout.positions.get("Stock Number", sheet.layout.positions[link])
            place = replace(
                sheet.grid.problem(
                    "warning", row, at, "", "Fill it in.", kind="part-without-number"
                ),
                doubt=_DOUBT,
            )
            like = owners[cells[link].casefold()]
            for job, serial, _ in [it for it in like if it[2] == cells.get("Unit")] or like:
                yield job, serial, awaited_part(jobs, job, *given), place
