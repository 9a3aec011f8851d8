"""How many cells of each column of the records are blank or invalid."""

from dataclasses import dataclass

import numpy as np

from ...workbook.problems import Problem
from ...workbook.reading.files import Tables
from ...workbook.reading.rows import Sheet
from ...workbook.records import Records
from ...workbook.tables import PARTS, WORK_ORDERS
from ..words import plural

# What a blank costs, where it costs anything. In the other columns a blank has a meaning.
_COSTS = {
    WORK_ORDERS: {
        "Work Order": "They cannot be matched with parts.",
        "Type": "They are taken as corrective.",
        "Trade": "They are in no trade's fit.",
        "Man Hours": "They are left out of the man-hours.",
        "Usage": "They give no meter reading.",
    },
    PARTS: {
        "Work Order": "Each is taken as a job of its own.",
        "Item": "They go by the name on other rows.",
        "Quantity": "Each is taken as 1.",
    },
}


@dataclass(frozen=True)
class FieldCount:
    """Of a column's `rows`, those `blank` that should not be, and those that are `invalid`."""

    table: str
    column: str
    rows: int
    blank: int
    invalid: int


def field_counts(tables: Tables, records: Records) -> tuple[list[FieldCount], list[Problem]]:
    """For each column that is in use, and a warning at the first blank of each in each sheet."""
    totals: dict[tuple[str, str], list[int]] = {}
    problems = []
    for sheet in (it for it in tables.sheets if it.table in _COSTS and len(it.rows)):
        for name, at in sheet.layout.positions.items():
            bad = [it.problem for it in sheet.reported if it.column == name]
            bad = [it for it in bad if it.severity == "error" or it.lost]
            invalid = sum(it.count for it in bad if it.value)
            lacking = sum(it.count for it in bad if not it.value)
            blanks = _blanks(sheet, name)
            if blanks is None and not invalid:
                continue
            counts = len(sheet.rows), lacking + len(blanks or ()), invalid
            before = totals.get((sheet.table.name, name), [0, 0, 0])
            totals[sheet.table.name, name] = [a + b for a, b in zip(before, counts, strict=True)]
            if blanks:
                share = f"{plural(len(blanks), 'row')} ({len(blanks) / len(sheet.rows):.1%})"
                fault = f"{name} is blank in {share}, of which this is the first."
                fault += f" {_COSTS[sheet.table][name]}"
                problems.append(
                    sheet.grid.problem(
                        "warning", blanks[0], at, fault, "Fill them in.", kind="blank-fields"
                    )
                )
    found = [FieldCount(table, name, *counts) for (table, name), counts in totals.items()]
    return found, [*problems, *_zero_hours(records)]


def _blanks(sheet: Sheet, name: str) -> list[int] | None:
    """The good rows in which a blank costs something, or None if the column is not in use."""
    if name not in _COSTS[sheet.table]:
        return []
    filled = sheet.filled(name)
    if not filled.any():
        return None
    due = sheet.filled("Closed") if name == "Man Hours" else True
    return sheet.where(sheet.good & ~filled & ~sheet.lost.get(name, np.False_) & due)


def _zero_hours(records: Records) -> list[Problem]:
    """A few are jobs too short to book. Hartmann found that many are jobs never booked."""
    orders = records.orders
    hours = orders["Man Hours"].where(orders["Closed"].notna())
    zero = hours == 0
    if zero.sum() < max(3, 0.03 * hours.count()):
        return []
    fault = (
        f"Man Hours is 0 in {plural(int(zero.sum()), 'closed order')}, of which this is the first. "
        "Each is taken as a very short job."
    )
    remedy = "If the hours were never entered, leave the cell blank."
    return [
        records.problem(
            "warning", orders[zero].iloc[0], "Man Hours", fault, remedy, kind="zero-man-hours"
        )
    ]
