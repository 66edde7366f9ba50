"""Exact, proved solutions of security games on networks and matroids.

>>> import matroid_games as mg
>>> mg.solve(mg.SpanningTreeGame([("a", "b"), ("b", "c"), ("c", "a")])).value
Fraction(2, 3)

The names below are the whole public interface.
"""

from matroid_games._batch.many import solve_many
from matroid_games._capacities import (
    Packing,
    Strength,
    fractional_arboricity,
    pack_arborescences,
    pack_spanning_trees,
    strength,
)
from matroid_games._decompose import decompose
from matroid_games._errors import (
    InputError,
    MatroidGamesError,
    MissingExtraError,
    NoMixtureError,
    NotAMatroidError,
    VerificationError,
)
from matroid_games._files.games import read_game
from matroid_games._games.arborescences import ArborescenceGame
from matroid_games._games.bases import BaseGame
from matroid_games._games.common_bases import CommonBaseGame
from matroid_games._games.game import Game
from matroid_games._games.matchings import MatchingGame
from matroid_games._games.trees import SpanningTreeGame
from matroid_games._matroids.graphic import GraphicMatroid
from matroid_games._matroids.laminar import LaminarMatroid, PartitionMatroid, UniformMatroid
from matroid_games._matroids.linear import LinearMatroid
from matroid_games._matroids.matroid import Matroid, OracleMatroid
from matroid_games._matroids.sage import SageMatroid
from matroid_games._matroids.transversal import TransversalMatroid
from matroid_games._solution import Level, Mixture, Solution, load_solution
from matroid_games._solve import solve
from matroid_games._verify.proof import Verdict, verify

__all__ = [
    "ArborescenceGame",
    "BaseGame",
    "CommonBaseGame",
    "Game",
    "GraphicMatroid",
    "InputError",
    "LaminarMatroid",
    "Level",
    "LinearMatroid",
    "MatchingGame",
    "Matroid",
    "MatroidGamesError",
    "MissingExtraError",
    "Mixture",
    "NoMixtureError",
    "NotAMatroidError",
    "OracleMatroid",
    "Packing",
    "PartitionMatroid",
    "SageMatroid",
    "Solution",
    "SpanningTreeGame",
    "Strength",
    "TransversalMatroid",
    "UniformMatroid",
    "Verdict",
    "VerificationError",
    "decompose",
    "fractional_arboricity",
    "load_solution",
    "pack_arborescences",
    "pack_spanning_trees",
    "read_game",
    "solve",
    "solve_many",
    "strength",
    "verify",
]
