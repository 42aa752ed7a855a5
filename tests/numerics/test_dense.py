import numpy as np
import pytest

from stochpile.compiled import jit
from stochpile.numerics.batches import scratch
from stochpile.numerics.dense import eliminate, invert
from stochpile.numerics.lanes import WIDTH, table
from stochpile.numerics.log_ratio import log_ratio


@jit()
def _both(equations, square):
    eliminate(table(equations))
    invert(table(square), len(square))


@pytest.mark.parametrize("size", [1, 2, 3, 4, 5, 7, 8, 10, 13])
def test_each_lane_has_the_solution_and_the_inverse_of_its_own_matrix(size):
    given = np.random.default_rng(size).normal(size=(WIDTH, size, size + 2)) + 8 * np.eye(size, size + 2)
    equations, square = scratch(size, size + 2), scratch(size, size)
    equations[:] = np.moveaxis(given, 0, -1)
    square[:] = equations[:, :size]
    _both(equations, square)
    inverse = np.linalg.inv(given[..., :size])
    assert np.moveaxis(square, -1, 0) == pytest.approx(inverse, abs=1e-13)
    assert np.moveaxis(equations[:, size:], -1, 0) == pytest.approx(inverse @ given[..., size:], abs=1e-13)


def test_the_logarithm_of_a_ratio_has_twelve_digits():
    @jit()
    def divide(above, below):
        for i in range(len(above)):
            table(above)[i] = log_ratio(table(above)[i], table(below)[i])

    above, below = scratch(2, 500) + 10 ** np.random.default_rng(0).uniform(-9, 9, (2, 500, WIDTH))
    expected = np.log(above / below)
    divide(above, below)
    assert above == pytest.approx(expected, abs=1e-12)
