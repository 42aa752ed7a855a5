"""Finds the slips of some trials, and their F. Compiled once; searches call it by its address."""

import functools
import math
from typing import NamedTuple

import numpy as np
from numba import typeof

from stochpile.arrays import Array
from stochpile.methods.slope.circles import place_circles, trace
from stochpile.methods.slope.equilibrium import safety
from stochpile.methods.slope.polylines import CORNER, divide, kinks, place_polylines
from stochpile.methods.slope.slices import FEW_LAYERS, SLICE, cut, split
from stochpile.methods.slope.tables import FIRST_ENTRY, FIRST_EXIT, LAST_ENTRY, Circle, Section, Site, X, Y
from stochpile.methods.slope.trials import BULGE, CORNERS, ENTRY, EXIT, FLOOR, LAST_EXIT, LOWEST, VALUE
from stochpile.numerics.batches import scratch
from stochpile.numerics.lanes import (
    WIDTH,
    Lanes,
    Table,
    floor,
    inline,
    lanes,
    least,
    linked,
    most,
    table,
    where,
)
from stochpile.numerics.linking import address, call

MOST_PIECES = 16
LEAST_VALUE = 1e-3  # added to F, so that penalties still steer where F is zero
DOUBTFUL = 0.05  # the handicap of a chain whose F is in doubt
COLUMNS = ENTRY + 2 * MOST_PIECES
# What `Work.found` holds of the slips that were last judged.
FACTOR, REMARKS, CENTRE_X, CENTRE_Y, RADIUS = range(5)
# Where the slips come from: trials; the corners and circles that are in `Work`; or the last call.
TRIALS, GIVEN, AGAIN = range(3)


class Task(NamedTuple):
    """How slips are judged: `pieces` is 0 for circles."""

    method: int
    kh: float
    pieces: int
    slices: int


class Work(NamedTuple):
    """Scratch tables in lanes, and the address of `_judge`."""

    nodes: Array
    slices: Array
    corners: Array
    batch: Array
    found: Array
    address: int

    @classmethod
    def of(cls, section: Section, slices: int, pieces: int = MOST_PIECES) -> "Work":
        return _room(slices, pieces, 2 * (section.strips.shape[1] + FEW_LAYERS))._replace(address=_address())


def _room(slices: int, pieces: int, splits: int) -> Work:
    shapes = (slices + 1, 2), (slices + splits + 1, SLICE), (pieces + 1, CORNER), (COLUMNS,), (RADIUS + 1,)
    return Work._make((*(scratch(*shape) for shape in shapes), 0))


@functools.cache
def _address() -> int:
    flat = np.zeros((1, 1))
    site = Site(flat, flat[None], flat, flat, flat, flat, flat, flat, flat, flat[0])
    return address(_judge, tuple(map(typeof, (site, Task(0, 0.0, 0, 0), TRIALS, flat, _room(1, 1, 0)))))


@inline
def unknowns(task: Task) -> int:
    return 2 * task.pieces if task.pieces else 3


@inline
def judge(site: Site, task: Task, trials: Array, work: Work) -> None:
    """Fill in the trials' values. Beyond its bounds a trial takes the F on them, with a penalty that leads back."""
    call(work.address, (site, task, np.int64(TRIALS), trials, work))


@inline
def judge_in_place(site: Site, task: Task, source: int, work: Work) -> tuple[float, int]:
    """F and its remarks, of the less safe of the slips in the first two lanes."""
    call(work.address, (site, task, source, work.found[:1], work))
    lane = int(work.found[FACTOR, 1] < work.found[FACTOR, 0])
    return work.found[FACTOR, lane], int(work.found[REMARKS, lane])


@linked
def _judge(site: Site, task: Task, source: int, trials: Array, work: Work) -> None:
    batch, nodes, found, corners = (
        table(work.batch),
        table(work.nodes),
        table(work.found),
        table(work.corners),
    )
    for first in range(0, len(trials), WIDTH):
        circle, penalty = (found[CENTRE_X], found[CENTRE_Y], found[RADIUS]), lanes(0.0)
        if source == GIVEN and task.pieces:
            divide(corners, nodes, task.pieces, task.slices)
        elif source == GIVEN:
            trace((corners[0, X], corners[0, Y], corners[1, X], corners[1, Y]), circle, nodes, task.slices)
        elif source == TRIALS:
            for lane in range(WIDTH):
                row = min(first + lane, len(trials) - 1)
                for column in range(FLOOR, ENTRY + unknowns(task)):
                    work.batch[column, lane] = trials[row, column]
            circle, penalty = _place(site, task, batch, corners, nodes)
        chained = source == TRIALS and task.pieces > 0
        count = split(site, nodes, task.slices, circle, not chained, table(work.slices))
        cut(site, table(work.slices), count, task.kh)
        if chained:  # Before `safety` adds the reinforcement to the strength of the ground.
            penalty += kinks(corners, table(work.slices), task.pieces, count)
        factor, remarks, lacking = safety(site, table(work.slices), count, circle, task.method)
        found[FACTOR], found[REMARKS] = factor, remarks
        if source != TRIALS:
            return
        penalty += 2 * lacking
        if chained:
            penalty += where(remarks > 0, DOUBTFUL, 0.0)
        sound = (nodes[0, X] < math.inf) & (factor + penalty < math.inf)
        found[FACTOR] = where(sound, factor, math.inf)
        found[CENTRE_X], found[CENTRE_Y], found[RADIUS] = circle
        lowest = nodes[0, Y]
        for node in range(1, task.slices + 1):
            lowest = least(nodes[node, Y], lowest)
        # Rounded, so that trials which give the same slip tie, whatever the last bits of the section.
        value = floor((factor + LEAST_VALUE) * (1 + penalty) * 2.0**30) * 2.0**-30
        batch[VALUE], batch[LOWEST] = where(sound, value, math.inf), lowest
        for lane in range(min(WIDTH, len(trials) - first)):
            trials[first + lane, VALUE] = work.batch[VALUE, lane]
            trials[first + lane, LOWEST] = work.batch[LOWEST, lane]


@inline
def _place(site: Site, task: Task, batch: Table, corners: Table, nodes: Table) -> tuple[Circle, Lanes]:
    entry = least(most(batch[ENTRY], site.scalars[FIRST_ENTRY]), site.scalars[LAST_ENTRY])
    leave = least(most(batch[EXIT], site.scalars[FIRST_EXIT]), batch[LAST_EXIT])
    penalty = 0.01 * (abs(batch[ENTRY] - entry) + abs(batch[EXIT] - leave)) / (leave - entry)
    if task.pieces == 0:
        bulge = least(most(batch[BULGE], 0.0), 1.0)
        circle = place_circles(site, (entry, leave), bulge, batch[FLOOR], corners, nodes, task.slices)
        return circle, penalty + 0.01 * abs(batch[BULGE] - bulge)
    for corner in range(1, task.pieces):
        corners[corner, X], corners[corner, Y] = (
            batch[CORNERS + 2 * corner - 2],
            batch[CORNERS + 2 * corner - 1],
        )
    penalty += place_polylines(site, (entry, leave), corners, batch[FLOOR], nodes, task.pieces, task.slices)
    return (lanes(0.0), lanes(0.0), lanes(math.inf)), penalty
