"""The compiled entry to the p–y solver."""

from collections.abc import Callable, Iterator

from numba.core.types import Tuple, Type, float64, intp

from stochpile.arrays import Array
from stochpile.compiled import jit
from stochpile.methods.lateral.p_y import layout as at
from stochpile.methods.lateral.p_y.extras import largest_shear, lay_out, secant_stiffness, section_peaks
from stochpile.methods.lateral.p_y.layout import Batch, Inputs, Mesh, Plan, Room, State
from stochpile.methods.lateral.p_y.limits import capacity, collapses
from stochpile.methods.lateral.p_y.linearise import newton_step, start
from stochpile.methods.lateral.p_y.memory import adopt, climb, fetch, recall, remember, store
from stochpile.methods.lateral.p_y.mesh import active_length, furnish, place_nodes
from stochpile.methods.lateral.p_y.newton import iterate
from stochpile.methods.lateral.p_y.probes import read_curves
from stochpile.methods.status import Status
from stochpile.numerics.ahead import compile_ahead
from stochpile.numerics.batches import read, write
from stochpile.numerics.beam.elements import GAUSS, WEIGHTS, advance, deflections, rotations
from stochpile.numerics.beam.recovery import COUPLE, REACTION, SHEAR, profiles, recover
from stochpile.numerics.lanes import (
    _MASK,
    WIDTH,
    Table,
    _TableType,
    inner,
    lanes,
    most,
    tables,
    type_of_tables,
    where,
)

_COLLAPSED, _UNSOLVED = float(Status.COLLAPSED), float(Status.UNSOLVED)
# The mesh's reach over the active length, and the first guess over the survey's deflection. Where the path
# matters, the guess is far too small, so that the iteration comes from below.
REACH, START, _CAUTIOUS_START = 1.5, 0.3, 0.003


@inner
def finish(given: Inputs, plan: Plan, mesh: Mesh, state: State, r: int, forces: Table, found: Table) -> None:
    """Take a row's closing step, after which its reactions balance the load exactly, and fill its results."""
    shape, step, head, elements = state.shape[r], state.step[r], state.heads[r], len(mesh.depths) - 1
    if plan.secant:
        secant_stiffness(plan, mesh, state, r)
    advance(shape, step, lanes(1.0))
    ground = shape[0, 0]
    for e in range(elements):
        h, laws = mesh.depths[e + 1] - mesh.depths[e], state.laws[r, e]
        dy, dr = deflections(step[e], h), rotations(step[e], h)
        forces[e, SHEAR] = 0.0
        for g in range(3):
            forces[e, REACTION + g] = laws[1, g] + laws[0, g] * dy[g]
            forces[e, COUPLE + g] = laws[5, g] + laws[4, g] * dr[g] if plan.twisted else lanes(0.0)
        ground = where(mesh.depths[e] <= given.pile[at.SCOUR], shape[e, 0], ground)
    head[0], head[1], head[2] = shape[0, 0], shape[0, 1], ground
    head[5] = recover(mesh.depths, forces, head[3], head[4])
    head[at.MAX_SHEAR] = largest_shear(mesh.depths, forces)
    if len(head) > at.PEAKS:
        section_peaks(given, mesh.depths, forces, head)
    for i in range(len(head)):
        found[len(at.WHOLE) + r * len(head) + i] = head[i]


@inner
def _list_springs(mesh: Mesh, forces: Table, r: int, into: Table) -> None:
    """Depth, tributary length, and then each row's reaction, at every Gauss point."""
    count = 3 * (len(mesh.depths) - 1)
    for i in range(count):
        e, g = i // 3, i % 3
        h = mesh.depths[e + 1] - mesh.depths[e]
        into[i], into[count + i] = mesh.depths[e] + h * GAUSS[g], h * WEIGHTS[g]
        into[(2 + r) * count + i] = forces[e, REACTION + g]


@jit()
def solve_piles(
    batch: Batch,
    plan: Plan,
    arrays: tuple[Inputs, Mesh, State, Room],
    wanted: Array,
    shown: int,
    results: tuple[Array, Array, Array],
    secants: Array,
    rare: bool | None,
    ladder: Array,
) -> None:
    """Fill the results: scalars, profiles of the row `shown` (or of all, if negative), and the springs.

    `secants`, unless empty, are started from and renewed; see `memory.py`.
    `rare` is None unless a study needs inelastic sections, distributed moments or springs on the toe.
    `ladder`, unless empty, gives the first guess; see `first_guess.py`.
    """
    given, mesh, state, room = tables(arrays[0]), tables(arrays[1]), tables(arrays[2]), tables(arrays[3])
    survey, found = Mesh(room.survey, mesh.springs, mesh.sections, mesh.runs, mesh.spans), room.found
    based, points = rare is not None, room.points
    for first in range(0, results[0].shape[1], WIDTH):
        read(batch.packed, batch.starts, first, batch.room)
        length = deflection = lanes(1.0)
        for stage in range(2):
            current = mesh if stage else survey
            place_nodes(given, plan.above, current.depths, REACH * length, stage == 0)
            furnish(given, current)
            if stage == 0:
                if plan.limit_load:
                    found[1] = capacity(given, survey, plan.imposed, based, plan.hinges)
                length, deflection = active_length(given, plan, survey, points)
                length = most(length, given.pile[at.LEAST_LENGTH])
                length = where(given.pile[at.ACTIVE_LENGTH] > 0, given.pile[at.ACTIVE_LENGTH], length)
        if len(given.movement):
            lay_out(given.movement, at.MOVEMENT_SHARE, given, mesh, state.drift)
            for i in range(len(given.movement)):
                deflection = most(deflection, 0.3 * abs(given.movement[i, at.FIRST]))
        if len(given.push):
            lay_out(given.push, at.PUSH_SHARE, given, mesh, state.push)
        lost = collapses(given, mesh, plan.imposed, based)
        # Otherwise the energy is convex, and an equilibrium exists wherever the limit load allows one.
        stepping = lanes(1.0 * plan.stepping) > 0
        for r in range(len(given.rows)):
            stepping |= given.rows[r, at.AXIAL] > 0
        guess = deflection * where(stepping, _CAUTIOUS_START, START)
        if len(ladder):
            found[2] = where(stepping, 0.0, length)
            climb(ladder, arrays[3].found[2], arrays[3].forces)  # type: ignore[arg-type]
            guess = where(room.forces[0, 0] > 0, -1.0, guess)
        start(given, plan, mesh, state, length, guess, points)
        if len(secants):
            fetch(secants, first, arrays[3].secants)  # type: ignore[arg-type]
            recall(room.secants, state)
        if len(ladder):
            adopt(room.forces, given, mesh, state)
        solved, found[3] = iterate(given, plan, mesh, state, ~lost, stepping, points, rare)
        solved &= newton_step(given, plan, mesh, state, lanes(1.0))[1] | ~stepping
        if len(secants):
            remember(mesh, state, solved, room.secants)
            store(arrays[3].secants, first, secants)  # type: ignore[arg-type]
        found[0], found[2] = where(solved, 0.0, where(lost | stepping, _COLLAPSED, _UNSOLVED)), length
        for r in range(len(given.rows)):
            finish(given, plan, mesh, state, r, room.forces, found)
            if len(wanted) and (shown < 0 or shown == r):
                profiles(
                    mesh.depths, state.shape[r], room.forces, wanted, room.profiles[r if shown < 0 else 0]
                )
            if len(results[2]):
                _list_springs(mesh, room.forces, r, room.springs)
        write(arrays[3].found, first, results[0])  # type: ignore[arg-type]
        write(arrays[3].profiles.reshape(-1, WIDTH), first, results[1])  # type: ignore[attr-defined]
        write(arrays[3].springs, first, results[2])  # type: ignore[arg-type]


def _later_stages(
    batch: Type, plan: Type, arrays: Tuple, wanted: Type, *rest: Type
) -> Iterator[tuple[Callable[..., object], tuple[Type, ...]]]:
    given, mesh, state = map(type_of_tables, arrays.types[:3])
    nodes, rows = _TableType(1), _TableType(2)
    yield iterate, (given, plan, mesh, state, _MASK, _MASK, rows, rest[-2])
    yield finish, (given, plan, mesh, state, intp, rows, nodes)
    yield profiles, (nodes, rows, rows, wanted, nodes)
    flat, deep = float64[:, ::1], float64[:, :, ::1]
    yield read_curves, (batch, arrays[0], Tuple((deep, flat, deep)), wanted, flat)


compile_ahead(solve_piles, _later_stages)
