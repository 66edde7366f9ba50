"""The violated sets round a root.

Problem: the same as Barahona's algorithm, where one large set is violated or nearly so.
Source: Padberg and Wolsey 1983 and Cunningham 1985: one maximum flow gives the most violated set that holds a node.
Bound: two maximum flows for the whole graph, and one local flow for each node.

Give each component a root that carries nothing, and orient the capacities as evenly as they go. The nodes that still
have excess, with all that they reach, are the most violated set round the root. There is no other just if one unit can
leave every set without a root, along shares or into its own slack.
"""

import numpy as np

from matroid_games._base.arrays import Indices, Mask
from matroid_games._kernels.flows.barahona import UNLIMITED
from matroid_games._kernels.flows.residual import distances
from matroid_games._solvers.trees.minor import Minor
from matroid_games._solvers.trees.polytope.barahona import in_violated_sets
from matroid_games._solvers.trees.polytope.orientation import RootedOrientation
from matroid_games._solvers.trees.polytope.violated_sets import ViolatedSets


def from_roots(minor: Minor, capacity: Indices, unit: int) -> ViolatedSets | Mask:
    """The violated sets if each holds a root. Otherwise some edges among which there is one that does not."""
    orientation = RootedOrientation(minor, capacity, unit)
    orientation.balance()
    ends, share, excess, roots = minor.ends, orientation.share, orientation.excess, orientation.roots
    is_reached = distances(orientation.network, excess > 0, share.ravel() > 0) >= 0
    # Excess hides the sets that are violated by less. After rounding up those are the tight ones, which must show.
    violation = np.bincount(minor.node_component, excess.clip(0))
    if (is_slight := (violation > 0) & (violation < unit)).any():
        excess[roots[is_slight]] = -UNLIMITED
        orientation.balance()
    if (is_violated := in_violated_sets(minor, orientation, unit)).any():
        return np.asarray(is_violated[ends].all(axis=1))
    is_inside = is_reached[ends].all(axis=1) & (capacity > 0)
    return ViolatedSets(minor, np.where(is_inside, roots[minor.component], -1), ends, share)
