"""The spanning-tree game."""

from typing import Any

import numpy as np

from matroid_games._base.arrays import Indices
from matroid_games._base.graphs import parts_of
from matroid_games._base.text import counted
from matroid_games._model.games.listing import Listing
from matroid_games._model.games.networks import NetworkGame
from matroid_games._model.kinds import Kind
from matroid_games._model.topology import Topology
from matroid_games._networks.objects.sources import links_of

TREE = Kind("tree", "Spanning-tree game", "link", "spanning tree", "spanning trees", "--", is_ordered=False)


class SpanningTreeGame(NetworkGame):
    """The defender picks a spanning tree, or a spanning forest if the graph is disconnected.

    Args:
        graph: A networkx graph or multigraph, a list or NumPy array of pairs, a SciPy sparse matrix,
            or a pandas or Polars data frame with a row for each link. Parallel links and loops are
            elements like any other. Elements are named (u, v), or (u, v, key) in a multigraph
            and in a list in which a pair repeats.
        p: What an attack on a link in use gains; 1 by default. One number, a sequence in the order
            of the links, a mapping by link, the name of an attribute, or "1/" and such a name.
        cost: What an attack costs, in the same forms; 0 by default.

    Raises:
        InputError: There are no links, or a link or a weight cannot be read, or a p is negative.

    Examples:
        >>> mg.solve(mg.SpanningTreeGame([("a", "b"), ("b", "c"), ("c", "a")], p=[1, 1, 2])).value
        Fraction(4, 5)
    """

    _kind = TREE

    def __init__(self, graph: Any, p: object = None, cost: object = None) -> None:
        links = links_of(graph)
        super().__init__(Listing.of_links(links, TREE), p, cost)
        number, self._ends = links.numbered()
        self._nodes = len(number)
        if (parts := parts_of(self._ends, self._nodes)[0]) > 1:
            self._notes.append(f"the network has {parts:,} separate parts: the defender spans each of them")
        self._keep(Topology.of(links, number, self._ends))
        self._notes += warnings_of_opposites(self._ends, self._nodes)
        heeded = "; cut_off heeds directions" if self._topology.has_supply else ""
        if links.two_way:
            one_way = len(links.labels) - len(links.two_way)
            self._notes.append(
                f"{counted(one_way, 'one-way link')} played as two-way, since a tree has no direction" + heeded
            )
        elif links.directed:
            self._notes.append("the network is directed, but is played as undirected" + heeded)
        if links.zones:
            self._notes.append(
                f"trees pass through the {counted(len(links.zones), 'zone')} below the first thru node, "
                "though no route may; --game arborescence keeps to that rule"
            )
        self._note(np.count_nonzero(self._ends[:, 0] == self._ends[:, 1]), "loops are never used: {}")

    def _size(self) -> str:
        return f"{counted(self._nodes, 'node')}, {super()._size()}"


def warnings_of_opposites(ends: Indices, nodes: int) -> list[str]:
    """A file that lists each link both ways doubles it, which halves its usage."""
    first, second = ends[ends[:, 0] != ends[:, 1]].T
    mirrored = int(np.isin(first * nodes + second, second * nodes + first).sum())
    if not mirrored or mirrored < 0.2 * len(first):  # A few are likely to be true parallel links.
        return []
    which = "every link is" if mirrored == len(first) else f"{mirrored:,} of {len(first):,} links are"
    return [
        f"{which} listed in both directions, and so played as two parallel links, which halves their usage. "
        "If each pair is one link, add --merge-opposite (merge_opposite=True in read_game)."
    ]
