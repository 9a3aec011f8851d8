"""Decide which fleets in the counts are totals of others.

A fleet is a total if a formula sums it, if it is labelled so, or if it equals the other units of
the same equipment beyond any chance. One type is never taken for the total of other types. Small
fleets are nearly always up, so their counts agree with some sum or other as a matter of course.
What tells a total is that it goes down and comes up when its parts do.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .fleet_series import FleetSeries, count_column
from .rows import Sheet
from .text import fold
from .trackers.labels import (
    battalion_in,
    company_letter,
    is_company,
    model_in,
    names_a_class,
    names_an_echelon,
)

_LATEST = 120
"""How many of a fleet's latest reports are compared."""
_MOST_DAYS, _MOST_TYPES = 0.8, 0.85
_MOST_RUNS = 20
_SUGGESTIVE, _BEYOND_CHANCE, _BEYOND_ANY_CHANCE = 3, 6, 12
"""Numbers of coincidences. If each had a chance of 1 in 5, six would have 1 in 15,000."""
_TOO_LARGE = 3
"""Fleets that hold so many times as many as another are not worth setting beside it."""
_NEAR = 0.1
"""The share by which a battalion's own row may miss its companies' On Hand, and still be theirs."""


@dataclass
class Match:
    """A fleet set beside some others, on the days on which they can be compared."""

    series: FleetSeries
    parts: Sequence[FleetSeries]

    @cached_property
    def _sides(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Its own counts and their sums. A day that a part lacks counts if On Hand agrees."""
        days = self.series.reported[-_LATEST:]
        own, each = self.series.counts[days], np.array([it.counts[days] for it in self.parts])
        sums = np.nansum(each, axis=0)
        compared = ~np.isnan(each[:, :, 1]).any(axis=0) | (sums[:, 0] == own[:, 0])
        return own[compared], sums[compared]

    @cached_property
    def agrees(self) -> NDArray[np.bool_]:
        """On each day, whether On Hand and MC are both the sums."""
        own, sums = self._sides
        return np.asarray((own == sums).all(axis=1))

    @property
    def is_same_size(self) -> bool:
        own, sums = self._sides
        return _mostly(own[:, 0] == sums[:, 0])

    @property
    def size_gap(self) -> float:
        """By what share of the sum its On Hand usually differs."""
        own, sums = self._sides
        return float(np.median(np.abs(own[:, 0] / sums[:, 0] - 1)))

    @property
    def coincidences(self) -> int:
        """How often the number down changed just as the parts' did, less how often they parted."""
        down = self._sides[0] @ [1, -1]
        followed = self.agrees & np.r_[True, self.agrees[:-1]]
        parted = ~self.agrees & np.r_[True, self.agrees[:-1]]
        return int((followed & (np.diff(down, prepend=0) != 0)).sum() - parted.sum())


class Verdict(NamedTuple):
    """That a fleet is a total, which may be shown `by_counts` alone.

    If only the user can tell, `asks` is the column with the name to ask about. One that
    only looks like the total of other types `stays` a fleet, with a doubt.
    """

    match: Match
    asks: str = ""
    by_counts: bool = False
    stays: bool = False


def find_totals(every: Sequence[FleetSeries], sheets: Sequence[Sheet]) -> list[Verdict]:
    """The fleets that are totals of others, or may be."""
    search = _Search(list(every))
    search.take(_summed(every, sheets))
    units: dict[str, list[FleetSeries]] = defaultdict(list)
    for series in search.fleets:
        if not (series.is_labelled or series.is_vouched_for("Unit")):
            units[series.unit.casefold()].append(series)
    # Small ones go first, so that a brigade's total is set against companies alone.
    for own in sorted(units.values(), key=lambda own: sum(it.size for it in own)):
        search.take(search.by_counts(own))
    search.holders = {it.unit for it in search.fleets if search.shows_own_holdings(it)}
    for series in sorted(search.fleets, key=lambda it: (it.size, it.is_labelled)):
        search.take(filter(None, [search.by_label(series)]))
    return search.verdicts


def _mostly(passed: NDArray[np.bool_]) -> bool:
    return bool(len(passed) and passed.mean() >= _MOST_DAYS)


def _is_battalion(series: FleetSeries) -> bool:
    return series.unnamed or bool(battalion_in(series.unit) and not company_letter(series.unit))


def _has_type(series: FleetSeries) -> bool:
    return bool(series.equipment) and not series.says_whole("Equipment")


def _is_model(name: str) -> bool:
    return bool(model_in(name)) or any(map(str.isdigit, name))


def _summed(every: Sequence[FleetSeries], sheets: Sequence[Sheet]) -> Iterator[Verdict]:
    """Those whose latest count is a formula that adds other fleets' counts for that day."""
    if not any(grid.sums for sheet in sheets for grid in sheet.grid.originals):
        return
    for series in every:
        last = series.latest_row
        grid, *place = _count_cell(last, sheets) or (None,)
        if not grid or not (formula := grid.sums.get((place[0], place[1]))):
            continue
        areas, rows = formula.areas(), series.every_row
        reached = {
            row["fleet"]
            for row in (rows[rows["number"] == last["number"]].to_dict("records") if areas else ())
            if (cell := _count_cell(row, sheets))
            and cell[0].file == grid.file
            and any(it.holds(grid.sheet, cell[0].sheet, *cell[1:]) for it in areas)
        }
        parts = [it for it in every if it is not series and it.latest_row["fleet"] in reached]
        pools = [parts]
        if formula.is_selective:
            pools += [[it for it in parts if series.shares(by, it)] for by in ("Equipment", "Unit")]
        elif len(parts) > 1:
            yield Verdict(Match(series, parts))
            continue
        matches = (Match(series, it) for it in pools if it)
        yield from [Verdict(it) for it in matches if _mostly(it.agrees)][:1]


def _count_cell(row: Any, sheets: Sequence[Sheet]) -> tuple[Any, int, int] | None:
    """The user's own sheet, and its row and column, from which a row's count was read."""
    sheet = sheets[row["sheet"]]
    found = sheet.grid.origin(int(row["row"]), sheet.position(row["row"], count_column(sheet)))
    if sheet.counted or not found:
        return None
    grid, down, across = found
    return grid, int(grid.rows[down]), int(grid.columns[across])


class _Search:
    """The `fleets` not yet known to be totals.

    `wholes` are units that are known to be totals. `holders` are named as a battalion is, and yet
    hold vehicles of their own.
    """

    def __init__(self, fleets: list[FleetSeries]) -> None:
        self.fleets = fleets
        self.verdicts: list[Verdict] = []
        self.wholes: set[str] = set()
        self.holders: set[str] = set()
        self._by_type: dict[str, list[FleetSeries]] = defaultdict(list)
        for series in fleets:
            self._by_type[series.equipment.casefold()].append(series)

    def take(self, verdicts: Iterable[Verdict]) -> None:
        for verdict in list(verdicts):
            series, parts = verdict.match.series, verdict.match.parts
            self.verdicts.append(verdict)
            self.fleets.remove(series)
            self._by_type[series.equipment.casefold()].remove(series)
            if not (verdict.asks or verdict.stays or is_company(series.unit)):
                self.wholes |= {series.unit} - {"", *(it.unit for it in parts)}

    def _of_its_type(self, series: FleetSeries) -> list[FleetSeries]:
        """The other units' fleets of the same equipment. A blank could be any."""
        same = [it for it in self._by_type[series.equipment.casefold()] if it is not series]
        pool = same or (self._by_type[""] if series.equipment else self.fleets)
        return [it for it in pool if not series.shares("Unit", it) and not it.is_labelled]

    def by_counts(self, unit: Sequence[FleetSeries]) -> list[Verdict]:
        """For a unit whose name does not say, such as a battalion that goes by its nickname.

        It is a total of every type or of none, so each of its fleets is evidence about the rest.
        """
        pools = {it: pool for it in unit if (pool := self._of_its_type(it))}
        matches = [best for it, pool in pools.items() if (best := _best_match(it, pool))]
        sums = [it for it in matches if len(it.parts) > 1]
        if not sums or all(_is_above(it) for it in sums):
            return []
        if len(matches) < _MOST_TYPES * len(pools):
            sure = (it for it in sums if it.coincidences >= _BEYOND_ANY_CHANCE)
            return [Verdict(it, by_counts=True) for it in sure if _mostly(it.agrees)]
        share = np.concatenate([it.agrees for it in matches]).mean()
        evidence = sum(it.coincidences for it in matches) + len(sums) - 1
        if is_company(unit[0].unit) or all(map(_is_numbered_alike, sums)):
            is_sure, is_unclear = evidence >= _BEYOND_ANY_CHANCE, evidence >= _BEYOND_CHANCE
        else:
            has_all = all(len(it.parts) == len(pools[it.series]) for it in matches)
            has_all &= not all(map(_is_beside_another_battalion, sums))
            is_sure = evidence >= _BEYOND_CHANCE
            is_unclear = evidence >= _SUGGESTIVE or (has_all and share >= _MOST_DAYS)
        if is_sure and share >= _MOST_DAYS:
            return [Verdict(it, by_counts=True) for it in matches]
        return [Verdict(it, "Unit") for it in matches] if is_unclear and share >= 0.5 else []

    def shows_own_holdings(self, series: FleetSeries) -> bool:
        """Whether a battalion's row has fewer of a type than one of its own companies has."""
        is_battalion = _is_battalion(series) or names_an_echelon(
            series.mapped("Unit") or series.unit
        )
        if not (is_battalion and _has_type(series)):
            return False
        pool = [it for it in self._of_its_type(series) if _may_share_battalion(series, it)]
        return any(it.size > series.size for it in pool) and not _best_match(series, pool)

    def by_label(self, series: FleetSeries) -> Verdict | None:
        """For a fleet whose names, or the lack of them, put it above others."""
        is_whole = series.says_whole("Unit") or series.unit in self.wholes
        if not _has_type(series):
            others = [it for it in self.fleets if it is not series]
            own = [it for it in others if series.shares("Unit", it)]
            pools = [own, self._of_its_type(series), others]
        elif series.is_vouched_for("Unit") or not (is_whole or _is_battalion(series)):
            return self._of_other_types(series)
        elif series.unit in self.holders:
            match = _best_match(series, self._of_its_type(series))
            is_sure = match and _mostly(match.agrees) and match.coincidences >= _BEYOND_CHANCE
            return Verdict(match) if match and is_sure else None
        else:
            pools = [self._of_its_type(series)]
        is_labelled = is_whole or series.is_labelled
        matches = (it for pool in pools for it in _matches(series, pool))
        fitting = [it for it in matches if is_labelled or _is_above(it)]
        fitting = [it for it in fitting if len(it.parts) > 1 or is_labelled or _mostly(it.agrees)]
        if fitting:
            return Verdict(max(fitting, key=lambda it: _mostly(it.agrees)))
        pool = next(filter(None, pools), [])
        if series.is_labelled and pool:
            return _unequal(Match(series, pool))
        if not _has_type(series) or pool:
            return None
        return self._under_another_name(series) if is_whole else self._of_other_types(series)

    def _under_another_name(self, series: FleetSeries) -> Verdict | None:
        """A battalion's row may say Tanks where its companies say M1A2, or be a fleet itself."""
        others = [it for it in self.fleets if not series.shares("Unit", it)]
        own = fold(series.equipment)
        pools = [[it for it in pool if it in others] for pool in self._by_type.values()]
        for match in (it for pool in [*pools, others] for it in _matches(series, pool)):
            theirs = {fold(it.equipment) for it in match.parts}
            is_variant = all(it.startswith(own) or own.startswith(it) for it in theirs)
            if not _mostly(match.agrees) or (_is_model(series.equipment) and len(theirs) > 1):
                continue
            if is_variant or match.coincidences >= _SUGGESTIVE * (1 + _is_model(series.equipment)):
                return Verdict(match)
            if not _is_model(series.equipment) and len(match.parts) > 1:
                return Verdict(match, "Equipment")
        return None

    def _of_other_types(self, series: FleetSeries) -> Verdict | None:
        """A model is never such a total. Tracks may well be, and of any other name it is asked."""
        if _is_model(series.equipment) or series.is_vouched_for("Equipment"):
            return None
        is_class = names_a_class(series.equipment)
        own = [it for it in self.fleets if it is not series and series.shares("Unit", it)]
        own = [it for it in own if not names_a_class(it.equipment)]
        for match in (it for it in _matches(series, own) if len(it.parts) > 1):
            if not _mostly(match.agrees):
                continue
            if is_class:
                return Verdict(match, "" if match.coincidences >= _SUGGESTIVE else "Equipment")
            if match.coincidences >= _BEYOND_CHANCE:
                return Verdict(match, "Equipment")
            if len(match.parts) == len(own) and match.coincidences > 0:
                return Verdict(match, stays=True)
        return None


def _unequal(match: Match) -> Verdict | None:
    """For a fleet that is labelled a total, and is not as large as the sum of those beneath it.

    A row called BN may hold what the battalion keeps for itself, unless it is nearly that sum.
    """
    series = match.series
    if not len(match.agrees):
        return None
    label = series.mapped("Unit") or series.unit
    is_sure = not names_an_echelon(label) or not _has_type(series) or match.size_gap <= _NEAR
    return Verdict(match, "" if is_sure else "Unit")


def _is_numbered_alike(match: Match) -> bool:
    """Whether its unit is named as its parts' are, but for a number: Site 3, beside 1 and 2."""
    names = {
        re.sub(r"\d+(st|nd|rd|th)?", "#", fold(it.unit)) for it in (match.series, *match.parts)
    }
    return len(names) == 1


def _is_above(match: Match) -> bool:
    """Whether its names, or the lack of them, are those of a level above the parts'."""
    series, parts = match.series, match.parts
    if not series.equipment and all(it.equipment and it.unit == series.unit for it in parts):
        return True
    below = (company_letter(it.unit) or (series.unnamed and not it.unnamed) for it in parts)
    is_theirs = all(_may_share_battalion(series, it) for it in parts)
    return _is_battalion(series) and all(below) and is_theirs


def _is_beside_another_battalion(match: Match) -> bool:
    """Whether its parts are the companies of one other battalion, which may well be as large."""
    first = match.parts[0]
    is_one = all(is_company(it.unit) and _may_share_battalion(first, it) for it in match.parts)
    return is_one and not _may_share_battalion(match.series, first)


def _may_share_battalion(one: FleetSeries, other: FleetSeries) -> bool:
    """Whether nothing in their names or on their Unit sheets puts them in different battalions."""
    homes = [battalion_in(it.unit) or it.sheet.settings.name for it in (one, other)]
    # A company's own workbook has the company's name there.
    return len({fold(battalion_in(it) or it) for it in homes if it and not is_company(it)}) < 2


def _best_match(series: FleetSeries, pool: Sequence[FleetSeries]) -> Match | None:
    return max(_matches(series, pool), key=lambda it: it.agrees.mean(), default=None)


def _matches(series: FleetSeries, pool: Sequence[FleetSeries]) -> Iterator[Match]:
    """Those that have as many on hand as it: all of the pool, or its own battalion's share."""
    smaller = [it for it in pool if it.size <= series.size]
    home = fold(battalion_in(series.unit))
    groups = [
        smaller,
        [it for it in smaller if it.sheet.grid.file == series.sheet.grid.file],
        [it for it in smaller if it.sheet is series.sheet],
        [it for it in smaller if fold(battalion_in(it.unit)) == home] if home else [],
        *_runs(series, smaller),
    ]
    for group in dict.fromkeys(map(tuple, groups)):
        is_enough = len(group) > 1 or len(group) == len(pool) == 1
        is_near = sum(it.size for it in group) <= _TOO_LARGE * series.size
        if is_enough and is_near and (match := Match(series, group)).is_same_size:
            yield match


def _runs(series: FleetSeries, pool: Sequence[FleetSeries]) -> list[Sequence[FleetSeries]]:
    """Fleets that stand just above or below it, as a battalion's do on a brigade's sheet."""
    above = [it for it in reversed(pool) if it.place < series.place]
    below = [it for it in pool if it.place > series.place]
    runs = []
    for side in (above[:_MOST_RUNS], below[:_MOST_RUNS]):
        ends = np.flatnonzero(np.cumsum([it.size for it in side]) == series.size)
        runs += [sorted(side[: end + 1], key=lambda it: it.place) for end in ends]
    return list(runs)
