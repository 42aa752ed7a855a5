"""A wall that stands by its own weight: sliding, overturning and bearing, in an earthquake too."""

from dataclasses import dataclass, replace

import numpy as np

from stochpile.arrays import Array, single
from stochpile.errors import InputError
from stochpile.methods.declaration import Outcome, Output, method
from stochpile.methods.footing import equations
from stochpile.methods.footing.contact import edge_pressures
from stochpile.methods.footing.outputs import MAX_PRESSURE, MIN_PRESSURE
from stochpile.methods.footing.sliding import CONTACT_ZONE
from stochpile.methods.footing.subsoil import Strengths, Stresses, check_ground
from stochpile.methods.status import status_where
from stochpile.methods.wall import gravity_forces as forces
from stochpile.methods.wall import inputs, mononobe_okabe, outputs
from stochpile.methods.wall.gravity_forces import Force, Trapezoid
from stochpile.methods.wall.hazards import warn_of_crack
from stochpile.methods.wall.soil import CrackFluid, Drainage, Soil, note_least_fluid, note_water
from stochpile.model.footing import Footing
from stochpile.model.keys import choice, flag, number
from stochpile.model.problem import Problem

_FACTOR = replace(outputs.SAFETY_FACTOR, scaled=True)
_NOTHING = Force(np.zeros(1), np.zeros(1))
_OUTPUTS = (
    replace(_FACTOR, name="sliding_factor", label="Factor of safety on sliding", of="sliding"),
    replace(_FACTOR, name="overturning_factor", label="Factor of safety on overturning", of="overturning"),
    replace(_FACTOR, name="bearing_factor", label="Factor of safety on bearing", of="bearing"),
    replace(MAX_PRESSURE, scaled=False),
    replace(MIN_PRESSURE, scaled=False, role="other"),
    Output("eccentricity", "m", "Offset of the resultant from the base's middle, towards the toe"),
    replace(outputs.HORIZONTAL_THRUST, label="Net horizontal load"),
)


@dataclass(frozen=True, kw_only=True)
class Options(CrackFluid, Drainage):
    friction_ratio: Array = number("δ/φ under the base: 1 cast in place, 2/3 precast", "1", 1, low=0, high=1)
    adhesion: Array = number("Share of su that the base takes up", "1", 1, low=0, high=1)
    passive_share: Array = number("Share of the passive thrust in front that counts", "1", 0, low=0, high=1)
    code: str = choice("Rules for an earthquake", "none", "turkey_1998", default="none")
    ground_acceleration: Array | None = number("The Turkish code's A0", "1", None, low=0, high=1)
    importance: Array = number("The Turkish code's importance factor I", "1", 1, low=1, high=1.5)
    inertia: bool = flag("The wall's own mass is shaken", True)


@method(
    "wall.gravity",
    structure="wall",
    title="Gravity wall: sliding, overturning and bearing",
    outputs=_OUTPUTS,
    options=Options,
    reads=(
        *(*inputs.EMBEDDED, "wall.batter", "load.seismic_h", "load.seismic_v"),
        *("wall.base_width", "wall.top_width", "wall.unit_weight"),
    ),
    unaffected_by={
        **inputs.PLANE,
        "excavation.stages": "The wall is built in the finished cut.",
        "wall.EI": "The wall moves as one block.",
    },
    reference="Coulomb (1776); Seed and Whitman (1970); EN 1997-1:2004; the Turkish seismic code of 1998",
    valid="A solid wall on a level base, free to yield; no weaker layer within two widths of the base.",
    cost=3e-6,
)
def gravity(problem: Problem, options: Options) -> Outcome:
    """A trapezoid from the ground down to `wall.embedment` below the floor, under the thrust of `wall.coulomb`.

    Its back leans at `wall.batter`, and its front follows from the two widths. Water is hydrostatic on each
    face, and its uplift is linear from heel to toe. Ground in front resists only by `passive_share`.
    Undrained ground behind presses at least as a fluid of unit weight `least_fluid`, as in `wall.cantilever`.

    `overturning_factor` is the moment about the toe of the downward forces and the passive thrust, over that
    of the net horizontal load and the uplift. `sliding_factor` is V′·tan δ, or undrained su on the width
    B − 2e, with the passive thrust, over the net horizontal load. `bearing_factor` is the resistance of
    footing.eurocode7 over the vertical load. The pressures are those of footing.contact, and the largest is
    infinite once the resultant leaves the base. A wall that floats is `collapsed`.

    In an earthquake the thrust is that of `wall.mononobe_okabe`, without cohesion, and what the shaking adds
    acts at 0.6 of the height; `code: turkey_1998` spreads it as that code does. The wall's weight is
    multiplied by 1 − kv, kh times its weight pushes it (the code lets `inertia` be left out), and free water
    in front pulls with Westergaard's 7/12·kh·γw·h². The inertia of the ground under the base is left out.
    The code asks for factors of 1.1 on sliding and 1.3 on overturning.
    """
    shape, unit_weight = _section(problem)
    cut, ground = problem.excavation, problem.ground
    inside, embedment = cut.water_inside(ground.water_depth), shape.height - cut.depth
    shaken = _is_shaken(problem, options)
    soil = Soil(forces.dug_to_base(problem), "drained" if shaken else options.drainage)
    across, down, uplift = forces.water(problem, shape, inside)
    seismic_h, weight = np.zeros(1), np.ones(1)
    if shaken:
        rules = mononobe_okabe.Options(
            code=options.code,
            ground_acceleration=options.ground_acceleration,
            importance=options.importance,
        )
        seismic_h, weights = mononobe_okabe.shaking(problem, rules)
        weight = np.minimum(weights[0], weights[-1])
        thrust, drag = forces.seismic_thrust(soil, shape, seismic_h, weights, options.code != "none")
        across = across + forces.westergaard_suction(problem, inside, embedment) * seismic_h
        across = across + shape.inertia(unit_weight) * (seismic_h * options.inertia)
    else:
        thrust, drag = forces.static_thrust(soil, shape, options.least_fluid)
        note_least_fluid(soil, options.least_fluid)
        warn_of_crack(soil, options.least_fluid)
        if options.code != "none":
            problem.notes.assume("With no ground_acceleration or load.seismic_h, there is no earthquake.")
    across = across + thrust + forces.local_loads(problem, shape)
    down = down + drag + shape.weight(unit_weight) * weight
    passive = _NOTHING
    if options.passive_share.any():
        front = Soil(problem, soil.drainage)
        passive = (
            forces.passive_thrust(front, inside, shape.height, seismic_h, weight) * options.passive_share
        )
    values, doubtful = _on_base(problem, options, shape, across, down, uplift, passive)
    values["overturning_factor"] = _ratio(down.moment + passive.moment, across.moment + uplift.moment)
    values["horizontal_thrust"] = across.size
    collapsed = np.isinf(thrust.size) | (down.size <= uplift.size)
    failed = {output.name: 0.0 if output.unsafe == "low" else np.inf for output in _OUTPUTS}
    values = {name: np.where(collapsed, failed[name], value) for name, value in values.items()}
    if problem.at_means:
        _note(problem, options, values["eccentricity"] / shape.base)
    doubtful = doubtful | soil.unsloped(shape.height) | (np.minimum(ground.water_depth, inside) < 0)
    return Outcome(values, status_where(doubtful, collapsed))


def _section(problem: Problem) -> tuple[Trapezoid, Array]:
    wall, cut, ground = problem.wall, problem.excavation, problem.ground
    if wall.base_width is None:
        raise InputError("a gravity wall needs the width of its base. Give it.", "wall.base_width")
    if wall.unit_weight is None:
        raise InputError("a gravity wall needs its unit weight, such as 24. Give it.", "wall.unit_weight")
    height = forces.dug_to_base(problem).excavation.depth
    if problem.at_means:
        if wall.supports:
            raise InputError("a gravity wall has none. Remove them, or use wall.free_earth.", "wall.supports")
        if single(height) >= single(ground.bottom):
            raise InputError(
                "the wall's base is not above the last layer's bottom. Describe the ground under it.",
                "excavation.depth",
            )
        for key, level in (
            ("site", ground.water_depth),
            ("excavation", cut.water_inside(ground.water_depth)),
        ):
            if single(level) < 0:
                raise InputError("is above the top of the wall, which must stay dry.", f"{key}.water_depth")
    top = wall.base_width if wall.top_width is None else wall.top_width
    return Trapezoid(height, wall.base_width, top, np.tan(np.radians(wall.batter))), wall.unit_weight


def _is_shaken(problem: Problem, options: Options) -> bool:
    load, keys = problem.mean.load, {"load.seismic_h", "load.seismic_v"}
    given = load.seismic_h.any() or load.seismic_v.any() or options.ground_acceleration is not None
    return bool(given or problem.varying & keys)


def _on_base(
    problem: Problem,
    options: Options,
    shape: Trapezoid,
    across: Force,
    down: Force,
    uplift: Force,
    passive: Force,
) -> tuple[dict[str, Array], Array]:
    """What the ground under the base makes of the forces, and where that ground is not uniform."""
    seated = problem.changed(_with_base_as_footing)
    strengths, undescribed = Strengths(options.drainage), check_ground(seated)
    contact, under = strengths.soil(seated, CONTACT_ZONE), strengths.soil(seated)
    # The ground in front pushes back no harder than it is pushed.
    reaction = passive * np.where(passive.size > 0, np.clip(across.size / passive.size, 0, 1), 0)

    def resultant(undrained: bool) -> tuple[Array, Array, Array]:
        """The vertical load, its offset and the effective width. Undrained ground carries the total load."""
        load = down if undrained else down - uplift
        offset = shape.base / 2 - (load.moment + reaction.moment - across.moment) / load.size
        return load.size, offset, np.maximum(shape.base - 2 * np.abs(offset), 0)

    normal, _, width = resultant(contact.undrained)
    grip = strengths.case(contact)
    if contact.undrained:
        held = options.adhesion * grip.cohesion * width
    else:
        held = normal * np.tan(np.radians(options.friction_ratio * grip.phi))
    normal, offset, width = resultant(under.undrained)
    stress, strength = Stresses.at(seated, shape.height, shape.base), strengths.case(under)
    inside = problem.excavation.water_inside(problem.ground.water_depth)
    water = problem.ground.water_unit_weight * np.maximum(shape.height - inside, 0)
    case = replace(
        strength,
        width=width,
        overburden=forces.front_stress(problem, inside, shape.height) + water * under.undrained,
        unit_weight=_weight_under(problem, shape, np.minimum(inside, problem.ground.water_depth)),
        normal=normal / width,
        shear=np.abs(across.size - reaction.size) / width,
    )
    largest, least = edge_pressures(np.abs(offset) / shape.base)
    stands = width > 0
    values = {
        "sliding_factor": _ratio(held + passive.size, across.size),
        "bearing_factor": np.where(stands, equations.eurocode7(case) * width / normal, 0),
        "max_pressure": np.where(stands, largest * normal / shape.base, np.inf),
        "min_pressure": np.where(stands, least * normal / shape.base, 0),
        "eccentricity": offset,
    }
    return values, undescribed | contact.mixed | under.mixed | strengths.over_weaker(seated, strength, stress)


def _weight_under(problem: Problem, shape: Trapezoid, water_depth: Array) -> Array:
    """The effective unit weight over one width under the base."""
    ground, bottom = problem.ground, shape.height + shape.base
    buoyancy = ground.water_unit_weight * np.clip(bottom - water_depth, 0, shape.base)
    return (
        np.maximum(ground.total_stress(bottom) - ground.total_stress(shape.height) - buoyancy, 0) / shape.base
    )


def _with_base_as_footing(problem: Problem) -> dict[str, Footing]:
    assert problem.wall.base_width is not None
    depth = forces.dug_to_base(problem).excavation.depth
    return {"footing": Footing(shape="strip", width=problem.wall.base_width, depth=depth)}


def _ratio(resisting: Array, driving: Array) -> Array:
    return np.where(driving <= 0, np.inf, resisting / driving)


def _note(problem: Problem, options: Options, offset: Array) -> None:
    notes = problem.notes
    note_water(problem, seepage=False)
    inputs.disown_what_would_count(problem)
    if (
        problem.wall.embedment is not None
        and problem.wall.embedment.any()
        and not options.passive_share.any()
    ):
        notes.assume("The ground in front gives no passive resistance; passive_share counts some.")
    if np.any(np.abs(offset) >= 1 / 2):
        notes.warn("The wall does not stand: it overturns or floats, or its backfill slides. Widen it.")
    elif np.any(np.abs(offset) > 1 / 3):
        notes.warn(
            "The resultant is over a third of the width off centre, close to overturning. Widen the base."
        )
