"""Separation for the supply game.

Problem: the set of nodes whose demand most exceeds its own supply and the capacity into it.
Source: Gale 1957. The value is 1 / persistence in the all-to-one blocking game of Laszka, Szeszlér and Buttyán 2012.
Bound: that of `flows/separation.py`.
"""

import numpy as np

from matroid_games._model.weights import Weights
from matroid_games._solvers.core.newton import NO_CUT, Cut
from matroid_games._solvers.flows.separation import FlowSeparation
from matroid_games._solvers.supply.network import Arcs


def demand_separation(arcs: Arcs, weights: Weights) -> FlowSeparation:
    """It starts from the set of all nodes but the sources."""
    is_inside = np.append(arcs.supply.supply == 0, False)
    first = Cut(*arcs.network.cut_out_of(is_inside))
    return FlowSeparation(arcs.network, weights, NO_CUT if weights.safe[first.elements].any() else first)
