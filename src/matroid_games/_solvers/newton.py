"""Newton's method for the value of a game (section 2.2 of the paper)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from matroid_games._base import progress
from matroid_games._base.arrays import Indices, Rationals
from matroid_games._base.exact import ONE, filled, total
from matroid_games._base.repeats import once_each
from matroid_games._model.weights import Weights


class Cut(NamedTuple):
    """A set of unsafe elements, of which every pure strategy has to use at least `need`."""

    elements: Indices
    need: int


@dataclass(frozen=True, eq=False)
class Value:
    value: mpq
    attack: Rationals  # by element
    iterations: int


def newton(weights: Weights, first: Cut, most_violated: Callable[[mpq], Cut | None]) -> Value:
    """Raise μ until no cut's capacity is below its need.

    `most_violated(μ)` gives the next cut to try, or None once a mixture fits the capacities at μ.
    """
    # No capacity may be negative: the attacker can always take the cheapest element, used or not.
    value: mpq = -weights.least_cost
    critical: Cut | None = None
    cut: Cut | None = first
    iterations = 0
    while cut is not None:
        if cut.need > 0 and (level := weights.level(cut.elements, cut.need)) >= value:
            value, critical = level, cut
        iterations += 1
        progress.status(f"finding the value: Newton step {iterations}")
        cut = most_violated(value)

    attack = filled(len(weights))
    if critical is None:
        cheapest = np.flatnonzero(weights.cost == -value)
        attack[cheapest] = ONE / len(cheapest)
    else:
        # The paper's formula, in a form that is not 0/0 at μ = 0.
        slope = weights.slope[critical.elements]
        attack[critical.elements] = once_each(partial(np.multiply, 1 / total(slope)), slope)
    return Value(value, attack, iterations)


def value_of_refined(weights: Weights, usage: Rationals) -> Value:
    """The top level of a refined usage is the critical set, so one step from there is enough."""
    top = np.flatnonzero(~weights.safe)
    if len(top):
        payoff = weights.payoff(usage)[top]
        top = top[payoff == payoff.max()]
    return newton(weights, Cut(top, int(total(usage[top]))), lambda _: None)


def narrowest_star(weights: Weights, elements: Indices, node: Indices) -> Cut:
    """A good first cut where each pure strategy has one of the elements at each node: that of the worst node."""
    slope, offset = (np.bincount(node, values[elements]) for values in weights.rough)
    (candidates,) = np.nonzero((np.bincount(node) > 0) & (np.bincount(node, weights.safe[elements]) == 0))
    if not len(candidates):
        return Cut(elements[:0], 0)
    with np.errstate(all="ignore"):
        worst = candidates[np.argmax((1 - offset[candidates]) / slope[candidates])]
    return Cut(elements[node == worst], 1)
