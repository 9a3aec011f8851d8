"""What small changes to Olwell's chain are worth, and a reporting period's bank time."""

from typing import NamedTuple

from ..arrays import Ints
from .bank import reports_in_force
from .chain import Chain
from .counts import needed
from .history import History


class Improvement(NamedTuple):
    """Steady-state vehicles gained by each of four small changes."""

    point_of_p1: float
    point_of_p2: float
    tenth_fewer_breakdowns: float
    tenth_shorter_repairs: float


class BankTime(NamedTuple):
    """A reporting period's vehicle-days. An unreported day repeats the report before it."""

    available: int
    possible_so_far: int
    possible: int
    allowed: int
    unreported_days: int

    @property
    def used(self) -> int:
        return self.possible_so_far - self.available

    @property
    def left(self) -> int:
        return self.allowed - self.used

    @property
    def rate(self) -> float:
        return self.available / self.possible_so_far

    def chance_of_goal(self, paths: Ints) -> float:
        """The share of simulated ends of the period (runs by days) that stay within the bank."""
        down = self.possible - self.possible_so_far - paths.sum(axis=1)
        return float((down <= self.left).mean())


def improvements(chain: Chain, on_hand: int) -> Improvement:
    def gain(p1: float, p2: float) -> float:
        if not p2:
            return 0.0  # With no repairs, rarer breakdowns only put off the day when all are down.
        better = Chain(min(p1, 1), min(p2, 1))
        return on_hand * (better.steady_state_rate - chain.steady_state_rate)

    return Improvement(
        gain(chain.p1 + 0.01, chain.p2),
        gain(chain.p1, chain.p2 + 0.01),
        gain(1 - 0.9 * (1 - chain.p1), chain.p2),
        gain(chain.p1, chain.p2 / 0.9),
    )


def bank_time(history: History, first_day: int, today: int, last_day: int, goal: float) -> BankTime:
    """Standing in the period `first_day` to `last_day`. Days before any report do not count."""
    days, report = reports_in_force(history.days, first_day, today)
    so_far = int(history.on_hand[report].sum())
    possible = so_far + int(history.on_hand[report[-1]]) * (last_day - today)
    return BankTime(
        available=int(history.mc[report].sum()),
        possible_so_far=so_far,
        possible=possible,
        allowed=possible - needed(goal, possible),
        unreported_days=int((history.days[report] != days).sum()),
    )
