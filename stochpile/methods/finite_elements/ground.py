"""The study's ground, averaged over small rectangles such as those around the elements' points."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from stochpile.arrays import Array, Numeric, single
from stochpile.errors import InputError
from stochpile.methods.strata import Strata
from stochpile.model.earth_pressure import jaky
from stochpile.model.ground import Layer
from stochpile.model.problem import Problem
from stochpile.model.soil import COHESIVE
from stochpile.numerics.continuum.links import columns
from stochpile.numerics.continuum.movement import Material
from stochpile.numerics.continuum.plasticity import FAILURE_RATIO

STRENGTH_KEYS = (
    *("site.water_depth", "site.water_unit_weight", "layer.unit_weight", "layer.dilation"),
    *(f"layer.{key}" for key in ("su", "phi", "cohesion", "dr", "qc", "spt_n", "spt_n60")),
)
STIFFNESS_KEYS = tuple(
    f"layer.{key}" for key in ("modulus", "poisson", "unloading_modulus", "stress_exponent", "k0", "ocr")
)
_INCOMPRESSIBLE = 0.495
_SOFTEST = 1.0  # kPa


@dataclass(frozen=True)
class Soils:
    """The layers over any firm base, which is the first rock with no strength given."""

    problem: Problem
    strata: Strata
    drainage: str
    count: int

    @classmethod
    def of(cls, problem: Problem, drainage: str, axisymmetric: bool = False, level: bool = True) -> "Soils":
        """About an axis, the ground is that of the column on it. So is `level` ground in the study of a slope."""
        beside_a_slope = level and problem.has("slope")
        sections = {name: part for name, part in problem.sections.items() if not (level and name == "slope")}
        strata = Strata.of(replace(problem, sections=sections))
        if (axisymmetric or beside_a_slope) and len(strata.places) > 1:
            plain = tuple(tuple(replace(cell, beside=None) for cell in cells) for cells in strata.layers)
            strata = replace(strata, layers=plain)
        firm = (
            place
            for place, (cell, *_) in enumerate(strata.layers)
            if cell.soil == "rock" and not any(map(cell.has, ("su", "phi", "cohesion")))
        )
        soils = cls(problem, strata, drainage, next(firm, len(strata.layers)))
        if soils.count == 0:
            soils.refuse_rock()
        return soils

    @property
    def on_rock(self) -> bool:
        return self.count < len(self.strata.layers)

    @property
    def has_fields(self) -> bool:
        return any(len(cells) > 1 for cells in self.strata.layers[: self.count])

    def bottoms(self, x: Numeric = 0.0) -> Array:
        """(layers, points, 1 or samples); the last is the base."""
        return self.strata.bottoms(x)[: self.count]

    def base(self, least: Array) -> Array:
        """The depth of the firm base in level ground; without one, of the last layer's bottom or `least`."""
        depth = -self.bottoms()[-1, 0]
        return depth if self.on_rock else np.maximum(depth, least)

    def refuse_rock(self) -> None:
        name = self.strata.layers[self.count][0].name
        raise InputError(
            "rock with no strength is a firm base, which the structure may not reach. Give its phi and "
            "cohesion, or its su.",
            f"site.{name}.phi",
        )

    def undrained(self, layer: Layer) -> bool:
        if self.drainage == "undrained":
            return layer.undrained or layer.soil in COHESIVE
        return layer.undrained and self.drainage == "auto"


@dataclass(frozen=True)
class Part:
    """Those rectangles that reach into one layer."""

    soils: Soils
    index: int
    corners: Sequence[Array]

    @property
    def layer(self) -> Layer:
        return self.soils.strata.layers[self.index][0]

    @property
    def undrained(self) -> bool:
        return self.soils.undrained(self.layer)

    def get(self, key: str, default: float | None = None) -> Array:
        ends = [cell.get(key, default) for cell in self.soils.strata.layers[self.index]]
        uniform = all(end is ends[0].top for pair in ends for end in pair)
        if (uniform and self.layer.beside is None) or not self.layer.knows(key):
            return ends[0].top[None]
        return self.soils.strata.grid(self.index, key, default).over(*self.corners)

    def strength(self) -> tuple[Numeric, Numeric, Numeric]:
        """c, tan φ and tan ψ."""
        layer = self.layer
        if self.undrained:
            return self.get("su"), 0.0, 0.0
        phi = self.get("phi", 0 if layer.soil == "rock" and layer.has("cohesion") else None)
        if not layer.has("dilation"):
            self.soils.problem.notes.assume(
                f"Layer {layer.name} has no dilation, and is taken to have none, which lowers collapse loads."
            )
        friction, dilation = np.tan(np.radians(phi)), np.tan(np.radians(self.get("dilation", 0)))
        return self.get("cohesion", 0), friction, np.minimum(dilation, friction)

    def stiffness(self) -> tuple[Numeric, ...]:
        """The logarithm of the elastic modulus, and the last three fields of `Material`."""
        layer, problem = self.layer, self.soils.problem
        modulus = np.maximum(self.get("modulus"), _SOFTEST)
        hardens = layer.has("unloading_modulus")
        poisson = self.get("poisson", 0.5 if self.undrained else 0.2 if hardens else 0.3)
        exponent: Numeric = 0.0
        if self.undrained:
            problem.warn_ignored(f"site.{layer.name}.stress_exponent")
        elif layer.has("stress_exponent"):
            exponent = self.get("stress_exponent")
            problem.notes.assume(
                f"Layer {layer.name}: the moduli are those at a confining stress of 100 kPa."
            )
        unloading, softness = modulus, np.zeros(1)
        if hardens:
            unloading = self.get("unloading_modulus")
            if problem.at_means and np.any(unloading < 2 * modulus * (1 - 1e-9)):
                raise InputError(
                    "must be at least twice the modulus, which is the secant one at half the strength. "
                    "Three times is usual.",
                    f"site.{layer.name}.unloading_modulus",
                )
            unloading = np.maximum(unloading, 2 * modulus)
            softness = unloading / modulus * (1 - FAILURE_RATIO / 2)
        # Undrained ground keeps its shear modulus, but not its volume's freedom to change.
        kept = _INCOMPRESSIBLE if self.undrained else np.minimum(poisson, _INCOMPRESSIBLE)
        return np.log(unloading * (1 + kept) / (1 + poisson)), kept, exponent, softness

    def at_rest(self) -> Array:
        layer = self.layer
        if layer.has("k0"):
            return self.get("k0")
        ocr = self.get("ocr") if layer.has("ocr") else np.ones((1, 1))
        if not layer.knows("phi"):
            self.soils.problem.notes.assume(f"Layer {layer.name}: K0 = 0.6·OCR^0.4, as it has no k0 or phi.")
            return 0.6 * ocr**0.4
        return jaky(self.get("phi"), ocr)


@dataclass(frozen=True)
class Patches:
    """Rectangles by their centres and half sides, each of shape (…, 1 or samples)."""

    soils: Soils
    x: Array
    y: Array
    half_width: Array
    half_height: Array

    @cached_property
    def _parts(self) -> list[tuple[Part, Array, Array]]:
        """Each layer that is reached, with the rectangles that reach it and its share of those."""
        given = np.broadcast_arrays(self.x, self.y, self.half_width, self.half_height)
        x, y, wide, high = (values.reshape(-1, values.shape[-1]) for values in given)
        under = np.clip((self.soils.bottoms(x) - y + high) / (2 * high), 0, 1)
        under[-1] = 0
        found = []
        for index, share in enumerate(-np.diff(under, axis=0, prepend=1)):
            rows = np.flatnonzero(share.any(1))
            if len(rows):
                corners = [side[rows] for side in (x - wide, x + wide, y - high, y + high)]
                found.append((Part(self.soils, index, corners), rows, share[rows]))
        return found

    def mixed(self, read: Callable[[Part], Sequence[Numeric]]) -> list[Array]:
        """Each thing that `read` gives, weighted by the layers' shares."""
        shape, found = np.broadcast_shapes(self.x.shape, self.y.shape)[:-1], []
        for values in zip(*(read(part) for part, _, _ in self._parts), strict=True):
            terms = [share * value for (_, _, share), value in zip(self._parts, values, strict=True)]
            total = np.zeros((int(np.prod(shape)), max(term.shape[1] for term in terms)))
            for (_, rows, _), term in zip(self._parts, terms, strict=True):
                total[rows] += term
            found.append(total.reshape(*shape, -1))
        return found

    @cached_property
    def unit_weight(self) -> Array:
        return self.mixed(lambda part: [part.get("unit_weight")])[0]

    @cached_property
    def strength(self) -> Array:
        """c, tan φ and tan ψ, along the last axis but one."""
        return columns(*self.mixed(Part.strength), axis=-2)

    @cached_property
    def undrained(self) -> Array:
        return self.mixed(lambda part: [float(part.undrained)])[0]

    @cached_property
    def material(self) -> Material:
        stiffness, *others = self.mixed(Part.stiffness)
        return Material._make((*np.moveaxis(self.strength, -2, 0), np.exp(stiffness), *others))

    @property
    def stiffness_known(self) -> bool:
        return all(part.layer.knows("modulus") for part, _, _ in self._parts)

    def horizontal_stress(self, vertical: Array) -> Array:
        """The effective one at rest, within the limits that the strength sets."""
        cohesion, friction = self.strength[..., 0, :], self.strength[..., 1, :]
        root = friction + np.sqrt(1 + friction**2)
        active, passive = (vertical / root - 2 * cohesion) / root, (vertical * root + 2 * cohesion) * root
        return np.clip(self.mixed(lambda part: [part.at_rest()])[0] * vertical, active, passive)


def note_base(soils: Soils, depth: Array) -> None:
    cause = (
        "the rock" if soils.on_rock else "the bottom of the mesh; describe any soft ground that lies deeper"
    )
    soils.problem.notes.assume(f"Nothing moves below {single(depth):.3g} m, which is {cause}.")
    deeper = [cell for cell, *_ in soils.strata.layers[soils.count :]]
    if soft := [layer.name for layer in deeper if layer.soil != "rock"]:
        soils.problem.notes.warn(
            f"Layer {deeper[0].name} is taken as a firm base, so {soft[0]} below it neither moves nor fails. Give the "
            "rock's phi, cohesion and modulus to take the mesh through it."
        )
