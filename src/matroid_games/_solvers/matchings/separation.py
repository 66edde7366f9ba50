"""Separation for matchings.

Problem: nodes S of the cover and T of the other side, such that the pairs from S past T have capacity below |S| − |T|.
Source: Hall 1935, with capacities; section 5 of the paper for two partition matroids.
Bound: that of `flows/separation.py`.
"""

from matroid_games._model.weights import Weights
from matroid_games._solvers.core.newton import narrowest_star
from matroid_games._solvers.flows.separation import FlowSeparation
from matroid_games._solvers.flows.transshipment import Transshipment


def hall_separation(network: Transshipment, weights: Weights) -> FlowSeparation:
    """It starts from the worst single node of the cover."""
    first = narrowest_star(weights, network.elements, network.ends[: len(network.elements), 0])
    return FlowSeparation(network, weights, first)
