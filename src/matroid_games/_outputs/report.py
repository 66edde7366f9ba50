"""An answer with all that is needed to show it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, SupportsIndex

import numpy as np

from matroid_games._base.arrays import Floats, Indices
from matroid_games._base.exact import nearest_floats, rationals
from matroid_games._model.answer import Answer
from matroid_games._model.facts import Facts
from matroid_games._model.kinds import Kind
from matroid_games._verify.steps import check_steps, usage_of


class Table(NamedTuple):
    """By element, rounded to floats, and NaN where the answer does not say."""

    p: Floats
    cost: Floats
    level: Floats  # from 1, the highest payoff
    payoff: Floats
    usage: Floats
    attack_probability: Floats


@dataclass(frozen=True, eq=False)
class Report:
    answer: Answer
    facts: Facts | None  # None for an answer that was loaded from a file
    notes: tuple[str, ...]
    proved: bool
    bought: Sequence[int] = ()  # the elements that a plan has changed or added
    has_new_links: bool = False

    @property
    def kind(self) -> Kind:
        return self.answer.kind

    @property
    def unavoidable(self) -> Indices | None:
        """The elements that every pure strategy holds, where that is known."""
        return self.facts.unavoidable if self.facts else None

    def spell(self, element: SupportsIndex) -> str:
        return self.kind.spell(self.answer.elements[element])

    @cached_property
    def targets(self) -> Indices:
        """The elements that are ever attacked."""
        return np.flatnonzero(self.answer.attack)

    @cached_property
    def table(self) -> Table:
        answer, size = self.answer, len(self.answer.elements)
        p, cost, level, payoff, usage = np.full((5, size), np.nan)
        for number, (own_payoff, elements) in enumerate(answer.levels or [], 1):
            level[elements], payoff[elements] = number, nearest_floats(rationals([own_payoff]))
        exact_usage = None
        if answer.rotation is not None:
            if not self.proved:
                check_steps(answer.rotation)
            exact_usage = usage_of(answer.rotation, size)
            usage = nearest_floats(exact_usage)
        if self.facts:
            weights = self.facts.weights
            p, cost = nearest_floats(weights.p), nearest_floats(weights.cost)
            if exact_usage is None:
                for own_payoff, elements in answer.levels or []:
                    unsafe = elements[~weights.safe[elements]]
                    usage[unsafe] = nearest_floats(weights.usage_limit(own_payoff, unsafe))
            elif answer.levels is None:
                payoff = nearest_floats(weights.payoff(exact_usage))
        return Table(p, cost, level, payoff, usage, nearest_floats(answer.attack))
