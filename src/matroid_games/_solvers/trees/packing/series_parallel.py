"""Series–parallel reduction of a point of the spanning-tree polytope.

Problem: merge edges in series and in parallel, and later share the merged edge's time out again.
Source: the reductions of Duffin 1965, applied to usages.
Bound: O(m) merges. Undoing one cuts the timeline at one more point, in time linear in the edge's switches.

Of two parallel edges at most one is in use, so their usages add up. Of two edges in series at most one is out of use,
so their absences add up.
"""

from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from matroid_games._base.arrays import Indices, Rationals, adjacency
from matroid_games._base.exact import ONE, ZERO, rationals
from matroid_games._solvers.trees.minor import Minor

Switches = list[mpq]  # The rising times at which an edge goes into use and out of it; an even number.


class Merge(NamedTuple):
    kept: int
    removed: int
    in_series: bool
    share: mpq  # the removed edge's usage if parallel, its absence if in series


class _Neighbours(dict[int, dict[int, int]]):
    """By node and neighbour: the edge between them. Most nodes of a mesh are never asked for."""

    def __init__(self, graph: Minor, edges: Indices) -> None:
        ends = graph.ends[edges]
        first, arcs = adjacency(ends.ravel(), np.arange(ends.size), graph.nodes)
        self._first, self._heads, self._edges = first.tolist(), ends.ravel()[arcs ^ 1].data, edges[arcs >> 1].data

    def __missing__(self, node: int) -> dict[int, int]:
        own = slice(self._first[node], self._first[node + 1])
        return self.setdefault(node, dict(zip(self._heads[own], self._edges[own], strict=True)))


class Reduction:
    """`core` is simple, with three edges or more at each node. Its elements are edges of the given graph."""

    def __init__(self, graph: Minor, usage: Rationals) -> None:
        self._usage: list[mpq] = usage.tolist()
        self._new_ends: dict[int, list[int]] = {}
        self._merges: list[Merge] = []
        self._always: list[int] = []
        _, simple, bundle = np.unique(graph.pair, return_index=True, return_inverse=True)
        for edge in np.flatnonzero(simple[bundle] != np.arange(len(graph))).tolist():
            self._merge_parallel(int(simple[bundle[edge]]), edge)
        self._edge_to = _Neighbours(graph, simple)
        waiting = np.flatnonzero(np.bincount(graph.ends[simple].ravel()) <= 2).tolist()
        while waiting:
            node = waiting.pop()
            if 0 < len(self._edge_to[node]) <= 2:
                waiting += self._remove(node)

        stays, self.is_merged = np.ones(len(graph), bool), np.zeros(len(graph), bool)
        stays[self._always] = stays[[merge.removed for merge in self._merges]] = False
        self.is_merged[[merge.kept for merge in self._merges]] = True
        ends = graph.ends.copy()
        for edge in np.flatnonzero(stays & self.is_merged).tolist():
            ends[edge] = self._new_ends.get(edge, ends[edge])
        self.core, self.core_usage = Minor.of(np.flatnonzero(stays), ends[stays]), rationals(self._usage)[stays]

    def _merge_parallel(self, kept: int, removed: int) -> None:
        self._merges.append(Merge(kept, removed, False, self._usage[removed]))
        self._usage[kept] += self._usage[removed]

    def _remove(self, node: int) -> list[int]:
        """Take out a node with one or two neighbours, and return them."""
        neighbours, edges = list(self._edge_to[node]), list(self._edge_to[node].values())
        self._edge_to[node].clear()
        for neighbour in neighbours:
            del self._edge_to[neighbour][node]
        if len(edges) == 1:
            self._always.append(edges[0])
            return neighbours
        (kept, removed), (first, second) = edges, neighbours
        absence = 1 - self._usage[removed]
        self._merges.append(Merge(kept, removed, True, absence))
        self._usage[kept] -= absence
        self._new_ends[kept] = neighbours
        self._edge_to[second][first] = twin = self._edge_to[first].setdefault(second, kept)
        if twin != kept:
            self._merge_parallel(twin, kept)
        return neighbours

    def undo(self, of_merged_core_edges: dict[int, Switches]) -> dict[int, Switches]:
        """The switches of all edges in use but the core's unmerged ones."""
        switches = of_merged_core_edges | {edge: [ZERO, ONE] for edge in self._always}
        for kept, removed, in_series, share in reversed(self._merges):
            if in_series:
                first, rest = _split_after(_complement(switches[kept]), share)
                switches[removed], switches[kept] = _complement(first), _complement(rest)
            else:
                switches[removed], switches[kept] = _split_after(switches[kept], share)
        return switches


def _complement(switches: Switches) -> Switches:
    switches = switches[1:] if switches and switches[0] == 0 else [ZERO, *switches]
    return switches[:-1] if switches and switches[-1] == 1 else [*switches, ONE]


def _split_after(switches: Switches, length: mpq) -> tuple[Switches, Switches]:
    """The first `length` of the time in use, and the rest."""
    for index in range(0, len(switches), 2):
        if not length:
            return switches[:index], switches[index:]
        cut = switches[index] + length
        if cut < switches[index + 1]:
            return [*switches[: index + 1], cut], [cut, *switches[index + 1 :]]
        length = cut - switches[index + 1]
    return switches, []
