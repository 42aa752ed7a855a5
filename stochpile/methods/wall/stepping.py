"""One batch of walls through its steps of construction, in tables that stay in the processor's cache. Compiled.

A method's kernel calls `begin`, and then for each step `load`, its own solver and `record`.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from stochpile.arrays import Array
from stochpile.compiled import jit
from stochpile.methods.wall import pressures
from stochpile.methods.wall.columns import ELASTIC
from stochpile.methods.wall.pressures import GAINED, REMEMBERED, STEP_NUMBERS
from stochpile.methods.wall.solver import (
    BENDING,
    FAILED,
    HEAD_MOMENT,
    HEAD_SHEAR,
    SAFETY,
    START,
    STIFFNESS,
    UNSOLVED,
    WALL_NUMBERS,
    Work,
    balance_on_springs,
    section_forces,
    support_load,
)
from stochpile.numerics.batches import pack, read, scratch
from stochpile.numerics.beam.elements import WEIGHTS
from stochpile.numerics.beam.recovery import FORCES, profiles
from stochpile.numerics.lanes import (
    WIDTH,
    Lanes,
    Table,
    inline,
    inner,
    lanes,
    least,
    most,
    table,
    tables,
    where,
)

# A step's row of the plan: whether the floor moves, what load passes, and then the part that each support plays.
DIGS, PASSING, ROLES = range(3)
LASTING, WARMING, EARTHQUAKE = range(3)
ABSENT, JACKED, LOCKING, HELD = range(4)
# A step's numbers go on from those of `pressures` with the shear and the moment at the head.
_SHEAR, _MOMENT, NUMBERS = range(STEP_NUMBERS, STEP_NUMBERS + 3)
# A row of supports, horizontally and per metre run. `GAIN` is the load that warming gives it on a fixed wall.
NODE, PRESTRESS, RATE, GAIN, ROW = range(5)
# What is found at each step; the load of each support follows.
FARTHEST, LARGEST, TOP, SWEPT, LOADS = range(5)
ENVELOPES = ("deflection", "moment", "shear")
PROFILES = (
    *ENVELOPES,
    "pressure",
    "front_pressure",
    *(f"{end}_{name}" for end in ("least", "greatest") for name in ENVELOPES),
)
_LEAST, _GREATEST = PROFILES.index("least_deflection"), PROFILES.index("greatest_deflection")
_SOFTEST = 1.0  # kN/m³; ground with no stiffness at all would leave the wall adrift


class Packed(NamedTuple):
    """Numbers of every sample, and room for those of one batch, both as a list and in their own shape."""

    values: Array
    starts: Array
    flat: Array
    shaped: Array

    @classmethod
    def of(cls, values: Sequence[Array], columns: int) -> "Packed":
        room = scratch(len(values))
        return cls(*pack(values)[:2], room, room.reshape(-1, columns, WIDTH))


class Given(NamedTuple):
    """The walls of a run. The first axis of the last three is the batch, and is empty where there is no such load.

    Attributes
    ----------
    strata, shaken : the ground's table; and the same in the earthquake
    supports : a row for each, and then one that starts with the wall's EI
    existing : whether the `local` pressure was there before the wall
    wanted : the depths of the profiles
    """

    strata: Packed
    shaken: Packed
    steps: Packed
    supports: Packed
    plan: Array
    existing: bool
    wanted: Array
    nodes: Array
    local: Array
    sloshing: Array


class Results(NamedTuple):
    """By batch: what is found at each step, the wall's own numbers at the end, and the `PROFILES`."""

    steps: Array
    wall: Array
    profiles: Array


class State(NamedTuple):
    """One batch. `stiffness` is that of the springs behind and in front, which each method fills in."""

    wall: Table
    sides: Table
    supports: Table
    shape: Table
    moved: Table
    memory: Table
    stiffness: Table
    ground: Table
    shaken: Table
    local: Table
    lasting_shape: Table
    locked: Table
    forces: Table
    along: Table

    @classmethod
    def of(cls, given: Given) -> "State":
        nodes, columns = given.nodes.shape[1], given.strata.shaped.shape[1]
        points = (nodes - 1, 3)
        sizes = (
            *(
                (WALL_NUMBERS,),
                (*points, 2, 6),
                (nodes, 2),
                (nodes, 4),
                points,
                (*points, REMEMBERED),
                (*points, 2),
            ),
            *((*points, columns), (*points, given.shaken.shaped.shape[1]), points, (nodes, 4)),
            *((len(given.supports.shaped),), (nodes - 1, FORCES), (3, 5 * len(given.wanted))),
        )
        return cls(*(scratch(*size) for size in sizes))


@jit()
def build_on_springs(given: Given, results: Results, room: State, rooms: Work) -> None:
    state, work = tables(room), tables(rooms)
    for batch in range(len(given.nodes)):
        depths = table(given.nodes)[batch]
        begin(given, batch, state)
        for e in range(len(depths) - 1):
            for g in range(3):
                stiffness = most(state.ground[e, g, ELASTIC], _SOFTEST)
                state.stiffness[e, g, 0] = state.stiffness[e, g, 1] = stiffness
        for step in range(len(given.plan)):
            load(given, batch, step, state)
            balance_on_springs(
                depths, state.wall, state.sides, state.supports, state.shape, state.moved, work
            )
            record(given, batch, step, state, results)


@inner
def begin(given: Given, batch: int, state: State) -> None:
    """Read a batch, whose walls are straight and whose ground is at rest."""
    depths, wall = table(given.nodes)[batch], state.wall
    for packed in (given.strata, given.shaken, given.steps, given.supports):
        read(packed.values, packed.starts, batch * WIDTH, packed.flat)
    wall[BENDING] = table(given.supports.shaped)[len(given.supports.shaped) - 1, 0]
    wall[SAFETY], wall[UNSOLVED], wall[FAILED] = math.inf, 0.0, 0.0
    for strata, ground in ((given.strata.shaped, state.ground), (given.shaken.shaped, state.shaken)):
        if len(strata) > 1:
            wall[FAILED] = where(
                pressures.interpolate(table(strata), strata.shape[1], depths, ground), 1.0, wall[FAILED]
            )
    for node in range(len(depths)):
        for column in range(4):
            state.shape[node, column] = 0.0
    for e in range(len(depths) - 1):
        for g in range(3):
            for column in range(REMEMBERED):
                state.memory[e, g, column] = 0.0
            if given.existing and len(given.local):
                # The ground in front holds their pressure already, until it is dug or yields.
                state.memory[e, g, GAINED + 1] = table(given.local)[batch, e, g]


@inner
def load(given: Given, batch: int, step: int, state: State) -> None:
    """Set the springs, the supports and the loads of a step."""
    numbers, plan = table(given.steps.shaped)[step], given.plan[step]
    shakes, limits = plan[PASSING] == EARTHQUAKE, state.ground
    if plan[PASSING] != LASTING:
        _copy(state.shape, state.lasting_shape)
    if shakes:
        limits = state.shaken
    for e in range(len(state.local) if len(given.local) or len(given.sloshing) else 0):
        for g in range(3):
            local = table(given.local)[batch, e, g] if len(given.local) else lanes(0.0)
            state.local[e, g] = local + table(given.sloshing)[batch, e, g] if shakes else local
    pressures.press(state.ground, limits, state.local, state.stiffness, numbers, state.memory, state.sides)
    state.wall[HEAD_SHEAR], state.wall[HEAD_MOMENT] = numbers[_SHEAR], numbers[_MOMENT]
    for node in range(len(state.supports)):
        state.supports[node, START] = state.supports[node, STIFFNESS] = 0.0
    warmed = 1.0 if plan[PASSING] == WARMING else 0.0
    for place in range(len(plan) - ROLES):
        row, role = table(given.supports.shaped)[place], plan[ROLES + place]
        if role == LOCKING:
            state.locked[place] = row[PRESTRESS] - row[RATE] * _at_node(state.shape, row)
        # A jack pushes the wall back. Started that way, the springs that had yielded unload from the first iteration.
        for node in range(len(state.shape) if role == JACKED else 0):
            state.shape[node, 0] -= 1e-6
        start, stiffness = row[PRESTRESS], lanes(0.0)
        if role >= LOCKING:
            start, stiffness = state.locked[place] + row[GAIN] * warmed, row[RATE]
        for node in range(0 if role == ABSENT else len(state.supports)):
            own, here = state.supports[node], row[NODE] == node
            own[START], own[STIFFNESS] = (
                where(here, start, own[START]),
                where(here, stiffness, own[STIFFNESS]),
            )


@inner
def record(given: Given, batch: int, step: int, state: State, results: Results) -> None:
    """Keep what was found, and make it the start of the next step unless its load passes."""
    depths, found, shape = table(given.nodes)[batch], table(results.steps)[batch, step], state.shape
    farthest, swept = abs(shape[len(depths) - 1, 0]), lanes(0.0)
    for e in range(len(depths) - 1):
        at = state.moved[e]
        farthest = most(most(farthest, abs(shape[e, 0])), most(most(abs(at[0]), abs(at[1])), abs(at[2])))
        swept += (depths[e + 1] - depths[e]) * (WEIGHTS[0] * (at[0] + at[2]) + WEIGHTS[1] * at[1])
    found[FARTHEST], found[TOP], found[SWEPT] = farthest, shape[0, 0], swept
    for place in range(given.plan.shape[1] - ROLES):
        for node in range(len(depths)):
            here = table(given.supports.shaped)[place, NODE] == node
            found[LOADS + place] = where(
                here, support_load(state.supports[node], shape[node, 0])[0], found[LOADS + place]
            )
    lasts = given.plan[step, PASSING] == LASTING
    for part in range(0 if len(given.wanted) and lasts else 2, 3):
        found[LARGEST] = section_forces(
            depths, state.wall, state.sides, state.supports, shape, part, state.forces
        )
        if len(given.wanted):
            profiles(depths, shape, state.forces, given.wanted, state.along[part])
    _widen(state.along, len(given.wanted), lasts, table(results.profiles)[batch])
    for column in range(WALL_NUMBERS):
        table(results.wall)[batch, column] = state.wall[column]
    if lasts:
        pressures.remember(state.sides, state.moved, state.memory)
    else:
        _copy(state.lasting_shape, shape)


@inline
def _widen(along: Table, points: int, lasts: bool, into: Table) -> None:
    """Widen the envelopes by a step, and keep its own profiles if it lasts. NaN, beyond the toe, stays."""
    for point in range(points):
        for place, row in enumerate((0, 2, 3)):
            value = along[2, row * points + point]
            into[_LEAST + place, point] = least(into[_LEAST + place, point], value)
            into[_GREATEST + place, point] = most(into[_GREATEST + place, point], value)
            if lasts:
                into[place, point] = value
        if lasts:
            into[3, point] = most(0.0, -along[0, 4 * points + point])
            into[4, point] = most(0.0, along[1, 4 * points + point])


@inline
def _at_node(shape: Table, row: Table) -> Lanes:
    deflection = lanes(0.0)
    for node in range(len(shape)):
        deflection = where(row[NODE] == node, shape[node, 0], deflection)
    return deflection


@inline
def _copy(source: Table, target: Table) -> None:
    for node in range(len(source)):
        for column in range(4):
            target[node, column] = source[node, column]
