"""Some usage within the capacities, for the paper's equilibrium: below the top level any will do."""

import numpy as np
from gmpy2 import mpq

from matroid_games._arrays import Rationals
from matroid_games._exact import ONE, filled
from matroid_games._solvers.trees.membership import find_overload, fixed_point
from matroid_games._solvers.trees.minor import Minor
from matroid_games._weights import Weights


def fitting_pieces(graph: Minor, weights: Weights, level: mpq) -> tuple[Minor, Rationals]:
    """Pieces and their usage, for a graph whose levels are all strictly below `level`.

    The coarsest fractions that fit are tried first, since they need the fewest trees.
    """
    pieces, usages = [graph.restrict(np.zeros(len(graph), bool))], [filled(0)]
    unit = 1
    while len(graph):
        capacity = fixed_point(weights.capacity(level, graph.elements), unit)
        overload = find_overload(graph, capacity, unit, to_fit=True)
        fitted, usage = overload.fitted()
        pieces.append(fitted)
        usages.append(usage.astype(object) * (ONE / unit))
        graph = graph.contract(overload.inside)
        unit *= 4 if unit < 2**16 else unit
    return Minor.side_by_side(pieces), np.concatenate(usages)
