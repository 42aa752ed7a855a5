"""The tables of docs/finite-elements.md.

python studies/finite_element_checks.py collapse|slopes|cuts|piles [MESH …]
"""

import sys
import warnings

import numpy as np

import stochpile

ROCK = {"soil": "rock", "bottom": 80, "unit_weight": 24}
TONNE = 9.81  # kN


def layer(soil: str, bottom: float, **keys: object) -> dict:
    return {"soil": soil, "bottom": bottom, "unit_weight": 20, **keys}


def results(study: dict, use: dict, *names: str) -> list[float]:
    found = stochpile.load({**study, "methods": [use]}).design().evaluate(np.zeros((1, 0)))
    return [found.output(use["use"], name).item() for name in names]


def slope(height: float, run: float, bottom: float, **keys: object) -> tuple[dict, dict, str]:
    surface = [[-20, height], [0, height], [run, 0], [run + 20, 0]]
    study = {"site": {"layers": [layer("silt", bottom, **keys), ROCK]}, "slope": {"surface": surface}}
    return study, {"use": "slope.finite_element"}, "safety_factor"


SLOPES = {
    "Griffiths and Lane 1, ψ = φ": (slope(10, 20, 10, cohesion=10, phi=20, dilation=20), 1.38),
    "Griffiths and Lane 1, ψ = 0": (slope(10, 20, 10, cohesion=10, phi=20), 1.34),
    "Griffiths and Lane 4": (slope(10, 20, 20, su=50), 1.47),
    "Cho, at the means": (slope(5, 10, 10, su=23), 1.356),
}


def slopes() -> None:
    """On each mesh, and on the one that checks the fine one."""
    for name, ((written, use, output), published) in SLOPES.items():
        study = stochpile.load({**written, "methods": [use]})
        found = (
            study.uses[use["use"]].run(study.design().mean, {"mesh": mesh}).values[output].item()
            for mesh in ("coarse", "medium", "fine", "finest")
        )
        print(f"| {name} | {published} |", " | ".join(f"{factor:.3f}" for factor in found), "|", flush=True)


def collapse(*meshes: str) -> None:
    def footing(shape: str, base: str, **keys: object) -> tuple[dict, dict, str]:
        study = {"site": {"layers": [layer("silt", 40, **keys)]}, "footing": {"shape": shape, "width": 2}}
        return study, {"use": "footing.finite_element", "base": base}, "bearing_pressure"

    cases = {
        "Strip on clay": (footing("strip", "rough", su=10), 51.416),
        "Smooth circle on clay": (footing("circle", "smooth", su=10), 56.9),
        "Rough circle on clay": (footing("circle", "rough", su=10), 60.5),
        "Davis and Booker": (footing("strip", "rough", su=[10, 1210]), 104.2),
        **SLOPES,
        "Vertical cut in clay": (slope(10, 0, 20, su=50), 3.776 / 4),
    }
    for phi, *factors in (
        (20, 1.579, 2.839),
        (25, 3.461, 6.491),
        (30, 7.653, 14.754),
        (35, 17.577, 34.476),
        (40, 43.187, 85.565),
    ):
        for base, factor in zip(("smooth", "rough"), factors, strict=True):
            cases[f"Nγ, {base}, φ = {phi}°"] = footing("strip", base, phi=phi, dilation=phi), 20 * factor
    for name, ((study, use, output), exact) in cases.items():
        errors = (
            results(study, {**use, "mesh": mesh}, output)[0] / exact - 1
            for mesh in meshes or ("coarse", "medium", "fine")
        )
        print(f"| {name} |", " | ".join(f"{100 * error:+.1f} %" for error in errors), "|", flush=True)


def cuts(mesh: str = "medium") -> None:
    sand, stiff = {"phi": 33, "modulus": 40000}, {"su": 100, "modulus": 40000}
    soft = {"su": [25, 85], "modulus": [8000, 28000]}

    def cut(
        ground: dict,
        depth: float,
        toe: float,
        stiffness: float,
        supports: list,
        base: float = 30,
        water: float | None = None,
    ) -> dict:
        site = {"layers": [layer("clay" if "su" in ground else "sand", base, **ground)]}
        wall = {"embedment": toe, "EI": stiffness, "friction": 20, "supports": supports}
        return {
            "site": site | ({"water_depth": water} if water else {}),
            "excavation": {"depth": depth, "width": 24},
            "wall": wall,
        }

    def struts(*depths: float) -> list[dict]:
        return [{"depth": depth, "stiffness": 1e5} for depth in depths]

    anchor = {
        "stiffness": 15000,
        "spacing": 2,
        "prestress": 300,
        "inclination": 20,
        "free_length": 10,
        "bond_length": 8,
    }
    anchors = [{"depth": depth, **anchor} for depth in (1.5, 4.5, 7.5)]
    cases = {
        "Sand, 4 m, cantilever": cut(sand, 4, 5, 1e5, []),
        "Sand, 7 m, one strut": cut(sand, 7, 4, 1e5, struts(1.5)),
        "Sand under water, 8 m, two struts": cut(sand, 8, 7, 3e5, struts(1.5, 5), water=2),
        "Sand, 10 m, three anchors": cut(sand, 10, 5, 2e5, anchors),
        "The same, hardening": cut({**sand, "unloading_modulus": 120000}, 10, 5, 2e5, anchors),
        "Stiff clay, 4 m, cantilever": cut(stiff, 4, 5, 1e5, []),
        "Stiff clay, 12 m, three struts": cut(stiff, 12, 6, 1e6, struts(1.5, 5, 8.5)),
        "The same, on rock at 20 m": cut(stiff, 12, 6, 1e6, struts(1.5, 5, 8.5), base=20),
        "Soft clay, 6 m, two struts": cut(soft, 6, 8, 1e5, struts(1, 3.5)),
        "Soft clay, 10 m, four struts": cut(soft, 10, 10, 1e6, struts(1, 3.5, 6, 8)),
    }
    for name, study in cases.items():
        uses = (
            {"use": "wall.finite_element", "mesh": mesh},
            {"use": "wall.springs"},
            {"use": "wall.continuum"},
        )
        own, *others = (np.array(results(study, use, "max_deflection", "max_moment")) for use in uses)
        ratios = np.array(others) / own
        cells = (
            f"{1e3 * own[0]:.0f}",
            *(f"{r:.2f}" for r in ratios[:, 0]),
            f"{own[1]:.0f}",
            *(f"{r:.2f}" for r in ratios[:, 1]),
        )
        print(f"| {name} |", " | ".join(cells), "|", flush=True)


def piles(mesh: str = "medium") -> None:
    """Kabaca, Vural and Poyraz (2021). Their table 2 gives one set of values for each of piles 1 to 6.

    For piles 7 and 8 its row is read as the su of successive layers, with a modulus of 500·su assumed.
    """

    def clay(bottom: float, su: float, modulus: float = 0, **keys: object) -> dict:
        modulus = 1e3 * modulus or 500 * su
        return layer(
            "clay", bottom, su=su, modulus=modulus, unloading_modulus=3 * modulus, poisson=0.25, **keys
        )

    def under_rock(depth: float, su: float, modulus: float) -> list[dict]:
        return [clay(depth, su, modulus, alpha=1), clay(60, su, modulus)]

    gravel = layer(
        "gravel", 24, phi=38, dilation=8, modulus=5e4, unloading_modulus=1.5e5, stress_exponent=1, poisson=0.3
    )
    # The diameter, the length, whether it is pulled, the layers, and the paper's own finite-element result.
    cases = {
        1: (1.2, 36, False, under_rock(16, 160, 387.6), 0.74 * 1816),
        2: (1.0, 25, False, under_rock(2.5, 84, 405.9), 0.85 * 867),
        3: (0.8, 18, True, under_rock(2, 84, 405.9), 1.02 * 342),
        4: (1.0, 20, False, under_rock(8, 78, 425), 0.87 * 806),
        5: (1.0, 34, False, [clay(60, 185, 436.4)], 1.15 * 1247),
        6: (0.8, 26, False, [gravel, clay(60, 180, 50)], 0.86 * 794),
        7: (0.65, 25, False, list(map(clay, (2.8, 8, 11, 19.5, 60), (17, 26, 73, 91, 130))), 0.95 * 298),
        8: (
            0.65,
            30.3,
            True,
            list(map(clay, (2.95, 7.65, 15.15, 20.15, 60), (13, 26, 69, 104, 117))),
            1.22 * 294,
        ),
    }
    for number, (diameter, length, pulled, layers, paper) in cases.items():
        study = {
            "site": {"water_depth": 6 if number > 6 else 0, "layers": layers},
            "pile": {"diameter": diameter, "length": length, "E": 3e7},
            "load": {"vertical": -1 if pulled else 0},
        }
        (capacity,) = results(
            study, {"use": "axial.finite_element", "mesh": mesh, "interface": 0.7}, "capacity"
        )
        print(f"| {number} | {capacity / TONNE:.0f} | {paper:.0f} |", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", stochpile.StudyWarning)
    {"collapse": collapse, "slopes": slopes, "cuts": cuts, "piles": piles}[sys.argv[1]](*sys.argv[2:])
