"""The counts in David H. Olwell, "Combat System Maintenance Status", oldest day first."""

from datetime import date, timedelta
from typing import Any

from ..workbook.settings import Settings
from ..workbook.tables import DAILY_STATUS, TRAINING_PLAN
from ..workbook.writing.blank import data_workbook
from . import TANKS

ON_HAND = 58
# fmt: off
FIGURE_7 = (
    55, 55, 58, 58, 55, 54, 53, 53, 53, 48, 49, 49, 49, 48, 53, 53, 53, 52,
    48, 53, 53, 50, 53, 53, 53, 53, 53, 53, 53, 52, 52, 52, 52, 54, 54, 55,
)
FIGURE_9 = (40, 43, 44, 46, 50, 51, 50, 53, 55, 56, 52, 52, 50, 53, 54, 56, 54, 53, 52, 52, 49)
FIGURE_10 = (40, 51, 54, 51, 48, 50, 51, 34, 38, 33, 39, 42, 40, 36, 38, 51, 49, 50, 55, 55, 54)
# fmt: on
FIGURE_7_FIELD_DAYS = (10, 11, 12, 13, 14, 19)
FIGURE_10_FIELD_DAYS = range(8, 16)
_SOURCE = 'D. H. Olwell, "Combat System Maintenance Status"'


def workbooks() -> dict[str, bytes]:
    """Each sample's file name and contents."""
    day_zero = date(2026, 8, 23)
    tanks = [
        {"Date": day_zero + timedelta(day), **_counts(mc, day in FIGURE_7_FIELD_DAYS)}
        for day, mc in enumerate(FIGURE_7, 1)
    ]
    gunnery = {
        "Start": date(2026, 10, 11),
        "End": date(2026, 10, 15),
        "Event": "Gunnery (synthetic)",
    }
    battalion = Settings(
        name="Tank battalion, 1st Armored Division",
        key_date=date(2026, 10, 16).toordinal(),
        note=f"Real counts from {_SOURCE}, Figure 7. "
        "The dates, goal and training plan are synthetic.",
    )
    second = [{"Day": day, **_counts(mc, None)} for day, mc in enumerate(FIGURE_9)]
    third = [
        {"Day": day, **_counts(mc, day in FIGURE_10_FIELD_DAYS)}
        for day, mc in enumerate(FIGURE_10, 1)
    ]
    return {
        TANKS: data_workbook(battalion, {DAILY_STATUS: tanks, TRAINING_PLAN: [gunnery]}),
        "olwell_exercise_2.xlsx": data_workbook(_exercise(2, figure=9), {DAILY_STATUS: second}),
        "olwell_exercise_3.xlsx": data_workbook(_exercise(3, figure=10), {DAILY_STATUS: third}),
    }


def _counts(mc: int, in_field: bool | None) -> dict[str, Any]:
    flag = None if in_field is None else "Yes" if in_field else "No"
    return {"Equipment": "Tank", "On Hand": ON_HAND, "MC": mc, "In Field": flag}


def _exercise(number: int, figure: int) -> Settings:
    note = f"A classroom exercise from {_SOURCE}, Figure {figure}. Treat it as synthetic."
    return Settings(name=f"Exercise {number} battalion", note=note)
