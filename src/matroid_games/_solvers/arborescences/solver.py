"""The arborescence game: Newton's method on rooted cuts (section 6.2 of the paper)."""

from contextlib import suppress
from functools import partial

import numpy as np
from gmpy2 import mpq

from matroid_games._base.arrays import Indices, Integers, adjacency
from matroid_games._base.exact import ONE, as_fractions, filled, nearest_floats, whole_units
from matroid_games._kernels.components import distances
from matroid_games._model.games.arborescences import ArborescenceGame
from matroid_games._model.rotation import Rotation
from matroid_games._model.weights import Weights
from matroid_games._solvers.arborescences.coarsening import coarsened
from matroid_games._solvers.arborescences.cuts import Cuts
from matroid_games._solvers.arborescences.levels import refined_capacity, unavoidable_arcs
from matroid_games._solvers.arborescences.packing import pack_exactly
from matroid_games._solvers.arborescences.rounds import Rounds, Stuck
from matroid_games._solvers.arborescences.thinning import thinned
from matroid_games._solvers.equilibrium import Equilibrium
from matroid_games._solvers.grid import Grid
from matroid_games._solvers.newton import Cut, narrowest_star, newton
from matroid_games._solvers.precision import Precision, listed_payoffs

_COARSE_UNITS = (1, 2, 6, 24)  # Each divides the last.
_DENSE = 32  # arcs for each node. The rounds are at least as many.
_FEW = 0.1  # as a share of the nodes, of those whose arcs have nothing to spare
_ROOMY = 0.15  # what a typical node's arcs have to spare
_SCARCE = 0.05  # With less to spare, shaving is quicker than rounds.
_FEW_MOMENTS = 2**12
_WORTH_SHAVING = 2000  # arcs
_COARSE_ENOUGH = 2**8  # a unit at which shaving saves nothing
_MESH = 3  # arcs from the root to the farthest node, for each doubling of the nodes


def solve_arborescence_game(game: ArborescenceGame, weights: Weights, refine: bool) -> Equilibrium:
    ends, usable = game._ends[game._usable], game._usable  # By these the root, node 0, reaches every node.
    if not len(usable):
        nothing = Rotation.of_steps([(ONE, [], [])])
        value, usage = newton(weights, Cut(usable, 0), lambda _: None), filled(len(weights))
        return Equilibrium(value, [], usage if refine else None, lambda: nothing, unavoidable=usable)
    cuts, first = Cuts(ends), narrowest_star(weights, usable, ends[:, 1])
    fit = _CutFit(cuts, usable, weights)
    value = newton(weights, first, fit.most_violated)
    blocks = [np.union1d(fit.needed, np.flatnonzero(value.attack))]

    def refined(precision: Precision) -> Equilibrium:
        own = Weights(weights.p[usable], weights.cost[usable])
        capacity, unit, levels = refined_capacity(cuts, own, value.value, precision)
        usage, payoffs = filled(len(weights)), None
        usage[usable] = capacity
        if levels is not None:
            ideal = -weights.cost
            ideal[usable] = levels
            payoffs = listed_payoffs(weights, usage, ideal, value.value, precision.gap)
        unavoidable = usable[unavoidable_arcs(ends, capacity == 1)]
        mixture = partial(_mixture, ends, usable, whole_units(capacity, unit), unit)
        return Equilibrium(value, blocks, usage, mixture, rounded_payoffs=payoffs, unavoidable=unavoidable)

    return Equilibrium(value, blocks, None, lambda: fit.any_mixture().of_elements(usable), refined=refined)


def _mixture(ends: Indices, usable: Indices, capacity: Integers, unit: int) -> Rotation:
    return pack_exactly(ends, capacity, unit).of_elements(usable)


def _pack_quickly(cuts: Cuts, capacity: Integers, unit: int) -> Rotation:
    """Shaving leaves less to pack, where few cuts are tight."""
    if len(capacity) > _WORTH_SHAVING and unit > _COARSE_ENOUGH:
        if thin := thinned(cuts, capacity, unit):
            return thin.after(pack_exactly(cuts.ends, thin.left, thin.demand) if thin.demand else None)
        if coarse := coarsened(cuts, capacity, unit):
            return coarse[0].after(pack_exactly(cuts.ends, *coarse[1:]))
    return pack_exactly(cuts.ends, capacity, unit)


class _CutFit:
    """Tests the capacities at one level after another."""

    def __init__(self, cuts: Cuts, usable: Indices, weights: Weights) -> None:
        self._cuts, self._usable, self._weights = cuts, usable, weights
        self._grid = Grid(filled(0), usable[:0])

    @property
    def needed(self) -> Indices:
        """The arcs whose exact capacities the last test needed."""
        return self._usable[self._grid.is_exact]

    def most_violated(self, level: mpq) -> Cut | None:
        short, self._grid = self._cuts.exactly_short(self._weights.usage_limit(level, self._usable))
        # The cut that needs the highest level does at least as much as the least one.
        return max(
            (Cut(self._usable[own], 1) for own in short), key=lambda cut: self._weights.level(*cut), default=None
        )

    def any_mixture(self) -> Rotation:
        """Within the last capacities. Coarse ones need few arborescences."""
        ends, (capacity, unit) = self._cuts.ends, self._grid.rounded()
        finest = _COARSE_UNITS[-1]
        rounded = np.asarray((capacity if unit < 2**50 else capacity.astype(object)) * finest // unit, np.int64)
        for coarse_unit in _COARSE_UNITS:
            if coarse_unit < unit and self._cuts.suffice(coarse := rounded * coarse_unit // finest, coarse_unit):
                return pack_exactly(ends, coarse, coarse_unit)
        if self._suits_rounds(unit):
            with suppress(Stuck):
                return Rounds(self._cuts, as_fractions(capacity, unit)).rotation()
        return _pack_quickly(self._cuts, capacity, unit)

    def _suits_rounds(self, unit: int) -> bool:
        """The less there is to spare, the more rounds it takes. Bypasses are quick with few moments, or in a mesh."""
        ends, nodes = self._cuts.ends, self._cuts.nodes
        if unit <= _COARSE_UNITS[-1] or len(ends) >= _DENSE * nodes:
            return False
        spare = np.bincount(ends[:, 1], nearest_floats(self._grid.capacity))[1:] - 1
        if (spare < 1e-9).mean() >= _FEW:
            return False
        if (typical := np.median(spare)) >= _ROOMY:
            return True
        if typical < _SCARCE and len(ends) > _WORTH_SHAVING:
            return False
        depth = distances(*adjacency(ends[:, 0], ends[:, 1], nodes), np.zeros(1, np.int64)).max()
        return bool(unit > _FEW_MOMENTS and depth < _MESH * nodes.bit_length())
