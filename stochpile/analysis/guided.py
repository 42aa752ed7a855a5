"""A rare failure from a few hundred evaluations, where a fitted surface says which are worth making.

The surface is a Gaussian process. It gives each point of a large, free pool a chance of failing, and the model
is evaluated at points drawn from that pool, mostly where the surface is in doubt. The estimate is the surface's
own Pf plus the weighted mean of its errors at those points. Every point can be drawn, so a poor surface costs
precision but makes no bias. After Dubourg, Sudret and Deheeger (2013), Probabilistic Engineering Mechanics 33.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from stochpile.analysis.estimate import Estimate
from stochpile.analysis.mixture import FEW_DIMENSIONS, Mixture
from stochpile.analysis.regions import spread_out
from stochpile.analysis.searches import Search, solve
from stochpile.analysis.subset import subset_run
from stochpile.analysis.surface import Surface
from stochpile.arrays import Array

_ROUNDS, _LEAST_BATCH, _LARGEST_BATCH = 4, 48, 128
_LEAST_FINAL, _MOST_FINAL = 192, 2000
_POOL, _POOL_VALUES = 20_000, 2**22
# The surface's own doubt is widened, and no point is taken as surer than this.
_CAUTION, _LEAST_DOUBT = 1.5, 0.04


@dataclass(frozen=True)
class _Pool:
    """Weighted points, with each one's chance of failing and its chance of being drawn."""

    u: Array
    weights: Array
    chances: Array
    drawn: Array

    @classmethod
    def about(cls, surface: Surface, failures: Array, rng: np.random.Generator) -> "_Pool":
        """`failures` are those that the model has shown, which the surface may not follow."""
        dimension, doubt = surface.points.shape[1], _CAUTION * surface.scatter + 1e-3
        found = solve(subset_run(dimension, rng, 1000), lambda u: surface(u) - doubt / 2).failures
        centres = [np.zeros(dimension)]
        if len(found):
            leaders = spread_out(found, 8 if dimension <= FEW_DIMENSIONS else 1)
            nearest = (found @ (leaders.T / np.linalg.norm(leaders, axis=1))).argmax(axis=1)
            centres = [found[nearest == leader].mean(axis=0) for leader in np.unique(nearest)]
        if dimension > FEW_DIMENSIONS:
            # A mean of so few points is mostly noise, except along the surface's gradient.
            steps = 0.1 * np.eye(dimension)
            gradient = surface(steps) - surface(-steps)
            centres = [gradient * (gradient @ centres[0]) / (gradient @ gradient + 1e-300)]
        mixture = Mixture.about(centres)
        if dimension <= FEW_DIMENSIONS and len(failures):
            mixture = mixture.joined(list(spread_out(failures[np.argsort((failures**2).sum(1))], 6)), 0.3)
        u = mixture.draw(rng, min(_POOL, _POOL_VALUES // dimension))
        weights, margins = mixture.weights(u) / len(u), surface(u) / doubt
        chances = special.ndtr(-margins)
        # A heavy tail of doubt keeps watch over ground that the surface takes to be safe.
        wanted = weights * np.sqrt(
            chances * (1 - chances) + _LEAST_DOUBT * np.minimum(weights @ chances / weights / len(u), 1) ** 2
        )
        return cls(u, weights, chances, wanted / wanted.sum())

    def errors(self, rng: np.random.Generator, count: int) -> Search[Array]:
        """Each is an unbiased estimate of what the surface's Pf lacks."""
        chosen = rng.choice(len(self.u), count, p=self.drawn)
        distinct, place = np.unique(chosen, return_inverse=True)
        fails = (yield self.u[distinct])[place] <= 0
        return (fails - self.chances[chosen]) * self.weights[chosen] / self.drawn[chosen]


def guided_sampling(
    dimension: int, rng: np.random.Generator, target_cov: float, budget: int
) -> Search[Estimate | None]:
    """None where nothing is found to fail, or where samples collapse with no warning from their margins."""
    batch = min(max(dimension // 4, _LEAST_BATCH), _LARGEST_BATCH)
    spreads = np.linspace(1, 3 if dimension <= FEW_DIMENSIONS else 1.5, 2 * batch)[:, None]
    points = spreads * rng.standard_normal((2 * batch, dimension))
    margins = yield points
    sizes = np.abs(margins[np.isfinite(margins) & (margins != 0)])
    size = np.median(sizes) if len(sizes) else 1.0
    for turn in range(_ROUNDS):
        surface = Surface.fitted(points, margins / size)
        if surface is None:
            return None
        # A surface that fits badly may hide a region that no sample met.
        hidden = surface.scatter / 2
        pool = _Pool.about(surface, points[margins <= 0], rng)
        if turn < _ROUNDS - 1:
            more = pool.u[np.unique(rng.choice(len(pool.u), batch, p=pool.drawn))]
            points, margins = np.concatenate([points, more]), np.append(margins, (yield more))
    guessed = pool.weights * pool.chances
    errors, wanted = np.empty(0), _LEAST_FINAL
    most = max(min(budget - len(points), _MOST_FINAL), _LEAST_FINAL)
    aim = math.sqrt(max(target_cov**2 - hidden**2, target_cov**2 / 4))
    while len(errors) < wanted:
        errors = np.append(errors, (yield from pool.errors(rng, wanted - len(errors))))
        pf = guessed.sum() + errors.mean()
        if pf <= 0:
            return None
        # A share of the variance that the surface expects stands for errors too rare to have been drawn.
        spread = errors.var() + (pool.weights**2 * pool.chances * (1 - pool.chances) / pool.drawn).sum() / 8
        cov = math.sqrt(spread / len(errors) + guessed.var() * len(guessed)) / pf
        if cov > aim:
            wanted = min(max(int(1.2 * len(errors) * (cov / aim) ** 2), wanted + batch), 3 * wanted, most)
    if not (margins <= 0).any():
        return None
    cov = math.hypot(cov, hidden)
    return Estimate.sampled(pf, cov, "guided", bool(cov <= target_cov))
