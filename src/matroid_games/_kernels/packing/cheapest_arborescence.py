"""The cheapest arborescence.

Problem: one edge into each node but the root, without a cycle, at the least cost.
Source: Chu and Liu 1965 and Edmonds 1967, by contracting cycles; with Tarjan's mergeable heaps (1977).
Bound: O(m log m).
"""

from typing import NamedTuple

import numpy as np

from matroid_games._base.arrays import Indices
from matroid_games._base.union_find import find
from matroid_games._kernels.runtime import kernel, step


class SkewHeaps(NamedTuple):
    """By edge. An edge's key is its own `rise` plus that of all edges above it in its heap."""

    rise: Indices
    left: Indices
    right: Indices


@step
def _merge(heaps: SkewHeaps, first: int, second: int) -> int:
    if first < 0 or second < 0:
        return max(first, second)
    if heaps.rise[second] < heaps.rise[first]:
        first, second = second, first
    top = first
    while second >= 0:
        heaps.rise[second] -= heaps.rise[first]
        child = heaps.right[first]
        if child < 0 or heaps.rise[second] < heaps.rise[child]:
            child, second = second, child
        heaps.right[first], heaps.left[first] = heaps.left[first], child
        first = child
    return top


@kernel
def cheapest_arborescence(ends: Indices, cost: Indices, nodes: int) -> Indices:
    """The edge into each node but the root, node 0. Nothing if the root cannot reach them all."""
    heaps = SkewHeaps(np.copy(cost), np.full(len(cost), -1, np.int64), np.full(len(cost), -1, np.int64))
    # Each contracted cycle is a new node, numbered from `nodes` on.
    heap, chosen = np.full(2 * nodes, -1, np.int64), np.full(2 * nodes, -1, np.int64)
    cycle_of, walk = np.full(2 * nodes, -1, np.int64), np.full(2 * nodes, -1, np.int64)
    leader, count = np.arange(2 * nodes), nodes
    for edge in range(len(cost)):
        heap[ends[edge, 1]] = _merge(heaps, heap[ends[edge, 1]], edge)

    walk[0] = 0
    for start in range(1, nodes):
        node = start
        while walk[node] < 0:
            edge = heap[node]
            if edge < 0:
                return chosen[:0]
            # Without its top, a heap holds what each other edge costs more: the reduced costs.
            heap[node] = _merge(heaps, heaps.left[edge], heaps.right[edge])
            tail = find(leader, ends[edge, 0])
            if tail == node:
                if heap[node] >= 0:
                    heaps.rise[heap[node]] += heaps.rise[edge]
                continue
            chosen[node], walk[node], node = edge, start, tail
            if walk[node] == start:
                while node != count:
                    leader[node] = cycle_of[node] = count
                    heap[count] = _merge(heaps, heap[count], heap[node])
                    node = find(leader, ends[chosen[node], 0])
                count += 1

    # The edge into a cycle takes the place of the chosen edge of each node, however nested, that it enters.
    for cycle in range(count - 1, nodes - 1, -1):
        if walk[cycle] >= 0:
            node = ends[chosen[cycle], 1]
            while node != cycle:
                chosen[node], walk[node] = chosen[cycle], -1
                node = cycle_of[node]
    return chosen[1:nodes]
