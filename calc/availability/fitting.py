"""From a fleet's spells to its rates, to any of the item-by-item models, and to its backtest."""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import DEFAULT_SEED, Floats, Ints
from ..markov import Backtest, History
from ..markov.forecaster import Forecaster
from ..markov.history import NoEstimateError, Obstacle
from ..markov.scoring import HORIZONS, replay
from .alternating import Alternating, Phase
from .distributions import Family, fit_law
from .down_days import Absences
from .forecaster import DEFAULT_RUNS, ItemForecaster
from .learned import Learned
from .pooling import GammaRate, PooledRates, pool_rates
from .spells import Spells
from .tallies import totals

ItemModel = Literal["learned", Family]
UNSEEN_REPAIR = GammaRate(1.0, 7.0)
"""Where no repair has yet ended, one is guessed to take a week."""
REPLAY_RUNS = 300


class Given(NamedTuple):
    """A prior that was handed down: for each item's own rate, or one `shared` by a unit's items."""

    prior: GammaRate
    shared: bool = False


def item_rates(
    events: Floats, exposure: Floats, given: Given | None, guess: GammaRate | None = None
) -> PooledRates:
    """Under the given prior, or else the items' own. `guess` stands in where no spell has ended."""
    if given is None and guess and not events.any():
        given = Given(guess, shared=True)
    if given:
        return pool_rates(events, exposure, given.prior, alike=given.shared)
    return pool_rates(events, exposure)


def fit_items(
    spells: Spells,
    model: ItemModel = "learned",
    *,
    failure: Given | None = None,
    repair: Given | None = None,
    fixed_rates: bool = False,
    field_days: ArrayLike = (),
    seed: int = DEFAULT_SEED,
    runs: int = DEFAULT_RUNS,
) -> ItemForecaster:
    """Fit a model of the items held now. Raises NoEstimateError if the record is too short.

    "learned" takes the lengths of repairs from the record, and the cost of a field day from
    `field_days`. The others are Mimms's, with spells of that form. They use any `failure` and
    `repair` priors, and with `fixed_rates` take the posterior means as exact, as he does.
    """
    if model == "learned":
        return Learned(Absences.of(spells), field_days, seed=seed, runs=runs)
    return fit_alternating(spells, model, failure, repair, fixed_rates, seed, runs)


def fit_alternating(
    spells: Spells,
    family: Family,
    failure: Given | None,
    repair: Given | None,
    fixed_rates: bool,
    seed: int,
    runs: int,
) -> Alternating:
    """Mimms's model, as `fit_items` gives it."""
    up, down = spells.up, spells.down
    if not spells.held.any() or not (failure or totals(spells, up).exposure.any()):
        raise NoEstimateError(Obstacle.SHORT)
    sides = []
    for phases, given, guess in ((up, failure, None), (down, repair, UNSEEN_REPAIR)):
        law = fit_law(family, phases, spells.resolution)
        # Spells more even than exponential ones say more about their rate, and uneven ones less.
        worth = np.clip(1 / law.variance, 0.1, 10)
        events, days = totals(spells, phases)
        rates = item_rates(worth * events, worth * days, given, guess)
        side = Phase(rates.take(spells.held), law)
        sides.append(side.fixed() if fixed_rates else side)
    is_down, days_so_far = spells.present
    return Alternating(is_down, sides[0], sides[1], days_so_far, seed=seed, runs=runs)


def backtest_items(
    spells: Spells,
    model: ItemModel = "learned",
    history: History | None = None,
    *,
    failure: Given | None = None,
    repair: Given | None = None,
    seed: int = DEFAULT_SEED,
    most_origins: int | None = None,
) -> Backtest:
    """Score a model as `markov.backtest` does, against `history` or else the spells' own counts."""
    field_days = days_in_field(history) if history else ()

    def fit(then: Spells) -> Forecaster:
        priors = {"failure": failure, "repair": repair}
        return fit_items(then, model, **priors, field_days=field_days, seed=seed, runs=REPLAY_RUNS)  # type: ignore[arg-type]

    return replay_items(spells, history, fit, most_origins)


def replay_items(
    spells: Spells,
    history: History | None,
    fit: Callable[[Spells], Forecaster],
    most_origins: int | None,
    horizons: Sequence[int] = HORIZONS,
) -> Backtest:
    """As `backtest_items`, for any model. `fit` is given the spells as they stood on each day."""
    if history is None:
        days, up, on_hand = spells.daily_counts()
        history = History.of(up, on_hand, days=days)

    def fit_then(past: History) -> Forecaster:
        then = spells.until(int(past.days[-1]) + spells.now % 1)
        if then.held.sum() != past.on_hand[-1]:
            raise NoEstimateError(Obstacle.SHORT)
        return fit(then)

    return replay(history, fit_then, most_origins, horizons)


def days_in_field(history: History) -> Ints:
    return history.days[0] + np.flatnonzero(history.field.values if history.field else ())
