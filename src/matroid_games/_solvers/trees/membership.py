"""Test capacities against the spanning-tree polytope: which node sets S hold more than |S| − 1?"""

from operator import attrgetter

import gmpy2
import numpy as np
from gmpy2 import mpq

from matroid_games._base.arrays import Floats, Indices, Integers, Mask, Rationals, numbered
from matroid_games._base.exact import ONE, ZERO, common_denominator, floors, total
from matroid_games._base.repeats import once_each, repeats_of
from matroid_games._solvers.threads import in_threads
from matroid_games._solvers.trees.arrivals import by_arrivals
from matroid_games._solvers.trees.minor import Minor, finest_unit
from matroid_games._solvers.trees.overload import Overload
from matroid_games._solvers.trees.rooted import from_roots

_ALWAYS_LOCAL = 1500  # edges
_FOR_TWO_CORES = 8000  # edges
_FIRST_BUDGET = 10  # halves looked at, for each edge
_ROOTED_TRIES = 3


def fixed_point(capacity: Rationals, unit: int | Integers) -> Integers:
    """Capacities rounded down. Any capacity above 1 overloads its two ends, so 2 stands for more."""
    return floors(once_each(lambda own: np.clip(own, ZERO, 2 * ONE), capacity), unit)


def exact_units(minor: Minor, capacity: Rationals) -> Integers:
    """By edge."""
    return units_by_component(minor, capacity)[minor.component]


def units_by_component(minor: Minor, capacity: Rationals) -> Integers:
    """The least at which all its capacities are whole numbers."""
    unit = np.ones(len(minor.ranks), object)
    components = minor.component
    if repeats := repeats_of(capacity):
        components, value = np.divmod(numbered(components * len(repeats[0]) + repeats[1])[0], len(repeats[0]))
        capacity = capacity[repeats[0][value]]
    for component, denominator in set(zip(components.tolist(), map(attrgetter("denominator"), capacity), strict=True)):
        unit[component] = gmpy2.lcm(unit[component], denominator)
    return unit


def find_overload(minor: Minor, capacity: Integers, unit: int | Integers, to_fit: bool = False) -> Overload:
    """`capacity / unit` is at least 0 on each edge. There are no loops, and a component has one unit.

    Only with `to_fit` is all of a large overload sure to end on the node that closed its set.
    """
    if len(minor) > _FOR_TWO_CORES and not to_fit and (halves := _halves(minor)):
        return _in_halves(minor, halves, capacity, unit)
    fits = len(minor) > 0 and max(np.max(unit), (capacity.max() + 1) // 2) <= finest_unit(minor)
    capacity = capacity.astype(np.int64 if fits else object)
    if fits and not to_fit and len(minor) > _ALWAYS_LOCAL and np.min(unit) == np.max(unit):
        return _by_turns(minor, capacity, int(np.max(unit)))
    return by_arrivals(minor, capacity, np.asarray(unit, capacity.dtype), np.inf)[0]


def find_overload_exactly(minor: Minor, capacity: Rationals) -> Overload:
    unit = exact_units(minor, capacity)
    return find_overload(minor, fixed_point(capacity, unit), unit)


def enough_edges(minor: Minor, capacity: Floats) -> Mask | None:
    """Where the capacities are many times a tree, a sample of the edges that should overload most nodes."""
    if len(minor) <= _ALWAYS_LOCAL or (stride := int(capacity.sum() / (2 * minor.nodes))) < 2:
        return None
    sample = np.zeros(len(minor), bool)
    sample[::stride] = True
    return sample


def _halves(minor: Minor) -> list[Indices] | None:
    """The edges of the earlier components and those of the later ones, if they are about as many."""
    before = np.cumsum(np.bincount(minor.component))
    last = np.abs(before - len(minor) / 2).argmin()
    if not len(minor) / 4 < before[last] < len(minor) * 3 / 4:
        return None
    return [np.flatnonzero(minor.component <= last), np.flatnonzero(minor.component > last)]


def _in_halves(whole: Minor, halves: list[Indices], capacity: Integers, unit: int | Integers) -> Overload:
    def search(edges: Indices) -> Overload:
        half = Minor.of(edges, whole.ends[edges])
        return find_overload(half, capacity[edges], unit[edges] if isinstance(unit, np.ndarray) else unit)

    return Overload.combined(whole, in_threads(search, halves, [False, True]))


def _by_turns(whole: Minor, capacity: Indices, unit: int) -> Overload:
    """Local searches suit many small sets, and the rooted search one large one. Contract what either finds."""
    minor = Minor(np.arange(len(whole)), whole.ends, whole.nodes)
    found, budget = [], _FIRST_BUDGET
    while True:
        overload, is_all = by_arrivals(minor, capacity[minor.elements], np.array(unit), budget * len(minor))
        found.append(overload)
        if is_all or not len(minor := minor.contract(overload.inside)):
            return Overload.combined(whole, found)
        for _ in range(_ROOTED_TRIES):
            outcome = from_roots(minor, capacity[minor.elements], unit)
            if isinstance(outcome, Overload):
                return Overload.combined(whole, [*found, outcome])
            suspects = minor.restrict(outcome)
            found.append(find_overload(suspects, capacity[suspects.elements], unit))
            if not len(minor := minor.contract(np.isin(minor.elements, suspects.elements[found[-1].inside]))):
                return Overload.combined(whole, found)
        budget *= 8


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
        left = copies.contract(find_overload(copies, capacity, unit, to_fit=True).inside)
        own, count = row[left.elements], len(is_in)
        held = np.bincount(own, capacity[left.elements] / unit - left.forest, count)
        return np.asarray(minor.rank - np.bincount(row[copies.forest], minlength=count) - held)

    def total(self, which: Indices) -> mpq:
        if np.array_equal(self._down[which], self._up[which]):
            return mpq(int(self._down[which].sum()), self._unit)
        return total(self.exact[which])

    def overloaded(self, minor: Minor, which: Indices) -> Mask:
        """By edge, each with the capacity number `which`. Only where rounding matters are long numbers used."""
        if not len(minor):
            return np.zeros(0, bool)
        inside = find_overload(minor, self._down[which], self._unit).inside
        if np.array_equal(self._down[which], self._up[which]):
            return inside
        rest = Minor(np.arange(len(minor)), minor.ends, minor.nodes).contract(inside)
        inside = ~np.isin(np.arange(len(minor)), rest.elements)  # An edge that was rounded to 0 may be spanned.
        if len(rest) and len(
            rest := rest.restrict(find_overload(rest, self._up[which[rest.elements]], self._unit).inside)
        ):
            inside[rest.elements] = find_overload_exactly(rest, self.exact[which[rest.elements]]).inside
        return inside
