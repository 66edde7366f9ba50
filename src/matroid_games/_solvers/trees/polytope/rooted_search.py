"""The violated sets round a root.

Problem: the same as Barahona's algorithm, where one large set is violated or nearly so.
Source: Padberg and Wolsey 1983 and Cunningham 1985: one maximum flow gives the most violated set that holds a node.
Bound: two maximum flows for the whole graph, and one local flow for each node.

Give each component a root that carries nothing, and orient the capacities as evenly as they go. The nodes that still
have excess, with all that they reach, are the most violated set round the root. There is no other just if one unit can
leave every set without a root, along shares or into its own slack.
"""

import numpy as np

from matroid_games._base.arrays import Indices, Mask
from matroid_games._kernels.flows.adjacency_order import adjacency_order
from matroid_games._kernels.flows.barahona import UNLIMITED
from matroid_games._kernels.flows.residual import distances, network_of
from matroid_games._solvers.trees.minor import Minor
from matroid_games._solvers.trees.polytope.barahona import NodeTests, tested
from matroid_games._solvers.trees.polytope.orientation import RootedOrientation, first_orientation
from matroid_games._solvers.trees.polytope.violated_sets import ViolatedSets


class RootedSearch:
    """After a contraction it keeps its orientation, and repeats only the tests that have failed."""

    def __init__(self, minor: Minor, capacity: Indices, unit: int) -> None:
        self.minor, self._unit, self._orientation = minor, unit, first_orientation(minor, capacity, unit)
        self._tests: NodeTests | None = None
        self._excess = np.zeros(minor.nodes, np.int64)  # at the last tests

    def find(self) -> ViolatedSets | Mask:
        """The violated sets if each holds a root. Otherwise some edges among which there is one that does not."""
        minor, orientation = self.minor, self._orientation
        orientation.balance()
        ends, share, excess, roots = minor.ends, orientation.share, orientation.excess, orientation.roots
        is_reached = distances(orientation.network, excess > 0, share.ravel() > 0) >= 0
        # Excess hides the sets that are violated by less. After rounding up those are the tight ones, which must show.
        violation = np.bincount(minor.node_component, excess.clip(0))
        if (is_slight := (violation > 0) & (violation < self._unit)).any():
            excess[roots[is_slight]] = -UNLIMITED
            orientation.balance()
        self._tests = tested(minor, orientation, self._unit, self._next_tests())
        if (has_failed := self._tests.is_due).any():
            return np.asarray(has_failed[ends[:, 0]] & has_failed[ends[:, 1]])
        is_inside = is_reached[ends[:, 0]] & is_reached[ends[:, 1]] & (share[:, 0] + share[:, 1] > 0)
        return ViolatedSets(minor, np.where(is_inside, roots[minor.component], -1), ends, share)

    def contract(self, edges: Mask) -> None:
        """Some of those that `find` has returned."""
        assert self._tests
        image, orientation = self.minor.images(edges), self._orientation
        stays = np.flatnonzero(image[self.minor.ends[:, 0]] != image[self.minor.ends[:, 1]])
        minor = self.minor = Minor(self.minor.elements[stays], image[self.minor.ends[stays]], int(image.max()) + 1)
        network, roots = network_of(minor.ends, minor.nodes), image[orientation.roots]
        self._orientation = RootedOrientation(minor, network, roots, orientation.share[stays], self._unit)
        turn, excess = np.full(minor.nodes, len(image)), np.zeros(minor.nodes, np.int64)
        np.minimum.at(turn, image, self._tests.turn)
        np.add.at(excess, image, self._excess)
        self._tests, self._excess = NodeTests(turn, np.bincount(image, self._tests.is_due) > 0), excess

    def _next_tests(self) -> NodeTests:
        """A node that has lost excess may uncover a set, and so goes first."""
        turn, is_due = self._tests or self._first_tests()
        before, self._excess = self._excess, self._orientation.excess.clip(0)
        return NodeTests(np.where(self._excess < before, 0, turn + 1), is_due | (self._excess < before))

    def _first_tests(self) -> NodeTests:
        orientation, nodes = self._orientation, self.minor.nodes
        attached = (-orientation.excess).clip(0) / self._unit
        attached[orientation.roots] = 1
        brings = np.column_stack([orientation.share[:, 1], orientation.share[:, 0]]).ravel() / self._unit
        turn = np.empty(nodes, np.int64)
        turn[adjacency_order(orientation.network, brings, attached)] = np.arange(nodes)
        return NodeTests(turn, np.ones(nodes, bool))
