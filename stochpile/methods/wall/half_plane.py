"""The ground on each side of a wall as an elastic body, in cosine modes of pressure. Compiled.

A mode's movement of the ground shifts the far ends of stiff local springs. The energy is convex in the
wall's shape and the modes together. Each Newton step eliminates the shape, and solves for the modes.
"""

import math
from typing import NamedTuple

from stochpile.arrays import Array
from stochpile.compiled import jit
from stochpile.methods.wall.columns import ELASTIC
from stochpile.methods.wall.pressures import DIG, GAINED, REST
from stochpile.methods.wall.solver import (
    BENDING,
    FOUND,
    HEAD_MOMENT,
    HEAD_SHEAR,
    MOST_ITERATIONS,
    START,
    STIFFNESS,
    UNSOLVED,
    Work,
    line_search,
    linearise,
    look_ahead,
    reaction,
    standing,
)
from stochpile.methods.wall.stepping import DIGS, Given, Results, State, begin, load, record
from stochpile.numerics.batches import scratch
from stochpile.numerics.beam.coupling import eliminate_beam, factorise, substitute
from stochpile.numerics.beam.elements import GAUSS, WEIGHTS, advance, condense, free_head
from stochpile.numerics.lane_functions import log
from stochpile.numerics.lanes import (
    Lanes,
    Table,
    inline,
    inner,
    lanes,
    least,
    most,
    some,
    sqrt,
    table,
    tables,
    where,
)

MODES = 12
_SOFTEST = 1.0  # kPa
_SINE = tuple((-1) ** n / math.factorial(2 * n + 1) for n in range(8, -1, -1))
# At a Gauss point on one side: cos(π·s), and how far a mode of unit size moves the ground.
COSINE, GIVES = range(2)


class Modes(NamedTuple):
    """Scratch tables for one batch. The modes behind the wall come first, and then those in front."""

    stiffness: Table  # of each side's ground alone
    held: Table  # that stiffness times the modes' sizes
    matrix: Table
    vector: Table
    loads: Table  # on the wall, from a mode of unit size
    slips: Table  # of the ground at the Gauss points, in a step
    sums: Table
    carried: Table
    links: Table

    @classmethod
    def of(cls, elements: int) -> "Modes":
        both = 2 * MODES
        sizes = (2, MODES, MODES), (both,), (both, both), (both,), (elements, both, 3), (elements, 3, 2)
        return cls(*(scratch(*size) for size in (*sizes, (both,), (both, 4), (elements, 3, 2, 2))))


@jit()
def build_in_continuum(
    given: Given, results: Results, room: State, lengths: Array, terms: Array, rooms: Work, more_rooms: Modes
) -> None:
    """`lengths` are those of the walls along the cut, and `terms` the parts of a side's flexibility."""
    state, work, modes = tables(room), tables(rooms), tables(more_rooms)
    for batch in range(len(given.nodes)):
        depths = table(given.nodes)[batch]
        begin(given, batch, state)
        for step in range(len(given.plan)):
            for side in range(min(step, 1), 1 + given.plan[step, DIGS]):
                top = table(given.steps.shaped)[step, DIG] if side else lanes(0.0)
                _face(depths, top, table(lengths)[batch], side, terms, state, modes)
            load(given, batch, step, state)
            _balance(depths, state, work, modes)
            record(given, batch, step, state, results)


@inner
def _face(
    depths: Table, top: Lanes, length: Lanes, side: int, terms: Array, state: State, modes: Modes
) -> None:
    """The springs and the modes' stiffness of the ground on one side, which begins at `top`."""
    height, poisson = most(depths[len(depths) - 1] - top, 1e-3), lanes(0.0)
    for e in range(len(depths) - 1):
        h = depths[e + 1] - depths[e]
        for g in range(3):
            own = least(state.ground[e, g, ELASTIC + 1], 0.5)
            poisson += where(depths[e] + h * GAUSS[g] > top, h * WEIGHTS[g] * own, 0.0)
    poisson /= height
    direct, surface = 3 - 4 * poisson, 4 * (1 - poisson) * (1 - 2 * poisson)
    even = (direct + 1 + surface) * log(length / height) - surface
    # The local springs take the part of the flexibility that is finer than the last mode. Both are in
    # units of the height over 4π·G·(1 − ν).
    local = direct / (1.5 * MODES)
    scale, per_height = 4 * math.pi * (1 - poisson) / (local * height), 1 / height
    for e in range(len(depths) - 1):
        for g in range(3):
            ground, link = state.ground[e, g], modes.links[e, g, side]
            below = depths[e] + (depths[e + 1] - depths[e]) * GAUSS[g] - top
            stiffness = scale * most(ground[ELASTIC], _SOFTEST) / (2 + 2 * least(ground[ELASTIC + 1], 0.5))
            state.stiffness[e, g, side], link[COSINE] = stiffness, _cos_pi(most(below * per_height, 0.0))
            link[GIVES] = where(below > 0, 1 / sqrt(stiffness * height), 0.0)
    shares = direct / local, (1 + surface) / local, 1 / local, even / local, lanes(-1.0)
    for i in range(MODES):
        for j in range(i + 1):
            total = lanes(0.0)
            for term in range(len(shares)):
                total += shares[term] * terms[term, i, j]
            modes.matrix[i, j] = total
    factorise(modes.matrix, MODES)
    for i in range(MODES):
        for j in range(MODES):
            modes.stiffness[side, i, j] = 1.0 if i == j else 0.0
        substitute(modes.matrix, modes.stiffness[side, i], MODES)


@inline
def _cos_pi(share: Lanes) -> Lanes:
    """cos(π·share), for a share from 0 to 1."""
    angle, total = math.pi * (0.5 - share), lanes(0.0)
    for coefficient in _SINE:
        total = total * angle * angle + coefficient
    return angle * total


@inner
def _balance(z: Table, state: State, work: Work, modes: Modes) -> None:
    """As on springs, starting with the modes at nothing."""
    own, springs, props, bent, at = state.wall, state.sides, state.supports, state.shape, state.moved
    active = standing(z, own, springs, props)
    for i in range(2 * MODES):
        modes.held[i] = 0.0
    for e in range(len(z) - 1):
        work.bending[e] = own[BENDING]
    for iteration in range(MOST_ITERATIONS + 1):
        force, head = linearise(z, own, springs, props, bent, at, iteration, active, work)
        if not some(active) or iteration == MOST_ITERATIONS:
            break
        _couple(z, springs, at, state.memory, modes.links, modes)
        dy, dr, decrement, _ = free_head(head, own[HEAD_SHEAR], own[HEAD_MOMENT])
        beam = work.bending, work.springs, work.props, work.factors
        eliminate_beam(z, *beam, dy, dr, modes.loads, modes.matrix, modes.vector, modes.carried)
        factorise(modes.matrix, 2 * MODES)
        decrement += substitute(modes.matrix, modes.vector, 2 * MODES)
        _slip(modes.links, modes, work.springs)
        head = condense(z, work.bending, bent, work.springs, work.props, work.laws, work.factors)
        dy, dr, _, _ = free_head(head, own[HEAD_SHEAR], own[HEAD_MOMENT])
        curvature = look_ahead(z, own, dy, dr, work) + _look_ahead(modes, work.ahead)
        share, balanced = line_search(z, springs, props, bent, at, work, curvature, decrement, force, active)
        share = where(active, share, 0.0)
        advance(bent, work.step, share)
        _advance(modes, springs, share)
        active &= ~balanced
    own[UNSOLVED] = where(active, 1.0, own[UNSOLVED])


@inner
def _couple(depths: Table, sides: Table, moved: Table, memory: Table, links: Table, modes: Modes) -> None:
    """The modes' tangent stiffness with the wall held, what is out of balance on them, and their loads on it."""
    matrix, vector, sums = modes.matrix, modes.vector, modes.sums
    for side in range(2):
        first = side * MODES
        for i in range(MODES):
            vector[first + i], sums[i], sums[MODES + i] = -modes.held[first + i], 0.0, 0.0
        for e in range(len(links)):
            for g in range(3):
                spring, link, kept = sides[e, g, side], links[e, g, side], memory[e, g]
                tangent = reaction(spring, moved[e, g])[1] * link[GIVES]
                weight = (depths[e + 1] - depths[e]) * WEIGHTS[g] * link[GIVES]
                pushed = weight * (spring[FOUND] - (kept[REST + side] + kept[GAINED + side]))
                before, wave, twice, weight = (
                    link[COSINE],
                    lanes(1.0),
                    2 * link[COSINE],
                    0.5 * weight * tangent,
                )
                for i in range(MODES):
                    vector[first + i] += pushed * wave
                    sums[i] += weight * wave
                    modes.loads[e, first + i, g] = -tangent * wave
                    before, wave = wave, twice * wave - before
                for i in range(MODES, 2 * MODES - 1):
                    sums[i] += weight * wave
                    before, wave = wave, twice * wave - before
        # The product of two cosines is half the sum of those of their sum and their difference.
        for i in range(MODES):
            for j in range(first):
                matrix[first + i, j] = 0.0
            for j in range(i + 1):
                matrix[first + i, first + j] = modes.stiffness[side, i, j] + sums[i + j] + sums[i - j]


@inner
def _slip(links: Table, modes: Modes, springs: Table) -> None:
    """How far the modes' step moves the ground; and add what that changes to the reactions on the wall."""
    for e in range(len(links)):
        for g in range(3):
            for side in range(2):
                link = links[e, g, side]
                before, wave, twice, total = link[COSINE], lanes(1.0), 2 * link[COSINE], lanes(0.0)
                for i in range(MODES):
                    total += wave * modes.vector[side * MODES + i]
                    before, wave = wave, twice * wave - before
                modes.slips[e, g, side] = link[GIVES] * total
                springs[e, 1, g] += modes.loads[e, side * MODES, g] * total


@inner
def _look_ahead(modes: Modes, ahead: Table) -> Lanes:
    """Take the ground's step from the wall's, and return twice its energy. Its forces go to `sums`."""
    for e in range(len(ahead)):
        for g in range(3):
            for side in range(2):
                ahead[e, g, side] -= modes.slips[e, g, side]
    energy = lanes(0.0)
    for side in range(2):
        for i in range(MODES):
            force = lanes(0.0)
            for j in range(MODES):
                force += modes.stiffness[side, i, j] * modes.vector[side * MODES + j]
            modes.sums[side * MODES + i] = force
            energy += force * modes.vector[side * MODES + i]
    return energy


@inner
def _advance(modes: Modes, sides: Table, share: Lanes) -> None:
    still = share == 0
    for i in range(2 * MODES):
        modes.held[i] += where(still, 0.0, share * modes.sums[i])
    for e in range(len(sides)):
        for g in range(3):
            for side in range(2):
                spring = sides[e, g, side]
                spring[START] -= where(still, 0.0, share * spring[STIFFNESS] * modes.slips[e, g, side])
