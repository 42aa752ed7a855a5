"""The least safe slip of each sample: over both ways of sliding, the given masses and a cut's stages."""

from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from stochpile.arrays import Array, single
from stochpile.methods.slope import given
from stochpile.methods.slope.judging import Work
from stochpile.methods.slope.samples import POINTS, Found, on_critical_slips, on_given_slips
from stochpile.methods.slope.search import FINE, Search
from stochpile.methods.slope.section import Options, directions, mirrored, near_the_wall, section_of, slope_of
from stochpile.methods.slope.stages import earlier_cuts
from stochpile.methods.slope.tables import SHAKEN_TO_EDGE, Section, X
from stochpile.model.lines import Line
from stochpile.model.problem import Problem

# A stage is searched in every sample if, at the means, its F is under this multiple of the least.
_NEAR_STAGE = 1.3


class Analysis(NamedTuple):
    """`method` is one of `stochpile.methods.slope.equilibrium`, and `yielding` asks for the yield acceleration."""

    method: int
    options: Options
    yielding: bool = False


def weakest(problem: Problem, analysis: Analysis) -> Found:
    states = [problem, *earlier_cuts(problem)]
    if len(states) > 1:
        factors = _stages_at_means(problem, states, analysis._replace(yielding=False))
        near = [place for place, factor in enumerate(factors) if factor < _NEAR_STAGE * min(factors)]
        states = [states[place] for place in sorted({0, *near})]
        if min(factors) < factors[0]:
            problem.notes.assume("A stage of construction is less safe than the finished cut, and gives F.")
    return reduce(_weaker, (_both_ways(state, analysis) for state in states))


def _stages_at_means(problem: Problem, states: list[Problem], analysis: Analysis) -> Array:
    settings = (value for value in vars(analysis.options).values() if not isinstance(value, np.ndarray))
    key, shared = (__name__, analysis.method, len(states), *settings), problem.mean.shared
    if problem.at_means or key not in shared:
        shared[key] = np.array([single(_both_ways(state.mean, analysis).factor[:1]) for state in states])
    return shared[key]


def on_masses(section: Section, masses: Iterator[given.Mass], method: int, yielding: bool = False) -> Found:
    """The weakest of some given masses; F is NaN where there is none."""
    best = nothing(1, 2, yielding, np.nan)
    for mass in masses:
        count, pieces = max(*map(len, section), *map(len, mass)), mass.corners.shape[1] - 1
        found, work = (
            nothing(count, 2, yielding, np.nan),
            Work.of(section, pieces * max(-(-FINE // pieces), 2), pieces),
        )
        on_given_slips(section, np.ascontiguousarray(mass.corners), mass.circle, method, work, found)
        found = found._replace(remarks=found.remarks | mass.remarks, circle=mass.circle.T, path=_path(mass))
        best = found if best.path.shape[1] != found.path.shape[1] else _weaker(best, found)
    return best


def _path(mass: given.Mass) -> Array:
    corners, (x, y, radius) = mass.corners.T, mass.circle.T
    if np.isinf(radius).all():
        return corners
    angles = np.arcsin(np.clip((corners[X] - x) / radius, -1, 1))
    angles = angles[0] + (angles[1] - angles[0]) * np.linspace(0, 1, POINTS)[:, None]
    return np.array([x + radius * np.sin(angles), y - radius * np.cos(angles)])


def nothing(count: int, points: int, yielding: bool, factor: float = np.inf) -> Found:
    places = np.zeros((3, count)), np.zeros((2, points, count))
    return Found(
        np.full(count, factor), np.zeros(count, np.int64), *places, np.full(count * yielding, factor)
    )


def _weaker(best: Found, other: Found) -> Found:
    if np.isnan(other.factor).all() or np.isnan(best.factor).all():
        return best if np.isnan(other.factor).all() else other
    worse = (other.factor < best.factor) | np.isnan(best.factor)
    factor, remarks, circle, path = (
        np.where(worse, new, old) for old, new in zip(best[:4], other[:4], strict=True)
    )
    if len(best.yielding):
        shaken = np.where(other.yielding < best.yielding, other.remarks, best.remarks)
        remarks = remarks & ~SHAKEN_TO_EDGE | shaken & SHAKEN_TO_EDGE
    return Found(factor, remarks, circle, path, np.fmin(best.yielding, other.yielding))


def _both_ways(problem: Problem, analysis: Analysis) -> Found:
    section = section_of(problem, analysis.options)
    found = reduce(_weaker, (_slide(problem, section, analysis, way) for way in directions(problem)))
    unknown = np.zeros(1, dtype=bool)
    for part in section._replace(floors=section.floors[..., :2]):
        unknown = unknown | np.isnan(part).any(tuple(range(1, part.ndim)))
    yielding = np.where(unknown, np.nan, found.yielding) if analysis.yielding else found.yielding
    return found._replace(factor=np.where(unknown, np.nan, found.factor), yielding=yielding)


def _slide(problem: Problem, section: Section, analysis: Analysis, way: int) -> Found:
    section, slope = section if way > 0 else mirrored(section), slope_of(problem)

    def turned(line: Line | None) -> Line:
        return tuple((way * x, y) for x, y in line or ())

    if (circle := slope.circle) is not None:
        masses = given.under_circle(section, way * circle.x, circle.y, circle.radius)
        found = on_masses(section, masses, analysis.method, analysis.yielding)
    elif slope.slip is not None:
        masses = given.over_slip(section, turned(slope.slip), turned(problem.mean.slope.slip))
        found = on_masses(section, masses, analysis.method, analysis.yielding)
    else:
        # Either plan can miss a slip that the other finds.
        plans = (False, True) if analysis.options.thorough else (False,)
        sections = [section, *near_the_wall(section)] if analysis.options.slips == "any" else [section]
        found = reduce(
            _weaker, (_searched(each, analysis, thorough) for each in sections for thorough in plans)
        )
    turn = np.array([[way], [1], [1]])
    return found._replace(circle=found.circle * turn, path=found.path * turn[:2, None])


def _searched(section: Section, analysis: Analysis, thorough: bool) -> Found:
    found = nothing(max(map(len, section)), POINTS, analysis.yielding)
    plan = Search.planned(section, analysis.options.slips == "any", thorough)
    on_critical_slips(section, analysis.method, plan, Work.of(section, FINE), found)
    return found
