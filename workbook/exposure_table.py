"""The Exposure table: how long each item ran, and how often it failed."""

from typing import NamedTuple

import pandas as pd

from ..calc.arrays import Floats
from .fleet_names import Names
from .reading.files import Tables
from .tables import EXPOSURE


class FleetExposure(NamedTuple):
    """One fleet's items, each with its totals."""

    names: Names
    serials: list[str]
    failures: Floats
    exposure: Floats


def read_exposure(tables: Tables) -> list[FleetExposure]:
    """Rows of one serial are added up. A row with failures in no exposure is set aside."""
    frames = []
    for sheet in tables.of(EXPOSURE):
        impossible = (sheet.rows["Exposure"] == 0) & (sheet.rows["Failures"] > 0)
        for row in sheet.where(sheet.good & impossible.to_numpy()):
            fault = "There are failures, but Exposure is zero."
            sheet.report(
                "error",
                row,
                "Exposure",
                fault,
                "Give the time or usage at risk.",
                kind="no-exposure",
            )
        rows = sheet.rows[sheet.good].reindex(
            columns=[it.name for it in EXPOSURE.columns], fill_value=""
        )
        cells = [f"{sheet.grid.sheet} row {sheet.grid.rows[row] + 1}" for row in rows.index]
        home = " ".join(sheet.settings.name.split())
        rows["Serial"] = rows["Serial"].where(rows["Serial"] != "", pd.Series(cells, rows.index))
        frames.append(rows.assign(Unit=rows["Unit"].replace("", home)))
    if not sum(map(len, frames)):
        return []
    rows, fleets = pd.concat(frames, ignore_index=True), []
    unit, equipment, serial = (rows[it].map(str.casefold) for it in ("Unit", "Equipment", "Serial"))
    for _, own in rows.groupby([unit, equipment]):
        each = own.groupby(serial, sort=False).agg(
            {"Serial": "first", "Failures": "sum", "Exposure": "sum"}
        )
        totals = (each[name].to_numpy(float) for name in ("Failures", "Exposure"))
        names = own["Unit"].iloc[0], own["Equipment"].iloc[0]
        fleets.append(FleetExposure(names, each["Serial"].tolist(), *totals))
    return fleets
