"""Node-link JSON, as networkx and D3 write it."""

from dataclasses import replace

from matroid_games._base.errors import InputError
from matroid_games._base.json_fields import field, typed
from matroid_games._networks.document import Document
from matroid_games._networks.formats.described import DescribedEdge, described_links, json_id
from matroid_games._networks.links import Links


def is_node_link(document: Document) -> bool:
    names = (document.json or {}).keys()
    return bool(names & {"links", "edges"}) and not names & {"matroid", "matroids", "format", "type"}


def read_node_link(document: Document) -> Links:
    data = document.required_json()
    if "links" in data and "edges" in data:
        raise InputError('has both "links" and "edges"')
    listed = "links" if "links" in data else "edges"
    directed = None if data.get("directed") is None else field(data, "directed", bool)
    edges = []
    for index, edge in enumerate(field(data, listed, list)):
        if isinstance(edge, list) and len(edge) == 2:
            edge = {"source": edge[0], "target": edge[1]}
        own = dict(typed(edge, dict, f'"{listed}", entry {index},'))
        own.pop("key", None)
        source, target = (
            own.pop(first, own.pop(second, None)) for first, second in (("source", "from"), ("target", "to"))
        )
        edges.append((source, target, own))

    nodes = [node if isinstance(node, dict) else {"id": node} for node in typed(data.get("nodes", []), list, '"nodes"')]
    ends = [end for source, target, _ in edges for end in (source, target)]
    ids = [node.get("id", node.get("name")) for node in nodes]
    # D3 refers to a node by its place in the list, where the ends are numbers and the ids are not.
    own_ids = {json_id(node.get("id")) for node in nodes}
    has_numbers = any(type(node.get("id")) is int for node in nodes) or own_ids.issuperset(map(json_id, ends))
    if all(type(end) is int for end in ends) and not has_numbers:
        nodes, ids = [{"name": name} | node for name, node in zip(ids, nodes, strict=True)], list(range(len(nodes)))
    links = described_links(
        [(json_id(name), node) for name, node in zip(ids, nodes, strict=True)],
        [DescribedEdge(json_id(source), json_id(target), own, directed) for source, target, own in edges],
    )
    crs = data["graph"].get("crs") if isinstance(data.get("graph"), dict) else None
    return replace(links, crs=crs if isinstance(crs, str) else None)
