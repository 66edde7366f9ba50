"""One flow from the root, node 0, that visits sinks in turn. Each then joins the source (Hao and Orlin 1994).

So every set without the root is tested at the first of its sinks. A sink takes over the flow that came to the one
before, and if that is a neighbour its searches stay local. Arc a has the halves 2a, forward, and 2a + 1.
"""

from typing import NamedTuple

import numpy as np

from matroid_games._base.arrays import Indices, Mask
from matroid_games._kernels.max_flow import Network
from matroid_games._kernels.runtime import kernel, routine, step
from matroid_games._kernels.wide import Wide, assign, is_positive, lower_to, send, subtract

STAMP, REACHED, WORK = range(3)  # places in TouringFlow.counter
MISSING, AMOUNT = range(2)  # rows of TouringFlow.number


class TouringFlow(NamedTuple):
    first_half: Indices  # by node
    halves: Indices  # sorted by tail
    head: Indices  # by half, as are the next two
    room: Wide
    is_open: Mask
    demand: Wide  # by part. Only the root joins parts.
    part: Indices  # by node, as are the next four
    is_source: Mask
    seen: Indices  # the stamp of the last search that reached it
    via: Indices  # the half that leads on toward the sink
    queue: Indices
    number: Wide
    counter: Indices


@kernel
def depth_first(network: Network, is_open: Mask) -> Indices:
    """The nodes that the root reaches over open halves, and then the others."""
    nodes = len(network.first_half) - 1
    order, path, current = np.empty(nodes, np.int64), np.empty(nodes, np.int64), np.full(nodes, -1, np.int64)
    count = 0
    for start in range(nodes):
        path[0], length = start, int(current[start] < 0)
        while length:
            node = path[length - 1]
            if current[node] < 0:
                order[count], current[node] = node, network.first_half[node]
                count += 1
            if current[node] == network.first_half[node + 1]:
                length -= 1
                continue
            half = network.halves[current[node]]
            current[node] += 1
            if is_open[half] and current[network.head[half]] < 0:
                path[length] = network.head[half]
                length += 1
    return order


@step
def _augment(flow: TouringFlow, first: int) -> int:
    """Send what fits over a half and on to the sink. Returns the work."""
    number, room, is_open, via, head = flow.number, flow.room, flow.is_open, flow.via, flow.head
    half, length = first, 1
    while half >= 0:  # Most paths have been cut by now, and need no numbers.
        if not is_open[half]:
            return length
        half, length = via[head[half]], length + 1
    half = first
    assign(number, AMOUNT, number, MISSING)
    while half >= 0:
        lower_to(number, AMOUNT, room, half)
        half = via[head[half]]
    half = first
    while half >= 0:
        send(room, is_open, half, number, AMOUNT)
        half = via[head[half]]
    subtract(number, MISSING, number, AMOUNT)
    return 2 * length


@step
def _search(flow: TouringFlow, sink: int) -> bool:
    """Grow a tree back from the sink, and use the sources that it meets, for a while. False if it meets none."""
    seen, via, queue, is_open = flow.seen, flow.via, flow.queue, flow.is_open
    first_half, halves, head, is_source = flow.first_half, flow.halves, flow.head, flow.is_source
    flow.counter[STAMP] += 1
    stamp = flow.counter[STAMP]
    seen[sink], via[sink], queue[0] = stamp, -1, sink
    scanned, size, work, patience = 0, 1, 0, -1
    while scanned < size and not 0 <= patience < work:
        node = queue[scanned]
        scanned += 1
        if node != sink and not is_open[via[node]]:
            continue
        for place in range(first_half[node], first_half[node + 1]):
            work += 1
            half = halves[place] ^ 1
            if not is_open[half]:
                continue
            tail = head[half ^ 1]
            if seen[tail] == stamp:
                continue
            if not is_source[tail]:
                seen[tail], via[tail], queue[size] = stamp, half, tail
                size += 1
                continue
            work += _augment(flow, half)
            if patience < 0:
                patience = 2 * work + 8
            if not is_positive(flow.number, MISSING):
                patience = 0
            if patience == 0 or (node != sink and not is_open[via[node]]):
                break
    flow.counter[WORK] += work
    flow.counter[REACHED] = size
    return patience >= 0


@routine
def pull(flow: TouringFlow, sink: int) -> bool:
    """Bring `number[MISSING]` to the sink. If some stays missing, `queue` lists a set that lacks just as much."""
    while is_positive(flow.number, MISSING):
        if not _search(flow, sink):
            return False
    flow.is_source[sink] = True
    return True


@kernel
def visit(flow: TouringFlow, sinks: Indices, most_work: int) -> int:
    """For a while, or up to a sink at which something stays missing. Returns how many have joined the source."""
    for done in range(len(sinks)):
        assign(flow.number, MISSING, flow.demand, flow.part[sinks[done]])
        if not pull(flow, sinks[done]) or flow.counter[WORK] > most_work:
            flow.is_source[sinks[done]] = True
            return done + 1
    return len(sinks)
