"""The links of a network, from whatever the user brought."""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from itertools import chain
from os import PathLike
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from matroid_games._arrays import Indices
from matroid_games._errors import InputError
from matroid_games._games.weight_specs import Listing
from matroid_games._kinds import Kind
from matroid_games._labels import told_apart
from matroid_games._text import quoted


@dataclass(frozen=True, eq=False)
class Links:
    labels: Sequence[tuple[Hashable, ...]]  # (u, v) or (u, v, key)
    columns: Mapping[str, Sequence[object]] = field(default_factory=dict)
    rows: Sequence[int] | None = None
    directed: bool | None = None  # None where the input does not say
    nodes: Sequence[Hashable] = ()  # where the input lists them, with those that have no link

    def listing(self, kind: Kind) -> Listing:
        return Listing(kind, told_apart(self.labels, kind), self.columns, self.rows, not kind.is_ordered)

    def selected(self, indices: Sequence[int], labels: Sequence[tuple[Hashable, ...]]) -> "Links":
        """New links with these labels, each with the row and the values of the link at its index."""
        columns = {name: [values[index] for index in indices] for name, values in self.columns.items()}
        rows = None if self.rows is None else [self.rows[index] for index in indices]
        return replace(self, labels=labels, columns=columns, rows=rows, directed=None)

    def numbered(self) -> tuple[dict[Hashable, int], Indices]:
        """Each node's number, in order of first appearance, and each link's two numbers."""
        names = [name for label in self.labels for name in label[:2]]
        number = {name: index for index, name in enumerate(dict.fromkeys(chain(names, self.nodes)))}
        return number, np.fromiter(map(number.__getitem__, names), np.int64).reshape(-1, 2)


def links_of(graph: Any) -> Links:
    """From a networkx graph, or from links as (u, v), each perhaps followed by a key, attributes or both."""
    if isinstance(graph, Links):
        return graph
    if hasattr(graph, "is_multigraph"):
        edges = graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True)
        labels, columns = _split(edges)
        return Links(labels, columns, directed=graph.is_directed(), nodes=list(graph))
    if isinstance(graph, str | bytes | PathLike):
        raise InputError(f"expected a graph or a list of pairs, not {quoted(graph)}; read_game reads a file")
    if not isinstance(graph, Iterable):
        raise InputError(f"expected a graph or a list of pairs, not {quoted(graph)}")
    return Links(*_split(graph.tolist() if isinstance(graph, np.ndarray) else graph))


def link_matrix(ends: Indices, nodes: int) -> csr_array:
    return csr_array((np.ones(len(ends), bool), ends.T.astype(np.int32)), shape=(nodes, nodes))


def count_components(ends: Indices, nodes: int) -> int:
    return int(connected_components(link_matrix(ends, nodes), directed=False, return_labels=False))


def _split(links: Iterable[Any]) -> tuple[list[tuple[Hashable, ...]], dict[str, list[object]]]:
    labels: list[tuple[Hashable, ...]] = []
    attributes: list[Mapping[Any, object]] = []
    for link in links:
        is_row = isinstance(link, Iterable) and not isinstance(link, str | bytes | Mapping)
        label = tuple(sorted(link, key=repr) if isinstance(link, Set) else link) if is_row else ()
        has_attributes = len(label) > 2 and isinstance(label[-1], Mapping)
        attributes.append(label[-1] if has_attributes else {})
        label = label[:-1] if has_attributes else label
        if fault := _fault(label):
            raise InputError(f"link {len(labels)}, {quoted(link)}, {fault}")
        labels.append(label)
    names = dict.fromkeys(chain.from_iterable(attributes))
    return labels, {str(name): [own.get(name) for own in attributes] for name in names}


def _fault(label: tuple[Any, ...]) -> str | None:
    if len(label) not in (2, 3):
        return "is not a pair of nodes"
    try:
        hash(label)
    except TypeError:
        return "has a name that is not hashable"
    if any(name is None or (isinstance(name, float) and name != name) for name in label[:2]):
        return "lacks a node"
    # A weight in the place of a key would be ignored without a word.
    if len(label) == 3 and isinstance(label[2], float):
        return "has a fraction as its key; give weights as p= and cost="
    return None
