"""From the rows of each scenario sheet to the parts of a scenario."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from ...calc.shop import Basis, Component, Mission, Service, Shift, Task, Time
from ...calc.shop.scenario import EVERY_DAY
from ...calc.shop.validity import MAX_CREW
from ..reading.text import fold
from . import cells
from .rows import Row

Times = Mapping[str, Time]


def grouped(rows: Sequence[Row], column: str) -> dict[str, list[Row]]:
    """By name, whatever its case or spacing, under the first spelling."""
    names: dict[str, str] = {}
    groups: dict[str, list[Row]] = {}
    for row in rows:
        name = row.text(column)
        groups.setdefault(names.setdefault(fold(name) or name, name), []).append(row)
    return groups


def refuse_repeats(rows: Sequence[Row], column: str) -> None:
    for first, *others in grouped(rows, column).values():
        for row in others:
            place = first.sheet.cell(first.index, column)
            row.refuse(column, f"which is also at {place}", "Keep one, or rename it.")


def read_times(rows: Sequence[Row]) -> dict[str, Time]:
    tables = {}
    for name, own in grouped(rows, "Time Table").items():
        found = len(own[0].problems)
        knots = [(row.chance("Cumulative Chance"), row.number("Time Up To", 0), row) for row in own]
        knots.sort(key=lambda knot: knot[:2])
        for (_, earlier, _), (_, later, row) in pairwise(knots):
            if later < earlier and len(row.problems) == found:
                why = f"which is below the {earlier:g} given for a smaller chance"
                row.refuse("Time Up To", why, "Times must rise with the chance.")
        chance, last_time, last = knots[-1]
        if chance < 1 - 1e-6 and len(last.problems) == found and last.sheet.good.all():
            last.refuse("Cumulative Chance", "and the table ends there", "End it at 1, or 100%.")
        points = [*(knot[:2] for knot in knots[:-1]), (1.0, last_time)]
        tables[name] = Time.table(points) if len(last.problems) == found else Time.fixed(1)
    return tables


def read_shifts(rows: Sequence[Row]) -> tuple[Shift, ...]:
    shifts = []
    for centre, own in grouped(rows, "Work Centre").items():
        for row in own:
            if row.values["Shift Hours"] == 0:
                row.refuse(
                    "Shift Hours", "which is no shift", "Give its length, or delete the row."
                )
            shift = Shift(
                centre=centre,
                start=row.read("Shift Start", cells.hour_of_day, 0.0),
                hours=row.number("Shift Hours", 8, most=24),
                inspectors=row.count("Inspectors", 0),
                seniors=row.count("Seniors", 0),
                juniors=row.count("Juniors", 0),
                weekdays=row.read("Weekdays", cells.weekdays, EVERY_DAY),
            )
            shifts.append(shift)
    return tuple(shifts)


def read_mission(row: Row, times: Times) -> Mission:
    first, last = row.count("First Run Day", 0), row.count("Last Run Day", 0)
    if first > last > 0:
        row.refuse("Last Run Day", "which is before First Run Day", "Correct whichever is wrong.")
    return Mission(
        name=row.text("Mission Name"),
        start=row.read("Launch Time", cells.hour_of_day, 0.0),
        hours=row.time("Mission Hours", times),
        items=row.count("Items Per Mission", 1),
        per_day=row.count("Missions Per Day", 1),
        scrub=row.number("Scrub Hours", 0, most=24 * 30),
        weekdays=row.read("Weekdays", cells.weekdays, EVERY_DAY),
        first_day=first or None,
        last_day=last or None,
    )


def read_component(row: Row, times: Times, centres: Sequence[str]) -> Component:
    recorded = row.has("MTBF Hours")
    if recorded and row.has("MTBAD Hours"):
        row.refuse("MTBAD Hours", "but MTBF Hours is given too", "Keep one of the two.")
    for cause, wait in (
        ("Facility Wait Chance", "Facility Wait Hours"),
        ("Repair Parts Chance", "Repair Parts Days"),
        ("Replace Parts Chance", "Replace Parts Days"),
        ("Spares Held", "Resupply Days"),
    ):
        _check_pair(row, cause, wait)
    no_defects = row.time("MTBND Hours", times, is_gap=True) if row.has("MTBND Hours") else None
    component = Component(
        name=row.text("Component Name"),
        centre=row.centre(centres),
        between_faults=row.time("MTBF Hours" if recorded else "MTBAD Hours", times, is_gap=True),
        errors_included=recorded,
        between_no_defects=no_defects,
        criticality=row.chance("Critical Chance", 1),
        job_hours=row.time("Job Hours", times),
        mean_crew=row.number("Mean Crew", 1, MAX_CREW),
        troubleshoot_share=row.chance("Troubleshoot Share"),
        replace_share=row.chance("Replace Share"),
        facility_chance=row.chance("Facility Wait Chance"),
        facility_hours=row.time("Facility Wait Hours", times),
        repair_parts_chance=row.chance("Repair Parts Chance"),
        repair_parts_hours=row.time("Repair Parts Days", times) * 24,
        replace_parts_chance=row.chance("Replace Parts Chance"),
        replace_parts_hours=row.time("Replace Parts Days", times) * 24,
        spares=row.count("Spares Held", 0) if row.has("Spares Held") else None,
        resupply_hours=row.time("Resupply Days", times) * 24,
        type1_rate=row.chance("Type I Rate"),
        type2_rate=row.chance("Type II Rate"),
        bad_part_rate=row.chance("Bad Part Rate"),
    )
    _check_component(row, component)
    return component


def _check_pair(row: Row, cause: str, wait: str) -> None:
    applies = row.has(cause) and (row.values[cause] > 0 or cause == "Spares Held")
    if applies and not row.has(wait):
        at = wait if wait in row.values else cause
        row.report(
            at, f"{wait} is blank, but {cause} is given.", f"Fill in {wait}.", kind="wait-missing"
        )
    elif row.has(wait) and not row.has(cause):
        fault = f"{wait} is not used, because {cause} is blank."
        row.report(wait, fault, f"Fill in {cause}.", "warning", kind="wait-without-cause")


def _check_component(row: Row, it: Component) -> None:
    if it.defect_share < 0.01:
        rates = {"Type I Rate": it.type1_rate, "Bad Part Rate": it.bad_part_rate}
        column = max({**rates, "Type II Rate": it.type2_rate}.items(), key=lambda pair: pair[1])[0]
        row.refuse(column, "so errors would account for every repair", "Lower the error rates.")
    if it.spares is not None and it.replace_parts_chance:
        fault = "Replace Parts Chance is not used, because Spares Held is given."
        row.report(
            "Replace Parts Chance",
            fault,
            "Keep one of the two.",
            "warning",
            kind="two-parts-chances",
        )
    for column in ("Spares Held", "Replace Parts Chance", "Type I Rate", "Bad Part Rate"):
        if row.has(column) and row.values[column] and not row.has("Replace Share"):
            fault = f"{column} is not used, because Replace Share is blank."
            row.report(
                column,
                fault,
                "Say what share of repairs are replacements.",
                "warning",
                kind="replacement-share-missing",
            )


def read_service(name: str, rows: Sequence[Row], times: Times, centres: Sequence[str]) -> Service:
    """What holds for the whole service need only be on one of its rows."""
    said = {column: _once(rows, column) for column in ("Due By", "Due Every", "Due Tolerance")}
    if not said["Due By"].has("Due By"):
        rows[0].report(
            "Due By",
            f'Due By is blank for "{name}".',
            "Choose what brings it due.",
            kind="service-not-due",
        )
    basis = Basis[said["Due By"].text("Due By").upper() or "TURNAROUND"]
    every, leeway = said["Due Every"], said["Due Tolerance"]
    interval = every.number("Due Every", 3 if basis >= Basis.DAILY else 0)
    if interval < (1 if basis == Basis.SORTIES else 0.1):
        fault = f'Due Every is blank or too small for "{name}".'
        every.report(
            "Due Every",
            fault,
            "Give the hours, sorties or days between services.",
            kind="service-without-interval",
        )
    tolerance = leeway.number("Due Tolerance", 0) if leeway.has("Due Tolerance") else None
    if tolerance and tolerance >= interval > 0:
        leeway.refuse("Due Tolerance", "which is not below Due Every", "Give it in the same unit.")
    tasks = tuple(
        Task(
            centre=row.centre(centres),
            hours=row.time("Task Hours", times),
            crew=row.count("Task Crew", 1),
            segment=row.count("Segment Number", 1),
        )
        for row in rows
    )
    return Service(name=name, basis=basis, tasks=tasks, interval=interval, tolerance=tolerance)


def _once(rows: Sequence[Row], column: str) -> Row:
    """The first row that fills the column. Any other must agree with it."""
    first, *others = [row for row in rows if row.has(column)] or rows[:1]
    for row in others:
        if row.values[column] != first.values[column]:
            place = first.sheet.cell(first.index, column)
            row.refuse(column, f"but the same service differs at {place}", "Make them agree.")
    return first
