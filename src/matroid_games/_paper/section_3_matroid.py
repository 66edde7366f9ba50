"""Section 3: the game on the bases of a matroid that is given by an independence oracle.

The paper calls on Narayanan's algorithm for (8), and on Orlin's for the convex combination. Cunningham's membership
test does both at once. By Lemma 7 there are at most m Newton steps, so the game takes O(m⁷) oracle calls.
"""

from matroid_games._paper.black_boxes.cunningham import IndependentSets, maximise
from matroid_games._paper.black_boxes.edmonds import greedy
from matroid_games._paper.notation import Combination, Oracle, Vector, total
from matroid_games._paper.section_2_newton import Inequality


class MatroidProblem:
    def __init__(self, m: int, is_independent: Oracle) -> None:
        self._E = frozenset(range(m))
        self._rank = len(greedy(range(m), is_independent))  # r(E)
        self._z = IndependentSets(m, is_independent)

    def most_violated(self, u: Vector) -> Inequality:
        """(8), by way of (9) to (11): the greatest z ≤ u in P(M) has z(A) = r(A), and z = u on the rest, Ā.

        This is the warm start of Lemma 7. The capacities only rise, so z goes on from where it was, and A stays tight.
        """
        A_bar = maximise(u, self._z)
        r_A = int(total(self._z.vector, self._E - A_bar))
        return Inequality(A_bar, self._rank - r_A)

    def defence(self, u: Vector) -> Combination:
        """Section 3.2. At the payoff, (6) has z(E) = r(E), so all the independent sets of z are bases."""
        maximise(u, self._z)
        return self._z.reduced()
