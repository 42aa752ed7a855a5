"""What the staged methods share: their options, their outputs, and the run of all samples through the stages."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from stochpile.arrays import Array, single
from stochpile.errors import InputError
from stochpile.methods.declaration import Outcome, Output, Role
from stochpile.methods.heave.floor import floor_lifts, warn_of_floor
from stochpile.methods.status import Status, status_where
from stochpile.methods.wall import earthquake, groundwater, inputs, outputs, trough
from stochpile.methods.wall.construction import History, StagedWall
from stochpile.methods.wall.damage import DAMAGE_GRADING
from stochpile.methods.wall.ground_movement import GROUND_OUTPUTS, Trough, ground_values, needs_shape
from stochpile.methods.wall.hazards import overloaded_supports, warn_if_longer_is_worse, warn_of_crack
from stochpile.methods.wall.mesh import Mesh, element_counts
from stochpile.methods.wall.soil import (
    LEAST_FLUID,
    Soil,
    note_berms,
    note_least_fluid,
    note_water,
    supports_within_cut,
)
from stochpile.methods.wall.stages import Programme, Step, construction_programme
from stochpile.methods.wall.stepping import ENVELOPES
from stochpile.methods.wall.strata import LimitOptions, Strata, limits
from stochpile.methods.wall.supports import note_stiffness
from stochpile.model.ground import Layer
from stochpile.model.keys import choice, flag, number, setting
from stochpile.model.problem import Problem

_ROLES: tuple[Role, ...] = ("movement", "effect", "effect")
_UNITS = ("m", "kN·m/m", "kN/m")
STAGED_OUTPUTS = (
    outputs.MAX_DEFLECTION,
    outputs.MAX_MOMENT,
    outputs.SAFETY_FACTOR,
    *outputs.support_outputs(),
    *(
        replace(each, gives_way=True)
        for each in (outputs.VERTICAL_LOAD, *GROUND_OUTPUTS, *outputs.STAGE_OUTPUTS)
    ),
    Output("deflection", "m", "Deflection at the last stage", along="depth", scaled=True, role="movement"),
    outputs.MOMENT,
    outputs.SHEAR,
    outputs.PRESSURE,
    outputs.FRONT_PRESSURE,
    *(
        Output(
            f"{end}_{name}",
            unit,
            f"{end.capitalize()} {name} of any stage",
            along="depth",
            scaled=True,
            role=role,
        )
        for name, unit, role in zip(ENVELOPES, _UNITS, _ROLES, strict=True)
        for end in ("least", "greatest")
    ),
)
_SMALL = 0.1  # the deflection, over the wall's height, up to which beam theory holds
_CLEARANCE = 0.5
_RUN = 4096  # samples whose meshes are held at once


@dataclass(frozen=True, kw_only=True)
class StagedOptions(LimitOptions):
    clearance: Array = number("Dig below a support before it is installed", "m", _CLEARANCE, low=0)
    element_length: float = setting("Greatest length of an element", "m", 0.6, low=0.02, high=5)
    settlement_ratio: Array = number(
        "Largest settlement behind the wall over its largest deflection", "1", 0.75, low=0, high=3
    )
    existing_loads: bool = flag("Line, strip and point loads were there before the wall")
    trough: str = choice("Shape of the settlement trough", "auto", "spandrel", "concave", default="auto")


def wall_extent(problem: Problem) -> tuple[float, Array]:
    assert problem.wall.embedment is not None
    return 0.0, problem.excavation.depth + problem.wall.embedment


def staged_outcome(problem: Problem, options: StagedOptions, kind: type[StagedWall]) -> Outcome:
    if problem.at_means:
        check_wall(problem)
        note_water(problem, options.seepage)
        groundwater.note_aquifer(problem, options.seepage)
        note_berms(problem, *(stage.berm for stage in problem.excavation.stages))
        inputs.disown_what_would_count(problem, options.seepage)
        if problem.has("neighbour") and problem.load.has_local and not options.existing_loads:
            problem.notes.warn(
                "The line, strip and point loads arrive after the wall, and what they move it counts as damage to "
                "the neighbour. If they are the weight of buildings that stand, give the option existing_loads: true."
            )
    found = _solve(problem, options, kind)
    soil = Soil(problem, options.drainage)
    note_least_fluid(soil, options.least_fluid)
    warn_of_crack(soil, options.least_fluid)
    warn_of_floor(problem)
    warn_if_longer_is_worse(problem, found, lambda longer: _solve(longer, options, kind))
    doubtful = overloaded_supports(problem, found.values) | floor_lifts(problem)
    return Outcome(found.values, np.maximum(found.status, status_where(doubtful)))


def _solve(problem: Problem, options: StagedOptions, kind: type[StagedWall]) -> Outcome:
    soil, toe = Soil(problem, options.drainage), wall_extent(problem)[1]
    last = int(problem.excavation.at_stage[0])
    programme = construction_programme(problem, options.clearance, last)
    history, flowing = _build(soil, options, kind, programme)
    sliding = soil.sliding(toe) | flowing
    soil.require(np.where(flowing, 0.0, history.safety))
    found = wall_values(problem, programme, history, at_the_end=last > 0)
    lasting = [index for index, step in enumerate(programme.steps) if not step.passing]
    moved = history.deflection[lasting].max(axis=0)
    shape = _trough_shape(problem, options, kind, last)
    found |= ground_values(
        problem, Trough(options.settlement_ratio * moved, programme.steps[-1].floor, shape)
    )
    collapsed, lost = (history.safety <= 1) | sliding, np.isnan(history.safety) | history.unsolved
    if collapsed.any() or lost.any():
        found = {
            name: np.where(collapsed, np.inf if value.ndim == 1 else np.nan, np.where(lost, np.nan, value))
            for name, value in found.items()
        }
        if "tensile_strain" in found:
            found["damage_class"] = DAMAGE_GRADING.of(found["tensile_strain"])
    found["safety_factor"] = np.where(sliding, 0.0, history.safety)
    status = status_where(soil.unsloped(toe) | (found["max_deflection"] > _SMALL * toe), collapsed)
    return Outcome(found, np.where(history.unsolved & ~collapsed, np.int8(Status.UNSOLVED), status))


def _build(
    soil: Soil, options: StagedOptions, kind: type[StagedWall], programme: Programme
) -> tuple[History, Array]:
    """What happened to the wall, and where the ground cannot stand the earthquake."""
    problem, steps, toe = soil.problem, programme.steps, wall_extent(soil.problem)[1]

    def more(layer: Layer, depth: Array) -> Sequence[Array]:
        in_front = limits(soil, options, layer, depth, np.zeros(1))[:2]
        return *in_front, soil.level_at_rest(layer, depth), *kind.elastic_columns(soil, layer, depth)

    strata, shaken, flowing = Strata.of(soil, options, toe, more), None, np.zeros(1, dtype=bool)
    if steps[-1].passing == "earthquake":
        shaken = earthquake.shaken_strata(soil, options, toe, steps[-1].dig, steps[-1].water)
        flowing = earthquake.flowing(problem, shaken, toe)
    count = max(_sample_count(problem, each, steps) for each in (strata, shaken or strata))
    counts = element_counts(problem.mean, options.element_length, kind.least_elements)
    runs = []
    for first in range(0, count, _RUN):
        mesh = Mesh(problem, slice(first, min(first + _RUN, count)), steps, counts)
        runs.append(kind(problem, options.seepage, mesh, strata, shaken).build(steps, options.existing_loads))
    return History.joined(runs), flowing


def wall_values(
    problem: Problem, programme: Programme, history: History, at_the_end: bool
) -> dict[str, Array]:
    supports, counted = problem.wall.supports, slice(-1 if at_the_end else 0, None)
    found = {
        "max_deflection": history.deflection[counted].max(axis=0),
        "max_moment": history.moment[counted].max(axis=0),
        **outputs.support_values(supports, list(history.loads[counted].max(axis=0))),
        **history.profiles,
    }
    by_step = {"stage_deflection": history.deflection, "stage_moment": history.moment}
    if supports:
        pulls = (
            history.loads[:, n] * np.tan(np.radians(each.inclination)) for n, each in enumerate(supports)
        )
        found["vertical_load"] = np.asarray(sum(pulls))[counted].max(axis=0)
        by_step["stage_support_load"] = history.loads.max(axis=1)
        by_step |= {f"stage_support_load_{n + 1}": history.loads[:, n] for n in range(len(supports))}
    parts = [programme.steps_of(stage) for stage in range(1, programme.stages + 1)]
    return found | {
        name: np.array([values[part].max(axis=0) for part in parts]) for name, values in by_step.items()
    }


def _trough_shape(
    problem: Problem, options: StagedOptions, kind: type[StagedWall], last: int
) -> Callable[[Array], Array]:
    """By the wall's shape at the means, unless the options choose."""
    spandrel = options.trough != "concave"
    if options.trough == "auto" and needs_shape(problem):
        key = (kind, last, *(value for value in vars(options).values() if not isinstance(value, np.ndarray)))
        if problem.at_means or key not in problem.mean.shared:
            problem.mean.shared[key] = _leans(problem.mean, options, kind, last)
        spandrel = bool(problem.mean.shared[key])
        problem.notes.assume(f"The settlement trough is {'a spandrel' if spandrel else 'concave'}.")
    return trough.hsieh_ou_spandrel if spandrel else trough.hsieh_ou_concave


def _leans(mean: Problem, options: StagedOptions, kind: type[StagedWall], last: int) -> Array:
    """The cantilever's area is that swept before any support acts, or the triangle under the top if more."""
    mean, height = replace(mean, depths=None), single(wall_extent(mean)[1])
    # The means hold no options, so the two that can vary from sample to sample take their defaults.
    plain = replace(options, clearance=np.array([_CLEARANCE]), least_fluid=np.array([LEAST_FLUID]))
    programme = construction_programme(mean, plain.clearance, last)
    steps, history = programme.steps, _build(Soil(mean, options.drainage), plain, kind, programme)[0]
    lasting = [index for index, step in enumerate(steps) if not step.passing]
    free = [index for index in lasting if not steps[index].held and steps[index].jacked is None]
    leaning = max(single(history.top[lasting[-1]]), 0) * height / 2
    cantilever = max([leaning, *(single(history.swept[index]) for index in free)])
    return trough.hsieh_ou_is_spandrel(cantilever, single(history.swept[lasting[-1]]) - leaning)


def _sample_count(problem: Problem, strata: Strata, steps: Sequence[Step]) -> int:
    load, cut = problem.load, problem.excavation
    parts = (problem.wall, cut, cut.aquifer or cut, problem.ground, load, *problem.wall.supports, *steps)
    held = (vars(part).values() for part in (*parts, *load.lines, *load.strips, *load.points))
    return strata.samples(
        cut.effective_depth,
        *(v for values in held for v in values if isinstance(v, np.ndarray) and v.ndim == 1),
    )


def check_wall(problem: Problem) -> None:
    for key, example in (("embedment", "its length below the floor"), ("EI", "its stiffness per metre run")):
        if getattr(problem.wall, key) is None:
            raise InputError(f"is missing. Give the wall {example}.", f"wall.{key}")
    problem.ground.require_depth(wall_extent(problem)[1], "wall.embedment")
    supports_within_cut(problem)
    note_stiffness(problem)
