"""A Gaussian process fitted to a few hundred margins, in any number of dimensions."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import linalg
from scipy.spatial.distance import pdist

from stochpile.analysis.mixture import FEW_DIMENSIONS
from stochpile.arrays import Array

_CHUNK = 4096
_REACHES, _CURVATURES, _NOISES = (0.25, 1.0, 4.0), (0.01, 1.0, 100.0), np.logspace(-6, 1, 15)
_RELEVANCE_ROUNDS = 8
_FORESEEN = 0.02  # the margin at which a collapse still counts as foreseen


@dataclass(frozen=True)
class Surface:
    """A plane plus a Gaussian process. `scatter` is its error on points left out, near the limit.

    `scales` stretch the axes that matter, as a random field's few longest waves do.
    """

    points: Array
    scales: Array
    weights: Array
    reach: float
    curvature: float
    scatter: float

    @classmethod
    def fitted(cls, points: Array, margins: Array) -> "Surface | None":
        """`margins` are about 1 in size. A collapse takes the one that the rest foretell; None if that is safe."""
        stands = margins > -np.inf
        if stands.mean() < 0.1:
            return None
        # Far from the limit only the sign matters.
        values = np.arcsinh(np.minimum(margins, 1e3))
        smooth = cls._through(points[stands], values[stands])
        if stands.all():
            return smooth
        guessed = smooth(points[~stands])
        values[~stands] = np.minimum(guessed, 0)
        return cls._through(points, values) if guessed.max() < 3 * smooth.scatter + _FORESEEN else None

    @classmethod
    def _through(cls, points: Array, values: Array) -> "Surface":
        dimension, judged = points.shape[1], np.arange(len(values))
        choices = [np.ones(dimension)]
        if dimension > FEW_DIMENSIONS:
            # Scales fit the points that they come from too well, so other points judge them.
            taught = judged % 3 > 0
            choices.append(_relevance(points[taught], values[taught]))
            judged = judged[~taught]
        near = judged[np.argsort(np.abs(values[judged]))[: len(judged) // 2]]
        best = cls(points, choices[0], 0 * values, 1.0, 1.0, math.inf)
        for scales in choices:
            scaled = points * scales
            typical = np.median(pdist(scaled, "sqeuclidean"))
            for reach, curvature in product(typical * np.array(_REACHES), _CURVATURES):
                roots, vectors = np.linalg.eigh(_kernel(scaled, scaled, reach, curvature))
                inverses = 1 / (np.maximum(roots, 0)[:, None] + _NOISES)
                weights = vectors @ (inverses * (values @ vectors)[:, None])
                scatters = np.sqrt(np.mean((weights[near] / (vectors[near] ** 2 @ inverses)) ** 2, 0))
                if scatters.min() < best.scatter:
                    best = cls(
                        scaled, scales, weights[:, scatters.argmin()], reach, curvature, scatters.min()
                    )
        return best

    def __call__(self, u: Array) -> Array:
        parts = (u[start : start + _CHUNK] * self.scales for start in range(0, len(u), _CHUNK))
        return np.concatenate(
            [_kernel(part, self.points, self.reach, self.curvature) @ self.weights for part in parts]
        )


def _relevance(points: Array, values: Array) -> Array:
    """The size of the slope along each axis, with a mean square of 1, by sparse Bayesian regression."""
    points, values = points - points.mean(0), (values - values.mean()) / (values.std() or 1.0)
    variances, noise = np.full(points.shape[1], 1 / points.shape[1]), 0.1 * np.eye(len(values))
    for _ in range(_RELEVANCE_ROUNDS):
        solved = linalg.solve((points * variances) @ points.T + noise, points, assume_a="pos")
        variances = variances * (values @ solved) ** 2 / (points * solved).sum(0)
    variances = variances + 0.02 * variances.mean() + 1e-30
    return np.sqrt(variances / variances.mean())


def _kernel(first: Array, second: Array, reach: float, curvature: float) -> Array:
    inner = first @ second.T
    squares = (first**2).sum(1)[:, None] + (second**2).sum(1) - 2 * inner
    return np.asarray(10 + inner / first.shape[1] + curvature * np.exp(-squares / reach))
