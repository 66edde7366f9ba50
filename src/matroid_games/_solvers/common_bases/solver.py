"""The game on the common bases of two matroids (section 5 of the paper).

Both matroids are cut down to the size of a largest common independent set, so that those are common bases.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from matroid_games._base.arrays import Rationals
from matroid_games._base.bitsets import Bits, bits_at
from matroid_games._base.text import counted
from matroid_games._model.answer import WIDEST_GAP
from matroid_games._model.games.common_bases import CommonBaseGame
from matroid_games._model.matroids.matroid import Matroid
from matroid_games._model.rotation import Rotation
from matroid_games._model.weights import Weights
from matroid_games._solvers.common_bases.alignment import Face, align, unavoidable_in
from matroid_games._solvers.common_bases.mixture import mix_common_bases
from matroid_games._solvers.common_bases.relaxation import Relaxation
from matroid_games._solvers.equilibrium import Equilibrium
from matroid_games._solvers.exchanges.base import Exchanges
from matroid_games._solvers.exchanges.choice import MethodsOf, flow_form_of, with_exchanges
from matroid_games._solvers.flows.forms import common_rank, joined
from matroid_games._solvers.flows.solver import solve_transport
from matroid_games._solvers.newton import Cut, newton
from matroid_games._solvers.precision import Precision

_SHORT = 160  # bits. Unless it is refined, the usage is free to be rounded, which keeps the mixture quick.


def solve_common_base_game(methods_of: MethodsOf, game: CommonBaseGame, weights: Weights, refine: bool) -> Equilibrium:
    first, second = (flow_form_of(methods_of, matroid) for matroid in game._matroids)
    if first and second:
        rank = common_rank(first, second)
        found = solve_transport(joined(first, second, rank), weights, Cut(np.empty(0, np.int64), 0))
    else:
        rank, found = _by_exchanges(methods_of, game._matroids, weights)
    if all(matroid.rank() == rank for matroid in game._matroids):
        return found
    size = counted(rank, "element")
    note = f"there is no common basis: the defender plays the largest common independent sets, of {size}"
    return replace(found, notes=[note])


def _by_exchanges(methods_of: MethodsOf, matroids: list[Matroid], weights: Weights) -> tuple[int, Equilibrium]:
    basis = with_exchanges(methods_of, matroids, largest_common)
    relaxation = Relaxation(methods_of, matroids, basis.bit_count())

    def mixture(usage: Rationals | None, limit: Rationals | None) -> Rotation:
        assert usage is not None
        rest = basis, relaxation.binding(usage), usage, usage if limit is None else limit
        return with_exchanges(methods_of, matroids, lambda *own: mix_common_bases(methods_of, own, *rest))

    def solved(precision: Precision) -> Equilibrium:
        return with_exchanges(methods_of, matroids, lambda *_: relaxation.solved(weights.with_safe_last(), precision))

    first = solved(Precision(WIDEST_GAP * weights.largest_p, _SHORT))
    value = first.value
    if value.value < -weights.least_cost:  # A safe element is the best target.
        value = newton(weights, Cut(np.empty(0, np.int64), 0), lambda _: None)

    def refined(precision: Precision) -> Equilibrium:
        found = first if first.rounded_payoffs is None else solved(precision)
        payoffs = found.rounded_payoffs
        return Equilibrium(
            value,
            first.blocks,
            found.refined_usage,
            partial(mixture, found.refined_usage, None),
            rounded_payoffs=None if payoffs is None else np.where(weights.safe, -weights.cost, payoffs),
            unavoidable=with_exchanges(
                methods_of, matroids, lambda *own: unavoidable_in(list(map(Face.whole, own)), basis)
            ),
        )

    any_mixture = partial(mixture, first.refined_usage, weights.usage_limit(value.value, np.arange(len(weights))))
    return basis.bit_count(), Equilibrium(value, first.blocks, None, any_mixture, refined=refined)


def largest_common(*exchanges: Exchanges) -> Bits:
    size = len(exchanges[0].matroid.elements)
    everything = np.arange(size)
    first = exchanges[0].matroid._greedy(everything)
    second = exchanges[1].matroid._greedy(np.append(first, np.setdiff1d(everything, first)))
    bases = align(list(map(Face.whole, exchanges)), [bits_at(first, size), bits_at(second, size)], (1 << size) - 1)
    return bases[0] & bases[1]
