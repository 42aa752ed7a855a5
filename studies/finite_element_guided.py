"""Sets `reliability: {method: guided}` against brute force on slopes by finite elements.

python studies/finite_element_guided.py [SAMPLES [REPEATS [PROBLEM …]]]
"""

import sys
import warnings
from functools import partial

import numpy as np
from finite_element_speed import ROCK, varied

import stochpile
from stochpile.analysis.estimate import Estimate
from stochpile.analysis.reliability import Plan, one_limit
from stochpile.analysis.searches import solve

USE, BLOCK = "slope.finite_element", 1000
FIELD = varied(28, 0.3, scale_of_fluctuation=4, horizontal_scale=40)
SILT = {"soil": "silt", "bottom": 7, "unit_weight": 19, "cohesion": varied(11, 0.4), "phi": varied(27, 0.12)}
CLAY = {"soil": "clay", "unit_weight": 20}
PROBLEMS = {
    "field": {
        "site": {"layers": [{**CLAY, "bottom": 10, "su": FIELD}, ROCK]},
        "slope": {"surface": [[0, 10], [10, 10], [20, 5], [30, 5]]},
    },
    # It fails through the silt or through the clay.
    "layers": {
        "site": {"layers": [SILT, {**CLAY, "bottom": 14, "su": varied(72, 0.22)}, ROCK]},
        "slope": {"surface": [[-20, 10], [0, 10], [20, 0], [40, 0]], "ru": varied(0.15, 0.3)},
        "load": {"surcharge": varied(15, 0.4)},
    },
}


def margins(study: stochpile.Study, u: np.ndarray) -> np.ndarray:
    return study.design().evaluate(u).margin(USE, "stands")


def main(samples: str = "100000", repeats: str = "20", *chosen: str) -> None:
    warnings.simplefilter("ignore", stochpile.StudyWarning)
    asked = {"methods": [{"use": USE, "mesh": "coarse"}], "limits": {"stands": "safety_factor > 1"}}
    for name in chosen or PROBLEMS:
        study, rng = stochpile.load(PROBLEMS[name] | asked), np.random.default_rng(2**20)
        margin, blocks = partial(margins, study), int(samples) // BLOCK
        failed = sum(
            np.sum(margin(rng.standard_normal((BLOCK, study.dimension))) <= 0) for _ in range(blocks)
        )
        brute = Estimate.counted(int(failed), blocks * BLOCK)
        print(
            f"{name}, {study.dimension} dimensions: Pf {brute.pf:.3g} ± {brute.cov:.1%} by counting",
            flush=True,
        )
        plan, count = Plan("guided", study.dimension, 0.1), Estimate.counted(0, 64)
        found = [
            solve(one_limit(plan, np.random.default_rng(seed), count), margin) for seed in range(int(repeats))
        ]
        pf, costs = np.array([each.pf for each in found]), [each.evaluations for each in found]
        print(
            f"  guided {pf.mean():.3g}, scatter {pf.std(ddof=1) / pf.mean():.1%}, stated COV "
            f"{np.median([each.cov for each in found]):.1%}, held "
            f"{sum(each.pf_low <= brute.pf <= each.pf_high for each in found)} of {repeats}, "
            f"{min(costs)} to {max(costs)} analyses, median {np.median(costs):.0f}",
            flush=True,
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
