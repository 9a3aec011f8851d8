"""A synthetic ground battalion, on the repair and supply times of Hartmann's thesis (2001)."""

from typing import Any

from ..workbook.scenario import tables
from ..workbook.scenario.writing import Rows, course_rows, marked, scenario_workbook, setting_rows
from ..workbook.schema import Table
from ..workbook.settings import Settings

FILE = "ground_battalion.xlsx"
_NAME = "Ground battalion (synthetic)"
_SOURCE = "Published (Hartmann)"
_FLEET = 58
_CREW = 2
_MTBF = 80
_SUPPLY_DAYS = "weibull(0.886, 29.692)"
# His Weibull shape, scale in tenths of a man-hour, and share of corrective orders.
_TRADES = {
    "Vehicle": (0.862, 191.30, 0.58),
    "Weapon": (0.947, 112.33, 0.31),
    "Radio": (1.072, 66.24, 0.10),
    "Optics": (0.843, 89.40, 0.003),
}
# Name, trade, share of the trade's repairs, criticality, and spares held.
_COMPONENTS = (
    ("Power pack", "Vehicle", 0.2, 0.95, 2),
    ("Running gear", "Vehicle", 0.45, 0.5, None),
    ("Hull electrics", "Vehicle", 0.35, 0.4, None),
    ("Gun and turret", "Weapon", 1, 0.45, None),
    ("Radios", "Radio", 1, 0.3, None),
    ("Sights", "Optics", 1, 0.5, None),
)
# The least and most standard times of his Table 4.3, in tenths of a man-hour.
_SERVICES = {
    ("F1", 30, 6): {"Vehicle": (30, 40), "Weapon": (30, 40)},
    ("F2", 180, 20): {"Vehicle": (60, 200), "Weapon": (40, 110)},
    ("F3", 730, 60): {"Vehicle": (200, 760), "Weapon": (60, 420), "Radio": (80, 120)},
}
_MANNING = {"Vehicle": (2, 3, 4), "Weapon": (1, 2, 2), "Radio": (1, 0, 1), "Optics": (1, 0, 0)}
_COURSES = {
    "Parts in half the time": "parts_delay=0.5",
    "Controlled exchange": "cannibalise=yes",
    "Four more vehicle mechanics": "mechanics.Vehicle=+4",
    "Half the errors": "errors=0.5",
    "Three more spare power packs": "spares.Power pack=+3",
    "Deadlining faults first": "job_order=deadlining",
}
_NOTES = (
    "This battalion is synthetic. Its repair, service and supply times are those that Hartmann "
    "(2001) found in the German Army's work orders for the Luchs. His times are man-hours, and are "
    f"halved here for a crew of {_CREW}.",
    "His records could not give a failure rate, so that is assumed, and shared among the trades as "
    "his orders were. The missions, manning and error rates are assumed too.",
)


def workbooks() -> dict[str, bytes]:
    return {FILE: scenario_workbook(Settings(name=_NAME), scenario_rows(), _NOTES)}


def scenario_rows(
    fleet: int = _FLEET, equipment: str = "Vehicle", name: str = _NAME
) -> dict[Table, Rows]:
    settings = {"name": name, "equipment": equipment, "fleet": fleet, "days": 180, "runs": 100}
    settings |= {"warm_up_days": 120, "rank_by": "readiness", "breakdowns_end_sorties": "Yes"}
    return {
        tables.SHOP_SETTINGS: setting_rows({**settings, "preparation_hours": 1}, {}),
        tables.SHOP_MISSIONS: _missions(fleet),
        tables.SHOP_MANNING: [_shift(centre, *people) for centre, people in _MANNING.items()],
        tables.SHOP_COMPONENTS: [_component(*row) for row in _COMPONENTS],
        tables.SHOP_SERVICES: _services(),
        tables.SHOP_COURSES: course_rows(_COURSES),
    }


def _missions(fleet: int) -> Rows:
    """Platoons of four: half the battalion trains on weekdays, and all of it goes on exercise."""
    platoons = {"Items Per Mission": min(4, fleet), "Scrub Hours": 2}
    training = {"Mission Name": "Platoon training", "Launch Time": "08:00", "Mission Hours": "5"}
    exercise = {"Mission Name": "Field exercise", "Launch Time": "17:00", "Mission Hours": "6"}
    daily = {"Missions Per Day": max(fleet // 8, 1), "Weekdays": "Mon-Thu"}
    surge = {"Missions Per Day": max(fleet // 4, 1), "First Run Day": 92, "Last Run Day": 103}
    return [marked({**training, **platoons, **daily}), marked({**exercise, **platoons, **surge})]


def _shift(centre: str, inspectors: int, seniors: int, juniors: int) -> dict[str, Any]:
    hours = {"Shift Start": "08:00", "Shift Hours": 7, "Weekdays": "Mon-Fri"}
    people = {"Inspectors": inspectors, "Seniors": seniors, "Juniors": juniors}
    return marked({"Work Centre": centre, **hours, **people})


def _component(
    name: str, trade: str, part: float, critical: float, spares: int | None
) -> dict[str, Any]:
    shape, scale, share = _TRADES[trade]
    row = {
        "Component Name": name,
        "Work Centre": trade,
        "MTBF Hours": f"{_MTBF / share / part:.0f}",
        "Critical Chance": critical,
        "Job Hours": f"weibull({shape}, {scale / 10 / _CREW:.5g})",
        "Mean Crew": _CREW,
        "Replace Share": 0.7,
        "Facility Wait Chance": 0.1,
        "Facility Wait Hours": "exponential(24)",
        "Type I Rate": 0.1,
        "Type II Rate": 0.08,
        "Bad Part Rate": 0.02,
    }
    wait = "Resupply Days" if spares else "Replace Parts Days"
    row |= {"Spares Held": spares} if spares else {"Replace Parts Chance": 0.6}
    return marked({**row, wait: _SUPPLY_DAYS}, _SOURCE, "Job Hours", wait)


def _services() -> Rows:
    rows = []
    for (name, days, tolerance), trades in _SERVICES.items():
        for trade, (least, most) in trades.items():
            row = {"Service Name": name, "Due By": "Days", "Due Every": days}
            row |= {"Due Tolerance": tolerance, "Work Centre": trade, "Task Crew": _CREW}
            row["Task Hours"] = f"uniform({least / 10 / _CREW:g}, {most / 10 / _CREW:g})"
            known = ("Due Every", "Task Hours") if name == "F1" else ("Task Hours",)
            rows.append(marked(row, _SOURCE, *known))
    return rows
