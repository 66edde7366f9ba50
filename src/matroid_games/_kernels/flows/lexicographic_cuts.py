"""The lexicographically least capacities under which 1 can enter every set without the root.

Problem: make the highest payoff (capacity − offset) / slope least, then the next, and so on.
Source: ours. It is progressive filling, as for max-min fairness, with rooted cuts for bottlenecks.
Bound: none known.

Lower all payoffs together. Whenever a cut comes down to a capacity of 1, its free edges are fixed at that level. The
cuts need not be found in that order: a cut may be fixed at its level if the head of each of its free edges can get
1 from the root there, since no higher cut then holds those edges. If a head cannot, it lies in a higher cut, which
goes first. A node that has got 1 at some level serves as a source in all tests at that level or above. So with the
nodes in a scattered order, most tests are local.

The numbers are floats, or fractions when it runs as Python. Differences of up to `noise` count as none.
"""

from typing import NamedTuple

from matroid_games._base.arrays import Floats, Indices, Mask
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

TURN, DEPTH = range(2)  # places in PayoffCuts.counter
FREE = -1  # in place of a fixed capacity


class PayoffCuts(NamedTuple):
    slope: Floats  # by edge, as are the next four
    offset: Floats
    capacity: Floats
    flow: Floats  # of the test that `flow_stamp` names. In any other test it is 0.
    flow_stamp: Indices
    is_connected: Mask  # by node, as is the next: whether it has got 1 at any level
    connected_at: Floats  # the lowest such level
    turns: Indices  # the nodes in their order
    stack: Indices  # of nodes that lie in ever higher cuts
    floor: Floats  # by place on the stack: the level at which the node failed its test; first, that of the pass
    cut: Indices  # the edges of the cut in hand, and the free ones among them
    free: Indices
    fixed_cuts: CutList
    deficit: Floats  # what the sink still lacks, as one number
    noise: float
    counter: Indices


Test = tuple[PayoffCuts, float, int]  # a flow to one sink: with its level, and its stamp


@step
def _flow(test: Test, edge: int) -> float:
    state, level, stamp = test
    return state.flow[edge] if state.flow_stamp[edge] == stamp else 0 * level


@step
def _residual(test: Test, arc: int) -> float:
    (state, level, _), edge = test, arc >> 1
    if arc & 1:
        return _flow(test, edge)
    capacity: float = state.capacity[edge]
    return (state.slope[edge] * level + state.offset[edge] if capacity == FREE else capacity) - _flow(test, edge)


@step
def _is_unsaturated(test: Test, arc: int) -> bool:
    return _residual(test, arc) > test[0].noise / 1024


@step
def _is_source(test: Test, node: int) -> bool:
    state, level, _ = test
    return bool(node == 0 or (state.is_connected[node] and state.connected_at[node] <= level))


@step
def _augment(network: Network, tree: SinkTree, test: Test, first: int) -> bool:
    state, _, stamp = test
    amount, arc = state.deficit[0], first
    while arc >= 0 and amount > 0:
        amount, arc = min(amount, _residual(test, arc)), tree.toward_sink[network.head[arc]]
    arc = first
    while arc >= 0 and amount > 0:
        state.flow[arc >> 1] = _flow(test, arc >> 1) + (-amount if arc & 1 else amount)
        state.flow_stamp[arc >> 1], arc = stamp, tree.toward_sink[network.head[arc]]
    if amount > 0:
        state.deficit[0] -= amount
    return bool(state.deficit[0] <= state.noise)


@routine
def _gets_one(network: Network, tree: SinkTree, state: PayoffCuts, sink: int, level: float) -> bool:
    """If it does not, the tree holds a set that less than 1 can enter."""
    test = state, level, tree.counter[STAMP] + 1
    if _is_source(test, sink):
        return True
    state.deficit[0] = 1 + 0 * level
    while state.deficit[0] > state.noise:
        if not search_backward(network, tree, sink, test, _is_unsaturated, _is_source, _augment):
            return False
    state.is_connected[sink], state.connected_at[sink] = True, level
    return True


@step
def _list_cut(network: Network, tree: SinkTree, state: PayoffCuts) -> tuple[int, int, float]:
    """Of the edges into the tree's nodes: how many there are, how many are free, and what those must add up to."""
    size, free, need = 0, 0, 1 + 0 * state.noise
    for node in reached_nodes(tree):
        for arc in arcs_from(network, node):
            if arc & 1 and not is_reached(tree, network.head[arc]):
                state.cut[size] = arc >> 1
                size += 1
                if state.capacity[arc >> 1] == FREE:
                    state.free[free] = arc >> 1
                    free += 1
                else:
                    need -= state.capacity[arc >> 1]
    return size, free, need


@step
def _highest_cut(network: Network, tree: SinkTree, state: PayoffCuts, node: int) -> tuple[int, int, float]:
    """Newton's method from the node's own edges. Returns the cut's size, its free edges, and its level."""
    floor = state.floor[state.counter[DEPTH] - 1]
    plant(tree, node)
    size, free, need = _list_cut(network, tree, state)
    level = water_level(state.free[:free], state.slope, state.offset, need) if need > state.noise and free else floor
    if level <= floor:  # Its own edges are not what made it fail.
        level, size, free = floor, 0, 0
    while not _gets_one(network, tree, state, node, level):
        size, free, need = _list_cut(network, tree, state)
        higher = water_level(state.free[:free], state.slope, state.offset, need) if free else level
        if higher <= level:  # It is short by no more than the noise.
            state.is_connected[node], state.connected_at[node] = True, level
        level = max(level, higher)
    return size, free, level


@step
def _fix_highest_cut(network: Network, tree: SinkTree, state: PayoffCuts, node: int) -> int:
    """Fix the edges of the highest cut round a node. If one's head lies in a higher cut, return that head instead."""
    size, free, level = _highest_cut(network, tree, state, node)
    for edge in state.free[:free]:
        if not _gets_one(network, tree, state, network.head[2 * edge], level):
            state.floor[state.counter[DEPTH]] = level
            return int(network.head[2 * edge])
    for edge in state.free[:free]:
        state.capacity[edge] = max(state.slope[edge] * level + state.offset[edge], 0 * level)
    if size:
        append_cut(state.fixed_cuts, state.cut[:size])
    return -1


@kernel
def fix_cuts(network: Network, tree: SinkTree, state: PayoffCuts, most_scans: int) -> bool:
    """One pass, for all cuts above `floor[0]`. Stop after so many scans, or once `fixed_cuts` is full. True if done."""
    counter = state.counter
    while counter[TURN] < len(state.turns) and tree.counter[SCANS] < most_scans and not is_full(state.fixed_cuts):
        tree.counter[SCANS] += 1
        if counter[DEPTH] == 0:
            if _is_source((state, state.floor[0], 0), state.turns[counter[TURN]]):
                counter[TURN] += 1
                continue
            state.stack[0], counter[DEPTH] = state.turns[counter[TURN]], 1
        higher = _fix_highest_cut(network, tree, state, state.stack[counter[DEPTH] - 1])
        if higher < 0 or counter[DEPTH] == len(state.stack):
            counter[DEPTH] -= 1
        else:
            state.stack[counter[DEPTH]] = higher
            counter[DEPTH] += 1
    return bool(counter[TURN] == len(state.turns))
