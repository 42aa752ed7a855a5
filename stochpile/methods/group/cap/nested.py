"""The cap's equilibrium by steps, in each of which every pile finds its own. It is slow, and tells collapse."""

import numpy as np

from stochpile.arrays import Array
from stochpile.methods.along_pile import value_at
from stochpile.methods.group.cap import interaction
from stochpile.methods.group.cap.equilibrium import (
    TOLERANCE,
    State,
    System,
    balance,
    cap_stiffness,
    chosen_of,
    moves_of,
    on_cap,
    put,
    times,
)
from stochpile.methods.group.cap.layout import X, Z, spread, total
from stochpile.methods.group.cap.options import PierOptions
from stochpile.methods.group.cap.piles import Heads
from stochpile.methods.group.cap.solution import REFERENCE, ROUGH, SECANT, Cap
from stochpile.methods.status import Status

# The largest first step, in diameters.
_FIRST_STEP = 1e-2
_STIFFER_SECANTS = (0.01, 1e-4, 0)
_RESTLESS = 1e-2


class NestedCap(Cap):
    system: System
    state: State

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
        load, pile, layout, count = self.problem.load, self.problem.pile, self.layout, self.count
        self._refer()
        self._scale = self._unit_movements()
        self._set_up()
        first = self.system.loads - on_cap(self.system.links, self._elastic(self.system.imposed))
        actions = self.piles.lateral.actions
        if actions.push:
            first += self._scale[:, X] * spread(len(layout.kinds) * actions.total_push, count)[:, None]
        if actions.movement:
            sway = spread(sum(np.abs(part[2]) for part in actions.movement) * 1e-3, count)
            sway += spread(value_at(actions.movement, np.maximum(pile.bed, -pile.stickup)), count) / 2
            first += on_cap(self.system.links, self._elastic(self.links[..., X] * sway[:, None, None, None]))
        if actions.settlement:
            sunk = spread(value_at(actions.settlement, pile.length) + REFERENCE * pile.diameter, count)
            first += on_cap(self.system.links, self._elastic(self.links[..., Z] * sunk[:, None, None, None]))
        if load.deflection is None:
            # Coming from below, no peak of a softening curve is stepped over.
            moved = np.abs(times(self.system.links, first[:, None, None])[..., 0]).max(axis=(1, 2))
            first *= np.minimum(_FIRST_STEP * self.diameter / moved, 1)[:, None]
        self.state = self._fresh(0 * first, 0, self.reference.status)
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
        return self.imposed + times(self._scale, cap)

    def _turn_to(self, cap: Array) -> None:
        self._aim(self._heading(self._movement(cap)))
        self._set_up()

    def _fresh(self, cap: Array, terms: int, status: Array) -> State:
        shape = self.shares.shape[:3]
        return State(cap, np.zeros((*shape, terms)), np.zeros((*shape, 2 + terms)), status)

    def _elastic(self, moves: Array) -> Array:
        return times(self.reference.tangent, moves) * self.layout.weights[..., None]

    def _refer(self) -> None:
        """The piles' stiffness at a small deflection."""
        moves = np.zeros((self.count, *self.layout.weights.shape, 2))
        moves[:, :, 1:, 0] = REFERENCE * self.diameter[:, None, None]
        self.reference = self.piles.answer(
            moves, Heads(self.spring, 0 * self.spring, moves[:, :, 1:, 1], moves[..., 1]), at_rest=True
        )

    def _unit_movements(self) -> Array:
        """(samples, 6, unknowns): free movements of the cap, each of unit stiffness at the reference."""
        layout, links = self.layout, np.ascontiguousarray(self.links) @ self.layout.free
        weighted = self.reference.tangent * layout.weights[..., None, None]
        values, vectors = np.linalg.eigh(cap_stiffness(links, weighted))
        return layout.free @ (vectors / np.sqrt(np.maximum(values, 1e-14 * values[:, -1:] + 1e-30))[:, None])

    def _set_up(self) -> None:
        actions, imposed = self.piles.lateral.actions, self.moves(self.imposed)
        self.system = System(
            np.ascontiguousarray(self.links) @ self._scale[:, None, None],
            imposed,
            times(self._scale.swapaxes(1, 2), self.loads),
            np.abs(total(imposed * self._elastic(imposed))),
            self.reach,
            np.zeros((self.count, 0, 0)),
            self.heads,
            self.faces._replace(links=self.faces.links @ self._scale, rest=self.faces.slip(self.imposed)),
            spread(_RESTLESS * bool(actions.movement or actions.push or actions.settlement), self.count),
        )
