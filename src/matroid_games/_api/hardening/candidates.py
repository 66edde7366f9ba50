"""The links that could be built, as the user lists them."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from matroid_games._api.read_game import Reading
from matroid_games._base.errors import InputError, located
from matroid_games._base.limits import MOST_INPUT_BYTES
from matroid_games._base.reading import name_of, read_contents
from matroid_games._base.text import quoted
from matroid_games._base.writing import PathLike
from matroid_games._model.facts import plain_columns
from matroid_games._model.games.listing import Listing
from matroid_games._model.games.networks import NetworkGame
from matroid_games._model.games.trees import TREE
from matroid_games._model.games.weight_specs import idle_default, read_weight
from matroid_games._model.hardening import Candidates, Offers, with_known_ends
from matroid_games._model.weights import Weights
from matroid_games._networks.links import Links
from matroid_games._networks.objects.sources import links_of

_FOR_FILES = ("source", "target", "sheet", "format", "encoding", "in_service")
CANDIDATES_OPTIONS = (*_FOR_FILES, "p", "cost", "default_p", "default_cost")
_FLAG = re.compile(rf"--(?=(?:{'|'.join(CANDIDATES_OPTIONS).replace('_', '-')})(?![\w-]))")


def listed_offers(
    game: NetworkGame, given: Any, price: object, default_price: object, options: Mapping[str, Any]
) -> Offers:
    """`price` is None unless the user gave one."""
    is_file = isinstance(given, str | os.PathLike)
    for name in options:
        if name not in CANDIDATES_OPTIONS:
            raise InputError(f"candidates have no option {quoted(name)}; they have: {', '.join(CANDIDATES_OPTIONS)}")
        if name in _FOR_FILES and not is_file:
            raise InputError(f"the option {quoted(name)} is for candidates in a file")
    with located(name_of(given) if is_file else "candidates"):
        try:
            reading = Reading(**options)
            links = _read(given, reading) if is_file else links_of(given)
            return _offers(game, links, reading, price, default_price)
        except InputError as error:
            raise InputError(_with_own_flags(str(error))) from None


def _with_own_flags(message: str) -> str:
    """The readers' advice names the options for the network."""
    return _FLAG.sub("--candidates-", message)


def _read(path: PathLike, reading: Reading) -> Links:
    document = replace(reading.document(*read_contents(path, MOST_INPUT_BYTES)), holds_offers=True)
    if (links := reading.links_in(document)) is None:
        raise InputError("is a game file, where links are expected")
    return links_of(links)


def _offers(game: NetworkGame, links: Links, reading: Reading, price: object, default_price: object) -> Offers:
    if not links.labels:
        raise InputError("there are none")
    specs = {"price": price, "p": reading.p, "cost": reading.cost}
    defaults = {"price": default_price, "p": reading.default_p, "cost": reading.default_cost}
    listing = Listing.of_links(replace(links, has_weights=True, defaults=defaults), TREE)
    prices, p, cost = weights = [read_weight(listing, name, spec) for name, spec in specs.items()]
    idle = [note for name, own in zip(specs, weights, strict=True) for note in idle_default(listing, name, own)]
    notes = [f"candidates: {_with_own_flags(note)}" for note in (*links.notes, *idle)]
    if price is None and prices.column is None and default_price is None:
        notes.append('the candidates have no "price", so each costs 1; --price COLUMN names another column')
        if cost.column is not None:
            notes.append('the candidates\' "cost" is that of an attack; if it is their price, rename it')
    elif price is not None and prices.column is None and "price" in links.columns:
        notes.append(f'the candidates\' own "price" is not used: it is {prices.origin}')
    if reading.p is None and p.column is None and not p.has_default and (game._weights.p != 1).any():
        notes.append('the candidates have no "p", so it is 1 on each, unlike in the network; --candidates-p sets it')
    columns = plain_columns({name: cells for name, cells in links.columns.items() if name != prices.column})
    candidates = Candidates(with_known_ends(game, links.labels), Weights(p.values, cost.values), columns)
    return Offers(candidates, prices.values, notes)
