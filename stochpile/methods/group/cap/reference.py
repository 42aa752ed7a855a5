"""The group as if each pile kept the stiffness that it has at a small deflection."""

import numpy as np

from stochpile.arrays import Array
from stochpile.methods.along_pile import value_at
from stochpile.methods.group.cap.equilibrium import cap_stiffness, on_cap, times
from stochpile.methods.group.cap.layout import X, Z, spread
from stochpile.methods.group.cap.piles import Heads
from stochpile.methods.group.cap.solution import REFERENCE, Cap

# The largest first step, in diameters.
_FIRST_STEP = 1e-2


class Reference:
    """Make it of a cap that has not yet been aimed.

    Attributes
    ----------
    scale : (samples, 6, unknowns), free movements of the cap, each of unit stiffness
    first_step : (samples, unknowns), so much of each as the loads would bring, if that is little
    """

    def __init__(self, cap: Cap) -> None:
        layout, self._weights = cap.layout, cap.layout.weights[..., None]
        moves = np.zeros((cap.count, *layout.weights.shape, 2))
        moves[:, :, 1:, 0] = REFERENCE * cap.diameter[:, None, None]
        heads = Heads(cap.spring, 0 * cap.spring, moves[:, :, 1:, 1], moves[..., 1])
        _, self._tangent, self.status = cap.piles.answer(moves, heads, at_rest=True)
        links = np.ascontiguousarray(cap.links)
        values, vectors = np.linalg.eigh(
            cap_stiffness(links @ layout.free, self._tangent * self._weights[..., None])
        )
        self.scale = layout.free @ (
            vectors / np.sqrt(np.maximum(values, 1e-14 * values[:, -1:] + 1e-30))[:, None]
        )
        self.first_step = self._first_step(cap, links @ self.scale[:, None, None])

    def forces(self, moves: Array) -> Array:
        """Weighted, for the heads' moves."""
        return times(self._tangent, moves) * self._weights

    def _first_step(self, cap: Cap, links: Array) -> Array:
        pile, actions, count = cap.problem.pile, cap.piles.lateral.actions, cap.count
        first = times(self.scale.swapaxes(1, 2), cap.loads) - on_cap(
            links, self.forces(cap.moves(cap.imposed))
        )
        if actions.push:
            first += self.scale[:, X] * spread(len(cap.layout.kinds) * actions.total_push, count)[:, None]
        if actions.movement:
            sway = spread(sum(np.abs(part[2]) for part in actions.movement) * 1e-3, count)
            sway += spread(value_at(actions.movement, np.maximum(pile.bed, -pile.stickup)), count) / 2
            first += on_cap(links, self.forces(cap.links[..., X] * sway[:, None, None, None]))
        if actions.settlement:
            sunk = spread(value_at(actions.settlement, pile.length) + REFERENCE * pile.diameter, count)
            first += on_cap(links, self.forces(cap.links[..., Z] * sunk[:, None, None, None]))
        if cap.problem.load.deflection is None:
            # Coming from below, no peak of a softening curve is stepped over.
            moved = np.abs(times(links, first[:, None, None])[..., 0]).max(axis=(1, 2))
            first *= np.minimum(_FIRST_STEP * cap.diameter / moved, 1)[:, None]
        return first
