"""Structured meshes: vertical lines, crossed by rows that may bend, pinch out or leave holes."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse

from stochpile.arrays import Array, Numeric
from stochpile.numerics.continuum.elements import DX, DY, HOOP, VALUES, VOLUME

SIMPSON = np.array([1, 4, 1]) / 6
_SIDES = np.array([(0, 1), (1, 2), (2, 3), (3, 0)])


def graded(marks: Iterable[float], size: Callable[[Array], Array]) -> Array:
    """Rising coordinates that include every mark, and between them lie about `size(coordinate)` apart."""
    ordered = np.unique(list(marks))
    lines = [ordered[:1]]
    for start, end in pairwise(ordered):
        fine = start + (end - start) * (1 - np.cos(np.linspace(0, np.pi, 401))) / 2
        count = np.append(0, np.cumsum(np.diff(fine) / size((fine[1:] + fine[:-1]) / 2)))
        steps = np.linspace(0, count[-1], max(int(count[-1] + 0.7), 1) + 1)
        lines += [np.interp(steps[1:-1], count, fine), np.array([end])]
    return np.concatenate(lines)


@dataclass(frozen=True)
class Mesh:
    """Eight-node elements with straight sides. The corners are the first nodes.

    Attributes
    ----------
    x, y : (nodes,)
    elements : (elements, 8), in the order of `elements`
    halves : (nodes − corners, 2), the two corners between which each other node lies
    """

    x: Array
    y: Array
    elements: Array
    halves: Array

    @property
    def corners(self) -> slice:
        return slice(len(self.x) - len(self.halves))

    def with_middles(self, corners: Array) -> Array:
        """A coordinate of all nodes from that of the corners, which is how a mesh is morphed."""
        return np.concatenate([corners, (corners[self.halves[:, 0]] + corners[self.halves[:, 1]]) / 2])

    def boundary(self) -> Array:
        """(sides, 3): the start, middle and end of each outer side, with the body on its left."""
        sides = np.stack([self.elements[:, :4], self.elements[:, 4:], self.elements[:, (1, 2, 3, 0)]], 2)
        sides = sides[sides[..., 0] != sides[..., 2]]
        return sides[np.bincount(sides[:, 1])[sides[:, 1]] == 1]

    def gather(self, nodes: Array, values: Array) -> Array:
        """The sum at each node, (nodes, samples), of `values`, whose shape is that of `nodes` and samples."""
        adding = sparse.csr_array(
            (np.ones(nodes.size), (nodes.ravel(), np.arange(nodes.size))), (len(self.x), nodes.size)
        )
        return adding @ values.reshape(nodes.size, -1)

    def body_forces(self, shapes: Array, density: Array) -> Array:
        """Nodal forces, (nodes, samples), of a force on unit volume, (elements, 4, samples)."""
        force = shapes[:, :, VOLUME] * density
        return self.gather(
            self.elements, np.asarray(sum(VALUES[k, :, None] * force[:, k, None] for k in range(4)))
        )

    def inner_forces(self, shapes: Array, stress: Array) -> Array:
        """Nodal forces, (nodes, 2, samples), that balance σx, σy, τ and σθ, (elements, 4, 4, samples)."""
        x = y = np.zeros(1)
        for k in range(4):
            own = shapes[:, k]
            sx, sy, shear, hoop = (own[:, VOLUME:] * stress[:, k, part, None] for part in range(4))
            x = x + own[:, DX:DY] * sx + own[:, DY:HOOP] * shear + own[:, HOOP:VOLUME] * hoop
            y = y + own[:, DY:HOOP] * sy + own[:, DX:DY] * shear
        return np.stack([self.gather(self.elements, x), self.gather(self.elements, y)], 1)

    def strip_forces(self, sides: Array, x: Array, start: Array, end: Array) -> Array:
        """Each node's share, (nodes, samples), of a unit load on each metre of x from `start` to `end`."""
        first, run = x[sides[:, 0]], x[sides[:, 2]] - x[sides[:, 0]]

        def summed(limit: Array) -> Array:
            t = np.clip((limit - first) / np.where(run == 0, np.inf, run), 0, 1)
            return np.stack([t - 1.5 * t**2 + t**3 / 1.5, 2 * t**2 - t**3 / 0.75, t**3 / 1.5 - t**2 / 2], 1)

        return self.gather(sides, (summed(end) - summed(start)) * run[:, None])

    def only(self, kept: Array) -> "Mesh":
        """Some of the elements, on the same nodes."""
        return Mesh(self.x, self.y, self.elements[kept], self.halves)


def structured(x: Array, y: Array, kept: Array | None = None) -> Mesh:
    """The mesh of lines at `x`, (lines,), with corners at `y`, (lines, levels), which never falls along a line.

    Corners of a line that have the same y are one node, so a cell may be a triangle, or vanish. `kept`,
    (lines − 1, levels − 1), leaves out the cells where it is False.
    """
    distinct = np.diff(y, axis=1, prepend=-np.inf) > 0
    number = np.cumsum(distinct).reshape(y.shape) - 1
    cells = np.stack([number[:-1, :-1], number[1:, :-1], number[1:, 1:], number[:-1, 1:]], 2)
    solid = distinct[:-1, 1:] | distinct[1:, 1:]
    return from_corners(
        x[np.nonzero(distinct)[0]], y[distinct], cells[solid if kept is None else solid & kept]
    )


def from_corners(x: Array, y: Array, cells: Array) -> Mesh:
    """The mesh whose elements have the corners `cells`, (elements, 4). Points that none uses are dropped."""
    used, corners = np.unique(cells, return_inverse=True)
    corners = corners.reshape(-1, 4)
    ends = np.sort(corners[:, _SIDES], 2)
    real = ends[..., 0] != ends[..., 1]
    halves, side = np.unique(ends[real], axis=0, return_inverse=True)
    middles = ends[..., 0].copy()
    middles[real] = len(used) + side.ravel()
    mesh = Mesh(x[used], y[used], np.hstack([corners, middles]), halves)
    return Mesh(mesh.with_middles(mesh.x), mesh.with_middles(mesh.y), mesh.elements, halves)


def stretched(values: Array, marks: Array, moved: Array) -> Array:
    """Where `values`, (n,), go when `marks`, (marks, 1 or n), go to `moved`, (marks, 1 or n, samples).

    The map is linear between marks, which must not fall. The result has shape (n, samples).
    """
    shift = moved - marks[..., None]
    total = values[:, None] + shift[0]
    for k, gap in enumerate(np.diff(marks, axis=0)):
        share = np.clip((values - marks[k]) / np.where(gap > 0, gap, np.inf), 0, 1)
        total = total + share[:, None] * (shift[k + 1] - shift[k])
    return total


def kept_apart(marks: Array, wanted: Array, least: Numeric) -> Array:
    """`wanted`, (marks, n, samples), moved so that no gap is under about `least` of that in `marks`, (marks, n).

    The first and last stay where they are wanted, if they are far enough apart. A closed gap stays closed.
    `least` may have a value for each gap.
    """
    gaps = (np.reshape(least, (-1, 1)) * np.diff(marks, axis=0))[..., None]
    room = np.cumsum(np.concatenate([0 * gaps[:1], gaps]), 0)
    first = np.minimum(wanted[0], wanted[-1] - room[-1])
    inside = np.clip(wanted, first + room, wanted[-1] - (room[-1] - room))
    inside = np.where(room == 0, first, np.where(room == room[-1], wanted[-1], inside))
    for k in range(1, len(marks) - 1):
        inside[k] = np.where(
            gaps[k - 1] > 0, np.maximum(inside[k], inside[k - 1] + gaps[k - 1]), inside[k - 1]
        )
    return inside
