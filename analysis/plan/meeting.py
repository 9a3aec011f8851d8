"""The maintenance meeting's list: every deadlined vehicle, what holds it, and what to ask."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...calc.forecast.schedule import AwaitedPart
from ...calc.plan.downtime import Downtime, split
from ...workbook import days
from ...workbook.moments import in_days
from ...workbook.phrases import plural, some
from ..findings import Field, Plot, ResultTable, Value
from ..study.awaited import first_promises, full_name
from .plan import Plan
from .vehicles import Vehicle
from .wording import day

_LATELY, _FARTHEST, _HALF_YEAR = 90, 120, 180
_FLAGS = {
    "no_part_on_order": "No part on order",
    "has_all_parts": "Has all its parts, and is still down",
    "promise_passed": "A promised date has passed",
    "promise_slipped": "A promised date has slipped",
    "on_shelf": "A part is on the shelf",
    "no_stock_number": "A part has no stock number",
}
_VERBS = {
    "shelf": "Draw {} from the shelf",
    "expedite": "Expedite {}",
    "exchange": "Take {} from {}",
}


class Entry(NamedTuple):
    """`back` is its expected return as things stand, and `planned` with the plan."""

    vehicle: Vehicle
    back: int | None
    planned: int | None
    actions: list[str]
    flags: dict[str, str]
    downtime: Downtime | None

    @property
    def days_down(self) -> int:
        return self.vehicle.case.standing.today - self.vehicle.down.since

    def label(self, when: int | None) -> str:
        """With its year if it is so far off that a reader could take it for another year's."""
        today = self.vehicle.case.standing.today
        return days.label(when, year=abs(when - today) > _HALF_YEAR) if when else "unknown"

    def data(self) -> dict[str, Any]:
        down = self.vehicle.down
        parts = [
            {
                "stock_number": it.stock_number if it.key else None,
                "item": it.item or None,
                "esd": it.due and days.as_value(it.due),
            }
            for it in self.vehicle.lines
        ]
        return {
            "serial": down.serial,
            "fault": down.fault or None,
            "days_down": self.days_down,
            "at_least": down.at_least,
            "parts": parts,
            "expected_return": self.back and days.as_value(self.back),
            "return_with_plan": self.planned and days.as_value(self.planned),
            "action": ". ".join(self.actions) or None,
            "flags": list(self.flags),
            "downtime": self.downtime and self.downtime._asdict(),
        }


class Meeting:
    """`entries` have the pacing items first, and then the longest down."""

    def __init__(self, plan: Plan) -> None:
        self.plan, record = plan, plan.study.record
        self.entries: list[Entry] = []
        if not plan.vehicles:
            return
        self._first_ends, waits = first_promises(record, "order"), record.waits
        self._waits: dict[int, list[tuple[float, float]]] = defaultdict(list)
        spans = zip(in_days(waits["start"]).tolist(), in_days(waits["stop"]).tolist(), strict=True)
        for job, span in zip(waits["job"].tolist(), spans, strict=True):
            self._waits[job].append(span)
        self._undated = set(record.parts["job"][~record.parts["dated"]])
        self._left_on_shelves = plan.supply.left_after(plan.drawn)
        actions = self._actions()
        for it in sorted(plan.vehicles, key=lambda it: (not it.case.pacing, it.down.since)):
            changed = plan.arrivals[it], plan.given[it]
            back = it.back_on({})
            planned = it.back_on(*changed) if any(changed) else back
            self.entries.append(
                Entry(it, back, planned, actions[it], self._flags(it), self._downtime(it))
            )

    def _actions(self) -> dict[Vehicle, list[str]]:
        actions, chased = defaultdict(list), set()
        for step in self.plan.steps:
            keys = {it.key for it in step.lines}
            chased |= keys if step.kind == "expedite" else set()
            for it in step.serves if step.kind != "expedite" else ():
                names = some(
                    [line.item or line.stock_number for line in it.lines if line.key in keys], 3
                )
                actions[it].append(
                    _VERBS[step.kind].format(names, step.donor and step.donor.serial)
                )
                if step.donor:
                    actions[step.donor].append(f"Give {names} to {it.serial}")
        for it in {vehicle for step in self.plan.steps for vehicle in step.serves}:
            arrivals = self.plan.arrivals[it]
            names = some(
                [
                    line.item or line.stock_number
                    for line in it.lines
                    if line.key in chased
                    and arrivals.get(line.key) == self.plan.supply.arrival(it, "expedite", line.key)
                ],
                3,
            )
            actions[it] += [_VERBS["expedite"].format(names)] if names else []
        return actions

    def _knows_parts(self, vehicle: Vehicle) -> bool:
        return bool(vehicle.case.work and len(vehicle.case.work.job))

    def _flags(self, it: Vehicle) -> dict[str, str]:
        flags, today = {}, it.case.standing.today
        came = max((job.parts_came or 0 for job in it.jobs), default=0)
        if not it.lines and came:
            flags["has_all_parts"] = f"All parts in since {day(came)}"
        elif (
            not it.lines
            and (self._knows_parts(it) or it.down.state == "NMCS")
            and not all(job.scheduled for job in it.jobs)
        ):
            flags["no_part_on_order"] = "No part on order"
        first_end = max((self._first_ends.get(job) or 0 for job in it.down.jobs), default=0)
        for name, due, first in [
            ("ECD", it.down.expected, first_end),
            *(("ESD", line.due, line.first_due) for line in it.lines),
        ]:
            if due and due < today:
                flags["promise_passed"] = f"{name} of {day(due)} has passed"
            if due and first and due > first:
                flags["promise_slipped"] = f"{name} slipped {plural(due - first, 'day')}"
        if shelved := [
            line.item or line.stock_number for line in it.lines if self._can_draw(it, line)
        ]:
            flags["on_shelf"] = f"{some(shelved, 2)} on the shelf"
        if "" in it.lacks:
            flags["no_stock_number"] = _FLAGS["no_stock_number"]
        return flags

    def _can_draw(self, vehicle: Vehicle, line: AwaitedPart) -> bool:
        """It cannot count on a part that the plan gives to another vehicle."""
        is_left = self.plan.supply.on_shelf(vehicle, line.key, self._left_on_shelves)
        return bool(is_left) or (vehicle, line.key) in self.plan.drawn

    def _downtime(self, it: Vehicle) -> Downtime | None:
        if not self._knows_parts(it) or self._undated.intersection(it.down.jobs):
            return None
        today = it.case.standing.today
        waits = [(int(a), int(b)) for job in it.down.jobs for a, b in self._waits.get(job, ())]
        unordered = not waits and it.down.state == "NMCS"
        return split(it.down.since, today, [(today, today)] if unordered else waits)

    def flag_sentences(self) -> list[str]:
        flagged = {
            name: [it.vehicle.serial for it in self.entries if name in it.flags] for name in _FLAGS
        }
        return [f"{_FLAGS[name]}: {some(own, 8)}." for name, own in flagged.items() if own]

    def table(self, entries: Sequence[Entry]) -> ResultTable:
        rows: list[list[Value]] = []
        several = len({each.standing.unit for each in self.plan.cases}) > 1
        shelved = {it for step in self.plan.steps if step.kind == "shelf" for it in step.serves}
        for it in entries:
            vehicle, fleet = it.vehicle, it.vehicle.case.standing
            due = max((line.due or 0 for line in vehicle.lines), default=0)
            drawn = vehicle in shelved
            asks = [text for flag, text in it.flags.items() if flag != "on_shelf" or not drawn]
            name = fleet.name if several else fleet.equipment
            rows.append(
                [
                    vehicle.serial,
                    name + " (pacing)" * vehicle.case.pacing if len(self.plan.cases) > 1 else "",
                    vehicle.down.fault,
                    f"{it.days_down}+" if vehicle.down.at_least else it.days_down,
                    "; ".join(line.item or full_name(line) for line in vehicle.lines),
                    it.label(due) if due else "none" if vehicle.lines else "",
                    it.label(it.back),
                    it.label(it.planned) if it.actions else "",
                    ". ".join([*it.actions[:3], *["And more"] * (len(it.actions) > 3), *asks]),
                ]
            )
        fields = [*map(Field, ("Vehicle", "Fleet", "Fault")), Field("Days down", 0)]
        fields += map(
            Field,
            (
                "Parts awaited",
                "Last ESD",
                "Expected back",
                "With the plan",
                "Action, and what to ask about",
            ),
        )
        return ResultTable("", fields, rows).without_empty_columns()

    def back_in_time(self) -> tuple[int, int]:
        """How many are expected back by their key day, as things stand and with the plan."""
        now, planned = (
            sum(bool(it[side] and it[side] <= it.vehicle.case.key_day) for it in self.entries)  # type: ignore[operator]
            for side in (1, 2)
        )
        return now, planned

    def timeline(self, most: int) -> ResultTable:
        """The first vehicles of the list that have a date, in the order of their return."""
        dated = sorted([it for it in self.entries if it.back][:most], key=lambda it: it.back or 0)
        rows: list[list[Value]] = []
        for it in dated:
            key = it.vehicle.case.key_day
            now, then = (
                min((back or key + _FARTHEST) - key, _FARTHEST) for back in (it.back, it.planned)
            )
            later = f" ({it.label(it.back)})" if (it.back or 0) > key + _FARTHEST else ""
            rows.append([it.vehicle.serial + later, now, then if it.actions else None])
        planned = any(it.actions for it in dated)
        keys = {it.vehicle.case.key_day for it in dated}
        key_day = keys.pop() if len(keys) == 1 else None
        name = day(key_day) if key_day else "the key date"
        title = f"Those to the left of the line are back before {name}."
        axis = f"Days before (−) or after {name}" + f", up to {_FARTHEST}" * any(
            _FARTHEST in row for row in rows
        )
        fields = [Field("Vehicle"), Field("As things stand", 0), Field("With the plan", 0)]
        series = (1, 2) if planned else (1,)
        plot = Plot(title, axis, series, "bars", from_day=key_day, farthest=_FARTHEST)
        return ResultTable("Expected returns", fields, rows, plot)

    def downtime_table(self) -> ResultTable:
        """Those down now are the longest waits, so the jobs mended lately stand beside them."""
        groups = {
            "Down now": [it.downtime for it in self.entries if it.downtime],
            f"Mended in the last {_LATELY} days": self._mended(),
        }
        totals = {name: np.sum(own, axis=0) for name, own in groups.items() if np.any(own)}
        names = "Waiting to order", "Waiting for parts", "Repair"
        rows: list[list[Value]] = [
            [name, *(float(it[at]) for it in totals.values())] for at, name in enumerate(names)
        ]
        fields = [Field("Vehicle-days"), *(Field(name, 0) for name in totals)]
        return ResultTable("Where the time went", fields, rows if totals else [])

    def _mended(self) -> list[Downtime]:
        record = self.plan.study.record
        if not self.entries or record.now is None:
            return []
        jobs = record.jobs[
            record.jobs["Deadlined"]
            & (record.jobs["Closed"] > record.now - pd.Timedelta(days=_LATELY))
        ]
        own = {it.vehicle.case.standing.orders for it in self.entries if it.downtime}
        jobs = jobs[
            jobs["fleet"].isin([at for at, it in enumerate(record.fleets) if it in own])
            & (jobs["Type"] != "Scheduled")
        ]
        # A sheet on which no finished job has a part, such as a grid of statuses, does not say.
        with_parts = jobs["sheet"][jobs.index.isin(record.parts["job"])]
        jobs = jobs[jobs["sheet"].isin(with_parts)]
        # Leaving out the jobs whose parts have no dates would leave too many that needed none.
        if self._undated.intersection(jobs.index):
            return []
        spans = zip(jobs.index, in_days(jobs["Opened"]), in_days(jobs["Closed"]), strict=True)
        return [split(start, stop, self._waits.get(job, [])) for job, start, stop in spans]
