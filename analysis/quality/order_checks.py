"""What is doubtful in the work orders: gaps, and the daily slant."""

from typing import Any

import numpy as np

from ...workbook import days
from ...workbook.fleet_names import could_be
from ...workbook.problems import Problem
from ...workbook.records import Records
from ...workbook.tables import DAILY_STATUS
from ..study import Study
from ..words import between, plural, rate
from .completeness import completeness
from .count_agreement import Agreement, agreements

_MOST_GAPS = 5
_MOST_SPELLS = 5


def gap_warnings(study: Study, records: Records) -> list[Problem]:
    found = completeness(study)
    missing, share = found.numbered["missing"], found.share()
    if share is None or not missing.any():
        return []
    widest = missing[missing > 0].nlargest(_MOST_GAPS)
    whole = (
        f" In all, gaps in the numbering leave {plural(int(missing.sum()), 'work order')} missing, "
        f"so the records are at most {rate(share)} complete."
    )
    return [
        records.problem(
            "warning",
            row := records.orders.loc[at],  # type: ignore[call-overload]
            "Work Order",
            f"The numbering skips {count:,.0f} just before work order {row['Work Order']}."
            + whole * (rank == 0),
            "Add the missing orders, unless they were cancelled or are for other equipment.",
            kind="numbering-gap",
        )
        for rank, (at, count) in enumerate(widest.items())
    ]


def slant_warnings(study: Study) -> list[Problem]:
    return [problem for found in agreements(study) for problem in _disagreements(study, found)]


def _disagreements(study: Study, found: Agreement) -> list[Problem]:
    """One warning for each of the worst spells of consecutive reports, at its worst day."""
    off = np.maximum(found.fewest - found.reported, found.reported - found.most)
    edges = np.flatnonzero(np.diff(np.r_[False, found.differs, False])).reshape(-1, 2)
    spells = sorted(edges.tolist(), key=lambda it: -off[it[0] : it[1]].sum())[:_MOST_SPELLS]
    whole = f" In all, {found.differs.sum():,} of {plural(len(found.days), 'report')} disagree."
    problems: list[Problem] = []
    for first, stop in spells:
        at = first + int(off[first:stop].argmax())
        fault = (
            f"{found.subject.fleet.name}: the slant has {found.reported[at]:,} down on "
            f"{days.label(found.days[at])}, but the work orders have "
            f"{between(found.fewest[at], found.most[at])}."
        )
        if stop - first > 1:
            fault += (
                f" They disagree from {days.span_label(found.days[first], found.days[stop - 1])}."
            )
        fault += whole * (len(edges) > 1 and not problems)
        remedy = "Open an order for each item that is down, close those done, or mend the count."
        problems.append(_at_report(study, found, int(found.days[at]), fault, remedy))
    return problems


def _at_report(study: Study, found: Agreement, day: int, fault: str, remedy: str) -> Problem:
    fleet = found.subject.fleet
    for sheet in (it for it in study.tables.of(DAILY_STATUS) if it.grid.file in fleet.files):
        calendar: Any = sheet.rows.get("Date", sheet.rows.get("Day"))
        for row in sheet.where(sheet.good & (calendar == day)) if calendar is not None else ():
            unit, equipment = (str(sheet.rows.loc[row].get(it, "")) for it in ("Unit", "Equipment"))
            if could_be((unit, equipment), (fleet.unit, fleet.equipment)):
                at = sheet.layout.positions["MC" if "MC" in sheet.rows else "FMC"]
                return sheet.grid.problem("warning", row, at, fault, remedy, kind="orders-disagree")
    return Problem("warning", fault, remedy, kind="orders-disagree")
