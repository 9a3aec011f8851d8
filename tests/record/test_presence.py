"""Who joined late or left early, against simulated fleets whose true dates are known."""

import numpy as np
import pytest

from readiness.calc.records.presence import Unknown, presence, unseen_items

DAYS = 1000


def orders(rng, items, each, shape=1, joined=0, left=DAYS):
    """Unevenly used items, whose failures follow a power law, while they are in the fleet."""
    item = np.repeat(np.arange(items), rng.poisson(each * rng.gamma(4, 0.25, items)))
    day = np.floor(DAYS * rng.random(len(item)) ** (1 / shape))
    held = (day >= (joined + np.zeros(items))[item]) & (day <= (left + np.zeros(items))[item])
    return item[held], day[held]


def watches(items, item, day):
    start, stop, unknown = np.zeros(items), np.full(items, float(DAYS)), np.ones(items, bool)
    came, went = presence(item, day, day, start, stop, Unknown(unknown, unknown))
    return np.fmax(start, came), np.fmin(stop, went)


def laplace(item, day, start, stop):
    return (day - (start + stop)[item] / 2).sum() / np.sqrt(((stop - start)[item] ** 2).sum() / 12)


@pytest.mark.parametrize("shape", [0.7, 1, 2, 3])
def test_a_fleet_that_was_whole_throughout_is_seldom_said_to_have_changed(shape):
    rng, came, went = np.random.default_rng(1), 0, 0
    for _ in range(300):
        items = rng.choice([*range(1, 15), 58])
        start, stop = watches(items, *orders(rng, items, rng.choice([3, 10, 30]), shape))
        came, went = came + start.any(), went + (stop < DAYS).any()
    assert came <= 9
    assert went <= 1


@pytest.mark.parametrize(("items", "each"), [(6, 50), (40, 20)])
@pytest.mark.parametrize("change", ["grows", "shrinks", "turns over"])
def test_coming_and_going_leaves_no_more_trends_than_chance_does(change, items, each):
    rng, trends = np.random.default_rng(2), 0
    for _ in range(100):
        late = rng.uniform(200, 800, items) * (np.arange(items) >= items // 3)
        first = rng.uniform(-400, 800, items)
        spans = {
            "grows": (late, DAYS),
            "shrinks": (0, DAYS - late),
            "turns over": (first, first + 600),
        }
        item, day = orders(rng, items, each, 1, *spans[change])
        trends += abs(laplace(item, day, *watches(items, item, day))) > 1.96
    assert trends <= 12


def test_wear_still_shows_in_a_fleet_that_grew():
    rng, found = np.random.default_rng(3), 0
    for _ in range(50):
        item, day = orders(rng, 12, 30, 2.5, rng.uniform(200, 800, 12) * (np.arange(12) >= 4))
        found += laplace(item, day, *watches(12, item, day)) > 1.96
    assert found >= 48


@pytest.mark.parametrize("mean", [0.7, 2, 8])
def test_the_number_of_items_with_no_order_is_estimated_from_the_rest(mean):
    fleets = np.random.default_rng(1).poisson(mean, (200, 100))
    found = np.mean([unseen_items(it[it > 0]) for it in fleets])
    assert found == pytest.approx(100 * np.exp(-mean), rel=0.08, abs=0.05)
