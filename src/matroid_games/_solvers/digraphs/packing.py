"""Pack arborescences.

Problem: arborescences of total weight k within whole capacities, where k can enter every set without the root, node 0.
Source: Edmonds' theorem (1973), by the induction of Bang-Jensen, Frank and Jackson 1995: split off, and lift.
Bound: none known; see `splitting_off.py`. The number of steps is usually about that of the arcs, but may be more.
"""

import numpy as np

from matroid_games._base import progress
from matroid_games._base.arrays import Indices, Integers, numbered, row_starts, stable_order
from matroid_games._kernels.packing.lifting import (
    MOMENTS,
    NO_PARENT,
    SPANS,
    START,
    WORK,
    Schedules,
    assign_edges,
    lift_nodes,
)
from matroid_games._kernels.wide import Wide, distinct_rows, widened, widened_like, zeros_like
from matroid_games._model.rotation import Rotation
from matroid_games._solvers.core.allowance import slices_of_work, spend
from matroid_games._solvers.core.timeline import Timeline
from matroid_games._solvers.digraphs.hao_orlin import are_uneven
from matroid_games._solvers.digraphs.splitting_off import Removals, split_off_all


def pack_arborescences(ends: Indices, capacity: Integers, unit: int) -> Rotation:
    """The total weight k is `unit`, and all probabilities are multiples of 1/unit."""
    timeline, component = Timeline(unit), np.zeros(ends.max() + 1, np.int64)
    pack_components(
        timeline, np.arange(len(ends)), ends, np.minimum(capacity, unit), np.array([unit], object), component
    )
    return timeline.rotation()


def pack_components(
    timeline: Timeline, elements: Indices, ends: Indices, capacity: Integers, units: Integers, component: Indices
) -> None:
    """The same for digraphs that share only the root, each with its own unit. `component` is by node."""
    usable = np.flatnonzero((capacity != 0) & (ends[:, 1] != 0) & (ends[:, 0] != ends[:, 1]))
    ends = ends[usable]
    table = widened(capacity[usable], units.max() * (int(np.bincount(ends.ravel())[1:].max()) + 1))
    demand = widened_like(table, units)
    removed = split_off_all(ends, table, demand, component, are_uneven(capacity[usable], units[component[ends[:, 1]]]))

    # From here on, nodes are numbered in the order in which they come back.
    number = np.zeros(len(component), np.int64)
    number[removed.node[::-1]] = np.cumsum(np.diff(removed.node[::-1], prepend=0) != 0)
    order = stable_order(number[removed.node])
    renamed = Removals(number[removed.node[order]], number[removed.ends[order]], removed.amount[order])
    schedules = _with_space(_lifted(renamed, len(ends), demand, component[np.argsort(number)]), len(ends))
    uses = np.empty((len(schedules.stop), 3), np.int64)
    uses = uses[: assign_edges.choose(table.dtype == object)(schedules, number[ends], table, uses)]

    moments, place = distinct_rows(schedules.moments[: schedules.counter[MOMENTS]])
    units, unit_of_component = np.unique(units, return_inverse=True)
    keys, switches = numbered(
        (place[uses[:, 1:]] * len(units) + unit_of_component[component[ends[uses[:, :1], 1]]]).ravel()
    )
    times = moments[keys // len(units)].astype(object) * (timeline.end / units)[keys % len(units)]
    timeline.add(times, np.repeat(elements[usable[uses[:, 0]]], 2), switches)


def _lifted(removed: Removals, arcs: int, units: Wide, component: Indices) -> Schedules:
    nodes, table = len(component), removed.amount
    moments = zeros_like(table, 1 + len(units) + 2 * len(table) + arcs)
    moments[1 : 1 + len(units)] = units
    schedules = Schedules(
        end=1 + component,
        first_spans=np.zeros((nodes, 2), np.int64),
        spare=zeros_like(table, nodes),
        stop=np.full(nodes, START),
        parent=np.full(nodes, NO_PARENT),
        first_parent=np.full(nodes, NO_PARENT),
        after=np.full(nodes, -1),
        moments=moments,
        number=zeros_like(table, 2),
        counter=np.array([nodes, 1 + len(units), 0, 0]),
    )
    node, first_row, slices = 1, row_starts(removed.node, nodes), slices_of_work(len(table))
    while node < nodes:
        progress.status(f"packing arborescences: {node / nodes:.0%} of the nodes put back")
        schedules = _with_space(schedules, 5 * len(moments))
        node = lift_nodes.choose(table.dtype == object)(schedules, first_row, removed.ends, table, node, next(slices))
        spend(schedules.counter[WORK])
        schedules.counter[WORK] = 0
    return schedules


def _with_space(schedules: Schedules, spans: int) -> Schedules:
    needed = schedules.counter[SPANS] + spans
    if needed <= len(schedules.stop):
        return schedules
    stop, parent, first_parent, after = table = np.empty((4, 2 * needed), np.int64)
    table[:, : len(schedules.stop)] = schedules.stop, schedules.parent, schedules.first_parent, schedules.after
    return schedules._replace(stop=stop, parent=parent, first_parent=first_parent, after=after)
