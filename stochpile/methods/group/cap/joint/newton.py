"""Newton's method with a line search. A sample that turns unstable, runs away or does not settle is given up."""

from stochpile.methods.group.cap.joint import layout as at
from stochpile.methods.group.cap.joint.beams import shift_ground
from stochpile.methods.group.cap.joint.layout import Frame, Shafts, Work
from stochpile.methods.group.cap.joint.springs import move_bar, renew_bar, renew_faces
from stochpile.methods.group.cap.joint.step import joint_step
from stochpile.methods.lateral.p_y import layout as p_y
from stochpile.methods.lateral.p_y.layout import Inputs, Mesh, Plan, State
from stochpile.methods.lateral.p_y.linearise import evaluate
from stochpile.numerics.beam.elements import advance
from stochpile.numerics.lane_functions import clip
from stochpile.numerics.lanes import Lanes, Mask, Table, inner, lanes, most, some, where

_LEAP, _MOST_RETREATS = 4.0, 12
# Bending that does less than this share of the springs' work along the piles is no more than rounding.
_NEGLIGIBLE = 1e-9


@inner
def move_springs(work: Work, share: Lanes, moving: Mask) -> None:
    """Advance all but the bending."""
    for i in range(len(work.unknowns)):
        work.unknowns[i] += where(moving, share * work.step[i], 0.0)
    for face in range(len(work.faces[0])):
        work.faces[2, face] += where(moving, share * work.faces[3, face], 0.0)
    for pile in range(len(work.bars)):
        move_bar(work.bars[pile], share, moving)


@inner
def press(rows: Table, frame: Frame, shafts: Shafts, work: Work, share: Lanes, moving: Mask) -> None:
    """Give the rows the axial forces that a share of the step brings."""
    planes = len(rows) // len(work.axial)
    for pile in range(len(work.axial)):
        work.axial[pile] += where(
            moving, share * (work.forces[pile * (planes + 1), 0] - work.axial[pile]), 0.0
        )
        for r in range(pile * planes, (pile + 1) * planes):
            rows[r, p_y.AXIAL] = work.axial[pile] * shafts.piles[pile, at.SQUEEZE]
            for j in range(len(frame.scales[pile])):
                line = frame.scales[pile, j]
                scale = line[at.INTERCEPT] + line[at.SLOPE] * work.axial[pile]
                rows[r, p_y.OWN_SCALES + j] = most(scale, line[at.FLOOR])


@inner
def _lean(rows: Table, depths: Table, state: State, moving: Mask) -> Lanes:
    """Put the axial forces into elastic laws, and return the work of their change."""
    error = lanes(0.0)
    for r in range(len(rows)):
        axial, tilt = rows[r, p_y.AXIAL], lanes(0.0)
        change = abs(axial + state.laws[r, 0, 4, 0])
        for e in range(len(depths) - 1):
            turned = state.shape[r, e, 1] + state.step[r, e, 1]
            tilt += (depths[e + 1] - depths[e]) * turned * turned
            for g in range(3):
                state.laws[r, e, 4, g] = where(moving, -axial, state.laws[r, e, 4, g])
        error += rows[r, p_y.COUNT] * change * tilt
    return error


@inner
def _sizes(state: State, bars: Table) -> tuple[Lanes, Lanes]:
    """The largest movement of any pile, and the largest step."""
    size, step, head = lanes(0.0), lanes(0.0), len(bars[0, 0]) - 1
    for pile in range(len(bars)):
        size, step = most(abs(bars[pile, at.SETTLED, head]), size), most(abs(bars[pile, at.STEP, head]), step)
    for r in range(len(state.shape)):
        for node in range(len(state.shape[r])):
            size, step = most(abs(state.shape[r, node, 0]), size), most(abs(state.step[r, node, 0]), step)
    return size, step


@inner
def iterate(
    given: Inputs,
    plan: Plan,
    mesh: Mesh,
    state: State,
    frame: Frame,
    shafts: Shafts,
    work: Work,
    points: Table,
    active: Mask,
    limits: tuple[int, float],
    rare: bool,
) -> tuple[Mask, Lanes]:
    """Where a stable equilibrium is found, and after how many evaluations. The closing step is left to be taken.

    `limits` are the most iterations and the tolerance.
    """
    zero, rows, grounded = lanes(0.0), given.rows, len(frame.ground) > 0
    solved, spent, channels = zero > 0, zero, len(frame.heads) // len(work.bars)
    # A pile that follows moving ground exactly does no work by which to measure an error, kN·m.
    idle = 1e-11 if len(given.movement) else 0.0
    for tries in range(limits[0] + 1):
        decrement, stable = joint_step(given, plan.twisted, mesh.depths, state, frame, shafts, work)
        size, step = _sizes(state, work.bars)
        solved, active = solved & stable, active & stable & (size < 3 * given.pile[p_y.LENGTH])
        if tries == limits[0] or not some(active):
            break
        # On yielded springs a step can be so long that stepping back from it would lose every digit.
        share = where(step > _LEAP * size, _LEAP * size / step, 1.0) if tries else lanes(1.0)
        share, moving = where(active, share, 0.0), active
        press(rows, frame, shafts, work, share, moving)
        leaning = _lean(rows, mesh.depths, state, moving) if plan.twisted and not rare else zero
        change, slope, elastic, settled = share, zero, zero, zero > 0
        for back in range(_MOST_RETREATS):
            move_springs(work, change, moving)
            gained, ground = zero, zero
            for r in range(len(rows)):
                advance(state.shape[r], state.step[r], change)
                if grounded:
                    lacking = shift_ground(mesh, state, r, work.shift[r], change, moving)
                    gained += rows[r, p_y.COUNT] * lacking[0]
                    ground += rows[r, p_y.COUNT] * lacking[1]
            if rare:
                across = evaluate(given, plan, mesh, state, change, moving, points, rare)
            else:
                across = evaluate(given, plan, mesh, state, change, moving, points, None)
            across, down = (
                renew_faces(frame.faces, work.faces, change, moving, across),
                (zero, zero, zero, zero),
            )
            for pile in range(len(work.bars)):
                weight = frame.heads[pile * channels, at.WEIGHT]
                down = renew_bar(shafts.peaks, work.bars[pile], weight, change, moving, down)
            for r in range(len(rows) * grounded):
                gained -= rows[r, p_y.COUNT] * shift_ground(mesh, state, r, work.shift[r], zero, zero > 0)[0]
            if back == 0:
                elastic, decrement = decrement - across[1] - down[1], decrement + ground
                settled, slope = moving & (share == 1), -decrement
                settled &= across[2] + leaning <= limits[1] * (across[3] + _NEGLIGIBLE * down[3]) + idle
                settled &= down[2] <= limits[1] * (down[3] + _NEGLIGIBLE * across[3]) + idle
            # That of the energy along the step. Where it has turned steeply upward, step back.
            slope += gained + across[0] + down[0] + change * elastic
            spent += where(moving, 1.0, 0.0)
            moving &= ~settled & (slope > (1.0 if tries < 5 else 0.1) * decrement) & (decrement > 0)
            if tries == 0 or not some(moving):
                break
            shorter = clip(decrement / (decrement + slope), lanes(0.1), lanes(0.9))
            change = where(moving, share * (shorter - 1), 0.0)
            share += change
        solved, active = solved | settled, active & ~settled
    return solved, spent
