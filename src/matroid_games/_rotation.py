"""A mixed strategy laid along the interval [0, 1): at each time, one pure strategy is in use."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from gmpy2 import mpq

from matroid_games._arrays import Indices, Mask, Rationals, row_starts
from matroid_games._exact import ZERO, rationals


@dataclass(frozen=True, eq=False)
class Rotation:
    """Steps that each drop and add some elements, starting from nothing.

    The three arrays list all changes, in the order of their steps.
    """

    probability: Rationals  # by step
    step: Indices
    element: Indices
    added: Indices  # 1 for an element that is added, 0 for one that is dropped

    @classmethod
    def of_steps(cls, steps: Iterable[tuple[mpq, list[int], list[int]]]) -> "Rotation":
        """From (probability, add, drop) triples."""
        probability, counts = [], []
        element: list[int] = []
        for chance, add, drop in steps:
            probability.append(chance)
            counts += [len(drop), len(add)]
            element += drop + add
        half_step = np.repeat(np.arange(len(counts)), counts)
        return cls(rationals(probability), half_step // 2, np.array(element, np.int64), half_step % 2)

    @classmethod
    def of_table(cls, probability: Rationals, in_use: Mask) -> "Rotation":
        """From a table with a row for each step and a column for each element."""
        changed = in_use.copy()
        changed[1:] ^= in_use[:-1]
        step, element = np.nonzero(changed)
        added = in_use[step, element].astype(np.int64)
        order = np.argsort(2 * step + added, kind="stable")
        return cls(probability, step[order], element[order], added[order])

    def __len__(self) -> int:
        return len(self.probability)

    def steps(self) -> Iterator[tuple[mpq, list[int], list[int]]]:
        """(probability, add, drop) for each step."""
        starts = row_starts(self.step, len(self)).tolist()
        drops = np.bincount(self.step[self.added == 0], minlength=len(self)).tolist()
        for chance, dropped, (start, stop) in zip(self.probability, drops, pairwise(starts), strict=True):
            changed = self.element[start:stop].tolist()  # Drops stand before adds.
            yield chance, changed[dropped:], changed[:dropped]

    def strategies(self) -> Iterator[tuple[mpq, set[int]]]:
        """Each step's probability and pure strategy. The one set is changed in place."""
        in_use: set[int] = set()
        for chance, add, drop in self.steps():
            in_use.difference_update(drop)
            in_use.update(add)
            yield chance, in_use

    def strategy(self, step: int) -> Indices:
        """The elements in use at one step."""
        changes = self.element[: np.searchsorted(self.step, step, side="right")]
        return np.flatnonzero(np.bincount(changes) % 2)

    @cached_property
    def clock(self) -> Rationals:
        """When each step starts, and when the last one ends."""
        return np.cumsum(np.concatenate([rationals([ZERO]), self.probability]))
