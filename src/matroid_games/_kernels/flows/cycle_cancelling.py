"""Make a flow acyclic.

Problem: lower a flow round its cycles until it has none. Each node's balance stays.
Source: depth-first search, as in Sleator and Tarjan 1983 without their trees.
Bound: O(nm), since each cycle empties an edge.
"""

import numpy as np

from matroid_games._kernels.flows.residual import Network
from matroid_games._kernels.runtime import kernel
from matroid_games._kernels.wide import Wide, assign, is_positive, lower_to, subtract

_UNSEEN = -1


@kernel
def cancel_cycles(network: Network, flow: Wide) -> None:
    """`flow` is by edge, and then has one row to work in. A node is left for good once no flow leaves it for others."""
    first_out, out, head = network
    nodes, amount = len(first_out) - 1, len(flow) - 1
    path, current = np.empty(nodes + 1, np.int64), np.copy(first_out)
    depth = np.full(nodes, _UNSEEN, np.int64)  # on the path; the number of nodes once it is left for good
    for start in range(nodes):
        length = 0 if depth[start] == _UNSEEN else -1
        while length >= 0:
            node = head[path[length - 1]] if length else start
            depth[node] = length
            if current[node] == first_out[node + 1]:
                depth[node], length = nodes, length - 1
                continue
            arc = path[length] = out[current[node]]
            if arc & 1 or depth[head[arc]] == nodes or not is_positive(flow, arc >> 1):
                current[node] += 1
            elif depth[head[arc]] == _UNSEEN:
                length += 1
            else:
                first, last = depth[head[arc]], length
                assign(flow, amount, flow, arc >> 1)
                for place in range(first, last):
                    lower_to(flow, amount, flow, path[place] >> 1)
                for place in range(last, first - 1, -1):
                    subtract(flow, path[place] >> 1, flow, amount)
                    if not is_positive(flow, path[place] >> 1):
                        length = place  # The path is cut back to the first edge that is now empty.
                for place in range(length, last):
                    depth[head[path[place]]] = _UNSEEN
