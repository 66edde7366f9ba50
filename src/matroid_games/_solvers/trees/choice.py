"""Which pieces are packed by bypasses. The others are scaled, once their chains and bundles are merged."""

import numpy as np

from matroid_games._base.arrays import Indices, Integers, Mask, Rationals, adjacency
from matroid_games._base.exact import nearest_floats
from matroid_games._kernels.components import distances
from matroid_games._solvers.trees.minor import Minor

_SHORT = 2**20  # A short denominator is scaled to its last bit, which is quick.
_LARGE = 2000  # edges
_LARGE_IF_MAIN = 400  # Many such pieces are quicker packed all at once.
_LONG = 150  # edges from end to end. In a ladder, only the nodes at the far end can be bypassed.
_LONG_IF_SHORT = 40
_LONG_CHAIN = 150  # edges. Bypasses along a chain take time in the square of its length.
_LIGHT = 1.7  # the usage of a node's edges in all. A node can be bypassed up to 2.
_FEW_LIGHT = 0.2  # as a share of a piece's nodes, as are the next two
_FEW_LIGHT_IF_SHORT = 0.5
_MANY_IN_CHAINS = 0.3


def suits_bypasses(pieces: Minor, usage: Rationals, units: Integers) -> Mask:
    """By edge. In a large or long piece with hardly a light node, they come slowly or multiply the changes."""
    is_short, is_in_chain = units < _SHORT, pieces.degree <= 2
    is_long = _lengths(pieces) >= np.where(is_short, _LONG_IF_SHORT, _LONG)
    is_large = np.bincount(pieces.component) >= np.clip(len(pieces) // 2, _LARGE_IF_MAIN, _LARGE)
    is_light = is_in_chain | (np.bincount(pieces.ends.ravel(), np.repeat(nearest_floats(usage), 2)) <= _LIGHT)
    light, in_chains = (np.bincount(pieces.node_component, own) / pieces.ranks for own in (is_light, is_in_chain))
    is_even = light < np.where(is_short, _FEW_LIGHT_IF_SHORT, _FEW_LIGHT)
    is_slow = (is_large | is_long) & (is_even | (in_chains > _MANY_IN_CHAINS))
    return np.asarray(~(is_slow[pieces.component] | _is_beside_long_chain(pieces)))


def _lengths(pieces: Minor) -> Indices:
    """By piece: the edges from its first node to the farthest."""
    firsts, neighbours = np.unique(pieces.node_component, return_index=True)[1], pieces.ends[:, ::-1].ravel()
    distance = distances(*adjacency(pieces.ends.ravel(), neighbours, pieces.nodes), firsts)
    return distance[pieces.highest(distance)]


def _is_beside_long_chain(pieces: Minor) -> Mask:
    """By edge: whether its piece has one."""
    is_in_chain = (pieces.degree == 2)[pieces.ends].all(axis=1)
    chains = pieces.restrict(is_in_chain)
    is_in_chain[is_in_chain] = chains.ranks[chains.component] >= _LONG_CHAIN
    return pieces.in_component_with(is_in_chain)
