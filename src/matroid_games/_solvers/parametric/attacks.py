"""Several attacks, whose gains add up.

Problem: the usage whose k highest payoffs have the least sum, and the chances with which to attack each element.
Source: that sum is the least of k·t plus all payoffs' excess over t (Ogryczak and Tamir 2003). The least excess is the
    spend of hardening by cost to the target t, at the price 1.
Bound: that of the search for breakpoints.

A witness of that hardening is an attack on as many elements as the spend falls for each unit of t. So the best t is
where that fall passes k, and the witnesses on its two sides mix into an attack on k elements.
"""

from functools import partial

from gmpy2 import mpq

from matroid_games._base.arrays import Rationals
from matroid_games._base.exact import ONE, filled
from matroid_games._base.repeats import once_each
from matroid_games._model.weights import Weights
from matroid_games._solvers.core.convex_cost import Cheapest
from matroid_games._solvers.core.newton import Value
from matroid_games._solvers.parametric.breakpoints import crossing
from matroid_games._solvers.parametric.hardening import below_all, no_purchase, purchase_by_cost


def several_attacks(cheapest: Cheapest, weights: Weights, attacks: int, single: mpq) -> tuple[Value, Rationals]:
    """With capacities that hold a best defence. `single` is the value against one attack."""
    probe_at = partial(purchase_by_cost, cheapest, weights, filled(len(weights), ONE))
    found = left = probe_at(below_all(weights))
    attack = left.witness
    if attacks < len(weights):
        found, left, right = crossing(probe_at, lambda own: own.fall > attacks, left, no_purchase(weights, single))
        share = (attacks - right.fall) / (left.fall - right.fall)
        attack = once_each(lambda left, right: share * left + (1 - share) * right, left.witness, right.witness)
    return Value(attacks * found.target + found.cost, attack, 1), found.capacity
