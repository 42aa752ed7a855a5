"""The foundation's secant stiffness, as the structure above it feels it."""

import numpy as np

from stochpile.arrays import Array
from stochpile.methods.declaration import Output
from stochpile.methods.group.cap.equilibrium import cap_stiffness, times
from stochpile.methods.group.cap.layout import TILT, X, Z, geometry, linkage
from stochpile.methods.group.cap.solution import Cap
from stochpile.methods.lateral.p_y.solver import Response

_ENTRIES = {
    Output("sway_stiffness", "kN/m", "Secant stiffness in sway", unsafe="low", gives_way=True): (X, X),
    Output("vertical_stiffness", "kN/m", "Secant vertical stiffness", unsafe="low", gives_way=True): (Z, Z),
    Output("rocking_stiffness", "kN·m/rad", "Secant stiffness in rocking", unsafe="low", gives_way=True): (
        TILT,
        TILT,
    ),
    Output("coupling_stiffness", "kN", "Secant coupling of sway and rocking", gives_way=True): (X, TILT),
}
MATRIX = Output(
    "stiffness_matrix", "1", "Secant stiffness, in kN, m and rad", along="matrix_entry", gives_way=True
)
STIFFNESSES = (*_ENTRIES, MATRIX)


def secant_stiffness(cap: Cap, found: Response) -> dict[str, Array]:
    """That of the linear foundation whose springs and sections all have their secants; samples first.

    `found` is the piles' bending with secant laws. Piles that move in one plane are as stiff across it.
    """
    piles, heads, kinds = cap.piles, cap.heads, cap.layout.kinds
    settled, gained = times(cap.links[:, :, 0, 0], cap.movement), cap.forces[:, :, 0, 0]
    springs, still = np.zeros((*cap.links.shape[:3], 2, 2)), np.abs(settled) <= 1e-9
    actions = piles.lateral.actions
    if still.any() or actions.movement or actions.push or actions.settlement:
        at_rest, first_slope = piles.axial.answer(np.zeros((*settled.shape, 2)), heads.acting[:, :, 0])
        springs[:, :, 0, 0, 0] = np.where(still, first_slope[..., 0, 0], (gained - at_rest[..., 0]) / settled)
    else:
        springs[:, :, 0, 0, 0] = gained / settled
    springs[:, :, 1:] = piles.head_tangent(found, heads)
    if cap.layout.planes == 2 or cap.problem.depths is None:
        matrix = cap_stiffness(cap.links, springs * cap.layout.weights[..., None, None])
    else:
        # The piles that were solved stand for the others only within the plane.
        places, vectors = geometry(cap.problem, cap.count)
        matrix = cap_stiffness(linkage(places, vectors[:, :, 0], vectors), springs[:, kinds][:, :, [0, 1, 1]])
    if cap.faces.rest.size:
        slip, (force, tangent) = cap.faces.slip(cap.movement), cap.faces.forces(cap.movement)
        matrix += cap.faces.stiffness(np.where(np.abs(slip) > 1e-12, force / slip, tangent))
    values = {output.name: matrix[:, i, j] for output, (i, j) in _ENTRIES.items()}
    return values if cap.problem.depths is None else values | {MATRIX.name: matrix.reshape(cap.count, -1)}
