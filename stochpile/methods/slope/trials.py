"""The slips from which a search starts. Compiled.

A trial is a row: what was found of it, its floor and last exit, and then the numbers that a search moves.
`stochpile.methods.slope.circles` and `polylines` say what slips those stand for.
"""

import math

import numpy as np

from stochpile.arrays import Array
from stochpile.methods.slope import tables
from stochpile.methods.slope.tables import (
    ALONG,
    END,
    FIRST_ENTRY,
    FIRST_EXIT,
    LAST_ENTRY,
    LEAST_DEPTH,
    PRESSURE,
    START,
    TOE,
    Section,
    X,
    Y,
    integer,
)
from stochpile.numerics.lanes import allocating, inline, inner

# `VALUE` is F with the penalties that steer a search, and `LOWEST` the slip's lowest level.
VALUE, RANK, LOWEST, FLOOR, LAST_EXIT, ENTRY, EXIT, BULGE = range(8)
CORNERS = BULGE
BLOCK_PIECES = 4
_ACROSS, _SIZES, _OUTCROPS = 6, 6, 4
_BEYOND = (0.12, 0.4, 1.01, 1.7, 3.5)
# The ends of small slips in a layer that a face shows, up from its foot, in widths of that outcrop.
_IN_OUTCROP = ((1.0, 0.0), (1.0, 0.35), (1.25, 0.1), (1.25, 0.45))
# Gradients of the head and the foot of a block that slides along a floor.
_HEAD, _FOOT = 1.3, 0.65
# The corners of a block that follows none: their place along its run, and their depth under its chord, as shares.
_BOWL = ((0.22, 0.17), (0.45, 0.23), (0.68, 0.17))
# Those of one round a wall: the end towards which they lie from its toe, and the shares of the run and the rise.
_WEDGES = ((0, 0.5, 0.38), (0, 0.0, 0.0), (2, 0.4, 0.05))


@inline
def interpolate(line: Array, known: int, wanted: int, value: float) -> float:
    return tables.interpolate(line, integer(known), integer(wanted), value)


@inline
def _above_floor(section: Section, place: int, along: float) -> float:
    """How far a point of the surface lies above a floor."""
    x, y = interpolate(section.surface, ALONG, X, along), interpolate(section.surface, ALONG, Y, along)
    return y - interpolate(section.floors, X, Y + place, x)


@inner
def _add(
    trials: Array, count: int, entry: float, leave: float, bulge: float, floor: float, last: float
) -> int:
    trials[count, ENTRY], trials[count, EXIT], trials[count, BULGE] = entry, leave, bulge
    trials[count, FLOOR], trials[count, LAST_EXIT] = floor, last
    return count + 1


@inner
def _exit_around_toe(section: Section, entry: float, wall: int) -> float:
    """Where the circle that is lowest at a wall's toe comes out. No other fits when rock lies just below."""
    surface, x, toe = section.surface, section.walls[wall, X], section.walls[wall, TOE]
    run, rise = interpolate(surface, ALONG, X, entry) - x, interpolate(surface, ALONG, Y, entry) - toe
    radius, inside, outside = (run * run + rise * rise) / (2 * rise), entry, surface[-1, ALONG]
    for _ in range(30):
        middle = (inside + outside) / 2
        run, rise = interpolate(surface, ALONG, X, middle) - x, interpolate(surface, ALONG, Y, middle) - toe
        inside, outside = (middle, outside) if run * run < rise * (2 * radius - rise) else (inside, middle)
    return outside


@inner
def _stops(section: Section, stops: Array) -> float:
    """Fill in the places before, on and beyond the faces at which trials enter and leave. Returns the last toe."""
    surface = section.surface
    end, crest, toe, high, low = surface[-1, ALONG], math.inf, 0.0, -math.inf, math.inf
    steepest = 0.0
    for row in range(len(surface) - 1):
        length = max(surface[row + 1, ALONG] - surface[row, ALONG], 1e-300)
        steepest = max(steepest, (surface[row, Y] - surface[row + 1, Y]) / length)
    for row in range(len(surface) - 1):
        if surface[row, Y] - surface[row + 1, Y] > 0.2 * steepest * (
            surface[row + 1, ALONG] - surface[row, ALONG]
        ):
            crest, toe = min(crest, surface[row, ALONG]), surface[row + 1, ALONG]
            high, low = max(high, surface[row, Y]), min(low, surface[row + 1, Y])
    if crest > toe:
        crest, toe, high, low = 0.0, end, end / 10, 0.0
    for row in range(len(section.walls)):
        low = min(low, section.walls[row, TOE])
    side = _ACROSS + len(_BEYOND)
    for place in range(len(_BEYOND)):
        stops[len(_BEYOND) - 1 - place] = max(crest - _BEYOND[place] * (high - low), 0.0)
        stops[side + 1 + place] = min(toe + _BEYOND[place] * (high - low), end)
    for place in range(_ACROSS + 1):
        stops[len(_BEYOND) + place] = toe - (toe - crest) * (1 - place / _ACROSS)
    return toe


@inner
def _with_outcrops(section: Section, stops: Array, into: Array, way: float) -> int:
    """The stops, and where sloping floors pass under the surface, or with `way` −1 out of it. Returns how many."""
    count, step = len(stops), section.surface[-1, ALONG] / 32
    for place in range(count):
        into[place] = stops[place]
    for place in range(section.floors.shape[1] - 1 if len(section.floors) > 2 else 0):
        for part in range(32):
            outside = step * (part + (way < 0))
            inside = outside + way * step
            if _above_floor(section, place, outside) < 1e-6 < _above_floor(section, place, inside):
                for _ in range(12):
                    middle = (outside + inside) / 2
                    buried = _above_floor(section, place, middle) > 1e-6
                    outside, inside = (outside, middle) if buried else (middle, inside)
                if count < len(stops) + _OUTCROPS:
                    into[count], count = inside, count + 1
    return count


@inner
def _across(section: Section, trials: Array, count: int, entry: float, exits: Array, toe: float) -> int:
    """Trials from one entry to each exit, and round the toe of each wall."""
    end, entry = section.surface[-1, ALONG], max(entry, section.scalars[FIRST_ENTRY])
    for row in range(len(section.walls)):
        count = _add(trials, count, entry, _exit_around_toe(section, entry, row), 0.0, 0.0, end)
    for leave in exits:
        if entry > section.scalars[LAST_ENTRY] or leave < section.scalars[FIRST_EXIT] or leave <= entry:
            continue
        last = toe if leave <= toe else end
        for bulge in (0.1, 0.45, 0.85):
            count = _add(trials, count, entry, leave, bulge, 0.0, last)
        for place in range(1, section.floors.shape[1] - 1):
            if _above_floor(section, place, leave) >= 0:
                count = _add(trials, count, entry, leave, 1.0, float(place), last)
    return count


@inline
def _top_of_outcrop(section: Section, row: int, foot: float) -> float:
    """Where the layer that a face shows just above a place begins on that face."""
    upper, lower, found = section.surface[row], section.surface[row + 1], section.surface[row, ALONG]
    for line in range(Y, section.lines.shape[1]):
        above = upper[Y] - interpolate(section.lines, X, line, upper[X])
        below = lower[Y] - interpolate(section.lines, X, line, lower[X])
        along = upper[ALONG] + (lower[ALONG] - upper[ALONG]) * above / (above - below)
        found = along if found < along < foot - 1e-3 else found
    return found


@inner
def _on_faces(section: Section, trials: Array, count: int, small: int) -> int:
    """Trials that leave at the foot of each face, or above an outcrop or a bar.

    They start near the face's top; small ones, which find a wet toe or a loose band, a few least depths away.
    """
    surface, least, floors = section.surface, section.scalars[LEAST_DEPTH], section.floors.shape[1] - 1
    for row in range(len(surface) - 1):
        top, foot, fall = surface[row, ALONG], surface[row + 1, ALONG], surface[row, Y] - surface[row + 1, Y]
        if fall <= 0 or section.scalars[FIRST_EXIT] > 0:
            continue
        for place in range(floors + len(section.bars)):
            if place < floors:
                above, below = _above_floor(section, place, top), _above_floor(section, place, foot)
                share = 1.0 if place == 0 and below >= 0 else above / (above - below)
            else:
                share = (surface[row, Y] - section.bars[place - floors, Y] - 1e-6) / fall
            if not 0 < share <= 1:
                continue
            leave, height = top + (foot - top) * share, fall * share
            if small:
                for depths in (2.5, 5.0, 10.0, 20.0):
                    entry = max(leave - depths * max(least, 0.01 * fall), 0.0)
                    count = _add(trials, count, entry, leave, 0.05, 0.0, leave)
                if 0 < place < floors:
                    width = leave - _top_of_outcrop(section, row, leave)
                    for start, short in _IN_OUTCROP:
                        entry = max(leave - start * width, 0.0)
                        count = _add(trials, count, entry, leave - short * width, 1.0, float(place), leave)
                continue
            for back in (-0.5 * (leave - top), 0.05 * height, 0.3 * height, 0.8 * height):
                for bulge in (0.02, 0.5, 0.95):
                    count = _add(trials, count, max(top - back, 0.0), leave, bulge, 0.0, leave)
    return count


@inner
def _beside(section: Section, trials: Array, count: int, back: float, front: float) -> int:
    """Trials round the front edge of a load, from those that take all of it down to the least depth."""
    end = section.surface[-1, ALONG]
    smallest = max(section.scalars[LEAST_DEPTH], 0.01 * (front - back), 0.02)
    largest = max(front - back, 4 * smallest)
    for step in range(_SIZES):
        size = largest * (smallest / largest) ** (step / (_SIZES - 1))
        entry = max(front - size, back)
        for reach in (0.4, 1.0, 2.0, 4.0):
            leave = min(front + reach * size, end)
            for bulge in (0.05, 0.7):
                count = _add(trials, count, entry, leave, bulge, 0.0, end)
        leave = min(front + size, end)
        for place in range(1, section.floors.shape[1] - 1):
            if 0 < _above_floor(section, place, leave) < size:
                count = _add(trials, count, entry, leave, 1.0, float(place), end)
    return count


@allocating
def first_circles(section: Section) -> tuple[Array, int]:
    """Trials of the whole slope and then local ones, and the row at which those start."""
    surface, strips, floors = section.surface, section.strips, section.floors.shape[1]
    stops = np.empty(_ACROSS + 2 * len(_BEYOND) + 1)
    toe = _stops(section, stops)
    entries, exits = np.empty(len(stops) + _OUTCROPS), np.empty(len(stops) + _OUTCROPS)
    entries = entries[: _with_outcrops(section, stops[: -len(_BEYOND) - 1], entries, 1.0)]
    exits = exits[: _with_outcrops(section, stops[len(_BEYOND) + 1 :], exits, -1.0)]
    room = (len(entries) + len(strips)) * (len(exits) * (floors + 3) + len(section.walls))
    room += 20 * len(surface) * (floors + len(section.bars)) + len(strips) * _SIZES * (floors + 8)
    trials, count = np.empty((room, BULGE + 1)), integer(0)
    for entry in entries:
        count = _across(section, trials, count, entry, exits, toe)
    first_local = _on_faces(section, trials, count, integer(0))
    count = _on_faces(section, trials, first_local, integer(1))
    for row in range(len(strips)):
        # At a vertical step, a load ends on the side that it covers.
        back = interpolate(surface, X, ALONG, strips[row, START])
        front = interpolate(surface, X, ALONG, strips[row, END] - 1e-9)
        if strips[row, PRESSURE] > 0 and back < front:
            if back > 0:
                count = _across(section, trials, count, back, exits, toe)
            if section.scalars[FIRST_EXIT] == 0:
                count = _beside(section, trials, count, back, front)
    return trials[:count], first_local


@inner
def first_blocks(section: Section, circles: Array, blocks: Array) -> int:
    """Between the ends of each circle, a bowl, wedges round a wall, and slips that follow each floor.

    Returns how many.
    """
    surface, floors, count = section.surface, section.floors, 0
    for row in range(len(circles)):
        entry, leave = circles[row, ENTRY], circles[row, EXIT]
        if row > 0 and entry == circles[row - 1, ENTRY] and leave == circles[row - 1, EXIT]:
            continue
        head, foot = interpolate(surface, ALONG, X, entry), interpolate(surface, ALONG, X, leave)
        high, low = interpolate(surface, ALONG, Y, entry), interpolate(surface, ALONG, Y, leave)
        for column in range(CORNERS):
            blocks[count, column] = circles[row, column]
        for corner, (share, depth) in enumerate(_BOWL):
            blocks[count, CORNERS + 2 * corner] = head + share * (foot - head)
            blocks[count, CORNERS + 2 * corner + 1] = high + share * (low - high) - depth * (foot - head)
        blocks[count, FLOOR], count = 0.0, count + 1
        for wall in section.walls:
            if head < wall[X] < foot:
                _round_toe(wall, (head, high, foot, low), blocks[count - 1], blocks[count])
                count += 1
                break
        for place in range(floors.shape[1] - 1):
            down, up = (
                _above_floor(section, place, entry) / _HEAD,
                _above_floor(section, place, leave) / _FOOT,
            )
            if math.isnan(down):
                continue
            # A floor that rises to the surface between the ends can still be followed.
            down, up = max(down, 0.1 * (foot - head)), max(up, 0.1 * (foot - head))
            if not down + up < 1.5 * (foot - head):
                continue
            squeeze, block = min(0.9 * (foot - head) / (down + up), 1.0), blocks[count]
            for column in range(CORNERS):
                block[column] = circles[row, column]
            _follow(
                floors,
                Y + place,
                (head, high, foot, low),
                (head + squeeze * down, foot - squeeze * up),
                block,
            )
            block[FLOOR], count = place, count + 1
    return count


@inline
def _round_toe(wall: Array, ends: tuple[float, ...], bowl: Array, block: Array) -> None:
    """An active wedge behind a wall and a passive one in front, which meet at its toe."""
    for column in range(CORNERS):
        block[column] = bowl[column]
    for corner, (end, run, rise) in enumerate(_WEDGES):
        block[CORNERS + 2 * corner] = wall[X] + run * (ends[end] - wall[X])
        block[CORNERS + 2 * corner + 1] = wall[TOE] - 1e-3 + rise * (ends[end + 1] - wall[TOE])


@inner
def _follow(
    floors: Array, line: int, ends: tuple[float, ...], span: tuple[float, float], block: Array
) -> None:
    """Give a block its corners one by one, each at the point of a floor that lies farthest under it so far."""
    for count in range(BLOCK_PIECES - 1):
        chosen, chosen_y, place, farthest = 0.0, 0.0, 0, -math.inf
        for row in range(-3, len(floors)):
            x = floors[row, X] if row >= 0 else span[0] + (span[1] - span[0]) * (row + 3) / 2
            if not (row < 0 or span[0] < x < span[1]):
                continue
            y, before = interpolate(floors, X, line, x), 0
            while before < count and block[CORNERS + 2 * before] < x:
                before += 1
            at = CORNERS + 2 * before
            x0, y0 = (block[at - 2], block[at - 1]) if before else (ends[0], ends[1])
            x1, y1 = (block[at], block[at + 1]) if before < count else (ends[2], ends[3])
            depth = y0 + (y1 - y0) * (x - x0) / (x1 - x0) - y
            # A ridge of the floor that the block would cut through counts before any hollow.
            depth = -10 * depth if row >= 0 and count > 1 and depth < 0 else depth
            if x < x1 and depth > farthest:
                chosen, chosen_y, place, farthest = x, y, before, depth
        for column in range(CORNERS + 2 * count - 1, CORNERS + 2 * place - 1, -1):
            block[column + 2] = block[column]
        block[CORNERS + 2 * place], block[CORNERS + 2 * place + 1] = chosen, chosen_y
