"""A footing's settlement: elastic, by Schmertmann, and by Burland and Burbidge."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from stochpile.arrays import Array, Numeric
from stochpile.errors import InputError
from stochpile.methods.declaration import Outcome, method
from stochpile.methods.footing import inputs
from stochpile.methods.footing.elastic import STRIP, flexibility, has_stiffness
from stochpile.methods.footing.loading import lifted, require_vertical, water_pressure
from stochpile.methods.footing.pair import PAIR_OUTPUTS, with_second_footing
from stochpile.methods.footing.screens import warn_if_near_failure
from stochpile.methods.footing.subsoil import blow_count, check_ground, not_uniform_sand
from stochpile.methods.outputs import SETTLEMENT
from stochpile.methods.status import status_where
from stochpile.model.correlations import CORRELATIONS
from stochpile.model.ground import Layer
from stochpile.model.keys import choice, flag, number
from stochpile.model.problem import Problem
from stochpile.model.soil import COHESIVE
from stochpile.numerics.quadrature import gauss_legendre

__all__ = ["burland_burbidge"]

_NEEDS = {"elastic": "modulus", "schmertmann": "qc", "burland_burbidge": "spt_n60"}


def burland_burbidge(
    pressure: Numeric, preconsolidation: Numeric, n60: Numeric, width: Numeric, aspect: Numeric = 1.0
) -> Array:
    """Settlement of deep sand at the end of construction, m.

    Parameters
    ----------
    pressure, preconsolidation : gross effective pressure, and the most the sand has carried at the base, kPa
    n60 : mean blow count over the depth of influence
    width, aspect : B in m, and B/L, which is zero for a strip
    """
    virgin = np.maximum(pressure, 0) - 2 / 3 * np.clip(pressure, 0, preconsolidation)
    shape = (1.25 / (1 + np.multiply(0.25, aspect))) ** 2
    return 1.71e-3 * shape * virgin * np.power(width, 0.7) / np.power(n60, 1.4)


@dataclass(frozen=True, kw_only=True)
class Options:
    form: str | None = choice(
        "Which method; by default the first with data under the base", *_NEEDS, default=None
    )
    years: Array = number("Years of creep, for the two methods for sand", "1", 0, low=0, high=1000)
    rigid: bool = flag("Elastic form: a rigid footing, not the centre of a flexible one")


@method(
    "footing.settlement",
    structure="footing",
    title="Settlement of a footing",
    outputs=(SETTLEMENT, *PAIR_OUTPUTS),
    options=Options,
    factored_loads=("vertical",),
    reads=(
        *inputs.BASE,
        *("load.years", "footing.spacing"),
        *inputs.layer_keys("unit_weight", "modulus", "poisson", "qc", "spt_n", "spt_n60", "ocr"),
    ),
    unaffected_by=inputs.FOR_PILES,
    reference="Burmister (1945); Schmertmann, Hartman and Brown (1978); Burland and Burbidge (1985)",
    valid="A central vertical load well short of bearing failure; sand or gravel, but for the elastic form.",
    cost=3e-6,
)
def settlement(problem: Problem, options: Options) -> Outcome:
    """Settlement under q = V/A, or the net Δq that is left after the overburden. No form sees failure.

    A pressure above two thirds of the bearing resistance draws a warning, where the strength is known.

    elastic: the centre of a flexible base on bonded elastic layers, each with its own modulus and poisson
    (Burmister's problem). The last layer goes on without end. Rock with no modulus is rigid, though soil
    under it is still compressed by Boussinesq's stresses. A strip is taken as ten widths long. `rigid` solves
    for a rigid circle, which on uniform ground settles π/4 as much; other shapes take the circle's ratio,
    between π/4 and 1. An undrained modulus gives the immediate settlement only: consolidation needs the
    drained one.

    schmertmann: s = C1·C2·Δq·∫ Iz/E dz. For a square, Iz runs from 0.1 at the base through its peak at B/2
    to zero at 2B, and E = 2.5·qc. From L/B = 10 these are 0.2, B, 4B and 3.5·qc, and between they are
    interpolated. The peak is 0.5 + 0.1·√(Δq/σ′), C1 = 1 − 0.5·σ′0/Δq but at least 0.5, and
    C2 = 1 + 0.2·log(years/0.1). A layer with no qc uses its modulus.

    burland_burbidge: s = fs·fl·ft·(q′ − ⅔·σ′p)·B^0.7·1.71/N60^1.4 mm, with q′/3 in the bracket below σ′p =
    ocr·σ′0. N60 is the lesser of its means over B^0.7 m and over 2B; give it already corrected for silty
    sand or gravel. fs = (1.25/(1 + 0.25·B/L))², fl = h·(2 − h) where rock leaves the share h of the depth
    of influence, and ft = 1.3 + 0.2·log(years/3), which is published from three years on and carried back
    to 1. `load.years` may stand for the option `years`.

    With `form: elastic`, sand or gravel that has no modulus takes 2.5·qc, or else 500·N60 kPa, as silt does.
    With `footing.spacing`, a second footing stands that far along x, on its own column of any random field.
    """
    if options.form == "elastic":
        problem = problem.changed(_with_moduli_from_tests)
    return with_second_footing(problem, lambda own: _settle(own, options))


def _with_moduli_from_tests(problem: Problem) -> dict[str, object]:
    ways = [CORRELATIONS[name] for name in ("modulus_from_cone", "modulus_from_spt")]
    layers = [replace(layer, correlations=[*layer.correlations, *ways]) for layer in problem.ground.layers]
    return {"site": replace(problem.ground, layers=layers)}


def _settle(problem: Problem, options: Options) -> Outcome:
    undescribed = check_ground(problem)
    require_vertical(problem, "a settlement")
    form = options.form or _form_with_data(problem.mean)
    if form == "elastic":
        problem.warn_ignored("load.years")
    elif problem.load.years is not None:
        if options.years.any():
            raise InputError("give this or the method's option years, not both.", "load.years")
        options = replace(options, years=problem.load.years)
    footing, ground = problem.footing, problem.ground
    gross = problem.load.vertical / footing.area - water_pressure(ground, footing.depth)
    overburden = ground.effective_stress(footing.depth)
    value, outside = _FORMS[form](problem, options, gross, overburden)
    warn_if_near_failure(problem, gross - overburden)
    if problem.at_means:
        _note(problem, options, form, value)
    return Outcome(
        {"settlement": value}, status_where(undescribed | outside, np.isinf(value) | lifted(problem))
    )


def _elastic(problem: Problem, options: Options, gross: Array, overburden: Array) -> tuple[Array, Array]:
    found, outside = flexibility(problem, problem.footing, problem.mean.footing, options.rigid)
    return _under(gross - overburden, found), outside


def _schmertmann(problem: Problem, options: Options, gross: Array, overburden: Array) -> tuple[Array, Array]:
    footing, ground, base = problem.footing, problem.ground, problem.footing.depth
    net = np.maximum(gross - overburden, 0)
    long = (1 / np.maximum(footing.aspect, 1 / STRIP) - 1) / (STRIP - 1)
    peak_depth = (1 + long) * footing.breadth / 2
    peak = 0.5 + 0.1 * np.sqrt(net / ground.effective_stress(base + peak_depth))
    at_base = 0.1 * (1 + long)
    limbs: tuple[tuple[Numeric, Array, Callable[[Array], Array]], ...] = (
        (0.0, peak_depth, lambda z: at_base + (peak - at_base) * (z / peak_depth)),
        (peak_depth, 4 * peak_depth, lambda z: peak * ((4 - z / peak_depth) / 3)),
    )
    total, outside = np.zeros(1), np.zeros(1, dtype=bool)
    for start, end, influence in limbs:
        for layer, top, bottom in ground.spans(base + start, base + end):
            if not has_stiffness(problem, layer, ("qc", "modulus")):
                outside = outside | (bottom > top) & (layer.soil != "rock")
                continue
            key, ratio = (
                ("qc", 2.5 + long) if layer.has("qc") or not layer.knows("modulus") else ("modulus", 1.0)
            )
            area = influence((top + bottom) / 2 - base) * (bottom - top)
            compliance = _compliance(problem, layer, key, top, bottom, influence)
            total = total + np.where(bottom > top, area * compliance / ratio, 0)
            outside = outside | (bottom > top) & ((layer.soil in COHESIVE) | (layer.at(key, top) <= 0))
    embedment = np.maximum(1 - 0.5 * overburden / net, 0.5)
    creep = 1 + 0.2 * np.log10(np.maximum(options.years / 0.1, 1))
    return _under(net, embedment * creep * total), outside


def _burland_burbidge(
    problem: Problem, options: Options, gross: Array, overburden: Array
) -> tuple[Array, Array]:
    footing = problem.footing
    reach = footing.breadth**0.7
    near = blow_count(problem, "spt_n60", lambda p: p.footing.breadth**0.7)
    within_two = problem.ground.spans(footing.depth, footing.depth + 2 * footing.breadth)
    deep = replace(near, parts=tuple(part for part in within_two if part[0].knows("spt_n60")))
    count = np.minimum(near.average("spt_n60"), deep.average("spt_n60"))
    spans = problem.ground.spans(footing.depth, footing.depth + reach)
    rock = sum(
        bottom - top for layer, top, bottom in spans if layer.soil == "rock" and not layer.knows("spt_n60")
    )
    creep = np.maximum(1.3 + 0.2 * np.log10(options.years / 3), 1)
    value = burland_burbidge(
        gross, near.average("ocr", 1) * overburden, count, footing.breadth, footing.aspect
    )
    return np.where(gross > 0, value * (1 - (rock / reach) ** 2) * creep, 0), not_uniform_sand(
        problem, "spt_n60", count
    )


_FORMS = {"elastic": _elastic, "schmertmann": _schmertmann, "burland_burbidge": _burland_burbidge}


def _under(net: Array, per_pressure: Array) -> Array:
    return np.where(net <= 0, 0, net * per_pressure)


def _compliance(
    problem: Problem, layer: Layer, key: str, top: Array, bottom: Array, strain: Callable[[Array], Array]
) -> Array:
    """The mean of 1/stiffness over a part of a layer, weighted by the strain at each depth below the base."""
    ends = layer.get(key)
    if ends.top is ends.bottom:
        return layer.series_factor(key) / ends.top
    base, width = problem.footing.depth, problem.footing.breadth
    # Points are even in 1/(z + B), which gathers them near the base, where the strain is.
    upper, lower = 1 / (top - base + width), 1 / (bottom - base + width)
    total, weights = np.zeros(1), np.zeros(1)
    for node, share in zip(*gauss_legendre(6), strict=True):
        distance = 1 / (upper + node * (lower - upper))
        weight = share * distance**2 * strain(distance - width)
        total, weights = total + weight / layer.at(key, distance + (base - width)), weights + weight
    return np.where(weights > 0, layer.series_factor(key) * total / weights, 0)


def _form_with_data(mean: Problem) -> str:
    layer = next(mean.ground.spans(mean.footing.depth, mean.footing.depth + mean.footing.breadth))[0]
    for form, key in _NEEDS.items():
        if layer.knows(key):
            return form
    raise InputError(
        "a settlement needs this layer's modulus, qc or spt_n60. Give one.", f"site.{layer.name}.modulus"
    )


def _note(problem: Problem, options: Options, form: str, value: Array) -> None:
    notes, footing = problem.notes, problem.footing
    notes.assume(f"Settlement by the {form} form; load.vertical holds the weight of footing and backfill.")
    if footing.shape == "strip":
        notes.assume("A strip's loads and capacities are those of one metre of it.")
    if not value.any():
        notes.warn("The pressure is no more than the overburden that it replaces, so there is no settlement.")
    if options.years.any() if form == "elastic" else options.rigid:
        notes.warn(f"The {form} form takes no account of '{'years' if form == 'elastic' else 'rigid'}'.")
    spans = problem.ground.spans(footing.depth, footing.depth + 4 * footing.breadth)
    if any(layer.undrained for layer, _, _ in spans):
        notes.warn(
            "Undrained layers lie within four widths of the base, and their consolidation is left out. "
            "footing.consolidation gives it."
        )
