"""Components, strong components and distances."""

import numpy as np

from matroid_games._base.arrays import Indices, Mask
from matroid_games._kernels.runtime import kernel, routine_with_arrays
from matroid_games._kernels.union_find import find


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
    return label_strong_components(first_arc, head)


@routine_with_arrays
def label_strong_components(first_arc: Indices, head: Indices) -> Indices:
    """Each node's strong component (Tarjan 1972). No arc leads to a component with a higher number."""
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


@kernel
def distances(first_arc: Indices, head: Indices, starts: Indices) -> Indices:
    """By node: the arcs on a shortest path from one of the starts, or −1."""
    distance, queue = np.full(len(first_arc) - 1, -1, np.int64), np.empty(len(first_arc), np.int64)
    size = len(starts)
    for place in range(size):
        queue[place], distance[starts[place]] = starts[place], 0
    for place in range(len(queue)):
        if place == size:
            break
        for neighbour in head[first_arc[queue[place]] : first_arc[queue[place] + 1]]:
            if distance[neighbour] < 0:
                queue[size], distance[neighbour] = neighbour, distance[queue[place]] + 1
                size += 1
    return distance
