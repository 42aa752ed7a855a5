"""A strutted cut in OpenSeesPy, as an independent check of wall.finite_element. It does not import stochpile.

python studies/finite_element_peers/cut_in_openseespy.py clay|sand [ELEMENT_SIZE [rough] [anchored] [wet]]

The cut is 8 m deep and 20 m wide, in dry ground 24 m deep. The wall is smooth and 14 m long, with struts at
1.5 m and 4.5 m, each put in 0.5 m above the floor. Four-node elements are dug one row at a time. The clay is
von Mises's, and the sand Drucker and Prager's, matched to Tresca and Mohr–Coulomb in plane strain.

`rough` gives the wall a friction of 20°. `anchored` makes the upper strut a level, prestressed anchor, whose bond
is a stiff bar in the ground. `wet` puts water 3 m down, and keeps it at the floor inside the cut.
"""

import sys
import time
from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise, product

import numpy as np
import openseespy.opensees as ops

DEPTH, TOE, BASE, HALF, REACH, WEIGHT, EI, STRUT = 8, 14, 24, 10, 48, 18, 2e5, 1e5
STRUTS = {2.0: 1.5, 5.0: 4.5}  # by the depth that is dug when each goes in
FREE, BOND, TENDON, PRESTRESS, WATER = 12, 6, 1e4, 80, 3
SLIDERS = 200_000  # from the number of a contact to that of its slider


def widening(first: float, length: float) -> np.ndarray:
    ends = np.cumsum(first * 1.15 ** np.arange(60))
    ends = ends[: np.searchsorted(ends, length) + 1]
    return ends * length / ends[-1]


def material(soil: str) -> None:
    modulus, poisson = (16000, 0.495) if soil == "clay" else (30000, 0.35)
    bulk, shear = modulus / (3 - 6 * poisson), modulus / (2 + 2 * poisson)
    if soil == "clay":
        ops.nDMaterial("J2Plasticity", 1, bulk, shear, 35 * 3**0.5, 35 * 3**0.5, 0, 0)
        return
    friction, cohesion = np.tan(np.radians(30)), 5
    rho, strength = (k / np.sqrt(9 + 12 * friction**2) for k in (2**0.5 * friction, 3**1.5 * cohesion))
    ops.nDMaterial("DruckerPrager", 1, bulk, shear, strength, rho, rho, 0, 0, 0, 0, 0, 0, 0)


def balance() -> None:
    for algorithm in (("NewtonLineSearch",), ("KrylovNewton", "-maxDim", 20)):
        ops.algorithm(*algorithm)
        ops.test("NormDispIncr", 2e-5, 40 if len(algorithm) == 1 else 400)
        if ops.analyze(1) == 0:
            return
    raise SystemExit("no balance")


def balance_with_friction(contacts: list[int]) -> None:
    """Each slider holds tan 20° times the force that its contact last had."""
    for _ in range(3 if contacts else 1):
        for contact in contacts:
            held = max(ops.eleForce(contact, 1), 0.01) * np.tan(np.radians(20))
            ops.setParameter("-val", held, "-ele", contact + SLIDERS, "Fy")
        balance()


def head(x: float, z: float, dug: float, front: bool) -> float:
    """Hydrostatic on each side, and passing evenly from one to the other under the toe."""
    share = 0.5 + np.arctan2(x, z - TOE) / np.pi if z > TOE else 0.5 if (x, z) == (0, TOE) else front
    return 9.81 * ((1 - share) * max(z - WATER, 0) + share * max(z - max(dug, WATER), 0))


def load_with_water(x: list[float], z: list[float], dug: float, node: Callable[..., int], beam: int) -> None:
    """The water's gradient pushes the ground, and its two pressures the wall."""
    forces: dict[int, np.ndarray] = defaultdict(lambda: np.zeros(2))
    for j, (top, bottom) in enumerate(pairwise(z)):
        for i, (left, right) in enumerate(pairwise(x)):
            front, middle, centre = left >= 0, (top + bottom) / 2, (left + right) / 2
            if not (front and middle < dug):
                push = (head(left, middle, dug, front) - head(right, middle, dug, front)) * (bottom - top)
                lift = (head(centre, bottom, dug, front) - head(centre, top, dug, front)) * (right - left)
                for a, b in product((i, i + 1), (j, j + 1)):
                    forces[node(a, b, front)] += np.array([push, lift]) / 4
    ops.remove("loadPattern", 1)
    ops.pattern("Plain", 1, 1)
    for tag, force in forces.items():
        ops.load(tag, *force)
    for j in range(z.index(TOE)):
        net = (head(0, z[j] + z[1] / 2, dug, False) - head(0, z[j] + z[1] / 2, dug, True)) * z[1]
        for end in (j, j + 1):
            ops.load(beam + end, net / 2, 0.0, 0.0)


def anchor(face: int, bond: list[int]) -> None:
    ops.uniaxialMaterial("Elastic", 6, TENDON * FREE)
    for first, second in pairwise(bond):
        ops.element("Truss", 600_000 + first, first, second, 1.0, 5)
    ops.pattern("Plain", 2, 1)
    ops.load(face, -PRESTRESS, 0.0)
    ops.load(bond[-1], PRESTRESS, 0.0)
    balance()
    ops.element("Truss", 700_000, bond[-1], face, 1.0, 6)


def main(soil: str, size: str = "0.25", *features: str) -> None:
    step, start = float(size), time.process_time()
    x = np.concatenate([-widening(step, REACH)[::-1], [0], widening(step, HALF)]).tolist()
    if "anchored" in features:
        for end in (-FREE, -FREE - BOND):
            x[np.abs(np.array(x) - end).argmin()] = end
    z = np.append(np.arange(0, TOE + step / 2, step), TOE + widening(step, BASE - TOE)).tolist()
    wall, toe = x.index(0), round(TOE / step)

    def node(i: int, j: int, front: bool = False) -> int:
        return 1 + 200 * j + (199 if front and i == wall and j < toe else i)

    ops.model("basic", "-ndm", 2, "-ndf", 2)
    material(soil)
    # Contacts take no tension, and start just closed.
    ops.uniaxialMaterial("Elastic", 4, 1e-3, 0.0, 1e7)
    ops.uniaxialMaterial("InitStrainMaterial", 2, 4, -1e-9)
    ops.uniaxialMaterial("Elastic", 3, STRUT)
    ops.uniaxialMaterial("Elastic", 5, 2e7)
    ops.timeSeries("Constant", 1)
    for j, depth in enumerate(z):
        for i, across in enumerate(x):
            for tag in {node(i, j), node(i, j, True)}:
                ops.node(tag, across, -depth)
                if j == len(z) - 1 or i in (0, len(x) - 1):
                    ops.fix(tag, 1, int(j == len(z) - 1))
    for j in range(len(z) - 1):
        for i in range(len(x) - 1):
            corners = (node(a, b, i >= wall) for a, b in ((i, j + 1), (i + 1, j + 1), (i + 1, j), (i, j)))
            ops.element("SSPquad", node(i, j), *corners, 1, "PlaneStrain", 1.0, 0.0, -WEIGHT)
    beam, faces, contacts = 100_000, 200_000, 300_000
    for j in range(toe):
        ops.node(faces + j, 0.0, -z[j])
        ops.element("zeroLength", contacts + j, node(wall, j), faces + j, "-mat", 2, "-dir", 1)
        ops.element("zeroLength", contacts + 1000 + j, faces + j, node(wall, j, True), "-mat", 2, "-dir", 1)
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    for j in range(toe + 1):
        ops.node(beam + j, 0.0, -z[j])
        ops.equalDOF(beam + j, faces + j if j < toe else node(wall, j), 1, 2)
        if j:
            ops.element("elasticBeamColumn", beam + j, beam + j - 1, beam + j, 100.0, EI, 1.0, 1)
    ops.model("basic", "-ndm", 2, "-ndf", 2)
    ops.constraints("Penalty", 1e12, 1e12)
    ops.numberer("RCM")
    ops.system("ProfileSPD")
    ops.integrator("LoadControl", 0.0)
    ops.algorithm("Newton")
    ops.analysis("Static")
    if "wet" in features:
        load_with_water(x, z, 0, node, beam)
    balance()
    # Friction acts only once the ground has settled under its own weight.
    gripping = [contacts + side + j for side in (0, 1000) for j in range(toe) if "rough" in features]
    ops.uniaxialMaterial("ElasticPP", 7, 1e5, 1.0)
    for contact in gripping:
        ops.element("zeroLength", contact + SLIDERS, *ops.eleNodes(contact), "-mat", 7, "-dir", 2)
    for j in range(round(DEPTH / step)):
        ops.remove("ele", contacts + 1000 + j)
        if gripping:
            gripping.remove(contacts + 1000 + j)
            ops.remove("ele", contacts + 1000 + j + SLIDERS)
        for i in range(wall, len(x) - 1):
            ops.remove("ele", node(i, j))
        for i in range(wall, len(x)):
            ops.fix(node(i, j, True), int(i < len(x) - 1), 1)
        if "wet" in features:
            load_with_water(x, z, z[j + 1], node, beam)
        balance_with_friction(gripping)
        if z[j + 1] in (*STRUTS, DEPTH):
            deflection = max(ops.nodeDisp(beam + k, 1) for k in range(toe + 1))
            moment = max(abs(ops.eleForce(beam + k, 3)) for k in range(1, toe + 1))
            print(f"dug to {z[j + 1]:g} m: {1e3 * deflection:.2f} mm, {moment:.1f} kN·m/m", flush=True)
        if z[j + 1] in STRUTS:
            level = round(STRUTS[z[j + 1]] / step)
            if "anchored" in features and z[j + 1] == min(STRUTS):
                anchor(faces + level, [node(i, level) for i in range(wall) if -FREE - BOND <= x[i] <= -FREE])
                continue
            ops.node(400_000 + level, 0.0, -z[level])
            ops.fix(400_000 + level, 1, 1)
            ops.element("zeroLength", 400_000 + level, faces + level, 400_000 + level, "-mat", 3, "-dir", 1)
    print(f"{time.process_time() - start:.1f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
