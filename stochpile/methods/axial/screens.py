"""Ways for a pile to fail that a sum of its shaft and base does not see."""

import functools
from collections.abc import Callable
from itertools import pairwise
from typing import TypeVar

import numpy as np

from stochpile.arrays import Array, single
from stochpile.errors import InputError
from stochpile.methods.axial.capacity import TOE_ZONE, Direction
from stochpile.methods.axial.enclosed import block_resistance, punching
from stochpile.methods.axial.inputs import SIDEWAYS
from stochpile.methods.axial.section import is_steel
from stochpile.methods.axial.strength import Strength
from stochpile.methods.declaration import Outcome
from stochpile.methods.liquefaction.weakening import Liquefiable, weakened
from stochpile.methods.quiet import quietly
from stochpile.methods.status import status_where
from stochpile.model.liquefaction import warn_if_liquefiable
from stochpile.model.problem import Problem

_Options = TypeVar("_Options", bound=Direction)
_MATTERS = 0.1  # share of the capacity
_WIDE_BASE = 1.5  # m
_BLOCK_MARGIN = 1.1  # for the scatter about the means
_PUNCHING_DEPTH = 10  # diameters
# Our own choices: the depth in diameters at which the ground fixes a pile, and a margin for its crookedness.
_FIXED_AT, _BUCKLING_MARGIN = 4, 2
_USUAL_STRENGTH = {"concrete": 25e3, "steel": 250e3}  # kPa; common low grades, used only to warn


def with_screens(kernel: Callable[[Problem, _Options], Outcome]) -> Callable[[Problem, _Options], Outcome]:
    @functools.wraps(kernel)
    def screened_kernel(problem: Problem, options: _Options) -> Outcome:
        problem = problem.under_cap()
        if isinstance(options, Liquefiable):
            problem = weakened(problem, options)
        return screened(problem, kernel(problem, options), options)

    return screened_kernel


def screened(problem: Problem, outcome: Outcome, options: Direction, block: bool = True) -> Outcome:
    """One pile's outcome, `outside_range` where its toe would punch, with warnings at the means."""
    capacity, base = (np.atleast_1d(outcome.values[name]) for name in ("capacity", "base"))
    drainage = getattr(options, "drainage", "auto")
    punches = base - _base_over_clay(problem, base, drainage) > _MATTERS * capacity
    if problem.at_means:
        pile, notes = problem.pile, problem.notes
        if punches.any():
            notes.warn(
                "The toe may punch into weaker clay or liquefied sand below it, and then carries less than the "
                "base given here. End the pile higher, or take it through that layer."
            )
        if (
            base > _MATTERS * capacity
            and pile.length + TOE_ZONE * pile.toe_diameter > problem.ground.bottom + 1e-9
        ):
            notes.warn(
                "The last layer ends at or just under the toe, and is taken to go on. Describe more ground."
            )
        if pile.base_diameter is not None and pile.base_diameter > _WIDE_BASE:
            notes.assume(
                "So wide a base bears fully only after a large settlement; check that with axial.t_z."
            )
        warn_of_other_failures(problem, outcome)
        if problem.has("group") and problem.group.count > 1:
            problem.warn_ignored(*SIDEWAYS)
        if block and problem.has("group") and problem.group.count > 1:
            _warn_of_block(problem, capacity, drainage, None if base.any() else np.ones(1))
    return Outcome(outcome.values, np.maximum(outcome.status, status_where(punches)))


def warn_of_other_failures(problem: Problem, outcome: Outcome) -> None:
    """Of liquefaction, and of the crushing or buckling of the pile itself."""
    capacity = np.atleast_1d(outcome.values["capacity"])
    warn_if_liquefiable(problem)
    _warn_of_crushing(problem, capacity, np.atleast_1d(outcome.values.get("max_axial_force", 0.0)))
    _warn_of_buckling(problem, capacity)


def _base_over_clay(problem: Problem, base: Array, drainage: str) -> Array:
    """Only layers that begin under the toe count: its own is in the method's base already."""
    pile = problem.pile
    end = pile.length + _PUNCHING_DEPTH * pile.toe_diameter
    start = end
    for above, layer in pairwise(problem.ground.layers):
        if layer.name != above.name:
            start = np.where(layer.top >= pile.length, np.minimum(start, layer.top), start)
    side = np.sqrt(pile.toe_area)
    with quietly(problem):
        return punching(problem, Strength(problem, drainage), base, (side, side), 9, (start, end))


def _warn_of_crushing(problem: Problem, capacity: Array, inner_force: Array) -> None:
    """A stated strength is set against the capacity; otherwise a usual one against the load."""
    with quietly(problem):
        usual = _USUAL_STRENGTH["steel" if is_steel(problem) else "concrete"]
    force = np.fmax(np.abs(problem.load.vertical), inner_force)
    for _, section in problem.pile.cross_sections():
        stated = section.yield_stress if section.concrete_strength is None else section.concrete_strength
        if (force > usual * section.area) if stated is None else (capacity > stated * section.area):
            problem.notes.warn(
                "The capacity is the ground's alone, and the pile's own section may fail first. Check its strength."
            )


def _warn_of_buckling(problem: Problem, capacity: Array) -> None:
    """Euler's load for the length above the ground, free to sway. With no load, the capacity stands for it."""
    pile, load = problem.pile, problem.load.vertical
    exposed = np.maximum(pile.stickup + pile.bed, 0)
    if not exposed.any():
        return
    try:
        stiffness = pile.bending_stiffness
    except InputError:
        return
    length = (2 - pile.head_fixity) * (exposed + _FIXED_AT * pile.diameter)
    if _BUCKLING_MARGIN * (load if load.any() else capacity) > np.pi**2 * stiffness / length**2:
        problem.notes.warn(
            "The pile may buckle above the ground before it reaches this capacity, unless its head is braced. "
            "Check it with lateral.p_y, under the vertical load and a small horizontal one."
        )


def _warn_of_block(problem: Problem, capacity: Array, drainage: str, uplift_ratio: Array | None) -> None:
    try:
        with quietly(problem):
            sides, under, _ = block_resistance(problem, drainage, uplift_ratio)
    except InputError:
        problem.notes.warn("The capacity is that of a lone pile. Check the group with axial.block.")
        return
    if single(sides + under) < _BLOCK_MARGIN * problem.group.count * single(capacity):
        problem.notes.warn(
            "The group may fail as a block before its piles reach this capacity. Use axial.block."
        )
