"""Which items each fleet held and when, and which stretch of that time its orders cover."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...calc.arrays import Flags, Floats, Ints
from ...calc.records.presence import Unknown, presence
from ...calc.records.window import ends_early, record_start
from ...workbook.moments import in_days
from ...workbook.record_links import FLEET_NAMES, codes
from ...workbook.records import Records

_FEW_ORDERS = 20
_MANY_STRANGERS = 10


class Roster(NamedTuple):
    """`service` has a row for each spell that an item spent in a fleet, by fleet and serial.

    Beside `item` and its names, each has its `fleet`, counted from 0, and the days on which it
    `joined` and `left`, which may be blank. It is `listed` if it comes from the Fleet table, and
    otherwise is there because an order names it. `mismatched` are the fleets whose rows in Fleet
    are not used, because their orders go by other serials.
    """

    service: pd.DataFrame
    mismatched: set[int]


def fleet_keys(rows: pd.DataFrame) -> Ints:
    """A number for each row's Unit and Equipment, which rises in order of name."""
    width = len(rows["Equipment"].cat.categories)
    return codes(rows["Unit"]) * width + codes(rows["Equipment"])


def roster_of(rows: Records, whole_days: bool) -> Roster:
    """Fleet says what a fleet holds. Only where it is silent do the orders."""
    listed = rows.fleet.assign(listed=True, key=fleet_keys(rows.fleet))
    named = rows.orders[["item", *FLEET_NAMES, "Serial", "sheet", "row"]].drop_duplicates("item")
    counts = np.bincount(rows.orders["item"])
    named = named.assign(listed=False, key=fleet_keys(named), orders=counts[named["item"]])
    named["strange"] = named["orders"] * ~named["item"].isin(rows.every_item)
    totals = named.groupby("key")[["orders", "strange"]].sum()
    unlike = totals.index[
        (totals["strange"] >= _MANY_STRANGERS) & (2 * totals["strange"] > totals["orders"])
    ]
    mismatched = unlike[unlike.isin(listed["key"])]
    listed = listed[~listed["key"].isin(mismatched)]
    unlisted = ~named["key"].isin(listed["key"]) & (named["strange"] > 0)
    named = named[unlisted | named["key"].isin(mismatched)]
    named = named[~_misnamed(named, listed)]
    service = pd.concat([listed, named], ignore_index=True)
    service = service.sort_values(["key", "Serial", "In Service"], na_position="first")
    keys, fleet = np.unique(service["key"], return_inverse=True)
    joined, left = (in_days(service[name]) for name in ("In Service", "Out of Service"))
    if whole_days:
        joined, left = np.floor(joined), np.floor(left)
    service = service[["item", *FLEET_NAMES, "Serial", "sheet", "row", "listed", "Out of Service"]]
    service = service.assign(fleet=fleet, joined=joined, left=left).reset_index(drop=True)
    return Roster(service, set(np.searchsorted(keys, mismatched).tolist()))


def _misnamed(named: pd.DataFrame, listed: pd.DataFrame) -> Flags:
    """A few orders whose serials their unit lists under other equipment are a slip, not a fleet."""
    if named.empty or listed.empty:
        return np.zeros(len(named), bool)
    pairs = [pd.MultiIndex.from_frame(it[["Unit", "Serial"]]) for it in (named, listed)]
    by_fleet = named.assign(known=pairs[0].isin(pairs[1])).groupby("key")
    few = by_fleet["orders"].transform("sum") < _FEW_ORDERS
    return (few & by_fleet["known"].transform("all")).to_numpy()


class Window(NamedTuple):
    """The days from which, and until which, a fleet's orders are taken to be complete."""

    start: float
    end: float


def window_of(
    service: pd.DataFrame, opened: Floats, closed: Floats, within: Window, since: int | None
) -> Window:
    """The window of these items and their orders, inside a wider one. `since` fixes its start."""
    joined = service["joined"].to_numpy()
    if within.start > -np.inf:
        joined = np.fmax(joined, within.start)
    inside = opened >= within.start
    opened, closed = opened[inside], closed[inside]
    start = record_start(joined, opened, closed, within.end) if since is None else float(since)
    opened = opened[opened >= start]
    stop = np.fmin(service["left"].to_numpy(), within.end)
    if len(opened) and ends_early(np.fmax(joined, start), stop, opened):
        return Window(start, float(opened.max()))
    return Window(start, within.end)


def with_presence(
    service: pd.DataFrame, spell: Ints, opened: Floats, closed: Floats
) -> pd.DataFrame:
    """With a shorter watch for the items whose orders show that they came late or went early.

    `spell` is each order's row of `service`, if it has one. A date in Fleet is never changed, and
    an item that Fleet lists has not left unless it says so.
    """
    start, stop = (service[name].to_numpy() for name in ("start", "stop"))
    undated, unlisted = service["joined"].isna().to_numpy(), ~service["listed"].to_numpy(bool)
    came, went = np.full((2, len(service)), np.nan)
    fleet = service["fleet"].to_numpy()
    lines = np.flatnonzero(np.append(np.isin(fleet, fleet[undated]), False)[spell.clip(-1)])
    for own in pd.Series(lines).groupby(fleet[spell[lines]]).indices.values():
        at = lines[own]
        item, items = pd.factorize(spell[at])
        came[items], went[items] = presence(
            item,
            opened[at],
            closed[at],
            start[items],
            stop[items],
            Unknown(undated[items], unlisted[items]),
        )
    return service.assign(
        start=np.fmax(start, np.floor(came)),
        stop=np.fmin(stop, np.ceil(went)),
        came_late=np.floor(came) > start,
        went_early=np.ceil(went) < stop,
    )
