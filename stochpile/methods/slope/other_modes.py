"""Warnings, at the means, of the ways of failing that a slope's F does not cover."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from stochpile.arrays import Array, single
from stochpile.methods.slope import equilibrium
from stochpile.methods.slope.samples import Found
from stochpile.methods.slope.section import least_depth, section_of, slope_of, top_of
from stochpile.methods.slope.soils import bedrock
from stochpile.methods.slope.solving import Analysis, weakest
from stochpile.methods.slope.tables import PONDS, Section, X, Y
from stochpile.methods.strata import Strata
from stochpile.model.ground import Linear
from stochpile.model.lines import height_at, left_to_right
from stochpile.model.liquefaction import liquefiable_layers, warn_of_liquefiable
from stochpile.model.problem import Problem

# Another case is worth a warning when its F is under this share of the one that was asked for.
NOTABLY_LESS, _OTHER_SHAPE = 0.98, 0.95
_LEAST_POND = 0.3  # m


def judge_other_modes(problem: Problem, analysis: Analysis, found: Found) -> None:
    options, notes, load, slope = analysis.options, problem.notes, problem.load, slope_of(problem)
    section, factor = section_of(problem, options), single(found.factor)

    def is_less_safe(other: Problem, **changes: str | bool) -> bool:
        changed = analysis._replace(options=replace(options, **changes))  # type: ignore[arg-type]
        return single(weakest(other, changed).factor) < NOTABLY_LESS * factor

    if not slope.is_given and options.slips == "circular":
        _judge_shapes(problem, analysis, factor)
    elif not (slope.is_given or options.thorough) and is_less_safe(problem, thorough=True):
        notes.warn(
            "At the means, a slower search finds a slip that is over 2 % less safe, so F is too high. Give the "
            "option 'thorough: true'."
        )
    if (
        options.slips != "circular"
        and section.walls.size
        and (load.strips or load.lines)
        and not slope.is_given
    ):
        notes.assume(
            "Behind a wall with a heavy load, the search for any shape can miss a much less safe slip. Check the cut "
            "with a heave method or with finite elements too."
        )
    if analysis.method == equilibrium.ORDINARY:
        _judge_ordinary(problem, section, single(found.path[X, -1]))
    _judge_rock(problem)
    _judge_water(problem, section)
    undrained = [layer for layer in problem.ground.layers if layer.undrained]
    if undrained and options.drainage is None:
        notes.assume(
            "Undrained layers give the short-term F. A cutting or a natural slope needs the drained one too."
        )
        lasting = not (load.seismic_h.any() or load.pga is not None or slope.drawdown is not None)
        if (
            lasting
            and all(layer.has("phi") for layer in undrained)
            and is_less_safe(problem, drainage="drained")
        ):
            notes.warn(
                "The slope is less safe in the long term, on phi and cohesion, than on su. Give the option "
                "'drainage: drained' to judge that, or 'drainage: undrained' for the short term alone."
            )
    if slope.tension_crack is None and problem.ground.layers[0].undrained:
        notes.assume("There is no tension crack. One that fills with water lowers F.")
    if slope.tension_crack is not None and not slope.is_given:
        whole = problem.changed(lambda own: {"slope": replace(own.slope, tension_crack=None)})
        if is_less_safe(whole):
            notes.warn(
                "F is less without slope.tension_crack, which is deeper than the ground is in tension, or hides a "
                "shallower slip. Make it shallower, or judge the slope without it too."
            )
    judge_vertical_shaking(problem, is_less_safe)


def judge_vertical_shaking(problem: Problem, is_less_safe: Callable[[Problem], bool]) -> None:
    if problem.load.seismic_v.any():
        opposite = problem.changed(lambda own: {"load": replace(own.load, seismic_v=-own.load.seismic_v)})
        if is_less_safe(opposite):
            problem.notes.warn(
                "An earthquake shakes both ways, and F is less with load.seismic_v of the other sign. Use that."
            )


def _judge_shapes(problem: Problem, analysis: Analysis, factor: float) -> None:
    """A method that does not balance every force and moment is set against Spencer's."""
    method = max(analysis.method, equilibrium.SPENCER)
    other = weakest(problem, Analysis(method, replace(analysis.options, slips="any")))
    if not (single(other.factor) < _OTHER_SHAPE * factor and np.isinf(other.circle[2, 0])):
        return
    strata, (x, y) = Strata.of(problem), other.path[..., 0]
    middles = (x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2
    layer = np.sum(strata.bottoms(middles[0])[:-1, :, 0] > middles[1], axis=0)
    most = strata.layers[np.bincount(layer, np.abs(np.diff(x))).argmax()][0].name
    use = "Give" if method == analysis.method else "Use slope.spencer with"
    problem.notes.warn(
        f"A slip that is no circle, mostly in layer {most}, is over 5 % less safe: "
        f"at the means its F is {single(other.factor):.2f}, against {factor:.2f}. Circles cannot follow a weak seam "
        f"or a wedge. {use} the option 'slips: any'."
    )


def _judge_ordinary(problem: Problem, section: Section, exit_x: float) -> None:
    surface, water = section.surface[0], section.water[0]
    depth = np.interp(exit_x, water[:, X], water[:, Y]) - np.interp(exit_x, surface[:, X], surface[:, Y])
    if section.scalars[0, PONDS] and depth > _LEAST_POND:
        problem.notes.warn(
            "The ordinary method can give far too low an F under free water. Use slope.bishop."
        )


def _judge_rock(problem: Problem) -> None:
    slope, rock = slope_of(problem), bedrock(problem.ground)
    if rock is None:
        return
    strata, surface = Strata.of(problem), left_to_right(slope.surface, slope.surface)
    place = [cells[0] for cells in strata.layers].index(rock)
    under = [cell.name for cell, *_ in strata.layers[place:] if cell.soil != "rock"]
    x = np.concatenate([x + side for x, _ in surface for side in (-1e-6, 1e-6)])
    exposed = np.max(strata.bottoms(x)[place - 1, :, 0] - height_at(surface, x))
    if under:
        problem.notes.warn(
            f"Layer {rock.name} is taken as a firm base, so no slip reaches {under[0]} below it. Give the rock's "
            "cohesion and phi to search there."
        )
    elif problem.has("slope") and exposed > single(least_depth(problem)):
        problem.notes.warn(
            f"Layer {rock.name} stands in the face and is taken as a firm base, so F is that of the soil above it. "
            "Give the rock's cohesion and phi, and check its joints by other means."
        )


def _judge_water(problem: Problem, section: Section) -> None:
    surface, water = section.surface[0], section.water[0]
    x = np.linspace(surface[0, X], surface[-1, X], 1000)
    judge_water(
        problem, x, np.interp(x, surface[:, X], surface[:, Y]), np.interp(x, water[:, X], water[:, Y])
    )


def judge_water(problem: Problem, x: Array, ground: Array, level: Array) -> None:
    """From the y of the surface and of the water at many places."""
    if problem.load.seismic_h.any() or (problem.load.pga is not None and problem.load.pga.any()):
        top = single(top_of(problem, slope_of(problem)))
        crest, toe = ground.argmax(), ground.argmin()
        names = liquefiable_layers(
            _dug_to(problem, x[crest], 0.0), top - np.minimum(level, ground).max(), problem.load.pga
        )
        # Under the toe the same layers are shallower and less confined.
        names += liquefiable_layers(
            _dug_to(problem, x[toe], top - ground[toe]), ground[toe] - level[toe], problem.load.pga
        )
        warn_of_liquefiable(problem, names)
    if not problem.has("slope") or problem.slope.phreatic is None:
        return
    flooded = level > ground + _LEAST_POND
    if np.sum(np.abs(np.diff(level))[flooded[1:] & flooded[:-1]]) > _LEAST_POND:
        problem.notes.warn(
            "slope.phreatic slopes where it lies above the ground, and counts there as free water that holds the "
            "face. Draw it along the surface where water seeps out, and level over a pond."
        )
    if flooded.any() and problem.slope.drawdown is None:
        problem.notes.assume(
            "Free water stays at its level. If it can fall quickly, judge slope.drawdown too."
        )


def _dug_to(problem: Problem, x: float, depth: float) -> Problem:
    """The ground under a lower part of the surface, with depths counted from there."""
    ground = Strata.of(problem).column(x)
    kept = [layer for layer in ground.layers if single(layer.bottom) > depth] or ground.layers[-1:]
    layers = [
        replace(
            layer,
            top=np.maximum(layer.top - depth, 0),
            bottom=np.maximum(layer.bottom - depth, 0),
            given={key: Linear(layer.at(key, depth), value.bottom) for key, value in layer.given.items()},
        )
        for layer in kept
    ]
    lower = replace(ground, layers=layers, water_depth=np.maximum(ground.water_depth - depth, 0))
    return problem.changed(lambda _: {"site": lower})
