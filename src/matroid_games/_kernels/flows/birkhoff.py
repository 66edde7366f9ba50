"""Birkhoff's decomposition of a flow.

Problem: write a fractional flow as a convex combination of integral ones.
Source: Birkhoff 1946. Repairing one integral flow along cycles, in place of finding each anew, is ours.
Bound: at most m steps, each one search and O(log m) for each edge that switches.

Think of the combination as a schedule on [0, 1). Each edge is at the integer below its flow or at that above, each
for a given share of the time. When one share is used up, the edge switches to the other for good, together with a cycle
of edges that may still switch. There is one, since the average over the remaining time is itself a flow. Each connected
part of the network may keep time in a unit of its own.
"""

from typing import NamedTuple

from matroid_games._base.arrays import Indices, Mask
from matroid_games._kernels.flows.bidirectional_search import SCANS, TwoTrees, find_path
from matroid_games._kernels.flows.residual import Network
from matroid_games._kernels.runtime import kernel, routine, step
from matroid_games._kernels.wide import Wide, add, assign, is_less, subtract

WAITING, LOGGED, MOMENTS = range(3)  # places in Sweep.counter


class Sweep(NamedTuple):
    is_unsaturated: Mask  # by arc: whether its edge may switch in that direction
    due: Wide  # by edge: when it must switch, if nothing else switches it; then one row to work in
    unit: Wide  # by edge: the end of time
    heap: Indices  # of the edges that may still switch, the earliest due first
    heap_place: Indices  # by edge
    log: Indices  # each switch's edge and moment
    moments: Wide
    counter: Indices


@step
def _is_unsaturated(sweep: Sweep, arc: int) -> bool:
    return sweep.is_unsaturated[arc]  # type: ignore[no-any-return]


@step
def _put(sweep: Sweep, edge: int, place: int) -> None:
    sweep.heap[place], sweep.heap_place[edge] = edge, place


@routine
def _sift(sweep: Sweep, edge: int, place: int) -> None:
    """Put an edge where it belongs in the heap, starting from a free place."""
    heap, size = sweep.heap, sweep.counter[WAITING]
    while place > 0 and is_less(sweep.due, edge, sweep.due, heap[(place - 1) // 2]):
        _put(sweep, heap[(place - 1) // 2], place)
        place = (place - 1) // 2
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and is_less(sweep.due, heap[child + 1], sweep.due, heap[child]):
            child += 1
        if not is_less(sweep.due, heap[child], sweep.due, edge):
            break
        _put(sweep, heap[child], place)
        place = child
    _put(sweep, edge, place)


@routine
def _switch(sweep: Sweep, arc: int, moment: int) -> None:
    """An edge that switches early has the rest of its share at the end. So it is next due at unit − (due − now)."""
    edge, counter, spare = arc >> 1, sweep.counter, len(sweep.heap)
    assign(sweep.due, spare, sweep.due, edge)
    assign(sweep.due, edge, sweep.unit, edge)
    subtract(sweep.due, edge, sweep.due, spare)
    add(sweep.due, edge, sweep.moments, moment)
    sweep.is_unsaturated[arc], sweep.is_unsaturated[arc ^ 1] = False, is_less(sweep.due, edge, sweep.unit, edge)
    sweep.log[counter[LOGGED], 0], sweep.log[counter[LOGGED], 1] = edge, moment
    counter[LOGGED] += 1
    if sweep.is_unsaturated[arc ^ 1]:
        _sift(sweep, edge, sweep.heap_place[edge])
    else:
        counter[WAITING] -= 1
        if sweep.heap[counter[WAITING]] != edge:
            _sift(sweep, sweep.heap[counter[WAITING]], sweep.heap_place[edge])


@kernel
def switch_due_edges(network: Network, sweep: Sweep, search: TwoTrees, most_scans: int) -> None:
    """Stop after so many scans, or before the log could overflow."""
    counter, head = sweep.counter, network.head
    while counter[WAITING] and 2 * counter[LOGGED] <= len(sweep.log) and search.counter[SCANS] < most_scans:
        edge, moment = sweep.heap[0], counter[MOMENTS]
        assign(sweep.moments, moment, sweep.due, edge)
        counter[MOMENTS] += 1
        arc = 2 * edge if sweep.is_unsaturated[2 * edge] else 2 * edge + 1
        length = find_path(network, search, head[arc], head[arc ^ 1], sweep, _is_unsaturated)
        assert length >= 0
        _switch(sweep, arc, moment)
        for index in range(length):
            _switch(sweep, search.path[index], moment)
