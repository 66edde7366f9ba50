"""Gabow's round-robin augmentation.

Problem: given k spanning trees within the arcs' capacities that enter every node but the root k times in all, find
    k + 1 such trees. They exist just if every set without the root can be entered k + 1 times (Edmonds 1969).
Source: Gabow 1995, "A matroid approach to finding edge connectivity and packing arborescences".
Bound: O(log n) rounds. In each, the searches together label a node O(1) times for each active tree.

The new tree starts as a forest of single nodes. Each of its components but the root's has one *deficient* node, which
still lacks an arc. From there a search labels arcs inside the component, until it finds a *joining* arc, which leads to
another one. The labels then spell an augmenting path of exchanges. Each round takes larger components than the last.

Here arc a enters the node `head[a]`, and both arcs of an edge may have capacity.
"""

from typing import NamedTuple

from matroid_games._base.arrays import Indices, Mask, Rows
from matroid_games._kernels.packing.rooted_forests import HEIGHT, LABELLED, PARENT, UP, exchange, reroot
from matroid_games._kernels.runtime import kernel, row_of, step

SPARE = -1  # in place of a row: an arc that no tree uses
NEW = 0  # the row of the new tree
ROW, ARC, SCANNED = range(3)  # A *label* is an arc in a row, and the node whose scan came upon it.
STAMP, SIZE, FREED, LARGEST = range(4)  # places in Labels.counter


class Digraph(NamedTuple):
    head: Rows  # by arc
    first_into: Rows  # by node
    into: Rows  # the arcs that have any capacity, sorted by head
    spare: Indices  # by arc: the capacity that the trees leave


class ActiveTrees(NamedTuple):
    """The trees that searches may change, one unit of weight each. All is by row."""

    trees: Rows  # each as in `rooted_forests`
    top: Indices  # the highest node of the subtree that the search has labelled
    scanned: Indices  # how many of the search's nodes have been connected to that subtree
    is_changed: Mask


class Components(NamedTuple):
    """Of the new tree. All is by node, and a component is named for its deficient node."""

    name: Rows
    size: Rows
    next_member: Rows  # in a ring


class Labels(NamedTuple):
    """By node, but for the last two. A node is *freed* if it can give up an arc, and so take a spare one."""

    seen: Rows  # the stamp of the last search that reached it
    found_by: Rows  # the label that reached it
    freed: Rows  # the stamp of the last search that freed it
    freed_by: Rows  # the label of the arc that it would give up
    queue: Rows
    freed_queue: Rows
    trail: Rows
    joining: Rows  # the one label that ends the augmenting path
    counter: Indices


@step
def _set_label(labels: Rows, place: int, row: int, arc: int, scanned: int) -> None:
    labels[place, ROW], labels[place, ARC], labels[place, SCANNED] = row, arc, scanned


@step
def _reach(search: Labels, node: int, row: int, arc: int, scanned: int) -> None:
    if search.seen[node] != search.counter[STAMP]:
        search.seen[node], search.queue[search.counter[SIZE]] = search.counter[STAMP], node
        _set_label(search.found_by, node, row, arc, scanned)
        search.counter[SIZE] += 1


@step
def _free(search: Labels, node: int, row: int, arc: int, scanned: int) -> None:
    if search.freed[node] != search.counter[STAMP]:
        search.freed[node], search.freed_queue[search.counter[FREED]] = search.counter[STAMP], node
        _set_label(search.freed_by, node, row, arc, scanned)
        search.counter[FREED] += 1


@step
def _try_spare_arcs(graph: Digraph, name: Rows, search: Labels, node: int) -> bool:
    """Follow the spare arcs into a node. True if one joins; the one with most to spare then ends the path."""
    best = -1
    for place in range(graph.first_into[node], graph.first_into[node + 1]):
        arc = graph.into[place]
        if graph.spare[arc] > 0:
            if name[graph.head[arc ^ 1]] == name[node]:
                _reach(search, graph.head[arc ^ 1], SPARE, arc, node)
            elif best < 0 or graph.spare[arc] > graph.spare[best]:
                best = arc
    _set_label(search.joining, 0, SPARE, best, node)
    return best >= 0


@step
def _label_path(graph: Digraph, active: ActiveTrees, name: Rows, search: Labels, row: int, node: int) -> bool:
    """Label a tree's path from a node to the labelled subtree. True if an arc on it joins, which ends the search."""
    tree, stamp = row_of(active.trees, row), search.counter[STAMP]
    climber, length = node, 0
    while tree[climber, LABELLED] != stamp:
        is_below = tree[climber, HEIGHT] < tree[active.top[row], HEIGHT]
        lower = climber if is_below else active.top[row]
        parent, arc = tree[lower, PARENT], tree[lower, UP]
        if name[parent] != name[node]:
            _set_label(search.joining, 0, row, arc, node)
            return True
        if is_below:
            search.trail[length], climber = lower, parent
            length += 1
        else:
            active.top[row], tree[parent, LABELLED] = parent, stamp
            _reach(search, parent, row, arc, node)
            _free(search, graph.head[arc], row, arc, node)
    for index in range(length - 1, -1, -1):
        lower = search.trail[index]
        tree[lower, LABELLED] = stamp
        _reach(search, lower, row, tree[lower, UP], node)
        _free(search, graph.head[tree[lower, UP]], row, tree[lower, UP], node)
    return False


@step
def _search(graph: Digraph, active: ActiveTrees, rows: Indices, name: Rows, search: Labels, start: int) -> bool:
    """Look for a joining arc: among the spare ones first, then in the earliest row with nodes left to scan."""
    counter = search.counter
    counter[STAMP] += 1
    counter[SIZE] = counter[FREED] = 0
    _reach(search, start, SPARE, -1, start)
    _free(search, start, SPARE, -1, start)
    place = started = known = tried = 0
    while True:
        if known < counter[SIZE]:  # Every row has new nodes to scan.
            place, known = 0, counter[SIZE]
        if tried < counter[FREED]:
            tried += 1
            if _try_spare_arcs(graph, name, search, search.freed_queue[tried - 1]):
                return True
            continue
        if place == len(rows):
            return False
        row = rows[place]
        if place == started:
            active.top[row], active.scanned[row], active.trees[row, start, LABELLED] = start, 1, counter[STAMP]
            started += 1
        if active.scanned[row] == counter[SIZE]:
            place += 1
        else:
            active.scanned[row] += 1
            if _label_path(graph, active, name, search, row, search.queue[active.scanned[row] - 1]):
                return True


@step
def _augment(graph: Digraph, active: ActiveTrees, search: Labels) -> None:
    """Each arc of the path is replaced by the one before it. In this order no exchange changes a later one's cycle."""
    row, arc, scanned = search.joining[0, ROW], search.joining[0, ARC], search.joining[0, SCANNED]
    while arc >= 0:
        earlier = search.freed_by if row == SPARE else search.found_by
        if row == SPARE:
            graph.spare[arc] -= 1
            if earlier[scanned, ARC] >= 0:
                graph.spare[earlier[scanned, ARC]] += 1
        else:
            exchange(graph.head, row_of(active.trees, row), earlier[scanned, ARC], arc)
            active.is_changed[row] = True
        row, arc, scanned = earlier[scanned, ROW], earlier[scanned, ARC], earlier[scanned, SCANNED]


@step
def _join(graph: Digraph, tree: Rows, components: Components, own: int, arc: int) -> None:
    """Hang a component of the new tree below another."""
    near, far = graph.head[arc], graph.head[arc ^ 1]
    if components.name[near] != own:
        near, far = far, near
    reroot(tree, near, -1, far, arc)
    other, fall, member = components.name[far], tree[near, HEIGHT] + 1 - tree[far, HEIGHT], own
    for _ in range(components.size[own]):
        tree[member, HEIGHT] -= fall
        components.name[member], member = other, components.next_member[member]
    components.size[other] += components.size[own]
    components.next_member[own], components.next_member[other] = (
        components.next_member[other],
        components.next_member[own],
    )


@kernel
def join_components(graph: Digraph, active: ActiveTrees, rows: Indices, components: Components, search: Labels) -> bool:
    """Finish the new tree, with the trees in these rows. If they do not suffice, `search` has the failed search."""
    nodes = len(components.name)
    while components.size[0] < nodes:
        for node in range(1, nodes):
            if components.name[node] == node and components.size[node] <= search.counter[LARGEST]:
                if not _search(graph, active, rows, components.name, search, node):
                    return False
                _augment(graph, active, search)
                _join(graph, row_of(active.trees, NEW), components, node, search.joining[0, ARC])
        search.counter[LARGEST] *= 3
    return True


@kernel
def first_useful_tree(head: Rows, trees: Rows, candidates: Indices, search: Labels) -> int:
    """The first that fails to connect the nodes of a failed search, or frees another of them. Otherwise −1."""
    for tree in candidates:
        arcs, inside, stamp = row_of(trees, tree), 0, search.counter[STAMP]
        for node in search.queue[: search.counter[SIZE]]:
            arc = arcs[node]
            if arc >= 0 and search.seen[head[arc]] == search.seen[head[arc ^ 1]]:
                if search.freed[head[arc]] != stamp:
                    return int(tree)
                inside += 1
        if inside < search.counter[SIZE] - 1:
            return int(tree)
    return -1
