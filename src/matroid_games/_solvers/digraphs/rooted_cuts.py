"""Minimum rooted cuts.

Problem: sets without the root, node 0, whose entering arcs have less capacity than a demand.
Source: Hao and Orlin 1994, as in `_kernels/flows/hao_orlin.py`.
Bound: n maximum flows, each of which goes on from the last.
"""

import numpy as np

from matroid_games._base.arrays import Indices, Integers, Rationals
from matroid_games._base.exact import nearest_floats, total
from matroid_games._kernels.flows.backward_search import reached_nodes
from matroid_games._kernels.flows.hao_orlin import DEFICIT, visit_sinks
from matroid_games._kernels.flows.residual import network_of
from matroid_games._kernels.wide import narrowed, widened, widened_like
from matroid_games._solvers.core.grid import Grid
from matroid_games._solvers.digraphs.hao_orlin import are_uneven, empty_flow, visit_in_turn


class RootedCuts:
    def __init__(self, ends: Indices) -> None:
        self.ends, self.nodes = ends, int(ends.max()) + 1
        self.network = network_of(ends, self.nodes)
        self._is_inside = np.zeros(self.nodes, bool)

    def violated(self, capacity: Integers, demand: int) -> list[Indices]:
        """The arcs of some cuts below the demand, with a minimum cut among them. No capacity is above the demand."""
        return list(map(self._arcs_into, self._sets_below(capacity, demand)))

    def _sets_below(self, capacity: Integers, demand: int) -> list[Indices]:
        table = widened(np.append(capacity, np.array([demand], capacity.dtype)), 2 * demand)
        flow = empty_flow(table[:-1], table[-1:], np.zeros(self.nodes, np.int64), are_uneven(capacity, demand))
        sets: list[Indices] = []
        least, listed = demand, 0
        for tree in visit_in_turn(self.network, flow, ~flow.is_source, visit_sinks.choose(table.dtype == object)):
            if deficit := narrowed(flow.number)[DEFICIT]:
                sets.append(nodes := reached_nodes(tree).copy())
                least, listed = min(least, narrowed(flow.demand)[0] - deficit), listed + len(nodes)
                # Listing them all could take quadratic time, so from here on only a lesser cut is of interest.
                if listed > 4 * self.nodes or len(sets) > self.nodes // 8 + 8:
                    flow.demand[:] = widened_like(table, np.array([least], object))
        return sets

    def all_reach(self, capacity: Indices, demand: int) -> bool:
        has_violated_node = (np.bincount(self.ends[:, 1], capacity)[1:] < demand).any()
        return not (has_violated_node or self.violated(capacity, demand))

    def violated_exactly(self, capacity: Rationals) -> tuple[list[Indices], Grid]:
        """Some cuts with less than 1. If there is none, there is none under the grid's rounded capacities either."""
        violated, grid = self._below_one(capacity)
        return [cut for _, cut in violated], grid

    def violated_sets(self, capacity: Rationals) -> list[Indices]:
        """The nodes behind those cuts."""
        return [nodes for nodes, _ in self._below_one(capacity)[0]]

    def _below_one(self, capacity: Rationals) -> tuple[list[tuple[Indices, Indices]], Grid]:
        head = self.ends[:, 1]
        is_tight = np.abs(np.bincount(head, nearest_floats(capacity)) - 1) < 1e-9  # by node, or nearly so
        grid = Grid(capacity, np.flatnonzero(is_tight[head]))
        while found := self._sets_below(*grid.rounded()):
            cuts = list(map(self._arcs_into, found))
            if violated := [(nodes, cut) for nodes, cut in zip(found, cuts, strict=True) if total(capacity[cut]) < 1]:
                return violated, grid
            grid.make_exact(np.concatenate(cuts))
        return [], grid

    def _arcs_into(self, nodes: Indices) -> Indices:
        first_out, out, head = self.network
        lengths = first_out[nodes + 1] - first_out[nodes]
        own = out[np.repeat(first_out[nodes + 1] - np.cumsum(lengths), lengths) + np.arange(lengths.sum())]
        self._is_inside[nodes] = True
        arcs: Indices = own[(own & 1 == 1) & ~self._is_inside[head[own]]] >> 1
        self._is_inside[nodes] = False
        return arcs
