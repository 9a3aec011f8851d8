"""What every forecasting model can be asked."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints
from .history import History
from .soundness import check_counts, check_distribution


class Forecaster(ABC):
    """A fitted model that looks on from the last report, with On Hand held as it then was.

    `ahead` lists the days wanted, rising, where 1 is the day after the last report. `in_field`
    has 1 for each planned field day from day 1; days past its end are in garrison. Other factors
    are held at their past average. Unless it `knows_field`, planned field days change nothing.
    Figures that no fleet could have raise an ArithmeticError, and are never returned.
    """

    knows_field = True

    def __init__(self, history: History, seed: int) -> None:
        self._history = history
        self._seed = seed
        self._mc = int(history.mc[-1])
        self._on_hand = int(history.on_hand[-1])

    def distribution(self, ahead: ArrayLike, in_field: ArrayLike = ()) -> Floats:
        """For each day, the chance of each MC count from 0 to On Hand."""
        return check_distribution(self._distribution(*_calendar(ahead, in_field)), self._on_hand)

    def simulate(self, ahead: ArrayLike, in_field: ArrayLike = (), runs: int = 20) -> Ints:
        """Runs by days of MC counts, each run hanging together as a real history would."""
        paths = self._simulate(*_calendar(ahead, in_field), runs, np.random.default_rng(self._seed))
        check_counts(paths, self._on_hand)
        return paths

    @abstractmethod
    def _distribution(self, ahead: Ints, in_field: Floats) -> Floats: ...

    @abstractmethod
    def _simulate(
        self, ahead: Ints, in_field: Floats, runs: int, rng: np.random.Generator
    ) -> Ints: ...


def _calendar(ahead: ArrayLike, in_field: ArrayLike) -> tuple[Ints, Floats]:
    days = np.atleast_1d(np.asarray(ahead, dtype=np.int64))
    if not days.size or days[0] < 1 or (np.diff(days) <= 0).any():
        raise ValueError("ahead must list rising days, from 1 up")
    planned = np.asarray(in_field, dtype=float)[: days[-1]]
    return days, np.pad(planned, (0, days[-1] - len(planned)))
