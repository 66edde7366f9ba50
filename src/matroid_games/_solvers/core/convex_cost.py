"""The question and the answer of each game's `cheapest`: minimise Σ extra(e) × max(0, z(e) − knee(e)) over usages z."""

from typing import NamedTuple

from matroid_games._base.arrays import Rationals


class ConvexCost(NamedTuple):
    """By element."""

    knee: Rationals  # the usage up to which it is free
    extra: Rationals  # the cost of a unit of usage beyond that


class Optimum(NamedTuple):
    """By element. The least cost is that of the cheapest pure strategy under `dual`, less Σ dual × knee."""

    beyond_knee: Rationals  # of the usage
    dual: Rationals  # from 0 to its extra cost
