"""Arithmetic on arrays of exact rationals. Inside the package a rational is a gmpy2 `mpq`."""

import numbers
from collections.abc import Iterable
from fractions import Fraction
from operator import attrgetter, index
from typing import NamedTuple, cast

import gmpy2
import numpy as np
from gmpy2 import mpq, mpz

from matroid_games._base.arrays import Floats, Indices, Integers, Mask, Rationals, numbered
from matroid_games._base.repeats import addresses, fewer, once_each, repeats_of, shared

ZERO, ONE = mpq(0), mpq(1)


def rationals(values: Iterable[mpq]) -> Rationals:
    return np.fromiter(values, object)


def filled(count: int, value: mpq = ZERO) -> Rationals:
    return np.full(count, value, object)


def are_nonzero(values: Rationals) -> Mask:
    """Most zeros are the one that an array was filled with, and need not be asked."""
    found: Mask = addresses(values) != id(ZERO)
    found[found] = values[found].astype(bool)
    return found


class _LowestTerms(NamedTuple):
    """A `Fraction` copies a `Rational` as it is, which spares long numbers a slow second reduction."""

    numerator: int
    denominator: int


numbers.Rational.register(_LowestTerms)


def to_fraction(value: mpq) -> Fraction:
    numerator, denominator = int(value.numerator), int(value.denominator)
    if denominator.bit_length() < 256:
        return Fraction(numerator, denominator)
    return Fraction(cast(numbers.Rational, _LowestTerms(numerator, denominator)))


def to_fractions(values: Rationals) -> list[Fraction]:
    fractions: list[Fraction] = once_each(lambda own: np.fromiter(map(to_fraction, own), object), values).tolist()
    return fractions


def total(values: Rationals) -> mpq:
    """The sum, added in pairs so that long denominators meet only at the end."""
    if repeats := repeats_of(values):
        values = values[repeats[0]] * np.bincount(repeats[1]).astype(object)
    odd_ones = ZERO
    while len(values) > 16:
        if len(values) % 2:
            odd_ones += values[-1]
        values = values[:-1:2] + values[1::2]
    return sum(values, odd_ones)


def totals_by_label(values: Rationals, labels: Indices, count: int) -> Rationals:
    if repeats := repeats_of(values):
        keys, key = numbered(labels * len(repeats[0]) + repeats[1])
        labels, value = np.divmod(keys, len(repeats[0]))
        values = values[repeats[0][value]] * np.bincount(key).astype(object)
    sums = filled(count)
    np.add.at(sums, labels, values)
    return sums


def common_denominator(values: Iterable[mpq], most: int | None = None) -> mpz:
    """The least one, or `most` if that is less."""
    common = mpz(1)
    for denominator in set(map(attrgetter("denominator"), fewer(values) if isinstance(values, np.ndarray) else values)):
        common = gmpy2.lcm(common, denominator)
        if most is not None and common > most:
            return mpz(most)
    return common


def floors(values: Rationals, unit: int | mpz | Integers) -> Integers:
    """Each value × unit, rounded down, as big integers."""
    if isinstance(unit, np.ndarray):
        return once_each(_floors, values, unit.astype(object))
    return once_each(lambda own: _floors(own, mpz(index(unit))), values)


def _floors(values: Rationals, unit: mpz | Integers) -> Integers:
    """A product of rationals would first be brought to lowest terms, which takes longer than all this."""
    numerator, denominator = (
        np.fromiter(map(attrgetter(part), values), object) for part in ("numerator", "denominator")
    )
    whole: Integers = numerator * unit // denominator
    return whole


def times(counts: Indices, unit: int | Integers) -> Integers:
    """In 64 bits where that leaves room for sums."""
    largest = int(np.max(unit, initial=1) if isinstance(unit, np.ndarray) else unit) * int(np.abs(counts).sum() + 1)
    kind = np.int64 if largest < 2**62 else object
    product: Integers = counts.astype(kind) * np.asarray(unit, kind)
    return product


def whole_units(values: Rationals, unit: int) -> Integers:
    """`floors` of values that are at most 2, in 64 bits where they fit."""
    return once_each(lambda own: _floors(own, mpz(index(unit))).astype(np.int64 if unit < 2**60 else object), values)


def as_fractions(amounts: Integers, unit: int) -> Rationals:
    if amounts.dtype == object:
        return once_each(lambda own: own * (ONE / unit), shared(amounts))
    distinct, place = numbered(amounts)
    fractions: Rationals = distinct.astype(object) * (ONE / unit)
    return fractions[place]


def magnitude(value: mpq) -> int:
    """An integer within 1 of log₂|value|."""
    return int(value.numerator.bit_length() - value.denominator.bit_length())


def round_down(value: mpq, bits: int) -> mpq:
    """The largest multiple of 2^−bits that is at most `value`."""
    unit = mpq(2) ** bits
    return (value * unit // 1) / unit


def nearest_floats(values: Rationals) -> Floats:
    """Infinite beyond the range of floats."""
    try:
        return once_each(lambda own: own.astype(float), values)
    except OverflowError:
        return np.array([float(x) if magnitude(x) < 1020 else np.inf if x > 0 else -np.inf for x in values])


def places(values: Rationals) -> tuple[Rationals, Indices]:
    """The distinct values in rising order, and each value's place among them."""
    if repeats := repeats_of(values):
        rising, place = places(values[repeats[0]])
        return rising, place[repeats[1]]
    # Rounding keeps the order, so only values with the same nearest float are compared exactly.
    order = np.argsort(rough := nearest_floats(values), kind="stable")
    is_new = np.append(True, rough[order[1:]] != rough[order[:-1]])[: len(values)]
    later = np.flatnonzero(~is_new)
    close = np.flatnonzero(~(is_new & np.roll(is_new, -1)))
    order[close] = order[close][np.argsort(values[order[close]], kind="stable")]
    rising = values[order]
    is_new[later] = rising[later] != rising[later - 1]
    place = np.empty(len(values), np.int64)
    place[order] = np.cumsum(is_new) - 1
    return rising[is_new], place


def simplest_between(low: mpq, high: mpq) -> mpq:
    """A fraction with the least denominator, by continued fractions. The ends count."""
    wholes = []
    while (whole := -(-low // 1)) > high:
        wholes.append(whole - 1)
        low, high = 1 / (high - wholes[-1]), 1 / (low - wholes[-1])
    simplest = mpq(whole)
    for whole in reversed(wholes):
        simplest = whole + 1 / simplest
    return simplest
