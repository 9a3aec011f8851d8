"""Each fleet's history item by item, from the maintenance record."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...calc.arrays import Floats, Ints
from ...calc.availability.spells import Spells
from ...workbook.moments import DAY, in_days
from ...workbook.reading.rows import Sheet
from ...workbook.record_links import codes
from ...workbook.tables.records import UNKNOWN_TYPE
from .maintenance import FleetRecord, MaintenanceRecord, spells_touched

KINDS = ("Corrective", "Scheduled", "Other", UNKNOWN_TYPE)
END_OF_DAY = (DAY - 1) / DAY
_AN_INSTANT = 0.5 / DAY
"""The watch begins this long before the record, so that its very first orders are seen to open."""
_ENOUGH_DATED = 0.9

Names = NDArray[Any]


@dataclass(frozen=True, eq=False)
class ItemHistory:
    """One fleet's spells up and down, from the day `start`.

    A serial that left and came back is two items, and one never seen has no serial. `causes` names
    the causes in `spells`. `waiting` has the spells spent waiting for parts.
    """

    serials: Names
    spells: Spells
    waiting: Spells | None
    causes: Names
    start: int

    @property
    def on_hand(self) -> int:
        return int(self.spells.held.sum())

    @property
    def up_now(self) -> int:
        return self.on_hand - len(self.spells.open.item)

    @property
    def clock(self) -> str:
        """The time of day at which it stands, or "" for the end of the day."""
        minutes = round(self.spells.now % 1 * DAY) // 60
        whole = self.spells.resolution == 1 or minutes == 24 * 60 - 1
        return "" if whole else f"{minutes // 60:02}:{minutes % 60:02}"

    def daily_status(self) -> pd.DataFrame:
        """The rows of Daily Status that the history implies."""
        counted, up, on_hand = self.spells.daily_counts()
        rows = pd.DataFrame({"MC": up, "On Hand": on_hand}, index=counted)
        rows[["NMCM", "NMCS", "In Field", "Breakdowns", "Repairs"]] = np.nan
        if self.waiting:
            supply = np.minimum(on_hand - self.waiting.daily_counts()[1], on_hand - up)
            rows["NMCS"], rows["NMCM"] = supply.astype(float), (on_hand - up - supply).astype(float)
        return rows


@dataclass(frozen=True, eq=False)
class FleetOrders:
    """A fleet's deadlining orders as numbers, before the moment of its daily count is settled."""

    record: MaintenanceRecord
    fleet: FleetRecord

    @cached_property
    def _service(self) -> pd.DataFrame:
        return self.record.service.iloc[self.fleet.service]

    @cached_property
    def _lines(self) -> pd.DataFrame:
        columns = ["item", "Opened", "Closed", "end_known", "Type", "Component", "Fault", "earlier"]
        down = self.record.orders["Deadlined"].loc[self.fleet.orders].to_numpy()
        return self.record.orders[columns].loc[self.fleet.orders[down]]

    @cached_property
    def _orders(self) -> tuple[dict[str, Any], Names]:
        """The arguments of `Spells.of`, and the names of the causes.

        An order that ended at a time unknown is given the median length of the rest.
        """
        lines = self._lines
        opened, closed = in_days(lines["Opened"]), in_days(lines["Closed"])
        opened = opened - 2 * _AN_INSTANT * lines["earlier"].to_numpy()
        if not (known := lines["end_known"].to_numpy()).all():
            assert self.record.now is not None
            lengths = (closed - opened)[~np.isnan(closed)]
            usual = np.quantile(lengths, 0.5, method="lower") if len(lengths) else 0
            eve = self.record.now.toordinal() - 1
            closed = np.where(known, closed, np.maximum(opened, np.minimum(opened + usual, eve)))
        line, spans = self._placed(lines["item"].to_numpy(), opened, closed)
        kinds = np.array([KINDS.index(it) if it else 0 for it in lines["Type"].cat.categories])
        cause, causes = _causes(lines)
        return spans | {"kind": kinds[codes(lines["Type"])][line], "cause": cause[line]}, causes

    @cached_property
    def _waits(self) -> dict[str, Any] | None:
        """None if there are none, or if too many are not known for the rest to stand for all."""
        record = self.record
        parts = record.parts[record.parts["job"].isin(self.fleet.orders)]
        sheets = (
            record.rows.sheets[at] for at in record.orders["sheet"][self.fleet.orders].unique()
        )
        if (
            parts.empty
            or parts["dated"].mean() < _ENOUGH_DATED
            or any(map(_is_of_statuses, sheets))
        ):
            return None
        waits = record.waits
        waits = waits[waits["Deadlined"] & waits["item"].isin(self._service["item"])]
        waits = waits[waits["awaited"] | (waits["stop"] > waits["start"])]
        if waits.empty:
            return None
        stop = in_days(waits["stop"].mask(waits["awaited"]))
        return self._placed(waits["item"].to_numpy(), in_days(waits["start"]), stop)[1]

    def _placed(self, item: Ints, opened: Floats, closed: Floats) -> tuple[Ints, dict[str, Any]]:
        line, spell = spells_touched(self._service, item, opened, closed)
        return line, {"item": spell, "opened": opened[line], "closed": closed[line]}

    @property
    def last_change(self) -> float:
        times = np.r_[self._orders[0]["opened"], self._orders[0]["closed"]]
        return float(np.fmax.reduce(times, initial=self.fleet.start))

    def history(
        self, now: float, grace: float = 0, delay: float = 0, on_hand: int = 0
    ) -> ItemHistory:
        """The history at `now`, in which an item is down once it has been out for `grace` days.

        With `delay`, orders open and close that much later. Without a list of its serials, the
        fleet is made up to `on_hand` with items that never failed.
        """
        service, start = self._service, self.fleet.start
        unseen = np.full(0 if self.fleet.listed else max(on_hand - len(service), 0), np.nan)
        joined = service["joined"].mask(service["came_late"], service["start"] - _AN_INSTANT)
        joined = np.fmax(np.r_[joined, unseen], start - _AN_INSTANT)
        left = np.maximum(np.r_[service["left"], unseen], joined)

        def spells(rows: dict[str, Any], grace: float) -> Spells:
            rows = rows | {name: rows[name] + delay for name in ("opened", "closed")}
            unit = 1 if self.record.whole_days else 1 / 1440
            return Spells.of(joined, **rows, now=now, left=left, grace=grace, resolution=unit)

        return ItemHistory(
            np.r_[service["Serial"].to_numpy(object), np.full(len(unseen), "", object)],
            spells(self._orders[0], grace),
            spells(self._waits, 0) if self._waits else None,
            self._orders[1],
            int(max(joined.min(), start)),
        )

    def down_on(self, days: Ints) -> tuple[Ints, Ints]:
        """The fewest and the most items that a count at any hour of these days could find down."""
        orders, service = self._orders[0], self._service
        opened = np.floor(orders["opened"])
        closed = np.floor(np.fmin(orders["closed"], service["left"].to_numpy()[orders["item"]]))

        def down(first: Floats, stop: Floats) -> Ints:
            held = np.full(len(service), float(days[0]))
            spells = Spells.of(held, orders["item"], first, np.maximum(first, stop), days[-1])
            _, up, on_hand = spells.daily_counts()
            return (on_hand - up)[days - days[0]]

        return down(opened + 1, closed), down(opened, closed + 1)


def _is_of_statuses(sheet: Sheet) -> bool:
    """Spells that were made from daily statuses have no parts, whether or not they waited."""
    return "earlier" in sheet.rows and "fault" not in sheet.rows


def _causes(orders: pd.DataFrame) -> tuple[Ints, Names]:
    """The component, or else the fault, in one spelling whatever its case."""
    component, fault = (codes(orders[name]) for name in ("Component", "Fault"))
    components, faults = (orders[name].cat.categories for name in ("Component", "Fault"))
    which, used = pd.factorize(np.where(component, component, len(components) + fault))
    typed = np.r_[components.to_numpy(object), faults.to_numpy(object)][used]
    number, keys = pd.factorize(np.array([it.casefold() for it in typed], object), sort=True)
    names = np.empty(len(keys), object)
    order = np.argsort(typed, kind="stable")
    names[number[order]] = typed[order]
    return number[which], names
