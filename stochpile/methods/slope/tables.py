"""The tables that describe a section to the compiled code. The mass always slides towards +x."""

from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np

from stochpile.arrays import Array
from stochpile.numerics.lanes import Lanes, inline, inner, lanes, least, where

X, Y, ALONG = range(3)
START, END, PRESSURE = range(3)
TOE, RESISTANCE = 1, 2
DX, DY, FREE, BOND, TENDON, HEAD, PULLOUT = range(2, 9)
BOND_PARTS = 8
# A row of the ground, and its properties, each at the row's top and then at its bottom.
LAYER, TOP, BOTTOM = range(3)
GAMMA, COHESION, PHI = 0, 2, 4
# The scalars. `FIRM` is above zero where the base is rock.
RU, WATER_WEIGHT, PONDS, KH, KV, FIRM, LAST_ENTRY, FIRST_EXIT, LEAST_DEPTH = range(9)
CRACK, CRACK_WATER, DRAWN_DOWN_TO, RESPONSE, FIRST_ENTRY = range(9, 14)
# What may be said of a result, as bits.
STEEP_EXIT, UNBALANCED, EDGE, CRACKED, THROUGH_WALL, SHAKEN_TO_EDGE = 1, 2, 4, 8, 16, 32
FAR = 1e6  # m
# A circle's centre and radius. A slip of another shape has an infinite radius.
Circle = tuple[Lanes, Lanes, Lanes]

# numba would compile a function once more for each literal integer that it is called with.
integer = cast(Callable[[int], int], np.int64)


class Section(NamedTuple):
    """One sample's tables, or a block's with a leading axis of one or of all samples.

    Attributes
    ----------
    surface : x, y and the distance along it
    strips : vertical pressures on the surface
    bars : anchors and nails per metre run; from PULLOUT on, the bond summed from its near end
    lines : x, and the y of the bottom of each layer but the last
    rows : the level bands into which each layer is divided, from the top down; the outermost have no end
    sides : the x between the columns of a random field
    soils : shape (columns, rows, 6)
    floors : x, the y of the base, and those of lines under which the ground is stronger; NaN where there are few
    """

    surface: Array
    water: Array
    strips: Array
    walls: Array
    bars: Array
    lines: Array
    rows: Array
    sides: Array
    soils: Array
    floors: Array
    scalars: Array


class Site(NamedTuple):
    """One sample as slips are cut from it. `stochpile.methods.slope.layout` describes the first three."""

    columns: Array
    cells: Array
    panels: Array
    surface: Array
    strips: Array
    walls: Array
    bars: Array
    lines: Array
    floors: Array
    scalars: Array


@inner
def interpolate(line: Array, known: int, wanted: int, value: float) -> float:
    """One column of a line at a value of another, which rises; constant beyond the ends."""
    low, high = 0, len(line) - 1
    value = min(max(value, line[low, known]), line[high, known])
    while high - low > 1:
        middle = (low + high) // 2
        if line[middle, known] <= value:
            low = middle
        else:
            high = middle
    share = (value - line[low, known]) / max(line[high, known] - line[low, known], 1e-300)
    return line[low, wanted] + share * (line[high, wanted] - line[low, wanted])


@inline
def along_line(line: Array, known: int, wanted: int, value: Lanes) -> Lanes:
    """As `interpolate`, for several values."""
    found = lanes(line[0, wanted])
    for row in range(len(line) - 1):
        rise, run = line[row + 1, wanted] - line[row, wanted], line[row + 1, known] - line[row, known]
        share = least(1.0, (value - line[row, known]) * (1 / max(run, 1e-12)))
        found = where(value >= line[row, known], line[row, wanted] + rise * share, found)
    return found
