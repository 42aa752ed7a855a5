"""One method of one design given the evidence: samples of its inputs, and of its failures."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from stochpile.analysis.conditioning import RAREST, Particles, Sampler, share_of
from stochpile.arrays import Array
from stochpile.engine.blocks import power_of_two
from stochpile.engine.pieces import in_pieces
from stochpile.engine.queries import seconds_a_sample, seconds_for
from stochpile.study.binding.design import Design
from stochpile.study.binding.evaluation import Evaluation
from stochpile.study.binding.observations import Condition, Measurement, Observation
from stochpile.study.study import Study
from stochpile.uncertainty.samplers import normal_block

# By the number of samples: those of a posterior, and the probability that its conditions had.
Drawn = dict[int, tuple[Particles, float]]
_PURPOSES = ("", "indices", "failure", "evidence", "search", "confirmation", "worth", "codes", "mesh")


def seed_for(study: Study, purpose: str = "") -> int:
    """A seed of its own for each analysis, beyond any that a study can name."""
    return study.sampling.seed + (_PURPOSES.index(purpose) << 64)


def affordable(study: Study, seconds: float, evaluations: float, least: int, most: int) -> int:
    """A number of samples, each taking so many evaluations of every design, from the methods' declared cost."""
    each = evaluations * len(study.swept) * sum(use.method.cost for use in study.uses.values())
    return power_of_two(seconds / each, least, most)


@dataclass(frozen=True)
class Failures:
    """`pf` is 0 where no failure was reached, and `bound` then lies above the truth.

    The samples of `parts`, with their `weights`, stand for the failure domain.
    """

    pf: float
    cov: float
    bound: float
    parts: Sequence[Particles]
    weights: Sequence[Array]


class Posterior:
    """With no observations it is the prior. Methods with the same sources of evidence may share `drawn`.

    Its samples have the study's columns, and then for each test pile its own of every `local` input.
    """

    def __init__(
        self,
        study: Study,
        design: Design,
        method: str,
        observations: Sequence[Observation],
        samples: int,
        seed: int,
        drawn: Drawn | None = None,
        known: Callable[[Array], Array] | None = None,
    ) -> None:
        self.study, self.design, self.method, self.samples, self.seed = study, design, method, samples, seed
        self.observations = [each for each in observations if method in each.sources]
        self.known = known
        local = [item.columns for item in study.random if study.graph.random[item.path].local]
        self._local = np.r_[(*local, slice(0))].astype(int)
        piles = 1 + max((pile for each in self.observations for pile in each.piles), default=-1)
        self.dimension = design.dimension + piles * len(self._local)
        self._drawn = {} if drawn is None else drawn
        self._failing: dict[tuple[str, str], Particles] = {}

    def __getstate__(self) -> dict[str, object]:
        """Another worker that takes a piece of a batch needs none of the samples."""
        return {**self.__dict__, "_drawn": {}, "_failing": {}}

    def compared(self, u: Array) -> tuple[Array, Array, Callable[[], Evaluation]]:
        """Residuals (readings, samples), gaps (conditions, samples), and on demand the design as it stands."""
        if self.known:
            u = np.hstack([self.known(u[:, : self.design.dimension]), u[:, self.design.dimension :]])
        # Profiles cost little more than the solution behind them, which the limits can then share.
        as_designed = self.observations if self.design.written is self.design else ()
        unchanged = [each for each in as_designed if not (each.under or each.piles)]
        shared = next((each for each in unchanged if each.depths is not None), None)
        own, depths = u[:, : self.design.dimension], shared.depths if shared else None
        plain = cache(partial(self.design.evaluate, own, depths=depths))
        residuals, gaps = [np.empty((0, len(u)))], []
        for each in self.observations:
            same = each is shared or (each.depths is None and any(each is other for other in unchanged))
            seen = [plain()] if same else self.seen(each, u)
            if isinstance(each, Condition):
                gaps.append(each.gaps(seen, self.method))
            elif isinstance(each, Measurement):
                residuals.append(each.residuals(seen, self.method))
        return np.concatenate(residuals), np.reshape(gaps, (-1, len(u))), plain

    def seen(self, observation: Observation, u: Array) -> list[Evaluation]:
        """The evaluations of an observation's trials."""
        found, width = [], self.design.dimension
        for pile, under in observation.trials:
            own = u[:, :width]
            if pile is not None:
                own, first = own.copy(), width + pile * len(self._local)
                own[:, self._local] = u[:, first : first + len(self._local)]
            found.append(self.design.written.evaluate(own, depths=observation.depths, values=under))
        return found

    def widened(self, u: Array, start: int = 0) -> Array:
        """The study's samples from a `start` on, with numbers for the test piles."""
        if self.dimension == u.shape[1]:
            return u
        generator = np.random.default_rng([self.seed, 2**32, start])
        return np.hstack([u, generator.standard_normal((len(u), self.dimension - u.shape[1]))])

    def target(self, limits: Sequence[tuple[str, str]], u: Array) -> Array:
        """The misfit, each condition's gap, and the margin of each of these methods and limits."""
        seconds = seconds_for(self.study, limits) or seconds_a_sample(self.study, self.method)
        return in_pieces(partial(self._target, limits), seconds, u)

    def _target(self, limits: Sequence[tuple[str, str]], u: Array) -> Array:
        residuals, gaps, plain = self.compared(u)
        margins = [plain().margin(*pair) for pair in limits]
        return np.vstack([np.square(residuals).sum(axis=0) / 2, gaps, *margins])

    @property
    def drawn(self) -> tuple[Particles, float]:
        """The samples, and the probability that the conditions had."""
        if self.samples not in self._drawn:
            start = normal_block("sobol", self.seed, self.dimension, 0, self.samples)
            sampler = Sampler(partial(self.target, ()), np.random.default_rng([self.seed, 0]))
            self._drawn[self.samples] = sampler.posterior(start)
        return self._drawn[self.samples]

    @property
    def evaluations(self) -> int:
        return self.drawn[0].evaluations + sum(part.evaluations for part in self._failing.values())

    def failures(self, limit: str, rarest: float = RAREST) -> Failures:
        """For `any`, each limit is sought apart, since their margins are in different units.

        A sample that fails n limits is then found n times over, so it weighs 1/n. Under the `rarest`
        probability only a bound is found.
        """
        own = self.design.parts(self.method, limit)
        sought = [self._within(pair, rarest) for pair in own]
        parts = [part for part in sought if part.reached]
        bound = sum(float(np.exp(part.log_mass)) for part in sought if not part.reached)
        if not parts:
            return Failures(0.0, 0.0, min(bound, 1), (), ())
        weights = [
            1 / np.maximum((self.target(own, part.u)[-len(own) :] <= 0).sum(axis=0), 1)
            if len(sought) > 1
            else np.ones(self.samples)
            for part in parts
        ]
        return Failures(*share_of(self.drawn[0], parts, weights), bound, parts, weights)

    def adopt_bounds(self, other: "Posterior", below: float) -> None:
        """Limits that another's samples have bounded under a probability are not sought again."""
        for pair, part in other._failing.items():
            if not part.reached and np.exp(part.log_mass) < below:
                self._failing[pair] = part

    def _within(self, pair: tuple[str, str], rarest: float) -> Particles:
        if pair not in self._failing:
            generator = np.random.default_rng([self.seed, 1 + list(self.study.limits).index(pair[1])])
            self._failing[pair] = Sampler(partial(self.target, [pair]), generator).within(
                self.drawn[0], rarest
            )
        return self._failing[pair]
