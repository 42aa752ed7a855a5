"""A row of the p–y solver as a linear spring between the cap and the moving ground."""

from stochpile.methods.group.cap.joint.layout import Work
from stochpile.methods.lateral.p_y.layout import Mesh, State
from stochpile.numerics.beam.elements import WEIGHTS, Condensed, absorb, deflections
from stochpile.numerics.beam.moving_ground import couple_element
from stochpile.numerics.lanes import Lanes, Mask, Table, inner, lanes, where


@inner
def condense_beam(
    depths: Table, state: State, work: Work, c: int, r: int, twisted: bool, shapes: Table, last: bool
) -> Mask:
    """Fill a row's `condensed`, and say where it is stable.

    `last`, the ground has moved by the channel's moves. Before that, the ground's rows of its forces and tangent
    are filled, for a head that is clamped.
    """
    toe, zero, moves, forces, tangent = (
        len(depths) - 1,
        lanes(0.0),
        work.moves[c],
        work.forces[c],
        work.tangent[c],
    )
    base, size = state.laws[r, toe], len(moves)
    below = Condensed(base[0, 0], zero, base[4, 0], base[1, 0], base[5, 0], zero, lanes(1.0))
    for s in range(2, size):
        forces[s] = 0.0
        for t in range(size):
            tangent[s, t] = 0.0
    for e in range(toe - 1, -1, -1):
        h, laws, factors = depths[e + 1] - depths[e], state.laws[r, e], state.factors[r, e]
        if size > 2 and last:
            for g in range(3):
                shift = zero
                for term in range(size - 2):
                    shift += shapes[e, g, term] * moves[2 + term]
                for i in range(6):
                    work.laws[i, g] = laws[i, g]
                work.laws[1, g] -= laws[0, g] * shift
                work.shift[r, e, g] = shift
            laws = work.laws
        above = absorb(below, h, laws, twisted, factors)
        if size > 2 and not last:
            couple_element(below, h, laws, twisted, factors, shapes[e], forces, tangent, work.carried)
        below = above
    for i in range(6):
        work.condensed[r, i] = below[i]
    return below.pivot > 0


@inner
def shift_ground(
    mesh: Mesh, state: State, r: int, shift: Table, share: Lanes, moving: Mask
) -> tuple[Lanes, Lanes]:
    """Move the ground by a share of its step, along the springs' tangents.

    `evaluate` knows only the pile's step. Returns what its first two sums then lack, but for the work that the
    renewed springs do against `shift`, which is what the first of these is for a share of zero.
    """
    gained, straight = lanes(0.0), lanes(0.0)
    for e in range(len(mesh.depths) - 1):
        h, laws = mesh.depths[e + 1] - mesh.depths[e], state.laws[r, e]
        dy = deflections(state.step[r, e], h)
        for g in range(3):
            k, step, moved = laws[0, g], h * WEIGHTS[g] * shift[e, g], where(moving, share * shift[e, g], 0.0)
            gained += step * (laws[1, g] - k * share * dy[g])
            straight += step * k * (shift[e, g] - 2 * dy[g])
            laws[1, g] -= where(moving, k * moved, 0.0)
            state.drift[r, e, g] += moved
    return gained, straight
