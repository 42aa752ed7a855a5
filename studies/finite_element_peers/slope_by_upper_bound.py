"""Strict upper bounds on the F of the published 2:1 slopes. It needs Clarabel, and does not import stochpile.

python studies/finite_element_peers/slope_by_upper_bound.py [ROWS]

Velocities are quadratic on straight-sided triangles, so strain rates are linear, and a flow rule that holds at the
corners holds everywhere. Any such mechanism bounds F from above. Makrodimopoulos and Martin (2007), International
Journal for Numerical and Analytical Methods in Geomechanics 31(6).
"""

import sys

import clarabel
import numpy as np
from scipy import sparse

SIDES = np.array([(0, 1), (1, 2), (2, 0)])


def mesh(rows: int, below: float, reach: float) -> tuple[np.ndarray, np.ndarray]:
    """Nodes and triangles of a slope of unit height, whose base is `below` its toe. Each cell holds four."""
    x = np.linspace(-reach, 2 + reach * bool(below), round((2 + reach * (1 + bool(below))) * rows / 1.5) + 1)
    x[[np.abs(x).argmin(), np.abs(x - 2).argmin()]] = 0, 2
    shares = np.linspace(0, 1, rows + 1) ** 1.5
    y = -below + np.outer(np.clip(1 - x / 2, 0, 1) + below, shares)
    points, number = np.unique(
        np.stack([x[:, None] + 0 * y, y], 2).reshape(-1, 2), axis=0, return_inverse=True
    )
    number = number.reshape(y.shape)
    cells = np.stack([number[:-1, :-1], number[1:, :-1], number[1:, 1:], number[:-1, 1:]], 2).reshape(-1, 4)
    centres = np.repeat(len(points) + np.arange(len(cells)), 4)
    corners = np.stack([cells.ravel(), np.roll(cells, -1, 1).ravel(), centres], 1)
    corners, points = corners[corners[:, 0] != corners[:, 1]], np.vstack([points, points[cells].mean(1)])
    ends, middles = np.unique(np.sort(corners[:, SIDES], 2).reshape(-1, 2), axis=0, return_inverse=True)
    return np.vstack([points, points[ends].mean(1)]), np.hstack(
        [corners, len(points) + middles.reshape(-1, 3)]
    )


def stability_number(nodes: np.ndarray, triangles: np.ndarray, friction: float) -> float:
    """The γH/c at which the best of the mechanisms collapses, with associated flow at tan φ = `friction`."""
    corners = np.concatenate([np.ones((len(triangles), 3, 1)), nodes[triangles[:, :3]]], 2)
    thirds, slopes = np.linalg.det(corners) / 6, np.linalg.inv(corners)[:, 1:]
    # The change of each shape function with each area coordinate, at each corner.
    changes = np.zeros((3, 6, 3))
    for corner, at in enumerate(np.eye(3)):
        changes[corner, :3] = np.diag(4 * at - 1)
        for side, (i, j) in enumerate(SIDES, 3):
            changes[corner, side, [i, j]] = 4 * at[[j, i]]
    count = 3 * len(triangles)
    places = np.repeat(np.arange(count), 6), np.repeat(triangles, 3, 0).ravel()
    x, y = nodes.T
    free = np.flatnonzero((y > y.min()) & (x > x.min()) & (x < x.max()))
    dx, dy = (
        sparse.csc_array((np.einsum("cnk,tk->tcn", changes, slopes[:, way]).ravel(), places))[:, free]
        for way in range(2)
    )
    weight = np.bincount(triangles[:, 3:].ravel(), np.repeat(thirds, 3), len(nodes))[free]
    sine, one = friction / np.hypot(1, friction), sparse.eye_array(count)
    # The unknowns are u, v and each corner's rate of shear, which is at least its greatest shear strain.
    flow = sparse.block_array([[None, sparse.csr_array(-weight[None]), None], [dx, dy, -sine * one]])
    cones = sparse.block_array([[None, None, one], [dx, -dy, None], [dy, dx, None]]).tocsr()
    matrix = sparse.vstack([flow, -cones[np.arange(3 * count).reshape(3, -1).T.ravel()]])
    cost = np.append(np.zeros(2 * len(free)), np.repeat(thirds, 3) / np.hypot(1, friction))
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    found = clarabel.DefaultSolver(
        sparse.csc_matrix((len(cost), len(cost))),
        cost,
        sparse.csc_matrix(matrix),
        np.eye(1, matrix.shape[0])[0],
        [clarabel.ZeroConeT(1 + count), *[clarabel.SecondOrderConeT(3)] * count],
        settings,
    ).solve()
    if "Solved" not in str(found.status):
        raise SystemExit(str(found.status))
    return found.obj_val


def main(rows: str = "16") -> None:
    number = stability_number(*mesh(int(rows), 1, 2.2), 0)
    print(f"Griffiths and Lane 4: F ≤ {0.25 * number:.4f}\nCho: F ≤ {0.23 * number:.4f}", flush=True)
    # Their example 1 has c/γH = 0.05 and φ = 20°. With ψ = 0, Davis's strengths are cos φ times the reduced ones.
    drawn = mesh(int(rows), 0, 0.8)
    for dilates, factors in ((True, [1.38, 1.37]), (False, [1.34, 1.33])):
        spare = []
        for factor in factors:
            friction = np.tan(np.radians(20)) / factor
            share = 1 if dilates else 1 / np.hypot(1, friction)
            spare.append(stability_number(*drawn, share * friction) * share * 0.05 / factor - 1)
        bound = factors[0] - spare[0] * (factors[1] - factors[0]) / (spare[1] - spare[0])
        print(f"Griffiths and Lane 1, ψ = {'φ' if dilates else 0}: F ≤ {bound:.4f}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
