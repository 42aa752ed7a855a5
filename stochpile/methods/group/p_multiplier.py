"""A pile group on p–y curves that are scaled row by row."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from stochpile.arrays import Array, Numeric
from stochpile.errors import InputError
from stochpile.methods.along_pile import actions_of, value_at
from stochpile.methods.declaration import Outcome
from stochpile.methods.group import shares
from stochpile.methods.lateral import inputs
from stochpile.methods.lateral.kinds import p_y_group_method
from stochpile.methods.lateral.p_y import solver
from stochpile.methods.lateral.p_y.response import respond
from stochpile.methods.lateral.p_y.utilisation import SECTION_OUTPUTS
from stochpile.methods.liquefaction import weakening
from stochpile.methods.outputs import (
    CAPACITY,
    GROUP_FACTOR,
    MAX_SHEAR,
    PILE_MOMENT,
    PILE_SHEAR,
    PROFILES,
    RESPONSE,
)
from stochpile.methods.status import Status, status_where
from stochpile.model.group import Group
from stochpile.model.keys import Number, choice, many
from stochpile.model.problem import Problem

__all__ = ["aashto", "mokwa_duncan"]

_AASHTO = ((0.8, 1.0), (0.4, 0.85), (0.3, 0.7))
_MOKWA_DUNCAN = ((0.64, 0.06), (0.34, 0.11), (0.16, 0.14), (0.04, 0.16))


def aashto(row: int, spacing_ratio: Array) -> Array:
    """The multiplier of a row, 0 being the leading one: AASHTO's at 3D and 5D, rising to 1 at 8D.

    Below 3D it falls in proportion to the spacing.

    Parameters
    ----------
    row : the row's place behind the leading one
    spacing_ratio : s/D, the distance between centres over the diameter
    """
    return np.interp(spacing_ratio, (0, 3, 5, 8), (0, *_AASHTO[min(row, 2)], 1))


def mokwa_duncan(row: int, spacing_ratio: Array) -> Array:
    """The multiplier of a row, 0 being the leading one, by straight lines that reach 1 at 6D.

    Parameters
    ----------
    row : the row's place behind the leading one
    spacing_ratio : s/D, the distance between centres over the diameter
    """
    constant, slope = _MOKWA_DUNCAN[min(row, 3)]
    return np.minimum(constant + slope * spacing_ratio, 1.0)


@dataclass(frozen=True, kw_only=True)
class Options(solver.Options, weakening.Liquefiable):
    table: str = choice("Whose multipliers", "aashto", "mokwa_duncan", default="aashto")
    multipliers: tuple[Array, ...] = many(
        "Your own, from the leading row back; the last holds for all later rows",
        Number("p-multiplier", positive=True, high=10),
    )


class Arrangement(NamedTuple):
    """Each distinct multiplier and its number of piles; which each pile takes, pushed onward and back; s/D."""

    factors: list[Array]
    counts: list[Numeric]
    onward: Array
    back: Array
    spacing_ratio: Array


def push_on(problem: Problem) -> Array:
    """What drives the group along x: the imposed deflection, or else all horizontal loads together."""
    load = problem.load
    if load.deflection is not None or not load.distributed:
        return load.push
    return load.horizontal + problem.group.count * actions_of(problem).total_push


def lean_of(problem: Problem) -> Array:
    """Its sign is the way that a group goes with no force on it: the moment's, or else the moving ground's."""
    moment = problem.load.moment
    return np.where(moment == 0, value_at(actions_of(problem).movement, problem.pile.bed), moment)


def _mirrored(problem: Problem) -> Array:
    push = push_on(problem)
    return (push < 0) | ((push == 0) & (lean_of(problem) < 0))


def row_factors(group: Group, table: str, own: Sequence[Array], last: int, ratio: Array) -> list[Array]:
    """The multipliers of the rows up to `last`, at s/D = `ratio`; the last one holds for all later rows."""
    if group.factor is not None:
        if own:
            raise InputError("give either group.factor or the option multipliers, not both.", "group.factor")
        factors = [group.factor]
    elif own:
        factors = list(own[: last + 1])
    else:
        formula, rows = (aashto, _AASHTO) if table == "aashto" else (mokwa_duncan, _MOKWA_DUNCAN)
        factors = [formula(row, ratio) for row in range(min(last + 1, len(rows)))]
    return [factor * group.factor_scale for factor in factors]


def arrange(problem: Problem, options: Options) -> Arrangement:
    group, numbers = problem.group, shares.row_numbers(problem)
    last, ratio = int(numbers.max()), shares.row_spacing_ratio(problem)
    factors = row_factors(group, options.table, options.multipliers, last, ratio)
    onward, back = (np.minimum(order, len(factors) - 1) for order in (numbers, last - numbers))
    counts: list[Numeric] = [
        float(a) if a == b else np.where(_mirrored(problem), float(b), float(a))
        for a, b in zip(np.bincount(onward), np.bincount(back), strict=True)
    ]
    return Arrangement(factors, counts, onward, back, ratio)


@p_y_group_method(
    "group.p_multiplier",
    title="p–y curves with a multiplier for each row",
    outputs=(
        *RESPONSE,
        CAPACITY,
        GROUP_FACTOR,
        MAX_SHEAR,
        *PROFILES,
        PILE_SHEAR,
        PILE_MOMENT,
        *SECTION_OUTPUTS,
    ),
    reads=(*inputs.P_Y, *inputs.GROUP, *inputs.ALONG_THE_PILE),
    unaffected_by=inputs.UNDER_A_LEVEL_CAP,
    options=Options,
    reference="Brown, Morrison and Reese (1988); AASHTO LRFD, table 10.7.2.4-1; Mokwa and Duncan (2001)",
    valid="As lateral.p_y, for vertical piles; the tables hold for spacings of 3D or more.",
    cost=7e-6,
    cost_power=0.5,
)
def p_multiplier(problem: Problem, options: Options) -> Outcome:
    """`lateral.p_y` with p times one multiplier for each row, and all heads tied to one deflection.

    AASHTO's multipliers are 0.8, 0.4 and 0.3 at centres of 3D and 1.0, 0.85 and 0.7 at 5D, the third for all
    later rows, rising to 1 at 8D. Below 3D, which is `outside_range`, they fall in proportion to the spacing.
    `table: mokwa_duncan` gives 0.64 + 0.06·s/D, 0.34 + 0.11·s/D, 0.16 + 0.14·s/D and 0.04 + 0.16·s/D, at most
    1; those constants could not be checked against the paper. s is the distance from row to row or, in a
    single row, from pile to pile. `multipliers` gives your own, and `group.factor` gives all rows the same.
    `group.factor_scale` then multiplies them, and `group_factor` is their mean over the piles.

    The leading row is the one with the largest x. Under a load in the other direction the last row leads.
    The cap does not turn, and the piles share the moment and the vertical load equally, so no push and pull
    between rows is modelled. Profiles are those of the row that leads.
    """
    problem = weakening.weakened(problem, options)
    group, (factors, counts, onward, back, ratio) = problem.group, arrange(problem, options)
    outcome, found = respond(problem, options, factors, counts, group.count, whole=True)
    total = sum(count * factor for count, factor in zip(counts, factors, strict=True))
    values = {**outcome.values, "group_factor": total / group.count}
    if problem.depths is not None:
        mirrored = _mirrored(problem)
        for name, source in (("pile_shear", "shear"), ("pile_moment", "max_moment")):
            each = np.where(mirrored, found.each[source][back], found.each[source][onward])
            values[name] = np.where(np.asarray(outcome.status) >= Status.COLLAPSED, np.nan, each)
    tabled = group.factor is None and not options.multipliers
    if problem.at_means and tabled:
        problem.notes.assume(f"p-multipliers from the table {options.table}.")
    if problem.at_means and len(options.multipliers) > len(factors):
        problem.notes.warn("There are more multipliers than rows; the rest are ignored.")
    shares.note_level_cap(problem)
    return Outcome(values, np.maximum(outcome.status, status_where(tabled & (ratio < 3 - 1e-9))))
