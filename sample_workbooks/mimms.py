"""A synthetic transaction log for the two equipment types in Mimms's 1992 thesis.

The mean days up and down are his. The fleet, its dates and its requirement are made up.
"""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

import numpy as np

from ..workbook.settings import Settings
from ..workbook.tables import DEPLOYMENT, FLEET, TRANSACTIONS
from ..workbook.writing.blank import data_workbook

MEAN_DAYS = {"A1000": (14.57, 6.83), "B2000": (26.1, 3.07)}
_ON_HAND, _REQUIRED = {"A1000": 18, "B2000": 24}, {"A1000": 10, "B2000": 20}
_FIRST, _DAYS = date(2026, 1, 1), 270
_UPGRADED = 0.2
"""The share of orders that open in a lesser category, and deadline the item a day later."""


def workbooks() -> dict[str, bytes]:
    rng = np.random.default_rng(1992)
    fleet = [
        {"Equipment": name, "Serial": f"{name[0]}{number:02}", "In Service": _FIRST}
        for name, size in _ON_HAND.items()
        for number in range(1, size + 1)
    ]
    log = [entry for item in fleet for entry in _entries(item, rng)]
    settings = Settings(
        name="Marine battalion (synthetic)",
        goal=0.85,
        key_date=(_FIRST + timedelta(_DAYS + 21)).toordinal(),
        key_event="Embarkation",
        note="Synthetic transactions, drawn from the mean times in B. F. Mimms's 1992 thesis.",
    )
    tables = {
        FLEET: fleet,
        TRANSACTIONS: sorted(log, key=lambda entry: entry["Date"]),
        DEPLOYMENT: [{"Equipment": name, "Required": count} for name, count in _REQUIRED.items()],
    }
    return {"mimms_deployment.xlsx": data_workbook(settings, tables)}


def _entries(item: dict[str, Any], rng: np.random.Generator) -> Iterator[dict[str, Any]]:
    def entry(day: float, code: str, category: str) -> dict[str, Any]:
        names = {key: item[key] for key in ("Equipment", "Serial")}
        return {
            "Date": _FIRST + timedelta(int(day)),
            "Transaction": code,
            "Category": category,
            **names,
        }

    up, down = MEAN_DAYS[item["Equipment"]]
    back = 0.0
    while (failed := back + rng.exponential(up)) < _DAYS:
        if rng.random() < _UPGRADED and failed > back + 2:
            yield entry(failed - 1, "0/A", "N")
            yield entry(failed, "0/C", "M")
        else:
            yield entry(failed, "0/A", "M")
        if (back := failed + rng.exponential(down)) < _DAYS:
            yield entry(back, "9/C", "M")
