"""The edges of a forest that lie on the cycles which other edges close.

Problem: the union of those fundamental cycles.
Source: each cycle is contracted once it is walked, as in Tarjan's 1982 sensitivity analysis of spanning trees.
Bound: O(m log n), however many cycles there are.
"""

import numpy as np

from matroid_games._base.arrays import Indices, Mask
from matroid_games._base.union_find import find
from matroid_games._kernels.packing.rooted_forests import root_by_leaves
from matroid_games._kernels.runtime import kernel, row_of


@kernel
def replaceable_edges(end: Indices, nodes: int, forest: Indices, entering: Indices) -> Mask:
    """Edge e has the ends 2e and 2e + 1. An edge that joins two trees can replace any."""
    scratch = np.full((6, nodes), -1, np.int32)
    up, parent, height, leader = row_of(scratch, 2), row_of(scratch, 3), row_of(scratch, 4), row_of(scratch, 5)
    for node in range(nodes):
        up[node], leader[node] = forest[node] if node < len(forest) else -1, node
    root_by_leaves(end, 1, up, parent, height, scratch)
    is_replaceable = np.zeros(len(end) // 2, np.bool_)
    for edge in entering:
        lower, higher = find(leader, end[2 * edge]), find(leader, end[2 * edge + 1])
        while lower != higher:
            if height[lower] > height[higher]:
                lower, higher = higher, lower
            if up[lower] < 0:
                return np.ones(len(end) // 2, np.bool_)
            is_replaceable[up[lower]], leader[lower] = True, parent[lower]
            lower = find(leader, lower)
    return is_replaceable
