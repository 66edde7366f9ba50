"""Some usage within the capacities, for the paper's equilibrium: below the top level any will do."""

import numpy as np
from gmpy2 import mpq

from matroid_games._base.arrays import Indices, Mask, Rationals
from matroid_games._base.exact import ONE, as_fractions, filled
from matroid_games._model.weights import Weights
from matroid_games._solvers.trees.membership import enough_edges, find_overload, fixed_point
from matroid_games._solvers.trees.minor import Minor

_COARSE_UNIT = 2**16


def fitting_pieces(graph: Minor, weights: Weights, level: mpq) -> tuple[Minor, Rationals]:
    """Pieces and their usage, for a graph whose levels are all strictly below `level`.

    The coarsest fractions that fit are tried first, since they need the fewest trees.
    """
    coarse = np.zeros(len(weights), np.int64)
    coarse[graph.elements] = _coarse_capacity(weights, level, graph.elements)
    is_ample = coarse[graph.elements] >= _COARSE_UNIT
    ample = graph.restrict(is_ample)
    pieces, usages = [ample.restrict(ample.forest)], [filled(ample.rank, ONE)]

    def fit(part: Minor, unit: int) -> Mask:
        """By edge: whether it lies in a set that is now fitted."""
        if unit <= _COARSE_UNIT:
            capacity = coarse[part.elements] // (_COARSE_UNIT // unit)
        else:
            capacity = fixed_point(weights.capacity(level, part.elements), unit)
        overload = find_overload(part, capacity, unit, to_fit=True)
        fitted, usage = overload.fitted()
        pieces.append(fitted)
        usages.append(as_fractions(usage, unit))
        return overload.inside

    graph, unit = graph.contract(is_ample), 4
    if (sample := enough_edges(graph, coarse[graph.elements] / _COARSE_UNIT)) is not None:
        sample[sample] = fit(graph.restrict(sample), unit)
        graph = graph.contract(sample)
    while len(graph):
        graph = graph.contract(fit(graph, unit))
        unit *= 4 if unit < _COARSE_UNIT else unit
    return Minor.side_by_side(pieces), np.concatenate(usages)


def _coarse_capacity(weights: Weights, level: mpq, elements: Indices) -> Indices:
    """Rounded down. Floats do, except just below a multiple of the unit, where a tie would be lost."""
    rough = np.minimum(weights.capacity_at_least(level, elements), 2) * _COARSE_UNIT
    capacity: Indices = rough.astype(np.int64)
    is_close = rough - capacity > 0.999
    capacity[is_close] = fixed_point(weights.capacity(level, elements[is_close]), _COARSE_UNIT)
    return capacity
