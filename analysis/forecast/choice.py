"""Which model forecasts a fleet, and that model fitted or replayed.

The default, "best", is settled here and nowhere else.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple, TypeGuard, cast, get_args

from ...calc.availability import Alternating, ItemForecaster, Spells, fit_items
from ...calc.availability.down_days import Absences
from ...calc.availability.fitting import (
    REPLAY_RUNS,
    ItemModel,
    days_in_field,
    fit_alternating,
    replay_items,
)
from ...calc.availability.forecaster import DEFAULT_RUNS
from ...calc.availability.learned import FEWEST_RETURNS
from ...calc.forecast.fitting import fit_to_counts, fit_to_items
from ...calc.forecast.forecaster import BlendedForecaster
from ...calc.markov import Backtest, History, NoEstimateError, fit_forecaster
from ...calc.markov.forecast import Model as CountModel
from ...calc.markov.forecaster import Forecaster
from ...calc.markov.scoring import replay
from ...workbook.problems import NoAnswerError
from ..counts.no_estimate import why_no_estimate
from ..study import FleetAsOf
from ..study.options import Model
from ..study.reconciliation import Reconciliation

NO_PAST = "Too few orders have a Closed date to show how long repairs take."
_NO_ITEMS = "That model works item by item, and needs Work Orders or Transactions for this fleet."
TOO_NEW = "There is too little history to forecast from. It takes two weeks of reports."
_REFUSALS: dict[Model, str] = {
    "best": TOO_NEW,
    "two-speed": TOO_NEW,
    "learned": "The orders show too few repairs for that model to learn from.",
}
_NO_TIME = "The record covers no time yet, so it says nothing about how often items go down."
_OUTWEIGHS_PRIORS = 20
"""With this many absences ended, the fleet's own record is used before any priors."""
_FEWEST_REPAIRS, _LONG_ENOUGH = 3, 90


class Fitted(NamedTuple):
    """A fleet's forecaster, and the name of its model.

    It is also given as `blended` if it follows the fleet's jobs and services, or as `mimms` if it
    is his model alone. Olwell's chains are neither.
    """

    model: Model
    forecaster: Forecaster
    blended: BlendedForecaster | None = None
    mimms: Alternating | None = None


def of_counts(model: Model) -> TypeGuard[CountModel]:
    """Whether it starts from the last count, and not from the items as they now stand."""
    return model in get_args(CountModel)


def chosen_model(subject: FleetAsOf, model: Model) -> Model:
    """The model that was named, or for "best", the one that suits the fleet's record.

    That is an item model where the orders bear out the counts, and otherwise the counts' own.
    Thin orders give way to the counts, if those are enough to forecast from.
    """
    found = subject.reconciliation
    if model != "best":
        return model
    if found is None or found.conflict or not found.has_past:
        return "two-speed"
    if has_thin_orders(subject) and subject.history.bears_forecast:
        return "two-speed"
    return item_model(subject)


def item_model(subject: FleetAsOf) -> ItemModel:
    """The one that suits the fleet's orders."""
    found = _orders(subject)
    return _item_model(found, found.items.spells)


def has_thin_orders(subject: FleetAsOf) -> bool:
    """Whether its orders cover too little of its record, or hold too few repairs, to rely on."""
    found = _orders(subject)
    spells = found.items.spells
    if spells.now - spells.joined.min() < min(_LONG_ENOUGH, subject.history.span / 2 - 1):
        return True
    return spells.down.ended.sum() < _FEWEST_REPAIRS and not (found.failure and found.repair)


def _item_model(found: Reconciliation, spells: Spells) -> ItemModel:
    fewest = _OUTWEIGHS_PRIORS if found.failure or found.repair else FEWEST_RETURNS
    return "learned" if Absences.of(spells).returned.sum() >= fewest else "exponential"


def _orders(subject: FleetAsOf) -> Reconciliation:
    if subject.reconciliation is None:
        raise NoAnswerError(_NO_ITEMS)
    return subject.reconciliation


def fit_model(
    subject: FleetAsOf, model: Model, runs: int = DEFAULT_RUNS, fixed_rates: bool = False
) -> Fitted:
    """That model, fitted once. Raises NoAnswerError if the record cannot bear it.

    `runs` and `fixed_rates` are for an item model that is named. It goes by the orders, whether or
    not they bear out the counts.
    """
    chosen, asked = chosen_model(subject, model), (model, runs, fixed_rates)
    if asked in subject.fits:
        return subject.fits[asked]
    try:
        if of_counts(chosen):
            fitted = _from_counts(subject, chosen, subject.history)
        elif (found := _orders(subject)).has_past:
            fitted = _from_items(subject, model, found.items.spells, runs, fixed_rates)
        else:
            raise NoAnswerError(NO_PAST)
    except NoEstimateError as error:
        otherwise = (
            why_no_estimate(subject.history, error.obstacle) if of_counts(chosen) else _NO_TIME
        )
        raise NoAnswerError(_REFUSALS.get(model, otherwise)) from None
    subject.fits[asked] = fitted
    return fitted


def _from_counts(subject: FleetAsOf, model: CountModel, history: History) -> Fitted:
    """From the fleet's history, or an earlier part of it."""
    if model != "two-speed":
        return Fitted(model, fit_forecaster(history, model, subject.options.seed))
    shop = subject.shop_record
    shop = shop if history is subject.history else shop.as_known_on(int(history.days[-1]))
    blended = fit_to_counts(history, shop, subject.options.seed)
    return Fitted(model, blended, blended)


def _from_items(
    subject: FleetAsOf, model: Model, spells: Spells, runs: int, fixed_rates: bool = False
) -> Fitted:
    """From the fleet's spells, as they stand or as they stood on an earlier day."""
    found, field_days, seed = _orders(subject), days_in_field(subject.history), subject.options.seed
    chosen = _item_model(found, spells) if model == "best" else cast(ItemModel, model)
    priors = found.failure, found.repair
    if model != "best" and chosen != "learned":
        mimms = fit_alternating(spells, chosen, *priors, fixed_rates, seed, runs)
        return Fitted(chosen, mimms, mimms=mimms)
    fit_named = partial(fit_items, failure=found.failure, repair=found.repair, seed=seed, runs=runs)

    def fit(own: Spells) -> ItemForecaster:
        # Less its scheduled work, a record may have too few repairs for the chosen model.
        whole = own.stretches.item.size == spells.stretches.item.size
        return fit_named(own, chosen if whole else _item_model(found, own), field_days=field_days)

    shop = subject.shop_record
    shop = shop if spells is found.items.spells else shop.as_known_on(spells.today)
    serials, on_priors = found.items.serials.tolist(), any(priors) and chosen != "learned"
    blended = fit_to_items(spells, serials, shop, fit, field_days, seed, items_alone=on_priors)
    return Fitted(chosen, blended, blended)


def replay_model(
    subject: FleetAsOf, model: Model, most_origins: int | None, horizons: Sequence[int]
) -> Backtest:
    """Score that model against the counts, or an item model against orders that conflict."""
    if of_counts(chosen := chosen_model(subject, model)):
        fit = partial(_from_counts, subject, chosen)
        return replay(subject.history, lambda past: fit(past).forecaster, most_origins, horizons)
    found = _orders(subject)
    return replay_items(
        found.items.spells,
        None if found.conflict else subject.history,
        lambda then: _from_items(subject, model, then, REPLAY_RUNS).forecaster,
        most_origins,
        horizons,
    )
