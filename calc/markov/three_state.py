"""A chain over MC, NMCM (in maintenance) and NMCS (waiting for parts)."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import LinearConstraint, minimize

from ..arrays import Floats, Ints
from .history import MAX_GAP, MIN_STEPS

STATES = ("MC", "NMCM", "NMCS")
_MOVES = [(to, source) for source in range(3) for to in range(3) if to != source]
_BASIS = np.array([np.outer(np.eye(3)[to] - np.eye(3)[at], np.eye(3)[at]) for to, at in _MOVES])
"""How each of the six free chances enters the matrix, keeping every column's sum at 1."""
_SETTLES_IN = 7
"""Over a longer gap the first guess forgets where it began, and can hide a slower, better chain."""


class ThreeStateFit(NamedTuple):
    """Columns of `matrix` are today's state and rows tomorrow's, in the order of STATES."""

    matrix: Floats
    se: Floats
    steady_state: Floats
    sse: float


def fit_three_states(days: Ints, counts: Floats) -> ThreeStateFit | None:
    """Least squares on reports by states. None if the counts cannot separate the states."""
    length = np.diff(days)
    usable = length <= MAX_GAP
    size = counts.sum(axis=1, keepdims=True)
    start = (counts[:-1] * size[1:] / size[:-1])[usable]
    end, length = counts[1:][usable], length[usable]
    if len(end) < 2 * MIN_STEPS or np.linalg.matrix_rank(start) < 3:
        return None

    def predict(chances: Floats) -> tuple[Floats, Floats]:
        """Residuals (steps by states), and the slopes of the prediction by chance."""
        matrix = _matrix(chances)
        state, slope = start.copy(), np.zeros((len(start), len(_MOVES), 3))
        for day in range(length.max()):
            on = length > day
            slope[on] = slope[on] @ matrix.T + np.einsum("mts,ns->nmt", _BASIS, state[on])
            state[on] = state[on] @ matrix.T
        return end - state, slope

    guess = np.array([0.02, 0.02, 0.2, 0.1, 0.1, 0.1])
    misses, slope = predict(guess)
    size_of_miss = max(float((misses**2).mean()), 1e-6)
    units = np.sqrt(size_of_miss / (slope**2).sum(axis=(0, 2)))

    def objective(point: Floats) -> tuple[float, Floats]:
        misses, slope = predict(point * units)
        by_chance = -np.einsum("nmt,nt->m", slope, misses)
        return float((misses**2).sum()) / 2 / size_of_miss, by_chance * units / size_of_miss

    limits = np.vstack([np.eye(6), np.kron(np.eye(3), np.ones(2))])

    def search(first: Floats) -> tuple[float, Floats]:
        result = minimize(
            objective,
            first / units,
            jac=True,
            method="SLSQP",
            constraints=LinearConstraint(limits * units, 0, 1),
            options={"ftol": 1e-12, "maxiter": 500},
        )
        return float(result.fun), result.x * units

    least, chances = search(guess)
    if length.max() > _SETTLES_IN:
        slow_least, slow = search(guess / length.max() ** 2)
        chances = slow if slow_least < least * (1 - 1e-6) else chances
    matrix = np.clip(_matrix(chances), 0, 1)
    balance = np.vstack([matrix - np.eye(3), np.ones(3)])
    steady_state, _, rank, _ = np.linalg.lstsq(balance, np.array([0, 0, 0, 1.0]), rcond=1e-8)
    if rank < 3:
        return None
    misses, slope = predict(chances)
    # A day's three misses sum to zero, so the errors are clustered by day.
    bread = np.linalg.pinv(np.einsum("nmt,nkt->mk", slope, slope))
    influence = np.einsum("nmt,nt->nm", slope, misses) @ bread
    variance = (np.einsum("nm,mts->nts", influence, _BASIS) ** 2).sum(axis=0)
    se = np.sqrt(variance * len(end) / (len(end) - 3))
    return ThreeStateFit(matrix, se, steady_state.clip(0, 1), float((misses**2).sum()))


def _matrix(chances: Floats) -> Floats:
    return np.eye(3) + np.tensordot(chances, _BASIS, 1)
