"""The terms of the ground's movement as further unknowns of a beam, which is condensed from the toe up."""

from stochpile.numerics.beam.elements import _B, _BB, _CC, _TT, _X, WEIGHTS, Condensed, dot, triple
from stochpile.numerics.lanes import Lanes, Table, inline


@inline
def couple_element(
    below: Condensed,
    h: Lanes,
    laws: Table,
    twisted: bool,
    factors: Table,
    shapes: Table,
    forces: Table,
    tangent: Table,
    carried: Table,
) -> None:
    """Add an element that `absorb` has just been given. `shapes` is (3, terms), at its Gauss points.

    The unknowns are the deflection and the rotation of the element's top, and then the terms. Only the terms' rows
    of `forces` and of the lower triangle of `tangent` are kept. `carried` (2 + terms, 5) is scratch.
    """
    k, p, stiffness = triple(laws[0]), triple(laws[1]), triple(laws[2])
    h2, third, sixth = h * h, h * (1 / 3), h * (1 / 6)
    # The element's pivots are those of `absorb`, which does not keep them.
    upper, lower = below.yy * third - below.yr, below.yy * sixth - below.yr
    c00 = dot(stiffness, _CC[0]) + h2 * h2 * dot(k, _BB[0]) + h * (third * upper + 0.25 * below.rr)
    c11 = dot(stiffness, _CC[2]) + h2 * h2 * dot(k, _BB[2]) + h * (sixth * lower + 0.25 * below.rr)
    c01 = dot(stiffness, _CC[1]) + h2 * h2 * dot(k, _BB[1])
    c01 += h * (third * sixth * below.yy - 0.25 * (h * below.yr - below.rr))
    if twisted:
        t = triple(laws[4])
        c00, c01, c11 = c00 + h2 * dot(t, _TT[0]), c01 + h2 * dot(t, _TT[1]), c11 + h2 * dot(t, _TT[2])
    inverse = h / (c00 * c11 - c01 * c01)
    for s in range(2, len(forces)):
        row, own, shape = tangent[s], carried[s], (shapes[0, s - 2], shapes[1, s - 2], shapes[2, s - 2])
        pull, shear, moment = (k[0] * shape[0], k[1] * shape[1], k[2] * shape[2]), row[0], row[1]
        f0 = third * shear - 0.5 * moment - h2 * dot(pull, _B[0])
        f1 = sixth * shear - 0.5 * moment - h2 * dot(pull, _B[1])
        row[0] = shear - h * (dot(pull, WEIGHTS) + factors[1] * f0 + factors[4] * f1)
        row[1] = moment - h * (shear - h * dot(pull, _X) + factors[2] * f0 + factors[5] * f1)
        reaction = dot((p[0] * shape[0], p[1] * shape[1], p[2] * shape[2]), WEIGHTS)
        forces[s] -= h * (reaction + factors[0] * f0 + factors[3] * f1)
        for g in range(3):
            own[g] = h * WEIGHTS[g] * pull[g]
        own[3], own[4] = (c11 * f0 - c01 * f1) * inverse, (c00 * f1 - c01 * f0) * inverse
        for j in range(2, s + 1):
            other = carried[j]
            direct = shape[0] * other[0] + shape[1] * other[1] + shape[2] * other[2]
            row[j] += direct - f0 * other[3] - f1 * other[4]
