"""Write a game so that it is read back with the same value."""

import json
import re
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from gmpy2 import mpq

from matroid_games._base.errors import InputError
from matroid_games._base.exact import magnitude
from matroid_games._base.limits import MOST_DIGITS
from matroid_games._base.text import counted, digits_of
from matroid_games._base.writing import PathLike
from matroid_games._model.facts import ids_in
from matroid_games._model.games.arborescences import ArborescenceGame
from matroid_games._model.games.game import Game
from matroid_games._model.games.networks import NetworkGame
from matroid_games._model.labels import saved_name
from matroid_games._model.topology import Topology
from matroid_games._networks.columns import Choice
from matroid_games._networks.document import Document
from matroid_games._networks.shapes import well_known_text
from matroid_games._networks.tables.reader import read_table
from matroid_games._outputs.table import table_bytes, text_cell

_HEADER = ("source", "target", "p", "cost")
_DIGITS_KEPT = 60  # of a number that is too long to be read again


def network_format(game: Game, path: PathLike) -> str:
    """Refuse now what would fail after a long run."""
    suffix = Path(path).suffix.lower()[1:]
    if not game._kind.joint and game._described is None:
        raise InputError("only a network, or a game from a game file, can be saved")
    if suffix != "json" and not (game._kind.joint and suffix in ("csv", "")):
        raise InputError(f"{path}: the hardened game's name must end in {'.csv or ' if game._kind.joint else ''}.json")
    return suffix


def saved_network(game: Game, path: PathLike) -> tuple[bytes, list[str]]:
    """The file's content, and notes."""
    is_json, weights = network_format(game, path) == "json", (game._weights.p, game._weights.cost)
    p, cost = ([_number_text(own) for own in values] for values in weights)
    notes = []
    if long := sum(digits_of(own) > MOST_DIGITS for values in weights for own in values):
        notes.append(f"{counted(long, 'weight')} too long for a network file, and rounded to {_DIGITS_KEPT} digits")
    if game._described is not None:
        return json.dumps(game._described | {"p": p, "cost": cost}).encode(), notes
    pairs: Sequence[Any] = getattr(game, "_pairs", game.elements[: len(p) - len(game._kind.nodes)])
    root = [game.root] if isinstance(game, ArborescenceGame) else []
    names = _distinct_names([*root, *(name for pair in pairs for name in pair[:2])])
    rows = [(names[pair[0]], names[pair[1]], *own) for pair, *own in zip(pairs, p, cost, strict=False)]
    assert isinstance(game, NetworkGame)
    topology, further = game._topology, dict[str, Sequence[Any]]()
    if any(ids := ids_in(game._given.columns)):
        further["id"] = [own or "" for own in ids]
    has_arcs = game._kind.has_root or game._kind.has_sides
    if topology.has_supply and not has_arcs and (topology.is_one_way.any() or topology.zones):
        ends, is_one_way = topology.service.ends.tolist(), topology.service.is_one_way
        rows = [(*(names[topology.names[node]] for node in own), *row[2:]) for own, row in zip(ends, rows, strict=True)]
        further["directed"] = ["true" if own else "false" for own in is_one_way]
    header, rows = (*_HEADER, *further), [(*row, *own) for row, *own in zip(rows, *further.values(), strict=True)]
    if not is_json:
        if game._kind.nodes:
            raise InputError("a table does not keep the nodes' p and cost; save the network as .json")
        notes += ["a table does not keep demands and supplies; a .json file does"] * topology.has_supply
        return _table(header, rows), notes
    nodes = [{"id": text, **_attributes(name, topology)} for name, text in names.items()]
    for node, *own in zip(nodes, p[len(pairs) :], cost[len(pairs) :], strict=False):
        node.update(zip(_HEADER[2:], own, strict=True))
    edges = [dict(zip(header, row, strict=True)) for row in rows]
    for edge, shape in zip(edges, topology.shapes or (), strict=False):
        edge |= {"geometry": well_known_text(shape)} if shape else {}
    network = {"directed": has_arcs, "multigraph": True, "nodes": nodes, "edges": edges}
    return json.dumps(network | ({"graph": {"crs": topology.crs}} if topology.crs else {})).encode(), notes


def _attributes(node: Hashable, topology: Topology) -> dict[str, object]:
    own: dict[str, object] = {}
    if coordinates := topology.coordinates:
        axes = ("lon", "lat") if coordinates.is_geographic else ("x", "y")
        own.update(zip(axes, coordinates.of_node.get(node, ()), strict=False))
    for name, amounts in ("demand", topology.amounts.demand), ("supply", topology.amounts.supply):
        if node in amounts and topology.has_supply:
            own[name] = "unlimited" if amounts[node] is None else _number_text(amounts[node])
    return own


def _table(header: Sequence[str], rows: list[tuple[str, ...]]) -> bytes:
    """If a name would be misread, say as a remark or a total, each name goes behind an apostrophe."""
    for guard in _kept_as_text, lambda name: "'" + _kept_as_text(name):
        guarded = [(guard(row[0]), guard(row[1]), *row[2:4], *map(_kept_as_text, row[4:])) for row in rows]
        data = table_bytes([header, *guarded])
        with suppress(InputError):
            links = read_table(Document(data, "csv", Choice()))
            if list(links.labels) == [row[:2] for row in guarded]:
                return data
    raise InputError("these names cannot be kept in a table; save the network as .json")


def _kept_as_text(name: str) -> str:
    return name if re.fullmatch(r"-[0-9]+(?:\.[0-9]+)?", name) else text_cell(name)


def _number_text(value: mpq) -> str:
    """A decimal where one is exact, since a spreadsheet takes 1/2 for a date."""
    if abs(value) < 10**15 and (text := f"{float(value):.15g}") and mpq(text) == value:
        return text
    if digits_of(value) <= MOST_DIGITS:
        return str(value)
    exponent = magnitude(value) * 30103 // 100000 - _DIGITS_KEPT
    return f"{value // mpq(10) ** exponent}e{exponent}"


def _distinct_names(nodes: Iterable[Hashable]) -> dict[Hashable, str]:
    """Two nodes must not become one, as 1 and "1" would."""
    names: dict[Hashable, str] = {}
    taken: set[str] = set()
    for node in dict.fromkeys(nodes):
        text = saved_name(node)
        names[node] = next(
            own for n in count(1) if (own := f"{text} ({n})" if n > 1 else text).replace("'", "") not in taken
        )
        taken.add(names[node].replace("'", ""))
    return names
