"""Games on matroids: oracle calls, growth with size, and what structure is worth."""

import random
from collections.abc import Callable, Iterator

import matroid_games as mg
from benchmarks.instances import links_of, weights
from benchmarks.measure import apart, growth, peak_megabytes, print_table, timed
from benchmarks.networks import load_kernels


class BinaryOracle(mg.Matroid):
    """Random vectors of size/4 bits, known to the solver only through counted questions."""

    def __init__(self, size: int, seed: int) -> None:
        super().__init__(size)
        rng = random.Random(seed)
        self.vectors = [rng.getrandbits(size // 4) for _ in range(size)]
        self.calls = 0

    def is_independent(self, subset: frozenset[int]) -> bool:
        self.calls += 1
        by_length: dict[int, int] = {}
        for element in subset:
            vector = self.vectors[element]
            while vector.bit_length() in by_length:
                vector ^= by_length[vector.bit_length()]
            if not vector:
                return False
            by_length[vector.bit_length()] = vector
        return True


def _calls(size: int, digits: int, seed: int) -> tuple[int, float]:
    oracle = BinaryOracle(size, seed)
    game = mg.BaseGame(oracle, p=weights(size, digits, seed)["p"])
    seconds, _ = timed(lambda: mg.solve(game, tolerance=0), repeats=1)
    return oracle.calls, seconds


def _mean_calls(size: int, digits: int) -> list[object]:
    calls, seconds = zip(*(_calls(size, digits, seed) for seed in range(5)), strict=True)
    return [sum(calls) // 5, max(calls), f"{sum(seconds) / 5:.2f}"]


def oracle_calls() -> None:
    sizes, header = [25, 50, 100, 200, 400], ["mean calls", "most calls", "mean seconds"]
    rows = [[size, *_mean_calls(size, 2), size**3] for size in sizes]
    print_table("A bare oracle, two-digit p, five seeds", ["m", *header, "m³"], rows)
    print(f"\nCalls grow as m^{growth(sizes, [row[1] for row in rows]):.2f}.")
    rows = [[digits, *_mean_calls(40, digits)] for digits in (3, 100)]
    print_table("A bare oracle, m = 40, exact", ["digits", *header], rows)


def laminar_matroid(kind: str, size: int) -> mg.Matroid:
    rng = random.Random(1)
    if kind == "uniform":
        return mg.UniformMatroid(size, size // 4)
    widths = [20] if kind == "partition" else [10, 100, 1000, size]
    sets = [range(start, start + width) for width in widths for start in range(0, size, width)]
    limits = [rng.randint(len(own) // 5, len(own) // 2) for own in sets]
    return (mg.PartitionMatroid if kind == "partition" else mg.LaminarMatroid)(size, sets, limits)


def _laminar_solve(kind: str, size: int) -> tuple[float, int]:
    game = mg.BaseGame(laminar_matroid(kind, size), **weights(size, 2))
    return timed(lambda: mg.solve(game))[0], peak_megabytes()


def _laminar_rows() -> Iterator[list[object]]:
    for kind in "uniform", "partition", "laminar":
        (small, _), (large, memory) = (apart(_laminar_solve, kind, size) for size in (10**4, 10**5))
        yield [kind, f"{small:.2f}", f"{large:.2f}", f"{large / small:.1f}", memory]


def _linear(field: int, entries: range) -> Callable[[random.Random], mg.Matroid]:
    return lambda rng: mg.LinearMatroid([rng.choices(entries, k=125) for _ in range(500)], field)


STRUCTURED = {
    "linear over GF(2)": _linear(2, range(2)),
    "linear over GF(7)": _linear(7, range(7)),
    "linear over the rationals": _linear(0, range(-9, 10)),
    "transversal": lambda rng: mg.TransversalMatroid([rng.sample(range(125), 3) for _ in range(500)]),
}


def _both_ways(name: str) -> list[object]:
    matroid, numbers = STRUCTURED[name](random.Random(1)), weights(500, 2)
    direct, result = timed(lambda: mg.solve(mg.BaseGame(matroid, **numbers)))
    oracle = mg.OracleMatroid(matroid.elements, matroid.is_independent)
    asking, same = timed(lambda: mg.solve(mg.BaseGame(oracle, **numbers)))
    assert same.levels == result.levels
    return [f"{direct:.2f}", f"{asking:.2f}", f"{asking / direct:.1f}"]


def structure() -> None:
    header = ["kind", "10⁴ elements, s", "10⁵ elements, s", "ratio", "peak MB"]
    print_table("Growth with size, two digits (m log m gives a ratio of 12.5)", header, _laminar_rows())
    rows = ([name, *(apart(_both_ways, name) or ["cut off"])] for name in STRUCTURED)
    print_table("500 elements of rank 125, two digits", ["kind", "direct, s", "by its oracle, s", "ratio"], rows)


def _coloured_trees(size: int, digits: int) -> list[object]:
    """A random 4-regular graph in ten colours, with at most about a ninth of the tree from each."""
    load_kernels()
    trees, rng = mg.GraphicMatroid(links_of(f"regular:{size // 2}")), random.Random(1)
    shuffled = rng.sample(trees.elements, size)
    colours = mg.PartitionMatroid(trees.elements, [shuffled[c::10] for c in range(10)], [-(-size // 18)] * 10)
    game = mg.CommonBaseGame(trees, colours, **weights(size, digits))
    seconds, result = timed(lambda: mg.solve(game))
    return [round(seconds, 2), result.iterations, len(result.defender), peak_megabytes()]


def common_bases() -> None:
    sizes = [50, 100, 200, 400]
    for digits in 0, 2:
        rows = [[size, *apart(_coloured_trees, size, digits)] for size in sizes]
        header = ["m", "seconds", "Newton steps", "steps", "peak MB"]
        print_table(f"Spanning trees with a limit on each colour, {digits} digits", header, rows)
        print(f"\nTime grows as m^{growth(sizes, [row[1] for row in rows]):.2f}.")
