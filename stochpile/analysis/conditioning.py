"""Samples of standard normal numbers given an event or a likelihood, however unlikely.

This is sequential Monte Carlo (Del Moral, Doucet and Jasra, 2006): the condition is tightened in steps, and
after each the survivors are copied and moved apart. Errors come from the samples' descent (Chan and Lai,
2013), since those with different ancestors are all but independent.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from stochpile.arrays import Array

# From (samples, dimension) to (rows, samples). Row 0 is minus the log of the likelihood; each later row is
# a gap, which is at most 0 where its event occurs.
Target = Callable[[Array], Array]
RAREST = 1e-13
_SURVIVING, _EFFECTIVE_SHARE, _MOST_STEPS = 0.25, 0.4, 80
_ACCEPTANCE, _FEWEST_MOVES, _MOST_MOVES = 0.35, 2, 12
# The squared distance that the samples must have moved along each axis, over their variance there.
_MIXED = 1.8


@dataclass(frozen=True)
class Particles:
    """Equally weighted samples.

    Attributes
    ----------
    ancestors : the first sample from which each descends
    log_mass : log of the probability of the events so far, times the mean likelihood
    reached : false if the target was out of reach; `log_mass` is then an upper bound
    """

    u: Array
    values: Array
    ancestors: Array
    log_mass: float = 0.0
    evaluations: int = 0
    reached: bool = True

    @property
    def descent(self) -> Array:
        """The share of the samples that descends from each first one."""
        return np.bincount(self.ancestors, minlength=len(self.u)) / len(self.u)

    @property
    def effective(self) -> float:
        """As many independent samples would give the mean of the worst-known column as well."""
        sums = np.zeros_like(self.u)
        np.add.at(sums, self.ancestors, self.u - self.u.mean(axis=0))
        families = 1 / np.square(self.descent).sum()
        with np.errstate(all="ignore"):
            each = (len(self.u) ** 2 * self.u.var(axis=0) / np.square(sums).sum(axis=0)) * (1 - 1 / families)
        return float(np.clip(np.nan_to_num(each).min(initial=np.inf), 1, len(self.u)))


class Sampler:
    def __init__(self, target: Target, generator: np.random.Generator) -> None:
        self.target, self.generator, self.step = target, generator, 1.5

    def posterior(self, u: Array) -> tuple[Particles, float]:
        """From samples of the prior to those given all events and the likelihood; and the events' probability."""
        particles = Particles(u, self.target(u), np.arange(len(u)), evaluations=len(u))
        levels = np.full(len(particles.values) - 1, np.inf)
        for row in range(len(levels)):
            particles = self._narrowed(particles, levels, row, 0.0, RAREST**2)
            if not particles.reached:
                return particles, 0.0
        return self._tempered(particles, levels), float(np.exp(particles.log_mass))

    def within(self, posterior: Particles, rarest: float = RAREST) -> Particles:
        """The part of a posterior in which the target's last event occurs too. Its mass is that part's."""
        values = self.target(posterior.u)
        start = replace(posterior, values=values, log_mass=0.0, evaluations=len(posterior.u))
        levels = np.append(np.zeros(len(values) - 2), np.inf)
        return self._narrowed(start, levels, len(levels) - 1, 1.0, rarest)

    def _narrowed(self, now: Particles, levels: Array, row: int, power: float, rarest: float) -> Particles:
        for _ in range(_MOST_STEPS):
            gaps = now.values[row + 1]
            if np.all(gaps <= 0):
                levels[row] = 0
                return now
            # Where many samples share a value, the next level must still lie below it.
            lower = np.sort(gaps[gaps < gaps.max()])
            if not len(lower) or now.log_mass < np.log(rarest):
                break
            levels[row] = max(lower[min(int(_SURVIVING * len(gaps)), len(lower) - 1)], 0)
            now = self._moved(self._resampled(now, np.where(gaps <= levels[row], 0, -np.inf)), levels, power)
        inside = np.mean(now.values[row + 1] <= 0) + 3 / np.sqrt(len(now.u) * now.effective)
        return replace(now, reached=False, log_mass=now.log_mass + float(np.log(min(2 * inside, 1))))

    def _tempered(self, now: Particles, levels: Array) -> Particles:
        power = 0.0
        for _ in range(_MOST_STEPS):
            misfit = now.values[0]
            possible = np.isfinite(misfit)
            if power == 1 or not misfit.any():
                return now
            if not possible.any():
                break
            rises = (1 - power) * 0.8 ** np.arange(160)
            wanted = _EFFECTIVE_SHARE * possible.sum()
            rise = next((r for r in rises if effective_count(-r * misfit) >= wanted), rises[-1])
            power = 1.0 if rise == rises[0] else power + rise
            now = self._moved(self._resampled(now, -rise * misfit), levels, power)
        return replace(now, reached=power == 1)

    def _resampled(self, now: Particles, log_weights: Array) -> Particles:
        total, count = special.logsumexp(log_weights), len(now.u)
        chosen = systematic(np.exp(log_weights - total), count, self.generator)
        mass = now.log_mass + float(total - np.log(count))
        return Particles(now.u[chosen], now.values[:, chosen], now.ancestors[chosen], mass, now.evaluations)

    def _moved(self, now: Particles, levels: Array, power: float) -> Particles:
        """Crank–Nicolson steps, shorter along the axes where the samples are close, until they have mixed.

        They are about the samples' mean but have the prior's variance: a narrower one loses the far tail.
        """
        axes, sizes = _principal_axes(now.u)
        centre = now.u.mean(axis=0)
        u, values, turned = now.u.copy(), now.values.copy(), (now.u - centre) @ axes
        travelled, moves = np.zeros(len(sizes)), 0
        while moves < _FEWEST_MOVES or (travelled.min() < _MIXED and moves < _MOST_MOVES):
            steps = np.minimum(self.step * sizes, 1)
            proposed = np.sqrt(1 - steps**2) * turned + steps * self.generator.standard_normal(u.shape)
            points = centre + proposed @ axes.T
            found = self.target(points)
            taken = np.all(found[1:] <= levels[:, None], axis=0)
            loss = (points - u) @ centre + (power * (found[0] - values[0]) if power else 0)
            taken &= loss < self.generator.exponential(size=len(u))
            travelled += np.square((proposed - turned)[taken] / sizes).sum(axis=0) / len(u)
            u[taken], turned[taken], values[:, taken] = points[taken], proposed[taken], found[:, taken]
            self.step = float(np.clip(self.step * np.exp(2 * (taken.mean() - _ACCEPTANCE)), 0.01, 3))
            moves += 1
        return replace(now, u=u, values=values, evaluations=now.evaluations + moves * len(u))


def systematic(weights: Array, count: int, generator: np.random.Generator) -> Array:
    """Indices drawn in proportion to their weights, with the least scatter."""
    edges = np.cumsum(weights)
    return edges.searchsorted((np.arange(count) + generator.uniform(1e-9, 1 - 1e-9)) / count * edges[-1])


def effective_count(log_weights: Array) -> float:
    """Kish's effective number of weighted samples."""
    if not np.isfinite(log_weights).any():
        return 0.0
    weights = np.exp(log_weights - log_weights.max())
    return float(weights.sum() ** 2 / np.square(weights).sum())


def share_of(whole: Particles, parts: Sequence[Particles], weights: Sequence[Array]) -> tuple[float, float]:
    """The sum of some parts' masses, with each of their samples weighted, and its coefficient of variation."""
    count = len(whole.u)
    masses = np.zeros(count)
    for part, weight in zip(parts, weights, strict=True):
        masses += np.exp(part.log_mass) * np.bincount(part.ancestors, weight, count) / count
    total = float(masses.sum())
    # Few families show too little of their own scatter.
    families = 1 / np.square(masses / total).sum()
    scatter = np.square(masses / total - whole.descent).sum() * families / max(families - 1, 1e-2)
    return min(total, 1.0), float(np.sqrt(scatter))


def _principal_axes(u: Array) -> tuple[Array, Array]:
    """With the samples' spread along each. One that chance alone could give is left at the prior's."""
    variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(u.T)))
    narrow = variances < max(1 - np.sqrt(6 * u.shape[1] / len(u)), 0.2) ** 2
    return axes, np.sqrt(np.where(narrow, np.maximum(variances, 1e-16), 1))
