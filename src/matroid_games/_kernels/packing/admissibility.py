"""Make proposed splittings admissible.

Problem: undo so much of the splittings that every set without the root can still be entered by the demand.
Source: ours, on Hao and Orlin's order of sinks.
Bound: one maximum flow for each sink, and one more search for each set that is found short.

Undoing a splitting makes no set harder to enter, so a sink that has had its demand keeps it, and one pass will do.
"""

from typing import NamedTuple

from matroid_games._base.arrays import Indices
from matroid_games._kernels.flows.backward_search import SCANS, STAMP, SinkTree, is_reached, reached_nodes
from matroid_games._kernels.flows.hao_orlin import AMOUNT, DEFICIT, RootedFlow, make_sink, meet_demand
from matroid_games._kernels.flows.residual import Network, Residual, arcs_from
from matroid_games._kernels.runtime import kernel, step
from matroid_games._kernels.wide import add, assign, is_positive, lower_to, subtract

_BITS = 62  # of an entry of `tight_cuts`


class Splittings(NamedTuple):
    """The edges that they make are the last of the network."""

    pairs: Indices  # by splitting, as is the next: its edges in and out
    crossing: Indices  # space to list splittings in
    tight_cuts: Indices  # by edge, as in `splitting_off.Proposals`
    at_node: Indices  # by node, as is the next: where its splittings start and end
    cuts_found: Indices


@step
def _new_arc(network: Network, splittings: Splittings, splitting: int) -> int:
    return len(network.head) - 2 * (len(splittings.pairs) - splitting)


@step
def _node_of(network: Network, splittings: Splittings, splitting: int) -> int:
    return int(network.head[2 * splittings.pairs[splitting, 0]])


@step
def _lies_wholly(network: Network, tree: SinkTree, residual: Residual, arc: int, inside: bool) -> bool:
    """Whether an edge has any capacity, and both ends inside the short set, or both outside."""
    is_there = is_reached(tree, network.head[arc]) == inside and is_reached(tree, network.head[arc ^ 1]) == inside
    return is_there and (residual.is_unsaturated[arc] or residual.is_unsaturated[arc ^ 1])


@step
def _may_join_set(network: Network, tree: SinkTree, residual: Residual, splittings: Splittings, node: int) -> bool:
    """Whether the set would be as short with this node in it, and then by no fault of the node's own splittings."""
    for arc in arcs_from(network, node):
        if residual.is_unsaturated[arc ^ 1] and not is_reached(tree, network.head[arc]):
            return False
    outside = 0
    for splitting in range(splittings.at_node[node, 0], splittings.at_node[node, 1]):
        outside += _lies_wholly(network, tree, residual, _new_arc(network, splittings, splitting), False)
    return outside == 0


@step
def _list_crossing(network: Network, tree: SinkTree, residual: Residual, splittings: Splittings) -> int:
    """The splittings that cost the short set an entry: their node lies on one side, and both ends on the other."""
    count, first = 0, _new_arc(network, splittings, 0)
    for node in reached_nodes(tree):
        for splitting in range(splittings.at_node[node, 0], splittings.at_node[node, 1]):
            splittings.crossing[count] = splitting
            count += _lies_wholly(network, tree, residual, first + 2 * splitting, False)
        for arc in arcs_from(network, node):
            if arc & 1 and arc > first and _lies_wholly(network, tree, residual, arc, True):
                splittings.crossing[count] = (arc - first) >> 1
                other = _node_of(network, splittings, splittings.crossing[count])
                if not is_reached(tree, other) and _may_join_set(network, tree, residual, splittings, other):
                    tree.stamp[other] = tree.counter[STAMP]
                count += not is_reached(tree, other)
    return count


@step
def _undo(network: Network, flow: RootedFlow, splittings: Splittings, splitting: int) -> None:
    """Up to `number[AMOUNT]`, which goes down by as much. Flow that no longer fits goes through the node again."""
    capacity, is_unsaturated = flow.residual
    undone = len(capacity) - 1
    for direction in range(2):
        arc = _new_arc(network, splittings, splitting) + direction
        assign(capacity, undone, capacity, arc)
        lower_to(capacity, undone, flow.number, AMOUNT)
        subtract(flow.number, AMOUNT, capacity, undone)
        subtract(capacity, arc, capacity, undone)
        is_unsaturated[arc] = is_positive(capacity, arc)
        for end in range(2):
            arc = 2 * splittings.pairs[splitting, end] + direction
            add(capacity, arc, capacity, undone)
            is_unsaturated[arc] = is_positive(capacity, arc)


@step
def _remember_cut(network: Network, tree: SinkTree, splittings: Splittings, node: int) -> None:
    """Keep the node from pairing two edges that cross the border of this set. Its oldest such cut is forgotten."""
    bit = 1 << splittings.cuts_found[node] % _BITS
    splittings.cuts_found[node] += 1
    for arc in arcs_from(network, node):
        crosses = is_reached(tree, network.head[arc]) != is_reached(tree, node)
        splittings.tight_cuts[arc >> 1] = splittings.tight_cuts[arc >> 1] & ~bit | bit * crosses


@step
def _make_tight(network: Network, tree: SinkTree, flow: RootedFlow, splittings: Splittings) -> None:
    """Undo the latest crossing splittings, until the short set has just enough."""
    crossing, count, node = splittings.crossing, _list_crossing(network, tree, flow.residual, splittings), -1
    assign(flow.number, AMOUNT, flow.number, DEFICIT)
    while count and is_positive(flow.number, AMOUNT):
        latest = 0
        for index in range(count):
            if crossing[index] > crossing[latest]:
                latest = index
        splitting, count = crossing[latest], count - 1
        crossing[latest] = crossing[count]
        _undo(network, flow, splittings, splitting)
        if _node_of(network, splittings, splitting) != node:
            node = _node_of(network, splittings, splitting)
            _remember_cut(network, tree, splittings, node)
    assert not is_positive(flow.number, AMOUNT), "the capacities do not suffice"


@kernel
def make_admissible(
    splittings: Splittings, network: Network, tree: SinkTree, flow: RootedFlow, sinks: Indices, most_scans: int
) -> int:
    """Stop after so many scans. Returns how many sinks have had their demand."""
    for done in range(len(sinks)):
        make_sink(flow, sinks[done])
        while not meet_demand(network, tree, flow, sinks[done]):
            _make_tight(network, tree, flow, splittings)
        if tree.counter[SCANS] > most_scans:
            return done + 1
    return len(sinks)
