"""What a cap's equilibrium is sought from, and what is known once it is found, for one slice of the samples."""

from abc import ABC, abstractmethod
from dataclasses import replace
from functools import cached_property

import numpy as np

from stochpile.arrays import Array, single
from stochpile.methods.group.cap import interaction
from stochpile.methods.group.cap.equilibrium import times
from stochpile.methods.group.cap.layout import (
    Layout,
    X,
    channel_shares,
    geometry,
    linkage,
    narrow,
    spread,
    total,
    wide,
)
from stochpile.methods.group.cap.options import Options, PierOptions
from stochpile.methods.group.cap.passive import faces_of, no_faces
from stochpile.methods.group.cap.piles import GroupPiles, Heads
from stochpile.methods.lateral.p_y.response import respond
from stochpile.methods.lateral.p_y.soils import ZERO
from stochpile.methods.lateral.p_y.solver import FIXED, Response, Row
from stochpile.methods.quiet import quietly
from stochpile.model.problem import Problem

# The deflection for the reference stiffness, in diameters.
REFERENCE = 1e-3
# The tolerances of the solutions that show how far the springs move in moving ground.
ROUGH = (5e-2, 1e-2)
# The share of the springs' movement over which their stiffness is taken.
SECANT = 0.1
# In moving ground the mesh is fixed, at so many times the active length at the reference deflection.
_DEEPER = 1.5


class Cap(ABC):
    """A subclass finds the equilibrium.

    Attributes
    ----------
    movement : (samples, 6), the cap's
    forces : (samples, solved, channels, 2 or more), those at the heads first
    bending : the p–y solution, with secant stiffnesses for a pier; that of a failed sample means nothing
    """

    movement: Array
    forces: Array
    status: Array
    bending: Response
    heads: Heads

    def __init__(self, problem: Problem, options: Options, layout: Layout, count: int) -> None:
        self.problem, self.options, self.layout, self.count = problem, options, layout, count
        self.piles = GroupPiles(problem, options, layout, count)
        self.places, self.vectors = (
            wide(np.ascontiguousarray(narrow(x)[:, layout.solved]), count) for x in geometry(problem, count)
        )
        load, pile = problem.load, problem.pile
        given = (load.horizontal, options.cross_load, load.vertical, load.moment, options.cross_moment)
        self.loads = np.stack([spread(ZERO if x is None else x, count) for x in (*given, options.torsion)], 1)
        self.imposed = (
            spread(ZERO if load.deflection is None else load.deflection, count)[:, None] * np.eye(6)[X]
        )
        self.diameter = spread(pile.diameter, count)
        buried = isinstance(options, PierOptions) and problem.has("cap")
        self.faces = faces_of(problem, count, bool(layout.loose.size)) if buried else no_faces(count)
        self.spring = spread(np.minimum(self._head_spring(), FIXED), count)
        self._aim(np.zeros((1, len(layout.solved))))

    @staticmethod
    @abstractmethod
    def numbers_a_sample(channels: int, springs: int, terms: int) -> int:
        """About how much memory it takes."""

    @abstractmethod
    def solve(self, medium: interaction.Medium | None, terms: int) -> None:
        """With a `medium` the piles move the ground, by so many `terms` along each."""

    @property
    def reach(self) -> Array:
        """(samples, 2): the movement and the rotation of a head beyond which the group has collapsed."""
        length = spread(self.problem.pile.length + self.problem.pile.stickup, self.count)
        return (1 + 2 * np.abs(self.imposed[:, X]) / length)[:, None] * np.stack([length, 0 * length + 10], 1)

    def moves(self, movement: Array) -> Array:
        """(samples, solved, channels, 2): those of the heads for a movement of the cap."""
        return times(self.links, movement[:, None, None])

    def _ground(self, medium: interaction.Medium, terms: int) -> tuple[Array, Array, Array]:
        """The flexibility between piles, the least that each may have, and the samples without a modulus.

        The springs stand for the ground around a pile itself, so the interaction leaves that out. But springs
        that are stiffer than the elastic ground would then let neighbours that push opposite ways have a negative
        flexibility. So each pile is made at least as flexible as the ground around it. Rough solutions, the first
        with all of that added, show how far the springs move and so how stiff they are.
        """
        problem, layout = self.problem, self.layout
        points = interaction.points_of(problem, layout, self.shares, terms, self.active_length)
        least = interaction.around(
            points, layout, medium, spread(problem.group.closest_spacing(), self.count)
        )
        self.heads = self.heads._replace(active_length=_DEEPER * self.active_length)
        return interaction.between(points, layout, medium), least, np.isnan(total(points.shear_modulus))

    def _lacking(self, least: Array, movement: Array, drift: Array, share: float) -> Array:
        """What the piles lack of the least flexibility, by their secants over a share of this movement."""
        layout, moves = self.layout, np.concatenate([self.moves(movement), drift], axis=-1)
        slips = self.piles.slips(moves[:, :, 1:], self.heads)
        slip = np.sqrt(total(slips**2 * layout.weights[:, 1:]) / len(layout.kinds))
        first, which = layout.alike
        heads = self.heads._replace(
            moments=self.heads.moments[:, first, :1], acting=self.heads.acting[:, first, :2]
        )
        stiffness = self._one_of_each_rake.secant(share * slip, heads, drift.shape[-1])
        if layout.planes == 2:
            return interaction.shortfall(
                least, stiffness[:, which][:, :, [0, 1, 1]] * layout.weights[..., None, None]
            )
        counts = layout.counts[:, None, None, None]
        return interaction.shortfall((least * counts)[:, first], stiffness)[:, which] / counts

    @cached_property
    def _one_of_each_rake(self) -> GroupPiles:
        return self.piles.only(*self.layout.alike)

    @cached_property
    def _alone(self) -> Response:
        """One fixed pile at a small deflection."""
        return self.piles.lateral.at_rest().solve([Row(deflection=REFERENCE * self.diameter)], None, FIXED)

    @property
    def active_length(self) -> Array:
        return self._alone.whole["active_length"]

    def _head_spring(self) -> Array:
        pile = self.problem.pile
        if pile.rotational_stiffness is not None:
            return pile.rotational_stiffness
        if "pile.fixity" not in self.problem.varying and single(self.problem.mean.pile.head_fixity) in (0, 1):
            return FIXED * pile.head_fixity
        return self._spring_for_fixity(self._alone)

    def _spring_for_fixity(self, alone: Response) -> Array:
        """The spring that gives a lone pile, under its share of the load, the moment that `fixity` does."""

        def shared(problem: Problem) -> dict[str, object]:
            load = problem.load.divided(problem.group.count)
            return {"load": replace(load, vertical=ZERO, moment=ZERO)}

        problem, fixity = replace(self.problem.changed(shared), depths=None), self.problem.pile.head_fixity
        with quietly(problem):
            found = respond(problem, self.options, [1.0], [1.0], 1)[1]
        matched = -found.each["moment"][0] / found.each["rotation"][0]
        yy, yr, rr = (alone.each[name][0] for name in ("yy", "yr", "rr"))
        elastic = (rr - yr * yr / yy) * fixity / (1 - fixity)
        return np.where((found.whole["status"] == 0) & (matched > 0) & (fixity < 1), matched, elastic)

    def _heading(self, movement: Array) -> Array:
        """The angle about its axis along which each pile mostly moves."""
        moves = self.moves(movement)[:, :, 1:]
        moves[..., 1] *= self.active_length[:, None, None] / 2 * (not self.layout.pinned)
        onward, across = (times(moves.swapaxes(2, 3), self.shares[:, :, 1:, axis]) for axis in (1, 2))
        return np.arctan2(2 * (onward * across).sum(axis=2), (onward**2 - across**2).sum(axis=2)) / 2

    def _aim(self, angles: Array) -> None:
        shares, places, vectors = (
            channel_shares(angles, self.layout.planes),
            narrow(self.places),
            narrow(self.vectors),
        )
        self.shares = wide(shares, self.count)
        self.links = wide(linkage(places, vectors[:, :, 0], shares @ vectors), self.count)
        self.heads = Heads(self.spring, 0 * self.spring, self._loose_moments(), self.links[..., 0, X])

    def _loose_moments(self) -> Array:
        """Moments on the pinned heads that together make up the one that the cap cannot pass on."""
        loose, turns = self.layout.loose, self.links[:, :, 1:, 1]
        if not loose.size:
            return np.zeros(turns.shape[:3])
        turns = times(loose.T, turns)
        flat = turns.reshape(self.count, -1, loose.shape[1])
        matrix = flat.swapaxes(1, 2) @ (flat * self.layout.weights[:, 1:].reshape(-1, 1))
        return times(turns, np.linalg.solve(matrix, times(loose.T, self.loads)[..., None])[:, None, :, 0])
