"""Carathéodory's theorem.

Problem: the same vector, as a combination of at most m + 1 of the given sets with the same total weight.
Source: the usual proof, by Gaussian elimination: sets that are affinely dependent can trade weight until one has none.
Bound: O(k²m) operations for k sets.
"""

from gmpy2 import mpq

from matroid_games._paper.notation import Combination, Set


def caratheodory(y: Combination) -> Combination:
    waiting, y = sorted(y, key=y.__getitem__), dict(y)
    varying = frozenset.union(*waiting) - frozenset.intersection(*waiting)
    # A column for each waiting set. Where a row has a basic set, its entries are the coordinates on that set.
    rows = [[mpq(1)] * len(waiting), *([mpq(e in I) for I in waiting] for e in sorted(varying))]
    basic: dict[int, Set] = {}
    while waiting:
        I, column = waiting.pop(), [row.pop() for row in rows]
        pivot = next((i for i, entry in enumerate(column) if entry and i not in basic), -1)
        if pivot < 0:  # I depends on the basic sets, and gives them its weight until it or one of them has none.
            moved, pivot = min([(y[I], -1), *((y[basic[i]] / -column[i], i) for i in basic if column[i] < 0)])
            y[I] -= moved
            for i, J in basic.items():
                y[J] += moved * column[i]
        if pivot >= 0:
            basic[pivot], unit = I, [entry / column[pivot] for entry in rows[pivot]]
            for i, factor in enumerate(column):
                if factor:
                    rows[i] = unit if i == pivot else [a - factor * b for a, b in zip(rows[i], unit, strict=True)]
    return {I: weight for I, weight in y.items() if weight}
