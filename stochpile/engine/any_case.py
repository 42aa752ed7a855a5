"""The probability that some load case happens and fails, from the cases' own probabilities."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from stochpile.analysis.estimate import Estimate
from stochpile.analysis.mixture import Mixture
from stochpile.analysis.overlap import Share, failing_chance, union
from stochpile.analysis.reliability import APPROXIMATIONS
from stochpile.arrays import Array
from stochpile.engine.blocks import normals, power_of_two
from stochpile.engine.margins import margins_of
from stochpile.engine.pieces import in_pieces
from stochpile.engine.posterior import Drawn, Posterior
from stochpile.engine.queries import Query, Verdict, design_at, seconds_for
from stochpile.study.study import Study
from stochpile.uncertainty.samplers import STREAM, normal_block

_STREAM = 26
# Failures as frequent as this are met by plain sampling.
_COMMON = 0.1


class AnyCase:
    """The load cases of one swept design, for a query about its row `any`."""

    def __init__(self, study: Study, query: Query) -> None:
        self.study, self.query = study, query
        self.designs = {
            index: design_at(study, index, query.held) for index in study.designs_in(query.design)
        }
        self.written = next(iter(self.designs.values())).written
        self._drawn: Drawn = {}

    def failing(self, u: Array, limits: Sequence[str]) -> Array:
        """Each sample's chance of failing each limit, (limits, samples)."""
        u, method = self._moved(u), self.query.method
        chances, spared = self._chances(u), np.ones((len(limits), len(u)))
        for index, design in self.designs.items():
            rows = [row for row, limit in enumerate(limits) if design.parts(method, limit)]
            spared[rows] *= 1 - chances[index] * (self._margins(index, u, [limits[row] for row in rows]) <= 0)
        return 1 - spared

    def counted(self) -> list[Estimate]:
        """On the run's own samples."""
        size, count = power_of_two(2**21 / max(self.study.dimension, 1), 1, STREAM), self.query.samples
        blocks = (normals(self.study, start, min(start + size, count)) for start in range(0, count, size))
        totals = np.sum([self.failing(u, self.query.limits).sum(axis=1) for u in blocks], axis=0)
        return [Estimate.counted(total, count) for total in totals.tolist()]

    def combined(self, by_case: Mapping[Verdict, Estimate]) -> list[Estimate]:
        return [self._combined(limit, by_case) for limit in self.query.limits]

    def _combined(self, limit: str, by_case: Mapping[Verdict, Estimate]) -> Estimate:
        indices = self._applying(limit)
        parts = [by_case[index, self.query.method, limit] for index in indices]
        spread = self._chances(self._moved(normal_block("sobol", 0, self.study.dimension, 0, 256)))
        chances = [float(spread[index].mean()) for index in indices]

        def share(place: int, before: list[int]) -> Share:
            index = indices[place]
            if not (before or spread[index].size > 1):
                return Share(chances[place])
            u, weights, spent = self._failures(index, limit, parts[place])
            if not len(u):
                return Share(chances[place], 0.0, spent)
            own = self._chances(self._moved(u))
            left = np.broadcast_to(own[index], len(u)).copy()
            for other in (indices[each] for each in before):
                if not len(open_ := np.flatnonzero(left > 0)):
                    break
                failed = self._margin(other, u[open_], limit) <= 0
                left[open_] *= 1 - failing_chance([failed], [np.broadcast_to(own[other], len(u))[open_]])
                spent += len(open_)
            return Share.of(left, weights, chances[place], spent)

        return union(parts, chances, share, self.query.target_cov(self.study))

    def _failures(self, index: int, limit: str, estimate: Estimate) -> tuple[Array, Array, int]:
        """Weighted samples in which one case fails, and the evaluations that they took."""
        study, query = self.study, self.query
        count = power_of_two(2 / query.target_cov(study) ** 2, 128, 16384)
        evidence, spent = query.evidence(study), 0
        key = (_STREAM, index, study.judged.index((query.method, limit)), query.turn)
        rng = np.random.default_rng(np.random.SeedSequence(query.seed, spawn_key=key))
        has_points = estimate.points and estimate.estimator in ("importance", "count", *APPROXIMATIONS)
        if not evidence and (estimate.pf > _COMMON or has_points):
            if estimate.pf > _COMMON:
                u = rng.standard_normal((int(count / 2 / estimate.pf), study.dimension))
                weights = np.ones(len(u))
            else:
                mixture = Mixture.about([point.u for point in estimate.points])
                weights = mixture.weights(u := mixture.draw(rng, 2 * count))
            failed, spent = self._margin(index, u, limit) <= 0, len(u)
            u, weights = u[failed], weights[failed]
            if weights.sum() ** 2 > count / 8 * (weights @ weights):
                return u, weights, spent
        size = max(count, power_of_two(32 * study.dimension, 512, 4096))
        seed = query.seed + (query.turn << 80) + (1 << 78)
        posterior = Posterior(
            study, self.designs[index], query.method, evidence, size, seed, self._drawn, query.known
        )
        found = posterior.failures(limit)
        spent += posterior.evaluations
        if not found.parts:
            return np.empty((0, study.dimension)), np.empty(0), spent
        masses = [np.exp(part.log_mass) * own for part, own in zip(found.parts, found.weights, strict=True)]
        return (
            np.concatenate([part.u[:, : study.dimension] for part in found.parts]),
            np.concatenate(masses),
            spent,
        )

    def _applying(self, limit: str) -> list[int]:
        return [index for index, design in self.designs.items() if design.parts(self.query.method, limit)]

    def _moved(self, u: Array) -> Array:
        return self.query.known(u) if self.query.known else u

    def _margin(self, index: int, u: Array, limit: str) -> Array:
        return self._margins(index, self._moved(u), [limit])[0]

    def _margins(self, index: int, u: Array, limits: Sequence[str]) -> Array:
        pairs = [(self.query.method, limit) for limit in limits]
        return in_pieces(
            partial(margins_of, self.designs[index], pairs, ()), seconds_for(self.study, pairs), u
        )

    def _chances(self, u: Array) -> dict[int, Array]:
        return dict(zip(self.designs, self.study.chances(self.written, u), strict=True))
