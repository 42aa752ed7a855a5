"""What follows each window of the splitting's steps: a new pace, and the judgement of which lanes have settled."""

from stochpile.numerics.continuum.elements import VOLUME
from stochpile.numerics.continuum.state import (
    CHANGE,
    DUE,
    ERROR,
    EXCESS,
    LAST,
    LOAD,
    MOBILISED,
    OPEN,
    PACE,
    REACTION,
    RESULT,
    STEPS,
    Layout,
    State,
)
from stochpile.numerics.lanes import Lanes, Table, inner, lanes, least, most, some, sqrt, where

WINDOW = 10
LEAST_FACTOR, GREATEST_FACTOR = 0.2, 100.0
# The paces that settle quickest: as a share of the elastic movement, and as overstress over strength.
LOAD_PACE, _OVERSTRESS = 0.06, 0.3
# A sample that settles slowly is given up to this multiple of the tolerance, by this many steps.
WIDEST, _PATIENCE = 5.0, 1000
_TINY = 1e-200


@inner
def drift_of(layout: Layout, shapes: Table, state: State) -> Lanes:
    """The energy, in the metric, of the change in the deviatoric stresses since the last window."""
    drift = lanes(0.0)
    for element in range(len(layout.nodes)):
        for point in range(4):
            now, before = state.stress[element, point], state.earlier[element, point]
            half, shear = 0.5 * (now[0] - now[1]), now[2]
            change = (half - before[0]) * (half - before[0]) + (shear - before[1]) * (shear - before[1])
            drift = drift + shapes[element, point, VOLUME] * layout.moduli[element, point, 3] * change
            before[0], before[1] = half, shear
    return drift


@inner
def set_pace(
    layout: Layout, state: State, mean: Lanes, compliance: Lanes, flow: Lanes, excess: Lanes, drift: Lanes
) -> Lanes:
    """Keep the overstress in step with the strength. Gives the relative error that may be left in `mean`."""
    numbers = state.numbers
    pace, steps = numbers[PACE], numbers[STEPS] + WINDOW
    power, wanted = pace, _OVERSTRESS * flow * flow / (excess + _TINY)
    if layout.goal == LOAD:
        power, wanted = pace * abs(mean) * compliance, LOAD_PACE * mean
    # A change of pace upsets the estimate a little, so it is made ever more rarely.
    due = steps >= numbers[DUE]
    faster = where(due, sqrt(most(least(wanted / pace, 4.0), where(steps < 25 * WINDOW, 0.25, 1.0))), 1.0)
    numbers[PACE], numbers[DUE] = pace * faster, where(due, 1.3 * steps + WINDOW, numbers[DUE])
    # The overstress follows at once.
    scale = 1.0 + (faster - 1.0) / layout.relax
    for pair in range(len(state.moves)):
        state.moves[pair, 0], state.moves[pair, 1] = (
            scale * state.moves[pair, 0],
            scale * state.moves[pair, 1],
        )
    change = abs(mean - numbers[LAST]) / (abs(mean) + _TINY)
    error = most(_to_come(numbers, change), drift / (power + _TINY))
    # The factor lies beyond an end of its range if the overstress there still grows, or has stopped growing.
    growth, numbers[EXCESS] = excess - numbers[EXCESS], excess
    low, high = numbers[MOBILISED] >= 1 / LEAST_FACTOR, numbers[MOBILISED] <= 1 / GREATEST_FACTOR
    beyond = ((low & (growth > 0.0)) | (high & (growth <= 1e-4 * pace))) & (steps >= 10 * WINDOW)
    return where(beyond, change, where(low | high, 1.0, error))


@inner
def unrest(layout: Layout, state: State, mean: Lanes) -> Lanes:
    """Record the movements. Gives the relative error that may be left in them, or in the reaction."""
    numbers, first = state.numbers, len(state.latest) - 2 * len(state.moves)
    change = size = lanes(0.0)
    for unknown in range(2 * len(state.moves)):
        move = state.moves[unknown >> 1, unknown & 1]
        change, size = most(abs(move - state.latest[first + unknown]), change), most(size, abs(move))
        state.latest[first + unknown] = move
    if layout.goal == REACTION:
        return _to_come(numbers, most(0.02 * change / size, abs(mean - numbers[LAST]) / (abs(mean) + _TINY)))
    return _to_come(numbers, change / (size + numbers[PACE]))


@inner
def _to_come(numbers: Table, change: Lanes) -> Lanes:
    """What is left of an estimate's error, from its change in the last two windows. It settles ever more slowly."""
    larger = most(0.5 * (change + numbers[CHANGE]), change)
    numbers[CHANGE] = change
    return larger * sqrt(numbers[STEPS] * (1 / WINDOW) + 1.0)


@inner
def close(layout: Layout, state: State, mean: Lanes, error: Lanes) -> Lanes:
    """Count a window's estimate towards the result as far as it has settled, and give that share.

    A result blends the last windows, so that it does not jump where a sample needs one window more.
    """
    numbers = state.numbers
    steps, still = numbers[STEPS] + WINDOW, numbers[OPEN]
    tolerance = layout.tolerance * least(1.0 + steps * steps * (4 / _PATIENCE**2), WIDEST)
    settled = where(steps < 2 * WINDOW, 0.0, most(least(2.0 - error / tolerance, 1.0), 0.0))
    settled = where(
        (steps >= layout.most_steps) | ~(error < 1e300) | (still * (1.0 - settled) < 0.01), 1.0, settled
    )
    running = still > 0.0
    numbers[RESULT] = where(running, numbers[RESULT] + still * settled * mean, numbers[RESULT])
    numbers[ERROR], numbers[STEPS] = (
        where(running, error, numbers[ERROR]),
        where(running, steps, numbers[STEPS]),
    )
    numbers[OPEN], numbers[LAST] = still * (1.0 - settled), mean
    return still * settled


@inner
def blend(state: State, share: Lanes) -> None:
    if some(share > 0.0):
        for row in range(len(state.latest)):
            state.blended[row] = state.blended[row] + where(share > 0.0, share * state.latest[row], 0.0)
