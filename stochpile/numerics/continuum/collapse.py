"""Collapse loads and factors of safety of a rigid-plastic body."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from stochpile.arrays import Array
from stochpile.numerics.continuum.body import Body
from stochpile.numerics.continuum.elements import DX, DY, HOOP, VOLUME
from stochpile.numerics.continuum.mesh import Mesh
from stochpile.numerics.continuum.settling import GREATEST_FACTOR, LEAST_FACTOR
from stochpile.numerics.continuum.solver import Scaled, Shape, Solution, first_numbers, solve
from stochpile.numerics.continuum.state import LAST, LOAD, MOBILISED, PACE, STRENGTH

TOLERANCE = 1e-3
# These shape the metric and the first step. They were tuned for speed, and change no result.
LAME_RATIO, _LEAST_STRENGTH, _FIRST_PACE = 2.0, 0.005, 0.003


class Samples(NamedTuple):
    """The last axis of each array has length 1, or one entry for each sample.

    Attributes
    ----------
    strength : (elements, 4, 3, ·), c, tan φ and tan ψ
    laws : (links, 8, ·), as `links.laws` gives them
    dead, live : (pairs, 2, ·), forces
    initial : (elements, 4, 4, ·), a guess at the stresses under the dead load
    """

    shape: Shape
    strength: Array
    laws: Array
    dead: Array
    live: Array
    initial: Array


@dataclass(frozen=True)
class Collapse:
    """One sample that has been solved, from whose mechanism the others start."""

    body: Body
    goal: int
    sample: Samples
    pace: float
    solution: Solution

    @classmethod
    def of(cls, body: Body, goal: int, sample: Samples, pace: float) -> "Collapse":
        """`pace` is a guess at the collapse load, or at the power of the mechanism."""
        given, wanted = _cold(body, sample, pace), ("stress", "traction", "moves")
        return cls(body, goal, sample, pace, solve(body, sample.shape, goal, TOLERANCE, given, wanted))

    def like(self, samples: Samples, wanted: tuple[str, ...] = ()) -> Solution:
        mobilised = self.solution.numbers[MOBILISED, 0]
        has_mechanism = self.solution.solved[0] and 1 / GREATEST_FACTOR < mobilised < 1 / LEAST_FACTOR
        given = self._warm(samples) if has_mechanism else _cold(self.body, samples, self.pace)
        return solve(self.body, samples.shape, self.goal, TOLERANCE, given, wanted)

    def _warm(self, samples: Samples) -> dict[str, Array | Scaled]:
        tables, numbers, ratio = self.solution.tables, self.solution.numbers, self._stronger(samples)
        scale, parts = ratio if self.goal == LOAD else np.ones(1), slice(tables["stress"].shape[2])
        added = tables["stress"] - self.sample.initial[:, :, parts]
        mobilised = 1.0 if self.goal == LOAD else numbers[MOBILISED] / ratio
        return {
            **_loading(samples),
            **{name: Scaled(0 * tables[name], tables[name], scale) for name in ("traction", "moves")},
            "stress": Scaled(samples.initial[:, :, parts], added, scale),
            "numbers": first_numbers(scale * numbers[PACE], mobilised, ratio * numbers[LAST]),
        }

    def _stronger(self, samples: Samples) -> Array:
        """How much stronger each sample is along this mechanism."""
        own, theirs = (
            (self._dissipation @ strength.reshape(-1, strength.shape[-1]))[0]
            for strength in (self.sample.strength, samples.strength)
        )
        return np.clip(theirs / own, 0.05, 20) if own[0] > 0 else np.ones(1)

    @cached_property
    def _dissipation(self) -> sparse.csr_array:
        """The work for a unit of each strength. It is sparse so that each sample's sum is rounded alike."""
        tables, shapes = self.solution.tables, self.sample.shape.shapes
        flow = shear_strain(self.body.mesh, shapes, tables["moves"]) * shapes[:, :, VOLUME, 0]
        pressure = np.maximum(-tables["stress"][:, :, :2, 0].mean(2), 0)
        return sparse.csr_array(np.stack([flow, flow * pressure, 0 * flow], 2).reshape(1, -1))


def shear_strain(mesh: Mesh, shapes: Array, moves: Array) -> Array:
    """The greatest shear strain in the plane, (elements, 4), of the first sample's movements."""
    own = moves[mesh.elements, :, 0]
    by_x, by_y = shapes[:, :, DX:DY, 0] @ own, shapes[:, :, DY:HOOP, 0] @ own
    return np.hypot(by_x[..., 0] - by_y[..., 1], by_x[..., 1] + by_y[..., 0])


def _cold(body: Body, samples: Samples, pace: float) -> dict[str, Array | Scaled]:
    stress = samples.initial[:, :, : 3 + body.axisymmetric]
    return {**_loading(samples), "stress": stress, "numbers": first_numbers(np.array([pace]))}


def _loading(samples: Samples) -> dict[str, Array]:
    return {"strength": samples.strength, "laws": samples.laws, "dead": samples.dead, "live": samples.live}


def strength_under(strength: Array, stress: Array, added: Array | float = 0.0) -> Array:
    """One sample's strength, (elements, 4), under its initial stresses and an added pressure."""
    pressure = np.maximum(-stress[:, :, :2, 0].mean(2), 0) + added
    strength = strength[:, :, 0, 0] + pressure * strength[:, :, 1, 0]
    return strength + _LEAST_STRENGTH * np.median(strength) + 1e-6


def rigid_plastic(mesh: Mesh, free: Array, sample: Samples) -> Body:
    """A body with no links, whose metric follows the strength."""
    shear = strength_under(sample.strength, sample.initial)
    return Body(mesh, free, shear, LAME_RATIO * shear)


def reduced(body: Body, sample: Samples) -> Collapse:
    """The sample at the divisor of its strength at which it collapses."""
    power = (
        strength_under(sample.strength, sample.initial) ** 2
        / body.shear
        * sample.shape.shapes[:, :, VOLUME, 0]
    )
    return Collapse.of(body, STRENGTH, sample, _FIRST_PACE * power.sum())


def equivalent_strength(strength: Array) -> tuple[Array, Array]:
    """Davis's c and tan φ, from c, tan φ and tan ψ along the last axis but one."""
    cohesion, friction, dilation = np.moveaxis(strength, -2, 0)
    share = 1 / (np.hypot(1, friction) * np.hypot(1, dilation) - friction * dilation)
    return share * cohesion, share * friction
