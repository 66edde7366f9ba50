import os
import subprocess
import sys

import networkx as nx
import numba
import numpy as np

from matroid_games._kernels import background
from matroid_games._kernels.flows.residual import network_of
from tests.cli.test_command import MODULE, table


def test_an_outline_has_the_type_of_the_arguments():
    records = np.zeros(4, np.dtype([("share", "i8"), ("tail", "i4")], align=True))
    arguments = network_of(np.array([[0, 1]]), 2), records["tail"], np.zeros((2, 3)).T, np.broadcast_to(1, 3), 5, 0.5
    assert background._numba_type(background._outline(arguments)) == numba.typeof(arguments)


def test_a_first_run_fills_the_cache_in_a_second_process_and_gives_the_same_file(command, write, tmp_path):
    path = write(table(nx.gnm_random_graph(1500, 2100, seed=1).edges))
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    first = subprocess.check_output([*MODULE, "solve", path, "--json", "-"], env=environment, text=True)
    assert any((tmp_path / "cache").glob("*/*.nbc"))
    assert first == command("solve", path, "--json", "-").out


def test_a_compiler_that_cannot_start_is_done_without(monkeypatch):
    monkeypatch.setattr(sys, "executable", os.devnull)
    with background.BackgroundCompiler() as compiler:
        compiler.request("name", network_of, ())
    assert compiler.kernel_in_hand == "name"
