"""Sums over ranges of steps, by addition alone.

A running total that adds rows as they enter and subtracts them as they leave loses every digit
once weights differ by e³⁶, which a strong factor soon brings about. Here each range is cut into
the few aligned blocks of a binary tree that cover it, so nothing is ever subtracted.
"""

import numpy as np

from ..arrays import Floats, Ints


class Ranges:
    """Row r covers the steps from `first[r]` up to, but not including, `last[r]`."""

    def __init__(self, first: Ints, last: Ints, steps: int) -> None:
        from scipy.sparse import csr_array

        self._leaves = 1 << (steps - 1).bit_length()
        self._steps = steps
        rows, blocks = [np.empty(0, np.int32)], [np.empty(0, np.int32)]
        row = np.flatnonzero(first < last).astype(np.int32)
        low, high = ((edge[row] + self._leaves).astype(np.int32) for edge in (first, last))
        while len(row):
            left, right = (low & 1).astype(bool), (high & 1).astype(bool)
            rows += [row[left], row[right]]
            blocks += [low[left], high[right] - 1]
            low, high = (low + 1) >> 1, high >> 1
            more = low < high
            row, low, high = row[more], low[more], high[more]
        places = np.concatenate(rows), np.concatenate(blocks)
        self._cover = csr_array((np.ones(len(places[0])), places), (len(first), 2 * self._leaves))

    def at_each_step(self, by_row: Floats) -> Floats:
        """For each step, the sum of the rows that cover it."""
        tree = np.asarray(self._cover.T @ by_row)
        for level in range(self._leaves.bit_length() - 1):
            size = 1 << level
            tree[2 * size : 4 * size] += np.repeat(tree[size : 2 * size], 2, axis=0)
        return tree[self._leaves : self._leaves + self._steps]

    def over_each_row(self, by_step: Floats) -> Floats:
        """For each row, the sum of the steps that it covers."""
        tree = np.zeros((2 * self._leaves, *by_step.shape[1:]))
        tree[self._leaves : self._leaves + self._steps] = by_step
        for level in reversed(range(self._leaves.bit_length() - 1)):
            size = 1 << level
            children = tree[2 * size : 4 * size]
            tree[size : 2 * size] = children[::2] + children[1::2]
        return np.asarray(self._cover @ tree)
