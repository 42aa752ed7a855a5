"""Mindlin's displacements under a point load inside an elastic half-space.

z points down from the surface. The load acts at (0, 0, c), and the displacement is that of (x, y, z), in
m/kN. The functions take arrays, and compiled code can call them with numbers, or with x and y in lanes.

References
----------
Mindlin (1936), Physics 7(5).
"""

import numpy as np
from numba import types
from numba.extending import overload, register_jitable

from stochpile.arrays import Numeric
from stochpile.numerics.lanes import sqrt

__all__ = ["horizontal_load", "vertical_load"]

_compilable = register_jitable(error_model="numpy", forceinline=True, no_cfunc_wrapper=True)


def _root(value: Numeric) -> Numeric:
    return np.sqrt(value)


@overload(_root, inline="always")
def _compiled_root(value):  # type: ignore[no-untyped-def]
    plain = isinstance(value, types.Number | types.Array)
    return (lambda value: np.sqrt(value)) if plain else (lambda value: sqrt(value))


@_compilable
def horizontal_load(
    x: Numeric, y: Numeric, z: Numeric, c: Numeric, shear_modulus: Numeric, poisson: Numeric
) -> tuple[Numeric, Numeric, Numeric]:
    """Displacements along x, y and z under a unit load along x.

    Parameters
    ----------
    x, y, z : the point that moves, m
    c : depth of the load, m
    shear_modulus : of the half-space, kPa
    poisson : its Poisson's ratio
    """
    below, mirrored, plan = z - c, z + c, x * x + y * y
    r1, r2 = 1 / _root(plan + below * below), 1 / _root(plan + mirrored * mirrored)
    kappa, rim = 3 - 4 * poisson, r2 / (1 + mirrored * r2)
    surface = 4 * (1 - poisson) * (1 - 2 * poisson) * rim
    cube1, cube2 = r1 * r1 * r1, r2 * r2 * r2
    fifth = 6 * c * z * cube2 * r2 * r2
    radial = cube1 + kappa * cube2 - fifth - surface * rim * r2
    scale = 1 / (16 * np.pi * shear_modulus * (1 - poisson))
    return (
        scale * (kappa * r1 + r2 + 2 * c * z * cube2 + surface + x * x * radial),
        scale * x * y * radial,
        scale * x * (below * (cube1 + kappa * cube2) - fifth * mirrored + surface * r2),
    )


@_compilable
def vertical_load(
    x: Numeric, y: Numeric, z: Numeric, c: Numeric, shear_modulus: Numeric, poisson: Numeric
) -> tuple[Numeric, Numeric, Numeric]:
    """Displacements along x, y and z under a unit downward load.

    Parameters
    ----------
    x, y, z : the point that moves, m
    c : depth of the load, m
    shear_modulus : of the half-space, kPa
    poisson : its Poisson's ratio
    """
    below, mirrored, plan = z - c, z + c, x * x + y * y
    r1, r2 = 1 / _root(plan + below * below), 1 / _root(plan + mirrored * mirrored)
    kappa = 3 - 4 * poisson
    surface = 4 * (1 - poisson) * (1 - 2 * poisson) * r2 / (1 + mirrored * r2)
    cube1, cube2 = r1 * r1 * r1, r2 * r2 * r2
    fifth = 6 * c * z * cube2 * r2 * r2
    scale = 1 / (16 * np.pi * shear_modulus * (1 - poisson))
    radial = scale * (below * (cube1 + kappa * cube2) + fifth * mirrored - surface * r2)
    direct = kappa * r1 + below * below * cube1
    image = (8 * (1 - poisson) ** 2 - kappa) * r2 - 2 * c * z * cube2
    return x * radial, y * radial, scale * (direct + image + (kappa * cube2 + fifth) * mirrored * mirrored)
