"""Criteria that fit a straight line to the end of the curve and follow it beyond the test."""

from dataclasses import replace

import numpy as np

from stochpile.arrays import Array
from stochpile.loadtests.backbone import Backbone
from stochpile.loadtests.construction import LOAD, SETTLEMENT, Construction, Finding, Line

LEAST_TAIL = 3
_STRAIGHT = 0.02
_FARTHEST = 10  # times the largest load
_NO_LIMIT = "the tail does not bend towards a limit"
_EQUAL_STEPS = 6


def straight_tail(curve: Backbone) -> Array:
    """The longest run of last points, from half the largest load up, whose loads a hyperbola fits to 2 %.

    It is never shorter than three points, or than a fifth of the curve's.
    """
    rising = curve.rising
    least = max(LEAST_TAIL, len(rising) // 5)
    for start in range(len(rising) - least):
        tail = rising[start:]
        load, settlement = curve.load[tail], curve.settlement[tail]
        if load.min() >= curve.load.max() / 2:
            fitted = settlement / Line.fitted(settlement, settlement / load).at(settlement)
            if np.all(np.abs(fitted / load - 1) <= _STRAIGHT):
                return tail
    return rising[-least:]


def chin_kondner(curve: Backbone, tail: Array) -> Finding:
    """One over the slope of s/Q against s."""
    x, y = curve.settlement, curve.settlement / curve.load
    line = Line.fitted(x[tail], y[tail])
    drawn = Construction(SETTLEMENT, "s/Q (mm/kN)", x, y, tail, (line.between(0, x.max()),))
    return _limit(curve, 1 / line.slope if line.slope > 0 else np.nan, drawn)


def decourt(curve: Backbone, tail: Array) -> Finding:
    """Where Q/s against Q reaches zero."""
    return _run_to_zero(curve, curve.load, curve.load / curve.settlement, tail, "Q/s (kN/mm)")


def ozkan_alku(curve: Backbone, tail: Array) -> Finding:
    """Where √Q/s against Q reaches zero."""
    found = _run_to_zero(curve, curve.load, np.sqrt(curve.load) / curve.settlement, tail, "√Q/s (√kN/mm)")
    # √Q/s falls even for a pile that is wholly elastic, so the line alone is no sign of a limit.
    if found.capacity is not None and decourt(curve, tail).capacity is None:
        assert found.construction is not None
        return Finding(None, _NO_LIMIT, replace(found.construction, mark=None), uses_tail=True)
    return found


def mazurkiewicz(curve: Backbone, tail: Array) -> Finding:
    """Where the gain in load over equal steps of settlement, plotted against the load, reaches zero."""
    from scipy.interpolate import PchipInterpolator

    settlement, first = np.unique(curve.settlement[tail], return_index=True)
    if len(settlement) < LEAST_TAIL:
        return Finding(reason="the tail has fewer than three different settlements")
    smooth = PchipInterpolator(settlement, curve.load[tail][first])
    load = smooth(np.linspace(settlement[0], settlement[-1], _EQUAL_STEPS + 1))
    return _run_to_zero(
        curve, load[:-1], np.diff(load), np.arange(_EQUAL_STEPS), "Gain in the next step (kN)"
    )


def brinch_hansen_80(curve: Backbone, tail: Array) -> Finding:
    """1/(2·√(C1·C2)), from the line √s/Q = C1·s + C2, which peaks at s = C2/C1."""
    x, y = curve.settlement, np.sqrt(curve.settlement) / curve.load
    fitted = np.arange(tail[0], len(x))
    line = Line.fitted(x[fitted], y[fitted])
    drawn = Construction(SETTLEMENT, "√s/Q (√mm/kN)", x, y, fitted, (line.between(0, x.max()),))
    if not (line.slope > 0 and line.intercept > 0):
        return Finding(None, "the tail does not bend towards a peak", drawn, uses_tail=True)
    at_peak = line.intercept / line.slope
    if at_peak / 4 > x.max():
        return Finding(None, "the test stopped short of 80 % of the fitted peak", drawn, uses_tail=True)
    found = _limit(curve, 0.5 / np.sqrt(line.slope * line.intercept), drawn)
    return replace(found, extrapolated=found.extrapolated or bool(at_peak > x.max()))


def _run_to_zero(curve: Backbone, load: Array, y: Array, fitted: Array, label: str) -> Finding:
    drawn = Construction(LOAD, label, load, y, fitted)
    if np.ptp(load[fitted]) <= 1e-9 * load.max():
        plunge = float(load[fitted].mean())
        return _limit(curve, plunge, replace(drawn, mark=(plunge, 0)))
    line = Line.fitted(load[fitted], y[fitted])
    capacity = line.meets(Line(0, 0)) if line.slope < 0 else np.nan
    found = _limit(curve, capacity, replace(drawn, lines=(line.between(load[fitted].min(), load.max()),)))
    if found.capacity is None:
        return found
    reaching = line.between(load[fitted].min(), capacity)
    return replace(found, construction=replace(drawn, lines=(reaching,), mark=(capacity, 0)))


def _limit(curve: Backbone, capacity: float, drawn: Construction) -> Finding:
    largest = curve.largest_load
    if not capacity > 0:
        return Finding(None, _NO_LIMIT, drawn, uses_tail=True)
    if capacity > _FARTHEST * largest:
        return Finding(None, f"{_NO_LIMIT} within {_FARTHEST} times the largest load", drawn, uses_tail=True)
    return Finding(float(capacity), None, drawn, bool(capacity > largest * (1 + 1e-9)), uses_tail=True)
