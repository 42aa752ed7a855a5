"""The block of ground between an anchored wall and its anchors' bonds, sliding on a deep plane."""

from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from stochpile.arrays import Array, single
from stochpile.errors import InputError
from stochpile.methods.anchor.bond import is_anchor
from stochpile.methods.declaration import Outcome, Output, method
from stochpile.methods.status import status_where
from stochpile.methods.wall import inputs
from stochpile.methods.wall.gravity_forces import components
from stochpile.methods.wall.soil import Drainage, Soil, supports_within_cut
from stochpile.methods.wall.static import coulomb_law
from stochpile.model.excavation import Support
from stochpile.model.keys import setting
from stochpile.model.liquefaction import warn_if_liquefiable
from stochpile.model.problem import Problem

_LEAST_RISE = 1e-6  # m; gives a level slip a range of depths, so that it lies in a layer


@dataclass(frozen=True, kw_only=True)
class Options(Drainage):
    support: int | None = setting("Which of wall.supports, from 1", "1", None, low=1, whole=True)


@method(
    "wall.kranz",
    structure="wall",
    title="Kranz's deep block behind an anchored wall",
    outputs=(
        Output(
            "block_capacity",
            "kN/m",
            "Horizontal anchor load that the block can hold",
            unsafe="low",
            scaled=True,
            role="resistance",
            of="passive",
        ),
    ),
    options=Options,
    reads=(
        *(*inputs.GROUND, *inputs.STRENGTH, "load.surcharge"),
        *("excavation.depth", "wall.embedment", "wall.friction"),
        *(f"wall.supports.{key}" for key in ("depth", "inclination", "free_length", "bond_length")),
    ),
    unaffected_by={
        **inputs.PLANE,
        **dict.fromkeys(
            ("excavation.stages", "excavation.water_depth", "wall.EI", "wall.supports"),
            "It bears on the anchors' load or strength, not on what the ground between them can hold.",
        ),
    },
    reference="Kranz (1953), Über die Verankerung von Spundwänden; Ranke and Ostermayer (1968)",
    valid="A vertical wall with a free toe under level ground; anchors no further apart than half a bond.",
    cost=3e-6,
)
def kranz(problem: Problem, options: Options) -> Outcome:
    """The anchor load at which the ground between the wall and the middle of the bond slides on its base.

    The slip runs straight from the wall's toe to the middle of the bond, rising at θ, and from there up to
    the surface. With t = tan(φ − θ) and an anchor that dips at α, the horizontal load is
    (Eah − E1 + (W − Eav − C·sin θ)·t + C·cos θ)/(1 + t·tan α). Ea is Coulomb's active thrust on the wall down
    to its toe, E1 is Rankine's on the back of the block, W is the block's effective weight, and C is the
    cohesion along the slip. Each layer on the slip has its own t. A surcharge is in both thrusts, and on the
    block only where it drives. Water is hydrostatic. The equation is derived from the polygon of forces, and
    was not checked against the papers.

    Set `block_capacity` against the `support_load` of a wall's method. With several rows it is the least of
    their blocks, or that of `support`; set it against the sum of the rows' loads, which errs on the safe
    side. Anchors further apart than half their bond's length hold less, and are `outside_range`.
    A block whose slip is steeper than 45° + φ/2 lies within the active wedge, and holds nothing.
    """
    wall = problem.wall
    if wall.embedment is None:
        raise InputError("the slip starts at the wall's toe. Give its embedment.", "wall.embedment")
    anchors = [
        support
        for place, support in enumerate(wall.supports, 1)
        if options.support in (None, place) and is_anchor(support, place)
    ]
    if not anchors:
        which = f"support {options.support} is no anchor" if options.support else "the wall has no anchor"
        raise InputError(f"{which}. Give a support free_length, bond_length and diameter.", "wall.supports")
    supports_within_cut(problem)
    warn_if_liquefiable(problem)
    toe = problem.excavation.depth + wall.embedment
    if problem.at_means:
        problem.ground.require_depth(toe, "wall.embedment")
    on_wall = _thrust(problem, options, toe, wall.friction)
    held, sparse = zip(*(_block(problem, options, anchor, toe, on_wall) for anchor in anchors), strict=True)
    doubtful = reduce(np.logical_or, sparse)
    if problem.at_means and doubtful.any():
        problem.notes.warn(
            "Anchors are further apart than half their bond's length, so the block is not continuous and "
            "holds less than is shown. Close them up."
        )
    if len(anchors) > 1:
        problem.notes.assume("block_capacity is the least of the rows' blocks, for the sum of their loads.")
    return Outcome({"block_capacity": reduce(np.minimum, held)}, status_where(doubtful))


def _thrust(problem: Problem, options: Options, depth: Array, friction: Array) -> tuple[Array, Array]:
    """The effective active thrust down to a depth, across and downward."""
    level = np.zeros(1)
    sections = {
        "excavation": replace(problem.excavation, depth=depth),
        "wall": replace(problem.wall, friction=friction, batter=level, backfill_slope=level),
    }
    soil = Soil(replace(problem, sections={**problem.sections, **sections}), options.drainage)
    across, down = components(soil, coulomb_law(soil))
    return across.size, down.size


def _block(
    problem: Problem, options: Options, anchor: Support, toe: Array, on_wall: tuple[Array, Array]
) -> tuple[Array, Array]:
    """What one row's block holds, and where that row is too sparse to make one."""
    assert anchor.free_length is not None and anchor.bond_length is not None
    ground, soil, dip = problem.ground, Soil(problem, options.drainage), np.radians(anchor.inclination)
    reach = anchor.free_length + anchor.bond_length / 2
    width, depth = reach * np.cos(dip), anchor.depth + reach * np.sin(dip)
    if problem.at_means:
        if single(depth) <= 0:
            raise InputError("an anchor's bond is above the ground. Incline it downward.", "wall.supports")
        ground.require_depth(depth, "wall.supports")
    rise, top = np.arctan2(toe - depth, width), np.minimum(depth, toe)
    bottom = np.maximum(np.maximum(depth, toe), top + _LEAST_RISE)
    held = on_wall[0] - _thrust(problem, options, np.maximum(depth, 0), np.zeros(1))[0]
    mean_grip = wedge = np.zeros(1)
    for layer, start, end in ground.spans(top, bottom):
        wet = np.clip(ground.water_depth, start, end)
        for upper, lower in ((start, wet), (wet, end)):
            middle, share = (upper + lower) / 2, (lower - upper) / (bottom - top)
            phi, cohesion = soil.strength(layer, middle)
            grip = np.tan(np.minimum(np.radians(phi) - rise, np.radians(85)))
            weight = ground.effective_stress(middle) + np.where(grip < 0, problem.load.surcharge, 0)
            own = (weight - cohesion * np.tan(rise)) * grip + cohesion
            held = held + np.where(share > 0, own * share * width, 0)
            mean_grip = mean_grip + np.where(share > 0, grip * share, 0)
            wedge = wedge + np.where(share > 0, np.radians(45 + phi / 2) * share, 0)
    soil.require(held)
    lever = 1 + mean_grip * np.tan(dip)
    if problem.at_means and np.any(rise > wedge):
        problem.notes.warn(
            f"The bond of the anchor at {single(anchor.depth):g} m lies within the active wedge that rises from "
            "the wall's toe, so its block holds nothing. Give it more free_length."
        )
    capacity = np.where(
        (lever <= 0) | (rise > wedge), 0, np.maximum(held - on_wall[1] * mean_grip, 0) / lever
    )
    return capacity, anchor.spacing > anchor.bond_length / 2
