"""Each pile's p-multiplier, for the direction in which the loads push it."""

from dataclasses import replace

import numpy as np

from stochpile.arrays import Array
from stochpile.methods.group import shares
from stochpile.methods.group.cap.options import PierOptions
from stochpile.methods.group.p_multiplier import lean_of, push_on, row_factors
from stochpile.model.group import Group
from stochpile.model.problem import Problem

__all__ = ["reese"]


def reese(ahead: Array, beside: Array) -> Array:
    """The factor that one neighbour puts on a pile's p; those of all its neighbours are multiplied.

    With s/D from centre to centre, it is 0.64·(s/D)^0.34 side by side, 0.7·(s/D)^0.26 on the leading pile and
    0.48·(s/D)^0.38 on the trailing one, each at most 1. At an angle ω to the load it is
    √(β²·cos²ω + βside²·sin²ω). The constants could not be checked against the book.

    Parameters
    ----------
    ahead, beside : where the neighbour stands, along the pile's movement and across it, in diameters

    References
    ----------
    Reese and Van Impe (2011), Single Piles and Pile Groups Under Lateral Loading.
    """
    ratio = np.hypot(ahead, beside)
    in_line = np.minimum(np.where(ahead > 0, 0.48 * ratio**0.38, 0.7 * ratio**0.26), 1)
    return np.hypot(in_line * ahead, np.minimum(0.64 * ratio**0.34, 1) * beside) / ratio


def multipliers(problem: Problem, options: PierOptions) -> tuple[Array, Array]:
    """(piles, samples), and the samples whose rows are closer than their table allows."""
    group, (cos, sin) = problem.group, _directions(problem, options)
    if options.table == "reese" and not options.multipliers and group.factor is None:
        x, y = (places / problem.pile.diameter for places in group.coordinates())
        product = np.ones((group.count, 1))
        for other in range(group.count):
            dx, dy = x[other] - x, y[other] - y
            factor = reese(dx * cos + dy * sin, dy * cos - dx * sin)
            product = product * np.where((np.arange(group.count) == other)[:, None], 1, factor)
        return product * group.factor_scale, np.zeros(1, bool)
    along, close = _by_rows(problem, options, cos < 0)
    if not options.out_of_plane:
        return along, close
    turned = problem.changed(lambda p: {"group": _turned(p.group)})
    across, close_across = _by_rows(turned, options, sin < 0)
    return np.hypot(along * cos, across * sin), close | close_across


def _by_rows(problem: Problem, options: PierOptions, back: Array) -> tuple[Array, Array]:
    numbers = shares.row_numbers(problem)
    last, ratio = int(numbers.max()), shares.row_spacing_ratio(problem)
    listed = row_factors(problem.group, options.table or "", options.multipliers, last, ratio)
    factors = np.stack(np.broadcast_arrays(*listed))
    onward, mirrored = (factors[np.minimum(order, len(factors) - 1)] for order in (numbers, last - numbers))
    tabled = problem.group.factor is None and not options.multipliers
    return np.where(back, mirrored, onward), tabled & (ratio < 3 - 1e-9)


def _turned(group: Group) -> Group:
    x, y = group.coordinates()
    return replace(group, positions=tuple(zip(y, x, strict=True)), spacing=None)


def _directions(problem: Problem, options: PierOptions) -> tuple[Array, Array]:
    """The cosine and sine of the way that equal piles would be pushed; `lean_of` decides where no force does."""
    load, group, zero = problem.load, problem.group, np.zeros((1, 1))
    along, across = zero + push_on(problem), zero
    if options.out_of_plane and load.deflection is None:
        across = zero + (0 if options.cross_load is None else options.cross_load)
        if options.torsion is not None and group.count > 1:
            x, y = (places - sum(places) / group.count for places in group.coordinates())
            turning = options.torsion * group.count / sum(x * x + y * y)
            along, across = along - turning * y, across + turning * x
    idle = (along == 0) & (across == 0)
    across = np.where(idle, 0 if options.cross_moment is None else options.cross_moment, across)
    lean = lean_of(problem)
    along = np.where(idle, np.where((lean == 0) & (across == 0), 1, lean), along)
    size = np.hypot(along, across)
    return along / size, across / size
