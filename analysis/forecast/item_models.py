"""Choose, fit and replay a fleet's item-by-item model."""

from collections.abc import Sequence

from ...calc.availability import ItemForecaster, Spells, fit_items
from ...calc.availability.down_days import Absences
from ...calc.availability.fitting import REPLAY_RUNS, ItemModel, days_in_field, replay_items
from ...calc.availability.forecaster import DEFAULT_RUNS
from ...calc.availability.learned import FEWEST_RETURNS
from ...calc.forecast.fitting import fit_to_items
from ...calc.markov import Backtest
from ...workbook.problems import NoAnswerError
from ..study import FleetAsOf, Study
from ..study.reconciliation import Reconciliation

_OUTWEIGHS_PRIORS = 20
"""With this many absences ended, the fleet's own record is used before any priors."""
_FEWEST_FOR_BRIEFING = 3
_LONG_ENOUGH = 90


def itemised(study: Study) -> list[tuple[FleetAsOf, Reconciliation]]:
    return [(it, it.reconciliation) for it in study.itemised if it.reconciliation]


def default_model(reconciliation: Reconciliation, spells: Spells | None = None) -> ItemModel:
    """For the fleet's own spells, or for these."""
    has_priors = reconciliation.failure or reconciliation.repair
    returns = Absences.of(spells or reconciliation.items.spells).returned.sum()
    enough = returns >= (_OUTWEIGHS_PRIORS if has_priors else FEWEST_RETURNS)
    return "learned" if enough else "exponential"


def best_item_model(subject: FleetAsOf) -> ItemModel | None:
    """None where the daily counts are the better evidence."""
    reconciliation = subject.reconciliation
    if reconciliation is None or reconciliation.conflict or not reconciliation.has_past:
        return None
    spells = reconciliation.items.spells
    if spells.now - spells.joined.min() < min(_LONG_ENOUGH, subject.history.span / 2 - 1):
        return None
    if spells.down.ended.sum() < _FEWEST_FOR_BRIEFING and not (
        reconciliation.failure and reconciliation.repair
    ):
        return None
    return default_model(reconciliation)


def fit_model(
    subject: FleetAsOf,
    reconciliation: Reconciliation,
    model: ItemModel | None,
    runs: int = DEFAULT_RUNS,
    fixed_rates: bool = False,
) -> ItemForecaster:
    """That model, or with None the best. Raises NoAnswerError if the orders show no past."""
    if not reconciliation.has_past:
        raise NoAnswerError("Too few orders have a Closed date to show how long repairs take.")
    spells = reconciliation.items.spells
    return _fitted(subject, reconciliation, spells, model, runs, fixed_rates)


def _fitted(
    subject: FleetAsOf,
    reconciliation: Reconciliation,
    spells: Spells,
    model: ItemModel | None,
    runs: int,
    fixed_rates: bool = False,
) -> ItemForecaster:
    """To the spells as they stood on some day. Mimms's models, asked for by name, are his alone."""
    field_days, seed = days_in_field(subject.history), subject.options.seed

    def fit(own: Spells) -> ItemForecaster:
        # Less its scheduled work, a record may have too few repairs for the model that was named.
        named = model if own.stretches.item.size == spells.stretches.item.size else None
        return fit_items(
            own,
            named or default_model(reconciliation, own),
            failure=reconciliation.failure,
            repair=reconciliation.repair,
            fixed_rates=fixed_rates,
            field_days=field_days,
            seed=seed,
            runs=runs,
        )

    if model not in (None, "learned"):
        return fit(spells)
    shop = subject.shop_record
    shop = shop if spells is reconciliation.items.spells else shop.as_known_on(spells.today)
    has_priors = bool(reconciliation.failure or reconciliation.repair)
    on_priors = has_priors and (model or default_model(reconciliation, spells)) != "learned"
    serials = reconciliation.items.serials.tolist()
    return fit_to_items(spells, serials, shop, fit, field_days, seed, items_alone=on_priors)


def replay_model(
    subject: FleetAsOf,
    reconciliation: Reconciliation,
    model: ItemModel | None,
    most_origins: int | None,
    horizons: Sequence[int],
) -> Backtest:
    """Against the fleet's counts, or against the orders' own if the two conflict."""
    return replay_items(
        reconciliation.items.spells,
        None if reconciliation.conflict else subject.history,
        lambda then: _fitted(subject, reconciliation, then, model, REPLAY_RUNS),
        most_origins,
        horizons,
    )
