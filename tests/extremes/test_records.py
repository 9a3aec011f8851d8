"""Intervals, discoveries, meters and order numbers, against plain loops and scipy."""

from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from extremes.cases import CHANCES, cases, durations, labels, one_of, rising
from readiness.calc.discoveries import FALSE_DISCOVERY_RATE, discoveries
from readiness.calc.intervals import covered_until, pairs
from readiness.calc.records.extremes import beyond_reason
from readiness.calc.records.meters import in_order, meter_at, out_of_order
from readiness.calc.records.numbering import gaps_in_runs, split_numbers


@cases(60)
def test_intervals_are_covered_and_paired_as_by_a_loop(rng):
    size = one_of(rng, 0, 1, 2, 30)
    item = np.sort(rng.choice(one_of(rng, [0], [0, 1, 2], [3, 9_999]), size))
    end = rng.choice([-np.inf, -1, 0, 1e-9, 5, np.inf], size)
    latest = [end[:at][item[:at] == item[at]].max(initial=-np.inf) for at in range(size)]
    assert covered_until(item, end).tolist() == latest
    wanted = rng.choice([0, 2, 3, 10_000], one_of(rng, 0, 1, 9))
    assert np.array_equal(pairs(item, wanted), np.nonzero(wanted[:, None] == item))


@cases(60)
def test_discoveries_are_scipys(rng):
    size = one_of(rng, 0, 1, 2, 10_000)
    p = one_of(rng, rng.choice(CHANCES, size), rng.random(size) ** one_of(rng, 1, 8))
    assert np.array_equal(discoveries(p), stats.false_discovery_control(p) <= FALSE_DISCOVERY_RATE)


@cases(60)
def test_only_the_very_largest_are_beyond_reason_in_any_unit_and_order(rng):
    size = one_of(rng, 0, 1, 7, 8, 30, 10_000)
    like, values = labels(rng, size, one_of(rng, 1, 3, 300)), durations(rng, size)
    found, order = beyond_reason(like, values), rng.permutation(size)
    assert np.array_equal(beyond_reason(like[order], 64 * values[order]), found[order])
    for group in np.unique(like[found]):
        own = like == group
        assert found[own].sum() <= np.ceil(own.sum() / 10)
        assert values[own & found].min() > values[own & ~found].max()


@cases(80)
def test_the_fewest_readings_are_set_aside(rng):
    size = one_of(rng, 1, 2, 7)
    item, usage = rng.choice([0, 9_999], size), rng.choice([0, 0.1, 5, 5, 1e7], size)
    when = rng.choice([-(10**9), 0, 1, 64 * 10**9], size)
    order = in_order(item, when, usage)
    rows = list(zip(item, when, usage, strict=True))
    assert [rows[at] for at in order] == sorted(rows)
    item, usage = item[order], usage[order]
    slips = out_of_order(item, usage)
    for each in np.unique(item):
        own, kept = usage[item == each], usage[(item == each) & ~slips]
        assert kept.tolist() == sorted(kept)
        assert not any(list(it) == sorted(it) for it in combinations(own, len(kept) + 1))


@cases(80)
def test_a_meter_never_runs_backwards_and_shows_its_readings(rng):
    size = one_of(rng, 0, 1, 2, 9)
    when, meter = durations(rng, size).cumsum(), rng.choice([0, 0.1, 1e6], size).cumsum()
    facts = one_of(rng, 0, -3650), one_of(rng, 0, 1e-9, 500), rng.random() < 0.5
    moments = np.sort(np.r_[when, -1e4, 0, durations(rng, 5), 1e5])
    assert rising(0, *meter_at(moments, when, meter, *facts))
    assert meter_at(when, when, meter, *facts) == pytest.approx(meter)


@cases(40)
def test_the_numbers_missing_from_a_run_are_counted_in_any_order(rng):
    size, first = one_of(rng, 1, 2, 10, 2_000), one_of(rng, 0, 1, 10**14)
    number = first + np.cumsum(rng.choice(one_of(rng, [0], [1], [0, 1, 1, 3]), size))
    number = rng.permutation(number)
    pattern = one_of(rng, "{}", "RP-{:04}", "Ä/{}-x")
    stem, read = split_numbers(np.array([pattern.format(it) for it in number], object), 1)
    assert np.array_equal(read, number)
    assert len(set(stem)) == 1
    within, missing, share = gaps_in_runs(np.zeros(size, int), number)
    held, span = len(set(number)), np.ptp(number) + 1
    assert len(within) == size * (held >= 10)
    if len(within):
        assert missing.sum() == span - held
        assert share == pytest.approx(held / span)
