"""Gather Daily Status rows into fleets, each with its settings and training events."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from . import days, fleet_checks
from .latest_checks import check_latest
from .lazy_frame import LazyFrame
from .phrases import also_written
from .reading.distinct import Distinct
from .reading.files import Tables
from .reading.grid import Indices
from .reading.headers import factor_parts
from .reading.rows import Sheet
from .settings import Settings
from .status_rows import StatusRows
from .tables import DAILY_STATUS, TRAINING_PLAN


@dataclass(frozen=True)
class Event:
    start: int
    end: int
    name: str


@dataclass
class Fleet:
    """One Unit and Equipment pair. `arrays` holds its good rows, indexed by rising day.

    `set_aside` has the day of each bad row, or None where even that could not be read.
    `jumps` are the sudden changes to its counts, which have not been reported.
    """

    unit: str
    equipment: str
    settings: Settings
    arrays: LazyFrame
    files: set[str]
    set_aside: list[int | None]
    events: list[Event] = field(default_factory=list)
    jumps: list[fleet_checks.Jump] = field(default_factory=list)

    @property
    def reports(self) -> pd.DataFrame:
        """Its good rows as a DataFrame."""
        return self.arrays.frame

    @property
    def last_day(self) -> int:
        """That of its latest report, or 0 if it has none."""
        return int(self.arrays.index[-1]) if len(self.arrays) else 0

    @property
    def name(self) -> str:
        return " · ".join(filter(None, [self.unit, self.equipment])) or "The fleet"

    def missed(self, first: int, last: int) -> int:
        """How many reports were due on these days, and are lacking."""
        return len(days.missed(self.arrays.index.tolist(), first, last))

    @property
    def factor_columns(self) -> list[str]:
        return [name for name in self.arrays if factor_parts(name)]


def gather_fleets(tables: Tables, as_of: int | None = None) -> list[Fleet]:
    """Fleets in order of name. Problems that span rows are added to `tables.problems`."""
    sheets = [sheet for sheet in tables.of(DAILY_STATUS) if len(sheet.arrays)]
    if not sheets:
        return []
    rows = StatusRows(sheets)
    units, types = (_one_spelling(rows, column) for column in ("Unit", "Equipment"))
    number = units * (types.max() + 1) + types
    order = number.argsort(kind="stable")
    fleets, found = [], []
    for places in np.split(order, np.diff(number[order]).nonzero()[0] + 1):
        series, set_aside = fleet_checks.settle_days(rows, places)
        latest = places[np.fmax(rows.day[places], -1).argsort(kind="stable")[-1]]
        slant = {name: series.values[name].astype(np.int64) for name in ("MC", "On Hand")}
        fleet = Fleet(
            rows.names["Unit"][latest],
            rows.names["Equipment"][latest],
            rows.sheet_of(latest).settings,
            LazyFrame(series.values | slant, series.days),
            {sheets[at].grid.file for at in set(rows.source[places].tolist())},
            set_aside,
        )
        _compare_settings(fleet, rows, places)
        fleet.jumps = fleet_checks.check_series(rows, series, fleet.name, as_of)
        fleets.append(fleet)
        found.append((places, series))
    rows.report()
    for fleet, (places, series) in zip(fleets, found, strict=True):
        check_latest(rows, places, series, fleet.name, as_of)
    return fleets


def attach_plans(tables: Tables, fleets: list[Fleet]) -> None:
    """Give each fleet its events from the Training Plan."""
    for sheet in tables.of(TRAINING_PLAN) if fleets else ():
        _attach_events(sheet, fleets)


def _compare_settings(fleet: Fleet, rows: StatusRows, places: Indices) -> None:
    """Where files disagree about one fleet, the file with its latest report decides."""

    def choices(settings: Settings) -> dict[str, object]:
        return {
            "goal": settings.goal_for(fleet.equipment),
            "colour bands": (settings.green, settings.amber, settings.red),
            "reporting period": settings.period_start,
            "key date": settings.key_date,
        }

    used = choices(fleet.settings)
    sources = rows.source[places]
    for source in sorted(set(sources.tolist())):
        theirs = choices(rows.sheets[source].settings)
        if differing := [key for key, it in theirs.items() if it != used[key]]:
            fault = (
                f"For {fleet.name}, this file's {' and '.join(differing)} and those of the file "
                "with the latest report differ. The latter are used."
            )
            rows.note_first(
                places[sources == source],
                "Unit",
                fault,
                "Make the Unit sheets agree.",
                kind="settings-differ",
            )


def _one_spelling(rows: StatusRows, column: str) -> Indices:
    """Names that differ only in case become one, in its commonest spelling.

    Returns a number for each row's name, which rises in the order of the names.
    """
    if len(set(rows.names[column])) == 1:
        return np.zeros(len(rows.day), np.int64)
    codes, names = Distinct.of(rows.names[column])
    counts, usual = np.bincount(codes), dict[str, str]()
    for code in sorted(range(len(names)), key=lambda code: (-counts[code], names[code])):
        other = names[code]
        names[code] = usual.setdefault(other.casefold(), other)
        if names[code] != other:
            fault = also_written(other, names[code])
            rows.note_first(
                (codes == code).nonzero()[0],
                column,
                fault,
                "Spell it one way.",
                kind="spelled-two-ways",
            )
    rows.names[column] = Distinct(codes, names).each()
    ranks = {name: at for at, name in enumerate(sorted(usual.values()))}
    return np.array([ranks[name] for name in names])[codes]


def _attach_events(sheet: Sheet, fleets: list[Fleet]) -> None:
    """A plan that names no unit covers its own file's fleets, or all if that file has none."""
    own = [fleet for fleet in fleets if sheet.grid.file in fleet.files] or fleets
    plan, names = sheet.arrays.take(sheet.good), ("Start", "End", "Event", "Unit", "Equipment")
    columns = (plan[name] if name in plan else [""] * len(plan) for name in names)
    for row, start, end, name, unit, equipment in zip(plan.index.tolist(), *columns, strict=True):
        event = Event(int(start), int(end), name or "Field training")
        named = [
            fleet
            for fleet in (fleets if unit else own)
            if unit.casefold() in ("", fleet.unit.casefold())
            and equipment.casefold() in ("", fleet.equipment.casefold())
        ]
        calendars = {days.is_date(event.start), days.is_date(event.end)}
        matching = [f for f in named if calendars >= {days.is_date(d) for d in f.arrays.index[:1]}]
        if not named:
            column = "Equipment" if equipment else "Unit"
            fault = (
                f'No fleet in Daily Status matches "{" ".join(filter(None, [unit, equipment]))}".'
            )
            sheet.report(
                "error",
                row,
                column,
                fault,
                "Spell it as Daily Status does.",
                kind="event-for-no-fleet",
            )
        elif len(calendars) > 1 or not matching:
            fault = "The Training Plan and Daily Status do not both use dates, or both day numbers."
            sheet.report(
                "error",
                row,
                "Start",
                fault,
                "Use one or the other throughout.",
                kind="mixed-calendars",
            )
        else:
            if event.end - event.start > 180:
                fault = f"{event.name} lasts {event.end - event.start + 1:,} days."
                sheet.report(
                    "warning", row, "End", fault, "Check the month and year.", kind="long-event"
                )
            for fleet in matching:
                fleet.events = sorted(
                    {*fleet.events, event}, key=lambda e: (e.start, e.end, e.name)
                )
