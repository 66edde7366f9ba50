"""The game on the integral flows of a network."""

from functools import partial

from matroid_games._solvers.core.equilibrium import Equilibrium
from matroid_games._solvers.core.newton import find_value
from matroid_games._solvers.flows.levels import refine_flow
from matroid_games._solvers.flows.separation import FlowSeparation


def solve_flows(separation: FlowSeparation) -> Equilibrium:
    value = find_value(separation.weights, separation)
    blocks = [value.with_attacked(separation.exact_elements)]
    refine = partial(refine_flow, separation.flow, separation.weights, value.value)
    return Equilibrium(value, separation.flow, blocks, refine=refine)
