"""Choose the table that holds the failures, and lay it out."""

from dataclasses import replace
from typing import Literal

from ...workbook import days
from ...workbook.audience import at_prompt, option
from ...workbook.events_table import Faults, read_events
from ...workbook.problems import CallError, DataError, Problem
from ...workbook.tables import EVENTS
from ..study import Study
from .log import FailureLog, FailureOptions
from .orders import orders_log


def read_log(
    study: Study, options: FailureOptions, overlaps: Literal["error", "warning"] = "error"
) -> FailureLog:
    """Raises DataError if there is nothing to lay out, or if strict and a row is set aside.

    `overlaps` is how grave it is for one item's listed spells to overlap.
    """
    sheets = study.tables.of(EVENTS)
    listed = any(sheet.good.any() for sheet in sheets)
    record = study.record
    for_orders = options.since is not None or options.clock == "calendar"
    wanted = options.source or ("events" if listed and not for_orders else "work-orders")
    if wanted == "events" and listed:
        log = _listed_log(study, options)
        log = replace(log, problems=[*log.problems, *_overlaps(study, log, overlaps)])
        if len(record.orders) and not options.source:
            log.notes.append(
                "This is from Events." + at_prompt(" For Work Orders, use --source work-orders.")
            )
        if study.options.as_of is not None:
            log.notes.append("Events has ages and no dates, so the as-of date does not limit it.")
    elif wanted == "work-orders" and len(record.orders):
        if options.since is not None and not days.is_date(options.since):
            raise CallError(f"{option('since')} must be a date.")
        log = orders_log(record, options)
    elif listed and for_orders:
        raise CallError(
            f"{option('since')} and {option('clock')} calendar need Work Orders. "
            "Events has no dates."
        )
    else:
        raise DataError(_NOTHING, tuple(study.problems))
    if log.spells.empty:
        raise DataError(_NOTHING, (*study.problems, *log.problems))
    study.refuse_if_strict(log.problems)
    return log


_NOTHING = (
    "There is no usable record of failures. It takes Events (Serial, Age and Event; or Serial, "
    "Start, Stop and Failed), or Work Orders on or before any as-of date."
)


def listed_problems(study: Study) -> list[Problem]:
    """What is wrong across the rows of Events, which has at least one good row."""
    log = _listed_log(study, FailureOptions())
    return [*log.problems, *_overlaps(study, log, "error")]


def _listed_log(study: Study, options: FailureOptions) -> FailureLog:
    items, spells, overlapping, problems = read_events(study.tables.of(EVENTS), options.end)
    if not options.count_no_fault:
        spells, overlapping = (
            it.assign(Failed=it["Failed"] & ~it["no_fault"]) for it in (spells, overlapping)
        )
    clock = None if options.clock == "calendar" else options.clock
    return FailureLog("events", clock, items, spells, problems, [], overlapping)


def _overlaps(
    study: Study, log: FailureLog, severity: Literal["error", "warning"]
) -> list[Problem]:
    assert log.overlapping is not None
    faults = Faults(study.tables.of(EVENTS))
    faults.note(
        severity,
        log.overlapping.join(log.items["Serial"], on="item"),
        "Stop",
        lambda row: (
            f"The spell of {row['Serial']} from {row['Start']:g} to {row['Stop']:g} overlaps its "
            "next." + " Both are used." * (severity == "warning")
        ),
        "If the two are not meant to overlap, correct the ages or delete the repeat.",
        kind="overlapping-spells",
    )
    return faults.found
