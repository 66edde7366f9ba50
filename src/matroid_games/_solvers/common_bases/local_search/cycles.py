"""Cycles in the exchange graph of two matroids.

Problem: exchanges, with a given element among them, that lead from a common basis to another.
Source: the unique matching lemma (Krogdahl 1977): a cycle without a chord can be exchanged at once.
Bound: a constant number of questions to the exchange graphs for one or two exchanges, and O(m) for more.
"""

from matroid_games._base.arrays import Floats
from matroid_games._base.bitsets import Bits, bits_of, indices_of, members
from matroid_games._solvers.common_bases.intersection import Face, intersect


def short_cycle(faces: list[Face], basis: Bits, element: int, wanted: Bits, others: Bits, gain: Floats) -> Bits:
    """Elements to switch together with this one, or 0: a partner in both matroids, or one in each and a fourth.

    At least one partner is `wanted`, and the rest are among the `others`. Those of most gain are preferred.
    """
    first, second = (face.partners(basis, element, wanted | others) for face in faces)
    if both := first & second & wanted:
        return 1 << element | 1 << _best(both, gain)
    # Without a partner that serves in both, the cycle has no chord, and so each matroid allows both exchanges at once.
    first, second = first & ~second, second & ~first
    for own_first, own_second in dict.fromkeys([(first & wanted, second & others), (first & others, second & wanted)]):
        if not (own_first and own_second):
            continue
        fourths = faces[1].partners_of_any(basis, own_first, others & ~(1 << element))
        if fourths := faces[0].partners_of_any(basis, own_second, fourths):
            fourth = _best(fourths, gain)
            partners = faces[1].partners(basis, fourth, own_first), faces[0].partners(basis, fourth, own_second)
            return bits_of([element, fourth, *(_best(own, gain) for own in partners)])
    return 0


def long_cycle(faces: list[Face], basis: Bits, element: int, others: Bits, gain: Floats) -> Bits:
    """The same with any number of the `others`, or 0: switch it in each matroid, and make the two bases agree."""
    others &= ~(1 << element)
    first, second = (face.swapped(basis, element, others, -gain) for face in faces)
    if first is None or second is None:
        return 0
    first, second = intersect(faces, [first, second], others)
    return basis ^ first if first == second else 0


def _best(elements: Bits, gain: Floats) -> int:
    if elements.bit_count() <= 8:
        return max(members(elements), key=gain.__getitem__)
    indices = indices_of(elements)
    return int(indices[gain[indices].argmax()])
