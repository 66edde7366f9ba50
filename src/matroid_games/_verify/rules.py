"""Choose the rules of a game, for checking."""

from matroid_games._games.bases import BaseGame
from matroid_games._games.game import Game
from matroid_games._games.trees import SpanningTreeGame
from matroid_games._verify.bases import BaseRules
from matroid_games._verify.strategies import Rules
from matroid_games._verify.trees import TreeRules


def rules_of(game: Game) -> Rules:
    if isinstance(game, BaseGame):
        return BaseRules(game._matroid)
    assert isinstance(game, SpanningTreeGame)
    return TreeRules(game._ends)
