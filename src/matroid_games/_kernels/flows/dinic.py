"""Dinic's maximum flow.

Problem: move as much excess to the deficits as the residual capacities allow.
Source: Dinic 1970.
Bound: O(n) phases of O(nm) each, whatever the capacities.

Each augmenting path ends an excess, ends a deficit or saturates an arc, so few edges get any flow.
"""

import numpy as np

from matroid_games._base.arrays import Indices
from matroid_games._kernels.flows.residual import Network, Residual, has_deficit, label_by_distance, push
from matroid_games._kernels.runtime import kernel, step
from matroid_games._kernels.wide import Wide, add, clear, is_positive, lower_to, subtract


def augment_along_paths(network: Network, residual: Residual, excess: Wide, fewest_paths: int = 1) -> None:
    """Stop after a phase with fewer paths than this. With 1, the flow is then a maximum."""
    phase = _blocking_flow.choose(excess.dtype == object)
    while phase(network, residual, excess) >= fewest_paths:
        pass


@step
def _augment(network: Network, residual: Residual, excess: Wide, path: Indices) -> int:
    """Send what the path takes. Returns how many of its first arcs are still unsaturated."""
    capacity, amount = residual.capacity, len(residual.capacity) - 1
    first, last = network.head[path[0] ^ 1], network.head[path[-1]]
    clear(capacity, amount)
    subtract(capacity, amount, excess, last)
    lower_to(capacity, amount, excess, first)
    for arc in path:
        lower_to(capacity, amount, capacity, arc)
    subtract(excess, first, capacity, amount)
    add(excess, last, capacity, amount)
    intact = len(path)
    for place in range(len(path) - 1, -1, -1):
        push(residual, path[place], capacity, amount)
        if not residual.is_unsaturated[path[place]]:
            intact = place
    return intact


@kernel
def _blocking_flow(network: Network, residual: Residual, excess: Wide) -> int:
    """One phase: from each excess, depth first along falling labels, to its nearest deficits. Counts the paths."""
    first_out, out, head = network
    label, queue = np.empty(len(excess), np.int64), np.empty(len(excess), np.int64)
    path, current, paths = np.empty(len(excess), np.int64), np.copy(first_out), 0
    for first in queue[: label_by_distance(network, residual, excess, label, queue)]:
        length, is_active = 0, is_positive(excess, first)
        while length >= 0 and is_active:
            node = head[path[length - 1]] if length else first
            if label[node] == 0 and has_deficit(excess, node):
                length, paths = _augment(network, residual, excess, path[:length]), paths + 1
                is_active = is_positive(excess, first)
            elif current[node] == first_out[node + 1]:  # A dead end, which no later path need enter.
                label[node], length = len(label), length - 1
            elif residual.is_unsaturated[out[current[node]]] and label[head[out[current[node]]]] < label[node]:
                path[length], length = out[current[node]], length + 1
            else:
                current[node] += 1
    return paths
