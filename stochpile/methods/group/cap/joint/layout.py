"""Where each number lies in the tables of the joint iteration.

Channels are numbered pile by pile: the axial one, then one for each plane. A lateral channel is a row of the p–y
solver, and its rotation and forces are those of the upright pile that stands for a raked one.
"""

from typing import NamedTuple

from stochpile.numerics.lanes import Table

# A channel: its head's movement and rotation when the unknowns are zero, and what its forces count for.
MOVED, TURNED, WEIGHT = range(3)

# A face of the cap, as in `passive.Faces`.
REST, GROUND, ONWARD, BACK, ROUGH, REACH = range(6)

# A pile: the cosine of its rake; its axis's share of a movement along x; the distributed load along its axis;
# the stiffness of a linear spring; and the axial load of its rows for a unit force.
COSINE, LEANING, PUSHED, LINEAR, SQUEEZE = range(5)

# A t–z spring of an upright pile, and the ground's movement there along x and down.
SINKING, RISING, COMPLIANCE, SPREAD, SUNK = range(5)

# The scale of a section's law is a straight line in the axial force, above a floor.
INTERCEPT, SLOPE, FLOOR = range(3)

# A bar, at each spring. TANGENT and FORCE are a law for `renew`. The head's settlement follows the springs'.
TANGENT, FORCE, DOWN, UP, GIVE, RIGIDITY, SLIP, SLIP_STEP, SETTLED, STEP, CARRIED, PASSED = range(12)
BAR_ROWS = 12


class Frame(NamedTuple):
    """What joins the piles.

    Attributes
    ----------
    links, face_links : (channels, 2, unknowns) and (faces, unknowns), the movements for each unknown
    heads, faces : (channels, 3) and (faces, 6)
    loads : (unknowns,)
    ground : (channels·terms, channels·terms), the flexibility between piles
    own : (channels, terms, terms), what the kernel adds on its diagonal
    shapes : (elements, 3, terms), the terms of its movement across a pile
    scales : (piles, sections, 3)
    """

    links: Table
    heads: Table
    loads: Table
    face_links: Table
    faces: Table
    ground: Table
    own: Table
    shapes: Table
    scales: Table


class Shafts(NamedTuple):
    """`springs` (springs, 5), the last being the base; `piles` (piles, 5); `shapes` (springs, terms).

    `peaks` are the movements that mobilise the shaft and the base. With none, the one spring is linear.
    """

    springs: Table
    piles: Table
    peaks: Table
    shapes: Table


class Work(NamedTuple):
    """The state of the iteration but for the bending, and its scratch.

    Attributes
    ----------
    unknowns, step : the ground's terms, channel by channel, and then the cap's movements
    equations : (unknowns, unknowns + 1)
    bars : (piles, BAR_ROWS, springs + 1)
    faces : (4, faces), a law for `renew`, then the slip and its step
    axial : (piles,), the forces that the bending has been given
    forces, tangent, moves : (channels, 2 + terms[, 2 + terms]); `moves` is the channels' step
    condensed : (rows, 6), each row below its head
    shift : (rows, elements, 3), the step of the ground's movement
    laws, carried : (6, 3) and (2 + terms, 5), for one element
    """

    unknowns: Table
    step: Table
    equations: Table
    bars: Table
    faces: Table
    axial: Table
    forces: Table
    tangent: Table
    moves: Table
    condensed: Table
    shift: Table
    laws: Table
    carried: Table
