"""Counts the unsolved samples of the finite-element methods on wild ground.

python studies/finite_element_robustness.py [SAMPLES [MESH [CASE …]]]

Each case of collapse takes SAMPLES, and each case of movement a tenth as many.
"""

import sys
import time
import warnings

import numpy as np

import stochpile


def wide(mean: float, cov: float, **more: float) -> dict:
    return {"dist": "lognormal", "mean": mean, "cov": cov, **more}


def between(low: float, high: float) -> dict:
    return {"dist": "uniform", "low": low, "high": high}


FIELD = {"scale_of_fluctuation": 2, "horizontal_scale": 12}
ROCK = {"soil": "rock", "bottom": 60, "unit_weight": 24}
SAND = {"soil": "sand", "unit_weight": between(16, 22), "phi": between(20, 42), "dilation": between(0, 12)}
SILT = {"soil": "silt", "unit_weight": 19, "phi": between(15, 35), "cohesion": wide(8, 1.5)}
CLAY = {"soil": "clay", "unit_weight": 18, "su": wide(50, 0.8)}
STIFF = {"modulus": wide(30000, 0.6)}
HARDENS = {
    "modulus": wide(25000, 0.3),
    "unloading_modulus": wide(120000, 0.3),
    "stress_exponent": between(0.4, 1),
}
SURFACE = [[-20, 10], [0, 10], [20, 0], [40, 0]]
STRIP = {"shape": "strip", "width": 2}
STRUTS = [{"depth": depth, "stiffness": wide(80000, 0.7)} for depth in (1.5, 5)]
ANCHOR = {"stiffness": 15000, "spacing": 2, "inclination": 20, "free_length": 10, "bond_length": 8}
ANCHORS = [{**ANCHOR, "depth": depth, "prestress": between(50, 350)} for depth in (1.5, 5)]
WALL = {"embedment": 6, "EI": wide(2e5, 0.7), "friction": between(0, 25)}
PILE = {"diameter": 0.8, "length": 15, "E": 3e7, "installation": "bored"}


def site(*layers: dict, **more: object) -> dict:
    return {"site": {"layers": list(layers), **more}}


COLLAPSE = {
    "slope-field": site({**CLAY, "su": wide(50, 1.0, **FIELD), "bottom": 20}, ROCK)
    | {"slope": {"surface": SURFACE}},
    "slope-sand": site({**SAND, "bottom": 15}, ROCK, water_depth=between(1, 15))
    | {"slope": {"surface": SURFACE, "ru": between(0, 0.4)}, "load": {"seismic_h": between(0, 0.3)}},
    "slope-shape": site({**SILT, "bottom": between(2, 12)}, {**CLAY, "bottom": between(12, 25)}, ROCK)
    | {
        "slope": {"surface": [[-20, 10], [0, 10], [between(5, 30), 0], [50, 0]]},
        "load": {"surcharge": wide(20, 1)},
    },
    "strip-field": site({**CLAY, "su": wide(50, 1.0, **FIELD), "bottom": 20}) | {"footing": STRIP},
    "strip-pushed": site({**SAND, "bottom": 20}, water_depth=between(0, 4))
    | {
        "footing": STRIP,
        "load": {"vertical": 200, "horizontal": between(-60, 60), "moment": between(-80, 80)},
    },
    "circle-layers": site({**SAND, "bottom": between(1, 4)}, {**CLAY, "bottom": 20})
    | {"footing": {"shape": "circle", "width": between(1, 4), "depth": between(0, 1.5)}},
}
MOVEMENT = {
    "strip-settles": site({**SILT, **STIFF, "bottom": 20})
    | {"footing": STRIP, "load": {"vertical": between(20, 400)}},
    "wall-clay": site({**CLAY, **STIFF, "su": wide(60, 0.4), "bottom": 30}, water_depth=2)
    | {"excavation": {"depth": 8, "width": 20}, "wall": {**WALL, "supports": STRUTS}},
    "wall-sand": site({**SAND, **HARDENS, "bottom": 30}, water_depth=between(3, 12))
    | {"excavation": {"depth": 8, "width": 20}, "wall": {**WALL, "supports": ANCHORS}},
    "pile-layers": site(
        {**CLAY, **STIFF, "bottom": between(3, 14)}, {**SAND, **HARDENS, "bottom": 30}, water_depth=3
    )
    | {"pile": PILE, "load": {"vertical": between(100, 1500)}},
}
FAMILIES = {"slope": "slope", "footing": "footing", "wall": "wall", "pile": "axial"}


def main(samples: str = "1700", mesh: str = "medium", *chosen: str) -> None:
    warnings.simplefilter("ignore", stochpile.StudyWarning)
    for name, written in (COLLAPSE | MOVEMENT).items():
        if chosen and name not in chosen:
            continue
        use = next(f"{family}.finite_element" for section, family in FAMILIES.items() if section in written)
        study = stochpile.load({**written, "methods": [{"use": use, "mesh": mesh}]})
        count = int(samples) // (1 if name in COLLAPSE else 10)
        normals, start = (
            np.random.default_rng(1).standard_normal((count, study.dimension)),
            time.process_time(),
        )
        counts = np.bincount(np.ravel(study.design().evaluate(normals).status(use)), minlength=5)
        each = 1e3 * (time.process_time() - start) / count
        print(
            f"{name:14} {count:6} samples, {counts[2]:4} collapsed, {sum(counts[3:]):3} unsolved, {each:6.1f} ms each",
            flush=True,
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
