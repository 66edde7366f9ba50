"""Pack arborescences under whole capacities: take all nodes out, and put them back with their parents."""

import numpy as np

from matroid_games._base import progress
from matroid_games._base.arrays import Indices, Integers, numbered, row_starts, stable_order
from matroid_games._kernels import reinsertion
from matroid_games._kernels.reinsertion import NOBODY, Schedules, choose_arcs, put_back
from matroid_games._kernels.wide import Wide, distinct_rows, widened, widened_like, zeros_like
from matroid_games._model.rotation import Rotation
from matroid_games._solvers.allowance import spend
from matroid_games._solvers.arborescences.elimination import Removals, removals
from matroid_games._solvers.timeline import Timeline

_WORK_AT_ONCE = 10_000_000


def pack_exactly(ends: Indices, capacity: Integers, unit: int) -> Rotation:
    """Every set without the root, node 0, can be entered `unit` times. All probabilities are multiples of 1/unit."""
    timeline, part = Timeline(unit), np.zeros(ends.max() + 1, np.int64)
    pack_parts(timeline, np.arange(len(ends)), ends, np.minimum(capacity, unit), np.array([unit], object), part)
    return timeline.rotation()


def pack_parts(
    timeline: Timeline, elements: Indices, ends: Indices, capacity: Integers, units: Integers, part: Indices
) -> None:
    """The same for digraphs that share only the root, each with its own unit. `part` is by node."""
    usable = np.flatnonzero((capacity != 0) & (ends[:, 1] != 0) & (ends[:, 0] != ends[:, 1]))
    ends = ends[usable]
    table = widened(capacity[usable], units.max() * (int(np.bincount(ends.ravel())[1:].max()) + 1))
    demand = widened_like(table, units)
    removed = removals(ends, table, demand, part)

    # From here on, nodes are numbered in the order in which they come back.
    number = np.zeros(len(part), np.int64)
    number[removed.node[::-1]] = np.cumsum(np.diff(removed.node[::-1], prepend=0) != 0)
    order = stable_order(number[removed.node])
    renamed = Removals(number[removed.node[order]], number[removed.ends[order]], removed.amount[order])
    schedules = _with_room(_schedules(renamed, len(ends), demand, part[np.argsort(number)]), len(ends))
    uses = np.empty((len(schedules.stop), 3), np.int64)
    uses = uses[: choose_arcs.choose(table.dtype == object)(schedules, number[ends], table, uses)]

    moments, place = distinct_rows(schedules.moments[: schedules.counter[reinsertion.MOMENTS]])
    units, unit_of_part = np.unique(units, return_inverse=True)
    keys, switches = numbered((place[uses[:, 1:]] * len(units) + unit_of_part[part[ends[uses[:, :1], 1]]]).ravel())
    times = moments[keys // len(units)].astype(object) * (timeline.end / units)[keys % len(units)]
    timeline.add(times, np.repeat(elements[usable[uses[:, 0]]], 2), switches)


def _schedules(removed: Removals, arcs: int, units: Wide, part: Indices) -> Schedules:
    nodes, table = len(part), removed.amount
    moments = zeros_like(table, 1 + len(units) + 2 * len(table) + arcs)
    moments[1 : 1 + len(units)] = units
    schedules = Schedules(
        end=1 + part,
        run=np.zeros((nodes, 2), np.int64),
        spare=zeros_like(table, nodes),
        stop=np.full(nodes, reinsertion.START),
        parent=np.full(nodes, NOBODY),
        first_parent=np.full(nodes, NOBODY),
        after=np.full(nodes, -1),
        moments=moments,
        number=zeros_like(table, 2),
        counter=np.array([nodes, 1 + len(units), 0, 0]),
    )
    node, first_row = 1, row_starts(removed.node, nodes)
    while node < nodes:
        progress.status(f"packing arborescences: {node / nodes:.0%} of the nodes put back")
        schedules = _with_room(schedules, 5 * len(moments))
        node = put_back.choose(table.dtype == object)(schedules, first_row, removed.ends, table, node, _WORK_AT_ONCE)
        spend(schedules.counter[reinsertion.WORK])
        schedules.counter[reinsertion.WORK] = 0
    return schedules


def _with_room(schedules: Schedules, spans: int) -> Schedules:
    needed = schedules.counter[reinsertion.SPANS] + spans
    if needed <= len(schedules.stop):
        return schedules
    stop, parent, first_parent, after = table = np.empty((4, 2 * needed), np.int64)
    table[:, : len(schedules.stop)] = schedules.stop, schedules.parent, schedules.first_parent, schedules.after
    return schedules._replace(stop=stop, parent=parent, first_parent=first_parent, after=after)
