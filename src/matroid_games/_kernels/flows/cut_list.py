"""A list of cuts in two flat arrays, for kernels to fill and for Python to read."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from matroid_games._base.arrays import Indices
from matroid_games._kernels.runtime import step, view


class CutList(NamedTuple):
    entries: Indices
    start: Indices  # by cut, and then where the last one ends
    length: Indices  # in cuts, as one number


def cut_list(edges: int) -> CutList:
    """Until it `is_full`, it has space for one more cut of all edges."""
    return CutList(np.empty(4 * edges + 4, np.int64), np.zeros(edges + 2, np.int64), np.zeros(1, np.int64))


def drained(cuts: CutList) -> list[Indices]:
    borders, cuts.length[0] = cuts.start[: cuts.length[0] + 1].tolist(), 0
    entries = cuts.entries[: borders[-1]].copy()
    return [entries[start:stop] for start, stop in pairwise(borders)]


@step
def is_full(cuts: CutList) -> bool:
    return bool(4 * cuts.start[cuts.length[0]] > 3 * len(cuts.entries) or cuts.length[0] + 1 == len(cuts.start))


@view
def last_cut(cuts: CutList) -> Indices:
    return cuts.entries[cuts.start[cuts.length[0] - 1] : cuts.start[cuts.length[0]]]


@step
def append_cut(cuts: CutList, entries: Indices) -> None:
    start = cuts.start[cuts.length[0]]
    for index in range(len(entries)):
        cuts.entries[start + index] = entries[index]
    cuts.length[0] += 1
    cuts.start[cuts.length[0]] = start + len(entries)
