"""A wall's elements, for one run of samples."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from stochpile.arrays import Array, single
from stochpile.methods.wall.stages import Step
from stochpile.methods.wall.strata import part_of
from stochpile.model.loads import LineLoad, Load, PointLoad, StripLoad
from stochpile.model.problem import Problem
from stochpile.numerics.beam.elements import GAUSS, WEIGHTS
from stochpile.numerics.lanes import WIDTH

_GAUSS, _WEIGHTS = np.array(GAUSS)[:, None], np.array(WEIGHTS)[:, None]
_Local = TypeVar("_Local", LineLoad, StripLoad, PointLoad)


class Mesh:
    """An even grid, with a node at every support, floor and layer boundary, so that outputs are smooth.

    `depths` is (elements, 3, samples).
    """

    def __init__(self, problem: Problem, run: slice, steps: Sequence[Step], counts: tuple[int, int]) -> None:
        self._run, self.count = run, run.stop - run.start
        self.batches = math.ceil(self.count / WIDTH)
        assert problem.wall.embedment is not None
        floor, embedment = self.take(problem.excavation.depth), self.take(problem.wall.embedment)
        self.toe = floor + embedment
        above, below = (np.linspace(0, 1, count + 1)[:, None] for count in counts)
        supports = [np.minimum(self.take(support.depth), floor) for support in problem.wall.supports]
        digs = [self.take(dig) for dig in {id(step.dig): step.dig for step in steps}.values()]
        boundaries = [np.minimum(self.take(layer.bottom), self.toe) for layer in problem.ground.layers]
        if steps[-1].passing == "earthquake":  # Its coefficients jump at the water levels.
            waters = (problem.ground.water_depth, steps[-1].water)
            boundaries += [np.clip(self.take(level), 0, self.toe) for level in waters]
        # A node on the floor or the toe would only add an element of no length.
        levels = [dig for dig in digs if np.any(dig < floor)] + [
            z for z in boundaries if np.any(z < self.toe)
        ]
        nodes = np.vstack([*supports, floor * above[:-1], floor + embedment * below, *levels])
        self.nodes, self.elements = np.sort(nodes, axis=0), len(nodes) - 1
        # Supports at one depth take a node each.
        self.support_nodes = [
            np.count_nonzero(self.nodes < depth, axis=0) + sum(other == depth for other in supports[:index])
            for index, depth in enumerate(supports)
        ]

    @cached_property
    def lengths(self) -> Array:
        return np.diff(self.nodes, axis=0)[:, None]

    @cached_property
    def depths(self) -> Array:
        return self.nodes[:-1, None] + self.lengths * _GAUSS

    def part(self, value: Array) -> Array:
        """An input's values in this run, or its one value."""
        return part_of(value, self._run)

    def take(self, value: Array) -> Array:
        """An input's value for each sample of this run."""
        return value[self._run] if len(value) > 1 else np.repeat(value, self.count)

    def take_local(self, load: Load) -> Load:
        """The line, strip and point loads of this run."""

        def taken(loads: Sequence[_Local]) -> tuple[_Local, ...]:
            return tuple(replace(one, **{k: self.take(v) for k, v in vars(one).items()}) for one in loads)

        return replace(load, lines=taken(load.lines), strips=taken(load.strips), points=taken(load.points))

    def in_lanes(self, values: Array) -> Array:
        """From (…, samples) to the layout of compiled code, (batches, …, lanes). The last sample fills the lanes."""
        samples = np.minimum(np.arange(self.batches * WIDTH), self.count - 1)
        filled = values if len(samples) == self.count else values[..., samples]
        return np.ascontiguousarray(np.moveaxis(filled.reshape(*values.shape[:-1], -1, WIDTH), -2, 0))

    def by_sample(self, values: Array) -> Array:
        """The reverse of `in_lanes`."""
        return np.moveaxis(values, 0, -2).reshape(*values.shape[1:-1], self.batches * WIDTH)[
            ..., : self.count
        ]

    def no_pressure(self) -> Array:
        return np.empty((0, self.elements, 3, WIDTH))

    def element_means(self, pressure: Array, force_above: Array) -> Array:
        """A pressure at the Gauss points, shifted so that each element gets its exact force."""
        force = (pressure * (self.lengths * _WEIGHTS)).sum(axis=1, keepdims=True)
        missing = np.diff(force_above, axis=0)[:, None] - force
        return pressure + missing / np.maximum(self.lengths, 1e-3)


def element_counts(mean: Problem, length: float, least: int) -> tuple[int, int]:
    """The number of elements above and below the floor."""
    assert mean.wall.embedment is not None
    above, below = (
        min(max(math.ceil(single(part) / length), least), 400)
        for part in (mean.excavation.depth, mean.wall.embedment)
    )
    return above, below
