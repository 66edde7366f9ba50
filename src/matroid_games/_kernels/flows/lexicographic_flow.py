"""The lexicographically least flow.

Problem: among all flows, make the highest payoff (flow − offset) / slope least, then the next, and so on.
Source: ours. It is a parametric flow that finds the same cuts as Fujishige's decomposition, the highest first.
Bound: none known.

The flow is feasible throughout. A stack holds cuts whose levels rise toward its top, and all payoffs are brought down
to the top one's level by rerouting. If an edge cannot be relieved, the search ends in a cut of a higher level, which
goes on the stack. If all can, the top cut is tight at the highest payoff, so every best flow agrees on its edges, and
they are fixed.

The level falls in many small steps. So an edge that is relieved *overshoots* it, as far as the cuts round it allow.

The numbers are floats, double-doubles or fractions. Differences of up to `noise` count as none.
"""

import heapq
from typing import NamedTuple

import numpy as np

from matroid_games._base.arrays import Floats, Indices, Mask
from matroid_games._kernels.flows.bidirectional_search import (
    CLOSED_SIDE,
    SCANS,
    TwoTrees,
    find_path,
    is_on_side,
    nodes_on_side,
)
from matroid_games._kernels.flows.cut_list import CutList, append_cut, is_full, last_cut
from matroid_games._kernels.flows.residual import Network, arcs_from
from matroid_games._kernels.runtime import kernel, routine, routine_with_arrays, step
from matroid_games._kernels.water_filling import water_level

# A cut lists 4 × edge + role. An edge leaves the set at the cut's level or at its upper bound, or enters it empty.
AT_LEVEL, AT_BOUND, EMPTY = range(3)

Heap = list[tuple[float, int]]  # of (−payoff, edge), with stale entries, and (−lowest, −1) at the bottom


class PayoffFlow(NamedTuple):
    flow: Floats  # by edge, as are the next six
    upper: Floats
    slope: Floats  # 0 on an edge without a payoff
    offset: Floats
    is_fixed: Mask
    key: Floats  # the payoff in its live entry in the heap, which may be too high
    stop: Floats  # the level of the last cut that kept it from overshooting
    cut: Indices  # space for one cut, and for those of its edges that are at its level
    varying: Indices
    stack: CutList
    fixed_cuts: CutList
    lowest: float  # a level at which no edge has capacity
    noise: float
    sliver: float  # a residual capacity that searches take for none
    overshoot: float  # the share of its capacity at the level that an edge gives up as well, if it can


@step
def _capacity(state: PayoffFlow, edge: int, level: float) -> float:
    if state.slope[edge] == 0:
        return state.upper[edge]  # type: ignore[no-any-return]
    return min(max(state.slope[edge] * level + state.offset[edge], 0), state.upper[edge])


@step
def _residual(state: PayoffFlow, arc: int, level: float) -> float:
    flow: float = state.flow[arc >> 1]
    return flow if arc & 1 else _capacity(state, arc >> 1, level) - flow


@step
def _overflow(state: PayoffFlow, edge: int, level: float) -> float:
    return -_residual(state, 2 * edge, level)


@step
def _is_wide(test: tuple[PayoffFlow, float, float], arc: int) -> bool:
    state, level, narrow = test
    return not state.is_fixed[arc >> 1] and _residual(state, arc, level) > narrow


@step
def _payoff(state: PayoffFlow, edge: int) -> float:
    """`lowest` if the edge has no flow to give up."""
    if state.slope[edge] == 0 or state.is_fixed[edge] or state.flow[edge] <= state.noise:
        return state.lowest
    return (state.flow[edge] - state.offset[edge]) / state.slope[edge]  # type: ignore[no-any-return]


@step
def _list_cut(network: Network, state: PayoffFlow, search: TwoTrees, level: float) -> int:
    """That round the side on which the last search was closed in. Returns its size."""
    side, size = search.counter[CLOSED_SIDE], 0
    for node in nodes_on_side(search, side):
        for arc in arcs_from(network, node):
            if not is_on_side(search, side, network.head[arc]):
                edge = arc >> 1
                varies = state.slope[edge] != 0 and _capacity(state, edge, level) < state.upper[edge]
                state.cut[size] = 4 * edge + (EMPTY if (arc ^ side) & 1 else AT_LEVEL if varies else AT_BOUND)
                size += 1
    return size


@routine
def _level_of(state: PayoffFlow, cut: Indices) -> float:
    """`lowest` if its free edges need carry nothing."""
    need, count = 0 * state.noise, 0
    for entry in cut:
        edge, role = entry >> 2, entry & 3
        if state.is_fixed[edge]:
            continue
        need += -state.flow[edge] if role == EMPTY else state.flow[edge]
        if role == AT_BOUND:
            need -= state.upper[edge]
        elif role == AT_LEVEL:
            state.varying[count] = edge
            count += 1
    if count and need > state.noise / 2:
        return water_level(state.varying[:count], state.slope, state.offset, need)
    return state.lowest


@step
def _top_level(state: PayoffFlow) -> float:
    """The level of the top cut, once those that need nothing more are dropped."""
    while state.stack.length[0]:
        level = _level_of(state, last_cut(state.stack))
        if level > state.lowest:
            return level
        state.stack.length[0] -= 1
    return state.lowest


@step
def _fix_top_cut(state: PayoffFlow) -> float:
    """Returns the next level."""
    append_cut(state.fixed_cuts, last_cut(state.stack))
    for entry in last_cut(state.stack):
        state.is_fixed[entry >> 2] = True
    state.stack.length[0] -= 1
    return _top_level(state)


@routine_with_arrays
def _enter(heap: Heap, state: PayoffFlow, edge: int) -> None:
    state.key[edge] = _payoff(state, edge)
    if state.key[edge] > state.lowest:
        heapq.heappush(heap, (-state.key[edge], np.int64(edge)))  # type: ignore[misc]


@step
def _reroute(state: PayoffFlow, edge: int, path: Indices, level: float) -> None:
    """As much of the edge's overflow at this level as the path takes."""
    amount = _overflow(state, edge, level)
    for arc in path:
        amount = min(amount, _residual(state, arc, level))
    state.flow[edge] -= amount
    for arc in path:
        state.flow[arc >> 1] += -amount if arc & 1 else amount


@routine
def _relieve(network: Network, state: PayoffFlow, search: TwoTrees, edge: int, level: float) -> int:
    """Reroute along another way from the edge's tail to its head, and return its length, or −1 if there is none.

    A way that takes half of it all goes first. A cut that bars overshooting raises the aim to its own level.
    """
    aim = level - state.overshoot * _capacity(state, edge, level) / state.slope[edge]
    if aim < state.stop[edge] <= level:
        aim = state.stop[edge]
    tail, head = network.head[2 * edge + 1], network.head[2 * edge]
    narrow = max(_overflow(state, edge, aim) / 2, state.sliver)
    while True:
        length = find_path(network, search, tail, head, (state, aim, narrow), _is_wide)
        if length < 0 and narrow > state.sliver:
            narrow = state.sliver
            continue
        if length >= 0:
            _reroute(state, edge, search.path[:length], aim)
        if length >= 0 or aim >= level:
            return length
        size = _list_cut(network, state, search, aim)
        higher = _level_of(state, state.cut[:size])
        aim = higher if aim < higher < level else level
        for entry in state.cut[:size]:
            state.stop[entry >> 2] = aim


@step
def _raised_level(network: Network, state: PayoffFlow, search: TwoTrees, level: float) -> float:
    """After a search has failed. A cut that is short by no more than the noise is fixed at once."""
    if is_full(state.stack):
        state.stack.length[0] = 0  # The lower cuts only save work.
    append_cut(state.stack, state.cut[: _list_cut(network, state, search, level)])
    depth, higher = state.stack.length[0], _top_level(state)
    return _fix_top_cut(state) if higher <= level and state.stack.length[0] == depth else higher


@kernel
def lower_payoffs(network: Network, state: PayoffFlow, search: TwoTrees, most_scans: int) -> bool:
    """Stop after so many scans, or once `fixed_cuts` is full. Returns whether the flow is the least."""
    heap = [(-state.lowest, -1)]
    for edge in range(len(state.flow)):
        _enter(heap, state, edge)
    level, edge = _top_level(state), -1
    while heap[0][1] >= 0 and search.counter[SCANS] < most_scans and not is_full(state.fixed_cuts):
        search.counter[SCANS] += 10
        # An edge is relieved in full before the next. Two that took turns could pass a sliver to and fro for ever.
        if edge < 0 or _overflow(state, edge, level) <= state.noise:
            key, edge = -heap[0][0], heap[0][1]
            if key != state.key[edge] or key != _payoff(state, edge):
                heapq.heappop(heap)
                if key == state.key[edge]:
                    _enter(heap, state, edge)
                edge = -1
                continue
        if _overflow(state, edge, level) <= state.noise:
            level, edge = _fix_top_cut(state), -1
            continue
        length = _relieve(network, state, search, edge, level)
        if length < 0:
            level, edge = _raised_level(network, state, search, level), -1
        for arc in search.path[: max(length, 0)]:
            if _payoff(state, arc >> 1) > state.key[arc >> 1]:
                _enter(heap, state, arc >> 1)
    return heap[0][1] < 0
