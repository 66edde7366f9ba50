"""What the formats that list nodes and edges share: nodes have ids, and are shown by their labels."""

import json
from collections import Counter
from collections.abc import Hashable, Mapping, Set
from typing import Any, NamedTuple

from matroid_games._base.errors import InputError
from matroid_games._base.json_fields import as_label, typed
from matroid_games._base.text import quoted
from matroid_games._networks.amounts import amounts_in
from matroid_games._networks.columns import id_column
from matroid_games._networks.coordinates import coordinates_of
from matroid_games._networks.links import Links, columns_of

Attributes = dict[str, Any]
DescribedNode = tuple[str | None, Attributes]  # with its id


class DescribedEdge(NamedTuple):
    source: str | None
    target: str | None
    attributes: Attributes
    directed: bool | None
    id: object = None  # where the format keeps it apart from the attributes


def described_links(nodes: list[DescribedNode], edges: list[DescribedEdge]) -> Links:
    """Where a file lists no nodes at all, the edges' ends are the nodes."""
    attributes_of: dict[str, Attributes] = {}
    for index, (node, attributes) in enumerate(nodes, 1):
        if node is None or node in attributes_of:
            fault = "has no id" if node is None else f"has the id {quoted(node)}, as an earlier one has"
            raise InputError(f"node {index} {fault}")
        attributes_of[node] = attributes
    name = _names(attributes_of)

    name_of: Mapping[Any, Hashable] = name or {end: end for edge in edges for end in edge[:2] if end is not None}
    try:
        labels = [(name_of[edge.source], name_of[edge.target]) for edge in edges]
    except KeyError as unknown:
        (end,) = unknown.args
        index, edge = next((index, edge) for index, edge in enumerate(edges, 1) if end in edge[:2])
        role = "source" if edge.source == end else "target"
        fault = f"has no {role}" if end is None else f"has the {role} {quoted(end)}, which is not a node"
        raise InputError(f"edge {index} {fault}") from None
    columns = with_ids(columns_of([edge.attributes for edge in edges]), [edge.id for edge in edges])
    return Links(
        labels,
        columns={
            key: [None if cell == "" else cell for cell in cells] if "" in cells else cells
            for key, cells in columns.items()
        },
        nodes=list(name.values()),
        name_of_id=name,
        node_attributes=(by_name := {name[node]: attributes for node, attributes in attributes_of.items()}),
        amounts=amounts_in(by_name),
        coordinates=coordinates_of(by_name.items()),
    ).with_directions([edge.directed for edge in edges])


def with_ids(columns: dict[str, list[object]], ids: list[object]) -> dict[str, list[object]]:
    """A column of ids prevails. Ids that mostly repeat are a multigraph's keys, as networkx writes them."""
    stated = [str(own) for own in ids if own is not None]
    is_named = 2 * len(set(stated)) > len(stated) and id_column(columns) is None
    return {"id": ids, **columns} if is_named else columns


def without_frames(
    nodes: list[DescribedNode], frames: Set[str | None], edges: list[DescribedEdge]
) -> list[DescribedNode]:
    """A group that is drawn round some nodes is no node, unless a link ends at it."""
    linked = {end for edge in edges for end in edge[:2]}
    return [(node, attributes) for node, attributes in nodes if node not in frames or node in linked]


def json_id(value: Any) -> str | None:
    if isinstance(value, dict):  # D3 puts the node itself there once it has drawn the graph.
        value = value.get("id")
    if value is None or isinstance(value, str):
        return str(value) if value is not None else None
    return json.dumps(as_label(value), ensure_ascii=False)


def json_objects(data: Attributes, name: str) -> list[Attributes]:
    """The entries of a list that may be missing."""
    entries = typed(data.get(name, []), list, f'"{name}"')
    return [typed(entry, dict, f'"{name}", entry {index},') for index, entry in enumerate(entries)]


def json_fields(data: Attributes, name: str) -> Attributes:
    """A copy of an object that may be missing or null."""
    return dict(typed(data.get(name) or {}, dict, f'"{name}"'))


def _names(attributes_of: dict[str, Attributes]) -> dict[str, Hashable]:
    """A label that several nodes share is followed by the id."""
    name = {node: _label(attributes) or node for node, attributes in attributes_of.items()}
    while len(set(name.values())) < len(name):
        counts = Counter(name.values())
        name = {node: own if counts[own] == 1 else f"{own} ({node})" for node, own in name.items()}
    return dict(name)


def _label(attributes: Attributes) -> str:
    for key in "label", "Label", "name", "Name":
        if isinstance(label := attributes.get(key), str | int):
            return str(label).strip()
    return ""
