"""The piles' answer to movements of their heads and of the ground around them.

Movements and forces have the shape (samples, solved piles, channels, 2 + terms): the head's movement and
rotation, then the terms of the ground's movement. A term's force is the ground's push on the pile.
"""

import copy
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from stochpile.arrays import Array
from stochpile.methods.along_pile import Actions, actions_of
from stochpile.methods.group.cap import modes
from stochpile.methods.group.cap.bars import Bars
from stochpile.methods.group.cap.layout import Layout, geometry, spread
from stochpile.methods.group.cap.options import Options, PierOptions
from stochpile.methods.group.cap.shadowing import multipliers
from stochpile.methods.group.slicing import cut_to
from stochpile.methods.lateral.p_y.bending import law_scale
from stochpile.methods.lateral.p_y.layout import OWN_SCALES
from stochpile.methods.lateral.p_y.solver import FIXED, Piles, Response, Row
from stochpile.methods.status import Status
from stochpile.model.problem import Problem

_NUDGE, _LEAST_NUDGE = 1e-3, 1e-12


class Heads(NamedTuple):
    """spring, active_length : (samples,), as the p–y solver takes them
    moments : (samples, solved, planes), applied to pinned heads
    acting : (samples, solved, channels), each channel's share of what acts along x on the pile's length
    """

    spring: Array
    active_length: Array
    moments: Array
    acting: Array


class Answer(NamedTuple):
    """`tangent` has one more axis than `forces`. Both are zero where `status` is not."""

    forces: Array
    tangent: Array
    status: Array


class GroupPiles:
    """A raked pile is solved as an upright one with the same depths, whose forces are scaled by its cosine."""

    def __init__(self, problem: Problem, options: Options, layout: Layout, count: int) -> None:
        self.problem, self.options, self.layout, self.count = problem, options, layout, count
        actions, self.multipliers, self.too_close = Actions(), np.ones((1, 1)), np.zeros(1, bool)
        if isinstance(options, PierOptions):
            actions = actions_of(problem)
            if options.shadowed:
                every, self.too_close = multipliers(problem, options)
                self.multipliers = spread(every[layout.solved], count)
        self.lateral = Piles(
            problem, options, len(layout.kinds), options.second_order, actions, layout.planes == 2
        )
        self.cosine = np.ascontiguousarray(geometry(problem, count)[1][:, layout.solved, 0, 2])
        self._mean_cosine = self.cosine.mean(axis=1)
        self.axial = Bars(problem, options, self.cosine.T, actions)
        self._shapes: Array | None = None
        self.secants = self.lateral.blank_secants(len(layout.solved) * layout.planes, count)

    def some(self, chosen: Array) -> "GroupPiles":
        """These piles for some of the samples, which keep what they remember of their last solution."""
        if len(chosen) == self.count:
            return self
        fewer = copy.copy(self)
        fewer.count, fewer.cosine, fewer.secants = len(chosen), self.cosine[chosen], self.secants[chosen]
        fewer.problem = replace(
            self.problem,
            sections=cut_to({key: self.problem.sections[key] for key in ("pile", "load")}, chosen),
        )
        fewer.lateral, fewer.axial = (
            self.lateral.some(lambda parts: cut_to(parts, chosen)),
            self.axial.some(chosen),
        )
        fewer.multipliers = (
            self.multipliers[chosen] if len(self.multipliers) == self.count else self.multipliers
        )
        fewer._shapes, fewer._mean_cosine = None, self._mean_cosine[chosen]
        return fewer

    def only(self, first: Array, which: Array) -> "GroupPiles":
        """The `first` of the solved piles, in one plane. `which` of them stands for each; none may be shadowed."""
        fewer, layout = copy.copy(self), self.layout
        fewer.layout = replace(layout, solved=layout.solved[first], kinds=which[layout.kinds], planes=1)
        fewer.cosine, fewer.axial = self.cosine[:, first], self.axial.only(first)
        return fewer

    def answer(self, moves: Array, heads: Heads, at_rest: bool = False) -> Answer:
        size = moves.shape[-1]
        forces, tangent = np.zeros(moves.shape), np.zeros((*moves.shape, size))
        forces[:, :, 0], tangent[:, :, 0] = self.axial.answer(moves[:, :, 0], heads.acting[:, :, 0], at_rest)
        moves, axial = moves[:, :, 1:], forces[:, :, 0, 0]
        if size == 2:
            found = self.bent(moves[:, None], axial, heads)
            forces[:, :, 1:], tangent[:, :, 1:] = (
                self.head_forces(found)[:, 0],
                self.head_tangent(found, heads),
            )
        else:
            nudge = _NUDGE * self.slips(moves, heads)
            found, forces[:, :, 1:], tangent[:, :, 1:] = self._differenced(moves, axial, heads, nudge)
        status = spread(found.whole["status"], self.count).astype(np.int8)
        status[(status == 0) & ~np.isfinite(tangent + forces[..., None]).all(axis=(1, 2, 3, 4))] = (
            Status.UNSOLVED
        )
        status = np.where(self.axial.undefined, np.int8(Status.UNDEFINED), status)
        forces[status > 0], tangent[status > 0] = 0, 0
        return Answer(forces, tangent, status)

    def bent(
        self, moves: Array, axial: Array, heads: Heads, depths: Array | None = None, secant: bool = False
    ) -> Response:
        """The p–y solution for the lateral channels' moves, (samples, trials, solved, planes, 2 + terms)."""
        terms, drift = moves.shape[-1] - 2, None
        if terms:
            series = np.ascontiguousarray(moves[..., 2:]).reshape(self.count, -1, terms)
            drift = np.moveaxis(series @ self.lateral_shapes(heads, terms).swapaxes(1, 2), 0, -1)
        return self.lateral.solve(
            self.rows(moves, axial, heads, self.layout.counts[:, None]),
            None,
            self.spring(heads),
            active_length=heads.active_length,
            springs=terms > 0,
            depths=depths,
            drift=drift,
            secant=secant,
            secants=None if terms else self.secants,
        )

    def rows(self, moves: Array, axial: Array, heads: Heads, counts: Array) -> list[Row]:
        """The p–y solver's rows for these moves and axial forces."""
        cosine = self.cosine[:, None, :, None]
        scales = [scale[:, None, :, None] for scale in self.law_scales(np.nan_to_num(axial))]
        axial = np.nan_to_num(axial)[:, None, :, None] * self.options.second_order
        fields = np.broadcast_arrays(
            self.multipliers[:, None, :, None] / (cosine * cosine * cosine * cosine),
            counts,
            moves[..., 0],
            moves[..., 1] / cosine * (not self.layout.pinned),
            heads.moments[:, None] / (cosine * cosine),
            axial / (cosine * cosine),
            1 / (cosine * cosine),
            heads.acting[:, None, :, 1:],
            heads.acting[:, None, :, 1:] / (cosine * cosine * cosine),
            *scales,
        )
        columns = [field.reshape(self.count, -1).T for field in fields]
        return [Row._make((*row[:OWN_SCALES], row[OWN_SCALES:])) for row in zip(*columns, strict=True)]

    def law_scales(self, axial: Array) -> list[Array]:
        """(samples, solved) for each section: what each pile's own axial force does to its bending."""
        if not self.lateral.inelastic:
            return []
        own, share = np.ascontiguousarray(axial.T), self.problem.load.vertical / len(self.layout.kinds)
        return [
            (law_scale(section, own, share) + 0 * own).T for _, section in self.problem.pile.cross_sections()
        ]

    def unfolded(self, rows: Array, power: int) -> Array:
        """The solver's (rows, samples) as (samples, trials, solved, planes), times a power of the cosine."""
        values = np.ascontiguousarray(rows.T).reshape(
            self.count, -1, *self.cosine.shape[1:], self.layout.planes
        )
        return reduce(np.multiply, [self.cosine[:, None, :, None]] * power, values)

    def spring(self, heads: Heads) -> Array:
        return np.minimum(heads.spring / self._mean_cosine, FIXED)

    def head_forces(self, found: Response) -> Array:
        return np.stack([self.unfolded(found.each["shear"], 3), self.unfolded(found.each["moment"], 2)], -1)

    def head_tangent(self, found: Response, heads: Heads) -> Array:
        yy, yr, rr, spring = found.each["yy"], found.each["yr"], found.each["rr"], self.spring(heads)
        passed = spring / (rr + spring)
        sway, cross = self.unfolded(yy - yr * yr / (rr + spring), 3), self.unfolded(yr * passed, 2)
        entries = np.stack([sway, cross, cross, self.unfolded(rr * passed, 1)], axis=-1)[:, 0]
        return entries.reshape(*entries.shape[:-1], 2, 2)

    def lateral_shapes(self, heads: Heads, terms: int) -> Array:
        """(samples, springs, terms). The mesh must stay as it is for as long as the ground moves."""
        if self._shapes is None:
            mesh = self.lateral.solve([Row()], active_length=heads.active_length, springs=True).springs[0]
            self._shapes = modes.shapes_at(self.problem.pile, mesh, terms).swapaxes(0, 1).copy()
        return self._shapes

    def _ground_forces(self, found: Response, terms: int) -> Array:
        assert self._shapes is not None
        pushes = np.ascontiguousarray(np.moveaxis(found.springs[2:] * found.springs[1], -1, 0))
        series = -(pushes @ self._shapes)
        return np.stack([self.unfolded(series[..., term].T, 3) for term in range(terms)], axis=-1)

    def slips(self, moves: Array, heads: Heads) -> Array:
        """A measure of how far each lateral channel has moved past the ground."""
        at_surface = (moves[..., 2:] * (-1.0) ** np.arange(moves.shape[-1] - 2)).sum(axis=-1)
        turned = 0.1 * heads.active_length[:, None, None] * moves[..., 1] * (not self.layout.pinned)
        bent = 1e-3 * np.abs(moves[..., 3:]).sum(axis=-1)
        return np.sqrt((moves[..., 0] - at_surface) ** 2 + turned**2 + bent**2)

    def secant(self, slip: Array, heads: Heads, terms: int) -> Array:
        """Stiffness against the ground's terms: at first loading along the axis, and over `slip` across it."""
        rest = np.zeros((self.count, *self.layout.weights.shape, 2 + terms))
        nudges, unloaded = slip[:, None, None] + rest[:, :, 1:, 0], heads._replace(moments=0 * heads.moments)
        across = self._differenced(rest[:, :, 1:], rest[:, :, 0, 0], unloaded, nudges)[2]
        along = self.axial.answer(rest[:, :, 0], heads.acting[:, :, 0])[1][:, :, None]
        return np.nan_to_num(np.concatenate([along, across], axis=2)[..., 2:, 2:], posinf=0, neginf=0)

    def _differenced(
        self, moves: Array, axial: Array, heads: Heads, nudge: Array
    ) -> tuple[Response, Array, Array]:
        """The lateral solution, forces and tangent in moving ground."""
        size, reach = moves.shape[-1], heads.active_length[:, None, None]
        least = _LEAST_NUDGE * spread(self.problem.pile.diameter, self.count)[:, None, None]
        nudges = np.repeat((nudge + least)[..., None], size, axis=-1)
        nudges[..., 1] /= reach
        # Moving the head is moving all the ground back, and a pinned head does not feel the cap turn.
        nudged = list(range(1 + self.layout.pinned, size))
        trials = np.concatenate([np.zeros((1, size)), np.eye(size)[nudged]])
        found = self.bent(moves[:, None] + trials[:, None, None] * nudges[:, None], axial, heads)
        forces = np.concatenate([self.head_forces(found), self._ground_forces(found, size - 2)], axis=-1)
        slopes = np.zeros((*moves.shape, size))
        slopes[..., nudged] = np.moveaxis(forces[:, 1:] - forces[:, :1], 1, -1) / nudges[..., None, nudged]
        slopes[..., 0, :] = -slopes[..., 2, :]
        slopes[..., 0] = -slopes[..., 2]
        return found, forces[:, 0], (slopes + slopes.swapaxes(-1, -2)) / 2
