"""One fleet this morning, from its counts, its list of vehicles down, or both."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...workbook import days
from ...workbook.phrases import fleet_name
from ...workbook.settings import Settings
from ..study import FleetAsOf, Study
from ..study.down_list import DownVehicle, down_on, down_vehicles
from ..study.maintenance import FleetRecord
from .period import Period


@dataclass(frozen=True, eq=False)
class Standing:
    """It has a `subject` if it has counts, and `orders` if they say who is down."""

    study: Study
    unit: str
    equipment: str
    today: int
    subject: FleetAsOf | None
    orders: FleetRecord | None

    @property
    def name(self) -> str:
        return fleet_name(self.unit, self.equipment)

    @property
    def settings(self) -> Settings:
        source = self.subject.fleet if self.subject else self.orders
        return source.settings if source else Settings()

    @cached_property
    def down(self) -> list[DownVehicle]:
        record, day_rule = self.study.record, self.study.options.day_rule
        return down_vehicles(record, self.orders, day_rule) if self.orders else []

    @property
    def nmc(self) -> int:
        return self.subject.on_hand - self.subject.mc if self.subject else len(self.down)

    @property
    def unlisted(self) -> int:
        """How many more the count has down than its list and services, or if negative, fewer."""
        if not self.subject or (spare := self.nmc - len(self.down)) <= 0:
            return self.nmc - len(self.down)
        return max(spare - self.subject.sources.calendar.down_on(self.subject.last_day), 0)

    @property
    def has_list_beside(self) -> bool:
        """Whether a file that has its counts lists the vehicles down in other fleets."""
        files = self.subject.fleet.files if self.subject else set()
        return any(len(it.orders) and files & it.files for it in self.study.record.fleets)

    @property
    def is_split_by_calendar(self) -> bool:
        """Whether it is half of a fleet that has counts by day number and faults by date."""
        return any(
            it is self.subject or orders is self.orders
            for it in self.study.subjects
            if not days.is_date(it.today)
            and (orders := self.study.orders_of.get(it.fleet.name))
            and len(orders.orders)
        )

    @property
    def is_derived(self) -> bool:
        found = self.subject and self.subject.reconciliation
        return bool(
            found and (found.derived or (self.today > found.last_typed and not found.conflict))
        )

    @cached_property
    def split(self) -> tuple[int, int] | None:
        """NMCS and NMCM. A split that was typed comes before that of the list."""
        if self.subject and not self.is_derived:
            typed = self.subject.fleet.reports[["NMCS", "NMCM"]].iloc[-1]
            if typed.notna().all():
                return int(typed["NMCS"]), int(typed["NMCM"])
        states = [it.state for it in self.down] if self.nmc else []
        if len(states) != self.nmc or "NMC" in states:
            return None
        return states.count("NMCS"), states.count("NMCM")

    @cached_property
    def period(self) -> Period | None:
        if not self.subject:
            return None
        subject = self.subject
        reports = subject.fleet.reports.astype({"NMCS": float, "NMCM": float})
        if self.is_derived and not self.study.record.parts["dated"].all():
            reports[["NMCS", "NMCM"]] = float("nan")
        if self.split:
            reports.loc[subject.last_day, ["NMCS", "NMCM"]] = self.split
        return Period.of(reports, subject.period, subject.today, subject.goal)

    @cached_property
    def listed_days(self) -> set[int]:
        """The days of the reports that list its vehicles. Orders alone have none."""
        sheets = (
            it
            for it in self.study.record.rows.sheets
            if self.orders and it.grid.file in self.orders.files
        )
        return {
            day.toordinal() for it in sheets if len(it.reports) > it.is_log for day in it.reports
        }

    @cached_property
    def previous(self) -> int | None:
        """The day of the report before the latest."""
        latest = self.subject.last_day if self.subject else self.today
        reported = list(self.listed_days)
        if self.subject and not (self.is_derived and reported):
            reported = self.subject.fleet.reports.index.tolist()
        elif self.orders and self.orders.downtime == "known" and not reported:
            reported = [latest - 1] if self.orders.start < latest else []
        return max((day for day in reported if day < latest), default=None)

    @cached_property
    def moves(self) -> tuple[list[str], list[str]] | None:
        """The serials that went down since the report before, and those that came back."""
        if not self.orders or self.previous is None:
            return None
        if self.orders.downtime != "known" or self.orders.start > self.previous + 1:
            return None
        then, now = (
            down_on(self.study.record, self.orders, self.previous),
            {it.serial for it in self.down},
        )
        held = self.study.record.service.iloc[self.orders.service]
        left = set(held["Serial"]) - set(held["Serial"][held["left"].isna()])
        return sorted(now - then), sorted(then - now - left)

    @property
    def before(self) -> tuple[int, int] | None:
        """MC and On Hand in the report before."""
        if not self.subject or self.previous not in self.subject.fleet.reports.index:
            return None
        mc, on_hand = self.subject.fleet.reports[["MC", "On Hand"]].loc[[self.previous]].iloc[0]
        return int(mc), int(on_hand)

    def data(self) -> dict[str, Any]:
        subject, split, moves, before = self.subject, self.split, self.moves, self.before
        change = self.previous is not None and {
            "since": days.as_value(self.previous),
            "mc_before": before and before[0],
            "on_hand_before": before and before[1],
            "went_down": moves[0] if moves else None,
            "came_up": moves[1] if moves else None,
        }
        return {
            "unit": self.unit or None,
            "equipment": self.equipment or None,
            "as_of": days.as_value(self.today),
            "last_report": days.as_value(subject.last_day if subject else self.today),
            "on_hand": subject and subject.on_hand,
            "mc": subject and subject.mc,
            "nmc": self.nmc,
            "nmcs": split and split[0],
            "nmcm": split and split[1],
            "goal": subject and subject.goal,
            "down": [self._vehicle(it) for it in self.down],
            "change": change or None,
            "period": self.period and self.period.data(),
        }

    def _vehicle(self, vehicle: DownVehicle) -> dict[str, Any]:
        parts = [
            {
                "stock_number": it.stock_number,
                "item": it.item or None,
                "quantity": it.quantity,
                "esd": it.due and days.as_value(it.due),
            }
            for it in vehicle.parts
        ]
        return {
            "serial": vehicle.serial,
            "status": vehicle.state,
            "down_since": days.as_value(vehicle.since),
            "days_down": self.today - vehicle.since,
            "at_least": vehicle.at_least,
            "fault": vehicle.fault or None,
            "ecd": vehicle.expected and days.as_value(vehicle.expected),
            "parts": parts,
        }


def standings(study: Study) -> list[Standing]:
    """Each fleet that has counts, and then each that has only a list of those down."""
    record, found = study.record, []
    usable = [it for it in record.fleets if it.downtime != "unknown" and not record.rows.no_orders]
    for subject in study.subjects:
        fleet = subject.fleet
        # Orders have dates, so they cannot be set beside counts that have only day numbers.
        orders = study.orders_of.get(fleet.name) if days.is_date(subject.today) else None
        found.append(
            Standing(
                study,
                fleet.unit,
                fleet.equipment,
                subject.today,
                subject,
                orders if orders in usable else None,
            )
        )
    listed = [it.orders for it in found]
    for orders in usable:
        if orders not in listed and record.now and (orders.down_only or study.subjects):
            alone = Standing(
                study, orders.unit, orders.equipment, record.now.toordinal(), None, orders
            )
            found += [alone] if alone.down or (alone.moves and any(alone.moves)) else []
    return found
