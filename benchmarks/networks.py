"""Whole solves of the games on networks, in the unit "one tree"."""

from collections.abc import Iterator, Sequence

import matroid_games as mg
from benchmarks.instances import game_on, is_present, links_of
from benchmarks.measure import apart, one_tree, peak_megabytes, print_table, timed

HEADER = ["network", "digits", "links", "seconds", "trees", "verify, trees", "steps", "answer", "peak MB"]


def load_kernels() -> None:
    for name in "grid:15", "digraph:100", "bipartite:100":
        for digits in 0, 2:
            mg.solve(game_on(name, links_of(name), digits))


def full_solve(name: str, digits: int) -> list[object]:
    load_kernels()
    links = links_of(name)
    game = game_on(name, links, digits)
    seconds, result = timed(lambda: mg.solve(game))
    checking, verdict = timed(lambda: mg.verify(game, result))
    assert verdict.proved
    unit = one_tree(links)
    answer = "exact" if result.exact else "bounds"
    trees = round(seconds / unit), round(checking / unit)
    return [len(links), f"{seconds:.2f}", *trees, len(result.defender), answer, peak_megabytes()]


def rows(names: Sequence[str], all_digits: Sequence[int]) -> Iterator[list[object]]:
    for name in filter(is_present, names):
        for digits in all_digits:
            yield [name, digits, *(apart(full_solve, name, digits) or ["cut off"])]


def real_networks() -> None:
    names = ["us_power_grid", "pegase9241", "road:80"]
    print_table("Spanning trees of real networks", HEADER, rows(names, [0, 2, 15]))


def other_games() -> None:
    print_table("Arborescences", HEADER, rows(["rome", "us_flights", "digraph:10000"], [0, 2]))
    print_table("Matchings", HEADER, rows(["west0479", "bipartite:3000"], [0, 2]))
