"""A growing family of spanning trees of one block, with whole-number weights."""

import numpy as np

from matroid_games._arrays import Indices, Mask
from matroid_games._kernels.exchanges import Forests, find_paths, make_swaps
from matroid_games._solvers.trees.minor import Minor

_NO_SWAPS = np.empty((0, 4), np.int64)


class Family:
    def __init__(self, block: Minor, first_tree: Indices) -> None:
        self._ends = block.ends
        self._forests = Forests(*np.empty((3, 8, block.nodes), np.int32))
        self._forests.parent_edge[0] = np.append(first_tree, -1)
        make_swaps(self._ends, self._forests, _NO_SWAPS, np.zeros(1, np.int64))
        self.weight = [1]
        self._variants: list[list[int]] = [[]]  # by tree: those that were split off from it

    def __len__(self) -> int:
        return len(self.weight)

    def edges(self, tree: int) -> Indices:
        row: Indices = self._forests.parent_edge[tree].astype(np.int64)
        return row[row >= 0]

    def table(self) -> Mask:
        """By tree and edge: whether the tree holds the edge."""
        in_use = np.zeros((len(self), len(self._ends) + 1), bool)  # The last column takes the roots' −1.
        in_use[np.arange(len(self))[:, None], self._forests.parent_edge[: len(self)]] = True
        return in_use[:, :-1]

    def heaviest_first(self) -> list[int]:
        return sorted(range(len(self)), key=self.weight.__getitem__, reverse=True)

    def in_order(self) -> list[int]:
        """Each tree followed by its variants, so that neighbours differ by few swaps."""
        order, waiting = [], [0]
        while waiting:
            order.append(waiting.pop())
            waiting += self._variants[order[-1]]
        return order

    def find_paths(self, trees: list[int], balance: Indices, limit: int) -> Indices:
        """Rows (tree, entering, leaving, path) that even out `balance`. No tree is changed."""
        return find_paths(self._ends, self._forests, np.array(trees, np.int64), balance, limit)

    def swap_one_unit(self, swaps: Indices) -> dict[int, int]:
        """Make the swaps in one unit of each tree's weight. Return the tree that each unit now is."""
        unit_of = {tree: self._split_off_unit(tree) for tree in sorted(set(swaps[:, 0].tolist()))}
        units = np.array(list(unit_of.values()), np.int64)
        swaps = swaps.copy()
        swaps[:, 0] = units[np.searchsorted(list(unit_of), swaps[:, 0])]
        make_swaps(self._ends, self._forests, swaps, units)
        return unit_of

    def _split_off_unit(self, tree: int) -> int:
        if self.weight[tree] == 1:
            return tree
        unit = len(self)
        if unit == len(self._forests.top):
            grown = np.empty((3, unit + unit // 2, self._forests.top.shape[1]), np.int32)
            grown[0, :unit], grown[1, :unit] = self._forests.parent_edge, self._forests.height
            self._forests = Forests(*grown)
        self._forests.parent_edge[unit] = self._forests.parent_edge[tree]
        self.weight[tree] -= 1
        self.weight.append(1)
        self._variants[tree].append(unit)
        self._variants.append([])
        return unit
