"""Collect the mixtures of independent blocks on one interval [0, 1), and merge them into a rotation."""

from collections.abc import Iterable, Sequence

import numpy as np
from gmpy2 import mpq

from matroid_games._base.arrays import Indices, stable_order
from matroid_games._base.exact import ZERO, places, rationals
from matroid_games._model.rotation import Rotation


class Timeline:
    """The times at which elements switch, in any order. Every element starts out of use.

    Two switches of one element at one time cancel, and a switch at the end means nothing.
    """

    def __init__(self, end: int = 1) -> None:
        """An end at which all times are whole numbers spares long ones their reduction to lowest terms."""
        self.end = mpq(end)
        self._times: list[mpq] = [ZERO, self.end]
        self._elements: list[Indices] = [np.empty(0, np.int64)]
        self._moments: list[Indices] = [np.empty(0, np.int64)]  # positions in _times

    def add(self, times: Iterable[mpq], elements: Indices | Sequence[int], moments: Indices) -> None:
        """Switch `elements[i]` at `times[moments[i]]`."""
        self._elements.append(np.asarray(elements, np.int64))
        self._moments.append(moments + len(self._times))
        self._times.extend(times)

    def add_at(self, time: mpq, elements: Indices) -> None:
        self.add([time], elements, np.zeros(len(elements), np.int64))

    def add_switches(self, switches: Iterable[tuple[int, Sequence[mpq]]]) -> None:
        """Switch each element at each of its times."""
        elements: list[int] = []
        times: list[mpq] = []
        for element, own_times in switches:
            elements += [element] * len(own_times)
            times += own_times
        self.add(times, elements, np.arange(len(times)))

    def add_rotation(self, rotation: Rotation, names: Indices | None = None) -> None:
        """Add a block's mixture, whose element i is `names[i]` here."""
        self.add(
            rotation.clock[:-1] * self.end,
            rotation.element if names is None else names[rotation.element],
            rotation.step,
        )

    def rotation(self) -> Rotation:
        times, place = places(rationals(self._times))
        element, moment = np.concatenate(self._elements), place[np.concatenate(self._moments)]
        switches, repeats = np.unique(element * len(times) + moment, return_counts=True)
        element, moment = np.divmod(switches[repeats % 2 == 1], len(times))
        element, moment = element[moment < len(times) - 1], moment[moment < len(times) - 1]
        first_switch = np.cumsum(counts := np.bincount(element)) - counts
        added = 1 - (np.arange(len(element)) - first_switch[element]) % 2

        is_border = np.zeros(len(times), bool)
        is_border[moment] = is_border[[0, -1]] = True
        step = (np.cumsum(is_border) - 1)[moment]
        order = stable_order(2 * step + added)
        return Rotation(np.diff(times[is_border]) / self.end, step[order], element[order], added[order])
