import numpy as np
import pytest
from scipy.integrate import dblquad

from stochpile.compiled import jit
from stochpile.methods.lateral.strip import strip_load
from stochpile.methods.mindlin import horizontal_load, vertical_load
from stochpile.numerics.batches import scratch
from stochpile.numerics.lanes import lanes, table

G, NU = 1000.0, 0.3


def stress(load, point, c):
    steps = np.eye(3) * 1e-4
    gradient = np.array(
        [np.subtract(load(*(point + h), c, G, NU), load(*(point - h), c, G, NU)) for h in steps]
    )
    strain = (gradient + gradient.T) / 4e-4
    return 2 * G * (strain + NU / (1 - 2 * NU) * np.trace(strain) * np.eye(3))


@pytest.mark.parametrize("load", [horizontal_load, vertical_load])
def test_the_ground_is_in_equilibrium_and_its_surface_is_free(load):
    point = np.array([0.7, -0.4, 1.9])
    steps = enumerate(np.eye(3) * 1e-3)
    imbalance = (
        sum(stress(load, point + h, 1.2)[i] - stress(load, point - h, 1.2)[i] for i, h in steps) / 2e-3
    )
    assert np.abs(imbalance).max() < 1e-4 * np.abs(stress(load, point, 1.2)).max()
    surface = stress(load, np.array([0.7, -0.4, 0.0]), 1.2)
    assert np.abs(surface[2]).max() < 1e-6 * np.abs(surface).max()


def test_loads_on_the_surface_are_boussinesqs_and_cerrutis():
    assert vertical_load(2.0, 0, 0, 0, G, NU)[2] == pytest.approx((1 - NU) / (2 * np.pi * G * 2))
    assert horizontal_load(2.0, 0, 0, 0, G, NU)[0] == pytest.approx(1 / (2 * np.pi * G * 2))
    assert horizontal_load(0, 2.0, 0, 0, G, NU)[0] == pytest.approx((1 - NU) / (2 * np.pi * G * 2))


def test_the_two_loads_are_reciprocal():
    down = horizontal_load(0.7, 0.3, 2.0, 0.5, G, NU)[2]
    assert down == pytest.approx(vertical_load(-0.7, -0.3, 0.5, 2.0, G, NU)[0])


def test_a_strip_is_the_sum_of_its_points():
    total, _ = dblquad(lambda y, c: horizontal_load(0, y, 0.4, c, 1, NU)[0] / 0.6, 0.5, 1.3, -0.3, 0.3)

    @jit()
    def integrate(ends, into):
        strip_load(lanes(0.4), table(ends), lanes(0.3), lanes(NU), table(into))

    integrate(scratch(2) + np.array([[0.5], [1.3]]), found := scratch(3, 2))
    assert (found[0, 1] - found[0, 0]) / (16 * np.pi * (1 - NU) * 0.3) == pytest.approx(total, rel=1e-7)


def test_compiled_code_can_call_them():
    compiled = jit()(
        lambda x: horizontal_load(x, 0.3, 2.0, 0.5, G, NU)[0] + vertical_load(x, 0.3, 2.0, 0.5, G, NU)[2]
    )
    assert compiled(0.7) == pytest.approx(compiled.py_func(0.7))
