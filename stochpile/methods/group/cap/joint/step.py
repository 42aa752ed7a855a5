"""The Newton step of the whole group: each channel is condensed to its head and the ground's terms."""

from stochpile.methods.group.cap.joint import layout as at
from stochpile.methods.group.cap.joint.beams import condense_beam
from stochpile.methods.group.cap.joint.layout import Frame, Shafts, Work
from stochpile.methods.group.cap.joint.springs import condense_bar, couple_bar, spread_bar
from stochpile.methods.lateral.p_y import layout as p_y
from stochpile.methods.lateral.p_y.layout import Inputs, State
from stochpile.numerics.beam.elements import spread
from stochpile.numerics.dense import eliminate
from stochpile.numerics.lanes import Lanes, Mask, Table, inline, inner, lanes, where

_ROWS = 4


@inner
def along(link: Table, values: Table) -> Lanes:
    """The movement for the cap's part of the unknowns, or of their step."""
    total, first = lanes(0.0), len(values) - len(link)
    for i in range(len(link)):
        total += link[i] * values[first + i]
    return total


@inner
def _bar_answer(frame: Frame, shafts: Shafts, work: Work, c: int, pile: int, last: bool) -> Lanes:
    """Fill an axial channel's forces after its moves, and its tangent; or `last` its step, whose work is returned."""
    bar, moves, forces, tangent = work.bars[pile], work.moves[c], work.forces[c], work.tangent[c]
    settlement = frame.heads[c, at.MOVED] + along(frame.links[c, 0], work.unknowns) + moves[0]
    if len(moves) > 2 or not last:
        carried, tangent[0, 0] = condense_bar(bar, shafts.shapes, moves)
        forces[0] = carried + tangent[0, 0] * settlement - shafts.piles[pile, at.PUSHED]
    else:
        forces[0] += tangent[0, 0] * moves[0]
    if len(moves) > 2 and not last:
        couple_bar(bar, shafts.shapes, settlement, forces, tangent)
    return spread_bar(bar, settlement) if last else lanes(0.0)


@inner
def _beam_answer(
    given: Inputs,
    twisted: bool,
    depths: Table,
    state: State,
    frame: Frame,
    work: Work,
    c: int,
    r: int,
    last: bool,
) -> tuple[Lanes, Mask]:
    """The same for a lateral channel, and where it is stable."""
    moves, forces, tangent, spring = (
        work.moves[c],
        work.forces[c],
        work.tangent[c],
        given.pile[p_y.HEAD_SPRING],
    )
    below, head, stable = work.condensed[r], state.shape[r, 0], lanes(1.0) > 0
    dy = frame.heads[c, at.MOVED] + along(frame.links[c, 0], work.unknowns) + moves[0] - head[0]
    lag = frame.heads[c, at.TURNED] + along(frame.links[c, 1], work.unknowns) + moves[1] - head[1]
    if len(moves) > 2 or not last:
        stable = condense_beam(depths, state, work, c, r, twisted, frame.shapes, last)
    yy, yr, rr, shear, moment = below[0], below[1], below[2], below[3], below[4]
    fixed, inverse = spring >= p_y.UNBOUNDED, 1 / (rr + spring)
    dr = where(fixed, lag, (given.rows[r, p_y.HEAD_MOMENT] + spring * lag - moment - yr * dy) * inverse)
    forces[0], forces[1] = shear + yy * dy + yr * dr, moment + yr * dy + rr * dr
    if last:
        spread(depths, state.factors[r], dy, dr, state.step[r])
        sprung = where(fixed, 0.0, spring * (moves[1] - dr) * (moves[1] - dr))
        return below[5] + dy * (yy * dy + 2 * yr * dr) + rr * dr * dr + sprung, stable
    # The head's own rotation is eliminated, and the cap's takes its place.
    passed = spring * inverse
    tangent[0, 0], tangent[0, 1], tangent[1, 1] = yy - yr * yr * inverse, yr * passed, rr * passed
    for s in range(len(moves) - 1, 1, -1):
        row = tangent[s]
        forces[s] += row[0] * dy + row[1] * dr
        for t in range(2, s + 1):
            row[t] = tangent[t, s] = row[t] - row[1] * inverse * tangent[t, 1]
        row[0], row[1] = row[0] - row[1] * inverse * yr, row[1] * passed
    return lanes(0.0), stable & (inverse > 0)


@inline
def _dot(row: Table, first: int, values: Table) -> Lanes:
    """Of a channel's terms."""
    total = lanes(0.0)
    for term in range(len(values) - 2):
        total += row[first + term] * values[2 + term]
    return total


@inner
def _assemble(frame: Frame, work: Work) -> None:
    """The ground's equations, movement + flexibility·forces = 0, and then the cap's equilibrium."""
    size, first, equations = len(work.unknowns), len(frame.ground), work.equations
    count, terms = size - first, len(work.moves[0]) - 2
    for i in range(size):
        for j in range(first, size):
            equations[i, j] = 0.0
        equations[i, size] = -work.unknowns[i] if i < first else frame.loads[i - first]
    for c in range(len(frame.heads)):
        link, weight, forces, k = frame.links[c], frame.heads[c, at.WEIGHT], work.forces[c], work.tangent[c]
        for i in range(count):
            row, moved, turned = equations[first + i], weight * link[0, i], weight * link[1, i]
            shear, moment = k[0, 0] * moved + k[0, 1] * turned, k[0, 1] * moved + k[1, 1] * turned
            row[size] -= forces[0] * moved + forces[1] * turned
            for j in range(count):
                row[first + j] += shear * link[0, j] + moment * link[1, j]
            for term in range(terms):
                row[c * terms + term] = k[2 + term, 0] * moved + k[2 + term, 1] * turned
    # A few rows at a time, so that they and a channel's tangent stay in the cache.
    for start in range(0, first, _ROWS):
        for c in range(len(frame.heads)):
            weight, own = frame.heads[c, at.WEIGHT], c * terms
            for i in range(start, min(start + _ROWS, first)):
                row, ground = equations[i], frame.ground[i]
                row[size] -= weight * _dot(ground, own, work.forces[c])
                for term in range(terms):
                    row[own + term] = weight * _dot(ground, own, work.tangent[c, 2 + term])
                # The tangents are symmetric, so the cap's rows hold the terms' forces for its movements.
                for j in range(first, size):
                    total, pushes = row[j], equations[j]
                    for term in range(own, own + terms):
                        total += ground[term] * pushes[term]
                    row[j] = total
    for i in range(first):
        equations[i, i] += 1.0
    for face in range(len(frame.faces)):
        link = frame.face_links[face]
        for i in range(count):
            equations[first + i, size] -= work.faces[1, face] * link[i]
            for j in range(count):
                equations[first + i, first + j] += work.faces[0, face] * link[i] * link[j]


@inner
def joint_step(
    given: Inputs, twisted: bool, depths: Table, state: State, frame: Frame, shafts: Shafts, work: Work
) -> tuple[Lanes, Mask]:
    """Fill every step, and the heads' forces after it. Returns its work on the piles, and where it is stable."""
    terms, channels = len(work.moves[0]) - 2, len(frame.heads) // len(work.bars)
    total, stable = lanes(0.0), lanes(1.0) > 0
    for last in (False, True):
        for c in range(len(frame.heads)):
            moves, pile = work.moves[c], c // channels
            for i in range(2):
                moves[i] = along(frame.links[c, i], work.step) if last else lanes(0.0)
            for term in range(terms):
                moves[2 + term] = work.step[c * terms + term] if last else lanes(0.0)
            if c % channels:
                done, sound = _beam_answer(given, twisted, depths, state, frame, work, c, c - pile - 1, last)
                stable &= sound
            else:
                done = _bar_answer(frame, shafts, work, c, pile, last)
            total += frame.heads[c, at.WEIGHT] * done
        if not last:
            _assemble(frame, work)
            eliminate(work.equations)
            for i in range(len(work.step)):
                work.step[i] = work.equations[i, len(work.step)]
                if i >= len(frame.ground):
                    stable &= work.equations[i, i] > 0
    for face in range(len(frame.faces)):
        work.faces[3, face] = along(frame.face_links[face], work.step)
        total += work.faces[0, face] * work.faces[3, face] * work.faces[3, face]
    return total, stable
