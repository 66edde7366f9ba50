"""The refined flow: floats find the cuts that fix it, and exact numbers go through those again."""

from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from matroid_games._base import progress
from matroid_games._base.arrays import Floats, Integers, Rationals
from matroid_games._base.exact import ONE, ZERO, common_denominator, filled, floors, nearest_floats, rationals
from matroid_games._kernels import flow_levels
from matroid_games._kernels.flow_levels import FlowLevels, lower_payoffs
from matroid_games._kernels.two_sided_search import SCANNED, two_sided_search
from matroid_games._kernels.water import water_level
from matroid_games._model.weights import Weights
from matroid_games._solvers.allowance import spend
from matroid_games._solvers.flows.transport import Transport
from matroid_games._solvers.precision import Precision, TooLong, floats_serve

_NOISE = 1e-13
_WORK_AT_ONCE = 20_000_000
_FINEST_ROUNDING = 1e-11  # as a share of max p; floats do not reach further


class RefinedFlow(NamedTuple):
    flow: Integers  # by arc
    unit: int
    ideal: Rationals | None  # by element's arc, if the flow is rounded: the usage that it is close to


class FixingCut(NamedTuple):
    supply: int
    codes: list[int]


def refined_flow(
    transport: Transport, weights: Weights, start: Rationals, value: mpq, precision: Precision
) -> RefinedFlow:
    """`start` is a flow under which no payoff passes `value`."""
    elements, blank = transport.elements, len(transport.ends) - len(transport.elements)
    if floats_serve(weights, elements):
        slope, offset = (np.append(values[elements], np.zeros(blank)) for values in weights.rough)
        cuts, rough = _fixing_cuts(transport, slope, offset, nearest_floats(start))
        try:
            found, may_round = _retraced(transport, weights, cuts, precision), precision.rounds_near_ties(len(elements))
        except TooLong:
            found, may_round = None, True
        if found is None and may_round and precision.gap and precision.gap > _FINEST_ROUNDING * weights.largest_p:
            found = _rounded(transport, weights, cuts, rough, value, precision.gap)
        if found:
            return found
    slopes, offsets = (np.append(values[elements], filled(blank)) for values in (weights.slope, weights.offset))
    _, flow = _fixing_cuts(transport, slopes, offsets, start.copy())
    unit = int(common_denominator(flow))
    return RefinedFlow(floors(flow, unit), unit, None)


def _fixing_cuts(transport: Transport, slope: Floats, offset: Floats, flow: Floats) -> tuple[list[FixingCut], Floats]:
    """The cuts in the order in which they were fixed, and the flow. With fractions for floats, there is no noise."""
    arcs, is_exact = len(flow), flow.dtype == object
    zero = ZERO if is_exact else 0.0
    has_payoff = slope != 0
    lowest = 2 * (-offset[has_payoff] / slope[has_payoff]).min(initial=zero) - 1
    state = FlowLevels(
        transport.supply,
        flow,
        high=transport.high.astype(flow.dtype) + zero,
        slope=slope,
        offset=offset,
        is_fixed=transport.is_constant.copy(),
        key=flow.copy(),
        stack=np.empty(8 * arcs + 8, np.int64),
        stack_start=np.zeros(arcs + 2, np.int64),
        varying=np.empty(arcs, np.int64),
        log=np.empty(8 * arcs + 8, np.int64),
        counter=np.zeros(3, np.int64),
    )
    search, cuts, cost = two_sided_search(len(transport.supply)), [], 300 if is_exact else 1
    while not state.counter[flow_levels.IS_DONE]:
        progress.status(f"finding the levels: {state.is_fixed.mean():.0%} fixed")
        lower_payoffs.choose(is_exact)(
            transport.network, state, search, lowest, zero if is_exact else _NOISE, _WORK_AT_ONCE // cost
        )
        spend(search.counter[SCANNED] * cost)
        log, start = state.log[: state.counter[flow_levels.LOGGED]].tolist(), 0
        while start < len(log):
            cuts.append(FixingCut(log[start + 1], log[start + 2 : start + 2 + log[start]]))
            start += 2 + log[start]
        search.counter[SCANNED] = state.counter[flow_levels.LOGGED] = 0
    return cuts, flow


def _retraced(
    transport: Transport, weights: Weights, cuts: list[FixingCut], precision: Precision
) -> RefinedFlow | None:
    """None if the exact numbers show that floats have put a near tie in the wrong order."""
    elements, high = transport.elements, transport.high.tolist()
    slope, offset = weights.slope[elements], weights.offset[elements]
    fixed: dict[int, mpq] = {
        arc: mpq(int(transport.whole_flow[arc])) for arc in np.flatnonzero(transport.is_constant).tolist()
    }
    fixed_at: dict[int, mpq] = {}
    most_bits = precision.most_bits(len(elements))
    for supply, codes in cuts:
        need, varying, earlier = mpq(supply), [], [fixed_at[code >> 2] for code in codes if code >> 2 in fixed_at]
        new = [code for code in codes if code >> 2 not in fixed]
        for code in new:
            if code & 3 == flow_levels.AT_LEVEL:
                varying.append(code >> 2)
            fixed[code >> 2] = mpq(high[code >> 2] if code & 3 == flow_levels.FULL else 0)
        for code in codes:
            need += fixed[code >> 2] if code & 3 == flow_levels.EMPTY else -fixed[code >> 2]
        if need <= 0 or not varying:
            return None
        level: mpq = water_level(np.array(varying), slope, offset, need)
        if most_bits and level.denominator.bit_length() > most_bits:
            raise TooLong
        if any(other < level for other in earlier):
            return None
        for code in new:
            arc, fixed_at[code >> 2] = code >> 2, level
            if arc < len(elements) and slope[arc] and code & 3 != flow_levels.EMPTY:
                capacity = max(slope[arc] * level + offset[arc], ZERO)
                if capacity < 1 if code & 3 == flow_levels.FULL else capacity > 1:
                    return None
                fixed[arc] = min(capacity, ONE)

    low, upper = filled(len(high)), rationals(map(mpq, high))
    upper[: len(elements)][~weights.safe[elements]] = ZERO
    low[list(fixed)] = upper[list(fixed)] = rationals(fixed.values())
    unit = precision.unit_of(low)
    shipment = transport.ship(floors(upper, unit), unit, floors(low, unit))
    return RefinedFlow(shipment.flow, unit, None) if shipment.is_complete else None


def _rounded(
    transport: Transport, weights: Weights, cuts: list[FixingCut], rough: Floats, value: mpq, gap: mpq
) -> RefinedFlow | None:
    """An exact flow next to the rough one, with the same arcs at their bounds, so that the same cuts prove it."""
    elements, high = transport.elements, transport.high
    bits = 44
    stray = min(float(gap / weights.largest_p) / 32, 1e-10)
    low, upper = np.maximum(rough - stray, 0), np.minimum(rough + stray, high)
    is_fixed = transport.is_constant.copy()
    low[is_fixed] = upper[is_fixed] = transport.whole_flow[is_fixed]
    for cut in cuts:
        arcs, roles = np.divmod(np.array(cut.codes, np.int64), 4)
        at_bound = ~is_fixed[arcs] & (roles != flow_levels.AT_LEVEL)
        low[arcs[at_bound]] = upper[arcs[at_bound]] = np.where(roles == flow_levels.FULL, high[arcs], 0)[at_bound]
        is_fixed[arcs] = True
    is_unused = (rough <= 4 * _NOISE) & (np.arange(len(high)) < len(elements))
    low[is_unused] = upper[is_unused] = 0

    # No payoff may pass the value, and those that reach it need its denominator.
    near = np.flatnonzero(upper[: len(elements)] > weights.capacity_at_least(value, elements))
    near = near[~weights.safe[elements[near]]]
    limit = weights.usage_limit(value, elements[near])
    scale = int(common_denominator(limit))
    unit = scale << bits
    lows, uppers = (np.array([int(x) * scale for x in (own * 2.0**bits).tolist()], object) for own in (low, upper))
    uppers[near] = np.minimum(uppers[near], floors(limit, unit))
    shipment = transport.ship(uppers, unit, np.minimum(lows, uppers))
    return (
        RefinedFlow(shipment.flow, unit, rationals(map(mpq, rough[: len(elements)].tolist())))
        if shipment.is_complete
        else None
    )
