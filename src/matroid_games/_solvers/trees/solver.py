"""The spanning-tree game."""

import numpy as np

from matroid_games._base.arrays import Indices, positions_by_label
from matroid_games._base.exact import ONE, filled
from matroid_games._model.games.trees import SpanningTreeGame
from matroid_games._model.matroids.graphic import GraphicMatroid
from matroid_games._model.weights import Weights
from matroid_games._solvers.core.equilibrium import Equilibrium, Refinement
from matroid_games._solvers.core.newton import find_value
from matroid_games._solvers.trees.decomposition import Pieces, UnderLevel
from matroid_games._solvers.trees.levels import refined_pieces
from matroid_games._solvers.trees.minor import Minor
from matroid_games._solvers.trees.separation import PartitionSeparation


def solve_game(game: SpanningTreeGame, weights: Weights, refine: bool) -> Equilibrium:
    return solve_trees(game._ends, weights, refine)


def solve_graphic(matroid: GraphicMatroid, kept: Indices, weights: Weights, refine: bool) -> Equilibrium:
    return solve_trees(matroid._ends[kept], weights, refine)


def solve_trees(ends: Indices, weights: Weights, refine: bool) -> Equilibrium:
    """Solve the game on the graph whose edge e joins the nodes `ends[e]`."""
    whole = Minor.of(np.arange(len(ends)), ends)
    # Safe edges cost the defender nothing, so one forest of them is always in use.
    safe = whole.restrict(weights.safe)
    always = safe.restrict(safe.forest)
    graph = whole.contract(weights.safe)

    partition = PartitionSeparation(graph, weights)
    value = find_value(weights, partition)
    top = Pieces(partition.pieces, weights.capacity(value.value, partition.pieces.elements))
    settled = [Pieces(always, filled(len(always), ONE)), top]
    below = graph.restrict(~np.isin(graph.elements, partition.quotient.elements))
    point, blocks = UnderLevel(settled, below, weights, value.value), [partition.quotient.elements]
    if not refine:
        return Equilibrium(value, point, blocks)
    pieces = Pieces.joined([*settled, refined_pieces(below, partition.layers, weights)])
    blocks += [pieces.minor.elements[edges] for edges in positions_by_label(pieces.minor.component)]
    return Equilibrium(value, point, blocks, Refinement(pieces.usage_by_element(len(ends)), pieces))
