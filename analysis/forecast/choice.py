"""The forecasting models by name, and which of them a fleet gets."""

from collections.abc import Sequence
from functools import partial
from typing import TypeGuard, get_args

from ...calc.forecast.fitting import fit_to_counts
from ...calc.markov import Backtest, History, fit_forecaster
from ...calc.markov.forecast import Model as CountModel
from ...calc.markov.forecaster import Forecaster
from ...calc.markov.scoring import replay
from ...workbook.problems import NoAnswerError
from ..study import FleetAsOf
from ..study.options import Model
from .item_models import best_item_model, fit_model, replay_model

NO_ITEMS = "That model works item by item, and needs Work Orders or Transactions for this fleet."


def of_counts(model: Model) -> TypeGuard[CountModel]:
    return model in get_args(CountModel)


def chosen_model(subject: FleetAsOf, model: Model) -> Model:
    """The item forecast where the orders bear out the counts, and otherwise the counts' own."""
    if model != "best":
        return model
    if subject.reconciliation is None:
        return "two-speed"
    return best_item_model(subject) or "two-speed"


def forecaster_for(subject: FleetAsOf, model: Model) -> Forecaster:
    """That model, fitted once. Raises NoAnswerError if the fleet lacks the orders that it needs."""
    if model not in subject.forecasters:
        subject.forecasters[model] = _fitted(subject, model)
    return subject.forecasters[model]


def _fitted(subject: FleetAsOf, model: Model) -> Forecaster:
    chosen, reconciliation = chosen_model(subject, model), subject.reconciliation
    if of_counts(chosen):
        return _from_counts(subject, subject.history, chosen)
    if reconciliation is None:
        raise NoAnswerError(NO_ITEMS)
    if reconciliation.conflict:
        raise NoAnswerError(
            f"That model needs orders that bear out the counts, but {reconciliation.conflict}."
        )
    return fit_model(subject, reconciliation, None if model == "best" else model)  # type: ignore[arg-type]


def _from_counts(subject: FleetAsOf, history: History, model: CountModel) -> Forecaster:
    """From the fleet's history or an earlier part of it. Olwell's chains are his alone."""
    if model != "two-speed":
        return fit_forecaster(history, model, subject.options.seed)
    shop = subject.shop_record
    shop = shop if history is subject.history else shop.as_known_on(int(history.days[-1]))
    return fit_to_counts(history, shop, subject.options.seed)


def backtest_for(
    subject: FleetAsOf, model: Model, most_origins: int | None, horizons: Sequence[int]
) -> Backtest:
    """Replay that model. Raises NoAnswerError if the fleet lacks the orders that it needs."""
    chosen, reconciliation = chosen_model(subject, model), subject.reconciliation
    if of_counts(chosen):
        fit = partial(_from_counts, subject, model=chosen)
        return replay(subject.history, fit, most_origins, horizons)
    if reconciliation is None:
        raise NoAnswerError(NO_ITEMS)
    named = None if model == "best" else model
    return replay_model(subject, reconciliation, named, most_origins, horizons)  # type: ignore[arg-type]
