"""Exchanges among elements with slots, by alternating paths in a matching of the basis."""

from matroid_games._bitsets import Bits, bits_of, members
from matroid_games._matroids.transversal import Seating, TransversalMatroid
from matroid_games._solvers.exchanges.base import Pivoting


class TransversalExchanges(Pivoting[Seating]):
    """e can replace f just if it can take f's slot, or that of an element that can replace f."""

    def __init__(self, matroid: TransversalMatroid) -> None:
        self._slots = matroid._slots
        self._wanted_by: dict[int, Bits] = {}
        for element, slots in enumerate(self._slots):
            for slot in slots:
                self._wanted_by[slot] = self._wanted_by.get(slot, 0) | 1 << element
        super().__init__(matroid, 100 * len(self._wanted_by))

    def entering(self, basis: Bits, leaving: Bits, among: Bits) -> Bits:
        slot_of, wanted_by = self._tableau(basis).slot_of, self._wanted_by
        reached = newest = leaving
        while newest and among & ~reached:
            before = reached
            for element in members(newest):
                reached |= wanted_by[slot_of[element]]
            newest = reached & ~before & basis
        return reached & among

    def leaving(self, basis: Bits, entering: Bits, among: Bits) -> Bits:
        return bits_of(self._displaced(basis, members(entering), -1)) & among

    def first_leaving(self, basis: Bits, entering: int, candidates: list[int]) -> int | None:
        displaced = set(self._displaced(basis, [entering], candidates[0])) if candidates else set()
        return next((place for place, element in enumerate(candidates) if element in displaced), None)

    def _displaced(self, basis: Bits, reached: list[int], goal: int) -> list[int]:
        """Extend the list by all that its elements can push out of their slots, or until it holds `goal`."""
        holder = self._tableau(basis).holder.copy()
        for element in reached:
            for slot in self._slots[element]:
                if slot in holder:
                    reached.append(holder.pop(slot))
                    if reached[-1] == goal:
                        return reached
        return reached

    def _build(self, basis: Bits) -> Seating:
        return self._pivoted(Seating(self._slots), basis, 0)

    def _pivoted(self, tableau: Seating, entering: Bits, leaving: Bits) -> Seating:
        seating = Seating(self._slots)
        seating.holder, seating.slot_of = tableau.holder.copy(), tableau.slot_of.copy()
        for element in members(leaving):
            seating.remove(element)
        for element in members(entering):
            seating.add(element)
        return seating
