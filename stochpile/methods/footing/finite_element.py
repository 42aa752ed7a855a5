"""A strip or a circle by finite elements: its collapse load, and its settlement under the study's load."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stochpile.arrays import Array, single
from stochpile.errors import InputError
from stochpile.methods.declaration import Outcome, Picture, method
from stochpile.methods.finite_elements.analysis import MeshOptions, Model, or_unsolved, require_size
from stochpile.methods.finite_elements.grid import Grid, distinct, following, held_at_edges, padded
from stochpile.methods.finite_elements.ground import STIFFNESS_KEYS, STRENGTH_KEYS, Patches, Soils, note_base
from stochpile.methods.finite_elements.loading import Loaded
from stochpile.methods.footing import inputs
from stochpile.methods.footing.loading import loaded_base, water_pressure
from stochpile.methods.footing.outputs import BEARING_PRESSURE
from stochpile.methods.footing.subsoil import check_ground
from stochpile.methods.outputs import BEARING_CAPACITY, SETTLEMENT
from stochpile.methods.status import status_where
from stochpile.model.keys import choice
from stochpile.model.problem import Problem
from stochpile.numerics.continuum.body import Body
from stochpile.numerics.continuum.collapse import (
    LAME_RATIO,
    Collapse,
    Samples,
    equivalent_strength,
    strength_under,
)
from stochpile.numerics.continuum.links import Links, columns, joined, laws
from stochpile.numerics.continuum.mesh import SIMPSON, graded, structured
from stochpile.numerics.continuum.movement import Step, metric
from stochpile.numerics.continuum.settling import LOAD_PACE
from stochpile.numerics.continuum.solver import Shape, at_rest
from stochpile.numerics.continuum.state import COHESION, FRICTION, LOAD

_AT_THE_EDGE, _GROWTH = 0.008, 0.33  # an element's size there in widths, and its growth with distance
_UNDER_THE_BASE = 14  # the fewest elements under a footing that can tilt
_LEAST_DEPTH, _REACH = 4, 15  # widths
# How far a layer's rows are squeezed. The top one holds most rows, so its bottom crosses them rather than take them.
_THINNEST_LAYER, _THINNEST_TOP = 0.02, 0.6
_IN_A_LAYER = 4  # the fewest rows, where there are several layers
_LOAD_SHARES = (0.3, 0.6, 0.85, 1.0)


@dataclass(frozen=True, kw_only=True)
class Options(MeshOptions):
    base: str = choice("The underside of the footing", "rough", "smooth", default="rough")


class _Footing(Model[Options]):
    """The mesh begins at the level of the base. Two pairs follow its nodes: the footing's movement and its tilt."""

    def __init__(self, mean: Problem, options: Options) -> None:
        self.circle, width = mean.footing.shape == "circle", single(mean.footing.width)
        soils = Soils.of(mean, options.drainage, self.circle)
        self.whole = _is_pushed(mean) or (not self.circle and len(soils.strata.places) > 1)
        levels = self._levels(soils)[:, 0]
        if self._meets_rock(soils).any():
            soils.refuse_rock()
        self._kept_levels = distinct(np.clip(levels, levels[0], levels[1]), _AT_THE_EDGE * width)
        self._marks, self._width = levels[self._kept_levels], width
        # The error grows with friction, and in a field with the size of the elements away from the edge.
        centre, half = np.array([[levels[1] - width / 4]]), np.array([[width / 4]])
        friction = single(equivalent_strength(Patches(soils, 0 * half, centre, half, half).strength)[1][0])
        frictional = float(np.clip(2.4 * friction - 0.4, 1, 1.7))
        growth = _GROWTH / options.density / max(1.3 if soils.has_fields else 1, frictional)
        edge = _AT_THE_EDGE * width / options.density**1.5
        reach = max(_REACH * width, 2 * (levels[1] - levels[0]))

        def size(distance: Array, near: float) -> Array:
            """Beyond the mechanism, which ends at about `near` widths, elements grow faster."""
            return edge + growth * distance * np.clip(distance / (near * frictional * width), 1, 3)

        widest = width / (_UNDER_THE_BASE if self.whole else 1) / options.density
        x = graded(
            (0, width / 2, reach),
            lambda x: np.minimum(size(np.abs(x - width / 2), 2), np.where(x < width / 2, widest, np.inf)),
        )
        x = np.append(-x[:0:-1], x) if self.whole else x

        def rows(y: Array) -> Array:
            """A weaker layer draws the mechanism down."""
            if len(self._marks) == 2:
                return size(levels[1] - y, 1)
            thickness = np.diff(self._marks)[np.searchsorted(self._marks[1:-1], y)]
            fewest = np.maximum(thickness, width / 4) / (_IN_A_LAYER * options.density)
            return np.minimum(size(levels[1] - y, 2), fewest)

        y = graded(self._marks, rows)
        self.mesh = mesh = structured(x, np.tile(y, (len(x), 1)))
        self.elements = require_size(len(mesh.elements), options)
        self.free = held_at_edges(mesh, 2, rollers=(not self.whole, False))
        self.free[-2:] = (self.whole and options.base == "rough", True), (self.whole, False)
        outline = mesh.boundary()
        under = (mesh.y[outline] == y[-1]).all(1) & (np.abs(mesh.x[outline]) <= width / 2).all(1)
        self.sides, self.nodes = outline[under], np.unique(outline[under])
        self.start = self._first_collapse(_Case(self, mean, options))
        self.elastic: Body | None = None
        case = _Case(self, mean, options)
        if (mean.load.vertical.any() or "load.vertical" in mean.varying) and case.grid.points.stiffness_known:
            self.elastic = self._body(case, *metric(case.step.material, case.step.stress), grip=0.2)
        note_base(soils, -levels[0])

    def _levels(self, soils: Soils) -> Array:
        """The y of the mesh's bottom, of its top, and of the boundaries between layers."""
        footing = soils.problem.footing
        bottom = soils.base(footing.depth + _LEAST_DEPTH * footing.width)
        return joined([-bottom[None], -footing.depth[None], soils.bottoms()[:-1, 0]])

    def _meets_rock(self, soils: Soils) -> Array:
        bottom, top = self._levels(soils)[:2]
        return top - bottom <= _AT_THE_EDGE * soils.problem.footing.width

    def grid(self, soils: Soils) -> Grid:
        """Rows move along the logarithm of their depth in widths, which keeps them graded towards the base."""
        mesh, width, wanted = self.mesh, soils.problem.footing.width, self._levels(soils)[self._kept_levels]
        x, y = mesh.x[:, None] * (width / self._width), mesh.y[:, None]
        if np.any(width != self._width) or np.any(wanted != self._marks[:, None]):
            unit, top = _AT_THE_EDGE / _GROWTH, self._marks[-1]
            rows, marks = (
                -np.log1p((top - own) / (unit * self._width)) for own in (y[mesh.corners, 0], self._marks)
            )
            moved = -np.log1p(np.maximum(wanted[-1] - wanted, 0) / (unit * width))
            least = np.append(np.full(len(marks) - 2, _THINNEST_LAYER), _THINNEST_TOP)
            y = mesh.with_middles(wanted[-1] - unit * width * np.expm1(-following(rows, marks, moved, least)))
        return Grid(mesh, soils, x, y, self.circle)

    def _body(self, case: "_Case", shear: Array, lame: Array, grip: float = 1.0) -> Body:
        springs = case.grid.contact_springs(shear, self.nodes, case.areas, case.rough * grip, way=1)
        return Body(self.mesh, self.free, shear, lame, case.links, springs, self.circle)

    def _first_collapse(self, case: "_Case") -> Collapse:
        """The metric follows a guess at the strength at collapse, and falls towards the edge, where flow is fastest."""
        points, width, sample = case.grid.points, self._width, case.samples
        x, z = np.abs(points.x[..., 0]), self._marks[-1] - points.y[..., 0]
        near = (x < width) & (z < width / 2)
        cohesion, friction = (
            np.mean(part[near]) for part in equivalent_strength(sample.strength[..., 0, None])
        )
        nq = np.exp(np.pi * friction) * (friction + np.hypot(1, friction)) ** 2
        pressure = (5.14 + 1.4 * (nq - 1)) * cohesion + (nq - 1) * np.mean(
            -sample.initial[:, :, 1, 0][near]
        ) * 1.5
        from_edge = np.hypot(x - width / 2, z) / width
        under = (np.arctan2(x + width / 2, z) - np.arctan2(x - width / 2, z)) / np.pi
        shear = strength_under(
            sample.strength,
            sample.initial,
            0.5 * pressure * under * np.minimum(3 * from_edge + cohesion * nq / pressure, 1),
        )
        shear *= (from_edge + 0.003) ** 1.2
        body = self._body(case, shear, LAME_RATIO * shear)
        return Collapse.of(
            body, LOAD, sample, LOAD_PACE * pressure * single(case.problem.footing.area) + 1e-6
        )

    def outcome(self, problem: Problem, options: Options) -> Outcome:
        case = _Case(self, problem, options)
        base, found = case.base, self.start.like(case.samples)
        bears, solved = np.where(found.solved, found.value, np.nan), found.solved
        lost = case.lost | (bears <= 0)
        uplift = water_pressure(problem.ground, problem.footing.depth) * problem.footing.area
        values = {
            "bearing_pressure": np.where(lost, 0, (bears + case.undrained * uplift) / base.area),
            "capacity": np.where(lost, 0, bears + uplift),
        }
        if self.elastic is not None:
            stands = ~lost & (base.vertical < bears)
            loaded = Loaded.at_rest(self.elastic, case.links, case.step, case.samples.live)
            for share in _LOAD_SHARES:
                loaded = loaded.under(share * stands * base.vertical, share * stands * case.dug_out)
            values["settlement"] = np.where(
                stands, np.where(loaded.solved, -loaded.moves[-2, 1], np.nan), np.inf
            )
            solved = solved & loaded.solved
        doubtful = check_ground(problem) | self._meets_rock(case.grid.soils)
        return Outcome(values, or_unsolved(status_where(doubtful, lost), solved))

    def picture(self, problem: Problem, options: Options) -> Picture:
        case = _Case(self, problem, options)
        moves = self.start.like(case.samples, ("moves",)).tables["moves"]
        return case.grid.picture(-case.samples.initial[:, :, 1], moves, True)


class _Case:
    """A portion of the samples, in effective stress. Forces are those on the whole footing."""

    def __init__(self, model: _Footing, problem: Problem, options: Options) -> None:
        self.model, self.problem, self.rough = model, problem, options.base == "rough"
        self.grid = grid = model.grid(Soils.of(problem, options.drainage, model.circle))
        self.base, self.x = loaded_base(problem, undrained=False), grid.x[model.nodes]
        self.halves = 1 if model.whole or model.circle else 2
        x = grid.x[model.sides]
        run = np.abs(x[:, :1] - x[:, 2:]) * SIMPSON[:, None]
        self.areas = model.mesh.gather(
            model.sides, run * (2 * np.pi * np.maximum(x, run) if model.circle else 1)
        )[model.nodes]
        thin = 1e-4 * problem.footing.width
        self.contact = Patches(grid.soils, self.x, -(problem.footing.depth + 2 * thin)[None], thin, thin)
        self.undrained = self.contact.undrained[0]
        soil, own = 2 * model.nodes, 2 * len(model.mesh.x)
        unknowns = columns(soil + 1, own + 1, own + 2, soil, own)
        self.links = Links.of(
            unknowns, columns(-1.0, 1.0, self.x, 0.0, 0.0), np.array([[0.0], [0], [0], [-1], [1]])
        )

    @cached_property
    def lost(self) -> Array:
        """Also where a base with no adhesion slides, as it then does under any multiple of the loads."""
        cohesion, friction = self._laws[:, COHESION].max(0), self._laws[:, FRICTION].max(0)
        return self.base.lost | ((cohesion == 0) & (self.base.horizontal > friction * self.base.vertical))

    @cached_property
    def _beside(self) -> Array:
        return self.problem.ground.effective_stress(self.problem.footing.depth) + self.problem.load.surcharge

    @cached_property
    def dug_out(self) -> Array:
        """The forces that take the overburden off the ground under the base."""
        pairs = len(self.model.free)
        forces = self.links.forces(columns(self._beside * self.areas, 0.0), pairs)
        return -forces * (np.arange(pairs) < pairs - 2)[:, None, None]

    @cached_property
    def samples(self) -> Samples:
        """The ground starts with no load under the base, and the overburden beside it."""
        grid, problem, base, pairs = self.grid, self.problem, self.base, len(self.model.free)
        ground, load = problem.ground, problem.load
        weight = grid.points.unit_weight - ground.water_unit_weight * grid.submerged(-ground.water_depth)
        stress = self._beside + grid.overburden(weight)
        initial = at_rest(stress, stress)
        dead = padded(grid.mesh.inner_forces(grid.shapes, initial), pairs) + self.dug_out
        upright = np.where(self.lost | (base.vertical <= 0), np.inf, base.vertical)
        own = joined(
            [
                columns(load.horizontal / upright, -1.0, axis=0)[None],
                columns(-load.moment / upright, 0.0, axis=0)[None],
            ]
        )
        live = joined([np.zeros((pairs - 2, 2, 1)), own / self.halves])
        return Samples(
            Shape(grid.shapes, self.links.arms), grid.points.strength, self._laws, dead, live, initial
        )

    @cached_property
    def _laws(self) -> Array:
        """No tension. A rough base is as strong as the ground, but adheres only over the effective width."""
        cohesion, friction = equivalent_strength(self.contact.strength)
        centre = np.sign(self.problem.load.moment) * self.base.eccentricity
        inside = np.clip(1 + (self.base.width / 2 - np.abs(self.x - centre)) / self.areas, 0, 1)
        return laws(len(self.x), self.rough * cohesion * self.areas * inside, self.rough * friction, high=0.0)

    @cached_property
    def step(self) -> Step:
        """At rest, with the overburden everywhere. The load takes its place little by little."""
        grid, samples = self.grid, self.samples
        vertical = -samples.initial[:, :, 1]
        stress, material = at_rest(grid.points.horizontal_stress(vertical), vertical), grid.points.material
        dead = padded(grid.mesh.inner_forces(grid.shapes, stress), len(samples.dead))
        none, started = np.zeros((len(self.x), 2, 1)), material.started(stress)
        return Step(samples.shape, material, self._laws, none, none, none[:, 0], started, dead)


def _is_pushed(problem: Problem) -> bool:
    load = problem.load
    return bool(
        load.horizontal.any() or load.moment.any() or problem.varying & {"load.horizontal", "load.moment"}
    )


@method(
    "footing.finite_element",
    structure="footing",
    title="Bearing capacity and settlement by finite elements",
    outputs=(BEARING_PRESSURE, BEARING_CAPACITY, SETTLEMENT),
    options=Options,
    reads=(
        *("footing.shape", "footing.width", "footing.depth", "load.vertical"),
        *STRENGTH_KEYS,
        *STIFFNESS_KEYS,
        "load.horizontal",
        "load.moment",
        "load.surcharge",
    ),
    unaffected_by={**inputs.FOR_PILES, "footing.length": "A strip or a circle has no length of its own."},
    reference="Prandtl (1921); Davis (1968); Martin (2005)",
    valid="A rigid strip, or a circle under a central vertical load, on level ground that does not soften.",
    cost=3e-3,
    draw=_Footing.draw,
)
def finite_element(problem: Problem, options: Options) -> Outcome:
    """The load at which a rigid footing collapses, with the ground finding its own mechanism.

    The ground is Tresca's where it is undrained and Mohr–Coulomb's elsewhere, in any layers and random fields.
    Where `dilation` ψ is less than φ, c and tan φ are multiplied by Davis's cos ψ·cos φ/(1 − sin ψ·sin φ).
    ψ is zero unless given, which about halves the capacity of sand; the published factors are for ψ = φ.
    The ground above the base is a surcharge with no strength. The base takes no tension.

    A strip's horizontal load and moment grow in step with the vertical load, less the water's uplift.
    `capacity` is the vertical load at collapse, and `bearing_pressure` that on the effective width.
    A circle stands on the one column of a random field that lies under it.

    `settlement` is that of the centre under `load.vertical`, and is given if every layer has a modulus. The
    ground is then elastic and plastic, and may harden, as in wall.finite_element. An undrained layer gives its
    immediate settlement alone. A load past the capacity settles without end.
    """
    shape = problem.footing.shape
    if shape not in ("strip", "circle"):
        raise InputError(
            f"a {shape} needs three dimensions. Use a strip, or a circle of the same area.", "footing.shape"
        )
    if shape == "circle" and _is_pushed(problem):
        raise InputError(
            "load.horizontal and load.moment on a circle need three dimensions. Use a strip, or footing.vesic.",
            "footing.shape",
        )
    if options.base == "smooth" and (problem.load.horizontal.any() or "load.horizontal" in problem.varying):
        raise InputError("a smooth base bears no horizontal load. Use 'base: rough'.", "load.horizontal")
    check_ground(problem)
    return _Footing.analyse(problem, options)
