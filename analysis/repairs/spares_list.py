"""The parts to choose spares from: the Stock table, joined to the record of orders."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...calc.supply.stock import Demand
from ...workbook.fleet_names import could_be
from ...workbook.problems import Problem
from ...workbook.reading.distinct import Distinct
from ...workbook.reading.numbers import CURRENCY
from ...workbook.reading.sheet_frames import stacked_rows
from ...workbook.reading.text import fold
from ...workbook.tables import STOCK
from ..quality.part_checks import usual_names
from ..study import Study
from ..study.awaited import part_key
from .demand import YEAR, PartOrders

_MOST_SINGLY = 100_000
"""A typed demand beyond this, in the time that stock must last, is taken to come in lots."""
_SIGNS = {"USD": "$", "EUR": "€", "GBP": "£"}
_TOTALS = ("total", "totals", "subtotal", "grandtotal", "sum")


@dataclass(frozen=True)
class SparesList:
    """`parts` and `demand` have a row for each stock number, with NaN for what is not known.

    `orders` are those on record, if any, and `unseen_per_day` the demand that they imply for parts
    with no demand here. `vehicles` is the number that the parts serve, if known.
    """

    parts: pd.DataFrame
    demand: Demand
    orders: PartOrders | None
    unseen_per_day: float | None
    vehicles: int | None
    problems: list[Problem]


def spares_list(study: Study, mission_days: int) -> SparesList:
    """Stock's parts in its order, and then the others. What Stock gives overrules the record."""
    rows = stacked_rows(study.tables.of(STOCK), STOCK)
    rows = rows[~rows["Stock Number"].map(fold).isin(_TOTALS)].reset_index(drop=True)
    rows["key"] = pd.Series([_key(it) for it in rows["Stock Number"]], dtype=object)
    rows["Price"] = rows["Price"].where(rows["Price"] > 0)
    rows["Item"] = rows["Item"].where(rows["Item"] != "")
    by_key = rows.groupby("key", sort=False)
    parts = by_key.agg(
        stock_number=("Stock Number", "first"),
        item=("Item", "first"),
        price=("Price", "max"),
        on_shelf=("On Shelf", "sum"),
        lead_days=("Lead Days", "max"),
    ).assign(typed=_typed_demand(rows))
    orders = _orders(study)
    if orders:
        names = usual_names(orders.rows).reindex(orders.numbers).to_numpy(object)
        seen = pd.DataFrame(
            {"stock_number": orders.numbers, "item": names}, orders.numbers.map(_key)
        )
        if orders.waits:
            seen["waited"], seen["wait_spread"] = orders.waits.days, orders.waits.spread
        parts = parts.combine_first(seen).reindex(parts.index.union(seen.index, sort=False))
    parts = parts.assign(
        item=parts["item"].fillna(""), on_shelf=np.floor(parts["on_shelf"].fillna(0))
    )
    demand = _demand(parts, orders, mission_days)
    parts["demand_a_year"] = YEAR * demand.orders_per_day * demand.sizes.mean(axis=1)
    parts["lead_days"] = np.nan if mission_days else demand.days
    unseen = None
    if orders and (expected := orders.expected):
        foreseen = np.nansum(demand.lines_per_day[~parts.index.isin(expected.numbers.map(_key))])
        unseen = max(expected.unseen_per_day - float(foreseen), 0.0)
    columns = ["stock_number", "item", "price", "on_shelf", "demand_a_year", "lead_days"]
    parts = parts[columns].reset_index(drop=True)
    return SparesList(parts, demand, orders, unseen, _vehicles(study, rows), _problems(study, rows))


def _key(number: str) -> str:
    return part_key(number) or number


def _typed_demand(rows: pd.DataFrame) -> "pd.Series[float]":
    """Different fleets' demands add up. One fleet's, repeated for a second bin, does not."""
    each = rows.groupby(["key", "Unit", "Equipment"], sort=False)["Demand a Year"].max()
    return each.groupby("key").sum(min_count=1)


def _orders(study: Study) -> PartOrders | None:
    """With one spelling for each part, whether it was ordered by its stock number or its NIIN."""
    parts = study.record.parts
    if parts.empty:
        return None
    numbers = sorted(parts["Stock Number"].unique(), key=len)
    fullest = {_key(it): it for it in numbers}
    spelled = parts["Stock Number"].astype(object).map({it: fullest[_key(it)] for it in numbers})
    return PartOrders(study.record, parts.assign(**{"Stock Number": spelled.astype("category")}))


def _demand(parts: pd.DataFrame, orders: PartOrders | None, mission_days: int) -> Demand:
    count = len(parts)
    days, days_spread = parts["lead_days"].to_numpy(float, copy=True), np.zeros(count)
    if mission_days:
        days[:] = mission_days
    elif orders and orders.waits:
        blank = np.isnan(days)
        days[blank] = parts["waited"].fillna(orders.waits.mean)[blank]
        days_spread[blank] = parts["wait_spread"].fillna(orders.waits.spread.max())[blank]
    rate, rate_spread = parts["typed"].to_numpy(float) / YEAR, np.zeros(count)
    sizes = np.fmax(np.ceil(rate * days / _MOST_SINGLY), 1)[:, None]
    rate, lines = rate / sizes[:, 0], sizes[:, 0].copy()
    if orders and (expected := orders.expected):
        at = parts.index.get_indexer(expected.numbers.map(_key))
        own, at = expected.demand.of(np.isnan(rate[at])), at[np.isnan(rate[at])]
        sizes = sizes.repeat(own.sizes.shape[1], axis=1)
        rate[at], rate_spread[at], sizes[at] = own.orders_per_day, own.rate_spread, own.sizes
        lines[at] = own.lines
    return Demand(rate, rate_spread, days, days_spread, sizes, lines)


def _vehicles(study: Study, stock: pd.DataFrame) -> int | None:
    """Those of the fleets that the parts were ordered for, or failing orders, are stocked for."""
    rows = study.record.parts if len(study.record.parts) else stock
    named = set(rows[["Unit", "Equipment"]].drop_duplicates().itertuples(index=False, name=None))
    held = [
        (it.fleet.unit, it.fleet.settings.name, it.fleet.equipment, int(it.history.on_hand[-1]))
        for it in study.subjects
    ]
    if not held:
        service = study.record.service
        held = [
            (
                it.unit,
                it.settings.name,
                it.equipment,
                int(service["Out of Service"].iloc[it.service].isna().sum()),
            )
            for it in study.record.fleets
            if it.listed
        ]
    served = (
        count
        for unit, home, equipment, count in held
        if any(could_be(it, (owner, equipment)) for it in named for owner in (unit, home or unit))
    )
    return sum(served) or None


def _problems(study: Study, rows: pd.DataFrame) -> list[Problem]:
    sheets = study.tables.of(STOCK)
    problems = []
    for column in ("On Shelf", "Demand a Year", "Lead Days"):
        if any(column in it.lost and it.lost[column].any() for it in sheets):
            doubt = f"Some of {column} could not be read, so those parts' spares may be wrong."
            problems.append(
                Problem(
                    "warning",
                    doubt,
                    "Mend the cells named.",
                    doubt=doubt,
                    kind="unread-stock-values",
                )
            )
    for column, keys, used in (
        ("Price", ["key"], "highest"),
        ("Lead Days", ["key"], "longest"),
        ("Demand a Year", ["key", "Unit", "Equipment"], "highest"),
    ):
        most = rows.groupby(keys)[column].transform("max")
        for at, own in rows.assign(most=most)[rows[column] < most].groupby("sheet"):
            sheet, first = sheets[int(str(at))], own.iloc[0]
            fault = (
                f"{column} is {first[column]:,.10g} for {first['Stock Number']}, and "
                f"{first['most']:,.10g} in another row. Where rows differ, the {used} is used."
            )
            place = int(first["row"]), sheet.position(int(first["row"]), column)
            problems.append(
                sheet.grid.problem(
                    "warning", *place, fault, "Make them agree.", kind="stock-rows-differ"
                )
            )
    columns = (
        it.grid.column(it.layout.positions["Price"])[it.rows.index]
        for it in sheets
        if "Price" in it.rows
    )
    prices = " ".join(str(cell) for column in columns for cell in Distinct.of(column).cells)
    if len({_SIGNS.get(it, it) for it in re.findall(CURRENCY, prices)}) > 1:
        doubt = "The prices are in more than one currency, and are added as if they were in one."
        problems.append(
            Problem(
                "warning", doubt, "Convert them to one.", doubt=doubt, kind="several-currencies"
            )
        )
    return problems
