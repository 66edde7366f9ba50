"""Bidirectional search in a residual network, for any kind of number.

Problem: a path of unsaturated arcs from one node to another, or a set that none leaves or none enters.
Source: Pohl 1971: the side that has scanned less goes next.
Bound: O(m), and about twice the scans of the smaller side if there is no path.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from matroid_games._base.arrays import Indices
from matroid_games._kernels.flows.residual import BACKWARD, FORWARD, Network, arcs_from
from matroid_games._kernels.runtime import row_of, step, view

Flow = TypeVar("Flow")

STAMP, SCANS, CLOSED_SIDE = range(3)  # places in TwoTrees.counter
_NEXT, _SIZE, _OWN_SCANS = range(3)  # columns of TwoTrees.progress


class TwoTrees(NamedTuple):
    """The tables have a row for each side: FORWARD from the start, and BACKWARD from the end."""

    stamp: Indices  # by node, as are the next two: of the last search that reached it
    via: Indices  # the arc from its parent to it, or −1
    queue: Indices
    progress: Indices
    path: Indices
    counter: Indices


def two_trees(nodes: int) -> TwoTrees:
    stamp, via, queue = np.zeros((3, 2, nodes), np.int64)
    return TwoTrees(stamp, via, queue, np.zeros((2, 3), np.int64), np.empty(nodes, np.int64), np.zeros(3, np.int64))


@step
def is_on_side(search: TwoTrees, side: int, node: int) -> bool:
    return bool(search.stamp[side, node] == search.counter[STAMP])


@view
def nodes_on_side(search: TwoTrees, side: int) -> Indices:
    return row_of(search.queue, side)[: search.progress[side, _SIZE]]  # type: ignore[no-any-return]


@step
def _reach(search: TwoTrees, side: int, node: int, arc: int) -> None:
    search.stamp[side, node], search.via[side, node] = search.counter[STAMP], arc
    search.queue[side, search.progress[side, _SIZE]] = node
    search.progress[side, _SIZE] += 1


@step
def _next_node(network: Network, search: TwoTrees) -> tuple[int, int]:
    """The side that is behind, counting the arcs of its next node, and that node. It is −1 once a side is closed."""
    progress, best, least = search.progress, -1, -1
    for side in range(2):
        if progress[side, _NEXT] == progress[side, _SIZE]:
            search.counter[CLOSED_SIDE] = side
            return side, -1
        node = search.queue[side, progress[side, _NEXT]]
        scans = progress[side, _OWN_SCANS] + network.first_out[node + 1] - network.first_out[node]
        if best < 0 or scans < least:
            best, least = side, scans
    search.counter[SCANS] += least - progress[best, _OWN_SCANS]
    progress[best, _NEXT], progress[best, _OWN_SCANS] = progress[best, _NEXT] + 1, least
    return best, search.queue[best, progress[best, _NEXT] - 1]


@step
def _trace_path(network: Network, search: TwoTrees, meeting: int) -> int:
    length = 0
    for side in range(2):
        arc = search.via[side, meeting]
        while arc >= 0:
            search.path[length], arc = arc ^ side, search.via[side, network.head[arc ^ 1]]
            length += 1
    return length


@step
def find_path(
    network: Network,
    search: TwoTrees,
    start: int,
    end: int,
    flow: Flow,
    is_unsaturated: Callable[[Flow, int], bool],
) -> int:
    """List the path's arcs in `search.path`, in no order, and return how many. −1 if there is none."""
    search.counter[STAMP] += 1
    for side in range(2):
        search.progress[side, _NEXT] = search.progress[side, _SIZE] = search.progress[side, _OWN_SCANS] = 0
    _reach(search, FORWARD, start, -1)
    _reach(search, BACKWARD, end, -1)
    while start != end:
        side, node = _next_node(network, search)
        if node < 0:
            return -1
        for arc in arcs_from(network, node):
            other = network.head[arc]
            if not is_on_side(search, side, other) and is_unsaturated(flow, arc ^ side):
                _reach(search, side, other, arc)
                if is_on_side(search, 1 - side, other):
                    return _trace_path(network, search, other)
    return 0
