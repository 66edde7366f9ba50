"""Find overloaded sets with one flow for the whole graph, and a local test of each node.

Give each component a root that carries nothing, and spread the load over the other nodes as well as it
goes. What is still overloaded, with all that its load could move to, forms the most overloaded set around the
root. There is no other if one unit can leave every set without a root, along shares or into its own room.
"""

import numpy as np

from matroid_games._base.arrays import Indices, Mask, adjacency
from matroid_games._kernels.components import distances
from matroid_games._kernels.orientation import ENDLESS
from matroid_games._solvers.trees.arrivals import suspects
from matroid_games._solvers.trees.minor import Minor
from matroid_games._solvers.trees.orienting import Spreading
from matroid_games._solvers.trees.overload import Overload


def from_roots(minor: Minor, capacity: Indices, unit: int) -> Overload | Mask:
    """The overloaded sets if each holds a root. Otherwise some edges among which there is one that does not."""
    flow = Spreading(minor, capacity, unit)
    flow.spread()
    ends, share, excess, roots = minor.ends, flow.share, flow.excess, flow.roots
    if (is_suspect := suspects(minor, share, unit, roots)).any():
        return np.asarray(is_suspect[ends].all(axis=1))

    is_loaded = share > 0
    along_shares = adjacency(ends[is_loaded], ends[:, ::-1][is_loaded], minor.nodes)
    reached = distances(*along_shares, np.flatnonzero(excess > 0)) >= 0
    excess[roots] = -ENDLESS  # As far as it can, the overload ends on the root.
    flow.spread()
    is_inside = reached[ends].all(axis=1) & (capacity > 0)
    return Overload(minor, np.where(is_inside, roots[minor.component], -1), ends, share)
