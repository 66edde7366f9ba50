"""Long whole numbers as rows of limbs."""

import random

import numpy as np
import pytest

from matroid_games._kernels.runtime import compiling
from matroid_games._kernels.wide import are_positive, narrowed, widened


@pytest.mark.parametrize("bits", [1, 59, 62, 63, 119, 122, 123, 182, 183, 242, 1202])
def test_numbers_come_back_as_they_went_in(bits):
    rng, largest = random.Random(bits), 2**bits - 1
    values = [0, 1, -1, largest, -largest, 2 ** (bits - 1), *(rng.randint(-largest, largest) for _ in range(50))]
    with compiling(True):
        table, sizes = widened(np.array(values, object), largest), widened(np.abs(np.array(values, object)), largest)
    assert narrowed(table).tolist() == values
    assert are_positive(sizes).tolist() == [value != 0 for value in values]
