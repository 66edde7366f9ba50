"""The defender's mixture: spanning forests with exactly a given usage."""

import numpy as np

from matroid_games._base import progress
from matroid_games._base.arrays import Integers, Rationals, numbered, positions_by_label
from matroid_games._base.collector import collector_paused
from matroid_games._base.exact import ONE, ZERO, floors
from matroid_games._model.rotation import Rotation
from matroid_games._solvers.arborescences.packing import pack_parts
from matroid_games._solvers.threads import in_threads
from matroid_games._solvers.timeline import Timeline
from matroid_games._solvers.trees.choice import suits_bypasses
from matroid_games._solvers.trees.membership import units_by_component
from matroid_games._solvers.trees.minor import Minor
from matroid_games._solvers.trees.orienting import both_ways, orient
from matroid_games._solvers.trees.scaling import mix_by_scaling
from matroid_games._solvers.trees.series_parallel import Reduction, Switches

_FEW_MERGES = 20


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
    is_packed = suits_bypasses(pieces, usage, units)
    _pack(timeline, pieces.restrict(is_packed), usage[is_packed], units[np.unique(pieces.component[is_packed])])
    others = pieces.restrict(~is_packed)
    (_scale if _has_little_to_merge(others) else _mix_reduced)(timeline, others, usage[~is_packed])
    return timeline.rotation()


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
    pairs = numbered(pieces.pair)[0]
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
