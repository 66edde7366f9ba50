"""Exact tests of long capacities, in 64 bits wherever rounding down and rounding up agree."""

import numpy as np
from gmpy2 import mpq

from matroid_games._base.arrays import Floats, Indices, Mask, Rationals
from matroid_games._base.exact import common_denominator, floors, total
from matroid_games._solvers.trees.minor import Minor, finest_unit
from matroid_games._solvers.trees.polytope.search import find_violated, find_violated_exactly


class ExactCapacities:
    """Capacities of at most 2 that are tested again and again, exactly, in minors of one graph."""

    def __init__(self, capacity: Rationals, graph: Minor) -> None:
        self.exact, self._unit = capacity, int(common_denominator(capacity, most=finest_unit(graph)))
        self._down, self._up = (sign * floors(sign * capacity, self._unit).astype(np.int64) for sign in (1, -1))

    def shortfalls(self, minor: Minor, which: Indices, is_in: Mask) -> Floats:
        """Roughly, for each row of edges that are in: how far the capacities are from holding a spanning forest."""
        row, edge = is_in.nonzero()
        copies = Minor.of(np.arange(len(row)), minor.ends[edge] + minor.nodes * row[:, None])
        shrink = -(-self._unit // finest_unit(copies))
        capacity, unit = self._down[which[edge]] // shrink, self._unit // shrink
        left = copies.contract(find_violated(copies, capacity, unit, to_fit=True).inside)
        own, count = row[left.elements], len(is_in)
        held = np.bincount(own, capacity[left.elements] / unit - left.forest, count)
        return np.asarray(minor.rank - np.bincount(row[copies.forest], minlength=count) - held)

    def total(self, which: Indices) -> mpq:
        if np.array_equal(self._down[which], self._up[which]):
            return mpq(int(self._down[which].sum()), self._unit)
        return total(self.exact[which])

    def spanned(self, minor: Minor, which: Indices) -> Mask:
        """By edge: whether it lies in a violated set. Edge i has the capacity number `which[i]`."""
        if not len(minor):
            return np.zeros(0, bool)
        inside = find_violated(minor, self._down[which], self._unit).inside
        if np.array_equal(self._down[which], self._up[which]):
            return inside
        rest = Minor(np.arange(len(minor)), minor.ends, minor.nodes).contract(inside)
        inside = ~np.isin(np.arange(len(minor)), rest.elements)  # An edge that was rounded to 0 may be spanned.
        if len(rest):
            rest = rest.restrict(find_violated(rest, self._up[which[rest.elements]], self._unit).inside)
        if len(rest):
            inside[rest.elements] = find_violated_exactly(rest, self.exact[which[rest.elements]]).inside
        return inside
