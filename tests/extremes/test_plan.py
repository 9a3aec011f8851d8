"""The choice of parts: nothing to spend or more than enough, for no vehicles or for hundreds."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from extremes.cases import DECADES, MINUTE, cases, one_of
from readiness.calc.plan.choice import Candidate, Limits, Way, choose
from readiness.calc.plan.downtime import split
from readiness.calc.plan.sequence import in_order

PARTS = "ABCDE"


def down_list(rng, size):
    """Two fleets, whose vehicles may have several ways, share a pool, and lack any quantity."""
    vehicles, names = [], list(PARTS[: one_of(rng, 1, 3, 5)])
    for _ in range(size):
        parts = tuple(dict.fromkeys(rng.choice(names, rng.integers(1, 4)).tolist()))
        ways = [
            Way(parts[: one_of(rng, 1, 3)], one_of(rng, 1, 50, 100), rng.random() < 0.7)
            for _ in range(one_of(rng, 0, 1, 1, 2))
        ]
        lacks = {it: one_of(rng, 0.5, 1, 1, 5000) for it in parts}
        shelves = {it: [PARTS.index(it)] for it in parts if rng.random() < 0.5}
        pool, loss = one_of(rng, None, 0, 0, 1), one_of(rng, None, 0, 100)
        fixed = frozenset(one_of(rng, "", "", "A"))
        vehicles.append(Candidate(one_of(rng, 0, 1), lacks, ways, pool, loss, fixed, shelves))
    return vehicles, Limits(
        one_of(rng, 0, 1, 1000),
        frozenset(one_of(rng, "", "B", PARTS)),
        rng.choice([0, 1, 2, 1e6], len(PARTS)).tolist(),
        one_of(rng, {}, {0: 0}, {0: 100, 1: 150}),
        frozenset(one_of(rng, [], [0], [0, 1])),
    )


@cases(60)
def test_every_limit_is_kept_and_every_step_can_be_taken(rng):
    vehicles, limits = down_list(rng, one_of(rng, 0, 1, 2, 8, 8, 20, 20, 20, 170))
    choice = choose(vehicles, limits)
    assert choice.worth >= 0
    chased = {part for it in choice.freed for part in it.expedited}
    assert len(chased) <= limits.most
    assert not chased & limits.barred
    freed, drawn = [it.vehicle for it in choice.freed], Counter()
    for it in choice.freed:
        own = vehicles[it.vehicle]
        assert sorted([*it.drawn, *it.expedited, *it.taken]) in [sorted(w.parts) for w in own.ways]
        drawn.update({part: own.lacks[part] for part in it.drawn})
        for part, donor in it.taken.items():
            assert donor not in freed
            assert vehicles[donor].pool == own.pool is not None
            assert part not in {*vehicles[donor].lacks, *own.fixed}
    assert all(drawn[part] <= held for part, held in zip(PARTS, limits.shelves, strict=True))
    given = [pair for it in choice.freed for pair in it.taken.items()]
    assert len(given) == len(set(given))
    assert sorted(at for it in in_order(choice.freed) for at in it.frees) == sorted(freed)


@cases(30)
def test_the_order_of_vehicles_changes_no_worth_and_more_means_never_lower_it(rng):
    vehicles, limits = down_list(rng, one_of(rng, 1, 2, 8))
    worth = choose(vehicles, limits).worth
    assert choose(vehicles[::-1], limits).worth == worth
    assert choose(vehicles, replace(limits, most=limits.most + 1)).worth >= worth
    assert choose(vehicles, replace(limits, shelves=[1e9] * len(PARTS))).worth >= worth


@cases(100)
def test_time_down_is_split_as_a_count_of_its_moments_would_split_it(rng):
    start, stop = np.sort(rng.integers(0, 12, 2))
    waits = np.sort(rng.integers(-3, 15, (one_of(rng, 0, 1, 4), 2)))
    unit = one_of(rng, MINUTE, 1, DECADES)
    found = np.array(split(start * unit, stop * unit, (waits * unit).tolist())) / unit
    assert found.min() > -1e-9
    assert found.sum() == pytest.approx(stop - start)
    waited = sum(any(a <= it < b for a, b in waits) for it in range(start, stop))
    assert found[1] == pytest.approx(waited)
