"""How estimated dates slip, and what one therefore says about a wait.

A slip is the log of the time that a wait took, from the day of a promise, over the time promised.
A unit has a usual slip and a scatter about it, or else its dates mean nothing. All three start from
a prior and are learned from its old promises, those still unmet included.
"""

import itertools
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple, Self

import numpy as np
from scipy.special import expit, log_softmax, ndtr

from ..arrays import Floats, Ints
from ..intervals import firsts
from .schedule import Promise
from .waits import DAYS, Promises, Waits

_USUAL, _SCATTER = np.array(
    list(itertools.product(np.arange(-1, 2.01, 0.1), (0.1, 0.25, 0.5, 0.8, 1.4)))
).T
_MEANINGLESS = _SCATTER.max() == _SCATTER
_WILD = 0.05
"""Even where the dates are good, this share of them means nothing."""
_SLIPS = np.arange(-9, 9, 0.04)
_OPEN_MIND = 0.3
"""A date may tell of a wait unlike any on record, so this much of the belief is spread evenly over
waits of days, weeks and months before the date is weighed. Nearly all of it is, for a date later
than nearly any wait would have run, and all for a date that has passed."""
_FEW_UNDATED = 5
_FORM_CENTRE, _FORM_SPREAD = np.array(
    list(itertools.product(np.arange(0, 5, 0.1), (0.25, 0.5, 0.8, 1.2)))
).T
_FORM_ODDS = log_softmax(-((_FORM_CENTRE - np.log(14)) ** 2) / 2)
_FORM_SPANS = np.array([7, 14, 21, 30, 45, 60, 90])
"""Dates that mean nothing are a lognormal number of days off, most likely about two weeks. Or, as
likely, they are spread evenly over one of these spans."""


class Prior(NamedTuple):
    """The wait is expected to take `times` as long as promised, give or take a factor of `doubt`.

    `meaningless` is the chance that a unit's dates say nothing. An early end scatters by only
    `early` times as much as a late one. `extra_days` are added to both times, so that even a date
    close at hand can slip by days.
    """

    times: float
    doubt: float
    meaningless: float
    early: float
    extra_days: float


COMPLETION = Prior(times=1.5, doubt=1.6, meaningless=0.2, early=1, extra_days=0)
SHIPPING = Prior(times=1.5, doubt=1.4, meaningless=0.02, early=0.5, extra_days=3)
"""A job can be hurried, but a part seldom comes long before it is due to ship."""


class Kept(NamedTuple):
    """Of the first dates that have come `due`, how many were `met`, and the median days by which
    the rest were `late`. One that is still unmet counts as late by its days so far.
    """

    due: int
    met: int
    late: float | None


class Slip(NamedTuple):
    """`below` is the chance of a slip under each of _SLIPS, if the dates mean anything. `odds`
    are the log odds that they do, and `evidence` is what the dates now standing add to those.

    With `from_start`, a promise of unknown date is taken as made when its wait began, as the old
    ones were from which the slip was learned.
    """

    prior: Prior
    below: Floats
    odds: float
    from_start: bool
    kept: Kept
    evidence: float = 0

    @classmethod
    def fit(cls, waits: Waits, today: int, prior: Prior) -> Self:
        promises, from_start = _old_promises(waits)
        stop, ended = np.minimum(waits.stop, today)[promises.row], waits.ended[promises.row]
        share = np.where(_MEANINGLESS, prior.meaningless, (1 - prior.meaningless) / 4)
        loglik = (
            np.log(share) - (np.log(np.exp(_USUAL) / prior.times) / np.log(prior.doubt)) ** 2 / 2
        )
        if len(stop):
            cases = np.column_stack([stop - promises.made, promises.due - promises.made, ended])
            cases, repeats = np.unique(cases, axis=0, return_counts=True)
            taken, lead, over = cases.T
            before, after = (_below(_slip(it, lead, prior), prior) for it in (taken - 1, taken))
            chance = np.where(over, after - before, 1 - after)
            # The promises of one wait all end on one day, and together count as one.
            worth = firsts(promises.row).mean()
            loglik += worth * np.log(chance + 1e-12) @ repeats
        meant = np.logaddexp.reduce(loglik[~_MEANINGLESS])
        below = np.exp(loglik[~_MEANINGLESS] - meant) @ _below_each(prior)
        odds = float(meant - np.logaddexp.reduce(loglik[_MEANINGLESS]))
        return cls(prior, below, odds, from_start, _kept(waits, promises, today))

    def _fit_to(self, curve: Floats, since: int, lead: int) -> Floats:
        """For each day, the chance that the wait ends then and was given this promise."""
        slips = _slip(since + DAYS, lead, self.prior)
        widths, fits = np.diff(slips), np.diff(np.interp(slips, _SLIPS, self.below))
        open_mind = max(_OPEN_MIND, _lateness(curve, lead - since)) if lead > since else 1
        belief = (1 - open_mind) * -np.diff(curve) + open_mind * widths / widths.sum()
        return belief * (fits / widths + 1e-12)

    def screened(self, standing: Sequence[tuple[Floats, Promise]], today: int) -> "Slip":
        """Having looked at the dates that now stand, each with its wait's curve.

        Real estimates differ as the jobs do. Dates that pay no heed to the job are more likely
        to have been filled in for form's sake. A date given to several jobs counts once.
        """
        leads = {it.due - today: curve for curve, it in standing if it.made is None}
        leads = {lead: curve for lead, curve in leads.items() if lead > 0}
        if len(leads) < 2 or self.from_start:
            return self
        real = sum(np.log(self._fit_to(curve, 0, lead).sum()) for lead, curve in leads.items())
        return self._replace(evidence=float(real - _for_form(np.array(list(leads)))))

    def weigh(self, curve: Floats, promise: Promise, start: int, today: int) -> Floats:
        """The curve of a wait that began at `start`, in the light of its promise."""
        passed = promise.due <= today
        made = promise.made
        if made is None:
            made = start if passed or self.from_start else today
        ends = self._fit_to(curve, today - made, promise.due - made)
        # Whatever the other dates suggest, nobody names a date that late for nothing.
        lateness = _lateness(curve, promise.due - today)
        trust = max(expit(self.odds + self.evidence), expit(self.odds) * lateness) * (1 - _WILD)
        weighed = trust * (1 - np.r_[0, ends.cumsum()] / ends.sum()).clip(0) + (1 - trust) * curve
        # A date that has passed is never better news than no date.
        return np.maximum(weighed, curve) if passed else weighed


def _lateness(curve: Floats, days: int) -> float:
    """The chance that four such waits would all be over by then, if nothing had been promised."""
    return float(1 - np.interp(days, DAYS, curve)) ** 4


def _for_form(leads: Ints) -> float:
    """The log density of these days ahead, on a log scale, if the dates mean nothing."""
    logs = np.log(leads - 0.25)[:, None]
    scores = (logs - _FORM_CENTRE) / _FORM_SPREAD
    bunched = _FORM_ODDS + (-(scores**2) / 2 - np.log(_FORM_SPREAD * np.sqrt(2 * np.pi))).sum(
        axis=0
    )
    spans = _FORM_SPANS[leads.max() <= _FORM_SPANS + 1]
    even = (logs - np.log(spans)).sum(axis=0) - np.log(len(_FORM_SPANS))
    return float(np.logaddexp.reduce(np.r_[bunched, even]) - np.log(2))


def _slip(taken: Floats, lead: Floats | int, prior: Prior) -> Floats:
    """By the end of the day `taken`. The promise stands for the middle of its own day."""
    promised = np.maximum(lead - 0.25, 0.125) + prior.extra_days
    return np.log(np.maximum(taken + 0.25 + prior.extra_days, 1e-3) / promised)


def _below(slips: Floats, prior: Prior) -> Floats:
    """Candidates by slips, of the chance of a smaller one."""
    gap = slips - _USUAL[:, None]
    early = np.where(_MEANINGLESS, 1, prior.early)[:, None]
    own = ndtr(gap / (_SCATTER[:, None] * np.where(gap < 0, early, 1)))
    return (1 - _WILD / 5) * own + _WILD / 5 * ndtr(gap / _SCATTER.max())


@cache
def _below_each(prior: Prior) -> Floats:
    return _below(_SLIPS, prior)[~_MEANINGLESS]


def _old_promises(waits: Waits) -> tuple[Promises, bool]:
    """The dated ones, and the rest as if made when their waits began, if enough of those ended."""
    undated = ~np.isnan(waits.due)
    undated[waits.dated.row] = False
    from_start = bool((undated & waits.ended).sum() >= _FEW_UNDATED)
    rows = np.flatnonzero(undated & from_start)
    found = Promises.of(
        np.r_[waits.dated.row, rows],
        np.r_[waits.dated.made, waits.start[rows]],
        np.r_[waits.dated.due, waits.due[rows]],
    )
    return found.take((found.due >= found.made) & (waits.stop[found.row] >= found.made)), from_start


def _kept(waits: Waits, promises: Promises, today: int) -> Kept:
    first = promises.take(firsts(promises.row) & (promises.due < today))
    late = np.minimum(waits.stop, today)[first.row] - first.due
    late = late[waits.ended[first.row] | (late > 0)]
    missed = late[late > 0]
    return Kept(
        len(late), len(late) - len(missed), float(np.median(missed)) if len(missed) else None
    )
