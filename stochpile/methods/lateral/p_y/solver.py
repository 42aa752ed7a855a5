"""Piles on p–y springs, for the methods that are built on them."""

import copy
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from stochpile.arrays import Array, Numeric
from stochpile.errors import InputError
from stochpile.methods.along_pile import Actions
from stochpile.methods.lateral.p_y import layout as at
from stochpile.methods.lateral.p_y.bending import moment_curvature
from stochpile.methods.lateral.p_y.kernel import solve_piles
from stochpile.methods.lateral.p_y.layout import UNBOUNDED, Batch, Inputs, Mesh, Plan, Room, State
from stochpile.methods.lateral.p_y.mesh import SURVEY_ELEMENTS
from stochpile.methods.lateral.p_y.planning import marks_for, plan_for
from stochpile.methods.lateral.p_y.probes import equivalent_depths, read_curves
from stochpile.methods.lateral.p_y.soils import ZERO, base_springs, choose_curves, describe_soils
from stochpile.model.keys import Number, choice, many, setting
from stochpile.model.problem import Problem
from stochpile.numerics.batches import pack, scratch
from stochpile.numerics.beam.elements import FACTORS
from stochpile.numerics.beam.recovery import FORCES
from stochpile.numerics.lanes import WIDTH

FIXED, NO_LADDER = np.array([UNBOUNDED]), np.empty((0, 0))
_ONE, _NOWHERE = np.ones(1), np.empty(0)


@dataclass(frozen=True, kw_only=True)
class Options:
    layering: str = choice(
        "Depth that a layer's curves see", "true_depth", "georgiadis", default="true_depth"
    )
    elements: int | None = setting(
        "Elements in the ground, before boundaries add theirs", "1", None, whole=True, low=4, high=1000
    )
    cone_constants: tuple[Array, ...] = many(
        "Your own a to f for suryasentana_lehane", Number("Constant"), most=6
    )
    wedge_su: str | None = choice(
        "The su in the wedge of welch_reese: that at the spring, which is the default, or the average above it",
        "local",
        "average",
        default=None,
    )


class Row(NamedTuple):
    """`count` piles that behave alike, with p times `multiplier`. Forces are those on each pile.

    The head's spring pulls it towards `rotation`. `deflection` counts only where no load is given.
    `yield_scale` multiplies both the curvatures and the moments of a nonlinear section, and `own_scales`
    those of each section besides. The row feels its shares of the ground's movement and of the distributed load.
    """

    multiplier: Numeric = _ONE
    count: Numeric = _ONE  # type: ignore[assignment]
    deflection: Numeric = ZERO
    rotation: Numeric = ZERO
    moment: Numeric = ZERO
    axial: Numeric = ZERO
    yield_scale: Numeric = _ONE
    movement_share: Numeric = _ONE
    push_share: Numeric = _ONE
    own_scales: Sequence[Numeric] = ()


class Response(NamedTuple):
    """`whole` by the names in `layout.WHOLE`, (samples,); `each` by those in `layout.EACH`, (rows, samples).

    `profiles` is (rows, 5, points, samples). `springs` is (2 + rows, springs, samples): depth, tributary
    length, and each row's reaction. `peaks` is (sections, rows, samples), the largest moment in each section.
    Values mean nothing where the status is not 0.
    """

    whole: Mapping[str, Array]
    each: Mapping[str, Array]
    profiles: Array
    springs: Array
    peaks: Array


class Task(NamedTuple):
    """The arguments of `solve_piles`."""

    batch: Batch
    plan: Plan
    arrays: tuple[Inputs, Mesh, State, Room]
    wanted: Array
    shown: int
    results: tuple[Array, Array, Array]
    secants: Array
    rare: bool | None

    def response(self) -> Response:
        """What a kernel has left in the results."""
        (scalars, profiles, springs), state = self.results, self.arrays[2]
        count, told, samples = len(state.heads), len(state.heads[0]), scalars.shape[1]
        each = scalars[len(at.WHOLE) :].reshape(count, told, samples).swapaxes(0, 1)
        return Response(
            dict(zip(at.WHOLE, scalars, strict=False)),
            dict(zip(at.EACH, each, strict=False)),
            profiles.reshape(count if self.shown < 0 else 1, 5, len(self.wanted), samples),
            springs.reshape(2 + count, len(springs) // (2 + count), samples),
            each[at.PEAKS :] if told > at.PEAKS else each[at.EACH.index("max_moment")][None],
        )


class Piles:
    """The ground and the pile of a problem, ready to be loaded in any way."""

    def __init__(
        self,
        problem: Problem,
        options: Options | None = None,
        count: int = 1,
        axial: bool | None = None,
        actions: Actions = Actions(),  # noqa: B008
        any_way: bool = False,
    ) -> None:
        """`count` piles share the vertical load, which weakens a steel section.

        `axial` says whether rows will carry axial loads; by default, whether the study has a vertical one.
        `any_way` says that rows may move in any direction, so that a slope weakens the ground both ways.
        """
        options, pile, mean = options or Options(), problem.pile, problem.mean
        curves, sections = choose_curves(mean.ground), pile.cross_sections()
        if axial is None:
            axial = bool(mean.load.vertical.any()) or "load.vertical" in problem.varying
        self.actions, self.plan = actions, plan_for(problem, curves, options.elements, axial, actions)
        self._marks = [*marks_for(problem, curves), *actions.marks]
        self._least_length = ZERO
        if actions.movement or actions.push:
            reach = np.minimum(
                actions.deepest + 4 * pile.diameter * (actions.deepest > pile.bed), pile.length
            )
            self._least_length = np.maximum(reach - pile.bed, 0) / 2
        self.soils = describe_soils(problem, curves, options.wedge_su, options.cone_constants, any_way)
        self.inelastic = any(section.inelastic for _, section in sections)
        self._sections = self._describe_sections(problem, count)
        self._rare = self.inelastic or any(curve.moment or curve.base for curve in curves) or None
        self._slots = max(own.spring_size for own in self.soils.compiled)
        self._pile = [pile.length, pile.stickup, pile.bed, problem.ground.water_unit_weight]
        self._extras: list[Array] = []
        if self._rare:
            width = pile.diameter
            for end, section in sections[-2::-1]:
                width = np.where(pile.length <= end, section.diameter, width)
            self._extras = base_springs(problem, self.soils.curves, width)
        if options.layering == "georgiadis" and len(self.soils.rows) > 1:
            self._shift_layers(problem)

    @property
    def softening(self) -> bool:
        return self.plan.softening

    def _describe_sections(self, problem: Problem, count: int) -> list[list[Array]]:
        found = []
        for end, section in problem.pile.cross_sections():
            law = moment_curvature(section, problem.load.vertical / count) if self.inelastic else ()
            strength = FIXED if section.yield_moment is None else section.yield_moment
            strength = (
                np.minimum(strength, law[-1][1]) if section.inelastic and not section.cracks else strength
            )
            found.append([end, section.diameter, section.bending_stiffness, strength])
            found[-1] += [value for point in law for value in point]
        longest = max(map(len, found))
        return [row + row[-2:] * ((longest - len(row)) // 2) for row in found]

    def _shift_layers(self, problem: Problem) -> None:
        layers, ground = self.soils.rows, problem.ground
        if any(own.linear for own in self.soils.compiled[:-1]):
            raise InputError(
                "Georgiadis's layering needs a strength, which a linear layer lacks. Choose another curve."
            )
        names = [layer.name for layer in ground.layers]
        fresh = np.array([i > 0 and names[i] != names[i - 1] for i in range(len(layers))])
        batch, given, _, count = self._inputs()
        shifts, room = np.empty((len(layers), count)), (scratch(self._slots), scratch(len(layers)))
        equivalent_depths(batch, given, room, fresh, shifts)
        scour, water = problem.pile.bed, np.maximum(ground.water_depth - problem.pile.bed, 0)
        stress = None
        for row, layer, shift, first in zip(layers, ground.layers, shifts, fresh, strict=False):
            if first:
                top = np.maximum(layer.top, scour)
                stress = row[at.WEIGHT] * (top + shift) - layer.weight_above(top)
            if stress is not None:
                row[at.SHIFT], row[at.STRESS], row[at.WATER] = shift, stress, water - shift
                stress = stress + layer.weight_above(layer.bottom)

    def _inputs(
        self, head: Sequence[Numeric] = (ZERO,) * 3, rows: Sequence[Row] = (), drift: Sequence[Array] = ()
    ) -> tuple[Batch, Inputs, Array, int]:
        """The packed numbers, views of the room that a batch of them is read into, and the number of samples."""
        lists = ([*self._pile, *head, self._least_length, *self._extras], self._marks, drift)
        grids = (
            (self.soils.rows, len(self.soils.rows[0])),
            (self._sections, len(self._sections[0])),
            (
                [(*row[:-1], *row.own_scales) for row in rows],
                at.OWN_SCALES + sum(len(r.own_scales) for r in rows[:1]),
            ),
            (self.actions.movement, 4),
            (self.actions.push, 4),
        )
        parts: list[Sequence[Numeric]] = [
            *lists,
            *([value for row in grid for value in row] for grid, _ in grids),
        ]
        packed, starts, count = pack([value for part in parts for value in part])
        room, edges = scratch(len(starts) - 1), list(accumulate(map(len, parts), initial=0))
        pile, marks, moved, *flat = (room[start:end] for start, end in pairwise(edges))
        layers, sections, loaded, movement, push = (
            view.reshape(-1, width, WIDTH) for view, (_, width) in zip(flat, grids, strict=True)
        )
        soil = scratch(max(own.soil_size for own in self.soils.compiled))
        given = Inputs(pile, soil, marks, layers, sections, loaded, movement, push, self.soils.kinds)
        return Batch(packed, starts, room), given, moved, count

    def solve(
        self,
        rows: Sequence[Row],
        load: Numeric | None = None,
        head_spring: Numeric = ZERO,
        *,
        active_length: Numeric = ZERO,
        drift: Array | None = None,
        depths: Array | None = None,
        shown: int | None = None,
        springs: bool = False,
        secant: bool = False,
        secants: Array | None = None,
        ladder: Array = NO_LADDER,
    ) -> Response:
        """Equilibrium under a total `load` on heads that share one deflection, or else under each row's own.

        head_spring : kN·m/rad on each head, from 0 to `FIXED`
        active_length : that of an earlier response, to solve on the same mesh
        drift : the ground's own movement at the springs, (rows, springs, samples)
        depths, shown : where profiles are wanted, and of which row if not of all
        secant : the heads' yy, yr and rr are to be those with every law at its secant
        secants : from `blank_secants` or an earlier solution, to start from. They are renewed, and there is no capacity
        ladder : from `first_guess.ladder_for`
        """
        task = self.task(
            rows, load, head_spring, active_length, drift, depths, shown, springs, secant, secants
        )
        solve_piles(*task, ladder)
        return task.response()

    def task(
        self,
        rows: Sequence[Row],
        load: Numeric | None,
        head_spring: Numeric,
        active_length: Numeric,
        drift: Array | None = None,
        depths: Array | None = None,
        shown: int | None = None,
        springs: bool = False,
        secant: bool = False,
        secants: Array | None = None,
    ) -> Task:
        """What `solve` hands to its kernel."""
        plan, count = (
            self.plan._replace(imposed=load is None, secant=secant, limit_load=secants is None),
            len(rows),
        )
        extra, secants = self._extra_nodes, np.empty((0, 0)) if secants is None or plan.softening else secants
        nodes, survey = plan.elements + extra, SURVEY_ELEMENTS + extra
        most, listed = max(nodes, survey), 3 * (nodes - 1)
        if drift is not None and drift.shape[:2] != (count, listed):
            raise ValueError(f"drift needs the shape ({count}, {listed}, samples)")
        head = (ZERO if load is None else load, head_spring, active_length)
        batch, given, moved, samples = self._inputs(
            head, rows, [] if drift is None else list(drift.reshape(count * listed, -1))
        )
        wanted = _NOWHERE if depths is None else np.array(depths, dtype=float).ravel()
        drawn = count if shown is None else 1
        told = len(at.EACH) + len(self._sections) * (len(self._sections) > 1)
        sizes = (
            len(at.WHOLE) + count * told,
            drawn * 5 * len(wanted),
            (2 + count) * listed * springs,
        )
        sections, spans = scratch(most, len(self._sections[0])), np.zeros((most, 2), np.int64)
        mesh = Mesh(scratch(nodes), scratch(most, 3, self._slots), sections, scratch(most), spans)
        (shape, step, kept_shape), (laws, kept_laws) = (
            scratch(3, count, nodes, 4),
            scratch(2, count, nodes, 6, 3),
        )
        factors, heads = scratch(count, nodes, FACTORS), scratch(count, told)
        moved = (
            scratch(count, nodes - 1, 3) if self.actions.movement else moved.reshape(-1, nodes - 1, 3, WIDTH)
        )
        pushed = scratch(count * bool(self.actions.push), nodes - 1, 3)
        state = State(shape, step, laws, factors, heads, kept_shape, kept_laws, moved, pushed)
        outgoing = (scratch(sizes[0]), scratch(drawn, 5 * len(wanted)), scratch(sizes[2]))
        room = Room(
            scratch(survey), scratch(5, 3), scratch(nodes, FORCES), *outgoing, scratch(secants.shape[1])
        )
        results = (
            np.empty((sizes[0], samples)),
            np.empty((sizes[1], samples)),
            np.empty((sizes[2], samples)),
        )
        arrays, shown = (given, mesh, state, room), -1 if shown is None else shown
        return Task(batch, plan, arrays, wanted, shown, results, secants, self._rare)

    @property
    def _extra_nodes(self) -> int:
        return self.plan.above + len(self.soils.rows) + len(self._sections) + len(self._marks) - 1

    def blank_secants(self, rows: int, samples: int) -> Array:
        return np.zeros((samples, rows * (self.plan.elements + self._extra_nodes - 1) * 6))

    def some(self, cut: Callable[[dict[str, object]], dict[str, object]]) -> "Piles":
        """The same piles on the same elements, with their arrays cut to some samples."""
        fewer = copy.copy(self)
        vars(fewer).update(
            cut({name: x for name, x in vars(self).items() if name != "soils"} | {"rows": self.soils.rows})
        )
        fewer.soils = self.soils._replace(rows=vars(fewer).pop("rows"))
        return fewer

    def refined(self, elements: int) -> "Piles":
        """The same piles on at least so many elements."""
        finer = copy.copy(self)
        finer.plan = self.plan._replace(elements=max(elements, self.plan.elements))
        return finer

    def at_rest(self) -> "Piles":
        """The same piles on the same mesh, with nothing acting along them."""
        still = copy.copy(self)
        still.actions = Actions()
        return still

    def meshed_as(self, other: "Piles") -> "Piles":
        """The same piles with the extra nodes of others, which depend on the diameter."""
        alike = copy.copy(self)
        alike._marks = other._marks
        return alike

    @property
    def hinge_moments(self) -> list[Array]:
        """The moment in kN·m at which each section hinges, from the head down; huge if it has none."""
        return [section[at.YIELD] for section in self._sections]

    def reactions(self, depths: Array, deflections: Array) -> Array:
        """p of the curves at depths (points,), for deflections (points, samples)."""
        batch, given, _, count = self._inputs()
        values = np.array(deflections + np.zeros(count), order="C")
        room = scratch(3, self._slots), scratch(len(deflections)), scratch(4, 3)
        read_curves(batch, given, room, np.array(depths, dtype=float).ravel(), values)
        return values
