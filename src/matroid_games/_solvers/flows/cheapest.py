"""The cheapest flow under a convex cost.

Problem: a flow of least cost, where an element costs `base` a unit, and `extra` more beyond its knee. With its dual.
Source: the primal–dual method of Ford and Fulkerson 1957, in exact numbers, from the potentials that HiGHS proposes.
Bound: finite, but not polynomial from a bad start. From HiGHS's potentials, one maximum flow is usual.

An edge's *tension* is its tail's potential less its head's and its base cost. By complementary slackness it carries
nothing below tension 0, its knee up to tension `extra`, and its upper bound beyond. At those two breakpoints it may
carry anything in between. Where no flow fits these bounds, the potentials on one side of a minimum cut rise.
"""

import numpy as np
from gmpy2 import mpq

from matroid_games._base import progress, thresholds
from matroid_games._base.arrays import Floats, Indices, Rationals
from matroid_games._base.exact import ZERO, as_fractions, common_denominator, filled, floors, nearest_floats
from matroid_games._solvers.core.convex_cost import ConvexCost, Optimum
from matroid_games._solvers.flows.transshipment import Transshipment


def cheapest_usage(network: Transshipment, cost: ConvexCost) -> Optimum:
    """The capacities are the usage itself."""
    elements, (tails, heads), count = network.elements, network.ends.T, len(network.elements)
    unit, blank = int(common_denominator(cost.knee[elements])), filled(len(tails) - count)
    upper = network.upper.astype(object) * unit
    knee = np.append(floors(cost.knee[elements], unit * network.denominator), upper[count:])
    extra, base = np.append(cost.extra[elements], blank), np.append(cost.base[elements], blank)
    potential = _proposed_potentials(network, nearest_floats(as_fractions(knee, unit)), base, base + extra)
    while True:
        progress.status("finding the cheapest usage")
        tension = potential[tails] - potential[heads] - base
        least = np.where(tension > extra, upper, np.where(tension > 0, knee, 0))
        found = network.maximum_flow(np.where(tension >= extra, upper, np.where(tension >= 0, knee, 0)), unit, least)
        if found.is_feasible:
            break
        side = found.source_side
        leaving, entering = side[tails] & ~side[heads], side[heads] & ~side[tails]
        to_breakpoints = np.concatenate(
            [-tension[leaving], (extra - tension)[leaving], tension[entering], (tension - extra)[entering]]
        )
        potential[side] += to_breakpoints[to_breakpoints > 0].min()
    usage, dual = filled(len(cost.knee)), filled(len(cost.knee))
    usage[elements] = as_fractions(found.flow[:count], unit * network.denominator)
    dual[elements] = np.clip(tension, ZERO, extra)[:count]
    return Optimum(usage, dual)


def _proposed_potentials(network: Transshipment, knee: Floats, below: Rationals, beyond: Rationals) -> Rationals:
    """Exact ones that put the same edges at breakpoints as HiGHS's do, for these costs below and beyond the knee."""
    from scipy.optimize import linprog  # Deferred, as they are slow to import.
    from scipy.sparse import csr_array

    ends, nodes, edges = network.ends, len(network.supply), len(knee)
    scale = max(below.max() or beyond.max(), beyond.max() / thresholds.LP_DEAREST_EXTRA)
    rough_below, rough_beyond = (nearest_floats(own / (scale or 1)) for own in (below, beyond))
    rows, columns = np.tile(ends.ravel(), 2).astype(np.int32), np.repeat(np.arange(2 * edges, dtype=np.int32), 2)
    solved = linprog(
        np.append(rough_below, rough_beyond),
        A_eq=csr_array((np.tile([1.0, -1.0], 2 * edges), (rows, columns)), shape=(nodes, 2 * edges)),
        b_eq=network.supply.astype(float),
        bounds=np.column_stack([np.zeros(2 * edges), np.append(knee, network.upper.astype(float) - knee)]),
        method="highs-ds",
        options={"presolve": False},  # It takes longer than it saves on a network.
    )
    if not solved.success:
        return filled(nodes)  # Any potentials are a correct start.
    difference = solved.eqlin.marginals[ends] @ [1, -1]
    from_below, from_beyond = np.abs(difference - rough_below), np.abs(difference - rough_beyond)
    at_breakpoint = np.minimum(from_below, from_beyond) < thresholds.LP_NOISE
    exact = np.where(from_below < from_beyond, below, beyond)
    return _potentials_along(ends[at_breakpoint], exact[at_breakpoint], solved.eqlin.marginals, scale)


def _potentials_along(ends: Indices, difference: Rationals, rough: Floats, scale: mpq) -> Rationals:
    """With these differences on a spanning forest of the edges, and near rough × scale at the forest's roots."""
    neighbours: list[list[tuple[int, mpq]]] = [[] for _ in rough]
    for (tail, head), own in zip(ends.tolist(), difference, strict=True):
        neighbours[tail].append((head, -own))
        neighbours[head].append((tail, own))
    potential, is_set = filled(len(rough)), np.zeros(len(rough), bool)
    for root in range(len(rough)):
        if not is_set[root]:
            potential[root], is_set[root] = mpq(round(rough[root] * 2**30), 2**30) * scale, True
            for node in (tree := [root]):
                for other, rise in neighbours[node]:
                    if not is_set[other]:
                        potential[other], is_set[other] = potential[node] + rise, True
                        tree.append(other)
    return potential
