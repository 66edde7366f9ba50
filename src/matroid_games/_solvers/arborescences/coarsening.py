"""Shave capacities down to a coarse unit, in which packing takes short numbers and few moments.

The total weight is cut into *slots*. A capacity is some whole slots and a *chip*, and a cut with nothing to spare
cannot do without its chips. A set of many nodes uses them up one arborescence at a time, and single nodes all at once.
"""

import numpy as np

from matroid_games._base import progress
from matroid_games._base.arrays import Indices, Integers, Mask
from matroid_games._solvers.arborescences.cuts import Cuts
from matroid_games._solvers.arborescences.shavings import Shavings, narrow_root_cut

_SLOTS = (2**5, 2**7, 2**9, 2**11)
_LEAST_GAIN = 8  # times coarser than the unit
_LESSONS = 4  # how often narrow cuts are learnt
_FEW_CUTS = 5  # If more are short, the slots are too coarse.
_MOST_ARBORESCENCES = 100
_STRAIN = 17  # Orders are hard on small sets. If all chips are needed, the time left must be so many orders long.
_LEAST_PROGRESS = 0.05  # the share of the needed chips that an order should use up
_MISSES = 3  # orders in a row that do not


def coarsened(cuts: Cuts, capacity: Integers, unit: int) -> tuple[Shavings, Indices, int] | None:
    """With the capacities and the demand that are left, in slots. None if too many sets have too little to spare."""
    narrow = narrow_root_cut(cuts, capacity, unit)
    slots, lessons = [count for count in _SLOTS if count * _LEAST_GAIN <= unit], 0
    while slots and lessons <= _LESSONS:
        shavings = Shavings(cuts, capacity.astype(object) * slots[0], unit * slots[0], narrow)
        chips = _Chips(shavings, unit)
        if not (chips.clear_cuts() and chips.clear_nodes()):
            del slots[0]
        elif not (short := cuts.short(whole := np.minimum(chips.whole, chips.slots_left), chips.slots_left)):
            return shavings, whole, chips.slots_left
        elif learnt := [cut for cut in short if len(short) <= _FEW_CUTS or sum(capacity[cut].tolist()) == unit]:
            narrow, lessons = narrow + learnt, lessons + 1
        else:
            del slots[0]
    return None


class _Chips:
    def __init__(self, shavings: Shavings, slot: int) -> None:
        self._shavings, self._slot, self._random = shavings, slot, np.random.default_rng(0)
        self._head = shavings.ends[:, 1]
        self.whole, self._has_chip = np.zeros(len(self._head), np.int64), np.zeros(len(self._head), bool)
        self._measure(np.arange(len(self._head)))

    @property
    def slots_left(self) -> int:
        return int(self._shavings.demand // self._slot)

    def clear_cuts(self) -> bool:
        """Use up chips until each narrow cut has enough without them, and only whole slots are left to fill."""
        shavings, in_use = self._shavings, np.zeros(len(self._head), bool)
        for _ in range(_MOST_ARBORESCENCES):
            is_wanted, odd_time = np.zeros_like(in_use), shavings.demand % self._slot
            for cut in shavings.narrow:
                is_wanted[cut] |= self._has_chip[cut] & (self.whole[cut].sum() < self.slots_left + bool(odd_time))
            if not (is_wanted.any() or odd_time):
                return True
            chosen = shavings.cheapest(is_wanted | (self.whole > 0), shavings.nodes * ~is_wanted + ~in_use)
            chips = shavings.left[chosen[is_wanted[chosen]]] % self._slot
            if not len(chosen) or not (length := min(chips, default=odd_time)) or self.slots_left < 1:
                break
            self._measure(shavings.take(chosen, shavings.left[chosen], length))
            in_use[:], in_use[chosen] = False, True
        return False

    def clear_nodes(self) -> bool:
        """Use up chips until each node has enough without them."""
        before, misses = np.inf, 0
        while misses < _MISSES:
            lack = self.slots_left - np.bincount(self._head, self.whole).astype(np.int64)
            if (slots := int(lack[1:].max())) <= 0:
                return self.slots_left > 0
            is_wanted = self._has_chip & (lack[self._head] > 0)
            count = int(is_wanted.sum())
            progress.status(f"packing arborescences: {count:,} capacities to round")
            if slots * max(_STRAIN * is_wanted.mean(), 1) >= self.slots_left or not self._shave(is_wanted, slots):
                break
            before, misses = count, misses + 1 if count > (1 - _LEAST_PROGRESS) * before else 0
        return False

    def _shave(self, is_wanted: Mask, slots: int) -> bool:
        """Each node takes the chips that it may, and one *carrier* for the rest. So its chips become one."""
        shavings, is_thick = self._shavings, self.whole >= slots
        may_carry = is_thick & (shavings.narrow_cuts == 0)
        if shavings.narrow_cuts.any():
            may_carry[shavings.cheapest(is_thick, self._random.integers(0, 100, len(is_thick)))] = True
        delay = np.ones(shavings.nodes)  # Nodes with chips come late, each at quite another time.
        delay[self._head[is_wanted]] = 2 ** self._random.uniform(10, 30, is_wanted.sum())
        is_forward = shavings.forward(may_carry, delay)
        arcs, carrier = np.flatnonzero(is_forward & may_carry), np.full(shavings.nodes, -1)
        arcs = arcs[np.lexsort((self.whole[arcs], is_wanted[arcs]))]
        carrier[self._head[arcs]] = arcs
        if (carrier[1:] < 0).any():
            return False
        is_forward[carrier[1:]] = False
        chipped, length = np.flatnonzero(is_forward & is_wanted), slots * self._slot
        most = np.append(shavings.left[chipped] % self._slot, np.full(shavings.nodes - 1, length, object))
        shavings.take(np.append(chipped, carrier[1:]), most, length)
        self.whole[carrier[1:]] -= slots
        self._measure(np.append(chipped, carrier[np.unique(self._head[chipped])]))
        return True

    def _measure(self, arcs: Indices) -> None:
        left = self._shavings.left[arcs]
        self.whole[arcs], self._has_chip[arcs] = left // self._slot, (left % self._slot).astype(bool)
