"""The Services table: planned work that takes vehicles down, given to the fleets that it is for."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import numpy as np

from . import days
from .fleet_names import could_be
from .fleets import Fleet
from .moments import in_days
from .phrases import fleet_name, plural, some
from .problems import Problem, UnreadableError
from .reading.files import Tables
from .reading.rows import Sheet
from .reading.trackers.labels import company_letter
from .reading.unit_names import company_of
from .serials import painted
from .tables import SERVICES

_LONG = 180


class PlannedWork(NamedTuple):
    """From the instant `start` until the instant `end`, in days. It was planned on `made`."""

    start: float
    end: float
    serial: str
    vehicles: int
    name: str
    made: int | None


class Serials(NamedTuple):
    """A fleet's known serials, by their folded case. They are `complete` if Fleet lists them."""

    spelling: Mapping[str, str]
    complete: bool

    def find(self, serial: str) -> str | None:
        """The one known serial that this spells, if any."""
        if own := self.spelling.get(serial.casefold()):
            return own
        like = [it for it in self.spelling.values() if painted(it) == painted(serial)]
        return like[0] if len(like) == 1 else None


@dataclass
class Calendar:
    """A fleet's services. `ends` is the last day on any sheet that speaks for the fleet."""

    services: list[PlannedWork] = field(default_factory=list)
    ends: int | None = None

    def down_on(self, day: int) -> int:
        """How many vehicles it has down for some of that day."""
        return sum(it.vehicles for it in self.services if it.start < day + 1 and it.end > day)


class _MisfitError(UnreadableError):
    def __init__(self, column: str, fault: str, remedy: str) -> None:
        super().__init__(fault, remedy)
        self.column = column


def read_services(
    tables: Tables, fleets: Sequence[Fleet], serials: Sequence[Serials]
) -> list[Calendar]:
    """A calendar for each fleet. A row that cannot be given to just one is set aside, as a doubt.

    A sheet speaks for the fleets that it names, and for those of its own file, or for all of them
    if that file has none. A row that several sheets repeat counts once.
    """
    calendars = [Calendar() for _ in fleets]
    rows: list[Counter[PlannedWork]] = [Counter() for _ in fleets]
    for sheet in tables.of(SERVICES) if fleets else ():
        own = [at for at, it in enumerate(fleets) if sheet.grid.file in it.files]
        own = own or list(range(len(fleets)))
        found = _sheet_rows(sheet, fleets, serials, own)
        if not sheet.good.all():
            lost = plural(int((~sheet.good).sum()), "row")
            doubt = f"Some services could not be used ({lost}), so the forecast may be too high."
            remedy = "Mend the rows that were set aside."
            tables.problems.append(
                Problem(
                    "warning",
                    doubt,
                    remedy,
                    sheet.grid.file,
                    doubt=doubt,
                    kind="services-set-aside",
                )
            )
        last = max((int(np.ceil(it.end)) - 1 for each in found.values() for it in each), default=0)
        for at in {*own, *found} if last else ():
            rows[at] |= Counter(found.get(at, ()))
            calendars[at].ends = max(last, calendars[at].ends or last)
    for calendar, own_rows in zip(calendars, rows, strict=True):
        works = (it for it, times in own_rows.items() for _ in range(1 if it.serial else times))
        calendar.services = sorted(works, key=lambda it: it[:5])
    return calendars


def _sheet_rows(
    sheet: Sheet, fleets: Sequence[Fleet], serials: Sequence[Serials], own: list[int]
) -> dict[int, list[PlannedWork]]:
    @cache
    def named(unit: str, equipment: str) -> list[int]:
        names = {at: (fleets[at].unit, fleets[at].equipment) for at in range(len(fleets))}
        pool = names if unit else own
        like = [at for at in pool if could_be((unit, equipment), names[at])]
        if (
            not like
            and company_letter(unit)
            and not any(company_letter(names[at][0]) for at in own)
        ):
            # The counts are the whole battalion's, and so each company's services are theirs.
            return named("", equipment)
        same = fleet_name(unit, equipment).casefold()
        return [at for at in like if fleet_name(*names[at]).casefold() == same] or like

    good = sheet.rows[sheet.good]
    texts = good.reindex(columns=["Unit", "Equipment", "Serial", "Event"], fill_value="")
    counts = good["Count"].to_numpy(float) if "Count" in good else np.full(len(good), np.nan)
    starts, ends = in_days(good["Start"]), in_days(good["End"])
    made = in_days(good["Planned On"]) if "Planned On" in good else np.full(len(good), np.nan)
    found = defaultdict(list)
    misfits: dict[tuple[str, str], dict[int, str]] = defaultdict(dict)
    for (row, unit, equipment, serial, name), count, start, end, day in zip(
        texts.itertuples(), counts.tolist(), starts.tolist(), ends.tolist(), made, strict=True
    ):
        # A date alone is the last day down, and so the work ends as that day does.
        end += end % 1 == 0
        try:
            if start >= end + (end % 1 > 0) * 1e-9:
                fault = (
                    f"Start ({sheet.text(row, 'Start')}) is after End ({sheet.text(row, 'End')})."
                )
                raise _MisfitError("Start", fault, "Correct whichever is wrong.")
            at = _fleet_of(unit, equipment, serial, named(unit, equipment), fleets, serials)
            _check_fit(fleets[at], serial, count, start)
        except _MisfitError as error:
            misfits[error.column, error.remedy][row] = error.fault
            continue
        if end - start > _LONG and not serial:
            fault = f"{name or 'This service'} lasts {end - start:,.0f} days."
            sheet.report(
                "warning", row, "End", fault, "Check the month and year.", kind="long-service"
            )
        serial = serial and (serials[at].find(serial) or serial)
        if vehicles := 1 if serial else int(count):
            known = None if np.isnan(day) else int(day)
            found[at].append(PlannedWork(start, end, serial, vehicles, name, known))
    for (column, remedy), faults in misfits.items():
        sheet.report_rows(
            "error", list(faults), column, faults.__getitem__, remedy, kind="service-does-not-fit"
        )
    return found


def _fleet_of(
    unit: str,
    equipment: str,
    serial: str,
    named: list[int],
    fleets: Sequence[Fleet],
    serials: Sequence[Serials],
) -> int:
    if not named:
        fault = f'No fleet matches "{fleet_name(unit, equipment)}".'
        column = "Equipment" if equipment else "Unit"
        raise _MisfitError(column, fault, "Spell it as the other sheets do.")
    if serial:
        holders = [at for at in named if serials[at].find(serial)]
        named = holders or [at for at in named if not serials[at].complete]
        if not named:
            fault = f'Fleet does not list "{serial}" for the fleet that this row is about.'
            raise _MisfitError("Serial", fault, "Spell it as Fleet does, or add it there.")
    if len(named) > 1 and (letter := company_letter(company_of(serial))):
        named = [at for at in named if company_letter(fleets[at].unit) == letter] or named
    if len(named) > 1:
        fault = f"This service could be for any of {some([fleets[at].name for at in named])}."
        raise _MisfitError("Serial" if serial else "Count", fault, "Give its Unit and Equipment.")
    return named[0]


def _check_fit(fleet: Fleet, serial: str, count: float, start: float) -> None:
    reports = fleet.reports
    if len(reports) and not days.is_date(int(reports.index[0])):
        fault = f"Services go by dates, and the counts of {fleet.name} have none."
        raise _MisfitError("Start", fault, "Give Daily Status a Date column.")
    if serial and count > 1:
        fault = f'Count is {count:g}, but the row names one vehicle, "{serial}".'
        raise _MisfitError("Count", fault, "Give each serial a row, or give the Count alone.")
    if len(reports) and count > 0:
        then = max(int(reports.index.searchsorted(start, "right")) - 1, 0)
        if count > (held := int(reports["On Hand"].iloc[then])):
            fault = f"Count is {count:g}, but {fleet.name} has {held:,} on hand."
            raise _MisfitError("Count", fault, "Correct it.")
