"""Section 2.2: Newton's method, and the attacker's strategy that follows from it in every game.

The ratios (7), (12), (18) and (22) have one form. A *cut* is a set C of elements of which every pure strategy needs so
many, and the payoff is the greatest f(C) / g(C), with f(C) = need − q(C) and g(C) = p′(C).

We differ from the paper in one point. Theorems 2, 3, 5 and 6 ask for u ≥ 0, so μ ≥ −c(e) for every e: the attacker can
always take the cheapest element, used or not. The ratios leave that out. On two parallel edges with p = 1 and costs
0 and 2, (12) and (22) give −1/2, but the value is 0. So step 0 starts from this floor, and not from a cut.
"""

from collections.abc import Callable
from typing import NamedTuple

from gmpy2 import mpq

from matroid_games._base import progress
from matroid_games._paper.notation import Set, Vector, total
from matroid_games._paper.tally import count


class Inequality(NamedTuple):
    """z(C) ≥ need."""

    C: Set
    need: int


class Payoff(NamedTuple):
    mu: mpq
    x: list[mpq]  # the attacker's strategy
    iterations: int


def capacities(p: Vector, c: Vector, mu: mpq) -> list[mpq]:
    """u(e) = (μ + c(e)) / p(e), as in (4). The paper has p > 0. Where p = 0, a 2 keeps e out of every violated cut."""
    return [(mu + c[e]) / p[e] if p[e] else mpq(2) for e in range(len(p))]


def newton(p: Vector, c: Vector, most_violated: Callable[[Vector], Inequality]) -> Payoff:
    """`most_violated(u)` maximises need − u(C), which is f(C) − μ g(C)."""
    E = range(len(p))
    p_prime = {e: 1 / p[e] for e in E if p[e]}
    q = {e: c[e] / p[e] for e in E if p[e]}

    # Step 0.
    mu, best, iterations = -min(c), None, 0
    while True:
        # Step 1.
        count("Newton steps")
        progress.status(f"the paper's method: Newton step {(iterations := iterations + 1)}")
        C, need = most_violated(u := capacities(p, c, mu))
        # Step 2.
        if need - total(u, C) <= 0:
            break
        mu, best = (need - total(q, C)) / total(p_prime, C), C

    if best is None:
        cheapest = [e for e in E if c[e] == -mu]
        return Payoff(mu, [mpq(c[e] == -mu, len(cheapest)) for e in E], iterations)
    # Section 3.2 has x(e) = μ p′(e) / f(C). With μ = f(C) / g(C) put in, that is not 0/0 at μ = 0.
    g = total(p_prime, best)
    return Payoff(mu, [p_prime[e] / g if e in best else mpq(0) for e in E], iterations)
