"""A rigid cap on piles that move each other through an elastic half-space."""

import numpy as np

from stochpile.arrays import Array
from stochpile.methods.declaration import Outcome
from stochpile.methods.group.cap.half_space import between_piles
from stochpile.methods.group.cap.interaction import Points
from stochpile.methods.group.cap.options import InteractionOptions
from stochpile.methods.group.cap.response import interaction_method, respond
from stochpile.model.problem import Problem
from stochpile.numerics.batches import scratch
from stochpile.numerics.lanes import WIDTH


def _half_space(points: Points, moved: Array, pushing: Array) -> Array:
    (channels, size, terms), count = points.forces.shape, len(points.plan)
    own, fresh = Points(*(np.array(part, order="C") for part in points)), np.arange(count) == 0
    for part in (own.plan, own.depth, own.poisson, own.directions, own.diameter):
        fresh[1:] |= (part[1:] != part[:-1]).any(axis=tuple(range(1, part.ndim)))
    softness = 2 / (own.shear_modulus[:, :, None] + own.shear_modulus[:, None])
    found = np.empty((count, -(-len(moved) // WIDTH), channels, channels, terms, terms, WIDTH))
    room = (
        scratch(2, size, 2),
        scratch(2, channels, 3),
        scratch(channels, channels, size, size),
        scratch(size),
    )
    between_piles(
        own.plan, own.depth, softness, own.poisson, own.directions, own.forces, own.diameter,
        np.array([moved, pushing]), fresh, room, found,
    )  # fmt: skip
    return np.moveaxis(found, -1, 2).reshape(count, -1, *found.shape[2:-1])[:, : len(moved)]


@interaction_method(
    "group.mindlin",
    title="A rigid cap on p–y and t–z piles that interact through a half-space",
    reference="Mindlin (1936); O'Neill, Ghazzaly and Ha (1977); Leung and Chow (1987)",
    valid="Any layout and rake, at working loads; moduli that do not differ by orders of magnitude between layers.",
)
def mindlin(problem: Problem, options: InteractionOptions) -> Outcome:
    """`group.cap`, with every spring acting on the pile's movement less the ground's.

    The ground's movement at a pile is the sum of Mindlin's displacements under the springs' forces of all other
    piles, lateral and axial together. Each layer needs a `modulus`. Between two points the half-space has the
    mean of their shear moduli and of their Poisson's ratios. Along a pile the movement is a series of `terms`
    polynomials. A group that is symmetric about the x axis is solved by its half, and the ground's movement
    along y is then left out: the deflection hardly changes, and the piles' shares come out less even. The option
    `cross_load: 0` brings it in.

    The interaction is elastic: it softens the group and loads its corners, but trailing rows are not shadowed
    and the limit load stays that of lone piles. Near failure, see `group.p_multiplier` and `axial.block`.

    Springs far stiffer than the modulus suggests, such as Matlock's under a small load, would give neighbours
    that push opposite ways a negative flexibility. So a pile is never taken as stiffer than the elastic ground a
    quarter of the closest spacing from its axis: what it lacks is added in series. That changes little for
    piles far apart or on softer springs. This limit is not from the papers. A sample that does not converge is
    solved again with more of that flexibility, which makes a small step in the results.
    """
    return respond(problem, options, _half_space, options.terms)
