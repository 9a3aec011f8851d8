"""Choose, fit and replay a fleet's item-by-item model."""

from ...calc.availability import ItemForecaster, backtest_items, fit_items
from ...calc.availability.absences import Absences
from ...calc.availability.fitting import ItemModel, days_in_field
from ...calc.availability.forecaster import DEFAULT_RUNS
from ...calc.availability.learned import FEWEST_RETURNS
from ...calc.markov import Backtest
from ..study import Study, Subject
from .evidence import Evidence

_OUTWEIGHS_PRIORS = 20
"""With this many absences ended, the fleet's own record is used before any priors."""
_FEWEST_FOR_BRIEFING = 3
_LONG_ENOUGH = 90


def itemised(study: Study) -> list[tuple[Subject, Evidence]]:
    return [(it, it.evidence) for it in study.itemised if it.evidence]


def default_model(evidence: Evidence) -> ItemModel:
    fewest = _OUTWEIGHS_PRIORS if evidence.failure or evidence.repair else FEWEST_RETURNS
    return (
        "learned" if Absences.of(evidence.items.spells).returned.sum() >= fewest else "exponential"
    )


def best_item_model(subject: Subject) -> ItemModel | None:
    """None where the daily counts are the better evidence."""
    evidence = subject.evidence
    if evidence is None or evidence.conflict:
        return None
    spells = evidence.items.spells
    if spells.now - spells.joined.min() < min(_LONG_ENOUGH, subject.history.span / 2 - 1):
        return None
    if spells.down.ended.sum() < _FEWEST_FOR_BRIEFING and not (
        evidence.failure and evidence.repair
    ):
        return None
    return default_model(evidence)


def fit_model(
    subject: Subject,
    evidence: Evidence,
    model: ItemModel,
    runs: int = DEFAULT_RUNS,
    fixed_rates: bool = False,
) -> ItemForecaster:
    return fit_items(
        evidence.items.spells,
        model,
        failure=evidence.failure,
        repair=evidence.repair,
        fixed_rates=fixed_rates,
        field_days=days_in_field(subject.history),
        seed=subject.options.seed,
        runs=runs,
    )


def replay_model(
    subject: Subject, evidence: Evidence, model: ItemModel, most_origins: int | None
) -> Backtest:
    """Against the fleet's counts, or against the orders' own if the two conflict."""
    return backtest_items(
        evidence.items.spells,
        model,
        None if evidence.conflict else subject.history,
        failure=evidence.failure,
        repair=evidence.repair,
        seed=subject.options.seed,
        most_origins=most_origins,
    )
