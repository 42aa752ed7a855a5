"""A mesh of vertical lines in one portion of the samples: its geometry, its ground and its stresses."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stochpile.arrays import Array, Numeric
from stochpile.methods.declaration import Picture
from stochpile.methods.finite_elements.ground import Patches, Soils
from stochpile.numerics.continuum.collapse import shear_strain
from stochpile.numerics.continuum.elements import VOLUME, interpolate, shapes_of
from stochpile.numerics.continuum.mesh import Mesh, kept_apart, stretched

_EDGE = (1 - 1 / np.sqrt(3)) / 2  # from a point to the nearer side, as a share of its element
_LEFT, _LOWER = (np.array(flags)[:, None] for flags in ([1, 0, 0, 1], [1, 1, 0, 0]))


@dataclass(frozen=True, eq=False)
class Grid:
    """`x` and `y` are those of the nodes, (nodes, 1 or samples)."""

    mesh: Mesh
    soils: Soils
    x: Array
    y: Array
    axisymmetric: bool = False

    @cached_property
    def shapes(self) -> Array:
        return shapes_of(self.x, self.y, self.mesh.elements, self.axisymmetric)

    @cached_property
    def points(self) -> Patches:
        """Each rectangle is centred on its point, and reaches the two nearer sides of its element."""
        x, y = (interpolate(along, self.mesh.elements) for along in (self.x, self.y))
        width, height = x[:, 1:2] - x[:, :1], y[:, (3, 2, 2, 3)] - y[:, (0, 1, 1, 0)]
        return Patches(self.soils, x, y, np.sqrt(3) * _EDGE * width, np.sqrt(3) * _EDGE * height)

    @cached_property
    def quarters(self) -> tuple[Array, Array, Array, Array]:
        """The left, right, bottom and top of the quarter of its element that each point stands for."""
        points, inner = self.points, 0.5 / _EDGE - 1
        left = points.x - points.half_width * np.where(_LEFT, 1, inner)
        bottom = points.y - points.half_height * np.where(_LOWER, 1, inner)
        return left, left + points.half_width * (1 + inner), bottom, bottom + points.half_height * (1 + inner)

    def submerged(self, level: Array) -> Array:
        """The share of each point's quarter that lies under a level."""
        _, _, bottom, top = self.quarters
        return np.clip((level - bottom) / (top - bottom), 0, 1)

    def overburden(self, unit_weight: Array) -> Array:
        """The weight, on unit area, of what lies over each point in the mesh."""
        x, y = (
            interpolate(along[:, None], self.mesh.elements).ravel() for along in (self.mesh.x, self.mesh.y)
        )
        line = np.unique(np.round(x, 8), return_inverse=True)[1]
        order = np.lexsort((-y, line))
        _, _, bottom, top = self.quarters
        slabs = unit_weight * (top - bottom)
        ordered = slabs.reshape(len(order), -1)[order]
        above = np.cumsum(ordered, 0) - ordered
        above -= above[np.searchsorted(line[order], line[order])]
        return above[np.argsort(order)].reshape(slabs.shape) + unit_weight * (top - self.points.y)

    def weight(self, downward: Array, sideways: Array | None = None) -> Array:
        """Nodal forces, (nodes, 2, samples), of forces on unit volume."""
        across = 0.0 if sideways is None else self.mesh.body_forces(self.shapes, sideways)
        return np.stack(np.broadcast_arrays(across, -self.mesh.body_forces(self.shapes, downward)), 1)

    def contact_springs(self, shear: Array, nodes: Array, areas: Array, grip: Numeric, way: int) -> Array:
        """The metric, (nodes, 2), of contacts that open along x (`way` 0) or y: that of the ground beside them.

        `grip` is that in slip over that in opening. Too much of it drags on a contact that slides.
        """
        thickness = (self.points.half_width, self.points.half_height)[way] + 0 * self.points.y
        own = (shear / thickness[..., 0]).mean(1)[:, None, None] * np.ones((1, 8, 1))
        beside = (
            self.mesh.gather(self.mesh.elements, own)[nodes]
            / self.mesh.gather(self.mesh.elements, own**0)[nodes]
        )
        springs = (beside * areas)[:, 0]
        return np.stack([springs, springs * np.maximum(grip, 1e-5)], 1)

    def picture(self, stress: Array, moves: Array, collapse: bool) -> Picture:
        """`stress` is the vertical effective one, under which the strength is shown."""
        strength, nodes = self.points.strength, len(self.x)
        return Picture(
            np.hstack([self.x[:, :1], self.y[:, :1]]),
            self.mesh.elements,
            (strength[:, :, 0] + np.maximum(stress, 0) * strength[:, :, 1])[..., 0].mean(1),
            shear_strain(self.mesh, self.shapes, moves).mean(1),
            moves[:nodes, :, 0],
            collapse,
        )

    def share_of_mechanism(self, moves: Array, nodes: Array) -> float:
        """The share of the first sample's shearing that lies in the elements at some nodes."""
        flow = (shear_strain(self.mesh, self.shapes, moves) * self.shapes[:, :, VOLUME, 0]).sum(1)
        return float(flow[nodes[self.mesh.elements].any(1)].sum() / max(flow.sum(), 1e-300))


def held_at_edges(mesh: Mesh, extra: int = 0, rollers: tuple[bool, bool] = (False, False)) -> Array:
    """`Body.free` for a level base that is fixed, and two ends that are fixed or on rollers."""
    free = np.ones((len(mesh.x) + extra, 2), bool)
    free[np.flatnonzero(mesh.y == mesh.y.min())] = False
    for end, rolls in zip((mesh.x.min(), mesh.x.max()), rollers, strict=True):
        free[np.flatnonzero(mesh.x == end), : 1 if rolls else 2] = False
    return free


def distinct(marks: Array, gap: float) -> Array:
    """Which of some marks, in order of importance, lie at least `gap` from every earlier one that is kept."""
    kept: list[int] = []
    for index, mark in enumerate(marks):
        if all(abs(mark - marks[other]) >= gap for other in kept):
            kept.append(index)
    return np.array(sorted(kept, key=lambda index: marks[index]))


def following(values: Array, marks: Array, wanted: Array, least: Numeric = 0.05) -> Array:
    """Coordinates, (n, 1 or samples), once rising `marks` have gone to `wanted`, (marks, 1 or samples).

    No gap between marks shrinks to under `least` of itself.
    """
    if np.all(wanted == marks[:, None]):
        return values[:, None]
    return stretched(values, marks[:, None], kept_apart(marks[:, None], wanted[:, None], least))


def padded(forces: Array, pairs: int) -> Array:
    """With no force on the pairs that follow the nodes'."""
    return np.concatenate([forces, np.zeros((pairs - len(forces), *forces.shape[1:]))])


def interpolated(places: Array, values: Array, wanted: Array) -> Array:
    """Straight between rising `places` and level beyond them. All three have samples along the last axis."""
    total = values[0] + 0 * wanted
    for k in range(len(places) - 1):
        share = np.clip((wanted - places[k]) / (places[k + 1] - places[k]), 0, 1)
        total = total + share * (values[k + 1] - values[k])
    return np.asarray(total)
