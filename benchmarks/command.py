"""The whole command, as a user feels it."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import matroid_games as mg
from benchmarks.instances import links_of
from benchmarks.measure import print_table, timed
from benchmarks.networks import load_kernels


def write_network(path: Path, name: str, seed: int = 1) -> Path:
    path.write_text("source,target\n" + "".join(f"{u},{v}\n" for u, v in links_of(name, seed)))
    return path


def _run(*arguments: object, **environment: str) -> float:
    command = [sys.executable, "-m", "matroid_games", *map(str, arguments)]
    return timed(lambda: subprocess.run(command, env=os.environ | environment, capture_output=True, check=True), 1)[0]


def whole_command() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        cache = {"NUMBA_CACHE_DIR": str(folder / "cache")}
        small, middling = write_network(folder / "a.csv", "regular:50"), write_network(folder / "b.csv", "grid:50")
        rows = [
            ["100 links, nothing compiled yet", _run("solve", small, **cache)],
            ["4,900 links, the run that compiles", _run("solve", middling, **cache)],
            ["4,900 links, the next run", _run("solve", middling, **cache)],
        ]
        load_kernels()
        large = write_network(folder / "c.csv", "road:600")
        reading, game = timed(lambda: mg.read_game(large), 1)
        solving, result = timed(lambda: mg.solve(game), 1)
        writing, _ = timed(lambda: result.save(folder / "c.json"), 1)
        size = f"{len(game.elements):,} rows (road:600)"
        rows += [[f"{size}: reading", reading], ["solving", solving], ["writing the solution", writing]]
        rows.append(["reading it back", timed(lambda: mg.load_solution(folder / "c.json"), 1)[0]])
    print_table("The whole command", ["work", "seconds"], rows)
