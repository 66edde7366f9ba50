"""Look for the cheapest new links until time is up, with a choice that is enough in hand at all times.

HiGHS proposes choices, and exact tests give it the partitions that those leave short. That proves a bound, and ends
small searches. In large ones annealing runs beside it: take out a few links that lie close, and mend that greedily.
"""

import time
from threading import Lock

import numpy as np
from gmpy2 import mpq

from matroid_games._base import progress
from matroid_games._base.arrays import Mask
from matroid_games._base.exact import total
from matroid_games._base.graphs import csgraph, link_matrix
from matroid_games._base.text import decimal
from matroid_games._solvers.new_links.network import Extensible
from matroid_games._solvers.new_links.program import Program
from matroid_games._solvers.threads import in_threads

_BOUND_ALONE = 0.15  # of the time. A search that ends within it gives the same plan in every run.
_HEAT = 0.15  # at first: the rise in spend that is taken one time in e, as a share of the mean price of a link bought
_WHIM = 0.35  # how far prices are blurred for a mending, in their logarithms
_LOOSE_GAP = 0.02  # how far above its bound HiGHS may stop, while it still shows new partitions
_LONGEST_CALL = 10  # seconds. HiGHS does not heed Ctrl-C.


class LinkSearch:
    def __init__(self, network: Extensible) -> None:
        """All useful candidates together must be enough."""
        self._network, self._program = network, Program(network.rough_price, network.capacity)
        self._random, self._nothing = np.random.default_rng(0), np.zeros(len(network.price), bool)
        self.best = network.completed(self._nothing)
        self._matrix = link_matrix(network.all_ends, network.all_ends.max() + 1)
        self._bound = 0.0  # as a share of the highest price, like all floats here
        self._gap, self._replacing_best = _LOOSE_GAP, Lock()
        self._deadline = self._longest_call = 0.0
        self._budget: mpq | None = None

    @property
    def spend(self) -> mpq:
        return total(self._network.price[self.best])

    @property
    def bound(self) -> mpq:
        """HiGHS's, so not proved."""
        return self.spend if self._is_done() else mpq(self._bound) * self._network.price.max()

    def run(self, seconds: float, budget: mpq | None = None) -> None:
        """With a budget, stop once it is clear whether that will do."""
        self._deadline, self._budget = time.monotonic() + seconds, budget
        self._longest_call = min(seconds / 8, _LONGEST_CALL)
        self._raise_bound(seconds * _BOUND_ALONE)
        if self._time_left():
            both = [self._anneal, self._raise_bound]  # Each takes all the time that is left, so neither can wait.
            in_threads(lambda work: work(self._time_left()), both, [False, True], even_on_one_core=True)

    def _time_left(self) -> float:
        progress.status(f"choosing links: {decimal(self.spend)} will do, and less than {decimal(self.bound)} will not")
        is_clear = self._budget is not None and not self.bound <= self._budget * (1 + mpq(1, 10**6)) < self.spend
        return 0 if is_clear or self._is_done() else max(self._deadline - time.monotonic(), 0)

    def _raise_bound(self, seconds: float) -> None:
        stop = time.monotonic() + seconds
        while (limit := min(self._time_left(), stop - time.monotonic(), self._longest_call)) > 0:
            choice, bound = self._program.solve(self._nothing, self._network.is_useful, limit, self._gap)
            self._bound = max(self._bound, bound)
            if choice is not None:
                if not self._learn_from(choice):
                    self._gap = 0
                self._consider(self._network.completed(self._added_to(choice, min(time.monotonic() + limit / 5, stop))))

    def _anneal(self, seconds: float) -> None:
        choice, price, random = self.best, self._network.rough_price, np.random.default_rng(1)
        while left := self._time_left():
            heat = _HEAT * price[choice].mean() * left / seconds
            other = self._varied(choice, random)
            if price[other].sum() <= price[choice].sum() + heat * random.exponential():
                self._consider(choice := other)

    def _is_done(self) -> bool:
        return bool(self._network.rough_price[self.best].sum() <= self._bound * (1 + 1e-9))

    def _learn_from(self, choice: Mask) -> bool:
        """False if the choice is enough."""
        needs = self._network.needs(choice, self._random)
        for need in needs:
            self._program.add(need, choice)
        return bool(needs)

    def _added_to(self, choice: Mask, deadline: float) -> Mask:
        """Programs that keep a choice and only add to it are quick, and show many more partitions."""
        while time.monotonic() < deadline:
            more, _ = self._program.solve(choice, self._network.is_useful, deadline - time.monotonic(), _LOOSE_GAP)
            if more is None or not self._learn_from(choice := more):
                break
        return choice

    def _consider(self, choice: Mask) -> None:
        with self._replacing_best:
            if total(self._network.price[choice]) <= self.spend:
                self.best = choice

    def _varied(self, choice: Mask, random: "np.random.Generator") -> Mask:
        """At times a candidate is forced in, since greed alone would never pick a long one."""
        network, other = self._network, choice.copy()
        is_forced = random.random() < 0.5
        drawn = (
            random.choice(np.flatnonzero(network.is_useful), 2) if is_forced else [random.choice(choice.nonzero()[0])]
        )
        centre = min(drawn, key=network.rough_price.__getitem__)
        hops = csgraph().dijkstra(
            self._matrix, directed=False, indices=network.ends[centre], unweighted=True, min_only=True
        )
        bought = np.flatnonzero(choice)
        distance = hops[network.ends[bought]].min(axis=1) + random.uniform(0, 3, len(bought))
        other[bought[np.argsort(distance)[: random.integers(1, 5)]]] = False
        other[centre] |= is_forced
        noise = np.exp(random.normal(0, _WHIM, len(choice)))
        return network.thinned(network.mended(other, network.rough_price * noise))
