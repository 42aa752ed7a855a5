"""Moves a trial downhill by an evolution strategy. Compiled.

Each generation tries sixteen slips round a centre, in opposite pairs. The centre moves towards the best of them,
and the cloud stretches the way that they lie (Beyer and Sendhoff's matrix adaptation, 2017). That copes with the
creases and the forbidden slips that defeat a gradient. Every search takes its steps from the same fixed table.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from stochpile.arrays import Array
from stochpile.methods.slope.judging import COLUMNS, MOST_PIECES, Task, Work, judge, unknowns
from stochpile.methods.slope.tables import Site, integer
from stochpile.methods.slope.trials import ENTRY, FLOOR, LAST_EXIT, VALUE
from stochpile.numerics.batches import scratch
from stochpile.numerics.lanes import WIDTH, Table, inline, inner, lanes, table

_PAIRS, _GENERATIONS = 8, 256
_WEIGHTS = (0.48, 0.28, 0.16, 0.08)
# Each over the number of unknowns. Where no trial is better, the cloud shrinks and its centre returns towards the
# best; where several are, it grows.
_SHRINK, _RETURN, _GROW = 0.65, 1.3, 0.45
_RATE = 0.9  # at which the cloud forgets its shape, likewise
# The bits of this generator, unlike its normal numbers, are promised never to change.
_STEPS = ndtri((np.random.PCG64(0).random_raw((_GENERATIONS, _PAIRS, 2 * MOST_PIECES)) + 0.5) / 2.0**64)


class Heat(NamedTuple):
    """A stretch of a race between seeds.

    Attributes
    ----------
    pieces, slices : as in `Task`
    start, stop : its generations
    spread : the size of a fresh cloud, as a share of the slip's length; 0 to go on with the last
    close : a seed stops once its best trials differ by this share
    ranked_on : the number of slices on which the seeds are then put in order
    kept, within : how many of them stay in the race, and within what multiple of the best
    rough : whether it leaves out the shear between slices, which is quicker and always has a root
    if_unsettled : whether the search ends before it, unless the last heat left the slip unsettled
    """

    pieces: int
    slices: int
    start: int
    stop: int
    spread: float
    close: float
    ranked_on: int
    kept: int
    within: float
    rough: bool = False
    if_unsettled: bool = False


class Seeds(NamedTuple):
    """Searches in progress: the best trial of each, its centre, and the axes of its cloud, one in each row.

    The rest is scratch, and the table of standard normal steps.
    """

    best: Array
    centre: Array
    cloud: Array
    axes: Array
    moves: Array
    steps: Array

    @classmethod
    def of(cls, count: int, size: int) -> "Seeds":
        blocks = -(-size // WIDTH)
        plain = np.zeros((count, COLUMNS)), np.zeros((count, size)), np.zeros((2 * _PAIRS, COLUMNS))
        return cls(*plain, scratch(count, size, blocks), scratch(_PAIRS + 1, blocks), _STEPS)


@inner
def copy(source: Array, target: Array) -> None:
    for column in range(min(len(source), len(target))):
        target[column] = source[column]


@inner
def evolve(site: Site, task: Task, seeds: Seeds, at: int, heat: Heat, work: Work) -> None:
    """Take one seed through the generations of a heat."""
    best, centre, cloud, size = seeds.best[at], seeds.centre[at], seeds.cloud, unknowns(task)
    axes, moves, blocks = table(seeds.axes)[at], table(seeds.moves), (size + WIDTH - 1) // WIDTH
    rate, shift = _RATE / (size - 1), moves[_PAIRS]
    for row in range(len(cloud)):
        cloud[row, FLOOR], cloud[row, LAST_EXIT] = best[FLOOR], best[LAST_EXIT]
    for generation in range(heat.start, heat.stop):
        steps = seeds.steps[generation % _GENERATIONS]
        _scatter(axes, steps, centre, size, seeds)
        judge(site, task, cloud, work)
        better, value, lost = 0, 0.0, 0.0
        for row in range(2 * _PAIRS):
            better += cloud[row, VALUE] < best[VALUE]
        change = 1 - _SHRINK / size if better == 0 else 1 + _GROW / size if better > 3 else 1.0
        for block in range(blocks):
            shift[block] = 0.0
            for axis in range(size):
                axes[axis, block] *= (1 - rate / 2) * change
        for weight in _WEIGHTS:
            chosen, value = _lowest(cloud)
            if value == math.inf:
                lost += weight
                continue
            if value < best[VALUE]:
                copy(cloud[chosen], best[: ENTRY + size])
            cloud[chosen, VALUE], pair = math.inf, chosen % _PAIRS
            for block in range(blocks):
                move = moves[pair, block]
                shift[block] += (weight if chosen < _PAIRS else -weight) * move
                for axis in range(size):
                    axes[axis, block] += rate / 2 * weight * steps[pair, axis] * move
        # Where too few trials are allowed, or none is better, the centre falls back towards the best so far.
        back = _RETURN / size if better == 0 else 0.0
        for column in range(size):
            goal, moved = best[ENTRY + column], seeds.moves[_PAIRS, column // WIDTH, column % WIDTH]
            moved += centre[column] + lost * (goal - centre[column])
            centre[column] = moved + back * (goal - moved)
        if value - best[VALUE] < heat.close * best[VALUE]:
            break


@inline
def _lowest(cloud: Array) -> tuple[int, float]:
    chosen, value = integer(0), cloud[0, VALUE]
    for row in range(1, 2 * _PAIRS):
        chosen, value = (row, cloud[row, VALUE]) if cloud[row, VALUE] < value else (chosen, value)
    return chosen, value


@inline
def _scatter(axes: Table, steps: Array, centre: Array, size: int, seeds: Seeds) -> None:
    """Fill the cloud with opposite pairs of trials."""
    moves, cloud = table(seeds.moves), seeds.cloud
    for block in range((size + WIDTH - 1) // WIDTH):
        # Two sums at a time, so that neither waits for its last term.
        for pair in range(0, _PAIRS, 2):
            first = second = lanes(0.0)
            for axis in range(size):
                first += steps[pair, axis] * axes[axis, block]
                second += steps[pair + 1, axis] * axes[axis, block]
            moves[pair, block], moves[pair + 1, block] = first, second
    for column in range(size):
        for pair in range(_PAIRS):
            move = seeds.moves[pair, column // WIDTH, column % WIDTH]
            cloud[pair, ENTRY + column] = centre[column] + move
            cloud[_PAIRS + pair, ENTRY + column] = centre[column] - move
