"""Edmonds' greedy algorithm and matroid intersection, by independence oracles.

Problem: a basis of one matroid, and a largest set that is independent in two.
Source: Edmonds [7] and [6].
Bound: m oracle calls; and O(m²) for each of at most m augmenting paths.
"""

from collections.abc import Iterable, Sequence

from matroid_games._paper.notation import Oracle, Set


def greedy(order: Iterable[int], is_independent: Oracle) -> Set:
    I = frozenset[int]()
    for e in order:
        if is_independent(I | {e}):
            I |= {e}
    return I


def largest_common(E: Sequence[int], first: Oracle, second: Oracle) -> Set:
    """It starts from the greedy choice in the order of E."""
    I = greedy(E, lambda S: first(S) and second(S))
    while path := _augmenting_path(E, I, first, second):
        I ^= path
    return I


def _augmenting_path(E: Sequence[int], I: Set, first: Oracle, second: Oracle) -> Set:
    """A shortest one: from an element that the first matroid can take, by exchanges, to one that the second can."""
    paths = {e: frozenset([e]) for e in E if e not in I and first(I | {e})}
    for e in (queue := list(paths)):
        if e not in I and second(I | {e}):
            return paths[e]
        for f in E:
            if f not in paths and (e in I) != (f in I) and (first if e in I else second)(I ^ {e, f}):
                paths[f] = paths[e] | {f}
                queue.append(f)
    return frozenset()
