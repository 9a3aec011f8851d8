"""The one maintenance record that every command, page and cell function reads.

The tables give clean rows. This says what they mean: which fleets there are, when each item was in
service, when the record starts and ends, what one job is, and how long each waited for parts.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from ...calc.arrays import Flags, Floats, Ints
from ...calc.intervals import pairs
from ...workbook.gathering import no_records
from ...workbook.moments import in_days
from ...workbook.no_fault import found_no_fault
from ...workbook.phrases import fleet_name
from ...workbook.reading.rows import Sheet
from ...workbook.record_links import NO_MATCH
from ...workbook.records import Records
from ...workbook.settings import Settings
from ...workbook.tables import FLEET
from .bookings import as_begun
from .jobs import is_running, job_of_each, waits_for_parts, whole_jobs
from .service import Window, roster_of, window_of, with_presence

CARRIED_OVER, UNLISTED = -1, -2
"""In place of a job's `spell`: it was under way already when its item joined or the record began,
or its serial is not among its fleet's. One that is unlisted has no `fleet` either."""
_NEVER_CLOSED = 10
"""If so many orders are all open, then either the export holds no others or none is ever closed."""

Downtime = Literal["known", "now only", "unknown"]


@dataclass(frozen=True, eq=False)
class FleetRecord:
    """One fleet's part of the record. `service` and `orders` are the index of its rows in those.

    Its orders are complete from `start` to `end`, in days. It is `listed` if Fleet has its serials,
    and `mismatched` if Fleet gives it other serials than its orders do. `downtime` says whether
    the orders show when its items were down, only which are down now, or neither. It is `down_only`
    if all that is known of it is a list of deadlined vehicles, which cannot say how many it holds.
    """

    unit: str
    equipment: str
    settings: Settings
    files: set[str]
    service: Ints
    orders: "pd.Index[int]"
    start: float
    end: float
    listed: bool
    mismatched: bool
    downtime: Downtime
    down_only: bool = False

    @property
    def name(self) -> str:
        return fleet_name(self.unit, self.equipment)


@dataclass(frozen=True, eq=False)
class MaintenanceRecord:
    """All that was known at `now`, which is None if there are no orders or parts.

    `rows` are the tables as they then stood. The frames here have their columns, and:

    - `service`, as in `Roster`, with the `start` and `stop` of the time that each spell is watched.
      Where its orders alone set those, it `came_late` or `went_early`.
    - `orders`, a row for each line of work that was not cancelled, and `jobs`, a row for each job.
      `job` is the index of a line's job. A job was seen `until` it closed, its item left, or now.
      `end_known` is false for one that is over, or may be, at a time that nobody gave. `spell` is
      the row of `service` in which it opened, if any. `no_fault` says that none was found. One that
      is only `booked` has not begun, and keeps nothing down.
    - `parts`, whose `job` is NO_MATCH if it is not known.

    `unplaced` are the lines that fall wholly outside their item's time in service.
    """

    rows: Records
    now: pd.Timestamp | None
    fleets: list[FleetRecord]
    service: pd.DataFrame
    orders: pd.DataFrame
    parts: pd.DataFrame
    unplaced: pd.DataFrame

    @property
    def whole_days(self) -> bool:
        return self.rows.whole_days

    @property
    def is_snapshot(self) -> bool:
        """Whether it shows only who is down now, in every fleet."""
        return {fleet.downtime for fleet in self.fleets} == {"now only"}

    @property
    def today(self) -> float:
        """`now` in days."""
        return _day_of(self.now)

    @cached_property
    def jobs(self) -> pd.DataFrame:
        """With `is_open`, for those that are open now on an item that is still held."""
        jobs = whole_jobs(self.orders)
        running = is_running(jobs)
        return jobs.assign(is_open=running & ~jobs["has_left"])

    @cached_property
    def recorded(self) -> pd.DataFrame:
        """The jobs that opened within the record. Those carried over are only the longest ones."""
        within = self.jobs["spell"] != CARRIED_OVER
        return self.jobs if within.all() else self.jobs[within]

    @cached_property
    def failures(self) -> pd.DataFrame:
        """The corrective jobs that opened while their item was watched."""
        return self.jobs[(self.jobs["spell"] >= 0) & (self.jobs["Type"] == "Corrective")]

    @cached_property
    def waits(self) -> pd.DataFrame:
        """As `waits_for_parts` gives them."""
        return waits_for_parts(self.jobs, self.parts)

    def by_fleet(self, rows: pd.DataFrame) -> Iterator[tuple[FleetRecord, pd.DataFrame]]:
        """Some of the orders or jobs, fleet by fleet."""
        places = rows.groupby("fleet").indices
        for number, fleet in enumerate(self.fleets):
            if number in places:
                yield fleet, rows.iloc[places[number]]

    def without(self, lines: "pd.Index[Any]") -> "MaintenanceRecord":
        """The record less the jobs that have any of these lines, and less their parts."""
        jobs = self.orders["job"][self.orders.index.isin(lines)]
        return read_record(
            self.rows.without(self.orders.index[self.orders["job"].isin(jobs)]), self.now
        )


def read_record(
    rows: Records, now: pd.Timestamp | None, since: int | None = None
) -> MaintenanceRecord:
    """Interpret the rows as they stood at `now`. `since` is a day from which they are complete."""
    if rows.orders.empty and rows.fleet.empty and rows.parts.empty:
        return replace(_empty_record(), rows=rows, now=now)
    return _interpreted(rows, now, since)


@cache
def _empty_record() -> MaintenanceRecord:
    return _interpreted(no_records(), None, None)


def _interpreted(rows: Records, now: pd.Timestamp | None, since: int | None) -> MaintenanceRecord:
    rows = rows if now is None else rows.until(now)
    service, mismatched = roster_of(rows, rows.whole_days)
    orders = _where(rows.orders, rows.orders["Status"] != "Cancelled")
    orders = as_begun(orders, now, rows.whole_days)
    item = orders["item"].to_numpy()
    opened, closed = in_days(orders["Opened"]), in_days(orders["Closed"])
    line, spell = spells_touched(service, item, opened, closed)
    latest = np.full(len(orders), UNLISTED)
    latest[line] = spell
    orders = orders.assign(fleet=_of_spells(service["fleet"], latest, UNLISTED))
    orders["end_known"] = _ends_known(orders)

    fleets = _fleets(rows, service, orders, (opened, closed), _day_of(now), since, mismatched)
    start, end = (np.array([getattr(it, side) for it in fleets]) for side in Window._fields)
    service["start"] = np.fmax(service["joined"], start[service["fleet"]])
    service["stop"] = np.fmin(service["left"], end[service["fleet"]])
    timed = np.where(orders["end_known"], closed, opened)
    # A tracker's own reports say what it held.
    typed = np.where(orders["sheet"].isin(rows.worked_out), UNLISTED, latest)
    service = with_presence(service, typed, opened, timed)

    opened_in = np.where(latest == UNLISTED, UNLISTED, CARRIED_OVER)
    within = opened[line] >= np.floor(service["start"].to_numpy())[spell]
    within &= ~orders["earlier"].to_numpy()[line]
    opened_in[line[within]] = spell[within]
    left = _of_spells(service["Out of Service"], latest, np.datetime64("NaT", "s"))
    until = orders["Closed"].fillna(pd.Series(left, orders.index)).fillna(now or pd.NaT)
    orders = orders.assign(spell=opened_in, has_left=~np.isnat(left), until=until)
    outside = (latest == UNLISTED) & np.isin(item, np.r_[service["item"], rows.every_item])
    unplaced, orders = orders[outside], _where(orders, ~outside)
    orders = orders.assign(no_fault=found_no_fault(orders), job=job_of_each(orders))
    jobs = orders["job"].reindex(rows.parts["order"], fill_value=NO_MATCH).to_numpy()
    parts = rows.parts.assign(job=jobs)
    return MaintenanceRecord(rows, now, fleets, service, orders, parts, unplaced)


def _day_of(now: pd.Timestamp | None) -> float:
    return float(in_days(pd.Series([now]))[0]) if now else 0.0


def _of_spells(column: "pd.Series[Any]", spell: Ints, otherwise: Any) -> Any:
    """A column of `service` at these spells."""
    return np.append(column.to_numpy(), otherwise)[np.where(spell < 0, len(column), spell)]


def spells_touched(
    service: pd.DataFrame, item: Ints, opened: Floats, closed: Floats
) -> tuple[Ints, Ints]:
    """Each order with every spell in service that it reaches into, as positions, in order.

    Dates of leaving are held to the day, since they seldom have a time.
    """
    by_item = np.argsort(service["item"].to_numpy(), kind="stable")
    line, spell = pairs(service["item"].to_numpy()[by_item], item)
    spell = by_item[spell]
    joined, left = (service[name].to_numpy()[spell] for name in ("joined", "left"))
    inside = ~((closed[line] < np.floor(joined)) | (np.floor(opened[line]) > left))
    return line[inside], spell[inside]


def _where(rows: pd.DataFrame, wanted: Any) -> pd.DataFrame:
    """Without copying millions of rows where all of them are wanted."""
    return rows if wanted.all() else rows[wanted]


def _ends_known(orders: pd.DataFrame) -> Flags:
    """A blank Closed means still open only where Closed is kept up, and Status does not deny it."""
    kept_up, status = orders["dated"].to_numpy(), orders["Status"]
    fleet = orders["fleet"].to_numpy() - UNLISTED
    lines = np.bincount(fleet)
    unclosed = (np.bincount(fleet, orders["closes"]) == 0) & (lines >= _NEVER_CLOSED)
    for each in np.flatnonzero(unclosed):
        own = fleet == each
        if lines[each] >= 3 * orders["item"][own].nunique():
            kept_up = kept_up & ~own
    says_open, says_closed = (status == "Open").to_numpy(), (status == "Closed").to_numpy()
    return orders["closes"].to_numpy() | says_open | (kept_up & ~says_closed)


def _fleets(
    rows: Records,
    service: pd.DataFrame,
    orders: pd.DataFrame,
    spans: tuple[Floats, Floats],
    today: float,
    since: int | None,
    mismatched: set[int],
) -> list[FleetRecord]:
    """A fleet with few orders cannot show when its own record began, and goes by all of them."""
    if service.empty:
        return []
    whole = window_of(service, *spans, Window(-np.inf, today), since)
    spells, lines = (it.groupby("fleet").indices for it in (service, orders))
    states = orders[["Deadlined", "end_known", "closes", "Status"]]
    fleets = []
    for number, own in spells.items():
        items, at = service.iloc[own], np.asarray(lines.get(number, np.zeros(0, np.int64)))
        sources = np.r_[items["sheet"], pd.unique(orders["sheet"].to_numpy()[at])]
        sheets = [rows.sheets[it] for it in pd.unique(sources)]
        settings = sheets[-1].settings
        of_orders = [rows.sheets[it] for it in pd.unique(orders["sheet"].to_numpy()[at])]
        first = _first_report(sheets, of_orders)
        given = since or settings.orders_from or first
        alone = len(spells) == 1 and given == since
        within = whole._replace(start=-np.inf) if given else whole
        window = whole if alone else window_of(items, spans[0][at], spans[1][at], within, given)
        fleets.append(
            FleetRecord(
                str(items["Unit"].iloc[0]),
                str(items["Equipment"].iloc[0]),
                settings,
                {sheet.grid.file for sheet in sheets},
                np.asarray(own),
                orders.index[at],
                *window,
                listed=bool(items["listed"].iloc[0]),
                mismatched=number in mismatched,
                downtime="now only"
                if first and first >= int(today)
                else _downtime(states.iloc[at], bool(first)),
                down_only=not items["listed"].iloc[0] and all(it.counted for it in sheets),
            )
        )
    return fleets


def _first_report(sheets: list[Sheet], of_orders: list[Sheet]) -> int | None:
    """Its day, if a fleet's orders are all made from a series of reports."""
    firsts = [it.reports[0].toordinal() for it in sheets if it.reports and not it.is_log]
    has_statuses = any(it.table is FLEET and it.counted for it in sheets)
    reported = all(it.counted and (has_statuses or not it.is_log) for it in of_orders)
    return min(firsts) if firsts and reported else None


def _downtime(orders: pd.DataFrame, from_reports: bool) -> Downtime:
    down = orders[orders["Deadlined"]]
    undated = ~down["end_known"]
    if 2 * (undated & (down["Status"] != "Closed")).sum() > len(down):
        return "unknown"
    dated = int(orders["closes"].sum())
    unclosed = not from_reports and not dated and len(orders) >= _NEVER_CLOSED
    return "now only" if unclosed or undated.sum() > dated else "known"
