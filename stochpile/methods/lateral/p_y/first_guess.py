"""A first guess from the pile at its means, solved once under a ladder of loads.

Piles that bend to the same depth have much the same springs, in proportion to their EI. So each sample starts from
the secants of the rung whose active length is nearest its own. That depends on no other sample, and since it is
used only where the energy is convex, it changes the number of iterations and not the equilibrium.
"""

import numpy as np

from stochpile.arrays import Array, single
from stochpile.methods.lateral.p_y.solver import FIXED, NO_LADDER, Options, Piles, Row
from stochpile.model.problem import Problem

_LOADS = np.geomspace(0.1, 8, 128)  # times the mean
_QUICK_ENOUGH = 4  # iterations from the solver's own guess
_SOFTEST = 1e-12  # 1/m⁴


def ladder_for(problem: Problem, options: Options, piles: Piles, total: int) -> Array:
    """A row for each rung: the active length, and then each spring's secant over EI. It has none where of no use."""
    mean, actions = problem.mean, piles.actions
    unlike = actions.movement or actions.push or options.cone_constants or mean.load.deflection is not None
    if unlike or piles.plan.stepping or single(mean.load.vertical) > 0:
        return NO_LADDER
    key = (_ladder, options.layering, options.elements, options.wedge_su, total)
    if key not in mean.shared:
        mean.shared[key] = _ladder(mean, Piles(mean, options, total), total)
    ladder = mean.shared[key]
    return ladder if ladder.shape[1] == 1 + piles.blank_secants(1, 0).shape[1] // 2 else NO_LADDER


def _ladder(mean: Problem, piles: Piles, total: int) -> Array:
    pile, load, secants = mean.pile, mean.load.divided(total), piles.blank_secants(1, len(_LOADS))
    spring = (
        FIXED * (pile.head_fixity == 1) if pile.rotational_stiffness is None else pile.rotational_stiffness
    )
    row = Row(moment=load.moment * _LOADS, axial=load.vertical)
    found = piles.solve([row], load.horizontal * _LOADS, np.minimum(spring, FIXED), secants=secants).whole
    springs = secants.reshape(len(_LOADS), -1, 2, 3)[:, :, 0].reshape(len(_LOADS), -1)
    solved = found["status"] == 0
    lengths, springs = found["active_length"][solved], springs[solved]
    if not solved.any() or found["iterations"][solved].mean() <= _QUICK_ENOUGH:
        return NO_LADDER
    # Rungs at even steps of length need no search. An element without springs takes those of the one below, in
    # case a sample has them.
    order, even = np.argsort(lengths), np.linspace(lengths.min(), lengths.max(), 2 * len(_LOADS))
    rungs = springs[order[np.searchsorted((lengths[order[1:]] + lengths[order[:-1]]) / 2, even)]]
    for place in np.flatnonzero((rungs[:, :-1] <= 0).any(axis=0))[::-1]:
        rungs[:, place] = np.where(rungs[:, place] > 0, rungs[:, place], rungs[:, place + 1])
    rungs = np.maximum(rungs / pile.cross_sections()[0][1].bending_stiffness, _SOFTEST)
    return np.column_stack([even, rungs]) if even[-1] > even[0] else NO_LADDER
