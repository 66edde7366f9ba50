"""Every way to buy under wide weights, and saved networks under awkward names."""

import itertools
import random
from fractions import Fraction

import networkx as nx
import pytest

import matroid_games as mg
from tests.api.test_harden import GAMES, PATH, small_game
from tests.graphs import TRIANGLE, random_links


def widened(rng, values):
    """With one or two of them huge, tiny or noisy."""
    values = list(values)
    for at in rng.sample(range(len(values)), rng.choice([0, 1, 1, 2])):
        factor = rng.choice([10**9, 10**12, 10**30, Fraction(1, 10**9), Fraction(1, 10**20), 1 + Fraction(1, 10**16)])
        values[at] = (values[at] or 1) * factor
    return values


def wide_weights(rng, size):
    p = widened(rng, rng.choices([1, 1, Fraction(1, 3), Fraction(2, 3)], k=size))
    return p, rng.choice([[0] * size, widened(rng, rng.choices([0, Fraction(1, 10)], k=size))])


@pytest.mark.parametrize("by", ["cost", "capacity"])
@pytest.mark.parametrize("name", GAMES)
@pytest.mark.parametrize("seed", range(5))
def test_amounts_under_wide_weights(game_file, name, by, seed):
    rng = random.Random(f"{name} {by} {seed}")
    game, _ = small_game(game_file, rng, name, *wide_weights(rng, 8))
    price, floor = widened(rng, rng.choices(range(1, 9), k=8)), -min(game.cost.values())
    target = floor + (mg.solve(game).value - floor) * rng.choice([Fraction(1, 2), Fraction(1, 10**18)])
    plan = mg.harden(game, target, by=by, price=price)
    assert mg.verify(game, plan).upper <= target
    assert plan.least == plan.spend
    budget = plan.spend * rng.choice([1, Fraction(1, 10**15), 10**20])
    bought = mg.harden(game, budget=budget, by=by, price=price)
    assert mg.verify(game, bought).upper <= bought.target
    assert bought.spend <= budget
    assert bool(bought.changes) == bool(plan.changes)
    assert budget < plan.spend or bought.target <= target + Fraction(1, 10**9)


@pytest.mark.parametrize("seed", range(20))
def test_new_links_under_wide_weights(seed):
    rng = random.Random(seed)
    old, new = [(rng.randrange(node), node) for node in range(1, 6)], random_links(rng, 6, 6)
    (p, cost), price = wide_weights(rng, 11), widened(rng, rng.choices(range(1, 30), k=6))
    outcomes = []
    for subset in itertools.product([False, True], repeat=6):
        columns = (list(itertools.compress(own, [True] * 5 + [*subset])) for own in (old + new, p, cost))
        value = mg.solve(mg.SpanningTreeGame(*columns), False, False).value
        outcomes.append((sum(itertools.compress(price, subset)), value))
    game = mg.SpanningTreeGame(old, p[:5], cost[:5])
    candidates = [(*new[j], {"price": price[j], "p": p[5 + j], "cost": cost[5 + j]}) for j in range(6)]
    budget, target = rng.choice(outcomes)
    plan = mg.harden(game, target, candidates=candidates)
    least = min(spend for spend, value in outcomes if value <= target)
    assert plan.least <= least <= plan.spend <= least * (1 + Fraction(1, 10**8))
    assert plan.solver_bound <= float(least) * (1 + 1e-9)
    bought = mg.harden(game, budget=budget, candidates=candidates)
    assert bought.spend <= budget
    assert bought.target <= min(value for spend, value in outcomes if spend <= budget) + Fraction(1, 10**9)


def test_a_huge_price_that_must_be_paid_does_not_drown_the_rest():
    offers = [("c", "d", 10**15), ("a", "b", 4), ("b", "c", 4), ("a", "c", 7), ("a", "c", 9)]
    plan = mg.harden(mg.SpanningTreeGame(PATH), "2/3", candidates=[(u, v, {"price": own}) for u, v, own in offers])
    assert plan.spend == 10**15 + 7


def test_a_price_that_is_given_overrides_the_candidates_own():
    game, offers = mg.SpanningTreeGame(PATH), [("a", "d", {"price": 7})]
    assert [mg.harden(game, "3/4", candidates=offers, **own).spend for own in ({}, {"price": 1}, {"price": 1.0})] == [
        7,
        1,
        1,
    ]


def test_offers_avoid_unplaced_nodes_and_are_open_to_attack():
    graph = nx.path_graph(6)
    nx.set_node_attributes(graph, {node: {"lon": 5 * node, "lat": 0} for node in range(5)})
    plan = mg.harden(mg.SpanningTreeGame(graph, [0, 0.4, 0, 0.6, 0]), "0.3", by="links")
    assert {node for link in plan.changes for node in link[:2]} <= {1, 2, 3, 4}
    assert {plan.game.p[link] for link in plan.changes} == {Fraction(3, 5)}
    assert "2 nodes without coordinates" in " ".join(plan.notes)


NAMES = [
    "#a",
    "# a",
    "-1",
    "=A1",
    " a ",
    "a;b",
    'a"b',
    "a\nb",
    "Total",
    "---",
    "source",
    "e\u0301",
    "#N/A",
    "",
    "1.0",
    ("x", 1),
]


@pytest.mark.parametrize("suffix", ["csv", "json"])
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("kind", ["tree", "arborescence"])
def test_a_saved_network_reads_back_whatever_its_names(tmp_path, kind, name, suffix):
    links = [("1", "target"), ("target", "é"), ("1", "é"), (name, "1")]
    game = mg.SpanningTreeGame(links) if kind == "tree" else mg.ArborescenceGame(links, name)
    plan = mg.harden(game, "0.3", by="capacity")
    plan.save_network(path := tmp_path / f"saved.{suffix}")
    again = mg.read_game(path, kind, None if kind == "tree" else str(name))
    assert list(again.p.values()) == list(plan.game.p.values())
    assert mg.solve(again).levels[-1].payoff == plan.solution.levels[-1].payoff


def test_a_weight_that_is_too_long_to_read_is_saved_rounded(tmp_path):
    plan = mg.harden(mg.SpanningTreeGame(TRIANGLE, 1 - Fraction(1, 7**13000)), "1/2", tolerance=0)
    with pytest.warns(UserWarning, match="rounded to 60 digits"):
        plan.save_network(tmp_path / "saved.csv")
    assert abs(mg.solve(mg.read_game(tmp_path / "saved.csv")).value - Fraction(1, 2)) < 1e-50
