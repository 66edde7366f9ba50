"""The cheapest usage of arborescences.

Problem: the capacities of least convex cost with which every rooted cut has 1, and its dual.
Source: cutting planes (Dantzig, Fulkerson and Johnson 1954) on Fulkerson's linear program of 1974.
Bound: finite, but none known that is polynomial.
"""

import numpy as np

from matroid_games._base import progress
from matroid_games._base.arrays import positions_by_label
from matroid_games._base.exact import ONE, ZERO, filled, total
from matroid_games._model.games.arborescences import ArborescenceGame
from matroid_games._solvers.arborescences.dual_simplex import Covering
from matroid_games._solvers.core.convex_cost import ConvexCost, Optimum
from matroid_games._solvers.digraphs.rooted_cuts import RootedCuts


def cheapest_usage(game: ArborescenceGame, cost: ConvexCost) -> Optimum:
    """Each arc has a variable for its capacity beyond the knee, and one for that below unless that is free."""
    size, usable, priced = len(cost.knee), game._usable, np.flatnonzero(cost.base)
    if not len(usable):
        return Optimum(filled(size), filled(size))
    cuts, covering = RootedCuts(game._ends[usable]), Covering(np.append(cost.base + cost.extra, cost.base[priced]))
    below_knee, free = np.full(size, -1), cost.knee.copy()
    below_knee[priced], free[priced] = size + np.arange(len(priced)), ZERO
    known = [([int(below_knee[arc])], -cost.knee[arc], -1) for arc in priced]  # variables, least sum, and their sign
    violated = list(positions_by_label(cuts.ends[:, 1]))
    while violated:
        for arcs in (usable[cut] for cut in violated):
            if (lack := 1 - total(free[arcs])) > 0:
                known.append(([*arcs.tolist(), *(own for own in below_knee[arcs].tolist() if own >= 0)], lack, 1))
        progress.status(f"finding the cheapest usage: {len(known) - len(priced):,} weak places")
        while sum(covering.cover(*own) for own in reversed(known)):
            pass
        capacity = free + covering.amounts[:size]
        capacity[priced] += covering.amounts[size:]
        violated, _ = cuts.violated_exactly((capacity := np.minimum(capacity, ONE))[usable])
    return Optimum(capacity, np.maximum(covering.dual()[:size] - cost.base, ZERO))
