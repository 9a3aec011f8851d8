"""Usage, supply time, the critical index and the stock level of each stock number."""

from typing import Any

import numpy as np
import pandas as pd

from ...calc.supply import critical_index, stock_level, supply_times
from ...calc.supply.waits import time_held
from ...workbook.record_links import codes, seconds
from ...workbook.records import Records
from .measures import DAY, days_between, part_jobs, watched_until

SHORTEST_RECORD = 28
"""The fewest days of records from which a rate of demand is worked out."""


def part_statistics(records: Records, parts: pd.DataFrame) -> pd.DataFrame:
    """A row for each stock number among `parts`, most critical first. The columns are JSON keys.

    Every figure comes from the part rows alone, each counted once, whatever their orders' lines.
    """
    part, numbers = pd.factorize(parts["Stock Number"])
    waits = days_between(parts["Ordered"], parts["Received"].fillna(records.now))
    times = supply_times(part, waits, parts["Received"].notna())
    rows = parts.assign(job=part_jobs(parts), Quantity=parts["Quantity"].fillna(1)).groupby(part)
    relevance = rows["Relevance"].max().fillna(1).to_numpy()
    found = pd.DataFrame(
        {
            "stock_number": np.asarray(numbers, object),
            "item": usual_names(parts).reindex(numbers).fillna("").to_numpy(object),
            "orders": times.orders,
            "work_orders": rows["job"].nunique().to_numpy(),
            "quantity": rows["Quantity"].sum().to_numpy(),
            "awaited": times.awaited,
            "mean_days": times.mean,
            "mean_is_at_least": times.open_ended,
            "median_days": times.median,
            "p90_days": times.p90,
            "received_mean_days": times.received_mean,
            "sd_days": times.sd,
            "min_days": times.shortest,
            "max_days": times.longest,
            "relevance": relevance,
            "critical_index": critical_index(times.mean, times.orders, relevance),
        }
    )
    order = ["critical_index", "stock_number"]
    return found.sort_values(order, ascending=[False, True], ignore_index=True)


def name_counts(parts: pd.DataFrame) -> pd.DataFrame:
    """How often each stock number bears each name, commonest first."""
    named = parts[codes(parts["Item"]) > 0]
    counts = named.groupby(["Stock Number", "Item"], observed=True).size().reset_index(name="rows")
    counts = counts.astype({"Stock Number": object, "Item": object})
    return counts.sort_values(["rows", "Item"], ascending=[False, True])


def usual_names(parts: pd.DataFrame) -> "pd.Series[Any]":
    return name_counts(parts).drop_duplicates("Stock Number").set_index("Stock Number")["Item"]


def downtime_by_part(records: Records, parts: pd.DataFrame) -> pd.DataFrame:
    """By stock number, `days_held` and `items_waiting`, of the items that were down for it."""
    linked = parts[parts["order"] >= 0]
    orders = records.orders.loc[linked["order"]]
    linked, orders = linked[orders["Deadlined"].to_numpy()], orders[orders["Deadlined"]]
    orders = orders.reset_index(drop=True)
    until = seconds(watched_until(records, orders))
    start = np.maximum(seconds(linked["Ordered"]), seconds(orders["Opened"]))
    stop = np.maximum(np.minimum(seconds(linked["Received"]), until), start)
    held = time_held(orders["item"].to_numpy(), start, stop) / DAY
    still_down = orders["Closed"].isna() & (watched_until(records, orders) >= records.now)
    waiting = orders["item"].where(still_down & linked["Received"].isna().to_numpy())
    each = pd.DataFrame({"days_held": held, "items_waiting": waiting})
    by_part = each.groupby(linked["Stock Number"].to_numpy(object))
    return by_part.agg({"days_held": "sum", "items_waiting": "nunique"})


def demand_days(records: Records) -> float:
    """From the first part ordered to the last part ordered or job opened, both days included."""
    first = records.parts["Ordered"].min()
    last = pd.concat([records.parts["Ordered"], records.orders["Opened"]]).max()
    return float((last.normalize() - first.normalize()).days + 1)


def stock_levels(
    records: Records, parts: pd.DataFrame, found: pd.DataFrame, fill_rate: float
) -> pd.DataFrame:
    """`found` with `orders_a_year`, `stock_level` and the `fill_rate` that it achieves."""
    span = demand_days(records)
    if span < SHORTEST_RECORD:
        return found.assign(orders_a_year=np.nan, stock_level=np.nan, fill_rate=np.nan)
    rows = parts.groupby("Stock Number", observed=True).indices
    quantity = parts["Quantity"].fillna(1).to_numpy()
    levels = [
        stock_level(len(rows[number]) / span, mean, fill_rate, quantity[rows[number]])
        for number, mean in zip(found["stock_number"], found["mean_days"], strict=True)
    ]
    return found.assign(
        orders_a_year=found["orders"] * 365.25 / span,
        stock_level=[it.level for it in levels],
        fill_rate=[it.fill_rate for it in levels],
    )


def ranked_parts(records: Records, parts: pd.DataFrame) -> pd.DataFrame:
    """The statistics, with the downtime where any part can be traced to its work order."""
    found = part_statistics(records, parts)
    if not (parts["order"] >= 0).any():
        return found.assign(days_held=np.nan, items_waiting=np.nan)
    down = downtime_by_part(records, parts).reindex(found["stock_number"], fill_value=0)
    return found.join(down.reset_index(drop=True))
