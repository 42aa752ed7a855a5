"""One step of construction brought to balance, compiled on the beam solver that piles use.

Both sides of the wall are springs at the Gauss points whose reaction, start + stiffness·y, is held between
two limits. A reaction resists movement towards the cut, so that behind the wall is negative. The energy is
convex: there is a balance unless a rigid movement does net work, and Newton's method with a line search
finds it.
"""

import math
from typing import NamedTuple

from stochpile.numerics.batches import scratch
from stochpile.numerics.beam.elements import (
    FACTORS,
    GAUSS,
    WEIGHTS,
    Condensed,
    absorb,
    advance,
    curvatures,
    deflections,
    free_end,
    free_head,
    spread,
    supported,
)
from stochpile.numerics.beam.recovery import REACTION, SHEAR, recover
from stochpile.numerics.lanes import (
    Lanes,
    Mask,
    Table,
    inline,
    inner,
    lanes,
    least,
    most,
    some,
    sqrt,
    where,
)

# The wall's own numbers. `FAILED` is above zero in a sample that is not to be solved.
BENDING, HEAD_SHEAR, HEAD_MOMENT, FAILED, SAFETY, UNSOLVED, WALL_NUMBERS = range(7)
# A spring; `sides` is (elements, 3, 2, 6). A support has only the first two, and never pulls the wall out.
# The factor of safety adds the `SHIFT` behind to both sides' pressures where the wall moves towards the cut,
# and that in front where it moves away.
START, STIFFNESS, LOW, HIGH, FOUND, SHIFT = range(6)
# The share of its stiffness that a spring at its limit keeps in the tangent; less where steps come out short.
_YIELDED, _BARELY = 1e-7, 1e-10
_UNBALANCED = 2e-8  # of the forces on the wall
MOST_ITERATIONS = 300


class Work(NamedTuple):
    """Scratch tables for one batch. `ahead` (elements, 3, 2) is how far a step moves the wall past each side."""

    bending: Table
    springs: Table
    props: Table
    laws: Table
    factors: Table
    step: Table
    ahead: Table

    @classmethod
    def of(cls, elements: int) -> "Work":
        nodes = elements + 1
        sizes = (elements,), (elements, 2, 3), (nodes, 2), (6, 3), (elements, FACTORS), (nodes, 4)
        return cls(*(scratch(*size) for size in (*sizes, (elements, 3, 2))))


@inner
def balance_on_springs(
    depths: Table, wall: Table, sides: Table, supports: Table, shape: Table, moved: Table, work: Work
) -> None:
    """Update `shape`, the reactions found, and the deflections `moved` (elements, 3)."""
    active = standing(depths, wall, sides, supports)
    for iteration in range(MOST_ITERATIONS + 1):
        force, head = linearise(depths, wall, sides, supports, shape, moved, iteration, active, work)
        if not some(active) or iteration == MOST_ITERATIONS:
            break
        dy, dr, decrement, _ = free_head(head, wall[HEAD_SHEAR], wall[HEAD_MOMENT])
        curvature = look_ahead(depths, wall, dy, dr, work)
        share, balanced = line_search(
            depths, sides, supports, shape, moved, work, curvature, decrement, force, active
        )
        advance(shape, work.step, where(active, share, 0.0))
        active &= ~balanced
    wall[UNSOLVED] = where(active, 1.0, wall[UNSOLVED])


@inline
def reaction(spring: Table, y: Lanes) -> tuple[Lanes, Lanes]:
    """The reaction and its tangent."""
    trial = spring[START] + spring[STIFFNESS] * y
    reaction = least(most(trial, spring[LOW]), spring[HIGH])
    return reaction, where(reaction == trial, spring[STIFFNESS], 0.0)


@inline
def support_load(support: Table, y: Lanes) -> tuple[Lanes, Lanes]:
    trial = support[START] + support[STIFFNESS] * y
    return most(trial, 0.0), where(trial >= 0, support[STIFFNESS], 0.0)


@inner
def standing(depths: Table, wall: Table, sides: Table, supports: Table) -> Mask:
    """Lower the factor of safety to that of the worst rigid rotation, and say which samples still stand."""
    highest, lowest = lanes(math.inf), lanes(-math.inf)
    for node in range(len(depths)):
        locked = supports[node, STIFFNESS] > 0
        highest = where(locked, least(highest, depths[node]), highest)
        lowest = where(locked, depths[node], lowest)
    zero = lanes(0.0)
    shear, moment = wall[HEAD_SHEAR], -wall[HEAD_MOMENT]
    # Forces and their moments about the top: active and passive behind, then active and passive in front.
    whole = (zero, zero, zero, zero, zero, zero, zero, zero)
    safety = wall[SAFETY]
    for sweep in range(2):
        above = (shear, moment, shear, moment, zero, zero, zero, zero)
        for point in range(4 * len(depths) - 3):
            node, g = point >> 2, (point & 3) - 1
            z = depths[node]
            if g < 0:
                jack = where(supports[node, STIFFNESS] > 0, 0.0, supports[node, START])
                a, b, c, d = zero, zero, jack, jack
            else:
                h, behind, front = depths[node + 1] - z, sides[node, g, 0], sides[node, g, 1]
                z, h = z + h * GAUSS[g], h * WEIGHTS[g]
                a, d = h * (behind[SHIFT] - behind[HIGH]), h * (behind[SHIFT] + front[HIGH])
                b, c = h * (front[SHIFT] - behind[LOW]), h * (front[SHIFT] + front[LOW])
            above = (
                above[0] + a,
                above[1] + a * z,
                above[2] + b,
                above[3] + b * z,
                above[4] + c,
                above[5] + c * z,
                above[6] + d,
                above[7] + d * z,
            )
            if sweep:
                top_a, low_a = _arms(above[0], above[1], whole[0], whole[1], z)
                top_b, low_b = _arms(above[2], above[3], whole[2], whole[3], z)
                top_c, low_c = _arms(above[4], above[5], whole[4], whole[5], z)
                top_d, low_d = _arms(above[6], above[7], whole[6], whole[7], z)
                toe_out, top_out = low_a + top_c, top_a + low_c
                worse = (z >= lowest) & (toe_out > 1e-7)
                safety = where(worse, least((low_d + top_b) / toe_out, safety), safety)
                worse = (z <= highest) & (top_out > 1e-7)
                safety = where(worse, least((top_d + low_b) / top_out, safety), safety)
        whole = above
    wall[SAFETY] = safety
    return (safety > 1) & (wall[FAILED] == 0)


@inline
def _arms(force: Lanes, moment: Lanes, all_force: Lanes, all_moment: Lanes, z: Lanes) -> tuple[Lanes, Lanes]:
    """The moments about a depth of the forces above it and of those below."""
    return force * z - moment, (all_moment - moment) - (all_force - force) * z


@inner
def linearise(
    depths: Table,
    wall: Table,
    sides: Table,
    supports: Table,
    shape: Table,
    moved: Table,
    iteration: int,
    active: Mask,
    work: Work,
) -> tuple[Lanes, Condensed]:
    """Find the reactions and their tangents at a shape, and return the size of the forces on the wall.

    While any lane is active the wall is condensed to its head too, in the same pass up from the toe.
    """
    force, kept = lanes(1e-3), _YIELDED if iteration < 40 or iteration % 4 == 0 else _BARELY
    for node in range(len(depths)):
        work.props[node, 1], work.props[node, 0] = support_load(supports[node], shape[node, 0])
    last, laws, bending = len(depths) - 1, work.laws, wall[BENDING]
    below = supported(free_end(), work.props[last, 0], work.props[last, 1])
    for e in range(last - 1, -1, -1):
        h, bare = depths[e + 1] - depths[e], _is_bare(sides[e])
        y, curved = deflections(shape[e], h), curvatures(shape[e])
        for g in range(3):
            behind, front = sides[e, g, 0], sides[e, g, 1]
            (first, k1), second, k2, both = reaction(behind, y[g]), front[LOW], lanes(0.0), behind[STIFFNESS]
            if not bare:
                (second, k2), both = reaction(front, y[g]), both + front[STIFFNESS]
            behind[FOUND], front[FOUND], moved[e, g] = first, second, y[g]
            laws[0, g] = work.springs[e, 0, g] = most(k1 + k2, kept * both)
            laws[1, g] = work.springs[e, 1, g] = first + second
            laws[2, g], laws[3, g] = bending, bending * curved[g]
        force += h * (abs(sides[e, 1, 0, FOUND]) + abs(sides[e, 1, 1, FOUND]))
        if some(active):
            below = supported(
                absorb(below, h, laws, False, work.factors[e]), work.props[e, 0], work.props[e, 1]
            )
    return force, below


@inline
def _is_bare(element: Table) -> bool:
    """Whether no lane has ground in front of an element, so that only water presses there."""
    return not some(element[2, 1, STIFFNESS] > 0)


@inner
def look_ahead(depths: Table, wall: Table, dy: Lanes, dr: Lanes, work: Work) -> Lanes:
    """Fill the Newton step from its change at the head, and return twice the energy of bending by it alone."""
    spread(depths, work.factors, dy, dr, work.step)
    bent = lanes(0.0)
    for e in range(len(depths) - 1):
        h, top, bottom = depths[e + 1] - depths[e], work.step[e, 2], work.step[e, 3]
        change = deflections(work.step[e], h)
        for g in range(3):
            work.ahead[e, g, 0] = work.ahead[e, g, 1] = change[g]
        bent += h * (top * top + top * bottom + bottom * bottom)
    return bent * wall[BENDING] * (1 / 3)


@inner
def line_search(
    depths: Table,
    sides: Table,
    supports: Table,
    shape: Table,
    moved: Table,
    work: Work,
    curvature: Lanes,
    decrement: Lanes,
    force: Lanes,
    active: Mask,
) -> tuple[Lanes, Mask]:
    """The whole step, or else a share of it that stops just short of the least energy; and whether it balances.

    The springs are straight between their limits, so a whole step leaves unbalanced only what their
    reactions miss the tangents by. `curvature` is that of the elastic energy along the step.
    """
    last, balanced = len(depths) - 1, active
    share, short, long = lanes(1.0), lanes(0.0), lanes(1.0)
    for trial in range(40):
        slope, curve, missed = share * curvature - decrement, curvature, lanes(0.0)
        for e in range(last):
            h, bare = depths[e + 1] - depths[e], _is_bare(sides[e])
            for g in range(3):
                behind, front, weight = sides[e, g, 0], sides[e, g, 1], h * WEIGHTS[g]
                back = work.ahead[e, g, 0]
                first, k1 = reaction(behind, moved[e, g] + share * back)
                first -= behind[FOUND]
                pushed = curved = off = k2 = lanes(0.0)
                if not bare:
                    forth = work.ahead[e, g, 1]
                    second, k2 = reaction(front, moved[e, g] + share * forth)
                    second -= front[FOUND]
                    pushed, curved, off = forth * second, forth * forth * k2, abs(second - k2 * forth)
                slope += weight * (back * first + pushed)
                curve += weight * (back * back * k1 + curved)
                if trial == 0:
                    off += abs(first - k1 * back)
                    missed += weight * (off + abs((work.springs[e, 0, g] - (k1 + k2)) * back))
        for node in range(last + 1):
            change = work.step[node, 0]
            load, k1 = support_load(supports[node], shape[node, 0] + share * change)
            load -= work.props[node, 1]
            slope += change * load
            curve += change * change * k1
            missed += abs(load - work.props[node, 0] * change)
        if trial == 0:
            balanced = missed < _UNBALANCED * force
            active &= (slope > 1e-6 * decrement) & ~balanced
        else:
            active &= (slope > 0) | (slope < -0.1 * decrement)
        if not some(active):
            return share, balanced
        short, long = where(slope < 0, share, short), where(slope < 0, long, share)
        newton = share - (slope + 0.01 * decrement) / curve
        split = where(short > 0, sqrt(short * long), 0.05 * long)
        share = where(active, where((newton > short) & (newton < long), newton, split), share)
    return where(active, short, share), balanced


@inner
def section_forces(
    depths: Table, wall: Table, sides: Table, supports: Table, shape: Table, part: int, forces: Table
) -> Lanes:
    """Fill `forces` under one side's reaction, or with `part` 2 under both, and return the largest moment."""
    for e in range(len(depths) - 1):
        forces[e, SHEAR] = support_load(supports[e], shape[e, 0])[0]
        for g in range(3):
            both = sides[e, g, 0, FOUND] + sides[e, g, 1, FOUND]
            forces[e, REACTION + g] = both if part == 2 else sides[e, g, part, FOUND]
    return recover(depths, forces, wall[HEAD_SHEAR], wall[HEAD_MOMENT])
