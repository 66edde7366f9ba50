"""The violated sets under some capacities, with the orientation that shows them."""

from dataclasses import dataclass, replace

import numpy as np

from matroid_games._base.arrays import Indices, Integers, Mask, adjacency
from matroid_games._kernels.components import strong_components
from matroid_games._solvers.trees.minor import Minor


@dataclass(frozen=True, eq=False)
class ViolatedSets:
    """The sets are listed innermost first, each contracted before the next. All arrays are by edge."""

    minor: Minor
    contracted_at: Indices  # the *last* node of the set that this edge lies in, whose insertion violated it, or −1
    ends: Indices  # in that set's own graph; no two sets share a node
    share: Integers  # of the capacity, on each end

    @classmethod
    def combined(cls, whole: Minor, found: "list[ViolatedSets]") -> "ViolatedSets":
        """From searches in ever smaller or separate minors of `whole`, whose elements are its edges."""
        if len(found) == 1:
            return replace(found[0], minor=whole)
        contracted_at, ends, share = np.full(len(whole), -1), np.zeros_like(whole.ends), np.zeros_like(whole.ends)
        first_node = 0
        for own in found:
            edges = own.minor.elements
            contracted_at[edges] = np.where(own.inside, first_node + own.contracted_at, -1)
            ends[edges], share[edges] = first_node + own.ends, own.share
            first_node += int(own.ends.max()) + 1
        return cls(whole, contracted_at, ends, share)

    def restrict(self, edges: Mask) -> "ViolatedSets":
        """To some whole components."""
        own = np.flatnonzero(edges)
        return ViolatedSets(self.minor.restrict(edges), self.contracted_at[own], self.ends[own], self.share[own])

    @property
    def inside(self) -> Mask:
        """An A that minimises r(A) − u(A). It is the smallest, unless the rooted search has met an exact tie."""
        return self.contracted_at >= 0

    @property
    def _is_at_last_node(self) -> Mask:
        is_at_last_node: Mask = self.ends == self.contracted_at[:, None]
        return is_at_last_node

    def fitted(self) -> tuple[Minor, Integers]:
        """A point of the sets' base polytope within the capacities, with the edges that it uses."""
        share = np.where(self._is_at_last_node, 0, self.share)
        usage = share[:, 0] + share[:, 1]
        used = np.flatnonzero(self.inside & (usage > 0))
        return Minor.of(self.minor.elements[used], self.ends.take(used, axis=0)), usage[used]

    def pieces(self) -> Minor:
        """All edges, split apart at every set that is tight to within the violation.

        A set's last node carries only the violation, and all others a whole unit. So such a set is the last node
        with a part of the others that no share above the violation leads out of (Picard and Queyranne 1980).
        """
        ends, inside = self.ends, self.inside
        nodes = int(ends.max()) + 1
        violation = np.zeros(nodes, self.share.dtype)
        np.add.at(violation, ends[self._is_at_last_node], self.share[self._is_at_last_node])
        is_arc = (self.share > violation[self.contracted_at, None]) & inside[:, None]
        tails, heads = ends[is_arc], ends[:, ::-1][is_arc]
        strong = strong_components(*adjacency(tails, heads, nodes))
        strong = np.where(self._is_at_last_node, -1, strong[ends])
        # An edge goes to the piece of its upstream end. All that is downstream is one node to that piece.
        piece = strong.max(axis=1, keepdims=True)
        ends = np.where(strong == piece, ends, nodes + piece)
        return Minor.of(self.minor.elements, np.where(inside[:, None], ends, 2 * nodes + self.minor.ends))
