"""Exact, proved solutions of security games on networks and matroids.

>>> import matroid_games as mg
>>> mg.solve(mg.SpanningTreeGame([("a", "b"), ("b", "c"), ("c", "a")])).value
Fraction(2, 3)

The names below are the whole public interface.
"""

from matroid_games._errors import InputError, MatroidGamesError, VerificationError
from matroid_games._files.games import read_game
from matroid_games._games.game import Game
from matroid_games._games.trees import SpanningTreeGame
from matroid_games._solution import Level, Mixture, Solution, load_solution
from matroid_games._solve import solve
from matroid_games._verify.proof import Verdict, verify

__all__ = [
    "Game",
    "InputError",
    "Level",
    "MatroidGamesError",
    "Mixture",
    "Solution",
    "SpanningTreeGame",
    "Verdict",
    "VerificationError",
    "load_solution",
    "read_game",
    "solve",
    "verify",
]
