"""The lexicographically least capacities under which 1 can enter every set without the root.

Problem: make the highest payoff (capacity − offset) / slope least, then the next, and so on.
Source: ours. It is progressive filling, as for max-min fairness, with rooted cuts in Hao and Orlin's order.
Bound: none known.

Lower all payoffs together. Whenever a cut comes down to a capacity of 1, its free edges are fixed at that level.

The nodes have their turns, the root first, and a cut belongs to the first node behind it. So a node's highest cut is
found by one flow from the earlier nodes, which is local if those are scattered. Fixing edges only lowers the levels of
other cuts. So a heap keeps each node's last level as a bound, and only the node on top is looked at again.

A cut that crosses a tight one follows from their union and their intersection. So the digraph is *split* at each set
whose cut is fixed: inside it, all else counts as the root, and outside, it counts as one new node.

The numbers are floats, double-doubles or fractions. Differences of up to `noise` count as none.
"""

import heapq
from typing import NamedTuple

from matroid_games._base.arrays import Floats, Indices
from matroid_games._kernels.flows.backward_search import (
    REACHED,
    SATURATED,
    SCANS,
    STAMP,
    WIDE,
    SinkTree,
    is_reached,
    plant,
    reached_nodes,
    replant,
    search_backward,
)
from matroid_games._kernels.flows.cut_list import CutList, append_cut, is_full
from matroid_games._kernels.flows.residual import Network, arcs_from
from matroid_games._kernels.runtime import kernel, routine, step
from matroid_games._kernels.water_filling import water_level

FREE = -1  # in place of a fixed capacity
NODES, EDGES = range(2)  # places in PayoffCuts.counter: how many there are so far


class PayoffCuts(NamedTuple):
    """The arrays, and those of the network, have space for the nodes and edges that splitting adds."""

    slope: Floats  # by edge, as are the next five
    offset: Floats
    capacity: Floats
    flow: Floats  # of the test that `flow_stamp` names. In any other test it is 0.
    flow_stamp: Indices
    original: Indices  # the edge that it is a copy of, or −1 for one that only fills a place
    turn: Indices  # by node, as is the next
    bound: Floats  # on the levels of its cuts
    cut: Indices  # space for the cut in hand,
    free: Indices  # and for some of its edges
    highest: Indices  # the nodes behind the sink's highest cut so far
    fixed_cuts: CutList
    deficit: Floats  # what the sink still lacks, as one number
    lowest: float  # a level at and below which no cut is wanted
    noise: float
    counter: Indices


class Test(NamedTuple):
    """A flow to one sink."""

    state: PayoffCuts
    turn: int  # the sink's
    stamp: int
    level: float
    narrow: float  # a residual capacity that searches take for none


@step
def _flow(test: Test, edge: int) -> float:
    return test.state.flow[edge] if test.state.flow_stamp[edge] == test.stamp else 0


@step
def _residual(test: Test, arc: int) -> float:
    state, edge = test.state, arc >> 1
    if arc & 1:
        return _flow(test, edge)
    capacity: float = state.capacity[edge]
    return (state.slope[edge] * test.level + state.offset[edge] if capacity == FREE else capacity) - _flow(test, edge)


@step
def _width(test: Test, arc: int) -> int:
    return WIDE if _residual(test, arc) > test.narrow else SATURATED


@step
def _keep_bar(test: Test) -> None:
    """No arc waits. A search that is closed in by narrow ones shows a cut that is worth a look."""


@step
def _is_source(test: Test, node: int) -> bool:
    return bool(test.state.turn[node] < test.turn)


@step
def _augment(network: Network, tree: SinkTree, test: Test, first: int) -> bool:
    state = test.state
    amount, arc = state.deficit[0], first
    while arc >= 0 and amount > 0:
        amount, arc = min(amount, _residual(test, arc)), tree.toward_sink[network.head[arc]]
    arc = first
    while arc >= 0 and amount > 0:
        state.flow[arc >> 1] = _flow(test, arc >> 1) + (-amount if arc & 1 else amount)
        state.flow_stamp[arc >> 1], arc = test.stamp, tree.toward_sink[network.head[arc]]
    if amount > 0:
        state.deficit[0] -= amount
    return bool(state.deficit[0] <= state.noise)


@step
def _list_cut(network: Network, tree: SinkTree, test: Test) -> tuple[int, float]:
    """The size of the cut round the tree's nodes, and the most that one arc can still bring in."""
    size, widest = 0, 0 * test.level
    for node in reached_nodes(tree):
        for arc in arcs_from(network, node):
            if not is_reached(tree, network.head[arc]):
                widest = max(widest, _residual(test, arc ^ 1))
                if arc & 1 and test.state.original[arc >> 1] >= 0:
                    test.state.cut[size] = arc >> 1
                    size += 1
    return size, widest


@step
def _level_of_cut(state: PayoffCuts, size: int) -> float:
    free, need = 0, 1 + 0 * state.noise
    for edge in state.cut[:size]:
        if state.capacity[edge] == FREE:
            state.free[free] = edge
            free += 1
        else:
            need -= state.capacity[edge]
    return (
        water_level(state.free[:free], state.slope, state.offset, need) if free and need > state.noise else state.lowest
    )


@routine
def _highest_cut(network: Network, tree: SinkTree, state: PayoffCuts, node: int) -> tuple[int, float]:
    """How many nodes lie behind it, and its level, by Newton's method from the node's own edges.

    The level only rises, so the flow is kept. Wide paths go first, as in capacity scaling. Otherwise uneven capacities
    would need a search for each sliver.
    """
    plant(tree, node)
    state.deficit[0] = narrow = 1 + 0 * state.noise
    nodes, level, stamp, is_closed_in = 0, state.lowest, tree.counter[STAMP], True
    while level < state.bound[node] and state.deficit[0] > state.noise:
        narrow = max(min(narrow, state.deficit[0] / 4), state.noise / 1024)
        test = Test(state, state.turn[node], stamp, level, narrow)
        if not is_closed_in:
            is_closed_in = not search_backward(network, tree, node, test, _width, _keep_bar, _is_source, _augment)
            continue
        size, widest = _list_cut(network, tree, test)
        higher, is_closed_in = _level_of_cut(state, size), False
        if higher > level:
            nodes, level = tree.counter[REACHED], higher
            for place in range(nodes):
                state.highest[place] = tree.queue[place]
        elif widest > state.noise / 1024:
            narrow = widest / 4
        else:  # It is short by no more than the noise.
            break
    return nodes, level


@step
def _list_border(network: Network, tree: SinkTree, state: PayoffCuts) -> int:
    """The places in `network.out` of the arcs from the tree's nodes to others, and how many."""
    size = 0
    for node in reached_nodes(tree):
        for place in range(network.first_out[node], network.first_out[node + 1]):
            arc = network.out[place]
            if not is_reached(tree, network.head[arc]) and state.original[arc >> 1] >= 0:
                state.cut[size] = place
                size += 1
    return size


@step
def _fix_cut(network: Network, state: PayoffCuts, size: int, level: float) -> None:
    """The edges that enter across the border."""
    entering = 0
    for place in state.cut[:size]:
        if network.out[place] & 1:
            edge = state.free[entering] = network.out[place] >> 1
            entering += 1
            if state.capacity[edge] == FREE:
                state.capacity[edge] = max(state.slope[edge] * level + state.offset[edge], 0)
    append_cut(state.fixed_cuts, state.free[:entering])


@step
def _split(network: Network, state: PayoffCuts, size: int) -> int:
    """Give the arcs across the border to a new node, and return that. −1 if there is no space.

    Inside, an edge from the root takes the place of each: a copy if it enters, and otherwise one without capacity.
    """
    first_out, out, head = network.first_out, network.out, network.head  # Numba drops stores to what is unpacked.
    outer = state.counter[NODES]
    if outer == len(state.turn) or state.counter[EDGES] + size > len(state.original):
        return -1
    for index in range(size):
        arc, copy = out[state.cut[index]], state.counter[EDGES] + index
        state.capacity[copy] = state.capacity[arc >> 1] if arc & 1 else 0
        state.original[copy] = state.original[arc >> 1] if arc & 1 else -1
        head[2 * copy], head[2 * copy + 1], head[arc ^ 1] = head[arc ^ 1], 0, outer
        out[state.cut[index]], out[first_out[outer] + index] = 2 * copy + 1, arc
    first_out[outer + 1] = first_out[outer] + size
    state.counter[NODES] += 1
    state.counter[EDGES] += size
    return int(outer)


@kernel
def fix_cuts(network: Network, tree: SinkTree, state: PayoffCuts, most_scans: int) -> bool:
    """From the highest down. Stop after so many scans, or once `fixed_cuts` is full. Returns whether all are fixed."""
    # In a tie the later node goes first, since its cuts are the smaller ones.
    heap = [(-state.bound[node], -state.turn[node], node) for node in range(state.counter[NODES])]
    heapq.heapify(heap)
    while -heap[0][0] > state.lowest and tree.counter[SCANS] < most_scans and not is_full(state.fixed_cuts):
        tree.counter[SCANS] += 10
        node = heapq.heappop(heap)[2]
        nodes, level = _highest_cut(network, tree, state, node)
        state.bound[node] = min(level, state.bound[node])
        if nodes and level >= -heap[0][0]:
            replant(tree, state.highest[:nodes])
            size = _list_border(network, tree, state)
            _fix_cut(network, state, size, level)
            outer = _split(network, state, size) if nodes > 1 else -1
            if outer >= 0:
                state.turn[outer], state.bound[outer] = state.turn[node], state.bound[node]
                heapq.heappush(heap, (-state.bound[outer], -state.turn[outer], outer))
        heapq.heappush(heap, (-state.bound[node], -state.turn[node], node))
    return bool(-heap[0][0] <= state.lowest)
