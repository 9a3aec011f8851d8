"""The chain's prediction for each step from one report to the next.

The parameters are p1, p2, one effect for each factor and, optionally, the backlog slope. Each
day's p1 and p2 are linear in them. A step over skipped days chains the days one at a time.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from .history import Factor, History


class Chances(NamedTuple):
    """One vehicle's chance of being MC at the end of each step, with slopes by parameter."""

    if_up: Floats
    if_down: Floats
    if_up_slope: Floats
    if_down_slope: Floats


class _LaterDays(NamedTuple):
    """The `steps` of more than a day, longest first, and the rows for p1 and p2 after their first.

    The rows are those of every second day, then of every third. `counts` says how many each has.
    """

    steps: Ints
    counts: list[int]
    stay: Floats
    repair: Floats


def _bounded(chances: Floats) -> Floats:
    """As a column. Trial parameters can stray outside [0, 1], where long steps would overflow."""
    return np.minimum(np.maximum(chances, -0.5), 1.5)[:, None]


def daily_rows(factors: tuple[Factor, ...], values: Floats) -> tuple[Floats, Floats]:
    """Rows that turn the parameters into each day's p1 and p2, given days by factor values."""
    stay = np.zeros((len(values), 2 + len(factors)))
    repair = np.zeros_like(stay)
    stay[:, 0] = repair[:, 1] = 1
    for index, factor in enumerate(factors):
        side = repair if factor.acts_on == "repair" else stay
        side[:, 2 + index] = values[:, index] - factor.baseline
    return stay, repair


@dataclass(frozen=True)
class Steps:
    """Every step of a history. Where On Hand changes, the start is rescaled to the new size."""

    up: Floats
    down: Floats
    end: Ints
    end_day: Ints
    length: Ints
    first_row: Ints
    stay_rows: Floats
    repair_rows: Floats
    usual_backlog: float | None

    @classmethod
    def of(cls, history: History, factors: tuple[Factor, ...], backlog: bool = False) -> "Steps":
        start = history.usable_steps()
        end = start + 1
        size, first_days, end_days = history.on_hand[end], history.days[start], history.days[end]
        up: Floats = history.mc[start] * size / history.on_hand[start]
        values = np.array([factor.values for factor in factors]).reshape(-1, history.span).T
        rows = daily_rows(factors, values)
        stay, repair = (np.pad(side, ((0, 0), (0, 1))) for side in rows) if backlog else rows
        return cls(
            up=up,
            down=size - up,
            end=history.mc[end],
            end_day=end_days,
            length=end_days - first_days,
            first_row=first_days - (history.days[0] - 1),
            stay_rows=stay,
            repair_rows=repair,
            usual_backlog=float((size - up).mean()) if backlog else None,
        )

    @property
    def parameters(self) -> int:
        return self.stay_rows.shape[1]

    @cached_property
    def first_day(self) -> tuple[Floats, Floats]:
        """The rows for p1 and p2 on each step's first day."""
        stay = self.stay_rows.take(self.first_row, axis=0)
        repair = self.repair_rows.take(self.first_row, axis=0)
        if self.usual_backlog is not None:
            repair[:, -1] = self.down - self.usual_backlog
        return stay, repair

    @cached_property
    def design(self) -> Floats | None:
        """With no day skipped, the expected counts are this matrix times the parameters."""
        if self.length.max() > 1:
            return None
        stay, repair = self.first_day
        return self.up[:, None] * stay + self.down[:, None] * repair

    @cached_property
    def probability_rows(self) -> Floats:
        """Rows whose product with the parameters must lie in [0, 1]."""
        later_days = np.ones(len(self.stay_rows), dtype=bool)
        later_days[0] = later_days[self.first_row] = False
        skipped = later_days.nonzero()[0]
        return np.vstack([*self.first_day, self.stay_rows[skipped], self.repair_rows[skipped]])

    @cached_property
    def _later_days(self) -> _LaterDays:
        longest_first = np.argsort(-self.length, kind="stable")[: (self.length > 1).sum()]
        running = self.length[longest_first] > np.arange(1, self.length.max())[:, None]
        day, step = running.nonzero()
        rows = self.first_row[longest_first[step]] + day + 1
        counts = running.sum(axis=1).tolist()
        return _LaterDays(longest_first, counts, self.stay_rows[rows], self.repair_rows[rows])

    def chances(self, parameters: Floats) -> Chances:
        slopes = np.array(self.first_day)
        chances = slopes @ parameters
        if (later := self._later_days).counts:
            own = chances.take(later.steps, axis=1)[..., None], slopes.take(later.steps, axis=1)
            self._carry_on(parameters, *own)
            chances[:, later.steps, None], slopes[:, later.steps] = own
        return Chances(chances[0], chances[1], slopes[0], slopes[1])

    def _carry_on(self, parameters: Floats, chances: Floats, slopes: Floats) -> None:
        """Take the longer steps from their first days to their last, in place.

        The first axis of each array is for a vehicle that began up, and one that began down.
        """
        later, stop = self._later_days, 0
        stays, repairs = (_bounded(rows @ parameters) for rows in (later.stay, later.repair))
        for count in later.counts:
            day, stop = slice(stop, stop + count), stop + count
            chance, slope = chances[:, :count], slopes[:, :count]
            repair, repair_slope = repairs[day], later.repair[day]
            if self.usual_backlog is not None:
                began = np.array([self.up, self.down])[:, later.steps[:count], None]
                repair_slope = repair_slope.copy()
                repair_slope[:, -1:] = (began * (1 - chance)).sum(axis=0) - self.usual_backlog
                repair = _bounded(unbounded := repair_slope @ parameters)
                repair_slope -= parameters[-1] * (began * slope).sum(axis=0)
                # A chance that is held at its bound has no slope to feed back into the next day.
                repair_slope *= repair == unbounded[:, None]
            carry_over = stays[day] - repair
            slope *= carry_over
            slope += repair_slope + chance * (later.stay[day] - repair_slope)
            chance *= carry_over
            chance += repair

    def expected(self, parameters: Floats) -> tuple[Floats, Floats]:
        """The expected MC count at the end of each step, and its Jacobian."""
        chances = self.chances(parameters)
        return (
            self.up * chances.if_up + self.down * chances.if_down,
            self.up[:, None] * chances.if_up_slope + self.down[:, None] * chances.if_down_slope,
        )

    @cached_property
    def rough_guess(self) -> Floats:
        """A start for the search, from the mean rate and the serial correlation."""
        size = self.up + self.down
        level = min(max(self.end.sum() / size.sum(), 0.01), 0.99)
        before, after = self.up - level * size, self.end - level * size
        correlation = min(max(before @ after / (before @ before + 1e-12), 0.05), 0.95)
        carry_over = correlation ** (1 / self.length.mean())
        guess = np.zeros(self.parameters)
        guess[:2] = level + (1 - level) * carry_over, level * (1 - carry_over)
        return guess

    @cached_property
    def at_guess(self) -> tuple[Floats, Floats]:
        """What `expected` gives for the rough guess."""
        return self.expected(self.rough_guess)

    def identified(self) -> bool:
        """Whether the data can tell every parameter from the others."""
        jacobian = self.at_guess[1] if self.design is None else self.design
        products = jacobian.T @ jacobian
        norms = np.sqrt(products.diagonal())
        if len(self.end) < self.parameters + 5 or not norms.all():
            return False
        return bool(np.linalg.eigvalsh(products / (norms[:, None] * norms))[0] > 1e-10)
