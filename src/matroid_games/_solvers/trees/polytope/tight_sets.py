"""The tight sets of a point of the spanning-tree polytope.

Problem: prove that a usage lies in the polytope, and split the graph at every tight set.
Source: Picard and Queyranne 1980: all minimum cuts can be read off one residual graph. The rounding is ours.
Bound: one search for violated sets for each depth of splitting.

The usage is rounded strictly up, so that every tight set shows as violated. A piece in which only the whole is
violated is *loose*: each of its proper sets has slack, exactly, whatever the rounding.
"""

import numpy as np

from matroid_games._base.arrays import Integers, Mask, Rationals
from matroid_games._base.exact import floors, totals_by_label
from matroid_games._solvers.trees.minor import Minor, finest_unit
from matroid_games._solvers.trees.polytope.search import exact_units, find_violated, fixed_point


def loose_pieces_quickly(minor: Minor, usage: Rationals) -> tuple[Minor, Mask]:
    """The same edges in loose pieces, and the components of `minor` where 64 bits could not tell."""
    unit = finest_unit(minor) // 2
    pieces, doubtful = _split_at_ties(minor, usage, fixed_point(usage, unit) + 1, unit)
    return pieces, minor.in_component_with(doubtful | (usage <= 0))


def loose_pieces_exactly(minor: Minor, usage: Rationals) -> Minor:
    """The same edges in loose pieces, for a positive usage that is known to lie in the polytope."""
    # At this unit, a set that is not tight has more slack than the rounding and all small shares add up to.
    unit = exact_units(minor, usage) * 4 * len(minor) ** 2
    pieces, doubtful = _split_at_ties(minor, usage, floors(usage, unit) + 1, unit)
    assert not doubtful.any()
    return pieces


def _split_at_ties(minor: Minor, usage: Rationals, rounded_up: Integers, unit: int | Integers) -> tuple[Minor, Mask]:
    doubtful = np.zeros(len(minor), bool)
    unsettled = np.arange(len(minor))
    ends = np.empty_like(minor.ends)
    whole, first_node = minor, 0
    while len(unsettled):
        own_unit = unit if isinstance(unit, int) else unit[unsettled]
        violated = find_violated(minor, rounded_up[unsettled], own_unit)
        pieces = violated.pieces()
        ends[unsettled] = first_node + pieces.ends
        first_node += pieces.nodes

        used = totals_by_label(usage[unsettled], pieces.component, len(pieces.ranks))
        is_no_tie = minor.in_component_with((used != pieces.ranks)[pieces.component] | ~violated.inside)
        doubtful[unsettled[is_no_tie]] = True
        rank = pieces.ranks[pieces.component]
        again = ~is_no_tie & (rank > 1) & (rank < minor.ranks[minor.component])
        minor, unsettled = pieces.restrict(again), unsettled[again]
    return Minor.of(whole.elements, ends), doubtful
