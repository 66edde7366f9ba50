"""An option that does nothing says so, and advice works when it is followed."""

import re

import networkx as nx
import pytest

import matroid_games as mg
from tests.graphs import TRIANGLE
from tests.networks.test_workbooks import save_xlsx

TABLE = "from,to,p\na,b,1\nb,c,1\nc,a,1\n"


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("network.graphml", "--target b"),
        ("network.graphml", "--source a"),
        ("network.csv", "--default-p 1"),
        ("network.csv", "--default-cost 1 --cost 0"),
        ("network.csv", "--in-service"),
        ("network.csv", "--reachable --game arborescence --root a"),
        ("marked.csv", "--encoding cp1251"),
        ("network.xlsx", "--encoding cp1251"),
        ("game.json", "--default-p 1"),
    ],
)
def test_an_option_without_effect_gets_a_note(command, write, game_file, tmp_path, name, options):
    write(TABLE), write("\ufeff" + TABLE, "marked.csv"), game_file(matroid={"type": "uniform", "size": 2, "rank": 1})
    nx.write_graphml(nx.Graph(TRIANGLE), tmp_path / "network.graphml")
    save_xlsx(tmp_path / "network.xlsx", {"Links": [["from", "to"], *TRIANGLE]})
    status, _, err = command("solve", name, *options.split())
    assert status == 0
    assert re.findall(r"(\S+) has no effect", err) == options.split()[:1]


def test_options_that_work_get_none(command, write):
    write("x,y,p,status\na,b,,1\nb,c,1,1\nc,a,1,0\nd,a,1,1\n")
    options = "--source x --target y --default-p 1 --in-service --reachable --game arborescence --root a"
    status, _, err = command("solve", "network.csv", *options.split(), "--encoding", "cp1251", "--default-cost", 0)
    assert (status, "no effect" in err) == (0, False)


@pytest.mark.parametrize("options", ["--p 1 --p=2", "--refine --no-refine", "--json a.json --json b.json"])
def test_an_option_that_is_given_twice_gets_a_note(command, write, options):
    assert re.match(
        rf"note: {options.split()[0]}\S* is given 2 times", command("solve", write(TABLE), *options.split()).err
    )


def test_the_advice_on_candidates_leads_to_a_plan(command, write):
    write("from,to\na,b\nb,c\nc,d\n"), write("here,there,price\na,c,\nb,d,4\na,d,9\n", "offers.csv")
    arguments = ["harden", "network.csv", "--candidates", "offers.csv", "--target-value", "3/4"]
    for values in ["here", "there"], ["3"]:
        flags = re.findall(r"--[\w-]+", command(*arguments).err)
        arguments += [word for pair in zip(flags, values, strict=False) for word in pair]
    assert "Spend 7 on 2 new links" in command(*arguments).out


@pytest.mark.parametrize("name", ["", "solve", "harden", "verify", "sample", "batch"])
def test_help_shows_no_types(command, name):
    assert not re.search(r"<\w+>", command(*name.split(), "--help").out)


def test_the_version_is_the_same_in_python(command):
    assert command("--version").out == f"matroid-games {mg.__version__}\n"
