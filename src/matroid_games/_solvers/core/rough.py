"""Games that floats or double-doubles can hold, and whose levels are likely to be fixed by the same cuts."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from matroid_games._base import thresholds
from matroid_games._base.exact import ZERO, places
from matroid_games._base.repeats import fewer, once_each
from matroid_games._model.weights import Weights
from matroid_games._solvers.core.arithmetic import Arithmetic, double_doubles, floats


class RoughGame(NamedTuple):
    weights: Weights
    numbers: Arithmetic
    gap: mpq | None = None  # the error in payoffs to which its usage may be rounded, if it is that close
    rounds_near_ties: bool = False  # and not only levels whose exact numbers are too long


def rough_games(weights: Weights, gap: mpq | None) -> Iterator[RoughGame]:
    """The quickest first. `gap` is the most error that rounding may bring.

    A p that is far from the median is moved toward it. That seldom changes a cut, if it stays far enough.
    """
    if weights.safe.all() or weights.most_usage > 1e100:
        return
    weights, (p, place) = _with_gaps_closed(weights), places(weights.p[~weights.safe])
    low, median, high = p[np.sort(place)[np.array([1, 5, 9]) * len(place) // 10]]
    # One huge p must not blur the levels of all others.
    wanted = gap and min(gap, median * weights.most_usage * mpq(thresholds.GAP_FOR_THE_MEDIAN_P))
    is_small = len(weights) <= thresholds.SEARCHED_IN_FRACTIONS_UP_TO

    def rough(numbers: Arithmetic, least: mpq, most: mpq, allowed: mpq | None, at_once: bool) -> Iterator[RoughGame]:
        own = _scaled(weights, least, most)
        if (cancelled := np.abs(own.rough[1]).max() / float(own.most_usage)) * numbers.noise > thresholds.WORST_NOISE:
            return
        # Double-doubles have digits to spare for what cancels between slope × level and offset.
        numbers = numbers._replace(noise=max(numbers.noise, thresholds.DOUBLE_DOUBLE_NOISE * cancelled))
        error = max(1000 * mpq(numbers.noise) * p[-1], 16 * (least - p[0]), 16 * (p[-1] - most)) * weights.most_usage
        own_gap = None
        if gap and allowed and error <= allowed:
            own_gap = min(gap, max(error, p[0] * weights.most_usage * mpq(thresholds.GAP_FOR_THE_LEAST_P)))
        yield RoughGame(own, numbers, own_gap, at_once)

    if high < low * (spread := thresholds.SPREAD_IN_FLOATS) or is_small:
        is_large = len(weights) > thresholds.NEAR_TIES_ROUNDED_FROM
        yield from rough(floats(), median / spread, median * spread, wanted, is_large)
    if is_small:
        return
    spread = thresholds.SPREAD_IN_DOUBLE_DOUBLES
    if p[-1] > median * spread:
        yield from rough(double_doubles(), median / spread, median * spread, None, False)
    yield from rough(double_doubles(), p[-1] / spread, p[-1], gap, True)


def _scaled(weights: Weights, least: mpq, most: mpq) -> Weights:
    """With p between those bounds, and in a unit that floats can square."""
    p = fewer(weights.p[~weights.safe])
    if max(least, 1e-100) <= p.min() and p.max() <= min(most, 1e100):
        return weights
    p = once_each(lambda own: np.clip(own, least, most) / most, weights.p)
    p[weights.safe] = ZERO
    return replace(weights, p=p, cost=once_each(lambda own: own / most, weights.cost))


def _with_gaps_closed(weights: Weights) -> Weights:
    """An element's payoff lies from −cost to its largest gain above that.

    Where costs are further apart than any gain, the dearer elements pay less whatever the usage. So the distance can
    shrink, and all payoffs keep their order. The same goes for the distance from 0 to the least cost.
    """
    widest, cost = 2 * weights.largest_gain, np.where(weights.safe, ZERO, weights.cost)
    if fewer(cost).max() <= widest:
        return weights
    rising, place = places(cost)
    return replace(weights, cost=np.cumsum(np.minimum(np.diff(rising, prepend=ZERO), widest))[place])
