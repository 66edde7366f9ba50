"""Whole solves of the games on networks, in MSTs."""

from collections.abc import Iterator, Sequence

import matroid_games as mg
from benchmarks.instances import game_on, is_present, links_of
from benchmarks.measure import apart, one_mst, peak_megabytes, print_table, timed
from matroid_games._kernels.runtime import compiling

HEADER = ["network", "digits", "links", "seconds", "MSTs", "verify, MSTs", "steps", "answer", "peak MB"]
TENFOLD = {
    "grid:100": "grid:316",
    "regular:10000": "regular:100000",
    "random:7000": "random:70000",
    "attachment:7000": "attachment:70000",
    "complete:200": "complete:632",
    "ring:20000": "ring:200000",
    "road:120": "road:380",
}


def load_kernels() -> None:
    for name in "grid:40", "attachment:2000", "digraph:100", "bipartite:100":
        for digits in 0, "close", 2:
            with compiling(True):
                mg.solve(game_on(name, links_of(name), digits))


def full_solve(name: str, digits: int) -> list[object]:
    load_kernels()
    links = links_of(name)
    game = game_on(name, links, digits)
    seconds, result = timed(lambda: mg.solve(game))
    checking, verdict = timed(lambda: mg.verify(game, result))
    assert verdict.proved
    unit = one_mst(links)
    answer = "exact" if result.exact else "bounds"
    msts = round(seconds / unit), round(checking / unit)
    return [len(links), seconds, *msts, len(result.defender), answer, peak_megabytes()]


def rows(names: Sequence[str], all_digits: Sequence[int]) -> Iterator[list[object]]:
    for name in filter(is_present, names):
        for digits in all_digits:
            yield [name, digits, *(apart(full_solve, name, digits) or ["cut off"])]


def real_networks() -> None:
    names = ["us_power_grid", "pegase9241", "road:80"]
    print_table("Spanning trees of real networks", HEADER, rows(names, [0, 2, 15]))


def hard_graphs() -> None:
    print_table("Dense real networks", HEADER, rows(["facebook", "as_caida"], [0]))
    print_table("Hard families", HEADER, rows(list(TENFOLD), [0, 2]))


def _tenfold_rows() -> Iterator[list[object]]:
    for small, large in TENFOLD.items():
        before, after = apart(full_solve, small, 0), apart(full_solve, large, 0)
        yield [large, *([*after[:5], after[6], f"{after[1] / before[1]:.0f}"] if before and after else ["cut off"])]


def tenfold() -> None:
    header = ["network", "links", "seconds", "MSTs", "verify, MSTs", "steps", "peak MB", "× the time of a tenth"]
    print_table("Ten times the links, p = 1", header, _tenfold_rows())


def _levels_alone(name: str) -> list[object]:
    load_kernels()
    links = links_of(name)
    game = mg.SpanningTreeGame(links)
    seconds, result = timed(lambda: mg.solve(game, defender=False))
    return [len(links), seconds, round(seconds / one_mst(links)), len(result.levels), peak_megabytes()]


def levels_alone() -> None:
    names = ["road:700", "grid:500", "regular:250000", "random:170000", "attachment:170000"]
    measured = ([name, *(apart(_levels_alone, name) or ["cut off"])] for name in names)
    print_table("Levels only, p = 1", ["network", "links", "seconds", "MSTs", "levels", "peak MB"], measured)
