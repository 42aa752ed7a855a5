"""The compiled iteration: Douglas–Rachford splitting between equilibrium and the yield surface.

Each step makes one linear solve, in a metric that is not the sample's stiffness and so can be shared, and one
return to the yield surface at each point. It needs no load steps. Lions and Mercier (1979), SIAM Journal on
Numerical Analysis 16(6); for limit analysis, Glowinski and Le Tallec (1989).
"""

from stochpile.arrays import Array
from stochpile.compiled import jit
from stochpile.numerics.continuum.elements import VOLUME, add_stiffness, hoop_strain, resist, strain
from stochpile.numerics.continuum.plasticity import davis, hardened, link_return, mohr_coulomb, plane_return
from stochpile.numerics.continuum.settling import (
    GREATEST_FACTOR,
    LEAST_FACTOR,
    WINDOW,
    blend,
    close,
    drift_of,
    set_pace,
    unrest,
)
from stochpile.numerics.continuum.sparse import Pattern, factorise, solve
from stochpile.numerics.continuum.state import (
    BULK_SHARE,
    COHESION,
    COMPLIANCE,
    CRITICAL,
    FRICTION,
    HIGH,
    INITIAL,
    LAME,
    LOAD,
    LOW,
    MOBILISED,
    MOVEMENT,
    OFFSETS,
    OPEN,
    PACE,
    REACTION,
    SHARES,
    SHEAR_SHARE,
    STEPS,
    STRAINED,
    STRENGTH,
    UNLOADING,
    Geometry,
    Layout,
    State,
)
from stochpile.numerics.lanes import Lanes, Table, inner, lanes, least, most, some, sqrt, table, tables, where

_STEADIED_AFTER = 500
_TINY = 1e-200


@jit()
def factor_metric(
    pattern: Pattern, shapes: Array, moduli: Array, places: Array, free: Array, blocks: Array
) -> None:
    """Add the elements' part to the metric's matrix in `blocks`, and factor it in each lane."""
    add_stiffness(table(shapes), moduli, places, table(blocks))
    factorise(pattern, table(blocks), free)


@jit()
def advance_shared(layout: Layout, pattern: Pattern, geometry: Geometry, state: State) -> None:
    """Iterate until some lane that was open has its result."""
    _advance(layout, pattern, geometry, tables(state))


@jit()
def advance_morphed(layout: Layout, pattern: Pattern, geometry: Geometry, state: State) -> None:
    """The same, where each lane has a geometry of its own."""
    _advance(layout, pattern, tables(geometry), tables(state))


@inner
def _advance(layout: Layout, pattern: Pattern, geometry: Geometry, state: State) -> None:
    numbers, goal = state.numbers, layout.goal
    compliance = lanes(1.0)
    if goal in (LOAD, REACTION):
        _copy(state.live, state.response)
        solve(pattern, geometry.factor, state.response)
        compliance = _dot(state.live, state.response)
    waiting, fresh = numbers[OPEN] > 0.0, True
    while some(waiting) and not some(waiting & (numbers[OPEN] == 0.0)):
        if fresh or goal == STRENGTH:
            _set_surfaces(state)
        fresh = False
        mean = flow = excess = lanes(0.0)
        for step in range(WINDOW):
            _copy(state.dead, state.forces)
            _strain_points(layout, geometry.shapes, state)
            if goal == STRENGTH:
                flow, excess = _mobilise(layout, geometry.shapes, state)
            _return_points(layout, geometry.shapes, state, step == WINDOW - 1)
            _return_links(layout, geometry.arms, state)
            solve(pattern, geometry.factor, state.forces)
            mean = mean + _steer(layout, state, compliance) * (1 / WINDOW)
        if goal >= MOVEMENT:
            blend(state, close(layout, state, mean, unrest(layout, state, mean)))
        else:
            drift = drift_of(layout, geometry.shapes, state)
            close(layout, state, mean, set_pace(layout, state, mean, compliance, flow, excess, drift))


@inner
def _copy(source: Table, target: Table) -> None:
    for pair in range(len(source)):
        target[pair, 0], target[pair, 1] = source[pair, 0], source[pair, 1]


@inner
def _dot(first: Table, second: Table) -> Lanes:
    x = y = lanes(0.0)
    for pair in range(len(first)):
        x, y = x + first[pair, 0] * second[pair, 0], y + first[pair, 1] * second[pair, 1]
    return x + y


@inner
def _set_surfaces(state: State) -> None:
    """Within a window, c·cos φ and sin φ are taken as proportional to the share of strength mobilised."""
    share = state.numbers[MOBILISED]
    inverse = 1.0 / share
    for element in range(len(state.strength)):
        for point in range(4):
            own = state.strength[element, point]
            cohesion, sine = davis(share * own[0], share * own[1], share * own[2])
            state.surface[element, point, 0], state.surface[element, point, 1] = (
                cohesion * inverse,
                sine * inverse,
            )


@inner
def _strain_points(layout: Layout, shapes: Table, state: State) -> None:
    """Add the metric's stress for the latest movements."""
    nodes, moduli, moves, hoop = layout.nodes, layout.moduli, state.moves, layout.axisymmetric
    relax, solid = layout.relax, hoop or layout.goal >= MOVEMENT
    for element in range(len(nodes)):
        for point in range(4):
            own = state.stress[element, point]
            shear, lame = relax * moduli[element, point, 0], relax * moduli[element, point, 1]
            ex, ey, gamma = strain(shapes, nodes, moves, element, point)
            ez = hoop_strain(shapes, nodes, moves, element, point) if hoop else lanes(0.0)
            swell = lame * (ex + ey + ez)
            own[0], own[1] = own[0] + swell + 2 * shear * ex, own[1] + swell + 2 * shear * ey
            own[2] = own[2] + shear * gamma
            if solid:
                own[3] = own[3] + swell + 2 * shear * ez


@inner
def _mobilise(layout: Layout, shapes: Table, state: State) -> tuple[Lanes, Lanes]:
    """Take Newton's step to the share of strength at which the mechanism keeps its pace.

    Gives two sums over the yielding points: of overstress times strength, which is that pace, and of overstress
    squared.
    """
    numbers, moduli = state.numbers, layout.moduli
    share = numbers[MOBILISED]
    flow = excess = slope = lanes(0.0)
    for element in range(len(layout.nodes)):
        for point in range(4):
            own, surface = state.stress[element, point], state.surface[element, point]
            sine, half = share * surface[1], 0.5 * (own[0] - own[1])
            radius = sqrt(half * half + own[2] * own[2])
            over = radius + 0.5 * sine * (own[0] + own[1]) - share * surface[0]
            if some(over > 0.0):
                inverse = 1.0 / (1.0 + (moduli[element, point, 2] + 1.0) * sine * sine)
                cut = most(over * inverse, 0.0)
                left = where(over > 0.0, most(radius - cut, 0.0), 0.0)
                weight = shapes[element, point, VOLUME] * moduli[element, point, 3]
                flow, excess = flow + weight * cut * (left + cut), excess + weight * cut * cut
                slope = slope + weight * (left + cut) * (left + cut) * inverse
    step = (flow - numbers[PACE]) / (slope + numbers[PACE] + _TINY)
    share = share * (1.0 + most(least(step, 0.1), -0.1))
    numbers[MOBILISED] = most(least(share, 1 / LEAST_FACTOR), 1 / GREATEST_FACTOR)
    return flow, excess


@inner
def _return_points(layout: Layout, shapes: Table, state: State, record: bool) -> None:
    """Return each point to its yield surface, and take its reflection in that surface from the forces."""
    nodes, local, hoop = layout.nodes, state.local, layout.axisymmetric
    share, relax, (steadied, memory) = state.numbers[MOBILISED], layout.relax, _steadying(state.numbers)
    for element in range(len(nodes)):
        for point in range(4):
            own, surface = state.stress[element, point], state.surface[element, point]
            x, y, xy, volume = own[0], own[1], own[2], shapes[element, point, VOLUME]
            cohesion, sine, ratio = (
                share * surface[0],
                share * surface[1],
                lanes(layout.moduli[element, point, 2]),
            )
            if layout.goal >= MOVEMENT:
                sx, sy, sxy, sz, strained = _respond(
                    own, state.elastic[element, point], surface, steadied, memory
                )
                if record:
                    latest, at = state.latest, 20 * element + 5 * point
                    latest[at], latest[at + 1], latest[at + 2] = sx, sy, sxy
                    latest[at + 3], latest[at + 4] = sz, strained
            elif hoop:
                sx, sy, sxy, sz, _, _, _ = mohr_coulomb(x, y, xy, own[3], cohesion, sine, sine, ratio)
            else:
                (sx, sy, sxy), sz = plane_return(x, y, xy, cohesion, sine, ratio), lanes(0.0)
            if hoop or layout.goal >= MOVEMENT:
                own[3], local[point, 3] = own[3] + relax * (sz - own[3]), volume * (sz + sz - own[3])
            own[0], local[point, 0] = x + relax * (sx - x), volume * (sx + sx - x)
            own[1], local[point, 1] = y + relax * (sy - y), volume * (sy + sy - y)
            own[2], local[point, 2] = xy + relax * (sxy - xy), volume * (sxy + sxy - xy)
        resist(shapes, nodes, local, element, hoop, state.forces)


@inner
def _steadying(numbers: Table) -> tuple[Lanes, Lanes]:
    age = numbers[STEPS] * (1 / _STEADIED_AFTER)
    return where(age < 1.0, 0.0, 1.0), 0.1 / most(age * age * age * age * age, 1.0)


@inner
def _respond(
    own: Table, elastic: Table, surface: Table, steadied: Lanes, memory: Lanes
) -> tuple[Lanes, Lanes, Lanes, Lanes, Lanes]:
    """The stresses and the plastic shear strain of a point whose elasticity is in series with the metric.

    The share hardened lags by one iteration, and takes one step towards its own equation in each.

    Flow that is not associated can cycle for ever. Once a sample is `steadied`, the friction that exceeds the
    dilation acts on a running mean of the pressure, whose `memory` of each new value fades. That leaves an
    associated problem, which settles. After Krabbenhoft, Karim, Lyamin and Sloan (2012).
    """
    x, y, xy, z = own[0] - elastic[0], own[1] - elastic[1], own[2] - elastic[2], own[3] - elastic[3]
    shear, cohesion, sine, share = elastic[SHEAR_SHARE], surface[0], surface[1], own[4]
    swell = (elastic[BULK_SHARE] - shear) * (x + y + z) * (1 / 3)
    scale = share / (1.0 - sine + share * sine)
    # Rowe's stress–dilatancy, with no contraction.
    dilation = most(scale * sine - elastic[CRITICAL], 0.0) / (1.0 - scale * sine * elastic[CRITICAL])
    lagging = steadied * (scale * sine - dilation)
    x, y, xy, z, confinement, greatest, flow = mohr_coulomb(
        elastic[0] + swell + shear * x,
        elastic[1] + swell + shear * y,
        elastic[2] + shear * xy,
        elastic[3] + swell + shear * z,
        most(scale * cohesion + lagging * own[5], 0.0),
        scale * sine - lagging,
        dilation,
        elastic[LAME],
    )
    own[5] = own[5] + memory * (0.5 * (confinement + greatest) - own[5])
    strained, hardens = elastic[STRAINED] + flow * elastic[COMPLIANCE], elastic[INITIAL] > 0.0
    if some(hardens):
        relief = most(cohesion + sine * confinement, 0.0) * elastic[COMPLIANCE] / (0.75 - 0.75 * sine)
        share = hardened(strained + relief * share, elastic[INITIAL], elastic[UNLOADING] - relief)
        own[4] = where(hardens, most(share, 1e-6), 1.0)
    return x, y, xy, z, strained


@inner
def _return_links(layout: Layout, arms: Table, state: State) -> None:
    unknowns, moves, forces, relax = layout.unknowns, state.moves, state.forces, layout.relax
    share, first = state.numbers[MOBILISED], 20 * len(layout.nodes)
    steadied, memory = _steadying(state.numbers)
    for link in range(len(layout.springs)):
        own, law, springs = state.traction[link], state.laws[link], layout.springs[link]
        opening = slip = lanes(0.0)
        for k in range(layout.starts[link], layout.starts[link + 1]):
            move = moves[unknowns[k] >> 1, unknowns[k] & 1]
            opening, slip = opening + arms[k, 0] * move, slip + arms[k, 1] * move
        normal, shear = own[0] + relax * springs[0] * opening, own[1] + relax * springs[1] * slip
        cohesion, friction = share * law[COHESION], share * law[FRICTION]
        if layout.goal >= MOVEMENT:
            cohesion, friction = cohesion - steadied * friction * own[2], friction - steadied * friction
        pressed, held = link_return(
            law[OFFSETS] + law[SHARES] * normal,
            law[OFFSETS + 1] + law[SHARES + 1] * shear,
            cohesion,
            friction,
            friction * (springs[0] / springs[1] if layout.goal < MOVEMENT else 0.0),
            law[LOW],
            law[HIGH],
        )
        if layout.goal >= MOVEMENT:
            state.latest[first + 2 * link], state.latest[first + 2 * link + 1] = pressed, held
            own[2] = own[2] + memory * (pressed - own[2])
        own[0], own[1] = normal + relax * (pressed - normal), shear + relax * (held - shear)
        normal, shear = pressed + pressed - normal, held + held - shear
        for k in range(layout.starts[link], layout.starts[link + 1]):
            pair, way = unknowns[k] >> 1, unknowns[k] & 1
            forces[pair, way] = forces[pair, way] - (arms[k, 0] * normal + arms[k, 1] * shear)


@inner
def _steer(layout: Layout, state: State, compliance: Lanes) -> Lanes:
    """Set the movements, and any load that keeps them at their pace. Gives the estimate."""
    numbers, solved = state.numbers, state.forces
    if layout.goal in (LOAD, REACTION):
        load = -_dot(state.live, solved) / compliance
        load = load + (numbers[PACE] if layout.goal == LOAD else numbers[PACE] / compliance)
        for pair in range(len(solved)):
            for way in range(2):
                state.moves[pair, way] = solved[pair, way] + load * state.response[pair, way]
        return load
    _copy(solved, state.moves)
    return 1.0 / numbers[MOBILISED]
