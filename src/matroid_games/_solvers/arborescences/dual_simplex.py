"""The dual simplex method for a covering problem, exact and sparse.

Problem: the cheapest amounts of elements that cover what each of some sets lacks.
Source: Lemke 1954, with a random second objective against cycling.
Bound: finite, since the two objectives together rise with every pivot.

Variable e is the amount of element e, and the later ones are the surpluses of sets. Only amounts have rows: a set
whose surplus becomes basic is forgotten, and is handed in again if need be.
"""

from collections import defaultdict

import numpy as np
from gmpy2 import mpq

from matroid_games._base.arrays import Rationals
from matroid_games._base.exact import ONE, ZERO, filled, rationals

Row = dict[int, mpq]  # by variable that is not basic; the constant is under _CONSTANT
_CONSTANT = -1


class Covering:
    def __init__(self, price: Rationals) -> None:
        tie_breaks = np.random.default_rng(0).integers(2**61, 2**62, len(price)).tolist()
        self._price, self._variables = price, len(price)
        self._reduced = {e: (own, mpq(tie_breaks[e])) for e, own in enumerate(price)}  # by variable that is not basic
        self._rows: dict[int, Row] = {}
        self._rows_with: defaultdict[int, set[int]] = defaultdict(set)
        self.amounts = filled(len(price))

    def cover(self, elements: list[int], lack: mpq) -> bool:
        """False if the set has enough already."""
        if sum(self.amounts[elements], ZERO) >= lack:
            return False
        row: Row = {_CONSTANT: -lack}
        for element in elements:
            for variable, factor in self._rows.get(element, {element: ONE}).items():
                row[variable] = row.get(variable, ZERO) + factor
        self._variables += 1
        negative = self._pivot(self._variables - 1, {variable: factor for variable, factor in row.items() if factor})
        while negative:
            if self.amounts[element := negative.pop()] < 0:
                row, self.amounts[element] = self._rows.pop(element), ZERO
                for variable in row:
                    self._rows_with[variable].discard(element)
                negative |= self._pivot(element, row)
        return True

    def dual(self) -> Rationals:
        """By element: the dual values of the sets that hold it."""
        return rationals(own - self._reduced.get(e, (ZERO,))[0] for e, own in enumerate(self._price))

    def _pivot(self, leaving: int, row: Row) -> set[int]:
        """Bring a negative variable up to 0. Returns the elements whose amounts are then negative."""
        reduced = self._reduced
        rising = [(variable, factor) for variable, factor in row.items() if factor > 0 and variable != _CONSTANT]
        first, second, entering = min(
            (reduced[own][0] / factor, reduced[own][1] / factor, own) for own, factor in rising
        )
        del reduced[entering]
        scale = -1 / row.pop(entering)
        for variable, factor in row.items():
            if variable != _CONSTANT:
                reduced[variable] = reduced[variable][0] - first * factor, reduced[variable][1] - second * factor
        reduced[leaving] = first, second
        solved = {variable: factor * scale for variable, factor in row.items()} | {leaving: -scale}
        if entering < len(self._price):
            self._rows[entering] = {entering: ONE}
            self._rows_with[entering].add(entering)
        changed = self._rows_with.pop(entering, set())
        for element in changed:
            self._substitute(element, entering, solved)
        return {element for element in changed if self.amounts[element] < 0}

    def _substitute(self, element: int, variable: int, solved: Row) -> None:
        row = self._rows[element]
        multiple = row.pop(variable)
        for other, factor in solved.items():
            if total_factor := row.get(other, ZERO) + multiple * factor:
                row[other] = total_factor
                self._rows_with[other].add(element)
            else:
                del row[other]
                self._rows_with[other].discard(element)
        self.amounts[element] = row.get(_CONSTANT, ZERO)
