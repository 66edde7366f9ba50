"""From a game to its checked solution."""

import traceback
from collections.abc import Hashable
from dataclasses import replace

import numpy as np
from gmpy2 import mpq

from matroid_games._api.games import entry_of
from matroid_games._api.methods import by_default, by_paper, check_method
from matroid_games._api.solution import Solution, solution_of
from matroid_games._base import progress
from matroid_games._base.arrays import Rationals, positions_by_label
from matroid_games._base.errors import InputError, VerificationError, located
from matroid_games._base.exact import places
from matroid_games._base.numbers import read_number
from matroid_games._base.text import quoted
from matroid_games._model.answer import Answer, Levels
from matroid_games._model.defence import Defence
from matroid_games._model.games.bases import blame, check_oracles
from matroid_games._model.games.game import Game
from matroid_games._model.weights import Weights
from matroid_games._solvers.core.equilibrium import Equilibrium
from matroid_games._solvers.core.nearby import allowed_gap, outward_bounds
from matroid_games._verify.proof import Replies, check_claims, check_strategies


def solve(
    game: Game, refine: bool | None = None, defender: bool = True, tolerance: object = None, *, method: str = "default"
) -> Solution:
    """Find the value of a game and both optimal strategies, and check them as `verify` does.

    Args:
        game: The game. It is not changed.
        refine: Also make the second-best attack as poor as it can be, then the third, and so on,
            and report the levels. By default that is done, unless it would take minutes: then a note says so.
        defender: Compute the defender's mixture. Without it the answer is only half checked.
        tolerance: None is exact wherever the answer's numbers stay below about 2,000 digits, and
            otherwise gives bounds at most 1e-9 × max p apart. A smaller positive number narrows
            those bounds and the rounding of levels, and 0 is always exact.
        method: "paper" runs the paper's own algorithms, whose work does not depend on the size of the weights. They
            are always exact, find no levels, and suit a few hundred links or some tens of elements.

    Raises:
        InputError: `game` is not a game, `tolerance` is not a number of at least 0, or `method` is unknown or
            cannot refine.
        NotAMatroidError: An oracle's answers contradict each other.

    Examples:
        >>> mg.solve(mg.SpanningTreeGame([("a", "b"), ("b", "c"), ("c", "a")]))
        <Solution of the tree game on 3 links: value 2/3, proved>
    """
    entry = entry_of(game)
    check_oracles(game._oracles())
    limit = read_tolerance(tolerance)
    check_method(method, refine)
    attacked: list[Hashable] = []
    try:
        solved, found, defence = (
            by_paper(game, defender) if method == "paper" else by_default(game, refine, defender, limit)
        )
        attacked = [game.elements[index] for index in np.flatnonzero(found.value.attack)] if game._oracles() else []
        progress.status("checking the answer")
        rules = entry.rules(game)
        replies = check_strategies(game, rules, found.value.attack, defence)
        answer = _answer(game, solved, found, defence, replies, limit)
        check_claims(game, rules, answer, replies)
    except VerificationError as fault:
        # The solvers are right on matroids, so an oracle is to blame, unless the error is its own.
        if (oracles := game._oracles()) and not _raised_by_user(fault):
            raise blame(oracles, attacked, str(fault)) from None
        raise
    facts = replace(game._facts(), unavoidable=found.refined and found.refined.unavoidable)
    return solution_of(answer, proved=defence is not None, notes=(*game.notes, *found.notes), facts=facts)


def _raised_by_user(error: Exception) -> bool:
    modules = [frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_tb(error.__traceback__)]
    return not all(module.startswith("matroid_games.") for module in modules)


def read_tolerance(tolerance: object) -> mpq | None:
    if tolerance is None:
        return None
    with located("tolerance"):
        if (number := read_number(tolerance)) < 0:
            raise InputError(f"{quoted(tolerance)} is negative")
    return number


def _answer(
    game: Game, solved: Weights, found: Equilibrium, defence: Defence | None, replies: Replies, tolerance: mpq | None
) -> Answer:
    weights, refined = game._weights, found.refined
    value = lower = upper = found.value.value
    if solved is not weights:
        if (upper := replies.upper) is None:
            usage = refined.usage if refined else solved.usage_limit(value, np.arange(len(weights)))
            upper = weights.payoff(usage).max()
        lower, upper = outward_bounds(replies.lower, upper, allowed_gap(weights, tolerance))
        value = min(max(lower, value), upper)
    rounded = refined.rounded_payoffs if refined else None
    levels = _levels(solved.payoff(refined.usage) if rounded is None else rounded, refined.above) if refined else None
    exact, attack, iterations = solved is weights, found.value.attack, found.value.iterations
    return Answer(
        game._kind,
        game.elements,
        exact,
        value,
        lower,
        upper,
        attack,
        defence,
        levels,
        iterations,
        exact and rounded is None,
        refined.above if refined else None,
    )


def _levels(payoff: Rationals, above: mpq | None) -> Levels:
    listed = np.arange(len(payoff)) if above is None else np.flatnonzero(payoff > above)
    payoffs, place = places(payoff[listed])
    return [(own, listed[members]) for own, members in zip(payoffs, positions_by_label(place), strict=True)][::-1]
