"""Swaps in a family of spanning forests that can be made together.

A swap of e for f in forest T says that T + e − f is a forest too. Scanning e in T *claims* the edges of e's cycle that
no earlier scan has claimed. So no claimed edge lies on the cycle of an earlier scan, the swaps of one forest form a
triangular system, and any of them can be made together as long as no edge enters twice.
"""

from typing import NamedTuple

import numpy as np

from matroid_games._base.arrays import Indices, Rows
from matroid_games._kernels.rooting import hang
from matroid_games._kernels.runtime import kernel, row_of, step
from matroid_games._kernels.union_find import find


class Wish(NamedTuple):
    """The swaps that are worth listing."""

    entering: Indices  # in the order of their scans
    tier: Indices  # by edge, as are the rest
    least_tier: Indices  # of the edges that it should replace
    to_enter: Indices  # how many more forests it should enter
    to_leave: Indices


@kernel
def root_forests(ends: Indices, parent_edge: Rows, height: Rows) -> None:
    """Each row lists a forest's edges, and gets each node's edge to its parent. Heights rise toward the root."""
    scratch = np.empty((3, height.shape[1]), np.int32)
    for forest in range(len(height)):
        hang(ends, 1, row_of(parent_edge, forest), row_of(scratch, 2), row_of(height, forest), scratch)


@step
def _claim_cycle(ends: Indices, parent_edge: Rows, height: Rows, top: Rows, edge: int, cycle: Indices) -> int:
    """Write the unclaimed edges of `edge`'s fundamental cycle to `cycle`, and return how many."""
    low, high = ends[2 * edge], ends[2 * edge + 1]
    if parent_edge[low] == edge or parent_edge[high] == edge:
        return 0
    low, high = find(top, low), find(top, high)
    length = 0
    while low != high:
        if height[low] > height[high]:
            low, high = high, low
        up = cycle[length] = parent_edge[low]
        length += 1
        top[low] = ends[2 * up] ^ ends[2 * up + 1] ^ low
        low = find(top, low)
    return length


@kernel
def claim_swaps(ends: Indices, parent_edge: Rows, height: Rows, forests: Indices, wish: Wish, swaps: Indices) -> int:
    """List rows (forest, entering, leaving), scan by scan, and count them."""
    nodes, count = height.shape[1], 0
    top, cycle = np.empty(nodes, np.int32), np.empty(nodes, np.int64)
    for forest in forests:
        own_edges, own_height = row_of(parent_edge, forest), row_of(height, forest)
        for node in range(nodes):
            top[node] = node
        for edge in wish.entering:
            if wish.to_enter[edge] == 0:
                continue
            before = count
            for leaving in cycle[: _claim_cycle(ends, own_edges, own_height, top, edge, cycle)]:
                if wish.to_leave[leaving] > 0 and wish.tier[leaving] >= wish.least_tier[edge]:
                    swaps[count, 0], swaps[count, 1], swaps[count, 2] = forest, edge, leaving
                    wish.to_leave[leaving] -= 1
                    count += 1
            wish.to_enter[edge] -= count > before
    return count
