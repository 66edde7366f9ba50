"""Test all steps of a rotation for cycles at once."""

import numpy as np

from matroid_games._base.arrays import Indices
from matroid_games._base.graphs import parts_of
from matroid_games._model.rotation import Rotation
from matroid_games._verify.steps import spans_of


def step_with_cycle(all_ends: Indices, rotation: Rotation) -> int | None:
    """Halve the range of steps again and again, contracting the links that stay throughout a range.

    All ranges of one length are handled together, each on its own copy of the nodes. A link's stretch
    of use is open in at most two of them, so the work is O(changes × log changes).
    """
    element, first, end = spans_of(rotation)
    border = _borders(rotation)
    first, end, length = border[first], border[end], int(border[-1])
    tail, head = (all_ends[:, side].astype(border.dtype)[element] for side in (0, 1))
    start = np.zeros_like(first)
    del element  # There may be tens of millions of spans.
    while len(tail):
        occurs = np.zeros(max(tail.max(), head.max()) + 1, bool)
        occurs[tail] = occurs[head] = True
        number = np.cumsum(occurs, dtype=border.dtype) - 1
        tail, head, nodes = number[tail], number[head], number[-1] + 1

        stays = (first <= start) & (end >= start + length)
        links = np.column_stack([tail.compress(stays), head.compress(stays)])
        count, component = parts_of(links, nodes)
        if count != nodes - len(links):
            own = component[links[:, 0]]
            has_cycle = np.bincount(own, minlength=count) >= np.bincount(component)
            return int(np.searchsorted(border, start[stays][has_cycle[own]].min(), side="right") - 1)

        length //= 2
        left, right = (~stays & side for side in (first < start + length, end > start + length))
        span, lefts = np.append(np.flatnonzero(left), np.flatnonzero(right)), np.count_nonzero(left)
        copy = component.astype(border.dtype)
        tail = copy[tail[span]]
        head = copy[head[span]]
        first, end, start = first[span], end[span], start[span]
        tail[lefts:] += count
        head[lefts:] += count
        start[lefts:] += length
    return None


def _borders(rotation: Rotation) -> Indices:
    """Where each step starts on a scale whose length is a power of two. The more it changes, the rounder the number."""
    width = np.bincount(rotation.step, minlength=len(rotation))[1:] + 1
    high = np.cumsum(width)
    low_bits = np.frexp(high ^ (high - width))[1].astype(np.int64) - 1
    length = 1 << int(width.sum()).bit_length()
    border = np.concatenate([[0], high >> low_bits << low_bits, [length]])
    return border.astype(np.int32) if length + len(rotation.element) < 2**28 else border
