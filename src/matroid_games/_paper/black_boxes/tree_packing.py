"""Packing spanning trees.

Problem: spanning trees of total weight 1 under capacities that satisfy all partition inequalities.
Source: Barahona [3].
Bound: at most m + n trees, each after at most n separations.

Take any tree, with the greatest weight that leaves the inequalities satisfied for the rest. Either an edge is used up,
or a partition becomes tight. Every later tree then crosses that partition just k − 1 times, so it is a tree of the
quotient with a tree of each set, and those are packed apart.
"""

from collections.abc import Iterator
from itertools import pairwise

from gmpy2 import mpq

from matroid_games._base import progress
from matroid_games._base.union_find import find
from matroid_games._paper.black_boxes.partitions import components, most_violated_partition
from matroid_games._paper.notation import Combination, Edges, Set, Vector, delta, total
from matroid_games._paper.tally import count


def pack_trees(edges: Edges, capacity: Vector, one: mpq) -> Combination:
    """The capacities are in a unit in which the total weight is `one`.

    Each minor's trees are laid along that interval of time. At any moment, those in use make a tree of the whole.
    """
    u, trees = {e: capacity[e] for e in edges}, list[tuple[mpq, mpq, Set]]()
    waiting = [(minor, mpq(0)) for minor in _minors(edges, components(edges))]
    while waiting:
        minor, time = waiting.pop()
        minor = {e: (v, w) for e, (v, w) in minor.items() if u[e] and v != w}
        if time == one or not minor:
            continue
        count("packing steps")
        progress.status(f"the paper's method: {len(trees):,} trees packed")
        T = _widest_tree(minor, u)
        weight, tight = _greatest_weight(minor, u, T, one - time)
        trees.append((time, time + weight, T))
        for e in T:
            u[e] -= weight
        waiting += [(own, time + weight) for own in (_minors(minor, tight) if tight else [minor])]

    y: Combination = {}
    for start, stop in pairwise(sorted({mpq(0), one, *(stop for _, stop, _ in trees)})):
        whole = frozenset[int]().union(*(T for first, last, T in trees if first <= start < last))
        y[whole] = y.get(whole, mpq(0)) + (stop - start) / one
    return y


def _greatest_weight(edges: Edges, u: dict[int, mpq], T: Set, demand: mpq) -> tuple[mpq, list[Set] | None]:
    """With the partition that limits it, if one does. This is Newton's method, whose whole denominator only falls."""
    weight, tight = min(demand, *(u[e] for e in T)), None
    while True:
        left = {e: u[e] - weight if e in T else u[e] for e in edges}
        partition = most_violated_partition(edges, left, demand - weight)
        C, need = delta(edges, partition), len(partition) - 1
        if total(left, C) >= need * (demand - weight):
            return weight, tight
        weight, tight = (total(u, C) - need * demand) / (len(C & T) - need), partition


def _minors(edges: Edges, partition: list[Set]) -> Iterator[Edges]:
    """The quotient by a partition, and the subgraph on each of its sets."""
    index = {node: i for i, S in enumerate(partition) for node in S}
    yield {e: (index[v], index[w]) for e, (v, w) in edges.items()}
    for S in partition:
        yield {e: (v, w) for e, (v, w) in edges.items() if v in S and w in S}


def _widest_tree(edges: Edges, u: dict[int, mpq]) -> Set:
    """By Kruskal's algorithm. Any tree would do, but this one tends to take more weight."""
    leader, T = {node: node for ends in edges.values() for node in ends}, []
    for e in sorted(edges, key=u.__getitem__, reverse=True):
        if (v := find(leader, edges[e][0])) != (w := find(leader, edges[e][1])):
            leader[v] = w
            T.append(e)
    return frozenset(T)
