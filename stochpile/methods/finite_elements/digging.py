"""The loads, the strengths and the links of a cut in each step of its construction. Stresses are effective."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from stochpile.arrays import Array
from stochpile.methods.finite_elements.analysis import MeshOptions
from stochpile.methods.finite_elements.cut import LINE_WIDTH, Cut, toe_of
from stochpile.methods.finite_elements.grid import padded
from stochpile.methods.finite_elements.ground import Patches, Soils
from stochpile.methods.wall.soil import CrackFluid
from stochpile.methods.wall.stages import Step
from stochpile.methods.wall.supports import axial_stiffness
from stochpile.model.keys import setting
from stochpile.model.problem import Problem
from stochpile.numerics.continuum.body import Body
from stochpile.numerics.continuum.collapse import Samples, equivalent_strength
from stochpile.numerics.continuum.links import UNLIMITED, columns, joined, laws
from stochpile.numerics.continuum.solver import Shape, at_rest

_DRY = 1e4  # m
_RIGID = 30.0  # the metric of what is rigid, over that of the ground around it


@dataclass(frozen=True, kw_only=True)
class WallOptions(CrackFluid, MeshOptions):
    clearance: float = setting("Dig below a support before it is installed", "m", 0.5, low=0)
    adhesion: float = setting("The wall's adhesion in undrained ground, over su", "1", 0, low=0, high=1)


class Stage(NamedTuple):
    """One step's part of the whole. `pressures` are the water's on each side of the wall, and `areas` theirs."""

    elements: Array
    links: Array
    shape: Shape
    laws: Array
    dead: Array
    areas: Array
    pressures: Array


class Digging:
    """A portion of the samples. The first of `steps` is the ground as it lies, with the wall in it."""

    def __init__(self, cut: Cut, problem: Problem, options: WallOptions, steps: Sequence[Step]) -> None:
        self.cut, self.problem, self.options, self.steps = cut, problem, options, steps
        self.grid = grid = cut.grid(Soils.of(problem, options.drainage), steps)
        self.depths = -grid.y[cut.behind]
        self.links, self.strayed = cut.links(grid)
        self.stages = [self._stage(index) for index in range(len(steps))]

    def vertical_stress(self, index: int) -> Array:
        """As in level ground, in all elements."""
        standing = self.cut.standing(index)[:, None, None]
        return np.maximum(self.grid.overburden(standing * self._body_forces(index)[0]), 0)

    def at_collapse(self, index: int) -> Samples:
        stage, stress = self.stages[index], self.vertical_stress(index)
        limits = stage.laws.copy()
        strengths = [
            np.array([UNLIMITED]) if each.tendon_strength is None else each.tendon_strength / each.spacing
            for each in (self.problem.wall.supports[n] for n in sorted(self.steps[index].held))
        ]
        limits = joined(
            [limits[: len(limits) - len(strengths)], *(laws(1, low=0.0, high=s) for s in strengths)]
        )
        initial = at_rest(0.7 * stress, stress)[stage.elements]
        strength = self.grid.points.strength[stage.elements]
        return Samples(stage.shape, strength, limits, stage.dead, 0 * stage.dead[..., :1], initial)

    @cached_property
    def compliance(self) -> Array:
        """Of all links. The interfaces, the toe and the wall's length are rigid."""
        wall, count = self.problem.wall, len(self.depths)
        assert wall.EI is not None
        bending = np.repeat(np.diff(self.depths, axis=0), 2, 0) / (2 * wall.EI)
        stiffnesses = [(support.spacing, axial_stiffness(support)) for support in wall.supports]
        supports = [
            columns(np.zeros(1) if k is None else spacing / k, 0.0, axis=0)[None]
            for spacing, k in stiffnesses
        ]
        return joined([np.zeros((2 * count, 2, 1)), columns(0.0, bending), np.zeros((1, 2, 1)), *supports])

    def body(self, index: int, shear: Array, lame: Array, elastic: bool) -> Body:
        """The metric of a step, for the mean sample. `shear` and `lame` are those of all elements."""
        cut, grid, stage, parts = self.cut, self.grid, self.stages[index], self.cut.parts
        typical = np.median(shear[stage.elements & (np.abs(grid.points.x[:, 0, 0]) < cut.height / 4)])
        rough = (self._grip[0] + self._grip[1])[:, 0] > 0
        springs = np.empty((len(self.links), 2))
        springs[: parts.front.stop] = grid.contact_springs(
            shear, self._faces, stage.areas, rough * (0.2 if elastic else 1), way=0
        )
        lengths = np.repeat(np.diff(self.depths[:, 0]), 2) / 2
        springs[parts.beam] = (
            _RIGID * typical * np.array([cut.height, cut.height**3 / 100]) / lengths[:, None]
        )
        springs[parts.toe.start :] = _RIGID * typical / 3
        if elastic:
            own = self.compliance[..., 0]
            springs = np.where(own > 0, np.minimum(1 / np.maximum(own, 1e-300), 10 * springs), springs)
        kept, links = stage.elements, self.links.only(stage.links)
        return Body(cut.mesh.only(kept), cut.free, shear[kept], lame[kept], links, springs[stage.links])

    @cached_property
    def _faces(self) -> Array:
        return np.append(self.cut.behind, self.cut.front)

    @cached_property
    def contact(self) -> Patches:
        """The ground at each node behind the wall, and then in front."""
        gaps = np.diff(self.depths, axis=0) / 2
        top, bottom = self.depths - joined([0 * gaps[:1], gaps]), self.depths + joined([gaps, 0 * gaps[:1]])
        x = np.repeat([-0.05, 0.05], len(top))[:, None]
        middle, half = np.tile(-(top + bottom) / 2, (2, 1)), np.tile((bottom - top) / 2, (2, 1))
        return Patches(self.grid.soils, x, middle, np.abs(x), half)

    @cached_property
    def _grip(self) -> tuple[Array, Array]:
        """The interfaces' adhesion and tan δ. Drained ground adheres in the proportion in which it grips."""
        cohesion, friction, _ = np.moveaxis(self.contact.strength, 1, 0)
        grip = np.minimum(
            np.tan(np.radians(self.problem.wall.friction)), equivalent_strength(self.contact.strength)[1]
        )
        undrained = self.contact.undrained
        return cohesion * (
            undrained * self.options.adhesion + (1 - undrained) * grip / (friction + 1e-12)
        ), grip

    def _water_depths(self, index: int) -> tuple[Array, Array]:
        return np.minimum(self.problem.ground.water_depth, _DRY), np.minimum(self.steps[index].water, _DRY)

    def _body_forces(self, index: int) -> tuple[Array, Array]:
        """Downward and towards the cut. Under the toe the head passes evenly from one side's to the other's."""
        (outside, inside), toe = self._water_depths(index), toe_of(self.problem)
        points, side = self.grid.points, np.where(self.cut.in_front, 1.0, -1.0)[:, None, None]

        def head(x: Array, y: Array) -> Array:
            if np.array_equal(outside, inside):
                return np.maximum(-outside - y, 0)
            share = 0.5 + side * np.arctan2(np.abs(x), np.maximum(-toe - y, 0) + 1e-9 * np.abs(x)) / np.pi
            share = np.where(points.y > -toe, (1 + side) / 2, share)
            return (1 - share) * np.maximum(-outside - y, 0) + share * np.maximum(-inside - y, 0)

        (left, right, bottom, top), water = self.grid.quarters, self.problem.ground.water_unit_weight
        lift = water * (head(points.x, bottom) - head(points.x, top)) / (top - bottom)
        return points.unit_weight - lift, water * (head(left, points.y) - head(right, points.y)) / (
            right - left
        )

    def _stage(self, index: int) -> Stage:
        cut, grid, step, problem = self.cut, self.grid, self.steps[index], self.problem
        standing, count = cut.standing(index), len(self.depths)
        areas = joined([cut.areas(self.depths), cut.areas(self.depths, index)])
        pressures = problem.ground.water_unit_weight * joined(
            [np.maximum(self.depths - level, 0) for level in self._water_depths(index)]
        )
        kept = np.ones(len(self.links), bool)
        kept[: 2 * count] = areas[:, 0] > 0
        kept[cut.parts.supports] = [n in step.held for n in range(len(problem.wall.supports))]
        # Undrained ground parts from the wall only when its total stress falls to that of the fluid in a crack.
        exposed = np.clip(1 + (step.dig - self.depths) / areas[:count], 0, 1) * (index > 0)
        fluid = joined([self.options.least_fluid * self.depths * exposed, np.zeros((count, 1))])
        suction = self.contact.undrained * (pressures - fluid) * areas
        interfaces = laws(2 * count, self._grip[0] * areas, self._grip[1], high=suction)
        limits = joined([interfaces, laws(2 * count - 1), laws(len(problem.wall.supports), low=0.0)])

        forces = grid.weight(*(standing[:, None, None] * part for part in self._body_forces(index)))
        for start, end, pressure in self._surcharges() if index else ():
            forces = forces - columns(0.0, pressure * cut.mesh.strip_forces(cut.top, grid.x, start, end))
        water = columns((pressures[:count] - pressures[count:]) * areas[:count], 0.0)
        dead = padded(joined([forces, water]), len(cut.free))
        if step.jacked is not None:
            support, own = (
                problem.wall.supports[step.jacked],
                np.arange(len(kept)) == cut.parts.supports.start + step.jacked,
            )
            pull = columns(support.prestress / support.spacing, 0.0, axis=0)[None]
            dead = dead - self.links.only(own).forces(pull, len(cut.free))
        shape = Shape(grid.shapes[standing], self.links.only(kept).arms)
        return Stage(standing, kept, shape, limits[kept], dead, areas, pressures)

    def _surcharges(self) -> list[tuple[Array, Array, Array]]:
        """The x between which each acts, and its pressure."""
        load = self.problem.load
        found = [(np.array([-np.inf]), np.zeros(1), load.surcharge)]
        found += [(-each.distance - each.width, -each.distance, each.pressure) for each in load.strips]
        for line in load.lines:
            near = np.maximum(line.distance - LINE_WIDTH / 2, 0)
            found.append((-near - LINE_WIDTH, -near, line.force / LINE_WIDTH))
        return found
