"""Probabilities of failure given the evidence: by weighing the run's samples, or by conditioning on it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from stochpile.analysis.conditioning import RAREST, effective_count
from stochpile.analysis.counting import binomial_bounds
from stochpile.analysis.estimate import Estimate, index_of
from stochpile.analysis.reliability import ROUGH_COV
from stochpile.arrays import Array
from stochpile.engine.blocks import normals, power_of_two
from stochpile.engine.posterior import Drawn, Failures, Posterior, affordable
from stochpile.engine.queries import Query, design_at
from stochpile.study.study import Study
from stochpile.uncertainty.samplers import STREAM

_SECONDS_TO_START = 4.0
_EVALUATIONS_A_PARTICLE = 40
_ENOUGH_SHARE, _ENOUGH_SAMPLES = 0.05, 200
# In place of a count, failures are sought down to this share of one sample, and to the target COV down to this.
_SOUGHT, _REFINED = 1e-4, 1e-2


class Update(NamedTuple):
    """`weighed` is the effective number of the run's own samples, where Pf was counted from those."""

    estimates: list[Estimate]
    posterior: Posterior
    weighed: float | None = None


def updated(study: Study, query: Query, drawn: Drawn | None = None) -> Update:
    """The run's samples are weighed if the query counts and enough of them fit, as all do without evidence."""
    design, evidence = design_at(study, query.design, query.held), query.evidence(study)
    each = _EVALUATIONS_A_PARTICLE * max(len(study.limits), 1)
    least = power_of_two(32 * study.dimension, 1024, 4096)
    most = power_of_two(min(query.budget(study) / each, 2**23 / max(study.dimension, 1)), least, 2**17)
    size = least if query.trial else min(affordable(study, _SECONDS_TO_START, each, least, 8192), most)

    def conditioned(size: int) -> Posterior:
        # The samples must not be those of the run, or of another turn.
        seed = query.seed + (query.turn << 80) + (1 << 79)
        return Posterior(study, design, query.method, evidence, size, seed, drawn, query.known)

    posterior, wanted, spent = conditioned(size), query.target_cov(study), 0
    if not query.limits:
        return Update([], posterior)
    rarest, refined = RAREST, 0.0
    if query.estimator == "count" and not (evidence and study.reliability.target_cov):
        rarest, refined = max(_SOUGHT / query.samples, RAREST), _REFINED / query.samples
        counted, effective = _counted(posterior, query.limits, query.samples)
        # Failures that weigh less than one sample together support only a bound.
        faint = any(own.pf > 0 and own.pf_low == 0 for own in counted)
        enough = effective >= max(_ENOUGH_SHARE * query.samples, _ENOUGH_SAMPLES)
        if not evidence or (enough and not (faint and size > least)):
            return Update(
                [own if own.pf_low else replace(own, index=math.inf) for own in counted], posterior, effective
            )
    # A few samples show which limits are out of a count's reach; those would take most of the time.
    scout = conditioned(least) if refined and size > least else posterior
    for limit in query.limits if scout.drawn[0].reached else ():
        scout.failures(limit, rarest)
    while posterior.drawn[0].reached:
        posterior.adopt_bounds(scout, refined)
        found = [posterior.failures(limit, rarest) for limit in query.limits]
        spent, worst = spent + posterior.evaluations, max(own.cov * (own.pf >= refined) for own in found)
        if worst <= wanted or size >= most or query.trial or query.cov == ROUGH_COV:
            return Update([replace(_estimate(own), evaluations=spent) for own in found], posterior)
        size = power_of_two(2.4 * size * (worst / wanted) ** 2, 2 * size, most)
        posterior = conditioned(size)
    impossible = Estimate(math.nan, math.nan, math.nan, "subset", math.nan, False, posterior.evaluations)
    return Update([impossible] * len(query.limits), posterior)


def _estimate(failures: Failures) -> Estimate:
    if failures.pf == 1:
        return replace(Estimate.beyond(index_of(3 / 1024), "subset").opposite(), cov=0.0)
    found = Estimate.sampled(failures.pf, failures.cov, "subset")
    return replace(found, beta_low=index_of(found.pf_high + failures.bound))


def _counted(posterior: Posterior, limits: Sequence[str], samples: int) -> tuple[list[Estimate], float]:
    """The run's own samples, each weighted by its likelihood; and their effective number."""
    study = posterior.study
    size = power_of_two(2**21 / max(study.dimension, 1), 1, STREAM)
    # Logs of the sums of the weights and of their squares: over all samples, and over each limit's failures.
    sums = np.full((2, 1 + len(limits)), -np.inf)
    for start in range(0, samples, size):
        u = posterior.widened(normals(study, start, min(start + size, samples)), start)
        rows = posterior.target([(posterior.method, limit) for limit in limits], u)
        gaps, failed = rows[1 : -len(limits)], rows[-len(limits) :] <= 0
        log_weights = np.where((gaps <= 0).all(axis=0), -rows[0], -np.inf)
        if (
            not start
            and posterior.observations
            and effective_count(log_weights) < _ENOUGH_SHARE * len(log_weights) / 2
        ):
            return [], 0.0
        sums = np.logaddexp(sums, _log_sums(log_weights, [np.ones_like(failed[0]), *failed]))
    pf = np.exp(sums[0, 1:] - sums[0, 0])
    effective, squares = np.exp(2 * sums[0, 0] - sums[1, 0]), np.exp(sums[1, 1:] - 2 * sums[0, 0])
    variance = squares * (1 - 2 * pf) + pf**2 / effective
    # As many unweighted samples as would give this variance; never more than the weights allow.
    with np.errstate(all="ignore"):
        plain = np.fmin(np.where(variance > 0, pf * (1 - pf) / variance, np.nan), effective)
    low, high = binomial_bounds(pf * plain, plain)
    low = np.where(pf * plain < 1 - 1e-6, 0, low)
    with np.errstate(divide="ignore"):
        covs = np.sqrt((1 - pf) / (pf * plain))
    found = [
        Estimate(index_of(p), index_of(most), index_of(least), "count", cov, evaluations=samples)
        for p, least, most, cov in zip(pf, low, high, covs, strict=True)
    ]
    return found, float(effective)


def _log_sums(log_weights: Array, masks: Sequence[Array]) -> Array:
    peak = max(log_weights.max(), -1e300)
    weights = np.exp(log_weights - peak)
    with np.errstate(divide="ignore"):
        return np.array(
            [[power * peak + np.log(np.sum(weights[mask] ** power)) for mask in masks] for power in (1, 2)]
        )
