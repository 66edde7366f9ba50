"""Merge two spanning forests by random symmetric exchanges.

Problem: a forest that has each edge of the first if that edge's coin says so, and otherwise its partner in the second.
Source: Chekuri, Vondrák and Zenklusen 2010. The order of the exchanges is ours.
Bound: O(n) for each exchange, and about the depth of the second forest.

Take a leaf v of the first forest, and its edge to u. The first edge from v toward u in the second forest is its
symmetric partner. Whichever of the two stays is then in both forests, and is contracted, so that v is gone.
"""

import numpy as np

from matroid_games._base.arrays import Indices, Mask
from matroid_games._base.union_find import find
from matroid_games._kernels.flows.residual import Network, arcs_from
from matroid_games._kernels.runtime import kernel, step

_ROOT, _UNSEEN = -1, -2


@step
def _hang(network: Network, is_in_first: Mask, wanted: bool, up: Indices, order: Indices) -> None:
    """Root one forest at each component's lowest node. `up` gets each node's arc to its parent."""
    scanned = size = 0
    for root in range(len(up)):
        if up[root] == _UNSEEN:
            up[root], order[size], size = _ROOT, root, size + 1
        while scanned < size:
            for arc in arcs_from(network, order[scanned]):
                if is_in_first[arc >> 1] == wanted and up[network.head[arc]] == _UNSEEN:
                    up[network.head[arc]], order[size], size = arc ^ 1, network.head[arc], size + 1
            scanned += 1


@kernel
def merge_forests(network: Network, is_in_first: Mask, coins: Mask) -> Mask:
    """The two span the same components, and share no edge. Returns the edges that stay."""
    head, nodes = network.head, len(network.first_out) - 1
    first_up, up, order = np.full(nodes, _UNSEEN), np.full(nodes, _UNSEEN), np.empty(nodes, np.int64)
    _hang(network, is_in_first, False, up, order)
    _hang(network, is_in_first, True, first_up, order)
    leader, stays = np.arange(nodes), np.zeros(len(coins), np.bool_)
    for place in range(nodes - 1, -1, -1):
        leaf = order[place]
        if first_up[leaf] == _ROOT:
            continue
        edge, neighbour = first_up[leaf] >> 1, find(leader, head[first_up[leaf]])
        child = neighbour  # of the leaf in the second forest, if the neighbour lies below the leaf there
        while up[child] != _ROOT and find(leader, head[up[child]]) != leaf:
            child = find(leader, head[up[child]])
        is_below = up[child] != _ROOT
        if coins[edge]:
            stays[edge], leader[leaf], node, arc = True, neighbour, neighbour, up[leaf]
            while is_below:  # The path from the neighbour up to the child is turned round.
                old, up[node] = up[node], arc
                is_below, node, arc = node != child, find(leader, head[old]), old ^ 1
        elif is_below:
            stays[up[child] >> 1], leader[leaf], up[child] = True, child, up[leaf]
        else:
            stays[up[leaf] >> 1], leader[leaf] = True, find(leader, head[up[leaf]])
    return stays
