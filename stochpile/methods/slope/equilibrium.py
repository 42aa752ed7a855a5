"""The factor of safety of several slips, one in each lane, by each method of slices. Compiled."""

import math

from stochpile.methods.slope.reinforcement import reinforce
from stochpile.methods.slope.slices import (
    ADHESION,
    COS,
    DOWN,
    DRIVE,
    FRICTION,
    HOLD,
    PUSH,
    ROUGHEST,
    SECANT,
    SHAPE,
    SIN,
    TURN,
    UPLIFT,
)
from stochpile.methods.slope.tables import STEEP_EXIT, UNBALANCED, Circle, Site, X, Y
from stochpile.numerics.lanes import Lanes, Mask, Table, inline, inner, lanes, least, most, some, sqrt, where

ORDINARY, BISHOP, JANBU, JANBU_CORRECTED, SPENCER, MORGENSTERN_PRICE = range(6)
_LEAST_M_ALPHA = 0.2
# Janbu's correction, times this, is the least gain from the shear between slices that a search expects. It was
# chosen on the published slopes and on Griffiths and Lane's finite elements.
_OF_JANBUS = 1.15
_OVER_POLE = 1.1
# Newton's method stops after a step this small, which leaves an error of about its square.
_SETTLED = 5e-4
_FEW = 40  # slices; a chain with so few is not worth a long hunt for a root


@inner
def safety(site: Site, slices: Table, count: int, circle: Circle, method: int) -> tuple[Lanes, Lanes, Lanes]:
    """F and its remarks, for the slips that have been cut into `slices`. F is infinite where nothing drives one.

    A mass that moves along a curved slip must shear inside, which raises F by about Janbu's correction. Some
    shapes that are no circle balance with hardly any such shear. The third result is the share of F that they
    lack, and more as mα nears its least.
    """
    weight = cohesion = friction = driving = turning = thrust = lanes(0.0)
    curved = circle[2] < math.inf
    horizontal = JANBU <= method <= JANBU_CORRECTED or not some(curved)
    for at in range(count):
        own = slices[at]
        own[DRIVE] = own[DOWN] * own[SIN] + own[PUSH] * own[COS]
        weight, cohesion, friction = weight + own[DOWN], cohesion + own[ADHESION], friction + own[FRICTION]
        driving, turning = driving + own[DRIVE], turning + own[TURN]
        if horizontal:
            thrust += own[DRIVE] * own[SECANT]
    driving += turning / circle[2]
    driven = ~curved | (driving > 1e-9 * weight)
    if horizontal:
        driven &= thrust > 1e-9 * weight
    reinforce(site, slices, count, circle)
    if method == ORDINARY:
        resisting = lanes(0.0)
        for at in range(count):
            resisting += most(_strength(slices[at]), 0.0)
        return where(driven, resisting / driving, math.inf), lanes(0.0), lanes(0.0)

    factor, steep = _without_shear(slices, count, thrust if horizontal else driving, horizontal, driven)
    remarks = where(steep, STEEP_EXIT, 0.0)
    # On a circle without friction, moments alone settle F; and on a plane, forces do.
    settled, plain, bulge, lacking = friction == 0, factor, lanes(0.0), lanes(0.0)
    if horizontal and method != JANBU:
        bulge = _bulge(slices, count)
        settled, bulge = bulge < 1e-4, bulge * (1 - 1.4 * bulge)
        factor *= 1 + where(friction == 0, 0.69, where(cohesion == 0, 0.31, 0.5)) * bulge
    active = driven & ~settled & (factor > 1e-6)
    if method >= SPENCER and some(active):
        balanced, ratio, margin = _with_shear(
            slices, count, turning, factor, method == MORGENSTERN_PRICE, not horizontal, active
        )
        # A root at which the shear between slices points uphill can be any amount too low.
        found = (balanced > 0) & ((ratio >= 0) | (balanced > 0.97 * plain))
        if not horizontal:
            # So can one beside a pole, where a single slice takes up any thrust.
            found &= (margin > _LEAST_M_ALPHA) | (balanced > 0.95 * plain)
        else:
            remarks = where(found, where(margin < _LEAST_M_ALPHA, STEEP_EXIT, 0.0), remarks)
            cohesive = least(cohesion / (plain * thrust), 1.0)
            expected = plain * (1 + _OF_JANBUS * (0.31 + 0.38 * cohesive) * bulge)
            lacking = where(
                found, most(expected / balanced - 1, 0.0) * least(most(2 - 5 * ratio, 0.0), 1.0), 0.0
            )
            lacking += where(found, 2 * most(_LEAST_M_ALPHA + 0.05 - margin, 0.0), 0.0)
        factor, remarks = where(found, balanced, factor), remarks + where(active & ~found, UNBALANCED, 0.0)
    if count <= _FEW:
        lacking += most(_OVER_POLE * _hidden_pole(slices, count) / most(factor, 1e-3) - 1, 0.0)
    return where(driven, factor, math.inf), where(driven, remarks, 0.0), lacking


@inline
def _hidden_pole(slices: Table, count: int) -> Lanes:
    """F cannot fall under this. Few slices hide it, where a steep foot crosses a thin layer with friction."""
    pole = rise = before = lanes(0.0)
    for at in range(count // 2, count):
        before, rise = rise, -slices[at, SIN] * slices[at, SECANT]
        pole = most(
            (rise + 0.5 * least(most(rise - before, 0.0), 0.3 * abs(rise))) * slices[at, ROUGHEST], pole
        )
    return pole


@inline
def _strength(own: Table) -> Lanes:
    """Of a slice's base when the forces between slices are left out."""
    return own[ADHESION] + (own[DOWN] * own[COS] - own[PUSH] * own[SIN] - own[UPLIFT]) * own[FRICTION]


@inline
def _bulge(slices: Table, count: int) -> Lanes:
    """Janbu's d/L, up to that of a half circle."""
    run, fall, deepest = slices[count, X] - slices[0, X], slices[0, Y] - slices[count, Y], lanes(0.0)
    for at in range(count):
        deepest = most((slices[0, Y] - slices[at, Y]) * run - (slices[at, X] - slices[0, X]) * fall, deepest)
    return least(deepest / (run * run + fall * fall), 0.5)


@inline
def _without_shear(
    slices: Table, count: int, driving: Lanes, horizontal: bool, active: Mask
) -> tuple[Lanes, Mask]:
    """Solve Σ A/(F + tan α·tan φ) = driving, which is Bishop's equation or Janbu's; and say where mα is too low.

    The sum's reciprocal is concave and nearly straight above its last pole, so Newton's method on it
    finds the one root at which every mα is positive.
    """
    pole = total = lanes(0.0)
    for at in range(count):
        own = slices[at]
        secant = own[SECANT]
        strength = most(own[ADHESION] + (own[DOWN] * secant - own[UPLIFT]) * own[FRICTION], 0.0)
        own[HOLD], own[SHAPE] = (
            strength * secant if horizontal else strength,
            own[SIN] * own[FRICTION] * secant,
        )
        total, pole = total + own[HOLD], most(-own[SHAPE], pole)
    factor = most(total / driving, 1.5 * pole)
    active &= total > 0
    for _ in range(40):
        if not some(active):
            break
        value = slope = lanes(0.0)
        for at in range(count):
            inverse = 1 / (factor + slices[at, SHAPE])
            term = slices[at, HOLD] * inverse
            value, slope = value + term, slope + term * inverse
        step = (value / driving - 1) * value / slope
        factor = where(active, most(factor + step, pole + 0.1 * (factor - pole)), factor)
        active &= abs(step) > 4 * _SETTLED * (factor - pole)
    lowest = factor
    for at in range(count):
        tilt = slices[at, SHAPE]
        lowest = where(tilt < 0, least((factor + tilt) * slices[at, COS], lowest), lowest)
    return where(total > 0, factor, 0.0), (total > 0) & (lowest < _LEAST_M_ALPHA * factor)


@inline
def _with_shear(
    slices: Table, count: int, turning: Lanes, factor: Lanes, half_sine: bool, patient: bool, active: Mask
) -> tuple[Lanes, Lanes, Lanes]:
    """Newton's method on F and λ, the shear between slices being λ·f(x) of the thrust. F is 0 without a root.

    Each slice passes its thrust on to the next. None may be left over at the foot, nor any moment.
    Also gives λ, and the least mα, counted from the direction of the forces between slices.
    """
    run = slices[count, X] - slices[0, X]
    for at in range(count + 1):
        slices[at, SHAPE] = _half_sine((slices[at, X] - slices[0, X]) / run) if half_sine else 1.0
    for at in range(count):
        slices[at, HOLD] = _strength(slices[at])
    ratio = least(most((slices[0, Y] - slices[count, Y]) / run, 0.1), 1.2) * (0.85 if half_sine else 0.7)
    last_factor, last_ratio, found, margin = factor, lanes(0.0), lanes(0.0), lanes(0.0)
    root = ratio
    for _ in range(24 if count > _FEW or patient else 9):
        thrust = thrust_f = thrust_r = moment_f = moment_r = lanes(0.0)
        moment, lowest = turning, factor
        for at in range(count):
            own, after = slices[at], slices[at + 1]
            plain, tilted = (
                factor * own[COS] + own[FRICTION] * own[SIN],
                factor * own[SIN] - own[FRICTION] * own[COS],
            )
            first, second = ratio * own[SHAPE], ratio * after[SHAPE]
            given, taken = plain + first * tilted, plain + second * tilted
            lowest, inverse = least(taken, lowest), 1 / taken
            passed = (thrust * given + factor * own[DRIVE] - own[HOLD]) * inverse
            by_factor = (
                (thrust - passed) * own[COS] + (thrust * first - passed * second) * own[SIN] + own[DRIVE]
            )
            by_ratio = (thrust * own[SHAPE] - passed * after[SHAPE]) * tilted
            thrust_f, thrust_r = (
                (thrust_f * given + by_factor) * inverse,
                (thrust_r * given + by_ratio) * inverse,
            )
            # From the middle of this base to that of the next; the last thrust acts at the foot.
            beyond = slices[min(at + 2, count)]
            across = 0.5 * (beyond[X] - own[X]) * after[SHAPE]
            thrust, arm = passed, ratio * across + 0.5 * (beyond[Y] - own[Y])
            moment, moment_f = moment + thrust * arm, moment_f + thrust_f * arm
            moment_r += thrust_r * arm + thrust * across
        inverse = 1 / (thrust_f * moment_r - thrust_r * moment_f)
        step_f = (thrust_r * moment - thrust * moment_r) * inverse
        step_r = (thrust * moment_f - thrust_f * moment) * inverse
        secant = sqrt(1 + ratio * ratio)
        size, sound = most(abs(step_f) / factor, abs(step_r) / secant), lowest > 0
        done = active & sound & (size < 2 * _SETTLED)
        found, margin = where(done, factor + step_f, found), where(done, lowest / (factor * secant), margin)
        root = where(done, ratio + step_r, root)
        active &= ~done & (abs(ratio) < 20)
        if not some(active):
            break
        damping = least(0.25 / size, 1.0)
        next_factor = where(sound, factor + damping * step_f, 0.5 * (factor + last_factor))
        next_ratio = where(sound, ratio + damping * step_r, 0.5 * (ratio + last_ratio))
        last_factor, last_ratio = where(sound, factor, last_factor), where(sound, ratio, last_ratio)
        factor, ratio = next_factor, next_ratio
    return found, root, margin


@inline
def _half_sine(share: Lanes) -> Lanes:
    """sin(π·share), within 10⁻⁴."""
    square = (2 * share - 1) * (2 * share - 1)
    return (1 - square) * (1 - square * (0.23340 - 0.01875 * square))
