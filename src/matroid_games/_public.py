"""The public names, gathered."""

from typing import Any

from matroid_games._api.batch.many import solve_many
from matroid_games._api.capacities import (
    Packing,
    Strength,
    fractional_arboricity,
    pack_arborescences,
    pack_spanning_trees,
    strength,
)
from matroid_games._api.decompose import decompose
from matroid_games._api.hardening.harden import harden
from matroid_games._api.plan import Plan, load_plan
from matroid_games._api.read_game import read_game
from matroid_games._api.solution import Level, Mixture, Solution, load_solution
from matroid_games._api.solve import solve
from matroid_games._api.verify import Verdict, verify
from matroid_games._base.errors import (
    InputError,
    MatroidGamesError,
    MissingExtraError,
    NoMixtureError,
    NotAMatroidError,
    VerificationError,
)
from matroid_games._model.facts import Facts
from matroid_games._model.games.arborescences import ArborescenceGame
from matroid_games._model.games.bases import BaseGame
from matroid_games._model.games.common_bases import CommonBaseGame
from matroid_games._model.games.game import Game
from matroid_games._model.games.matchings import MatchingGame
from matroid_games._model.games.trees import SpanningTreeGame
from matroid_games._model.matroids.graphic import GraphicMatroid
from matroid_games._model.matroids.laminar import LaminarMatroid, PartitionMatroid, UniformMatroid
from matroid_games._model.matroids.linear import LinearMatroid
from matroid_games._model.matroids.matroid import Derived, Matroid, OracleMatroid
from matroid_games._model.matroids.parts import Part
from matroid_games._model.matroids.sage import SageMatroid
from matroid_games._model.matroids.transversal import TransversalMatroid
from matroid_games._model.rotation import Rotation
from matroid_games._model.weights import Weights
from matroid_games._networks.coordinates import Coordinates
from matroid_games._networks.links import Annotations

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
    "Plan",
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
    "harden",
    "load_plan",
    "load_solution",
    "pack_arborescences",
    "pack_spanning_trees",
    "read_game",
    "solve",
    "solve_many",
    "strength",
    "verify",
]


# The private classes that travel inside public objects.
CARRIED = {f"_{own.__name__}": own for own in (Annotations, Coordinates, Derived, Facts, Part, Rotation, Weights)}
EXPORTED: dict[str, Any] = {name: globals()[name] for name in __all__} | CARRIED

# Tracebacks, help() and pickles then name the package, which stays wherever the code may move.
for _name, _own in EXPORTED.items():
    _own.__module__, _own.__qualname__ = "matroid_games", _name
