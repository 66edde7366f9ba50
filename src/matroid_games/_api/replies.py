"""Score any strategy against the best reply."""

import copy
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from matroid_games._api.attacks import check_attacks
from matroid_games._api.games import entry_of, rules_of
from matroid_games._api.methods import cheapest_point, point_under
from matroid_games._api.mixture import Mixture
from matroid_games._api.routing import Routing
from matroid_games._api.solution import defence_of
from matroid_games._api.solve import solve
from matroid_games._base.arrays import Mask, Rationals
from matroid_games._base.errors import InputError, VerificationError, located
from matroid_games._base.exact import ONE, ZERO, filled, places, to_fraction, total
from matroid_games._base.numbers import read_number
from matroid_games._base.text import number, quoted
from matroid_games._kernels.runtime import compiling_for
from matroid_games._model.games.bases import check_oracles
from matroid_games._model.games.game import Game
from matroid_games._model.games.listing import Listing
from matroid_games._model.games.supply import SupplyGame
from matroid_games._model.games.weight_specs import read_weight, spellings
from matroid_games._model.rotation import Rotation
from matroid_games._model.routes import Routes
from matroid_games._solvers.core.convex_cost import ConvexCost
from matroid_games._verify.proof import check_same_elements

_FLOAT_NOISE = mpq(1, 10**9)  # by which a usage may fall short, and chances may miss their sum


class Reply(NamedTuple):
    """What `best_attack` and `best_defence` return.

    Attributes:
        value: The attacker's expected gain.
        elements: The best targets, with all that tie, or the best pure strategy of the defender.

    Examples:
        >>> value, targets = mg.best_attack(mg.BaseGame(mg.UniformMatroid("ab", 1), p=[1, 4]), {"a": 0.5, "b": 0.5})
        >>> value, targets
        (Fraction(2, 1), frozenset({'b'}))
    """

    value: Fraction
    elements: frozenset[Hashable]


def best_attack(game: Game, defence: Any, attacks: int = 1) -> Reply:
    """What a defence concedes, and where.

    Args:
        game: The game.
        defence: A `Mixture` or a `Routing`; a list of (probability, elements); a usage, as a mapping by element or a
            sequence of numbers; or a set of elements that are all in use. That is a pure strategy, or holds one. In
            the supply game it is played by the best routing on those links.
        attacks: How many different elements the attacker takes.

    Raises:
        InputError: It names an unknown element, or is not enough for a defence.

    Examples:
        >>> game = mg.SpanningTreeGame([("a", "b"), ("b", "c"), ("c", "a")], p=[1, 2, 3])
        >>> mg.best_attack(game, {("a", "b"), ("b", "c")})
        Reply(value=Fraction(2, 1), elements=frozenset({('b', 'c')}))
    """
    entry_of(game)
    attacks = check_attacks(game, attacks)
    with located("the defence"), compiling_for(len(game.elements)):
        payoff = game._weights.payoff(usage_in(game, defence))
    place = places(payoff)[1]
    best = np.argsort(place)[-attacks:]
    return _reply(game, total(payoff[best]), place >= place[best[0]])


def best_defence(game: Game, attack: Any) -> Reply:
    """What an attack secures, and against which pure strategy.

    In the supply game the reply is the links of a routing.

    Args:
        game: The game.
        attack: One element, a set of elements that are all attacked, or the chance of each, as a mapping or a
            sequence. The chances add up to 1, or to the number of attacks.

    Raises:
        InputError: It names an unknown element, or the chances are none.

    Examples:
        >>> game = mg.SpanningTreeGame([("a", "b"), ("b", "c"), ("c", "a")])
        >>> value, tree = mg.best_defence(game, {("a", "b"): 0.25, ("b", "c"): 0.75})
        >>> value, sorted(tree)
        (Fraction(1, 4), [('a', 'b'), ('c', 'a')])
    """
    entry, weights = entry_of(game), game._weights
    check_oracles(game._oracles())
    with located("the attack"):
        chance = _by_element(game, [attack] if _place_finder(game)(attack) is not None else attack)[0]
        if chance.max() > 1 or not (count := round(in_all := total(chance))) or abs(in_all - count) > _FLOAT_NOISE:
            raise InputError(
                f"its chances must be at most 1 each and add up to a whole number, not {number(total(chance))}"
            )
    gain, most = chance * weights.p, filled(len(weights), weights.most_usage)
    with compiling_for(len(weights)):
        point = cheapest_point(game, entry.cheapest(game, ConvexCost(most, filled(len(weights)), gain)).capacity)
        defence = point.decompose()
    assert isinstance(defence, Rotation | Routes)
    if isinstance(defence, Rotation):
        defence = Rotation.of_steps([(ONE, defence.strategy(0).tolist(), [])])
    usage = (rules := rules_of(game)).checked_usage(game, defence)
    if (least := rules.best_reply(gain, defence)) != total(usage * gain):
        raise VerificationError("the best reply is not the cheapest pure strategy")
    return _reply(game, least - total(chance * weights.cost), usage.astype(bool))


def _reply(game: Game, value: mpq, is_chosen: Mask) -> Reply:
    return Reply(to_fraction(value), frozenset(game.elements[element] for element in np.flatnonzero(is_chosen)))


def usage_in(game: Game, defence: Any) -> Rationals:
    if isinstance(defence, Mixture | Routing):
        try:
            check_same_elements(game, defence._elements)
            return rules_of(game).checked_usage(game, defence_of(defence, defence._elements))
        except VerificationError as fault:
            raise InputError(str(fault)) from None
    if isinstance(defence, Iterable) and not isinstance(defence, str | Mapping) and not hasattr(defence, "shape"):
        defence, find = list(defence), _place_finder(game)
        if defence and all(find(own) is None and _is_a_step(own) for own in defence):
            chances = [read_number(chance) for chance, _ in defence]
            if min(chances) < 0 or abs(sum(chances) - 1) > _FLOAT_NOISE:
                raise InputError("its probabilities must not be negative, and must add up to 1")
            return np.asarray(
                sum(chance * usage_in(game, set(own[1])) for chance, own in zip(chances, defence, strict=True))
            )
    usage, is_set = _by_element(game, defence)
    kind, most = game._kind, game._weights.most_usage
    if isinstance(game, SupplyGame) and is_set:
        return _routed(game, usage.astype(bool))
    if usage.max() > most:
        raise InputError(f"no usage can be above {number(most)}")
    if point_under(game, usage) is None and point_under(game, np.minimum(usage * (1 + _FLOAT_NOISE), most)) is None:
        raise InputError(
            f"it holds no {kind.strategy}" if is_set else f"no mixture of {kind.strategies} fits within it"
        )
    return usage


def _is_a_step(entry: Any) -> bool:
    return isinstance(entry, tuple | list) and len(entry) == 2 and isinstance(entry[1], set | frozenset | list)


def _routed(game: SupplyGame, is_used: Mask) -> Rationals:
    """The other links become loops."""
    narrowed, topology = copy.copy(game), game._topology
    ends = np.where(is_used[: len(topology.ends), None], topology.ends, topology.ends[:, :1])
    narrowed._topology = narrowed._served(replace(topology, ends=ends), None)
    return np.asarray(solve(narrowed).defender._routes.load)


def _place_finder(game: Game) -> Any:
    """A link is also found as the weights' mappings find it, and by its id."""
    listing, place = Listing(game._kind, game.elements, either_way=game._either_way), dict[Hashable, int]()
    ids = getattr(game, "ids", {})
    for index, element in reversed(list(enumerate(game.elements))):
        place.update(dict.fromkeys([*spellings(listing, element), *([ids[element]] if element in ids else [])], index))
    place.update((element, index) for index, element in enumerate(game.elements))

    def find(name: Any) -> int | None:
        try:
            return place.get(tuple(name) if isinstance(name, list) else name)
        except TypeError:
            return None

    return find


def _by_element(game: Game, given: Any) -> tuple[Rationals, bool]:
    """And whether it was a set. What a mapping or a set does not name is 0."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"{quoted(given)} is not an element of the game")
    find, values = _place_finder(game), filled(len(game.elements))
    entries = list(given.items()) if isinstance(given, Mapping) else [(own, ONE) for own in given]
    names = [name for name, _ in entries]
    are_numbers = not isinstance(given, Mapping | set | frozenset) and len(names) == len(values)
    if are_numbers and len(set(map(find, names)) - {None}) < len(names):
        return read_weight(Listing(game._kind, game.elements), "p", names).values, False
    for name, value in entries:
        if (place := find(name)) is None:
            raise InputError(f"{quoted(name)} is not an element of the game")
        with located(quoted(name)):
            values[place] = read_number(value)
            if values[place] < ZERO:
                raise InputError(f"{quoted(value)} is negative")
    return values, not isinstance(given, Mapping)
