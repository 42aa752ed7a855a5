"""A row of the p–y solver as a linear spring between the cap and the moving ground."""

from stochpile.methods.group.cap.joint.layout import Work
from stochpile.methods.lateral.p_y.layout import UNBOUNDED, Mesh, State
from stochpile.numerics.beam.elements import WEIGHTS, Condensed, absorb, deflections
from stochpile.numerics.lanes import Lanes, Mask, Table, inline, inner, lanes, where


@inner
def condense_beam(
    depths: Table, state: State, work: Work, r: int, twisted: bool, shapes: Table, moves: Table, live: float
) -> Mask:
    """Fill the row's `condensed`, once the ground has moved by the terms in `moves`. Says where it is stable.

    With `live` 0 and not 1, the beam carries nothing before that.
    """
    toe, zero = len(depths) - 1, lanes(0.0)
    base = state.laws[r, toe]
    below = Condensed(base[0, 0], zero, base[4, 0], live * base[1, 0], live * base[5, 0], zero, lanes(1.0))
    for e in range(toe - 1, -1, -1):
        laws = state.laws[r, e]
        if len(moves) > 2:
            for g in range(3):
                shift = zero
                for term in range(len(moves) - 2):
                    shift += shapes[e, g, term] * moves[2 + term]
                for i in range(0, 6, 2):
                    work.laws[i, g], work.laws[i + 1, g] = laws[i, g], live * laws[i + 1, g]
                work.laws[1, g] -= laws[0, g] * shift
                work.shift[r, e, g] = shift
            laws = work.laws
        below = absorb(below, depths[e + 1] - depths[e], laws, twisted, state.factors[r, e])
    for i in range(6):
        work.condensed[r, i] = below[i]
    return below.pivot > 0


@inline
def at_head(below: Table, spring: Lanes, applied: Lanes, dy: Lanes, lag: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """The turn, shear and moment of a head that moves by dy, and whose spring is `lag` short of the cap."""
    yy, yr, rr, shear, moment = below[0], below[1], below[2], below[3], below[4]
    dr = where(spring >= UNBOUNDED, lag, (applied + spring * lag - moment - yr * dy) / (rr + spring))
    return dr, shear + yy * dy + yr * dr, moment + yr * dy + rr * dr


@inner
def push_ground(
    depths: Table, state: State, r: int, shift: Table, shapes: Table, live: float, forces: Table
) -> None:
    """Fill the ground's terms of `forces`, after the row's step."""
    for term in range(2, len(forces)):
        forces[term] = 0.0
    for e in range(len(depths) - 1):
        h, laws = depths[e + 1] - depths[e], state.laws[r, e]
        dy = deflections(state.step[r, e], h)
        for g in range(3):
            force = h * WEIGHTS[g] * (live * laws[1, g] + laws[0, g] * (dy[g] - shift[e, g]))
            for term in range(len(forces) - 2):
                forces[2 + term] -= shapes[e, g, term] * force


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
