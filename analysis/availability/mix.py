"""The chance that every type of equipment has its required count up at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...calc.arrays import Floats
from ...calc.availability.sums import total_pmf
from ...calc.markov import counts
from ...calc.markov.soundness import check_distribution
from ...workbook.audience import option
from ...workbook.limits import MAX_ITEMS
from ...workbook.problems import CallError, NoAnswerError, Problem, UnreadableError
from ...workbook.reading.numbers import parse_number
from ...workbook.reading.unit_sheet import parse_rate
from .. import words
from ..findings import Field, ResultTable
from ..forecast.withholding import WithheldError, withholding
from ..study import FleetAsOf, Study


class Need(NamedTuple):
    """So many must be up, from these fleets together."""

    name: str
    subjects: list[FleetAsOf]
    required: int
    is_goal: bool = False


def goals(subjects: Sequence[FleetAsOf], needed: Callable[[FleetAsOf], int]) -> list[Need]:
    return [Need(it.fleet.name, [it], needed(it), is_goal=True) for it in subjects]


def listed_needs(study: Study) -> list[Need]:
    """Those on the Deployment sheet."""
    fleets = study.every_fleet
    return [
        Need(it.name, [fleets[at] for at in it.fleets], it.required) for it in study.requirements
    ]


def typed_needs(
    study: Study, texts: Sequence[str], on_hand: Callable[[FleetAsOf], int]
) -> list[Need]:
    """From "Tank=50", "1-66 AR/Tank=90%", or where there is one type of equipment, "50"."""
    needs: list[Need] = []
    for text in texts:
        name, _, amount = (part.strip() for part in text.rpartition("="))
        own = _named(study.every_fleet, name)
        if not own:
            known = sorted({it.fleet.equipment or it.fleet.name for it in study.every_fleet})
            raise CallError(
                f'{option("need")} "{text}" names no fleet. Type it like "{known[0]}=10", '
                "with one of "
                f"{', '.join(known[:20])}, or UNIT/EQUIPMENT."
            )
        required = _required(text, amount, sum(map(on_hand, own)))
        need = Need(own[0].fleet.name if len(own) == 1 else own[0].fleet.equipment, own, required)
        if _overlap(need, needs):
            raise CallError(f"{option('need')}: {need.name} is already counted. Keep one.")
        needs.append(need)
    return needs


def _named(subjects: list[FleetAsOf], name: str) -> list[FleetAsOf]:
    """Fleets of one type of equipment, by its name, their own, or their unit's."""

    def names(it: FleetAsOf) -> list[str]:
        unit, equipment = it.fleet.unit, it.fleet.equipment
        return [
            each.casefold() for each in ("", equipment, unit, it.fleet.name, f"{unit}/{equipment}")
        ]

    own = [it for it in subjects if name.casefold() in names(it)]
    return own if len({it.fleet.equipment.casefold() for it in own}) == 1 else []


def _required(text: str, amount: str, on_hand: int) -> int:
    try:
        if amount.endswith("%"):
            return counts.needed(parse_rate(amount), on_hand)
        if (number := parse_number(amount)) == int(number) and 0 <= number <= 100 * MAX_ITEMS:
            return int(number)
    except UnreadableError:
        pass
    raise CallError(
        f'{option("need")} "{text}" must end in a whole number, or in a rate such as 90%.'
    )


def _overlap(need: Need, others: list[Need]) -> bool:
    return any(mine is it for mine in need.subjects for other in others for it in other.subjects)


def _total(name: str, pmfs: list[Floats]) -> Floats:
    with withholding(name):
        return check_distribution(total_pmf(pmfs), sum(pmf.shape[1] - 1 for pmf in pmfs))


@dataclass(frozen=True)
class Prospect:
    """A need, and the pmf of what it can draw on for each day. None if a fleet has no forecast."""

    need: Need
    pmf: Floats | None

    @property
    def chances(self) -> Floats | None:
        return None if self.pmf is None else counts.at_least(self.pmf, self.need.required)

    def data(self) -> dict[str, Any]:
        """For the last day."""
        data: dict[str, Any] = {"name": self.need.name, "required": self.need.required}
        if self.pmf is None:
            return data | dict.fromkeys(("on_hand", "mean", "low", "high", "p_met"))
        last = self.pmf[-1]
        low, high = (int(counts.quantile(last, level)) for level in counts.BAND)
        return data | {
            "on_hand": len(last) - 1,
            "mean": float(counts.mean(last)),
            "low": low,
            "high": high,
            "p_met": float(counts.at_least(last, self.need.required)),
        }


@dataclass(frozen=True)
class Mix:
    """The weakest need comes first. Fleets are taken to fail and be repaired independently.

    `withheld` has a problem for each forecast that failed the check of its arithmetic.
    """

    prospects: list[Prospect]
    withheld: list[Problem]

    @classmethod
    def of(cls, needs: list[Need], pmf_of: Callable[[FleetAsOf], Floats]) -> "Mix":
        """`pmf_of` raises NoAnswerError for a fleet that has no forecast."""
        withheld: list[Problem] = []

        def attempt(make: Callable[..., Floats], *given: Any) -> Floats | None:
            try:
                return make(*given)
            except WithheldError as error:
                withheld.append(error.problem)
                return None
            except NoAnswerError:
                return None

        prospects = []
        for need in needs:
            pmfs = [pmf for it in need.subjects if (pmf := attempt(pmf_of, it)) is not None]
            whole = len(pmfs) == len(need.subjects)
            prospects.append(Prospect(need, attempt(_total, need.name, pmfs) if whole else None))
        prospects.sort(key=lambda it: 2 if it.chances is None else it.chances[-1])
        return cls(prospects, withheld)

    @property
    def unknown(self) -> list[str]:
        return [it.need.name for it in self.prospects if it.pmf is None]

    @property
    def chances(self) -> Floats | None:
        """For each day, of meeting all the needs that have a forecast."""
        known = [it.chances for it in self.prospects if it.chances is not None]
        return np.prod(known, axis=0) if known else None

    def headline(self, when: str) -> str:
        if (chances := self.chances) is None:
            if self.withheld:
                return f"A fault in Readiness has left no forecast for {when}."
            return f"There is too little history to say what will be up on {when}."
        first, chance = self.prospects[0].data(), words.chance(chances[-1])
        noun = self.prospects[0].need.subjects[0].noun
        if first["required"] > first["on_hand"]:
            short = f"{first['required']:,} required and only {first['on_hand']:,} on hand"
            return f"The requirement for {when} cannot be met: {first['name']} has {short}."
        if len(self.prospects) == 1:
            return f"The chance of having {noun.count(first['required'])} up on {when} is {chance}."
        chance = f"at most {chance}" if self.unknown and chance[0].isdigit() else chance
        chance = "unknown" if self.unknown and chance.startswith("over") else chance
        is_goal = self.prospects[0].need.is_goal
        what = "fleet meets its goal" if is_goal else "type has its required count up"
        return f"The chance that every {what} on {when} is {chance}."

    def sentences(self) -> list[str]:
        found = []
        if self.chances is not None:
            first = self.prospects[0].data()
            start = f"The weakest is {first['name']}: expect" if self.prospects[1:] else "Expect"
            found.append(
                f"{start} {words.between(first['low'], first['high'])} of {first['on_hand']:,} up, "
                f"against {first['required']:,} required."
            )
        if unknown := self.unknown:
            more = [f"{len(unknown) - 2} more"] if len(unknown) > 2 else []
            found.append(f"There is no forecast for {words.series([*unknown[:2], *more])}.")
        return found

    def table(self) -> ResultTable:
        keys = ("name", "required", "on_hand", "mean", "low", "high", "p_met")
        fields = [
            Field("Equipment"),
            Field("Required", 0),
            Field("On hand", 0),
            Field("Expected", 1),
        ]
        fields += [Field("Low", 0), Field("High", 0), Field("Chance", 0, percent=True)]
        rows = [[each[key] for key in keys] for each in (it.data() for it in self.prospects)]
        return ResultTable("Each requirement on the day", fields, rows)

    def data(self) -> dict[str, Any]:
        chances = None if self.unknown else self.chances
        return {
            "p_all": None if chances is None else float(chances[-1]),
            "p_all_by_day": [] if chances is None else chances,
            "needs": [it.data() for it in self.prospects],
        }
