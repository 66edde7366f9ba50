"""Disjoint sets, as a table in which each item points toward the leader of its set. Kernels compile this too."""

from typing import Any


def find(leader: Any, item: int) -> int:
    """The leader of an item's set. The path to it is halved on the way."""
    while leader[item] != item:
        leader[item] = leader[leader[item]]
        item = leader[item]
    return item
