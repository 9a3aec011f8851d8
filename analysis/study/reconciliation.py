"""Set the item histories beside the typed daily counts, and settle which a fleet's forecast uses.

A typed count is the unit's own report and is never replaced. Where there is none, the counts come
from the orders. Where there are both, the orders are trusted only if they bear the counts out.
"""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...calc.availability import Given, Spells
from ...workbook import days
from ...workbook.fleet_names import could_be
from ...workbook.fleets import Fleet
from ...workbook.lazy_frame import LazyFrame
from ...workbook.limits import MAX_ITEMS
from ...workbook.moments import DAY
from ...workbook.priors_table import Priors, prior_for
from ...workbook.problems import Problem
from ..words import plural, rough
from .history import END_OF_DAY, FleetOrders, ItemHistory
from .maintenance import FleetRecord, MaintenanceRecord
from .options import Options

_SLANT = ("MC", "On Hand")
_COMPARED = 60
_TOLERANCE = 0.02
"""The share of the fleet by which the last count may differ. On an average day it is half."""


@dataclass(frozen=True)
class Reconciliation:
    """How a fleet's item history stands to its daily counts.

    `derived` says that the counts all come from `items`. A `conflict` says why the items cannot
    stand for the typed counts. A fleet that is `apart` may be the same as one with typed counts,
    and so is kept out of the analyses of counts. Counts after the day `last_typed` come from the
    orders. `failure` and `repair` are any priors.
    """

    orders: FleetOrders
    items: ItemHistory
    derived: bool = False
    conflict: str = ""
    apart: bool = False
    last_typed: int = 0
    failure: Given | None = None
    repair: Given | None = None

    @property
    def has_past(self) -> bool:
        """Whether the history is true of earlier days, and not only of now."""
        return self.orders.fleet.downtime == "known"

    @property
    def basis(self) -> str:
        """Of the counts that were not typed: where they come from, and on what terms."""
        record, fleet = self.orders.record, self.orders.fleet
        if not self.derived:
            return f"The counts after {days.label(self.last_typed)} come from the work orders."
        span = plural(self.items.spells.today - self.items.start + 1, "day")
        source = f"{span} of orders" if self.has_past else "the orders now open"
        every = record.orders["Deadlined"].loc[fleet.orders].all()
        terms = ", each taken to keep its item down" if every else ""
        return f"No counts were typed: these come from {source}{terms}."


@dataclass(frozen=True)
class _Reconciler:
    today: int
    options: Options

    def history(self, orders: FleetOrders, on_hand: int = 0) -> ItemHistory:
        usual = 0 if orders.record.whole_days else END_OF_DAY
        time = usual if self.options.as_of_time is None else self.options.as_of_time / DAY
        return orders.history(self.today + time, self._grace(orders), on_hand=on_hand)

    def _grace(self, orders: FleetOrders) -> float:
        return float(self.options.day_rule or orders.fleet.settings.day_rule)

    def derived(self, fleet: Fleet, orders: FleetOrders) -> tuple[Fleet, Reconciliation | None]:
        uncounted = orders.fleet.downtime == "unknown" or orders.fleet.down_only
        if uncounted or not (items := self.history(orders)).on_hand:
            return fleet, None
        found, reports = Reconciliation(orders, items, derived=True), items.daily_status()
        return replace(
            fleet, arrays=LazyFrame.of(reports if found.has_past else reports.tail(1))
        ), found

    def beside(self, fleet: Fleet, orders: FleetOrders) -> tuple[Fleet, Reconciliation | None]:
        reports, today = fleet.reports[fleet.reports.index <= self.today], self.today
        if reports.empty:
            return self.derived(fleet, orders)
        on_hand = int(reports["On Hand"].iloc[-1])
        if orders.fleet.downtime != "known" or not (items := self.history(orders, on_hand)).on_hand:
            return fleet, None
        recent, grace = reports[reports.index >= items.start].tail(_COMPARED), self._grace(orders)
        gap, (time, delay) = _best_moment(orders, items, recent, grace, on_hand)
        if self.options.as_of_time is None and (today + time, delay) != (items.spells.now, 0):
            items = orders.history(today + time, grace, delay, on_hand)
        own, last = items.daily_status(), int(reports.index[-1])
        conflict = _conflict(reports, own, gap)
        if not conflict and last < today and int(orders.last_change) <= last:
            conflict = f"nothing in the orders is later than the last report, of {days.label(last)}"
        if not conflict and last < today:
            fleet = replace(fleet, arrays=LazyFrame.of(pd.concat([reports, own[own.index > last]])))
        return fleet, Reconciliation(orders, items, conflict=conflict, last_typed=last)


def reconcile(
    record: MaintenanceRecord,
    fleets: list[Fleet],
    priors: Priors,
    options: Options,
    problems: list[Problem],
) -> list[tuple[Fleet, Reconciliation | None]]:
    """The typed fleets, and then those that only orders tell of, which may have no reports."""
    found: list[tuple[Fleet, Reconciliation | None]] = [(fleet, None) for fleet in fleets]
    if record.now is None or record.rows.no_orders:
        return found
    reconciler = _Reconciler(record.now.toordinal(), options)
    partners = _partners(record.fleets, fleets)
    claims = Counter(at for like in partners.values() for at in like)
    for own, like in partners.items():
        orders, service = FleetOrders(record, own), record.service.iloc[own.service]
        dated = bool(like) and any(map(days.is_date, fleets[like[0]].reports.index[-1:]))
        if (held := int(service["left"].isna().sum())) > MAX_ITEMS:
            fault = f"This fleet has more than the limit of {MAX_ITEMS:,} items, and is left out."
            row = service.iloc[0]
            problems.append(
                record.rows.problem(
                    "error", row, "Serial", fault, "Split it by unit.", kind="fleet-too-large"
                )
            )
        elif len(like) == 1 and claims[like[0]] == 1 and dated:
            found[like[0]] = reconciler.beside(fleets[like[0]], orders)
        elif held:
            empty = LazyFrame.of(pd.DataFrame(columns=list(_SLANT), index=pd.Index([], int)))
            fleet = Fleet(own.unit, own.equipment, own.settings, empty, own.files, [])
            fleet, made = reconciler.derived(fleet, orders)
            if made or not like:
                found.append((fleet, made and replace(made, apart=bool(like))))
    for at, (fleet, made) in enumerate(found):
        failure, repair = (prior_for(priors, fleet.equipment, it) for it in ("Failure", "Repair"))
        found[at] = fleet, made and replace(made, failure=failure, repair=repair)
    return found


def orders_by_fleet(record: MaintenanceRecord, fleets: list[Fleet]) -> dict[str, FleetRecord]:
    """By a fleet's name, the part of the record that is its own and no other's."""
    partners = _partners(record.fleets, fleets)
    claims = Counter(at for like in partners.values() for at in like)
    alone = ((own, like[0]) for own, like in partners.items() if len(like) == 1)
    return {fleets[at].name: own for own, at in alone if claims[at] == 1}


def _partners(ordered: list[FleetRecord], typed: list[Fleet]) -> dict[FleetRecord, list[int]]:
    """The positions of the fleets in Daily Status that each could be."""

    def key(it: FleetRecord | Fleet) -> tuple[str, str]:
        return it.unit.casefold(), it.equipment.casefold()

    named, taken = {key(it): at for at, it in enumerate(typed)}, set(map(key, ordered))
    return {
        own: [named[key(own)]]
        if key(own) in named
        else [at for name, at in named.items() if name not in taken and could_be(key(own), name)]
        for own in ordered
    }


def _best_moment(
    orders: FleetOrders, items: ItemHistory, reports: pd.DataFrame, grace: float, on_hand: int
) -> tuple[float, tuple[float, float]]:
    """The least mean gap from the typed counts, with the hour and delay that give it.

    A count has no time of day. With dated orders, it was taken either before or after the day's.
    """
    spells, today = items.spells, items.spells.today
    usual = (spells.now % 1, 0.0)
    gaps = {usual: _mean_gap(spells, reports)}
    if gaps[usual] and orders.record.whole_days:
        morning = orders.history(today + 0.25, grace, 0.5, on_hand)
        gaps[0.25, 0.5] = _mean_gap(morning.spells, reports)
    elif gaps[usual]:
        for hour in range(24):
            gaps[hour / 24, 0.0] = _mean_gap(spells.until(today - 1 + hour / 24), reports)
    best = min(gaps, key=lambda moment: gaps[moment])
    return (gaps[best], best) if gaps[best] < 0.8 * gaps[usual] else (gaps[usual], usual)


def _mean_gap(spells: Spells, reports: pd.DataFrame) -> float:
    counted, up, on_hand = spells.daily_counts()
    _, ours, theirs = np.intersect1d(counted, reports.index, return_indices=True)
    typed = (reports["On Hand"].to_numpy() - reports["MC"].to_numpy())[theirs]
    return float(np.abs((on_hand - up)[ours] - typed).mean()) if len(ours) else np.inf


def _conflict(reports: pd.DataFrame, own: pd.DataFrame, gap: float) -> str:
    last = int(reports.index[-1])
    if last not in own.index:
        return f"the orders do not cover the last report, of {days.label(last)}"
    mc, on_hand, up, held = (int(it[name][last]) for it in (reports, own) for name in _SLANT)
    if held != on_hand or abs(up - mc) > _TOLERANCE * on_hand:
        return (
            f"on {days.label(last)} the orders give {up:,}/{held:,}, and Daily Status "
            f"{mc:,}/{on_hand:,}"
        )
    if gap > max(_TOLERANCE * on_hand / 2, 0.25):
        return f"the orders differ from Daily Status by {rough(gap)} on an average day"
    return ""
