"""One step of the plan, and what it does for a fleet."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ...calc.arrays import Floats
from ...calc.forecast.schedule import AwaitedPart, Service
from ...calc.markov import counts
from .vehicles import Case, Vehicle

LIKELY = 0.8


class Odds(NamedTuple):
    """On the key day: the count expected, the chance of the goal, and the number to plan on."""

    mean: float
    p_goal: float
    plan_on: int

    @classmethod
    def of(cls, pmf: Floats, case: Case) -> "Odds":
        assert case.outlook
        chance = float(counts.at_least(pmf, case.outlook.subject.needed))
        return cls(float(counts.mean(pmf)), min(chance, 1), int(counts.quantile(pmf, 1 - LIKELY)))


@dataclass(eq=False)
class Step:
    """Its `kind` is one of ACTIONS. `after` has each fleet that it is for, with any odds after it.

    `day` is when its parts are in hand, its `services` begin, or training ends. That `costs` so
    many of the `planned` days in the field. `donor_chances` are of the donor's being back by the
    key day, before and after.
    """

    kind: str
    day: int
    decide_by: int
    after: dict[Case, Odds | None] = field(default_factory=dict)
    lines: tuple[AwaitedPart, ...] = ()
    serves: tuple[Vehicle, ...] = ()
    frees: tuple[Vehicle, ...] = ()
    donor: Vehicle | None = None
    donor_chances: tuple[float, float] = (0, 0)
    services: tuple[Service, ...] = ()
    costs: int = 0
    planned: int = 0

    def serials(self, case: Case) -> list[str]:
        """Of the vehicles that it frees in that fleet."""
        named = [it.serial for it in self.services if it.serial]
        return sorted([*named, *(it.serial for it in self.frees if it.case is case)])
