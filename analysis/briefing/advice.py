"""What should the commander do, and how far should they trust the numbers?"""

from typing import NamedTuple

import numpy as np

from ...calc.markov import Backtest
from .. import words
from ..counts.status import Status
from ..forecast.backtest import STANDS_FOR, clear_skill, days_briefed, record_sentences
from ..forecast.outlook import Outlook
from ..plan import wording
from ..plan.plan import Plan
from ..plan.steps import LIKELY
from ..plan.vehicles import Case
from ..study import FleetAsOf

IN_DOUBT = "With care: the data is in doubt."
AT_FAULT = "With care: Readiness met a fault."
_SETTLES = "A Deadlined column would settle it."
UNSAID = f"The goal and the chances suppose that every order stops its vehicle. {_SETTLES}"
_LONG_RECORD = 90
_STALE = 3
_NEARLY_HELD, _SELDOM_HELD = 0.75, 0.5
_ENOUGH_TRIES, _ENOUGH_MOVES, _REPLAYED_DAYS = 10, 20, 730
"""A replay proves little with fewer independent tries, or if the count seldom moved in its days."""


class Advice(NamedTuple):
    """A short lead, and the evidence for it."""

    lead: str
    reason: str
    urgent: bool = False


def recommend(plan: Plan, case: Case) -> Advice | None:
    """The plan's first step. Every chance comes from the same forecast that the chart shows."""
    outlook, steps = case.outlook, plan.steps_of(case)
    if outlook and outlook.status.age > 7:
        reason = f"The last count is {outlook.status.age:,} days old."
        return Advice("Get a current report before deciding.", reason, urgent=True)
    if steps:
        lead, result = wording.first_step(plan, case)
        return Advice(lead, f"{result} {wording.sequel(plan, case)}".strip(), urgent=True)
    if outlook and round(outlook.key_chance * 20) >= LIKELY * 20:
        return _on_course(outlook, wording.day(case.key_day))
    return Advice(*wording.no_steps(plan, case), urgent=True) if outlook else None


def _on_course(outlook: Outlook, when: str) -> Advice:
    if outlook.caveat and outlook.plan.any():
        reason = "The goal is likely in garrison, but this record cannot price a day in the field."
        return Advice("Keep a margin for the planned training.", reason)
    reason = f"The goal is likely to be met on {when}"
    if outlook.period_chance >= 0.5:
        return Advice("Hold the present plan.", f"{reason}, and over the period.")
    if outlook.status.bank.left < 0:
        return Advice("Hold the present plan.", f"{reason}, though this period's is already lost.")
    reason += f", but probably not over the period, which has {outlook.status.bank_text} left."
    return Advice("Guard the remaining bank time.", reason, urgent=True)


def trust(status: Status, record: Backtest, in_doubt: bool) -> Advice:
    """How far to trust a forecast that scored so on the fleet's own past, as far ahead as now."""
    subject, history = status.subject, status.subject.history
    reason, score = (
        " ".join(record_sentences(subject, record)),
        record.nearest(days_briefed(subject)),
    )
    replayed = history.days > history.days[-1] - _REPLAYED_DAYS
    moves = np.count_nonzero(np.diff((history.on_hand - history.mc)[replayed]))
    if in_doubt:
        return Advice(IN_DOUBT, reason, urgent=True)
    if status.age > _STALE:
        return Advice("With care: the data is old.", reason, urgent=True)
    if score.too_narrow or score.in_range < _SELDOM_HELD:
        return Advice("With care: past ranges were too narrow.", reason, urgent=True)
    if days_briefed(subject) > STANDS_FOR * max(it.days for it in record.horizons):
        return Advice("As a guide: untested this far ahead.", reason)
    if history.span < _LONG_RECORD:
        return Advice("As a guide: the record is short.", reason)
    if moves < _ENOUGH_MOVES or score.skill is None:
        return Advice("As a guide: the count has seldom changed.", reason)
    if score.independent < _ENOUGH_TRIES:
        return Advice("As a guide: few forecasts were tested.", reason)
    if score.in_range < _NEARLY_HELD:
        return Advice("As a guide: past ranges may be too narrow.", reason)
    if clear_skill(score) < 0:
        return Advice("As a guide: simple guesses did better.", reason)
    if not clear_skill(score):
        return Advice("Well tested for its range.", reason)
    return Advice("Well tested on this fleet.", reason)


def is_derived(subject: FleetAsOf) -> bool:
    """Whether its counts were worked out from other records, and not reported."""
    return bool(subject.reconciliation and subject.reconciliation.derived)


def data_sentence(status: Status) -> str:
    """How old and how complete the data is."""
    subject, history = status.subject, status.subject.history
    if subject.reconciliation and is_derived(subject):
        basis = subject.reconciliation.basis
        unsaid = f" Nothing says that each does. {_SETTLES}" if subject.unsaid_sheets else ""
        return basis + unsaid
    reports, missing = (
        len(history.days),
        status.subject.fleet.missed(*history.days[[0, -1]].tolist()),
    )
    age = f"{words.plural(status.age, 'day')} old" if status.age else "current"
    sentence = (
        f"It rests on {words.plural(reports, 'report')} with "
        f"{words.plural(missing, 'day') if missing else 'no day'} missing; the latest is {age}."
    )
    if subject.reconciliation and 0 < subject.reconciliation.last_typed < subject.last_day:
        sentence = subject.reconciliation.basis
    if bad := subject.fleet.set_aside:
        newer = any(day is not None and day > subject.last_day for day in bad)
        sentence += f" {words.plural(len(bad), 'bad row')} had to be set aside"
        sentence += ", including a newer report." if newer else "."
    return sentence
