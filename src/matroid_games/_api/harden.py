"""From a game and a target or a budget to a checked plan."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, NoReturn

import numpy as np
from gmpy2 import mpq

from matroid_games._api.candidates import Offers, offers_of
from matroid_games._api.games import entry_of, rules_of
from matroid_games._api.plan import Background, Plan, plan_of
from matroid_games._api.solution import Solution, answer_of
from matroid_games._api.solve import solve
from matroid_games._base import progress
from matroid_games._base.arrays import Rationals
from matroid_games._base.errors import InputError, located
from matroid_games._base.exact import ONE, ZERO, filled, total
from matroid_games._base.numbers import read_number
from matroid_games._base.text import counted, number, quoted, shortened, some_of
from matroid_games._kernels.runtime import compiling_for
from matroid_games._model.answer import WIDEST_GAP
from matroid_games._model.games.bases import BaseGame, check_oracles
from matroid_games._model.games.game import Game
from matroid_games._model.games.listing import Listing
from matroid_games._model.games.trees import TREE, SpanningTreeGame
from matroid_games._model.games.weight_specs import Weight, read_weight
from matroid_games._model.hardening import WAYS, Advice, Candidates, extended, hardened
from matroid_games._outputs import words
from matroid_games._solvers.hardening.budget import lowest_target
from matroid_games._solvers.hardening.purchase import Quote, quote
from matroid_games._solvers.new_links.choice import LinkMarket, Selection
from matroid_games._verify.plans import check_purchases, check_target, least_spend
from matroid_games._verify.wording import named

_REFINED_UNASKED = 1000  # elements, in games where refining is a further step
_CURVE_POINTS = 12


def harden(
    game: Game,
    target: object = None,
    budget: object = None,
    by: str = "cost",
    price: object = 1,
    candidates: Any = None,
    seconds: object = 60,
) -> Plan:
    """Find the cheapest way to bring a game's value down, and check it as `verify` does.

    Args:
        game: The game. It is not changed.
        target: The value to reach.
        budget: In place of a target: what may be spent on the lowest value.
        by: "cost" raises the cost of attacks, "capacity" raises 1/p, and "links" builds new links in a tree game.
        price: What one unit costs on each element, in any form that p takes.
        candidates: Links that could be built, in any form that a game takes or as a file, with the attributes price,
            p and cost. They imply `by="links"`. Without them, near pairs are offered, priced by length.
        seconds: About how long to look for cheaper links.

    Raises:
        InputError: An argument cannot be used, or no plan reaches the target.
    """
    entry_of(game)
    if (target is None) == (budget is None):
        raise InputError("give either a target value or a budget")
    if by not in WAYS:
        raise InputError(f"unknown way to harden, {quoted(by)}; the ways are: {', '.join(WAYS)}")
    if by == "capacity" and candidates is not None:
        raise InputError("candidates are new links, so they do not go with hardening by capacity")
    goal = _Goal(_argument("target", target), _argument("budget", budget, least=ZERO))
    time_limit = float(min(_argument("seconds", seconds, least=ZERO) or ZERO, 10**9))
    check_oracles(game._oracles())
    with compiling_for(len(game.elements)):
        if by == "links" or candidates is not None:
            if not isinstance(game, SpanningTreeGame):
                raise InputError("new links are planned only for the tree game; harden this one by cost or capacity")
            offers = offers_of(game, candidates, None if type(price) is int and price == 1 else price)
            with compiling_for(len(game.elements) + len(offers.price)):
                return _by_links(game, goal, offers, time_limit)
        listing = Listing(game._kind, game.elements, game._given, game._either_way)
        return _by_amounts(game, goal, by, read_weight(listing, "price", price))


class _Goal(NamedTuple):
    target: mpq | None
    budget: mpq | None


def _argument(name: str, given: object, least: mpq | None = None) -> mpq | None:
    if given is None:
        return None
    with located(name):
        if (value := read_number(given)) < (value if least is None else least):
            raise InputError(f"{quoted(given)} is negative")
    return value


def _by_amounts(game: Game, goal: _Goal, by: str, prices: Weight) -> Plan:
    entry, weights, price = entry_of(game), game._weights, prices.values
    before = entry.solve(game, weights, False).value.value
    quoted_for = partial(_quote, game, by, price, before)
    floor = -weights.least_cost if by == "capacity" else None
    if (target := goal.target) is None:
        gap = WIDEST_GAP * min(weights.largest_p or ONE, ONE)
        target = lowest_target(lambda own: (found := quoted_for(own)) and found.spend, goal.budget, before, floor, gap)
        if target is None:
            raise InputError("so much is free that there is no lowest value; give a target")
    if (found := quoted_for(target)) is None:
        cheapest = named(game, weights.cost.argmin())
        raise InputError(
            f"no capacity brings the value down to {number(target)}: an attack on {cheapest} gains "
            f"{number(floor)} even if it misses. Any target above that can be reached, and any at all by cost"
        )
    after = hardened(game, by, found.amounts, None)
    solution = _solved(after)
    advice = Advice(
        by, target, found.spend, found.spend, found.amounts, found.witness, price, None, answer_of(solution)
    )
    curve = partial(_curve_of_amounts, game, by, price, before, target)
    return _checked(
        game,
        advice,
        after,
        solution,
        [*game.notes, f"the price of a unit: {prices.origin}"],
        Background(before, goal.budget, None, curve),
    )


def _quote(game: Game, by: str, price: Rationals, before: mpq, target: mpq) -> Quote | None:
    if target >= before:
        return Quote(ZERO, filled(len(price)), filled(len(price)))
    return quote(partial(entry_of(game).buy, game), game._weights, by, price, target)


def _curve_of_amounts(game: Game, by: str, price: Rationals, before: mpq, target: mpq) -> list[tuple[mpq, mpq]]:
    """From the value as it is to somewhat beyond the target."""
    floor = -game._weights.least_cost
    lowest = max(2 * target - before, (2 * target + floor) / 3) if floor < target else (3 * target - before) / 2
    lowest = (before + floor) / 2 if target >= before else lowest
    targets = [before + (lowest - before) * step / _CURVE_POINTS for step in range(_CURVE_POINTS + 1)]
    with compiling_for(len(price)):
        return [(found.spend, own) for own in targets if (found := _quote(game, by, price, before, own))]


def _by_links(game: SpanningTreeGame, goal: _Goal, offers: Offers, seconds: float) -> Plan:
    candidates, price, notes = offers
    whole, old = extended(game, candidates, np.ones(len(price), bool)), len(game.elements)
    market = LinkMarket(whole._ends, whole._weights, price)
    if joining := int(market.joins_parts.sum()):
        notes = [*notes, f"{counted(joining, 'candidate')} not considered, for joining separate parts of the network"]
    before = market.value_with(nothing := np.zeros(len(price), bool)).value
    if goal.target is None:
        found = market.for_budget(goal.budget, seconds, WIDEST_GAP * (game._weights.largest_p or ONE))
    elif goal.target >= before:
        found = Selection(goal.target, nothing, filled(len(whole.elements)), ZERO)
    else:
        found = market.for_target(goal.target, seconds) or _refuse_links(game, candidates, market, goal.target)
    amounts, prices = np.append(filled(old), np.where(found.bought, ONE, ZERO)), np.append(filled(old), price)
    after = hardened(game, "links", amounts, candidates)
    solution = _solved(after)
    advice = Advice(
        "links",
        found.target,
        total(price[found.bought]),
        ZERO,
        amounts,
        found.witness,
        prices,
        candidates,
        answer_of(solution),
    )
    advice = replace(advice, least=least_spend(rules_of, game, advice))
    background = Background(
        before, goal.budget, max(found.solver_bound, advice.least), partial(market.curve, found.target, _CURVE_POINTS)
    )
    return _checked(game, advice, after, solution, [*game.notes, *notes], background)


def _refuse_links(game: Game, candidates: Candidates, market: LinkMarket, target: mpq) -> NoReturn:
    best = market.value_with(choice := market.best_choice())
    links = extended(game, candidates, choice).elements
    weakest = [shortened(TREE.spell(links[index]), 50) for index in np.flatnonzero(best.attack)]
    raise InputError(
        f"no choice of the candidates brings the value down to {number(target)}. The best that they can do is "
        f"{words.figure(best.value)}, since too few of them relieve {some_of(weakest, 3)}"
    )


def _solved(game: Game) -> Solution:
    """Exactly, since bounds might straddle the target."""
    is_cheap = isinstance(game, SpanningTreeGame | BaseGame) or len(game.elements) <= _REFINED_UNASKED
    return solve(game, refine=None if is_cheap else False, tolerance=0)


def _checked(
    game: Game, advice: Advice, after: Game, solution: Solution, notes: Sequence[str], background: Background
) -> Plan:
    """`solve` has checked the solution."""
    progress.status("checking the plan")
    check_purchases(rules_of, game, advice)
    check_target(advice, mpq(solution.upper))
    plan = plan_of(advice, after, solution, [*notes, *solution.notes[len(after.notes) :]], background)
    object.__setattr__(plan, "proved", True)
    return plan
