"""Add one more spanning tree to a packing in a digraph: Gabow's round robin (1995).

Invariant: the trees of total weight k enter every node but the root k times in all. If every set without
the root can be entered k + 1 times, the packing can grow by one. The new tree starts as a forest of single
nodes. Each of its components but the root's has one node that still lacks an arc. From there it searches for
a chain of swaps, among its own nodes, that ends with an arc joining it to another. Small components go first.

Arc a is entered at node `head[a]`, and a ^ 1 is the same edge the other way. The root is node 0.
"""

from typing import NamedTuple

from matroid_games._base.arrays import Indices, Mask, Rows
from matroid_games._kernels.hung_trees import HEIGHT, LINKED, PARENT, UP, exchange, reroot
from matroid_games._kernels.runtime import kernel, row_of, step

SPARE = -1  # in place of a row: an arc that no tree uses
NEW = 0  # the row of the new tree
ROW, ARC, SCANNED = range(3)  # An *item* is an arc in a row, and the node whose scan came upon it.
STAMP, SIZE, FREED, LARGEST = range(4)  # places in Search.counter


class Digraph(NamedTuple):
    head: Rows  # by arc
    first_into: Rows  # by node
    into: Rows  # the arcs that have any capacity, sorted by head
    spare: Indices  # by arc: the capacity that the trees leave


class Bench(NamedTuple):
    """The trees at work, one unit of weight each. All is by row."""

    trees: Rows  # hung
    top: Indices  # of the part that the search has claimed
    scanned: Indices  # how many of the search's nodes have been linked to that part
    is_changed: Mask


class Components(NamedTuple):
    """Of the new tree. All is by node, and a component is named for the node in it that lacks an arc."""

    name: Rows
    size: Rows
    next_member: Rows  # in a ring


class Search(NamedTuple):
    """By node, but for the last two."""

    seen: Rows  # the stamp of the last search that reached it
    found_by: Rows  # the item that reached it
    freed: Rows  # the stamp of the last search in which it could give up an arc, and so take a spare one
    freed_by: Rows  # the item that it would give up
    queue: Rows
    freed_queue: Rows
    trail: Rows
    joining: Rows  # the one item that ends the chain
    counter: Indices


@step
def _note(items: Rows, place: int, row: int, arc: int, scanned: int) -> None:
    items[place, ROW], items[place, ARC], items[place, SCANNED] = row, arc, scanned


@step
def _reach(search: Search, node: int, row: int, arc: int, scanned: int) -> None:
    if search.seen[node] != search.counter[STAMP]:
        search.seen[node], search.queue[search.counter[SIZE]] = search.counter[STAMP], node
        _note(search.found_by, node, row, arc, scanned)
        search.counter[SIZE] += 1


@step
def _free(search: Search, node: int, row: int, arc: int, scanned: int) -> None:
    if search.freed[node] != search.counter[STAMP]:
        search.freed[node], search.freed_queue[search.counter[FREED]] = search.counter[STAMP], node
        _note(search.freed_by, node, row, arc, scanned)
        search.counter[FREED] += 1


@step
def _try_spare_arcs(graph: Digraph, name: Rows, search: Search, node: int) -> bool:
    """Follow the spare arcs into a node. True if one joins; the one with most to spare then ends the chain."""
    best = -1
    for place in range(graph.first_into[node], graph.first_into[node + 1]):
        arc = graph.into[place]
        if graph.spare[arc] > 0:
            if name[graph.head[arc ^ 1]] == name[node]:
                _reach(search, graph.head[arc ^ 1], SPARE, arc, node)
            elif best < 0 or graph.spare[arc] > graph.spare[best]:
                best = arc
    _note(search.joining, 0, SPARE, best, node)
    return best >= 0


@step
def _link(graph: Digraph, bench: Bench, name: Rows, search: Search, row: int, node: int) -> bool:
    """Claim the path from a node to the claimed part of a tree. True if an arc on it joins; it then ends the chain."""
    tree, stamp = row_of(bench.trees, row), search.counter[STAMP]
    climber, length = node, 0
    while tree[climber, LINKED] != stamp:
        is_below = tree[climber, HEIGHT] < tree[bench.top[row], HEIGHT]
        lower = climber if is_below else bench.top[row]
        parent, arc = tree[lower, PARENT], tree[lower, UP]
        if name[parent] != name[node]:
            _note(search.joining, 0, row, arc, node)
            return True
        if is_below:
            search.trail[length], climber = lower, parent
            length += 1
        else:
            bench.top[row], tree[parent, LINKED] = parent, stamp
            _reach(search, parent, row, arc, node)
            _free(search, graph.head[arc], row, arc, node)
    for index in range(length - 1, -1, -1):
        lower = search.trail[index]
        tree[lower, LINKED] = stamp
        _reach(search, lower, row, tree[lower, UP], node)
        _free(search, graph.head[tree[lower, UP]], row, tree[lower, UP], node)
    return False


@step
def _search(graph: Digraph, bench: Bench, rows: Indices, name: Rows, search: Search, start: int) -> bool:
    """Look for an arc that joins: among the spare ones first, then in the earliest row that has more to show."""
    counter = search.counter
    counter[STAMP] += 1
    counter[SIZE] = counter[FREED] = 0
    _reach(search, start, SPARE, -1, start)
    _free(search, start, SPARE, -1, start)
    place = started = known = tried = 0
    while True:
        if known < counter[SIZE]:  # Every row has new nodes to link.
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
            bench.top[row], bench.scanned[row], bench.trees[row, start, LINKED] = start, 1, counter[STAMP]
            started += 1
        if bench.scanned[row] == counter[SIZE]:
            place += 1
        else:
            bench.scanned[row] += 1
            if _link(graph, bench, name, search, row, search.queue[bench.scanned[row] - 1]):
                return True


@step
def _swap_along_chain(graph: Digraph, bench: Bench, search: Search) -> None:
    """Each item's place is filled by the one before it. In this order no swap changes the cycle of one to come."""
    row, arc, scanned = search.joining[0, ROW], search.joining[0, ARC], search.joining[0, SCANNED]
    while arc >= 0:
        earlier = search.freed_by if row == SPARE else search.found_by
        if row == SPARE:
            graph.spare[arc] -= 1
            if earlier[scanned, ARC] >= 0:
                graph.spare[earlier[scanned, ARC]] += 1
        else:
            exchange(graph.head, row_of(bench.trees, row), earlier[scanned, ARC], arc)
            bench.is_changed[row] = True
        row, arc, scanned = earlier[scanned, ROW], earlier[scanned, ARC], earlier[scanned, SCANNED]


@step
def _join(graph: Digraph, tree: Rows, parts: Components, own: int, arc: int) -> None:
    """Hang a component of the new tree below another."""
    near, far = graph.head[arc], graph.head[arc ^ 1]
    if parts.name[near] != own:
        near, far = far, near
    reroot(tree, near, -1, far, arc)
    other, fall, member = parts.name[far], tree[near, HEIGHT] + 1 - tree[far, HEIGHT], own
    for _ in range(parts.size[own]):
        tree[member, HEIGHT] -= fall
        parts.name[member], member = other, parts.next_member[member]
    parts.size[other] += parts.size[own]
    parts.next_member[own], parts.next_member[other] = parts.next_member[other], parts.next_member[own]


@kernel
def join_components(graph: Digraph, bench: Bench, rows: Indices, parts: Components, search: Search) -> bool:
    """Finish the new tree, with the trees in these rows. If they do not suffice, `search` shows where it is stuck."""
    nodes = len(parts.name)
    while parts.size[0] < nodes:
        for node in range(1, nodes):
            if parts.name[node] == node and parts.size[node] <= search.counter[LARGEST]:
                if not _search(graph, bench, rows, parts.name, search, node):
                    return False
                _swap_along_chain(graph, bench, search)
                _join(graph, row_of(bench.trees, NEW), parts, node, search.joining[0, ARC])
        search.counter[LARGEST] *= 3
    return True


@kernel
def tree_that_helps(head: Rows, trees: Rows, candidates: Indices, search: Search) -> int:
    """The first that fails to connect the nodes of a stuck search, or frees another of them. Otherwise −1."""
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
