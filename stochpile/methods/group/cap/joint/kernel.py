"""The compiled entry to the joint iteration."""

from typing import NamedTuple

from stochpile.arrays import Array
from stochpile.compiled import jit
from stochpile.methods.group.cap.joint import layout as at
from stochpile.methods.group.cap.joint.beams import shift_ground
from stochpile.methods.group.cap.joint.layout import Frame, Shafts, Work
from stochpile.methods.group.cap.joint.newton import iterate, move_springs, press
from stochpile.methods.group.cap.joint.springs import guess_bar, guess_faces, lay_bar
from stochpile.methods.group.cap.joint.step import along, joint_step
from stochpile.methods.lateral.p_y import layout as p_y
from stochpile.methods.lateral.p_y.extras import lay_out
from stochpile.methods.lateral.p_y.kernel import REACH, START, finish
from stochpile.methods.lateral.p_y.layout import Batch, Inputs, Mesh, Plan, Room, State
from stochpile.methods.lateral.p_y.linearise import start
from stochpile.methods.lateral.p_y.memory import fetch, recall, remember, store
from stochpile.methods.lateral.p_y.mesh import active_length, furnish, place_nodes
from stochpile.methods.status import Status
from stochpile.numerics.batches import read, write
from stochpile.numerics.beam.recovery import profiles
from stochpile.numerics.lanes import WIDTH, Lanes, Table, inner, lanes, most, tables, where

_UNSOLVED = float(Status.UNSOLVED)
# In diameters: the deflection that the first survey adds to the load's, and that which the others add to the cap's.
_REFERENCE, _SLIGHT = 1e-3, 1e-7
_SURVEYS = 2


class Traffic(NamedTuple):
    """Arrays (samples or 1, n), and the (n, WIDTH) that a batch of each is read into or written from.

    The t–z springs have their samples last, and are read as the piles are.
    """

    sources: tuple[Array, ...]
    rooms: tuple[Array, ...]
    results: tuple[Array, ...]
    found: tuple[Array, ...]
    springs: Batch


@inner
def _survey(
    given: Inputs, plan: Plan, mesh: Mesh, frame: Frame, unknowns: Table, added: float, points: Table
) -> tuple[Lanes, Lanes]:
    """`active_length` for the heads' moves, with so many diameters added."""
    planes = len(given.rows) // len(frame.scales)
    for r in range(len(given.rows)):
        c, row = r + r // planes + 1, given.rows[r]
        moved = frame.heads[c, at.MOVED] + along(frame.links[c, 0], unknowns)
        turned = frame.heads[c, at.TURNED] + along(frame.links[c, 1], unknowns)
        row[p_y.DEFLECTION] = abs(moved) + added * given.sections[0, p_y.DIAMETER]
        row[p_y.ROTATION] = where(given.pile[p_y.HEAD_SPRING] > 0, turned, 0.0)
    length, deflection = active_length(given, plan, mesh, points)
    return most(length, given.pile[p_y.LEAST_LENGTH]), deflection


@jit()
def solve_group(
    batch: Batch,
    plan: Plan,
    arrays: tuple[Inputs, Mesh, State, Room],
    wanted: Array,
    results: tuple[Array, Array, Array],
    secants: Array,
    rare: bool,
    joint: tuple[Frame, Shafts, Work, State],
    traffic: Traffic,
    limits: tuple[int, float],
) -> None:
    """Fill the results as `solve_piles` does, with the rows' heads where the cap's equilibrium puts them.

    The mesh and the first guess come from linear solutions on the survey's grid, whose state ends `joint`.
    In place of the capacity comes the active length that suits the equilibrium.
    """
    given, mesh, state, room = tables(arrays[0]), tables(arrays[1]), tables(arrays[2]), tables(arrays[3])
    frame, shafts, work, rough = tables(joint[0]), tables(joint[1]), tables(joint[2]), tables(joint[3])
    survey, rows = Mesh(room.survey, mesh.springs, mesh.sections, mesh.runs, mesh.spans), given.rows
    zero, one, grounded = lanes(0.0), lanes(1.0), len(frame.ground) > 0
    planes, everywhere = len(rows) // len(work.bars), one > 0
    for first in range(0, results[0].shape[1], WIDTH):
        read(batch.packed, batch.starts, first, batch.room)
        for i in range(len(traffic.sources)):
            if first == 0 or len(traffic.sources[i]) > 1:
                fetch(traffic.sources[i], first, traffic.rooms[i])
        read(traffic.springs.packed, traffic.springs.starts, first, traffic.springs.room)
        terms = len(work.moves[0]) - 2
        for i in range(len(frame.ground)):
            for term in range(terms):
                frame.ground[i, i - i % terms + term] += frame.own[i // terms, i % terms, term]
        for i in range(len(work.unknowns)):
            work.unknowns[i] = 0.0
        for face in range(len(frame.faces)):
            work.faces[2, face] = frame.faces[face, at.REST]
        for pile in range(len(work.bars)):
            lay_bar(shafts, shafts.piles[pile], work.bars[pile])
            work.axial[pile] = work.forces[pile * (planes + 1), 0] = 0.0
        place_nodes(given, plan.above, survey.depths, one, first >= 0)
        furnish(given, survey)
        sound, length, added = everywhere, one, _REFERENCE
        # In moving ground the mesh is given.
        for stage in range(_SURVEYS * grounded, _SURVEYS + 1):
            last = stage == _SURVEYS
            current, held = (mesh, state) if last else (survey, rough)
            if last or stage == 0:
                press(rows, frame, shafts, work, one, everywhere)
            length, deflection = _survey(given, plan, survey, frame, work.unknowns, added, room.points)
            length = where(given.pile[p_y.ACTIVE_LENGTH] > 0, given.pile[p_y.ACTIVE_LENGTH], length)
            given.pile[p_y.LOAD], added = zero, _SLIGHT
            if last:
                place_nodes(given, plan.above, mesh.depths, REACH * length, first < 0)
                furnish(given, mesh)
            for i in range(len(given.movement)):
                deflection = most(deflection, 0.3 * abs(given.movement[i, p_y.FIRST]))
            if len(held.drift):
                lay_out(given.movement, p_y.MOVEMENT_SHARE, given, current, held.drift)
            if len(held.push):
                lay_out(given.push, p_y.PUSH_SHARE, given, current, held.push)
            start(given, plan, current, held, length, START * deflection, room.points)
            guess_faces(frame.faces, work.faces)
            for pile in range(len(work.bars)):
                guess_bar(shafts.peaks, work.bars[pile])
            if not last:
                sound &= joint_step(given, plan.twisted, survey.depths, rough, frame, shafts, work)[1]
                move_springs(work, one, everywhere)
        if len(secants):
            fetch(secants, first, arrays[3].secants)  # type: ignore[arg-type]
            recall(room.secants, state)
        solved, spent = iterate(
            given, plan, mesh, state, frame, shafts, work, room.points, sound, limits, rare
        )
        if len(secants):
            remember(mesh, state, solved, room.secants)
            store(arrays[3].secants, first, secants)  # type: ignore[arg-type]
        move_springs(work, one, everywhere)
        press(rows, frame, shafts, work, one, everywhere)
        room.found[1] = _survey(given, plan, mesh, frame, work.unknowns, added, room.points)[0]
        room.found[0], room.found[2], room.found[3] = where(solved, 0.0, _UNSOLVED), length, spent
        for r in range(len(rows)):
            if grounded:
                shift_ground(mesh, state, r, work.shift[r], one, everywhere)
            for i in range(2):
                state.heads[r, 3 + i] = work.forces[r + r // planes + 1, i]
            finish(given, plan, mesh, state, r, room.forces, room.found)
            if len(wanted):
                profiles(mesh.depths, state.shape[r], room.forces, wanted, room.profiles[r])
        write(arrays[3].found, first, results[0])  # type: ignore[arg-type]
        write(arrays[3].profiles.reshape(-1, WIDTH), first, results[1])  # type: ignore[attr-defined]
        for i in range(len(traffic.results)):
            store(traffic.found[i], first, traffic.results[i])
