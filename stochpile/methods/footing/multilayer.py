"""Settlement of a loaded area on bonded elastic layers: Burmister's (1945) problem, for any number of them.

A pressure that varies as a wave across the surface has an exact solution in each layer. The flexibility under
such a wave is carried up from the bottom, and the area's settlement is a weighted sum over wavenumbers.
Flexibility is smooth in the logarithm of the wavenumber, so the weights, found once, integrate a spline
through a few of them against the area's oscillating transform.
"""

import functools
import math

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import j1

from stochpile.arrays import Array, Numeric
from stochpile.compiled import jit
from stochpile.numerics.quadrature import gauss_legendre

_WAVES = np.geomspace(2e-4, 100, 28)  # wavenumber times half the breadth
_LOG_ELONGATIONS = np.linspace(0, np.log(100), 128)
_UNFELT = 20.0  # wavenumber times the depth that a wave does not reach


def equivalent_compliance(
    bottoms: Array,
    modulus: Array,
    poisson: Array,
    elongation: Array | None,
    rigid: bool = False,
    series: Numeric = 1.0,
) -> Array:
    """(1 − ν²)/E of the uniform ground on which the centre of a flexible area settles as on these layers, 1/kPa.

    Parameters
    ----------
    bottoms : depth of each layer's bottom over half the area's breadth, (layers, samples); the last is infinite
    modulus, poisson : of each layer, in the same shape; kPa, and infinite for a rigid layer
    elongation : a rectangle's longer side over its shorter; None for a circle
    rigid : for the settlement of a rigid area instead. It is that of the flexible one times the ratio for a
        circle of the same breadth, which is π/4 on uniform ground; a rectangle takes no less than π/4
    series : for a layer of thin seams, their mean modulus over the harmonic mean, which `modulus` then is.
        Seams are squeezed and sheared in series but stretched side by side (Backus 1962)
    """
    given = (bottoms, modulus, poisson, np.full_like(modulus, series, dtype=float))
    bottoms, modulus, poisson, series = (np.require(rows, float, ("C", "W")) for rows in given)
    spectrum = _spectrum(bottoms, modulus, poisson, series, _WAVES)

    def weighted(weights: Array) -> Array:
        # Row by row, because numpy's own sum rounds differently for one sample and for many.
        return functools.reduce(np.add, map(np.multiply, weights, spectrum))

    centre, uniform, punch, mixed = _circle_weights()
    found = weighted(centre if elongation is None else _rectangle_weights(elongation))
    if rigid:
        # Ritz's method, with the contact pressure a blend of the uniform one and that under a punch.
        flexible, uniform, punch, mixed = map(weighted, (centre, uniform, punch, mixed))
        settled = (uniform * punch - mixed**2) / np.maximum(uniform + punch - 2 * mixed, 1e-300)
        if elongation is None:
            return np.maximum(settled, 0)
        found = found * np.clip(settled / np.maximum(flexible, 1e-300), np.pi / 4, 1)
    return np.maximum(found, 0)


@jit()
def _spectrum(bottoms: Array, modulus: Array, poisson: Array, series: Array, waves: Array) -> Array:
    """The equivalent (1 − ν²)/E under each wave, (waves, samples)."""
    layers, count = bottoms.shape
    spectrum = np.empty((len(waves), count))
    for sample in range(count):
        for wave in range(len(waves)):
            # Horizontal (u) and vertical (w) movement under a unit shear (t) and a unit normal stress (s).
            ut = us = ws = 0.0
            for row in range(layers - 1, -1, -1):
                top = bottoms[row - 1, sample] if row else 0.0
                thickness = waves[wave] * (bottoms[row, sample] - top)
                if thickness <= 0 or waves[wave] * top > 2 * _UNFELT:
                    continue
                nu = poisson[row, sample]
                stiffness = modulus[row, sample] / (1 + nu)
                if stiffness == np.inf:
                    ut = us = ws = 0.0
                    continue
                # The seams' extra resistance to stretching acts as a membrane on each face of the layer.
                membrane = (series[row, sample] - 1) * stiffness / (1 - nu) * min(thickness, 1.0) / 2
                ut, us, ws = _tied(ut, us, ws, membrane)
                if thickness > _UNFELT:
                    ut = ws = -2 * (1 - nu) / stiffness
                    us = (1 - 2 * nu) / stiffness
                else:
                    u1, w1, t1, s1 = _lifted(ut * stiffness, us * stiffness, 1.0, 0.0, thickness, nu)
                    u2, w2, t2, s2 = _lifted(us * stiffness, ws * stiffness, 0.0, 1.0, thickness, nu)
                    scale = 1 / ((t1 * s2 - t2 * s1) * stiffness)
                    ut, us = (u1 * s2 - u2 * s1) * scale, (u2 * t1 - u1 * t2) * scale
                    ws = (w2 * t1 - w1 * t2) * scale
                ut, us, ws = _tied(ut, us, ws, membrane)
            spectrum[wave, sample] = -ws / 2
    return spectrum


@jit(inline="always")
def _tied(ut: float, us: float, ws: float, membrane: float) -> tuple[float, float, float]:
    """A face's flexibilities once a membrane resists its horizontal movement."""
    share = 1 / (1 - membrane * ut)
    return ut * share, us * share, ws + membrane * us * us * share


@jit(inline="always")
def _lifted(
    u: float, w: float, t: float, s: float, thickness: float, nu: float
) -> tuple[float, float, float, float]:
    """Movements and stresses over 2G at a layer's top, from those at its bottom; all over cosh(thickness)."""
    tanh, lateral = math.tanh(thickness), nu / (1 - nu)
    even, odd = (1 + lateral) * thickness * tanh / 2, (1 + lateral) * (thickness - tanh) / 2
    first, second = even * (u + s) - odd * (w + t), even * (w + t) - odd * (u + s)
    return (
        u + first - tanh * (w + 2 * t),
        w - second + tanh * (lateral * u - (1 - lateral) * s),
        t + second - tanh * ((1 + lateral) * u + lateral * s),
        s - first + tanh * t,
    )


@functools.cache
def _fine_waves() -> tuple[Array, Array]:
    """Gauss points and weights that resolve a Bessel function up to the last wave."""
    edges = np.concatenate([[0], np.geomspace(_WAVES[0], 1, 20), np.arange(2, _WAVES[-1] + 1)])
    nodes, weights = gauss_legendre(4)
    widths = np.diff(edges)[:, None]
    return (edges[:-1, None] + widths * nodes).ravel(), (widths * weights).ravel()


def _weights(transform: Array, total: float, radius: float = 1) -> Array:
    """Weights for a transform on the fine waves, whose integral without end is `total`."""
    waves, widths = _fine_waves()
    spline = CubicSpline(np.log(_WAVES), np.eye(len(_WAVES)))
    shares = np.append(transform * widths, total - transform @ widths)
    return shares @ spline(np.log(np.maximum(np.append(waves, _WAVES[-1]) / radius, _WAVES[0])))


@functools.cache
def _circle_weights() -> tuple[Array, Array, Array, Array]:
    """For the centre; then for the work of a uniform pressure, of a punch's, and of one on the other."""
    waves = _fine_waves()[0]
    uniform, punch = 2 * j1(waves) / waves, np.sin(waves) / waves
    return (
        _weights(uniform / 2, 1),
        _weights(uniform**2 / 2, 8 / (3 * np.pi)),
        _weights(punch**2 / 2, np.pi / 4),
        _weights(uniform * punch / 2, np.pi / 4),
    )


@functools.cache
def _rectangle_table() -> Array:
    """A rectangle is a fan of sectors of circles, each reaching from its centre to its edge."""
    waves, radii = _fine_waves()[0], np.geomspace(1, 101, 48)
    circle = CubicSpline(np.log(radii), [_weights(j1(waves) / waves, 1, radius) for radius in radii])
    nodes, weights = gauss_legendre(24)
    long, total = np.exp(_LOG_ELONGATIONS)[:, None], np.zeros(1)
    for distance, span in ((np.ones(1), np.arcsinh(long)), (long, np.arcsinh(1 / long))):
        sectors = circle(np.log(distance * np.cosh(span * nodes)))
        total = total + distance * span * (weights @ sectors)
    return total.T / total.sum(axis=1)


def _rectangle_weights(elongation: Array) -> Array:
    return np.array([np.interp(np.log(elongation), _LOG_ELONGATIONS, row) for row in _rectangle_table()])
