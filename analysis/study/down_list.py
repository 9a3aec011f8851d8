"""Who is down now, since when and for what, and who went down or came back lately."""

from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd

from ...calc.forecast.schedule import AwaitedPart
from .awaited import PART_COLUMNS, awaited_part
from .frames import day_of, rows_of
from .maintenance import FleetRecord, MaintenanceRecord

State = Literal["NMCS", "NMCM", "NMC"]


@dataclass(frozen=True)
class DownVehicle:
    """An item with any open job that deadlines it. `jobs` is their index in the record's jobs.

    It has been down from the day `since`, or `at_least` from then if it was down already at its
    first report. Its `state` is plain NMC where nothing tells whether it waits for parts.
    """

    serial: str
    since: int
    at_least: bool
    state: State
    fault: str
    parts: list[AwaitedPart]
    expected: int | None
    jobs: list[int]

    @property
    def last_ship_date(self) -> int | None:
        return max((it.due for it in self.parts if it.due), default=None)


def _deadlining(record: MaintenanceRecord, fleet: FleetRecord) -> pd.DataFrame:
    jobs = record.jobs.loc[record.jobs.index.intersection(fleet.orders)]
    return jobs[jobs["Deadlined"]]


def down_vehicles(
    record: MaintenanceRecord, fleet: FleetRecord, day_rule: bool = False
) -> list[DownVehicle]:
    """The longest down first. Under the `day_rule`, less those not yet down for 24 hours."""
    jobs = _deadlining(record, fleet)
    jobs = jobs[jobs["is_open"]]
    if record.now and (day_rule or fleet.settings.day_rule):
        began = jobs.groupby("item")["Opened"].transform("min")
        jobs = jobs[began + pd.Timedelta(days=1) <= record.now]
    parts = record.parts
    knows_parts = bool((parts["dated"] & parts["job"].isin(fleet.orders)).any())
    awaited = parts[parts["job"].isin(jobs.index) & parts["dated"] & parts["Received"].isna()]
    by_job: dict[int, list[AwaitedPart]] = {}
    for job, *part in rows_of(awaited, "job", *PART_COLUMNS):
        by_job.setdefault(job, []).append(awaited_part(jobs, job, *part))
    by_item: dict[int, list[Any]] = {}
    columns = ("item", "Serial", "Opened", "earlier", "waiting", "Fault", "Component", "Expected")
    for job, (item, *row) in zip(jobs.index, rows_of(jobs, *columns), strict=True):
        by_item.setdefault(item, []).append((job, *row))
    vehicles = []
    for own in by_item.values():
        index, serials, opened, earlier, waiting, faults, components, ends = zip(*own, strict=True)
        waits = [part for job in index for part in by_job.get(job, [])]
        state: State = "NMCS" if waits else "NMCM" if knows_parts else "NMC"
        if not all(map(pd.isna, waiting)):
            state = "NMCS" if 1 in waiting else "NMCM"
        named = dict.fromkeys(filter(None, map(lambda a, b: a or b, faults, components)))
        vehicles.append(
            DownVehicle(
                serials[0],
                min(opened).toordinal(),
                earlier[opened.index(min(opened))],
                state,
                "; ".join(named),
                waits,
                max(filter(None, map(day_of, ends)), default=None),
                list(index),
            )
        )
    return sorted(vehicles, key=lambda it: (it.since, it.serial))


def down_on(record: MaintenanceRecord, fleet: FleetRecord, day: int) -> set[str]:
    """The serials that were down at the end of an earlier day."""
    jobs, end = _deadlining(record, fleet), pd.Timestamp.fromordinal(day + 1)
    lasted = jobs["is_open"] | (jobs["end_known"] & (jobs["until"] >= end))
    return set(jobs["Serial"][(jobs["Opened"] < end) & lasted].array.tolist())
