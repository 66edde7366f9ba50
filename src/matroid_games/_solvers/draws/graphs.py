"""Swap rounding on a graph.

Problem: one random pure strategy with the usages of a rotation, and as little else in common with it as can be.
Source: Chekuri, Vondrák and Zenklusen 2010: merge the steps two at a time, by exchanges that each toss their own coin.
Bound: O(log steps) passes over the rotation's changes, and for trees a walk toward the root in each exchange.

Neighbouring steps differ little, so ranges of steps are halved again and again. A range keeps only the links that
change within it, with those that it always uses contracted. All ranges of one length lie side by side as one graph.
"""

import random
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from matroid_games._base.arrays import Indices, Mask, numbered
from matroid_games._base.graphs import parts_of, strong_parts_of
from matroid_games._kernels.flows.residual import network_of
from matroid_games._kernels.packing.swap_rounding import merge_forests
from matroid_games._model.rotation import Rotation
from matroid_games._solvers.draws.coins import keep_first_half

# Given the links that just one of two strategies has, whether that is the first, and a coin for each: those to keep.
Merge = Callable[[Indices, int, Mask, Mask], Mask]


class _Ranges(NamedTuple):
    """Of one length. An entry is a link that changes within a range."""

    range: Indices  # by entry
    ends: Indices
    half: Indices  # by entry and half: its entry there, or −2 if that half never uses it, or −1 if it always does


def scrambled_links(rotation: Rotation, ends: Indices, merge: Merge, source: random.Random) -> Indices:
    varying, levels = _halved(rotation, ends)
    is_chosen = np.empty(0, bool)
    for level, own in enumerate(levels, 1):
        first, second = np.append(is_chosen, [False, True])[own.half.T]
        differ, is_chosen = np.flatnonzero(first != second), first & second
        common = own.ends[is_chosen]
        nodes, pairs = numbered(parts_of(common, int(own.ends.max(initial=-1)) + 1)[1][own.ends[differ]].ravel())
        coins = keep_first_half(rotation, level, own.range[differ], source)
        is_chosen[differ] = merge(pairs.reshape(-1, 2), len(nodes), first[differ], coins) if len(differ) else False
    return np.union1d(np.setdiff1d(rotation.strategy(0), varying), varying[is_chosen])


def _halved(rotation: Rotation, ends: Indices) -> tuple[Indices, list[_Ranges]]:
    """The links that ever change, and the ranges from two steps up to all."""
    element, step, is_add = rotation.by_element
    is_later = step > 0
    was_used = ~is_add[is_later]  # by change: just before it
    element, step = element[is_later], step[is_later]
    varying, entry = np.unique(element, return_inverse=True)
    own_ends = parts_of(ends[np.setdiff1d(rotation.strategy(0), varying)], int(ends.max()) + 1)[1][ends[varying]]
    levels = []
    for level in range((len(rotation) - 1).bit_length(), 0, -1):
        nodes, own_ends = numbered(own_ends.ravel())
        own_ends, is_first = own_ends.reshape(-1, 2), np.diff(entry, prepend=-1) > 0
        is_last = np.roll(is_first, -1)
        # A half without a change of its own is as before the entry's first change, or as after its last.
        half = np.column_stack([was_used[is_first], ~was_used[is_last]]) - 2
        own_range = step[is_first] >> level
        is_inner = step & (1 << level - 1) - 1 > 0
        side, step, was_used = step[is_inner] >> level - 1 & 1, step[is_inner], was_used[is_inner]
        is_new = np.diff(key := 2 * entry[is_inner] + side, prepend=-1) > 0
        half.ravel()[key[is_new]] = np.arange(np.count_nonzero(is_new))
        is_short = (2 * own_range + 1 << level - 1) >= len(rotation)  # It has no second half.
        half[is_short, 1] = half[is_short, 0]
        levels.append(_Ranges(own_range, own_ends, half))
        doubled = (2 * own_ends[:, None] + np.arange(2)[:, None]).reshape(-1, 2)
        own_ends = parts_of(doubled[half.ravel() == -1], 2 * len(nodes))[1][doubled[key[is_new]]]
        entry = np.cumsum(is_new) - 1
    return varying, levels[::-1]


def by_symmetric_exchanges(ends: Indices, nodes: int, is_in_first: Mask, coins: Mask) -> Mask:
    """For forests. Then no two links are positively correlated."""
    return merge_forests(network_of(ends, nodes), is_in_first, coins)


def by_alternating_cycles(ends: Indices, nodes: int, is_in_first: Mask, coins: Mask) -> Mask:
    """For matchings, which differ by alternating cycles and paths."""
    return _by_groups(parts_of(ends, nodes)[1][ends[:, 0]], is_in_first, coins)


def by_strong_components(ends: Indices, nodes: int, is_in_first: Mask, coins: Mask) -> Mask:
    """For arborescences. Any cycle would lie in one strong component, where all nodes follow the same one."""
    return _by_groups(strong_parts_of(ends, nodes)[1][ends[:, 1]], is_in_first, coins)


def _by_groups(group: Indices, is_in_first: Mask, coins: Mask) -> Mask:
    _, leader, place = np.unique(group, return_index=True, return_inverse=True)
    return np.asarray(is_in_first == coins[leader][place])
