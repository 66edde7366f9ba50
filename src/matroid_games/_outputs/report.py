"""An answer with all that is needed to show it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, SupportsIndex

import numpy as np
from gmpy2 import mpq

from matroid_games._base.arrays import Floats, Indices, Rationals
from matroid_games._base.exact import nearest_floats, places, rationals
from matroid_games._base.text import printable
from matroid_games._model.answer import Answer
from matroid_games._model.facts import Facts, ids_in
from matroid_games._model.kinds import Kind
from matroid_games._model.routes import Routes
from matroid_games._model.topology import Topology
from matroid_games._verify.steps import check_steps, usage_of


class Table(NamedTuple):
    """By element, rounded to floats, and NaN where the answer does not say."""

    p: Floats
    cost: Floats
    level: Floats  # from 1, the highest payoff
    payoff: Floats
    usage: Floats
    attack_probability: Floats
    cut_off: Floats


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

    @property
    def topology(self) -> Topology | None:
        return self.facts.topology if self.facts else None

    @cached_property
    def ids(self) -> list[str | None]:
        """By element."""
        ids = ids_in(self.facts.columns) if self.facts else list(getattr(self.answer.defence, "ids", ()))
        return ids + [None] * (len(self.answer.elements) - len(ids))

    def call(self, element: SupportsIndex) -> str:
        """By its own id, where it has one, and its ends."""
        own = self.ids[element]
        return self.spell(element) if own is None else f"{printable(own)} ({self.spell(element)})"

    @cached_property
    def cut_off(self) -> Rationals | None:
        """By element, if the network is known."""
        return self.topology.cut_off if self.topology else None

    def by_cut_off(self, elements: Indices) -> Indices:
        """The most first, then the most attacked."""
        keys = [self.answer.attack] if self.cut_off is None else [self.answer.attack, self.cut_off]
        order: Indices = elements[np.lexsort([-places(key[elements])[1] for key in keys])]
        return order

    @cached_property
    def weakest(self) -> Indices:
        """All that pay the value against this defender. If it is neither refined nor the cheapest, those attacked."""
        answer = self.answer
        if answer.attacks > 1:
            targets = self.by_cut_off(self.targets)
            return targets[np.argsort(-places(answer.attack[targets])[1], kind="stable")]
        if answer.running and not answer.levels and self.facts and self.usage is not None:
            return self.by_cut_off(np.flatnonzero((payoff := self.facts.weights.payoff(self.usage)) == payoff.max()))
        return self.by_cut_off(answer.levels[0][1] if answer.levels else self.targets)

    @cached_property
    def targets(self) -> Indices:
        """The elements that are ever attacked."""
        return np.flatnonzero(self.answer.attack)

    @cached_property
    def usage(self) -> Rationals | None:
        """By element, if there is a defence."""
        if isinstance(self.answer.defence, Routes):
            return self.answer.defence.load
        if self.answer.rotation is not None and not self.proved:
            check_steps(self.answer.rotation)
        return None if self.answer.rotation is None else usage_of(self.answer.rotation, len(self.answer.elements))

    @cached_property
    def frontier(self) -> list[tuple[mpq, mpq]]:
        """Points of (running cost, tolerated payoff), with the answer's own, if the game is at hand."""
        if not (self.facts and self.facts.frontier and self.answer.running):
            return []
        return sorted(
            {*(point[::-1] for point in self.facts.frontier()), (self.answer.running.cost, self.answer.refined_above)}
        )

    @cached_property
    def table(self) -> Table:
        answer, size = self.answer, len(self.answer.elements)
        p, cost, level, payoff, usage, cut_off = np.full((6, size), np.nan)
        for number, (own_payoff, elements) in enumerate(answer.levels or [], 1):
            level[elements], payoff[elements] = number, nearest_floats(rationals([own_payoff]))
        if (exact_usage := self.usage) is not None:
            usage = nearest_floats(exact_usage)
        if self.facts:
            weights = self.facts.weights
            p, cost = nearest_floats(weights.p), nearest_floats(weights.cost)
            if exact_usage is None:
                for own_payoff, elements in answer.levels or []:
                    unsafe = elements[~weights.safe[elements]]
                    usage[unsafe] = nearest_floats(weights.usage_limit(own_payoff, unsafe))
            elif np.isnan(payoff).any():
                payoff = np.where(np.isnan(payoff), nearest_floats(weights.payoff(exact_usage)), payoff)
        cut_off = cut_off if self.cut_off is None else nearest_floats(self.cut_off)
        return Table(p, cost, level, payoff, usage, nearest_floats(answer.attack), cut_off)
