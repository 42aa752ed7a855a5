"""The ground's pressure on the faces of a buried cap."""

from typing import NamedTuple

import numpy as np

from stochpile.arrays import Array
from stochpile.methods.along_pile import actions_of, value_at
from stochpile.methods.axial.shaft import Points, pieces
from stochpile.methods.group.cap.joint.springs import FAILURE_RATIO
from stochpile.methods.group.cap.layout import CROSS_TILT, TILT, X, Y, spread
from stochpile.model.earth_pressure import coulomb_passive, lancellotta_passive, rankine_passive
from stochpile.model.problem import Problem

__all__ = ["mobilised_passive", "ovesen"]

_FULL_AT = 0.04


def ovesen(kp_less_ka: Array, width: Array, height: Array, cover: Array) -> Array:
    """The passive resistance of a block over that of as much of a long wall, held to 2.

    1 + (Kp − Ka)^0.67·[1.1·E⁴ + 1.6/(1 + 5·b/h) + 0.4·(Kp − Ka)·E³/(1 + 0.05·b/h)], with E = z/(z + h).
    The constants could not be checked against the paper.

    Parameters
    ----------
    kp_less_ka : Kp − Ka
    width, height, cover : b and h of the face, and the depth z of its top, m

    References
    ----------
    Ovesen (1964), as Duncan and Mokwa (2001) give it, J. Geotech. Geoenviron. Eng. 127(3).
    """
    buried, aspect = cover / (cover + height), width / height
    extra = 1.1 * buried**4 + 1.6 / (1 + 5 * aspect) + 0.4 * kp_less_ka * buried**3 / (1 + 0.05 * aspect)
    return np.minimum(1 + kp_less_ka**0.67 * extra, 2)


def mobilised_passive(share: Array) -> tuple[Array, Array]:
    """The share of the passive resistance that a movement brings, x/(0.15 + 0.85·x) up to 1, and its slope.

    Parameters
    ----------
    share : x, the movement over 4 % of the height of the face

    References
    ----------
    Duncan and Mokwa (2001), J. Geotech. Geoenviron. Eng. 127(3); not checked against the paper.
    """
    divisor = 1 - FAILURE_RATIO + FAILURE_RATIO * share
    return np.minimum(share / divisor, 1), np.where(share < 1, (1 - FAILURE_RATIO) / divisor**2, 0)


class Faces(NamedTuple):
    """One spring along x and one along y. Arrays are (samples, 2), with no springs for a cap above the ground.

    Attributes
    ----------
    links : (samples, 2, n), their movements for unit movements of the cap
    rest : how far the cap has moved past the ground when those are zero, m
    ground : the ground's own movement, m
    onward, back : the resistances, kN
    rough : what friction on the face adds where the ground does the pushing, kN
    reach : the movement that brings the whole resistance, m
    """

    links: Array
    rest: Array
    ground: Array
    onward: Array
    back: Array
    rough: Array
    reach: Array

    def slip(self, cap: Array) -> Array:
        return self.rest + (self.links * cap[:, None]).sum(axis=-1)

    def forces(self, cap: Array) -> tuple[Array, Array]:
        """Each spring's resistance, kN, and its tangent."""
        slip = self.slip(cap)
        size, strength = np.abs(slip), np.where(slip >= 0, self.onward, self.back)
        rough = np.where(slip * self.ground < 0, self.rough, 0)
        share, slope = mobilised_passive(size / self.reach)
        pushed, pushed_slope = mobilised_passive(np.minimum(size, np.abs(self.ground)) / self.reach)
        tangent = strength * slope + rough * pushed_slope * (size < np.abs(self.ground))
        return np.copysign(strength * share + rough * pushed, slip), tangent / self.reach

    def on_cap(self, forces: Array) -> Array:
        return (self.links * forces[..., None]).sum(axis=1)

    def stiffness(self, springs: Array) -> Array:
        return (self.links[..., None] * self.links[:, :, None] * springs[..., None, None]).sum(axis=1)


def no_faces(count: int) -> Faces:
    return Faces(np.zeros((count, 0, 6)), *np.zeros((6, count, 0)))


def faces_of(problem: Problem, count: int, level: bool) -> Faces:
    """In terms of the cap's six movements. The forces on a `level` cap are taken to act at the heads."""
    cap, pile = problem.cap, problem.pile
    base = np.maximum(-pile.stickup, pile.bed)
    top = np.clip(-pile.stickup - cap.thickness, pile.bed, base)
    height = np.maximum(base - top, 1e-9)
    totals = [np.zeros(1)] * 6
    for layer, upper, lower in problem.ground.spans(top, base):
        for piece in pieces(layer, upper, lower, count=3, relief=problem.ground.effective_stress(pile.bed)):
            points = piece.points
            scale = cap.passive_scale * (points("p_multiplier") if layer.has("p_multiplier") else 1)
            (front, gripped, sloping), (side, _, _) = (
                [scale * width * each for each in _pressures(problem, points, width, height, top - pile.bed)]
                for width in (cap.width, cap.along)
            )
            arm = base - points.depth
            parts = (front, gripped - front, sloping, front * arm, side, side * arm)
            totals = [total + piece.integral(part) for total, part in zip(totals, parts, strict=True)]
    along, rough, downhill, moment, across, cross_moment = totals
    arms = [
        turning / np.maximum(force, 1e-300) for turning, force in ((moment, along), (cross_moment, across))
    ]
    links = np.zeros((count, 2, 6))
    links[:, 0, X] = links[:, 1, Y] = 1
    if not level:
        links[:, 0, TILT], links[:, 1, CROSS_TILT] = arms

    def pair(first: Array, second: Array | float) -> Array:
        return np.stack([spread(first, count), spread(second, count)], axis=1)

    moved = pair(value_at(actions_of(problem).movement, base - arms[0]), 0.0)
    onward, back = (pair(np.where(way * pile.ground_slope > 0, downhill, along), across) for way in (1, -1))
    return Faces(links, -moved, moved, onward, back, pair(rough, 0.0), _FULL_AT * pair(height, height))


def _pressures(
    problem: Problem, at: Points, width: Array, height: Array, cover: Array
) -> tuple[Array, Array, Array]:
    """Net pressures, kPa: on a smooth face, on a rough one, and on a smooth one that faces down the slope."""
    layer, fall = at.layer, np.abs(problem.pile.ground_slope)
    if (layer.undrained and layer.knows("su")) or (layer.soil == "rock" and layer.has("ucs")):
        su = at("su") if layer.knows("su") else at("ucs") / 2
        smooth = at.stress + su * (2 + 0.25 * (at.depth - problem.pile.bed) / width)
        return smooth, smooth + su, smooth / (1 + np.tan(np.radians(fall)))
    if not (problem.at_means or layer.knows("phi")):
        return (np.zeros(1),) * 3
    phi, cohesion = at("phi"), at("cohesion", 0)
    kp = rankine_passive(phi)
    smooth, rough, sloping = (
        (np.maximum(k - 1 / kp, 0) * at.stress + 2 * cohesion * np.sqrt(k))
        * ovesen(kp - 1 / kp, width, height, cover)
        for k in (kp, lancellotta_passive(phi, 2 / 3 * phi), coulomb_passive(phi, slope=-fall))
    )
    return smooth, rough, sloping
