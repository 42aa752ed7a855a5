"""Feeds many samples of one body through the lanes of the splitting."""

import hashlib
from collections.abc import Mapping
from itertools import chain
from typing import NamedTuple

import numpy as np

from stochpile.arrays import Array, Numeric
from stochpile.compiled import jit
from stochpile.numerics.batches import scratch
from stochpile.numerics.continuum import splitting
from stochpile.numerics.continuum.body import Body
from stochpile.numerics.continuum.links import columns
from stochpile.numerics.continuum.settling import WIDEST
from stochpile.numerics.continuum.state import (
    ERROR,
    LAST,
    MOBILISED,
    MOVEMENT,
    NUMBERS,
    OPEN,
    PACE,
    RESULT,
    STEPS,
    Layout,
    State,
)
from stochpile.numerics.lanes import WIDTH

# Over-relaxation speeds collapse, but unsettles flow that is not associated.
_RELAX = 1.7
_MOST_STEPS = 6000
_OF_PAIRS = ("dead", "live", "moves")
_CHANGING = ("stress", "traction", "moves", "numbers", "earlier", "latest", "blended")

_LONE: dict[bytes, "Solution"] = {}
_LONE_KEPT = 64


class Shape(NamedTuple):
    """The elements' `shapes` and the links' `arms`, for one sample or for each."""

    shapes: Array
    arms: Array


class Solution(NamedTuple):
    """`numbers` and `tables` are as in `State`, with samples in place of lanes."""

    numbers: Array
    solved: Array
    tables: Mapping[str, Array]

    @property
    def value(self) -> Array:
        return self.numbers[RESULT]

    @property
    def steps(self) -> Array:
        return self.numbers[STEPS]


class Scaled(NamedTuple):
    """The table `base + scale·added`, of which only the lanes are ever made. `added` has one sample."""

    base: Array
    added: Array
    scale: Array

    @classmethod
    def of(cls, values: "Array | Scaled") -> "Scaled":
        return values if isinstance(values, Scaled) else cls(values, np.zeros((0, 1)), np.ones(1))

    @property
    def samples(self) -> int:
        return max(self.base.shape[-1], len(self.scale))


def first_numbers(pace: Array, mobilised: Numeric = 1.0, guess: Numeric = 0.0) -> Array:
    """`State.numbers` at the start. A `guess` at the result that proves right saves a window."""
    numbers = np.zeros((NUMBERS, np.broadcast(pace, mobilised, guess).size))
    numbers[PACE], numbers[MOBILISED], numbers[LAST] = pace, mobilised, guess
    return numbers


def solve(
    body: Body,
    shape: Shape,
    goal: int,
    tolerance: float,
    given: Mapping[str, Array | Scaled],
    wanted: tuple[str, ...] = (),
) -> Solution:
    """What `goal` seeks, for each sample, to about `tolerance` of it.

    `given` holds tables of `State`, with one sample or all along the last axis; the rest start at zero.
    """
    tables = {name: Scaled.of(values) for name, values in given.items()}
    count = max(*(table.samples for table in tables.values()), *(part.shape[-1] for part in shape))
    if count > 1:
        return _solve(body, shape, goal, tolerance, tables, count, wanted)
    # One sample takes as long as a lane of them, and a run asks for its means several times.
    digest = hashlib.sha256(repr((goal, tolerance, *given, wanted, body.axisymmetric)).encode())
    of_body = (body.mesh.elements, body.free, body.moduli, body.springs, body.links.unknowns)
    for values in chain(shape, *tables.values(), of_body):
        digest.update(values.tobytes())
    key = digest.digest()
    found = _LONE.pop(key, None) or _solve(body, shape, goal, tolerance, tables, count, wanted)
    _LONE[key] = found
    for old in list(_LONE)[:-_LONE_KEPT]:
        _LONE.pop(old, None)
    return found


@jit()
def _feed(target: Array, base: Array, added: Array, scale: Array, lanes: Array, samples: Array) -> None:
    """Put some samples of a `Scaled`, in rows, into some lanes."""
    last, scales = base.shape[1] - 1, scale[np.minimum(samples, len(scale) - 1)]
    for row in range(len(target)):
        more = added[row, 0] if len(added) else 0.0
        for k in range(len(lanes)):
            target[row, np.uint64(lanes[k])] = base[row, np.uint64(min(samples[k], last))] + scales[k] * more


def _in_rows(values: Array) -> Array:
    return np.require(values.reshape(-1, values.shape[-1]), float, ["C", "W"])


def _solve(
    body: Body,
    shape: Shape,
    goal: int,
    tolerance: float,
    tables: Mapping[str, Scaled],
    count: int,
    wanted: tuple[str, ...],
) -> Solution:
    """A lane takes the next sample as soon as its own has settled.

    Morphed samples go through together instead, since their metrics are factored together.
    """
    number, pattern = body.ordering
    layout, state, source = _layout(body, goal, tolerance), _state(body, goal), np.argsort(number)
    morphed = not (np.array_equal(shape.shapes, body.shapes) and np.array_equal(shape.arms, body.links.arms))
    fed, every = [], np.arange(WIDTH)
    for name in {*tables, *_CHANGING}:
        target = getattr(state, name)
        base, added, scale = table = tables.get(name) or Scaled.of(np.zeros((*target.shape[:-1], 1)))
        if name in _OF_PAIRS:
            base, added = base[source], added[source] if len(added) else added
        arguments = (_in_rows(target), _in_rows(base), _in_rows(added), scale)
        if name in _CHANGING or table.samples > 1:
            fed.append(arguments)
        else:
            _feed(*arguments, every, every)
    found = {name: np.empty((*getattr(state, name).shape[:-1], count)) for name in ("numbers", *wanted)}
    held, taken, geometry = np.full(WIDTH, -1), 0, None if morphed else body.geometry
    while True:
        idle = np.flatnonzero(state.numbers[OPEN] == 0)
        if morphed and geometry and len(idle) < WIDTH:
            splitting.advance_morphed(layout, pattern, geometry, state)
            continue
        done = idle[held[idle] >= 0]
        for name, values in found.items():
            values[..., held[done]] = getattr(state, name)[..., done]
        held[done] = -1
        if taken == count and len(idle) == WIDTH:
            break
        fresh = min(len(idle), count - taken)
        # At first spare lanes take copies, so that none holds numbers that are slow to compute with.
        lanes = idle if len(idle) == WIDTH else idle[:fresh]
        chosen = np.minimum(taken + every[: len(lanes)], count - 1)
        for arguments in fed if fresh else ():
            _feed(*arguments, lanes, chosen)
        if morphed:
            del geometry  # A factor in lanes is the largest table, and two must not be held at once.
            geometry = body.morphed(*(_some(part, chosen) for part in shape))
        assert geometry
        state.numbers[OPEN, idle[:fresh]], held[idle[:fresh]] = 1, chosen[:fresh]
        taken += fresh
        (splitting.advance_morphed if morphed else splitting.advance_shared)(layout, pattern, geometry, state)
    numbers = found.pop("numbers")
    if goal >= MOVEMENT:
        found = _parted(body, found["blended"])
    if "moves" in found:
        found["moves"] = found["moves"][number]
    return Solution(numbers, numbers[ERROR] < 2 * WIDEST * tolerance, found)


def at_rest(horizontal: Array, vertical: Array) -> Array:
    """σx, σy, τ and the stress out of the plane, (elements, 4, 4, samples), from two compressions."""
    return columns(-horizontal, -vertical, 0.0, -horizontal, axis=2)


def _some(values: Array, chosen: Array) -> Array:
    return values if values.shape[-1] == 1 else values[..., chosen]


def _parted(body: Body, blended: Array) -> dict[str, Array]:
    points, count = 5 * body.shear.size, blended.shape[-1]
    stress, traction, moves = np.split(blended, [points, points + body.springs.size])
    return {
        "stress": stress.reshape(*body.shear.shape, 5, count),
        "traction": traction.reshape(len(body.springs), 2, count),
        "moves": moves.reshape(-1, 2, count),
    }


def _layout(body: Body, goal: int, tolerance: float) -> Layout:
    return Layout(
        np.ascontiguousarray(body.ordering[0][body.mesh.elements]),
        body.moduli,
        np.append(0, np.cumsum(body.links.sizes)),
        body.unknowns,
        np.ascontiguousarray(body.springs),
        goal,
        body.axisymmetric,
        tolerance,
        _MOST_STEPS,
        1.0 if goal >= MOVEMENT else _RELAX,
    )


def _state(body: Body, goal: int) -> State:
    points, pairs, links, moving = body.shear.shape, body.free.shape, len(body.links), goal >= MOVEMENT
    recorded = (5 * body.shear.size + 2 * links + body.free.size) * moving
    return State(
        strength=scratch(*points, 3),
        elastic=scratch(*points, 12 * moving),
        laws=scratch(links, 8),
        dead=scratch(*pairs),
        live=scratch(*pairs),
        stress=scratch(*points, 6 if moving else 4 if body.axisymmetric else 3),
        traction=scratch(links, 2 + moving),
        moves=scratch(*pairs),
        numbers=scratch(NUMBERS),
        surface=scratch(*points, 2),
        earlier=scratch(*points, 2 * (not moving)),
        response=scratch(*pairs),
        forces=scratch(*pairs),
        local=scratch(4, 4),
        latest=scratch(recorded),
        blended=scratch(recorded),
    )
