"""Sums up and down trees, by pointer doubling: log(depth) passes over arrays, and no recursion.

A node is a position, and -1 is "none". Working arrays have one more element, which -1 indexes.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from outagestats.common.quantities import Floats, Mask

Positions = NDArray[np.intp]

NONE = -1


class Forest:
    """A set of trees, given by each node's parent. Values have their nodes on the last axis."""

    def __init__(self, parent: Positions) -> None:
        self.parent = parent
        # jumps[k] leads 2**k nodes up. The last leads to NONE from anywhere but a loop.
        self.jumps = [np.append(parent, NONE)]
        while (self.jumps[-1] != NONE).any() and len(self.jumps) <= len(parent).bit_length():
            self.jumps.append(self.jumps[-1][self.jumps[-1]])

    def looped_nodes(self) -> Positions:
        """Return the nodes that are their own ancestors. Other methods need there to be none."""
        return np.setdiff1d(self.jumps[-1], [NONE])

    def sum_down(self, values: Floats, factor: Floats | None = None) -> Floats:
        """Solve x[node] = values[node] + factor[node] * x[parent]."""
        totals = padded(values)
        for jump, product in self._doublings(factor):
            totals += product * totals.take(jump, axis=-1)
        return totals[..., :-1]

    def sum_up(self, values: Floats, factor: Floats | None = None) -> Floats:
        """Solve x[node] = values[node] + the sum of factor[child] * x[child]."""
        totals = padded(values)
        for jump, product in self._doublings(factor):
            totals[..., :-1] += sum_by(jump, product * totals, len(self.parent))
        return totals[..., :-1]

    def nearest(self, is_marked: Mask) -> Positions:
        """Return the first marked node at or above each node, or its root if there is none."""
        found = np.where(is_marked | (self.parent == NONE), np.arange(len(is_marked)), self.parent)
        for _ in self.jumps:
            found = found[found]
        return found

    @cached_property
    def depth(self) -> Positions:
        """The number of nodes above each node: 0 for a root."""
        return self.sum_down((self.parent != NONE).astype(float)).astype(np.intp)

    @cached_property
    def spans(self) -> tuple[Positions, Positions]:
        """Each node's number in a depth-first walk, and the first number past its subtree."""
        size = self.sum_up(np.ones(len(self.parent)))
        order = np.argsort(self.parent, kind="stable")
        parents = self.parent[order]
        before = np.cumsum(size[order]) - size[order]
        offset = np.empty_like(size)
        offset[order] = before - before[np.searchsorted(parents, parents)] + (parents != NONE)
        first = self.sum_down(offset)
        return first.astype(np.intp), (first + size).astype(np.intp)

    def contains(self, top: Positions, node: Positions) -> Mask:
        """Tell whether each `node` is at or below its `top`. NONE is above everything."""
        first, end = self.spans
        is_within = (node != NONE) & (first[top] <= first[node]) & (first[node] < end[top])
        return np.asarray((top == NONE) | is_within)

    def _doublings(self, factor: Floats | None) -> Iterator[tuple[Positions, Floats]]:
        product = padded(np.ones(len(self.parent)) if factor is None else factor)
        for jump in self.jumps[:-1]:
            yield jump, product
            product = product * product[jump]


def padded(values: Floats, filler: float = 0) -> Floats:
    """Append the element that NONE indexes."""
    return np.concatenate([values, np.full((*values.shape[:-1], 1), filler)], axis=-1, dtype=float)


def sum_by(positions: Positions, values: Floats, size: int) -> Floats:
    """Sum `values` by position, along the last axis. Those at NONE are left out."""
    bins = positions + 1
    rows = values.reshape(int(np.prod(values.shape[:-1])), len(positions))
    sums = [np.bincount(bins, row, size + 1)[1:] for row in rows]
    return np.array(sums, dtype=float).reshape(*values.shape[:-1], size)


def join_sorted(groups: Positions, wanted: Positions) -> tuple[Positions, Positions]:
    """Return the pairs of a position in `wanted` and one in sorted `groups` that match."""
    first = np.searchsorted(groups, wanted)
    counts = np.searchsorted(groups, wanted, side="right") - first
    owner = np.repeat(np.arange(len(wanted)), counts)
    return owner, np.arange(len(owner)) + (first - (np.cumsum(counts) - counts))[owner]
