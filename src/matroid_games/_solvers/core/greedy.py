"""The cheapest usage on one matroid, given a way to find its violated sets.

Problem: a base of least convex cost, with its dual.
Source: Edmonds' greedy algorithm on a polymatroid, as Cunningham 1985 and Barahona 2006 use it to reinforce a network.
Bound: O(log m) searches for violated sets.

Give each element its knee as a capacity, and then lift the capacities one by one, the cheapest first. An element is
*spanned* once it lies in a violated set, and its dual is the extra cost of the lift that brings this about. We find all
those moments by one bisection, since what is spanned half way splits the matroid into two independent minors.
"""

from collections.abc import Callable

import numpy as np
from gmpy2 import mpq

from matroid_games._base import progress
from matroid_games._base.arrays import Indices, Mask
from matroid_games._base.exact import ZERO, filled, places, totals_by_label
from matroid_games._solvers.core.convex_cost import ConvexCost, Optimum

LIFTED = mpq(2)  # as a capacity. Any above 1 is a violated set by itself.

# Given each element's block and whether it is lifted: those that are spanned in the minor of their block.
SpannedIn = Callable[[Indices, Mask], Mask]


def greedy_optimum(cost: ConvexCost, spanned_in: SpannedIn, basis_by_block: Callable[[Indices], Indices]) -> Optimum:
    """`basis_by_block` gives a basis that prefers lower blocks. The lift that spans a block makes up what it lacks."""
    order = np.argsort(places(cost.extra)[1], kind="stable")
    block, count = lifts_until_spanned(order, spanned_in, len(order)), len(order) + 1
    lack = np.bincount(block[basis_by_block(block)], minlength=count) - totals_by_label(cost.knee, block, count)
    beyond_knee = filled(len(order))
    beyond_knee[order] = lack[1:]
    return Optimum(beyond_knee, np.append(ZERO, cost.extra[order])[block])


def lifts_until_spanned(order: Indices, spanned_in: SpannedIn, size: int) -> Indices:
    """By element: how many of those in `order` must be lifted."""
    turn = np.full(size, len(order) + 1)
    turn[order] = 1 + np.arange(len(order))
    low, high = np.zeros_like(turn), np.full_like(turn, len(order))
    while (low < high).any():
        progress.status("finding the cheapest plan")
        middle = (low + high) // 2
        is_spanned = spanned_in(low, turn <= middle) | (low == high)
        low, high = np.where(is_spanned, low, middle + 1), np.where(is_spanned, middle, high)
    return low
