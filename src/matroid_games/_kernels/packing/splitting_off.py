"""Proposals for splitting off.

Problem: pair the edges u → v and v → w at a node v, so that an amount of each pair becomes an edge u → w, until
    nothing leaves v. Whether that keeps the rooted connectivity is left to `admissibility.py`.
Source: Mader 1982 for the operation. The greedy choice of pairs is ours, and affects only how many are admissible.
Bound: O(d²) for a node of degree d.

A pair that leads back to where it came from makes a loop, and wastes both edges. So the neighbour with the most
capacity is paired first, and never so much is split off that some neighbour has only itself left.
"""

from typing import NamedTuple

import numpy as np

from matroid_games._base.arrays import Indices, Rows
from matroid_games._kernels.flows.residual import Network, arcs_from
from matroid_games._kernels.runtime import kernel, step
from matroid_games._kernels.wide import Wide, add, assign, clear, is_less, is_positive, lower_to, subtract

TOTAL, SPARE = range(2)  # rows of Proposals.number


class Proposals(NamedTuple):
    left: Wide  # by edge, as is the next: what has not been split off
    tight_cuts: Indices  # a bit for each tight cut that it is known to cross. Two edges that share one are not paired.
    load: Wide  # by neighbour of the node in hand: what is left of its edges to and from that node
    pairs: Indices  # by splitting: its edges in and out
    amount: Wide
    number: Wide


@kernel
def independent_nodes(network: Network, candidates: Indices) -> Indices:
    """Each candidate that is no neighbour of one taken before it."""
    is_blocked, taken = np.zeros(len(network.first_out), np.bool_), np.empty(len(candidates), np.int64)
    count = 0
    for node in candidates:
        if not is_blocked[node]:
            taken[count] = node
            count += 1
            for arc in arcs_from(network, node):
                is_blocked[network.head[arc]] = True
    return taken[:count]


@step
def _weigh_neighbours(network: Network, proposals: Proposals, arcs: Rows) -> None:
    clear(proposals.number, TOTAL)
    for arc in arcs:
        clear(proposals.load, network.head[arc])
    for arc in arcs:
        add(proposals.load, network.head[arc], proposals.left, arc >> 1)
        if arc & 1:
            add(proposals.number, TOTAL, proposals.left, arc >> 1)


@step
def _is_more_urgent(network: Network, proposals: Proposals, arc: int, other: int) -> bool:
    """Edges with few partners go first: those across tight cuts, then those whose neighbour has the most load."""
    if other < 0:
        return True
    if (proposals.tight_cuts[arc >> 1] == 0) != (proposals.tight_cuts[other >> 1] == 0):
        return bool(proposals.tight_cuts[arc >> 1] != 0)
    return is_less(proposals.load, network.head[other], proposals.load, network.head[arc])


@step
def _partner(network: Network, proposals: Proposals, arcs: Rows, leaving: int) -> int:
    """The arc of an entering edge, or −1. One that makes a loop is the last resort."""
    best = loop = -1
    for arc in arcs:
        is_barred = proposals.tight_cuts[arc >> 1] & proposals.tight_cuts[leaving >> 1]
        if arc & 1 and is_positive(proposals.left, arc >> 1) and not is_barred:
            if network.head[arc] == network.head[leaving]:
                loop = arc
            elif _is_more_urgent(network, proposals, arc, best):
                best = arc
    return best if best >= 0 else loop


@step
def _split_off(network: Network, proposals: Proposals, arcs: Rows, entering: int, leaving: int, row: int) -> None:
    """As much as both edges have, and as leaves no third neighbour with only a loop to make."""
    tail, head, number = network.head[entering], network.head[leaving], proposals.number
    assign(proposals.amount, row, proposals.left, entering >> 1)
    lower_to(proposals.amount, row, proposals.left, leaving >> 1)
    third = -1
    for arc in arcs:
        other = network.head[arc]
        is_third = not arc & 1 and other != tail and other != head
        if is_third and (third < 0 or is_less(proposals.load, third, proposals.load, other)):
            third = other
    if third >= 0 and is_less(proposals.load, third, number, TOTAL):
        assign(number, SPARE, number, TOTAL)
        subtract(number, SPARE, proposals.load, third)
        lower_to(proposals.amount, row, number, SPARE)
    proposals.pairs[row, 0], proposals.pairs[row, 1] = entering >> 1, leaving >> 1
    subtract(number, TOTAL, proposals.amount, row)
    for arc in (entering, leaving):
        subtract(proposals.left, arc >> 1, proposals.amount, row)
        subtract(proposals.load, network.head[arc], proposals.amount, row)


@kernel
def propose_splittings(network: Network, proposals: Proposals, nodes: Indices) -> int:
    """Returns the number of splittings, which is no more than the nodes have edges."""
    count = 0
    for node in nodes:
        arcs = arcs_from(network, node)
        _weigh_neighbours(network, proposals, arcs)
        for _ in range(len(arcs)):
            leaving = -1
            for arc in arcs:
                is_left = not arc & 1 and is_positive(proposals.left, arc >> 1)
                if is_left and _is_more_urgent(network, proposals, arc, leaving):
                    leaving = arc
            entering = -1 if leaving < 0 else _partner(network, proposals, arcs, leaving)
            if entering < 0:
                break
            _split_off(network, proposals, arcs, entering, leaving, count)
            count += 1
    return count
