"""Augmenting paths into one sink from many sources, for any kind of number.

Problem: bring a sink its demand, or find a set round it that too little can enter.
Source: Edmonds and Karp 1972, searching from the sink. Using one search tree for several paths is ours.
Bound: O(nm) searches of O(m) each while no arc counts as narrow, since a shortest path then goes first.

The caller keeps the flow, and hands in the steps that read and change it. It may call arcs below some *bar* narrow.
Those wait until the wide ones lead no further. Otherwise uneven capacities would need a search for each sliver.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from matroid_games._base.arrays import Indices, Rows
from matroid_games._kernels.flows.residual import Network
from matroid_games._kernels.runtime import step, view

Flow = TypeVar("Flow")

STAMP, REACHED, SCANS = range(3)  # places in SinkTree.counter
SATURATED, NARROW, WIDE = range(3)


class SinkTree(NamedTuple):
    """A breadth-first tree toward the sink. The first three are by node."""

    stamp: Indices  # of the last search that reached it
    toward_sink: Indices  # its arc in the tree, or −1 at the sink
    queue: Indices
    waiting: Rows  # narrow arcs into the tree, turned round
    counter: Indices


def sink_tree(nodes: int, arcs: int) -> SinkTree:
    stamp, toward_sink, queue = np.zeros((3, nodes), np.int64)
    return SinkTree(stamp, toward_sink, queue, np.empty(arcs, np.int32), np.zeros(3, np.int64))


@step
def plant(tree: SinkTree, sink: int) -> None:
    """Start a tree of the sink alone."""
    tree.counter[STAMP] += 1
    tree.stamp[sink], tree.toward_sink[sink], tree.queue[0], tree.counter[REACHED] = tree.counter[STAMP], -1, sink, 1


@step
def replant(tree: SinkTree, nodes: Indices) -> None:
    """Mark the nodes of an earlier tree as those that are reached."""
    tree.counter[STAMP] += 1
    tree.counter[REACHED] = len(nodes)
    for place in range(len(nodes)):
        tree.stamp[nodes[place]], tree.queue[place] = tree.counter[STAMP], nodes[place]


@step
def is_reached(tree: SinkTree, node: int) -> bool:
    return bool(tree.stamp[node] == tree.counter[STAMP])


@view
def reached_nodes(tree: SinkTree) -> Indices:
    return tree.queue[: tree.counter[REACHED]]


@step
def search_backward(
    network: Network,
    tree: SinkTree,
    sink: int,
    flow: Flow,
    width: Callable[[Flow, int], int],
    lower_bar: Callable[[Flow], None],
    is_source: Callable[[Flow, int], bool],
    augment: Callable[[Network, SinkTree, Flow, int], bool],
) -> bool:
    """Grow one tree. False if it meets no source: then all arcs into the reached nodes are saturated.

    `lower_bar` makes the widest of the narrow arcs wide. `augment` sends what fits over an arc and on through the tree,
    and says whether the demand is met. After the first path, the search goes on for as long again, since more sources
    are likely to be near.
    """
    first_out, out, head = network
    stamps, toward_sink, queue, waiting, counter = tree
    plant(tree, sink)
    stamp, earlier = counter[STAMP], counter[SCANS]
    scanned, size, narrow, scans, most_scans = 0, 1, 0, 0, -1
    while (scanned < size and not 0 <= most_scans < scans) or (narrow and most_scans < 0):
        if scanned < size:
            arcs, first, end = out, first_out[queue[scanned]], first_out[queue[scanned] + 1]
            scanned += 1
        else:
            lower_bar(flow)
            arcs, first, end, narrow = waiting, 0, narrow, 0
        for place in range(first, end):
            scans += 1
            arc, tail = arcs[place] ^ 1, head[arcs[place]]
            own_width = SATURATED if stamps[tail] == stamp else width(flow, arc)
            if own_width == SATURATED:
                continue
            if own_width == NARROW:
                waiting[narrow], narrow = arc ^ 1, narrow + 1
            elif not is_source(flow, tail):
                stamps[tail], toward_sink[tail], queue[size] = stamp, arc, tail
                size += 1
            else:
                is_met = augment(network, tree, flow, arc)
                scans, counter[SCANS] = scans + counter[SCANS] - earlier, earlier
                most_scans = 0 if is_met else 2 * scans + 8 if most_scans < 0 else most_scans
                if is_met or (head[arc] != sink and width(flow, toward_sink[head[arc]]) == SATURATED):
                    break
    counter[SCANS], counter[REACHED] = earlier + scans, size
    return most_scans >= 0
