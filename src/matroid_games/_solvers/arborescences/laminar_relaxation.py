"""The cheapest usage of arborescences, where all usage has a price.

Problem: the mixture of arborescences whose usage has the least convex cost, and its dual.
Source: Edmonds 1967 and Fulkerson 1974: an optimal dual lives on a laminar family of sets of nodes. The search for that
    family is ours.
Bound: finitely many rounds, each a cheapest flow.

Every node but the root takes in 1, and a set of k nodes holds at most k − 1. For a laminar family these limits are a
flow. The flow's dual adds a toll to each arc, and Edmonds's algorithm under those tolls contracts a family whose flow
costs no less. Once that gains nothing, each round keeps the tight sets and adds violated ones, uncrossed. The costs are
perturbed, so that the flow gets dearer every time.
"""

import numpy as np
from gmpy2 import mpq

from matroid_games._base import progress
from matroid_games._base.arrays import Floats, Indices, Rationals, adjacency
from matroid_games._base.bitsets import Bits, bits_at, flags_of, indices_of
from matroid_games._base.exact import nearest_floats, total
from matroid_games._kernels.components import strong_components
from matroid_games._solvers.core.convex_cost import ConvexCost, Optimum
from matroid_games._solvers.digraphs.rooted_cuts import RootedCuts
from matroid_games._solvers.flows.cheapest import cheapest_usage
from matroid_games._solvers.flows.transshipment import Transshipment


class LaminarRelaxation:
    def __init__(self, ends: Indices, elements: Indices) -> None:
        self._ends, self._elements, self._cuts = ends, elements, RootedCuts(ends)
        self._nodes = self._cuts.nodes

    def tightened(self, cost: ConvexCost) -> tuple[Transshipment, Rationals]:
        """A network whose cheapest flow is a usage of arborescences, and that usage. The cost must be free of ties."""
        network, found = self._cheapest(family := self._contracted(cost.base), cost)
        while found.dual.any():
            trial = self._cheapest(proposed := self._contracted(cost.base + found.dual), cost)
            if cost.of(trial[1].capacity) <= cost.of(found.capacity):
                break
            family, (network, found) = proposed, trial
        while violated := self._cuts.violated_sets(usage := found.capacity[self._elements]):
            progress.status(f"finding the cheapest usage: {len(violated):,} weak places")
            network, found = self._cheapest(family := self._uncrossed(family, violated, usage), cost)
        return network, found.capacity

    def _cheapest(self, family: list[Bits], cost: ConvexCost) -> tuple[Transshipment, Optimum]:
        """Each node sends its unit along an arc into it, and on through the sets that hold that arc, to node 0."""
        family = sorted(family, key=int.bit_count)
        nodes, (tails, heads) = self._nodes, self._ends.T
        home, parent, outermost = (
            np.zeros(len(tails), np.int64),
            np.zeros(nodes + len(family), np.int64),
            np.arange(nodes),
        )
        for number, own in enumerate(family, nodes):
            inside = indices_of(own)
            parent[outermost[inside]] = outermost[inside] = number
            home[(home == 0) & (outermost[tails] == number) & (outermost[heads] == number)] = number
        sets = np.arange(nodes, len(parent))
        network = Transshipment(
            self._elements,
            np.column_stack([np.append(heads, sets), np.append(home, parent[sets])]),
            np.array([1] * len(tails) + [own.bit_count() - 1 for own in family]),
            np.repeat([1 - nodes, 1, 0], [1, nodes - 1, len(family)]),
        )
        return network, cheapest_usage(network, cost)

    def _contracted(self, price: Rationals) -> list[Bits]:
        """The cycles of Edmonds's algorithm. Floats will do, since any family is a relaxation."""
        price = price[self._elements]
        reduced: Floats = nearest_floats(price / (price.max() or 1))
        family: list[Bits] = []
        part, ends = np.arange(self._nodes), self._ends
        while True:
            least = np.full(part.max() + 1, np.inf)
            np.minimum.at(least, ends[:, 1], reduced)
            reduced -= least[ends[:, 1]]
            tails, heads = ends[reduced == 0].T
            merged = strong_components(*adjacency(tails, heads, len(least)))
            if not len(cycles := np.flatnonzero(np.bincount(merged) > 1)):
                return family
            part, ends = merged[part], merged[ends]
            family += [bits_at(np.flatnonzero(part == cycle), self._nodes) for cycle in cycles]
            ends, reduced = ends[is_between := ends[:, 0] != ends[:, 1]], reduced[is_between]

    def _uncrossed(self, family: list[Bits], violated: list[Indices], usage: Rationals) -> list[Bits]:
        """If a violated set crosses a tight one, then their intersection or their union is violated."""
        (tails, heads), amounts = self._ends[is_used := usage.astype(bool)].T, usage[is_used]

        def entering(nodes: Bits) -> mpq:
            is_inside = flags_of(nodes, self._nodes)
            return total(amounts[is_inside[heads] & ~is_inside[tails]])

        family = [own for own in family if entering(own) == 1]
        for new in (bits_at(nodes, self._nodes) for nodes in violated):
            while other := _crossing(new, family):
                new = new & other if entering(new & other) < 1 else new | other
            if new not in family and entering(new) < 1:
                family.append(new)
        return family


def _crossing(nodes: Bits, family: list[Bits]) -> Bits:
    """A set of the family that crosses this one, or 0."""
    return next((own for own in family if own & nodes not in (0, own, nodes)), 0)
