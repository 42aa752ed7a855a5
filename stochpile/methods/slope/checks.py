"""What is refused, assumed or warned of in a slope, at the means."""

import numpy as np

from stochpile.arrays import single
from stochpile.errors import InputError
from stochpile.methods.slope import equilibrium, given, tables
from stochpile.methods.slope.samples import Found
from stochpile.methods.slope.section import least_depth, slope_of, top_of
from stochpile.methods.slope.sliding_block import MAGNITUDES
from stochpile.methods.slope.soils import bedrock
from stochpile.methods.slope.solving import Analysis
from stochpile.methods.slope.tables import X, Y
from stochpile.model.lines import Line, height_at, left_to_right
from stochpile.model.problem import Problem

_DEEPER = "Lengthen the surface or describe the ground deeper; a firm base is a layer of rock."
_WARNINGS = {
    tables.EDGE: f"The critical slip touches the edge of the search, so a worse one may lie beyond. {_DEEPER}",
    tables.SHAKEN_TO_EDGE: "The slip that gives the yield acceleration touches the edge of the search, so the true "
    f"one may be lower. {_DEEPER}",
    tables.STEEP_EXIT: "The slip is so steep that mα is under 0.2, and F is doubtful.",
    tables.CRACKED: "The circle's centre is below its head, so the slip starts with a crack.",
}
_NEAR_ENOUGH = 0.01  # of a given slip's length, by which its ends may miss the surface


def check(problem: Problem, analysis: Analysis) -> None:
    slope, notes, ground = slope_of(problem), problem.notes, problem.ground
    top = top_of(problem, slope)
    _check_shape(problem, analysis)
    _check_earthquake(problem, analysis)
    if not problem.has("slope"):
        _check_cut(problem)
        return
    levels = [single(y) for _, y in slope.surface]
    if not slope.is_given and min(levels) == max(levels) and not problem.load.surcharge.any():
        raise InputError(
            "the surface is level, so nothing can slide. Give its [x, y] points.", "slope.surface"
        )
    ground.require_depth(top - min(levels), "slope.surface")
    if slope.slip is not None:
        _check_slip(problem, left_to_right(slope.slip, slope.slip))
    if slope.drawdown is not None:
        _check_drawdown(problem, min(levels))
    xs = [single(x) for x, _ in slope.surface]
    if slope.surcharge_between is not None and problem.load.surcharge.any():
        start, end = sorted(map(single, slope.surcharge_between))
        if min(end, max(xs)) <= max(start, min(xs)):
            notes.warn(
                "slope.surcharge_between covers none of the surface, so load.surcharge does nothing. Move it."
            )
    if any(wall.resistance is None for wall in slope.walls):
        notes.assume("A wall with no resistance given neither breaks nor turns over; slips pass under it.")
    if any(row.tendon_strength is None or row.head_strength is None for row in slope.anchors):
        notes.assume("A tendon or a head with no strength given does not break.")
    wet = np.isfinite(single(ground.water_depth))
    if wet and slope.phreatic is not None:
        notes.assume("slope.phreatic replaces site.water_depth.")
    elif wet and 0 <= single(ground.water_depth) < single(top) - min(levels):
        notes.assume(
            "The water table is level, and follows the surface where that is lower. For standing water give "
            "slope.phreatic."
        )
    if slope.ru.any() and (wet or slope.phreatic is not None):
        notes.assume("The pore pressure is the greater of ru's and the water table's.")


def _check_cut(problem: Problem) -> None:
    wall, notes, depth = problem.wall, problem.notes, problem.excavation.depth
    if wall.embedment is None:
        problem.ground.require_depth(depth, "excavation.depth")
        notes.warn(
            "Without wall.embedment no wall is counted: slips may cut the face. For a facing that holds, as on "
            "a nailed wall, give wall.embedment: 0."
        )
    else:
        problem.ground.require_depth(depth + wall.embedment, "wall.embedment")
        notes.assume("Slips pass under the wall's toe. The far side of the cut gives no support.")
    if any(support.bond_length is None for support in wall.supports):
        notes.assume("Struts are left out of the overall stability, which errs on the safe side.")


def _check_shape(problem: Problem, analysis: Analysis) -> None:
    slope, searched = slope_of(problem), analysis.options.slips == "any"
    if (searched or slope.slip is not None) and analysis.method in (equilibrium.ORDINARY, equilibrium.BISHOP):
        raise InputError(
            "this method takes circles only. For other shapes use slope.spencer, slope.morgenstern_price or "
            "slope.janbu.",
            "slope.slip" if slope.slip is not None else None,
        )
    if (searched or analysis.options.thorough) and slope.is_given:
        key = "slope.circle" if slope.slip is None else "slope.slip"
        option = "slips: any" if searched else "thorough"
        problem.notes.warn(
            f"{key} is given, so nothing is searched for. Remove it, or the option '{option}'."
        )


def _check_earthquake(problem: Problem, analysis: Analysis) -> None:
    load, notes = problem.load, problem.notes
    if load.pga is None:
        if analysis.options.scatter.any():
            notes.warn("The option scatter is that of the displacement, which needs load.pga. Give that.")
        return
    notes.assume("The displacement is that of a rigid block whose soil keeps its strength (Jibson 2007).")
    if not load.seismic_h.any():
        notes.assume("safety_factor is the static one, as load.seismic_h is not given.")
    if load.magnitude is not None and not MAGNITUDES[0] <= single(load.magnitude) <= MAGNITUDES[1]:
        notes.warn(
            f"Jibson's displacement was fitted to magnitudes from {MAGNITUDES[0]} to {MAGNITUDES[1]}, and "
            "load.magnitude lies outside them. Check it by another method."
        )


def _check_slip(problem: Problem, slip: Line) -> None:
    surface = left_to_right(problem.slope.surface, problem.slope.surface)
    upright = [given.is_upright(*slip[place : place + 2]) for place in range(len(slip) - 1)]
    if any(upright[1:-1]) or (upright[0] and upright[-1]):
        raise InputError("only the piece at its head can be vertical, as a crack. Redraw it.", "slope.slip")
    x, depth = (each[:, 0] for each in given.depths_along(surface, slip))
    slack = _NEAR_ENOUGH * single(slip[-1][0] - slip[0][0])
    if not depth.max() > 1e-3:
        raise InputError(
            "it lies outside the ground. Its y are levels, as those of slope.surface are.", "slope.slip"
        )
    for (end_x, end_y), is_crack in ((slip[0], upright[0]), (slip[-1], upright[-1])):
        at = np.clip(end_x, surface[0][0], surface[-1][0])
        sides = height_at(surface, at + np.array([-1e-6, 1e-6]))
        if at != end_x and depth[np.argmin(np.abs(x - at))] > 0:
            raise InputError(
                f"its end at x = {single(end_x):g} lies beyond slope.surface. Lengthen the surface.",
                "slope.slip",
            )
        if (under := single(sides.min() - end_y)) > slack and not is_crack:
            raise InputError(
                f"its end at x = {single(end_x):g} lies {under:.3g} m under the surface. Carry it on to the surface; "
                "a crack is slope.tension_crack.",
                "slope.slip",
            )
    buried = np.flatnonzero(depth > slack)
    if len(buried) and (between := depth[buried[0] : buried[-1] + 1]).min() < 1e-6:
        raise InputError(
            f"it comes out of the ground at x = {x[buried[0] + between.argmin()]:.4g} and goes in again. End it there.",
            "slope.slip",
        )


def _check_drawdown(problem: Problem, toe: float) -> None:
    slope = problem.slope
    assert slope.drawdown is not None
    surface = left_to_right(slope.surface, slope.surface)
    if slope.phreatic is not None:
        water = left_to_right(slope.phreatic, slope.phreatic)
        x = np.clip(np.concatenate([x for x, _ in (*surface, *water)]), surface[0][0], surface[-1][0])
        level = height_at(water, x)
        highest = level[level > height_at(surface, x) + 1e-6].max(initial=-np.inf)
    else:
        depth = single(problem.ground.water_depth)
        highest = single(top_of(problem, slope)) - depth if depth < 0 else -np.inf
    if highest < toe:
        raise InputError(
            "no free water stands on the slope. Draw slope.phreatic at its level before it falls.",
            "slope.drawdown",
        )
    if single(slope.drawdown.to) > highest:
        raise InputError(
            f"is above the free water, at y = {highest:g}. Give the level to which it falls.",
            "slope.drawdown.to",
        )
    problem.notes.assume("No layer drains during the drawdown, and shearing adds no pore pressure.")


def judge_slip(problem: Problem, analysis: Analysis, found: Found) -> None:
    slope, factor, remarks = slope_of(problem), single(found.factor), int(found.remarks[0])
    if slope.is_given:
        shape = "circle" if slope.slip is None else "slip"
        if not np.isfinite(factor):
            crack = ", and reach as deep as slope.tension_crack" * (slope.tension_crack is not None)
            raise InputError(
                f"the {shape} cuts off no mass that could slide. Make it cross the surface twice{crack}.",
                f"slope.{shape}",
            )
        if remarks & tables.THROUGH_WALL:
            raise InputError(
                f"the {shape} cuts through rock or a wall. Move it, or give the rock's strength or the wall's "
                "resistance.",
                f"slope.{shape}",
            )
        problem.ground.require_depth(top_of(problem, slope) - found.path[Y].min(), f"slope.{shape}")
    elif np.isinf(factor):
        reason = (
            "the wall stands in rock"
            if bedrock(problem.ground) and slope.walls
            else "nothing drives one as deep as slope.least_depth"
        )
        problem.notes.warn(f"No slip can form, since {reason}: F is infinite.")
    elif np.isfinite(factor):
        surface = left_to_right(slope.surface, slope.surface)
        depth = height_at(surface, found.path[X]) - found.path[Y]
        if depth.max() < 1.02 * single(least_depth(problem)):
            problem.notes.assume(
                "The critical slip is as shallow as slope.least_depth allows. Shallower ones may be less safe; "
                "raise it to judge only deep slips."
            )
    for remark, text in _WARNINGS.items():
        if remarks & remark:
            problem.notes.warn(text)
    if remarks & tables.UNBALANCED:
        other = "Bishop's" if np.isfinite(found.circle[2, 0]) else "Janbu's, with his correction"
        problem.notes.warn(f"No angle of the forces between slices balances the slip; F is {other}.")
    if analysis.yielding and found.yielding[0] == 0:
        why = (
            "by its weight alone once it liquefies" if analysis.options.liquefaction else "with no earthquake"
        )
        problem.notes.warn(f"The slope fails {why}, so its displacement is infinite. Make it safer.")
