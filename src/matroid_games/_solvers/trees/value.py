"""Newton's method over partitions (sections 4 and 6.1 of the paper)."""

import numpy as np
from gmpy2 import mpq

from matroid_games._base.arrays import Floats, Mask
from matroid_games._base.exact import total
from matroid_games._model.weights import Weights
from matroid_games._solvers.newton import Cut, narrowest_star
from matroid_games._solvers.trees.membership import enough_edges, find_overload, find_overload_exactly
from matroid_games._solvers.trees.minor import Minor, finest_unit
from matroid_games._solvers.trees.ties import loose_pieces_exactly, loose_pieces_quickly


class Partition:
    """The partition that Newton's method has reached. It only ever coarsens (Lemma 15).

    So each step works on the quotient and removes a node of it: at most n steps (Theorem 16).
    """

    def __init__(self, graph: Minor, weights: Weights) -> None:
        self._weights = weights
        self.quotient = graph
        self.layers: list[Minor] = []  # what each step has contracted
        self.pieces = graph  # After the last step: the quotient's edges in use, in loose pieces.

    @property
    def cut(self) -> Cut:
        """δ(S₁, …, S_k), and k − 1 for a connected graph."""
        return Cut(self.quotient.elements, self.quotient.rank)

    def first_cut(self) -> Cut:
        """All edges, or those at the weakest node if that promises more. Most steps are saved that way."""
        graph = self.quotient
        if not len(graph):
            return self.cut
        star = narrowest_star(self._weights, np.repeat(graph.elements, 2), graph.ends.ravel())
        level = self._weights.level(*star)
        return star if self._weights.capacity_at_least(level, graph.elements).sum() > 1.001 * graph.rank else self.cut

    def coarsen(self, level: mpq) -> Cut | None:
        """Merge the parts that hold more than a tree at this level. None if there are none."""
        quotient = self.pieces = self.quotient
        if not len(quotient):
            return None
        # What is overloaded after rounding down is truly overloaded.
        inside = _overloaded(quotient, np.minimum(self._weights.capacity_at_least(level, quotient.elements), 2))
        if not inside.any():
            capacity = self._weights.capacity(level, quotient.elements)
            used, usage = quotient.restrict(capacity > 0), capacity[capacity > 0]
            if total(usage) == quotient.rank:
                self.pieces, doubtful = loose_pieces_quickly(used, usage)
                if not np.any(doubtful) and self.pieces.rank == quotient.rank:
                    return None
            inside = find_overload_exactly(quotient, capacity).inside
            if not inside.any():
                self.pieces = loose_pieces_exactly(used, usage)
                return None
        self.layers.append(quotient.restrict(inside))
        self.quotient = quotient.contract(inside)
        return self.cut


def _overloaded(graph: Minor, rough: Floats) -> Mask:
    """By edge. A set that some of its edges overload can be contracted before the others are looked at."""
    unit = finest_unit(graph)
    capacity = (rough * unit).astype(np.int64)
    rest = Minor(np.arange(len(graph)), graph.ends, graph.nodes)
    if (is_ample := capacity > unit).any():
        rest = rest.contract(is_ample)
    if (sample := enough_edges(rest, rough[rest.elements])) is not None:
        sample[sample] = find_overload(rest.restrict(sample), capacity[rest.elements[sample]], unit).inside
        rest = rest.contract(sample)
    inside = capacity > 0
    if len(rest):
        inside[rest.elements] = find_overload(rest, capacity[rest.elements], unit).inside
    return inside
