"""Olwell's two-state chain: each day, each vehicle stays up, breaks, or is repaired."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import DEFAULT_SEED, Floats, Ints
from .counts import two_binomials


@dataclass(frozen=True)
class Chain:
    """Olwell's Markov chain of a vehicle's daily status.

    `p1` is the daily chance that an MC vehicle stays MC, `p2` that an NMC one is repaired.
    """

    p1: float
    p2: float

    def __post_init__(self) -> None:
        if not (0 <= self.p1 <= 1 and 0 <= self.p2 <= 1):
            raise ValueError(f"p1 and p2 must be from 0 to 1, not {self.p1} and {self.p2}")
        if self.p1 == 1 and self.p2 == 0:
            raise ValueError("with p1 = 1 and p2 = 0 nothing changes, so there is no steady state")

    @property
    def transition_matrix(self) -> Floats:
        """Columns are today's state and rows tomorrow's, MC first, as Olwell writes it."""
        return np.array([[self.p1, self.p2], [1 - self.p1, 1 - self.p2]])

    @property
    def carry_over(self) -> float:
        """The share of a departure from the steady state that is left a day later.

        It is also the serial correlation of the count.
        """
        return self.p1 - self.p2

    @property
    def steady_state_rate(self) -> float:
        """The long-run share of the fleet that is MC."""
        return self.p2 / (1 - self.p1 + self.p2)

    def gradient(self, on_hand: int) -> tuple[float, float]:
        """Steady-state vehicles gained per unit of p1 and per unit of p2."""
        scale = on_hand / (1 - self.p1 + self.p2) ** 2
        return scale * self.p2, scale * (1 - self.p1)

    @property
    def effort_split(self) -> tuple[float, float]:
        """The gradient's shares for p1 and p2, if a point of each were equally hard to gain."""
        return self.steady_state_rate, 1 - self.steady_state_rate

    def expected_path(self, mc: float, on_hand: int, days: int) -> Floats:
        """The expected MC count on each of the next `days` days."""
        _check_start(mc, on_hand)
        level = on_hand * self.steady_state_rate
        path = level + (mc - level) * self.carry_over ** np.arange(1, days + 1)
        # Rounding can leave a fleet that is all down a hair below zero.
        return path.clip(0, on_hand)

    def days_to_settle(self, mc: float, on_hand: int, within: float = 0.5) -> int | None:
        """Days until the expected count is `within` vehicles of steady, or None if never."""
        _check_start(mc, on_hand)
        distance = abs(mc - on_hand * self.steady_state_rate)
        shrink = abs(self.carry_over)
        if distance <= within:
            return 0
        if shrink in (0, 1):
            return None if shrink else 1
        return math.ceil(math.log(within / distance) / math.log(shrink))

    def distribution(self, mc: int, on_hand: int, days: int) -> Floats:
        """The exact chance of each count from 0 to `on_hand`, `days` from now."""
        _check_start(mc, on_hand)
        level, left = self.steady_state_rate, self.carry_over**days
        if_up, if_down = level + (1 - level) * left, level * (1 - left)
        return two_binomials(mc, on_hand, np.array([if_up]), np.array([if_down]))

    def steady_state_distribution(self, on_hand: int) -> Floats:
        """The long-run chance of each count, which is exactly binomial."""
        level = np.array([self.steady_state_rate])
        return two_binomials(on_hand, on_hand, level, level)

    def simulate(
        self, mc: int, on_hand: int, days: int, runs: int = 20, seed: int = DEFAULT_SEED
    ) -> Ints:
        """Simulated MC counts for the next `days` days, one row a run."""
        _check_start(mc, on_hand)
        stay, repair = np.full((days, runs), self.p1), np.full((days, runs), self.p2)
        return simulate_counts(mc, on_hand, stay, repair, np.random.default_rng(seed))


def simulate_counts(
    mc: int, on_hand: int, stay: Floats, repair: Floats, rng: np.random.Generator
) -> Ints:
    """Runs by days of MC counts, given days by runs of p1 and p2."""
    counts = np.empty(stay.shape, dtype=np.int64)
    up = np.full(stay.shape[1], mc)
    for day in range(len(stay)):
        up = counts[day] = rng.binomial(up, stay[day]) + rng.binomial(on_hand - up, repair[day])
    return counts.T


def _check_start(mc: float, on_hand: int) -> None:
    if not 0 <= mc <= on_hand:
        raise ValueError(f"{mc} MC of {on_hand} on hand is impossible")
