"""Pivots of a tableau modulo a prime.

Problem: subtract multiples of one row from all rows of a table.
Source: Shoup's multiplication, in which a factor comes with its quotient by the prime, so that no entry is divided.
Bound: linear in the entries of the rows whose multiple is not 0.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from matroid_games._kernels.runtime import kernel, step

Residues: TypeAlias = NDArray[Any]  # unsigned, or big integers

_HALF, _LOW_HALF = np.uint64(32), np.uint64(2**32 - 1)


@kernel
def subtract_modulo_two(table: Residues, multiples: Residues, row: Residues) -> None:
    for index in range(len(table)):
        if multiples[index]:
            own = table[index]
            for column in range(len(row)):
                own[column] ^= row[column]


@kernel
def subtract_in_32_bits(table: Residues, multiples: Residues, row: Residues, prime: np.uint32) -> None:
    """The prime is below 2³¹."""
    for index in range(len(table)):
        if multiples[index]:
            own, factor = table[index], np.uint32(prime - multiples[index])
            quotient = np.uint32((np.uint64(factor) << _HALF) // np.uint64(prime))
            for column in range(len(row)):
                primes = np.uint32(np.uint64(quotient) * np.uint64(row[column]) >> _HALF)
                product = np.uint32(factor * row[column] - primes * prime)
                total = np.uint32(own[column] + min(product, np.uint32(product - prime)))
                own[column] = min(total, np.uint32(total - prime))


@step
def _high_word(first: np.uint64, second: np.uint64) -> np.uint64:
    """Of the product."""
    middle = (first >> _HALF) * (second & _LOW_HALF) + ((first & _LOW_HALF) * (second & _LOW_HALF) >> _HALF)
    other = (first & _LOW_HALF) * (second >> _HALF) + (middle & _LOW_HALF)
    return (first >> _HALF) * (second >> _HALF) + (middle >> _HALF) + (other >> _HALF)


@kernel
def subtract_in_64_bits(
    table: Residues, multiples: Residues, row: Residues, quotients: Residues, prime: np.uint64
) -> None:
    """The prime is below 2⁶³, and `quotients` is 2⁶⁴ × `row` over it."""
    for index in range(len(table)):
        if multiples[index]:
            own, factor = table[index], prime - multiples[index]
            for column in range(len(row)):
                product = factor * row[column] - _high_word(factor, quotients[column]) * prime
                total = own[column] + min(product, product - prime)
                own[column] = min(total, total - prime)
