"""Minimum rooted cuts, in Hao and Orlin's order.

Problem: find the sets without the root that less than a demand can enter.
Source: Hao and Orlin 1994 for the order of sinks, with augmenting paths in place of their preflow.
Bound: one maximum flow for each sink.

Each sink is brought its demand, and then becomes a source. So every set is tested at the first of its nodes to be the
sink. The flow is kept from sink to sink: a neighbour of the last one takes over its flow, by searches that stay local.
"""

from typing import NamedTuple

import numpy as np

from matroid_games._base.arrays import Indices, Mask
from matroid_games._kernels.flows.backward_search import NARROW, SATURATED, SCANS, WIDE, SinkTree, search_backward
from matroid_games._kernels.flows.residual import Network, Residual, push
from matroid_games._kernels.runtime import kernel, routine, step
from matroid_games._kernels.wide import Wide, assign, assign_half, clear, is_less, is_positive, lower_to, subtract

DEFICIT, AMOUNT, BAR, WIDEST_NARROW = range(4)  # rows of RootedFlow.number


class RootedFlow(NamedTuple):
    residual: Residual
    demand: Wide  # by component of the digraph without its root
    component: Indices  # by node, as is the next
    is_source: Mask
    number: Wide  # what the sink still lacks, and rows to work in
    is_uneven: bool  # whether searches are to put off the arcs that take less than half of that


@kernel
def depth_first_order(network: Network, is_unsaturated: Mask) -> Indices:
    """The nodes that the root reaches along unsaturated arcs, and then the others."""
    nodes = len(network.first_out) - 1
    order, path, current = np.empty(nodes, np.int64), np.empty(nodes, np.int64), np.full(nodes, -1, np.int64)
    count = 0
    for start in range(nodes):
        path[0], length = start, int(current[start] < 0)
        while length:
            node = path[length - 1]
            if current[node] < 0:
                order[count], current[node] = node, network.first_out[node]
                count += 1
            if current[node] == network.first_out[node + 1]:
                length -= 1
                continue
            arc = network.out[current[node]]
            current[node] += 1
            if is_unsaturated[arc] and current[network.head[arc]] < 0:
                path[length] = network.head[arc]
                length += 1
    return order


@step
def _width(flow: RootedFlow, arc: int) -> int:
    if not flow.residual.is_unsaturated[arc]:
        return SATURATED
    if not flow.is_uneven or is_less(flow.number, BAR, flow.residual.capacity, arc):
        return WIDE
    if is_less(flow.number, WIDEST_NARROW, flow.residual.capacity, arc):
        assign(flow.number, WIDEST_NARROW, flow.residual.capacity, arc)
    return NARROW


@step
def _lower_bar(flow: RootedFlow) -> None:
    assign_half(flow.number, BAR, WIDEST_NARROW)
    clear(flow.number, WIDEST_NARROW)


@step
def _is_source(flow: RootedFlow, node: int) -> bool:
    return flow.is_source[node]  # type: ignore[no-any-return]


@step
def _augment(network: Network, tree: SinkTree, flow: RootedFlow, first: int) -> bool:
    residual, number, head, toward_sink = flow.residual, flow.number, network.head, tree.toward_sink
    arc, length = first, 1
    while arc >= 0 and residual.is_unsaturated[arc]:  # Most paths are blocked by now, and need no long numbers.
        arc, length = toward_sink[head[arc]], length + 1
    tree.counter[SCANS] += length if arc >= 0 else 2 * length
    if arc >= 0:
        return False
    arc = first
    assign(number, AMOUNT, number, DEFICIT)
    while arc >= 0:
        lower_to(number, AMOUNT, residual.capacity, arc)
        arc = toward_sink[head[arc]]
    arc = first
    while arc >= 0:
        push(residual, arc, number, AMOUNT)
        arc = toward_sink[head[arc]]
    subtract(number, DEFICIT, number, AMOUNT)
    return not is_positive(number, DEFICIT)


@step
def make_sink(flow: RootedFlow, sink: int) -> None:
    assign(flow.number, DEFICIT, flow.demand, flow.component[sink])


@routine
def meet_demand(network: Network, tree: SinkTree, flow: RootedFlow, sink: int) -> bool:
    """Bring the sink its deficit, and make it a source. If that fails, the tree holds a set that lacks what is left."""
    while is_positive(flow.number, DEFICIT):
        assign_half(flow.number, BAR, DEFICIT)
        clear(flow.number, WIDEST_NARROW)
        if not search_backward(network, tree, sink, flow, _width, _lower_bar, _is_source, _augment):
            return False
    flow.is_source[sink] = True
    return True


@kernel
def visit_sinks(network: Network, tree: SinkTree, flow: RootedFlow, sinks: Indices, most_scans: int) -> int:
    """Stop after a sink that keeps a deficit, or after so many scans. Returns how many have become sources."""
    for done in range(len(sinks)):
        make_sink(flow, sinks[done])
        if not meet_demand(network, tree, flow, sinks[done]) or tree.counter[SCANS] > most_scans:
            flow.is_source[sinks[done]] = True
            return done + 1
    return len(sinks)
