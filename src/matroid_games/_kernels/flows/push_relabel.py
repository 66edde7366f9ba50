"""Push–relabel, first in first out, with global relabelling.

Problem: move as much excess to the deficits as the residual capacities allow. What is left may end at any node.
Source: Goldberg and Tarjan 1988; Cherkassky and Goldberg 1997 for the relabelling.
Bound: O(n²m), whatever the capacities.

Excess from many nodes travels together, which makes this the quicker method where it has far to go, as in a mesh.
"""

import numpy as np

from matroid_games._base.arrays import Indices, Mask
from matroid_games._kernels.flows.residual import Network, Residual, label_by_distance, push
from matroid_games._kernels.runtime import kernel, step
from matroid_games._kernels.wide import Wide, add, assign, is_positive, lower_to, subtract


def push_relabel(network: Network, residual: Residual, excess: Wide) -> Mask:
    """Returns the nodes that can then reach no deficit."""
    label = np.empty(len(excess), np.int64)
    while _discharge_until_stale.choose(excess.dtype == object)(network, residual, excess, label):
        pass
    return np.asarray(label == len(label))


@step
def _push_excess(residual: Residual, excess: Wide, tail: int, arc: int, head: int) -> None:
    capacity, amount = residual.capacity, len(residual.capacity) - 1
    assign(capacity, amount, capacity, arc)
    lower_to(capacity, amount, excess, tail)
    push(residual, arc, capacity, amount)
    subtract(excess, tail, capacity, amount)
    add(excess, head, capacity, amount)


@kernel
def _discharge_until_stale(network: Network, residual: Residual, excess: Wide, label: Indices) -> bool:
    """Relabel globally, and work until half as many nodes have been relabelled. False if there was nothing to do."""
    nodes, order = len(excess), np.empty(len(excess), np.int64)
    size = label_by_distance(network, residual, excess, label, order)
    # The first pass runs from far to near, so that it gathers all the excess on its way.
    queue, is_queued, is_needed = np.empty(nodes, np.int64), np.zeros(nodes, np.bool_), False
    for place in range(size):
        queue[size - 1 - place], is_queued[order[place]] = order[place], True
        is_needed |= is_positive(excess, order[place])
    start, end, relabels = 0, size, 0
    while start < end and relabels <= size // 2:
        node = queue[start % nodes]
        start += 1
        is_active = is_positive(excess, node)
        while is_active and label[node] < nodes:
            lowest, place = nodes, network.first_out[node]
            while is_active and place < network.first_out[node + 1]:
                arc, place = network.out[place], place + 1
                head = network.head[arc]
                if residual.is_unsaturated[arc] and label[head] >= label[node]:
                    lowest = min(lowest, label[head])
                elif residual.is_unsaturated[arc]:
                    _push_excess(residual, excess, node, arc, head)
                    is_active = is_positive(excess, node)
                    if not is_queued[head] and is_positive(excess, head):
                        queue[end % nodes], is_queued[head] = head, True
                        end += 1
            if is_active:
                label[node] = min(lowest + 1, nodes)
                relabels += 1
        is_queued[node] = False
    return is_needed
