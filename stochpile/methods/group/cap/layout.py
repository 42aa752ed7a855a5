"""Which piles behave alike, how the cap may move, and how its movement reaches the piles' heads.

Samples are the FIRST axis in this package, as numpy's stacked linear algebra wants. z points down. The cap's
six movements are along x, y and z, then the tilts that lower the sides of positive x and y, then the twist.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stochpile.arrays import Array, Numeric, single
from stochpile.errors import InputError
from stochpile.methods.group.cap.options import Options, PierOptions
from stochpile.model.problem import Problem

X, Y, Z, TILT, CROSS_TILT, TWIST = range(6)
_DIGITS = 9


def spread(value: Numeric, count: int) -> Array:
    """An array with its samples last, or with one for all, as `count` samples along the first axis."""
    value = np.atleast_1d(value)
    return np.array(np.moveaxis(np.broadcast_to(value, (*value.shape[:-1], count)), -1, 0), float, order="C")


def wide(values: Array, count: int) -> Array:
    """A view with `count` samples, of an array that may have one for all."""
    return np.broadcast_to(values, (count, *values.shape[1:]))


def narrow(values: Array) -> Array:
    """What `wide` was given, so that what all samples share is worked out once."""
    return values if values.strides[0] else values[:1]


def total(values: Array) -> Array:
    """Each sample's sum, in an order that does not depend on the other samples."""
    return np.ascontiguousarray(values).reshape(len(values), -1).sum(axis=1)


@dataclass(frozen=True)
class Layout:
    """What all samples of a design share.

    A pile has one axial channel and one lateral channel for each plane that it bends in.

    Attributes
    ----------
    solved, kinds : the piles that are solved, and which of those stands for each pile
    planes : 1 where layout and loads are symmetric about the x axis, else 2
    free : (6, n), the movements of the cap that are unknown
    loose : (6, n), the tilts that a pinned pile or line of piles does not resist
    traits : (piles, n), x and y at the means, and then what tells one pile's rake from another's
    raked : whether any pile leans, or may
    """

    solved: Array
    kinds: Array
    planes: int
    pinned: bool
    free: Array
    loose: Array
    traits: Array
    raked: bool

    @property
    def counts(self) -> Array:
        return np.bincount(self.kinds).astype(float)

    @property
    def weights(self) -> Array:
        """(solved, channels): what each channel's force counts for on the cap."""
        return self.counts[:, None] * np.array([1, *[1 / self.planes] * self.planes])

    @cached_property
    def alike(self) -> tuple[Array, Array]:
        """Among the solved piles: one of each rake, and which of those stands for each."""
        keys = self.traits[self.solved, 2:] if self.planes == 1 else self.solved * self.raked
        _, first, which = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        return first, which.ravel()

    @cached_property
    def pairs(self) -> tuple[Array, Array, Array]:
        """The moved and the pushing pile of each distinct pair; and (solved, piles) the pairs, −1 for none."""
        others = self.solved[:, None] != np.arange(len(self.kinds))
        kind, pushing = np.nonzero(others)
        moved = self.solved[kind]
        keys = np.arange(len(moved))[:, None]
        if self.planes == 1:
            x, y = np.round(self.traits[moved, :2] - self.traits[pushing, :2], _DIGITS - 2).T
            keys = np.column_stack([x, np.abs(y), self.traits[moved, 2:], self.traits[pushing, 2:]])
        _, first, which = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        table = np.full(others.shape, -1)
        table[others] = which.ravel()
        return moved[first], pushing[first], table


def lay_out(problem: Problem, options: Options, interacting: bool) -> Layout:
    group, pile = problem.mean.group, problem.mean.pile
    places = _places(problem.mean, 1)[0]
    slopes = np.concatenate([np.broadcast_to(slope, (group.count, 1)) for slope in group.rakes()], axis=1)
    own = [tuple(row) for row in np.round(np.column_stack([places[:, :2], slopes[:, 0]]), _DIGITS)]
    scattered = _varies(problem, "group.positions")
    # A rake that varies belongs to its pile alone, unless it was given for a row or for all.
    owners = np.zeros(group.count, int)
    if _varies(problem, "group.rake") and len(group.rake) > 1:
        owners = np.arange(group.count) // (group.count // len(group.rake))
    marked = [(*row, owner) for row, owner in zip(own, owners, strict=True)]
    mirrored = set(marked) == {(x, -y, *rest) for x, y, *rest in marked}
    across = bool(slopes[:, 1].any()) or _varies(problem, "group.cross_rake")
    planes = 1 if mirrored and not (scattered or across or options.out_of_plane) else 2
    # By Reese's rule an outer pile of a row is shadowed less than an inner one.
    interacting |= isinstance(options, PierOptions) and options.table == "reese"
    keys = [(x, y if planes == 2 else abs(y) * interacting, *rest) for x, y, *rest in marked]
    _, solved, kinds = np.unique(keys, axis=0, return_index=True, return_inverse=True)

    spring = pile.head_fixity if pile.rotational_stiffness is None else pile.rotational_stiffness
    pinned = single(spring) == 0
    unit = np.eye(6)
    free = [unit[axis] for axis in ((X, Z) if planes == 1 else (X, Y, Z))]
    loose: list[Array] = []
    if problem.load.deflection is not None:
        del free[0]
    if group.cap_rotation == "free":
        plan = places[:, :planes]
        sizes, directions = np.linalg.eigh(plan.T @ plan)
        for size, direction in zip(sizes, directions.T, strict=True):
            lined_up = np.sqrt(abs(size) / group.count) < 1e-3 * single(pile.diameter)
            (loose if pinned and lined_up else free).append(direction @ unit[TILT : TILT + planes])
        if planes == 2 and group.count > 1:
            free.append(unit[TWIST])
    raked = bool(slopes.any()) or across or _varies(problem, "group.rake")
    unknown, unresisted = (np.reshape(vectors, (-1, 6)).T for vectors in (free, loose))
    return Layout(solved, kinds.ravel(), planes, pinned, unknown, unresisted, np.array(marked), raked)


def _varies(problem: Problem, key: str) -> bool:
    return any(path.startswith(key) for path in problem.varying)


def _places(problem: Problem, count: int) -> Array:
    """(samples, piles, 3), from the centroid of the heads at the means, where the loads act."""
    pairs = zip(problem.group.coordinates(), problem.mean.group.coordinates(), strict=True)
    x, y = (spread(own - mean.mean() * bool(problem.group.positions), count) for own, mean in pairs)
    return np.stack([x, y, np.zeros_like(x)], axis=-1)


def geometry(problem: Problem, count: int) -> tuple[Array, Array]:
    """Every pile's head (samples, piles, 3) and its unit vectors (samples, piles, 3, 3).

    The vectors point down its axis, across it towards x, and across it towards y.
    """
    rakes, coordinates = problem.group.rakes(), problem.group.coordinates()
    distinct = max(np.shape(part)[-1] for part in (*rakes, *coordinates))
    a, b = (spread(slope, distinct) for slope in rakes)
    one = np.ones_like(a)
    axis = np.stack([a, b, one], axis=-1) / np.sqrt(1 + a * a + b * b)[..., None]
    onward = np.stack([one, 0 * one, -a], axis=-1) / np.sqrt(1 + a * a)[..., None]
    vectors = np.stack([axis, onward, np.cross(axis, onward)], axis=2)
    return wide(_places(problem, distinct), count), wide(vectors, count)


def channel_shares(aim: Array, planes: int) -> Array:
    """(samples, solved, channels, 3): each channel's direction in terms of its pile's unit vectors.

    A pile that bends both ways is solved under the sum and under the difference of its movements along and
    across the angle `aim`, and its forces are the mean of the two. That is exact for movement along `aim`.
    """
    shares = np.zeros((*aim.shape, 1 + planes, 3))
    shares[..., 0, 0] = 1
    cos, sin = np.cos(aim), np.sin(aim)
    for plane, side in enumerate((0,) if planes == 1 else (1, -1), 1):
        shares[..., plane, 1], shares[..., plane, 2] = cos - side * sin, sin + side * cos
    return shares


def linkage(places: Array, axes: Array, directions: Array) -> Array:
    """(samples, piles, channels, 2, 6): each channel's movement and rotation for unit movements of the cap."""
    (ex, ey, ez), (tx, ty, tz) = np.moveaxis(directions, -1, 0), np.moveaxis(axes, -1, 0)[..., None]
    x, y, zero = places[..., 0, None], places[..., 1, None], np.zeros_like(ex)
    moved = (ex, ey, ez, ez * x, ez * y, ey * x - ex * y)
    turned = (zero, zero, zero, ex * tz - ez * tx, ey * tz - ez * ty, ex * ty - ey * tx)
    return np.stack([np.stack(moved, axis=-1), np.stack(turned, axis=-1)], axis=-2)


def refuse_collisions(problem: Problem) -> None:
    """Refuse raked piles that run into each other, at the means."""
    pile, (places, vectors) = problem.pile, geometry(problem, 1)
    run = vectors[0, :, 0] / vectors[0, :, 0, 2:] * single(pile.length + pile.stickup)
    first, second = np.triu_indices(len(run), 1)
    apart, closing = places[0, first] - places[0, second], run[first] - run[second]
    way = np.clip(-(apart * closing).sum(axis=1) / np.maximum((closing**2).sum(axis=1), 1e-300), 0, 1)
    clash = np.linalg.norm(apart + way[:, None] * closing, axis=1) < single(pile.diameter) * (1 - 1e-9)
    if clash.any():
        pair = clash.argmax()
        raise InputError(
            f"piles {first[pair] + 1} and {second[pair] + 1} run into each other. "
            "A positive rake moves the toe towards the leading row, or towards positive y.",
            "group.rake" if problem.group.rake else "group.cross_rake",
        )
