"""The ground's flexibility between piles, for the terms of its movement along each."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from stochpile.arrays import Array
from stochpile.methods.group.cap import modes
from stochpile.methods.group.cap.layout import Layout, geometry, spread
from stochpile.model.problem import Problem

_SHARPNESS = 8


class Points(NamedTuple):
    """Gauss points down the piles, and last their bases. Depths count from the scoured surface.

    Attributes
    ----------
    plan : (samples, piles, points, 2)
    depth, thickness, shear_modulus, poisson : (samples, points), of the slice around each point
    directions : (samples, piles, channels, 3)
    forces : (channels, points, terms), the force at each point that a term stands for
    diameter, active_length : (samples,)
    """

    plan: Array
    depth: Array
    thickness: Array
    shear_modulus: Array
    poisson: Array
    directions: Array
    forces: Array
    diameter: Array
    active_length: Array


# From the moved and the pushing pile of each pair, (samples, pairs, channels, channels, terms, terms).
Medium = Callable[[Points, Array, Array], Array]


def _elastic_slices(problem: Problem, tops: Array, bottoms: Array) -> tuple[Array, Array]:
    """Shear modulus and Poisson's ratio, averaged over each slice."""
    modulus = poisson = np.zeros(1)
    for layer in problem.ground.layers:
        top, bottom = layer.span(tops, bottoms)
        if layer is problem.ground.layers[-1]:
            bottom = bottoms
        if not (problem.at_means or layer.knows("modulus")):
            # At the means no pile comes near this layer.
            modulus = np.where(bottom > top, np.nan, modulus)
        elif np.any(bottom > top):
            middle, share = (top + bottom) / 2, (bottom - top) / (bottoms - tops)
            modulus = modulus + share * layer.at("modulus", middle)
            poisson = poisson + share * layer.at("poisson", middle, 0.5 if layer.undrained else 0.3)
    return np.maximum(modulus, 1e-3) / (2 + 2 * poisson), poisson


def points_of(problem: Problem, layout: Layout, shares: Array, terms: int, active_length: Array) -> Points:
    pile, count = problem.pile, len(shares)
    way, weights, forces = modes.quadrature(terms)
    edges = modes.depth_at(pile, np.concatenate([[0], np.cumsum(weights)])[:, None])
    edges = np.concatenate([edges, edges[-1:] + pile.diameter])
    depth = modes.depth_at(pile, np.append(way, 1)[:, None])
    places, vectors = geometry(problem, count)
    slopes = vectors[:, :, None, 0, :2] / vectors[:, :, None, 0, 2:]
    forces = np.concatenate([forces, np.zeros((1, terms))])
    modulus, poisson = _elastic_slices(problem, edges[:-1], edges[1:])
    return Points(
        places[:, :, None, :2] + slopes * spread(depth + pile.stickup, count)[:, None, :, None],
        spread(depth - pile.bed, count),
        spread(np.diff(edges, axis=0), count),
        spread(modulus, count),
        spread(poisson, count),
        np.ascontiguousarray(shares[:, layout.kinds]) @ vectors,
        np.stack([modes.with_base(forces), *[forces] * layout.planes]),
        spread(pile.diameter, count),
        active_length,
    )


def between(points: Points, layout: Layout, medium: Medium) -> Array:
    """(samples, n, n), for the summed forces of each kind of pile. It is symmetric."""
    moved, pushing, table = layout.pairs
    blocks, (kind, other) = np.nan_to_num(medium(points, moved, pushing)), np.nonzero(table >= 0)
    kinds, size = len(table), layout.weights.size * blocks.shape[-1]
    places = kind * kinds + layout.kinds[other], table[kind, other]
    halves = csr_array((0.5 / layout.counts[layout.kinds[other]], places), (kinds**2, len(moved)))
    matrix = halves @ blocks.swapaxes(0, 1).reshape(len(moved), -1)
    matrix = matrix.reshape(kinds, kinds, len(blocks), *blocks.shape[2:]).transpose(2, 0, 3, 5, 1, 4, 6)
    matrix = matrix.reshape(-1, size, size)
    return matrix + matrix.swapaxes(1, 2)


def around(points: Points, layout: Layout, medium: Medium, spacing: Array) -> Array:
    """(samples, solved, channels, terms, terms): how a pile moves the ground a quarter of the spacing away."""
    first, which = layout.alike if layout.planes == 1 else (np.arange(len(layout.solved)),) * 2
    piles, own = layout.solved[first], np.arange(len(first))
    radius = np.maximum(spacing / 4, points.diameter / 2)[:, None, None, None]
    ring = points._replace(
        plan=np.concatenate([points.plan[:, piles] + radius * step for step in np.eye(3, 2, -1)], axis=1),
        directions=np.tile(points.directions[:, piles], (1, 3, 1, 1)),
    )
    blocks = np.add(*np.split(medium(ring, np.arange(len(own), 3 * len(own)), np.tile(own, 2)), 2, axis=1))
    blocks = np.moveaxis(np.diagonal(blocks, axis1=2, axis2=3), -1, 2)[:, which]
    return np.nan_to_num(np.add(blocks, blocks.swapaxes(-1, -2), order="C")) / (
        4 * layout.counts[:, None, None, None]
    )


def shortfall(least: Array, stiffness: Array) -> Array:
    """What piles of this stiffness, in the same blocks, lack of the `least` flexibility."""
    values, vectors = np.linalg.eigh(stiffness)
    roots = vectors * np.sqrt(np.maximum(values, 0))[..., None, :]
    half = least @ roots
    ratios, patterns = np.linalg.eigh(roots.swapaxes(-1, -2) @ half)
    ratios, moved = np.maximum(ratios, 1e-3), half @ patterns
    lacking = (1 + ratios**_SHARPNESS) ** (1 / _SHARPNESS) - 1
    return (moved * (lacking / ratios**2)[..., None, :]) @ moved.swapaxes(-1, -2)


def with_own(ground: Array, blocks: Array) -> Array:
    """The flexibility between piles, with these blocks on its diagonal."""
    ground, terms = ground.copy(), blocks.shape[-1]
    places = np.arange(ground.shape[1]).reshape(-1, terms)
    ground[:, places[:, :, None], places[:, None, :]] += blocks.reshape(len(ground), -1, terms, terms)
    return ground
