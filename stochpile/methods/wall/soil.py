"""The ground as the wall methods read it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from stochpile.arrays import Array, single
from stochpile.errors import InputError
from stochpile.model.earth_pressure import jaky
from stochpile.model.excavation import Berm
from stochpile.model.ground import Ground, Layer
from stochpile.model.keys import choice, number
from stochpile.model.problem import Problem

# kPa for each metre of depth: the minimum equivalent fluid pressure of CIRIA C580, not checked against it.
LEAST_FLUID = 5.0
_MISSING = np.array([np.nan])
_ZERO = np.zeros(1)
_CURVING = ("unit_weight", "phi", "dr", "qc", "spt_n", "spt_n60", "ocr", "k0", "modulus")


@dataclass(frozen=True, kw_only=True)
class Drainage:
    drainage: str = choice(
        "Strength of clay and silt; by default undrained where su is given",
        "auto",
        "drained",
        "undrained",
        default="auto",
    )


@dataclass(frozen=True, kw_only=True)
class CrackFluid:
    least_fluid: Array = number(
        "Unit weight of the fluid whose pressure undrained ground exerts at least",
        "kN/m³",
        LEAST_FLUID,
        low=0,
        high=25,
    )


@dataclass
class Soil:
    """Reads layers. One that lacks a property gives NaN, which is an error only if the wall reaches it."""

    problem: Problem
    drainage: str = "auto"
    lacking: list[InputError] = field(default_factory=list)

    def undrained(self, layer: Layer) -> bool:
        if self.drainage == "undrained":
            return layer.undrained or layer.soil in ("clay", "silt")
        return layer.undrained and self.drainage == "auto"

    def value(self, layer: Layer, key: str, depth: Array, instead: str = "") -> Array:
        """`instead` names another key that would have served."""
        try:
            return layer.at(key, depth)
        except InputError as error:
            other = f"this layer needs {key} or {instead}. Give one."
            self.lacking.append(InputError(other, error.key) if instead else error)
            return _MISSING

    def strength(self, layer: Layer, depth: Array) -> tuple[Array, Array]:
        """φ and c, which are zero and su in an undrained layer."""
        if self.undrained(layer):
            return _ZERO, self.value(layer, "su", depth)
        return self.value(layer, "phi", depth), layer.at("cohesion", depth, 0)

    def slope(self, layer: Layer) -> Array:
        """The slope of the backfill, for which there is no coefficient at φ = 0."""
        slope = self.problem.wall.backfill_slope
        if not self.undrained(layer):
            return slope
        if self.problem.at_means and slope.any():
            self.problem.notes.warn(
                f"Layer {layer.name} is undrained, so the backfill's slope is left out of its pressure. "
                "Give the weight of the slope as a surcharge."
            )
        return _ZERO

    def unsloped(self, toe: Array) -> Array:
        """Where an undrained layer above a depth has had a rising backfill left out."""
        tops = [layer.top for layer in self.problem.ground.layers if self.undrained(layer)]
        return (self.problem.wall.backfill_slope > 0) & (tops[0] < toe if tops else False)

    def sliding(self, toe: Array) -> Array:
        """Where a drained layer above a depth is weaker than the backfill is steep."""
        slope, sliding = self.problem.wall.backfill_slope, np.zeros(1, dtype=bool)
        for layer in self.problem.ground.layers if slope.any() else ():
            if not self.undrained(layer):
                # A toe that is NaN could not be found, because such a layer has no finite Ka.
                reached = (layer.thickness > 0) & ~(layer.top >= toe)
                phi = np.minimum(self.value(layer, "phi", layer.top), self.value(layer, "phi", layer.bottom))
                sliding = sliding | (reached & (slope > phi))
        return sliding

    def at_rest(self, layer: Layer, depth: Array) -> Array:
        """K0 under the backfill's slope."""
        rise = 1 + np.sin(np.radians(np.maximum(self.problem.wall.backfill_slope, 0)))
        return self.level_at_rest(layer, depth) * rise

    def level_at_rest(self, layer: Layer, depth: Array) -> Array:
        if layer.has("k0"):
            return layer.at("k0", depth)
        ocr = layer.at("ocr", depth) if layer.has("ocr") else 1.0
        if self.undrained(layer) and not layer.knows("phi"):
            self.problem.notes.assume(f"Layer {layer.name}: K0 = 0.6·OCR^0.4, as it has no k0 or phi.")
            return np.atleast_1d(0.6 * np.power(ocr, 0.4))
        return jaky(self.value(layer, "phi", depth), ocr)

    def parts(self) -> Iterator[tuple[Layer, int]]:
        """Each layer, with the number of parts in which its pressures can be taken as straight."""
        for layer, mean in zip(self.problem.ground.layers, self.problem.mean.ground.layers, strict=True):
            curved = any(
                mean.has(key) and mean.given[key].top is not mean.given[key].bottom for key in _CURVING
            )
            yield layer, min(max(math.ceil(single(mean.thickness) / 0.25), 1), 32) if curved else 1

    def require(self, result: Array) -> None:
        """Refuse a study whose result at the means needed a property that is missing."""
        if self.problem.at_means and self.lacking and np.isnan(result).any():
            raise self.lacking[0]


def free_water(ground: Ground, inside: Array) -> tuple[Array, Array]:
    """The shear and moment at ground level from water that stands above it, on either side."""
    behind, front = np.maximum(-ground.water_depth, 0), np.maximum(-inside, 0)
    weight = ground.water_unit_weight
    return weight * (behind**2 - front**2) / 2, weight * (behind**3 - front**3) / 6


def note_water(problem: Problem, seepage: bool) -> None:
    if np.isfinite(problem.ground.water_depth).any():
        pumped = " The cut is pumped to its floor." if problem.excavation.water_depth is None else ""
        problem.notes.assume(
            f"Water {'flows under the toe' if seepage else 'is hydrostatic on each side'}.{pumped}"
        )


def note_berms(problem: Problem, *of_stages: Berm | None) -> None:
    berms = [berm for berm in (*of_stages, problem.excavation.berm) if berm is not None]
    if berms:
        rises = ", ".join(f"{single(berm.raised_floor):.2f} m" for berm in berms)
        problem.notes.assume(
            f"A berm counts as a level floor that is higher by {rises}. Its own slope is taken to stand."
        )


def note_least_fluid(soil: Soil, least_fluid: Array) -> None:
    problem = soil.problem
    retained = problem.ground.spans(0.0, problem.excavation.depth)
    if problem.at_means and least_fluid.any() and any(soil.undrained(layer) for layer, _, _ in retained):
        problem.notes.assume(
            f"Above the floor, undrained ground presses at least as a fluid of {single(least_fluid):g} kN/m³. "
            "For a crack that can fill with water, set least_fluid: 9.81."
        )


def supports_within_cut(problem: Problem) -> None:
    """Refuse supports that, at the means, are out of order or below the floor."""
    above = -1.0
    for place, support in enumerate(problem.wall.supports if problem.at_means else (), 1):
        depth, key = single(support.depth), f"wall.supports.{place}.depth"
        if depth <= above:
            raise InputError("is not below the support before it. List supports from the top down.", key)
        if depth > single(problem.excavation.depth):
            raise InputError("is below the floor of the cut. Depths count from the original ground.", key)
        above = depth
