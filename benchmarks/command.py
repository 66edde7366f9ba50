"""The whole command, as a user feels it."""

import io
import os
import subprocess
import sys
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import matroid_games as mg
from benchmarks.instances import REAL_NETWORKS, game_on, is_present, links_of
from benchmarks.measure import apart, peak_megabytes, print_table, timed
from benchmarks.networks import load_kernels
from matroid_games._cli.commands import app


def write_network(path: Path, name: str, seed: int = 1) -> Path:
    path.write_text("source,target\n" + "".join(f"{u},{v}\n" for u, v in links_of(name, seed)))
    return path


def _run(*arguments: object, **environment: str) -> float:
    command = [sys.executable, "-m", "matroid_games", *map(str, arguments)]
    return timed(lambda: subprocess.run(command, env=os.environ | environment, capture_output=True, check=True), 1)[0]


def _from_empty_cache(name: str, digits: int | str, seed: int, runs: int) -> list[float]:
    game = game_on(name, links_of(name, seed), digits, seed)
    options = ["--game", "arborescence", "--root", game.root] if isinstance(game, mg.ArborescenceGame) else []
    with tempfile.TemporaryDirectory() as folder:
        rows = [f"{link[0]},{link[1]},{game.p[link]},{game.cost[link]}" for link in game.elements]
        (path := Path(folder, "network.csv")).write_text("\n".join(["source,target,p,cost", *rows]))
        return [_run("solve", path, *options, NUMBA_CACHE_DIR=folder) for _ in range(runs)]


def first_runs() -> None:
    def first(name: str, digits: int | str) -> float:
        return max(_from_empty_cache(name, digits, seed, 1)[0] for seed in (1, 2)) / unit

    unit = timed(lambda: subprocess.run([sys.executable, "-c", "import networkx"], check=True), 5)[0]
    names = filter(
        is_present, ["germany50", "regular:100", "grid:22", "regular:500", "digraph:250", "grid:16 both ways"]
    )
    rows = ([name, len(links_of(name)), *(first(name, digits) for digits in (0, "close", 2))] for name in names)
    print_table(
        "With an empty cache, in imports of networkx", ["network", "links", "p = 1", "close", "two digits"], rows
    )
    cases = [("us_power_grid", 0), ("rome", 0), ("grid:50", 2), ("grid:50", "close"), ("grid:101", 2)]
    rows = (
        [name, digits, *(round(seconds / unit) for seconds in _from_empty_cache(name, digits, 1, 6))]
        for name, digits in cases
        if is_present(name)
    )
    print_table("Larger networks, run after run", ["network", "digits", *"123456"], rows)


def whole_command() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        load_kernels()
        large = write_network(folder / "c.csv", "road:600")
        reading, game = timed(lambda: mg.read_game(large), 1)
        solving, result = timed(lambda: mg.solve(game), 1)
        writing, _ = timed(lambda: result.save(folder / "c.json"), 1)
        size = f"{len(game.elements):,} rows (road:600)"
        rows = [[f"{size}: reading", reading], ["solving", solving], ["writing the solution", writing]]
        rows.append(["reading it back", timed(lambda: mg.load_solution(folder / "c.json"), 1)[0]])
    print_table("The whole command", ["work", "seconds"], rows)


def _batch_memory(inputs: list[str], out: Path) -> int:
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        app(["batch", *inputs, "--out", str(out)], standalone_mode=False)
    return peak_megabytes()


def batches() -> None:
    load_kernels()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        generated = [str(write_network(folder / f"{seed}.csv", "random:30", seed)) for seed in range(2000)]
        sets = {"276 generated networks": generated[:276]}
        if REAL_NETWORKS.is_dir():
            sets["the Topology Zoo, as GML"] = sorted(map(str, (REAL_NETWORKS / "zoo").glob("*.gml")))
        rows = []
        for index, (title, inputs) in enumerate(sets.items()):
            one, two = (
                min(
                    _run("batch", *inputs, "--out", folder / f"{index}-{jobs}-{run}", "--jobs", jobs)
                    for run in range(3)
                )
                for jobs in (1, 2)
            )
            rows.append([title, one, two, two / one])
        print_table("A batch, start-up included", ["inputs", "one job, s", "two jobs, s", "ratio"], rows)
        rows = [[count, apart(_batch_memory, generated[:count], folder / str(count))] for count in (200, 2000)]
        print_table("The memory of a batch's main process", ["inputs", "peak MB"], rows)
