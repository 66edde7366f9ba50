"""What a rotation must satisfy in any game, and the usage that follows from it."""

from collections import Counter
from math import lcm
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from matroid_games._base.arrays import Indices, Rationals, numbered, stable_order
from matroid_games._base.errors import VerificationError
from matroid_games._base.exact import as_fractions, filled, floors
from matroid_games._base.text import number
from matroid_games._model.rotation import Rotation
from matroid_games._verify.wording import mismatch


class Spans(NamedTuple):
    """The stretches in which elements are in use: from step `first` to just before step `end`."""

    element: Indices
    first: Indices
    end: Indices


def check_steps(rotation: Rotation) -> None:
    """The probabilities are a distribution, and each element is added and dropped by turns."""
    if (idle := np.flatnonzero(rotation.probability <= 0)).size:
        chance = number(rotation.probability[idle[0]])
        raise VerificationError(f"the defender's step {idle[0]} has probability {chance}, which is not positive")
    in_all = mpq(int(ticks[0][-1]), ticks[1]) if (ticks := rotation.whole_clock) else rotation.clock[-1]
    if in_all != 1:
        raise VerificationError(f"the defender's probabilities add up to {mismatch(in_all, mpq(1))}")
    element, step, is_add = rotation.by_element
    was_in_use = np.append(False, (element[1:] == element[:-1]) & is_add[:-1])[: len(element)]
    if len(wrong := np.flatnonzero(is_add == was_in_use)):
        first = wrong[np.argmin(2 * step[wrong] + is_add[wrong])]
        verb, state = ("adds", "already") if is_add[first] else ("drops", "not")
        raise VerificationError(
            f"the defender's step {step[first]} {verb} element {element[first]}, which is {state} in use"
        )


def sizes(rotation: Rotation) -> Indices:
    """How many elements each step has in use."""
    return np.cumsum(np.bincount(rotation.step, 2 * rotation.added - 1, len(rotation)).astype(np.int64))


def step_with_two_at_a_node(node: Indices, rotation: Rotation) -> int | None:
    """The first step that uses two elements with the same `node`."""
    order = stable_order(node[rotation.element])
    at, added = node[rotation.element[order]], rotation.added[order] == 1
    twice = order[1:][(at[1:] == at[:-1]) & added[1:] & added[:-1]]
    return int(rotation.step[twice].min()) if len(twice) else None


def spans_of(rotation: Rotation) -> Spans:
    element, step, is_add = rotation.by_element
    adds = np.flatnonzero(is_add)
    end = step.take(adds + 1, mode="clip")
    end[np.append(is_add[1:], True)[adds]] = len(rotation)
    return Spans(element[adds], step[adds], end)


def usage_of(rotation: Rotation, size: int) -> Rationals:
    """Each element's probability of being in use. Whole numbers add up far quicker, and serve for most."""
    spans, usage = spans_of(rotation), filled(size)
    if rotation.whole_clock:
        clock, unit = rotation.whole_clock
    else:
        unit = _main_denominator(rotation.clock)
        is_whole = np.array([unit % time.denominator == 0 for time in rotation.clock])
        is_odd = np.isin(spans.element, spans.element[~(is_whole[spans.first] & is_whole[spans.end])])
        _add_fractions(usage, Spans(*(own[is_odd] for own in spans)), rotation.clock)
        spans, clock = Spans(*(own[~is_odd] for own in spans)), floors(rotation.clock, unit)
    if len(starts := np.flatnonzero(np.diff(spans.element, prepend=-1))):
        # In 64 bits the two sums may wrap round, and their difference is right.
        sums = np.add.reduceat(clock[spans.end], starts) - np.add.reduceat(clock[spans.first], starts)
        usage[spans.element[starts]] = as_fractions(sums, unit)
    return usage


def _main_denominator(clock: Rationals) -> int:
    """Going by a sample. A block's times all have its denominator, but for a small factor that cancels."""
    sample = Counter(int(time.denominator) for time in clock[:: 1 + len(clock) // 500])
    unit = sample.most_common(1)[0][0]
    for denominator in sample:
        unit = common if (common := lcm(unit, denominator)) < unit << 16 else unit
    return unit


def _add_fractions(usage: Rationals, spans: Spans, clock: Rationals) -> None:
    """Many elements come and go together, so each distinct stretch is measured once."""
    stretch, own = numbered(spans.first.astype(np.int64) * len(clock) + spans.end)
    first, end = np.divmod(stretch, len(clock))
    np.add.at(usage, spans.element, (clock[end] - clock[first])[own])
