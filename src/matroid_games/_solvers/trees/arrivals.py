"""Find overloaded sets with local searches, one for each node. Quick unless a large set is nearly full."""

import numpy as np

from matroid_games._base import progress
from matroid_games._base.arrays import Indices, Integers, Mask, adjacency, scattered
from matroid_games._kernels.orientation import ENDLESS, RELEASED, Orientation, PushTree, admit_nodes, release_nodes
from matroid_games._solvers.threads import in_threads
from matroid_games._solvers.trees.minor import Minor
from matroid_games._solvers.trees.overload import Overload

_WORK_AT_ONCE = 2_000_000
_BUDGETS = 5
_FRUITFUL = 0.001  # as a share of the edges
_NEAR_END = 0.01  # as a share of the nodes, and a third of that after each further budget
_LANES = 2
_HUB = 1000  # edges


def by_arrivals(minor: Minor, capacity: Integers, unit: Integers, budget: float) -> tuple[Overload, bool]:
    """Some of the sets, and whether they are all.

    `budget` is a number of halves to look at. It is renewed a few times, if it has turned up sets or left few nodes.
    """
    turn = np.empty(minor.nodes, np.int64)
    turn[_order(minor)] = np.arange(minor.nodes)
    ends = turn[minor.ends]
    later_half = 2 * np.arange(len(minor)) + (ends[:, 1] > ends[:, 0])
    arrivals = adjacency(ends.ravel()[later_half], later_half, minor.nodes)
    state, search = _start(ends, minor.nodes, np.zeros(ends.shape, capacity.dtype), unit)
    admit, admitted, found = admit_nodes.choose(capacity.dtype == object), 0, 0
    for drawn in range(_BUDGETS):
        left = budget
        while admitted < minor.nodes and left > 0:
            admitted, work = admit(state, search, *arrivals, capacity, admitted, int(min(left, _WORK_AT_ONCE)))
            left -= work
        before, found = found, int(np.count_nonzero(state.closed_by >= 0))
        is_near_end = minor.nodes - admitted < _NEAR_END * minor.nodes / 3**drawn
        if admitted == minor.nodes or not (is_near_end or found - before >= _FRUITFUL * len(minor)):
            break
    ends, share = state.end.astype(np.int64).reshape(-1, 2), state.share.copy().reshape(-1, 2)
    return Overload(minor, state.closed_by, ends, share), admitted == minor.nodes


def _order(minor: Minor) -> Indices:
    """Hubs come first: a late one would search through all its neighbours for each unit that it sheds."""
    order = scattered(minor.nodes)
    is_hub = minor.degree[order] > _HUB
    return np.append(order[is_hub], order[~is_hub])


def suspects(minor: Minor, share: Indices, unit: int, roots: Indices) -> Mask:
    """By node: whether it lies in one of some overloaded sets without a root. If there is any, one is found."""
    order, is_suspect = scattered(minor.nodes), np.zeros(minor.nodes, bool)

    def test_lane(lane: int) -> None:
        """A set is tested at the first of its nodes, from any flow. So each lane has its own, and every other node."""
        state, search = _start(minor.ends, minor.nodes, share, np.array(unit))
        state.room[roots], state.first_loaded[roots] = ENDLESS, RELEASED
        is_tested, released = np.arange(minor.nodes) % _LANES == lane, 0
        while released < minor.nodes:
            progress.check_stop()
            released, _ = release_nodes(state, search, order, is_tested, is_suspect, released, _WORK_AT_ONCE)

    in_threads(test_lane, range(_LANES), [lane > 0 for lane in range(_LANES)])
    return is_suspect


def _start(ends: Indices, nodes: int, share: Integers, unit: Integers) -> tuple[Orientation, PushTree]:
    """What a search reads together lies together, as its time in a large graph is that of fetching memory."""
    halves = np.empty(ends.size, np.dtype([("share", share.dtype), ("end", "i4"), ("next", "i4")], align=True))
    halves["share"], halves["end"] = share.ravel(), ends.ravel()
    own = np.zeros(2 * nodes, np.dtype([("room", share.dtype), ("leader", "i4"), ("first", "i4")], align=True))
    own["room"][ends[:, 0]] = own["room"][ends[:, 1]] = unit
    own["leader"], own["first"] = np.arange(2 * nodes), -1
    state = Orientation(
        end=halves["end"],
        share=halves["share"],
        closed_by=np.full(len(ends), -1),
        unit=own["room"][:nodes].copy(),
        room=own["room"],
        leader=own["leader"],
        first_loaded=own["first"],
        next_loaded=halves["next"],
        listed=np.zeros(ends.size, bool),
    )
    node, parent, via = np.empty((3, 2 * nodes), np.int64)
    return state, PushTree(node, parent, via, np.zeros(2 * nodes, share.dtype), np.zeros(2 * nodes, bool))
