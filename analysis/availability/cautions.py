"""The warnings that go with a forecast or a rate from the item histories."""

import numpy as np

from ...calc.availability.distributions import FEWEST_FOR_SHAPE
from ...calc.availability.fitting import UNSEEN_REPAIR
from ...workbook.phrases import as_clause, some
from ...workbook.problems import Problem
from ..quality.completeness import rate_caveat
from ..quality.trend_caution import trend_warning
from ..study import FleetAsOf, Study
from .detail import ItemDetail

_MORE = "Add more history, or a Priors table from a higher headquarters."


def fleet_notes(study: Study, subject: FleetAsOf) -> list[Problem]:
    notes = subject.item_notes()
    if caveat := rate_caveat(study, subject.fleet.unit, subject.fleet.equipment):
        notes.append(
            subject.warning(as_clause(caveat), "Add the missing orders.", kind="orders-missing")
        )
    return notes


def model_notes(detail: ItemDetail, asked: bool) -> list[Problem]:
    """What the model had to assume, or leave out. `asked` says that the user chose it."""
    notes = []
    if detail.in_field.any() and not detail.forecaster.knows_field:
        remedy = "The learned model can, given past field days in the Training Plan."
        fault = "field training is planned, but this forecast cannot allow for it."
        notes.append(("field-days-not-allowed-for", fault, remedy))
    if detail.outlook.model not in ("two-speed", "learned"):
        notes += _assumed_spells(detail, asked)
    elif detail.unfollowed:
        serials = some(detail.unfollowed)
        fault = f"the forecast is from the counts, but the return of {serials} is from the orders."
        notes.append(("returns-from-orders", fault, "Take such a date as rough."))
    found = (detail.subject.warning(fault, remedy, kind=kind) for kind, fault, remedy in notes)
    return [*found, *detail.allowances.notes()]


def _assumed_spells(detail: ItemDetail, asked: bool) -> list[tuple[str, str, str]]:
    """The kinds, faults and remedies for Mimms's model, whether alone or in the blend."""
    reconciliation, model = detail.subject.reconciliation, detail.outlook.model
    assert reconciliation
    spells = detail.items.spells
    repairs, notes = int(spells.down.ended.sum()), []
    if not repairs and not reconciliation.repair:
        guess = f"at least {1 / UNSEEN_REPAIR.mean:g} days"
        notes.append(
            (
                "repair-time-guessed",
                f"no repair has ended, so one is guessed to take {guess}.",
                _MORE,
            )
        )
    elif not asked and not (reconciliation.failure and reconciliation.repair):
        fault = "too few repairs have lasted past a daily count to learn their lengths from"
        notes.append(("few-repairs", f"{fault}, so spells are taken to be exponential.", _MORE))
    if not (mimms := detail.outlook.fitted.mimms):
        return notes
    for name, side in (("up", mimms.up), ("down", mimms.down)):
        if side.law.family != model:
            fault = f"its {name} spells cannot fix a {model} shape, so they are exponential."
            notes.append(
                (
                    f"no-shape-for-{name}-spells",
                    fault,
                    f"It takes {FEWEST_FOR_SHAPE} whole spells of unequal length.",
                )
            )
    if mimms.up.law.family != "exponential":
        up = spells.up
        order = np.argsort(up.start, kind="stable")
        lengths = (up.end - up.start)[order]
        if trend := trend_warning(lengths, up.ended[order], up.item[order], name="between"):
            notes.append(("failures-drift", as_clause(trend), ""))
    return notes
