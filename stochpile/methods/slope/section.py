"""From a study's slope or cut to the tables that the compiled code reads."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import accumulate, pairwise

import numpy as np

from stochpile.arrays import Array, Numeric, single
from stochpile.errors import InputError
from stochpile.methods.anchor.bond import Cover, Grouting, is_anchor, pullout
from stochpile.methods.liquefaction.weakening import Liquefiable
from stochpile.methods.slope import tables
from stochpile.methods.slope.soils import bedrock, soils_of
from stochpile.methods.slope.tables import BOND_PARTS, FAR, Section
from stochpile.methods.strata import Strata
from stochpile.model.anchor import ANCHOR_TYPES
from stochpile.model.keys import choice, flag, number
from stochpile.model.lines import Line, height_at, highest, left_to_right
from stochpile.model.problem import Problem
from stochpile.model.slope import Slope, SlopeAnchor, SlopeWall

_DRY = -FAR
_LINE_WIDTH = 0.1
_LEAST_DEPTH = 0.5
# A cut's surface reaches this many depths of the ground to each side of the wall.
_CUT_REACH = 4
_NEAR_WALL = 0.45  # of its height


@dataclass(frozen=True, kw_only=True)
class Options(Grouting, Liquefiable):
    type: str = choice("Type of the anchors, for their bond", *ANCHOR_TYPES, "nail", default="A")
    drainage: str | None = choice(
        "Overrides what the layers' own keys imply", "drained", "undrained", default=None
    )
    slips: str = choice("Shape of the slips that a search takes", "circular", "any", default="circular")
    thorough: bool = flag("Search again, with more seeds, generations and slices", False)
    scatter: Array = number(
        "Standard deviations by which the displacement lies above its median", "1", 0, drawn_with="load.pga"
    )


def slope_of(problem: Problem) -> Slope:
    """The study's slope, or its cut: the wall at x = 0, the original ground at y = 0, the cut towards +x."""
    if problem.has("slope") or not problem.has("excavation"):
        return problem.slope
    wall, depth, water, zero = problem.wall, problem.excavation.depth, problem.ground.water_depth, np.zeros(1)
    toe = depth if wall.embedment is None else depth + wall.embedment
    anchors = tuple(
        SlopeAnchor(
            x=zero,
            y=-support.depth,
            **{
                key: getattr(support, key)
                for key in (
                    "inclination",
                    "free_length",
                    "bond_length",
                    "diameter",
                    "spacing",
                    "tendon_strength",
                )
            },
        )
        for place, support in enumerate(wall.supports, 1)
        if is_anchor(support, place)
    )
    reach = _CUT_REACH * np.maximum(problem.ground.bottom, toe)
    reach = reduce(np.maximum, (2 * (row.free_length + row.bond_length) for row in anchors), reach)
    inside = problem.excavation.water_inside(water)
    outside, inside = np.maximum(-water, _DRY), np.maximum(-inside, _DRY)
    back = reach * np.tan(np.radians(wall.backfill_slope))
    face: Line = ((zero, -depth),)
    if (berm := problem.excavation.berm) is not None:
        height = np.minimum(berm.height, depth)
        face = (
            (zero, height - depth),
            (berm.width, height - depth),
            (berm.width + berm.slope * height, -depth),
        )
    return Slope(
        surface=((-reach, back), (zero, zero), *face, (face[-1][0] + reach, -depth)),
        phreatic=((-reach, outside), (zero, outside), (zero, inside), (reach, inside)),
        ru=zero,
        surcharge_between=(-reach, zero),
        anchors=anchors,
        walls=() if wall.embedment is None else (SlopeWall(x=zero, toe=-toe),),
    )


def top_of(problem: Problem, slope: Slope) -> Array:
    """The level from which the depths of layers count."""
    return highest(slope.surface) if problem.has("slope") else np.zeros(1)


def height_of(problem: Problem) -> Array:
    if not problem.has("slope"):
        return problem.excavation.depth
    levels = [y for _, y in problem.slope.surface]
    return reduce(np.maximum, levels) - reduce(np.minimum, levels)


def least_depth(problem: Problem) -> Array:
    """How far under the surface a searched slip must reach. Level ground has no height to scale it by."""
    if problem.has("slope") and problem.slope.least_depth is not None:
        return problem.slope.least_depth
    if single(height_of(problem.mean)) == 0:
        return np.array([_LEAST_DEPTH])
    return np.minimum(height_of(problem) / 10, _LEAST_DEPTH)


def directions(problem: Problem) -> list[int]:
    """The ways in which ground may slide: 1 towards +x, −1 towards −x. A placed load can push it either way."""
    if not problem.has("slope"):
        return [1]
    levels = [single(y) for _, y in left_to_right(problem.mean.slope.surface, problem.mean.slope.surface)]
    falls = {1 if after < before else -1 for before, after in pairwise(levels) if after != before}
    either = not falls or problem.slope.is_given or problem.slope.surcharge_between is not None
    return [1, -1] if either else sorted(falls, reverse=True)


def section_of(problem: Problem, options: Options) -> Section:
    """The tables for a mass that slides towards +x."""
    slope, mean, ground = slope_of(problem), slope_of(problem.mean), problem.ground
    top, points = top_of(problem, slope), left_to_right(slope.surface, mean.surface)
    lengths = (np.hypot(b[0] - a[0], b[1] - a[1]) for a, b in pairwise(points))
    along = list(accumulate(lengths, initial=np.zeros(1)))
    water: Line = ((np.zeros(1), np.maximum(top - ground.water_depth, _DRY)),) * 2
    ponds = single(problem.mean.ground.water_depth) < 0
    if slope.phreatic is not None and mean.phreatic is not None:
        water, ponds = left_to_right(slope.phreatic, mean.phreatic), True
    lowered = np.array([FAR]) if slope.drawdown is None else slope.drawdown.to
    # Water that stays above the highest ground presses equally on everything, and changes nothing.
    excess = np.maximum(reduce(np.minimum, (y for _, y in water), lowered) - highest(points), 0)
    water = tuple((x, y - excess) for x, y in water)

    # A slip needs some room under a wall's toe, even where the ground is described no further.
    under = (wall.toe - 0.1 * (top - wall.toe) for wall in slope.walls)
    strata, load, crack = Strata.of(problem), problem.load, slope.tension_crack
    soils = soils_of(strata, options.drainage, reduce(np.minimum, (*(y for _, y in points), *under)))
    ends = (along[-1], 0.0) if problem.has("slope") or not slope.walls else (along[1], along[2])
    scalars = (
        *(slope.ru, ground.water_unit_weight, float(ponds), load.seismic_h, load.seismic_v),
        *(float(bedrock(ground) is not None), *ends, least_depth(problem)),
        *((0.0, 0.0) if crack is None else (crack.depth, crack.water)),
        *(lowered - excess, 0.0 if slope.drawdown is None else slope.drawdown.response, 0.0),
    )
    walls = [(w.x, w.toe, np.inf if w.resistance is None else w.resistance) for w in slope.walls]
    bars = [
        _bar(problem, strata, row, _inward(mean, own), (points, water, ponds), slope, options)
        for row, own in zip(slope.anchors, mean.anchors, strict=True)
    ]
    return Section(
        table([(x, y, s) for (x, y), s in zip(points, along, strict=True)], 3),
        table(water, 2),
        table(_strips(problem, slope, mean), 3),
        table(walls, 3),
        table(bars, tables.PULLOUT + BOND_PARTS + 1),
        *soils,
        table([scalars], len(scalars))[:, 0].copy(),
    )


def near_the_wall(section: Section) -> list[Section]:
    """For a cut, the section in which slips start close behind the wall.

    A steep and narrow wedge that heaves the floor is so unlike any circle that it needs a search of its own.
    """
    if not section.scalars[0, tables.FIRST_EXIT] > 0:
        return []
    height = section.surface[:, 1, tables.Y] - section.walls[:, 0, tables.TOE]
    first = np.maximum(section.scalars[:, tables.LAST_ENTRY] - _NEAR_WALL * height, 0)
    scalars = np.broadcast_to(section.scalars, (len(first), section.scalars.shape[1])).copy()
    scalars[:, tables.FIRST_ENTRY] = first
    return [section._replace(scalars=scalars)]


def mirrored(section: Section) -> Section:
    """The same ground seen from behind, so that a slide towards −x becomes one towards +x."""
    surface, water = section.surface[:, ::-1] * (-1, 1, -1), section.water[:, ::-1] * (-1, 1)
    surface[..., tables.ALONG] += section.surface[:, -1:, tables.ALONG]
    strips = section.strips[..., (tables.END, tables.START, tables.PRESSURE)] * (-1, -1, 1)
    bars = section.bars.copy()
    bars[..., (tables.X, tables.DX)] *= -1
    lines, floors = section.lines[:, ::-1].copy(), section.floors[:, ::-1].copy()
    lines[..., tables.X] *= -1
    floors[..., tables.X] *= -1
    ground = lines, section.rows, -section.sides[:, ::-1], section.soils[:, ::-1], floors
    turned = (surface, water, strips, section.walls * (-1, 1, 1), bars, *ground, section.scalars)
    return Section(*map(np.ascontiguousarray, turned))


def table(rows: Sequence[Sequence[Numeric]], columns: int) -> Array:
    """Shape (1 or samples, rows, columns)."""
    count = max((np.size(value) for row in rows for value in row), default=1)
    filled = np.empty((count, len(rows), columns))
    for place, row in enumerate(rows):
        for column, value in enumerate(row):
            filled[:, place, column] = value
    return filled


def _strips(problem: Problem, slope: Slope, mean: Slope) -> list[tuple[Array, Array, Array]]:
    pressure = problem.load.surcharge
    ranges = [] if slope.surcharge_between is None else [slope.surcharge_between]
    if not ranges and pressure.any():
        levels = [single(y) for _, y in mean.surface]
        for place, pair in enumerate(pairwise(levels)):
            if min(pair) > max(levels) - 1e-9:
                ranges.append((slope.surface[place][0], slope.surface[place + 1][0]))
        if not ranges:
            raise InputError(
                "no level crest carries load.surcharge. Give the two x between which it acts.",
                "slope.surcharge_between",
            )
        problem.notes.assume("The surcharge acts on the level crest.")
    strips = [(np.minimum(*ends), np.maximum(*ends), pressure) for ends in ranges]
    if not problem.has("slope"):
        strips += [(-s.distance - s.width, -s.distance, s.pressure) for s in problem.load.strips]
        strips += [
            (-s.distance - _LINE_WIDTH, -s.distance, s.force / _LINE_WIDTH) for s in problem.load.lines
        ]
    return strips


def _inward(mean: Slope, row: SlopeAnchor) -> int:
    """The way along x in which the ground rises beside a bar's head."""
    surface = left_to_right(mean.surface, mean.surface)
    for step in (0.1, 1.0, 10.0):
        rise = single(height_at(surface, row.x + step) - height_at(surface, row.x - step))
        if rise:
            return 1 if rise > 0 else -1
    raise InputError(
        f"the head at x = {single(row.x):g} is on level ground. Put it on a face.", "slope.anchors"
    )


def _bar(
    problem: Problem,
    strata: Strata,
    row: SlopeAnchor,
    inward: int,
    lines: tuple[Line, Line, bool],
    slope: Slope,
    options: Options,
) -> list[Numeric]:
    surface, water, ponds = lines
    top, angle = top_of(problem, slope), np.radians(row.inclination)
    dx, dy = inward * np.cos(angle), -np.sin(angle)
    reach = row.free_length + row.bond_length * np.linspace(0, 1, BOND_PARTS + 1)[:, None]
    depth, x = top - row.y - dy * reach, row.x + dx * (reach[1:] + reach[:-1]) / 2
    ground, level = height_at(surface, x), height_at(water, x)
    cover = np.maximum(top - ground, 0), top - (level if ponds else np.minimum(level, ground))
    length = row.bond_length / BOND_PARTS

    def held(own: Problem, part: int | slice) -> Array:
        ends, over = (depth[:-1][part], depth[1:][part]), Cover(cover[0][part], cover[1][part], slope.ru)
        return pullout(own, ends, length, row.diameter, options.type, options, over)

    if strata.sloping or len(strata.places) > 1:
        columns = (replace(problem, sections={**problem.sections, "site": strata.column(at)}) for at in x)
        parts = np.stack(np.broadcast_arrays(*map(held, columns, range(BOND_PARTS))))
    else:
        parts = held(problem, slice(None))
    summed = np.cumsum(np.broadcast_to(parts, (BOND_PARTS, parts.shape[-1])), 0) / row.spacing
    limits = [
        np.inf if limit is None else limit / row.spacing for limit in (row.tendon_strength, row.head_strength)
    ]
    if problem.at_means:
        face = [single(height_at(surface, row.x + side)) for side in (-0.5, 0.5)]
        if not min(face) - 0.5 <= single(row.y) <= max(face) + 0.5:
            key = "slope.anchors" if problem.has("slope") else "wall.supports"
            raise InputError(
                f"the head at y = {single(row.y):g} is off the face. Put it on the surface.", key
            )
    return [row.x, row.y, dx, dy, row.free_length, row.bond_length, *limits, 0.0, *summed]
