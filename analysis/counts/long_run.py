"""Fit a fleet's long run to its counts, with whatever its orders and services add to them."""

import numpy as np

from ...calc.arrays import Floats, Ints
from ...calc.availability import Spells
from ...calc.availability.down_days import NEVER, Absences
from ...calc.forecast.services import against_counts, against_spells, without_scheduled
from ...calc.markov.direct import tally
from ...calc.markov.long_run import MOST_DAYS, LongRun
from ...calc.markov.repair_mix import Repairs
from ..study import FleetAsOf


def fit_long_run(subject: FleetAsOf) -> LongRun:
    """Planned work is set apart from breakdowns. Raises NoEstimateError if little is known."""
    history, found, calendar = subject.history, subject.reconciliation, subject.shop_record.calendar
    in_services = history.on_hand - against_counts(calendar, history)[1].on_hand
    if found is None or found.conflict or not found.has_past:
        moves = np.where(history.days > subject.last_day - MOST_DAYS, typed_moves(subject), np.nan)
        return LongRun.of(
            history, in_services, None if in_services.any() else tally(history, *moves)
        )
    spells = against_spells(calendar, found.items.spells, found.items.serials.tolist())[1]
    unplanned = without_scheduled(spells)
    by_orders = _down_on(history.days, spells) - _down_on(history.days, unplanned)
    in_services = np.maximum(in_services, by_orders).clip(0, history.on_hand - history.mc)
    return LongRun.of(history, in_services, _repairs(unplanned, subject.last_day - MOST_DAYS))


def typed_moves(subject: FleetAsOf) -> Floats:
    """Each report's Breakdowns, and its Repairs."""
    counts = subject.fleet.reports[["Breakdowns", "Repairs"]]
    # A blank beside a number means none. Two blanks mean that the day was not counted.
    return counts.fillna(0).where(counts.notna().any(axis=1), axis=0).to_numpy(float).T


def _down_on(days: Ints, spells: Spells) -> Ints:
    counted, up, on_hand = spells.daily_counts()
    return np.interp(days, counted, on_hand - up, 0, 0).astype(np.int64)


def _repairs(spells: Spells, after: int) -> Repairs:
    """Those that were seen to begin after that day."""
    runs = Absences.of(spells)
    seen = runs.first > np.maximum(runs.joined[runs.item], after)
    ended = runs.stop < np.minimum(runs.left[runs.item], NEVER)
    return Repairs((np.minimum(runs.stop, runs.today + 1) - runs.first)[seen], ended[seen])
