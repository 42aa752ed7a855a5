"""Cone soundings as methods read them: the mean of a trace between any two depths, at once."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from stochpile.arrays import Array, Numeric
from stochpile.model.keys import Number, Text, declare, many, number, points, setting, text

STEP = 0.01  # m
DEEPEST = 300.0  # m
MAX_READINGS = 10_000
MAX_SOUNDINGS = 100
PATH = "site.sounding"
RANK = Number("Rank among several, from 1 for the weakest", "1", low=0.5, role="strength")


@dataclass(frozen=True, kw_only=True)
class SoundingKeys:
    file: str | None = text("A GEF, BRO XML or AGS file, or a table", None)
    files: tuple[str, ...] = many("Several files, in place of one", Text("File"), most=MAX_SOUNDINGS)
    hole: str | None = text("The hole, where the file has several", None)
    holes: tuple[str, ...] = many("Several holes, in place of one", Text("Hole"), most=MAX_SOUNDINGS)
    points: tuple[tuple[float, float, float], ...] | None = points(
        "The [depth, qc, fs] readings, in place of a file",
        Number("Depth", "m", low=0, high=DEEPEST, fixed=True),
        Number("qc", "kPa", low=0, high=150e3, fixed=True),
        Number("fs", "kPa", low=0, high=5e3, fixed=True),
        default=None,
        least=2,
        most=MAX_READINGS,
    )
    level: float | None = setting("Level of the study's ground, to which soundings are shifted", "m", None)
    scale: Array = number("Factor on the readings", "1", 1, positive=True, role="strength")
    rank: Array | None = declare(RANK, None)


@dataclass(frozen=True, eq=False)
class Soundings:
    """One row for each sounding, from the weakest, and a column for each `STEP` of depth.

    Attributes
    ----------
    totals : for `qc` and `fs`, their integral from the surface, kPa·m
    measured : the length, from the surface, over which there are readings, m
    compliance : the integral of 1/qc, m/kPa
    edges : of cells within which no sounding changes much, m
    """

    names: tuple[str, ...]
    totals: Mapping[str, Array] = field(repr=False)
    measured: Mapping[str, Array] = field(repr=False)
    compliance: Array = field(repr=False)
    edges: Array = field(repr=False)

    def share_measured(self, key: str, top: float, bottom: float) -> Array:
        """Of a range of depths, for each sounding."""
        top, bottom = min(top, bottom - STEP / 2), max(bottom, top + STEP / 2)
        return self._between(self.measured[key], top, bottom) / (bottom - max(top, 0))

    def share_in_gaps(self) -> float:
        """Of the depth between a sounding's first reading and its last; the largest of them all."""
        gains = np.diff(self.measured["qc"], axis=1)
        read = gains > 0
        steps = read.shape[1] - read.argmax(axis=1) - read[:, ::-1].argmax(axis=1)
        return float(1 - (gains.sum(axis=1) / (steps * STEP)).min())

    def series_factor(self, top: float, bottom: float) -> float:
        """The mean of 1/qc over a range of depths, times that of qc; the average of the soundings."""
        tables = (self.compliance, self.totals["qc"], self.measured["qc"])
        inverse, total, length = (self._between(table, top, bottom) for table in tables)
        known = length > STEP
        return float(np.mean(inverse[known] * total[known] / length[known] ** 2)) if known.any() else 1.0

    def _between(self, table: Array, top: float, bottom: float) -> Array:
        ends = _look_up(table, np.arange(len(self.names)), np.array([[top], [bottom]]))
        return ends[1] - ends[0]


@dataclass(frozen=True)
class Trace:
    """The sounding that each sample has."""

    soundings: Soundings
    scale: Array
    rank: Array

    @property
    def row(self) -> Array:
        return np.clip(np.ceil(self.rank - 1.5), 0, len(self.soundings.names) - 1).astype(int)

    def total(self, key: str, depth: Numeric) -> Array:
        """The integral of the readings from the surface, kPa·m, before `scale`."""
        return _look_up(self.soundings.totals[key], self.row, depth)

    def measured(self, key: str, depth: Numeric) -> Array:
        return _look_up(self.soundings.measured[key], self.row, depth)

    def mean(self, key: str, top: Array, bottom: Array, otherwise: Array | None = None) -> Array:
        """The mean between two depths, kPa.

        Where there are no readings `otherwise` counts. Without it the mean is that of the readings, or NaN.
        """
        top, bottom = np.maximum(np.minimum(top, bottom - STEP / 2), 0), np.maximum(bottom, top + STEP / 2)
        total = self.scale * (self.total(key, bottom) - self.total(key, top))
        measured = self.measured(key, bottom) - self.measured(key, top)
        if otherwise is None:
            return total / np.where(measured > 1e-9, measured, np.nan)
        return (total + otherwise * np.maximum(bottom - top - measured, 0)) / (bottom - top)


def _look_up(table: Array, row: Array, depth: Numeric) -> Array:
    width = table.shape[1]
    place = np.clip(np.nan_to_num(np.divide(depth, STEP)), 0, width - 1)
    before = np.minimum(place.astype(int), width - 2)
    index, flat = row * width + before, table.reshape(-1)
    first = flat[index]
    return first + (flat[index + 1] - first) * (place - before)
