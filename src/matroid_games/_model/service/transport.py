"""Supplies on their way to demands, over links without capacities.

Problem: meet as much demand as the supplies allow, and do so again after a link has failed.
Source: shortest augmenting paths (Edmonds and Karp 1972), along a whole breadth-first forest at once.
Bound: O(nm) searches. Each stops once it has found enough, so that mending one failure usually stays local.
"""

from collections.abc import Sequence

import numpy as np

from matroid_games._base.arrays import Indices, Mask, row_starts, stable_order

_FORWARD, _BACKWARD = range(2)


class Transport:
    """Arc 2e runs along link e, and arc 2e + 1 against it. A node's excess is its supply less its demand, at first."""

    def __init__(self, ends: Indices, is_one_way: Mask, excess: Sequence[int], carried: Sequence[int] = ()) -> None:
        """`carried` is a flow that the links have already, and that may be taken back. `flow` counts from there."""
        self.excess, self._head = list(excess), ends[:, ::-1].ravel().tolist()
        self._first, self._out = row_starts(ends.ravel(), len(excess)).tolist(), stable_order(ends.ravel()).tolist()
        self._endless = 2 * (sum(map(abs, self.excess)) + sum(carried)) + 1
        self._residual = [self._endless] * (2 * len(ends))
        for link in np.flatnonzero(is_one_way).tolist():
            self._residual[2 * link + 1] = carried[link] if carried else 0
        self.shortfall = -sum(own for own in self.excess if own < 0)
        self._pushes: list[tuple[int, int]] = []
        self._is_fed = [False] * len(self.excess)  # No search passes from one kind of node to the other.
        self._augment(list(range(len(excess))), _FORWARD)

    def flow(self, link: int) -> int:
        return self._endless - self._residual[2 * link]

    def losses(self) -> list[int]:
        """By link: how much more demand goes unmet without it.

        Both ends of a link with flow are fed, or neither. In the first case only its head can make up for a failure,
        by drawing on fed nodes. In the second only its tail can, by sending to those that are not.
        """
        for node in self.fed():
            self._is_fed[node] = True
        losses = [self._loss_without(link) if self.flow(link) else 0 for link in range(len(self._head) // 2)]
        self._is_fed = [False] * len(self.excess)
        return losses

    def _loss_without(self, link: int) -> int:
        """All is as before afterwards."""
        arc, before, self._pushes = 2 * link + (self.flow(link) < 0), self.shortfall, []
        self._push(arc ^ 1, abs(self.flow(link)))
        kept, self._residual[2 * link : 2 * link + 2] = self._residual[2 * link : 2 * link + 2], [0, 0]
        if self._is_fed[self._head[arc]]:
            self._augment([self._head[arc]], _BACKWARD)
        else:
            self._augment([self._head[arc ^ 1]], _FORWARD)
        loss, self._residual[2 * link : 2 * link + 2] = self.shortfall - before, kept
        for pushed, amount in self._pushes[::-1]:
            self._push(pushed ^ 1, amount)
        return loss

    def feeding(self, starved: list[int]) -> list[int]:
        """The nodes at which more supply would reach these, which have a deficit."""
        return list(self._search(starved, _BACKWARD))

    def fed(self) -> list[int]:
        """The nodes that spare supply reaches."""
        return list(self._search([node for node, own in enumerate(self.excess) if own > 0], _FORWARD))

    def _push(self, arc: int, amount: int) -> None:
        self._pushes.append((arc, amount))
        self._residual[arc] -= amount
        self._residual[arc ^ 1] += amount
        for node, change in (self._head[arc ^ 1], -amount), (self._head[arc], amount):
            self.shortfall += min(self.excess[node], 0) - min(self.excess[node] + change, 0)
            self.excess[node] += change

    def _search(self, starts: list[int], direction: int) -> dict[int, int]:
        """By node, nearest first: the arc that reached it, or −1. It ends when the starts' imbalance can be evened."""
        sign, excess, head, residual = 1 - 2 * direction, self.excess, self._head, self._residual
        via, queue, wanted = dict.fromkeys(starts, -1), starts.copy(), sum(sign * excess[node] for node in starts)
        for node in queue:
            for place in range(self._first[node], self._first[node + 1]):
                if residual[(arc := self._out[place]) ^ direction] and (other := head[arc]) not in via:
                    if self._is_fed[other] != self._is_fed[node]:
                        continue
                    via[other] = arc
                    queue.append(other)
                    if (wanted := wanted + min(sign * excess[other], 0)) <= 0:
                        return via
        return via

    def _augment(self, starts: list[int], direction: int) -> None:
        """Forward from nodes with an excess, or backward from nodes with a deficit."""
        sign, excess, head = 1 - 2 * direction, self.excess, self._head
        while starts := [node for node in starts if sign * excess[node] > 0]:
            tree = list(self._search(starts, direction).items())[len(starts) :]
            takes: dict[int, int] = {}  # by node: what its subtree can take
            for node, arc in reversed(tree):
                if own := min(takes.get(node, 0) - min(sign * excess[node], 0), self._residual[arc ^ direction]):
                    takes[head[arc ^ 1]] = takes.get(head[arc ^ 1], 0) + own
                takes[node] = own
            if not any(takes.values()):
                return
            for node, arc in tree:
                if (amount := min(sign * excess[head[arc ^ 1]], takes[node])) > 0:
                    self._push(arc ^ direction, amount)
