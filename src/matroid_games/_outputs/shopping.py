"""A plan in words and rows, for the summary, the table, the page and the plot."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from matroid_games._base.exact import magnitude, nearest_floats, rationals
from matroid_games._base.text import counted, decimal
from matroid_games._model.hardening import Advice
from matroid_games._outputs import words
from matroid_games._outputs.table import csv_bytes, names_of

FIGURES = ("amount", "price", "spend")
_CHANGES = {"cost": "raise the cost of an attack by", "capacity": "add capacity", "links": "build"}


class Item(NamedTuple):
    element: int  # in the hardened game
    amount: mpq
    price: mpq  # of a unit

    @property
    def spend(self) -> mpq:
        return self.amount * self.price


@dataclass(frozen=True, eq=False)
class Shopping:
    advice: Advice
    is_proved: bool = False
    before: mpq | None = None  # the value without the plan
    budget: mpq | None = None
    solver_bound: mpq | None = None  # not proved
    is_rounded: bool = False  # whether `before` is that of nearby weights
    doubt: str | None = None  # how the lowest value for the budget was looked for, unless it is proved

    @cached_property
    def items(self) -> list[Item]:
        """The dearest first."""
        advice, size = self.advice, len(self.advice.answer.elements)
        bought = np.flatnonzero(advice.amounts).tolist()
        elements = range(size - len(bought), size) if advice.candidates else bought
        items = (Item(own, advice.amounts[e], advice.price[e]) for own, e in zip(elements, bought, strict=True))
        return sorted(items, key=lambda item: -item.spend)

    @property
    def change(self) -> str:
        return _CHANGES[self.advice.by]

    def goal(self) -> str:
        if self.budget is not None:
            found = " found" if self.doubt else ""
            return f"The lowest value{found} for a budget of {words.figure(self.budget)}, by {self.advice.by}"
        return f"A value of at most {words.figure(self.advice.target)}, by {self.advice.by}"

    def bill(self) -> str:
        advice = self.advice
        if not self.items and self.budget is None:
            return "Buy nothing: the target is met already."
        if not self.items and self.doubt:
            return f"Nothing to buy yet: found none {self.doubt}."
        if not self.items:
            return "Buy nothing: no purchase within the budget helps."
        what = (
            counted(len(self.items), "new link")
            if advice.candidates
            else f"changes to {counted(len(self.items), advice.answer.kind.element)}"
        )
        return f"Spend {words.figure(advice.spend)} on {what}."

    def values(self) -> str:
        after = words.figure(self.advice.answer.value, not self.advice.answer.exact)
        return after if self.before is None else f"{words.figure(self.before, self.is_rounded)} before; {after} after"

    def claims(self) -> list[str]:
        """What is proved, kept apart from what is only reported."""
        advice = self.advice
        if not self.is_proved:
            return ["Not checked: verify checks a plan against its game."]
        doubts = [f"Not proved: no lower value was found {self.doubt}."] if self.doubt else []
        if self.doubt and not self.items:
            return doubts
        if advice.least == advice.spend:
            return ["Proved: the plan reaches its target, and no plan for it costs less.", *doubts]
        lines = [f"Proved: the plan reaches its target, and none can for less than {_rounded_down(advice.least)}."]
        if self.solver_bound == advice.spend:
            lines.append("Not proved: the integer solver, in floats, finds that no plan costs less.")
        elif self.solver_bound is not None and self.solver_bound > advice.least:
            lines.append(f"Not proved: the integer solver, in floats, finds none below {decimal(self.solver_bound)}.")
        return lines + doubts

    def rows(self) -> list[dict[str, Any]]:
        answer = self.advice.answer
        return [
            names_of(answer.kind, answer.elements[item.element])
            | dict(zip(FIGURES, nearest_floats(rationals([item.amount, item.price, item.spend])).tolist(), strict=True))
            for item in self.items
        ]

    def table_bytes(self) -> bytes:
        ends = ["source", "target"] if self.advice.answer.kind.joint else []
        return csv_bytes(self.rows(), header=["name", *ends, *FIGURES])


def _rounded_down(bound: mpq) -> str:
    step = mpq(10) ** (magnitude(bound) * 30103 // 100000 - 4)
    return str(bound) if bound.denominator == 1 and bound < 10**9 else decimal(bound // step * step, 9)
