"""Orders that seem to cover several items at once, and so would bend the results."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ...calc.records.extremes import beyond_reason
from ...workbook.audience import at_prompt
from ...workbook.problems import Problem
from ...workbook.record_links import codes, group_numbers
from ...workbook.records import Records
from ..study import Study
from ..words import plural, rate
from .completeness import ENOUGH, completeness
from .once import once

_MANY_ITEMS = re.compile(
    r"\d\s*[,;&+]\s*\S*\d|\d (and|und|to|thru) \S*\d|"
    r"^(all|alle|various|multiple|diverse|misc)\b\D*$",
    re.IGNORECASE,
)
_COLLECTIVE = re.compile(
    r"collective (work ?)?order|sammelauftrag|blanket order|fleet.?wide|"
    r"\b(all|multiple|various|several) (vehicles|tanks|trucks|aircraft|systems)\b",
    re.IGNORECASE,
)


def _matches(column: "pd.Series[Any]", pattern: re.Pattern[str]) -> Any:
    names = column.cat.categories
    return np.array([bool(it) for it in map(pattern.search, names.tolist())])[codes(column)]


@once
def collective_orders(records: Records) -> pd.DataFrame:
    """Orders that seem to cover several items, each with the `column` that tells and `why`."""
    orders = records.orders
    signs = {
        ("Serial", "its Serial seems to name several items"): _matches(
            orders["Serial"], _MANY_ITEMS
        ),
        ("Fault", "its Fault says so"): _matches(orders["Fault"], _COLLECTIVE),
        ("Work Order", "other items have its number on the same day"): _shared_numbers(orders),
        ("Man Hours", "its man-hours are far beyond those of like jobs"): _extreme_hours(orders),
    }
    shown = np.array(list(signs.values()))
    suspect = shown.any(axis=0)
    column, why = np.array(list(signs))[shown[:, suspect].argmax(axis=0)].T
    return orders[suspect].assign(column=column, why=why)


def _shared_numbers(orders: pd.DataFrame) -> Any:
    number = codes(orders["Work Order"])
    shared = (np.bincount(number)[number] > 1) & (number > 0)
    rows = orders[shared]
    day = rows["Opened"].to_numpy("M8[D]").astype(np.int64)
    job = group_numbers(number[shared], codes(rows["Unit"]), codes(rows["Equipment"]), day)
    shared[shared] = rows["item"].groupby(job).transform("nunique") > 1
    return shared


def _extreme_hours(orders: pd.DataFrame) -> Any:
    hours = orders["Man Hours"].to_numpy()
    known = hours > 0
    like = group_numbers(*(codes(orders[it])[known] for it in ("Equipment", "Trade", "Type")))
    known[known] = beyond_reason(like, hours[known])
    return known


def collective_warnings(records: Records) -> list[Problem]:
    return [
        problem
        for column, rows in collective_orders(records).groupby("column")
        for problem in records.warnings(
            rows,
            str(column),
            lambda row: f"This may be a collective order, for several items: {row['why']}.",
            "Write one order for each item"
            + at_prompt(", or leave it out with durations --drop-collective")
            + ".",
            kind="collective-order",
        )
    ]


def record_notes(study: Study, dropped: bool) -> list[Problem]:
    """What bears on any fit to the records. `check` gives the rest, cell by cell."""
    notes = []
    if suspects := len(collective_orders(study.record.rows)):
        fault = f"{plural(suspects, 'work order')} may cover several items"
        remedy = "The data check names each."
        if not dropped:
            remedy += at_prompt(" --drop-collective leaves them out.")
        notes.append(
            Problem(
                "warning",
                f"{fault}{', and had no part in the fits' * dropped}.",
                remedy,
                kind="collective-order",
            )
        )
    share = completeness(study).share()
    if share is not None and share < ENOUGH:
        fault = f"By the gaps in their numbers, the work orders are {rate(share, ENOUGH)} complete."
        notes.append(
            Problem(
                "warning",
                fault,
                "The times hold only if those missing are like the rest.",
                kind="orders-missing",
            )
        )
    return notes
