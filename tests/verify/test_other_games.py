"""The proof makes no assumption that holds only in the five games: one attack, a rotation, or links alone."""

import dataclasses

import pytest
from gmpy2 import mpq

import matroid_games as mg
from matroid_games._api.games import rules_of
from matroid_games._base.exact import rationals
from matroid_games._model.defence import Defence
from matroid_games._model.games.trees import TREE
from matroid_games._model.rotation import Rotation
from matroid_games._outputs.table import names_of
from matroid_games._verify.proof import check_strategies
from matroid_games._verify.rules import Rules
from tests.graphs import TRIANGLE


def numbers(text):
    return rationals(map(mpq, text.split()))


def test_two_attacks_are_measured_by_the_two_best_targets():
    game = mg.BaseGame(mg.UniformMatroid(3, 1), p=[1, 1, "1/10"])
    game._attacks, third = 2, Rotation.of_steps([(mpq(1), [2], [])])
    replies = check_strategies(game, rules_of(game), numbers("1/2 1/2 1"), third)
    assert replies.lower == replies.upper == mpq(1, 10)
    assert check_strategies(
        game, rules_of(game), numbers("1 1 0"), mg.solve(mg.BaseGame(game.matroid, game.p)).defender._rotation
    ).upper == mpq(1, 6)
    for attack, fault in ("0 0 2", "above 1"), ("0 0 1", "add up to 1, not 2"):
        with pytest.raises(mg.VerificationError, match=fault):
            check_strategies(game, rules_of(game), numbers(attack), third)


@dataclasses.dataclass
class Split(Defence):
    direct: mpq


class Routes(Rules):
    """Send 3 from a to b, directly or by way of c."""

    def best_reply(self, weight, hint):
        return 3 * min(weight[0], weight[1] + weight[2])

    def checked_usage(self, game, defence):
        return 3 * rationals([defence.direct, 1 - defence.direct, 1 - defence.direct])


def test_a_defence_need_not_be_a_rotation_nor_a_usage_at_most_1():
    game, attack, halves = mg.SpanningTreeGame(TRIANGLE), numbers("1/2 1/2 0"), Split(mpq(1, 2))
    replies = check_strategies(game, Routes(), attack, halves)
    assert replies.lower == replies.upper == mpq(3, 2)
    with pytest.raises(mg.VerificationError, match="no mixture of spanning"):
        check_strategies(game, rules_of(game), attack, halves)


def test_a_node_can_stand_among_links():
    assert [names_of(TREE, element) for element in [("a", "b"), "depot"]] == [
        {"name": "a -- b", "source": "a", "target": "b"},
        {"name": "depot", "source": None, "target": None},
    ]
