"""A section's ground with the residual strength of what liquefies, column by column."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from stochpile.arrays import Array, single
from stochpile.methods.liquefaction import assessment
from stochpile.methods.liquefaction.consequences import pressure_ratio
from stochpile.methods.slope.section import Options, height_of, slope_of
from stochpile.methods.strata import Strata
from stochpile.model.ground import Beside, Ground, Layer, Linear
from stochpile.model.lines import height_at, left_to_right
from stochpile.model.problem import Problem
from stochpile.model.shaken import ShakenGround, Slice

_COLUMNS, _ROWS_IN_THE_HEIGHT, _MOST_ROWS, _THINNEST = 13, 6, 12, 0.75


class _Column(NamedTuple):
    """The ground under one x, and the depths of its surface and its water below the datum."""

    ground: Ground
    surface: Array
    water: Array


def liquefied(problem: Problem, options: Options) -> Problem:
    """Each cell is assessed as level ground under the surface and the water above it.

    Its tan φ falls to the residual strength over the effective stress, as far as its pore pressure rises and as it
    lies under water.
    """
    if not options.liquefaction:
        return problem
    if not assessment.is_shaken(problem):
        problem.notes.assume("Where there is no load.pga, nothing liquefies.")
        return problem
    assessment.note_curve(problem)
    problem.notes.assume(
        "Liquefied ground has its residual strength, in proportion to the stress on the slip."
    )
    mean = problem.mean
    places, thickest = _places(mean), max(single(height_of(mean)) / _ROWS_IN_THE_HEIGHT, _THINNEST)
    rows = [
        int(np.clip(np.ceil(single(cell.thickness) / thickest), 1, _MOST_ROWS)) for cell in mean.ground.layers
    ]
    return problem.changed(lambda each: {"site": _shaken(each, places, rows)})


def _places(mean: Problem) -> Array:
    """Evenly over the faces, and a height and a half to each side."""
    points = [(single(x), single(y)) for x, y in slope_of(mean).surface]
    x = [x for pair in pairwise(points) if pair[0][1] != pair[1][1] for x, _ in pair] or [
        x for x, _ in points
    ]
    reach = 1.5 * single(height_of(mean))
    return np.linspace(min(x) - reach, max(x) + reach, _COLUMNS)


def _shaken(problem: Problem, places: Array, rows: list[int]) -> ShakenGround:
    ground, strata, slope, mean = (
        problem.ground,
        Strata.of(problem),
        slope_of(problem),
        slope_of(problem.mean),
    )
    if len(strata.places) > 1:
        places = np.union1d(places, strata.places)
    nearest = np.searchsorted(strata.sides, places)

    def fields(cell: Layer, start: float = 0.0, end: float = 1.0) -> dict[str, Linear]:
        """Those that vary along x, at the new places and between two shares of the cell's thickness."""
        found = {}
        for key, (top, bottom) in cell.beside.given.items() if cell.beside else ():
            upper, change = top[nearest], (bottom - top)[nearest]
            ends = (upper, upper) if top is bottom else (upper + change * start, upper + change * end)
            found[key] = Linear(*ends)
        return found

    columns = []
    for x in places:
        surface = strata.datum - height_at(left_to_right(slope.surface, mean.surface), x)
        water = ground.water_depth
        if slope.phreatic is not None and mean.phreatic is not None:
            water = strata.datum - height_at(left_to_right(slope.phreatic, mean.phreatic), x)
        columns.append(_Column(strata.column(x), surface, water))
    layers: list[Layer] = []
    for index, (cell, count) in enumerate(zip(ground.layers, rows, strict=True)):
        if not assessment.may_liquefy(cell):
            layers.append(replace(cell, beside=cell.beside and Beside(places, fields(cell))))
            continue
        edges = [cell.top, *(cell.top + cell.thickness * (i / count) for i in range(1, count)), cell.bottom]
        every = np.stack(np.broadcast_arrays(*edges))
        strengths = [_strengths(problem, column, index, every[:-1], every[1:]) for column in columns]
        across = {
            key: np.stack(np.broadcast_arrays(*(own[key] for own in strengths)), 1) for key in strengths[0]
        }
        for row, (top, bottom) in enumerate(pairwise(edges)):
            part = Slice.of(cell, top, bottom)
            own = {key: Linear(*[values[row]] * 2) for key, values in across.items()}
            part.bottom_line, part.beside = (
                cell.bottom_line,
                Beside(places, fields(cell, row / count, (row + 1) / count) | own),
            )
            layers.append(part)
    return ShakenGround.of(ground, layers)


def _strengths(problem: Problem, column: _Column, index: int, top: Array, bottom: Array) -> dict[str, Array]:
    """Of one layer's rows in one column, each (rows, samples)."""
    ground, surface, water = column
    layer, water_weight = ground.layers[index], ground.water_unit_weight
    top = np.maximum(top, surface)
    bottom, water = np.maximum(bottom, top + 1e-3), np.maximum(water, surface)
    wet = np.clip((bottom - water) / (bottom - top), 0, 1)
    depth = bottom - (bottom - top) * np.where(wet > 0, wet, 1) / 2
    weight, pressure = ground.total_stress(depth), water_weight * np.maximum(depth - water, 0)
    total = weight - ground.total_stress(surface)
    # The tests are taken to be from the crest, whose greater stress gives the lower density.
    tested = weight - ground.total_stress(0.0) - pressure
    cover = np.minimum(depth - surface, assessment.DEEPEST)
    state = assessment.assess(problem, layer, depth, cover, total, total - pressure, tested)
    lost, found = wet * pressure_ratio(state.safety_factor), {}
    if layer.undrained:
        su = layer.at("su", depth)
        found["su"] = su - lost * np.maximum(su - state.residual_ratio * state.stress, 0)
    if layer.knows("phi"):
        friction = np.tan(np.radians(layer.at("phi", depth)))
        found["phi"] = np.degrees(np.arctan(friction - lost * np.maximum(friction - state.residual_ratio, 0)))
    if layer.has("cohesion"):
        found["cohesion"] = (1 - lost) * layer.at("cohesion", depth)
    return found
