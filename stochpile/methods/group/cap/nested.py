"""The cap's equilibrium by steps, in each of which every pile finds its own. It is slow, and tells collapse."""

import numpy as np

from stochpile.arrays import Array
from stochpile.methods.group.cap import interaction
from stochpile.methods.group.cap.equilibrium import (
    TOLERANCE,
    State,
    System,
    balance,
    chosen_of,
    moves_of,
    put,
    times,
)
from stochpile.methods.group.cap.layout import spread, total
from stochpile.methods.group.cap.options import PierOptions
from stochpile.methods.group.cap.reference import Reference
from stochpile.methods.group.cap.solution import ROUGH, SECANT, Cap
from stochpile.methods.status import Status

_STIFFER_SECANTS = (0.01, 1e-4, 0)
_RESTLESS = 1e-2


class NestedCap(Cap):
    system: System
    state: State

    @staticmethod
    def numbers_a_sample(channels: int, springs: int, terms: int) -> int:
        return 10 * (channels * terms) ** 2 + channels * (6 * springs * (terms + 3 if terms else 1) + 600)

    def solve(self, medium: interaction.Medium | None, terms: int) -> None:
        self._balance()
        if medium is not None:
            self._interact(medium, terms)
        self.movement, self.forces, self.status = (
            self._movement(self.state.cap),
            self.state.forces,
            self.state.status,
        )
        sound = (self.status == 0)[:, None, None, None]
        moves = np.where(sound, moves_of(self.system, self.state.cap, self.state.drift), 0)[:, None, :, 1:]
        axial, pier = np.where(sound, self.forces, 0)[:, :, 0, 0], isinstance(self.options, PierOptions)
        self.bending = self.piles.bent(moves, axial, self.heads, self.problem.depths, pier)

    def _balance(self) -> None:
        layout, self._reference = self.layout, Reference(self)
        first = self._reference.first_step
        self._set_up()
        self.state = self._fresh(0 * first, 0, self._reference.status)
        if layout.planes == 2:
            self._turn_to(first)
        self.state = balance(self.system, self.state, first, self.piles)
        if layout.planes == 2:
            self._turn_to(self.state.cap)
            self.state = balance(self.system, self.state, 0 * first, self.piles)

    def _interact(self, medium: interaction.Medium, terms: int) -> None:
        ground, least, undefined = self._ground(medium, terms)
        self.state.status[undefined] = Status.UNDEFINED
        start = self._fresh(self.state.cap, terms, self.state.status)

        def solved(start: State, own: Array, tolerance: float = TOLERANCE) -> State:
            system = self.system._replace(heads=self.heads, ground=interaction.with_own(ground, own))
            return balance(system, start, 0 * start.cap, self.piles, tolerance)

        def lacking(share: float) -> Array:
            return self._lacking(least, self._movement(start.cap), start.drift, share)

        own = least
        for tolerance in ROUGH:
            rough = solved(start, own, tolerance)
            # A group that collapsed on the softer ground starts afresh.
            standing = rough.status != Status.COLLAPSED
            put(start, standing, chosen_of(rough._replace(status=start.status), standing))
            own = lacking(SECANT)
        self.state = solved(start, own)
        # Springs that hardly move, as at a short pile's pivot, may be far stiffer than the rest.
        for share in _STIFFER_SECANTS:
            lost = (self.state.status == Status.UNSOLVED) & (start.status == 0)
            if lost.any():
                again = start._replace(status=np.where(lost, 0, Status.UNDEFINED).astype(np.int8))
                put(self.state, lost, chosen_of(solved(again, lacking(share) if share else 2 * least), lost))

    def _movement(self, cap: Array) -> Array:
        return self.imposed + times(self._reference.scale, cap)

    def _turn_to(self, cap: Array) -> None:
        self._aim(self._heading(self._movement(cap)))
        self._set_up()

    def _fresh(self, cap: Array, terms: int, status: Array) -> State:
        shape = self.shares.shape[:3]
        return State(cap, np.zeros((*shape, terms)), np.zeros((*shape, 2 + terms)), status)

    def _set_up(self) -> None:
        actions, imposed = self.piles.lateral.actions, self.moves(self.imposed)
        self.system = System(
            np.ascontiguousarray(self.links) @ self._reference.scale[:, None, None],
            imposed,
            times(self._reference.scale.swapaxes(1, 2), self.loads),
            np.abs(total(imposed * self._reference.forces(imposed))),
            self.reach,
            np.zeros((self.count, 0, 0)),
            self.heads,
            self.faces._replace(
                links=self.faces.links @ self._reference.scale, rest=self.faces.slip(self.imposed)
            ),
            spread(_RESTLESS * bool(actions.movement or actions.push or actions.settlement), self.count),
        )
