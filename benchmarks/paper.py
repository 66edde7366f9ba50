"""The paper's method: its steps do not grow with the digits of the weights, and it is quick enough to use."""

import random
import time
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction

import matroid_games as mg
from benchmarks.instances import links_of
from benchmarks.matroids import FAMILIES
from benchmarks.measure import apart, print_table
from matroid_games._paper.tally import counting

_GAMES = ["regular:100", "complete:14 both ways", "bipartite:15", "code", "two trees", "rainbow"]
_BY_ORACLE = 60  # elements
_COUNTED = ["Newton steps", "packing steps", "augmentations", "oracle calls"]


def game_of(name: str, digits: int, seed: int) -> mg.Game:
    """p lies in [0.9, 1), which keeps most elements in play. More digits only lengthen the same numbers."""

    def p(size: int) -> list[Fraction]:
        leading, further = random.Random(seed).choices(range(90, 100), k=size), random.Random(-seed)
        return [Fraction(own, 100) + Fraction(further.randrange(10 ** (digits - 2)), 10**digits) for own in leading]

    if name in FAMILIES:
        matroids = FAMILIES[name][1](_BY_ORACLE, random.Random(seed))
        return (mg.BaseGame if len(matroids) == 1 else mg.CommonBaseGame)(*matroids, p(_BY_ORACLE))
    links = links_of(name, seed)
    if name.endswith("both ways"):
        return mg.ArborescenceGame(links, 0, p(len(links)))
    return (mg.MatchingGame if name.startswith("bipartite") else mg.SpanningTreeGame)(links, p(len(links)))


def counted_solve(name: str, digits: int, seed: int) -> tuple[Counter[str], float]:
    game, start = game_of(name, digits, seed), time.perf_counter()
    with counting() as tally:
        mg.solve(game, method="paper")
    return tally, time.perf_counter() - start


def _rows() -> Iterator[list[object]]:
    for name in _GAMES:
        for digits in 2, 20, 200:
            runs = [apart(counted_solve, name, digits, seed) for seed in (1, 2)]
            if None in runs:
                yield [name, digits, "cut off"]
                continue
            yield [
                name,
                digits,
                *(max(tally[what] for tally, _ in runs) for what in _COUNTED),
                max(own for _, own in runs),
            ]


def steps_against_digits() -> None:
    print_table("The paper's method, the most of two seeds", ["game", "digits", *_COUNTED, "seconds"], _rows())
