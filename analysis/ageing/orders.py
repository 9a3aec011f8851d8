"""The maintenance record as a log. Each corrective job is a failure on the day it was opened."""

from collections.abc import Iterator
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from ...workbook import days
from ...workbook.audience import option
from ...workbook.moments import DAY, in_days
from ...workbook.phrases import plural, some
from ...workbook.problems import DataError, Problem
from ...workbook.record_links import FLEET_NAMES, one_spelling
from ..study.maintenance import MaintenanceRecord, read_record
from .log import FailureLog, FailureOptions
from .usage import on_usage

_NAMES = [*FLEET_NAMES, "Serial"]
_MOST_FAULT_CODES = 100


def orders_log(record: MaintenanceRecord, options: FailureOptions) -> FailureLog:
    """Lay out the failures of a record that has at least one order."""
    if options.since is not None:
        record = read_record(record.rows, record.now, options.since)
    problems = [*_unknown_ages(record.service), *_unrecorded_time(record, options.since is None)]
    items = _items(record.service, options)
    service = record.service[record.service["start"] <= record.service["stop"]]
    if service.empty:
        message = "No item was in service while the work orders were kept."
        raise DataError(f"{message} Check Fleet's dates, and {option('since')}.", tuple(problems))
    spells = _spells(service, _events(record.failures, service, options.merge_same_day))
    if not options.count_no_fault:
        spells["Failed"] &= ~spells["only_no_fault"]
    born = items["born"].to_numpy()[items.index.get_indexer(pd.Index(spells["item"]))]
    # To the second, so that equal ages are equal although the days they came from are large.
    for age, moment in (("Start", "began"), ("Stop", "ended")):
        spells[age] = np.round((spells[moment] - born) * DAY) / DAY
    items = items.loc[spells["item"].unique()]
    log = FailureLog("work-orders", options.clock or "days", items, spells, problems)
    return on_usage(log, record) if options.clock == "usage" else log


def _unknown_ages(service: pd.DataFrame) -> Iterator[Problem]:
    if not service["listed"].any():
        fault = (
            "There is no Fleet table, so items without a work order are missed, rates per item "
            "may be too high, and age is counted from the first order."
        )
        yield Problem(
            "warning", fault, "List every serial, with its In Service date.", kind="ages-unknown"
        )
    elif ageless := service["Serial"][service["joined"].isna()].tolist():
        fault = (
            f"Fleet gives no In Service date for {plural(len(ageless), 'item')} ({some(ageless)}), "
            "so their age is counted from the first work order."
        )
        yield Problem("warning", fault, "Give each its row and date in Fleet.", kind="ages-unknown")


def _unrecorded_time(record: MaintenanceRecord, start_was_found: bool) -> Iterator[Problem]:
    assert record.now is not None
    for fleet in record.fleets:
        name = f"{fleet.name}: " if record.fleets[1:] else ""
        if start_was_found and record.service["joined"].iloc[fleet.service].min() < fleet.start - 1:
            fault = (
                f"{name}The work orders begin on {days.label(int(fleet.start))}, after items were "
                "in service. The time before is taken as unrecorded, not as free of failures."
            )
            yield Problem(
                "warning",
                fault,
                f"To set the date yourself, use {option('since')}.",
                kind="record-starts-late",
            )
        if fleet.end < record.now.toordinal():
            fault = (
                f"{name}The work orders stop on {days.label(int(fleet.end))}, well before the "
                "as-of date. The time since is taken as unrecorded, not as free of failures."
            )
            yield Problem("warning", fault, "Add the orders since.", kind="record-ends-early")


def _items(service: pd.DataFrame, options: FailureOptions) -> pd.DataFrame:
    """`new` is whether the item was watched from the day it entered service."""
    born = service["joined"].fillna(service["start"])
    stays = service["left"].isna() & ~service["went_early"]
    by_item = service.assign(born=born, stays=stays).groupby("item")
    items = by_item[_NAMES].first().astype(object)
    items["born"], items["pace"] = by_item["born"].min(), by_item["stays"].any().astype(float)
    joined = by_item["joined"].min()
    items["new"] = joined == by_item["start"].min()
    items["Year"] = [
        "" if np.isnan(day) else str(date.fromordinal(int(day)).year) for day in joined
    ]
    if options.clock == "calendar":
        items["born"] = np.floor(service["start"].min())
    return items


def _events(failures: pd.DataFrame, service: pd.DataFrame, merge: bool) -> pd.DataFrame:
    """With `merge`, one item's jobs on one day are one event, which keeps every module."""
    failures = failures[failures["spell"].isin(service.index)].sort_values("Opened", kind="stable")
    opened, watch = in_days(failures["Opened"]), failures["spell"].to_numpy()
    when = opened.clip(*(service[edge][watch].to_numpy() for edge in ("start", "stop")))
    no_fault = failures["no_fault"].to_numpy()
    rows = pd.DataFrame({"watch": watch, "when": when, "no_fault": no_fault})
    rows["event"] = rows.groupby([watch, np.floor(opened)]).ngroup() if merge else rows.index
    events = rows.groupby("event").agg(
        watch=("watch", "first"),
        ended=("when", "first"),
        no_fault=("no_fault", "any"),
        only_no_fault=("no_fault", "all"),
        entries=("when", "size"),
    )
    modules: list[tuple[str, ...]] = [()] * len(events)
    for at, name in zip(rows["event"][~no_fault], _modules(failures)[~no_fault], strict=True):
        if name and name not in modules[at]:
            modules[at] += (name,)
    return events.assign(modules=pd.Series(modules, events.index, object), Failed=True)


def _modules(failures: pd.DataFrame) -> Any:
    """Where no order names a Component, Fault serves if it holds codes and not prose."""
    coded = failures["Fault"].nunique() <= min(_MOST_FAULT_CODES, len(failures) / 2)
    column = "Fault" if coded and (failures["Component"] == "").all() else "Component"
    return np.asarray(one_spelling([failures[column]], str.casefold)[0], dtype=object)


def _spells(service: pd.DataFrame, events: pd.DataFrame) -> pd.DataFrame:
    ends = pd.DataFrame({"watch": service.index, "ended": service["stop"].to_numpy()})
    ends = ends.assign(no_fault=False, only_no_fault=False, entries=0, Failed=False)
    ends["modules"] = pd.Series([()] * len(ends), dtype=object)
    spells = pd.concat([events, ends], ignore_index=True)
    spells = spells.join(service[["item", "start"]], on="watch")
    spells = spells.sort_values(["item", "start", "ended"], kind="stable", ignore_index=True)
    spells["began"] = spells.groupby("watch")["ended"].shift().fillna(spells["start"])
    return spells.drop(columns=["watch", "start"])
