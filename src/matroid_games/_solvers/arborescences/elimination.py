"""Take the nodes out of a digraph one by one, and keep every other node as well connected to the root, node 0.

A node that takes in at least as much as it sends on can be bypassed wholly (Mader 1982; Bang-Jensen, Frank and Jackson
1995), and there always is one. Each pass guesses bypasses for many such nodes, no two of them neighbours, and one flow
takes back what was too much. A node stays *busy*, with what was kept, until all that it sends on is bypassed.
"""

import random
from functools import partial
from typing import NamedTuple

import numpy as np

from matroid_games._base import progress
from matroid_games._base.arrays import Indices, Mask, numbered, stable_order
from matroid_games._kernels.bypass_trial import Trial, serve
from matroid_games._kernels.bypasses import Proposals, independent_nodes, propose
from matroid_games._kernels.max_flow import Network, network_of, room_for
from matroid_games._kernels.wide import Wide, are_less, are_positive, totals_by_label, zeros_like
from matroid_games._solvers.arborescences.tour import empty_flow, tour


class Removals(NamedTuple):
    """All that entered each node, and where it was sent on to. The head 0 stands for nowhere."""

    node: Indices  # The rows of one node stand together, in the order of removal.
    ends: Indices
    amount: Wide


def removals(ends: Indices, capacity: Wide, demand: Wide, part: Indices) -> Removals:
    """The demand of each node's part can enter every set that holds the node and not the root."""
    graph, done = _Digraph(ends, capacity, demand, part), []
    while len(graph.names) > 1:
        graph.try_bypasses()
        done.append(graph.remove_bypassed())
    return Removals(*map(np.concatenate, zip(*done, strict=True)))


class _Digraph:
    """Without parallel arcs. The arcs of busy nodes keep their place, with what the kept bypasses have left of them."""

    def __init__(self, ends: Indices, capacity: Wide, demand: Wide, part: Indices) -> None:
        self.names = np.arange(ends.max() + 1)
        self._demand, self._part, self._is_big = demand, part, capacity.dtype == object
        self._busy, self._refusals = self.names[:0], 0 * self.names
        self._pairs, self._amount = ends[:0], capacity[:0]  # the kept bypasses: their arcs in and out
        self._random = random.Random(0)
        self._set_arcs(ends, capacity, np.zeros(len(ends), np.int64))

    def _set_arcs(self, ends: Indices, left: Wide, bars: Indices) -> Indices:
        """Merge parallel arcs, and return the new number of each."""
        keys, arc = numbered(ends[:, 0] * len(self.names) + ends[:, 1])
        self._ends = np.column_stack(np.divmod(keys, len(self.names)))
        self._left, self._bars = totals_by_label(left, arc, len(keys)), np.zeros(len(keys), np.int64)
        self._bars[arc] = bars
        return arc

    def try_bypasses(self) -> None:
        network = network_of(self._ends, len(self.names))
        self._busy = independent_nodes(network, np.append(self._busy, self._candidates(network)))
        pairs, amount = self._proposals(network)
        self._pairs = np.concatenate([self._pairs, pairs])
        self._amount = np.concatenate([self._amount, amount])
        if len(pairs):
            self._test(len(pairs))

    def _report(self) -> None:
        progress.status(f"packing arborescences: {len(self.names) - 1:,} nodes to bypass")

    def _candidates(self, network: Network) -> Indices:
        nodes = len(self.names)
        sent, taken = (totals_by_label(self._left, end.copy(), nodes) for end in self._ends.T)
        can_go = ~are_less(taken, sent)
        can_go[0] = can_go[self._busy] = False
        candidates = np.flatnonzero(can_go)
        degree = np.diff(network.first_half)
        return candidates[stable_order(degree[candidates])]

    def _proposals(self, network: Network) -> tuple[Indices, Wide]:
        most = int(np.diff(network.first_half)[self._busy].sum())
        load, amount, number = (zeros_like(self._left, rows) for rows in (len(self.names), most, 2))
        plan = Proposals(self._left, self._bars, load, np.empty((most, 2), np.int64), amount, number)
        count = propose.choose(self._is_big)(network, plan, self._busy)
        is_stuck = self._is_busy()
        is_stuck[self._ends[plan.pairs[:count, 0], 1]] = False
        arcs = np.flatnonzero(is_stuck[self._ends].any(axis=1) & (self._bars != 0))
        self._bars[arcs] &= np.frombuffer(self._random.randbytes(8 * len(arcs)), "<i8")
        return plan.pairs[:count], amount[:count]

    def _is_busy(self) -> Mask:
        is_busy = np.zeros(len(self.names), bool)
        is_busy[self._busy] = True
        return is_busy

    def _bypass_ends(self) -> Indices:
        return self._ends[self._pairs, [0, 1]]

    def _test(self, new: int) -> None:
        nodes, arcs = len(self.names), len(self._ends)
        ends, pairs = np.concatenate([self._ends, self._bypass_ends()]), self._pairs[-new:]
        own_pairs = np.zeros((nodes, 2), np.int64)
        node, first, count = np.unique(self._ends[pairs[:, 0], 1], return_index=True, return_counts=True)
        own_pairs[node] = np.column_stack([first, first + count])
        trial = Trial(pairs, np.empty(new + 1, np.int64), self._bars, own_pairs, self._refusals)
        room = room_for(np.concatenate([self._left, self._amount]))
        flow = empty_flow(network_of(ends, nodes), room, self._demand, self._part[self.names])
        # A set can only have become short if it holds a node that a bypassed one sends to.
        is_sink = np.zeros(nodes, bool)
        is_sink[self._ends[own_pairs[self._ends[:, 0], 1] > 0, 1]] = True
        for _ in tour(flow, is_sink, partial(serve.choose(self._is_big), trial)):
            self._report()
        capacity = totals_by_label(flow.room[:-1], np.arange(2 * len(ends)) // 2, len(ends))
        is_kept = are_positive(capacity[arcs:])
        self._left, self._pairs, self._amount = capacity[:arcs], self._pairs[is_kept], capacity[arcs:][is_kept]

    def remove_bypassed(self) -> Removals:
        (tail, head), is_left, goes = self._ends.T, are_positive(self._left), self._is_busy()
        goes[tail[is_left]] = False
        through, bypass_ends = head[self._pairs[:, 0]], self._bypass_ends()
        is_done, is_unsent = goes[through], goes[head] & is_left
        node = np.append(through[is_done], head[is_unsent])
        ends = np.concatenate([bypass_ends[is_done], self._ends[is_unsent] * [1, 0]])
        amount, order = np.concatenate([self._amount[is_done], self._left[is_unsent]]), stable_order(node)
        removed = Removals(self.names[node[order]], self.names[ends[order]], amount[order])

        stays, is_new = ~(goes[tail] | goes[head]), is_done & (bypass_ends[:, 0] != bypass_ends[:, 1])
        number = np.cumsum(~goes) - 1
        self.names, self._refusals = self.names[~goes], self._refusals[~goes]
        self._busy = number[self._busy[~goes[self._busy]]]
        arc = self._set_arcs(
            number[np.concatenate([self._ends[stays], bypass_ends[is_new]])],
            np.concatenate([self._left[stays], self._amount[is_new]]),
            np.append(self._bars[stays], np.zeros(is_new.sum(), np.int64)),
        )
        self._pairs, self._amount = arc[(np.cumsum(stays) - 1)[self._pairs[~is_done]]], self._amount[~is_done]
        return removed
