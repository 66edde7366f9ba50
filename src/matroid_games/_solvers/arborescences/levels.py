"""The levels of arborescences.

Problem: the usage whose payoffs, from the highest down, are lexicographically least.
Source: ours; see `_kernels/flows/lexicographic_cuts.py`, which finds the cuts that fix that usage.
Bound: none known for the search. Retracing takes one water-filling for each cut, and one search for rooted cuts.

A usage is the least if no cut is violated, and each fixing cut holds no arc that an earlier one fixed at a lower level.
"""

from collections.abc import Iterator
from itertools import accumulate, chain, pairwise
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from matroid_games._base import progress, thresholds
from matroid_games._base.arrays import Indices, Mask, Rationals, scattered
from matroid_games._base.exact import ONE, ZERO, common_denominator, filled, magnitude, rationals, whole_units
from matroid_games._kernels.flows.backward_search import SCANS, sink_tree
from matroid_games._kernels.flows.cut_list import cut_list, drained
from matroid_games._kernels.flows.lexicographic_cuts import FREE, PayoffCuts, fix_cuts
from matroid_games._kernels.flows.residual import Network
from matroid_games._kernels.water_filling import water_level
from matroid_games._model.weights import Weights
from matroid_games._solvers.arborescences.decomposition import TightCapacities
from matroid_games._solvers.core.allowance import slices_of_work, spend
from matroid_games._solvers.core.arithmetic import Arithmetic, floats, fractions
from matroid_games._solvers.core.capacities import TopLevels
from matroid_games._solvers.core.equilibrium import Refinement
from matroid_games._solvers.core.level_search import LevelSearch, find_levels, renamed, top_levels_renamed
from matroid_games._solvers.core.precision import Precision, TooLong, listed_payoffs
from matroid_games._solvers.core.rough import RoughGame, rough_games
from matroid_games._solvers.digraphs.rooted_cuts import RootedCuts

FixingCuts = list[Indices]  # each as its arcs, from the highest level down


class ArcUsage(NamedTuple):
    usage: Rationals  # 1 on safe arcs
    unit: int
    ideal_payoffs: Rationals | None = None  # if the usage is rounded,
    gap: mpq | None = None  # and by how much at most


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
        found = find_levels(search, precision)
    usage, payoffs = by_element(found.usage), None
    if found.ideal_payoffs is not None:
        ideal = -weights.cost
        ideal[arcs] = found.ideal_payoffs
        payoffs = listed_payoffs(weights, usage, ideal, value, found.gap)
    point = TightCapacities(cuts.ends, arcs, whole_units(found.usage, found.unit), found.unit)
    unavoidable = arcs[_cuts_of_one_arc(cuts, found.usage == 1)]
    return Refinement(usage, point, payoffs, unavoidable, top_levels=lambda: renamed(search.top_levels(), by_element))


class CutLevels(LevelSearch[FixingCuts, ArcUsage]):
    def __init__(self, cuts: RootedCuts, weights: Weights, value: mpq) -> None:
        self._cuts, self._weights, self._value = cuts, weights, value
        self._furthest: FixingCuts = []  # of the search that has come furthest

    def rough_games(self, precision: Precision) -> Iterator[RoughGame]:
        return rough_games(self._weights, precision.gap)

    def guess(self, rough: RoughGame) -> FixingCuts:
        order: FixingCuts = []
        for cuts in _fixing_cuts(self._cuts, rough.weights, rough.numbers, rough.weights.level_below_all):
            order += cuts
            self._furthest = max(self._furthest, order, key=len)
        return order

    def retrace(self, guess: FixingCuts, precision: Precision) -> ArcUsage | None:
        return self._repaired(guess, precision, None)

    def round(self, guess: FixingCuts, precision: Precision) -> ArcUsage | None:
        return self._repaired(guess, Precision(None), precision.gap)

    def search_exactly(self, precision: Precision) -> ArcUsage:
        order = self.guess(RoughGame(self._weights, fractions()))
        try:
            found = self._usage_from(order, precision, None)
        except TooLong:
            found = self.round(order, precision) or self._usage_from(order, Precision(None), None)
        assert found is not None
        return found

    def top_levels(self) -> TopLevels | None:
        """All levels above that of the last cut are complete."""
        fixed = self._fixed_usage(self._furthest[: thresholds.MOST_TOP_CUTS], Precision(None), None)
        if fixed is None or not (is_fixed := (fixed[0] > 0) & ~self._weights.safe).any():
            return None
        return TopLevels(fixed[0], fixed[1][is_fixed].min())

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
            return ArcUsage(usage, precision.unit_of(usage))
        if self._weights.payoff(usage).max() > self._value:
            return None
        return ArcUsage(usage, int(common_denominator(usage)), payoff, gap)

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
    weights = Weights(np.where(is_candidate, ONE, ZERO), filled(len(is_candidate)))
    found = chain.from_iterable(_fixing_cuts(cuts, weights, floats(), mpq(3, 4)))
    return np.unique(np.concatenate([np.empty(0, np.int64), *found]))


def _fixing_cuts(cuts: RootedCuts, weights: Weights, numbers: Arithmetic, lowest: mpq) -> Iterator[FixingCuts]:
    """Those above a level, in batches."""
    nodes, arcs, number = cuts.nodes, len(weights), numbers.number
    spare = thresholds.COPIES_FOR_EACH_ARC * arcs

    def padded(values: NDArray[Any], more: int) -> NDArray[Any]:
        return np.append(values, np.zeros(more, values.dtype))

    first_out, out, head = cuts.network
    network = Network(padded(first_out, nodes), padded(out, spare), padded(head, 2 * spare))
    state = PayoffCuts(
        numbers.nearest(weights.slope),
        numbers.nearest(weights.offset),
        capacity=padded(np.where(weights.safe, number(2), number(FREE)), spare),
        flow=np.full(arcs + spare, number(0)),
        flow_stamp=np.zeros(arcs + spare, np.int64),
        original=np.arange(arcs + spare),
        turn=padded(_turns(cuts), nodes),
        bound=np.where(np.arange(2 * nodes) == 0, number(lowest), number(2 * weights.largest_p)),
        cut=np.zeros(arcs, np.int64),
        free=np.zeros(arcs, np.int64),
        highest=np.zeros(2 * nodes, np.int64),
        fixed_cuts=cut_list(arcs),
        deficit=np.full(1, number(0)),
        lowest=number(lowest),
        noise=number(numbers.noise),
        counter=np.array([nodes, arcs]),
    )
    tree, is_done, slices = sink_tree(2 * nodes), False, slices_of_work(arcs, numbers.slowness)
    while not is_done:
        progress.status(f"finding the levels: {(state.capacity[:arcs] != FREE).mean():.0%} of the arcs fixed")
        is_done = numbers.run(fix_cuts)(network, tree, state, next(slices))
        yield [state.original[cut] for cut in drained(state.fixed_cuts)]
        spend(tree.counter[SCANS] * numbers.slowness)
        tree.counter[SCANS] = 0


def _turns(cuts: RootedCuts) -> Indices:
    """By node. They are scattered, but hubs, and the low numbers next to the root, are likelier to be early sources."""
    degree = np.diff(cuts.network.first_out)
    return np.argsort(
        np.argsort(np.argsort(scattered(cuts.nodes)) * np.arange(cuts.nodes) / degree**4.0, kind="stable")
    )
