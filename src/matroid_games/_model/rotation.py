"""A mixed strategy laid along the interval [0, 1): at each time, one pure strategy is in use."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from matroid_games._base.arrays import Indices, Integers, Mask, Rationals, row_starts, sorted_pairs, stable_order
from matroid_games._base.exact import ZERO, common_denominator, floors, rationals
from matroid_games._model.defence import Defence

_SPARE_BITS = 1500


@dataclass(frozen=True, eq=False)
class Rotation(Defence):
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
        changes = [
            np.flatnonzero(own).astype(np.int32)
            for before, after in pairwise([np.zeros(in_use.shape[1], bool), *in_use])
            for own in (before > after, before < after)
        ]
        half_step: NDArray[Any] = np.repeat(np.arange(len(changes), dtype=np.int32), list(map(len, changes)))
        return cls.of_half_steps(probability, half_step, np.concatenate(changes))

    @classmethod
    def of_half_steps(cls, probability: Rationals, half_step: Indices, element: Indices) -> "Rotation":
        """Step s drops at 2s and adds at 2s + 1. Only the steps get 64 bits, as keys are made of them."""
        return cls(probability, np.right_shift(half_step, 1, dtype=np.int64), element, (half_step & 1).astype(np.int8))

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

    def of_elements(self, new_number: Indices) -> "Rotation":
        """The same steps with element e called `new_number[e]`, or left out if that is negative."""
        element = new_number[self.element]
        stays = element >= 0
        return Rotation(self.probability, self.step[stays], element[stays], self.added[stays])

    def toggled(self, elements: Indices) -> "Rotation":
        """The same steps with each of these elements in use just when it was not."""
        at_first = np.setxor1d(self.strategy(0), elements)
        later = self.step > 0
        step = np.append(np.zeros(len(at_first), np.int64), self.step[later])
        element = np.append(at_first, self.element[later])
        added = np.append(np.ones(len(at_first), np.int64), (self.added ^ np.isin(self.element, elements))[later])
        # An element that one step both drops and adds does not change, and would now be added first.
        _, first, repeats = np.unique(
            step * (element.max(initial=0) + 1) + element, return_index=True, return_counts=True
        )
        order = first[repeats == 1]
        order = order[stable_order(2 * step[order] + added[order])]
        return Rotation(self.probability, step[order], element[order], added[order])

    @cached_property
    def by_element(self) -> tuple[Indices, Indices, Mask]:
        """The changes' elements, steps and whether they add, in the order of the elements and then of time."""
        element, half_step = sorted_pairs(self.element, 2 * self.step.astype(np.int32) + self.added)
        return element, half_step >> 1, (half_step & 1).astype(bool)

    @cached_property
    def clock(self) -> Rationals:
        """When each step starts, and when the last one ends."""
        return np.cumsum(np.concatenate([rationals([ZERO]), self.probability]))

    @cached_property
    def whole_clock(self) -> tuple[Integers, int] | None:
        """The same in whole numbers, and their unit, unless that is far longer than a step's own denominator."""
        longest = max((chance.denominator for chance in self.probability[:: 1 + len(self) // 100]), default=1)
        if (unit := int(common_denominator(self.probability, most := longest**2 << _SPARE_BITS))) == most:
            return None
        length = floors(self.probability, unit)
        return np.cumsum(np.append(0, length).astype(np.int64 if np.abs(length).sum() < 2**62 else object)), unit
