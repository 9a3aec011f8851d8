"""The items that keep coming back, and the parts that keep failing on one item."""

from typing import Any

import numpy as np
import pandas as pd

from ...calc.supply.repeats import excess_failures
from ...workbook.record_links import codes, group_numbers, seconds
from ...workbook.records import Records
from ..findings import Field, ResultTable
from ..words import plural, rough, series
from .measures import DAY, whole_jobs
from .stock_numbers import usual_names

COMEBACK_DAYS = 30
_NAMES = {"Unit": "unit", "Equipment": "equipment", "Serial": "serial"}


def repeat_offenders(records: Records) -> pd.DataFrame:
    """Items with two or more corrective orders, worst first. The columns are JSON keys.

    `expected` is the item's share of its fleet's orders, by its time in service. `comebacks` are
    orders opened within COMEBACK_DAYS of the one before being closed.
    """
    orders = whole_jobs(records.orders[records.orders["Type"] == "Corrective"])
    columns = [*_NAMES, "item"]
    items = pd.concat([records.fleet[columns], records.orders[columns].drop_duplicates("item")])
    items = items.drop_duplicates("item").set_index("item")
    items["orders"] = orders["item"].value_counts().reindex(items.index, fill_value=0)
    items["exposure"] = _days_in_service(records).reindex(items.index)
    items = items[(items["exposure"] > 0) | (items["orders"] > 0)]
    fleet = group_numbers(codes(items["Unit"]), codes(items["Equipment"])).astype(np.int64)
    exposure = items.pop("exposure").clip(lower=1).to_numpy()
    expected, chance, stands_out = excess_failures(fleet, items["orders"].to_numpy(), exposure)
    comebacks = _comebacks(orders).reindex(items.index, fill_value=0)
    items = items.assign(
        expected=expected, p_value=chance, stands_out=stands_out, comebacks=comebacks
    )
    items = items[items["orders"] > 1].rename(columns=_NAMES)
    return items.sort_values(["p_value", "orders", "serial"], ascending=[True, False, True])


def _days_in_service(records: Records) -> "pd.Series[float]":
    """Within the span of its own fleet's orders. An item with no dates served throughout."""
    orders, fleet = records.orders, records.fleet
    unlisted = orders[~orders["item"].isin(fleet["item"])].drop_duplicates("item")
    spells = pd.concat([fleet, unlisted[["Unit", "Equipment", "item"]]], ignore_index=True)
    opened = orders.groupby(["Unit", "Equipment"], observed=True)["Opened"].agg(["min", "max"])
    spells = spells.join(opened, on=["Unit", "Equipment"], how="inner")
    start = np.maximum(seconds(spells["In Service"], -(10**12)), seconds(spells["min"]))
    stop = np.minimum(seconds(spells["Out of Service"]), seconds(spells["max"]) + DAY)
    return pd.Series(np.maximum(stop - start, 0) / DAY).groupby(spells["item"].to_numpy()).sum()


def _comebacks(orders: pd.DataFrame) -> "pd.Series[int]":
    item, opened = orders["item"].to_numpy(), seconds(orders["Opened"])
    order = np.lexsort((opened, item))
    item, since = item[order], opened[order][1:] - seconds(orders["Closed"])[order][:-1]
    back = (item[1:] == item[:-1]) & (since >= 0) & (since <= COMEBACK_DAYS * DAY)
    return pd.Series(item[1:][back]).value_counts()


def repeated_parts(records: Records) -> pd.DataFrame:
    """Each item and stock number that met on two or more separate corrective jobs."""
    orders = records.orders.loc[records.orders["Type"] == "Corrective", [*_NAMES, "Opened"]]
    uses = records.parts[["order", "Stock Number"]].join(orders, on="order", how="inner")
    jobs = uses.groupby([*_NAMES, "Stock Number"], observed=True)["Opened"].nunique()
    found = jobs[jobs > 1].sort_values(ascending=False, kind="stable").reset_index(name="jobs")
    names = usual_names(records.parts).reindex(found["Stock Number"].to_numpy(object))
    found = found.assign(item=names.fillna("").to_numpy(object))
    return found.rename(columns={**_NAMES, "Stock Number": "stock_number"})


def item_names(items: pd.DataFrame, records: Records) -> list[str]:
    """Serials, with as much of the fleet's name as it takes to tell fleets apart."""
    names = [key for name, key in _NAMES.items() if records.orders[name].nunique() > 1]
    names = [*(it for it in names if it != "serial"), "serial"]
    return [" · ".join(filter(None, row)) for row in items[names].itertuples(index=False)]


def offenders_sentence(offenders: pd.DataFrame, records: Records) -> str:
    clear = offenders[offenders["stands_out"]]
    if clear.empty:
        return "No item has had more corrective orders than chance would explain."
    first: Any = clear.iloc[0]
    names = item_names(clear.head(3), records)
    who = f"{series(names)} break" if len(clear) <= 3 else f"{plural(len(clear), 'item')} break"
    return (
        f"{who}{'s' * (len(clear) == 1)} more often than chance explains. {names[0]} has had "
        f"{first['orders']:,} corrective orders, against a fair share of "
        f"{rough(first['expected'])}."
    )


def offenders_table(offenders: pd.DataFrame, records: Records, detail: bool = False) -> ResultTable:
    fields = [Field("Item"), Field("Corrective orders", 0), Field("Fair share", 1)]
    fields += [Field(f"Back within {COMEBACK_DAYS} days", 0), Field("Beyond chance")]
    columns = [offenders[name].tolist() for name in ("orders", "expected", "comebacks")]
    beyond = ["Yes" if it else "No" for it in offenders["stands_out"]]
    rows = list(zip(item_names(offenders, records), *columns, beyond, strict=True))
    return ResultTable("Items that keep coming back", fields, rows, detail=detail)
