"""The defender's mixture: spanning forests with exactly a given usage."""

import numpy as np

from matroid_games._base import progress
from matroid_games._base.arrays import Indices, Integers, Mask, Rationals, adjacency, numbered, positions_by_label
from matroid_games._base.collector import collector_paused
from matroid_games._base.exact import ONE, ZERO, floors, nearest_floats
from matroid_games._kernels.components import distances
from matroid_games._model.rotation import Rotation
from matroid_games._solvers.arborescences.packing import pack_parts
from matroid_games._solvers.threads import in_threads
from matroid_games._solvers.timeline import Timeline
from matroid_games._solvers.trees.membership import units_by_component
from matroid_games._solvers.trees.minor import Minor
from matroid_games._solvers.trees.orienting import both_ways, orient
from matroid_games._solvers.trees.scaling import mix_by_scaling
from matroid_games._solvers.trees.series_parallel import Reduction, Switches

_LARGE_PIECE = 2000  # edges
_LARGE_IF_MAIN = 400  # Many such pieces are quicker packed all at once.
_LONG_PIECE = 150  # edges from end to end. In a ladder, only the nodes at the far end can be bypassed.
_LONG_PIECE_IF_SHORT = 40
_FEW_MERGES = 20
_LONG_CHAIN = 150  # edges. Bypasses along a chain take time in the square of its length.
_MANY_IN_CHAINS = 0.3  # as a share of a piece's nodes
_LIGHT = 1.7  # the usage of a node's edges in all. A node can be bypassed up to 2.
_FEW_LIGHT = 0.2  # as a share of a piece's nodes
_FEW_LIGHT_IF_SHORT = 0.5  # A short denominator is scaled to its last bit, which is quick.
_SHORT = 2**20


def mix_forests(pieces: Minor, usage: Rationals) -> Rotation:
    """`usage` lies in the base polytope of `pieces`. The result is in the game's elements."""
    progress.status("mixing the defender's trees")
    timeline = Timeline()
    is_used = usage.astype(bool)
    pieces, usage = pieces.restrict(is_used), usage[is_used]
    is_always = usage == 1
    timeline.add_at(ZERO, pieces.elements[is_always])
    pieces, usage = pieces.contract(is_always), usage[~is_always]

    units = units_by_component(pieces, usage)
    is_packed = ~(_is_large_and_even(pieces, usage, units)[pieces.component] | _is_for_merging(pieces))
    _pack(timeline, pieces.restrict(is_packed), usage[is_packed], units[np.unique(pieces.component[is_packed])])
    others = pieces.restrict(~is_packed)
    (_scale if _has_little_to_merge(others) else _mix_reduced)(timeline, others, usage[~is_packed])
    return timeline.rotation()


def _is_for_merging(pieces: Minor) -> Mask:
    """By edge: whether its piece has a long chain, or is large and has many short ones."""
    is_in_chain = (pieces.degree == 2)[pieces.ends].all(axis=1)
    chains = pieces.restrict(is_in_chain)
    is_in_chain[is_in_chain] = chains.ranks[chains.component] >= _LONG_CHAIN
    has_many = np.bincount(pieces.node_component, pieces.degree == 2) > _MANY_IN_CHAINS * pieces.ranks
    return pieces.in_component_with(is_in_chain) | (has_many & (pieces.ranks >= _LARGE_PIECE))[pieces.component]


def _is_large_and_even(pieces: Minor, usage: Rationals, units: Integers) -> Mask:
    """By piece. Where hardly a node is light, bypasses come slowly or multiply the changes, and scaling is better."""
    ends = pieces.ends.ravel()
    is_light = (pieces.degree <= 2) | (np.bincount(ends, np.repeat(nearest_floats(usage), 2)) <= _LIGHT)
    few = np.where(units < _SHORT, _FEW_LIGHT_IF_SHORT, _FEW_LIGHT)
    has_few = np.bincount(pieces.node_component, is_light) < few * pieces.ranks
    is_long = _lengths(pieces) >= np.where(units < _SHORT, _LONG_PIECE_IF_SHORT, _LONG_PIECE)
    is_large = np.bincount(pieces.component) >= np.clip(len(pieces) // 2, _LARGE_IF_MAIN, _LARGE_PIECE)
    return np.asarray(has_few & (is_long | is_large))


def _lengths(pieces: Minor) -> Indices:
    """By piece: the edges from its first node to the farthest."""
    firsts, neighbours = np.unique(pieces.node_component, return_index=True)[1], pieces.ends[:, ::-1].ravel()
    distance = distances(*adjacency(pieces.ends.ravel(), neighbours, pieces.nodes), firsts)
    lengths = np.zeros(len(firsts), np.int64)
    np.maximum.at(lengths, pieces.node_component, distance.astype(np.int64))
    return lengths


def _pack(timeline: Timeline, pieces: Minor, usage: Rationals, units: Integers) -> None:
    """As arborescences, after Frank (1978). Pieces go together if their units are about equally long."""
    length = np.array([(unit.bit_length() // 50).bit_length() for unit in units], np.int64)
    for edges in positions_by_label(length[pieces.component]):
        own, own_units = pieces.restrict(edges), units[np.unique(pieces.component[edges])]
        ends, share = orient(own, floors(usage[edges], own_units[own.component]), own_units[own.node_component])
        part = np.zeros(ends.max() + 1, np.int64)
        part[ends] = own.component[:, None]
        pack_parts(timeline, np.repeat(own.elements, 2), both_ways(ends), share, own_units, part)


def _scale(timeline: Timeline, pieces: Minor, usage: Rationals) -> None:
    edges = list(positions_by_label(pieces.component))
    rotations = in_threads(lambda own: mix_by_scaling(pieces.restrict(own), usage[own]), edges, [True] * len(edges))
    for own, rotation in zip(edges, rotations, strict=True):
        timeline.add_rotation(rotation, pieces.elements[own])


def _has_little_to_merge(pieces: Minor) -> bool:
    """A chain or a bundle needs a tree for each of its edges, and any block needs some tens."""
    pairs = numbered(pieces.ends.min(axis=1) * pieces.nodes + pieces.ends.max(axis=1))[0]
    return bool(len(pieces) - len(pairs) + (pieces.degree <= 2).sum() <= _FEW_MERGES)


@collector_paused()
def _mix_reduced(timeline: Timeline, pieces: Minor, usage: Rationals) -> None:
    """Merge edges in series and in parallel, mix what is left, and undo the merges."""
    reduction = Reduction(pieces, usage)
    core = reduction.core
    rotation = mix_forests(core, reduction.core_usage)
    edge, is_merged = rotation.element, reduction.is_merged[rotation.element]
    timeline.add(rotation.clock, pieces.elements[edge[~is_merged]], rotation.step[~is_merged])
    merged: dict[int, Switches] = {edge: [] for edge in core.elements[reduction.is_merged[core.elements]].tolist()}
    for switched, time in zip(edge[is_merged].tolist(), rotation.clock[rotation.step[is_merged]], strict=True):
        merged[switched].append(time)
    for switches in merged.values():
        if len(switches) % 2:
            switches.append(ONE)
    elements = pieces.elements.tolist()
    timeline.add_switches((elements[edge], switches) for edge, switches in reduction.undo(merged).items())
