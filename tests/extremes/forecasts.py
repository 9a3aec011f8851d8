"""Fleets and chances at their extremes, and what any distribution of a count must satisfy."""

import numpy as np

from readiness.calc.markov import History

SIZES = (1, 2, 7, 160, 1_000)
HORIZONS = (1, 2, 30, 365)
RECORDS = ("all up", "all down", "never breaks", "never mends", "all or none", "busy", "collapses")


def assert_distributions(pmf, on_hand):
    assert pmf.shape[-1] == on_hand + 1
    assert pmf.min() >= 0
    assert np.abs(pmf.sum(axis=-1) - 1).max() < 1e-9


def assert_curves(curves):
    """Each is the chance that a wait goes on, and so falls, from 1 at most to 0 at least."""
    assert -1e-9 < np.min(curves, initial=0) <= np.max(curves, initial=0) < 1 + 1e-9
    assert np.diff(curves).max(initial=0) < 1e-9


def extreme_chances(rng, shape):
    """A random mix of 0, 1, all but either, and anything between."""
    kinds = [np.zeros(shape), np.ones(shape), rng.random(shape)]
    kinds += [10 ** -rng.uniform(2, 17, shape), 1 - 10 ** -rng.uniform(2, 17, shape)]
    return np.choose(rng.choice(5, shape, p=rng.dirichlet(np.full(5, 0.4))), kinds)


def who_is_down(record, size, days, rng):
    """Items by days."""
    day, turns = np.arange(days), rng.integers(1, days, (size, 1))
    busy = rng.random((size, days // 3 + 1)).repeat(3, axis=1)[:, :days] < 0.2
    down = {
        "all up": False,
        "all down": True,
        "never breaks": day < turns,
        "never mends": day >= turns,
        "all or none": rng.random(days) < 0.5,
        "busy": busy,
        "collapses": busy | (day >= days - 2),
    }
    return np.broadcast_to(down[record], (size, days))


def extreme_history(record, size, days, seed=0):
    """An odd seed gives it field days, and skips some reports."""
    rng = np.random.default_rng(seed)
    mc = size - who_is_down(record, size, days, rng).sum(axis=0)
    if seed % 2 == 0:
        return History.of(mc, size)
    reported = np.flatnonzero(np.r_[True, rng.random(days - 2) < 0.8, True])
    return History.of(mc[reported], size, days=reported, in_field=np.arange(days) % 20 > 15)
