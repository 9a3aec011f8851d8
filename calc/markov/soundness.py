"""The check that every forecast passes before it is used. It refuses, and never mends."""

import numpy as np

from ..arrays import Floats, Ints
from . import counts

_ROUNDING = 1e-6


class UnsoundError(ArithmeticError):
    """A routine gave figures that no fleet could have. No data should be able to cause it."""


def check_distribution(pmf: Floats, on_hand: int) -> Floats:
    """Return `pmf` if each row is a distribution of 0 to `on_hand`, or else raise UnsoundError."""
    if pmf.shape[-1] != on_hand + 1:
        raise UnsoundError(f"there are chances for {pmf.shape[-1]:,} counts, not {on_hand + 1:,}")
    if not (np.isfinite(pmf) & (pmf >= 0)).all():
        raise UnsoundError("a chance is negative, or is not a number")
    if (np.abs(pmf.sum(axis=-1) - 1) > _ROUNDING).any():
        raise UnsoundError("a day's chances do not sum to 1")
    check_counts(counts.mean(pmf), on_hand)
    for level in counts.BAND:
        check_counts(counts.quantile(pmf, level), on_hand)
    return pmf


def check_counts(figures: Floats | Ints, on_hand: int) -> None:
    """Raise UnsoundError unless each of these counts, or expected counts, is from none to all."""
    if not np.all((figures >= -_ROUNDING) & (figures <= on_hand * (1 + _ROUNDING))):
        raise UnsoundError(f"a count is not from 0 to {on_hand:,}")
