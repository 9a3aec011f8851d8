"""The forecasting models by name, and which of them a fleet gets."""

from typing import Literal, TypeGuard, get_args

from ..calc.markov import Backtest, NoEstimateError, backtest, fit_forecaster
from ..calc.markov.forecast import Model as CountModel
from ..calc.markov.forecaster import Forecaster
from ..calc.markov.history import Obstacle
from .study import Subject

Model = Literal["best", CountModel, "learned", "exponential", "gamma", "weibull", "lognormal"]
"""After the models of daily counts come the item-by-item ones. "best" chooses for each fleet."""
NO_ITEMS = "That model works item by item, and needs Work Orders or Transactions for this fleet."


def of_counts(model: Model) -> TypeGuard[CountModel]:
    return model in get_args(CountModel)


def chosen_model(subject: Subject, model: Model) -> Model:
    """The item forecast where the orders bear out the counts, and otherwise the counts' own."""
    if model != "best":
        return model
    if subject.evidence is None:
        return "two-speed"
    from .availability.models import best_item_model

    return best_item_model(subject) or "two-speed"


def forecaster_for(subject: Subject, model: Model) -> Forecaster | str:
    """Or why this fleet cannot have that model. Raises NoEstimateError with too little data."""
    model, evidence = chosen_model(subject, model), subject.evidence
    if of_counts(model):
        return fit_forecaster(subject.history, model, subject.options.seed)
    if evidence is None:
        return NO_ITEMS
    if evidence.conflict:
        return f"That model needs orders that bear out the counts, but {evidence.conflict}."
    from .availability.models import fit_model

    return fit_model(subject, evidence, model)  # type: ignore[arg-type]


def backtest_for(subject: Subject, model: Model, most_origins: int | None) -> Backtest | str:
    """As `forecaster_for`."""
    chosen, evidence = chosen_model(subject, model), subject.evidence
    if of_counts(chosen):
        return backtest(subject.history, chosen, subject.options.seed, most_origins=most_origins)
    if evidence is None:
        return NO_ITEMS
    if model == "best" and chosen != "learned":
        # It stands in for the learned model only while there are too few repairs to test on.
        raise NoEstimateError(Obstacle.SHORT)
    from .availability.models import replay_model

    return replay_model(subject, evidence, chosen, most_origins)  # type: ignore[arg-type]
