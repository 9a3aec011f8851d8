"""A new workbook with an old tracker's history in it, checked against the tracker."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import pandas as pd

from ...workbook import days
from ...workbook.phrases import plural, series, some
from ...workbook.problems import DataError, Problem
from ...workbook.reading.files import ReadOptions, Tables, read_files
from ...workbook.reading.sheet_frames import counts_of
from ...workbook.reading.trackers.pieces import Reshaped
from ...workbook.scenario.tables import SCENARIO_TABLES
from ...workbook.schema import Kind, Table
from ...workbook.settings import Settings
from ...workbook.tables import (
    DAILY_STATUS,
    DEADLINE_REPORT,
    FLEET,
    MAPPING,
    PARTS,
    TRANSACTIONS,
    VEHICLE_STATUS,
    WORK_ORDERS,
)
from ...workbook.tables.kept_log import DEADLINE_LOG, EARLIER_SHEET
from ...workbook.writing.blank import bumper_workbook, data_workbook
from ...workbook.writing.by_bumper import Bumpers
from ..status.standing import Standing, standings
from ..study import Options, Study, study_tables
from .copying import Copier, Row, as_cell, one_settings
from .vehicles import Vehicles

_BY_VEHICLE = (VEHICLE_STATUS, DEADLINE_REPORT)
_FIGURES = {
    "the slant": ("as_of", "last_report", "on_hand", "mc", "nmc"),
    "NMCS and NMCM": ("nmcs", "nmcm"),
    "the goal": ("goal",),
    "who is down": ("down",),
    "what changed since the last report": ("change",),
    "the period's days": ("period",),
}


class Carried(NamedTuple):
    """The workbook, sentences on what it has and lacks, and the tracker's problems."""

    content: bytes
    sentences: list[str]
    problems: list[Problem]


def carry(tables: Tables, by_bumper: bool = False) -> Carried:
    """It is kept by bumper number if that is asked for, or if the tracker has statuses or a log."""
    if not any(len(it.rows) for it in tables.sheets) and not tables.settings:
        raise DataError(
            "There is nothing to carry over: no table was read.", tuple(tables.problems)
        )
    old = _whole_study(tables)
    old.refuse_if_strict()
    given = [it.settings for it in tables.sheets if len(it.rows)] or tables.settings
    settings, differ = one_settings(given, old.marking)
    copier, fleets = Copier(tables, settings), standings(old)
    notes = ["The files' Unit sheets differ. Check the new one."] if differ else []
    by_bumper = (
        by_bumper or bool(tables.logs) or old.has(DEADLINE_REPORT) or _has_dated_statuses(tables)
    )
    if by_bumper and old.has(TRANSACTIONS):
        raise DataError(
            "Transactions cannot be kept by bumper number. Carry the rest without them."
        )
    vehicles = Vehicles(old, copier, fleets) if by_bumper else None
    rows = _copied(old, copier, vehicles)
    if vehicles:
        bumpers = _bumpers(old, vehicles, fleets)
        counts = [*rows.get(DAILY_STATUS, ()), *_worked_out(old, copier, fleets)]
        rows |= {DAILY_STATUS: counts} if counts else {}
        said = [_holds(rows, bumpers), *_next_steps(vehicles, bumpers), *vehicles.notes]
        notes = [*said, *notes, *_left_behind(tables, copier)]
        content = bumper_workbook(_with_start(old, settings), bumpers, rows, notes)
    else:
        counts = [*rows.get(DAILY_STATUS, ()), *_worked_out(old, copier, fleets, VEHICLE_STATUS)]
        rows |= {DAILY_STATUS: counts} if counts else {}
        notes = [_holds(rows, None), *notes, *_left_behind(tables, copier)]
        content = data_workbook(settings, rows, notes)
    return Carried(content, [*notes, *_compared(old, fleets, content)], old.problems)


def _whole_study(tables: Tables) -> Study:
    """Whatever As of says, all of the history is carried."""
    settings = [replace(it, as_of=None) for it in tables.settings]
    return study_tables(replace(tables, settings=settings), Options())


def _has_dated_statuses(tables: Tables) -> bool:
    return any((it.rows["Date"] >= days.FIRST_DATE).any() for it in tables.of(VEHICLE_STATUS))


def _copied(old: Study, copier: Copier, vehicles: Vehicles | None) -> dict[Table, list[Row]]:
    """Each table that keeps its own sheet."""
    units: dict[str, set[str]] = {}
    for fleet in (it.fleet for it in old.subjects):
        for file in fleet.files:
            units.setdefault(file, set()).add(fleet.unit)
    rows: dict[Table, list[Row]] = {DAILY_STATUS: copier.counts(), MAPPING: copier.answers()}
    for at, sheet in enumerate(copier.tables.sheets):
        table = sheet.table
        if sheet.counted or table in (DAILY_STATUS, *_BY_VEHICLE, *SCENARIO_TABLES):
            continue
        if table.shared_fleet:
            rows[table] = copier.shared(table, units)
        elif not (vehicles and table is FLEET):
            own = copier.rows(sheet, vehicles.moved[at] if vehicles else ())
            _keep_starts(old, at, own)
            rows.setdefault(table, []).extend(own.values())
    if vehicles:
        for row in rows.get(WORK_ORDERS, ()):
            names = (row.get("Unit") or copier.settings.name, row.get("Equipment") or "")
            row["Serial"] = vehicles.bumper((*names, row["Serial"] or ""))
        rows[WORK_ORDERS] = [*rows.get(WORK_ORDERS, ()), *vehicles.minor]
        rows[PARTS] = [*rows.get(PARTS, ()), *vehicles.minor_parts]
    return {table: own for table, own in rows.items() if own}


def _keep_starts(old: Study, sheet: int, rows: dict[int, Row]) -> None:
    """The new sheet has no column for the start of planned work, so it takes what that settled."""
    orders = old.record.orders
    orders = orders[(orders["sheet"] == sheet) & orders["row"].isin(rows) & ~orders["afterwards"]]
    for row, opened, booked in zip(orders["row"], orders["Opened"], orders["booked"], strict=True):
        rows[row] |= {"Opened": as_cell(opened)} | ({"Deadlined": "No"} if booked else {})


def _worked_out(
    old: Study, copier: Copier, fleets: Sequence[Standing], only: Table | None = None
) -> Iterator[Row]:
    """The counts that were worked out from what the new workbook will no longer count from."""
    statuses = [it.grid for it in old.tables.of(VEHICLE_STATUS)]
    if only and not statuses:
        return
    kept = set()
    for sheet in old.tables.of(DAILY_STATUS):
        is_status = any(sheet.grid is it for it in statuses)
        for unit, equipment, day in counts_of(sheet)[["Unit", "Equipment", "day"]].to_numpy():
            if not sheet.counted or (is_status and days.is_date(day)):
                kept.add((unit.casefold(), equipment.casefold(), day))
    for fleet in (it for it in fleets if it.subject):
        assert fleet.subject
        reports = fleet.subject.fleet.reports[["On Hand", "MC", "NMCM", "NMCS"]].astype(float)
        if fleet.is_derived and not old.record.parts["dated"].all():
            reports[["NMCM", "NMCS"]] = float("nan")
        if fleet.is_derived and fleet.listed_days:
            reports = _reported_or_changed(reports, fleet.listed_days)
        names = {"Unit": copier.unit(fleet.unit), "Equipment": fleet.equipment}
        for day, counts in zip(reports.index, reports.to_dict("records"), strict=True):
            if (fleet.unit.casefold(), fleet.equipment.casefold(), day) not in kept and counts[
                "On Hand"
            ]:
                when = {"Date" if days.is_date(day) else "Day": as_cell(day, Kind.DAY)}
                yield when | names | {str(name): as_cell(it) for name, it in counts.items()}


def _reported_or_changed(counts: pd.DataFrame, reported: set[int]) -> pd.DataFrame:
    """A day between two reports, such as a Sunday, keeps its count only if that differs.

    Otherwise the new workbook would take it for a day on which the unit reported.
    """
    is_between = (counts.index > min(reported)) & (counts.index < max(reported))
    is_same = (counts.fillna(-1).diff() == 0).all(axis="columns")
    return counts[~(is_between & is_same & ~counts.index.isin(reported))]


def _bumpers(old: Study, vehicles: Vehicles, fleets: Sequence[Standing]) -> Bumpers:
    """The log takes over on the day after the tracker's last."""
    earlier = vehicles.earlier()
    reported = [it.today for it in fleets] or [old.record.now.toordinal() if old.record.now else 0]
    last = max([*reported, *(max(it.statuses).toordinal() for it in earlier)])
    dates = [date.fromordinal(last + it) for it in (0, 1)] if days.is_date(last) else []
    return Bumpers(vehicles.log, vehicles.fleet, earlier, *dates)


def _with_start(old: Study, settings: Settings) -> Settings:
    """A first report showed when the record began, and the new workbook must be told."""
    starts = [it.start for it in old.record.fleets]
    if settings.orders_from or not starts or not old.record.rows.from_reports:
        return settings
    return replace(settings, orders_from=int(min(starts)))


def _holds(rows: dict[Table, list[Row]], bumpers: Bumpers | None) -> str:
    held = {table.name: len(own) for table, own in rows.items()}
    if bumpers:
        held = {DEADLINE_LOG.name: len(bumpers.log), FLEET.name: len(bumpers.fleet), **held}
    said = [f"{plural(count, 'row')} on {name}" for name, count in held.items() if count]
    if bumpers and bumpers.earlier:
        reports = {day for it in bumpers.earlier for day in it.statuses}
        said.append(f"{plural(len(reports), 'day')} of statuses on {EARLIER_SHEET}")
    kind = "bumper number" if bumpers else "count"
    return f"It is kept by {kind}, and has {series(said) or 'only the settings'}."


def _next_steps(vehicles: Vehicles, bumpers: Bumpers) -> Iterator[str]:
    if bumpers.fleet and bumpers.counted_from:
        day = days.label(bumpers.counted_from.toordinal())
        yield f"From {day}, keep only the Deadline Log. The counts are worked out from it."
    if vehicles.by_count:
        yield (
            f"The tracker does not name the vehicles of {some(vehicles.by_count, 4)}. Go on "
            "typing their counts on Daily Status until you have listed them on Fleet, under the "
            "same names, and have put those that are down in the log."
        )
    elif not bumpers.fleet:
        yield "The tracker does not say what is on hand. For a slant, list every vehicle on Fleet."


def _left_behind(tables: Tables, copier: Copier) -> Iterator[str]:
    left = [f'the sheet "{it.grid.sheet}" of {it.grid.file}' for it in tables.unread]
    left += [it.table.name for it in tables.sheets if it.table in SCENARIO_TABLES and len(it.rows)]
    left += [f'the column "{it}"' for it in copier.left]
    if totals := [f'"{name}"' for it in tables.sheets for name in it.taken_for_totals]:
        left.append(f"{some(totals)}, which the counts show to be the sum of other units")
    for sheet in (it for it in tables.sheets if not it.counted):
        left += sheet.grid.left_out if isinstance(sheet.grid, Reshaped) else []
    promised = tables.promises
    if promised is not None and promised.duplicated(["fault", "line"]).any():
        left.append("the earlier ESDs and ECDs of each fault, which keeps its latest")
    left += [
        f"{it.file}, which could not be opened"
        for it in tables.problems
        if it.severity == "error" and it.file == it.sheet and not it.cell
    ]
    if left:
        yield f"Not carried: {'; '.join(dict.fromkeys(left))}. Keep the old tracker for those."
    if errors := sum(it.count for it in tables.problems if it.severity == "error" and it.cell):
        yield f"The tracker has {plural(errors, 'error')}. Check the new workbook for what to mend."


def _compared(tracker: Study, before: Sequence[Standing], content: bytes) -> Iterator[str]:
    """Read the new workbook as any command would, and set its status beside the tracker's.

    Both are our own readings, so they prove nothing about a fleet that the first one left out.
    """
    if not before:
        return
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, "new.xlsx")
        path.write_bytes(content)
        again = _whole_study(read_files([path], ReadOptions()))
    if asked := next((it for it in again.problems if it.asks), None):
        yield f"It gives no status until a question is answered. {asked.doubt} {asked.remedy}"
        return
    after = standings(again)
    new = {it.name.casefold(): it.data() for it in after}
    differing: dict[str, list[str]] = {}
    for fleet in before:
        old, own = fleet.data(), new.get(fleet.name.casefold(), {})
        for what, keys in _FIGURES.items():
            if not all(_keeps(old[key], own.get(key)) for key in keys):
                differing.setdefault(what, []).append(
                    fleet.name if fleet.unit or fleet.equipment else "the fleet"
                )
    if not differing and len(after) == len(before):
        yield (
            "It gives the same status as the tracker."
            if _has_every_fleet(tracker)
            else f"It has {plural(len(after), 'fleet')}. The tracker may have more, in what was "
            "not read or not carried, so compare the two."
        )
        return
    told = [f"{what}, for {some(names, 3)}" for what, names in differing.items()]
    yield f"Its status differs from the tracker's in {'; '.join(told) or 'its fleets'}."


def _has_every_fleet(old: Study) -> bool:
    """Whether all that might be a fleet in the tracker was read as one."""
    tables = old.tables
    is_lost = any(it.problem.doubt or it.problem.severity == "error" for it in tables.unread)
    is_lost |= any(it.severity == "error" and not it.cell for it in tables.problems)
    is_lost |= any(it.set_aside for it in old.unreported)
    return not (is_lost or any(it.taken_for_totals for it in tables.sheets))


def _keeps(old: Any, new: Any) -> bool:
    """Whether all that was known is the same. More may be known now."""
    if isinstance(old, dict) and isinstance(new, dict):
        return all(_keeps(value, new.get(key)) for key, value in old.items())
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return all(map(_keeps, old, new))
    return old is None or old == new
