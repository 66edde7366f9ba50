"""The supply game."""

from functools import partial

import numpy as np
from gmpy2 import mpq

from matroid_games._base import thresholds
from matroid_games._base.exact import as_fractions, filled
from matroid_games._model.games.supply import SupplyGame
from matroid_games._model.weights import Weights
from matroid_games._solvers.core.allowance import allowing_at_most
from matroid_games._solvers.core.equilibrium import Equilibrium, Refinement
from matroid_games._solvers.core.level_search import top_levels_renamed
from matroid_games._solvers.core.newton import Value, find_value, value_at_floor
from matroid_games._solvers.core.precision import Precision
from matroid_games._solvers.flows.separation import FlowSeparation
from matroid_games._solvers.supply.decomposition import ArcLoads
from matroid_games._solvers.supply.levels import refine_routing
from matroid_games._solvers.supply.network import Arcs
from matroid_games._solvers.supply.separation import demand_separation


def solve_game(game: SupplyGame, weights: Weights, refine: bool) -> Equilibrium:
    arcs, floor = Arcs(game), value_at_floor(weights)
    if not len(element := arcs.supply.element):  # Each node supplies itself.
        point = ArcLoads(arcs, filled(0))
        return Equilibrium(floor, point, [], Refinement(filled(len(weights)), point) if refine else None)
    separation = demand_separation(arcs, arcs.weights(weights))
    by_arc = find_value(separation.weights, separation, floor.value)
    value = (
        Value(by_arc.value, arcs.by_element(by_arc.attack), by_arc.iterations) if by_arc.value > floor.value else floor
    )
    flow = separation.flow
    point = ArcLoads(arcs, as_fractions(flow.amount[: len(element)], int(flow.unit) * arcs.supply.denominator))
    blocks = [value.with_attacked(element[separation.exact_elements])]
    return Equilibrium(value, point, blocks, refine=partial(_refine, arcs, weights, separation, value.value))


def _refine(arcs: Arcs, weights: Weights, separation: FlowSeparation, value: mpq, precision: Precision) -> Refinement:
    unasked = thresholds.UNASKED_WORK_OF_A_LINK * max(len(weights), thresholds.LINKS_ALWAYS_PAID_FOR)
    with allowing_at_most(unasked), top_levels_renamed(partial(arcs.by_element, combine=np.maximum)):
        found = refine_routing(separation.flow, separation.weights, value, precision)
    payoffs = None
    if found.rounded_payoffs is not None:
        payoffs = -weights.cost
        np.maximum.at(payoffs, arcs.supply.element, found.rounded_payoffs)
    return Refinement(arcs.by_element(found.usage), ArcLoads(arcs, found.usage), payoffs)
