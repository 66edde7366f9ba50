"""Lift a packing of arborescences back through splittings.

Problem: given a packing in the digraph without a node, find one in the digraph before that node was split off.
Source: the induction in Bang-Jensen, Frank and Jackson 1995. Doing it for all arborescences at once is ours.
Bound: for each node, its neighbours' changes of parent, each times the depth of an arborescence.

The packing is a schedule: each node has a list of *spans* of time, each with its parent then. A node v that comes back
becomes the parent of w while an edge u → w that was split off from u → v → w is in use. Of all such u at one time, v
takes the earliest as its own parent, in an order that has parents before children, and v goes right after it. So no
cycle can arise, and no edge is used for longer than its splittings were.
"""

from typing import NamedTuple

from matroid_games._base.arrays import Indices
from matroid_games._kernels.runtime import kernel, routine, step
from matroid_games._kernels.wide import Wide, add, assign, clear, is_less, is_positive, subtract

START = 0  # the first moment
SPANS, MOMENTS, UNTIL, WORK = range(4)  # places in Schedules.counter
REST, LENGTH = range(2)  # rows of Schedules.number
NO_PARENT = -1  # as a parent


class Schedules(NamedTuple):
    """Nodes are numbered in the order in which they come back. Span v is empty, and starts the schedule of node v.

    The spans that a node has when it comes back stand together, and keep their `stop` and `first_parent` for good.
    """

    end: Indices  # by node, as are the next two: the moment at which its time ends
    first_spans: Indices  # the first and the last of those spans
    spare: Wide  # the time for which it can still be the parent of the node in hand
    stop: Indices  # by span, as are the next three
    parent: Indices
    first_parent: Indices
    after: Indices  # −1 for the last
    moments: Wide
    number: Wide
    counter: Indices


@step
def _insert(schedules: Schedules, before: int, stop: int, parent: int) -> int:
    span = schedules.counter[SPANS]
    schedules.counter[SPANS] += 1
    schedules.stop[span], schedules.parent[span], schedules.after[span], schedules.after[before] = (
        stop,
        parent,
        schedules.after[before],
        span,
    )
    return int(span)


@step
def _split_span(schedules: Schedules, before: int, stop: int) -> int:
    """Let the span after `before` stop by a moment, and return it. The rest keeps the old span's number."""
    span = schedules.after[before]
    if is_less(schedules.moments, stop, schedules.moments, schedules.stop[span]):
        span = _insert(schedules, before, stop, schedules.parent[span])
    return int(span)


@step
def _take_time(schedules: Schedules, before: int, budget: Wide, row: int) -> int:
    """Cut the span after `before` to what a budget has left, charge it to that, and return it."""
    span = schedules.after[before]
    assign(schedules.number, LENGTH, schedules.moments, schedules.stop[span])
    subtract(schedules.number, LENGTH, schedules.moments, schedules.stop[before])
    if is_less(budget, row, schedules.number, LENGTH):
        moment = schedules.counter[MOMENTS]
        schedules.counter[MOMENTS] += 1
        assign(schedules.moments, moment, schedules.moments, schedules.stop[before])
        add(schedules.moments, moment, budget, row)
        clear(budget, row)
        return _insert(schedules, before, moment, schedules.parent[span])
    subtract(budget, row, schedules.number, LENGTH)
    return int(span)


@routine
def _earlier(schedules: Schedules, first: int, second: int, time: int) -> int:
    """Which of two nodes is the earlier just after a moment. Lowers `counter[UNTIL]` to when that may change.

    Both climb to their common ancestor. Of two children, the one that came back first is the later.
    """
    earlier, high, low = first, first, second
    while high != low:
        if low < high:
            first, second, high, low = second, first, low, high
        span, end = schedules.first_spans[low, 0], schedules.first_spans[low, 1]
        while span < end:
            middle = (span + end) // 2
            if is_less(schedules.moments, time, schedules.moments, schedules.stop[middle]):
                end = middle
            else:
                span = middle + 1
        if is_less(schedules.moments, schedules.stop[span], schedules.moments, schedules.counter[UNTIL]):
            schedules.counter[UNTIL] = schedules.stop[span]
        earlier, low = first, schedules.first_parent[span]
        schedules.counter[WORK] += 8
    return earlier


@step
def _offer_parent(schedules: Schedules, before: int, tail: int, start: int, stop: int) -> int:
    """Give a draft this parent from `start` to `stop`, unless it has an earlier one. Returns its last span there."""
    while is_less(schedules.moments, schedules.stop[before], schedules.moments, start):
        before = _split_span(schedules, before, start)
        schedules.counter[WORK] += 1
    while is_less(schedules.moments, schedules.stop[before], schedules.moments, stop):
        span, parent = schedules.after[before], tail
        schedules.counter[UNTIL] = stop
        if schedules.parent[span] != NO_PARENT:
            parent = _earlier(schedules, schedules.parent[span], tail, schedules.stop[before])
        before = _split_span(schedules, before, schedules.counter[UNTIL])
        schedules.parent[before] = parent
    return before


@routine
def _take_over(schedules: Schedules, head: int, tail: int, new_parent: int, draft: int) -> None:
    """Replace a node's parent, for up to `number[REST]`. The tail is offered to the draft, if any, for those times."""
    span = head
    while schedules.after[span] >= 0 and is_positive(schedules.number, REST):
        before, span = span, schedules.after[span]
        schedules.counter[WORK] += 1
        if schedules.parent[span] == tail:
            while schedules.after[span] >= 0 and schedules.parent[schedules.after[span]] == tail:
                span = schedules.after[before] = schedules.after[span]
            span = _take_time(schedules, before, schedules.number, REST)
            schedules.parent[span] = new_parent
            if draft >= 0:
                draft = _offer_parent(schedules, draft, tail, schedules.stop[before], schedules.stop[span])


@step
def _charge_parents(schedules: Schedules, node: int) -> None:
    before = node
    while schedules.after[before] >= 0:
        span = schedules.after[before]
        if schedules.parent[span] != NO_PARENT:
            add(schedules.spare, schedules.parent[span], schedules.moments, schedules.stop[before])
            subtract(schedules.spare, schedules.parent[span], schedules.moments, schedules.stop[span])
        before = span


@step
def _has_spare(schedules: Schedules, parent: int) -> bool:
    return parent != NO_PARENT and is_positive(schedules.spare, parent)


@step
def _fill_gaps(schedules: Schedules, node: int, ends: Indices) -> None:
    """While the node has no children, any parent will do. One that it has just before or after saves a change."""
    before, row = node, 0
    while schedules.after[before] >= 0:
        span = schedules.after[before]
        if schedules.parent[span] == NO_PARENT:
            parent = schedules.parent[before]
            if not _has_spare(schedules, parent) and schedules.after[span] >= 0:
                parent = schedules.parent[schedules.after[span]]
            while not _has_spare(schedules, parent):
                parent = ends[row, 0]
                row += not _has_spare(schedules, parent)
            span = _take_time(schedules, before, schedules.spare, parent)
            schedules.parent[span] = parent
        before = span


@step
def _finish_draft(schedules: Schedules, node: int) -> None:
    """Copy the node's draft to new spans that stand together, and merge neighbours with the same parent."""
    draft, span = schedules.after[node], node
    schedules.first_spans[node, 0], schedules.after[node] = schedules.counter[SPANS], -1
    while draft >= 0:
        if schedules.after[draft] < 0 or schedules.parent[schedules.after[draft]] != schedules.parent[draft]:
            span = _insert(schedules, span, schedules.stop[draft], schedules.parent[draft])
            schedules.first_parent[span] = schedules.parent[span]
        draft = schedules.after[draft]
    schedules.first_spans[node, 1] = span


@kernel
def lift_nodes(
    schedules: Schedules, first_row: Indices, ends: Indices, amount: Wide, start: int, most_work: int
) -> int:
    """From the node `start` on. Stop after so much work, or before the spans could run out. Returns the next node.

    Each node's rows are all that entered it, with the node that it was sent on to, or 0.
    """
    for node in range(start, len(schedules.first_spans)):
        first, end = first_row[node], first_row[node + 1]
        most_spans = 2 * schedules.counter[MOMENTS] + 5 * (end - first)
        if schedules.counter[SPANS] + most_spans > len(schedules.stop) or schedules.counter[WORK] > most_work:
            return node
        _insert(schedules, node, schedules.end[node], NO_PARENT)
        for row in range(first, end):
            clear(schedules.spare, ends[row, 0])
        for row in range(first, end):
            add(schedules.spare, ends[row, 0], amount, row)
            assign(schedules.number, REST, amount, row)
            _take_over(schedules, ends[row, 1], ends[row, 0], node, node)
        _charge_parents(schedules, node)
        _fill_gaps(schedules, node, ends[first:end])
        _finish_draft(schedules, node)
    return len(schedules.first_spans)


@kernel
def assign_edges(schedules: Schedules, ends: Indices, capacity: Wide, uses: Indices) -> int:
    """Share each parent's time among its parallel edges. Lists and counts the uses: (edge, from, until)."""
    nodes, count = len(schedules.first_spans), 0
    for edge in range(len(ends)):
        assign(schedules.number, REST, capacity, edge)
        _take_over(schedules, ends[edge, 1], ends[edge, 0], nodes + edge, -1)
    for before in range(nodes):
        while schedules.after[before] >= 0:
            span = schedules.after[before]
            uses[count, 0], uses[count, 1], uses[count, 2] = (
                schedules.parent[span] - nodes,
                schedules.stop[before],
                schedules.stop[span],
            )
            before, count = span, count + 1
    return count
