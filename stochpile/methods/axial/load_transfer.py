"""An elastic bar on nonlinear axial springs, solved by marching up from the toe.

Head force and head settlement both rise with the toe's settlement, so either can be imposed by a
Newton iteration on that one number, kept inside a bracket. A very long pile that follows settling ground
magnifies the toe's last digit past any use; there the lower part is frozen, and the search goes on from
higher up.
"""

import numpy as np

from stochpile.arrays import Array
from stochpile.compiled import jit

# API RP 2GEO: shaft movement over that at the peak, and base movement over that at the peak (0.1·D).
SHAFT_CURVE = ((0.16, 0.31, 0.57, 0.8, 1.0), (0.3, 0.5, 0.75, 0.9, 1.0))
BASE_CURVE = ((0.02, 0.13, 0.42, 0.73, 1.0), (0.25, 0.5, 0.75, 0.9, 1.0))
# Rows of the result.
FORCE, SETTLEMENT, TANGENT, TOE_SETTLEMENT = range(4)
_LANES = 64
_FREE_STEPS, _MOST_STEPS = 25, 1000
_TRUSTED_GAIN = 1e6


def _ramps(curve: tuple[tuple[float, ...], ...]) -> tuple[float, ...]:
    """A curve of straight lines is a sum of ramps, each ending at one of its points."""
    slopes = np.diff(curve[1], prepend=0) / np.diff(curve[0], prepend=0)
    return tuple(map(float, -np.diff(slopes, append=0)))


SHAFT_ENDS, SHAFT_RAMPS = SHAFT_CURVE[0], _ramps(SHAFT_CURVE)
BASE_ENDS, BASE_RAMPS = BASE_CURVE[0], _ramps(BASE_CURVE)


@jit(inline="always")
def _ramp(x: float, end: float, slope: float) -> tuple[float, float]:
    inside = x < end
    return slope * (x if inside else end), slope if inside else 0.0


@jit(inline="always")
def _curve(x: float, ends: tuple[float, ...], ramps: tuple[float, ...]) -> tuple[float, float]:
    # Written out, so that the loop over samples holds no inner loop.
    a, da = _ramp(x, ends[0], ramps[0])
    b, db = _ramp(x, ends[1], ramps[1])
    c, dc = _ramp(x, ends[2], ramps[2])
    d, dd = _ramp(x, ends[3], ramps[3])
    e, de = _ramp(x, ends[4], ramps[4])
    return a + b + c + d + e, da + db + dc + dd + de


# Rows of the work array; one flat array with fixed offsets lets the compiler see that they never overlap.
_Q, _W, _DQ, _DW, _RATE, _GUESS, _LOW, _HIGH, _DONE = (row * _LANES for row in range(9))
# The row above which the march runs and the force there; then the highest state that could replace them.
_START, _START_Q, _NEXT, _NEXT_Q, _NEXT_W = (row * _LANES for row in range(9, 14))


@jit()
def _march(
    work: Array, row: float, down: Array, up: Array, give: Array, ground: Array, forces: Array
) -> None:
    """One spring and the length of pile above it, for a run of samples."""
    for j in range(len(down)):
        live, rate = row < work[_START + j], work[_RATE + j]
        q, w, dq, dw = work[_Q + j], work[_W + j], work[_DQ + j], work[_DW + j]
        slip = (w - ground[j]) * rate
        share, slope = _curve(abs(slip), SHAFT_ENDS, SHAFT_RAMPS)
        sinking, rising, length, before = down[j], up[j], give[j], forces[j]
        capacity = (sinking if slip >= 0 else rising) if live else 0.0
        length = length if live else 0.0
        force = share * (capacity if slip >= 0 else -capacity)
        q, dq = q + force, dq + slope * rate * capacity * dw
        w, dw = w + q * length, dw + dq * length
        work[_Q + j], work[_W + j], work[_DQ + j], work[_DW + j] = q, w, dq, dw
        forces[j] = force if live else before
        if live & (dw < _TRUSTED_GAIN):
            work[_NEXT + j], work[_NEXT_Q + j], work[_NEXT_W + j] = row, q, w


@jit()
def solve(
    down: Array, up: Array, give: Array, ground: Array, peaks: Array, target: Array, by_force: bool
) -> tuple[Array, Array]:
    """Equilibrium under an imposed head force or head settlement. Samples are the last axis.

    Rows run from the top spring down, and the last row is the base.

    Parameters
    ----------
    down, up : each spring's capacity against the pile's sinking and rising, kN
    give : compliance of the pile from each spring up to the one before, or to the head, m/kN
    ground : free-field settlement at each spring, m
    peaks : two rows, the movement that mobilises the shaft and the base, m
    target : head force (kN) inside the capacities, or head settlement (m)

    Returns
    -------
    The rows FORCE, SETTLEMENT, TANGENT (kN/m, at the head) and TOE_SETTLEMENT, the first three NaN where
    no solution was found; and the force in each spring.
    """
    rows, count = down.shape
    toe = rows - 1
    result, forces, work = np.empty((4, count)), np.zeros((rows, count)), np.empty(14 * _LANES)
    for first in range(0, count, _LANES):
        last = min(first + _LANES, count)
        for j in range(last - first):
            s = first + j
            low, high = (0.0, 0.0) if by_force else (min(target[s], 0.0), max(target[s], 0.0))
            for row in range(rows):
                low, high = min(low, ground[row, s]), max(high, ground[row, s])
            reach = 1.001 * max(peaks[0, s], peaks[1, s])
            work[_LOW + j], work[_HIGH + j] = low - reach, high + reach
            work[_GUESS + j], work[_RATE + j], work[_DONE + j] = ground[toe, s], 1 / peaks[0, s], 0.0
            work[_START + j] = work[_NEXT + j] = toe

        for step in range(_MOST_STEPS):
            for j in range(last - first):
                s = first + j
                guess, work[_NEXT + j] = work[_GUESS + j], work[_START + j]
                if work[_START + j] < toe:
                    work[_Q + j], work[_W + j], work[_DQ + j], work[_DW + j] = (
                        work[_START_Q + j],
                        guess,
                        0.0,
                        1.0,
                    )
                    continue
                movement = (guess - ground[toe, s]) / peaks[1, s]
                share, slope = _curve(abs(movement), BASE_ENDS, BASE_RAMPS)
                capacity = down[toe, s] if movement >= 0 else 0.0
                q, dq = share * capacity, slope * capacity / peaks[1, s]
                work[_Q + j], work[_DQ + j], forces[toe, s], result[TOE_SETTLEMENT, s] = q, dq, q, guess
                work[_W + j], work[_DW + j] = guess + q * give[toe, s], 1 + dq * give[toe, s]
            for row in range(toe - 1, -1, -1):
                _march(
                    work,
                    float(row),
                    down[row, first:last],
                    up[row, first:last],
                    give[row, first:last],
                    ground[row, first:last],
                    forces[row, first:last],
                )

            waiting = False
            for j in range(last - first):
                if work[_DONE + j]:
                    continue
                s, now = first + j, work[_GUESS + j]
                error = (work[_Q + j] if by_force else work[_W + j]) - target[s]
                size = abs(target[s]) + (1.0 if by_force else 1e-6)
                work[(_HIGH if error > 0 else _LOW) + j] = now
                low, high = work[_LOW + j], work[_HIGH + j]
                new = now - error / (work[_DQ + j] if by_force else work[_DW + j])
                if not low < new < high or (step > _FREE_STEPS and step % 2 == 1):
                    new = (low + high) / 2
                if abs(error) > 1e-11 * size and low < new < high and step < _MOST_STEPS - 1:
                    work[_GUESS + j], waiting = new, True
                    continue
                stalled = abs(error) > 1e-6 * size
                if stalled and work[_NEXT + j] < work[_START + j] and step < _MOST_STEPS - 1:
                    new, waiting = work[_NEXT_W + j], True
                    work[_START + j], work[_START_Q + j] = work[_NEXT + j], work[_NEXT_Q + j]
                    work[_GUESS + j], work[_LOW + j], work[_HIGH + j] = new, new - 1e-7, new + 1e-7
                    continue
                work[_DONE + j] = 1.0
                sound = np.nan if stalled else 1.0
                result[FORCE, s], result[SETTLEMENT, s] = work[_Q + j] * sound, work[_W + j] * sound
                result[TANGENT, s] = work[_DQ + j] / work[_DW + j] * sound
            if not waiting:
                break
    return result, forces
