import random

import numpy as np
import pytest
from gmpy2 import mpq

from matroid_games._base.arrays import numbered, stable_order
from matroid_games._base.exact import places, rationals, total, totals_by_label
from matroid_games._base.repeats import fewer, once_each, shared


def drawn(seed, kinds, count=3000):
    rng = random.Random(seed)
    return rationals(rng.choices([mpq(rng.randint(-9, 9), rng.randint(1, 9)) for _ in range(kinds)], k=count))


@pytest.mark.parametrize("kinds", [1, 7, 100, 10_000])
def test_arithmetic_is_the_same_with_and_without_repeats(kinds):
    first, second = drawn(1, kinds), drawn(2, 5, 6000)[::-2]
    labels = np.arange(len(first)) % 11
    assert once_each(np.subtract, first, second).tolist() == [a - b for a, b in zip(first, second, strict=True)]
    assert total(first) == sum(first)
    assert totals_by_label(first, labels, 12).tolist() == [sum(first[labels == label]) for label in range(12)]
    rising, place = places(first)
    assert (rising.tolist(), rising[place].tolist()) == (sorted(set(first)), first.tolist())
    assert set(fewer(first)) == set(first)


@pytest.mark.parametrize("seed", range(10))
def test_values_are_put_in_order_where_floats_cannot_tell_them_apart(seed):
    rng = random.Random(seed)
    bases = [mpq(0), mpq(1, 3), mpq(-7), mpq(10) ** 400]
    values = rationals(rng.choice(bases) + mpq(rng.randint(-2, 2), 10**400) for _ in range(rng.choice([0, 1, 5, 60])))
    rising, place = places(values)
    assert (rising.tolist(), rising[place].tolist()) == (sorted(set(values)), values.tolist())


def test_each_object_is_worked_on_once():
    values, lengths = shared(drawn(1, 10_000)), []
    once_each(lambda own: lengths.append(len(own)) or own, values)
    assert values.tolist() == drawn(1, 10_000).tolist()
    assert lengths == [len(set(values))]


def test_plain_numbers_are_never_taken_for_addresses():
    assert once_each(np.negative, np.arange(3000)).tolist() == list(range(0, -3000, -1))


@pytest.mark.parametrize(("low", "high"), [(0, 5), (0, 2**40), (0, 2**62), (-5, 5)])
def test_orders_agree_with_numpy(low, high):
    keys = np.random.default_rng(0).integers(low, high, 5000)
    assert (stable_order(keys) == np.argsort(keys, kind="stable")).all()
    assert all(map(np.array_equal, numbered(keys), np.unique(keys, return_inverse=True)))
