"""An order in which to bring each node a flow from the earlier ones.

Problem: next comes the node that the earlier ones can bring the most directly, so that little has to go round.
Source: the maximum adjacency order of Nagamochi and Ibaraki 1992, with Dial's buckets (1969) in place of a heap.
Bound: O(m).

Of nodes that are about as well attached, the latest goes first. It is a neighbour of the last, and takes over its flow.
"""

import numpy as np

from matroid_games._base.arrays import Floats, Indices
from matroid_games._kernels.flows.residual import Network, arcs_from
from matroid_games._kernels.runtime import kernel

_BUCKETS = 64


@kernel
def adjacency_order(network: Network, brings: Floats, attached: Floats) -> Indices:
    """`brings` is by arc. `attached` is by node, and grows by that. Both are shares of a node's demand."""
    nodes = len(attached)
    order, is_placed, top_entry = np.empty(nodes, np.int64), np.zeros(nodes, np.bool_), np.full(_BUCKETS + 1, -1)
    # Entry e is node e or, beyond those, the head of an arc. Earlier entries of a node stay in their lower buckets.
    below = np.empty(nodes + len(brings), np.int64)
    for node in range(nodes):
        bucket = int(min(attached[node], 1.0) * _BUCKETS)
        below[node], top_entry[bucket] = top_entry[bucket], node
    count, highest = 0, _BUCKETS
    while count < nodes:
        while top_entry[highest] < 0:
            highest -= 1
        entry = top_entry[highest]
        node, top_entry[highest] = entry if entry < nodes else network.head[entry - nodes], below[entry]
        if is_placed[node]:
            continue
        order[count], is_placed[node] = node, True
        count += 1
        for arc in arcs_from(network, node):
            head = network.head[arc]
            if brings[arc] > 0 and not is_placed[head]:
                attached[head] += brings[arc]
                bucket = int(min(attached[head], 1.0) * _BUCKETS)
                below[nodes + arc], top_entry[bucket], highest = top_entry[bucket], nodes + arc, max(highest, bucket)
    return order
