"""Exchanges in spanning forests that can be made together.

Problem: list pairs (e, f) with T + e − f a forest, such that any of them can be made at once if no edge enters twice.
Source: the unique matching lemma (Krogdahl 1977), with the labelling of cycles in Gabow and Westermann 1992.
Bound: O(m log n) for each forest.

Scanning e labels the edges on its fundamental cycle that no earlier scan has labelled, and pairs e with those. No
labelled edge lies on the cycle of an earlier scan, so the exchange matrix is triangular.
"""

from typing import NamedTuple

import numpy as np

from matroid_games._base.arrays import Indices, Mask, Rows
from matroid_games._base.union_find import find
from matroid_games._kernels.packing.rooted_forests import root_by_leaves
from matroid_games._kernels.runtime import kernel, row_of, step


class WantedExchanges(NamedTuple):
    """Which exchanges to list."""

    entering: Indices  # in the order of their scans
    tier: Indices  # by edge, as are the rest: any number by which to compare edges
    least_tier: Indices  # of the edges that it should replace
    to_enter: Indices  # how many more forests it should enter
    to_leave: Indices


@kernel
def root_forests(ends: Indices, parent_edge: Rows, height: Rows) -> None:
    """Each row lists a forest's edges, and gets each node's edge to its parent. Heights rise toward the root."""
    scratch = np.empty((3, height.shape[1]), np.int32)
    for forest in range(len(height)):
        root_by_leaves(ends, 1, row_of(parent_edge, forest), row_of(scratch, 2), row_of(height, forest), scratch)


@step
def _label_cycle(ends: Indices, parent_edge: Rows, height: Rows, top: Rows, edge: int, cycle: Indices) -> int:
    """Write the unlabelled edges of `edge`'s fundamental cycle to `cycle`. Return how many, or −1 if it closes none."""
    low, high = ends[2 * edge], ends[2 * edge + 1]
    if parent_edge[low] == edge or parent_edge[high] == edge:
        return 0
    low, high = find(top, low), find(top, high)
    length = 0
    while low != high:
        if height[low] > height[high]:
            low, high = high, low
        up = cycle[length] = parent_edge[low]
        if up < 0:
            return -1
        length += 1
        top[low] = ends[2 * up] ^ ends[2 * up + 1] ^ low
        low = find(top, low)
    return length


@kernel
def list_exchanges(
    ends: Indices, parent_edge: Rows, height: Rows, forests: Indices, wanted: WantedExchanges, exchanges: Indices
) -> int:
    """List rows (forest, entering, leaving), scan by scan, and count them."""
    nodes, count = height.shape[1], 0
    top, cycle = np.empty(nodes, np.int32), np.empty(nodes, np.int64)
    for forest in forests:
        own_edges, own_height = row_of(parent_edge, forest), row_of(height, forest)
        for node in range(nodes):
            top[node] = node
        for edge in wanted.entering:
            if wanted.to_enter[edge] == 0:
                continue
            before = count
            for leaving in cycle[: _label_cycle(ends, own_edges, own_height, top, edge, cycle)]:
                if wanted.to_leave[leaving] > 0 and wanted.tier[leaving] >= wanted.least_tier[edge]:
                    exchanges[count, 0], exchanges[count, 1], exchanges[count, 2] = forest, edge, leaving
                    wanted.to_leave[leaving] -= 1
                    count += 1
            wanted.to_enter[edge] -= count > before
    return count


@kernel
def replaceable_edges(ends: Indices, nodes: int, forest: Indices, entering: Indices) -> Mask:
    """Those that a scan of the entering edges labels. An edge that joins two trees can replace any."""
    scratch, cycle = np.empty((6, nodes), np.int32), np.empty(nodes, np.int64)
    parent_edge, height, top = row_of(scratch, 3), row_of(scratch, 4), row_of(scratch, 5)
    for node in range(nodes):
        parent_edge[node], top[node] = forest[node] if node < len(forest) else -1, node
    root_by_leaves(ends, 1, parent_edge, row_of(scratch, 2), height, scratch)
    is_replaceable = np.zeros(len(ends) // 2, np.bool_)
    for edge in entering:
        length = _label_cycle(ends, parent_edge, height, top, edge, cycle)
        if length < 0:
            return np.ones(len(ends) // 2, np.bool_)
        for leaving in cycle[:length]:
            is_replaceable[leaving] = True
    return is_replaceable
