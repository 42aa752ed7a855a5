"""Warm CPU time for one sample of cap.yaml (model build and solve) in OpenSeesPy.

Usage: time_openseespy_cap.py [solves]
Each row of three piles is one beam of 100 elements with P-delta, on the springs of time_openseespy.py. It is rigid
along its axis, with a linear spring under its toe, and stiff beams join the heads. The load is applied in one step.
"""

import json
import random
import sys
import time
from importlib.metadata import version

import openseespy.opensees as ops
from time_openseespy import CLAY, INERTIA, LENGTH, SAND, D, E, N, sand_coefficients

MULTIPLIERS, PILES, SPACING, AXIAL = (0.8, 0.4, 0.3), 3, 1.83, 2e5
VERTICAL, MOMENT, RIGID = 3000.0, 2000.0, 1e11


def springs(su, phi):
    """At each node: the curve's shape, its unit of deflection, and its strength."""
    h, (c1, c2, c3) = LENGTH / N, sand_coefficients(phi)
    for i in range(N + 1):
        z, length = i * h, h / 2 if i in (0, N) else h
        if z < 6.0 + 1e-9:
            yield CLAY, 2.5 * 0.01 * D, min((3 * su + 8 * z) * D + 0.5 * su * z, 9 * su * D) * length
        else:
            pu = max(0.9, 3 - 0.8 * z / D) * min(c1 * z + c2 * D, c3 * D) * (48 + 10 * (z - 6))
            yield SAND, pu / (22000.0 * z), pu * length


def solve(su=40.0, phi=35.0, horizontal=1200.0):
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("PDelta", 1)
    ops.geomTransf("Linear", 2)
    curves, heads = list(springs(su, phi)), (1000, 2000, 3000)
    for row, (head, multiplier) in enumerate(zip(heads, MULTIPLIERS, strict=True)):
        for i, (shape, unit, strength) in enumerate(curves):
            node, anchor, place = head + i, head + 500 + i, (SPACING * (1 - row), -i * LENGTH / N)
            ops.node(node, *place)
            ops.node(anchor, *place)
            ops.fix(anchor, 1, 1, 1)
            points = [v for y, p in shape for v in (y * unit, p * strength * multiplier * PILES)]
            ops.uniaxialMaterial("MultiLinear", node, *points)
            ops.element("zeroLength", anchor, anchor, node, "-mat", node, "-dir", 1)
            if i:
                ops.element("elasticBeamColumn", node, node - 1, node, RIGID / E, E, PILES * INERTIA, 1)
        ops.uniaxialMaterial("Elastic", row + 1, PILES * AXIAL)
        ops.element("zeroLength", row + 1, anchor, node, "-mat", row + 1, "-dir", 2)
    for head in (heads[0], heads[2]):
        ops.element("elasticBeamColumn", head, heads[1], head, RIGID, 1.0, RIGID, 2)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(heads[1], horizontal, -VERTICAL, -MOMENT)
    ops.system("BandSPD")
    ops.numberer("RCM")
    ops.constraints("Plain")
    ops.test("NormDispIncr", 1e-8, 50)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    assert ops.analyze(1) == 0
    forces = [ops.eleForce(head + i) for head in heads for i in range(1, N + 1)]
    return {
        "head_deflection": ops.nodeDisp(heads[1], 1),
        "head_rotation": -ops.nodeDisp(heads[1], 3),
        "max_moment": max(abs(force[2]) for force in forces) / PILES,
        "max_axial": max(-force[1] for force in forces) / PILES,
    }


def main():
    solves, rng = int(sys.argv[1]) if len(sys.argv) > 1 else 100, random.Random(1)
    draws = [
        (40.0 * rng.lognormvariate(0, 0.2), min(44.0, rng.gauss(35, 2)), 1200.0 * rng.lognormvariate(0, 0.2))
        for _ in range(solves)
    ]
    means, start = solve(), time.process_time()
    for draw in draws:
        solve(*draw)
    cpu = (time.process_time() - start) / solves
    print(json.dumps({"version": version("openseespy"), "cpu_s_per_solve": cpu, "means": means}))


if __name__ == "__main__":
    main()
