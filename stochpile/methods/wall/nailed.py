"""A vertical cut that is held by soil nails, on plane slips through its foot."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from stochpile.arrays import Array
from stochpile.errors import InputError
from stochpile.methods.anchor.bond import Grouting, pullout
from stochpile.methods.declaration import Outcome, Output, method
from stochpile.methods.heave.floor import warn_of_floor
from stochpile.methods.status import status_where
from stochpile.methods.wall import inputs, outputs
from stochpile.methods.wall.soil import Drainage, Soil, supports_within_cut
from stochpile.model.excavation import Support
from stochpile.model.keys import number
from stochpile.model.loads import StripLoad
from stochpile.model.problem import Problem

_SLOPES = np.radians(np.arange(10, 85, 1.5))


@dataclass(frozen=True, kw_only=True)
class Options(Drainage):
    head_strength: Array | None = number(
        "What the facing holds at one nail", "kN", None, low=0, role="strength"
    )


@method(
    "wall.nailed",
    structure="wall",
    title="Nailed wall, on plane slips",
    outputs=(
        replace(outputs.SAFETY_FACTOR, scaled=True, of="slope"),
        Output("slip_angle", "deg", "Slope of the critical slip"),
    ),
    options=Options,
    reads=(
        *(*inputs.GROUND, *inputs.STRENGTH, "layer.alpha", "layer.beta", "layer.bond", "excavation.depth"),
        *("load.surcharge", "load.strips", "load.seismic_h", "load.seismic_v", *inputs.SUPPORT_LAYOUT),
        *inputs.SUPPORT_STRENGTH,
    ),
    unaffected_by={
        **inputs.PLANE,
        "wall.EI": "The facing only passes the ground's pressure to the nails.",
        "wall.supports.stiffness": "At the limit every nail has reached its strength.",
    },
    reference="Lazarte and others (2003), FHWA Geotechnical Engineering Circular 7",
    valid="A vertical, drained face under level ground, dug to its full depth. Curved slips can be less safe.",
    cost=4e-5,
)
def nailed(problem: Problem, options: Options) -> Outcome:
    """The least factor of safety of a wedge that slides on a plane through the foot of the face.

    F = (c·L + N′·tan φ + ΣT·cos(θ + i)) / (W·sin θ + kh·W·cos θ), with N′ = W·cos θ − kh·W·sin θ − U +
    ΣT·sin(θ + i), on planes from 10° to 83.5°. W holds the surcharge, the strips on the wedge and 1 − kv, and
    each layer on the plane has its own strength. The equation is the wedge's statics, and was not checked against
    the circular.

    Each of `wall.supports` is a row of nails that dips at i, with a `bond_length` and a `diameter`. A nail's
    force T is the least of its `tendon_strength`, its bond behind the plane (as in anchor.nail), and
    `head_strength` plus its bond in front. Without `head_strength` the facing is taken to hold. Water above the
    floor presses on the plane and not on the face, and is `outside_range`.

    A slope method tries circles, which also pass under the floor, on the same study with `free_length: 0`.
    """
    ground, height, load = problem.ground, problem.excavation.depth, problem.load
    nails = _nails(problem)
    soil = Soil(problem, options.drainage)
    weight = friction = pore_friction = cohesion = mean_friction = np.zeros(1)
    parts: list[tuple[Array, Array, Array]] = []
    # Sums over the height, which a plane's cotangent turns into sums over its wedge.
    for layer, top, bottom in ground.spans(0.0, height):
        wet = np.clip(ground.water_depth, top, bottom)
        for upper, lower in ((top, wet), (wet, bottom)):
            middle, thickness = (upper + lower) / 2, lower - upper
            phi, strength = (np.where(thickness > 0, value, 0) for value in soil.strength(layer, middle))
            grip = np.tan(np.radians(phi)) * thickness
            parts.append((height - lower, height - upper, np.tan(np.radians(phi))))
            stress = ground.total_stress(middle) + load.surcharge
            weight, friction = weight + stress * thickness, friction + stress * grip
            pore_friction = pore_friction + ground.pore_pressure(middle) * grip
            cohesion, mean_friction = cohesion + strength * thickness, mean_friction + grip / height
    soil.require(friction + cohesion)
    least, angle = np.array([np.inf]), np.zeros(1)
    for slope in _SLOPES:
        sine, cosine = np.sin(slope), np.cos(slope)
        laden, gripped = _with_strips(load.strips, parts, np.tan(slope), weight, friction)
        pressed = ((1 - load.seismic_v) * cosine - load.seismic_h * sine) * gripped * cosine - pore_friction
        resisting = (np.maximum(pressed, 0) + cohesion) / sine
        for nail in nails:
            angle_to_slip = slope + np.radians(nail.inclination)
            force = _force(problem, options, nail, slope) / nail.spacing
            resisting = resisting + force * np.maximum(
                np.cos(angle_to_slip) + np.sin(angle_to_slip) * mean_friction, 0
            )
        factor = resisting / (((1 - load.seismic_v) * sine + load.seismic_h * cosine) * laden * cosine / sine)
        least, angle = np.minimum(least, factor), np.where(factor < least, np.degrees(slope), angle)
    if problem.at_means:
        ground.require_depth(height, "excavation.depth")
        warn_of_floor(problem)
        problem.notes.assume("Only plane slips of the finished cut are tried; slope.bishop tries circles.")
        if options.head_strength is None:
            problem.notes.assume("Without head_strength, the facing is taken to hold every nail.")
        if any(nail.tendon_strength is None for nail in nails):
            problem.notes.assume("A nail with no tendon_strength is taken not to break.")
    return Outcome({"safety_factor": least, "slip_angle": angle}, status_where(ground.water_depth < height))


def _with_strips(
    strips: Sequence[StripLoad],
    parts: Sequence[tuple[Array, Array, Array]],
    gradient: float,
    weight: Array,
    friction: Array,
) -> tuple[Array, Array]:
    """The two sums with the strips that lie on a plane's wedge. A part is two heights above the foot, and tan φ."""
    for strip in strips:
        near, far = strip.distance * gradient, (strip.distance + strip.width) * gradient
        for low, high, grip in parts:
            added = strip.pressure * (np.clip(far, low, high) - np.clip(near, low, high))
            weight, friction = weight + added, friction + added * grip
    return weight, friction


def _nails(problem: Problem) -> tuple[Support, ...]:
    supports = problem.wall.supports
    if not supports or any(nail.bond_length is None or nail.diameter is None for nail in supports):
        raise InputError("give each row of nails here, with its bond_length and diameter.", "wall.supports")
    supports_within_cut(problem)
    return supports


def _force(problem: Problem, options: Options, nail: Support, slope: float) -> Array:
    """In one nail where a plane crosses it, kN."""
    assert nail.bond_length is not None
    dip = np.radians(nail.inclination)
    start = np.zeros(1) if nail.free_length is None else nail.free_length
    end, above = start + nail.bond_length, np.maximum(problem.excavation.depth - nail.depth, 0)
    crossing = np.clip(above * np.cos(slope) / np.maximum(np.sin(slope + dip), 1e-9), start, end)

    def bond(near: Array, far: Array) -> Array:
        assert nail.diameter is not None
        depths = (nail.depth + near * np.sin(dip), nail.depth + far * np.sin(dip))
        return pullout(problem, depths, far - near, nail.diameter, "nail", Grouting())

    force = bond(crossing, end)
    if options.head_strength is not None:
        force = np.minimum(force, options.head_strength + bond(start, crossing))
    return force if nail.tendon_strength is None else np.minimum(force, nail.tendon_strength)
