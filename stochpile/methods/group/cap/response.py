"""A study's group under a rigid cap: slices of samples in, outputs, statuses and notes out."""

from dataclasses import replace
from functools import partial

import numpy as np

from stochpile.arrays import Array
from stochpile.errors import InputError
from stochpile.methods import outputs as shared
from stochpile.methods.along_pile import value_at
from stochpile.methods.declaration import Outcome, Output, method
from stochpile.methods.group.cap.equilibrium import on_cap, times
from stochpile.methods.group.cap.interaction import Medium
from stochpile.methods.group.cap.jointly import JointCap
from stochpile.methods.group.cap.layout import TILT, Layout, X, lay_out, refuse_collisions, spread, total
from stochpile.methods.group.cap.nested import NestedCap
from stochpile.methods.group.cap.options import InteractionOptions, Options, PierOptions
from stochpile.methods.group.cap.solution import Cap
from stochpile.methods.group.cap.stiffness import secant_stiffness
from stochpile.methods.group.slicing import sample_count, some_samples
from stochpile.methods.lateral import inputs
from stochpile.methods.lateral.cautions import acts, warn_of_yield
from stochpile.methods.lateral.p_y import response as single_pile
from stochpile.methods.lateral.p_y.notes import note
from stochpile.methods.lateral.p_y.solver import Response
from stochpile.methods.lateral.p_y.utilisation import SECTION_OUTPUTS, section_outputs
from stochpile.methods.status import Status, status_where
from stochpile.model.problem import Problem

OUTPUTS = (
    *shared.RESPONSE,
    shared.SETTLEMENT,
    Output("max_axial", "kN", "Largest axial force at a head", role="effect", capped=True),
    Output("min_axial", "kN", "Least axial force at a head", unsafe="low", role="effect", capped=True),
    Output("cross_deflection", "m", "Deflection along y", signed=True, role="movement"),
    Output("cross_rotation", "rad", "Rotation towards y", signed=True, role="movement"),
    Output("twist", "rad", "Twist of the cap", signed=True, role="movement"),
    shared.MAX_SHEAR,
    *SECTION_OUTPUTS,
    *shared.PROFILES,
    shared.PILE_SHEAR,
    shared.PILE_AXIAL,
    shared.PILE_MOMENT,
    Output("pile_head_moment", "kN·m", "Moment at each head", along="pile", scaled=True, role="effect"),
    Output(
        "pile_cross_shear", "kN", "Shear towards y in each pile", along="pile", scaled=True, role="effect"
    ),
    Output(
        "pile_cross_moment", "kN·m", "Moment towards y at each head", along="pile", scaled=True, role="effect"
    ),
)
READS = (
    *inputs.P_Y,
    *inputs.keys("group", "spacing cap_rotation rake cross_rake"),
    *inputs.keys("pile", "installation toe bar_strength base_diameter"),
    *inputs.keys("layer", "alpha beta k0 ocr cohesion"),
)
cap_method = partial(
    method,
    structure="group",
    outputs=OUTPUTS,
    takes_deflection=True,
    takes_rake=True,
    reads=READS,
    unaffected_by={"pile.material": inputs.OF_ANY_PILE["pile.material"]},
)
interaction_method = partial(
    cap_method, options=InteractionOptions, reads=(*READS, "layer.poisson"), cost=6e-4, cost_power=2
)
_MOVEMENTS = ("head_deflection", "cross_deflection", "settlement", "head_rotation", "cross_rotation", "twist")
_ACROSS = ("cross_deflection", "cross_rotation", "twist", "pile_cross_shear", "pile_cross_moment")
_NUMBERS_A_SLICE, _MOST_TERMS = 2**24, 4000


def respond(problem: Problem, options: Options, medium: Medium | None = None, terms: int = 0) -> Outcome:
    terms *= problem.group.count > 1
    layout, count = lay_out(problem, options, terms > 0), sample_count(problem, options)
    unknowns = layout.weights.size * terms
    if problem.at_means:
        _check(problem, options, unknowns)
    cap, values = _solved(problem, options, layout, count, medium if terms else None, terms, JointCap)
    if problem.at_means:
        _note(cap, values["ground_deflection"])
        _warn_of_strength(cap, values)
    values = {name: value.T for name, value in values.items()}
    return Outcome(values, values.pop("status"))


def _solved(
    problem: Problem,
    options: Options,
    layout: Layout,
    count: int,
    medium: Medium | None,
    terms: int,
    way: type[Cap],
) -> tuple[Cap, dict[str, Array]]:
    """The last slice's cap, and the results of all.

    The joint iteration settles nearly every sample that stands, and leaves the rest to the nested one.
    """
    springs = 48 + 3 * ((options.elements or 0) + len(problem.ground.layers))
    numbers, parts = way.numbers_a_sample(layout.weights.size, springs, terms), []
    for chosen in np.array_split(np.arange(count), min(-(-count * numbers // _NUMBERS_A_SLICE), count)):
        own = (problem, options) if len(chosen) == count else some_samples(problem, options, chosen)
        cap = way(*own, layout, len(chosen))
        cap.solve(medium, terms)
        left = np.flatnonzero(cap.status * (way is JointCap))
        if len(left) == len(chosen):
            cap, values = _solved(*own, layout, len(left), medium, terms, NestedCap)
        else:
            values = {name: np.array(value) for name, value in _results(cap).items()}
            if len(left):
                rest = _solved(*some_samples(*own, left), layout, len(left), medium, terms, NestedCap)[1]
                for name, value in rest.items():
                    values[name][left] = value
        parts.append(values)
    return cap, {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _resolved(cap: Cap, channels: Array, axis: int) -> Array:
    """The lateral channels' values (samples, solved, planes) along one of each pile's unit vectors."""
    return (channels * cap.shares[:, :, 1:, axis]).sum(axis=2) / cap.layout.planes


def _averaged(cap: Cap, values: Array) -> Array:
    return total(values * cap.layout.counts) / len(cap.layout.kinds)


def _results(cap: Cap) -> dict[str, Array]:
    """Outputs and the status, samples first."""
    problem, layout, piles, forces = cap.problem, cap.layout, cap.piles, cap.forces
    whole = isinstance(cap.options, PierOptions)
    found, movement = cap.bending, cap.movement.copy()
    each = {
        name: piles.unfolded(found.each[name], power)[:, 0]
        for name, power in (("ground_deflection", 0), ("rotation", 1), ("max_moment", 2), ("max_shear", 3))
    }
    if layout.loose.size:
        turned = [_averaged(cap, _resolved(cap, each["rotation"], axis)) for axis in (1, 2)]
        movement += times(layout.loose @ layout.loose[TILT : TILT + 2].T, np.stack(turned, axis=1))
    sunk = (cap.links[:, :, 0, 0] * cap.movement[:, None]).sum(axis=2)
    ground = [sunk, *(_resolved(cap, each["ground_deflection"], axis) for axis in (1, 2))]
    largest, axial = np.sqrt((each["max_moment"] ** 2).mean(axis=2)), forces[:, :, 0, 0]
    values = dict(zip(_MOVEMENTS, movement.T, strict=True)) | {
        "ground_deflection": _averaged(cap, (np.stack(ground, axis=2) * cap.vectors[..., X]).sum(axis=2)),
        "max_moment": largest.max(axis=1),
        "max_axial": axial.max(axis=1),
        "min_axial": axial.min(axis=1),
        "head_load": on_cap(cap.links, forces[..., :2] * layout.weights[..., None])[:, X],
    }
    values["max_shear"] = np.sqrt((each["max_shear"] ** 2).mean(axis=2)).max(axis=1)
    peaks = np.stack([np.sqrt((piles.unfolded(peak, 2)[:, 0] ** 2).mean(axis=2)).T for peak in found.peaks])
    values |= {name: value.T for name, value in section_outputs(problem, peaks, axial.T).items()}
    if whole:
        values |= secant_stiffness(cap, found)
    if cap.faces.rest.size:
        values["passive_resistance"] = cap.faces.forces(cap.movement)[0][:, 0]
        values["head_load"] = values["head_load"] + values["passive_resistance"]
    if problem.depths is not None:
        by_kind = {"pile_axial": axial, "pile_moment": largest}
        if isinstance(cap.options, PierOptions) and cap.options.shadowed:
            by_kind["pile_multiplier"] = piles.multipliers
        for axis, names in enumerate((("shear", "head_moment"), ("cross_shear", "cross_moment")), 1):
            by_kind |= {f"pile_{n}": _resolved(cap, forces[:, :, 1:, i], axis) for i, n in enumerate(names)}
        values |= {name: kinds[:, layout.kinds] for name, kinds in by_kind.items()} | _profiles(cap, found)
    status = np.where(cap.status > 0, cap.status, found.whole["status"]).astype(np.int8)
    values = _without_equilibrium(cap, values, status)
    outside = single_pile.outside_range(problem, piles.lateral) > 0
    status = np.maximum(status, status_where(outside | piles.axial.outside | piles.too_close))
    return {name: value for name, value in values.items() if layout.planes == 2 or name not in _ACROSS} | {
        "status": status
    }


def _profiles(cap: Cap, found: Response) -> dict[str, Array]:
    """Those of the first pile, towards x."""
    kind, planes = cap.layout.kinds[0], cap.layout.planes
    shares, rows = cap.shares[:, kind, 1:, 1].T / planes, found.profiles[kind * planes :]
    summed = sum(shares[plane] * rows[plane] for plane in range(planes))
    scale, profiles = np.ones(cap.count), {}
    for output, profile in zip(shared.PROFILES, np.asarray(summed), strict=True):
        # Each is the derivative of the one before, along an axis that is longer than the depth.
        profiles[output.name], scale = spread(profile * scale, cap.count), scale * cap.piles.cosine[:, kind]
    if (push := cap.piles.lateral.actions.push) and cap.problem.depths is not None:
        share = (cap.heads.acting[:, kind, 1:] * shares.T).sum(axis=1) * cap.piles.cosine[:, kind]
        profiles["soil_reaction"] += spread(value_at(push, cap.problem.depths) * share, cap.count)
    return profiles


def _without_equilibrium(cap: Cap, values: dict[str, Array], status: Array) -> dict[str, Array]:
    """A collapsed cap moves without bound, the way it was going; its forces have no value."""
    endless = np.where(status == Status.COLLAPSED, np.inf, np.nan)
    way = dict(zip(_MOVEMENTS, cap.movement.T, strict=True))
    way["ground_deflection"] = way["head_deflection"]
    found = {}
    for name, value in values.items():
        lost = np.where(way[name] < -1e-12, -endless, endless) if name in way else np.nan
        found[name] = np.where(status > 0, lost, value.T).T
    if cap.problem.load.deflection is None:
        found["head_load"] = cap.loads[:, X]
    return found


def _check(problem: Problem, options: Options, unknowns: int) -> None:
    group = problem.group
    if group.raked:
        refuse_collisions(problem)
    if group.count == 1 and options.torsion is not None and group.cap_rotation == "free":
        raise InputError("a lone pile cannot carry torsion here, since piles twist freely. Leave it out.")
    if unknowns > _MOST_TERMS:
        raise InputError(
            f"the piles' interaction has {unknowns} unknowns, past the limit of {_MOST_TERMS}. "
            "Lower the option terms, or use group.cap or group.plasti_poulos.",
            "group",
        )


def _warn_of_strength(cap: Cap, values: dict[str, Array]) -> None:
    problem = cap.problem
    if not cap.piles.lateral.inelastic:
        warn_of_yield(problem, values["max_moment"])
    if cap.options.axial_stiffness is not None and np.any(values["min_axial"] < 0):
        problem.notes.warn(
            "A pile is in tension, on a linear spring that never pulls out. Put a limit on min_axial, "
            "or leave out axial_stiffness."
        )


def _note(cap: Cap, deflection: Array) -> None:
    problem, options, layout = cap.problem, cap.options, cap.layout
    notes, group = problem.notes, problem.group
    unloaded = problem.changed(lambda p: {"load": replace(p.load, vertical=np.zeros(1))})
    note(unloaded, options, cap.piles.lateral, deflection, checked=True)
    inputs.count_as_read(problem, "pile.installation", "pile.toe")
    if group.raked:
        notes.assume("A raked pile's length and stick-up are measured vertically.")
    lateral = cap.piles.lateral
    may_move = lateral.actions.movement and isinstance(options, PierOptions)
    if may_move and any(curve.cusped for curve in lateral.soils.curves):
        notes.assume(
            "Where clay moves past the piles, a sample's lateral secant stiffness can be off by a factor of two. "
            "Before you hand it on or set a limit on it, compare it with that for more elements."
        )
    if group.positions:
        notes.assume("The loads act at the centroid of the heads.")
    if layout.loose.size and group.count > 1:
        notes.assume("Pinned piles in one line cannot hold the cap level, so their heads share its moment.")
    if group.cap_rotation == "held":
        if acts(problem, "moment") or options.cross_moment is not None or options.torsion is not None:
            notes.warn("The cap is held against rotation, so moments and torsion do not reach the piles.")
    elif not layout.pinned and np.ptp(cap.places[..., X]) == 0 and not group.raked:
        notes.warn(
            "The cap turns with the heads of one row, as if they were free. Give 'cap_rotation: held'."
        )
    if problem.pile.yield_moment is not None and not cap.piles.lateral.inelastic:
        notes.assume("The piles stay elastic past their yield moment; put a limit on max_moment.")
    if layout.planes == 2 and problem.pile.shape == "h":
        notes.warn("The H piles bend both ways, and are given the stiffness of their pile.axis in both.")
