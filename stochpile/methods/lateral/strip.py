"""The compiled solver for a strip in a half-space, with a sample in each lane.

Its table has a row for each element's reaction, and then four: the deflection and the rotation at the ground line,
and the shear and the moment at the head. It has a column for each element's slip, and then one for the loading.
"""

import math

from stochpile.arrays import Array
from stochpile.compiled import jit
from stochpile.methods.lateral.head import Flexibility, Head, at_head, held_share
from stochpile.numerics.batches import read, write
from stochpile.numerics.dense import invert
from stochpile.numerics.lanes import (
    WIDTH,
    Lanes,
    Mask,
    Table,
    copysign,
    inline,
    inner,
    lanes,
    least,
    most,
    some,
    sqrt,
    table,
    tables,
    where,
)
from stochpile.numerics.log_ratio import log_ratio

# A sample's numbers: those of its `Head`, then these, then the elements' ends and their limits.
DIAMETER, MODULUS, GRADIENT, POISSON, PUSH, MOMENT, ENDS = range(4, 11)
# After the elements' reactions and the table's last four rows come the largest moment and the largest slip.
RESULTS = 6
# Of each row: its value; its slip; the sign of its yielding; and the pivot's row and column.
_VALUE, _SLIP, _YIELDED, _ROW, _COLUMN = range(5)
STATE_ROWS = 5
# Yielded ground gains this share of its limit for a slip of one diameter, so that no step is singular.
_HARDENING = 1e-5
_at_head, _held_share = inline(at_head), inline(held_share)


@inner
def strip_load(z: Lanes, ends: Table, half: Lanes, poisson: Lanes, found: Table) -> None:
    """16π·G·(1 − ν)·half times the displacement at z on the centre line of a vertical strip, under 1 kN a metre.

    It is an antiderivative, found at each of the `ends`: subtract its values at those of the loaded part. z must
    not be one of them. `found` is (3, ends), and the first row is the answer. Short loops run faster than one long one.

    References
    ----------
    Douglas and Davis (1964), Géotechnique 14(2).
    """
    count, kappa, free = len(ends), 3 - 4 * poisson, 4 * (1 - poisson) * (1 - 2 * poisson)
    for j in range(count):
        apart, mirrored = ends[j] - z, ends[j] + z
        found[1, j], found[2, j] = sqrt(apart * apart + half * half), sqrt(mirrored * mirrored + half * half)
        rim = half / ((found[2, j] + mirrored) * mirrored)
        found[0, j] = (2 * z * z - 0.5 * free * mirrored * mirrored) * rim
    for j in range(count):
        found[0, j] += kappa * (ends[j] - z) * log_ratio(half + found[1, j], abs(ends[j] - z))
    for j in range(count):
        found[0, j] += copysign(kappa * half, ends[j] - z) * log_ratio(abs(ends[j] - z) + found[1, j], half)
    for j in range(count):
        found[0, j] += (ends[j] - z + free * (ends[j] + z)) * log_ratio(half + found[2, j], ends[j] + z)
    for j in range(count):
        found[0, j] += (1 + 0.5 * free) * half * log_ratio(ends[j] + z + found[2, j], half)


@inner
def _assemble(given: Table, ends: Table, matrix: Table, integrals: Table) -> None:
    """The ground moves as a cantilever held at the ground line does, and the reactions balance the loads there.

    Both flexibilities are positive, so no row needs exchanging.
    """
    n, half, poisson, bending = len(ends) - 1, 0.5 * given[DIAMETER], given[POISSON], 1 / (24 * given[0])
    scale, graded = (1 + poisson) / (4 * math.pi * (1 - poisson) * half), some(~(given[GRADIENT] == 0))
    for i in range(n):
        row, z, size = matrix[i], 0.5 * (ends[i] + ends[i + 1]), ends[i + 1] - ends[i]
        strip_load(z, ends, half, poisson, integrals)
        for j in range(n if graded else 1):
            middle = 0.5 * (ends[j] + ends[j + 1])
            integrals[1, j] = scale / (2 * given[MODULUS] + given[GRADIENT] * (z + middle))
        for j in range(n):
            top, bottom = ends[j], ends[j + 1]
            if j < i:
                bent = bottom * bottom * bottom * (4 * z - bottom) - top * top * top * (4 * z - top)
            else:
                bent = (bottom - top) * z * z * (6 * (top + bottom) - 4 * z)
            row[j] = (integrals[0, j + 1] - integrals[0, j]) * integrals[1, j * graded] + bent * bending
        row[i] += size * size * size * size * bending * (1 / 16)
        row[n], row[n + 1], matrix[n, i], matrix[n + 1, i] = -1.0, z, size, -size * z
    matrix[n, n] = matrix[n, n + 1] = matrix[n + 1, n] = matrix[n + 1, n + 1] = 0.0


@inner
def _restrain(given: Table, n: int, imposed: bool, rates: Table) -> None:
    """Turn the inverse into the table. A slip moves the head, which its restraints then resist."""
    head, moved, turned = Head(given[0], given[1], given[2], given[3]), rates[n], rates[n + 1]
    # Matching at the elements' middles is not quite reciprocal, so both cross terms are kept.
    cross, skew = 0.5 * (moved[n + 1] + turned[n]), 0.5 * (moved[n + 1] - turned[n])
    top = _at_head(Flexibility(moved[n], cross, turned[n + 1]), head)
    held, stickup = _held_share(top, head), given[1]
    lever, restraint = held * (top.cross - skew) / top.rocking, held / top.rocking
    stiffness = 1 / (top.sway - (top.cross + skew) * lever)
    shears, moments = rates[n + 2], rates[n + 3]
    for j in range(n + 1):
        moment = restraint * turned[j] if j < n else (1 - held) * given[MOMENT]
        shear = given[PUSH] if j == n else moved[j] + stickup * turned[j] if imposed else lanes(0.0)
        shears[j] = (shear - (top.cross + skew) * moment) * stiffness if imposed else shear
        moments[j] = moment - lever * shears[j]
    for i in range(n + 2):
        row = rates[i]
        by_shear, by_moment = row[n] + row[n + 1] * stickup, row[n + 1]
        row[n] = 0.0
        for j in range(n + 1):
            row[j] = by_shear * shears[j] + by_moment * moments[j] - row[j]


@inner
def _next_event(given: Table, n: int, rates: Table, state: Table, left: Lanes) -> tuple[Lanes, Lanes]:
    """The share of the loading until an element yields or unloads, and which does; −1 for none."""
    step, event = left, lanes(-1.0)
    for i in range(n):
        rate, yielded = rates[i, n], state[_YIELDED, i]
        room = most((copysign(given[ENDS + n + 1 + i], rate) - state[_VALUE, i]) / rate, 0.0)
        room = where(yielded * rate < 0, -1.0, where((yielded == 0) & (abs(rate) > 0), room, math.inf))
        step, event = least(room, step), where(room < step, i, event)
    return most(step, 0.0), event


@inner
def _change_state(given: Table, n: int, rates: Table, state: Table, event: Lanes) -> Mask:
    """Exchange an element's slip and its reaction, in each lane its own. Says where the ground gives way instead."""
    row, column, zero = state[_ROW], state[_COLUMN], lanes(0.0)
    pivot, hardening, yielding = lanes(1.0), zero, zero > 0
    for i in range(len(rates)):
        row[i] = column[i] = 0.0
    for k in range(n):
        here = event == lanes(k)
        if some(here):
            for j in range(n + 1):
                row[j] = where(here, rates[k, j], row[j])
            for i in range(len(rates)):
                column[i] = where(here, rates[i, k], column[i])
            fresh = here & (state[_YIELDED, k] == 0)
            hardening = where(here, _HARDENING * given[ENDS + n + 1 + k] / given[DIAMETER], hardening)
            pivot, yielding = where(here, rates[k, k] - where(fresh, hardening, 0.0), pivot), yielding | fresh
            state[_YIELDED, k] = where(
                fresh, copysign(1.0, rates[k, n]), where(here, 0.0, state[_YIELDED, k])
            )
    inverse = 1 / pivot
    for j in range(n + 1):
        row[j] *= -inverse
    for i in range(len(rates)):
        own, factor = rates[i], column[i]
        for j in range(n + 1):
            own[j] += factor * row[j]
    for k in range(n):
        here = event == lanes(k)
        if some(here):
            for j in range(n + 1):
                rates[k, j] = where(here, row[j], rates[k, j])
            for i in range(len(rates)):
                rates[i, k] = where(here, column[i] * inverse, rates[i, k])
            rates[k, k] = where(here, inverse + where(yielding, 0.0, hardening), rates[k, k])
    return yielding & (pivot >= 0)


@inner
def _load_up(given: Table, n: int, rates: Table, state: Table, found: Table) -> None:
    """Raise the loads from zero, from one element's yielding or unloading to the next.

    The loading's column holds each element's rate: of reaction while it is elastic, of slip once it has yielded.
    """
    left, slipped = lanes(1.0), lanes(0.0)
    going = left > 0
    for i in range(len(rates)):
        state[_VALUE, i] = state[_SLIP, i] = state[_YIELDED, i] = 0.0
    for _ in range(20 * n):
        step, event = _next_event(given, n, rates, state, left)
        for i in range(len(rates)):
            gain, elastic = where(going, step * rates[i, n], 0.0), state[_YIELDED, i] == 0
            state[_VALUE, i] += where(elastic, gain, 0.0)
            state[_SLIP, i] += where(elastic, 0.0, gain)
        left, going = left - step, going & (event >= 0)
        if not some(going):
            break
        gone = _change_state(given, n, rates, state, where(going, event, -1.0))
        slipped, going = where(gone, math.inf, slipped), going & ~gone
    for i in range(len(rates)):
        found[i] = where(going, math.nan, state[_VALUE, i])
    for i in range(n):
        slip, limit = state[_SLIP, i], given[ENDS + n + 1 + i]
        found[i] += where(slip == 0, 0.0, slip * limit * (_HARDENING / given[DIAMETER]))
        slipped = most(abs(slip), slipped)
    found[n + 5] = slipped


@inner
def _largest_moment(given: Table, n: int, found: Table) -> Lanes:
    shear, moment = found[n + 2], found[n + 3] + found[n + 2] * given[1]
    largest = abs(moment)
    for i in range(n):
        size, reaction = given[ENDS + i + 1] - given[ENDS + i], found[i]
        to_zero_shear = least(most(shear / reaction, 0.0), size)
        inside = moment + (shear - 0.5 * reaction * to_zero_shear) * to_zero_shear
        largest = most(most(abs(inside), abs(moment)), largest)
        shear, moment = shear - reaction * size, moment + (shear - 0.5 * reaction * size) * size
    return largest


@jit()
def solve_strips(
    packed: Array, starts: Array, imposed: bool, room: tuple[Array, Array, Array, Array], results: Array
) -> None:
    """Fill the results, (elements + RESULTS, samples). `room` is for the numbers, table, state and results."""
    (given, rates, state, found), n = tables(room), len(results) - RESULTS
    for first in range(0, results.shape[1], WIDTH):
        read(packed, starts, first, room[0])
        _assemble(given, table(room[0][ENDS : ENDS + n + 1]), rates, state)
        invert(rates, n + 2)
        _restrain(given, n, imposed, rates)
        _load_up(given, n, rates, state, found)
        found[n + 4] = _largest_moment(given, n, found)
        write(room[3], first, results)
