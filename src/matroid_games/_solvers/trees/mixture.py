"""The defender's mixture: spanning forests with exactly a given usage."""

import numpy as np

from matroid_games import _progress
from matroid_games._arrays import Rationals, positions_by_label
from matroid_games._exact import ONE, ZERO
from matroid_games._rotation import Rotation
from matroid_games._solvers.caratheodory import most_steps, thin
from matroid_games._solvers.timeline import Timeline
from matroid_games._solvers.trees.minor import Minor
from matroid_games._solvers.trees.scaling import mix_by_scaling
from matroid_games._solvers.trees.series_parallel import Reduction, Switches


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
    for positions in positions_by_label(reduction.core.component[order]):
        edges = order[positions]
        block = reduction.core.restrict(edges)
        rotation = mix_by_scaling(block, reduction.core_usage[edges])
        if len(rotation) > most_steps(len(block), game_size):
            rotation = thin(rotation, len(block))

        edge = block.elements[rotation.element]
        is_merged = reduction.is_merged[edge]
        timeline.add(rotation.clock, pieces.elements[edge[~is_merged]], rotation.step[~is_merged])
        merged |= {edge: [] for edge in block.elements[reduction.is_merged[block.elements]].tolist()}
        for switched, time in zip(edge[is_merged].tolist(), rotation.clock[rotation.step[is_merged]], strict=True):
            merged[switched].append(time)

    for switches in merged.values():
        if len(switches) % 2:
            switches.append(ONE)
    elements = np.asarray(pieces.elements).tolist()
    timeline.add_switches((elements[edge], switches) for edge, switches in reduction.undo(merged).items())
    return timeline.rotation()
