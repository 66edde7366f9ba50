"""Capacities that keep the top levels as they are refined, and hold all else to one payoff."""

from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from matroid_games._base import thresholds
from matroid_games._base.arrays import Rationals
from matroid_games._base.exact import (
    ONE,
    ZERO,
    are_nonzero,
    common_denominator,
    filled,
    magnitude,
    places,
    round_down,
    simplest_between,
)
from matroid_games._base.repeats import once_each
from matroid_games._model.weights import Weights


class TopLevels(NamedTuple):
    """What a search for levels has settled when it is stopped."""

    usage: Rationals  # by element: the refined one where that pays more than `above`, and at most that elsewhere
    above: mpq


class Capacities(Weights):
    """The game in which an attack gains the usage beyond a capacity. It has the value 0 just if a mixture fits."""

    least_cost = ZERO  # Nothing is gained by going below that.

    @classmethod
    def of(cls, capacity: Rationals, most_usage: mpq) -> "Capacities":
        return cls(filled(len(capacity), ONE), capacity, most_usage)


def capacities_below(top: TopLevels, weights: Weights) -> tuple[mpq, Rationals] | None:
    """A payoff below as many of the top levels as keep the numbers short, and the capacities for it.

    It lies well between two levels, so the capacities of all lower elements can be rounded down.
    """
    known = np.flatnonzero(are_nonzero(top.usage) & ~weights.safe)
    payoffs, place = places(weights.payoff(top.usage)[known])
    order, unit, taken = np.argsort(-place), 1, 0
    for level in np.split(known[order], np.flatnonzero(np.diff(place[order])) + 1)[
        : np.count_nonzero(payoffs > top.above)
    ]:
        unit *= common_denominator(top.usage[level] * unit)
        if unit.bit_length() > (
            thresholds.BITS_OF_TOP_LEVELS if taken >= thresholds.FEWEST_TOP_LEVELS else thresholds.LONGEST_EXACT_BITS
        ):
            break
        taken += 1
    if not taken:
        return None
    high, low = payoffs[-taken], max([top.above, *payoffs[-taken - 1 : -taken]])
    above = simplest_between((high + low) / 2, (3 * high + low) / 4)
    bits = 4 + magnitude(weights.largest_p / (above - low))
    capacity = weights.usage_limit(above, np.arange(len(weights)))
    capacity = once_each(lambda own: np.where(own == weights.most_usage, own, round_down(own, bits)), capacity)
    is_top = known[place >= len(payoffs) - taken]
    capacity[is_top] = top.usage[is_top]
    return above, capacity
