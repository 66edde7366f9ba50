"""The cheapest usage of two matroids.

Problem: the mixture of common bases whose usage has the least convex cost, and its dual.
Source: cutting planes (Kelley 1960) round `flows/cheapest.py`, with a perturbation of the costs (Charnes 1952).
Bound: finitely many rounds.

Small random costs make the cheapest flow unique, so that it gets dearer in every round. They are small enough if
it is also cheapest without them.
"""

import numpy as np

from matroid_games._base import progress, thresholds
from matroid_games._base.exact import ONE, as_fractions
from matroid_games._model.games.common_bases import CommonBaseGame
from matroid_games._solvers.common_bases.separation import Relaxation
from matroid_games._solvers.core.convex_cost import ConvexCost, Optimum
from matroid_games._solvers.flows import cheapest
from matroid_games._solvers.matroids.toolkit import Toolkit


def cheapest_usage(toolkit: Toolkit, game: CommonBaseGame, cost: ConvexCost) -> Optimum:
    if (relaxation := Relaxation(toolkit, game._matroids)).is_exact:
        return cheapest.cheapest_usage(relaxation.network, cost)
    return toolkit.with_exchanges(game._matroids, lambda *_: _by_cutting_planes(relaxation, cost))


def _by_cutting_planes(relaxation: Relaxation, cost: ConvexCost) -> Optimum:
    random, scale = np.random.default_rng(0), cost.base.max() or cost.extra.max() or ONE
    while True:
        scale /= thresholds.PERTURBATION_PARTS
        nudge = as_fractions(random.integers(2**40, size=len(cost.knee)), 2**40) * scale
        perturbed = cost._replace(base=cost.base + nudge)
        while relaxation.separate(usage := cheapest.cheapest_usage(relaxation.network, perturbed).capacity):
            progress.status("finding the cheapest usage: fitting both matroids")
        unperturbed = cheapest.cheapest_usage(relaxation.network, cost)
        if cost.of(usage) == cost.of(unperturbed.capacity):
            return Optimum(usage, unperturbed.dual)
