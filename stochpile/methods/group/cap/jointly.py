"""The cap's equilibrium by the joint iteration: its numbers in, and its answer out."""

from functools import cached_property

import numpy as np

from stochpile.arrays import Array
from stochpile.methods.group.cap import interaction
from stochpile.methods.group.cap.equilibrium import TOLERANCE, times
from stochpile.methods.group.cap.joint import layout as at
from stochpile.methods.group.cap.joint.kernel import Traffic, solve_group
from stochpile.methods.group.cap.joint.layout import Frame, Shafts, Work
from stochpile.methods.group.cap.layout import X, narrow, spread
from stochpile.methods.group.cap.options import PierOptions
from stochpile.methods.group.cap.reference import Reference
from stochpile.methods.group.cap.solution import ROUGH, SECANT, Cap
from stochpile.methods.lateral.p_y.layout import Batch, State
from stochpile.methods.lateral.p_y.solver import Task
from stochpile.methods.status import Status
from stochpile.numerics.batches import pack, scratch
from stochpile.numerics.lanes import WIDTH

_MOST_ITERATIONS = 60
# Past so many of the ground's terms, a vector of dense matrices outgrows the cache.
_MOST_TERMS = 400
# The sections' scales are renewed until they are this near to those of their axial forces.
_MOST_ROUNDS, _SCALES_AGREE = 6, 1e-6
# A mesh suits an active length whose logarithm is this near to its own.
_SUITED = 0.4
_NUDGE, _TORN = 1.0, -1e30  # kN
_NOTHING = np.empty((0, 0))
# The flexibility between piles, and each channel's own.
_Ground = tuple[Array, Array]


def _stacked(*parts: Array | float) -> Array:
    return np.stack(np.broadcast_arrays(*parts), axis=-1, dtype=float)


class JointCap(Cap):
    """A sample's status is 0 where it has a stable equilibrium. Any other says only that none was found."""

    @staticmethod
    def numbers_a_sample(channels: int, springs: int, terms: int) -> int:
        return 4 * (channels * terms) ** 2 + channels * (springs * (terms + 2) + 300)

    def solve(self, medium: interaction.Medium | None, terms: int) -> None:
        self.status = np.full(self.count, Status.UNSOLVED, np.int8)
        # Springs that soften must be followed from rest, so that no peak is stepped over.
        if self.piles.lateral.softening or self.layout.weights.size * terms > _MOST_TERMS:
            return
        lost = np.zeros(self.count, bool) | self.piles.axial.undefined
        if self.layout.planes == 2:
            reference = Reference(self)
            self._aim(self._heading(self.imposed + times(reference.scale, reference.first_step)))
            lost |= self._iterate(self._scales(self._equal_shares))
            self._aim(self._heading(self.movement))
        lost |= self._balance() if medium is None else self._interact(medium, terms)
        moves = np.abs(self.moves(self.movement)).reshape(self.count, -1, 2)
        lost |= ~(moves <= self.reach[:, None]).reshape(self.count, -1).all(axis=1)
        self.status[~lost] = 0

    def _interact(self, medium: interaction.Medium, terms: int) -> Array:
        ground, least, lost = self._ground(medium, terms)
        rows = len(self.layout.solved) * self.layout.planes
        own, secants = least, self.piles.lateral.blank_secants(rows, self.count)
        for tolerance in ROUGH:
            scales = self._scales(self._equal_shares)
            lost |= self._iterate(scales, (ground, own), secants, tolerance)
            movement, drift = (np.nan_to_num(x.T * ~lost).T for x in (self.movement, self._drift))
            own = self._lacking(least, movement, drift, SECANT)
        return lost | self._balance((ground, own), secants)

    def _balance(self, ground: _Ground | None = None, secants: Array = _NOTHING) -> Array:
        """Solve until the mesh and the sections suit the equilibrium, and return the samples that are lost.

        A sample that they suit already is solved again to the same digits.
        """
        scales = self._scales(self._equal_shares)
        for _ in range(_MOST_ROUNDS):
            lost = self._iterate(scales, ground, secants.copy())
            axial, whole = np.nan_to_num(self.forces[:, :, 0, 0]), self.bending.whole
            remeshed = (
                ~lost
                & (np.abs(np.log(whole["capacity"] / whole["active_length"])) > _SUITED)
                & (ground is None)
            )
            rescaled = ~lost & self._misfit(scales, axial)
            if not (remeshed.any() or rescaled.any()):
                break
            self.heads = self.heads._replace(
                active_length=np.where(remeshed, whole["capacity"], self.heads.active_length)
            )
            if rescaled.any():
                scales = np.where(rescaled[:, None, None, None], self._scales(axial), scales)
        return lost | remeshed | rescaled

    def _misfit(self, scales: Array, axial: Array) -> Array:
        if not scales.size:
            return np.zeros(1, bool)
        line = scales[..., at.INTERCEPT] + scales[..., at.SLOPE] * axial[..., None]
        ratio = np.maximum(line, scales[..., at.FLOOR]) / _stacked(*self.piles.law_scales(axial))
        return (np.abs(ratio - 1) > _SCALES_AGREE).any(axis=(1, 2))

    @property
    def _equal_shares(self) -> Array:
        share = spread(self.problem.load.vertical / len(self.layout.kinds), self.count)
        return share[:, None] + np.zeros(len(self.layout.solved))

    def _scales(self, axial: Array) -> Array:
        """`Frame.scales`, as tangents at these axial forces (samples, solved)."""
        if not self.piles.lateral.inelastic:
            return np.empty((1, axial.shape[1], 0, 3))
        here, beyond, torn = (
            _stacked(*self.piles.law_scales(force)) for force in (axial, axial + _NUDGE, 0 * axial + _TORN)
        )
        slope = (beyond - here) / _NUDGE
        return _stacked(here - slope * axial[..., None], slope, np.minimum(torn, here))

    def _iterate(
        self,
        scales: Array,
        ground: _Ground | None = None,
        secants: Array = _NOTHING,
        tolerance: float = TOLERANCE,
    ) -> Array:
        """Set the movement, the forces and the bending, and return the samples that are lost."""
        layout, piles, count = self.layout, self.piles, self.count
        terms = 0 if ground is None else ground[1].shape[-1]
        task = self._task(secants)
        frame, shafts = self._frame(scales, ground, terms), self._shafts(terms)
        given, mesh, state, room = task.arrays
        rows, nodes = len(state.shape), len(state.shape[0])
        if terms:
            state = state._replace(drift=scratch(rows, nodes - 1, 3))
        springs = self._springs
        rooms = [scratch(*part.shape[1:]) for part in (*frame, *shafts)]
        sources = [np.require(part, float, ("C", "W")).reshape(len(part), -1) for part in (*frame, *shafts)]
        laid_out = springs.room.reshape(-1, at.SUNK + 1, WIDTH)
        work = self._work(rows, nodes, terms, len(laid_out))
        unknowns, axial = (np.empty((count, len(table))) for table in (work.unknowns, work.axial))
        solve_group(
            task.batch,
            task.plan._replace(imposed=True),
            (given, mesh, state, room),
            task.wanted,
            task.results,
            secants,
            bool(task.rare),
            (
                Frame(*rooms[: len(frame)]),
                Shafts(laid_out, *rooms[len(frame) :]),
                work,
                _on_grid(state, len(room.survey)),
            ),
            Traffic(
                tuple(sources),
                tuple(table.reshape(-1, WIDTH) for table in rooms),
                (unknowns, axial),
                (work.unknowns, work.axial),  # type: ignore[arg-type]
                springs,
            ),
            (_MOST_ITERATIONS, tolerance),
        )
        first, self.bending = layout.weights.size * terms, task.response()
        self._drift = unknowns[:, :first].reshape(count, *layout.weights.shape, terms)
        self.movement = self.imposed + times(layout.free, unknowns[:, first:])
        self.forces = np.zeros((count, *layout.weights.shape, 2))
        self.forces[:, :, 0, 0], self.forces[:, :, 1:] = axial, piles.head_forces(self.bending)[:, 0]
        return self.bending.whole["status"] > 0

    @cached_property
    def _weights(self) -> Array:
        """(samples or 1, solved, channels)."""
        cosine = narrow(self.vectors)[:, :, :1, 2]
        return self.layout.weights * np.where(np.arange(1 + self.layout.planes), cosine * cosine * cosine, 1)

    def _task(self, secants: Array) -> Task:
        """The load only guides the survey. It has every sample, since the kernel writes over it."""
        piles, heads, still = self.piles, self.heads, np.zeros((1, 1, len(self.layout.solved), 1, 2))
        rows = piles.rows(still, still[:, 0, :, 0, 0], heads, self._weights[:, None, :, 1:])
        load, pier = np.hypot(self.loads[:, X], self.loads[:, X + 1]), isinstance(self.options, PierOptions)
        spring, depths = piles.spring(heads), self.problem.depths
        return piles.lateral.task(
            rows, load, spring, heads.active_length, depths=depths, secant=pier, secants=secants
        )

    def _frame(self, scales: Array, ground: _Ground | None, terms: int) -> tuple[Array, ...]:
        """The arrays of a `Frame`, with samples first."""
        layout, faces, cosine = self.layout, self.faces, narrow(self.vectors)[:, :, :1, 2, None]
        links = narrow(self.links) / _stacked(1.0, cosine).reshape(len(cosine), -1, 1, 2, 1)
        imposed = self.imposed[: 1 if self.problem.load.deflection is None else None, X, None, None]
        heads = _stacked(links[..., 0, X] * imposed, links[..., 1, X] * imposed, self._weights)
        shapes = self.piles.lateral_shapes(self.heads, terms) if terms else np.empty((1, 0, 0))
        between, own = ground or (np.empty((1, 0, 0)),) * 2
        return (
            times(layout.free.T, links).reshape(len(links), layout.weights.size, 2, -1),
            heads.reshape(len(heads), -1, 3),
            times(layout.free.T, self.loads),
            times(layout.free.T, faces.links),
            _stacked(faces.slip(self.imposed), *faces[2:]),
            between,
            own.reshape(len(own), layout.weights.size, terms, terms),
            shapes.reshape(len(shapes), shapes.shape[1] // 3, 3, terms),
            scales,
        )

    @property
    def _springs(self) -> Batch:
        springs = self.piles.axial.upright
        own = np.zeros((3, 1, 1)) if springs is None else (springs.down, springs.up, springs.give)
        packed, starts, _ = pack(
            [row for rows in zip(*own, *self.piles.axial.ground, strict=True) for row in rows]
        )
        return Batch(packed, starts, scratch(len(starts) - 1))

    def _shafts(self, terms: int) -> tuple[Array, ...]:
        """The arrays of `Shafts` after its springs, with samples first."""
        bars, cosine = self.piles.axial, narrow(self.vectors)[:, :, 0, 2]
        springs, leaning, none = bars.upright, narrow(self.links)[:, :, 0, 0, X], np.zeros((1, 1))
        linear = np.atleast_2d(bars.linear).T if springs is None else none
        pushed, squeeze = (
            bars.actions.total_push[:, None] * leaning,
            self.options.second_order / (cosine * cosine),
        )
        return (
            _stacked(cosine, leaning, pushed, linear, squeeze),
            np.empty((1, 0)) if springs is None else springs.peaks.T,
            np.moveaxis(bars.shapes(terms), -1, 0) if terms else np.empty((1, len(bars.ground[0]), 0)),
        )

    def _work(self, rows: int, nodes: int, terms: int, springs: int) -> Work:
        (piles, _), channels = self.layout.weights.shape, self.layout.weights.size
        unknowns, size = channels * terms + self.layout.free.shape[1], 2 + terms
        return Work(
            scratch(unknowns),
            scratch(unknowns),
            scratch(unknowns, unknowns + 1),
            scratch(piles, at.BAR_ROWS, springs + 1),
            scratch(4, self.faces.rest.shape[1]),
            scratch(piles),
            scratch(channels, size),
            scratch(channels, size, size),
            scratch(channels, size),
            scratch(rows, 6),
            scratch(rows, nodes - 1, 3),
            scratch(6, 3),
            scratch(size, 5),
        )


def _on_grid(state: State, nodes: int) -> State:
    """Room for the same rows on so many nodes."""
    rows = len(state.shape)
    return state._replace(
        shape=scratch(rows, nodes, 4),
        step=scratch(rows, nodes, 4),
        laws=scratch(rows, nodes, 6, 3),
        factors=scratch(rows, nodes, len(state.factors[0, 0])),
        drift=scratch(len(state.drift), nodes - 1, 3),
        push=scratch(len(state.push), nodes - 1, 3),
    )
