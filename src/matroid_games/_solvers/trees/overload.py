"""The node sets S whose edges hold more than |S| − 1, with the flow that shows it."""

from dataclasses import dataclass, replace

import numpy as np

from matroid_games._base.arrays import Indices, Integers, Mask, adjacency
from matroid_games._kernels.components import strong_components
from matroid_games._solvers.trees.minor import Minor


@dataclass(frozen=True, eq=False)
class Overload:
    """The overloaded sets, innermost first, each contracted before the next. All arrays are by edge."""

    minor: Minor
    closed_by: Indices  # the node whose arrival overloaded the set that this edge lies in, or −1
    ends: Indices  # in that set's own graph; no two sets share a node
    share: Integers  # of the capacity, on each end

    @classmethod
    def combined(cls, whole: Minor, found: "list[Overload]") -> "Overload":
        """From searches in ever smaller or separate minors of `whole`, whose elements are its edges."""
        if len(found) == 1:
            return replace(found[0], minor=whole)
        closed_by, ends, share = np.full(len(whole), -1), np.zeros_like(whole.ends), np.zeros_like(whole.ends)
        first_node = 0
        for own in found:
            edges = own.minor.elements
            closed_by[edges] = np.where(own.inside, first_node + own.closed_by, -1)
            ends[edges], share[edges] = first_node + own.ends, own.share
            first_node += int(own.ends.max()) + 1
        return cls(whole, closed_by, ends, share)

    @property
    def inside(self) -> Mask:
        """The smallest A that minimises r(A) − u(A)."""
        return self.closed_by >= 0

    @property
    def _at_arrival(self) -> Mask:
        at_arrival: Mask = self.ends == self.closed_by[:, None]
        return at_arrival

    def fitted(self) -> tuple[Minor, Integers]:
        """A point of the sets' base polytope within the capacities, with the edges that it uses."""
        share = np.where(self._at_arrival, 0, self.share)
        usage = share[:, 0] + share[:, 1]
        used = np.flatnonzero(self.inside & (usage > 0))
        return Minor.of(self.minor.elements[used], self.ends.take(used, axis=0)), usage[used]

    def pieces(self) -> Minor:
        """All edges, split apart at every set that is full to within its overload.

        The arriving node is nearly empty and all others are full, so such a set is the arriving node
        with a part of the others that no larger share leads out of.
        """
        ends, inside = self.ends, self.inside
        nodes = int(ends.max()) + 1
        overload = np.zeros(nodes, self.share.dtype)
        np.add.at(overload, ends[self._at_arrival], self.share[self._at_arrival])
        is_arc = (self.share > overload[self.closed_by, None]) & inside[:, None]
        tails, heads = ends[is_arc], ends[:, ::-1][is_arc]
        strong = strong_components(*adjacency(tails, heads, nodes))
        strong = np.where(self._at_arrival, -1, strong[ends])
        # An edge goes to the piece of its upstream end. All that is downstream is one node to that piece.
        piece = strong.max(axis=1, keepdims=True)
        ends = np.where(strong == piece, ends, nodes + piece)
        return Minor.of(self.minor.elements, np.where(inside[:, None], ends, 2 * nodes + self.minor.ends))
