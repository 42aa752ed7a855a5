"""The slip of a trial that is a chain of straight pieces, several trials at once. Compiled.

A trial holds its ends, as a circle's does, and then the x and y of each corner. Any numbers will do: the
corners are put in order, deepened until the slip passes under what it must, and lifted onto the trial's floor.
"""

import math

from stochpile.methods.slope.circles import ABOVE_FLOOR, ends_of
from stochpile.methods.slope.slices import ADHESION, COS, FRICTION, SECANT, SIN
from stochpile.methods.slope.tables import ALONG, LEAST_DEPTH, RESISTANCE, TOE, Site, X, Y, along_line
from stochpile.numerics.lanes import Lanes, Table, inline, inner, lanes, least, most, some, where

_STEEPEST = math.tan(math.radians(80))
# A corner, after its x and y: its height over its floor before it was lifted, and its depth under the surface.
_HEIGHT, DEPTH, CORNER = range(2, 5)
# Strengths that differ by more than this share allow a turn of so many radians for each unit more.
_UNLIKE, _REFRACTION, _ON_SEAM = 0.2, 0.5, 3.5
_LONGEST, _OVERLONG = 2.2, 0.05  # of the mean piece; and the penalty on the square of any more
_TYPICAL_WEIGHT = 13.0  # kN/m³
_REPAIR = 0.02


@inner
def place_polylines(
    site: Site,
    along: tuple[Lanes, Lanes],
    corners: Table,
    floor: Lanes,
    nodes: Table,
    pieces: int,
    count: int,
) -> Lanes:
    """Put each trial's nodes into `nodes`, and return a penalty. `corners` is repaired."""
    x0, y0, x1, y1 = ends_of(site, along[0], along[1])
    corners[0, X], corners[0, Y], corners[pieces, X], corners[pieces, Y] = x0, y0, x1, y1
    run, moved = x1 - x0, lanes(0.0)
    for at in range(1, pieces):
        x = least(x1 - 2e-3 * (pieces - at) * run, most(corners[at - 1, X] + 2e-3 * run, corners[at, X]))
        moved, corners[at, X] = moved + abs(x - corners[at, X]), x
    scale, gradient = _deepening(site, along, corners, pieces), (y1 - y0) / run
    for at in range(pieces + 1):
        x, y = corners[at, X], corners[at, Y]
        lowest = along_line(site.floors, X, Y, x)
        for place in range(1, site.floors.shape[1] - 1):
            if some(floor == place):
                lowest = where(floor == place, most(along_line(site.floors, X, Y + place, x), lowest), lowest)
        if 0 < at < pieces:
            chord = y0 + gradient * (x - x0)
            y = chord + scale * (y - chord)
            lifted = most(lowest + ABOVE_FLOOR - y, 0.0)
            moved, corners[at, Y] = moved + lifted, y + lifted
        corners[at, _HEIGHT] = y - lowest - ABOVE_FLOOR

    sound = _is_clear(site, along, corners, pieces) > 0
    for at in range(pieces):
        sound &= corners[at, Y] - corners[at + 1, Y] <= _STEEPEST * (corners[at + 1, X] - corners[at, X])
    for at in range(pieces + 1):
        corners[at, X] = where(sound, corners[at, X], math.nan)
    divide(corners, nodes, pieces, count)
    return _REPAIR * (moved / run + 0.6 * (scale - 1))


@inner
def kinks(corners: Table, slices: Table, pieces: int, count: int) -> Lanes:
    """The penalty of a chain's corners, once it has been cut into slices.

    A mass cannot pass a sharp corner without shearing inside itself, which no method of slices counts. A search
    would seek such corners out, and find 4·su where the bearing capacity is 5.14·su. So a slip may curve no tighter
    than its depth under the surface, as no circle does, and it may bend the other way only on a floor. Neither rule
    can be dodged by sharing a turn among many corners, or by a piece so long that it passes through other ground.
    """
    parts, total, penalty = count // pieces, lanes(0.0), lanes(0.0)
    for at in range(pieces):
        total += (corners[at + 1, X] - corners[at, X]) * slices[at * parts, SECANT]
    mean = total * (1 / pieces)
    # A few pieces have too few corners to turn as far as the curve that they stand for.
    per_mean, slack = 1 / mean, 1 + 2.2 * (1 / pieces - 1 / 16)
    last_length = last_cohesion = last_friction = sharp = hollow = lanes(0.0)
    for at in range(pieces):
        own, before = slices[at * parts], slices[max(at * parts - 1, 0)]
        length, cohesion, friction = (
            (corners[at + 1, X] - corners[at, X]) * own[SECANT],
            lanes(0.0),
            lanes(0.0),
        )
        for part in range(at * parts, (at + 1) * parts):
            cohesion, friction = cohesion + slices[part, ADHESION], friction + slices[part, FRICTION]
        cohesion, friction = cohesion / length, friction * (1 / parts)
        overlong = most(length * per_mean - _LONGEST, 0.0)
        penalty += _OVERLONG * overlong * overlong
        if at > 0:
            sin = before[SIN] * own[COS] - before[COS] * own[SIN]
            turn = 2 * sin / (1 + before[COS] * own[COS] + before[SIN] * own[SIN])
            stress = _TYPICAL_WEIGHT * corners[at, DEPTH]
            strengths = last_cohesion + stress * last_friction, cohesion + stress * friction
            excess = most(turn - _freedom(corners, at, (last_length, length), strengths, mean, slack), 0.0)
            backward = where(corners[at, _HEIGHT] < 1e-6 * mean, 0.0, most(-turn, 0.0))
            penalty += 3 * excess * excess + 2 * backward * backward
            sharp, hollow = sharp + excess, hollow + backward
        last_length, last_cohesion, last_friction = length, cohesion, friction
    return penalty + sharp * sharp + 3 * hollow * hollow


@inline
def _freedom(
    corners: Table,
    at: int,
    lengths: tuple[Lanes, Lanes],
    strengths: tuple[Lanes, Lanes],
    mean: Lanes,
    slack: float,
) -> Lanes:
    """How far the slip may turn between two pieces, in radians.

    It is refracted a little where it passes into much weaker or stronger ground. It may turn sharply where the
    weaker piece runs along the floor, as a block does on a seam.
    """
    depth = most(most(corners[at - 1, DEPTH], corners[at + 1, DEPTH]), corners[at, DEPTH])
    shorter, behind = least(lengths[0], lengths[1]), strengths[0] < strengths[1]
    contrast = most(abs(strengths[0] - strengths[1]) / most(strengths[0], strengths[1]) - _UNLIKE, 0.0)
    weaker, far = (
        where(behind, lengths[0], lengths[1]),
        where(behind, corners[at - 1, _HEIGHT], corners[at + 1, _HEIGHT]),
    )
    along = most(weaker - 3 * most(most(far, corners[at, _HEIGHT]), 0.0), 0.0)
    # A very short piece earns neither.
    along /= most(weaker, least(0.7 * mean, depth))
    even = least(2 * shorter / most(lengths[0], lengths[1]), 1.0)
    return slack * least(shorter, mean) / depth + contrast * (_REFRACTION * even + _ON_SEAM * along)


@inner
def divide(corners: Table, nodes: Table, pieces: int, count: int) -> None:
    """Each piece gets an equal number of the slices."""
    parts = count // pieces
    for at in range(pieces):
        for axis in (X, Y):
            step = (corners[at + 1, axis] - corners[at, axis]) * (1 / parts)
            for part in range(parts):
                nodes[at * parts + part, axis] = corners[at, axis] + part * step
    nodes[count, X], nodes[count, Y] = corners[pieces, X], corners[pieces, Y]


@inner
def _level(corners: Table, pieces: int, x: float) -> Lanes:
    left, run, bottom, rise = corners[0, X], lanes(1.0), corners[0, Y], lanes(0.0)
    for at in range(pieces):
        past = corners[at, X] <= x
        left, run = where(past, corners[at, X], left), where(past, corners[at + 1, X] - corners[at, X], run)
        bottom, rise = (
            where(past, corners[at, Y], bottom),
            where(past, corners[at + 1, Y] - corners[at, Y], rise),
        )
    return bottom + rise * (x - left) / run


@inline
def _deepening(site: Site, along: tuple[Lanes, Lanes], corners: Table, pieces: int) -> Lanes:
    """By how much the depth under the chord must grow to pass the surface, the walls and the least depth."""
    surface, walls, depth = site.surface, site.walls, site.scalars[LEAST_DEPTH]
    x0, y0, x1 = corners[0, X], corners[0, Y], corners[pieces, X]
    gradient, needed, enough = (corners[pieces, Y] - y0) / (x1 - x0), lanes(1.0), lanes(math.inf)
    for at in range(1, pieces):
        chord = y0 + gradient * (corners[at, X] - x0)
        sunk = chord - along_line(surface, X, Y, corners[at, X]) + depth
        enough = least(_ratio(sunk, chord - corners[at, Y]), enough)
    for row in range(1, len(surface) - 1):
        between = (along[0] < surface[row, ALONG]) & (along[1] > surface[row, ALONG])
        if some(between):
            chord = y0 + gradient * (surface[row, X] - x0)
            sunk, bulge = chord - surface[row, Y], chord - _level(corners, pieces, surface[row, X])
            needed = where(between, most(_ratio(sunk, bulge), needed), needed)
            enough = where(between, least(_ratio(sunk + depth, bulge), enough), enough)
    for row in range(len(walls)):
        crossed = (x0 < walls[row, X]) & (x1 >= walls[row, X])
        if walls[row, RESISTANCE] == math.inf and some(crossed):
            chord = y0 + gradient * (walls[row, X] - x0)
            ratio = _ratio(chord - walls[row, TOE], chord - _level(corners, pieces, walls[row, X]))
            needed = where(crossed, most(ratio, needed), needed)
    return most(enough, needed)


@inline
def _ratio(wanted: Lanes, found: Lanes) -> Lanes:
    return where(found >= wanted, 1.0, where(found > 0, wanted / found, math.inf))


@inline
def _is_clear(site: Site, along: tuple[Lanes, Lanes], corners: Table, pieces: int) -> Lanes:
    """Above zero where the slip keeps under the surface and the walls, is deep enough, and stays over the base."""
    surface, walls, floors = site.surface, site.walls, site.floors
    x0, x1 = corners[0, X], corners[pieces, X]
    margin, deepest = lanes(1.0), lanes(0.0)
    for at in range(1, pieces):
        depth = along_line(surface, X, Y, corners[at, X]) - corners[at, Y]
        margin, deepest, corners[at, DEPTH] = least(margin, depth), most(depth, deepest), depth
    corners[0, DEPTH] = corners[pieces, DEPTH] = 0.0
    for row in range(1, len(surface) - 1):
        between = (along[0] < surface[row, ALONG]) & (along[1] > surface[row, ALONG])
        if some(between):
            depth = surface[row, Y] - _level(corners, pieces, surface[row, X])
            margin, deepest = (
                where(between, least(margin, depth), margin),
                where(between, most(depth, deepest), deepest),
            )
    for row in range(len(walls)):
        crossed = (x0 < walls[row, X]) & (x1 >= walls[row, X])
        if walls[row, RESISTANCE] == math.inf and some(crossed):
            margin = where(
                crossed, least(margin, walls[row, TOE] - _level(corners, pieces, walls[row, X])), margin
            )
    for row in range(1, len(floors) - 1):
        between = (x0 < floors[row, X]) & (x1 > floors[row, X])
        if some(between):
            margin = where(
                between, least(margin, _level(corners, pieces, floors[row, X]) - floors[row, Y]), margin
            )
    return least(deepest - site.scalars[LEAST_DEPTH], margin) + 1e-7
