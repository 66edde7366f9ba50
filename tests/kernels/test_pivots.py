"""The pivots exist only compiled, since they count on words that wrap round."""

import random

import numpy as np
import pytest

from matroid_games._kernels import pivots
from matroid_games._kernels.runtime import compiling


@pytest.mark.parametrize("prime", [2, 3, 2**31 - 1, 2**31 + 11, 2**63 - 25])
def test_a_pivot_agrees_with_big_integers(prime):
    rng, kind = random.Random(prime), np.uint8 if prime == 2 else np.uint32 if prime < 2**31 else np.uint64
    drawn = np.array([rng.choice([0, prime - 1, rng.randrange(prime)]) for _ in range(22 * 20)], object).reshape(22, 20)
    table, multiples, row = (own.astype(kind) for own in (drawn[2:], drawn[0], drawn[1]))
    with compiling(True):
        if prime == 2:
            pivots.subtract_modulo_two(table, multiples, row)
        elif prime < 2**31:
            pivots.subtract_in_32_bits(table, multiples, row, kind(prime))
        else:
            pivots.subtract_in_64_bits(table, multiples, row, ((drawn[1] << 64) // prime).astype(kind), kind(prime))
    assert table.tolist() == ((drawn[2:] - np.outer(drawn[0], drawn[1])) % prime).tolist()
