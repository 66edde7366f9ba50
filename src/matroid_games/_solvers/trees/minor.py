"""A minor of the game's graph, or several side by side on separate nodes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from matroid_games._base.arrays import Floats, Indices, Mask, stable_order
from matroid_games._kernels.components import greedy_forest
from matroid_games._kernels.flows.residual import distances, network_of


@dataclass(frozen=True, eq=False)
class Minor:
    """Every node has an edge. Arrays "by edge" follow the order of `elements`."""

    elements: Indices  # each edge's number in the game
    ends: Indices  # a row of two nodes for each edge
    nodes: int

    @classmethod
    def of(cls, elements: Indices, ends: Indices) -> "Minor":
        """Number the nodes that occur in `ends` from 0, keeping their order."""
        if 100 * len(ends) < ends.max(initial=0):  # A small part of a large graph must not cost as much.
            nodes, numbers = np.unique(ends, return_inverse=True)
            return cls(elements, numbers.reshape(-1, 2), len(nodes))
        occurs = np.bincount(ends.ravel()) > 0
        if occurs.all():
            return cls(elements, np.ascontiguousarray(ends, np.int64), len(occurs))
        return cls(elements, (np.cumsum(occurs) - 1).take(ends), int(occurs.sum()))

    @classmethod
    def side_by_side(cls, minors: "list[Minor]") -> "Minor":
        first_node = np.cumsum([0] + [minor.nodes for minor in minors])
        ends = [minor.ends + first for minor, first in zip(minors, first_node[:-1], strict=True)]
        elements = np.concatenate([minor.elements for minor in minors])
        return cls(elements, np.concatenate(ends), int(first_node[-1]))

    def __len__(self) -> int:
        return len(self.elements)

    def restrict(self, edges: Mask | Indices) -> "Minor":
        if edges.dtype == bool and len(edges := np.flatnonzero(edges)) == len(self):
            return self
        return Minor.of(self.elements[edges], self.ends.take(edges, axis=0))

    def images(self, edges: Mask) -> Indices:
        """By node: its component among these edges. Components keep the order of their first nodes."""
        return greedy_forest(self.ends.compress(edges, axis=0), self.nodes)[1]

    def contract(self, edges: Mask) -> "Minor":
        """Contract these edges, and delete the loops."""
        ends = self.images(edges).take(self.ends)
        stays = np.flatnonzero(ends[:, 0] != ends[:, 1])
        return Minor.of(self.elements[stays], ends.take(stays, axis=0))

    @cached_property
    def degree(self) -> Indices:
        """By node."""
        return np.bincount(self.ends.ravel())

    @cached_property
    def _greedy_forest(self) -> tuple[Mask, Indices]:
        return greedy_forest(self.ends, self.nodes)

    @property
    def forest(self) -> Mask:
        """By edge: whether it is in the spanning forest that prefers earlier edges."""
        return self._greedy_forest[0]

    @property
    def node_component(self) -> Indices:
        return self._greedy_forest[1]

    @cached_property
    def component(self) -> Indices:
        """By edge."""
        return self.node_component[self.ends[:, 0]]

    @cached_property
    def ranks(self) -> Indices:
        """By component."""
        return np.bincount(self._greedy_forest[1]) - 1

    @property
    def rank(self) -> int:
        return int(self.ranks.sum())

    @property
    def pair(self) -> Indices:
        """By edge: a number that only parallel edges share."""
        return np.asarray(self.ends.min(axis=1) * self.nodes + self.ends.max(axis=1))

    def highest(self, score: Floats | Indices) -> Indices:
        """By component: its first node with the highest score."""
        score = score.astype(float)  # `at` is thirty times slower on a type as it comes from Numba's cache.
        best, node = np.full(len(self.ranks), -np.inf), np.full(len(self.ranks), self.nodes)
        np.maximum.at(best, self.node_component, score)
        (highest,) = np.nonzero(score == best[self.node_component])
        np.minimum.at(node, self.node_component[highest], highest)
        return node

    def distances_from_first_nodes(self) -> Indices:
        """By node: from the first of its component."""
        return distances(network_of(self.ends, self.nodes), np.unique(self.node_component, return_index=True)[1])

    def in_layers(self) -> "Minor":
        """The same graph with nodes and edges in breadth-first layers, so that neighbours lie near in memory."""
        number = np.empty(self.nodes, np.int64)
        number[stable_order(self.distances_from_first_nodes())] = np.arange(self.nodes)
        ends = number.take(self.ends)
        order = stable_order(np.minimum(ends[:, 0], ends[:, 1]))
        return Minor(self.elements[order], ends.take(order, axis=0), self.nodes)

    def glued(self) -> "Minor":
        """With a node of each component made one: a connected graph with the same spanning forests."""
        number = np.arange(self.nodes)
        number[np.unique(self.node_component, return_index=True)[1]] = 0
        return Minor.of(self.elements, number[self.ends])

    def in_component_with(self, edges: Mask) -> Mask:
        """By edge: whether its component holds one of these edges."""
        return (np.bincount(self.component[edges], minlength=len(self.ranks)) > 0)[self.component]


def finest_unit(minor: Minor) -> int:
    """The largest unit at which capacities of up to 2 overflow no sum in the compiled kernels."""
    return 1 << (59 - len(minor).bit_length())
