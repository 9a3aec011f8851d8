"""Draw a fleet's shop record from the tables: its jobs, their parts and dates, and its services."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...calc.arrays import Floats, Ints
from ...calc.availability.spells import TIE
from ...calc.forecast.open_work import Work
from ...calc.forecast.schedule import Service
from ...calc.forecast.shop_record import Booking
from ...calc.forecast.waits import Promises, Waits
from ...workbook.fleets import Fleet
from ...workbook.moments import in_days
from ...workbook.reading.files import Tables
from ...workbook.services_table import Calendar, Serials, read_services
from ...workbook.tables import SERVICES
from .maintenance import FleetRecord, MaintenanceRecord
from .reconciliation import Reconciliation, orders_by_fleet

NOON = 0.5
"""The hour taken for a count whose own is not known."""


@dataclass(frozen=True)
class Sources:
    """The parts of the tables from which one fleet's shop record is drawn.

    Without `orders` it has no `record`, and so equals any other with the same calendar.
    """

    record: MaintenanceRecord | None
    orders: FleetRecord | None
    calendar: Calendar

    def bookings(self, today: int, hour: float) -> tuple[Booking, ...]:
        """Those made by today that a count taken at this time of day would see."""
        found = []
        for it in self.calendar.services:
            first, back = (int(np.ceil(time - hour - TIE)) for time in (it.start, it.end))
            if back > first and (it.made is None or it.made <= today):
                service = Service(first, back - 1, it.serial, it.vehicles, it.name)
                found.append(Booking(service, it.made))
        return tuple(found)

    def work(self, today: int, hour: float) -> Work | None:
        """None if the orders do not say what is open."""
        record, fleet = self.record, self.orders
        if not record or not fleet or fleet.downtime == "unknown" or not len(fleet.orders):
            return None

        def counted(moments: "pd.Series[Any]") -> Floats:
            """The first count to see each. A date alone stands for its own day."""
            times = in_days(moments)
            return np.where(times % 1 == 0, times, np.ceil(times - hour - TIE))

        lines = record.orders.loc[fleet.orders, ["job", "Expected"]]
        columns = ["Serial", "Opened", "Closed", "until", "end_known", "is_open"]
        jobs = record.jobs.loc[lines["job"].unique(), [*columns, "Deadlined", "Type"]]
        jobs = jobs[jobs["end_known"]]
        parts = record.parts[record.parts["job"].isin(jobs.index)]
        job = jobs.index.get_indexer(pd.Index(parts["job"]))
        stop = np.where(jobs["is_open"], np.inf, np.minimum(counted(jobs["until"]), today))
        came = np.minimum(counted(parts["Received"]), today)
        promises = record.rows.promises
        of_jobs = promises[promises["part"] < 0]

        def dated(rows: Ints, table: pd.DataFrame) -> Promises:
            made, due = np.floor(in_days(table["made"])), counted(table["Expected"])
            return Promises.of(rows[rows >= 0], made[rows >= 0], due[rows >= 0])

        return Work(
            today,
            Waits(
                np.minimum(counted(jobs["Opened"]), today),
                stop,
                jobs["Closed"].notna().to_numpy(),
                counted(lines.groupby("job")["Expected"].max().reindex(jobs.index)),
                dated(
                    jobs.index.get_indexer(pd.Index(lines["job"].reindex(of_jobs["order"]))),
                    of_jobs,
                ),
            ),
            jobs["Serial"].to_numpy(object),
            jobs["Deadlined"].to_numpy(bool),
            (jobs["Type"] == "Scheduled").to_numpy(),
            Waits(
                np.minimum(counted(parts["Ordered"]), today),
                np.where(np.isnan(came), stop[job], came),
                ~np.isnan(came),
                counted(parts["Expected"]),
                dated(parts.index.get_indexer(pd.Index(promises["part"])), promises),
            ),
            np.asarray(job),
            parts["Stock Number"].to_numpy(object),
            parts["dated"].to_numpy(bool),
        )


def sources_of(
    tables: Tables, record: MaintenanceRecord, found: list[tuple[Fleet, Reconciliation | None]]
) -> dict[int, Sources]:
    """By each fleet's id. What is wrong with the Services table is added to the problems."""
    fleets = [fleet for fleet, _ in found]
    by_name = orders_by_fleet(record, fleets)
    orders = [it.orders.fleet if it else by_name.get(fleet.name) for fleet, it in found]
    serials = [_serials(record, it) for it in orders] if tables.of(SERVICES) else []
    calendars = read_services(tables, fleets, serials)
    return {
        id(fleet): Sources(record if own else None, own, calendar)
        for fleet, own, calendar in zip(fleets, orders, calendars, strict=True)
    }


def _serials(record: MaintenanceRecord, fleet: FleetRecord | None) -> Serials:
    names = record.service["Serial"].iloc[fleet.service].array.tolist() if fleet else []
    return Serials({it.casefold(): it for it in names}, bool(fleet and fleet.listed))
