"""The exchanges among forests, against their definition."""

import random

import pytest

import matroid_games as mg
from matroid_games._base.bitsets import bits_of
from matroid_games._kernels.runtime import compiling
from matroid_games._solvers.matroids.graphic import ForestExchanges


@pytest.mark.parametrize("is_compiled", [False, True])
@pytest.mark.parametrize("seed", range(40))
def test_partners_are_those_whose_swap_leaves_a_forest(seed, is_compiled):
    rng = random.Random(seed)
    nodes = rng.randint(1, 12)
    matroid = mg.GraphicMatroid([(rng.randrange(nodes), rng.randrange(nodes)) for _ in range(rng.randint(1, 24))])
    exchanges, links = ForestExchanges(matroid), range(len(matroid.elements))

    def is_forest(own):
        return matroid.is_independent(frozenset(matroid.elements[link] for link in own))

    def some(own):
        return rng.sample(sorted(own), rng.randint(0, len(own)))

    for _ in range(10):
        forest, most = set(), rng.choice([nodes, rng.randrange(nodes)])
        for link in rng.sample(links, len(links)):
            if len(forest) < most and is_forest(forest | {link}):
                forest.add(link)
        inside, outside = some(forest), some(set(links) - forest)
        swaps = [(new, old) for new in outside for old in inside if is_forest(forest - {old} | {new})]
        with compiling(is_compiled):
            entering = exchanges.entering(bits_of(forest), bits_of(inside), bits_of(outside))
            leaving = exchanges.leaving(bits_of(forest), bits_of(outside), bits_of(inside))
        assert entering == bits_of(new for new, _ in swaps)
        assert leaving == bits_of(old for _, old in swaps)
