"""Settlement by nonlinear load transfer, with downdrag."""

from dataclasses import dataclass, replace

import numpy as np

from stochpile.arrays import Array, single
from stochpile.errors import InputError
from stochpile.methods.along_pile import level_beyond, value_at
from stochpile.methods.axial import inputs
from stochpile.methods.axial.capacity import RESISTANCES, in_tension, reversed_load
from stochpile.methods.axial.raft import group_settlement
from stochpile.methods.axial.resistance import STATIC_METHODS
from stochpile.methods.axial.screens import with_screens
from stochpile.methods.axial.section import compliance
from stochpile.methods.axial.springs import Response, Springs, pile_springs
from stochpile.methods.axial.strength import Drainage
from stochpile.methods.declaration import Outcome, Output, method
from stochpile.methods.outputs import HEAD_LOAD, SETTLEMENT
from stochpile.methods.status import Status, status_where
from stochpile.model.keys import choice, number
from stochpile.model.loads import ByDepth
from stochpile.model.pile import Pile
from stochpile.model.problem import Problem
from stochpile.model.shaken import ShakenGround

_OUTPUTS = (
    *RESISTANCES,
    SETTLEMENT,
    replace(HEAD_LOAD, of="axial"),
    Output("toe_settlement", "m", "Toe settlement", role="movement"),
    Output("max_axial_force", "kN", "Largest axial force", scaled=True, role="effect"),
    Output("drag_load", "kN", "Drag load", scaled=True, role="effect"),
    Output("neutral_plane", "m", "Depth of the neutral plane"),
    Output("axial_force", "kN", "Axial force", along="depth", scaled=True, role="effect"),
    Output("pile_settlement", "m", "Settlement of the pile", along="depth", role="movement"),
)


@dataclass(frozen=True, kw_only=True)
class Options(Drainage):
    resistance: str | None = choice("Method for the springs' capacities", *STATIC_METHODS, default=None)
    uplift_ratio: Array | None = number(  # type: ignore[assignment]
        "Drained friction in tension over compression", "1", None, low=0, high=1
    )
    shaft_peak: Array = number("Slip at full friction, in diameters", "1", 0.01, positive=True, high=0.5)
    base_peak: Array = number("Movement at full bearing, in diameters", "1", 0.1, positive=True, high=1)
    head_settlement: Array | None = number("Imposed head settlement", "m", None, imposed=True)
    ground_settlement: Array | None = number("Settlement of the ground surface", "m", None)
    settling_depth: Array | None = number(
        "Depth at which the ground stops settling", "m", None, positive=True
    )


@method(
    "axial.t_z",
    structure="pile",
    title="Load transfer (t–z)",
    outputs=_OUTPUTS,
    options=Options,
    factored_loads=("vertical",),
    reads=(
        *inputs.FROM_STRENGTH,
        *inputs.STIFFNESS,
        *inputs.LAYOUT,
        "load.vertical",
        "layer.modulus",
        "layer.poisson",
    ),
    unaffected_by=inputs.NOT_AXIAL | inputs.ANY_MATERIAL,
    reference="API RP 2GEO (2011), section 8.4",
    valid="That of the method for the capacities; first loading, no creep, no softening past the peak.",
    cost=5e-6,
)
@with_screens
def t_z(problem: Problem, options: Options) -> Outcome:
    """An elastic pile on nonlinear springs along its shaft and under its base, under `load.vertical`.

    Shaft: 0.3, 0.5, 0.75, 0.9 and 1 of the friction at 0.16, 0.31, 0.57, 0.8 and 1 of a slip of
    `shaft_peak`·D. Base: 0.25, 0.5, 0.75, 0.9 and 1 of its resistance at 0.02, 0.13, 0.42, 0.73 and 1 of
    `base_peak`·D, and nothing in tension. The capacities are those of the method named in `resistance`:
    by default api, or for a bored pile alpha with the rules of oneill_reese in sand and gravel. Sand with no
    blow count then keeps alpha's shaft, and its base takes the count that φ implies. A load at or past the
    capacity is `collapsed`.

    In a `group` the other piles add to every settlement. That is the elastic settlement of an equivalent
    raft under the group, less that of one pile's own raft, and needs the `modulus` of the ground below. The
    raft lies at the toes, raised by a third of the length times the shaft's share of the capacity, and is
    widened by that share of a spread of 1 in 4.

    Friction stays at its peak. API lets clay fall to 0.7 to 0.9 of it, which lowers the capacity of a long
    flexible pile; allow for that in `alpha`. The pile's own weight is left out.

    `head_settlement` imposes a settlement in place of the load, and gives `head_load`. Sweep it, or sweep
    the load, for the load–settlement curve.

    Downdrag: the ground settles by `ground_settlement` at its surface, falling in a straight line to
    nothing at `settling_depth`; a negative value is heave. Springs act on the pile's movement past the
    ground. `drag_load` is the friction that pulls the pile down, and `neutral_plane` the depth at which
    pile and ground settle alike. Drag adds to settlement and to `max_axial_force`, but does not lower
    `capacity`, since a plunging pile reverses it.
    """
    pile, load, imposed = problem.pile, problem.load.vertical, options.head_settlement
    direction = options.direction
    if imposed is not None:
        _note_imposed(problem)
        direction = "compression" if direction == "auto" else direction
    tension = in_tension(problem, direction)
    settles = problem.ground.settlement if isinstance(problem.ground, ShakenGround) else None
    springs = pile_springs(
        problem,
        options.resistance,
        options.drainage,
        options.shaft_peak,
        options.base_peak,
        options.uplift_ratio,
        dragged=not tension and (options.ground_settlement is not None or settles is not None),
    )
    ground = _free_field(springs, options, settles)

    shaft, uplift, base = springs.shaft, springs.uplift, springs.base
    if imposed is None:
        collapsed = (load != 0) & ((load >= shaft + base) | (load <= -uplift))
        response = springs.loaded(np.where(collapsed, 0, load), ground)
    else:
        collapsed, response = np.zeros(1, bool), springs.settled(imposed, ground)

    added = group_settlement(problem, shaft / np.maximum(shaft + base, 1e-300), imposed is not None)
    values = {"settlement": response.settlement, "toe_settlement": response.toe_settlement}
    values = {
        name: np.where(collapsed, np.copysign(np.inf, load), value + added) for name, value in values.items()
    }
    along = {"max_axial_force": np.abs(response.force)}
    if ground is not None:
        along = _downdrag(springs, response, ground)
    if problem.depths is not None:
        along |= _profiles(pile, springs, response, problem.depths)
        along["pile_settlement"] = along["pile_settlement"] + added
    values |= {name: np.where(collapsed, np.nan, value) for name, value in along.items()}
    values["head_load"] = load if imposed is None else response.force
    resisting, bearing = (uplift, np.zeros(1)) if tension else (shaft, base)
    values |= {"capacity": resisting + bearing, "shaft": resisting, "base": bearing}

    outside = springs.outside | (imposed is None and reversed_load(problem, options, tension))
    status = status_where(outside, collapsed, np.isnan(shaft + base))
    lost = np.isnan(response.force) & (status < Status.COLLAPSED)
    return Outcome(values, np.where(lost, np.int8(Status.UNSOLVED), status))


def _note_imposed(problem: Problem) -> None:
    if single(problem.mean.load.vertical):
        problem.notes.warn("The head's settlement is imposed, so load.vertical is not applied.")


def _free_field(springs: Springs, options: Options, after_shaking: ByDepth | None) -> Array | None:
    surface, depth = options.ground_settlement, options.settling_depth
    if (surface is None) != (depth is None):
        raise InputError("downdrag needs both ground_settlement and settling_depth. Give the other.")
    if surface is None and after_shaking is None:
        return None
    field = value_at(level_beyond(after_shaking), springs.depth)
    if surface is not None and depth is not None:
        field = field + surface * np.maximum(1 - springs.depth / depth, 0)
    working = springs.length > 0
    working[-1] = True
    return field * working


def _downdrag(springs: Springs, response: Response, ground: Array) -> dict[str, Array]:
    """Walks down the pile, from spring to spring."""
    force, settlement = response.force, response.settlement
    largest, drag, plane = np.abs(force), np.zeros(1), np.zeros(1)
    depth_above, slip_above = np.zeros(1), np.zeros(1)
    for row, carried in enumerate(response.spring_forces):
        settlement = settlement - force * springs.give[row]
        force = force - carried
        largest, drag = np.maximum(largest, np.abs(force)), drag - np.minimum(carried, 0)
        # The part of the way from the spring above over which the ground overtakes the pile.
        depth, slip = springs.depth[row], ground[row] - settlement
        ahead = np.maximum(slip, 0) + np.maximum(slip_above, 0)
        share = ahead / np.maximum(np.abs(slip) + np.abs(slip_above), 1e-300)
        working = (springs.length[row] > 0) | (row == len(ground) - 1)
        plane = plane + np.where(working, share * (depth - depth_above), 0)
        depth_above, slip_above = np.where(working, depth, depth_above), np.where(working, slip, slip_above)
    return {"max_axial_force": largest, "drag_load": drag, "neutral_plane": plane}


def _profiles(pile: Pile, springs: Springs, response: Response, depths: Array) -> dict[str, Array]:
    reach = compliance(pile, depths)
    force, settlement = response.force, response.settlement - response.force * reach
    top = np.maximum(pile.bed, -pile.stickup)
    for depth, length, carried in zip(
        springs.depth, springs.length, response.spring_forces[:-1], strict=False
    ):
        force = force - carried * np.clip((depths - top) / np.maximum(length, 1e-300), 0, 1)
        settlement = settlement + carried * np.maximum(reach - compliance(pile, depth), 0)
        top = top + length
    inside = (depths >= -pile.stickup) & (depths <= pile.length)
    return {
        "axial_force": np.where(inside, force, np.nan),
        "pile_settlement": np.where(inside, settlement, np.nan),
    }
