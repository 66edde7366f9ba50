"""Arithmetic on arrays of exact rationals. Inside the package a rational is a gmpy2 `mpq`."""

from collections.abc import Iterable
from fractions import Fraction

import gmpy2
import numpy as np
from gmpy2 import mpq, mpz

from matroid_games._arrays import Indices, Integers, Rationals

ZERO, ONE = mpq(0), mpq(1)


def rationals(values: Iterable[mpq]) -> Rationals:
    return np.fromiter(values, object)


def filled(count: int, value: mpq = ZERO) -> Rationals:
    return np.full(count, value, object)


def to_fraction(value: mpq) -> Fraction:
    return Fraction(int(value.numerator), int(value.denominator))


def total(values: Rationals) -> mpq:
    """The sum, added in pairs so that long denominators meet only at the end."""
    odd_ones = ZERO
    while len(values) > 16:
        if len(values) % 2:
            odd_ones += values[-1]
        values = values[:-1:2] + values[1::2]
    return sum(values, odd_ones)


def totals_by_label(values: Rationals, labels: Indices, count: int) -> Rationals:
    sums = filled(count)
    np.add.at(sums, labels, values)
    return sums


def common_denominator(values: Iterable[mpq]) -> mpz:
    return gmpy2.lcm(*{value.denominator for value in values})


def floors(values: Rationals, unit: int | mpz | Integers) -> Integers:
    """Each value × unit, rounded down, as big integers."""
    result: Integers = values * unit // 1
    return result


def magnitude(value: mpq) -> int:
    """An integer within 1 of log₂|value|."""
    return int(value.numerator.bit_length() - value.denominator.bit_length())


def round_down(value: mpq, bits: int) -> mpq:
    """The largest multiple of 2^−bits that is at most `value`."""
    unit = mpq(2) ** bits
    return (value * unit // 1) / unit


def places(values: Iterable[mpq]) -> tuple[list[mpq], Indices]:
    """The distinct values in rising order, and each value's place among them."""
    first_seen: dict[mpq, int] = {}
    seen_as = np.fromiter((first_seen.setdefault(value, len(first_seen)) for value in values), np.int64)
    distinct = list(first_seen)
    order = sorted(range(len(distinct)), key=distinct.__getitem__)
    place = np.empty(len(order), np.int64)
    place[order] = np.arange(len(order))
    return [distinct[index] for index in order], place[seen_as]
