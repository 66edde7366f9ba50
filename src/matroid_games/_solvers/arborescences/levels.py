"""The refined usage: floats find the cuts that fix it, and exact numbers go through those again."""

from collections.abc import Callable
from functools import partial
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from matroid_games._base import progress
from matroid_games._base.arrays import Floats, Indices, Mask, Rationals, scattered
from matroid_games._base.exact import ONE, ZERO, common_denominator, magnitude, rationals, whole_units
from matroid_games._kernels import rooted_levels
from matroid_games._kernels.max_flow import network_of
from matroid_games._kernels.rooted_levels import RootedLevels, settle_nodes
from matroid_games._kernels.water import water_level
from matroid_games._model.weights import Weights
from matroid_games._solvers.allowance import spend
from matroid_games._solvers.arborescences.cuts import Cuts
from matroid_games._solvers.precision import Precision, TooLong, floats_serve

_NOISE = 1e-13
_WORK_AT_ONCE = 10_000_000
_PASSES = 12  # Each tests every node, and half as many are enough for a small digraph.
_SMALL = 1000  # nodes
_REPAIRS = 8


class RefinedCapacity(NamedTuple):
    usage: Rationals  # by arc; 1 on safe arcs
    unit: int
    levels: Rationals | None  # by arc, if the usage is rounded: the payoff that it is close to


def refined_capacity(cuts: Cuts, weights: Weights, value: mpq, precision: Precision) -> RefinedCapacity:
    """`weights` are those of the arcs in `cuts`."""

    def rounded(order: list[Indices]) -> RefinedCapacity | None:
        return _repaired(cuts, order, partial(_retraced, weights, value, precision, precision.gap))

    def from_cuts(order: list[Indices]) -> RefinedCapacity | None:
        try:
            return _repaired(cuts, order, partial(_retraced, weights, value, precision, None))
        except TooLong:
            return rounded(order)

    if floats_serve(weights, np.arange(len(weights))):
        order = _fixing_cuts(cuts.ends, weights.safe, *weights.rough)
        if found := from_cuts(order) or (precision.rounds_near_ties(len(weights)) and rounded(order)):
            return found
    order = _fixing_cuts(cuts.ends, weights.safe, weights.slope, weights.offset)
    found = from_cuts(order) or _retraced(weights, value, Precision(None), None, order)
    assert found is not None
    return found


def unavoidable_arcs(ends: Indices, is_candidate: Mask) -> Indices:
    """Those candidates that are a cut by themselves."""
    found = _fixing_cuts(ends, ~is_candidate, is_candidate.astype(float), np.zeros(len(ends)), floors=[0.75])
    return np.unique(np.concatenate([np.empty(0, np.int64), *found]))


def _fixing_cuts(
    ends: Indices, is_safe: Mask, slope: Floats, offset: Floats, floors: list[float] | None = None
) -> list[Indices]:
    """Each cut as its arcs, after those that it depends on. With fractions for floats, there is no noise."""
    nodes, arcs, is_exact = int(ends.max()) + 1, len(ends), slope.dtype == object
    zero, cost = (ZERO, 300) if is_exact else (0.0, 1)
    seen, via, queue, chased = np.zeros((4, nodes), np.int64)
    cut, free, flow_stamp = np.zeros((3, arcs), np.int64)
    state = RootedLevels(
        *network_of(ends, nodes),
        slope=slope,
        offset=offset,
        usage=np.where(is_safe, zero + 2, zero - 1),
        flow=np.full(arcs, zero),
        flow_stamp=flow_stamp,
        is_rooted=np.zeros(nodes, bool),
        rooted_at=np.full(nodes, zero),
        seen=seen,
        via=via,
        queue=queue,
        turns=scattered(nodes)[1:],
        chased=chased,
        above=np.full(nodes + 1, zero),
        cut=cut,
        free=free,
        log=np.empty(2 * arcs + 4, np.int64),
        counter=np.zeros(6, np.int64),
    )
    cuts, counter = [], state.counter
    for floor in floors or _floors(ends[~is_safe, 1], slope[~is_safe], offset[~is_safe]):
        state.above[0], counter[rooted_levels.TURN] = floor, 0
        while counter[rooted_levels.TURN] < nodes - 1:
            progress.status(f"finding the levels: {(state.usage >= 0).mean():.0%} of the arcs fixed")
            settle_nodes.choose(is_exact)(state, zero if is_exact else _NOISE, _WORK_AT_ONCE // cost)
            spend(counter[rooted_levels.WORK] * cost)
            log, start = state.log[: counter[rooted_levels.LOGGED]].copy(), 0
            while start < len(log):
                cuts.append(log[start + 1 : start + 1 + log[start]])
                start += 1 + len(cuts[-1])
            counter[rooted_levels.WORK] = counter[rooted_levels.LOGGED] = 0
    return cuts


def _floors(head: Indices, slope: Floats, offset: Floats) -> list[float]:
    """The levels down to which the passes go. A test far below what is fixed would be short nearly everywhere."""
    if not len(head):
        return []
    nodes, node = np.unique(head, return_inverse=True)
    slopes, offsets = np.zeros((2, len(nodes)), slope.dtype)
    np.add.at(slopes, node, slope)
    np.add.at(offsets, node, offset)
    stars, lowest = np.sort((1 - offsets) / slopes), (-offset / slope).min()
    passes = _PASSES // 2 if len(stars) < _SMALL else _PASSES
    chosen = np.unique(stars[np.arange(passes) * len(stars) // passes])[::-1]
    return [*(chosen - (chosen - lowest) / 2**20), lowest - (stars[-1] - lowest)]


def _repaired(
    cuts: Cuts, order: list[Indices], retrace: Callable[[list[Indices]], RefinedCapacity | None]
) -> RefinedCapacity | None:
    """Floats, or rounding, can leave a cut short by a hair. It then goes before the one that fixed its last arcs."""
    for _ in range(_REPAIRS):
        if (found := retrace(order)) is None or not (
            short := cuts.short(whole_units(found.usage, found.unit), found.unit)
        ):
            return found
        fixed_by = np.full(len(cuts.ends), len(order))
        for index in reversed(range(len(order))):
            fixed_by[order[index]] = index
        keys = [2 * index + 1 for index in range(len(order))] + [
            2 * fixed_by[cut[found.usage[cut] > 0]].max(initial=0) for cut in short
        ]
        order = [(order + short)[index] for index in np.argsort(keys, kind="stable").tolist()]
    return None


def _retraced(
    weights: Weights, value: mpq, precision: Precision, gap: mpq | None, order: list[Indices]
) -> RefinedCapacity | None:
    """With a gap, arcs below the value are rounded. None if a cut is not where it belongs."""
    slope, offset, cost = weights.slope.tolist(), weights.offset.tolist(), weights.cost.tolist()
    usage: dict[int, mpq] = {}
    payoff = [-own for own in cost]
    most_bits = precision.most_bits(len(weights)) if gap is None else None
    grid, slack = (0, ZERO) if gap is None else (2 ** (magnitude(weights.largest_p / gap) + 14), gap / 16)
    for cut in map(np.ndarray.tolist, order):
        free, need = [arc for arc in cut if arc not in usage], 1 - sum(usage.get(arc, ZERO) for arc in cut)
        if not free or need <= 0:
            continue
        level: mpq = water_level(free, slope, offset, need)  # type: ignore[arg-type]
        if level > value or any(payoff[arc] + slack < level for arc in cut if arc in usage):
            return None
        if most_bits and level.denominator.bit_length() > most_bits:
            raise TooLong
        shares = [max(slope[arc] * level + offset[arc], ZERO) for arc in free]
        usage.update(zip(free, _on_grid(shares, grid) if grid and level < value else shares, strict=True))
        for arc in free:
            payoff[arc] = max(payoff[arc], level)
    capacity = np.where(weights.safe, ONE, ZERO)
    capacity[list(usage)] = rationals(usage.values())
    if gap is None:
        return RefinedCapacity(capacity, precision.unit_of(capacity), None)
    if weights.payoff(capacity).max() > value:
        return None
    return RefinedCapacity(capacity, int(common_denominator(capacity)), rationals(payoff))


def _on_grid(shares: list[mpq], grid: int) -> list[mpq]:
    """With the same sum, and all but one a multiple of 1/grid. None moves by more than that."""
    last = max(index for index, share in enumerate(shares) if share)
    borders = [
        mpq(border * grid // 1, grid) if index < last else border for index, border in enumerate(accumulate(shares))
    ]
    return [after - before for before, after in pairwise([ZERO, *borders])]
