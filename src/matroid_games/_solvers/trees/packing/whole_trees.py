"""Orient a graph so that its spanning trees can be packed as arborescences.

Problem: k spanning trees with whole weights, within whole capacities.
Source: Frank 1978.
Bound: one search for violated sets, and one maximum flow.
"""

import numpy as np

from matroid_games._base.arrays import Indices, Integers
from matroid_games._solvers.trees.minor import Minor
from matroid_games._solvers.trees.polytope.orientation import both_ways, orient
from matroid_games._solvers.trees.polytope.search import find_violated


def oriented_capacities(ends: Indices, capacity: Integers, count: int) -> tuple[Indices, Integers]:
    """Arcs 2e and 2e + 1 share edge e's capacity so that `count` can enter each set without node 0.

    The graph is connected and has a strength of at least `count`. Its nodes are renumbered, and some are merged.
    """
    graph = Minor.of(np.arange(len(ends)), ends).contract(np.zeros(len(ends), bool))
    own = np.minimum(capacity, count).astype(object)
    violated = find_violated(graph, own[graph.elements], count, to_fit=True)
    # Outside the violated sets there is no slack, so all capacity is used.
    (fitted, usage), rest = violated.fitted(), graph.contract(violated.inside)
    glued = Minor.side_by_side([fitted, rest]).glued()
    glued_ends, shares = orient(glued, np.append(usage.astype(object), own[rest.elements]), count)
    arcs, share = np.zeros((len(ends), 2, 2), np.int64), np.zeros((len(ends), 2), shares.dtype)
    arcs[glued.elements], share[glued.elements] = (
        both_ways(glued_ends).reshape(-1, 2, 2),
        shares.reshape(-1, 2),
    )
    return arcs.reshape(-1, 2), share.ravel()
