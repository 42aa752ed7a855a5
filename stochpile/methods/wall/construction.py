"""Carries a wall through its steps of construction. How stiff the ground is, each method says for itself."""

from collections.abc import Sequence
from typing import ClassVar, NamedTuple

import numpy as np

from stochpile.arrays import Array
from stochpile.methods.wall import earthquake, groundwater, solver, stepping
from stochpile.methods.wall.groundwater import Seal
from stochpile.methods.wall.mesh import Mesh
from stochpile.methods.wall.outputs import axial_share
from stochpile.methods.wall.soil import Soil, free_water
from stochpile.methods.wall.stages import Step
from stochpile.methods.wall.stepping import PROFILES, Given, Packed, Results, State
from stochpile.methods.wall.strata import Strata
from stochpile.methods.wall.supports import axial_stiffness
from stochpile.methods.wall.surcharges import local_surcharge
from stochpile.model.excavation import Support
from stochpile.model.ground import Layer
from stochpile.model.problem import Problem
from stochpile.numerics.batches import scratch

_PASSING = {None: stepping.LASTING, "warming": stepping.WARMING, "earthquake": stepping.EARTHQUAKE}
_RIGID = 1e8  # kN/m per metre run


class History(NamedTuple):
    """What happened to the wall. The last axis is the samples', and the first of the first five the steps'.

    Attributes
    ----------
    deflection, moment : the largest along the wall
    top, swept : the deflection of the top, and the area under the deflection
    loads : of each support, horizontal
    safety : the least factor of safety; NaN where the ground lacks a property
    """

    deflection: Array
    moment: Array
    top: Array
    swept: Array
    loads: Array
    safety: Array
    unsolved: Array
    profiles: dict[str, Array]

    @classmethod
    def joined(cls, runs: Sequence["History"]) -> "History":
        arrays = (np.concatenate(parts, axis=-1) for parts in zip(*(run[:-1] for run in runs), strict=True))
        profiles = {
            name: np.concatenate([run.profiles[name] for run in runs], -1) for name in runs[0].profiles
        }
        return cls._make((*arrays, profiles))


class StagedWall:
    """One run of samples. A method supplies `elastic_columns` and `solve`."""

    least_elements: ClassVar[int] = 10

    @staticmethod
    def elastic_columns(soil: Soil, layer: Layer, depth: Array) -> Sequence[Array]:
        """What the method needs of a layer; it finds their values in `State.ground`, from the column ELASTIC."""
        raise NotImplementedError

    def solve(self, given: Given, results: Results, state: State) -> None:
        raise NotImplementedError

    def __init__(
        self, problem: Problem, seepage: bool, mesh: Mesh, strata: Strata, shaken: Strata | None
    ) -> None:
        self.problem, self.seepage, self.mesh = problem, seepage, mesh
        self._strata, self._shaken = strata, shaken or Strata([[np.zeros(1)]])

    def build(self, steps: Sequence[Step], existing_loads: bool) -> History:
        problem, mesh = self.problem, self.mesh
        assert problem.wall.EI is not None
        supports, wanted = (
            problem.wall.supports,
            np.empty(0) if problem.depths is None else problem.depths[:, 0].copy(),
        )
        rows = [[node, *self._row(each)] for node, each in zip(mesh.support_nodes, supports, strict=True)]
        rows.append([mesh.take(problem.wall.EI)] + [np.zeros(1)] * (stepping.ROW - 1))
        numbers, sloshing = [self._numbers(step) for step in steps], mesh.no_pressure()
        if steps[-1].passing == "earthquake":
            sloshing, shear, moment = self._sloshing(steps[-1])
            numbers[-1][-2:] = numbers[-1][-2] + shear, numbers[-1][-1] + moment
        tables = (
            *(
                [[mesh.part(value) for value in row] for row in each.rows]
                for each in (self._strata, self._shaken)
            ),
            *(numbers, rows),
        )
        strata, shaken, by_step, by_support = (
            Packed.of([value for row in table for value in row], len(table[0])) for table in tables
        )
        in_lanes = mesh.in_lanes(mesh.nodes), self._local_pressure(), sloshing
        given = Given(
            strata,
            shaken,
            by_step,
            by_support,
            _plan(steps, len(supports)),
            existing_loads,
            wanted,
            *in_lanes,
        )
        sizes = (
            (len(steps), stepping.LOADS + len(supports)),
            (solver.WALL_NUMBERS,),
            (len(PROFILES), len(wanted)),
        )
        results = Results(*(scratch(mesh.batches, *size) for size in sizes))
        self.solve(given, results, State.of(given))
        found, wall, along = map(mesh.by_sample, results)
        return History(
            deflection=found[:, stepping.FARTHEST],
            moment=found[:, stepping.LARGEST],
            top=found[:, stepping.TOP],
            swept=found[:, stepping.SWEPT],
            loads=found[:, stepping.LOADS :],
            safety=np.where(wall[solver.FAILED] > 0, np.nan, wall[solver.SAFETY]),
            unsolved=wall[solver.UNSOLVED] > 0,
            profiles=dict(zip(PROFILES, along, strict=True)) if len(wanted) else {},
        )

    def _numbers(self, step: Step) -> list[Array]:
        problem, site, dig, inside = self.problem, self.problem.ground, step.dig, step.water
        behind, in_front = groundwater.seal_behind(problem), groundwater.seal_in_front(problem, dig, inside)
        if self.seepage:
            behind, in_front = self._seeping(dig, inside, behind, in_front)
        numbers = [
            *(dig, problem.excavation.effective_depth, groundwater.weight_removed(site, dig, inside)),
            *(problem.load.surcharge, 1 + np.sin(np.radians(np.maximum(problem.wall.backfill_slope, 0)))),
            *(site.water_unit_weight, groundwater.aquifer_top(problem)),
            *(site.water_depth, *behind, inside, *in_front, *free_water(site, inside)),
        ]
        return [self.mesh.part(value) for value in numbers]

    def _seeping(self, dig: Array, inside: Array, behind: Seal, in_front: Seal) -> tuple[Seal, Seal]:
        """The head is lost evenly down the back of the wall and up its front."""
        assert self.problem.wall.embedment is not None
        toe = self.problem.excavation.depth + self.problem.wall.embedment
        outside, inside = np.minimum(self.problem.ground.water_depth, toe), np.minimum(inside, toe)
        starts = np.maximum(outside, 0), np.maximum(inside, dig)
        path = 2 * toe - starts[0] - starts[1]
        gradient = np.where(path > 0, (inside - outside) / path, 0.0)
        return Seal(starts[0], -gradient, behind.level), Seal(starts[1], gradient, in_front.level)

    def _row(self, support: Support) -> list[Array]:
        share, stiffness, warming = axial_share(support), np.array([_RIGID]), np.zeros(1)
        if (axial := axial_stiffness(support)) is not None:
            stiffness = np.minimum(axial * share * share * support.spacing, _RIGID)
        if support.length is not None:
            warming = (
                stiffness * support.expansion * support.warming * support.length / (share * support.spacing)
            )
        return [self.mesh.part(value) for value in (support.prestress * share, stiffness, warming)]

    def _local_pressure(self) -> Array:
        mesh = self.mesh
        if not self.problem.load.has_local:
            return mesh.no_pressure()
        load, height = mesh.take_local(self.problem.load), mesh.take(self.problem.excavation.depth)
        pressure = local_surcharge(load, height, mesh.depths).pressure
        return mesh.in_lanes(mesh.element_means(pressure, local_surcharge(load, height, mesh.nodes).force))

    def _sloshing(self, step: Step) -> tuple[Array, Array, Array]:
        """The pressure that the water in the cut loses, and the shear and moment of that above the wall."""
        mesh, problem = self.mesh, self.problem
        floor, inertia = (
            mesh.take(step.floor),
            mesh.take(problem.load.seismic_h * problem.ground.water_unit_weight),
        )
        level = np.minimum(mesh.take(step.water), floor)
        force = earthquake.westergaard_force(inertia, floor - level, mesh.nodes - level)
        lost = mesh.in_lanes(mesh.element_means(np.zeros_like(mesh.depths), force - force[0]))
        return lost, force[0], 0.4 * force[0] * np.maximum(-level, 0)


def _plan(steps: Sequence[Step], supports: int) -> Array:
    plan, locked = np.zeros((len(steps), stepping.ROLES + supports), np.int64), set[int]()
    for index, (step, row) in enumerate(zip(steps, plan, strict=True)):
        row[stepping.DIGS] = index == 0 or step.dig is not steps[index - 1].dig
        row[stepping.PASSING] = _PASSING[step.passing]
        for support in step.held:
            row[stepping.ROLES + support] = stepping.HELD if support in locked else stepping.LOCKING
        if step.jacked is not None:
            row[stepping.ROLES + step.jacked] = stepping.JACKED
        locked |= step.held
    return plan
