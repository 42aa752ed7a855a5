"""Cuts the masses above several slips into slices, one slip in each lane. Compiled.

A slip is a chain of straight bases. Weights, loads and strengths are summed over the pieces into which the
ground's cells divide each base, so a result is continuous as any boundary moves. A lane whose nodes are NaN holds
no slip.
"""

import math

from stochpile.arrays import Array
from stochpile.methods.slope.layout import (
    ADHESIVE,
    BANDS,
    FACE,
    FRICTIONAL,
    LEFT,
    LEVEL,
    LINE,
    LOAD,
    MOMENT,
    POND,
    STRESS,
    WEIGHT,
)
from stochpile.methods.slope.tables import (
    CRACK_WATER,
    END,
    KV,
    PONDS,
    PRESSURE,
    RU,
    START,
    WATER_WEIGHT,
    Circle,
    Site,
    X,
    Y,
    along_line,
)
from stochpile.numerics.lanes import Lanes, Mask, Table, inline, inner, lanes, least, most, some, sqrt, where

# A slice, after the x and y of its left node: its base's slope, mean tan φ, and cohesive and water forces; the
# loads on it; and their driving moment about the middle of its base.
SIN, COS, FRICTION, ADHESION, UPLIFT, DOWN, PUSH, TURN = range(2, 10)
# What the methods of slices work with: two sums of forces, and the shape of the shear between slices.
DRIVE, HOLD, SHAPE = range(10, 13)
# The greatest tan φ anywhere on the base, and 1/cos α.
ROUGHEST, SECANT, SLICE = range(13, 16)
_PER_WIDTH = HOLD  # until a method needs the place
_MANY, FEW_LAYERS = 100, 16


@inner
def split(site: Site, nodes: Table, count: int, circle: Circle, closely: bool, slices: Table) -> int:
    """Copy the nodes, and return the number of slices. `closely` adds nodes where slices would mix unlike things.

    Under the edges of a placed load, which then bears on the soil that is under it. And, among many slices, on the
    boundaries of the layers, so that F has no ripple as one moves.
    """
    for at in range(count + 1):
        slices[at, X], slices[at, Y] = nodes[at, X], nodes[at, Y]
    total, strips, lines = count, site.strips, site.lines
    for row in range(len(strips) if closely else 0):
        if (
            strips[row, PRESSURE] > 0
            and site.surface[0, X] < strips[row, START] < strips[row, END] < site.surface[-1, X]
        ):
            total = _insert(
                nodes, count, circle, (lanes(strips[row, START]), lanes(strips[row, END])), slices, total
            )
    for line in range(
        1, lines.shape[1] if closely and count >= _MANY and lines.shape[1] <= FEW_LAYERS else 0
    ):
        first = last = nodes[0, X]
        after = nodes[0, Y] - along_line(lines, X, line, nodes[0, X])
        for at in range(count):
            before, after = after, nodes[at + 1, Y] - along_line(lines, X, line, nodes[at + 1, X])
            if some(before * after < 0):
                x = nodes[at, X] + (nodes[at + 1, X] - nodes[at, X]) * before / (before - after)
                first, last = (
                    where((before > 0) & (after < 0), x, first),
                    where((before < 0) & (after > 0), x, last),
                )
        total = _insert(nodes, count, circle, (first, last), slices, total)
    return total


@inner
def _insert(
    nodes: Table, count: int, circle: Circle, places: tuple[Lanes, Lanes], slices: Table, total: int
) -> int:
    """A place that is off the slip gets its node near an end, where it changes nothing."""
    first = nodes[0, X] + 0.1 * (nodes[1, X] - nodes[0, X])
    last = nodes[count, X] + 0.1 * (nodes[count - 1, X] - nodes[count, X])
    for place in places:
        x = least(most(place, first), last)
        on_arc = circle[1] - sqrt(circle[2] * circle[2] - (x - circle[0]) * (x - circle[0]))
        slices[total + 1, X], slices[total + 1, Y] = slices[total, X], slices[total, Y]
        for at in range(total, 0, -1):
            before, own = slices[at - 1], slices[at]
            inside = (x >= before[X]) & (x < own[X])
            y = before[Y]
            if some(inside):
                on_chord = before[Y] + (own[Y] - before[Y]) * (x - before[X]) / (own[X] - before[X])
                y = where(inside, where(circle[2] < math.inf, on_arc, on_chord), y)
            own[Y], own[X] = where(x >= own[X], own[Y], y), least(most(x, before[X]), own[X])
        total += 1
    return total


@inner
def cut(site: Site, slices: Table, count: int, kh: float) -> None:
    """Fill in the slices between `count` + 1 nodes, under a horizontal acceleration `kh`."""
    columns, cells, panels, scalars = site.columns, site.cells, site.panels, site.scalars
    # In a loop of their own, the roots and divisions of one slice need not wait for the branches of the last.
    for at in range(count):
        own = slices[at]
        width, drop = most(1e-9, slices[at + 1, X] - own[X]), own[Y] - slices[at + 1, Y]
        length = sqrt(width * width + drop * drop)
        inverse = 1 / (width * length)
        own[SIN], own[COS] = drop * width * inverse, width * width * inverse
        own[SECANT], own[_PER_WIDTH] = length * length * inverse, length * inverse
    column = band = panel = 0
    ponds = scalars[PONDS] > 0
    for at in range(count):
        own, after = slices[at], slices[at + 1]
        left, right = own[X], after[X]
        x, y = (left + right) * 0.5, (own[Y] + after[Y]) * 0.5

        while column + 2 < len(columns) and not some(left < columns[column + 1, LEFT]):
            column += 1
        sums, place = (lanes(0.0), lanes(0.0), lanes(0.0), lanes(0.0), lanes(0.0), lanes(0.0)), column
        while some(right > columns[place, LEFT]):
            side, base = columns[place, LEFT], (left, right, own[Y], after[Y])
            if len(columns) > 2:
                start, end = most(side, left), least(columns[place + 1, LEFT], right)
                gradient = (after[Y] - own[Y]) * own[_PER_WIDTH]
                base = start, end, y + gradient * (start - x), y + gradient * (end - x)
            if some(base[1] > base[0]):
                base, bands = (base[0] - side, base[1] - side, base[2], base[3]), int(columns[place, BANDS])
                band = _highest(cells[place], bands, band, base)
                sums = _through(cells[place], bands, band, base, x - side, kh != 0, sums)
            place += 1
        soil, arm, height, cohesion, friction, own[ROUGHEST] = sums
        own[FRICTION], own[ADHESION] = friction * own[_PER_WIDTH], cohesion * own[SECANT]

        while panel + 2 < len(panels) and not some(left < panels[panel + 1, LEFT]):
            panel += 1
        load = turn = push = head = pond = lanes(0.0)
        place = panel
        while some(right > panels[place, LEFT]):
            top = panels[place]
            start, end = most(top[LEFT], left), least(panels[place + 1, LEFT], right)
            piece, offset = most(end - start, 0.0), (start + end) * 0.5 - top[LEFT]
            missing, lever = piece * _quadratic(top, STRESS, offset), x - top[LEFT] - offset
            cube = piece * piece * piece * (1 / 12)
            soil, arm = soil - missing, arm - missing * lever + top[STRESS + 1] * cube
            if kh != 0:
                height -= piece * _cubic(top, MOMENT, offset) + top[MOMENT + 2] * cube
            head += piece * (top[LEVEL] + top[LEVEL + 1] * offset)
            load, turn = load + piece * top[LOAD], turn + piece * top[LOAD] * lever
            if ponds:
                water = piece * (top[POND] + top[POND + 1] * offset)
                pond, push = pond + water, push + water * top[LINE + 1]
                turn += water * (lever + top[LINE + 1] * (y - top[LINE] - top[LINE + 1] * offset))
                if top[FACE] != 0:
                    on_it = (left <= top[LEFT]) & (right > top[LEFT]) & (slices[0, X] < top[LEFT])
                    push += where(on_it, top[FACE], 0.0)
                    turn += where(on_it, top[FACE] * y - top[FACE + 1], 0.0)
            place += 1

        soil = most(0.0, soil)
        down = (1 - scalars[KV]) * soil + load + pond
        pore = most(scalars[WATER_WEIGHT] * (head - y * (right - left)), scalars[RU] * soil + pond)
        own[UPLIFT] = least(pore, down) * own[SECANT]
        own[DOWN], own[PUSH] = down, push + kh * soil
        own[TURN] = turn + (1 - scalars[KV]) * arm + kh * (soil * y - height)
    _wet_ends(site, slices, count)


@inline
def _quadratic(row: Array, first: int, x: Lanes) -> Lanes:
    return row[first] + x * (row[first + 1] + x * row[first + 2])


@inline
def _cubic(row: Array, first: int, x: Lanes) -> Lanes:
    return row[first] + x * _quadratic(row, first + 1, x)


@inline
def _clearances(cell: Array, base: tuple[Lanes, ...]) -> tuple[Lanes, Lanes]:
    """How far the ends of a base lie above a cell's bottom. `base` is the x of both ends, and then their y."""
    return base[2] - cell[LINE] - cell[LINE + 1] * base[0], base[3] - cell[LINE] - cell[LINE + 1] * base[1]


@inline
def _reaches(cell: Array, base: tuple[Lanes, ...]) -> Mask:
    first, second = _clearances(cell, base)
    return (base[1] > base[0]) & (most(first, second) > 0)


@inline
def _highest(cells: Array, bands: int, guess: int, base: tuple[Lanes, ...]) -> int:
    """The first cell of a column that any lane's base is in."""
    band = min(guess, bands - 1)
    while band > 0 and some(_reaches(cells[band - 1], base)):
        band -= 1
    while band + 1 < bands and not some(_reaches(cells[band], base)):
        band += 1
    return band


@inline
def _through(
    cells: Array,
    bands: int,
    first: int,
    base: tuple[Lanes, ...],
    x: Lanes,
    shaken: bool,
    sums: tuple[Lanes, ...],
) -> tuple[Lanes, Lanes, Lanes, Lanes, Lanes, Lanes]:
    """Add one column's weight, its moments about `x` and about y = 0, c and tan φ over its width, and the top tan φ."""
    soil, arm, height, cohesion, friction, roughest = sums
    width, above, way = most(base[1] - base[0], 0.0), lanes(0.0), lanes(0.0)
    for band in range(first, bands):
        cell = cells[band]
        start, end = _clearances(cell, base)
        deeper = some((width > 0) & (least(start, end) <= 0))
        # The share of the base above this cell's bottom, and the end of the base at which that lies.
        whole = lanes(1.0)
        if deeper:
            whole = (most(start, 0.0) + most(end, 0.0)) / most(abs(start) + abs(end), 1e-300)
            way = where(whole < 1, where(start > end, 0.5, -0.5), way)
        share, middle, above = most(whole - above, 0.0), 0.5 + way * (above + whole - 1), whole
        piece, offset, y = share * width, base[0] + middle * width, base[2] + middle * (base[3] - base[2])
        weight = piece * (_quadratic(cell, STRESS, offset) - y * (cell[WEIGHT] + 0.5 * cell[WEIGHT + 1] * y))
        # With the terms for the change of weight across the piece, dividing it further changes nothing.
        rise, gamma, twelfth = (
            share * (base[3] - base[2]),
            cell[WEIGHT] + cell[WEIGHT + 1] * y,
            piece * (1 / 12),
        )
        soil += weight
        arm += weight * (x - offset) + twelfth * piece * (gamma * rise - cell[STRESS + 1] * piece)
        if shaken:
            own = y * y * (0.5 * cell[WEIGHT] + cell[WEIGHT + 1] * (1 / 3) * y)
            height += piece * (_cubic(cell, MOMENT, offset) - own)
            height += twelfth * (cell[MOMENT + 2] * piece * piece - 0.5 * gamma * rise * rise)
        cohesion += piece * (cell[ADHESIVE] + cell[ADHESIVE + 1] * y)
        tan = _quadratic(cell, FRICTIONAL, y)
        friction, roughest = friction + piece * tan, where(piece > 1e-3, most(tan, roughest), roughest)
        if not deeper:
            break
    return soil, arm, height, cohesion, friction, roughest


@inline
def _wet_ends(site: Site, slices: Table, count: int) -> None:
    """Water presses on the crack over a slip's head, and on a vertical face from which its foot comes out."""
    panels, scalars = site.panels, site.scalars
    head, foot = slices[0, X], slices[count, X]
    crest = level = toe = pond = lanes(0.0)
    for place in range(len(panels) - 1):
        top = panels[place]
        crest = where(head >= top[LEFT], top[LINE] + top[LINE + 1] * (head - top[LEFT]), crest)
        behind = head > top[LEFT] - (place == 0)
        level = where(behind, top[LEVEL] + top[LEVEL + 1] * (head - top[LEFT]), level)
        if scalars[PONDS] > 0:
            ground, water = (
                top[LINE] + top[LINE + 1] * (foot - top[LEFT]),
                top[POND] + top[POND + 1] * (foot - top[LEFT]),
            )
            toe = where(foot > top[LEFT], ground, toe)
            pond = where(foot >= top[LEFT], ground + water * (1 / scalars[WATER_WEIGHT]), pond)
    level = most(level, slices[0, Y] + scalars[CRACK_WATER] * (crest - slices[0, Y]))
    _press(slices, 0, level, slices[0, Y], crest, scalars[WATER_WEIGHT])
    if scalars[PONDS] > 0:
        _press(slices, count - 1, pond, slices[count, Y], toe, -scalars[WATER_WEIGHT])


@inline
def _press(slices: Table, at: int, level: Lanes, bottom: Lanes, top: Lanes, weight: float) -> None:
    deep, shallow = most(level - bottom, 0.0), most(level - most(top, bottom), 0.0)
    push = 0.5 * weight * (deep * deep - shallow * shallow)
    slices[at, PUSH] += push
    turn = push * ((slices[at, Y] + slices[at + 1, Y]) * 0.5 - level)
    slices[at, TURN] += turn + weight * (1 / 3) * (deep * deep * deep - shallow * shallow * shallow)
