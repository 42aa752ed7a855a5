"""A closed form's whole run against a bare numpy script, and against OpenTURNS."""

import tempfile
from importlib.util import find_spec

import numpy as np
from scipy import special
from scipy.stats import qmc
from speed_parts.timing import KHMAX_GROUP, row, side_by_side

import stochpile

SAMPLES = KHMAX_GROUP["sampling"]["samples"]
BLOCK = 65536
SCALE = 120 * np.sqrt(6) / np.pi


def deflection(water, su, stiffness, factor, load):
    khmax = 5 * su**2 - 205 * su + 25000
    a, b = 5e-8 * stiffness + 0.0345, 0.56 - 2e-7 * stiffness
    size = a * khmax * (1.667 * 0.4) ** b * (0.012 * water**2 - 0.155 * water + 1) * 0.6 * factor
    return (2.435 * load / 9 / stiffness**0.25 / size**0.75) ** (1 / (1 - 0.75 * b))


def lognormal(share, mean, cov):
    sigma = np.sqrt(np.log1p(cov**2))
    return mean * np.exp(sigma * special.ndtri(share) - sigma**2 / 2)


def bare():
    return failing_share(qmc.Sobol(5, rng=1).random(SAMPLES))


def bare_in_blocks():
    """Quicker, as it stays in the cache and asks the system for no memory."""
    engine = qmc.Sobol(5, rng=1)
    return np.mean([failing_share(engine.random(BLOCK)) for _ in range(SAMPLES // BLOCK)])


def failing_share(points):
    water, su, stiffness, factor, load = points.T + 2.0**-31
    inputs = (
        3 * water,
        lognormal(su, 60, 0.3),
        40000 + 2800 * special.ndtri(stiffness),
        lognormal(factor, 1, 0.15),
    )
    return np.mean(deflection(*inputs, 600 - SCALE * (np.euler_gamma + np.log(-np.log(load)))) >= 0.067)


def with_openturns():
    import openturns as ot

    ot.TBB.SetThreadsNumber(1)
    marginals = [ot.Uniform(0, 3), ot.LogNormalMuSigma(60, 18).getDistribution(), ot.Normal(40000, 2800)]
    marginals += [
        ot.LogNormalMuSigma(1, 0.15).getDistribution(),
        ot.GumbelMuSigma(600, 120).getDistribution(),
    ]
    size = "(5e-8*e+0.0345)*(5*s^2-205*s+25000)*(1.667*0.4)^(0.56-2e-7*e)*(0.012*w^2-0.155*w+1)*0.6*g"
    formula = f"(2.435*h/9/e^0.25/({size})^0.75)^(1/(1-0.75*(0.56-2e-7*e)))"
    inputs = ot.RandomVector(ot.JointDistribution(marginals))
    output = ot.CompositeRandomVector(ot.SymbolicFunction(list("wsegh"), [formula]), inputs)
    algorithm = ot.ProbabilitySimulationAlgorithm(
        ot.ThresholdEvent(output, ot.Greater(), 0.067), ot.MonteCarloExperiment()
    )
    algorithm.setBlockSize(BLOCK)
    algorithm.setMaximumOuterSampling(SAMPLES // BLOCK)
    algorithm.setMaximumCoefficientOfVariation(0)
    algorithm.run()
    return algorithm.getResult().getProbabilityEstimate()


def in_memory():
    return stochpile.run(KHMAX_GROUP, workers=1)["reliability/pf"].item()


def stored():
    with tempfile.TemporaryDirectory() as out:
        return stochpile.run(KHMAX_GROUP, out=out, workers=1)["reliability/pf"].item()


def failures_only():
    study = stochpile.load(KHMAX_GROUP, {"sampling.keep": "failures"})
    return stochpile.run(study, workers=1)["reliability/pf"].item()


def main():
    works = {
        "bare numpy": bare,
        "bare numpy in blocks": bare_in_blocks,
        "whole run": in_memory,
        "whole run with its store": stored,
        "whole run that keeps only failures": failures_only,
    }
    if find_spec("openturns"):
        works["OpenTURNS, counting only"] = with_openturns
    else:
        print("OpenTURNS is not installed: pip install openturns")
    times = side_by_side(works.values())
    row(f"{SAMPLES} samples", "CPU time", "× bare, × bare in blocks")
    for (name, work), spent in zip(works.items(), times, strict=True):
        row(f"{name} (Pf {work():.5f})", f"{spent:.2f} s", f"{spent / times[0]:.2f}, {spent / times[1]:.2f}")
    if find_spec("openturns"):
        row("in memory, × OpenTURNS's time", f"{times[2] / times[-1]:.2f}", "at most 0.5")
        row("with its store, × OpenTURNS's time", f"{times[3] / times[-1]:.2f}", "at most 1")
