"""What every item-by-item model can be asked, and the simulation that they share.

A lane is one item in one run. All lanes of a batch alternate between up and down in step, as
arrays, and only totals are kept from one batch to the next, so memory does not grow with runs.
"""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from ..arrays import Flags, Floats, Ints
from ..markov import History
from ..markov.forecaster import Forecaster
from ..markov.soundness import check_counts

DEFAULT_RUNS = 2_000
LONGEST_WAIT = 3_650
_LANES = 30_000
_CELLS = 200_000
_BINS = 10_000
"""Average availability is tallied to a hundredth of a point."""


class Lanes(NamedTuple):
    """When each lane next changes state, where its run's row begins, and its two rates."""

    time: Floats
    row: Ints
    failure: Floats
    repair: Floats


@dataclass(frozen=True)
class Simulation:
    """The results of simulating a fleet forward.

    Totals over the runs. Each array has a row for each day from 1, or for each of `horizons`.

    `average` is the mean share of time up from now until that day, and `average_error` its Monte
    Carlo standard error. `tally` counts runs by their own average, from 0 to 1 in equal steps.
    """

    runs: int
    pmf: Floats
    average: Floats
    average_error: Floats
    horizons: Ints
    tally: Ints

    def average_quantiles(self, levels: ArrayLike) -> Floats:
        """Horizons by levels."""
        wanted = np.asarray(levels) * self.runs
        return np.array([np.searchsorted(row.cumsum(), wanted) for row in self.tally]) / _BINS


class ItemForecaster(Forecaster):
    """A model of the items now held, of which `is_down` marks those that are down.

    Day 1 is 24 hours on. Where `exact`, `distribution` is calculated, and otherwise it is the
    outcome of `runs` simulated futures.
    """

    exact: bool
    knows_field = False

    def __init__(self, is_down: Flags, seed: int, runs: int) -> None:
        if not len(is_down) or runs < 2:
            raise ValueError("a forecast needs at least one item, and at least two runs")
        super().__init__(History.of([(~is_down).sum()], len(is_down)), seed)
        self.is_down = is_down
        self.runs = runs

    @abstractmethod
    def still_down(self, days: Floats) -> Floats:
        """For each item now down, the chance that it has not come back within its own `days`.

        A column of days gives a row of chances for each.
        """

    @abstractmethod
    def changes_a_day(self) -> float:
        """About how many times a day some item goes down or comes back."""

    @abstractmethod
    def _batches(
        self, in_field: Floats, runs: int, rng: Generator
    ) -> Iterator[tuple[Ints, Floats]]:
        """Some runs at a time: runs by days of the number up, and of the item-days up so far."""

    def return_days(self, chance: float) -> Floats:
        """For each item now down, the first day by which it is back with this chance.

        It is infinite where that is over LONGEST_WAIT days away.
        """
        low = np.zeros(self.still_down(np.ones(1)).shape)
        high = np.full(len(low), LONGEST_WAIT + 1.0)
        while (high - low > 1).any():
            middle = np.ceil((low + high) / 2)
            back = self.still_down(middle) <= 1 - chance + 1e-12
            low, high = np.where(back, low, middle), np.where(back, middle, high)
        return np.where(high > LONGEST_WAIT, np.inf, high)

    def simulation(
        self, days: int, in_field: ArrayLike = (), horizons: ArrayLike | None = None
    ) -> Simulation:
        """Run the fleet forward. Average availability is tallied at `horizons`, or at the end."""
        marks = np.atleast_1d(np.asarray(days if horizons is None else horizons, dtype=np.int64))
        if days < 1 or ((marks < 1) | (marks > days)).any():
            raise ValueError("days must be 1 or more, and horizons must lie within them")
        return run_forward(self, days, in_field, marks, self.runs)


def run_forward(
    model: ItemForecaster, days: int, in_field: ArrayLike, horizons: Ints, runs: int, gone: int = 0
) -> Simulation:
    """Simulate the `days` that follow the model's first few, which are already `gone`."""
    planned, on_hand = np.asarray(in_field, dtype=float)[: gone + days], len(model.is_down)
    planned = np.pad(planned, (0, gone + days - len(planned)))
    tally = np.zeros((len(horizons), _BINS + 1), np.int64)
    seen = np.zeros((days, on_hand + 1))
    total, squares = np.zeros(days), np.zeros(days)
    for up, time_up in model._batches(planned, runs, np.random.default_rng(model._seed)):
        check_counts(up, on_hand)
        if gone:
            up, time_up = up[:, gone:], time_up[:, gone:] - time_up[:, gone - 1, None]
        average = (time_up / (np.arange(1, days + 1) * on_hand)).clip(0, 1)
        total += average.sum(axis=0)
        squares += (average**2).sum(axis=0)
        np.add.at(seen, (np.arange(days), up), 1)
        bins = np.rint(average[:, horizons - 1] * _BINS).astype(np.int64)
        np.add.at(tally, (np.arange(len(horizons)), bins), 1)
    mean = total / runs
    error = np.sqrt((squares / runs - mean**2).clip(0) / (runs - 1))
    return Simulation(runs, seen / runs, mean, error, horizons, tally)


class LaneForecaster(ItemForecaster):
    """A model that is simulated spell by spell."""

    @abstractmethod
    def _draw_rates(self, runs: int, rng: Generator) -> tuple[Floats, Floats]:
        """Runs by items, of failure and of repair."""

    @abstractmethod
    def _first_returns(self, repair: Floats, rng: Generator) -> Floats:
        """Runs by the items now down."""

    @abstractmethod
    def _first_failures(self, failure: Floats, clock: Floats, rng: Generator) -> Floats:
        """Runs by the items now up."""

    @abstractmethod
    def _next_failures(
        self, time: Floats, failure: Floats, clock: Floats, rng: Generator
    ) -> Floats:
        """When items that came back at `time` next go down."""

    @abstractmethod
    def _next_returns(self, time: Floats, repair: Floats, rng: Generator) -> Floats: ...

    def _clock(self, in_field: Floats) -> Floats:
        """The wear that a day puts on an item, summed from day 0."""
        return np.arange(len(in_field) + 1.0)

    def _distribution(self, ahead: Ints, in_field: Floats) -> Floats:
        return self.simulation(len(in_field), in_field).pmf[ahead - 1]

    def _simulate(self, ahead: Ints, in_field: Floats, runs: int, rng: Generator) -> Ints:
        return np.vstack([up[:, ahead - 1] for up, _ in self._batches(in_field, runs, rng)])

    def _batches(
        self, in_field: Floats, runs: int, rng: Generator
    ) -> Iterator[tuple[Ints, Floats]]:
        size = max(min(_LANES // self._on_hand, _CELLS // len(in_field)), 1)
        clock = self._clock(in_field)
        for done in range(0, runs, size):
            yield self._batch(clock, min(size, runs - done), rng)

    @np.errstate(over="ignore")
    def _batch(self, clock: Floats, runs: int, rng: Generator) -> tuple[Ints, Floats]:
        ledger, down = _Ledger(runs, len(clock) - 1), self.is_down
        failure, repair = (np.maximum(it, 1e-12) for it in self._draw_rates(runs, rng))
        time = np.empty(failure.shape)
        time[:, ~down] = self._first_failures(failure[:, ~down], clock, rng)
        back = self._first_returns(repair[:, down], rng)
        ledger.enter(back.ravel(), ledger.rows.repeat(down.sum()), 1)
        time[:, down] = self._next_failures(back, failure[:, down], clock, rng)
        lanes = Lanes(time.ravel(), ledger.rows.repeat(len(down)), failure.ravel(), repair.ravel())
        while len((lanes := _still_running(lanes, ledger.days)).time):
            ledger.enter(lanes.time, lanes.row, -1)
            back = self._next_returns(lanes.time, lanes.repair, rng)
            ledger.enter(back, lanes.row, 1)
            lanes = lanes._replace(time=self._next_failures(back, lanes.failure, clock, rng))
        return ledger.totals(self._mc)


def _still_running(lanes: Lanes, days: int) -> Lanes:
    """Finished lanes cost less to carry than to drop, until there are many of them."""
    running = lanes.time < days
    if np.count_nonzero(running) > 0.8 * len(running):
        return lanes
    keep = np.flatnonzero(running)
    return Lanes(*(column.take(keep) for column in lanes))  # type: ignore[arg-type]


class _Ledger:
    """Each run's net change on each day, and the sum of the times of those changes.

    A spare last column takes whatever comes after the end.
    """

    def __init__(self, runs: int, days: int) -> None:
        self.days = days
        self.rows = np.arange(runs) * (days + 1)
        self._changes, self._times = np.zeros((2, runs * (days + 1)))

    def enter(self, time: Floats, row: Ints, change: int) -> None:
        time = np.minimum(time, self.days)
        cell = time.astype(np.int64)
        cell += row
        add = np.add if change > 0 else np.subtract
        add.at(self._changes, cell, 1.0)
        add.at(self._times, cell, time)

    def totals(self, up_now: int) -> tuple[Ints, Floats]:
        changes, times = (
            it.reshape(-1, self.days + 1)[:, :-1].cumsum(axis=1)
            for it in (self._changes, self._times)
        )
        up = up_now + changes
        return up.astype(np.int64), up * np.arange(1, self.days + 1) - times
