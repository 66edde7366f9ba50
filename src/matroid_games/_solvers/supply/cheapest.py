"""The cheapest routing.

Problem: a transshipment with a convex cost on each element, and its dual.
Source: the primal–dual method of `flows/cheapest.py`.
Bound: the same as there.
"""

import numpy as np

from matroid_games._model.games.supply import SupplyGame
from matroid_games._solvers.core.convex_cost import ConvexCost, Optimum
from matroid_games._solvers.flows import cheapest
from matroid_games._solvers.supply.network import Arcs


def cheapest_usage(game: SupplyGame, cost: ConvexCost) -> Optimum:
    arcs = Arcs(game)
    found = cheapest.cheapest_usage(arcs.network, ConvexCost(*(own[arcs.supply.element] for own in cost)))
    return Optimum(*(arcs.by_element(own, np.maximum) for own in found))
