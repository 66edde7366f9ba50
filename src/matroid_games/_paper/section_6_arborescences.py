"""Section 6.2: the game on the arborescences with the root r, which is node 0.

Newton's method takes O(m² log m) steps, as in Theorem 8, each of one minimum rooted cut.
"""

from matroid_games._paper.black_boxes.arborescence_packing import pack_arborescences
from matroid_games._paper.black_boxes.minimum_cuts import entering, minimum_rooted_cut
from matroid_games._paper.notation import Combination, Edges, Vector, in_whole_numbers
from matroid_games._paper.section_2_newton import Inequality


class ArborescenceProblem:
    def __init__(self, arcs: Edges) -> None:
        """By these arcs, the root reaches all their ends."""
        self._arcs = arcs

    def most_violated(self, u: Vector) -> Inequality:
        """The least u(δ⁺(S)) with r in S, for (22). By Theorem 6 each such cut needs 1."""
        u, one = in_whole_numbers(u)
        X = minimum_rooted_cut(self._arcs, {a: u[a] for a in self._arcs}, one)  # the complement of S
        return Inequality(entering(self._arcs, X), 1 if X else 0)

    def defence(self, u: Vector) -> Combination:
        """A packing of arborescences under the capacities at the payoff."""
        return pack_arborescences(self._arcs, *in_whole_numbers(u))
