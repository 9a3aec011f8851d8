"""From a clock of days to one of usage, by the meter readings on work orders of every type."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...calc.records.meters import meter_at
from ...workbook.moments import in_days
from ...workbook.phrases import fleet_name, some
from ...workbook.problems import DataError, Problem
from ...workbook.record_links import FLEET_NAMES
from ..quality.meters import meter_readings, meter_warnings
from ..study.maintenance import MaintenanceRecord
from ..words import plural, series
from .log import FailureLog

_RACING = 8


def on_usage(log: FailureLog, record: MaintenanceRecord) -> FailureLog:
    """Usage is interpolated between an item's readings, and carried beyond them at its pace.

    Ending each watch at the last reading instead would drop the usage without failure after it.
    """
    problems = list(log.problems)
    readings, slips = meter_readings(record.orders[record.orders["item"].isin(log.items.index)])
    problems += meter_warnings(record.rows, slips)
    readings = readings.assign(when=in_days(readings["Opened"])).drop_duplicates(["item", "when"])
    items = log.items.assign(daily=_paces(log.items, readings))
    for (unit, equipment), _ in items[items["daily"].isna()].groupby(FLEET_NAMES):
        fault = (
            f"{fleet_name(str(unit), str(equipment))} has too few Usage readings, and is left out."
        )
        problems.append(
            Problem("warning", fault, "Fill in Usage, or use the clock of days.", kind="no-usage")
        )
    items = items[items["daily"].notna()]
    if items.empty:
        message = "The work orders have too few Usage readings for a clock of usage."
        raise DataError(f"{message} Fill in Usage, or use the clock of days.", tuple(log.problems))

    usual = items.groupby(FLEET_NAMES)["daily"].transform("median")
    if racing := items["Serial"][items["daily"] > _RACING * usual].tolist():
        fault = f"Usage rises over {_RACING} times as fast as is usual for {some(racing)}."
        problems.append(
            Problem(
                "warning",
                fault,
                "Check the first and last readings of each.",
                kind="usage-estimated",
            )
        )

    spells = log.spells[log.spells["item"].isin(items.index)].reset_index(drop=True)
    moments = spells[["began", "ended"]].to_numpy()
    usage = np.empty_like(moments)
    when, meter = readings["when"].to_numpy(), readings["Usage"].to_numpy()
    theirs, facts = readings.groupby("item").indices, items.to_dict("index")
    for item, rows in spells.groupby("item").indices.items():
        own, fact = theirs.get(item, np.empty(0, int)), facts[item]
        usage[rows] = meter_at(
            moments[rows], when[own], meter[own], fact["born"], fact["daily"], fact["new"]
        )
    unread = int(record.failures["Usage"].isna().sum())
    counts = {"item": int((~items.index.isin(list(theirs))).sum()), "corrective order": unread}
    lacking = series([plural(count, word) for word, count in counts.items() if count])
    note = "Usage before an item's first reading and after its last is estimated from its pace."
    note += f" So is that of {lacking} with no reading." * bool(lacking)
    return replace(
        log,
        items=items.assign(pace=items["pace"] * items["daily"]),
        spells=spells.assign(Start=usage[:, 0], Stop=usage[:, 1]),
        problems=problems,
        notes=[*log.notes, note],
    )


def _paces(items: pd.DataFrame, readings: pd.DataFrame) -> "pd.Series[float]":
    """Usage a day between an item's first and last readings, or else its fleet's median.

    Readings close together say little, so the fleet's pace counts as 30 days of the item's own.
    Where no item has two readings, the meters are taken to have begun at 0 in service.
    """
    by_item = readings.groupby("item")[["when", "Usage"]]
    last = by_item.last().reindex(items.index)
    spans = (last - by_item.first()).reindex(items.index).fillna(0)
    lives = last.assign(when=last["when"] - items["born"])
    fleets = [items[name] for name in FLEET_NAMES]
    measured, assumed = (
        (it["Usage"] / it["when"]).where((it > 0).all(axis=1)).groupby(fleets).transform("median")
        for it in (spans, lives)
    )
    return (spans["Usage"] + 30 * measured.fillna(assumed)) / (spans["when"] + 30)
