import doctest
import warnings
from fractions import Fraction

import pytest

import matroid_games as mg
from tests.graphs import decimal_weights
from tests.matrix_game import assert_solves


@pytest.fixture(scope="module")
def catalog():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        pytest.importorskip("passagemath_modules", reason="passagemath-modules is not installed")
        return pytest.importorskip("sage.matroids.catalog")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("Fano", Fraction(3, 7)),
        ("NonFano", Fraction(3, 7)),
        ("Vamos", Fraction(1, 2)),
        ("R10", Fraction(1, 2)),
        ("NonPappus", Fraction(1, 3)),
        ("R12", Fraction(1, 2)),
        ("ExtendedTernaryGolayCode", Fraction(1, 2)),
    ],
)
def test_named_matroids(catalog, name, value):
    matroid = getattr(catalog, name)()
    assert mg.solve(mg.BaseGame(matroid)).value == value
    game = mg.BaseGame(matroid, **decimal_weights(len(matroid), 2))
    assert_solves(game, [frozenset(map(game.elements.index, basis)) for basis in matroid.bases()])
    assert mg.solve(mg.BaseGame(mg.SageMatroid(matroid).dual())).value == 1 - value


def test_the_adapter_needs_only_three_methods():
    class Lookalike:
        def groundset(self):
            return frozenset("dcba")

        def is_independent(self, subset):
            return len(subset) <= 1

        def fundamental_circuit(self, basis, element):
            return basis | {element}

    result = mg.solve(mg.BaseGame(Lookalike()))
    assert (result.value, result.elements) == (Fraction(1, 4), tuple("abcd"))


def test_the_example_in_the_docstring_runs(catalog):
    test = doctest.DocTestParser().get_doctest(mg.SageMatroid.__doc__, {"mg": mg}, "SageMatroid", None, 0)
    assert tuple(doctest.DocTestRunner().run(test)) == (0, 3)
