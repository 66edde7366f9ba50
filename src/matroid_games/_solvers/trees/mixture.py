"""The defender's mixture: spanning forests with exactly a given usage."""

import numpy as np

from matroid_games import _progress
from matroid_games._arrays import Indices, Rationals, positions_by_label
from matroid_games._exact import ONE, ZERO
from matroid_games._rotation import Rotation
from matroid_games._solvers.caratheodory import most_steps, thin
from matroid_games._solvers.threads import in_threads
from matroid_games._solvers.timeline import Timeline
from matroid_games._solvers.trees.minor import Minor
from matroid_games._solvers.trees.scaling import mix_by_scaling
from matroid_games._solvers.trees.series_parallel import Reduction, Switches

_LARGE_BLOCK = 500  # edges


def mix_forests(pieces: Minor, usage: Rationals, game_size: int) -> Rotation:
    """`usage` lies in the base polytope of `pieces`. The result is in the game's elements."""
    _progress.status("mixing the defender's trees")
    timeline = Timeline()
    is_bridge = np.bincount(pieces.component)[pieces.component] == 1
    timeline.add_at(ZERO, pieces.elements[is_bridge])
    pieces = pieces.restrict(~is_bridge)
    reduction = Reduction(pieces, usage[~is_bridge])
    merged: dict[int, Switches] = {}
    order = reduction.core.neighbourly_order()
    core, core_usage = reduction.core, reduction.core_usage

    def mix_block(edges: Indices) -> Rotation:
        rotation = mix_by_scaling(core.restrict(edges), core_usage[edges])
        return thin(rotation, len(edges)) if len(rotation) > most_steps(len(edges), game_size) else rotation

    blocks = [order[positions] for positions in positions_by_label(core.component[order])]
    rotations = in_threads(mix_block, blocks, [len(edges) >= _LARGE_BLOCK for edges in blocks])
    for edges, rotation in zip(blocks, rotations, strict=True):
        own = core.elements[edges]
        edge = own[rotation.element]
        is_merged = reduction.is_merged[edge]
        timeline.add(rotation.clock, pieces.elements[edge[~is_merged]], rotation.step[~is_merged])
        merged |= {edge: [] for edge in own[reduction.is_merged[own]].tolist()}
        for switched, time in zip(edge[is_merged].tolist(), rotation.clock[rotation.step[is_merged]], strict=True):
            merged[switched].append(time)

    for switches in merged.values():
        if len(switches) % 2:
            switches.append(ONE)
    elements = np.asarray(pieces.elements).tolist()
    timeline.add_switches((elements[edge], switches) for edge, switches in reduction.undo(merged).items())
    return timeline.rotation()
