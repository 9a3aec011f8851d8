"""Synthetic units of real shape, from one company to a brigade, and the sheets that they keep.

A battalion has about 170 vehicles of 15 types in four or five companies. Most of its thirty fleets
have one to three vehicles. Some fleets never break, and some are down most of the time. Each
vehicle's faults are simulated here, by no model of the product's, so the truth is known for any
day. All names and stock numbers are made up.
"""

import random
from collections import Counter
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

import pandas as pd
import xlsxwriter

SIZES = ("company", "battalion", "brigade")
COMPANY_NAMES = (
    ("HHC", "A CO", "B CO", "C CO", "FSC"),
    ("HHT", "A TRP", "B TRP", "C TRP", "D TRP"),
    ("HHB", "A BTRY", "B BTRY", "C BTRY", "G BTRY"),
    ("HQ", "Alpha", "Bravo", "Charlie", "Delta"),
    ("Hammer", "Apache", "Bandit", "Cobra", "Forge"),
)
_BATTALIONS = ("1-99 AR", "2-99 CAB", "3-98 IN", "4-97 CAV")
_PACING = ("M1A2", "M2A3", "M109A7", "M1126")
_IN_EVERY_COMPANY = ("M88A2", "M1165", "JLTV", "M1078", "M113A3")
_AT_HEADQUARTERS = ("M1151", "M997", "M1083", "M1089", "M978", "M984", "M1120", "M1075", "M977")
_BUMPER_LETTERS = ("HQ", "A", "B", "C", "F")
_NEVER_BREAKS, _MOSTLY_DOWN = 0.0, 0.5
_FAULTS = (
    ("Engine will not start", "Engine", 35),
    ("No crank", "Starter", 10),
    ("Class III leak, final drive", "Final drive", 22),
    ("Not charging", "Generator", 14),
    ("Overheats", "Radiator", 12),
    ("Brakes out of adjustment", None, 0),
    ("Electrical fault", None, 0),
)


def days(count):
    return timedelta(days=count)


class Vehicle(NamedTuple):
    battalion: str
    company: str
    model: str
    bumper: str

    @property
    def fleet(self):
        return self[:3]


class Part(NamedTuple):
    name: str
    stock_number: str
    ordered: date
    promised: date
    came: date


class Fault(NamedTuple):
    """It has its vehicle down from the day `down` until the day before `up`."""

    vehicle: Vehicle
    order: str
    text: str
    down: date
    up: date
    part: Part | None

    def status(self, day):
        return "NMCS" if self.part and self.part.ordered <= day < self.part.came else "NMCM"


class Service(NamedTuple):
    vehicle: Vehicle
    first: date
    last: date


class Count(NamedTuple):
    on_hand: int
    mc: int
    nmcs: int
    nmcm: int


@dataclass(frozen=True)
class Force:
    """What happened to every vehicle, and what its maintenance cells had written by `today`."""

    vehicles: list[Vehicle]
    faults: list[Fault]
    services: list[Service]
    exercises: list[tuple[date, date, str]]
    reported: list[date]
    key_date: date

    @property
    def today(self):
        return self.reported[-1]

    @property
    def battalions(self):
        return list(dict.fromkeys(it.battalion for it in self.vehicles))

    def down(self, day):
        """The status of each vehicle that is down."""
        serviced = {it.vehicle: "NMCM" for it in self.services if it.first <= day <= it.last}
        return serviced | {
            it.vehicle: it.status(day) for it in self.faults if it.down <= day < it.up
        }

    def counts(self, day):
        """Of each battalion, company and model."""
        down, tallies = self.down(day), {}
        for vehicle in self.vehicles:
            tallies.setdefault(vehicle.fleet, Counter())[down.get(vehicle, "FMC")] += 1
        return {
            fleet: Count(it.total(), it["FMC"], it["NMCS"], it["NMCM"])
            for fleet, it in tallies.items()
        }

    def unit_name(self, battalion, company):
        """As the product names a company. In a brigade, its battalion's name comes first."""
        return f"{battalion} {company}" if len(self.battalions) > 1 else company

    @cached_property
    def truth(self):
        """Today's counts, by Unit and Equipment."""
        counts = self.counts(self.today).items()
        return {(self.unit_name(*fleet[:2]), fleet[2]): count for fleet, count in counts}

    def renamed(self, names):
        """The same history, with other names for its companies."""
        old = next(it for it in COMPANY_NAMES if self.vehicles[0].company in it)
        new = {it: it._replace(company=names[old.index(it.company)]) for it in self.vehicles}
        return replace(
            self,
            vehicles=list(new.values()),
            faults=[it._replace(vehicle=new[it.vehicle]) for it in self.faults],
            services=[it._replace(vehicle=new[it.vehicle]) for it in self.services],
        )

    def daily(self, battalion):
        rows = [["DATE", "CO", "MODEL", "O/H", "FMC", "NMCS", "NMCM"]]
        for day in self.reported:
            counts = self.counts(day).items()
            rows += [[day, *fleet[1:], *count] for fleet, count in counts if fleet[0] == battalion]
        return rows

    def deadlines(self, battalion, log=False):
        """Today's deadline report, or a `log` that keeps the mended faults too."""
        headers = ["CO", "BUMPER", "MODEL", "STATUS", "DATE DOWN", "FAULT", "WO"]
        headers += ["NSN", "PART", "ORDERED", "RECEIVED", "ESD"]
        rows = [[*headers, "DATE UP"]] if log else [["AS OF", *headers]]
        for fault in self._faults_of(battalion):
            vehicle, part, is_open = fault.vehicle, fault.part, self.today < fault.up
            status = fault.status(self.today if is_open else fault.down)
            row = [vehicle.company, vehicle.bumper, vehicle.model, status, fault.down, fault.text]
            row += [fault.order, *(self._part_cells(part) if part else [None] * 5)]
            if log:
                rows.append([*row, None if is_open else fault.up])
            elif is_open:
                rows.append([self.today, *row])
        return rows

    def _part_cells(self, part):
        return part.stock_number, part.name, part.ordered, self._if_past(part.came), part.promised

    def _if_past(self, day):
        return day if day <= self.today else None

    def _faults_of(self, battalion):
        own = (it for it in self.faults if it.vehicle.battalion == battalion)
        return [it for it in own if it.down <= self.today and it.up > self.reported[0]]

    def tracker(self, battalion, faults="report"):
        """A battalion's workbook, as rows by sheet. `faults` is "report", "log" or None."""
        services = [
            [it.vehicle.company, it.vehicle.bumper, it.vehicle.model, it.first, it.last, "Service"]
            for it in self.services
            if it.vehicle.battalion == battalion
        ]
        sheets = {"Daily": self.daily(battalion)}
        if faults:
            sheets[f"Deadline {faults.title()}"] = self.deadlines(battalion, faults == "log")
        return sheets | {
            "Services": [["CO", "BUMPER", "MODEL", "START", "END", "SERVICE"], *services],
            "Training Plan": [["Start", "End", "Event"], *map(list, self.exercises)],
            "Unit": self.settings(battalion),
        }

    def records(self, battalion):
        """The same history as a maintenance system exports it, with no counts."""
        orders = [["Unit", "Equipment", "Serial", "Opened", "Closed", "Type", "Deadlined"]]
        spells = [(it.vehicle, it.down, it.up, "Corrective") for it in self._faults_of(battalion)]
        spells += [(it.vehicle, it.first, it.last + days(1), "Scheduled") for it in self.services]
        orders += [
            [*vehicle[1:], down, self._if_past(up), kind, "Yes"]
            for vehicle, down, up, kind in spells
            if vehicle.battalion == battalion and down <= self.today
        ]
        listed = [list(it[1:]) for it in self.vehicles if it.battalion == battalion]
        return {
            "Work Orders": orders,
            "Fleet": [["Unit", "Equipment", "Serial"], *listed],
            "Unit": self.settings(battalion),
        }

    def settings(self, battalion):
        return [
            ["Name", battalion],
            ["Goal", "90%"],
            ["Key date", self.key_date],
            ["Key event", "Gunnery"],
            ["Marking", "SYNTHETIC DATA"],
        ]

    def write(self, folder, sheets_of=None):
        """A workbook for each battalion. By default it is its tracker."""
        folder.mkdir(parents=True, exist_ok=True)
        sheets_of = sheets_of or self.tracker
        return [write_book(folder / f"{it}.xlsx", sheets_of(it)) for it in self.battalions]


def force(seed, size="battalion", weeks=8):
    """A unit with so many weeks of weekday reports. The same seed gives the same unit."""
    chance = random.Random(f"{size} {seed}")
    today = date(2026, 10, 5) - days(7 * chance.randrange(20)) + days(chance.randrange(5))
    first, key_date = today - days(7 * weeks), today + days(chance.randint(10, 28))
    past = first + days(chance.randrange(max(7 * weeks - 10, 1)))
    exercises = [
        (past, past + days(7), "Field exercise"),
        (key_date, key_date + days(9), "Gunnery"),
    ]
    names = chance.choice(COMPANY_NAMES[:-1] if size == "brigade" else COMPANY_NAMES)
    vehicles, faults, services = [], [], []
    for battalion in chance.sample(_BATTALIONS, chance.randint(3, 4) if size == "brigade" else 1):
        holdings = _holdings(chance, names)
        for company in [chance.choice(names[:4])] if size == "company" else holdings:
            numbers = iter(range(11, 999))
            for model, held in holdings[company].items():
                letter = _BUMPER_LETTERS[names.index(company)]
                own = [
                    Vehicle(battalion, company, model, f"{letter}{next(numbers)}")
                    for _ in range(held)
                ]
                vehicles += own
                rate = chance.choices([_NEVER_BREAKS, _MOSTLY_DOWN, 0.004, 0.012], [3, 1, 8, 8])[0]
                for vehicle in own:
                    faults += _faults(
                        chance, vehicle, rate, first, key_date, exercises, len(faults)
                    )
                if held == 14:
                    start = today + days(chance.randint(-7 * weeks, 20))
                    services += [Service(it, start, start + days(3)) for it in own[:4]]
    reported = [first + days(it) for it in range(7 * weeks + 1)]
    reported = [it for it in reported if it.weekday() < 5]
    return Force(vehicles, faults, services, exercises, reported, key_date)


def _holdings(chance, names):
    """How many of each model each company has."""
    headquarters, *line, support = names
    first, second = chance.sample(_PACING, 2)
    holdings = {it: {first if at < 2 else second: 14} for at, it in enumerate(line)}
    holdings = {
        headquarters: {first: chance.randint(1, 2), second: chance.randint(1, 4)}
    } | holdings
    for model in chance.sample(_IN_EVERY_COMPANY, 4):
        each = chance.choice([1, 1, 1, 2])
        # Headquarters often holds just as many as all the rest.
        holdings[headquarters][model] = chance.choice([3 * each, 3 * each, 2, 6, 11, 34])
        for company in line:
            holdings[company][model] = each
    keepers = [headquarters, support] if chance.random() < 0.5 else [headquarters]
    for model in _AT_HEADQUARTERS:
        held = chance.choice([1, 2, 2, 3, 6, 8, 12])
        holdings.setdefault(chance.choice(keepers), {})[model] = held
    return holdings


def _faults(chance, vehicle, rate, first, last, exercises, before):
    found, day = [], first - days(60)
    while day <= last:
        in_field = any(start <= day <= end for start, end, _ in exercises)
        if chance.random() >= rate * (3.5 if in_field else day.weekday() < 5):
            day += days(1)
            continue
        number = chance.randrange(len(_FAULTS))
        text, name, usual_wait = _FAULTS[number]
        part, ready = None, day
        if name:
            wait = max(2, round(usual_wait * chance.lognormvariate(0, 0.55)))
            promised, ready = day + days(round(wait * chance.uniform(0.6, 1.1))), day + days(wait)
            part = Part(name, f"2990-01-999-{1000 + 37 * number}", day, promised, ready)
        up = ready + days(chance.randint(1, 5))
        up += days({5: 2, 6: 1}.get(up.weekday(), 0))
        found.append(Fault(vehicle, str(2_600_000 + before + len(found)), text, day, up, part))
        day = up + days(1)
    return found


def shuffled(sheets, seed):
    """With the rows under each sheet's first in another order."""
    chance = random.Random(seed)
    return {name: [top, *chance.sample(rows, len(rows))] for name, (top, *rows) in sheets.items()}


def frames(sheets):
    """As `readiness.load` takes them."""
    return {name: pd.DataFrame(rows, columns=top) for name, (top, *rows) in sheets.items()}


def write_book(path, sheets):
    """A cell may be a formula with its value, as ("=A1+A2", 3)."""
    with xlsxwriter.Workbook(path, {"default_date_format": "dd-mmm-yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                for column, cell in enumerate(row):
                    if isinstance(cell, tuple):
                        sheet.write_formula(number, column, cell[0], None, cell[1])
                    else:
                        sheet.write(number, column, cell)
    return path
