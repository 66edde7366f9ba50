"""Hardening by cost or by capacity, as a cheapest usage: at the target, each element's capacity is its knee."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from matroid_games._base.arrays import Rationals
from matroid_games._base.exact import ZERO, rationals, total
from matroid_games._model.weights import Weights
from matroid_games._solvers.core.convex_cost import ConvexCost, Optimum


class Purchase(NamedTuple):
    """By element, except for the spend."""

    spend: mpq
    amounts: Rationals
    witness: Rationals


def cheapest_purchase(
    cheapest: Callable[[ConvexCost], Optimum], weights: Weights, by: str, price: Rationals, target: mpq
) -> Purchase | None:
    """None if no plan reaches the target."""
    allowed_gain, safe = target + weights.cost, weights.safe
    if by == "capacity" and (allowed_gain < 0).any():
        return None
    capacity_a_unit = np.where(safe, ZERO, weights.slope if by == "cost" else allowed_gain)
    is_barred = (capacity_a_unit == 0) & ~safe
    units_a_capacity = rationals(1 / own if own else ZERO for own in capacity_a_unit)
    cost = ConvexCost(weights.usage_limit(target, np.arange(len(weights))), price * units_a_capacity)
    cost.extra[is_barred] = 1 + len(weights) * total(cost.extra)  # dearer than any way round
    beyond_knee, dual = cheapest(cost)
    if beyond_knee[is_barred].any():
        return None
    witness = np.where(cost.knee < weights.most_usage, dual * weights.slope, ZERO)
    # An attack that pays too much even on an unused element must be made dearer in any case.
    witness[allowed_gain < 0] = price[allowed_gain < 0]
    amounts = beyond_knee * units_a_capacity + np.maximum(-allowed_gain, ZERO)
    return Purchase(total(amounts * price), amounts, witness)
