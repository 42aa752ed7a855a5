"""A screen for liquefaction, for the methods that take an earthquake as a static force."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from stochpile.arrays import Array, Numeric, single
from stochpile.model.ground import Layer
from stochpile.model.notes import Notes
from stochpile.model.problem import Problem
from stochpile.model.shaken import ShakenGround
from stochpile.model.triggering import cyclic_stress_ratio, spt_resistance_ratio

_ATMOSPHERE = 101.3  # kPa
_DEEPEST = 20.0  # m; case histories end here
_MAGNITUDE = 7.5
_TOO_DENSE = 30  # (N1)60
_PEAK_OVER_COEFFICIENT = 2  # a seismic coefficient is commonly half the peak acceleration
_PLACES = np.linspace(0.05, 0.95, 7)


def triggering_factor(
    n1_60: Numeric, depth: Numeric, total: Numeric, effective: Numeric, peak: Numeric
) -> Array:
    """Factor of safety of clean sand against liquefaction in an earthquake of magnitude 7.5.

    F = CRR·Kσ / (0.65·peak·rd·σ/σ′).

    Parameters
    ----------
    n1_60 : blow count at 60 % energy and one atmosphere
    depth : below the ground, m
    total, effective : vertical stress, kPa
    peak : peak acceleration of the ground, in g

    References
    ----------
    Boulanger and Idriss (2014), report UCD/CGM-14/01; checked against liquepy, not the report.
    """
    demand = cyclic_stress_ratio(depth, total, effective, peak, _MAGNITUDE)
    return spt_resistance_ratio(n1_60, effective, _MAGNITUDE) / demand


def warn_if_liquefiable(problem: Problem) -> None:
    warn_of_liquefiable(problem, liquefiable_layers(problem))


def warn_of_liquefiable(problem: Problem, names: Iterable[str]) -> None:
    if listed := ", ".join(dict.fromkeys(names)):
        shaking = "load.pga and load.magnitude, and " * (problem.load.pga is None)
        problem.notes.warn(
            f"The ground may liquefy in this earthquake ({listed}), and the result holds only if it does not. "
            f"Give {shaking}the option liquefaction: true where the method has it; "
            "or else give any layer that liquefies its residual strength as su."
        )


def liquefiable_layers(
    problem: Problem, water_depth: Numeric | None = None, pga: Array | None = None
) -> list[str]:
    """The names of the sand, gravel or drained silt under water, within 20 m of the surface, that may liquefy.

    The screen is made at the means, on the safe side: the soil is taken as clean sand, and the peak
    acceleration as twice `load.seismic_h`. A layer with an su is taken to have its strength after shaking.

    Parameters
    ----------
    water_depth : m; replaces the site's, where the structure has a water surface of its own
    pga : the peak acceleration, for a method that reads it; the larger peak counts
    """
    if not (problem.at_means and problem.has("site") and (problem.load.seismic_h.any() or pga is not None)):
        return []
    if isinstance(problem.ground, ShakenGround):
        return []
    ground = problem.ground
    water = max(single(ground.water_depth if water_depth is None else water_depth), 0)
    if water >= _DEEPEST:
        return []
    peak = max(_PEAK_OVER_COEFFICIENT * single(problem.load.seismic_h), 0 if pga is None else single(pga))
    names = []
    for layer, top, bottom in ground.spans(water, _DEEPEST):
        depth = top + (bottom - top) * _PLACES
        total = ground.total_stress(depth) - ground.total_stress(0.0)
        effective = np.maximum(total - ground.water_unit_weight * (depth - water), 1e-3)
        count = _blow_count(layer, depth, effective)
        if count is not None:
            factor = triggering_factor(count, depth, total, effective, peak)
            if np.any((count < _TOO_DENSE) & (factor < 1)):
                names.append(layer.name)
    return names


def _blow_count(layer: Layer, depth: Array, effective: Array) -> Array | None:
    """(N1)60; None where the layer cannot liquefy, or nothing tells its density."""
    if layer.soil in ("clay", "rock") or layer.undrained:
        return None
    # What the screen derives is no assumption of the method's. Drained silt is read as sand.
    sand = replace(layer, soil="sand", notes=Notes())
    if sand.knows("spt_n60"):
        return sand.at("spt_n60", depth) * np.minimum(np.sqrt(_ATMOSPHERE / effective), 1.7)
    # Skempton's (N1)60 = 60·Dr², as in the correlation for Dr.
    return 60 * (sand.at("dr", depth) / 100) ** 2 if sand.knows("dr") else None
