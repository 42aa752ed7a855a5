"""The Newton step of the whole group: each channel is condensed to its head and the ground's terms."""

from stochpile.methods.group.cap.joint import layout as at
from stochpile.methods.group.cap.joint.beams import at_head, condense_beam, push_ground
from stochpile.methods.group.cap.joint.layout import Frame, Shafts, Work
from stochpile.methods.group.cap.joint.springs import condense_bar, spread_bar
from stochpile.methods.lateral.p_y import layout as p_y
from stochpile.methods.lateral.p_y.layout import Inputs, State
from stochpile.numerics.beam.elements import spread
from stochpile.numerics.dense import eliminate
from stochpile.numerics.lanes import Lanes, Mask, Table, inner, lanes, where


@inner
def along(link: Table, values: Table) -> Lanes:
    """The movement for the cap's part of the unknowns, or of their step."""
    total, first = lanes(0.0), len(values) - len(link)
    for i in range(len(link)):
        total += link[i] * values[first + i]
    return total


@inner
def _answer(
    given: Inputs,
    twisted: bool,
    depths: Table,
    state: State,
    frame: Frame,
    shafts: Shafts,
    work: Work,
    c: int,
    live: float,
    forces: Table,
    last: bool,
) -> tuple[Lanes, Mask]:
    """Fill a channel's `forces` after its `moves`, and its head's tangent. Returns the work, and where it is stable.

    With `live` 0 the forces are those of the moves alone. The `last` answer also fills the channel's step.
    """
    channels = len(frame.heads) // len(shafts.piles)
    pile, plane, moves, tangent = c // channels, c % channels, work.moves[c], work.tangent[c]
    moved = live * (frame.heads[c, at.MOVED] + along(frame.links[c, 0], work.unknowns)) + moves[0]
    done, stable, grounded = lanes(0.0), lanes(1.0) > 0, len(moves) > 2
    if plane == 0:
        bar = work.bars[pile]
        if grounded or not last:
            forces[1], tangent[0, 0] = condense_bar(bar, shafts.shapes, moves, live)
            forces[0] = forces[1] + tangent[0, 0] * moved - live * shafts.piles[pile, at.PUSHED]
            forces[1] = 0.0
        else:
            forces[0] += tangent[0, 0] * moves[0]
        if grounded or last:
            done = spread_bar(bar, shafts.shapes, moved, live, forces)
        return done, stable
    r, spring = c - pile - 1, given.pile[p_y.HEAD_SPRING]
    if grounded or not last:
        stable = condense_beam(depths, state, work, r, twisted, frame.shapes, moves, live)
    below, head = work.condensed[r], state.shape[r, 0]
    dy = moved - live * head[0]
    lag = live * (frame.heads[c, at.TURNED] + along(frame.links[c, 1], work.unknowns) - head[1]) + moves[1]
    dr, forces[0], forces[1] = at_head(below, spring, live * given.rows[r, p_y.HEAD_MOMENT], dy, lag)
    if grounded or last:
        spread(depths, state.factors[r], dy, dr, state.step[r])
    if last:
        sprung = where(spring >= p_y.UNBOUNDED, 0.0, spring * (moves[1] - dr) * (moves[1] - dr))
        return below[5] + dy * (below[0] * dy + 2 * below[1] * dr) + below[2] * dr * dr + sprung, stable
    if grounded:
        push_ground(depths, state, r, work.shift[r], frame.shapes, live, forces)
    inverse = 1 / (below[2] + spring)
    tangent[0, 0], tangent[1, 1] = below[0] - below[1] * below[1] * inverse, below[2] * spring * inverse
    tangent[0, 1] = below[1] * spring * inverse
    return done, stable & (inverse > 0)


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
        for i in range(first):
            row, ground, own = equations[i], frame.ground[i], c * terms
            for column in range(-3, terms):
                # The forces, their tangents to the head's two moves, and those to each term.
                total = lanes(0.0)
                for term in range(terms):
                    value = forces[2 + term] if column == -3 else k[2 + term, 2 + column]
                    total += ground[own + term] * value
                total *= weight
                if column >= 0:
                    row[own + column] = total + (1.0 if own + column == i else 0.0)
                elif column == -3:
                    row[size] -= total
                else:
                    for j in range(count):
                        row[first + j] += total * link[2 + column, j]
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
    """Fill every step, and the channels' forces after it. Returns its work on the piles, and where it is stable."""
    terms, total, stable = len(work.moves[0]) - 2, lanes(0.0), lanes(1.0) > 0
    for last in (False, True):
        for c in range(len(frame.heads)):
            moves = work.moves[c]
            for unit in range(terms if last else 0, terms + 1):
                for i in range(2):
                    moves[i] = along(frame.links[c, i], work.step) if last else lanes(0.0)
                for term in range(terms):
                    moves[2 + term] = work.step[c * terms + term] if last else lanes(1.0 * (term == unit))
                live, forces = (1.0, work.forces[c]) if unit == terms else (0.0, work.tangent[c, 2 + unit])
                done, sound = _answer(
                    given, twisted, depths, state, frame, shafts, work, c, live, forces, last
                )
                total, stable = total + frame.heads[c, at.WEIGHT] * done if last else total, stable & sound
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
