"""The forces on one metre of a gravity wall. The toe is the front edge of its base, and the heel the back."""

from dataclasses import dataclass, replace

import numpy as np

from stochpile.arrays import Array, Numeric
from stochpile.methods.wall.mononobe_okabe import seismic_law
from stochpile.methods.wall.soil import Soil
from stochpile.methods.wall.static import coulomb_law
from stochpile.methods.wall.surcharges import local_surcharge
from stochpile.methods.wall.thrust import Law, Pressures, earth_thrust, water_thrust
from stochpile.model.earth_pressure import coulomb_passive
from stochpile.model.ground import Layer
from stochpile.model.problem import Problem
from stochpile.numerics.quadrature import gauss_legendre

_DYNAMIC_HEIGHT = (
    0.6  # of the wall's, at which Seed and Whitman (1970) put the earthquake's part of the thrust
)


@dataclass(frozen=True)
class Force:
    """In kN/m, with its moment about the toe."""

    size: Array
    moment: Array

    def __add__(self, other: "Force") -> "Force":
        return Force(self.size + other.size, self.moment + other.moment)

    def __sub__(self, other: "Force") -> "Force":
        return self + other * -1.0

    def __mul__(self, factor: Numeric) -> "Force":
        return Force(self.size * factor, self.moment * factor)


@dataclass(frozen=True)
class Trapezoid:
    """The wall's section. `lean` is the tangent of the back's batter."""

    height: Array
    base: Array
    top: Array
    lean: Array

    @property
    def setback(self) -> Array:
        """From the toe to the front edge of the top."""
        return self.base - self.top - self.lean * self.height

    def weight(self, unit_weight: Array) -> Force:
        front, back = self.setback, self.setback + self.top
        middle = (self.base + self.top) / 2 * (front + back + self.base) / 4
        # Simpson's rule over the height, which is exact for width times offset.
        first_moment = self.height / 6 * (self.base**2 / 2 + 4 * middle + self.top * (front + back) / 2)
        return Force(self.height * (self.base + self.top) / 2, first_moment) * unit_weight

    def inertia(self, unit_weight: Array) -> Force:
        """Of an acceleration of one g."""
        area = self.height * (self.base + self.top) / 2
        return Force(area, self.height**2 * (self.base + 2 * self.top) / 6) * unit_weight

    def on_back(self, horizontal: Force, vertical: Force) -> tuple[Force, Force]:
        """From two forces with their moments about the top, each as if it were horizontal."""
        raised = vertical.size * self.height - vertical.moment
        return (
            Force(horizontal.size, horizontal.size * self.height - horizontal.moment),
            Force(vertical.size, vertical.size * self.base - raised * self.lean),
        )


def static_thrust(soil: Soil, shape: Trapezoid, least_fluid: Array) -> tuple[Force, Force]:
    """Coulomb's, as a horizontal and a downward force. The soil's cut reaches the wall's base.

    With its water, undrained ground presses at least as the fluid. That and the excess over it are summed apart,
    since each is straight within a slice and the greater of two pressures is not.
    """
    coulomb, ground = coulomb_law(soil), soil.problem.ground
    if not (least_fluid.any() and any(map(soil.undrained, ground.layers))):
        return shape.on_back(*components(soil, coulomb))

    def fluid(layer: Layer, depth: Array, stress: Array, wet: bool) -> Pressures:
        pressures = coulomb(layer, depth, stress, wet)
        least = (least_fluid * depth - ground.pore_pressure(depth)) / pressures.level
        return pressures._replace(active=least * soil.undrained(layer))

    def excess(layer: Layer, depth: Array, stress: Array, wet: bool) -> Pressures:
        pressures, least = (law(layer, depth, stress, wet) for law in (coulomb, fluid))
        return pressures._replace(active=pressures.active - np.maximum(least.active, 0))

    (across, down), (more_across, more_down) = components(soil, fluid), components(soil, excess)
    return shape.on_back(across + more_across, down + more_down)


def seismic_thrust(
    soil: Soil, shape: Trapezoid, horizontal: Array, weights: tuple[Array, ...], coded: bool
) -> tuple[Force, Force]:
    """Mononobe and Okabe's, as `static_thrust`."""
    whole = components(soil, seismic_law(soil, horizontal, weights, coded), fine=coded)
    if coded:
        return shape.on_back(*whole)
    still = components(soil, seismic_law(soil, np.zeros(1), weights, coded))
    depth = (1 - _DYNAMIC_HEIGHT) * shape.height
    across, down = (
        Force(total.size, part.moment + (total.size - part.size) * depth)
        for total, part in zip(whole, still, strict=True)
    )
    return shape.on_back(across, down)


def components(soil: Soil, law: Law, fine: bool = False) -> tuple[Force, Force]:
    """The thrust across and downward, each with the moment about the top that it would have if level."""

    def across(layer: Layer, depth: Array, stress: Array, wet: bool) -> Pressures:
        return law(layer, depth, stress, wet)._replace(passive=None)

    def down(layer: Layer, depth: Array, stress: Array, wet: bool) -> Pressures:
        pressures = across(layer, depth, stress, wet)
        assert pressures.downward is not None
        return pressures._replace(level=pressures.downward)

    first, second = earth_thrust(soil, across, fine), earth_thrust(soil, down, fine)
    return Force(first.horizontal, first.moment), Force(second.horizontal, second.moment)


def local_loads(problem: Problem, shape: Trapezoid) -> Force:
    local = local_surcharge(problem.load, shape.height, shape.height)
    return Force(local.force, local.force * shape.height - local.moment)


def water(problem: Problem, shape: Trapezoid, inside: Array) -> tuple[Force, Force, Force]:
    """The net horizontal force, the weight on the two faces, and the uplift."""
    ground = problem.ground
    behind = Force(*water_thrust(problem, shape.height))
    across, down = shape.on_back(behind, behind * shape.lean)
    head = np.clip(shape.height - inside, 0, shape.height)
    toe, heel = ground.water_unit_weight * head, ground.pore_pressure(shape.height)
    front, slope = Force(toe * head / 2, toe * head**2 / 6), shape.setback / shape.height
    uplift = Force((toe + heel) * shape.base / 2, (toe + 2 * heel) * shape.base**2 / 6)
    return across - front, down + Force(front.size * slope, front.moment * slope**2), uplift


def westergaard_suction(problem: Problem, inside: Array, embedment: Array) -> Force:
    """Of free water in front, for an acceleration of one g: 7/12·γw·h², at 0.4·h above the floor."""
    pond = np.maximum(problem.excavation.depth - inside, 0)
    force = 7 / 12 * problem.ground.water_unit_weight * pond**2
    return Force(force, force * (embedment + 0.4 * pond))


def front_stress(problem: Problem, inside: Array, depth: Array) -> Array:
    """The effective vertical stress at a depth below the floor."""
    ground, floor = problem.ground, problem.excavation.depth
    buoyancy = ground.water_unit_weight * np.maximum(depth - np.maximum(inside, floor), 0)
    return np.maximum(ground.total_stress(depth) - ground.total_stress(floor) - buoyancy, 0)


def passive_thrust(soil: Soil, inside: Array, base: Array, seismic_h: Array, weight: Array) -> Force:
    """Of the ground above the base in front, on a smooth vertical face; `weight` is 1 − kv."""
    problem, total = soil.problem, Force(np.zeros(1), np.zeros(1))
    water_weight = problem.ground.water_unit_weight
    for layer, top, bottom in problem.ground.spans(problem.excavation.depth, base):
        level = np.clip(inside, top, bottom)
        for start, end, wet in ((top, level, False), (level, bottom, True)):
            for node, share in zip(*gauss_legendre(2), strict=True):
                depth = start + node * (end - start)
                (phi, cohesion), unit_weight = soil.strength(layer, depth), layer.at("unit_weight", depth)
                inertia = seismic_h * unit_weight / np.maximum(unit_weight - wet * water_weight, 1e-9)
                kp = coulomb_passive(phi, tilt=np.degrees(np.arctan2(inertia, weight)))
                pressure = kp * weight * front_stress(problem, inside, depth) + 2 * cohesion * np.sqrt(kp)
                force = np.where(end > start, pressure * share * (end - start), 0)
                total = total + Force(force, force * (base - depth))
    soil.require(total.size)
    return total


def dug_to_base(problem: Problem) -> Problem:
    """The same wall, with a cut as deep as its base."""

    def change(own: Problem) -> dict[str, object]:
        embedment = 0.0 if own.wall.embedment is None else own.wall.embedment
        return {"excavation": replace(own.excavation, depth=own.excavation.depth + embedment)}

    return problem.changed(change)
