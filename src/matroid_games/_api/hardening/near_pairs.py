"""The links that are offered where the user lists none: near pairs, priced by length."""

import math

import numpy as np
from gmpy2 import mpq

from matroid_games._base.arrays import Floats, Indices, Rationals
from matroid_games._base.errors import InputError, located
from matroid_games._base.exact import ONE, filled, rationals
from matroid_games._base.numbers import is_number, read_number
from matroid_games._base.text import counted, number, quoted, some_of
from matroid_games._model.games.networks import NetworkGame
from matroid_games._model.hardening import Candidates, Offers
from matroid_games._model.weights import Weights

_NEAREST = 5
_EARTH_RADIUS = 6371  # km
_LIST_THEM = "List the links that could be built, with the columns source, target and price, and give them as"


def near_pairs(game: NetworkGame, price: object) -> Offers:
    """`price` is that of a unit of length, if the user gave one."""
    point = _points(game)
    is_on_earth, pairs = point.shape[1] == 3, _nearest_strangers(game._topology.ends, point)
    prices = _lengths(np.linalg.norm(point[pairs[:, 0]] - point[pairs[:, 1]], axis=1), is_on_earth)
    if price is not None:
        with located("price"):
            if not is_number(str(price)) or (rate := read_number(price)) < 0:
                raise InputError(
                    f"without candidates it must be one number of at least 0, for a unit of length, not {quoted(price)}"
                )
        prices = prices * rate
    p, cost, origin = _usual_weights(game._weights)
    note = (
        f"no candidates were given, so each node's {_NEAREST} nearest strangers are offered: "
        f"{counted(len(pairs), 'link')}, priced by length{' in km' if is_on_earth else ''}, "
        f"with p = {number(p)} and cost = {number(cost)}{origin}"
    )
    if missing := [quoted(game._topology.names[node]) for node in np.flatnonzero(np.isnan(point[:, 0]))]:
        note += f"; none is offered to the {counted(len(missing), 'node')} without coordinates: {some_of(missing, 4)}"
    named_pairs = [(game._topology.names[first], game._topology.names[second]) for first, second in pairs.tolist()]
    return Offers(Candidates(named_pairs, Weights(filled(len(pairs), p), filled(len(pairs), cost)), {}), prices, [note])


def _points(game: NetworkGame) -> Floats:
    """By node: in the plane, or on the unit sphere. NaN where nothing says where it lies."""
    if game._coordinates is None or len(set(game._coordinates.of_node.values())) < 2:
        raise InputError(
            f"the network has no coordinates to find near pairs by. {_LIST_THEM} --candidates (candidates=)"
        )
    given = np.array(
        [game._coordinates.of_node.get(name, (np.nan, np.nan)) for name in game._topology.names[: game._nodes]]
    )
    if not game._coordinates.is_geographic:
        return given
    given[~given.any(axis=1)] = np.nan  # This point in the Atlantic stands for an unknown place.
    east, north = np.radians(given).T
    return np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


def _nearest_strangers(ends: Indices, point: Floats) -> Indices:
    from scipy.spatial import KDTree  # Deferred, as it is slow to import.

    placed, linked = np.flatnonzero(~np.isnan(point[:, 0])), {frozenset(pair) for pair in ends.tolist()}
    tree, degree = KDTree(point[placed]), np.bincount(ends.ravel(), minlength=len(point))
    chosen: set[tuple[int, int]] = set()
    for node in placed.tolist():
        near = placed[tree.query(point[node], range(1, min(len(placed), 1 + _NEAREST + degree[node]) + 1))[1]]
        strangers = [other for other in near.tolist() if other != node and frozenset((node, other)) not in linked]
        chosen.update((min(node, other), max(node, other)) for other in strangers[:_NEAREST])
    if not chosen:
        raise InputError(f"all nodes with coordinates are linked already. {_LIST_THEM} --candidates (candidates=)")
    return np.array(sorted(chosen), np.int64)


def _lengths(chord: Floats, is_on_earth: bool) -> Rationals:
    """Rounded to about three digits of the longest, and never to 0."""
    if is_on_earth:
        length, step = 2 * _EARTH_RADIUS * np.arcsin(np.minimum(chord / 2, 1)), ONE
        while step > 1e-3 and length.max() < 100 * step:
            step /= 10
    else:
        length, step = chord, mpq(10) ** (math.floor(math.log10(chord.max() or 1)) - 3)
    return rationals(max(round(own / float(step)), 1) * step for own in length.tolist())


def _usual_weights(weights: Weights) -> tuple[mpq, mpq, str]:
    """The medians of p and cost, and their origin in words. No offer is to be beyond attack unless every link is."""
    is_target = ~weights.safe & (weights.p > weights.cost)
    among = next(own for own in (is_target, ~weights.safe, weights.safe) if own.any())
    p, cost = (np.sort(values[among])[among.sum() // 2] for values in (weights.p, weights.cost))
    return p, cost, "" if among.all() else f", the medians of the {counted(among.sum(), 'link')} open to attack"
