"""The warnings that go with a forecast or a rate from the item histories."""

import numpy as np

from ...calc.availability import Alternating
from ...calc.availability.distributions import FEWEST_FOR_SHAPE
from ...calc.availability.fitting import UNSEEN_REPAIR
from ...calc.forecast.forecaster import BlendedForecaster
from ...workbook.problems import Problem
from ..quality.completeness import rate_caveat
from ..quality.trend_caution import trend_warning
from ..study import FleetAsOf, Study
from .detail import ItemDetail

_MORE = "Add more history, or a Priors table from a higher headquarters."


def fleet_notes(study: Study, subject: FleetAsOf) -> list[Problem]:
    notes = subject.item_notes()
    if caveat := rate_caveat(study, subject.fleet.unit, subject.fleet.equipment):
        notes.append(subject.warning(caveat[0].lower() + caveat[1:], "Add the missing orders."))
    return notes


def model_notes(outlook: ItemDetail, asked: bool) -> list[Problem]:
    """What the model had to assume. `asked` says that the user chose it."""
    reconciliation, model = outlook.subject.reconciliation, outlook.model
    assert reconciliation
    spells, forecaster = reconciliation.items.spells, outlook.forecaster
    repairs, notes = int(spells.down.ended.sum()), []
    if outlook.plan.any() and not forecaster.knows_field:
        remedy = "The learned model can, given past field days in the Training Plan."
        notes.append(("field training is planned, but this forecast cannot allow for it.", remedy))
    if isinstance(forecaster, BlendedForecaster):
        forecaster = forecaster.ground.blend.by_items or forecaster
    if not isinstance(forecaster, Alternating):
        return [*(outlook.subject.warning(*note) for note in notes), *outlook.allowances.notes()]
    if not repairs and not reconciliation.repair:
        guess = f"at least {1 / UNSEEN_REPAIR.mean:g} days"
        notes.append((f"no repair has ended, so one is guessed to take {guess}.", _MORE))
    elif not asked and not (reconciliation.failure and reconciliation.repair):
        fault = "too few repairs have lasted past a daily count to learn their lengths from"
        notes.append((f"{fault}, so spells are taken to be exponential.", _MORE))
    for name, side in (("up", forecaster.up), ("down", forecaster.down)):
        if side.law.family != model:
            fault = f"its {name} spells cannot fix a {model} shape, so they are exponential."
            notes.append((fault, f"It takes {FEWEST_FOR_SHAPE} whole spells of unequal length."))
    if forecaster.up.law.family != "exponential":
        up = spells.up
        order = np.argsort(up.start, kind="stable")
        lengths = (up.end - up.start)[order]
        if trend := trend_warning(lengths, up.ended[order], up.item[order], name="between"):
            notes.append((trend[0].lower() + trend[1:], ""))
    return [*(outlook.subject.warning(*note) for note in notes), *outlook.allowances.notes()]
