"""An arc cannot be relieved just if it enters a set that takes in exactly 1, and that no lesser target enters.

Such a set is connected in every arborescence of the mixture, so the least one round a node can be grown from those.
Arcs are taken from the highest payoff down. A set that is found serves all arcs into it, and is then one *member* to
the arcs outside it, while those inside need look no further than it.
"""

from bisect import bisect_right
from itertools import cycle, pairwise, zip_longest
from typing import cast

import numpy as np

from matroid_games._base.arrays import Indices, Mask, row_starts, scattered
from matroid_games._model.rotation import Rotation
from matroid_games._verify.rules import Standing

_OUTSIDE = -1  # as a tail: beyond the set that the head lies in

_ROOT = 0


def relievable_arc(ends: Indices, is_usable: Mask, rotation: Rotation, standing: Standing) -> int | None:
    least_entering = np.full(ends.max() + 1, len(ends))
    np.minimum.at(least_entering, ends[is_usable, 1], standing.place[is_usable])
    doubtful = standing.to_check
    doubtful = doubtful[least_entering[ends[doubtful, 1]] < standing.lesser_below[doubtful]]  # Else the head will do.
    if not len(doubtful):
        return None
    doubtful = doubtful[scattered(len(doubtful))]  # Along a path, this keeps the sets from being peeled one by one.
    sets = _TightSets(ends, is_usable, rotation, standing)
    for arc in doubtful[np.argsort(-standing.lesser_below[doubtful], kind="stable")].tolist():
        if arc not in sets.served and not sets.find(arc, int(ends[arc, 1]), int(standing.lesser_below[arc])):
            return int(arc)
    return None


class _TightSets:
    def __init__(self, ends: Indices, is_usable: Mask, rotation: Rotation, standing: Standing) -> None:
        self._usage, self._place = standing.usage.tolist(), standing.place.tolist()
        self._rotation, self._switches = rotation, dict[int, list[int]]()
        self._first_switch = row_starts(rotation.element, len(ends)).tolist()
        self.served: set[int] = set()
        # By member, the nodes being the first: the set that it lies in or None, and its entering arcs with their tails.
        self._within: list[int | None] = [None] * (int(ends.max()) + 1)
        self._entering: list[dict[int, int]] = [{} for _ in self._within]
        for arc, (tail, head) in zip(np.flatnonzero(is_usable).tolist(), ends[is_usable].tolist(), strict=True):
            self._entering[head][arc] = tail

    def find(self, arc: int, head: int, lesser_below: int) -> bool:
        """Whether the arc enters such a set."""
        members, entering, waiting = set[int](), dict[int, int](), [head]
        while waiting:
            while waiting:
                if (member := waiting.pop()) not in members:
                    members.add(member)
                    tails = self._tails(member)
                    waiting += [tail for other, tail in tails.items() if self._place[other] < lesser_below]
                    entering |= tails
            entering = {other: tail for other, tail in entering.items() if tail not in members}
            if _ROOT in members or arc not in entering:
                return False
            if sum(map(self._usage.__getitem__, entering)) != 1:
                waiting = self._between_two_entries(members, entering)
        self.served.update(entering)
        self._contract(members, entering)
        return True

    def _tails(self, member: int) -> dict[int, int]:
        """Each as the member that holds it, among those that lie where this one does."""
        tails, within = self._entering[member], self._within
        for arc, tail in tails.items():
            while tail != _OUTSIDE and within[tail] != within[member]:
                tails[arc] = tail = cast(int, within[tail])
        return tails

    def _contract(self, members: set[int], entering: dict[int, int]) -> None:
        self._within.append(self._within[next(iter(members))])
        self._entering.append(entering)
        for member in members:
            self._within[member] = len(self._within) - 1
            self._entering[member] |= dict.fromkeys(self._entering[member].keys() & entering.keys(), _OUTSIDE)

    def _between_two_entries(self, members: set[int], entering: dict[int, int]) -> list[int]:
        """The path that joins them in an arborescence that enters the set twice."""
        spans = sorted(
            (first, end, arc)
            for arc in entering
            for first, end in zip_longest(self._steps(arc)[::2], self._steps(arc)[1::2], fillvalue=len(self._rotation))
        )
        one, other = next(pair for pair in pairwise(spans) if pair[1][0] < pair[0][1])
        step, ends = other[0], [entering[one[2]], entering[other[2]]]
        paths: list[list[int]] = [[], []]
        place: list[dict[int, int]] = [{}, {}]
        for side in cycle([0, 1]):
            if (member := ends[side]) in members:
                return paths[side]
            if member in place[1 - side]:
                return paths[side] + paths[1 - side][: place[1 - side][member] + 1]
            if member != _OUTSIDE:
                place[side][member] = len(paths[side])
                paths[side].append(member)
                in_use = (tail for arc, tail in self._tails(member).items() if bisect_right(self._steps(arc), step) % 2)
                ends[side] = next(in_use, _OUTSIDE)
        raise AssertionError

    def _steps(self, arc: int) -> list[int]:
        """Those at which it is added and dropped, by turns."""
        if arc not in self._switches:
            _, steps, _ = self._rotation.by_element
            self._switches[arc] = steps[self._first_switch[arc] : self._first_switch[arc + 1]].tolist()
        return self._switches[arc]
