"""Random numbers that belong to things, not to the order in which they are asked for.

Each fault, task and mission has a key, derived from the run's, and each of its draws is a hash of
that key and the draw's purpose. So an aircraft's third radar fault needs the same part and the same
hours under every course of action, and a run is the same on whichever worker it falls.
"""

import math
from enum import IntEnum

import numpy as np

from ..terms import Family
from .layout import Key, kernel
from .records import Shop, Time

# The increment and the finaliser of the SplitMix64 generator.
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_FIRST, _SECOND = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


class Draw(IntEnum):
    NEXT = 0
    GAP = 1
    CRITICAL = 2
    TROUBLESHOOT = 3
    REPLACE = 4
    HOURS = 5
    CREW = 6
    FACILITY = 7
    FACILITY_HOURS = 8
    PARTS = 9
    PARTS_HOURS = 10
    REWORK = 11
    BAD_PART = 12
    SEQUEL = 13
    DONOR = 14
    FLEET = 15
    MISSIONS = 16
    SOURCES = 17
    SERVICES = 18


@kernel
def branch(key: Key, number: int) -> Key:
    """The key of something that belongs to this key's owner."""
    mixed = key + (np.uint64(number) + np.uint64(1)) * _GOLDEN
    mixed = (mixed ^ (mixed >> np.uint64(30))) * _FIRST
    mixed = (mixed ^ (mixed >> np.uint64(27))) * _SECOND
    return mixed ^ (mixed >> np.uint64(31))


@kernel
def uniform(key: Key) -> float:
    """Strictly between 0 and 1."""
    return (float(np.int64(key >> np.uint64(12))) + 0.5) / 2.0**52


@kernel
def happens(chance: float, key: Key, purpose: Draw) -> bool:
    return chance > 0 and uniform(branch(key, purpose.value)) < chance


@kernel
def draw(shop: Shop, time: Time, key: Key, purpose: Draw) -> float:
    if time.family == Family.FIXED:
        return time.scale
    return time.scale * _variate(shop, time, branch(key, purpose.value))


@kernel
def _variate(shop: Shop, time: Time, key: Key) -> float:
    chance = uniform(key)
    if time.family == Family.EXPONENTIAL:
        return -math.log(chance)
    if time.family == Family.WEIBULL:
        return math.exp(math.log(-math.log(chance)) / time.form)
    if time.family == Family.LOGNORMAL:
        return math.exp(time.form * _normal(key))
    if time.family == Family.GAMMA:
        return _gamma(time.form, key)
    if time.family == Family.TRIANGULAR:
        if chance < time.form:
            return time.offset + math.sqrt(chance * time.form)
        return time.offset + 1 - math.sqrt((1 - chance) * (1 - time.form))
    return _from_table(shop, time, chance)


@kernel
def _normal(key: Key) -> float:
    return math.sqrt(-2 * math.log(uniform(key))) * math.cos(math.tau * uniform(branch(key, 0)))


@kernel
def _gamma(form: float, key: Key) -> float:
    """Marsaglia and Tsang's method for one more than the shape, brought back down by a power."""
    lowered = math.exp(math.log(uniform(key)) / form)
    middle = form + 2 / 3
    while True:
        key = branch(key, 1)
        normal = _normal(key)
        root = 1 + normal / math.sqrt(9 * middle)
        cube = root * root * root
        if cube > 0:
            bound = normal * normal / 2 + middle * (1 - cube + math.log(cube))
            if math.log(uniform(branch(key, 2))) < bound:
                return middle * cube * lowered


@kernel
def _from_table(shop: Shop, time: Time, chance: float) -> float:
    """Straight lines between the knots, which begin at chance 0 and end at 1."""
    low, high = time.first_knot, time.last_knot
    while high - low > 1:
        middle = (low + high) >> 1
        if shop.knots[middle].chance < chance:
            low = middle
        else:
            high = middle
    below, above = shop.knots[low], shop.knots[high]
    part = (chance - below.chance) / (above.chance - below.chance)
    return below.hours + part * (above.hours - below.hours)
