"""Mix the spanning trees of one block by scaling their total weight up bit by bit.

Invariant: at total weight W, each edge is used ⌊W·z⌋ or ⌈W·z⌉ times. Such a family exists, since a base
polytope cut by a whole-number box has whole-number corners. Doubling breaks the invariant by at most
two on an edge, and augmenting paths restore it. When W is the denominator of z the mixture is exact.
A long denominator is not followed to its last bit: `finishing` takes over as soon as it can.
"""

import numpy as np
from gmpy2 import mpq

from matroid_games import _progress
from matroid_games._arrays import Indices, Rationals
from matroid_games._exact import common_denominator, floors, rationals
from matroid_games._rotation import Rotation
from matroid_games._solvers.timeline import Timeline
from matroid_games._solvers.trees.family import Family
from matroid_games._solvers.trees.finishing import Loan, finish
from matroid_games._solvers.trees.minor import Minor

_FIRST_FINISH = 10  # bits of total weight at the first attempt to finish
_BETWEEN_FINISHES = 3
_WORTH_FINISHING = 12  # bits; with fewer left, scaling on gives fewer steps
_AIMED_FROM = 1000  # edges; a smaller block gains nothing from aiming at evenly spread rounding
_LEAST_WORKING = 4  # trees


def mix_by_scaling(block: Minor, usage: Rationals) -> Rotation:
    """`block` is connected and `usage` lies in its base polytope. Elements are the block's edges."""
    denominator = int(common_denominator(usage))
    target = floors(usage, denominator)
    if denominator < 2**31:
        target = target.astype(np.int64)
    most_used_first = np.argsort(-usage.astype(float), kind="stable")
    family = Family(block, most_used_first[block.restrict(most_used_first).forest])
    used = np.zeros(len(block), target.dtype)
    used[family.edges(0)] = 1

    bits, next_finish = denominator.bit_length(), _FIRST_FINISH
    for done in range(1, bits + 1):
        _progress.status(f"mixing the defender's trees: {len(block):,} links, {done} binary digits")
        scaled = target * (denominator >> (bits - done))
        low = scaled // denominator
        excess = (used - low).astype(np.int64)
        remainder = scaled - low * denominator
        running = np.cumsum(remainder)
        rounded_up = (running % denominator < remainder).astype(np.int64)
        _restore_invariant(family, excess, rounded_up, (remainder > 0).astype(np.int64), block.nodes)
        used = low + excess.astype(target.dtype)
        if done == bits:
            break
        if done >= next_finish and bits - done > _WORTH_FINISHING:
            weight, error = _scaled_up(family, used, denominator, bits - done)
            loans = finish(family, weight, error - target)
            if loans is not None:
                return _lay_out(family, weight, loans, denominator)
            next_finish = done + max(_BETWEEN_FINISHES, done // 8)
        family.weight, used = _scaled_up(family, used, denominator >> (bits - done - 1), 1)
    return _lay_out(family, family.weight, {}, denominator)


def _scaled_up(family: Family, used: Rationals, total: int, bits: int) -> tuple[list[int], Rationals]:
    """Weights and usage times 2^bits. The first tree takes what is then missing from `total`."""
    weight, used = [weight << bits for weight in family.weight], used * (1 << bits)
    missing = total - sum(weight)
    weight[0] += missing
    used[family.edges(0)] += missing
    return weight, used


def _restore_invariant(family: Family, excess: Indices, aim: Indices, slack: Indices, nodes: int) -> None:
    """Swap until 0 ≤ excess ≤ slack on every edge, heading for `aim` first while that is easy.

    Every tree that is touched leaves a new one behind, so few are put to work, and more only when
    those get on slowly.
    """
    working: list[int] = []
    order = family.heaviest_first()
    goals = [(aim, -1)] * (len(excess) >= _AIMED_FROM) + [(0 * slack, -1), (slack, 1)]
    for bound, sign in goals:
        extra = 0
        while faults := int(np.maximum(sign * (excess - bound), 0).sum()):
            extra = max(extra, max(_LEAST_WORKING, 6 * faults // nodes) - len(working))
            others = [tree for tree in order if tree not in working][:extra]
            swaps = family.find_paths(working + others, excess - bound, 1)
            if not len(swaps):
                if bound is aim and (extra >= 2 or len(others) < extra):
                    break
                assert len(others) == extra, "the usage lies outside the polytope"
                extra = max(2, 2 * extra)
                continue
            excess += np.bincount(swaps[:, 1], minlength=len(excess))
            excess -= np.bincount(swaps[:, 2], minlength=len(excess))
            unit_of = family.swap_one_unit(swaps)
            working = [unit_of.get(tree, tree) for tree in working + [t for t in others if t in unit_of]]
            paths = swaps[-1, 3] + 1
            is_slow = 8 * paths < faults and len(swaps) < 4 * paths
            extra = max(2, len(working) // 3) if is_slow else 0


def _lay_out(family: Family, weight: list[int], loans: dict[int, list[Loan]], denominator: int) -> Rotation:
    order = family.in_order()
    probability = rationals(mpq(weight[tree], denominator) for tree in order)
    rotation = Rotation.of_table(probability, family.table()[order])
    if not loans:
        return rotation
    timeline = Timeline()
    timeline.add_rotation(rotation)
    clock = 0
    for tree in order:
        if tree in loans:
            entering, leaving, start, stop = zip(*loans[tree], strict=True)
            moments = np.arange(2 * len(start))
            times = [mpq(clock + time, denominator) for time in start + stop]
            timeline.add(times, 2 * entering + 2 * leaving, np.concatenate([moments, moments]))
        clock += weight[tree]
    return timeline.rotation()
