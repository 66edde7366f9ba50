import random

import numpy as np
import pytest
from gmpy2 import mpq

from matroid_games._base.exact import rationals
from matroid_games._kernels.runtime import kernel
from matroid_games._solvers.core.arithmetic import double_doubles


@kernel
def _every_operation(numbers, results, truths):
    a, b = numbers[0], numbers[1]
    results[0], results[1], results[2], results[3] = a + b, a - b, a * b, a / b
    results[4], results[5], results[6], results[7] = -a, min(a, b), max(a, b), 1 + a / 3 - 0.5 * b
    truths[0], truths[1], truths[2], truths[3], truths[4], truths[5] = a < b, a <= b, a == b, a != b, a >= b, a > b


@pytest.mark.parametrize("difference", [1, mpq(1, 10**20), mpq(-1, 10**25), 0])
def test_double_doubles_keep_thirty_digits(difference):
    rng, numbers = random.Random(str(difference)), double_doubles()
    for _ in range(50):
        a = mpq(rng.randint(-(10**6), 10**6), rng.randint(1, 10**6))
        b = a * (1 + difference * mpq(rng.randint(1, 99), 7))
        results, truths = np.zeros(8, complex), np.zeros(6, bool)
        _every_operation.in_double_doubles(numbers.nearest(rationals([a, b])), results, truths)
        expected = [a + b, a - b, a * b, a / b, -a, min(a, b), max(a, b), 1 + a / 3 - b / 2]
        assert np.abs(numbers.exactly(results) - expected).max() < mpq(1, 10**30) * (1 + a * a + b * b)
        assert truths.tolist() == [a < b, a <= b, a == b, a != b, a >= b, a > b]
