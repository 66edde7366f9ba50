"""What every game's solver hands back."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gmpy2 import mpq

from matroid_games._base.arrays import Indices, Rationals
from matroid_games._model.defence import Defence
from matroid_games._model.weights import Weights
from matroid_games._solvers.core.capacities import TopLevels
from matroid_games._solvers.core.newton import Value
from matroid_games._solvers.core.precision import Precision


class Point(ABC):
    """A usage, or capacities that hold one, in the form that the game's `decomposition` takes."""

    @abstractmethod
    def decompose(self) -> Defence:
        """In the game's elements. This is the costly part of a solve, and so is left until it is asked for."""


class Refinement(NamedTuple):
    """The answer of a game's `levels`."""

    usage: Rationals  # by element
    point: Point
    rounded_payoffs: Rationals | None = None  # by element, where the usage is only close to the refined one
    unavoidable: Indices | None = None  # the elements that every pure strategy holds, where a solver has looked
    above: mpq | None = None  # the payoff above which it is refined, unless all is. Below, `usage` is only a capacity.
    top_levels: Callable[[], TopLevels | None] | None = None  # for the case that the point takes too long to decompose
    payoff: Rationals | None = None  # by element, where a solver has them at hand

    def listed_payoffs(self, weights: Weights) -> Rationals:
        known = self.payoff if self.rounded_payoffs is None else self.rounded_payoffs
        return weights.payoff(self.usage) if known is None else known


@dataclass(frozen=True, eq=False)
class Equilibrium:
    value: Value
    point: Point  # of some best defence
    blocks: list[Indices]  # sets of elements whose weights meet in one number of the answer
    refined: Refinement | None = None
    refine: Callable[[Precision], Refinement] | None = None  # where that is a further step, and may be costly
    notes: Sequence[str] = ()
