"""A pile under axial load in an elasto-plastic continuum."""

from dataclasses import dataclass, replace

import numpy as np

from stochpile.arrays import Array, Numeric, single
from stochpile.errors import InputError
from stochpile.methods.axial import inputs
from stochpile.methods.axial.capacity import RESISTANCES, in_tension
from stochpile.methods.axial.screens import warn_of_other_failures
from stochpile.methods.axial.section import compliance, is_open, made_for
from stochpile.methods.declaration import Outcome, Output, Picture, method
from stochpile.methods.finite_elements.analysis import MeshOptions, Model, or_unsolved, require_size
from stochpile.methods.finite_elements.grid import Grid, following, held_at_edges, interpolated, padded
from stochpile.methods.finite_elements.ground import (
    STIFFNESS_KEYS,
    STRENGTH_KEYS,
    Part,
    Patches,
    Soils,
    note_base,
)
from stochpile.methods.finite_elements.loading import Loaded
from stochpile.methods.outputs import HEAD_LOAD, SETTLEMENT
from stochpile.methods.status import status_where
from stochpile.model.keys import number
from stochpile.model.problem import Problem
from stochpile.numerics.continuum.body import Body
from stochpile.numerics.continuum.links import Links, columns, joined, laws
from stochpile.numerics.continuum.mesh import SIMPSON, graded, structured
from stochpile.numerics.continuum.movement import Step, metric
from stochpile.numerics.continuum.solver import Shape, at_rest

_OUTPUTS = (
    *RESISTANCES,
    SETTLEMENT,
    replace(HEAD_LOAD, of="axial"),
    Output("toe_settlement", "m", "Toe settlement", role="movement"),
    Output("max_axial_force", "kN", "Largest axial force", scaled=True, role="effect"),
    Output("axial_force", "kN", "Axial force", along="depth", scaled=True, role="effect"),
    Output("pile_settlement", "m", "Settlement of the pile", along="depth", role="movement"),
)
_FAILURE = 0.1  # diameters of settlement
_TO_FAILURE, _TO_THE_LOAD = (0.03, 0.1, 0.25, 0.5, 0.75, 1.0), (0.3, 0.6, 0.85, 1.0)
_DRAINED_INTERFACE, _UNDRAINED_INTERFACE = 0.7, 0.5
_AT_THE_TOE, _GROWTH = 0.05, 0.4  # an element's size there in diameters, and its growth with distance


@dataclass(frozen=True, kw_only=True)
class Options(MeshOptions):
    interface: Array | None = number(
        "The shaft's strength over the ground's; by default 0.7 drained and 0.5 undrained",
        "1",
        None,
        low=0,
        high=1,
    )
    head_settlement: Array | None = number("Imposed head settlement", "m", None, imposed=True)


class _Pile(Model[Options]):
    """The pile is a bar in a hole of the mesh. Its pairs follow the mesh's, from the ground's surface down."""

    def __init__(self, mean: Problem, options: Options) -> None:
        soils = Soils.of(mean, options.drainage, axisymmetric=True)
        self.radius, self.marks = single(mean.pile.diameter) / 2, self._levels(soils)[:, 0]
        radius, (bottom, toe, _) = self.radius, self.marks
        if self._meets_rock(soils).any():
            soils.refuse_rock()
        edge, growth = _AT_THE_TOE * 2 * radius / options.density, _GROWTH / options.density
        marks = list(self.marks)
        for mark in soils.bottoms()[:-1, 0, 0]:
            if bottom < mark and np.abs(np.array(marks) - mark).min() > edge:
                marks.append(mark)
        longest = max(-toe / (8 * options.density), radius)

        def rows(y: Array) -> Array:
            along = np.minimum(longest, 2 * radius - growth * y)
            return np.minimum(edge + growth * np.abs(y - toe), np.where(y > toe, along, np.inf))

        reach = max(-2.5 * toe, -bottom, 30 * radius)
        x = graded(
            (0, radius, reach),
            lambda x: edge + growth * np.abs(x - radius) * np.clip(x / (10 * radius), 1, 2),
        )
        y = graded(marks, rows)
        self.mesh = mesh = structured(x, np.tile(y, (len(x), 1)), (x[:-1, None] >= radius) | (y[1:] <= toe))
        self.elements = require_size(len(mesh.elements), options)
        shaft, base = (
            np.flatnonzero(on)
            for on in ((mesh.x == radius) & (mesh.y >= toe), (mesh.y == toe) & (mesh.x <= radius))
        )
        self.shaft, self.base = shaft[np.argsort(-mesh.y[shaft])], base[np.argsort(mesh.x[base])]
        self.bar = len(mesh.x) + np.arange(len(shaft))
        self.free = held_at_edges(mesh, len(shaft), rollers=(True, True))
        self.free[self.bar, 0] = False
        self.links = self._links()
        grid, step, areas = self._at_rest(mean, replace(options, interface=None))
        shear, lame = metric(step.material, step.stress)
        count = len(shaft)
        springs = (
            grid.contact_springs(shear, self.shaft, areas[:count], 0.05, way=0),
            grid.contact_springs(shear, self.base, areas[count:], 0.05, way=1),
            np.repeat(1 / step.compliance[len(areas) :, 0], 2, 1),
        )
        self.body = Body(mesh, self.free, shear, lame, self.links, np.concatenate(springs), axisymmetric=True)
        note_base(soils, -self.marks[:1])

    def _levels(self, soils: Soils) -> Array:
        pile = soils.problem.pile
        bottom = soils.base(np.maximum(1.5 * pile.length, pile.length + 10 * pile.diameter))
        return joined([-bottom[None], -pile.length[None], np.zeros((1, 1))])

    def _meets_rock(self, soils: Soils) -> Array:
        bottom, toe, _ = self._levels(soils)
        return toe - bottom < soils.problem.pile.diameter / 2

    def _links(self) -> Links:
        """The shaft's, the base's, and the bar's own."""
        toe = np.full(len(self.base), self.bar[-1])
        shaft, base = Links.between(self.bar, self.shaft, 0), Links.between(self.base, toe, 1)
        return Links.together([shaft, base, Links.between(self.bar[1:], self.bar[:-1], 1)])

    def _at_rest(self, problem: Problem, options: Options) -> tuple[Grid, Step, Array]:
        """In effective stress, with the pile as heavy as the ground that it replaces; and the contacts' areas."""
        soils, pile, ground = Soils.of(problem, options.drainage, True), problem.pile, problem.ground
        x = self.mesh.x[:, None] * (pile.diameter / (2 * self.radius))
        grid = Grid(
            self.mesh, soils, x, following(self.mesh.y, self.marks, self._levels(soils)), axisymmetric=True
        )
        depths, radii = -grid.y[self.shaft], x[self.base]
        areas = joined(
            [
                np.pi * pile.diameter * _shares(depths),
                2 * np.pi * np.maximum(radii, radii[1] / 4) * _shares(radii),
            ]
        )
        # Each node stands for a length of the shaft, and the lengths follow one another.
        lengths = _shares(depths)
        thin = 1e-3 * pile.diameter + 0 * radii
        middles, halves = (
            joined([np.cumsum(lengths, 0) - lengths / 2, pile.length + 2 * thin]),
            joined([lengths / 2, thin]),
        )
        contact = Patches(soils, np.zeros((1, 1)), -middles, thin[:1], halves)
        on_shaft = (np.arange(len(areas)) < len(depths))[:, None]
        reduced = contact.mixed(lambda part: _interface(part, options.interface))
        cohesion, friction = (np.where(on_shaft, reduced[k], contact.strength[:, k]) for k in range(2))
        level = joined([depths, pile.length + 0 * radii])
        vertical = ground.effective_stress(level)
        pressed = columns(-np.where(on_shaft, contact.horizontal_stress(vertical), vertical) * areas, 0.0)
        limits = joined([laws(len(areas), cohesion * areas, friction, high=0.0), laws(len(depths) - 1)])
        give = joined([0 * pressed[..., :1], columns(np.diff(compliance(pile, depths), axis=0), 0.0)])
        vertical, material = ground.effective_stress(-grid.points.y), grid.points.material
        stress, traction = (
            at_rest(grid.points.horizontal_stress(vertical), vertical),
            padded(pressed, len(limits)),
        )
        pairs = len(self.free)
        dead = padded(self.mesh.inner_forces(grid.shapes, stress), pairs) + self.links.forces(traction, pairs)
        own = (limits, give, traction, 0 * give[:, 0, :1], material.started(stress), dead)
        return grid, Step(Shape(grid.shapes, self.links.arms), material, *own), areas

    def _unloaded(self, step: Step) -> Loaded:
        live = np.zeros((*self.free.shape, 1))
        live[self.bar[0], 1] = -1
        return Loaded.at_rest(self.body, self.links, step, live)

    def _failed(self, problem: Problem, step: Step) -> Loaded:
        loaded, way = self._unloaded(step), -1 if in_tension(problem, "auto") else 1
        for share in _TO_FAILURE:
            loaded = loaded.settled(way * share * _FAILURE * problem.pile.diameter)
        return loaded

    def outcome(self, problem: Problem, options: Options) -> Outcome:
        grid, step, _ = self._at_rest(problem, options)
        failed, pile, imposed = self._failed(problem, step), problem.pile, options.head_settlement
        under = slice(len(self.shaft), len(self.shaft) + len(self.base))
        base = np.maximum(sum(step.traction[under, 0] - failed.step.traction[under, 0]), 0)
        capacity = base + np.abs(sum(failed.step.traction[: under.start, 1]))
        load, loaded, above = problem.load.vertical, self._unloaded(step), compliance(pile, np.zeros(1))
        collapsed = np.zeros(1, bool) if imposed is not None else np.abs(load) >= capacity
        for share in _TO_THE_LOAD if imposed is not None or load.any() else ():
            loaded = (
                loaded.under(share * load * ~collapsed)
                if imposed is None
                else loaded.settled(share * imposed)
            )
        depths, settled = -grid.y[self.shaft], -loaded.moves[self.bar, 1]
        values = {"settlement": settled[0] + loaded.load * above, "toe_settlement": settled[-1]}
        values = {
            name: np.where(collapsed, np.copysign(np.inf, load), value) for name, value in values.items()
        }
        along = {"max_axial_force": np.abs(loaded.load)}
        if problem.depths is not None:
            wanted = problem.depths
            toe = sum(step.traction[under, 0] - loaded.step.traction[under, 0])
            forces = joined(
                [loaded.load[None], -loaded.step.traction[under.stop :, 0], np.asarray(toe)[None]]
            )
            places = joined([depths[:1], (depths[1:] + depths[:-1]) / 2, depths[-1:]])
            free = loaded.load * np.maximum(above - compliance(pile, wanted), 0)
            inside = np.where((wanted >= -pile.stickup) & (wanted <= pile.length), 1.0, np.nan)
            along["axial_force"] = inside * interpolated(places, forces, wanted)
            along["pile_settlement"] = inside * (interpolated(depths, settled, wanted) + free)
        values |= {name: np.where(collapsed, np.nan, value) for name, value in along.items()}
        values |= {"capacity": capacity, "shaft": capacity - base, "base": base}
        values["head_load"] = load if imposed is None else loaded.load
        solved, turned = failed.solved & loaded.solved, (load * failed.load < 0) & (imposed is None)
        values = {name: np.where(solved, value, np.nan) for name, value in values.items()}
        doubtful = turned | self._meets_rock(grid.soils)
        return Outcome(values, or_unsolved(status_where(doubtful, collapsed & solved), solved))

    def picture(self, problem: Problem, options: Options) -> Picture:
        grid, step, _ = self._at_rest(problem, options)
        return grid.picture(-step.stress[:, :, 1], self._failed(problem, step).moves, False)


def _shares(places: Array) -> Array:
    """The length that each node of a row of quadratic sides stands for."""
    shares = np.zeros(places.shape)
    for place, share in enumerate(SIMPSON):
        shares[place : len(places) - 2 + place : 2] += share * np.diff(places[::2], axis=0)
    return shares


def _interface(part: Part, ratio: Array | None) -> tuple[Numeric, Numeric]:
    cohesion, friction, _ = part.strength()
    share: Numeric = (
        (_UNDRAINED_INTERFACE if part.undrained else _DRAINED_INTERFACE) if ratio is None else ratio
    )
    if part.undrained and part.layer.has("alpha"):
        share = part.get("alpha")
    return share * cohesion, share * friction


def _check(problem: Problem, options: Options) -> None:
    pile = problem.pile
    if pile.shape != "circle" or is_open(problem):
        raise InputError(
            "axial.finite_element is for round piles with a closed toe. Give the round pile that stands for "
            "this one, or use axial.t_z.",
            "pile.shape" if pile.shape != "circle" else "pile.toe",
        )
    for number_, section in enumerate(pile.sections, 1):
        if section.diameter is not None:
            raise InputError(
                "axial.finite_element is for piles of one diameter.", f"pile.sections.{number_}.diameter"
            )
    if options.head_settlement is not None and single(problem.load.vertical):
        problem.notes.warn("The head's settlement is imposed, so load.vertical is not applied.")


@method(
    "axial.finite_element",
    structure="pile",
    title="Axial pile by finite elements",
    outputs=_OUTPUTS,
    options=Options,
    factored_loads=("vertical",),
    reads=(
        *(*STRENGTH_KEYS, *STIFFNESS_KEYS, *inputs.STIFFNESS, "layer.alpha", "load.vertical"),
        *inputs.keys_in("pile", "diameter", "length", "wall", "toe", "installation", "sections.bottom"),
    ),
    unaffected_by=inputs.NOT_AXIAL | inputs.ANY_MATERIAL,
    reference="Randolph and Wroth (1978); Schanz, Vermeer and Bonnier (1999)",
    valid="A single round bored pile; first loading, small strains, no creep and no softening.",
    cost=0.06,
    draw=_Pile.draw,
)
def finite_element(problem: Problem, options: Options) -> Outcome:
    """An elastic pile in ground that is symmetric about its axis, and that behaves as in wall.finite_element.

    The pile is wished into place: the ground starts at K0, and the pile weighs what the ground that it replaces
    did. The shaft slips at `interface` times the ground's c and tan φ, or at a layer's `alpha` times su, under
    the radial stress that the analysis finds. The base takes no tension.

    `capacity` is the load at which the pile settles by a tenth of its diameter, or rises by that much if
    `load.vertical` is negative. A load at or past it is `collapsed`. `head_settlement` imposes a settlement at
    the level of the ground in place of the load, and gives `head_load`; sweep it for the load–settlement curve.
    """
    if problem.at_means:
        _check(problem, options)
    outcome = _Pile.analyse(problem, options)
    if problem.at_means:
        warn_of_other_failures(problem, outcome)
    return Outcome(outcome.values, np.maximum(outcome.status, status_where(not made_for(problem, "bored"))))
