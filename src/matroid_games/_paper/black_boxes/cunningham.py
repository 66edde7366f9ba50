"""Cunningham's membership test, for one matroid or two.

Problem: (6) and (17): the greatest z ≤ u in the polytope of each matroid, and the set A that shows it.
Source: Cunningham 1984, "Testing membership in matroid polyhedra".
Bound: O(m³) augmentations, each of O(m³) oracle calls.

For each matroid, z is kept as a convex combination of independent sets. It is raised along paths in this digraph, which
has a node for each element on each side. With one matroid, the first side takes anything.

    source → e   on the first side    if some set there can take e
    f → e        on the first side    if e can replace f in some set there
    first side → second, at e         if z(e) < u(e), and the other way if z(e) > 0
    e → f        on the second side   if e can replace f in some set there
    e → sink     on the second side   if some set there can take e

An arc's capacity is the weight of all those sets. Paths are shortest, so their exchanges can be made together. Among
those they are lexicographically least. That bounds their number, although exchanges can bring back a saturated arc.
"""

from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import pairwise

from gmpy2 import mpq

from matroid_games._base import progress
from matroid_games._paper.black_boxes.caratheodory import caratheodory
from matroid_games._paper.black_boxes.circuits import Circuit
from matroid_games._paper.notation import Combination, Oracle, Set, Vector
from matroid_games._paper.tally import count

FIRST, SECOND = 0, 1
Node = tuple[int, int]  # a side and an element
Change = tuple[int | None, int | None]  # the element that enters a set, and the one that leaves it


class Inconsistent(Exception):
    """The oracle's answers are not those of a matroid."""


class IndependentSets:
    """A vector as a combination of independent sets of one matroid. At first it is 0, and the weights add up to 1."""

    def __init__(self, m: int, is_independent: Oracle) -> None:
        self.is_independent, self.vector = is_independent, [mpq(0)] * m
        self.weights: Combination = {frozenset(): mpq(1)}
        self._circuit = lru_cache(2**14)(partial(Circuit, is_independent))

    def allows(self, I: Set, change: Change) -> bool:
        e, f = change
        if e in I or (f is not None and f not in I):
            return False
        return e is None or (self._circuit(I, e).is_absent if f is None else bool(self._circuit(I, e).among({f})))

    def replaced_by(self, e: int, among: Set) -> Set:
        """Those that e can replace in some set, given that none can take it as it is."""
        circuits = [self._circuit(I, e) for I in self.weights if e not in I]
        found = among & frozenset[int]().union(*(circuit.known for circuit in circuits))
        for circuit in circuits:
            found |= circuit.among(among - found)
        return found

    def capacity(self, change: Change, most: mpq) -> mpq:
        """The weight of the sets that allow a change, if that is less than `most`."""
        weight = mpq(0)
        for I, own in self.weights.items():
            if self.allows(I, change) and (weight := weight + own) >= most:
                return most
        return weight

    def make(self, change: Change, amount: mpq) -> None:
        """In sets of this much weight. Only the last of them is split."""
        signs = {e: sign for e, sign in zip(change, (1, -1), strict=True) if e is not None}
        for e, sign in signs.items():
            self.vector[e] += sign * amount
        for I in list(self.weights):
            if amount and self.allows(I, change):
                moved = min(amount, self.weights[I])
                self._weigh(I, -moved)
                self._weigh(I.symmetric_difference(signs), moved)
                amount -= moved
        if amount:
            raise Inconsistent

    def add(self, I: Set, weight: mpq) -> None:
        self._weigh(I, weight)
        for e in I:
            self.vector[e] += weight

    def multiply(self, factor: mpq) -> None:
        self.weights = {I: weight * factor for I, weight in self.weights.items()}
        self.vector = [own * factor for own in self.vector]

    def _weigh(self, I: Set, more: mpq) -> None:
        self.weights[I] = self.weights.get(I, 0) + more
        if not self.weights[I]:
            del self.weights[I]

    def reduced(self, beyond: float = 1) -> Combination:
        """Keep the number of sets within so many times that of the elements."""
        if len(self.weights) > beyond * len(self.vector):
            self.weights = caratheodory(self.weights)
        return self.weights


def maximise(u: Vector, second: IndependentSets, first: IndependentSets | None = None) -> Set:
    """Raise z as far as it goes. Returns Ā, on which z = u, and outside which z has the rank."""
    m = len(u)
    for _ in range(8 * m**3 + 1):
        path, reached = _least_shortest_path(u, first, second)
        if not path:
            return frozenset(e for e in range(m) if (FIRST, e) in reached and (SECOND, e) not in reached)
        count("augmentations")
        progress.check_stop()
        _augment(u, first, second, path)
    raise Inconsistent


def _least_shortest_path(
    u: Vector, first: IndependentSets | None, second: IndependentSets
) -> tuple[list[Node], dict[Node, Node | None]]:
    """Breadth first, with each node's successors in rising order. Also the nodes that are reached, if there is none."""
    E, z = range(len(u)), second.vector
    parent: dict[Node, Node | None] = {(FIRST, e): None for e in E if not first or _can_take(first, e)}

    def successors(side: int, e: int) -> Iterator[Node]:
        if z[e] < u[e] if side == FIRST else z[e] > 0:
            yield 1 - side, e
        unseen = frozenset(f for f in E if (side, f) not in parent)
        if side == SECOND:
            yield from ((side, f) for f in second.replaced_by(e, unseen))
        elif first:
            yield from ((side, f) for f in unseen if any(first.allows(I, (f, e)) for I in first.weights))

    for node in (queue := list(parent)):
        for other in sorted(successors(*node)):
            if other not in parent:
                parent[other] = node
                queue.append(other)
                if other[0] == SECOND and _can_take(second, other[1]):
                    path = [other]
                    while (before := parent[path[-1]]) is not None:
                        path.append(before)
                    return path[::-1], parent
    return [], parent


def _can_take(sets: IndependentSets, e: int) -> bool:
    return any(sets.allows(I, (e, None)) for I in sets.weights)


def _augment(u: Vector, first: IndependentSets | None, second: IndependentSets, path: list[Node]) -> None:
    """A shortest path has no chord. So in the order used here, no change alters the circuit of a later one."""
    z, amount = second.vector, sum(second.weights.values(), mpq(0))
    on_first: list[Change] = [(path[0][1], None)]
    on_second: list[Change] = [(path[-1][1], None)]
    for (side, e), (next_side, f) in pairwise(path):
        if side != next_side:
            amount = min(amount, u[e] - z[e] if side == FIRST else z[e])
        elif side == FIRST:
            on_first.append((f, e))
        else:
            on_second.insert(1, (e, f))
    sides = [(second, on_second), *([(first, on_first)] if first else [])]
    for sets, changes in sides:
        for change in changes:
            amount = sets.capacity(change, amount)
    for sets, changes in sides:
        for change in changes:
            sets.make(change, amount)
        sets.reduced(beyond=1.5)
