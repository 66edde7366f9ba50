"""What failures cut off, in MSTs, and how close a budget's saving comes to the integer solver's bound."""

import random
from dataclasses import replace

import numpy as np
from gmpy2 import mpq

import matroid_games as mg
from benchmarks.instances import REAL_NETWORKS, is_present, links_of
from benchmarks.measure import apart, one_mst, print_table, timed
from matroid_games._networks.amounts import Amounts

_NETWORKS = ["grid:101", "road:120", "ring:20000", "attachment:7000", "cubic:14000", "pegase9241"]
_CASES = {  # the share of one-way links, the number of sources, and whether they have limits
    "no sources": (0, 0, False),
    "limits": (0, 100, True),
    "a tenth one-way": (0.1, 10, False),
    "all one-way": (1, 10, False),
    "limits, a tenth one-way": (0.1, 100, True),
}
_BUDGETS = {
    "field/ky4.inp": 20_000,
    "supply/Net6.inp": 100,
    "zoo/Cogentco.gml": 1000,
    "zoo/Colt.gml": 2000,
    "zoo/Kdl.gml": 500,
}


def _worst(name: str, case: str) -> int:
    msts, (one_way, sources, has_limits) = [], _CASES[case]
    for seed in 1, 2, 3:
        rng, topology = random.Random(seed), mg.SpanningTreeGame(links := links_of(name, seed))._topology
        demand = {node: mpq(rng.randint(1, 10**4), 100) for node in topology.names}
        limit = 3 * sum(demand.values()) // (2 * sources) if has_limits else None
        amounts = Amounts(demand, dict.fromkeys(rng.sample(topology.names, sources), limit))
        changes = {"amounts": amounts, "is_one_way": np.array([rng.random() < one_way for _ in links])}
        msts.append(timed(lambda own=topology, changes=changes: replace(own, **changes).cut_off)[0] / one_mst(links))
    return round(max(msts))


def _saving(file: str, budget: int) -> list[object]:
    game = mg.read_game(REAL_NETWORKS / file)
    seconds, plan = timed(lambda: mg.harden(game, budget=budget, goal="cut-off"), repeats=1)
    in_all, gap = float(sum(game.cut_off.values())), plan._background.saving_gap
    return [f"{in_all:,.0f}", f"{float(plan.saving):,.0f}", f"{gap * in_all / plan.saving:.2%}", seconds]


def cut_off() -> None:
    rows = (
        [name, *(apart(_worst, name, case, limit=60) or "cut off" for case in _CASES)]
        for name in filter(is_present, _NETWORKS)
    )
    print_table("cut_off of every link, in MSTs", ["network", *_CASES], rows)
    rows = ([file, budget, *apart(_saving, file, budget)] for file, budget in _BUDGETS.items() if is_present(file))
    print_table("The most cut_off saved", ["network", "budget", "cut off", "saved", "bound above it", "seconds"], rows)
