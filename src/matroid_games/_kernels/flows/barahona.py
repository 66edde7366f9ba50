"""Barahona's partition algorithm.

Problem: find and contract the *violated* node sets S, whose edges have a capacity above |S| − 1. What remains is the
    partition that minimises formula (13) of the paper.
Source: Barahona 1992. The flow routine, which pushes along whole breadth-first trees, is ours.
Bound: one maximum flow for each node. For our flow routine none is known that is free of the capacities.

The flow is an orientation: each edge splits its capacity into a *share* on either end, and a node's *slack* is one unit
less its shares. Moving a share to the other end is a push. Nodes are inserted one by one, and each pushes all of its
shares away. If it cannot, the nodes that it reaches are a violated set, and become one node.

Arc 2e + i is the share of edge e on its end i. Nodes made by contraction are numbered after the original ones.
"""

from typing import NamedTuple

from matroid_games._base.arrays import Indices, Integers, Mask
from matroid_games._base.union_find import find
from matroid_games._kernels.runtime import kernel, step

UNLIMITED = 2**61  # as a slack
SINK = -2  # in place of the list of arcs, at a node with unlimited slack


class Orientation(NamedTuple):
    """Invariant: the nodes that are inserted hold no violated set, and none has negative slack."""

    tail: Indices  # by arc; for an edge inside a contracted set, the nodes that it joined just before
    share: Integers  # by arc: its residual capacity
    contracted_at: Indices  # by edge: the node whose insertion contracted it, or −1
    unit: Integers  # by original node: what 1 is in whole numbers
    slack: Integers  # by node, as are the next two
    leader: Indices  # the node that it was contracted into, or itself
    first_arc: Indices  # a linked list that holds at least its unsaturated arcs
    next_arc: Indices  # by arc, as is the next
    is_listed: Mask


class PushTree(NamedTuple):
    """A breadth-first tree, by position in its queue."""

    node: Indices
    parent: Indices
    via: Indices  # the arc from the parent
    amount: Integers
    is_reached: Mask  # by node


@step
def _head(state: Orientation, arc: int) -> int:
    return find(state.leader, state.tail[arc ^ 1])


@step
def _add_share(state: Orientation, arc: int, node: int, amount: int) -> None:
    state.share[arc] += amount
    state.slack[node] -= amount
    if amount > 0 and not state.is_listed[arc] and state.first_arc[node] != SINK:
        state.is_listed[arc] = True
        state.next_arc[arc] = state.first_arc[node]
        state.first_arc[node] = arc


@step
def _unlist(state: Orientation, node: int, previous: int, arc: int) -> int:
    """Returns the next arc."""
    state.is_listed[arc], arc = False, state.next_arc[arc]
    if previous < 0:
        state.first_arc[node] = arc
    else:
        state.next_arc[previous] = arc
    return int(arc)


@step
def _grow_tree(
    state: Orientation, tree: PushTree, source: int, excess: int, threshold: int, fewest_nodes: int
) -> tuple[int, int]:
    """Along shares above the threshold, until it has slack for the excess. Returns its size, and the arcs scanned.

    A node's arcs are followed only until they lead to slack for all that can reach it. A sink may stand in the tree
    many times, once for each arc into it.
    """
    share, slack, is_reached = state.share, state.slack, tree.is_reached
    tree.node[0], is_reached[source] = source, True
    scanned, size, wanted, scans, repeats_left = 0, 1, excess, 0, len(state.unit)
    while scanned < size and (wanted > 0 or size < fewest_nodes):
        node = tree.node[scanned]
        to_pass_on = min(excess, share[tree.via[scanned]]) - slack[node] if scanned else excess
        previous, arc = -1, state.first_arc[node]
        while arc >= 0 and to_pass_on > 0:
            if share[arc] == 0:
                arc = _unlist(state, node, previous, arc)
                continue
            head = _head(state, arc) if share[arc] > threshold else source
            if not is_reached[head]:
                is_reached[head] = state.first_arc[head] != SINK or repeats_left == 0
                repeats_left -= 0 if is_reached[head] else 1
                tree.node[size], tree.parent[size], tree.via[size] = head, scanned, arc
                size += 1
                if slack[head] != 0:
                    found = min(slack[head], share[arc], to_pass_on)
                    wanted, to_pass_on = max(wanted - found, 0), to_pass_on - found
            previous, arc, scans = arc, state.next_arc[arc], scans + 1
        scanned += 1
    for position in range(size):
        is_reached[tree.node[position]] = False
    return size, scans


@step
def _push_along_tree(state: Orientation, tree: PushTree, size: int) -> bool:
    """Move as much off the root as the tree can take, to the nearest slack first. False if that is nothing."""
    amount = tree.amount
    for position in range(size):
        amount[position] = min(state.slack[tree.node[position]], state.share[tree.via[position]]) if position else 0
    for position in range(size - 1, 0, -1):
        amount[position] = min(amount[position], state.share[tree.via[position]])
        amount[tree.parent[position]] += amount[position]
    has_moved = amount[0] > 0
    # So far `amount` is what a subtree can take. From here on it is what a node has yet to pass on.
    for position in range(1, size):
        parent, node, arc = tree.parent[position], tree.node[position], tree.via[position]
        flow = min(amount[position], amount[parent])
        amount[parent] -= flow
        amount[position] = max(flow - state.slack[node], 0)
        if flow > 0:
            state.share[arc] -= flow
            state.slack[tree.node[parent]] += flow
            _add_share(state, arc ^ 1, node, flow)
    return bool(has_moved)


@step
def _discharge(state: Orientation, tree: PushTree, node: int) -> tuple[int, int]:
    """Push all of a node's shares away. Returns the arcs scanned, and the size of a tree that blocks this, or 0.

    As in capacity scaling, large shares are tried first, since small ones would be the bottlenecks of the tree.
    """
    fewest_nodes = all_scans = threshold = 0
    arc = state.first_arc[node]
    while arc >= 0:
        threshold, arc = max(threshold, state.share[arc] // 2), state.next_arc[arc]
    while state.slack[node] < state.unit[node]:
        excess = state.unit[node] - state.slack[node]
        threshold = min(threshold, excess // 4)
        size, scans = _grow_tree(state, tree, node, excess, threshold, fewest_nodes)
        all_scans += scans
        if _push_along_tree(state, tree, size):
            has_moved_little = state.unit[node] - state.slack[node] > excess - excess // 16
            fewest_nodes = size + size // 2 if has_moved_little else 0
        elif threshold == 0:
            return all_scans, size
        else:
            threshold = threshold // 4 if threshold > excess // 256 else 0
    return all_scans, 0


@step
def _contract(state: Orientation, tree: PushTree, size: int, inserted: int) -> None:
    """No unsaturated arc leaves the tree's nodes, so their lists hold just the edges inside."""
    for position in range(size):
        arc = state.first_arc[tree.node[position]]
        while arc >= 0:
            state.contracted_at[arc >> 1] = inserted
            state.tail[arc], state.tail[arc ^ 1] = tree.node[position], _head(state, arc)
            arc = state.next_arc[arc]
    merged = len(state.unit) + inserted
    state.slack[merged] = state.unit[inserted]
    for position in range(size):
        state.leader[tree.node[position]] = merged


@kernel
def insert_nodes(
    state: Orientation, tree: PushTree, first: Indices, arcs: Indices, capacity: Integers, node: int, most_scans: int
) -> tuple[int, int]:
    """From this node on, and stop after so many scans. Returns the next node, and the scans.

    `arcs` lists, from `first[node]` on, each node's arcs to earlier nodes.
    """
    all_scans = 0
    while node < len(state.unit) and all_scans < most_scans:
        for arc in arcs[first[node] : first[node + 1]]:
            head = _head(state, arc)
            fits = min(capacity[arc >> 1], state.slack[head])
            _add_share(state, arc ^ 1, head, fits)
            _add_share(state, arc, node, capacity[arc >> 1] - fits)
        scans, blocked = _discharge(state, tree, node)
        if blocked:
            _contract(state, tree, blocked, node)
        node, all_scans = node + 1, all_scans + scans
    return node, all_scans


@kernel
def turn_into_sinks(
    state: Orientation, tree: PushTree, order: Indices, is_tested: Mask, failed_at: Indices, place: int, most_scans: int
) -> tuple[int, int]:
    """Hao and Orlin's order on a given orientation: each node in turn is discharged, and then becomes a sink.

    One that cannot be discharged lies in a violated set, whose nodes all get its place and become sinks. Returns the
    next place in the order, and the scans.
    """
    if place == 0:
        for arc in range(len(state.tail)):
            amount, state.share[arc] = state.share[arc], 0
            _add_share(state, arc, state.tail[arc], amount)
        for node in order:
            state.slack[node] = max(state.slack[node], 0)
    all_scans = 0
    while place < len(order) and all_scans < most_scans:
        scans, blocked = _discharge(state, tree, order[place]) if is_tested[place] else (0, 0)
        tree.node[0] = order[place]
        for node in tree.node[: max(blocked, 1)]:
            state.slack[node], state.first_arc[node] = UNLIMITED, SINK
        for node in tree.node[:blocked]:
            failed_at[node] = place
        place, all_scans = place + 1, all_scans + scans
    return place, all_scans
