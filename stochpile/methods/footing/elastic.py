"""The elastic settlement of a base on a study's layered ground."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from stochpile.arrays import Array, Numeric, single
from stochpile.methods.footing.halfspace import Circle, Rectangle
from stochpile.methods.footing.multilayer import equivalent_compliance
from stochpile.model.footing import Footing
from stochpile.model.ground import Layer
from stochpile.model.problem import Problem

STRIP = 10  # L/B from which a footing counts as a strip
_ENDLESS = 1e9  # m
_SOFTEST = 1e-6  # kPa
_SLICE = 0.2  # growth of the logarithm of depth from one slice of a graded layer to the next
_OFFSET = 0.1  # widths, added to depths so that the first slice has a thickness


def flexibility(problem: Problem, base: Footing, mean_base: Footing, rigid: bool) -> tuple[Array, Array]:
    """Settlement under a unit net pressure, m/kPa, and where some strained soil has no modulus."""
    across = STRIP * base.width if base.shape == "strip" else base.across
    area = Circle(base.width / 2) if base.shape == "circle" else Rectangle(base.width / 2, across / 2)
    means = dict(zip(problem.ground.layers, problem.mean.ground.layers, strict=True))
    rows: list[tuple[Array, Array, Array, Numeric]] = []
    outside = void = covered = np.zeros(1, dtype=bool)
    under_rock = np.zeros(1)
    for layer, top, bottom in problem.ground.spans(base.depth, _ENDLESS):
        if not has_stiffness(problem, layer, ("modulus",)):
            if layer.soil == "rock":
                rows.append((bottom - base.depth, np.array([np.inf]), np.zeros(1), 1.0))
                covered = covered | (bottom > top)
            else:
                outside = outside | (bottom > top)
            continue
        outside = outside | (bottom > top) & (layer.at("modulus", top) <= 0)
        series = layer.series_factor("modulus")
        for upper, lower, middle in _slices(layer, means[layer], top, bottom, base, mean_base):
            modulus = layer.at("modulus", base.depth + middle) / series
            poisson = layer.at("poisson", base.depth + middle, 0.5 if layer.undrained else 0.3)
            void, modulus = void | (lower > upper) & (modulus <= 0), np.maximum(modulus, _SOFTEST)
            rows.append((lower, modulus, poisson, series))
            if covered.any():
                # A band of rock is no endless rigid plate: soil under it takes Boussinesq's stresses.
                shortening = area.displacement(upper, poisson) - area.displacement(lower, poisson)
                under_rock = under_rock + np.where(covered, shortening / modulus, 0)
    half = base.breadth / 2
    columns = np.stack(np.broadcast_arrays(half, *(value for row in rows for value in row)))
    elongation = None if base.shape == "circle" else np.maximum(base.width, across) / base.breadth
    compliance = equivalent_compliance(
        columns[1::4] / half, columns[2::4], columns[3::4], elongation, rigid, columns[4::4]
    )
    return np.where(void, np.inf, area.displacement(0.0, np.zeros(1)) * compliance + under_rock), outside


def has_stiffness(problem: Problem, layer: Layer, keys: tuple[str, ...]) -> bool:
    """Soil that is strained at the means must have one; rock without one is rigid."""
    if any(map(layer.knows, keys)):
        return True
    if problem.at_means:
        if layer.soil != "rock":
            layer.get(keys[0])
        problem.notes.assume(f"Layer {layer.name} is taken as rigid.")
    return False


def _slices(
    layer: Layer, mean_layer: Layer, top: Array, bottom: Array, base: Footing, mean_base: Footing
) -> Iterator[tuple[Array, Array, Array]]:
    """Top, bottom and middle, below the base, of slices that can each be taken as uniform."""
    upper, lower = top - base.depth, bottom - base.depth
    given = (layer.get(key) for key in ("modulus", "poisson") if layer.knows(key))
    if all(ends.top is ends.bottom for ends in given):
        yield upper, lower, upper
        return
    start = max(single(mean_layer.top - mean_base.depth), 0) + _OFFSET * single(mean_base.breadth)
    count = 1 + int(np.log1p(single(mean_layer.thickness) / start) / _SLICE)
    offset, inside = _OFFSET * base.breadth, np.clip(layer.bottom, top, bottom) - base.depth
    growth = (inside + offset) / (upper + offset)
    edges = [upper + (upper + offset) * (growth ** (index / count) - 1) for index in range(count)]
    for first, last in pairwise((*edges, inside)):
        yield first, last, np.sqrt((first + offset) * (last + offset)) - offset
    if np.any(lower > inside):
        yield inside, lower, inside
