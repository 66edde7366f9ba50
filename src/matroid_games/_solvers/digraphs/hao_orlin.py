"""Lead one flow from the root to each sink in turn. The method is in `_kernels/flows/hao_orlin.py`."""

from collections.abc import Callable, Iterator

import numpy as np

from matroid_games._base import thresholds
from matroid_games._base.arrays import Indices, Mask, scattered
from matroid_games._kernels.flows.backward_search import SCANS, SinkTree, sink_tree
from matroid_games._kernels.flows.hao_orlin import RootedFlow, depth_first_order
from matroid_games._kernels.flows.residual import Network, residual_of
from matroid_games._kernels.wide import Wide, zeros_like
from matroid_games._solvers.core.allowance import slices_of_work, spend

Visit = Callable[[Network, SinkTree, RootedFlow, Indices, int], int]


def empty_flow(capacity: Wide, demand: Wide, component: Indices) -> RootedFlow:
    """`component` gives each node's row of the demand."""
    return RootedFlow(residual_of(capacity), demand, component, np.arange(len(component)) == 0, zeros_like(demand, 2))


def visit_in_turn(network: Network, flow: RootedFlow, is_sink: Mask, visit: Visit) -> Iterator[SinkTree]:
    """Yields the last search whenever the kernel `visit` stops.

    The order is depth first, so that a sink is a neighbour of the last. In a long chain of narrow cuts each search can
    then run to the chain's far end. So if the scans get out of hand, the sinks that are left are scattered.
    """
    order, tree = depth_first_order(network, flow.residual.is_unsaturated)[1:], sink_tree(len(is_sink))
    sinks, scans_left = order[is_sink[order]], thresholds.SCANS_IN_DEPTH_FIRST_ORDER * len(network.out)
    slices = slices_of_work(len(network.out))
    while len(sinks):
        sinks = sinks[visit(network, tree, flow, sinks, next(slices)) :]
        scans, tree.counter[SCANS] = int(tree.counter[SCANS]), 0
        spend(scans)
        if 0 <= scans_left < scans:
            sinks = sinks[scattered(len(sinks))]
        scans_left -= scans
        yield tree
