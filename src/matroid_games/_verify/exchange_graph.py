"""Which elements of a matroid can take over usage from which, in a mixture of independent sets of one size."""

import numpy as np

from matroid_games._base.arrays import Indices, Rationals
from matroid_games._base.graphs import strong_parts_of
from matroid_games._model.matroids.laminar import LaminarMatroid
from matroid_games._model.matroids.matroid import Matroid
from matroid_games._model.rotation import Rotation
from matroid_games._verify.matroids.laminar import through_full_sets
from matroid_games._verify.matroids.leaf import CheckOf, exchange_arcs


def exchange_graph(check_of: CheckOf, matroid: Matroid, rotation: Rotation, usage: Rationals) -> Indices:
    """Arcs with the same paths as "e can replace f in some step". Nodes after the elements only stand between."""
    if isinstance(matroid, LaminarMatroid):
        return through_full_sets(matroid, usage)
    return _from_steps(check_of, matroid, rotation)


def _from_steps(check_of: CheckOf, matroid: Matroid, rotation: Rotation) -> Indices:
    """The sets that no path leaves are those that every step spans. So it is enough to have the arcs of the first step,
    and so many of the others' that no step changes how much a strong component holds.
    """
    size = len(matroid.elements)
    at_first = np.isin(np.arange(size), rotation.strategy(0))
    table, nodes = np.empty((0, 2), np.int64), size
    steps, asked = [0], set()
    while steps:
        for step in steps:
            is_chosen = np.isin(np.arange(size), rotation.strategy(step))
            arcs = exchange_arcs(check_of, matroid, is_chosen, at_first & ~is_chosen if step else ~at_first)
            arcs = np.concatenate([arcs, np.column_stack([np.full(is_chosen.sum(), size), np.flatnonzero(is_chosen)])])
            table = np.concatenate([table, np.where(arcs < size, arcs, arcs + nodes - size)])
            nodes = max(nodes, table.max(initial=0) + 1)
        asked.update(steps)
        part = strong_parts_of(table, nodes)[1]
        changing = _changing_steps(rotation, part)
        doubtful = np.setdiff1d(np.append(changing - 1, changing), list(asked))
        count = min(len(asked), len(doubtful))
        steps = doubtful[(2 * np.arange(count) + 1) * len(doubtful) // max(2 * count, 1)].tolist()
    return table


def _changing_steps(rotation: Rotation, part: Indices) -> Indices:
    """The steps after the first that add more to some part than they drop from it."""
    keys, own = np.unique(rotation.step * len(part) + part[rotation.element], return_inverse=True)
    steps = np.unique(keys[np.bincount(own, 2 * rotation.added - 1, len(keys)) != 0] // len(part))
    return steps[steps > 0]
