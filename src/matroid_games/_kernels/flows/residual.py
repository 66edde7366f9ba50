"""The residual network that the flow algorithms share, and their common steps.

Arc 2e has what edge e can still take, and arc 2e + 1 the flow that it carries. An arc is *unsaturated* if its
residual capacity is positive. A node's *excess* is what it has still to send; a negative one is a *deficit*.
"""

from typing import NamedTuple

import numpy as np

from matroid_games._base.arrays import Indices, Mask, Rows, row_starts, stable_order
from matroid_games._kernels.runtime import kernel, step, view
from matroid_games._kernels.wide import Wide, add, are_positive, is_positive, subtract, zeros_like

FORWARD, BACKWARD = range(2)  # the direction of a search: `arc ^ direction` is the arc that it needs unsaturated


class Network(NamedTuple):
    """In 32 bits, since searches spend their time on cache misses."""

    first_out: Rows  # by node: where its arcs start in `out`
    out: Rows  # all arcs, sorted by tail
    head: Rows  # by arc


class Residual(NamedTuple):
    capacity: Wide  # by arc, and then one row to work in
    is_unsaturated: Mask  # by arc, so that searches read no long numbers


def network_of(ends: Indices, nodes: int) -> Network:
    tail, head = ends.ravel(), np.column_stack([ends[:, 1], ends[:, 0]]).ravel()
    return Network(*(own.astype(np.int32) for own in (row_starts(tail, nodes), stable_order(tail), head)))


def residual_of(capacity: Wide, flow: Wide | None = None) -> Residual:
    """By edge: what it can still take, and what it carries."""
    table = zeros_like(capacity, 2 * len(capacity) + 1)
    table[:-1:2], table[1::2] = capacity, 0 if flow is None else flow
    return Residual(table, are_positive(table))


@view
def arcs_from(network: Network, node: int) -> Rows:
    return network.out[network.first_out[node] : network.first_out[node + 1]]


@step
def has_deficit(excess: Wide, node: int) -> bool:
    return bool(excess[node, excess.shape[1] - 1] < 0)


@step
def push(residual: Residual, arc: int, amounts: Wide, row: int) -> None:
    """Send a positive amount, which fits, along an arc."""
    capacity = residual.capacity
    subtract(capacity, arc, amounts, row)
    add(capacity, arc ^ 1, amounts, row)
    residual.is_unsaturated[arc], residual.is_unsaturated[arc ^ 1] = is_positive(capacity, arc), True


@step
def breadth_first(network: Network, is_usable: Mask, direction: int, distance: Indices, queue: Indices) -> int:
    """Measure distances from the nodes at distance 0. The others start at the number of nodes, for "not reached".

    `queue` lists the nodes that are reached, nearest first. Returns how many there are.
    """
    first_out, out, head = network
    unreached, scanned, size = len(distance), 0, 0
    for node in range(len(distance)):
        if distance[node] == 0:
            queue[size] = node
            size += 1
    while scanned < size:
        node = queue[scanned]
        scanned += 1
        for place in range(first_out[node], first_out[node + 1]):
            arc = out[place]
            if is_usable[arc ^ direction] and distance[head[arc]] == unreached:
                distance[head[arc]], queue[size] = distance[node] + 1, head[arc]
                size += 1
    return size


@step
def label_by_distance(network: Network, residual: Residual, excess: Wide, label: Indices, queue: Indices) -> int:
    """Label each node with its distance to a deficit, as `breadth_first` does."""
    for node in range(len(label)):
        label[node] = 0 if has_deficit(excess, node) else len(label)
    return breadth_first(network, residual.is_unsaturated, BACKWARD, label, queue)


@kernel
def _measure(network: Network, is_usable: Mask, distance: Indices) -> None:
    breadth_first(network, is_usable, FORWARD, distance, np.empty(len(distance), np.int64))


def distances(network: Network, starts: Indices | Mask, is_usable: Mask | None = None) -> Indices:
    """By node: the usable arcs on a shortest path from any of the starts, or −1. By default all arcs are usable."""
    distance = np.full(len(network.first_out) - 1, len(network.first_out) - 1)
    distance[starts] = 0
    _measure(network, np.ones(len(network.head), bool) if is_usable is None else is_usable, distance)
    return np.where(distance < len(distance), distance, -1)
