"""What training costs and what would reach the goal, in vehicles and days."""

from typing import NamedTuple

import numpy as np

from ..arrays import Ints
from .chain import Chain
from .counts import needed
from .history import History


class FieldCost(NamedTuple):
    """Vehicles lost to a first field day, where a long exercise levels off, and the way back.

    `nmc_days` is all the downtime that one field day adds, recovery included.
    """

    vehicles: float
    nmc_days: float
    level: float
    recovery_days: int | None


class Improvement(NamedTuple):
    """Steady-state vehicles gained by each of four small changes."""

    point_of_p1: float
    point_of_p2: float
    tenth_fewer_breakdowns: float
    tenth_shorter_repairs: float


class WayToGoal(NamedTuple):
    """The share to cut from the breakdown rate, or from repair time, to hold the goal.

    The two shares are equal, since the steady state depends only on their product.
    `repair_days` is None if repairs would have to take less than a day.
    """

    cut: float
    breakdown_rate: float
    repair_days: float | None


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


def field_cost(chain: Chain, effect: float, on_hand: int) -> FieldCost:
    """`effect` is p3, the change in p1 on a field day."""
    vehicles = -effect * on_hand * chain.steady_state_rate
    in_field = Chain(float(np.clip(chain.p1 + effect, 0, 1)), chain.p2)
    level = on_hand * in_field.steady_state_rate
    nmc_days = vehicles / (1 - chain.carry_over)
    return FieldCost(vehicles, nmc_days, level, chain.days_to_settle(level, on_hand))


def improvements(chain: Chain, on_hand: int) -> Improvement:
    def gain(p1: float, p2: float) -> float:
        better = Chain(min(p1, 1), min(p2, 1))
        return on_hand * (better.steady_state_rate - chain.steady_state_rate)

    return Improvement(
        gain(chain.p1 + 0.01, chain.p2),
        gain(chain.p1, chain.p2 + 0.01),
        gain(1 - 0.9 * (1 - chain.p1), chain.p2),
        gain(chain.p1, chain.p2 / 0.9),
    )


def way_to_goal(chain: Chain, goal: float) -> WayToGoal | None:
    """None if the steady state already meets the goal."""
    if chain.steady_state_rate >= goal:
        return None
    breakdown_rate = chain.p2 * (1 - goal) / goal
    repair_days = (1 - goal) / (goal * (1 - chain.p1))
    cut = 1 - breakdown_rate / (1 - chain.p1)
    return WayToGoal(cut, breakdown_rate, repair_days if repair_days >= 1 else None)


def bank_time(history: History, first_day: int, today: int, last_day: int, goal: float) -> BankTime:
    """Standing in the period `first_day` to `last_day`. Days before any report do not count."""
    days = np.arange(max(first_day, int(history.days[0])), today + 1)
    report = np.searchsorted(history.days, days, side="right") - 1
    so_far = int(history.on_hand[report].sum())
    possible = so_far + int(history.on_hand[report[-1]]) * (last_day - today)
    return BankTime(
        available=int(history.mc[report].sum()),
        possible_so_far=so_far,
        possible=possible,
        allowed=possible - needed(goal, possible),
        unreported_days=int((history.days[report] != days).sum()),
    )
