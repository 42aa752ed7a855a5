"""A wall built in stages in ground that is an elasto-plastic continuum."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from stochpile.arrays import Array, single
from stochpile.methods.axes import distances_to
from stochpile.methods.declaration import Outcome, Picture, method
from stochpile.methods.finite_elements.analysis import Model, or_unsolved, require_size
from stochpile.methods.finite_elements.cut import Cut, bond_of, half_width, toe_of
from stochpile.methods.finite_elements.digging import Digging, WallOptions
from stochpile.methods.finite_elements.grid import interpolated, padded
from stochpile.methods.finite_elements.ground import STIFFNESS_KEYS, STRENGTH_KEYS, Soils, note_base
from stochpile.methods.heave.floor import floor_lifts, warn_of_uplift
from stochpile.methods.status import status_where
from stochpile.methods.wall import inputs
from stochpile.methods.wall.construction import History
from stochpile.methods.wall.damage import DAMAGE_GRADING, building_damage
from stochpile.methods.wall.ground_movement import ground_reach
from stochpile.methods.wall.hazards import overloaded_supports, warn_of_crack
from stochpile.methods.wall.soil import LEAST_FLUID, Soil, note_berms, note_least_fluid, note_water
from stochpile.methods.wall.staged import STAGED_OUTPUTS, check_wall, wall_extent, wall_values
from stochpile.methods.wall.stages import Programme, Step, construction_programme
from stochpile.methods.wall.stepping import ENVELOPES
from stochpile.model.liquefaction import warn_if_liquefiable
from stochpile.model.problem import Problem
from stochpile.numerics.continuum import movement
from stochpile.numerics.continuum.collapse import LAME_RATIO, reduced, strength_under
from stochpile.numerics.continuum.links import columns, joined
from stochpile.numerics.continuum.solver import at_rest

_SMALL = 0.1  # the deflection, over the wall's height, up to which strains are small
_LEAST_MOVEMENT = 1e-4  # heights of the wall; less than that is not worth solving for precisely
_AT_REST = 0.02  # a wall's movement over the ground's, under which it takes no part in a mechanism
_GAUSS_TO_END = (np.sqrt(3) - 1) / 2


class _Built(NamedTuple):
    """The end of a step. `moves` count from the ground as it lay, and `traction` is that of all links."""

    moves: Array
    traction: Array
    solved: Array


def _programme(problem: Problem, options: WallOptions) -> tuple[Programme, list[Step]]:
    """The lasting steps; and the same with the ground as it lies before them."""
    whole = construction_programme(
        problem, np.array([options.clearance]), int(problem.excavation.at_stage[0])
    )
    steps = [step for step in whole.steps if not step.passing]
    return Programme(steps, whole.stages), [
        Step(np.zeros(1), np.zeros(1), problem.ground.water_depth),
        *steps,
    ]


class _Wall(Model[WallOptions]):
    def __init__(self, mean: Problem, options: WallOptions) -> None:
        soils, steps = Soils.of(mean, options.drainage), _programme(mean, options)[1]
        self.cut = Cut(soils, steps, options.density)
        self.elements = 3 * require_size(len(self.cut.mesh.elements), options)
        self.increments = round(2 * options.density)
        digging = Digging(self.cut, mean, replace(options, least_fluid=np.array([LEAST_FLUID])), steps)
        points, self.bodies, self.collapses = digging.grid.points, [], {}
        for index, step in enumerate(steps):
            vertical = digging.vertical_stress(index)
            stress = at_rest(points.horizontal_stress(vertical), vertical)
            self.bodies.append(digging.body(index, *movement.metric(points.material, stress), elastic=True))
            if index and step.jacked is None:
                shear = strength_under(points.strength, stress)
                body = digging.body(index, shear, LAME_RATIO * shear, elastic=False)
                self.collapses[index] = reduced(body, digging.at_collapse(index))
        note_base(soils, -self.cut.mesh.y.min(keepdims=True))
        if mean.load.lines or mean.load.strips:
            self._warn_if_a_load_sinks(mean)

    def _warn_if_a_load_sinks(self, mean: Problem) -> None:
        weakest = min(self.collapses.values(), key=lambda start: single(start.solution.value))
        moves = np.abs(weakest.solution.tables["moves"])
        if moves[self.cut.wall].max() < _AT_REST * moves[self.cut.surface].max():
            mean.notes.warn(
                "safety_factor is that of a line or strip load sinking into the ground's surface, on a mesh that is "
                "coarse for it, and not that of the wall. Give the load the width over which it has spread at "
                "its foundation's depth, and check its bearing with a footing's method."
            )

    def outcome(self, problem: Problem, options: WallOptions) -> Outcome:
        programme, steps = _programme(problem, options)
        digging, at_the_end = Digging(self.cut, problem, options, steps), bool(problem.excavation.at_stage[0])
        found = [start.like(digging.at_collapse(index)) for index, start in self.collapses.items()]
        safety = np.min(
            np.broadcast_arrays(*(np.where(each.solved, each.value, np.inf) for each in found)), 0
        )
        collapsed, known = safety <= 1, np.all(np.broadcast_arrays(*(each.solved for each in found)), 0)
        built = list(self._build(digging, ~collapsed & known))
        solved = known & built[-1].solved
        values = wall_values(problem, programme, self._history(digging, built, safety), at_the_end)
        values |= self._behind(digging, built[-1:] if at_the_end else built)
        values = {
            name: np.where(collapsed, np.inf if value.ndim == 1 else np.nan, np.where(solved, value, np.nan))
            for name, value in values.items()
        }
        if "tensile_strain" in values:
            values["damage_class"] = DAMAGE_GRADING.of(values["tensile_strain"])
        values["safety_factor"] = np.where(known | collapsed, safety, np.nan)
        doubtful = digging.strayed | self.cut.strayed(digging.grid.soils, steps)
        doubtful = doubtful | overloaded_supports(problem, values) | floor_lifts(problem)
        doubtful = doubtful | (values["max_deflection"] > _SMALL * toe_of(problem))
        return Outcome(values, or_unsolved(status_where(doubtful, collapsed), solved))

    def picture(self, problem: Problem, options: WallOptions) -> Picture:
        digging = Digging(self.cut, problem, options, _programme(problem, options)[1])
        found = {i: start.like(digging.at_collapse(i), ("moves",)) for i, start in self.collapses.items()}
        index = min(found, key=lambda i: single(found[i].value))
        whole = digging.grid.picture(digging.vertical_stress(index), found[index].tables["moves"], True)
        kept = digging.stages[index].elements
        return whole._replace(
            elements=whole.elements[kept],
            strength=whole.strength[kept],
            shear_strain=whole.shear_strain[kept],
        )

    def _build(self, digging: Digging, stands: Array) -> Iterator[_Built]:
        """A sample that collapses is left as it lies."""
        cut, grid, pairs = self.cut, digging.grid, len(self.cut.free)
        material, vertical = grid.points.material, digging.vertical_stress(0)
        stress = material.started(at_rest(grid.points.horizontal_stress(vertical), vertical))
        beside = digging.contact.horizontal_stress(
            digging.problem.ground.effective_stress(-digging.contact.y)
        )
        traction = padded(columns(-beside * digging.stages[0].areas, 0.0), len(digging.links))
        gaps, moves, solved = 0 * traction[:, 0], np.zeros((pairs, 2, 1)), np.ones(1, bool)
        for index, (stage, body) in enumerate(zip(digging.stages, self.bodies, strict=True)):
            elements, kept, links = stage.elements, stage.links, digging.links.only(stage.links)
            start = padded(body.mesh.inner_forces(stage.shape.shapes, stress[elements]), pairs)
            start = start + links.forces(traction[kept], pairs)
            own = (digging.compliance[kept], traction[kept], gaps[kept], stress[elements], start)
            step = movement.Step(stage.shape, material.only(elements), stage.laws, *own)
            jacked = digging.steps[index].jacked
            increments = self.increments if index and jacked is None else 1
            for part in range(1, increments + 1):
                step = step._replace(dead=start + (stage.dead - start) * (stands * part / increments))
                found = movement.moved(body, step, np.array([_LEAST_MOVEMENT * cut.height]))
                step, solved = step.after(links, found), solved & found.solved
                moves = moves + found.tables["moves"] * bool(index)
            stress = _placed(step.stress, elements)
            traction, gaps = _placed(step.traction, kept), _placed(step.gaps, kept)
            if jacked is not None:
                support = digging.problem.wall.supports[jacked]
                traction[cut.parts.supports.start + jacked, 0] = stands * support.prestress / support.spacing
            if index:
                yield _Built(moves, traction, solved)

    def _history(self, digging: Digging, built: list[_Built], safety: Array) -> History:
        problem, cut, depths = digging.problem, self.cut, digging.depths
        deflection = np.array([each.moves[cut.wall, 0] for each in built])
        bends = np.array([each.traction[cut.parts.beam, 1] for each in built])
        upper, lower = bends[:, ::2], bends[:, 1::2]
        rise = (lower - upper) * _GAUSS_TO_END
        moment = np.concatenate([upper - rise, lower[:, -1:] + rise[:, -1:]], 1)
        cosines = [np.cos(np.radians(support.inclination))[None] for support in problem.wall.supports]
        loads = np.array([each.traction[cut.parts.supports, 0] for each in built]) * joined(
            cosines or [np.ones((1, 1))]
        )
        profiles: dict[str, Array] = {}
        if problem.depths is not None:
            middles = (depths[1:] + depths[:-1]) / 2
            along = (
                (depths, deflection),
                (depths, moment),
                (middles, np.diff(moment, axis=1) / np.diff(depths, axis=0)),
            )
            for name, (places, values) in zip(ENVELOPES, along, strict=True):
                steps = np.array([interpolated(places, each, problem.depths) for each in values])
                profiles |= {
                    name: steps[-1],
                    f"least_{name}": steps.min(0, initial=0),
                    f"greatest_{name}": steps.max(0, initial=0),
                }
            profiles |= self._pressures(digging, built[-1].traction, problem.depths)
            inside = (problem.depths >= 0) & (problem.depths <= depths[-1] + 1e-9)
            profiles = {name: np.where(inside, values, np.nan) for name, values in profiles.items()}
        largest = (np.abs(values).max(1) for values in (deflection, moment))
        return History._make(
            (*largest, deflection[:, 0], deflection[:, 0], loads, safety, ~built[-1].solved, profiles)
        )

    def _pressures(self, digging: Digging, traction: Array, wanted: Array) -> dict[str, Array]:
        """Total ones, averaged over each side of an element, since those of single nodes alternate."""
        stage, count, depths, found = digging.stages[-1], len(digging.depths), digging.depths, {}
        earth = -traction[: 2 * count, 0] / np.maximum(stage.areas, 1e-12)
        for name, side in (("pressure", slice(count)), ("front_pressure", slice(count, None))):
            means = (earth[side][:-1:2] + 4 * earth[side][1::2] + earth[side][2::2]) / 6
            own = interpolated(depths[1::2], means, wanted) * (
                name == "pressure" or wanted >= digging.steps[-1].dig
            )
            found[name] = np.maximum(own + interpolated(depths, stage.pressures[side], wanted), 0)
        return found

    def _behind(self, digging: Digging, built: list[_Built]) -> dict[str, Array]:
        problem, nodes = digging.problem, self.cut.surface
        distances, moves = -digging.grid.x[nodes], built[-1].moves[nodes]

        def settlement(wanted: Array) -> Array:
            return interpolated(distances, -moves[:, 1], wanted)

        values = {
            "max_ground_settlement": np.max([-each.moves[nodes, 1] for each in built], (0, 1), initial=0)
        }
        if problem.depths is not None:
            values["ground_settlement"] = settlement(distances_to(ground_reach(problem.mean))[:, None])
        if problem.has("neighbour"):
            values |= building_damage(
                problem.neighbour, settlement, lambda at: interpolated(distances, moves[:, 0], at)
            )
        return values


def _placed(values: Array, kept: Array) -> Array:
    whole = np.zeros((len(kept), *values.shape[1:]))
    whole[kept] = values
    return whole


def _note(problem: Problem, options: WallOptions) -> None:
    notes, soil = problem.notes, Soil(problem, options.drainage)
    note_least_fluid(soil, options.least_fluid)
    warn_of_crack(soil, options.least_fluid)
    warn_of_uplift(problem)
    warn_if_liquefiable(problem)
    note_water(problem, seepage=False)
    note_berms(problem, *(stage.berm for stage in problem.excavation.stages))
    inputs.disown_what_would_count(problem)
    if problem.excavation.width is None:
        notes.assume(
            f"The cut is {2 * single(half_width(problem)):.3g} m wide, as excavation.width is not given."
        )
    for number, support in enumerate(problem.wall.supports, 1):
        if bond_of(support) is None and support.inclination.any():
            notes.warn(
                f"Support {number} is inclined, and is taken to end at a point that cannot move. If it is an "
                "anchor, give its free_length and bond_length."
            )
    if not any(layer.has("unloading_modulus") for layer in problem.ground.layers):
        (notes.warn if problem.has("neighbour") else notes.assume)(
            "With no unloading_modulus the ground swells as softly as it compresses, so the floor lifts the wall "
            "and the settlement behind it is too small. Give the layers one; three times the modulus is usual."
        )


@method(
    "wall.finite_element",
    structure="wall",
    reads=(
        *(*STRENGTH_KEYS, *STIFFNESS_KEYS, "neighbour", "load.surcharge", "load.lines", "load.strips"),
        *(f"excavation.{key}" for key in ("depth", "width", "water_depth", "stages", "at_stage", "berm")),
        *(f"wall.{key}" for key in ("embedment", "EI", "friction")),
        *(f"wall.supports.{key}" for key in ("depth", "spacing", "stiffness", "prestress", "inclination")),
        *(f"wall.supports.{key}" for key in ("free_length", "bond_length", "tendon_strength")),
    ),
    unaffected_by={"excavation.length": inputs.PLANE["excavation.length"], **inputs.STAGED_UNAFFECTED},
    title="Staged wall by finite elements",
    outputs=STAGED_OUTPUTS,
    options=WallOptions,
    extent=wall_extent,
    reference="Potts and Zdravković (1999); Schanz, Vermeer and Bonnier (1999); Davis (1968)",
    valid="A long, symmetric cut in level ground; an elastic wall that moves less than a tenth of its height.",
    cost=0.08,
    draw=_Wall.draw,
)
def finite_element(problem: Problem, options: WallOptions) -> Outcome:
    """Half of the cut in plane strain, dug in the stages of `wall.springs`, with the same outputs.

    The ground starts at K0, with the wall in place. It is elastic, and plastic by Mohr–Coulomb with the flow of
    its `dilation`. Undrained layers keep their volume and have the strength su. With `stress_exponent` m, a
    drained layer's moduli are those at 100 kPa, and grow as (c + σ3·tan φ)^m. With `unloading_modulus` it
    hardens in shear along the hyperbola of the Hardening Soil model, whose secant at half the strength is
    `modulus`. There is no cap, so it never yields in compression alone.

    The wall is a weightless beam. It slips at `wall.friction`, or at `adhesion` times su, and parts from the
    ground rather than pull on it. Its toe bears on a width of 0.6 m, whatever its thickness. An anchor pulls
    evenly on the ground around its bond, and moves with it. Water is hydrostatic on each side, and passes from
    one head to the other under the toe. A line load is spread over a metre.

    `safety_factor` is the least, over the stages, of the divisor of c and tan φ at which the ground collapses in
    any way: by rotation of the wall, by heave, or by a slip under the toe. It is a factor on strength, and so
    is less than that of `wall.springs`. Supports hold up to their `tendon_strength`. Neither the wall's own
    strength nor the pull-out of a bond is in it. At 1 the wall is `collapsed`.
    """
    if problem.at_means:
        check_wall(problem)
        _note(problem, options)
    # Evidence names a stage for the samples alone, and the mesh is drawn for the stages that are dug.
    stage = problem.excavation.at_stage
    return _Wall.analyse(
        problem.changed(lambda own: {"excavation": replace(own.excavation, at_stage=stage)}), options
    )
