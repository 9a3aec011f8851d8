"""Parts: demand of none or thousands, waits of no time or decades, and any budget."""

import numpy as np
import pytest

from extremes.cases import UNITS, cases, durations, finite, flags, labels, one_of, rising
from readiness.calc.supply import stock_level, supply_times
from readiness.calc.supply.pooled_demand import likely_sizes, occasions, pooled_rates
from readiness.calc.supply.pooled_waits import pooled_waits
from readiness.calc.supply.repeats import chance_if_uneven
from readiness.calc.supply.spares import Store, vehicles_ready
from readiness.calc.supply.stock import Demand, every_level


def orders(rng):
    size = one_of(rng, 1, 2, 12, 40, 600)
    days = durations(rng, size) * one_of(rng, 1, 1, flags(rng, size))
    return labels(rng, size, one_of(rng, 1, 3, size)), days, flags(rng, size)


def demand_for(rng, parts):
    rate = rng.choice([1e-9, 1e-3, 0.05, 1, 10], parts)
    days = rng.choice([0, 1 / 1440, 1, 30, 365], parts)
    spreads = rng.choice([0, 0.01, 0.5, 3], (2, parts)) * (rng.random() < 0.5)
    sizes = rng.choice(one_of(rng, [1.0], [1.0], [1, 2.5, 4], [1.0, 5000], [5000.0]), (parts, 3))
    return Demand(rate, spreads[0], days, spreads[1], sizes, np.ones(parts))


@cases(60)
def test_supply_times_lie_among_the_waits_in_any_unit_and_order(rng):
    part, days, came = orders(rng)
    found, unit, order = (
        supply_times(part, days, came),
        one_of(rng, *UNITS),
        rng.permutation(len(part)),
    )
    other = supply_times(part[order], unit * days[order], came[order])
    assert rising(days.min(), found.mean, days.max())
    known = ~np.isnan(found.p90)
    assert rising(*(it[known] for it in (found.shortest, found.median, found.p90, found.longest)))
    for name in ("mean", "median", "p90"):
        assert getattr(other, name) == pytest.approx(unit * getattr(found, name), nan_ok=True)


@cases(50)
def test_pooled_waits_are_no_shorter_than_those_seen(rng):
    part, days, came = orders(rng)
    if not (found := pooled_waits(part, days, came, part.max() + 2)):
        assert came.sum() < 10
        return
    assert finite(*found)
    assert rising(0, found.beyond, 1)
    assert min(found.days.min(), found.spread.min(), found.to_come.min()) >= 0
    assert not found.to_come[came].any()
    assert found.mean == pytest.approx(found.days[part].mean())
    assert rising(days.mean(), found.mean)


@cases(15)
def test_a_part_that_was_ordered_more_is_expected_more(rng):
    choices = one_of(rng, [1], [1, 2], [199, 200, 201], [1, 5000], [5000], range(1, 300))
    counts = np.sort(rng.choice(choices, one_of(rng, 1, 2, 30, 10_000)))
    found = pooled_rates(counts)
    assert finite(*found)
    assert min(found.orders.min(), found.spread.min(), found.unseen) >= 0
    assert rising(0, *found.orders[counts < 200], 250)
    assert rising(0, found.orders.sum() + found.unseen, 1.3 * counts.sum() + 2)


@cases(40)
def test_likely_sizes_and_occasions_keep_parts_apart(rng):
    size = one_of(rng, 1, 2, 5, 200)
    part = labels(rng, size, one_of(rng, 1, 3, size))
    quantity = rng.choice(one_of(rng, [7.0], [1.0, 2], [1.0, 100_000]), size)
    sizes = likely_sizes(part, quantity)
    assert len(sizes) == part.max() + 1
    assert rising(1, sizes, quantity.max() ** 2)
    day = rng.integers(0, one_of(rng, 1, 3, 3650), size)
    occasion = occasions(part, day)
    assert len(set(zip(occasion, part, day, strict=True))) == occasion.max() + 1


@cases(60)
def test_more_stock_never_does_worse_and_no_stock_leaves_all_demand_short(rng):
    demand, resupply = demand_for(rng, one_of(rng, 1, 2)), rng.random() < 0.7
    levels = every_level(demand, resupply)
    due = demand.orders_per_day * demand.days
    assert levels.backorders[levels.first] == pytest.approx(due, rel=1e-3, abs=1e-6)
    for own in np.split(np.arange(len(levels.backorders)), levels.first[1:]):
        backorders, filled = levels.backorders[own], levels.fill_rate[own]
        assert np.diff(backorders).max(initial=0) <= 0 <= backorders[-1] < 1e-4
        assert np.diff(filled).min(initial=0) > -1e-9
        assert 0 <= filled[0] <= filled[-1] == pytest.approx(1, abs=1e-6)


@cases(40)
def test_a_stock_level_meets_its_goal_and_rises_with_it(rng):
    rate, days = one_of(rng, 0, 1e-9, 0.1, 20), one_of(rng, 0, 1 / 1440, 30, 365)
    quantities = one_of(rng, [1], [0, 1], [3], [1, 2, 50], [0.5])
    goals = 1e-9, 0.5, 0.95, 1 - 1e-9
    found = [stock_level(rate, days, goal, quantities) for goal in goals]
    assert rising(goals, [it.fill_rate for it in found], 1)
    assert rising(1, *(it.level for it in found))
    assert stock_level(rate / 24, days * 24, 0.95, quantities).level == found[2].level


@cases(40)
def test_a_budget_is_kept_and_more_money_never_buys_less(rng):
    parts = one_of(rng, 1, 2, 6)
    demand = Demand.known(rng.choice([1e-9, 0.01, 0.3, 30], parts), rng.choice([0.0, 1, 30], parts))
    price, shelf = (
        rng.choice([0.01, 0.07, 19.99, 750_000], parts),
        rng.choice([0, 0, 2, 1e6], parts),
    )
    store = Store(every_level(demand), price, demand.orders_per_day, shelf)
    budgets = sorted([0, 0.005, price.min(), price.sum(), 1e6, 1e12])
    bought = [store.outcome(store.for_budget(it, 20_000).places) for it in budgets]
    assert rising(0, [it.cost for it in bought], budgets)
    assert bought[0] == store.outcome(store.held)
    assert bought[-1].backorders == pytest.approx(0, abs=1e-6)
    assert rising(*(it.backorders + 1e-3 for it in bought[::-1]), slack=1e-5)
    goals = 1e-9, 0.5, 0.95, 1 - 1e-9, 1
    filled = [store.outcome(store.for_fill(it, 20_000).places) for it in goals]
    assert rising(goals, [it.fill_rate for it in filled], 1)
    curve = store.curve(one_of(rng, *budgets))
    assert rising(0, *(it.cost for it in curve))
    assert rising(0, *(it.backorders for it in curve[::-1]))


@pytest.mark.parametrize("vehicles", [1, 2, 10_000])
def test_the_vehicles_ready_fall_from_all_to_none(vehicles):
    ready = [vehicles_ready(vehicles, it) for it in (1e9, 5, 1e-9, 0)]
    assert ready == sorted(ready)
    assert (ready[0], ready[-1]) == (0, vehicles)


@cases(40)
def test_more_failures_in_the_same_time_are_never_less_surprising(rng):
    items = one_of(rng, 1, 2, 3, 14, 10_000)
    exposure = rng.choice(one_of(rng, [365.0], [1.0, 3650]), items)
    failures = rng.poisson(exposure * one_of(rng, 0, 1e-4, 0.02, 0.9))
    failures[0] = one_of(rng, failures[0], 0, exposure[0])
    found = chance_if_uneven(failures, exposure)
    assert rising(0, np.array(found), 1)
    assert rising(1, found.at_least + found.at_most)
    assert found.at_least[failures == 0] == pytest.approx(1)
    order = rng.permutation(items)
    other = chance_if_uneven(failures[order], 24 * exposure[order])
    assert np.abs(other.at_least - found.at_least[order]).max() < 0.02
