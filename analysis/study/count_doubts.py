"""What the counts and the record, taken together, say of each other."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...calc.records.presence import unseen_items
from ...workbook import days
from ...workbook.fleet_checks import Jump
from ...workbook.fleets import Fleet
from ...workbook.problems import Problem
from .fleet_as_of import FleetAsOf
from .maintenance import FleetRecord, MaintenanceRecord
from .reconciliation import Reconciliation, orders_by_fleet
from .record_doubts import record_problems

Found = Sequence[tuple[Fleet, Reconciliation | None]]
_FEWEST_TO_SAY = 30
"""With fewer items, the orders cannot show that none is unseen."""


def problems_of_record(record: MaintenanceRecord, found: Found) -> list[Problem]:
    """A doubt about who the orders have down cannot change a count that was typed."""
    derived = {fleet.name for fleet, it in found if (it.derived if it else not len(fleet.arrays))}
    problems = [
        it if (it.fleet in derived if it.fleet else derived) else _as_note(it)
        for it in record_problems(record)
    ]
    return [*problems, *_without_a_rate(record, found), *_without_a_fleet_table(record, found)]


def _as_note(problem: Problem) -> Problem:
    return replace(problem, severity="warning", doubt="", asks=False)


def _about(name: str, kind: str, doubt: str, remedy: str) -> Problem:
    """A doubt about the fleet of that name, or with no name, about all."""
    fault = f"{name}: {doubt}" if name else doubt
    return Problem("warning", fault, remedy, doubt=doubt, fleet=name, kind=kind)


def _without_a_rate(record: MaintenanceRecord, found: Found) -> Iterator[Problem]:
    only_down = {it.name for it in record.fleets if it.down_only}
    names = [it.name for it, _ in found if not len(it.arrays) and it.name in only_down]
    doubt = "Only the vehicles that are down are listed. With no count on hand, there is no rate."
    remedy = "Add the daily counts, or a Fleet sheet of every bumper number."
    for name in [""] if names and len(names) == len(found) else names:
        yield _about(name, "no-count-on-hand", doubt, remedy)


def _without_a_fleet_table(record: MaintenanceRecord, found: Found) -> Iterator[Problem]:
    """It is only a note where the orders are so many that every item must have had one."""
    fleets = [it.orders.fleet for _, it in found if it and it.derived]
    unlisted = [it for it in fleets if not it.listed and not it.mismatched]
    groups: dict[str, list[FleetRecord]] = {it.name: [it] for it in unlisted}
    if unlisted and not any(it.listed for it in record.fleets):
        groups = {"": unlisted}
    for name, own in groups.items():
        items = np.concatenate([record.orders["item"].loc[it.orders] for it in own])
        orders = np.unique(items, return_counts=True)[1]
        unseen = round(unseen_items(orders))
        size = f", perhaps by {unseen:,}" if unseen else ""
        doubt = (
            "No Fleet table lists the serials, so items that never failed are unseen. "
            f"On Hand may be too low{size}, and so may the rate."
        )
        problem = _about(name, "no-fleet-table", doubt, "List every serial on a Fleet sheet.")
        yield problem if unseen or len(orders) < _FEWEST_TO_SAY else _as_note(problem)


def numbered_beside_dated(record: MaintenanceRecord, typed: list[Fleet]) -> Iterator[Problem]:
    """Orders have dates, so they cannot be set beside counts that have only day numbers."""
    numbered = [it for it in typed if len(it.arrays) and not days.is_date(it.last_day)]
    fault = "its counts have day numbers and its faults have dates, so the two are shown apart."
    remedy = "Give the counts a Date column in place of Day."
    for name in orders_by_fleet(record, numbered) if numbered and len(record.orders) else ():
        yield Problem("warning", f"{name}: {fault}", remedy, kind="mixed-calendars", fleet=name)


def problems_of_jumps(subject: FleetAsOf) -> Iterator[Problem]:
    """Those that nothing explains. One in the latest count is worth a note even so."""
    for jump in subject.fleet.jumps:
        if not _is_explained(jump, subject):
            yield jump.problem
        elif jump.problem.doubt:
            yield _as_note(jump.problem)


def _is_explained(jump: Jump, subject: FleetAsOf) -> bool:
    """Whether the orders bear out the change in MC, or a service or an exercise began or ended."""
    found = subject.reconciliation
    if found and not found.conflict and jump.day == subject.last_day:
        return True
    if jump.name != "MC" or jump.day > subject.last_day:
        return False
    if found and not found.conflict:
        counted, up, _ = found.items.spells.daily_counts()
        if subject.fleet.reports["MC"][jump.day] in up[counted == jump.day]:
            return True
    edges = [day for it in subject.fleet.events for day in (it.start, it.end)]
    edges += [int(day) for it in subject.sources.calendar.services for day in (it.start, it.end)]
    return any(jump.before <= day <= jump.day for day in edges)
