"""How often does each item fail and how fast is it repaired, once the group's record is shared?"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from ...calc.arrays import Floats, Ints
from ...calc.availability import GammaRate, Given, PooledRates, Spells
from ...calc.availability.fitting import item_rates
from ...calc.availability.next_spells import Dependence, Pairs, dependence, successive_spells
from ...calc.availability.outliers import Departures, against_the_rest, among_members
from ...calc.availability.tallies import Tally, tallies
from ...workbook.fleet_names import Names
from ...workbook.phrases import fleet_name
from ...workbook.priors_table import Priors, prior_for
from ...workbook.record_links import FLEET_NAMES
from ..study import Study
from ..study.history import KINDS, FleetOrders, ItemHistory
from ..study.standouts import item_standings

Pool = Literal["items", "units"]
JUST_REPAIRED = 7


class Quarter(NamedTuple):
    name: str
    start: int


@dataclass(frozen=True)
class Side:
    """A group's failures, or its repairs: by member and, for a history, by quarter.

    `standings` are the record's own verdicts on the members, which the briefing gives too.
    """

    members: Tally
    quarters: Tally | None
    dispersion: float
    given: Given | None
    standings: Departures | None = None

    @cached_property
    def pooled(self) -> PooledRates:
        return item_rates(*self.members, self.given)

    @cached_property
    def departures(self) -> Departures:
        """A member that does not stand out in its fleet may yet depart from a given prior."""
        if self.standings is None:
            return among_members(self.pooled, self.dispersion)
        if not self.given or self.given.shared:
            return self.standings
        pairs = zip(self.standings, among_members(self.pooled, self.dispersion), strict=True)
        return Departures._make(np.where(self.standings.flagged, *pair) for pair in pairs)

    def by_quarter(self) -> tuple[GammaRate, Departures]:
        """The group's rate at the end of each quarter, and the quarters that stand out."""
        events, exposure = self.quarters or self.members
        if self.given:
            so_far = self.given.prior.updated(events.cumsum(), exposure.cumsum())
        else:
            so_far = GammaRate(
                np.maximum(events.cumsum(), 0.5), np.maximum(exposure.cumsum(), 1e-9)
            )
        return so_far, against_the_rest(events, exposure, self.dispersion)


@dataclass(frozen=True)
class RateGroup:
    """`names` are the members'. A side is None if nothing was at risk and no prior was given.

    `histories` are the fleets' spells, where they show the repairs.
    """

    unit: str
    equipment: str
    source: Literal["history", "exposure"]
    names: list[str]
    quarters: list[Quarter]
    failure: Side | None
    repair: Side | None
    histories: list[Spells]
    just_repaired: dict[str, date]

    @cached_property
    def dependences(self) -> list[Dependence | None]:
        """Of a time down on the time up before it, and of a time up on the time down before it."""
        offsets = np.cumsum([0, *(len(it.joined) for it in self.histories)])
        found = []
        for fleets in zip(*map(successive_spells, self.histories), strict=True):
            apart = [
                it._replace(item=it.item + at) for it, at in zip(fleets, offsets, strict=False)
            ]
            found.append(dependence(Pairs._make(map(np.concatenate, zip(*apart, strict=True)))))
        return found

    @property
    def name(self) -> str:
        return fleet_name(self.unit, self.equipment)


class FleetTallies(NamedTuple):
    """One fleet's tallies: of failures, and for a history, of repairs."""

    unit: str
    equipment: str
    source: Literal["history", "exposure"]
    serials: list[str]
    members: list[Tally]
    quarters: list[Tally]
    dispersions: list[float]
    spells: Spells | None = None
    member: Ints | None = None
    standings: Departures | None = None


def quarters_of(study: Study) -> list[Quarter]:
    """The calendar quarters that the record spans."""
    record = study.record
    if record.now is None or not record.fleets:
        return []
    first, last = date.fromordinal(int(min(it.start for it in record.fleets))), record.now
    numbers = range(
        *(4 * it.year + (it.month - 1) // 3 + end for it, end in ((first, 0), (last, 1)))
    )
    return [
        Quarter(f"{year} Q{at + 1}", date(year, 3 * at + 1, 1).toordinal())
        for year, at in (divmod(number, 4) for number in numbers)
    ]


def history_records(study: Study, kind: str | None = None) -> list[FleetTallies]:
    """With `kind`, only the down spells that began with that type of work count."""
    starts, records = np.array([it.start for it in quarters_of(study)], float), []
    standings = _standings(study) if kind in (None, "Corrective") else {}
    for (unit, equipment), items, has_repairs in _histories(study):
        names = [serial or f"(unseen {at + 1})" for at, serial in enumerate(items.serials)]
        member, serials = pd.factorize(np.array(names, object))
        sides = tallies(items.spells, member, starts, KINDS.index(kind) if kind else None)
        members, quarters, spreads = (
            list(it) for it in zip(*sides[: 1 + has_repairs], strict=True)
        )
        record = FleetTallies(unit, equipment, "history", list(serials), members, quarters, spreads)
        if has_repairs:
            record = record._replace(spells=items.spells, member=member)
        if (own := standings.get((unit, equipment))) is not None:
            record = record._replace(standings=_departures(own, record.serials))
        records.append(record)
    return records


def _standings(study: Study) -> dict[Any, pd.DataFrame]:
    """By the names of each fleet, which may be fuller in its counts than in its orders."""
    by_fleet = dict(list(item_standings(study.record).groupby(FLEET_NAMES, observed=True)))
    for subject in study.itemised:
        assert subject.reconciliation
        fleet = subject.reconciliation.orders.fleet
        if (own := by_fleet.get((fleet.unit, fleet.equipment))) is not None:
            by_fleet[subject.fleet.unit, subject.fleet.equipment] = own
    return by_fleet


def _departures(standings: pd.DataFrame, serials: list[str]) -> Departures:
    own = standings.set_index(standings["Serial"].astype(object)).reindex(serials)
    p = np.minimum(2 * np.minimum(own["p_uneven"], own["p_fewer"]), 1)
    flagged = own["stands_out"].eq(True) | own["fails_less"].eq(True)
    ratio = (own["orders"] / own["expected"]).fillna(1)
    return Departures(ratio.to_numpy(), np.nan_to_num(np.asarray(p), nan=1), flagged.to_numpy())


def _just_repaired(record: FleetTallies) -> dict[str, date]:
    """The day on which each item came back, if that was lately and it is still up."""
    if record.spells is None or record.member is None:
        return {}
    spells, up = record.spells, record.spells.up
    lately = ~up.ended & spells.held[up.item] & (up.began > spells.now - JUST_REPAIRED)
    return {
        record.serials[at]: date.fromordinal(int(day))
        for at, day in zip(record.member[up.item[lately]], up.began[lately], strict=True)
    }


def _histories(study: Study) -> Iterator[tuple[Names, ItemHistory, bool]]:
    """Orders that never say when they closed still count as failures, but time no repair."""
    for subject in study.itemised:
        if found := subject.reconciliation:
            yield (subject.fleet.unit, subject.fleet.equipment), found.items, found.has_past
    record = study.record
    for fleet in (it for it in record.fleets if it.downtime == "unknown"):
        yield (fleet.unit, fleet.equipment), FleetOrders(record, fleet).history(record.today), False


def exposure_records(study: Study) -> list[FleetTallies]:
    """The fleets of the Exposure table."""
    return [
        FleetTallies(
            *it.names, "exposure", it.serials, [Tally(it.failures, it.exposure)], [], [1.0]
        )
        for it in study.exposure
    ]


def groups_of(
    records: list[FleetTallies], quarters: list[Quarter], priors: Priors, pool: Pool, by_type: bool
) -> list[RateGroup]:
    """A group is a fleet, or `by_type`, all the fleets of one type of equipment."""
    together: dict[Any, list[FleetTallies]] = defaultdict(list)
    for record in records:
        together[record.source, record.equipment.casefold(), by_type or record.unit].append(record)
    return [_group(own, quarters, priors, pool) for own in together.values()]


def _group(
    records: list[FleetTallies], quarters: list[Quarter], priors: Priors, pool: Pool
) -> RateGroup:
    first, lone_fleet = records[0], len(records) == 1 and pool == "items"
    events = ("Failure", "Repair") if first.source == "history" else ("Exposure",)
    sides: list[Side | None] = [None, None]
    for at, event in enumerate(events[: min(len(it.members) for it in records)]):
        own = [np.array(it.members[at]) for it in records]
        own = [it.sum(axis=1, keepdims=True) for it in own] if pool == "units" else own
        members, given = Tally(*np.hstack(own)), prior_for(priors, first.equipment, event)
        given = given._replace(shared=False) if given and pool == "units" else given
        by_quarter = [it.quarters[at] for it in records if it.quarters]
        if given or members.exposure.any():
            dispersion = max(it.dispersions[at] for it in records)
            total: Floats = np.sum(by_quarter, axis=0)
            standings = first.standings if lone_fleet and event == "Failure" else None
            quarterly = Tally(*total) if by_quarter else None
            sides[at] = Side(members, quarterly, dispersion, given, standings)
    if pool == "units":
        names = [it.unit or "The unit" for it in records]
    else:
        names = [serial for it in records for serial in it.serials]
    unit = first.unit if len(records) == 1 else ""
    return RateGroup(
        unit,
        first.equipment,
        first.source,
        names,
        quarters * bool(first.quarters),
        sides[0],
        sides[1],
        [it.spells for it in records if it.spells],
        _just_repaired(first) if lone_fleet else {},
    )
