"""The ground beside an embedded wall, as a table that compiled code can walk down."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from stochpile.arrays import Array
from stochpile.methods.wall.columns import ACTIVE
from stochpile.methods.wall.soil import CrackFluid, Drainage, Soil
from stochpile.model.earth_pressure import (
    coulomb_active,
    coulomb_passive,
    lancellotta_passive,
    rankine_passive,
)
from stochpile.model.ground import Layer
from stochpile.model.keys import choice, flag

_TABLE_SIZE = 2**18  # numbers; a table stays in the processor's cache


@dataclass(frozen=True, kw_only=True)
class LimitOptions(CrackFluid, Drainage):
    passive: str = choice("Slip surface of a rough wall's Kp", "curved", "plane", default="curved")
    seepage: bool = flag("Water flows under the toe")


@dataclass(frozen=True)
class Strata:
    """Two rows for each stratum, its top and its bottom, between which every column is straight."""

    rows: Sequence[Sequence[Array]]

    @classmethod
    def of(
        cls,
        soil: Soil,
        options: LimitOptions,
        reach: Array,
        more: Callable[[Layer, Array], Sequence[Array]] = lambda layer, depth: (),
    ) -> "Strata":
        """The last layer goes on down to `reach`. `more` gives further columns."""
        rows: list[Sequence[Array]] = []
        for layer, count in soil.parts():
            uniform = all(ends.top is ends.bottom for ends in layer.given.values())
            inner = (layer.top + layer.thickness * part / count for part in range(1, count))
            edges: list[Sequence[Array]] = []
            for depth in (layer.top, *inner, layer.bottom):
                if uniform and edges:
                    columns = edges[0][ACTIVE:]
                else:
                    columns = (*limits(soil, options, layer, depth, soil.slope(layer)), *more(layer, depth))
                edges.append((depth, layer.total_stress(depth), *columns))
            rows += (edges[part + end] for part in range(count) for end in (0, 1))
        last = soil.problem.ground.layers[-1]
        end = np.maximum(reach, last.bottom) + 1
        return cls([*rows, rows[-1], (end, last.total_stress(end), *rows[-1][ACTIVE:])])

    def samples(self, *others: Array) -> int:
        return max(value.shape[-1] for row in (*self.rows, others) for value in row)

    def tables(self, samples: int, most: int = 8192) -> Iterator[tuple[slice, Array]]:
        """Runs of samples, each with its table of shape (samples, rows, columns)."""
        step = min(max(_TABLE_SIZE // (len(self.rows) * len(self.rows[0])), 256), most)
        for first in range(0, samples, step):
            run = slice(first, min(first + step, samples))
            yield run, self.table(run)

    def table(self, run: slice) -> Array:
        table = np.empty((run.stop - run.start, len(self.rows), len(self.rows[0])))
        for index, row in enumerate(self.rows):
            for column, value in enumerate(row):
                table[:, index, column] = part_of(value, run)
        return table


def part_of(value: Array, run: slice) -> Array:
    return value if value.shape[-1] == 1 else value[..., run]


def limits(soil: Soil, options: LimitOptions, layer: Layer, depth: Array, slope: Array) -> tuple[Array, ...]:
    """The columns from ACTIVE to FLUID: Ka, 2c·√Ka, level ground's Kp, 2c·√Kp and the least fluid."""
    (phi, cohesion), wall_friction = soil.strength(layer, depth), soil.problem.wall.friction
    passive = rankine_passive(phi)
    active = 1 / passive
    if wall_friction.any() or slope.any():
        friction = np.minimum(wall_friction, phi)
        level, plain = np.cos(np.radians(friction)), (friction == 0) & (slope == 0)
        plane = options.passive == "plane"
        rough = coulomb_passive(phi, friction) * level if plane else lancellotta_passive(phi, friction)
        active = np.where(plain, active, coulomb_active(phi, friction, 0.0, slope) * level)
        passive = np.where(plain, passive, rough)
    relief = 2 * cohesion * np.sqrt(np.where(np.isinf(active), 0, active))
    fluid = options.least_fluid if soil.undrained(layer) else np.zeros(1)
    return active, relief, passive, 2 * cohesion * np.sqrt(passive), fluid
