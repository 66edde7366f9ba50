"""Make a dense digraph sparse before it is packed: each shaving uses up about one arc into every node."""

import numpy as np

from matroid_games._base import progress
from matroid_games._base.arrays import Floats, Integers, stable_order
from matroid_games._solvers.arborescences.cuts import Cuts
from matroid_games._solvers.arborescences.shavings import Shavings, narrow_root_cut

_DENSE = 16  # arcs for each node
_SPARSE = 8  # With fewer, small sets would be left short.
_MOST_SHAVINGS = 4  # for each arc of an average node
_ATTEMPTS = 3
_GRADES = 1000  # of thickness
_BLUR = 0.1  # so that equal arcs go in no order


def thinned(cuts: Cuts, capacity: Integers, unit: int) -> Shavings | None:
    """What is left suffices. None if the digraph is not evenly dense, or has too many narrow cuts."""
    if np.count_nonzero(capacity) < _DENSE * cuts.nodes:
        return None
    narrow = narrow_root_cut(cuts, capacity, unit)
    for _ in range(_ATTEMPTS):
        shavings = _thin(Shavings(cuts, capacity, unit, narrow))
        if (demand := shavings.demand) == unit:
            break
        if not demand or not (short := cuts.short(np.minimum(shavings.left, demand), demand)):
            return shavings
        narrow += short
    return None


def _thin(shavings: Shavings) -> Shavings:
    """The thickest arborescence sets the order and the length, and the nodes use their thinnest arcs first."""
    left, nodes, unit, random = shavings.left, shavings.nodes, shavings.demand, np.random.default_rng(0)
    thickness, has_room = _shares(left, unit), left.astype(bool)
    while shavings.demand and (count := has_room.sum()) > _SPARSE * nodes:
        progress.status(f"packing arborescences: {count:,} arcs left")
        grade = (_GRADES * (1 - thickness / thickness.max() + _BLUR * random.random(len(left)))).astype(np.int64)
        if not len(thickest := shavings.cheapest(has_room, grade)):
            break
        length = min(left[thickest].min(), shavings.demand)
        if _MOST_SHAVINGS * int(count) * length < nodes * shavings.demand:
            break
        is_thin = shavings.forward(thickest, 1 + random.random(nodes)) & has_room & (shavings.narrow_cuts == 0)
        is_thin[thickest] = False
        thin = np.flatnonzero(is_thin)
        arcs = np.append(thin[stable_order(grade.max() - grade[thin])], thickest)
        used = shavings.take(arcs, left[arcs], length)
        thickness[used], has_room[used] = _shares(left[used], unit), left[used].astype(bool)
    return shavings


def _shares(amounts: Integers, unit: int) -> Floats:
    return np.array([int(amount) / unit for amount in amounts])
