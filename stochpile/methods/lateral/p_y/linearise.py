"""The two halves of a Newton iteration: the laws at the present shape, and the step that they ask for."""

from stochpile.methods.lateral.p_y import layout as at
from stochpile.methods.lateral.p_y.laws import conic, polyline
from stochpile.methods.lateral.p_y.layout import UNBOUNDED, Inputs, Mesh, Plan, State
from stochpile.methods.lateral.p_y.springs import react
from stochpile.numerics.beam.elements import (
    GAUSS,
    WEIGHTS,
    Condensed,
    absorb,
    curvatures,
    deflections,
    rotations,
    spread,
)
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
    some,
    where,
)

# Sums over all springs: the work of the step against the change of force; the same had the laws been
# straight; the error that is left; and the work that it is measured against.
Sums = tuple[Lanes, Lanes, Lanes, Lanes]

# A yielded spring keeps this share of its secant stiffness, so that every step is finite.
_FLOOR = 1e-7


@inner
def start(
    given: Inputs, plan: Plan, mesh: Mesh, state: State, length: Lanes, deflection: Lanes, points: Table
) -> None:
    """An unbent pile on the secant stiffnesses of a guessed shape; the caller's own, if the deflection is below 0."""
    elements, inverse, guessed = len(mesh.depths) - 1, 1 / length, some(~(deflection < 0))
    for e in range(elements):
        top, h = mesh.depths[e] - given.pile[at.SCOUR], mesh.depths[e + 1] - mesh.depths[e]
        if guessed:
            for g in range(3):
                way = most(top + h * GAUSS[g], 0.0) * inverse
                decay = 1 + 2 * way * way
                points[0, g], points[1, g] = most(deflection * rough_inverse(decay * decay), 1e-15), 0.0
            react(given, mesh, e, points)
        for g in range(3):
            secant = points[2, g] / points[0, g] if guessed else lanes(0.0)
            for r in range(len(given.rows)):
                laws, k = state.laws[r, e], secant * given.rows[r, at.MULTIPLIER]
                laws[0, g], laws[1, g] = k, -k * state.drift[r, e, g] if len(state.drift) else lanes(0.0)
                if len(state.push):
                    laws[1, g] -= state.push[r, e, g]
                laws[2, g], laws[3, g] = mesh.sections[e, at.STIFFNESS], 0.0
                if plan.twisted:
                    laws[4, g], laws[5, g] = -given.rows[r, at.AXIAL], 0.0
    for r in range(len(given.rows)):
        for node in range(elements + 1):
            for i in range(4):
                state.shape[r, node, i] = 0.0
        for i in range(6):
            state.laws[r, elements, i, 0] = 0.0


@inline
def renew(
    laws: Table,
    row: int,
    g: int,
    value: Lanes,
    step: Lanes,
    share: Lanes,
    force: Lanes,
    stiffness: Lanes,
    weight: Lanes,
    moving: Mask,
    sums: Sums,
) -> Sums:
    """Replace one law, which has just been moved by share·step to `value`, and add it to the sums."""
    size = abs(value)
    stiffness += _FLOOR * abs(force) * rough_inverse(size + 1e-30)
    change, straight = force - laws[row + 1, g], laws[row, g] * step
    miss = abs(change - share * straight)
    laws[row, g], laws[row + 1, g] = (
        where(moving, stiffness, laws[row, g]),
        where(moving, force, laws[row + 1, g]),
    )
    # A spring without any strength left has no stiffness to measure its error by.
    further = where(stiffness == 0, 0.0, miss * rough_inverse(abs(stiffness)))
    return (
        sums[0] + weight * step * change,
        sums[1] + weight * step * straight,
        sums[2] + weight * miss * (size + further),
        sums[3] + weight * size * abs(force),
    )


@inner
def evaluate(
    given: Inputs,
    plan: Plan,
    mesh: Mesh,
    state: State,
    share: Lanes,
    moving: Mask,
    points: Table,
    rare: bool | None,
) -> Sums:
    """Renew the laws of the moving lanes, whose shape has just advanced by share·step."""
    sums = (lanes(0.0), lanes(0.0), lanes(0.0), lanes(0.0))
    for r in range(len(given.rows)):
        multiplier, count = given.rows[r, at.MULTIPLIER], given.rows[r, at.COUNT]
        inverse = 1 / multiplier
        for e in range(len(mesh.depths) - 1):
            h, node, laws = mesh.depths[e + 1] - mesh.depths[e], state.shape[r, e], state.laws[r, e]
            y, dy, bending = deflections(node, h), deflections(state.step[r, e], h), curvatures(node)
            for g in range(3):
                points[0, g] = y[g] - state.drift[r, e, g] if len(state.drift) else y[g]
                points[1, g], points[4, g] = (laws[1, g] + laws[0, g] * share * dy[g]) * inverse, dy[g]
            # A law holds the reaction less the distributed load.
            if len(state.push):
                for g in range(3):
                    points[1, g] += state.push[r, e, g] * inverse
            react(given, mesh, e, points)
            for g in range(3):
                p, k, weight = points[2, g] * multiplier, points[3, g] * multiplier, count * h * WEIGHTS[g]
                if len(state.push):
                    p -= state.push[r, e, g]
                sums = renew(laws, 0, g, points[0, g], points[4, g], share, p, k, weight, moving, sums)
            if rare is not None:
                sums = _rare_laws(given, plan, mesh, state, r, e, share, moving, points, sums)
            else:
                for g in range(3):
                    laws[3, g] = laws[2, g] * bending[g]
                if plan.twisted:
                    turned = rotations(node, h)
                    for g in range(3):
                        laws[5, g] = laws[4, g] * turned[g]
        if rare is not None:
            toe = len(mesh.depths) - 1
            for i in range(2):
                pile, first, value = given.pile, at.BASE + 4 * i, state.shape[r, toe, i]
                force, k = conic(
                    pile[first] * multiplier, pile[first + 1], pile[first + 2], pile[first + 3], abs(value)
                )
                step, force = state.step[r, toe, i], copysign(force, value)
                sums = renew(state.laws[r, toe], 4 * i, 0, value, step, share, force, k, count, moving, sums)
    return sums


@inner
def _rare_laws(
    given: Inputs,
    plan: Plan,
    mesh: Mesh,
    state: State,
    r: int,
    e: int,
    share: Lanes,
    moving: Mask,
    points: Table,
    sums: Sums,
) -> Sums:
    """Bending that may not be elastic, and PISA's distributed moments."""
    h, laws, section, row = (
        mesh.depths[e + 1] - mesh.depths[e],
        state.laws[r, e],
        mesh.sections[e],
        given.rows[r],
    )
    bending, more = curvatures(state.shape[r, e]), curvatures(state.step[r, e])
    turned, further = rotations(state.shape[r, e], h), rotations(state.step[r, e], h)
    pairs, sandy = (len(section) - at.BENDING) // 2, lanes(0.0) > 0
    for layer in range(mesh.spans[e, 0], mesh.spans[e, 1]):
        if given.kinds[layer, at.FOLLOWS_P]:
            sandy |= mesh.runs[e] == layer
    scale = lanes(1.0)
    for j in range(len(row) - at.OWN_SCALES - 1, -1, -1):
        own, last = row[at.OWN_SCALES + j], j == len(given.sections) - 1
        scale = own if last else where(mesh.depths[e] + 0.5 * h < given.sections[j, at.END], own, scale)
    scale *= row[at.YIELD_SCALE]
    for g in range(3):
        weight, spring = row[at.COUNT] * h * WEIGHTS[g], mesh.springs[e, g]
        if pairs:
            moment, k = polyline(section, at.BENDING, pairs, abs(bending[g]) / scale)
            moment = copysign(moment * scale, bending[g])
            sums = renew(laws, 2, g, bending[g], more[g], share, moment, k, weight, moving, sums)
        else:
            laws[3, g] = laws[2, g] * bending[g]
        if plan.twisted:
            # In sand the moment grows with the lateral reaction.
            torque = (
                row[at.MULTIPLIER]
                * spring[at.TORQUE]
                * where(sandy, abs(points[2, g]) / spring[at.STRENGTH], 1.0)
            )
            way = abs(turned[g]) * spring[at.TWIST]
            couple = copysign(torque * least(way, 1.0), turned[g]) - row[at.AXIAL] * turned[g]
            k = where(way < 1, torque * spring[at.TWIST], 0.0) - row[at.AXIAL]
            sums = renew(laws, 4, g, turned[g], further[g], share, couple, k, weight, moving, sums)
    return sums


@inner
def newton_step(
    given: Inputs, plan: Plan, mesh: Mesh, state: State, level: Lanes
) -> tuple[Lanes, Mask, Mask]:
    """Fill the step towards `level` times the load, and each head's forces and tangent after that step.

    Returns the Newton decrement, where the tangent is stable, and where the step leaves alone what is imposed.
    """
    spring, toe = given.pile[at.HEAD_SPRING], len(mesh.depths) - 1
    fixed, zero = spring >= UNBOUNDED, lanes(0.0)
    work, stiffness, excess, stable, free = zero, zero, level * given.pile[at.LOAD], zero == 0, zero == 0
    for r in range(len(given.rows)):
        row, base, head = given.rows[r], state.laws[r, toe], state.heads[r]
        below = Condensed(base[0, 0], zero, base[4, 0], base[1, 0], base[5, 0], zero, lanes(1.0))
        for e in range(toe - 1, -1, -1):
            h = mesh.depths[e + 1] - mesh.depths[e]
            below = absorb(below, h, state.laws[r, e], plan.twisted, state.factors[r, e])
        # The head turns by dr = turn − tie·dy.
        lag = level * row[at.ROTATION] - state.shape[r, 0, 1]
        unbalanced, inverse = (
            level * row[at.HEAD_MOMENT] + spring * lag - below.moment,
            1 / (below.rr + spring),
        )
        turn, tie = where(fixed, lag, unbalanced * inverse), where(fixed, zero, below.yr * inverse)
        head[0], head[1], head[3], head[4] = turn, tie, below.shear, below.moment
        head[6], head[7], head[8] = below.yy, below.yr, below.rr
        work += row[at.COUNT] * (below.work + where(fixed, zero, unbalanced * turn))
        stiffness += row[at.COUNT] * (below.yy - below.yr * tie)
        excess -= row[at.COUNT] * (below.shear + below.yr * turn)
        stable &= (below.pivot > 0) & (below.rr + spring > 0)
        free &= ~fixed | (abs(lag) <= 1e-12 * abs(row[at.ROTATION]))
    dy = excess / stiffness
    if not plan.imposed:
        work, stable = work + excess * dy, stable & (stiffness > 0)
    for r in range(len(given.rows)):
        head = state.heads[r]
        if plan.imposed:
            dy = level * given.rows[r, at.DEFLECTION] - state.shape[r, 0, 0]
            free &= abs(dy) <= 1e-12 * abs(given.rows[r, at.DEFLECTION])
        dr = head[0] - head[1] * dy
        head[3] += head[6] * dy + head[7] * dr
        head[4] += head[7] * dy + head[8] * dr
        spread(mesh.depths, state.factors[r], dy, dr, state.step[r])
    return work, stable, free
