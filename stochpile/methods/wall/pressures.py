"""The pressures at rest and the limits on both sides of a staged wall, for one step. Compiled."""

from stochpile.methods.wall.columns import (
    ACTIVE,
    AT_REST,
    DEPTH,
    FLUID,
    FRONT_ACTIVE,
    FRONT_RELIEF,
    GAIN,
    PASSIVE,
    RELIEF,
    STRESS,
)
from stochpile.methods.wall.solver import FOUND, HIGH, LOW, SHIFT, START, STIFFNESS
from stochpile.numerics.beam.elements import GAUSS
from stochpile.numerics.lanes import Lanes, Mask, Table, inline, inner, lanes, least, most, some, where

# A step's numbers. Each side's water has four: its level, and then those of `groundwater.Seal`.
DIG, FLOOR, REMOVED, SURCHARGE, RISE, WATER, AQUIFER, BEHIND, IN_FRONT, STEP_NUMBERS = *range(8), 11, 15
# At a Gauss point: what each side's reaction has gained over its value at rest, that value, and the deflection.
GAINED, REST, MOVED, REMEMBERED = 0, 2, 4, 5


@inner
def interpolate(strata: Table, columns: int, depths: Table, ground: Table) -> Mask:
    """Fill `ground` (elements, 3, columns) from a table of strata, and say which samples meet a gap in it."""
    first, check = 0, lanes(0.0)
    for e in range(len(depths) - 1):
        for g in range(3):
            depth, own = depths[e] + (depths[e + 1] - depths[e]) * GAUSS[g], ground[e, g]
            waiting = lanes(0.0) == 0
            for row in range(first, len(strata), 2):
                top, bottom = strata[row], strata[row + 1]
                passed = (bottom[DEPTH] < depth) | (bottom[DEPTH] <= top[DEPTH])
                if row + 2 < len(strata) and not some(waiting & ~passed):
                    first += 2 * (row == first)
                    continue
                share = (depth - top[DEPTH]) / (bottom[DEPTH] - top[DEPTH])
                for column in range(columns):
                    own[column] = where(
                        waiting, top[column] + (bottom[column] - top[column]) * share, own[column]
                    )
                waiting &= passed
                if not some(waiting):
                    break
            total = lanes(0.0)
            for column in range(columns):
                total += own[column]
            check += total - total
    unknown = ~(check == 0)
    for e in range(len(depths) - 1 if some(unknown) else 0):
        for g in range(3):
            for column in range(columns):
                ground[e, g, column] = where(unknown, 1.0, ground[e, g, column])
    return unknown


@inner
def press(
    ground: Table, limits: Table, local: Table, stiffness: Table, step: Table, memory: Table, sides: Table
) -> None:
    """Set each spring's limits and stiffness, and its start from where the last step left it.

    `limits` is `ground`, or in an earthquake the same ground shaken. `local` is further pressure behind.
    `stiffness` is (elements, 3, 2), and counts in front only below the dig.
    """
    for e in range(len(ground)):
        for g in range(3):
            still, shaken, kept, springs = ground[e, g], limits[e, g], memory[e, g], sides[e, g]
            _behind(still, shaken, local[e, g], step, kept, springs[0])
            _in_front(still, shaken, step, kept, springs[1])
            _stiffen(springs[0], stiffness[e, g, 0], kept[REST] + kept[GAINED], kept[MOVED])
            front = where(still[DEPTH] > step[DIG], stiffness[e, g, 1], 0.0)
            _stiffen(springs[1], front, kept[REST + 1] + kept[GAINED + 1], kept[MOVED])


@inner
def remember(sides: Table, moved: Table, memory: Table) -> None:
    """Make the balance that was found the start of the next step."""
    for e in range(len(sides)):
        for g in range(3):
            kept, springs = memory[e, g], sides[e, g]
            for side in range(2):
                kept[GAINED + side] = springs[side, FOUND] - kept[REST + side]
            kept[MOVED] = moved[e, g]


@inline
def _stiffen(spring: Table, stiffness: Lanes, reaction: Lanes, moved: Lanes) -> None:
    spring[START], spring[STIFFNESS] = reaction - stiffness * moved, stiffness


@inline
def _behind(still: Table, shaken: Table, local: Lanes, step: Table, kept: Table, spring: Table) -> None:
    depth = still[DEPTH]
    water = _pore_pressure(step, BEHIND, depth)
    stress = still[STRESS] + step[SURCHARGE] - water
    passive, retained = _passive(still, stress), where(depth < step[FLOOR], depth, 0.0)
    active = _active(still, stress, still[FLUID] * retained - water, passive)
    rest = least(most(still[AT_REST] * step[RISE] * most(stress, 0.0), active), passive)
    # The earthquake's share of the active pressure is a load, which a wall that does not yield takes too.
    inertia = _active(shaken, stress, shaken[FLUID] * retained - water, passive) - active
    others = water + local + inertia
    kept[REST] = -(rest + others)
    spring[LOW], spring[HIGH] = -(passive + others), -(active + others)
    # In undrained ground below the floor, only the weight that was dug drives the wall.
    unloading = most(step[REMOVED] + step[SURCHARGE], 0.0)
    undrained = (depth > step[DIG]) & (still[PASSIVE] == 1)
    spring[SHIFT] = where(undrained, unloading - (active + inertia + water), 0.0)


@inline
def _in_front(still: Table, shaken: Table, step: Table, kept: Table, spring: Table) -> None:
    buried, water = still[DEPTH] > step[DIG], _pore_pressure(step, IN_FRONT, still[DEPTH])
    stress = still[STRESS] - step[REMOVED] - water
    pressing, passive = most(stress, 0.0), _passive(shaken, stress)
    active = least(most(still[FRONT_ACTIVE] * pressing - still[FRONT_RELIEF], 0.0), passive)
    rest = least(most(still[AT_REST] * pressing, active), passive)
    kept[REST + 1] = where(buried, rest, 0.0) + water
    spring[LOW], spring[HIGH] = where(buried, active, 0.0) + water, where(buried, passive, 0.0) + water
    spring[SHIFT] = where(buried & (still[PASSIVE] == 1), -spring[LOW], 0.0)


@inline
def _active(ground: Table, stress: Lanes, fluid: Lanes, passive: Lanes) -> Lanes:
    return least(most(most(ground[ACTIVE] * most(stress, 0.0) - ground[RELIEF], 0.0), fluid), passive)


@inline
def _passive(ground: Table, stress: Lanes) -> Lanes:
    """At φ = 0 the limit is one of total stress, whatever the pore pressure."""
    return ground[PASSIVE] * where(ground[PASSIVE] == 1, stress, most(stress, 0.0)) + ground[GAIN]


@inline
def _pore_pressure(step: Table, side: int, depth: Lanes) -> Lanes:
    above = most(depth - step[side], 0.0) + step[side + 2] * most(depth - step[side + 1], 0.0)
    return step[WATER] * where(depth < step[AQUIFER], above, most(depth - step[side + 3], 0.0))
