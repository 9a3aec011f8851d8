"""Find a fleet that the counts name in two ways, which would otherwise be counted twice.

Such names share out the days: each has a report only when the other has none.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher

import numpy as np

from .. import days
from ..problems import Answers, Problem, question
from .fleet_series import FleetSeries, report_name
from .renames import how_to_map
from .rows import Sheet
from .text import fold
from .trackers.labels import company_letter, is_same_name, names_the_whole

_RARE = 0.2
"""A name with no more than this share of another's reports may be a slip of the pen."""
_ESTABLISHED = 3
"""With so many reports, a fleet has shown on which days it reports."""


def join_spellings(fleets: Sequence[FleetSeries], sheets: Sequence[Sheet]) -> bool:
    """Give each fleet one name on these sheets, or ask. Returns whether any row was renamed."""
    joined: set[FleetSeries] = set()
    reported = set()
    for column, usual, other in _pairs(fleets):
        if joined & {usual, other} or not (problem := _judged(column, usual, other)):
            continue
        if problem.kind in ("spelled-two-ways", "taken-for-one-fleet"):
            _rename(other, column, usual.named(column), sheets)
            joined.add(other)
        if problem.fault not in reported or problem.moves:
            reported.add(problem.fault)
            report_name(other, sheets, column, problem)
    return bool(joined)


def _pairs(fleets: Sequence[FleetSeries]) -> Iterator[tuple[str, FleetSeries, FleetSeries]]:
    """The column in which two fleets differ, the one with more reports, and the other.

    Those whose names are surely the same come first.
    """
    found = []
    for column, shared in (("Unit", "Equipment"), ("Equipment", "Unit")):
        groups = defaultdict(list)
        for series in sorted(fleets, key=lambda it: (-len(it.reported), it.named(column))):
            name = series.named(column)
            if name and not names_the_whole(name):
                groups[series.named(shared).casefold()].append(series)
        for group in groups.values():
            reports = np.array([~np.isnan(it.counts[:, 1]) for it in group], float)
            both, each = reports @ reports.T, reports.sum(axis=1)
            # The rarer name may have been typed beside the usual one, as a repeat.
            pairs = np.argwhere(np.triu((both == 0) | (each <= _RARE * each[:, None]), 1))
            found += [(column, group[usual], group[other]) for usual, other in pairs.tolist()]
    found = [it for it in found if not any(own.is_vouched_for(it[0]) for own in it[1:])]
    yield from sorted(found, key=lambda it: not is_same_name(*_names(*it)))


def _names(column: str, usual: FleetSeries, other: FleetSeries) -> tuple[str, str]:
    return usual.named(column), other.named(column)


def _is_apart(usual: FleetSeries, other: FleetSeries) -> bool:
    return bool(np.isnan(usual.counts[other.reported, 1]).all())


def _is_rare(usual: FleetSeries, other: FleetSeries) -> bool:
    return len(other.reported) <= _RARE * len(usual.reported)


def _judged(column: str, usual: FleetSeries, other: FleetSeries) -> Problem | None:
    first, second = _names(column, usual, other)
    nearly = f'{column} "{second}" is nearly the same as "{first}"'
    if is_same_name(first, second):
        fault = f"{nearly}, and is counted with it."
        return Problem("warning", fault, "Spell it one way.", kind="spelled-two-ways")
    letters = {company_letter(first), company_letter(second)} if column == "Unit" else {""}
    if not _is_apart(usual, other) or (len(letters) > 1 and all(letters)):
        return None
    ends = [it.calendar[it.reported[-1]] for it in (usual, other)]
    # Until then, the count under the older name is still added into the totals.
    is_current = abs(ends[0] - ends[1]) <= days.STALE_DAYS
    held = int(other.size) * bool(is_current)
    is_alike, stands_in = _alike(fold(first), fold(second)), _stands_in(usual, other)
    if is_alike and stands_in:
        fault = f"{nearly}, and has its missing days, so the two are taken for one fleet."
        remedy = f"Spell it one way. If they are two, {how_to_map(second, second, column)}."
        doubt = fault * bool(held)
        return Problem(
            "warning", fault, remedy, kind="taken-for-one-fleet", doubt=doubt, moves=held
        )
    if not (is_alike or stands_in):
        return None
    if not is_current:
        fault = f'{column} "{second}" may be "{first}", but is counted as a separate fleet.'
        remedy = "If they are one fleet, spell it one way."
        return Problem("warning", fault, remedy, kind="may-be-one-fleet")
    if not stands_in:
        fault = f"{nearly}, but is counted as a separate fleet."
        remedy = "If they are one fleet, spell it one way."
        return Problem("warning", fault, remedy, kind="may-be-one-fleet", doubt=fault, moves=held)
    return question(
        "one-fleet-or-two",
        f'{column} "{second}" reports only on days when "{first}" does not, with as many on hand.',
        f'Is "{second}" another name for "{first}"?',
        f"If it is, spell it one way, or {how_to_map(second, first, column)}. If it is not, "
        f"{how_to_map(second, second, column, brief=True)}.",
        Answers(column, second, (first, second)),
    )


def _stands_in(usual: FleetSeries, other: FleetSeries) -> bool:
    """Whether it has as many on hand, on days when the usual name's report is due and lacking."""
    own, theirs = (it.calendar[it.reported].astype(int).tolist() for it in (other, usual))
    if len(theirs) < _ESTABLISHED:
        return False
    missed = days.missed(theirs, min(own[0], theirs[0]), max(own[-1], theirs[-1]))
    nearest = usual.reported[np.abs(usual.reported - other.reported[0]).argmin()]
    is_as_large = usual.counts[nearest, 0] == other.counts[other.reported[0], 0]
    return bool(is_as_large and (_is_rare(usual, other) or set(own) <= set(missed)))


def _alike(first: str, second: str) -> bool:
    if sorted(first) == sorted(second) or first.startswith(second) or second.startswith(first):
        return True
    return SequenceMatcher(None, first, second).ratio() >= 0.75


def _rename(series: FleetSeries, column: str, name: str, sheets: Sequence[Sheet]) -> None:
    for at in series.rows["sheet"].unique():
        sheet, rows = sheets[at], series.rows["row"][series.rows["sheet"] == at].to_numpy()
        if column not in sheet.arrays:
            sheet.arrays[column] = np.full(len(sheet.good), "", object)
            sheet.layout.columns[column] = sheet.table[column]
            sheet.layout.positions[column] = min(sheet.layout.positions.values())
        sheet.arrays[column] = np.where(
            np.isin(sheet.arrays.index, rows), name, sheet.arrays[column]
        )
