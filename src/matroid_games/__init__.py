"""Exact, proved solutions of security games on networks and matroids.

>>> import matroid_games as mg
>>> mg.solve(mg.SpanningTreeGame([("a", "b"), ("b", "c"), ("c", "a")])).value
Fraction(2, 3)

The names below are the whole public interface.
"""

from matroid_games._decompose import decompose
from matroid_games._errors import (
    InputError,
    MatroidGamesError,
    NoMixtureError,
    NotAMatroidError,
    VerificationError,
)
from matroid_games._files.games import read_game
from matroid_games._games.bases import BaseGame
from matroid_games._games.game import Game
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
    "BaseGame",
    "Game",
    "GraphicMatroid",
    "InputError",
    "LaminarMatroid",
    "Level",
    "LinearMatroid",
    "Matroid",
    "MatroidGamesError",
    "Mixture",
    "NoMixtureError",
    "NotAMatroidError",
    "OracleMatroid",
    "PartitionMatroid",
    "SageMatroid",
    "Solution",
    "SpanningTreeGame",
    "TransversalMatroid",
    "UniformMatroid",
    "Verdict",
    "VerificationError",
    "decompose",
    "load_solution",
    "read_game",
    "solve",
    "verify",
]
