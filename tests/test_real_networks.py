import subprocess
import sys
from fractions import Fraction

import pytest

import matroid_games as mg


@pytest.fixture
def instance(shared, write):
    def instance(name, *options):
        generator = [sys.executable, shared / "tools" / "instances.py", shared / "networks" / f"{name}.csv"]
        return write(subprocess.check_output([*generator, *options]))

    return instance


@pytest.mark.parametrize(
    ("name", "value", "levels"),
    [
        ("germany50", Fraction(2, 3), None),
        ("ieee118", 1, None),
        ("kdl", 1, 30),
        ("us_power_grid", 1, 73),
        ("pegase9241", 1, 133),
    ],
)
def test_known_values_and_levels(shared, outside_check, name, value, levels):
    path = shared / "networks" / f"{name}.csv"
    result = mg.solve(mg.read_game(path))
    assert result.value == value
    assert levels in (None, len(result.levels))
    outside_check(path, result, "--refined")


@pytest.mark.parametrize(
    ("name", "value"),
    [("kdl", Fraction(14, 15)), ("us_power_grid", Fraction(10, 11)), ("pegase9241", Fraction(26, 27))],
)
def test_known_values_of_bridgeless_cores(instance, name, value):
    assert mg.solve(mg.read_game(instance(name, "--core")), refine=False).value == value


@pytest.mark.parametrize(("name", "digits"), [("ieee118", "2"), ("kdl", "2"), ("pegase9241", "15")])
def test_weighted_networks(instance, outside_check, name, digits):
    path = instance(name, "--digits", digits)
    result = mg.solve(mg.read_game(path))
    assert result.exact == (digits == "2")
    outside_check(path, result, "--refined")


@pytest.mark.parametrize("digits", ["0", "2"])
@pytest.mark.parametrize(
    ("name", "game", "root"),
    [
        ("giul39", "arborescence", "N1"),
        ("rome", "arborescence", "1"),
        ("us_flights", "arborescence", "PUB"),
        ("west0479", "matching", None),
    ],
)
def test_arborescences_and_matchings(instance, outside_check, name, game, root, digits):
    path = instance(name, "--digits", digits)
    result = mg.solve(mg.read_game(path, game, root))
    assert result.exact
    outside_check(path, result, "--game", game, *(["--root", root] if root else []))
