"""The levels of arborescences.

Problem: the usage whose payoffs, from the highest down, are lexicographically least.
Source: ours; see `_kernels/flows/lexicographic_cuts.py`, which finds the cuts that fix that usage.
Bound: none known for the search. Retracing takes one water-filling for each cut, and one search for rooted cuts.

A usage is the least if no cut is violated, and each fixing cut holds no arc that an earlier one fixed at a lower level.
"""

from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from matroid_games._base import progress, thresholds
from matroid_games._base.arrays import Floats, Indices, Mask, Rationals, scattered
from matroid_games._base.exact import ONE, ZERO, common_denominator, filled, magnitude, rationals, whole_units
from matroid_games._kernels.flows.backward_search import SCANS, sink_tree
from matroid_games._kernels.flows.cut_list import cut_list, drained
from matroid_games._kernels.flows.lexicographic_cuts import FREE, TURN, PayoffCuts, fix_cuts
from matroid_games._kernels.water_filling import water_level
from matroid_games._model.weights import Weights
from matroid_games._solvers.arborescences.decomposition import TightCapacities
from matroid_games._solvers.core.allowance import slices_of_work, spend
from matroid_games._solvers.core.capacities import TopLevels
from matroid_games._solvers.core.equilibrium import Refinement
from matroid_games._solvers.core.level_search import LevelSearch, find_levels, in_floats, top_levels_renamed
from matroid_games._solvers.core.precision import Precision, TooLong, listed_payoffs
from matroid_games._solvers.digraphs.rooted_cuts import RootedCuts

FixingCuts = list[Indices]  # each as its arcs, after those that it depends on


class ArcUsage(NamedTuple):
    usage: Rationals  # 1 on safe arcs
    unit: int
    ideal_payoffs: Rationals | None  # if the usage is rounded


def refine_capacities(
    cuts: RootedCuts, arcs: Indices, weights: Weights, value: mpq, precision: Precision
) -> Refinement:
    """Arc a of `cuts` is the element `arcs[a]`."""
    search = CutLevels(cuts, weights.at(arcs), value)

    def by_element(values: Rationals) -> Rationals:
        usage = filled(len(weights))
        usage[arcs] = values
        return usage

    with top_levels_renamed(by_element):
        found = find_levels(search, len(arcs), precision)
    usage, payoffs = by_element(found.usage), None
    if found.ideal_payoffs is not None:
        ideal = -weights.cost
        ideal[arcs] = found.ideal_payoffs
        payoffs = listed_payoffs(weights, usage, ideal, value, precision.gap)
    point = TightCapacities(cuts.ends, arcs, whole_units(found.usage, found.unit), found.unit)
    return Refinement(usage, point, payoffs, arcs[_cuts_of_one_arc(cuts, found.usage == 1)])


class CutLevels(LevelSearch[FixingCuts, ArcUsage]):
    def __init__(self, cuts: RootedCuts, weights: Weights, value: mpq) -> None:
        self._cuts, self._weights, self._value = cuts, weights, value
        self._settled: tuple[FixingCuts, float] | None = None  # all cuts above a level

    def guess_in_floats(self) -> FixingCuts | None:
        rough = in_floats(self._weights)
        return None if rough is None else self._search(*rough)

    def retrace(self, guess: FixingCuts, precision: Precision) -> ArcUsage | None:
        return self._repaired(guess, precision, None)

    def round(self, guess: FixingCuts, precision: Precision) -> ArcUsage | None:
        return self._repaired(guess, Precision(None), precision.gap)

    def search_exactly(self, precision: Precision) -> ArcUsage:
        order = self._search(self._weights.slope, self._weights.offset)
        try:
            found = self._usage_from(order, precision, None)
        except TooLong:
            found = self.round(order, precision) or self._usage_from(order, Precision(None), None)
        assert found is not None
        return found

    def top_levels(self) -> TopLevels | None:
        if self._settled is None or (fixed := self._fixed_usage(self._settled[0], Precision(None), None)) is None:
            return None
        return TopLevels(fixed[0], mpq(self._settled[1]))

    def _search(self, slope: Floats, offset: Floats) -> FixingCuts:
        for settled in _fixing_cuts(self._cuts, self._weights.safe, slope, offset):
            self._settled = settled
        return self._settled[0] if self._settled else []

    def _repaired(self, order: FixingCuts, precision: Precision, gap: mpq | None) -> ArcUsage | None:
        """Floats or rounding can leave a cut short by a hair. It then goes before the one that fixed its last arcs."""
        for _ in range(thresholds.MOST_REPAIRS):
            if (found := self._usage_from(order, precision, gap)) is None:
                return None
            if not (violated := self._cuts.violated(whole_units(found.usage, found.unit), found.unit)):
                return found
            fixed_by = np.full(len(found.usage), len(order))
            for index in reversed(range(len(order))):
                fixed_by[order[index]] = index
            before = [fixed_by[cut[found.usage[cut] > 0]].max(initial=0) - 0.5 for cut in violated]
            cuts = order + violated
            order = [cuts[index] for index in np.argsort([*range(len(order)), *before], kind="stable").tolist()]
        return None

    def _usage_from(self, order: FixingCuts, precision: Precision, gap: mpq | None) -> ArcUsage | None:
        """With a gap, arcs below the value are rounded. None if a cut is not where it belongs in the order."""
        if (fixed := self._fixed_usage(order, precision, gap)) is None:
            return None
        usage, payoff = fixed
        if gap is None:
            return ArcUsage(usage, precision.unit_of(usage), None)
        if self._weights.payoff(usage).max() > self._value:
            return None
        return ArcUsage(usage, int(common_denominator(usage)), payoff)

    def _fixed_usage(
        self, order: FixingCuts, precision: Precision, gap: mpq | None
    ) -> tuple[Rationals, Rationals] | None:
        """With the ideal payoffs."""
        weights, value = self._weights, self._value
        slope, offset, payoff = weights.slope.tolist(), weights.offset.tolist(), (-weights.cost).tolist()
        fixed: dict[int, mpq] = {}
        grid, leeway = (0, ZERO) if gap is None else (2 ** (magnitude(weights.largest_p / gap) + 14), gap / 16)
        for cut in map(np.ndarray.tolist, order):
            free, need = [arc for arc in cut if arc not in fixed], 1 - sum(fixed.get(arc, ZERO) for arc in cut)
            if not free or need <= 0:
                continue
            level: mpq = water_level(free, slope, offset, need)  # type: ignore[arg-type]
            if level > value or any(payoff[arc] + leeway < level for arc in cut if arc in fixed):
                return None
            precision.check_length(level, len(weights))
            shares = [max(slope[arc] * level + offset[arc], ZERO) for arc in free]
            fixed.update(zip(free, _on_grid(shares, grid) if grid and level < value else shares, strict=True))
            for arc in free:
                payoff[arc] = max(payoff[arc], level)
        usage = np.where(weights.safe, ONE, ZERO)
        usage[list(fixed)] = rationals(fixed.values())
        return usage, rationals(payoff)


def _on_grid(shares: list[mpq], grid: int) -> list[mpq]:
    """With the same sum, and all but one a multiple of 1/grid. None moves by more than that."""
    last = max(index for index, share in enumerate(shares) if share)
    borders = [mpq(own * grid // 1, grid) if index < last else own for index, own in enumerate(accumulate(shares))]
    return [after - before for before, after in pairwise([ZERO, *borders])]


def _cuts_of_one_arc(cuts: RootedCuts, is_candidate: Mask) -> Indices:
    """With the other arcs safe and p = 1 on these, only such a cut has a level above 3/4."""
    ((found, _),) = _fixing_cuts(cuts, ~is_candidate, is_candidate.astype(float), np.zeros(len(is_candidate)), [0.75])
    return np.unique(np.concatenate([np.empty(0, np.int64), *found]))


def _fixing_cuts(
    cuts: RootedCuts, is_safe: Mask, slope: Floats, offset: Floats, floors: list[float] | None = None
) -> Iterator[tuple[FixingCuts, float]]:
    """After each pass: all cuts above its floor, and that. In floats or in fractions, as the weights are."""
    nodes, arcs, is_exact = cuts.nodes, len(slope), slope.dtype == object
    zero, slowness = (ZERO, thresholds.SLOWNESS_OF_FRACTIONS) if is_exact else (0.0, 1)
    state = PayoffCuts(
        slope,
        offset,
        capacity=np.where(is_safe, zero + 2, zero + FREE),
        flow=np.full(arcs, zero),
        flow_stamp=np.zeros(arcs, np.int64),
        is_connected=np.zeros(nodes, bool),
        connected_at=np.full(nodes, zero),
        turns=scattered(nodes)[1:],
        stack=np.zeros(nodes, np.int64),
        floor=np.full(nodes + 1, zero),
        cut=np.zeros(arcs, np.int64),
        free=np.zeros(arcs, np.int64),
        fixed_cuts=cut_list(arcs),
        deficit=np.full(1, zero),
        noise=zero if is_exact else thresholds.FLOAT_NOISE,
        counter=np.zeros(2, np.int64),
    )
    tree, found, slices = sink_tree(nodes), FixingCuts(), slices_of_work(arcs, slowness)
    for floor in floors or _floors_of_passes(cuts.ends[~is_safe, 1], slope[~is_safe], offset[~is_safe]):
        state.floor[0], state.counter[TURN], is_done = floor, 0, False
        while not is_done:
            progress.status(f"finding the levels: {(state.capacity != FREE).mean():.0%} of the arcs fixed")
            is_done = fix_cuts.choose(is_exact)(cuts.network, tree, state, next(slices))
            spend(tree.counter[SCANS] * slowness)
            found += drained(state.fixed_cuts)
            tree.counter[SCANS] = 0
        yield found.copy(), floor


def _floors_of_passes(head: Indices, slope: Floats, offset: Floats) -> list[float]:
    """Quantiles of the single nodes' levels. A test far below what is fixed would fail nearly everywhere."""
    if not len(head):
        return []
    nodes, node = np.unique(head, return_inverse=True)
    slopes, offsets = np.zeros((2, len(nodes)), slope.dtype)
    np.add.at(slopes, node, slope)
    np.add.at(offsets, node, offset)
    stars, lowest = np.sort((1 - offsets) / slopes), (-offset / slope).min()
    passes = thresholds.LEVEL_PASSES // (2 if len(stars) < thresholds.HALF_THE_PASSES_BELOW else 1)
    chosen = np.unique(stars[np.arange(passes) * len(stars) // passes])[::-1]
    return [*(chosen - (chosen - lowest) / 2**20), lowest - (stars[-1] - lowest)]
