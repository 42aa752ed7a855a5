"""The mesh of half a cut, with its wall, interfaces and supports as links.

The wall stands at x = 0 and the cut lies towards +x. The pairs of the wall's movements, from the top down,
follow those of the mesh, and then come the pairs of its slopes.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from stochpile.arrays import Array, single
from stochpile.methods.finite_elements.grid import Grid, distinct, following, held_at_edges
from stochpile.methods.finite_elements.ground import Soils
from stochpile.methods.wall.ground_movement import ground_reach
from stochpile.methods.wall.stages import Step
from stochpile.model.excavation import Support
from stochpile.model.problem import Problem
from stochpile.numerics.continuum.links import Links, joined
from stochpile.numerics.continuum.mesh import SIMPSON, from_corners, graded

_ROWS = 12  # along the wall, on the default mesh
_AT_THE_TOE = 0.12  # the size of the elements there, over those along the wall
_GROWTH = 0.42  # of an element's size with its distance from the wall
_THINNEST = 2e-3  # heights of the wall
_TOE_WIDTH, _BOND_RADIUS = 0.6, 0.5  # m, over which the toe and a row of bonds bear on the ground
_ASTRAY, _BOND_ROAM = 0.02, 2.0  # heights by which a row may miss its level; m by which a bond may move
_ROAM = 0.2  # heights of the wall by which a support may stray from its mean depth
LINE_WIDTH = 1.0  # m, over which a line load is spread


class Parts(NamedTuple):
    """Which links are which."""

    behind: slice
    front: slice
    beam: slice
    toe: slice
    supports: slice


def toe_of(problem: Problem) -> Array:
    assert problem.wall.embedment is not None
    return problem.excavation.depth + problem.wall.embedment


def half_width(problem: Problem) -> Array:
    width = problem.excavation.width
    return 2 * toe_of(problem.mean) if width is None else width / 2


def bond_of(support: Support) -> tuple[Array, Array, Array, Array] | None:
    """The x and y of the two ends of an anchor's bond."""
    if support.free_length is None or support.bond_length is None:
        return None
    angle, near, far = (
        np.radians(support.inclination),
        support.free_length,
        support.free_length + support.bond_length,
    )
    cosine, sine = np.cos(angle), np.sin(angle)
    return -near * cosine, -support.depth - near * sine, -far * cosine, -support.depth - far * sine


class Cut:
    """
    Attributes
    ----------
    behind, front : the ground's nodes on each side of the wall, from the top down
    surface, top : the nodes behind the wall from the wall away, and the sides that they make
    floors : for each step, the y at the means of the row down to which the cut is dug
    """

    def __init__(self, soils: Soils, steps: Sequence[Step], density: float) -> None:
        mean = soils.problem
        self.height = height = single(toe_of(mean))
        levels = self._levels(soils, steps)[:, 0]
        if levels[1] > -1.01 * height:
            soils.refuse_rock()
        self._kept = distinct(levels, _THINNEST * height)
        self._marks = marks = levels[self._kept]
        self._nearest = np.abs(levels[:, None] - marks).argmin(1)
        self.floors = marks[self._nearest[:2:-1]]
        x, y = self._lines(soils, density)
        toe = marks[np.abs(marks + height).argmin()]
        number = np.arange(len(x) * len(y)).reshape(len(x), -1)
        cells = np.stack([number[:-1, :-1], number[1:, :-1], number[1:, 1:], number[:-1, 1:]], 2)
        wall = int(np.searchsorted(x, 0))
        # The ground in front has nodes of its own along the wall.
        cells[wall] += number.size * np.isin(cells[wall], number[wall, y > toe])
        corners = np.tile(np.repeat(x, len(y)), 2), np.tile(y, 2 * len(x))
        self.mesh = mesh = from_corners(*corners, cells.reshape(-1, 4))
        self.in_front = mesh.x[mesh.elements].mean(1) > 0
        faces = (np.unique(mesh.elements[side]) for side in (~self.in_front, self.in_front))
        along = (nodes[(mesh.x[nodes] == 0) & (mesh.y[nodes] >= toe)] for nodes in faces)
        self.behind, self.front = (nodes[np.argsort(-mesh.y[nodes])] for nodes in along)
        outline = mesh.only(~self.in_front).boundary()
        self.top = outline[(mesh.y[outline] == 0).all(1)][:, ::-1]
        nodes = np.unique(self.top)
        self.surface = nodes[np.argsort(-mesh.x[nodes])]
        count = len(self.behind)
        self.wall = len(mesh.x) + np.arange(count)
        self.free = held_at_edges(mesh, 2 * count, rollers=(True, True))
        self.free[self.wall + count, 1] = False
        ends = np.cumsum([0, count, count, 2 * count - 2, 1, len(mean.wall.supports)])
        self.parts = Parts(*(slice(*ends[k : k + 2]) for k in range(5)))
        self._choose_neighbours(self.grid(soils, steps))

    def _levels(self, soils: Soils, steps: Sequence[Step]) -> Array:
        """The y that the mesh follows: the surface, the base, the toe, and each floor from the last up."""
        toe = toe_of(soils.problem)
        depths = (np.zeros(1), soils.base(1.5 * toe), toe, *(step.dig for step in steps[::-1]))
        return joined([-depth[None] for depth in depths])

    def _lines(self, soils: Soils, density: float) -> tuple[Array, Array]:
        mean, height = soils.problem, self.height
        size, growth = height / (_ROWS * density), _GROWTH / density
        others = [-single(support.depth) for support in mean.wall.supports] + list(soils.bottoms()[:-1, 0, 0])
        marks = list(self._marks)
        for mark in others:
            if marks[0] < mark and np.abs(np.array(marks) - mark).min() > 0.1 * size:
                marks.append(mark)
        floor = self.floors[-1]

        def rows(y: Array) -> Array:
            corner = np.minimum(np.abs(y + height), np.abs(y - floor) + 0.4 * size)
            return np.where(
                y < -height,
                _AT_THE_TOE * size + 1.3 * growth * (-height - y),
                np.minimum(size, _AT_THE_TOE * size + 0.5 * corner),
            )

        bonds = [-single(bond[2]) for bond in map(bond_of, mean.wall.supports) if bond]
        loads = [single(s.distance + s.width) for s in mean.load.strips]
        loads += [single(line.distance) + LINE_WIDTH for line in mean.load.lines]
        near = max([height, *bonds])
        reach = max(
            3 * height, -1.5 * marks[0], 1.2 * ground_reach(mean), *(2 * far for far in (near, *loads))
        )

        def widths(x: Array) -> Array:
            far = np.abs(x)
            return np.minimum(
                _AT_THE_TOE * size + 1.2 * growth * far, 2.5 * size + growth * np.maximum(far - near, 0)
            )

        self._half = single(half_width(mean))
        return graded((-reach, 0, self._half), widths), graded(marks, rows)

    def grid(self, soils: Soils, steps: Sequence[Step]) -> Grid:
        x = self.mesh.x[:, None]
        y = following(self.mesh.y, self._marks, self._levels(soils, steps)[self._kept])
        return Grid(self.mesh, soils, np.where(x > 0, x * (half_width(soils.problem) / self._half), x), y)

    def strayed(self, soils: Soils, steps: Sequence[Step]) -> Array:
        """Where a sample's toe, floors or bonds lie so far from their means that the mesh cannot follow."""
        problem, levels = soils.problem, self._levels(soils, steps)
        rows = following(self._marks, self._marks, levels[self._kept])[self._nearest]
        found = (np.abs(rows - levels) > _ASTRAY * self.height).any(0) | (levels[1] > levels[2])
        for support, mean in zip(problem.wall.supports, problem.mean.wall.supports, strict=True):
            for end, usual in zip(bond_of(support) or (), bond_of(mean) or (), strict=True):
                found = found | (np.abs(end - usual) > _BOND_ROAM)
        return found

    def standing(self, step: int) -> Array:
        """Which elements are not yet dug."""
        return ~self.in_front | (self.mesh.y[self.mesh.elements].mean(1) < self.floors[step])

    def areas(self, depths: Array, step: int | None = None) -> Array:
        """Of each node of the wall, (nodes, samples): over all of it, or under a step's floor."""
        lengths = np.diff(depths[::2], axis=0)
        if step is not None:
            lengths = lengths * (self.mesh.y[self.behind[1::2], None] < self.floors[step])
        areas = np.zeros((len(depths), lengths.shape[1]))
        for place, share in enumerate(SIMPSON):
            areas[place : len(depths) - 2 + place : 2] += share * lengths
        return areas

    def links(self, grid: Grid) -> tuple[Links, Array]:
        """In the order of `parts`; and where a support has strayed too far from its mean for the mesh."""
        depths, supports = -grid.y[self.behind], grid.soils.problem.wall.supports
        nodes, shares = self._spread(grid, self._toe(grid), self._near[0])
        toe = Links.of(
            2 * np.append(nodes, self.wall[-1])[None] + 1, joined([-shares, np.ones((1, 1))])[None], 0.0
        )
        beam = Links.beam(self.wall, self.wall + len(self.wall), np.diff(depths, axis=0))
        found = [Links.between(self.behind, self.wall, 0), Links.between(self.wall, self.front, 0), beam, toe]
        strayed = np.zeros(1, bool)
        for support, window, near in zip(supports, self._windows, self._near[1:], strict=True):
            own, angle = depths[window], np.radians(support.inclination)
            strayed = strayed | (support.depth < own[0] - 1e-9) | (support.depth > own[-1] + 1e-9)
            passed = np.clip((support.depth - own[:-1]) / np.diff(own, axis=0), 0, 1)
            pairs, shares = self.wall[window], -np.diff(passed, axis=0, prepend=1, append=0)
            if bond := bond_of(support):
                nodes, taken = self._spread(grid, bond, near)
                pairs, shares = np.append(pairs, nodes), joined([shares, -taken])
            arms = joined([shares * np.cos(angle), shares * np.sin(angle)])
            found.append(Links.of(np.append(2 * pairs, 2 * pairs + 1)[None], arms[None], 0.0))
        return Links.together(found), strayed

    def _toe(self, grid: Grid) -> tuple[Array, Array, Array, Array]:
        level, half = grid.y[self.behind[-1]] - _TOE_WIDTH / 4, np.array([_TOE_WIDTH / 2])
        return -half, level, half, level

    def _choose_neighbours(self, grid: Grid) -> None:
        supports, depths = grid.soils.problem.wall.supports, -self.mesh.y[self.behind]
        under = self.mesh.y[self.mesh.elements].mean(1) < -depths[-1]
        distance = _distance(grid, self._toe(grid), slice(None))[..., 0].min(1)
        self._near = [np.flatnonzero(under & (distance <= distance[under].min() + _TOE_WIDTH / 4))]
        self._windows = []
        for support in supports:
            ends = np.searchsorted(depths, single(support.depth) + self.height * np.array([-_ROAM, _ROAM]))
            self._windows.append(slice(max(ends[0] - 1, 0), ends[1] + 1))
            bond = bond_of(support) or self._toe(grid)
            distance = _distance(grid, bond, slice(None))[..., 0].min(1)
            reach = distance[~self.in_front].min() + 2 * _BOND_RADIUS
            self._near.append(np.flatnonzero(~self.in_front & (distance <= reach)))

    def _spread(self, grid: Grid, line: Sequence[Array], near: Array) -> tuple[Array, Array]:
        """Nodes, and their shares of a force that the ground takes around a line."""
        squared = (_distance(grid, line, near) / _BOND_RADIUS) ** 2
        forces = self.mesh.only(near).body_forces(grid.shapes[near], np.exp(squared.min((0, 1)) - squared))
        nodes = np.unique(self.mesh.elements[near])
        return nodes, forces[nodes] / np.cumsum(forces[nodes], 0)[-1]


def _distance(grid: Grid, line: Sequence[Array], elements: Array | slice) -> Array:
    """From the points of some elements to a straight line."""
    (x0, y0, x1, y1), x, y = line, grid.points.x[elements], grid.points.y[elements]
    along = np.clip(((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2), 0, 1)
    return np.asarray(np.hypot(x - x0 - along * (x1 - x0), y - y0 - along * (y1 - y0)))
