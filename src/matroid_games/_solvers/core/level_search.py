"""Find the levels in floats, retrace them in exact numbers, and only if that fails search in fractions.

A search in floats is compiled, and about a hundred times quicker. It yields only a structure, such as the cuts that
fix the usage, from which the exact usage follows in one pass. That pass also tests the structure, so floats can cost
time but never make an answer wrong.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Generic, TypeVar

import numpy as np

from matroid_games._base import thresholds
from matroid_games._base.arrays import Floats, Rationals
from matroid_games._base.exact import ZERO, places
from matroid_games._model.weights import Weights
from matroid_games._solvers.core.allowance import TooMuchWork
from matroid_games._solvers.core.capacities import TopLevels
from matroid_games._solvers.core.precision import Precision, TooLong

Guess = TypeVar("Guess")
Found = TypeVar("Found")


class LevelSearch(ABC, Generic[Guess, Found]):
    """One game's ways to its refined usage."""

    @abstractmethod
    def guess_in_floats(self) -> Guess | None:
        """None if floats cannot hold the weights."""

    @abstractmethod
    def retrace(self, guess: Guess, precision: Precision) -> Found | None:
        """The exact usage, or None if floats have put a near tie in the wrong order. May raise `TooLong`."""

    def round(self, guess: Guess, precision: Precision) -> Found | None:
        """A usage in short numbers within the precision's gap of the refined one, if the game has a way to one."""
        return None

    @abstractmethod
    def search_exactly(self, precision: Precision) -> Found: ...

    def top_levels(self) -> TopLevels | None:
        """After a search was stopped: the exact usage of what it had settled, unless floats have misled it."""
        return None


def find_levels(search: LevelSearch[Guess, Found], elements: int, precision: Precision) -> Found:
    try:
        return _all_levels(search, elements, precision)
    except TooMuchWork as stop:
        stop.top = search.top_levels()
        raise


@contextmanager
def top_levels_renamed(by_element: Callable[[Rationals], Rationals]) -> Iterator[None]:
    """For a search whose elements are not those of the game."""
    try:
        yield
    except TooMuchWork as stop:
        stop.top = stop.top and stop.top._replace(usage=by_element(stop.top.usage))
        raise


def _all_levels(search: LevelSearch[Guess, Found], elements: int, precision: Precision) -> Found:
    if (guess := search.guess_in_floats()) is not None:
        try:
            found, may_round = search.retrace(guess, precision), elements > thresholds.NEAR_TIES_ROUNDED_FROM
        except TooLong:
            found, may_round = None, True
        if found is None and may_round and precision.gap is not None:
            found = search.round(guess, precision)
        if found is not None:
            return found
    return search.search_exactly(precision)


def in_floats(weights: Weights) -> tuple[Floats, Floats] | None:
    """Slopes and offsets with the same refined usage, or None if floats cannot hold them with digits to spare.

    Under them, no payoff is lower than the true one.
    """
    if weights.safe.all():
        return None
    slope, offset = rough = _with_gaps_closed(weights).rough
    slope = slope[~weights.safe]
    has_digits = np.abs(offset).max() < thresholds.LARGEST_FLOAT_OFFSET * weights.most_usage
    return rough if has_digits and 1e-100 < slope.min() <= slope.max() < 1e100 else None


def _with_gaps_closed(weights: Weights) -> Weights:
    """An element's payoff lies from −cost to its largest gain above that.

    Where costs are further apart than any gain, the dearer elements pay less whatever the usage. So the distance can
    shrink, and all payoffs keep their order. The same goes for the distance from 0 to the least cost.
    """
    widest, cost = 2 * weights.largest_gain, np.where(weights.safe, ZERO, weights.cost)
    if cost.max() <= widest:
        return weights
    rising, place = places(cost)
    return replace(weights, cost=np.cumsum(np.minimum(np.diff(rising, prepend=ZERO), widest))[place])
