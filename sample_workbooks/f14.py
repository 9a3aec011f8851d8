"""The F-14A squadron of the AMES report (Gold and others, 1980), which prints part of its input.

The rest is assumed. The assumptions in `Calibration` were fitted to the report's baseline run
(its Figures 3 and 4) and to nothing else, by `python -m benchmarks.shop_f14` and then a scan of the
scrub hours, to which the results respond in steps.
"""

from typing import Any, NamedTuple

from ..workbook.scenario import tables
from ..workbook.scenario.writing import Rows, course_rows, marked, scenario_workbook, setting_rows
from ..workbook.schema import Table
from ..workbook.settings import Settings

FILE = "f14_squadron.xlsx"
_NAME = "F-14A squadron (AMES)"


class Calibration(NamedTuple):
    defects_an_hour: float = 0.701
    criticality: float = 0.843
    parts_chance: float = 0.013
    facility_hours: float = 16.4
    job_hours: float = 2.55
    service_scale: float = 1.36
    preparation_hours: float = 3.61
    scrub_hours: float = 1.6


# Table 10's Type I and II/d rates; then, assumed, its components and its people on each shift.
_CENTRES = {
    "Power Plants": (0.059, 0.159, 9, (1, 2, 2)),
    "Airframe": (0.068, 0.160, 17, (1, 2, 3)),
    "Corrosion Control": (0.0, 0.064, 3, (1, 1, 1)),
    "Aviator Equipment": (0.0, 0.041, 3, (1, 0, 1)),
    "Safety Equipment": (0.178, 0.110, 7, (1, 1, 1)),
    "Electronics": (0.130, 0.085, 17, (1, 2, 2)),
    "Electrical Instruments": (0.177, 0.067, 20, (1, 2, 2)),
    "Armaments": (0.054, 0.066, 8, (1, 1, 2)),
    "Electro-Weapons Control": (0.158, 0.073, 10, (1, 2, 3)),
    "Troubleshooters": (0.0, 0.125, 1, (1, 2, 0)),
}
_LINE = (1, 2, 5)
_PUBLISHED = ("Type I Rate", "Type II Rate")
# Table 11's MTBAD, and those rates of Table 9 that are legible in the scanned report.
_TOP_FIVE: dict[tuple[str, str, float], dict[str, float]] = {
    ("AWG-9", "Electro-Weapons Control", 5.74): {"Type I Rate": 0.12},
    ("TF-30 engine", "Power Plants", 30.1): {},
    ("Flight reference equipment", "Electrical Instruments", 40.3): {"Type I Rate": 0.22},
    ("AN/APX-76 and -72", "Electronics", 26.8): {"Type I Rate": 0.13, "Type II Rate": 0.11},
    ("Flight hydraulic power", "Airframe", 35.8): {"Type I Rate": 0.0, "Bad Part Rate": 0.015},
}
# Each service's tasks: segment, work centre, crew and hours.
_SERVICES: dict[tuple[str, str, int | None], tuple[tuple[int, str, int, float], ...]] = {
    ("Turnaround", "Turnaround", None): ((1, "Line", 3, 0.7),),
    ("Daily", "Daily", 3): (
        (1, "Line", 2, 1.5),
        (1, "Power Plants", 2, 0.8),
        (2, "Airframe", 2, 0.8),
    ),
    ("7-day", "Days", 7): ((1, "Corrosion Control", 3, 3.0),),
    ("14-day", "Days", 14): ((1, "Airframe", 2, 4.0), (1, "Safety Equipment", 2, 3.0)),
    ("28-day", "Days", 28): ((1, "Armaments", 3, 5.0), (2, "Aviator Equipment", 2, 4.0)),
    ("56-day", "Days", 56): ((1, "Electronics", 3, 6.0), (1, "Electrical Instruments", 3, 6.0)),
    ("50-hour", "Hours", 50): ((1, "Power Plants", 3, 5.0),),
    ("10-landing", "Sorties", 10): ((1, "Airframe", 2, 2.0),),
    ("Phase", "Phased", 100): (
        (1, "Airframe", 3, 6.0),
        (2, "Power Plants", 3, 10.0),
        (2, "Electro-Weapons Control", 3, 10.0),
        (2, "Electrical Instruments", 3, 8.0),
        (3, "Airframe", 3, 6.0),
    ),
}
_JOB_SHAPE = ((0.25, 0.35), (0.5, 0.7), (0.75, 1.3), (0.9, 2.1), (0.98, 3.4), (1.0, 5.0))
_PARTS_DAYS = ((0.0, 6), (0.25, 13), (0.5, 26), (0.75, 50), (0.9, 85), (1.0, 137.25))
_COURSES = {
    "Errors cut by 90%": "errors=0.1",
    "Parts a quarter faster": "parts_delay=0.75",
    "Cannibalise": "cannibalise=yes",
    "A fifth more mechanics": "manning=1.2",
    "Repairs a quarter faster": "repair_time=0.75",
}
_NOTES = (
    "After Gold, Kleine, Fuchs, Ravo and Inaba, Aircraft Maintenance Effectiveness Simulation "
    "(AMES) Model, 1980. The report prints only part of its input, so most of this is assumed, and "
    "the numbered subsystems are synthetic.",
    "Eight assumptions were calibrated to the report's baseline run alone: the synthetic "
    "subsystems' defect rate, criticality, the chance of a parts wait, and the hours of facility "
    "waits, jobs, services, preparation and scrubbing.",
    "The Parts table has the report's mean wait of 38 days, in an assumed shape. The report's "
    "squadrons had such a wait on 18.3% of actions, but its baseline run cannot have: almost no "
    "aircraft would ever be fully capable, where it shows about half.",
)


def workbooks() -> dict[str, bytes]:
    return {FILE: workbook(Calibration())}


def workbook(fit: Calibration) -> bytes:
    return scenario_workbook(Settings(name=_NAME, goal=0.75), _rows(fit), _NOTES)


def _rows(fit: Calibration) -> dict[Table, Rows]:
    settings = {"name": _NAME, "equipment": "aircraft", "fleet": 12, "days": 720, "runs": 30}
    settings |= {"preparation_hours": fit.preparation_hours, "assessment_hours": 0.1}
    settings |= {
        "inspection_share": "5%",
        "priority_hours": 4,
        "priority_centre": "Troubleshooters",
    }
    settings |= {"job_order": "shortest", "cannibalise": "No", "warm_up_days": 0}
    published = dict.fromkeys(("fleet", "days"), "Published (Figure 4).") | dict.fromkeys(
        ("priority_hours", "job_order", "cannibalise", "warm_up_days"), "Published (Appendix A)."
    )
    people = {name: row[3] for name, row in _CENTRES.items()} | {"Line": _LINE}
    times = {"Job": [(it, round(hours * fit.job_hours, 2)) for it, hours in _JOB_SHAPE]}
    return {
        tables.SHOP_SETTINGS: setting_rows(settings, published),
        tables.SHOP_MISSIONS: [_mission(number, fit) for number in range(4)],
        tables.SHOP_MANNING: [
            _shift(*it, start) for it in people.items() for start in ("06:00", "18:00")
        ],
        tables.SHOP_COMPONENTS: _components(fit),
        tables.SHOP_SERVICES: _services(fit),
        tables.SHOP_TIMES: [
            marked({"Time Table": name, "Cumulative Chance": chance, "Time Up To": time})
            for name, knots in (*times.items(), ("Parts", _PARTS_DAYS))
            for chance, time in knots
        ],
        tables.SHOP_COURSES: course_rows(_COURSES),
    }


def _mission(number: int, fit: Calibration) -> dict[str, Any]:
    """The report's 2,884 missions in 720 days are four a day."""
    row: dict[str, Any] = {
        "Mission Name": f"Section {number + 1}",
        "Launch Time": f"10:{15 * number:02}",
    }
    row |= {"Mission Hours": "2", "Items Per Mission": 2, "Missions Per Day": 1}
    known = ("Mission Hours", "Items Per Mission", "Missions Per Day")
    return marked({**row, "Scrub Hours": fit.scrub_hours}, "Published (Figure 4)", *known)


def _shift(centre: str, people: tuple[int, ...], start: str) -> dict[str, Any]:
    grades = dict(zip(("Inspectors", "Seniors", "Juniors"), people, strict=True))
    return marked({"Work Centre": centre, "Shift Start": start, "Shift Hours": 12, **grades})


def _components(fit: Calibration) -> Rows:
    rows = []
    for (name, centre, mtbad), rates in _TOP_FIVE.items():
        row = _component(name, centre, mtbad, fit) | rates
        known = dict.fromkeys(("Work Centre", "MTBAD Hours", *_PUBLISHED, *rates))
        rows.append(marked(row, "Published (Tables 9 to 11)", *known))
    # Each centre's subsystems are spread evenly down a ranking whose rates fall away slowly.
    ranked = sorted(
        ((number + 0.5) / row[2], centre, number + 1)
        for centre, row in _CENTRES.items()
        for number in range(row[2])
    )
    weights = [1 / (rank + 20) for rank in range(len(ranked))]
    for weight, (_, centre, number) in zip(weights, ranked, strict=True):
        mtbad = sum(weights) / (weight * fit.defects_an_hour)
        row = _component(f"{centre} {number:02}", centre, round(mtbad, 1), fit)
        rows.append(marked(row, "Published (Table 10)", *_PUBLISHED))
    return rows


def _component(name: str, centre: str, mtbad: float, fit: Calibration) -> dict[str, Any]:
    return {
        "Component Name": name,
        "Work Centre": centre,
        "MTBAD Hours": f"{mtbad:g}",
        "MTBND Hours": f"{mtbad * 6:.0f}",
        "Critical Chance": fit.criticality,
        "Job Hours": "Job",
        "Mean Crew": 1.9,
        "Troubleshoot Share": 0.02,
        "Replace Share": 0.38,
        "Facility Wait Chance": 0.1,
        "Facility Wait Hours": f"exponential({fit.facility_hours})",
        "Repair Parts Chance": fit.parts_chance,
        "Repair Parts Days": "Parts",
        "Replace Parts Chance": fit.parts_chance,
        "Replace Parts Days": "Parts",
        "Type I Rate": _CENTRES[centre][0],
        "Type II Rate": _CENTRES[centre][1],
        "Bad Part Rate": 0.03,
    }


def _services(fit: Calibration) -> Rows:
    rows = []
    for (name, basis, every), tasks in _SERVICES.items():
        for segment, centre, crew, hours in tasks:
            row: dict[str, Any] = {"Service Name": name, "Due By": basis, "Due Every": every}
            row |= {"Segment Number": segment, "Work Centre": centre, "Task Crew": crew}
            row["Task Hours"] = f"{hours * fit.service_scale:.2f}"
            known: tuple[str, ...] = ("Due Every",) if basis == "Daily" else ()
            if every and basis != "Daily":
                row["Due Tolerance"], known = (
                    3 if basis == "Days" else every / 10,
                    ("Due Tolerance",),
                )
            rows.append(marked(row, "Published (Appendix A)", *known))
    return rows
