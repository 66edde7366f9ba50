"""The refined usage of arborescences: lower all payoffs together, and let each cut that comes down to 1 fix its arcs.

That need not be done in order. A cut is *right* at its level if the head of each of its free arcs can get 1 from the
root there, since then no higher cut holds those arcs. If a head cannot, the cut that stops it is higher, and is seen
to first. A node that has got 1 at some level is as good as the root for all tests at that level or above, so with the
nodes in a scattered order most tests are local.

Arc a has the halves 2a, forward, and 2a + 1. The numbers are floats, or fractions when run as Python.
"""

from typing import NamedTuple

from matroid_games._base.arrays import Floats, Indices, Mask
from matroid_games._kernels.runtime import kernel, routine, step
from matroid_games._kernels.water import water_level

STAMP, TURN, DEPTH, LOGGED, REACHED, WORK = range(6)  # places in RootedLevels.counter


class RootedLevels(NamedTuple):
    first_half: Indices  # by node
    halves: Indices  # sorted by tail
    head: Indices  # by half
    slope: Floats  # by arc, as are the next four
    offset: Floats
    usage: Floats  # −1 while the arc is free; safe arcs have 2
    flow: Floats  # of the test in hand
    flow_stamp: Indices
    is_rooted: Mask  # by node, as are the next five: whether it has got 1 at all
    rooted_at: Floats  # the lowest such level
    seen: Indices
    via: Indices
    queue: Indices
    turns: Indices
    chased: Indices  # a stack of nodes, whose cuts are ever higher
    above: Floats  # for each: the level at which it failed its test; for the first, that of the pass
    cut: Indices  # the arcs of the cut in hand
    free: Indices
    log: Indices  # the cuts that were right, each as its length and its arcs
    counter: Indices


@step
def _room(state: RootedLevels, half: int, level: float, test: int) -> float:
    arc = half >> 1
    flow = state.flow[arc] if state.flow_stamp[arc] == test else 0 * level
    if half & 1:
        return flow
    capacity = state.slope[arc] * level + state.offset[arc] if state.usage[arc] < 0 else state.usage[arc]
    return capacity - flow  # type: ignore[no-any-return]


@step
def _augment(state: RootedLevels, first: int, level: float, test: int, lacking: float) -> float:
    """From the half `first` on along the search tree. Returns what is still lacking."""
    amount, half = lacking, first
    while half >= 0 and amount > 0:
        amount = min(amount, _room(state, half, level, test))
        half = state.via[state.head[half]]
    if amount <= 0:
        return lacking
    half = first
    while half >= 0:
        flow = _room(state, half | 1, level, test)
        state.flow[half >> 1], state.flow_stamp[half >> 1] = flow - amount if half & 1 else flow + amount, test
        half = state.via[state.head[half]]
    return lacking - amount


@routine
def _gets_one(state: RootedLevels, sink: int, level: float, noise: float) -> bool:
    """If it does not, the nodes with the latest stamp, which the queue lists, are a set that less can enter."""
    if state.is_rooted[sink] and state.rooted_at[sink] <= level:
        return True
    counter, lacking, seen, queue = state.counter, 1 + 0 * level, state.seen, state.queue
    first_half, halves, head, flow_stamp = state.first_half, state.halves, state.head, state.flow_stamp
    test, thinnest = counter[STAMP] + 1, noise / 1024
    while lacking > noise:
        counter[STAMP] = stamp = counter[STAMP] + 1
        seen[sink], state.via[sink], queue[0] = stamp, -1, sink
        scanned, size, patience = 0, 1, len(queue)
        while scanned < size and scanned < patience and lacking > noise:
            first, end = first_half[queue[scanned]], first_half[queue[scanned] + 1]
            scanned += 1
            counter[WORK] += end - first
            for place in range(first, end):
                half = halves[place] ^ 1
                if half & 1 and flow_stamp[half >> 1] != test:  # No flow is there to be sent back.
                    continue
                tail = head[half ^ 1]
                if seen[tail] == stamp or _room(state, half, level, test) <= thinnest:
                    continue
                if tail == 0 or (state.is_rooted[tail] and state.rooted_at[tail] <= level):
                    lacking = _augment(state, half, level, test, lacking)
                    patience = min(patience, 2 * scanned + 2, len(queue) - 1)
                else:
                    seen[tail], state.via[tail], queue[size] = stamp, half, tail
                    size += 1
        if patience == len(queue):
            counter[REACHED] = size
            return False
    state.is_rooted[sink], state.rooted_at[sink] = True, level
    return True


@step
def _take_cut(state: RootedLevels, noise: float) -> tuple[int, int, float]:
    """List the arcs into the set that the last search reached, and the free ones. Also what those must add up to."""
    size = free = 0
    need = 1 + 0 * noise
    for node in state.queue[: state.counter[REACHED]]:
        for half in state.halves[state.first_half[node] : state.first_half[node + 1]]:
            if half & 1 and state.seen[state.head[half]] != state.counter[STAMP]:
                state.cut[size] = half >> 1
                size += 1
                if state.usage[half >> 1] < 0:
                    state.free[free] = half >> 1
                    free += 1
                else:
                    need -= state.usage[half >> 1]
    return size, free, need


@step
def _fix_cut(state: RootedLevels, size: int, free: int, level: float) -> None:
    for arc in state.free[:free]:
        state.usage[arc] = max(state.slope[arc] * level + state.offset[arc], 0 * level)
    start = state.counter[LOGGED]
    state.log[start] = size
    for index in range(size):
        state.log[start + 1 + index] = state.cut[index]
    state.counter[LOGGED] += size + 1


@step
def _see_to(state: RootedLevels, node: int, noise: float) -> int:
    """Fix the node's highest cut, found by Newton's method, if it is right. Else return a head that shows it is not."""
    depth = state.counter[DEPTH]
    state.counter[STAMP] += 1
    state.seen[node], state.queue[0], state.counter[REACHED] = state.counter[STAMP], node, 1
    size, free, need = _take_cut(state, noise)
    level = water_level(state.free[:free], state.slope, state.offset, need) if need > noise and free else state.above[0]
    if level <= state.above[depth - 1]:  # Its own arcs are not what stops it.
        level, size = state.above[depth - 1], 0
    while not _gets_one(state, node, level, noise):
        size, free, need = _take_cut(state, noise)
        higher = water_level(state.free[:free], state.slope, state.offset, need) if free else level
        if higher <= level:  # It is short by no more than the floats' noise.
            state.is_rooted[node], state.rooted_at[node] = True, level
        level = max(level, higher)
    for arc in state.free[:free] if size else state.free[:0]:
        if not _gets_one(state, state.head[2 * arc], level, noise):
            state.above[depth] = level
            return int(state.head[2 * arc])
    if size:
        _fix_cut(state, size, free, level)
    return -1


@kernel
def settle_nodes(state: RootedLevels, noise: float, most_work: int) -> None:
    """Fix all cuts above the level `above[0]`. Returns early if the log could overflow, and after a while."""
    counter = state.counter
    while counter[TURN] < len(state.turns) and counter[WORK] < most_work and 2 * counter[LOGGED] < len(state.log):
        counter[WORK] += 1
        if counter[DEPTH] == 0:
            node = state.turns[counter[TURN]]
            if state.is_rooted[node] and state.rooted_at[node] <= state.above[0]:
                counter[TURN] += 1
                continue
            state.chased[0], counter[DEPTH] = node, 1
        higher = _see_to(state, state.chased[counter[DEPTH] - 1], noise)
        if higher < 0 or counter[DEPTH] == len(state.chased):
            counter[DEPTH] -= 1
        else:
            state.chased[counter[DEPTH]] = higher
            counter[DEPTH] += 1
