"""Test capacities against the spanning-tree polytope: which node sets S hold more than |S| − 1?"""

from dataclasses import dataclass

import gmpy2
import numpy as np

from matroid_games._arrays import Indices, Integers, Mask, Rationals, adjacency
from matroid_games._exact import floors
from matroid_games._kernels.components import strong_components
from matroid_games._kernels.orientation import Orientation, Search, admit_nodes
from matroid_games._solvers.trees.minor import Minor

_GOLDEN_STRIDE = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True, eq=False)
class Overload:
    """The overloaded sets, innermost first, each contracted before the next. All arrays are by edge."""

    minor: Minor
    closed_by: Indices  # the node whose arrival overloaded the set that this edge lies in, or −1
    ends: Indices  # in that set's own graph; no two sets share a node
    share: Integers  # of the capacity, on each end

    @property
    def inside(self) -> Mask:
        """The smallest A that minimises r(A) − u(A)."""
        return self.closed_by >= 0

    @property
    def _at_arrival(self) -> Mask:
        at_arrival: Mask = self.ends == self.closed_by[:, None]
        return at_arrival

    def fitted(self) -> tuple[Minor, Integers]:
        """The sets side by side, and a point of their base polytope within the capacities."""
        inside = self.inside
        usage = np.where(self._at_arrival, 0, self.share).sum(axis=1)
        return Minor.of(self.minor.elements[inside], self.ends[inside]), usage[inside]

    def pieces(self) -> Minor:
        """All edges, split apart at every set that is full to within its overload.

        The arriving node is nearly empty and all others are full, so such a set is the arriving node
        with a part of the others that no larger share leads out of.
        """
        ends, inside = self.ends, self.inside
        nodes = 2 * self.minor.nodes
        overload = np.zeros(nodes, self.share.dtype)
        np.add.at(overload, ends[self._at_arrival], self.share[self._at_arrival])
        is_arc = (self.share > overload[self.closed_by, None]) & inside[:, None]
        tails, heads = ends[is_arc], ends[:, ::-1][is_arc]
        strong = strong_components(*adjacency(tails, heads, nodes))
        strong = np.where(self._at_arrival, -1, strong[ends])
        # An edge goes to the piece of its upstream end. All that is downstream is one node to that piece.
        piece = strong.max(axis=1, keepdims=True)
        ends = np.where(strong == piece, ends, nodes + piece)
        return Minor.of(self.minor.elements, np.where(inside[:, None], ends, 2 * nodes + self.minor.ends))


def finest_unit(minor: Minor) -> int:
    """The largest unit at which capacities of up to 2 overflow no sum in the compiled kernel."""
    return 1 << (60 - int(np.bincount(minor.ends.ravel()).max()).bit_length())


def fixed_point(capacity: Rationals, unit: int) -> Integers:
    """Capacities rounded down. Any capacity above 1 overloads its two ends, so 2 stands for more."""
    return np.clip(floors(capacity, unit), 0, 2 * unit)


def exact_units(minor: Minor, capacity: Rationals) -> Integers:
    """By edge: a unit at which all capacities of its component are whole numbers."""
    unit = np.ones(len(minor.ranks), object)
    for component, value in zip(minor.component.tolist(), capacity, strict=True):
        unit[component] = gmpy2.lcm(unit[component], value.denominator)
    return unit[minor.component]


def find_overload(minor: Minor, capacity: Integers, unit: int | Integers) -> Overload:
    """`capacity / unit` is at least 0 on each edge. There are no loops, and a component has one unit."""
    nodes, edges = minor.nodes, len(minor)
    compiled = edges > 0 and max(np.max(unit), (capacity.max() + 1) // 2) <= finest_unit(minor)
    number = np.int64 if compiled else object

    # Nodes arrive scattered, so those still missing leave room near every arrival until the very end.
    turn = np.empty(nodes, np.int64)
    turn[np.argsort(np.arange(nodes, dtype=np.uint64) * _GOLDEN_STRIDE)] = np.arange(nodes)
    ends = turn[minor.ends]
    later_half = 2 * np.arange(edges) + (ends[:, 1] > ends[:, 0])
    arrival = ends.ravel()[later_half]

    room = np.zeros(2 * nodes, number)
    room[ends[:, 0]] = room[ends[:, 1]] = unit
    state = Orientation(
        end=ends.ravel(),
        share=np.zeros(2 * edges, number),
        closed_by=np.full(edges, -1),
        unit=room[:nodes].copy(),
        room=room,
        leader=np.arange(2 * nodes),
        first_loaded=np.full(2 * nodes, -1),
        next_loaded=np.empty(2 * edges, np.int64),
        listed=np.zeros(2 * edges, bool),
    )
    node, parent, via = np.empty((3, nodes), np.int64)
    search = Search(node, parent, via, np.zeros(nodes, number), np.zeros(2 * nodes, bool))
    arrivals = adjacency(arrival, later_half, nodes)
    admit, capacity = admit_nodes if compiled else admit_nodes.plain, capacity.astype(number)
    admitted = 0
    while admitted < nodes:
        admitted = admit(state, search, *arrivals, capacity, admitted)
    return Overload(minor, state.closed_by, state.end.reshape(-1, 2), state.share.reshape(-1, 2))


def find_overload_exactly(minor: Minor, capacity: Rationals) -> Overload:
    unit = exact_units(minor, capacity)
    return find_overload(minor, np.clip(floors(capacity, unit), 0, 2 * unit), unit)
