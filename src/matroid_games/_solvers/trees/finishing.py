"""Make a nearly right mixture exact, however many digits are missing.

Trees lend stretches of their time to swaps that can be made together. Within such a stretch every swap lasts as long
as it needs, independently of the others. How long is a flow along the swaps, from the edges that are used too little
to those that are used too much. Where swaps lead only one way, or the flow is stuck, further stretches are lent to
swaps that lead on.
"""

from typing import NamedTuple

import numpy as np

from matroid_games._base import progress
from matroid_games._base.arrays import Indices, Integers, Mask, Rows, numbered, scattered, stable_order
from matroid_games._kernels.components import strong_components
from matroid_games._kernels.forest_swaps import Wish, claim_swaps, root_forests
from matroid_games._kernels.max_flow import network_of, room_for
from matroid_games._kernels.push_relabel import move_excess, send_along_paths
from matroid_games._kernels.wide import are_less, are_positive, narrowed, widened, widened_like, zeros_like

_FIRST_AT_WORK = 6  # trees, times the edges for each node
_FIRST_SWAPS, _LATER_SWAPS = 5, 2  # times that an edge enters, and leaves, in one round
_ROUNDS_BEFORE_FLOW = 2
_ROUNDS = 12


class Loans(NamedTuple):
    """Swaps, each of which holds from one of the `times` to another."""

    times: Integers
    edges: Indices  # two by swap, as are the next
    moments: Indices


def finish(ends: Indices, trees: Rows, start: Integers, stop: Integers, error: Integers) -> list[Loans] | None:
    """The loans that cancel `error`, by trees in use from `start` to `stop`. None if they are too light."""
    flow, lenders = _SwapFlow(error, stop[-1]), _Lenders(ends, trees, stop - start)
    flow.extend(*lenders.any_swaps())
    for _ in range(_ROUNDS_BEFORE_FLOW):
        flow.extend(*lenders.rising_swaps(flow.tiers()))
    for _ in range(_ROUNDS):
        if not (is_stuck := flow.stuck_edges()).any():
            return flow.loans(start)
        progress.status(f"making the mixture exact: {is_stuck.sum():,} links to go")
        flow.extend(*lenders.rising_swaps(flow.tiers() + len(ends) * ~is_stuck))
    return None


class _Lenders:
    """The heaviest trees lend first. Each stretch that a tree lends is shorter than the one before."""

    def __init__(self, ends: Indices, trees: Rows, weight: Integers) -> None:
        self._ends, self._trees, self._weight, self._height = ends.ravel(), trees, weight, np.empty_like(trees)
        root_forests(self._ends, trees, self._height)
        self._heaviest_first, self._stretches = np.argsort(-weight, kind="stable"), np.zeros(len(trees), np.int64)
        self._order, self._at_work = scattered(len(ends)), _FIRST_AT_WORK * max(len(ends) // trees.shape[1], 2)

    def any_swaps(self) -> tuple[Indices, Integers]:
        """The first to scan claims the most, so each tree starts elsewhere."""
        tier, most = np.zeros(len(self._order), np.int64), np.full((2, len(self._order)), _FIRST_SWAPS)
        trees, found = self._heaviest_first[: self._at_work], []
        for index in range(len(trees)):
            order = np.roll(self._order, len(tier) * index // len(trees))
            found.append(self._claim(trees[index : index + 1], Wish(order, tier, tier, *most)))
        return self._lent(np.concatenate(found))

    def rising_swaps(self, tier: Indices) -> tuple[Indices, Integers]:
        """Swaps for edges of a higher tier. With low tiers scanned first, a tree shows all that it has."""
        self._at_work *= 2
        order = self._order[stable_order(tier[self._order])][: (tier < tier.max()).sum()]
        wish = Wish(order, tier, tier + 1, *np.full((2, len(tier)), _LATER_SWAPS))
        return self._lent(self._claim(self._heaviest_first[: self._at_work], wish))

    def _claim(self, trees: Indices, wish: Wish) -> Indices:
        swaps = np.empty((wish.to_leave.sum(), 3), np.int64)
        return swaps[: claim_swaps(self._ends, self._trees, self._height, trees, wish, swaps)]

    def _lent(self, swaps: Indices) -> tuple[Indices, Integers]:
        """With the time that each tree has for them."""
        self._stretches[swaps[:, 0]] += 1
        return swaps, self._weight // ((self._stretches + 1) * self._stretches.clip(1)).astype(object)


class _SwapFlow:
    """It goes from an entering edge to a node for its scan, for at most the stretch's time, and on to leaving edges."""

    def __init__(self, error: Integers, all_time: int) -> None:
        self._edges, self._ends = len(error), np.empty((0, 2), np.int64)
        self._excess = widened(-error, all_time * len(error))
        self._room = room_for(self._excess[:0])
        self._thin = widened_like(self._room, np.abs(error).max(keepdims=True) // 4)
        self._rounds: list[tuple[Indices, int]] = []  # its swaps, and the arc of the first

    def extend(self, swaps: Indices, time: Integers) -> None:
        """Add swaps, with each tree's time for them."""
        is_first = _starts_a_scan(swaps)
        scan = len(self._excess) - 1 + np.cumsum(is_first)
        to_leaving, to_scans = np.column_stack([scan, swaps[:, 2]]), np.column_stack([swaps[:, 1], scan])[is_first]
        self._rounds.append((swaps, len(self._ends)))
        self._ends = np.concatenate([self._ends, to_leaving, to_scans])
        capacity = widened_like(self._room, time)[np.append(swaps[:, 0], swaps[is_first, 0])]
        self._room = np.concatenate([self._room[:-1], room_for(capacity)])
        self._excess = np.concatenate([self._excess, zeros_like(capacity, len(to_scans))])
        self._network = network_of(self._ends, len(self._excess))

    def tiers(self) -> Indices:
        """By edge: its strong component. Only thin arcs lead to a higher one."""
        first_half, halves, head = self._network
        is_open = are_less(self._thin, self._room)[halves]
        component = strong_components(np.append(0, np.cumsum(is_open))[first_half], head[halves[is_open]])
        return numbered(component[: self._edges])[1]

    def stuck_edges(self) -> Mask:
        """Send all that can be sent. Returns the edges that the flow reaches and cannot get beyond."""
        send_along_paths(self._network, self._room, self._excess)
        is_stuck = move_excess(self._network, self._room, self._excess)
        return is_stuck[: self._edges] & are_positive(self._excess).any()

    def loans(self, start: Integers) -> list[Loans]:
        found, start = [], start.copy()
        for swaps, first in self._rounds:
            flow = self._room[1::2][first : first + len(swaps)]
            if (is_used := are_positive(flow)).any():
                found.append(_lend(swaps[is_used], narrowed(flow[is_used]).astype(object), start))
        return found


def _starts_a_scan(swaps: Indices) -> Mask:
    is_first: Mask = (np.diff(swaps[:, 0], prepend=-1) != 0) | (np.diff(swaps[:, 1], prepend=-1) != 0)
    return is_first


def _lend(swaps: Indices, duration: Integers, start: Integers) -> Loans:
    """An edge enters a tree by one swap at a time. `start` moves on to the time that is not yet lent."""
    tree, is_first, index = swaps[:, 0], _starts_a_scan(swaps), np.arange(len(swaps))
    elapsed = np.cumsum(duration)
    stop = elapsed + (start[tree[is_first]] - (elapsed - duration)[is_first])[np.cumsum(is_first) - 1]
    moments = np.column_stack([np.where(is_first, len(stop) + tree, index - 1), index])
    loans = Loans(np.append(stop, start), swaps[:, 1:], moments)
    np.maximum.at(start, tree, stop)
    return loans
