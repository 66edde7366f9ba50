"""A fundamental circuit, of which the oracle is asked only as much as is needed."""

from collections.abc import Set as AnySet
from functools import cached_property

from matroid_games._paper.notation import Oracle, Set


class Circuit:
    """The one circuit in I + e, for an independent I. Its other members are those that e can replace."""

    def __init__(self, is_independent: Oracle, I: Set, e: int) -> None:
        self._is_independent, self._I, self._e = is_independent, I, e
        self.known, self._possible = frozenset[int](), I  # It holds the first, and lies within the second and e.

    @cached_property
    def is_absent(self) -> bool:
        return self._is_independent(self._I | {self._e})

    def among(self, candidates: AnySet[int]) -> Set:
        self._settle(sorted(self._possible.intersection(candidates) - self.known))
        return self.known.intersection(candidates)

    def _settle(self, candidates: list[int]) -> None:
        """By bisection: without a set of elements, I + e is independent just if one of them lies on the circuit."""
        if not candidates:
            return
        if not self._is_independent(self._I.difference(candidates) | {self._e}):
            self._possible = self._possible.difference(candidates)
        elif (half := len(candidates) // 2) == 0:
            self.known = self.known.union(candidates)
        else:
            self._settle(candidates[:half])
            self._settle(candidates[half:])
