"""The t–z springs along each pile, and the springs on the cap's faces."""

from stochpile.methods.axial.load_transfer import BASE_ENDS, BASE_RAMPS, SHAFT_ENDS, SHAFT_RAMPS
from stochpile.methods.group.cap.joint import layout as at
from stochpile.methods.group.cap.joint.layout import Shafts
from stochpile.methods.lateral.p_y.linearise import Sums, renew
from stochpile.numerics.lanes import (
    Lanes,
    Mask,
    Table,
    copysign,
    inline,
    inner,
    lanes,
    least,
    most,
    rough_inverse,
    where,
)

FAILURE_RATIO = 0.85


@inline
def _mobilised(peaks: Table, base: bool, share: Lanes) -> tuple[Lanes, Lanes]:
    """The share of its capacity that a spring carries at a share of its peak's movement, and the slope."""
    if not len(peaks):
        return share, lanes(1.0)
    ends, ramps = (BASE_ENDS, BASE_RAMPS) if base else (SHAFT_ENDS, SHAFT_RAMPS)
    value, slope = lanes(0.0), lanes(0.0)
    for i in range(len(ends)):
        value += ramps[i] * least(share, ends[i])
        slope += where(share < ends[i], ramps[i], 0.0)
    return value, slope


@inline
def _rates(peaks: Table) -> tuple[Lanes, Lanes]:
    return (1 / peaks[0], 1 / peaks[1]) if len(peaks) else (lanes(1.0), lanes(1.0))


@inline
def _held(force: Lanes, tangent: Lanes, slip: Lanes, predicted: Lanes) -> Lanes:
    """A spring that has swung back towards the origin, or across it, is held by its chord. `force` is a size."""
    chord = (force - most(predicted * copysign(1.0, slip), -force)) * rough_inverse(abs(slip) + 1e-30)
    return most(chord, tangent)


@inner
def lay_bar(shafts: Shafts, pile: Table, bar: Table) -> None:
    """A pile that has not moved. Its rake lengthens the shaft."""
    stretch, base = 1 / pile[at.COSINE], len(shafts.springs) - 1
    for i in range(base + 1):
        spring, longer = shafts.springs[i], stretch if i < base else lanes(1.0)
        down, up, give = (
            spring[at.SINKING] * longer,
            spring[at.RISING] * longer,
            spring[at.COMPLIANCE] * stretch,
        )
        if not len(shafts.peaks):
            down = up = pile[at.LINEAR]
        bar[at.DOWN, i], bar[at.UP, i], bar[at.GIVE, i] = down, up, give
        bar[at.RIGIDITY, i], bar[at.SETTLED, i] = where(give > 0, 1 / give, 0.0), 0.0
        bar[at.SLIP, i] = -spring[at.SPREAD] * pile[at.LEANING] - spring[at.SUNK] * pile[at.COSINE]
    bar[at.SETTLED, base + 1] = 0.0


@inner
def guess_bar(peaks: Table, bar: Table) -> None:
    """Put secants in place of the laws. They are alike both ways, so that they never jump."""
    base, rates = len(bar[0]) - 2, _rates(peaks)
    for i in range(base + 1):
        rate = rates[1] if i == base else rates[0]
        share = abs(bar[at.SLIP, i]) * rate + 1e-9
        secant = _mobilised(peaks, i == base, share)[0] / share * rate * bar[at.DOWN, i]
        bar[at.TANGENT, i], bar[at.FORCE, i] = secant, secant * bar[at.SLIP, i]


@inner
def move_bar(bar: Table, share: Lanes, moving: Mask) -> None:
    for i in range(len(bar[0])):
        bar[at.SETTLED, i] += where(moving, share * bar[at.STEP, i], 0.0)
        bar[at.SLIP, i] += where(moving, share * bar[at.SLIP_STEP, i], 0.0)


@inner
def renew_bar(peaks: Table, bar: Table, weight: Lanes, share: Lanes, moving: Mask, sums: Sums) -> Sums:
    """As `evaluate` does for the bending."""
    base, rates = len(bar[0]) - 2, _rates(peaks)
    for i in range(base + 1):
        slip, step, rate = bar[at.SLIP, i], bar[at.SLIP_STEP, i], rates[1] if i == base else rates[0]
        value, slope = _mobilised(peaks, i == base, abs(slip) * rate)
        capacity = where(slip >= 0, bar[at.DOWN, i], bar[at.UP, i])
        force, predicted = value * capacity, bar[at.FORCE, i] + bar[at.TANGENT, i] * share * step
        tangent = _held(force, slope * rate * capacity, slip, predicted)
        sums = renew(bar, 0, i, slip, step, share, copysign(force, slip), tangent, weight, moving, sums)
    return sums


@inner
def condense_bar(bar: Table, shapes: Table, moves: Table) -> tuple[Lanes, Lanes]:
    """a and k of the head's force a + k·settlement, once the ground has moved by the terms in `moves`."""
    carried, stiffness = lanes(0.0), lanes(0.0)
    for i in range(len(shapes) - 1, -1, -1):
        lag = bar[at.SETTLED, i]
        for term in range(len(shapes[i])):
            lag += shapes[i, term] * moves[2 + term]
        carried += bar[at.FORCE, i] - bar[at.TANGENT, i] * lag
        stiffness += bar[at.TANGENT, i]
        passed = 1 / (1 + stiffness * bar[at.GIVE, i])
        bar[at.SLIP_STEP, i], bar[at.CARRIED, i], bar[at.PASSED, i] = -lag, carried, passed
        carried, stiffness = carried * passed, stiffness * passed
    return carried, stiffness


@inner
def couple_bar(bar: Table, shapes: Table, settlement: Lanes, forces: Table, tangent: Table) -> None:
    """Fill the ground's terms of a condensed bar's forces at a head's settlement, and their rows of its tangent."""
    size = len(forces)
    for s in range(2, size):
        forces[s] = 0.0
        for t in range(size):
            tangent[s, t] = 0.0
    for i in range(len(shapes) - 1, -1, -1):
        k, passed, shape = bar[at.TANGENT, i], bar[at.PASSED, i], shapes[i]
        force, give = bar[at.FORCE, i] - k * bar[at.SETTLED, i], bar[at.GIVE, i] * passed
        for s in range(size - 1, 1, -1):
            tangent[s, 0] -= k * shape[s - 2]
        for s in range(size - 1, 1, -1):
            row = tangent[s]
            pulled, eased = k * shape[s - 2], row[0] * give
            forces[s] -= shape[s - 2] * force + eased * bar[at.CARRIED, i]
            for t in range(2, s + 1):
                row[t] = row[t] + pulled * shape[t - 2] - eased * tangent[t, 0]
            row[0] *= passed
    for s in range(2, size):
        forces[s] += tangent[s, 0] * settlement
        for t in range(2, s):
            tangent[t, s] = tangent[s, t]


@inner
def spread_bar(bar: Table, settlement: Lanes) -> Lanes:
    """Fill the step to a head's settlement, and return its work."""
    head = len(bar[0]) - 1
    above, work = settlement - bar[at.SETTLED, head], lanes(0.0)
    bar[at.STEP, head] = above
    for i in range(head):
        settlement = (settlement - bar[at.GIVE, i] * bar[at.CARRIED, i]) * bar[at.PASSED, i]
        step, slip = settlement - bar[at.SETTLED, i], bar[at.SLIP_STEP, i] + settlement
        work += bar[at.TANGENT, i] * slip * slip + bar[at.RIGIDITY, i] * (above - step) * (above - step)
        bar[at.STEP, i], bar[at.SLIP_STEP, i], above = step, slip, step
    return work


@inline
def _passive(share: Lanes) -> tuple[Lanes, Lanes]:
    """`passive.mobilised_passive`, in lanes."""
    inverse = 1 / (1 - FAILURE_RATIO + FAILURE_RATIO * share)
    return least(share * inverse, 1.0), where(share < 1, (1 - FAILURE_RATIO) * inverse * inverse, 0.0)


@inner
def guess_faces(faces: Table, laws: Table) -> None:
    for i in range(len(faces)):
        share = abs(laws[2, i]) / faces[i, at.REACH] + 1e-9
        laws[0, i] = faces[i, at.ONWARD] * _passive(share)[0] / (share * faces[i, at.REACH])
        laws[1, i] = laws[0, i] * laws[2, i]


@inner
def renew_faces(faces: Table, laws: Table, share: Lanes, moving: Mask, sums: Sums) -> Sums:
    for i in range(len(faces)):
        face, slip, step = faces[i], laws[2, i], laws[3, i]
        size, rate, ground = abs(slip), 1 / face[at.REACH], abs(face[at.GROUND])
        strength = where(slip >= 0, face[at.ONWARD], face[at.BACK])
        rough = where(slip * face[at.GROUND] < 0, face[at.ROUGH], 0.0)
        own, pushed = _passive(size * rate), _passive(least(size, ground) * rate)
        force, tangent = strength * own[0] + rough * pushed[0], strength * own[1]
        tangent = (tangent + where(size < ground, rough * pushed[1], 0.0)) * rate
        tangent = _held(force, tangent, slip, laws[1, i] + laws[0, i] * share * step)
        sums = renew(laws, 0, i, slip, step, share, copysign(force, slip), tangent, lanes(1.0), moving, sums)
    return sums
