"""Against what a user would otherwise write: column generation on HiGHS, in floating point."""

import csv
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import matroid_games as mg
from benchmarks.instances import REAL_NETWORKS, ROOTS, game_on, is_present, links_of
from benchmarks.measure import apart, print_table, timed
from benchmarks.networks import load_kernels

_TOOLS = REAL_NETWORKS.with_name("tools")
_CUT_OFF = 30  # seconds
_CASES = [
    *((f"{name} core", digits) for name in ("kdl", "us_power_grid", "pegase9241", "facebook") for digits in (0, 2)),
    *((name, 2) for name in ("regular:3000", "digraph:3000", "bipartite:3000")),
    *((name, digits) for name in ("grid:20", "regular:300") for digits in (0, 2)),
]


def _race(name: str, digits: int) -> list[object]:
    sys.path.append(str(_TOOLS))
    import baseline_lp

    load_kernels()
    links = links_of(name)
    game = game_on(name, links, digits)
    ours, result = timed(lambda: mg.solve(game, refine=False))
    with tempfile.TemporaryDirectory() as folder:
        with (path := Path(folder, "network.csv")).open("w", encoding="utf-8", newline="") as file:
            rows = [(*link[:2], game.p[link], game.cost[link]) for link in game.elements]
            csv.writer(file).writerows([("source", "target", "p", "cost"), *rows])
        same_game = baseline_lp.read_game(path, result.game, str(ROOTS.get(name.partition(":")[0])))
    lower, upper, _, theirs = baseline_lp.column_generation(same_game, _CUT_OFF)
    assert lower - 1e-6 <= result.value <= upper + 1e-6
    more = "" if upper - lower <= 1e-7 else "over "
    return [len(links), ours, f"{more}{theirs:.3g}", f"{more}{theirs / ours:,.1f}"]


def _rows() -> Iterator[list[object]]:
    for name, digits in _CASES:
        if is_present(name):
            yield [name, digits, *(apart(_race, name, digits) or ["cut off"])]


def against_column_generation() -> None:
    if not _TOOLS.is_dir():
        print("\nThe baseline is not beside this checkout, so it is not measured.")
        return
    header = ["network", "digits", "links", "ours, s", "baseline, s", "times quicker"]
    print_table(f"Without refinement, against column generation cut off at {_CUT_OFF} s", header, _rows())
