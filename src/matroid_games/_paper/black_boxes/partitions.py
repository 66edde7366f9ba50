"""Separation of the partition inequalities.

Problem: (13): the partition of the nodes into k sets that minimises u(δ(S₁, …, S_k)) − (k − 1) × demand.
Source: Barahona [2].
Bound: n maximum flows.

Let f(S) = u(δ(S)) − 2 × demand. Over a partition it adds up to twice the objective, less a constant. By duality, its
least sum is the greatest y(V) with y(S) ≤ f(S) for all S, and the greedy algorithm finds that: raise one y(v) after
another until a set round v is tight. Tight sets that meet have a tight union, so in the end they make the partition.

Read y as supplies, and a negative one as what a node can absorb. Then y(v) can rise by the maximum flow out of v, less
2 × demand. That flow is kept for the next node, and the difference is what v can absorb from then on.
"""

from collections.abc import Iterable, Mapping

from gmpy2 import mpq

from matroid_games._paper.black_boxes.minimum_cuts import augment, residual_graph, shortest_path
from matroid_games._paper.notation import Edges, Set


def most_violated_partition(edges: Edges, u: Mapping[int, mpq], demand: mpq) -> list[Set]:
    residual = residual_graph(edges, u, both_ways=True)
    can_absorb = dict.fromkeys(residual, 2 * demand)  # y = −2 × demand
    tight: list[Set] = []
    covered: set[int] = set()
    for v in can_absorb:
        if v in covered:
            continue
        path, S = shortest_path(residual, v, can_absorb.get)
        while path:
            can_absorb[path[0]] -= augment(residual, path, can_absorb[path[0]])
            path, S = shortest_path(residual, v, can_absorb.get)
        can_absorb[v] = 2 * demand
        tight.append(S)
        covered |= S
    return _united(tight)


def components(edges: Edges) -> list[Set]:
    return _united(map(frozenset, edges.values()))


def _united(sets: Iterable[Set]) -> list[Set]:
    """Replace sets that meet by their union, until none do."""
    family: list[Set] = []
    for S in sets:
        family = [T for T in family if S.isdisjoint(T)] + [S.union(*(T for T in family if not S.isdisjoint(T)))]
    return family
