"""Peak memory of a whole run of each finite-element method, on a random field and uncertain geometry.

python studies/finite_element_memory.py [MESH [METHOD …]]

Each run has a process of its own, and includes the check on the next finer mesh. Memory does not grow with the
samples beyond one portion of them, which each run here fills.
"""

import multiprocessing
import resource
import sys
import warnings

from finite_element_robustness import ANCHORS, CLAY, FIELD, PILE, ROCK, STRIP, SURFACE, between, site, wide

import stochpile

GROUND = {**CLAY, "su": wide(70, 0.3, **FIELD), "bottom": between(24, 28), "modulus": 30000}
STUDIES = {
    "footing": {"footing": STRIP, "load": {"vertical": 200, "horizontal": 20}},
    "slope": {"slope": {"surface": SURFACE}},
    "wall": {
        "excavation": {"depth": 8, "width": 20},
        "wall": {"embedment": 6, "EI": 2e5, "supports": ANCHORS},
    },
    "axial": {"pile": PILE, "load": {"vertical": 800}},
}
SAMPLES = {"footing": 32, "slope": 128, "wall": 64, "axial": 128}


def measure(family: str, mesh: str) -> None:
    warnings.simplefilter("ignore", stochpile.StudyWarning)
    asked = {
        "methods": [{"use": f"{family}.finite_element", "mesh": mesh}],
        "sampling": {"samples": SAMPLES[family]},
    }
    stochpile.run(site(GROUND, ROCK) | STUDIES[family] | asked, workers=1)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(f"{family}.finite_element, {mesh}: {peak / 1e9:.2f} GB", flush=True)


def main(mesh: str = "medium", *chosen: str) -> None:
    for family in chosen or STUDIES:
        process = multiprocessing.get_context("spawn").Process(target=measure, args=(family, mesh))
        process.start()
        process.join()


if __name__ == "__main__":
    main(*sys.argv[1:])
