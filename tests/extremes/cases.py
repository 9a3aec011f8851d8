"""Seeded cases at the edges of what a user's file can hold."""

import numpy as np
from hypothesis import settings

MINUTE, DECADES = 1 / 1440, 10_000.0
"""In days."""
UNITS = (1 / 365.25, 1 / 7, 24, 1440)
"""What a day is in years, weeks, hours and minutes."""
CHANCES = (0.0, 1e-9, 1e-4, 0.03, 0.5, 0.97, 1 - 1e-4, 1 - 1e-9, 1.0)


def cases(count):
    """Run a test on so many generators, or on a hundred times as many under the fuzz profile."""

    def decorate(check):
        def test():
            scale = settings().max_examples // settings.get_profile("quick").max_examples
            for seed in range(count * scale):
                try:
                    check(np.random.default_rng(seed))
                except Exception as error:
                    error.add_note(f"The seed was {seed}.")
                    raise

        test.check = check
        return test

    return decorate


def one_of(rng, *choices):
    return choices[rng.integers(len(choices))]


def durations(rng, size):
    """Days above zero: all tied, all but tied, whole, ordinary, or from a minute to decades."""
    usual = one_of(rng, MINUTE, 1.0, 30.0, DECADES)
    return one_of(
        rng,
        np.full(size, usual),
        usual + MINUTE * rng.integers(0, 3, size),
        np.ceil(usual * rng.exponential(size=size)),
        usual * rng.weibull(one_of(rng, 0.5, 1, 8), size) + MINUTE / 60,
        np.exp(rng.uniform(np.log(MINUTE), np.log(DECADES), size)),
        np.where(np.arange(size) == 0, DECADES, MINUTE * rng.integers(1, 60, size)),
    )


def flags(rng, size):
    """None, a few, most or all."""
    return rng.random(size) < one_of(rng, 0, 0.1, 0.5, 0.9, 1, 1)


def labels(rng, size, most):
    """Numbers from 0, with none skipped."""
    return np.unique(rng.integers(0, most, size), return_inverse=True)[1]


def rising(*values, slack=1e-9):
    """Whether each is at most the next, up to rounding. A NaN is not."""
    values = np.array(np.broadcast_arrays(*values), float)
    low, high = values[:-1], values[1:]
    return bool(((low <= high) | np.isclose(low, high, slack, slack / 1000)).all())


def finite(*values):
    return all(np.isfinite(np.asarray(it, float)).all() for it in values)
