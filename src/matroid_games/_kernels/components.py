"""Components and strong components.

Problem: a spanning forest that prefers earlier edges, and the strong components in topological order.
Source: Kruskal 1956; Tarjan 1972.
Bound: O(m log n), and O(n + m).
"""

import numpy as np

from matroid_games._base.arrays import Indices, Mask
from matroid_games._base.union_find import find
from matroid_games._kernels.runtime import kernel


@kernel
def greedy_forest(ends: Indices, nodes: int) -> tuple[Mask, Indices]:
    """Kruskal's forest for the edges in the given order, and each node's component, numbered from 0."""
    leader = np.arange(nodes)
    taken = np.zeros(len(ends), np.bool_)
    for edge in range(len(ends)):
        first, second = find(leader, ends[edge, 0]), find(leader, ends[edge, 1])
        taken[edge] = first != second
        leader[max(first, second)] = min(first, second)
    component = np.empty(nodes, np.int64)
    count = 0
    for node in range(nodes):
        if leader[node] == node:
            component[node] = count
            count += 1
        else:
            component[node] = component[leader[node]]
    return taken, component


@kernel
def strong_components(first_arc: Indices, head: Indices) -> Indices:
    """Each node's strong component. No arc leads to a component with a higher number."""
    nodes = len(first_arc) - 1
    component = np.full(nodes, -1, np.int64)
    position = np.full(nodes, -1, np.int64)  # on the stack of nodes that await a component
    lowest = np.empty(nodes, np.int64)
    parent = np.full(nodes, -1, np.int64)
    stack = np.empty(nodes, np.int64)
    next_arc = np.copy(first_arc)
    height = count = 0
    for start in range(nodes):
        node = start if position[start] < 0 else -1
        while node >= 0:
            if position[node] < 0:
                position[node] = lowest[node] = height
                stack[height] = node
                height += 1
            if next_arc[node] < first_arc[node + 1]:
                neighbour = head[next_arc[node]]
                if position[neighbour] < 0:
                    parent[neighbour] = node
                    node = neighbour  # The same arc is looked at again on the way back.
                    continue
                if component[neighbour] < 0:
                    lowest[node] = min(lowest[node], lowest[neighbour])
                next_arc[node] += 1
                continue
            if lowest[node] == position[node]:
                while height > position[node]:
                    height -= 1
                    component[stack[height]] = count
                count += 1
            node = parent[node]
    return component
