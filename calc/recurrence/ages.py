"""Arithmetic on ages that every model shares: ties, time at risk and the width of bounds."""

from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats

TIE_TOLERANCE = 1.5e-8
"""Ages that differ by less than this share of their size, or of the median age, are one age."""


def tied(*columns: ArrayLike) -> list[Floats]:
    """The columns, with ages that are equal up to rounding made exactly equal across them all."""
    arrays = [np.asarray(column, dtype=float).ravel() for column in columns]
    joined = np.concatenate(arrays)
    if not np.isfinite(joined).all():
        raise ValueError(f"Ages must be finite, and one is {joined[~np.isfinite(joined)][0]}.")
    ordered = np.sort(joined)
    steps = np.diff(ordered)
    if not (steps > 0).any():
        return list(arrays)
    distinct = ordered[np.r_[True, steps > 0]]
    sizes = np.maximum(np.abs(distinct[1:]), abs(distinct[len(distinct) // 2]))
    apart = np.r_[True, np.diff(distinct) > TIE_TOLERANCE * sizes]
    if not apart.all():
        kept, merged = distinct[apart], np.r_[distinct[~apart], np.inf]
        moves = np.flatnonzero(merged[np.searchsorted(merged, joined)] == joined)
        joined[moves] = kept[np.searchsorted(kept, joined[moves]) - 1]
    return list(np.split(joined, np.cumsum([len(array) for array in arrays[:-1]])))


def time_at_risk(start: Floats, stop: Floats, at: ArrayLike, pace: ArrayLike = 1.0) -> Floats:
    """What all the windows together have run up by each of `at`, each at its own pace."""
    paces = np.broadcast_to(np.asarray(pace, dtype=float), start.shape)
    edges = np.r_[start, stop]
    order = np.argsort(edges, kind="stable")
    running = np.maximum(np.cumsum(np.r_[paces, -paces][order])[:-1], 0)
    totals = np.r_[0, np.cumsum(running * np.diff(edges[order]))]
    return np.interp(np.asarray(at, dtype=float), edges[order], totals)


def normal_limit(level: float) -> float:
    """How many standard errors either side hold `level` of a normal estimate."""
    if not 0 < level < 1:
        raise ValueError(f"The level must be between 0 and 1, not {level}.")
    return NormalDist().inv_cdf((1 + level) / 2)
