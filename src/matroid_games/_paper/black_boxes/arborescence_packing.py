"""Packing arborescences.

Problem: arborescences of total weight 1 under capacities with which every rooted cut has at least 1.
Source: Gabow and Manu [9].
Bound: at most m + 2n arborescences, each after at most n minimum rooted cuts.

A set is *tight* if its entering arcs have just the weight that is still to be packed. Keep a laminar family of tight
sets, and take an arborescence that enters each of them once, with the greatest weight that leaves every cut enough for
the rest. Either an arc is used up, or the family gains a set, which it can do only 2n times.
"""

from gmpy2 import mpq

from matroid_games._base import progress
from matroid_games._paper.black_boxes.minimum_cuts import entering, minimum_rooted_cut
from matroid_games._paper.notation import Combination, Edges, Set, Vector, total
from matroid_games._paper.tally import count


def pack_arborescences(arcs: Edges, capacity: Vector, one: mpq) -> Combination:
    """The capacities are in a unit in which the total weight is `one`."""
    u, demand, laminar = {a: capacity[a] for a in arcs}, one, list[Set]()
    y: Combination = {}
    while demand:
        count("packing steps")
        progress.status(f"the paper's method: {float(1 - demand / one):.0%} of the weight packed")
        arcs = {a: ends for a, ends in arcs.items() if u[a]}
        A = _entering_each_once(arcs, u, laminar)
        weight, tight = _greatest_weight(arcs, u, A, demand)
        if tight:
            laminar.append(_uncrossed(arcs, A, tight, laminar))
        if weight:
            y[A], demand = weight / one, demand - weight
            u.update((a, u[a] - weight) for a in A)
    return y


def _entering_each_once(arcs: Edges, u: dict[int, mpq], laminar: list[Set]) -> Set:
    """Grow it from the root, by the widest arc that enters no set for a second time.

    There always is one. Take the smallest set that is entered but not yet spanned. The arc that entered it has some
    of its capacity, so the rest of it has too little from outside, and must have an arc from within.
    """
    reached, A = {0}, list[int]()
    is_allowed = dict.fromkeys(sorted(arcs, key=u.__getitem__, reverse=True), True)
    while found := [a for a in is_allowed if is_allowed[a] and arcs[a][0] in reached and arcs[a][1] not in reached]:
        tail, head = arcs[found[0]]
        for X in laminar:
            if head in X and tail not in X:
                is_allowed.update(dict.fromkeys(entering(arcs, X), False))
        reached.add(head)
        A.append(found[0])
    return frozenset(A)


def _greatest_weight(arcs: Edges, u: dict[int, mpq], A: Set, demand: mpq) -> tuple[mpq, Set]:
    """With the set that limits it, if one does. This is Newton's method, whose whole denominator only falls."""
    weight, tight = min([demand, *(u[a] for a in A)]), frozenset[int]()
    while X := minimum_rooted_cut(arcs, {a: u[a] - weight if a in A else u[a] for a in arcs}, demand - weight):
        C = entering(arcs, X)
        weight, tight = (total(u, C) - demand) / (len(C & A) - 1), X
    return weight, tight


def _uncrossed(arcs: Edges, A: Set, X: Set, laminar: list[Set]) -> Set:
    """A tight set that crosses none of the family, and that A still enters twice or more, so that it is new.

    If tight sets cross, their union and intersection are tight, and A enters those as often in all. Either crosses
    fewer sets of the family than X does.
    """
    while Y := next((Y for Y in laminar if X & Y and X - Y and Y - X), None):
        X = X & Y if len(entering(arcs, X & Y) & A) > 1 else X | Y
    return X
