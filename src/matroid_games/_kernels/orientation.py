"""Find and contract the node sets S whose edges have a capacity above |S| − 1.

What remains is the partition that minimises formula (13) of the paper, found with one maximum flow
for each node (Barahona 1992). Each edge spreads its capacity over its two ends, as `share`, and a node
carries at most one unit. Nodes arrive one by one. An arriving node pushes all of its load away; if
it cannot, the nodes that it reaches are overloaded together and become one node.

Edge e has the halves 2e and 2e + 1. Nodes made by contraction are numbered after the original ones.
"""

from typing import NamedTuple

from matroid_games._base.arrays import Indices, Integers, Mask
from matroid_games._kernels.runtime import kernel, step
from matroid_games._kernels.union_find import find

ENDLESS = 2**61
RELEASED = -2  # in place of the list of a node with endless room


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


class PushTree(NamedTuple):
    """A breadth-first tree, by position in its queue."""

    node: Indices
    parent: Indices
    via: Indices  # the half, on the parent, whose share can move here
    amount: Integers
    seen: Mask  # by node


@step
def _node_of(state: Orientation, half: int) -> int:
    return find(state.leader, state.end[half])


@step
def _add_share(state: Orientation, half: int, node: int, amount: int) -> None:
    state.share[half] += amount
    state.room[node] -= amount
    if amount > 0 and not state.listed[half] and state.first_loaded[node] != RELEASED:
        state.listed[half] = True
        state.next_loaded[half] = state.first_loaded[node]
        state.first_loaded[node] = half


@step
def _unlist(state: Orientation, node: int, previous: int, half: int) -> int:
    """Returns the next half."""
    state.listed[half], half = False, state.next_loaded[half]
    if previous < 0:
        state.first_loaded[node] = half
    else:
        state.next_loaded[previous] = half
    return int(half)


@step
def _look_for_room(
    state: Orientation, search: PushTree, source: int, load: int, thinnest: int, least: int
) -> tuple[int, int]:
    """Grow the tree along shares above `thinnest`, until it has room for the load and `least` nodes.

    A node's shares are followed only until there is room for all that can reach it. A node with endless
    room may stand in the tree many times. Returns the tree's size, and how many halves were looked at.
    """
    share, room, seen = state.share, state.room, search.seen
    search.node[0], seen[source] = source, True
    scanned, size, wanted, work, repeats = 0, 1, load, 0, len(state.unit)
    while scanned < size and (wanted > 0 or size < least):
        node = search.node[scanned]
        lacking = load
        if scanned > 0:
            lacking = min(load, share[search.via[scanned]]) - room[node]
        previous, half = -1, state.first_loaded[node]
        while half >= 0 and lacking > 0:
            if share[half] == 0:
                half = _unlist(state, node, previous, half)
                continue
            other = _node_of(state, half ^ 1) if share[half] > thinnest else source
            if not seen[other]:
                seen[other] = state.first_loaded[other] != RELEASED or repeats == 0
                repeats -= 0 if seen[other] else 1
                search.node[size], search.parent[size], search.via[size] = other, scanned, half
                size += 1
                if room[other] != 0:
                    found = min(room[other], share[half], lacking)
                    wanted, lacking = max(wanted - found, 0), lacking - found
            previous, half, work = half, state.next_loaded[half], work + 1
        scanned += 1
    for position in range(size):
        seen[search.node[position]] = False
    return size, work


@step
def _push_along_tree(state: Orientation, search: PushTree, size: int) -> bool:
    """Move as much load off the root as the tree can take, to the nearest room first."""
    amount = search.amount
    for position in range(size):
        amount[position] = min(state.room[search.node[position]], state.share[search.via[position]]) if position else 0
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
def _contract(state: Orientation, search: PushTree, size: int, arrival: int) -> None:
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
def _empty(state: Orientation, search: PushTree, node: int) -> tuple[int, int]:
    """Push a node's load away. Return the work done, and how many nodes it is stuck with, or 0."""
    least = work = 0
    thinnest, half = 0, state.first_loaded[node]
    while half >= 0:
        thinnest, half = max(thinnest, state.share[half] // 2), state.next_loaded[half]
    while state.room[node] < state.unit[node]:
        load = state.unit[node] - state.room[node]
        # Thin shares would be the bottlenecks of the tree, so they are tried last.
        thinnest = min(thinnest, load // 4)
        size, looked_at = _look_for_room(state, search, node, load, thinnest, least)
        work += looked_at
        if _push_along_tree(state, search, size):
            # A search that moved little was too narrow.
            least = size + size // 2 if (state.unit[node] - state.room[node]) > load - load // 16 else 0
        elif thinnest == 0:
            return work, size
        else:
            thinnest = thinnest // 4 if thinnest > load // 256 else 0
    return work, 0


@step
def _arrive(state: Orientation, search: PushTree, arrival: int, halves: Indices, capacity: Integers) -> int:
    """Add a node with its edges, and restore the invariant. Return the work done."""
    for half in halves:
        other = _node_of(state, half ^ 1)
        fits = min(capacity[half >> 1], state.room[other])
        _add_share(state, half ^ 1, other, fits)
        _add_share(state, half, arrival, capacity[half >> 1] - fits)
    work, stuck = _empty(state, search, arrival)
    if stuck:
        _contract(state, search, stuck, arrival)
    return work


@kernel
def release_nodes(
    state: Orientation, search: PushTree, order: Indices, is_tested: Mask, is_suspect: Mask, start: int, most: int
) -> tuple[int, int]:
    """The same in reverse: all nodes are there, and each in turn is given endless room.

    A tested one first makes a unit of room. If it cannot, it lies in an overloaded set, whose nodes become suspects.
    """
    if start == 0:
        for half in range(len(state.end)):
            amount, state.share[half] = state.share[half], 0
            _add_share(state, half, state.end[half], amount)
        for node in order:
            state.room[node] = max(state.room[node], 0)
    place, work = start, 0
    while place < len(order) and work < most:
        searched, stuck = _empty(state, search, order[place]) if is_tested[place] else (0, 0)
        for position in range(stuck):
            is_suspect[search.node[position]] = True
        state.room[order[place]], state.first_loaded[order[place]] = ENDLESS, RELEASED
        place, work = place + 1, work + searched
    return place, work


@kernel
def admit_nodes(
    state: Orientation,
    search: PushTree,
    first_half: Indices,
    halves: Indices,
    capacity: Integers,
    start: int,
    most: int,
) -> tuple[int, int]:
    """Let nodes arrive from `start` on, until `most` halves have been looked at. Return the next one and that count.

    `halves` lists, node by node, the halves whose other end arrives earlier.
    """
    arrival, work = start, 0
    while arrival < len(state.unit) and work < most:
        work += _arrive(state, search, arrival, halves[first_half[arrival] : first_half[arrival + 1]], capacity)
        arrival += 1
    return arrival, work
