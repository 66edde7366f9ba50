"""The defence of the supply game: a flow without cycles, from which routes are drawn."""

import random
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from matroid_games._base.arrays import Indices, Rationals, adjacency
from matroid_games._base.errors import VerificationError
from matroid_games._base.exact import ZERO, are_nonzero, common_denominator, filled, floors, totals_by_label
from matroid_games._base.graphs import strong_parts_of
from matroid_games._model.defence import Defence


@dataclass(frozen=True, eq=False)
class Routes(Defence):
    """Nodes are numbered in the order in which the links first name them."""

    ends: Indices
    flow: Rationals  # by link, and positive from its first end to its second
    own_use: Rationals  # by node, if nodes are elements: the demand that its own supply meets. Otherwise empty.
    ids: Sequence[str | None] = ()  # by link, so that a draw can be followed without the game

    @cached_property
    def carrying(self) -> tuple[Indices, Indices, Rationals]:
        """The links with flow, their ends in its direction, and its amounts."""
        links = np.flatnonzero(are_nonzero(self.flow))
        flow = self.flow[links]
        is_forward = (flow > 0).astype(bool)
        return links, np.where(is_forward[:, None], self.ends[links], self.ends[links, ::-1]), np.abs(flow)

    @cached_property
    def through(self) -> tuple[Rationals, Rationals]:
        """By node: what leaves it, and what enters it."""
        _, arcs, amounts = self.carrying
        leaving, entering = (totals_by_label(amounts, side, self.ends.max() + 1) for side in arcs.T)
        return leaving, entering

    @cached_property
    def load(self) -> Rationals:
        """By element."""
        links, _, amounts = self.carrying
        load = filled(len(self.flow))
        load[links] = amounts
        return np.append(load, np.maximum(*self.through) + self.own_use) if len(self.own_use) else load

    def link_on_a_cycle(self) -> int | None:
        links, arcs, _ = self.carrying
        part = strong_parts_of(arcs, int(self.ends.max()) + 1)[1][arcs]
        return next(iter(links[part[:, 0] == part[:, 1]].tolist()), None)

    @cached_property
    def taken(self) -> Rationals:
        """By node: its demand beyond what it supplies."""
        if (link := self.link_on_a_cycle()) is not None:
            raise VerificationError(f"the flow has a cycle, through element {link}")
        leaving, entering = self.through
        return np.asarray(np.maximum(entering - leaving, ZERO))

    @cached_property
    def _entering(self) -> tuple[list[int], list[int]]:
        _, arcs, _ = self.carrying
        first, places = adjacency(arcs[:, 1], np.arange(len(arcs)), int(self.ends.max()) + 1)
        return first.tolist(), places.tolist()

    def feeders(self, source: random.Random) -> dict[int, tuple[int, int] | None]:
        """One draw, by node on a route: its link in and the node before, or None where the route starts.

        Each node picks by the shares of what it gets, so each link's load is on average its flow.
        """
        (links, arcs, amounts), (first, places), leaving = self.carrying, self._entering, self.through[0]
        feeder: dict[int, tuple[int, int] | None] = {}
        for node in np.flatnonzero(self.taken).tolist():
            while node not in feeder:
                own = places[first[node] : first[node + 1]]
                shares = np.append(amounts[own], max(leaving[node] - sum(amounts[own]), ZERO))
                ends = np.cumsum(floors(shares, common_denominator(shares)))
                if (choice := int(np.searchsorted(ends, source.randrange(int(ends[-1])), "right"))) == len(own):
                    feeder[node] = None
                else:
                    feeder[node] = step = int(links[own[choice]]), int(arcs[own[choice], 0])
                    node = step[1]
        return feeder


def numbered_ends(links: Sequence[Any]) -> tuple[list[Hashable], Indices]:
    """The nodes in the order in which the links first name them, and each link's two numbers."""
    number: dict[Hashable, int] = {}
    ends = [number.setdefault(name, len(number)) for link in links for name in link[:2]]
    return list(number), np.array(ends, np.int64).reshape(-1, 2)
