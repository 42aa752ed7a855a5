"""Compiles a curve's own function into the two helpers that the solver calls.

`lay` writes a spring's numbers, which are all that does not depend on the deflection; it works out again
what depends on the soil alone only if that is `fresh`. `react` gives an element's p and stiffness.
"""

import functools
import inspect
from typing import NamedTuple

import numpy as np

from stochpile.errors import InputError
from stochpile.methods.lateral.p_y import layout as at
from stochpile.model.curves.declaration import Curve
from stochpile.model.curves.shapes import PREDICTED
from stochpile.model.curves.sloping import slope_factor
from stochpile.model.soil import PROPERTIES
from stochpile.numerics.linking import addresses
from stochpile.numerics.tracing import LAST_STAGE, Program, Symbol, Term, stage_of

# For each parameter that a curve is given: how many numbers of the layer's row it takes.
Form = tuple[tuple[str, int], ...]

_SOURCE = """from math import inf
from stochpile.numerics.lane_functions import cbrt, exp, log, tanh
from stochpile.numerics.lanes import copysign, floor, least, linked, most, rough_inverse, sqrt, where

@linked
def lay(layer: 1, below: "Lanes", share: "Lanes", depth: "Lanes", stress: "Lanes", diameter: "Lanes",
        fresh: "bool", soil: 1, chosen: "Mask", spring: 1):
    if fresh:
        {}
    {}

@linked
def react(springs: 2, chosen: "Mask", points: 2):
    for g in range(3):
        spring, y, sign = springs[g], abs(points[0, g]), copysign(1.0, points[0, g])
        scale = {}
        predicted = points[1, g] * sign / scale
        {}
        points[2, g] = where(chosen, {} * sign * scale, points[2, g])
        points[3, g] = where(chosen, {} * scale, points[3, g])
"""
# Entries of a form that scale the curve, and are no parameters of it.
MULTIPLIER, SLOPE, SLOPE_PHI, SLOPE_SU = "×multiplier", "×slope", "×phi", "×su"
_TINY = 1e-12
_Y: Term = Symbol("y", stage=LAST_STAGE, rule=lambda _: 1.0)
_BELOW, _DEPTH, _STRESS, _DIAMETER = (
    Symbol(name, stage=1) for name in ("below", "depth", "stress", "diameter")
)


class Compiled(NamedTuple):
    """The helpers' addresses, the most numbers that either stage keeps, and whether p is in proportion to y."""

    lay: int
    react: int
    soil_size: int
    spring_size: int
    linear: bool


@functools.lru_cache(maxsize=256)
def compile_curve(curve: Curve, form: Form, cyclic: bool) -> Compiled:
    given, start = {"cyclic": cyclic} if curve.takes("cyclic") else dict[str, Term](), at.SOIL
    for name, count in form:
        given[name] = _argument(name, [Symbol(f"layer[{start + i}]") for i in range(count)])
        start += count
    onward, back = _scales(given)
    try:
        p = curve.function(_Y, **named_by(curve.function, given))
        strength, softens_from = getattr(p, "marks", ()) or (None, None)
        if strength is None or softens_from is not None:
            residual = np.minimum(
                curve.function(at.UNBOUNDED, **named_by(curve.function, given)), at.UNBOUNDED
            )
        else:
            residual = strength
        limits = {at.STRENGTH: residual if strength is None else strength, at.RESIDUAL: residual}
        if (softens_from is not None) != curve.falls(cyclic):
            raise InputError("a curve that softens must both declare `softens` and end with `with_limit`.")
        if softens_from is not None:
            limits[at.SOFTENS] = 1 / softens_from
        if curve.moment:
            torque, rotation = curve.moment(**named_by(curve.moment, given))
            limits |= {at.TORQUE: torque, at.TWIST: 1 / rotation}
        for slot in limits.keys() & {at.STRENGTH, at.RESIDUAL, at.TORQUE}:
            limits[slot] = limits[slot] * (onward if onward is back else np.minimum(onward, back))
        k = getattr(p, "slope", 0.0)
    except InputError as error:
        raise InputError(f"the p–y curve {curve.name}: {error}") from None
    program, linear = Program("soil[{}]", f"spring[{at.OWN} + {{}}]"), stage_of(k) < LAST_STAGE
    program.name(k, LAST_STAGE)
    if not linear and not program.uses(PREDICTED):
        # A spring that has swung across the origin would swing back on its tangent; this chord holds it.
        chord = (p - np.maximum(PREDICTED, -p)) * Symbol("rough_inverse({})", _Y + 1e-30)
        k = np.where(chord > abs(k), chord, k)
    results = [program.name(term, LAST_STAGE) for term in (p, k)]
    scale = program.name(onward, LAST_STAGE)
    if onward is not back:
        scale = f"where(sign > 0, {scale}, {program.name(back, LAST_STAGE)})"
    slots = {slot: program.name(term, 1) for slot, term in limits.items()}
    slots |= {at.OWN + slot: name for name, slot in program.kept[1].items()}
    source = _SOURCE.format(
        "; ".join(
            [*program.statements(0), *(f"soil[{i}] = {x}" for x, i in program.kept[0].items()), "pass"]
        ),
        "; ".join(
            [
                *program.statements(1),
                *(f"spring[{i}] = where(chosen, {x}, spring[{i}])" for i, x in slots.items()),
            ]
        ),
        scale,
        "; ".join(program.statements(2)),
        *results,
    )
    lay, react = addresses(source, "lay", "react")
    return Compiled(lay, react, len(program.kept[0]), at.OWN + len(program.kept[1]), linear)


def _scales(given: dict[str, Term]) -> tuple[Term, Term]:
    """The factors on p where the pile moves past the ground towards positive x, and towards negative x."""
    scale = given.get(MULTIPLIER, 1.0)
    if SLOPE not in given:
        return scale, scale
    angle, both_ways = given[SLOPE]
    depth, stress = np.maximum(_DEPTH, _TINY), np.maximum(_STRESS, _TINY)
    factor = slope_factor(
        abs(angle), depth, _argument("diameter", []), stress, given.get(SLOPE_PHI), given.get(SLOPE_SU)
    )
    onward, back = (np.where(way * angle + 100 * both_ways > 0, factor, 1.0) for way in (1, -1))
    return scale * onward, scale * back


def named_by(function: Term, given: dict[str, Term]) -> dict[str, Term]:
    return {name: given[name] for name in inspect.signature(function).parameters if name in given}


def _argument(name: str, numbers: list[Term]) -> Term:
    """What a parameter stands for, in terms of the numbers that `soils.py` lists for it."""
    top, water, shift = (Symbol(f"layer[{slot}]") for slot in (at.TOP, at.WATER, at.SHIFT))
    if name in (MULTIPLIER, SLOPE_PHI, SLOPE_SU):
        return np.maximum(numbers[0] + (numbers[1] - numbers[0]) * Symbol("share"), _TINY)
    if name == SLOPE:
        return tuple(numbers)
    match name:
        case "effective_stress" if numbers:
            lost, recovery, bed = numbers
            return np.maximum(_STRESS + lost * np.clip((_BELOW - bed) / recovery, 0.0, 1.0), _TINY)
        case "depth" | "effective_stress" | "length":
            return np.maximum(numbers[0] if numbers else _DEPTH if name == "depth" else _STRESS, _TINY)
        case "diameter":
            return _DIAMETER
        case "pore_pressure":
            return numbers[0] * np.maximum(_BELOW - np.maximum(water, -shift), 0.0)
        case "depth_in_rock":
            return np.maximum(_BELOW - numbers[0], 0.0)
        case "average_su":
            local, inside = _argument("su", numbers[:2]), _BELOW - top
            total, thickness = numbers[2] + 0.5 * (numbers[0] + local) * inside, numbers[3] + inside
            return np.where((thickness > 1e-9) & (inside >= 0), total / thickness, local)
        case "points":
            return tuple(zip(numbers[::2], numbers[1::2], strict=True))
        case "cone_constants":
            return tuple(numbers)
    if name not in PROPERTIES:
        return numbers[0]
    value = numbers[0] + (numbers[1] - numbers[0]) * Symbol("share")
    return np.maximum(value, _TINY) if PROPERTIES[name].positive else value
