"""The parts half of the plan: what each vehicle could gain, and from where."""

from collections import defaultdict
from collections.abc import Sequence

from ...calc.markov import counts
from ...calc.plan.choice import VEHICLE, Candidate, Limits, Way
from ...workbook.reading.sheet_frames import stacked_rows
from ...workbook.reading.text import fold
from ...workbook.reading.trackers.labels import company_letter
from ...workbook.tables import STOCK
from ..study import Study
from ..study.awaited import part_key
from .decisions import STRUCK, Decisions, is_for
from .vehicles import Case, Vehicle

SURE = 0.95
"""Beyond this chance of the goal, no action is worth its trouble."""
_AT_ONCE = ("shelf", "exchange")
_LEAST_GAIN, _WORTH_TELLING_APART = 10, 4
_STAYS_UP = 0.8
"""A cautious share of the freed vehicles that are still up on the key day."""


class Supply:
    """The Stock table and the decisions, as they bear on each vehicle."""

    def __init__(self, study: Study, cases: Sequence[Case], decisions: Decisions) -> None:
        self.cases, self.decisions = cases, decisions
        self.quantities: list[float] = []
        self.shelves: dict[tuple[Case, str], list[int]] = defaultdict(list)
        self.fixed: dict[Case, set[str]] = defaultdict(set)
        for sheet in study.tables.of(STOCK):
            rows = stacked_rows([sheet], STOCK).assign(Unit="")
            if "Unit" in sheet.rows:
                rows["Unit"] = sheet.rows["Unit"].to_numpy()[sheet.good]
            if "Exchangeable" in sheet.lost:
                rows.loc[sheet.lost["Exchangeable"][sheet.good], "Exchangeable"] = 0
            own = [
                it
                for it in cases
                if it.standing.orders and sheet.grid.file in it.standing.orders.files
            ]
            wanted = {key for case in cases for it in case.vehicles for key in it.lacks}
            for row in rows.to_dict("records"):
                if not (key := part_key(row["Stock Number"])) or key not in wanted:
                    continue
                for case in cases if row["Unit"] or not own else own:
                    if is_for(row["Unit"], row["Equipment"], case.standing):
                        self.shelves[case, key] += [len(self.quantities)] * (row["On Shelf"] > 0)
                        self.fixed[case] |= {key} if row["Exchangeable"] == 0 else set()
                self.quantities.append(row["On Shelf"] if row["On Shelf"] > 0 else 0)

    def on_shelf(self, vehicle: Vehicle, key: str, held: Sequence[float] = ()) -> list[int]:
        """The shelves that hold all that it lacks of a part, now or when so many are `held`."""
        shelves, held = self.shelves.get((vehicle.case, key), ()), held or self.quantities
        return [at for at in shelves if held[at] >= vehicle.lacks[key]]

    def left_after(self, drawn: Sequence[tuple[Vehicle, str]]) -> list[float]:
        """What each shelf holds once these vehicles have drawn these parts."""
        left = list(self.quantities)
        for vehicle, key in drawn:
            for at in self.on_shelf(vehicle, key, left)[:1]:
                left[at] -= vehicle.lacks[key]
        return left

    def arrival(self, vehicle: Vehicle, kind: str, key: str) -> int:
        """The day on which such a step would put the part in its hands."""
        fleet, serial = vehicle.case.standing, vehicle.serial
        given = (
            self.decisions.on("part", fleet, f"{serial} {key}", serial)
            if kind == "expedite"
            else None
        )
        given = given or self.decisions.on(kind, fleet, serial if kind == "exchange" else key)
        usual = fleet.today + (fleet.settings.expedite_days if kind == "expedite" else 1)
        return max(given, fleet.today) if given and given != STRUCK else usual

    def is_struck(self, vehicle: Vehicle, kind: str, subject: str) -> bool:
        return self.decisions.on(kind, vehicle.case.standing, subject) == STRUCK

    def can_hurry(self, vehicle: Vehicle, day: int) -> bool:
        """Whether a part that came on that day would leave time for the repair that is promised."""
        left_out = self.is_struck(vehicle, "vehicle", vehicle.serial)
        return not left_out and day + vehicle.repair_days <= vehicle.case.key_day

    def limits(self, vehicles: Sequence[Vehicle], most: int) -> Limits:
        barred = (key for it in vehicles for key in it.lacks if self.is_struck(it, "expedite", key))
        enough = {at: _enough(it) for at, it in enumerate(self.cases) if it.outlook}
        pacing = frozenset(at for at, it in enumerate(self.cases) if it.pacing)
        return Limits(most, frozenset(barred), self.quantities, enough, pacing)

    def candidate(self, vehicle: Vehicle, exchange: bool, also_lacks: Sequence[str]) -> Candidate:
        """`also_lacks` are parts of its jobs that do not deadline it, which it cannot give."""
        case, serial, settings = vehicle.case, vehicle.serial, vehicle.case.standing.settings
        fleet, lacks = self.cases.index(case), dict.fromkeys(also_lacks, 1.0) | vehicle.lacks
        if "" in vehicle.lacks or self.is_struck(vehicle, "vehicle", serial):
            return Candidate(fleet, lacks)
        exchanges = (
            exchange and settings.exchange and not self.is_struck(vehicle, "exchange", serial)
        )
        home = "" if company_letter(settings.name) else fold(settings.name)
        shelves = {
            key: self.on_shelf(vehicle, key)
            for key in vehicle.lacks
            if not self.is_struck(vehicle, "shelf", key)
        }
        chance = _counted_on(vehicle)
        dated = vehicle.lines or (vehicle.down.expected or 0) > case.key_day
        # A donor that is given a date must still leave time for the repair.
        fitting = case.work.fitting_days if case.work else 0
        given = self.decisions.on("exchange", case.standing, serial)
        dated = dated and not (given and given + fitting > case.key_day)
        return Candidate(
            fleet,
            lacks,
            self._ways(vehicle, chance, exchanges or any(shelves.values())),
            (home, fold(case.standing.equipment)) if exchanges else None,
            round(VEHICLE * chance) if dated and _stays_down(vehicle, chance) else None,
            frozenset(self.fixed[case]),
            shelves,
        )

    def _ways(self, vehicle: Vehicle, chance: float, at_once: bool) -> list[Way]:
        """Parts that are promised in time may be left to come, the earliest first."""
        case, today = vehicle.case, vehicle.case.standing.today
        services = case.outlook.schedule.services if case.outlook else ()
        if chance > 1 - _LEAST_GAIN / VEHICLE or any(
            it.serial == vehicle.serial and it.first <= today < case.key_day <= it.last
            for it in services
        ):
            return []
        dues: dict[str, int] = {}
        for it in vehicle.lines:
            due = it.due if it.due and today <= it.due < case.key_day else case.key_day
            dues[it.key] = max(due, dues.get(it.key, due))
        ways, best = [], dict.fromkeys((True, False), _LEAST_GAIN - _WORTH_TELLING_APART)
        prompt = {key: max(self.arrival(vehicle, it, key) for it in _AT_ONCE) for key in dues}
        chased = {key: max(prompt[key], self.arrival(vehicle, "expedite", key)) for key in dues}
        for since in sorted(set(dues.values()), reverse=True):
            parts = tuple(key for key, due in dues.items() if due >= since)
            for can_wait in (True, False) if at_once else (True,):
                to_beat = max(best[True], best[can_wait]) + _WORTH_TELLING_APART
                if round(VEHICLE * (1 - chance)) < to_beat:
                    continue  # Even a sure return would not gain enough more.
                days = {key: (chased if can_wait else prompt)[key] for key in parts}
                after = vehicle.chance(days) if self.can_hurry(vehicle, max(days.values())) else 0
                gain = round(VEHICLE * (after - chance))
                if after >= 0.5 and gain >= to_beat:
                    ways.append(Way(parts, gain, can_wait))
                    best[can_wait] = gain
        return ways


def _counted_on(vehicle: Vehicle) -> float:
    """Its chance of being back unaided. Until some part has been seen to come, the wait for one
    with no date ahead is a mere assumption, and the choice does not rely on it.
    """
    work, today = vehicle.case.work, vehicle.case.standing.today
    undated = (
        any((it.due or 0) < today for it in vehicle.lines) and (vehicle.down.expected or 0) < today
    )
    return 0 if undated and work and not work.parts.ended.any() else vehicle.chance({})


def _stays_down(vehicle: Vehicle, chance: float) -> bool:
    """It is unlikely to be back by the key day, and has not been promised by then."""
    dues = [*(it.due for it in vehicle.lines), *filter(None, [vehicle.down.expected])]
    today, key_day = vehicle.case.standing.today, vehicle.case.key_day
    return chance < 0.5 and not all(due and today <= due < key_day for due in dues)


def _enough(case: Case) -> int:
    """The worth of the vehicles with which the goal would be all but sure."""
    outlook = case.outlook
    if not outlook or outlook.key_chance > SURE:
        return 0
    short = outlook.subject.needed - int(counts.quantile(outlook.key_pmf, 0.02))
    return round(VEHICLE * short / _STAYS_UP)
