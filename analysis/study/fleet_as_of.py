"""A fleet as it stood on the as-of date, made ready for the models."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...calc.arrays import Flags, Floats, Ints
from ...calc.forecast.services import in_services
from ...calc.forecast.shop_record import ShopRecord
from ...calc.markov import Factor, History
from ...calc.markov.counts import needed
from ...workbook import days
from ...workbook.fleet_checks import is_flag
from ...workbook.fleets import Event, Fleet
from ...workbook.limits import MAX_DAYS_AHEAD
from ...workbook.problems import Problem
from ...workbook.reading.deadlining import says_which_stop
from ...workbook.reading.headers import factor_parts
from ...workbook.reading.rows import Sheet
from ..words import Noun
from .jobs import is_running
from .maintenance import UNLISTED
from .options import Options
from .reconciliation import Reconciliation
from .shop_record import NOON, Sources

_UNLISTED = Problem(
    "warning",
    "No Fleet table lists the serials, so items that never failed are unseen. Where Daily Status "
    "has more on hand than the orders name, the rest are taken never to have failed.",
    "List every serial on a Fleet sheet.",
    kind="serials-not-listed",
)


@dataclass(frozen=True)
class FleetAsOf:
    """A fleet as it stood on `today`, with no later report. `reconciliation` has its items."""

    fleet: Fleet
    today: int
    options: Options
    reconciliation: Reconciliation | None
    sources: Sources

    @property
    def goal(self) -> float:
        return self.options.goal or self.fleet.settings.goal_for(self.fleet.equipment)

    @property
    def noun(self) -> Noun:
        return Noun.for_equipment(self.fleet.equipment)

    @cached_property
    def unsaid_sheets(self) -> list[Sheet]:
        """Those that give its counts, and yet do not say which orders stop an item."""
        if not (found := self.reconciliation) or not found.derived:
            return []
        record, own = found.orders.record, found.orders.fleet.orders
        sheets = record.orders["sheet"].loc[own] if len(own) else record.orders["sheet"]
        given = (record.rows.sheets[at] for at in sheets.unique())
        return [it for it in given if not says_which_stop(it)]

    @property
    def has_orders_not_counted(self) -> bool:
        """Whether an item that is counted as up has an open order, as for work not yet begun."""
        if not (found := self.reconciliation):
            return False
        orders = found.orders.record.orders.loc[found.orders.fleet.orders]
        still_open = orders[is_running(orders) & (orders["spell"] != UNLISTED)]
        return still_open["item"].nunique() > self.on_hand - self.mc

    @property
    def state(self) -> str:
        """What its count is of, as in "20 tanks mission capable"."""
        return "with no open order" if self.unsaid_sheets else "mission capable"

    @property
    def last_day(self) -> int:
        return int(self.history.days[-1])

    @property
    def mc(self) -> int:
        return int(self.history.mc[-1])

    @property
    def on_hand(self) -> int:
        return int(self.history.on_hand[-1])

    @property
    def needed(self) -> int:
        """The count that meets the goal."""
        return needed(self.goal, self.on_hand)

    def needed_of(self, on_hand: Ints) -> Ints:
        return np.array([needed(self.goal, size) for size in on_hand.tolist()])

    @property
    def period(self) -> tuple[int, int]:
        return days.period_around(self.today, self.fleet.settings.period_start)

    def identity(self) -> dict[str, Any]:
        return {
            "unit": self.fleet.unit or None,
            "equipment": self.fleet.equipment or None,
            "as_of": days.as_value(self.today),
            "last_report": days.as_value(self.last_day),
            "on_hand": self.on_hand,
            "mc": self.mc,
            "goal": self.goal,
        }

    def warning(self, fault: str, remedy: str, *, kind: str) -> Problem:
        return Problem(
            "warning", f"{self.fleet.name}: {fault}", remedy, fleet=self.fleet.name, kind=kind
        )

    def down_by_record(self, counted: Ints) -> tuple[Ints, Ints]:
        """The fewest and the most that its orders and services have down on each of these days."""
        assert self.reconciliation
        fewest, most = self.reconciliation.orders.down_on(counted)
        # A vehicle in a planned service is down, and need have no order.
        in_service = [self.sources.calendar.down_on(it) for it in counted.tolist()]
        return fewest, most + np.array(in_service, dtype=np.int64)

    def item_notes(self) -> list[Problem]:
        """What goes with any forecast for a fleet whose orders stand beside typed counts."""
        found = self.reconciliation
        if found and found.conflict and not self._differs_only_by_services(found):
            fault = f"{found.conflict}, so the briefing forecasts from the counts alone."
            remedy = "Bring the orders and the counts into line."
            return [self.warning(fault, remedy, kind="orders-conflict")]
        if found and not (found.conflict or found.derived or found.orders.fleet.listed):
            return [_UNLISTED]
        return []

    def _differs_only_by_services(self, found: Reconciliation) -> bool:
        history, calendar = self.history, self.sources.calendar
        recorded = history.days >= found.items.start
        if not calendar.services or not recorded.any() or found.items.on_hand != self.on_hand:
            return False
        fewest, most = self.down_by_record(history.days[recorded])
        down = (history.on_hand - history.mc)[recorded]
        return bool(((fewest <= down) & (down <= most)).all())

    def planned(self, first: int, last: int) -> Floats:
        """1 for each day in this span that the Training Plan puts in the field."""
        flags = np.zeros(last - first + 1)
        for event in self.fleet.events:
            flags[max(event.start - first, 0) : max(event.end - first + 1, 0)] = 1
        return flags

    def field_spells(self, first: int, last: int) -> list[Event]:
        """Runs of field days in this span, as reported and then as planned, with their names."""
        history, start = self.history, int(self.history.days[0])
        past = history.field.values if history.field else np.zeros(history.span)
        flags = np.r_[past, self.planned(self.last_day + 1, last)][first - start :]
        spells = []
        for begin, stop in _runs(flags, first):
            names = [it.name for it in self.fleet.events if it.start < stop and it.end >= begin]
            spells.append(Event(begin, stop - 1, ", ".join(dict.fromkeys(names))))
        return spells

    @cached_property
    def shop_record(self) -> ShopRecord:
        """Its open jobs, services and field days, in terms of its daily counts."""
        spells = self.reconciliation.items.spells if self.reconciliation else None
        hour = spells.now % 1 if spells and spells.resolution < 1 else NOON
        ahead = self.planned(self.last_day + 1, self.today + MAX_DAYS_AHEAD)
        return ShopRecord(
            self.sources.work(self.today, hour) if days.is_date(self.today) else None,
            self.sources.bookings(self.today, hour),
            self.sources.calendar.ends,
            frozenset((self.last_day + 1 + np.flatnonzero(ahead)).tolist()),
        )

    def service_spells(self, first: int, last: int) -> list[Event]:
        """Runs of days in this span with vehicles in services, named with the most at once."""
        services = self.shop_record.calendar
        taken = in_services(services, np.arange(first, last + 1))
        spells = []
        for begin, stop in _runs(taken > 0, first):
            names = {it.name for it in services if it.first < stop and it.last >= begin}
            name = (names.pop() if len(names) == 1 else "") or "Services"
            most = taken[begin - first : stop - first].max()
            spells.append(Event(begin, stop - 1, f"{name} ({most:,})"))
        return spells

    @cached_property
    def fits(self) -> dict[object, Any]:
        """The models fitted to it so far, for every page and cell that looks ahead to share."""
        return {}

    @cached_property
    def history(self) -> History:
        reports = self.fleet.arrays
        reported = reports.index
        rows, in_field, factors = reported - reported[0], None, []
        if self.options.factors:
            flags = reports["In Field"].astype(float)
            # A blank or skipped day is in the field if the plan says so, or if it is a skipped
            # day between two that were.
            in_field = self.planned(reported[0], reported[-1])
            in_field = np.maximum(in_field, _across_gaps(flags, rows))
            in_field[rows[flags == 0]] = 0
            in_field = in_field if in_field.any() else None
            columns = self.fleet.factor_columns
            factors = [_factor(name, reports[name].astype(float), rows) for name in columns]
        return History.of(
            reports["MC"],
            reports["On Hand"],
            days=reported,
            in_field=in_field,
            factors=tuple(factors),
        )


def _runs(flags: Flags | Floats, first: int) -> list[list[int]]:
    """The first day of each, and the day after its last."""
    return (first + np.flatnonzero(np.diff(np.r_[0, flags, 0])).reshape(-1, 2)).tolist()


def _across_gaps(flags: Floats, rows: Ints) -> Floats:
    """For every day, from the flags on these. A skipped day is set if both its neighbours are."""
    calendar, is_set = np.arange(rows[-1] + 1), flags > 0
    before, after = rows.searchsorted(calendar, "right") - 1, rows.searchsorted(calendar)
    return (is_set[before] & is_set[after]).astype(float)


def _factor(column: str, values: Floats, rows: Ints) -> Factor:
    _, side = factor_parts(column) or (column, None)
    if is_flag(values):
        return Factor(column, _across_gaps(values, rows), side)
    known = ~np.isnan(values)
    return Factor(column, np.interp(np.arange(rows[-1] + 1), rows[known], values[known]), side)
