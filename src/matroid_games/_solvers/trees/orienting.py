"""Split each edge's load between its two ends, so that a root carries nothing and other nodes at most a unit."""

import numpy as np

from matroid_games._base.arrays import Floats, Indices, Integers
from matroid_games._kernels.components import distances
from matroid_games._kernels.max_flow import Network, network_of
from matroid_games._kernels.push_relabel import move_excess
from matroid_games._kernels.wide import narrowed, widened, widened_like
from matroid_games._solvers.trees.minor import Minor, finest_unit

_WIDE = 16  # edges from the heaviest node to the farthest
_LANDMARKS = 4


class Spreading:
    """`share` has a row for each edge, by end. `excess` is the load, by node, beyond what it may carry."""

    def __init__(self, minor: Minor, load: Integers, unit: int | Integers) -> None:
        """The unit may be given by node."""
        ends = minor.ends
        unit = np.broadcast_to(np.asarray(unit, load.dtype), minor.nodes)
        rough = load * 1024 // unit[ends[:, 0]] if load.dtype == object else load
        weight = np.bincount(ends.ravel(), np.repeat(rough.astype(float), 2)).astype(float)
        self._network: Network = network_of(ends, minor.nodes)
        self.roots = _roots(minor, self._network, weight)
        weight[self.roots] = np.inf
        on_first = weight[ends[:, 0]] <= weight[ends[:, 1]]
        self.share: Integers = np.column_stack([np.where(on_first, load, 0), np.where(on_first, 0, load)])
        self.excess: Integers = -unit
        self.excess[self.roots] = 0
        np.add.at(self.excess, ends.ravel(), self.share.ravel())

    def spread(self) -> None:
        """Move as much excess as can be moved."""
        largest = np.abs(self.excess).sum() + self.share.max() if self.share.dtype == object else 0
        room = widened(np.append(self.share, self.share[0, 0]), largest)
        excess = widened_like(room, self.excess)
        move_excess(self._network, room, excess)
        self.share[:] = narrowed(room[:-1]).reshape(-1, 2)
        self.excess[:] = narrowed(excess)


def _roots(minor: Minor, network: Network, weight: Floats) -> Indices:
    """Of each component: the heaviest node, or in a wide one the middle.

    The large sets of a mesh are nearly full, with a thin share on each of many edges that lead in. One that holds the
    root need not be entered at all.
    """
    heaviest, neighbours = minor.highest(weight), (network.first_half, network.head[network.halves])
    first = distances(*neighbours, heaviest)
    if not (is_wide := first[minor.highest(first)] >= _WIDE).any():
        return heaviest
    from_landmarks = [distances(*neighbours, minor.highest(first))]
    for _ in range(_LANDMARKS - 1):
        from_landmarks.append(distances(*neighbours, minor.highest(np.min(from_landmarks, axis=0))))
    return np.where(is_wide, minor.highest(-np.square(from_landmarks).sum(axis=0)), heaviest)


def orient(minor: Minor, usage: Integers, unit: int | Integers) -> tuple[Indices, Integers]:
    """The edges' ends, renumbered so that node 0 stands for a root of each component, and the share of each end."""
    flow = Spreading(minor, usage.astype(np.int64) if np.max(unit) <= finest_unit(minor) else usage, unit)
    flow.spread()
    is_other = np.ones(minor.nodes, bool)
    is_other[flow.roots] = False
    return (np.cumsum(is_other) * is_other)[minor.ends], flow.share.ravel()


def both_ways(ends: Indices) -> Indices:
    """Arc 2e + i is edge e entered at its end i."""
    return np.column_stack([ends[:, ::-1].ravel(), ends.ravel()])
