"""The levels of spanning trees: the principal partition.

Problem: the usage whose payoffs, from the highest down, are lexicographically least.
Source: Fujishige's decomposition algorithm (1980).
Bound: at most n rounds, each one search for violated sets in all components at once.

At the level where a component's capacities add up to its rank, the violated sets lie below that level and the quotient
lies above it. Both are split further, until no set is violated.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from matroid_games._base import progress, thresholds
from matroid_games._base.arrays import Mask, Rationals, stable_order
from matroid_games._base.exact import filled, places, totals_by_label
from matroid_games._model.weights import Weights
from matroid_games._solvers.core.arithmetic import floats
from matroid_games._solvers.core.level_search import LevelSearch, find_levels
from matroid_games._solvers.core.precision import Precision
from matroid_games._solvers.core.rough import RoughGame
from matroid_games._solvers.trees.decomposition import Pieces
from matroid_games._solvers.trees.minor import Minor, finest_unit
from matroid_games._solvers.trees.polytope.search import find_violated, find_violated_exactly
from matroid_games._solvers.trees.polytope.tight_sets import loose_pieces_exactly, loose_pieces_quickly


def refined_pieces(graph: Minor, layers: list[Minor], weights: Weights) -> Pieces:
    """The edges in use, in loose pieces. `graph` has no loops and no safe edges.

    `layers` are minors of it that are thought to lie one above the other.
    """
    if not len(graph):
        return Pieces(graph, filled(0))
    return find_levels(PrincipalPartition(graph, layers, weights), Precision(None))


class PrincipalPartition(LevelSearch[Minor, Pieces]):
    """A guess is the levels side by side, as minors."""

    def __init__(self, graph: Minor, layers: list[Minor], weights: Weights) -> None:
        self._graph, self._layers, self._weights = graph, layers, weights

    def rough_games(self, precision: Precision) -> list[RoughGame]:
        """Each component has its own level, so floats serve for weights of any spread."""
        return [RoughGame(self._weights, floats())]

    def guess(self, rough: RoughGame) -> Minor:
        return _split(Minor.side_by_side(self._layers), partial(_violated_in_floats, rough.weights))

    def retrace(self, guess: Minor, precision: Precision) -> Pieces | None:
        """Components in which 64 bits cannot tell a tie are searched exactly, each by itself."""
        usage = self._even_usage(guess)
        minor, is_doubtful = loose_pieces_quickly(guess, usage)
        pieces = Pieces(minor, usage)
        if is_doubtful.any():
            pieces = Pieces.joined([pieces.restrict(~is_doubtful), self._exactly(guess.restrict(is_doubtful))])
        return pieces if self._lowest_payoffs_come_first(pieces) else None

    def search_exactly(self, precision: Precision) -> Pieces:
        return self._exactly(self._graph)

    def _exactly(self, graph: Minor) -> Pieces:
        levels = _split(graph, lambda minor: find_violated_exactly(minor, self._even_usage(minor)).inside)
        usage = self._even_usage(levels)
        return Pieces(loose_pieces_exactly(levels.restrict(usage > 0), usage[usage > 0]), usage[usage > 0])

    def _even_usage(self, graph: Minor) -> Rationals:
        """The usage, perhaps negative, that gives all edges of a component the same payoff."""
        level = self._weights.levels(graph.elements, graph.component, graph.ranks)
        return self._weights.capacity(level[graph.component], graph.elements)

    def _lowest_payoffs_come_first(self, pieces: Pieces) -> bool:
        """Fujishige's test of optimality: the edges up to any payoff are used as much as their rank allows."""
        graph, usage = self._graph, pieces.usage_by_element(len(self._weights))
        payoffs, place = places(self._weights.payoff(usage)[graph.elements])
        order = stable_order(place)
        rank_gained = np.bincount(place[order][graph.restrict(order).forest], minlength=len(payoffs))
        return bool((totals_by_label(usage[graph.elements], place, len(payoffs)) == rank_gained).all())


def _violated_in_floats(weights: Weights, minor: Minor) -> Mask:
    slope, offset = (values[minor.elements] for values in weights.rough)
    component, unit = minor.component, finest_unit(minor)
    with np.errstate(all="ignore"):
        level = (minor.ranks - np.bincount(component, offset)) / np.bincount(component, slope)
        capacity = np.nan_to_num((level[component] * slope + offset) * (1 - thresholds.TIE_MARGIN))
    return find_violated(minor, (np.clip(capacity, 0, 2) * unit).astype(np.int64), unit).inside


def _split(graph: Minor, in_violated_sets: Callable[[Minor], Mask]) -> Minor:
    """Split all components at once, round after round, and return those that split no further."""
    finished, edges = [], len(graph)
    while len(graph):
        progress.status(f"finding the levels: {1 - len(graph) / edges:.0%} of the links placed")
        inside = in_violated_sets(graph)
        splits = graph.in_component_with(inside) & graph.in_component_with(~inside)
        finished.append(graph.restrict(~splits))
        graph, inside = graph.restrict(splits), inside[splits]
        graph = Minor.side_by_side([graph.restrict(inside), graph.contract(inside)])
    return Minor.side_by_side(finished)
