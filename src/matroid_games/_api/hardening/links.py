"""Plans that build new links in a tree game."""

from dataclasses import replace
from functools import partial
from typing import NoReturn

import numpy as np
from gmpy2 import mpq

from matroid_games._api.games import rules_of
from matroid_games._api.hardening.goal import Goal, checked_plan, solved_within
from matroid_games._api.plan import CURVE_POINTS, Background, Plan
from matroid_games._api.solution import answer_of
from matroid_games._base.errors import InputError
from matroid_games._base.exact import ONE, ZERO, filled, total
from matroid_games._base.text import counted, decimal, number, shortened, some_of
from matroid_games._model.games.game import Game
from matroid_games._model.games.trees import TREE, SpanningTreeGame
from matroid_games._model.hardening import Advice, Candidates, Offers, extended, hardened
from matroid_games._outputs import words
from matroid_games._solvers.new_links.deadline import Deadline
from matroid_games._solvers.new_links.goals import LinkPlanner, Selection
from matroid_games._verify.plans import least_spend

_ROUNDED = "exact numbers would be very long, so values are rounded to the safe side; see --tolerance (tolerance=)"


def plan_by_links(game: SpanningTreeGame, goal: Goal, offers: Offers, deadline: Deadline) -> Plan:
    candidates, price, notes = offers
    whole, old = extended(game, candidates, np.ones(len(price), bool)), len(game.elements)
    planner = LinkPlanner(whole._ends, whole._weights, price, goal.tolerance)
    if joining := int(planner.joins_parts.sum()):
        notes = [*notes, f"{counted(joining, 'candidate')} not considered, for joining separate parts of the network"]
    before = planner.value_with(nothing := np.zeros(len(price), bool)).value
    for_search = deadline.sooner_by(deadline.elapsed)  # Solving and checking take about as long as setting up did.
    if goal.target is None:
        found = planner.for_budget(goal.budget, for_search)
    elif goal.target >= before:
        found = Selection(goal.target, nothing, filled(len(whole.elements)), ZERO)
    else:
        found = planner.for_target(goal.target, for_search) or _refuse(game, candidates, planner, goal.target)

    amounts, prices = np.append(filled(old), np.where(found.bought, ONE, ZERO)), np.append(filled(old), price)
    after = hardened(game, "links", amounts, candidates)
    solution = solved_within(after, goal.target, goal.tolerance)
    target, spend = max(found.target, mpq(solution.upper)), total(price[found.bought])
    advice = Advice("links", target, spend, ZERO, amounts, found.witness, prices, candidates, answer_of(solution))
    advice = replace(advice, least=least_spend(rules_of, game, advice))
    doubt = None
    if goal.budget is not None and not planner.is_lowest(found.bought, goal.budget):
        doubt = f"in {decimal(mpq(deadline.seconds))} s" if found.is_cut_short else "by the integer solver, in floats"
    background = Background(
        before,
        goal.budget,
        max(found.solver_bound, advice.least),
        partial(planner.curve, found.target, CURVE_POINTS),
        planner.has_rounded,
        doubt,
    )
    return checked_plan(game, advice, after, solution, [*notes, *[_ROUNDED] * planner.has_rounded], background)


def _refuse(game: Game, candidates: Candidates, planner: LinkPlanner, target: mpq) -> NoReturn:
    best = planner.value_with(choice := planner.best_choice())
    links = extended(game, candidates, choice).elements
    weakest = [shortened(TREE.spell(links[index]), 50) for index in np.flatnonzero(best.attack)]
    raise InputError(
        f"no choice of the candidates brings the value down to {number(target)}. The best that they can do is "
        f"{words.figure(best.value, planner.has_rounded)}, since too few of them relieve {some_of(weakest, 3)}"
    )
