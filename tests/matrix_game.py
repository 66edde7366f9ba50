"""The reference for small games: list every pure strategy, and solve the matrix game exactly."""

from fractions import Fraction
from itertools import combinations

from gmpy2 import mpq

import matroid_games as mg

TINY = Fraction(1, 10**25)


def largest_sets(size, is_allowed):
    """All largest subsets of range(size) that are allowed."""
    for count in range(size, -1, -1):
        if found := [frozenset(s) for s in combinations(range(size), count) if is_allowed(s)]:
            return found
    raise AssertionError("even the empty set is not allowed")


def matrix_value(strategies, p, cost):
    """By the simplex method with Bland's rule: the greatest Σy with Ay ≤ 1 is 1 / value, for A > 0."""
    shift = 1 + max(0, *cost)
    size, count = len(p), len(strategies)
    rows = [
        [mpq(p[e] * (e in s) - cost[e] + shift) for s in strategies] + [mpq(e == f) for f in range(size)] + [mpq(1)]
        for e in range(size)
    ]
    goal = [mpq(-1)] * count + [mpq(0)] * (size + 1)
    basic = list(range(count, count + size))
    while (column := next((j for j, x in enumerate(goal[:-1]) if x < 0), None)) is not None:
        _, _, pivot = min((row[-1] / row[column], basic[i], i) for i, row in enumerate(rows) if row[column] > 0)
        basic[pivot] = column
        rows[pivot] = [x / rows[pivot][column] for x in rows[pivot]]
        for row in [*rows[:pivot], *rows[pivot + 1 :], goal]:
            factor = row[column]
            row[:] = [x - factor * y for x, y in zip(row, rows[pivot], strict=True)]
    return Fraction(str(1 / goal[-1])) - shift


def awkward_weights(rng, size):
    """Ties, near ties, safe elements, damages, rewards, and costs that make the value zero or negative."""
    p_choices = rng.choice(
        [
            [1],
            [1, Fraction(1, 2)],
            [0, 1, 1, Fraction(1, 2), 3],
            [1, 1 + TINY, 1 - TINY, Fraction(1, 2) + TINY],
            [TINY, 1, 1 / TINY],
            [Fraction(n, 100) for n in range(10, 101)],
        ]
    )
    cost_choices = rng.choice(
        [
            [0],
            [0],
            [0, TINY, -TINY],
            [0, Fraction(1, 2), 1, 2],
            [Fraction(1, 2), Fraction(2, 3), 1],
            [Fraction(n, 100) for n in range(-10, 40)],
        ]
    )
    return rng.choices(p_choices, k=size), rng.choices(cost_choices, k=size)


def assert_solves(game, strategies, refine=True):
    """Solve, and hold every part of the answer against the listed strategies."""
    result = mg.solve(game, refine=refine)
    index = {element: position for position, element in enumerate(game.elements)}
    p, cost = list(game.p.values()), list(game.cost.values())
    assert result.exact
    assert result.proved
    assert result.value == result.lower == result.upper == matrix_value(strategies, p, cost)

    assert sum(result.attacker.values()) == 1
    assert min(result.attacker.values()) > 0
    attack = [(index[element], x) for element, x in result.attacker.items()]
    assert min(sum(x * (p[e] * (e in s) - cost[e]) for e, x in attack) for s in strategies) == result.value

    mixture = [(chance, frozenset(map(index.get, chosen))) for chance, chosen in result.defender]
    assert len(mixture) <= len(p)
    assert sum(chance for chance, _ in mixture) == 1
    assert all(chance > 0 and chosen in strategies for chance, chosen in mixture)
    usage = [sum(chance for chance, chosen in mixture if e in chosen) for e in range(len(p))]
    assert usage == list(result.defender.usage.values())
    payoff = [p[e] * usage[e] - cost[e] for e in range(len(p))]
    assert max(payoff) == result.value

    if result.levels is not None:
        falling = sorted(set(payoff), reverse=True)
        assert [level.payoff for level in result.levels] == falling
        assert all(payoff[index[e]] == level.payoff for level in result.levels for e in level.elements)
        # A refined defender plays only strategies that are cheapest when payoffs set the prices.
        price = [len(falling) - falling.index(payoff[e]) if p[e] else 0 for e in range(len(p))]
        cheapest = min(sum(price[e] for e in s) for s in strategies)
        assert all(sum(price[e] for e in chosen) == cheapest for _, chosen in mixture)
    return result
