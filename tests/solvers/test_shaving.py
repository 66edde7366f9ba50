import random
from collections import Counter
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import matroid_games as mg
from matroid_games._solvers.arborescences import solver
from matroid_games._solvers.arborescences.coarsening import coarsened
from matroid_games._solvers.arborescences.cuts import Cuts
from matroid_games._solvers.arborescences.packing import pack_exactly
from matroid_games._solvers.arborescences.thinning import thinned
from tests.solvers.test_packing import SHAPES, assert_is_packing, sum_of_arborescences


def arcs_of(graph):
    return [arc for arc in nx.convert_node_labels_to_integers(graph).to_directed().edges if arc[1] != 0]


def tight_capacities(arcs, seed, unit, root_share):
    """Each node takes in just the unit, and the root's arcs carry this share of it in all."""
    rng, capacity = random.Random(seed), np.zeros(len(arcs), object)

    def share_out(amount, own):
        marks = np.cumsum([0] + [rng.randint(2**40, 2**41) for _ in own], dtype=object)
        capacity[own] = np.diff(marks * amount // marks[-1])

    share_out(int(unit * root_share), [index for index, (tail, _) in enumerate(arcs) if tail == 0])
    for node in {head for _, head in arcs}:
        own = [index for index, (_, head) in enumerate(arcs) if head == node]
        share_out(unit - capacity[own].sum(), [index for index in own if arcs[index][0] != 0])
    return capacity


@pytest.mark.parametrize("root_share", [1, Fraction(101, 100), 2])
@pytest.mark.parametrize("unit", [10**5, 3**200])
@pytest.mark.parametrize("graph", [nx.grid_2d_graph(6, 6, periodic=True), nx.hypercube_graph(5)])
def test_tight_nodes_are_coarsened(graph, unit, root_share):
    arcs = arcs_of(graph)
    capacity = tight_capacities(arcs, 1, unit, root_share)
    shavings, whole, slots = coarsened(Cuts(np.array(arcs)), capacity, unit)
    assert slots <= 512
    assert_is_packing(shavings.after(pack_exactly(np.array(arcs), whole, slots)), arcs, capacity, unit)


@pytest.mark.parametrize("root_share", [1, Fraction(101, 100), 2])
@pytest.mark.parametrize("unit", [10**5, 3**200])
def test_a_dense_digraph_is_thinned(unit, root_share):
    arcs = arcs_of(nx.complete_graph(24))
    capacity = tight_capacities(arcs, 1, unit, root_share)
    thin = thinned(Cuts(np.array(arcs)), capacity, unit)
    assert np.count_nonzero(thin.left) < len(arcs) / 2
    assert_is_packing(thin.after(pack_exactly(np.array(arcs), thin.left, thin.demand)), arcs, capacity, unit)


def test_thinning_can_leave_nothing_to_pack():
    arcs = arcs_of(nx.complete_graph(24))
    capacity = 3 * tight_capacities(arcs, 1, 10**5, 1)
    thin = thinned(Cuts(np.array(arcs)), capacity, 10**5)
    assert thin.demand == 0
    assert_is_packing(thin.after(None), arcs, capacity, 10**5)


@pytest.mark.parametrize("spare", [0, Fraction(1, 50)])
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("shape", SHAPES)
def test_many_tight_cuts_are_packed_with_or_without_shaving(shape, seed, spare, monkeypatch):
    monkeypatch.setattr(solver, "_WORTH_SHAVING", 0)
    arcs, capacity, unit = sum_of_arborescences(shape, seed, 70)
    kept = [index for index, (_, head) in enumerate(arcs) if head != 0]
    arcs, capacity = [arcs[index] for index in kept], np.minimum(capacity[kept] * (1 + spare) // 1, unit)
    assert_is_packing(solver._pack_quickly(Cuts(np.array(arcs)), capacity, unit), arcs, capacity, unit)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("graph", [nx.complete_graph(48), nx.random_regular_graph(4, 600, 1)])
def test_large_games_with_a_denominator_for_each_node_are_exact(graph, seed):
    arcs = arcs_of(graph)
    drawn, total = random.Random(seed).choices(range(50, 101), k=len(arcs)), Counter()
    for (_, head), share in zip(arcs, drawn, strict=True):
        total[head] += share
    p = [Fraction(total[head], share) for (_, head), share in zip(arcs, drawn, strict=True)]
    game = mg.ArborescenceGame(arcs, 0, p)
    result = mg.solve(game, refine=False)
    assert result.exact
    assert mg.verify(game, result).proved
    assert result.value >= max(1, 1 / sum(1 / own for own, (tail, _) in zip(p, arcs, strict=True) if tail == 0))
