"""The defence of a game whose pure strategies are sets, as users see it."""

from bisect import bisect_right
from collections.abc import Hashable, Iterator
from fractions import Fraction
from functools import cached_property

from gmpy2 import mpq

from matroid_games._api.scrambling import Structure
from matroid_games._api.seeds import Seed, random_source
from matroid_games._base.exact import to_fraction
from matroid_games._base.text import counted
from matroid_games._model.rotation import Rotation
from matroid_games._verify.steps import check_steps, usage_of


class Mixture:
    """A random choice among pure strategies. Iterates, lazily, as (probability, frozenset of elements).

    Examples:
        >>> game = mg.SpanningTreeGame([("a", "b"), ("b", "c"), ("c", "a")])
        >>> defender = mg.solve(game).defender
        >>> [str(probability) for probability, _ in defender], len(defender.sample(seed=1))
        (['1/3', '1/3', '1/3'], 2)
    """

    def __init__(self, rotation: Rotation, elements: tuple[Hashable, ...], structure: Structure) -> None:
        self._rotation = rotation
        self._elements = elements
        self._structure = structure

    def __len__(self) -> int:
        return len(self._rotation)

    def __iter__(self) -> Iterator[tuple[Fraction, frozenset[Hashable]]]:
        in_use: set[Hashable] = set()
        for probability, add, drop in self.steps():
            in_use.difference_update(drop)
            in_use.update(add)
            yield probability, frozenset(in_use)

    def __repr__(self) -> str:
        return f"<Mixture of {counted(len(self), 'pure strategy', 'pure strategies')}>"

    def steps(self) -> Iterator[tuple[Fraction, list[Hashable], list[Hashable]]]:
        """The same strategies as a schedule of (probability, add, drop), starting from nothing."""
        name = self._elements.__getitem__
        for probability, add, drop in self._rotation.steps():
            yield to_fraction(probability), list(map(name, add)), list(map(name, drop))

    @cached_property
    def usage(self) -> dict[Hashable, Fraction]:
        """Every element's probability of being in use."""
        usage = usage_of(self._sound_rotation, len(self._elements))
        return dict(zip(self._elements, map(to_fraction, usage), strict=True))

    def sample(self, seed: Seed = None, scramble: bool = False) -> frozenset[Hashable]:
        """Draw one pure strategy, with exactly its probability.

        Without a seed the draw uses the system's secure randomness. One seed always gives one
        strategy, so for a repeatable series of draws pass the same `random.Random` or NumPy generator each time.

        With `scramble`, the draw is a random blend of the listed strategies. Every element is used exactly as often,
        but a glimpse of some elements says far less about the others.
        """
        clock, source = self._sound_rotation.clock, random_source(seed)
        if scramble:
            if not self._structure.is_checked:
                self._structure = self._structure.of_saved(self._rotation, self._elements)
            return frozenset(self._elements[index] for index in self._structure.draw(self._rotation, source).tolist())
        # Narrow down a uniform time until it lies within one step.
        time, width = mpq(0), mpq(1)
        while True:
            width /= 2**64
            time += source.getrandbits(64) * width
            step = bisect_right(clock, time) - 1
            if time + width <= clock[step + 1]:
                return frozenset(self._elements[index] for index in self._rotation.strategy(step).tolist())

    @cached_property
    def _sound_rotation(self) -> Rotation:
        check_steps(self._rotation)
        return self._rotation
