"""Forests with a root in each tree, as parent pointers that are kept up while edges are exchanged.

A forest's table has a row for each node, with the columns below. A root is its own parent, and has −1 for an arc.
Heights rise toward a root, so two nodes find their common ancestor by letting the lower one climb.
"""

import numpy as np

from matroid_games._base.arrays import Integers, Rows
from matroid_games._kernels.runtime import kernel, row_of, step

UP, PARENT, HEIGHT, LABELLED = range(4)  # the arc to the parent, and so on; the last is a stamp for searches
GAP = 8  # between heights at first, so that an exchange has to raise only a few


@step
def root_by_leaves(end: Integers, shift: int, up: Rows, parent: Rows, height: Rows, scratch: Rows) -> None:
    """`up` lists a forest in any order, with −1 between, and gets each node's way to its parent. O(n).

    It lists arcs if `shift` is 0, and edges if that is 1. Leaves are removed one by one, as for a Prüfer code.
    """
    nodes, degree, incident = len(up), row_of(scratch, 0), row_of(scratch, 1)
    for node in range(nodes):
        degree[node] = incident[node] = 0
    for slot in range(nodes):
        link = up[slot]
        if link >= 0:
            for node in (end[link << shift], end[link << shift ^ 1]):
                degree[node] += 1
                incident[node] ^= link  # At a leaf this is its one link.
        up[slot], parent[slot], height[slot] = -1, slot, nodes
    removed = 0
    for start in range(nodes):
        node = start
        while node <= start and degree[node] == 1:
            link = incident[node]
            up[node], height[node], degree[node] = link, removed, 0
            parent[node] = end[link << shift] ^ end[link << shift ^ 1] ^ node
            removed += 1
            node = parent[node]
            degree[node] -= 1
            incident[node] ^= link


@kernel
def root_tree(head: Rows, arcs: Rows, tree: Rows) -> None:
    """`arcs` lists a forest in any order, with −1 between."""
    scratch = np.empty((5, len(arcs)), np.int32)
    up, parent, height = row_of(scratch, 2), row_of(scratch, 3), row_of(scratch, 4)
    for node in range(len(arcs)):
        up[node] = arcs[node]
    root_by_leaves(head, 0, up, parent, height, scratch)
    for node in range(len(arcs)):
        tree[node, UP], tree[node, PARENT], tree[node, HEIGHT] = up[node], parent[node], GAP * height[node]


@step
def reroot(tree: Rows, node: int, last: int, parent: int, arc: int) -> None:
    """Turn round the path from `node` up to `last`, or to the root, and give `node` this parent and arc."""
    climber, length = node, 0
    while climber != last and tree[climber, UP] >= 0:
        climber, length = tree[climber, PARENT], length + 1
    height = tree[climber, HEIGHT]
    for above in range(length, -1, -1):
        old_parent, old_arc = tree[node, PARENT], tree[node, UP]
        tree[node, UP], tree[node, PARENT], tree[node, HEIGHT] = arc, parent, height + above
        node, parent, arc = old_parent, node, old_arc


@step
def exchange(head: Rows, tree: Rows, entering: int, leaving: int) -> None:
    """`leaving` lies on the cycle that `entering` closes."""
    lower = head[leaving] if tree[head[leaving], UP] == leaving else head[leaving ^ 1]
    first, second = near, far = head[entering], head[entering ^ 1]
    while first != lower and second != lower:
        if tree[first, HEIGHT] < tree[second, HEIGHT]:
            first = tree[first, PARENT]
        else:
            second = tree[second, PARENT]
    if first != lower:
        near, far = far, near
    reroot(tree, near, lower, far, entering)
    while near != far and tree[far, HEIGHT] <= tree[near, HEIGHT]:
        tree[far, HEIGHT] = tree[near, HEIGHT] + 1
        near, far = far, tree[far, PARENT]
