"""Find and contract the node sets S whose edges have a capacity above |S| − 1.

What remains is the partition that minimises formula (13) of the paper, found with one maximum flow
for each node (Barahona 1992). Each edge spreads its capacity over its two ends, as `share`, and a node
carries at most one unit. Nodes arrive one by one. An arriving node pushes all of its load away; if
it cannot, the nodes that it reaches are overloaded together and become one node.

Edge e has the halves 2e and 2e + 1. Nodes made by contraction are numbered after the original ones.
"""

from typing import NamedTuple

from matroid_games._arrays import Indices, Integers, Mask
from matroid_games._kernels.runtime import kernel, step

WORK_BETWEEN_RETURNS = 2_000_000


class Orientation(NamedTuple):
    """Invariant: the nodes that have arrived hold no overloaded set, and none has negative room."""

    end: Indices  # by half; for an edge inside a contracted set, the nodes that it joined just before
    share: Integers  # by half
    closed_by: Indices  # by edge: the arrival that contracted it, or −1
    unit: Integers  # by original node: what 1 is in whole numbers
    room: Integers  # by node
    leader: Indices  # by node: the node that it was contracted into, or itself
    first_loaded: Indices  # by node: a linked list that holds every half with a share on it
    next_loaded: Indices  # by half
    listed: Mask  # by half


class Search(NamedTuple):
    """A breadth-first tree, by position in its queue."""

    node: Indices
    parent: Indices
    via: Indices  # the half, on the parent, whose share can move here
    amount: Integers
    seen: Mask  # by node


@step
def _node_of(state: Orientation, half: int) -> int:
    leader, node = state.leader, state.end[half]
    while leader[node] != node:
        leader[node] = leader[leader[node]]
        node = leader[node]
    return int(node)


@step
def _add_share(state: Orientation, half: int, node: int, amount: int) -> None:
    state.share[half] += amount
    state.room[node] -= amount
    if amount > 0 and not state.listed[half]:
        state.listed[half] = True
        state.next_loaded[half] = state.first_loaded[node]
        state.first_loaded[node] = half


@step
def _look_for_room(state: Orientation, search: Search, source: int, wanted: int, least: int) -> int:
    """Grow the tree until it has `wanted` room and `least` nodes, or cannot grow. Return its size."""
    search.node[0], search.seen[source] = source, True
    scanned, size = 0, 1
    while scanned < size and (wanted > 0 or size < least):
        node = search.node[scanned]
        previous, half = -1, state.first_loaded[node]
        while half >= 0:
            if state.share[half] == 0:
                state.listed[half] = False
                if previous < 0:
                    state.first_loaded[node] = state.next_loaded[half]
                else:
                    state.next_loaded[previous] = state.next_loaded[half]
            else:
                previous = half
                other = _node_of(state, half ^ 1)
                if not search.seen[other]:
                    search.seen[other] = True
                    search.node[size], search.parent[size], search.via[size] = other, scanned, half
                    size += 1
                    wanted = max(wanted - state.room[other], 0)
            half = state.next_loaded[half]
        scanned += 1
    for position in range(size):
        search.seen[search.node[position]] = False
    return size


@step
def _push_along_tree(state: Orientation, search: Search, size: int) -> bool:
    """Move as much load off the root as the tree can take, to the nearest room first."""
    amount = search.amount
    for position in range(size):
        amount[position] = state.room[search.node[position]] if position else 0
    for position in range(size - 1, 0, -1):
        amount[position] = min(amount[position], state.share[search.via[position]])
        amount[search.parent[position]] += amount[position]
    moved = amount[0] > 0
    # So far `amount` is what a subtree can take. From here on it is what a node has yet to pass on.
    for position in range(1, size):
        parent, node, half = search.parent[position], search.node[position], search.via[position]
        flow = min(amount[position], amount[parent])
        amount[parent] -= flow
        amount[position] = max(flow - state.room[node], 0)
        if flow > 0:
            state.share[half] -= flow
            state.room[search.node[parent]] += flow
            _add_share(state, half ^ 1, node, flow)
    return bool(moved)


@step
def _contract(state: Orientation, search: Search, size: int, arrival: int) -> None:
    """No share leads out of the tree's nodes, so their lists hold just the edges inside."""
    for position in range(size):
        half = state.first_loaded[search.node[position]]
        while half >= 0:
            state.closed_by[half >> 1] = arrival
            state.end[half], state.end[half ^ 1] = search.node[position], _node_of(state, half ^ 1)
            half = state.next_loaded[half]
    merged = len(state.unit) + arrival
    state.room[merged] = state.unit[arrival]
    for position in range(size):
        state.leader[search.node[position]] = merged


@step
def _arrive(state: Orientation, search: Search, arrival: int, halves: Indices, capacity: Integers) -> int:
    """Add a node with its edges, and restore the invariant. Return how many nodes were searched."""
    for half in halves:
        other = _node_of(state, half ^ 1)
        fits = min(capacity[half >> 1], state.room[other])
        _add_share(state, half ^ 1, other, fits)
        _add_share(state, half, arrival, capacity[half >> 1] - fits)
    size = work = 0
    while state.room[arrival] < state.unit[arrival]:
        load = state.unit[arrival] - state.room[arrival]
        size = _look_for_room(state, search, arrival, load, size + size // 2)
        work += size
        if not _push_along_tree(state, search, size):
            _contract(state, search, size, arrival)
            break
    return work


@kernel
def admit_nodes(
    state: Orientation, search: Search, first_half: Indices, halves: Indices, capacity: Integers, start: int
) -> int:
    """Let nodes arrive from `start` on, for a while, and return the next one.

    `halves` lists, node by node, the halves whose other end arrives earlier.
    """
    arrival, work = start, 0
    while arrival < len(state.unit) and work < WORK_BETWEEN_RETURNS:
        work += _arrive(state, search, arrival, halves[first_half[arrival] : first_half[arrival + 1]], capacity)
        arrival += 1
    return arrival
