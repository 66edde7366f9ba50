"""The lexicographically least capacities under which 1 can enter every set without the root.

Problem: make the highest payoff (capacity − offset) / slope least, then the next, and so on.
Source: ours. It is progressive filling, as for max-min fairness, with rooted cuts in Hao and Orlin's order.
Bound: none known.

Lower all payoffs together. Whenever a cut comes down to a capacity of 1, its free edges are fixed at that level.

The nodes have their turns, the root first, and a cut belongs to the first node behind it. So a node's highest cut is
found by one flow from the earlier nodes, which is local if those are scattered. Fixing edges only lowers the levels of
other cuts. So a heap keeps each node's last level as a bound, and only the node on top is looked at again.

The numbers are floats, double-doubles or fractions. Differences of up to `noise` count as none.
"""

import heapq
from typing import NamedTuple

from matroid_games._base.arrays import Floats, Indices
from matroid_games._kernels.flows.backward_search import (
    SCANS,
    STAMP,
    SinkTree,
    is_reached,
    plant,
    reached_nodes,
    search_backward,
)
from matroid_games._kernels.flows.cut_list import CutList, append_cut, is_full
from matroid_games._kernels.flows.residual import Network, arcs_from
from matroid_games._kernels.runtime import kernel, routine, step
from matroid_games._kernels.water_filling import water_level

FREE = -1  # in place of a fixed capacity


class PayoffCuts(NamedTuple):
    slope: Floats  # by edge, as are the next four
    offset: Floats
    capacity: Floats
    flow: Floats  # of the test that `flow_stamp` names. In any other test it is 0.
    flow_stamp: Indices
    turn: Indices  # by node, as is the next
    bound: Floats  # on the levels of its cuts
    cut: Indices  # the edges of the highest cut so far
    free: Indices  # space to list a cut's free edges in
    fixed_cuts: CutList
    deficit: Floats  # what the sink still lacks, as one number
    lowest: float  # a level at and below which no cut is wanted
    noise: float


class Test(NamedTuple):
    """A flow to one sink."""

    state: PayoffCuts
    turn: int  # the sink's
    stamp: int
    level: float
    narrow: float  # a residual capacity that searches take for none


@step
def _flow(test: Test, edge: int) -> float:
    return test.state.flow[edge] if test.state.flow_stamp[edge] == test.stamp else 0 * test.level


@step
def _residual(test: Test, arc: int) -> float:
    state, edge = test.state, arc >> 1
    if arc & 1:
        return _flow(test, edge)
    capacity: float = state.capacity[edge]
    return (state.slope[edge] * test.level + state.offset[edge] if capacity == FREE else capacity) - _flow(test, edge)


@step
def _is_wide(test: Test, arc: int) -> bool:
    return _residual(test, arc) > test.narrow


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
def _weigh_cut(network: Network, tree: SinkTree, test: Test) -> tuple[float, float]:
    """The level of the cut round the tree's nodes, and the most that one of its arcs can still bring in."""
    state = test.state
    free, need, widest = 0, 1 + 0 * state.noise, 0 * state.noise
    for node in reached_nodes(tree):
        for arc in arcs_from(network, node):
            if not is_reached(tree, network.head[arc]):
                widest = max(widest, _residual(test, arc ^ 1))
                if arc & 1 and state.capacity[arc >> 1] == FREE:
                    state.free[free] = arc >> 1
                    free += 1
                elif arc & 1:
                    need -= state.capacity[arc >> 1]
    if free and need > state.noise:
        return water_level(state.free[:free], state.slope, state.offset, need), widest
    return state.lowest, widest


@step
def _list_cut(network: Network, tree: SinkTree, state: PayoffCuts) -> int:
    size = 0
    for node in reached_nodes(tree):
        for arc in arcs_from(network, node):
            if arc & 1 and not is_reached(tree, network.head[arc]):
                state.cut[size] = arc >> 1
                size += 1
    return size


@routine
def _highest_cut(network: Network, tree: SinkTree, state: PayoffCuts, node: int) -> tuple[int, float]:
    """Its size and level, by Newton's method from the node's own edges. The level only rises, so the flow is kept.

    Wide paths go first, as in capacity scaling. Otherwise uneven capacities would need a search for each sliver.
    """
    plant(tree, node)
    state.deficit[0] = narrow = 1 + 0 * state.noise
    size, level, stamp, is_closed_in = 0, state.lowest, tree.counter[STAMP], True
    while level < state.bound[node] and state.deficit[0] > state.noise:
        narrow = max(min(narrow, state.deficit[0] / 4), state.noise / 1024)
        test = Test(state, state.turn[node], stamp, level, narrow)
        if not is_closed_in:
            is_closed_in = not search_backward(network, tree, node, test, _is_wide, _is_source, _augment)
            continue
        (higher, widest), is_closed_in = _weigh_cut(network, tree, test), False
        if higher > level:
            size, level = _list_cut(network, tree, state), higher
        elif widest > state.noise / 1024:
            narrow = widest / 4
        else:  # It is short by no more than the noise.
            break
    return size, level


@kernel
def fix_cuts(network: Network, tree: SinkTree, state: PayoffCuts, most_scans: int) -> bool:
    """From the highest down. Stop after so many scans, or once `fixed_cuts` is full. Returns whether all are fixed."""
    # In a tie the later node goes first, since its cuts are the smaller ones.
    heap = [(-state.bound[node], -state.turn[node], node) for node in range(len(state.turn))]
    heapq.heapify(heap)
    while -heap[0][0] > state.lowest and tree.counter[SCANS] < most_scans and not is_full(state.fixed_cuts):
        tree.counter[SCANS] += 10
        node = heapq.heappop(heap)[2]
        size, level = _highest_cut(network, tree, state, node)
        if size and level >= -heap[0][0]:
            append_cut(state.fixed_cuts, state.cut[:size])
            for edge in state.cut[:size]:
                if state.capacity[edge] == FREE:
                    state.capacity[edge] = max(state.slope[edge] * level + state.offset[edge], 0 * level)
        state.bound[node] = min(level, state.bound[node])
        heapq.heappush(heap, (-state.bound[node], -state.turn[node], node))
    return bool(-heap[0][0] <= state.lowest)
