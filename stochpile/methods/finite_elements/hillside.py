"""The mesh of a slope. Its rows follow the surface and the layers, and move with them from sample to sample."""

from collections.abc import Callable
from functools import partial
from itertools import combinations, pairwise

import numpy as np

from stochpile.arrays import Array, single
from stochpile.errors import InputError
from stochpile.methods.finite_elements.grid import Grid, distinct, following
from stochpile.methods.finite_elements.ground import Soils
from stochpile.model.lines import Line, height_at, left_to_right
from stochpile.model.problem import Problem
from stochpile.numerics.continuum.links import joined
from stochpile.numerics.continuum.mesh import graded, kept_apart, stretched, structured

_ROWS = 8  # in the slope's height, on the default mesh
_IN_FIELDS, _IF_STEEP = 1.3, 1.6  # times as many in a random field, and beside a steep face
_GROWTH = 0.25  # of an element's size with its distance from the slope
_STEP = 2e-3  # the run that a vertical step is given, in heights of the slope
_LEAST_SQUEEZE = 0.02  # of a band between two lines
_THINNEST = 1e-3  # heights; and the depth of soil that is kept over rock that crops out
_ROOM = 0.25  # heights of soil that are drawn under the surface where uncertain rock may lie deeper
_SHEER = 50  # the gradient beyond which a piece of the surface is a vertical step


def surface_of(problem: Problem) -> Line:
    return left_to_right(problem.slope.surface, problem.mean.slope.surface)


class Hillside:
    """
    Attributes
    ----------
    free : as `Body.free`
    top : the sides along the surface
    edges : which nodes lie on the base, and which on the two ends
    """

    def __init__(self, soils: Soils, density: float) -> None:
        x, y = np.array([[single(part) for part in point] for point in surface_of(soils.problem)]).T
        depth = float(y.max() - soils.bottoms(x)[-1].min())
        self._height = height = (
            max(float(np.ptp(y)), 0.05 * depth) if np.ptp(y) else min(depth, np.ptp(x) / 4)
        )
        if not soils.on_rock and np.any(soils.bottoms(x)[-1, :, 0] > y + 1e-9):
            raise InputError(
                "falls below the last layer. Describe the ground down to there.", "slope.surface"
            )
        falls = np.flatnonzero(np.diff(y))
        between = [single(end) for end in soils.problem.slope.surcharge_between or ()]
        active = np.array([*x[falls], *x[falls + 1], *between] or [x.mean()])
        reach = max(2 * height, 1.5 * depth)
        self._beyond = max(x[0] - active.min() + reach, 0), max(active.max() + reach - x[-1], 0)
        # A level line from the foot of each steep face keeps the rows under it from being sheared.
        steep = np.flatnonzero(np.abs(np.diff(y)) > 1.5 * np.diff(x))
        feet = np.where(y[steep] < y[steep + 1], steep, steep + 1)
        candidates = np.append(np.argmin(y), feet)
        self._feet = candidates[distinct(y[candidates], 0.15 * height)]
        self._marks = self._stations(soils)[:, 0]
        density *= _IF_STEEP if len(steep) else _IN_FIELDS if soils.has_fields else 1
        size = height / (_ROWS * density)
        lines = self._verticals(soils, x, y, active, size, density)
        self._as_drawn = self._levels(soils, lines[:, None], self._room(soils, lines))
        levels = self._as_drawn[..., 0]
        self._order = np.argsort(levels, axis=0, kind="stable")
        levels = _closed(np.take_along_axis(levels, self._order, 0), _THINNEST * height / 2)
        rows = _rows(levels, lambda level: size + _GROWTH / density * np.maximum(y.min() - level, 0))
        sheer = np.abs(np.diff(levels[-1])) > _SHEER * np.diff(lines)
        foot = np.minimum(levels[-1, 1:], levels[-1, :-1])[:, None]
        kept = ~sheer[:, None] | (np.maximum(rows[1:, 1:], rows[:-1, 1:]) <= foot + 2 * _THINNEST * height)
        self.mesh = mesh = structured(lines, rows, kept)
        self._lines, self._line, self._drawn = lines, np.searchsorted(lines, mesh.x[mesh.corners]), levels
        outline = mesh.boundary()
        run = mesh.x[outline[:, 2]] - mesh.x[outline[:, 0]]
        base, ends = np.isin(np.arange(len(mesh.x)), outline[run > 0]), np.isin(mesh.x, lines[[0, -1]])
        self.top, self.edges = outline[run < 0][:, ::-1], (base, ends)
        self.free = np.repeat(~(base | ends)[:, None], 2, 1)

    def grid(self, soils: Soils) -> Grid:
        mesh, line = self.mesh, self._line
        x = following(self._lines, self._marks, self._stations(soils))
        shift = self._levels(soils, x) - self._as_drawn
        if x.shape[1] == 1 and np.array_equal(x[:, 0], self._lines) and not shift.any():
            return Grid(mesh, soils, mesh.x[:, None], mesh.y[:, None])
        wanted = self._drawn[..., None] + np.take_along_axis(shift, self._order[..., None], 0)
        moved = kept_apart(self._drawn, wanted, _LEAST_SQUEEZE)
        y = stretched(mesh.y[mesh.corners], self._drawn[:, line], moved[:, line])
        return Grid(mesh, soils, mesh.with_middles(x[line]), mesh.with_middles(y))

    def _surface(self, soils: Soils) -> Line:
        points = list(surface_of(soils.problem))
        for place in range(1, len(points)):
            points[place] = (
                np.maximum(points[place][0], points[place - 1][0] + _STEP * self._height),
                points[place][1],
            )
        return tuple(points)

    def _stations(self, soils: Soils) -> Array:
        """The x of the mesh's ends and of the surface's points, (stations, 1 or samples)."""
        x = [x[None] for x, _ in self._surface(soils)]
        before, after = ([gap] if gap > 0.1 * self._height else [] for gap in self._beyond)
        return joined([*(x[0] - gap for gap in before), *x, *(x[-1] + gap for gap in after)])

    def _unclipped(self, soils: Soils, x: Array) -> Array:
        surface = self._surface(soils)
        feet = [surface[foot][1] + 0 * x[None] for foot in self._feet]
        return joined([soils.bottoms(x)[::-1], *feet, height_at(surface, x)[None]])

    def _room(self, soils: Soils, x: Array) -> float:
        """How much lower the base is drawn. A band can be squeezed to nothing, but not stretched from it."""
        base = f"site.{soils.strata.layers[soils.count - 1][0].name}.bottom"
        varies = any(path.startswith((base, "slope.surface")) for path in soils.problem.varying)
        thinnest = np.ptp(self._levels(soils, x[:, None]), axis=0).min()
        return max(_ROOM * self._height - thinnest, 0) if varies and soils.on_rock else 0.0

    def _levels(self, soils: Soils, x: Array, room: float = 0.0) -> Array:
        """The base, the other lines that rows follow, and the surface: (lines, places, 1 or samples)."""
        levels = self._unclipped(soils, x)
        levels[0] = np.minimum(levels[0], levels[-1] - _THINNEST * self._height) - room
        return np.clip(levels, levels[0], levels[-1])

    def _verticals(
        self, soils: Soils, x: Array, y: Array, active: Array, size: float, density: float
    ) -> Array:
        bends = np.array(
            [single(x) for line in soils.strata.drawn[: soils.count] if len(line) > 1 for x, _ in line]
        )
        known = np.unique(np.clip([*self._marks, *bends], self._marks[0], self._marks[-1]))
        crossings = []
        for first, second in combinations(self._unclipped(soils, known[:, None])[..., 0], 2):
            gap = first - second
            at = np.flatnonzero(gap[1:] * gap[:-1] < 0)
            crossings += list(known[at] + np.diff(known)[at] * gap[at] / (gap[at] - gap[at + 1]))
        others = np.clip([*crossings, *active, *bends], known[0], known[-1])
        marks = list(self._marks)
        for mark in others:
            if np.abs(np.array(marks) - mark).min() > 0.02 * self._height:
                marks.append(mark)

        def width(at: Array) -> Array:
            piece = np.clip(np.searchsorted(x, at) - 1, 0, len(x) - 2)
            run, rise = np.diff(x)[piece], np.abs(np.diff(y))[piece]
            outside = np.maximum(np.maximum(active.min() - at, at - active.max()), 0)
            face = np.clip(run / np.maximum(rise, 1e-9), 0.4, 0.06 * np.ptp(active) / self._height + 1.3)
            near = np.minimum(size * face, size + 0.5 * np.abs(at[:, None] - active).min(1))
            return np.where(outside > 0, size + _GROWTH / density * outside, near)

        return graded(marks, width)


def _closed(levels: Array, thinnest: float) -> Array:
    """Rising levels, in which a band too thin to matter is closed against the surface or the base."""
    for below in range(len(levels) - 2, 0, -1):
        levels[below] = np.where(
            levels[below + 1] - levels[below] < thinnest, levels[below + 1], levels[below]
        )
    levels[1:-1] = np.where(levels[1:-1] - levels[0] < thinnest, levels[0], levels[1:-1])
    return levels


def _thinner_at_edges(size: Callable[[Array], Array], bottom: float, top: float, y: Array) -> Array:
    return np.minimum(0.4 * size(y) + np.minimum(y - bottom, top - y), size(y))


def _rows(levels: Array, size: Callable[[Array], Array]) -> Array:
    """The y of each corner, (lines, rows + 1). Rows are thinner at a band's edges, along which slips often run."""
    rows = [levels[0]]
    for low, high in pairwise(levels):
        widest = np.argmax(high - low)
        bottom, top = low[widest], high[widest]
        if top > bottom:
            inner = graded((bottom, top), partial(_thinner_at_edges, size, bottom, top))
            rows += [low + (high - low) * (level - bottom) / (top - bottom) for level in inner[1:-1]] + [high]
    return np.stack(rows, 1)
