"""Random fields against a simulation on a fine grid, far into the tail.

The simulation shares only the deterministic kernels with stochpile. Its field is an autoregressive series
of point values on an even grid, mapped by scipy's distributions. Importance sampling finds the values that
an output passes with probabilities of 1e-3 and 1e-4, and `stochpile.run` then estimates those probabilities.

    python studies/random_fields.py [part of a case's name]
"""

import sys
import warnings
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import optimize, signal, special, stats

import stochpile
from stochpile.model.ground import Ground, Linear

PROBABILITIES = (1e-3, 1e-4)
SAMPLES, BLOCK, POINTS = 60_000, 2000, 400


@dataclass
class Case:
    """`reach` is the depth of the fine grid; `side` is +1 where a high output is unsafe."""

    name: str
    sections: dict
    method: str
    output: str
    reach: float
    scale: float
    cov: float = 0.4
    family: str = "lognormal"
    side: int = -1
    key: str = "su"
    mean: float | list = 60
    bottom: float = 30
    layer: dict = field(default_factory=dict)

    def study(self, value):
        layer = {"name": "c", "soil": "clay", "bottom": self.bottom, "unit_weight": 18, **self.layer}
        return {"site": {"layers": [{**layer, self.key: value}]}, **self.sections, "methods": [self.method]}


def footing(width, depth=0.5):
    return {"footing": {"shape": "square", "width": width, "depth": depth}, "load": {"vertical": 200}}


PILE = {"pile": {"diameter": 0.6, "length": 10, "E": 3e7, "installation": "bored"}}
PUSHED = {**PILE, "load": {"horizontal": 100}}
ALPHA, MATLOCK = {"alpha": 0.5}, {"curve": "matlock", "eps50": 0.01}
BEARING, SHAFT = ("footing.undrained", "capacity"), ("axial.alpha", "shaft")
DEFLECTION = ("lateral.p_y", "head_deflection")
CUT = {"excavation": {"depth": 6, "width": 8}}
SLOPE = {
    "slope": {"surface": [[-40, 10], [0, 10], [20, 0], [60, 0]], "circle": {"x": 10, "y": 17, "radius": 24}}
}
GROUP = {**PILE, "group": {"rows": 3, "columns": 3, "spacing": 1.8}, "load": {"vertical": 2000}}
WALL = {"excavation": {"depth": 4}}
ANCHOR = {"anchor": {"diameter": 0.15, "bond_length": 8, "depth": 9, "inclination": 20}}
CASES = [
    Case("Footing, layer to 4 m", footing(0.6), *BEARING, 1.2, 0.3, bottom=4),
    Case("Footing, layer to 100 m", footing(0.6), *BEARING, 1.2, 0.3, bottom=100),
    Case("Footing, long scale", footing(2), *BEARING, 3, 20),
    Case("Footing, 6 m deep, Weibull", footing(1.5, 6), *BEARING, 8, 1, family="weibull"),
    Case("Footing's settlement", footing(2), "footing.settlement", "settlement", 30, 1, 0.4, side=1, key="modulus",
         mean=2e4, layer={"su": 100}),
    Case("Settlement on a rising qc", footing(2), "footing.settlement", "settlement", 4.5, 1, side=1, key="qc",
         mean=[4e3, 2e4], layer={"soil": "sand"}),
    Case("Group's settlement", GROUP, "axial.equivalent_raft", "settlement", 30, 2, side=1, key="modulus",
         mean=2e4, layer={"su": 100}),
    Case("Shaft", PILE, *SHAFT, 10, 6, 0.5, layer=ALPHA),
    Case("Shaft, short scale", PILE, *SHAFT, 10, 0.3, 0.5, layer=ALPHA),
    Case("Shaft, gamma, rising mean", PILE, *SHAFT, 10, 2, family="gamma", mean=[20, 140], layer=ALPHA),
    Case("Pile's base", PILE, "axial.alpha", "base", 12, 1, layer=ALPHA),
    Case("Lateral pile", PUSHED, *DEFLECTION, 10, 2, side=1, layer=MATLOCK),
    Case("Lateral pile, short scale", PUSHED, *DEFLECTION, 10, 0.5, side=1, layer=MATLOCK, bottom=100),
    Case("Basal heave", CUT, "heave.bjerrum_eide", "safety_factor", 18, 2),
    Case("Slope, given circle", SLOPE, "slope.bishop", "safety_factor", 18, 2),
    Case("Cantilever wall", WALL, "wall.cantilever", "max_moment", 12, 2, 0.1, side=1, key="phi", mean=32,
         layer={"soil": "sand"}),
    Case("Anchor", ANCHOR, "anchor.ground", "capacity", 11, 1),
    Case("Wall's thrust", CUT, "wall.rankine", "active_thrust", 6, 1, side=1, mean=25),
]  # fmt: skip


def unit_marginal(family, cov):
    """Of mean 1."""
    if family == "lognormal":
        return stats.lognorm(np.sqrt(np.log1p(cov**2)), scale=(1 + cov**2) ** -0.5)
    if family == "gamma":
        return stats.gamma(cov**-2, scale=cov**2)
    shape = optimize.brentq(lambda k: stats.weibull_min(k).std() / stats.weibull_min(k).mean() - cov, 0.5, 50)
    return stats.weibull_min(shape, scale=1 / stats.weibull_min(shape).mean())


def on_a_fine_grid(case):
    """The function from independent normals, (POINTS, samples), to the output with its unsafe side up."""
    design = stochpile.load(case.study(case.mean)).design()
    edges = np.linspace(0, case.reach, POINTS + 1)
    means = np.interp((edges[1:] + edges[:-1]) / 2, [0, case.bottom], np.broadcast_to(case.mean, 2))[:, None]
    rho, levels = np.exp(-2 * edges[1] / case.scale), np.linspace(-7.5, 7.5, 3001)
    table = unit_marginal(case.family, case.cov).ppf(special.ndtr(levels))

    def output(normals):
        steps = np.vstack([normals[:1], normals[1:] * np.sqrt(1 - rho**2)])
        sampled = means * np.interp(signal.lfilter([1], [1, -rho], steps, axis=0), levels, table)

        def change(problem):
            ground, whole = problem.ground, problem.ground.layers[0]
            layers = [
                replace(
                    whole,
                    top=edges[[i]],
                    bottom=edges[[i + 1]],
                    given={**whole.given, case.key: Linear(x, x)},
                )
                for i, x in enumerate(means if problem.at_means else sampled)
            ]
            layers.append(replace(whole, top=edges[-1:]))
            return {"site": Ground(layers, ground.water_depth, ground.water_unit_weight)}

        return case.side * design.at_means(change=change, count=normals.shape[1]).output(
            case.method, case.output
        )

    return output


def quantiles(case):
    """For each probability, the output's value and the coefficient of variation of that probability."""
    output, generator = on_a_fine_grid(case), np.random.default_rng(1)
    shift = np.zeros((POINTS, 1))
    for _ in range(2):  # towards the likeliest failure, by central differences
        steps = 0.5 * np.eye(POINTS)
        slopes = output(shift + steps) - output(shift - steps)
        shift = 3.3 * slopes[:, None] / np.linalg.norm(slopes)
    values, weights = [], []
    for _ in range(SAMPLES // BLOCK):
        normals = shift + generator.standard_normal((POINTS, BLOCK))
        values.append(output(normals))
        weights.append(np.exp((shift**2).sum() / 2 - shift[:, 0] @ normals))
    order = np.argsort(-np.nan_to_num(np.concatenate(values), nan=np.inf))
    values, weights = np.concatenate(values)[order], np.concatenate(weights)[order] / SAMPLES
    for probability in PROBABILITIES:
        count = np.searchsorted(np.cumsum(weights), probability)
        yield case.side * values[count], np.sqrt((weights[:count] ** 2).sum() / probability**2 - 1 / SAMPLES)


def compare(case):
    marks = list(quantiles(case))
    value = {"dist": case.family, "mean": case.mean, "cov": case.cov, "scale_of_fluctuation": case.scale}
    sign = "<" if case.side > 0 else ">"
    study = stochpile.load(
        case.study(value)
        | {
            "limits": {f"p{i}": f"{case.output} {sign} {mark:.9f}" for i, (mark, _) in enumerate(marks)},
            "reliability": {"method": "importance", "target_cov": 0.01},
            "sampling": {"samples": 256},
        }
    )
    found = stochpile.run(study)["reliability"].to_dataset().sel(method=case.method)
    cells = []
    for i, (probability, (_, error)) in enumerate(zip(PROBABILITIES, marks, strict=True)):
        own = found.sel(limit=f"p{i}")
        both = np.hypot(1.96 * error, ((own["pf_high"] - own["pf_low"]) / (2 * own["pf"])).item())
        cells.append(f"{own['pf'].item() / probability:.2f} ± {both:.2f}")
    print(
        f"| {case.name} | {case.scale:g} | {case.cov:g} | {study.dimension} | {' | '.join(cells)} |",
        flush=True,
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", stochpile.StudyWarning)
    print("| Case | θ (m) | cov | Cells | Pf / 10⁻³ | Pf / 10⁻⁴ |\n|---|---|---|---|---|---|")
    for case in CASES:
        if "".join(sys.argv[1:]) in case.name:
            compare(case)
