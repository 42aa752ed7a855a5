"""A solution's secant stiffnesses, from which the next solution of much the same piles can start.

They are (samples, rows·elements·6): of each element, those of its three springs and then of its bending. A sample
whose first bending stiffness is zero has none.
"""

from numpy import uintp

from stochpile.arrays import Array
from stochpile.methods.lateral.p_y.layout import COUNT, MULTIPLIER, STIFFNESS, Inputs, Mesh, State
from stochpile.numerics.beam.elements import curvatures, deflections
from stochpile.numerics.lanes import WIDTH, Mask, Table, inner, lanes, where


@inner
def fetch(kept: Array, first: int, into: Array) -> None:
    for i in range(len(into)):
        for lane in range(WIDTH):
            into[i, lane] = kept[min(first + lane, len(kept) - 1), i]


@inner
def store(source: Array, first: int, kept: Array) -> None:
    for lane in range(min(WIDTH, len(kept) - first)):
        own = kept[first + lane]
        for i in range(len(own)):
            own[i] = source[i, lane]


@inner
def recall(secants: Table, state: State) -> None:
    """Put the secants in place of the guessed ones that `start` has laid out."""
    known, elements = secants[3] > 0, len(state.shape[0]) - 1
    for r in range(len(state.shape)):
        for e in range(elements):
            laws, first = state.laws[r, e], 6 * (r * elements + e)
            for g in range(3):
                # An element that had no spring may have one now, since the mesh follows the load.
                k = where(known & (secants[first + g] > 0) & (laws[0, g] > 0), secants[first + g], laws[0, g])
                if len(state.drift):
                    laws[1, g] += (laws[0, g] - k) * state.drift[r, e, g]
                laws[0, g], laws[2, g] = k, where(known, secants[first + 3 + g] * laws[2, g], laws[2, g])


@inner
def remember(mesh: Mesh, state: State, solved: Mask, secants: Table) -> None:
    """Bending is kept as a share of the section's first stiffness, so that it suits an element that changes section."""
    elements = len(mesh.depths) - 1
    for r in range(len(state.shape)):
        for e in range(elements):
            node, laws, first = state.shape[r, e], state.laws[r, e], 6 * (r * elements + e)
            y, bending = deflections(node, mesh.depths[e + 1] - mesh.depths[e]), curvatures(node)
            for g in range(3):
                slip = y[g] - state.drift[r, e, g] if len(state.drift) else y[g]
                p = laws[1, g] + state.push[r, e, g] if len(state.push) else laws[1, g]
                elastic = bending[g] * mesh.sections[e, STIFFNESS]
                secants[first + g] = where(abs(slip) > 1e-30, p / slip, 0.0)
                secants[first + 3 + g] = where(abs(elastic) > 1e-30, laws[3, g] / elastic, 1.0)
    secants[3] = where(solved, secants[3], 0.0)


@inner
def climb(ladder: Array, lengths: Array, into: Array) -> None:
    """For each lane, the secants of the rung at its active length; zeros off the ladder. See `first_guess.py`."""
    rungs = len(ladder) - 1
    for lane in range(WIDTH):
        place = (lengths[lane] - ladder[0, 0]) / (ladder[rungs, 0] - ladder[0, 0])
        on = 0 < place < 1
        rung = ladder[int(place * rungs + 0.5) if on else 0]
        for e in range(len(rung) // 3):
            for g in range(3):
                into[e, g, lane] = on * rung[uintp(1 + 3 * e + g)]


@inner
def adopt(secants: Table, given: Inputs, mesh: Mesh, state: State) -> None:
    """Put a rung's secants in place of the guessed ones, shared among the rows by their multipliers."""
    piles, strength, on = lanes(0.0), lanes(0.0), secants[0, 0] > 0
    for r in range(len(given.rows)):
        row = given.rows[r]
        piles, strength = piles + row[COUNT], strength + row[COUNT] * row[MULTIPLIER]
    for r in range(len(given.rows)):
        scale = given.sections[0, STIFFNESS] * given.rows[r, MULTIPLIER] * piles / strength
        for e in range(len(mesh.depths) - 1):
            laws, own = state.laws[r, e], where(mesh.runs[e] < 0, 0.0, scale)
            for g in range(3):
                laws[0, g] = where(on, own * secants[e, g], laws[0, g])
