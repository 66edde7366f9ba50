"""Decomposition for one matroid.

Problem: write a point of the base polytope as a convex combination of bases.
Source: section 3.2 of the paper: the membership test leaves such a combination for each block.
Bound: O(m) steps for a block of m elements, by Carathéodory's reduction where the test has left more.

Any basis of each block makes a basis of the whole, so the blocks are laid on one timeline.
"""

from dataclasses import dataclass

from matroid_games._base.arrays import Indices
from matroid_games._base.bitsets import Bits
from matroid_games._base.exact import ZERO
from matroid_games._model.rotation import Rotation
from matroid_games._solvers.core.caratheodory import most_steps, reduced
from matroid_games._solvers.core.equilibrium import Point
from matroid_games._solvers.core.timeline import Timeline
from matroid_games._solvers.matroids.combination import Combination


@dataclass(frozen=True, eq=False)
class BlockCombination(Point):
    """On the block's elements, numbered from 0."""

    combination: Combination
    elements: Bits
    game_size: int

    def decompose(self) -> Rotation:
        rotation, size = self.combination.rotation(self.elements), self.elements.bit_count()
        return reduced(rotation, size) if size and len(rotation) > most_steps(size, self.game_size) else rotation


@dataclass(frozen=True, eq=False)
class DirectSum(Point):
    """Element i of a part is `names[i]`, or is left out if that is negative."""

    parts: list[tuple[Point, Indices]]  # each with its names
    inverted: Indices  # the elements that are in use just when no part uses them

    def decompose(self) -> Rotation:
        timeline = Timeline()
        timeline.add_at(ZERO, self.inverted)
        for point, names in self.parts:
            rotation = point.decompose()
            assert isinstance(rotation, Rotation)
            timeline.add_rotation(rotation.of_elements(names))
        return timeline.rotation()
