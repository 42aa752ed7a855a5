"""Poulos's pile in an elastic half-space, with local yield."""

from dataclasses import dataclass

import numpy as np

from stochpile.arrays import Array
from stochpile.methods.declaration import Outcome
from stochpile.methods.group.slicing import in_slices
from stochpile.methods.lateral import half_space, inputs
from stochpile.methods.lateral.cautions import warn_of_held_moment, warn_of_yield
from stochpile.methods.lateral.elastic_limits import warn_of_failure
from stochpile.methods.lateral.head import Head, Response
from stochpile.methods.lateral.idealise import (
    modulus_line,
    poissons_ratio,
    warn_of_unused,
)
from stochpile.methods.lateral.kinds import elastic_pile_method
from stochpile.methods.lateral.randolph import flexible_pile
from stochpile.methods.lateral.scour import below_scour
from stochpile.methods.status import Status, status_where
from stochpile.model.earth_pressure import rankine_passive
from stochpile.model.ground import Layer
from stochpile.model.keys import flag, setting
from stochpile.model.problem import Problem
from stochpile.numerics.quadrature import gauss_legendre

# Samples at a time, so that their elements stay in the cache.
_SLICE = 4096


@dataclass(frozen=True, kw_only=True)
class Options:
    local_yield: bool = flag("Limit the ground's pressure by its strength", True)
    elements: int = setting("Elements along the pile", "1", 32, whole=True, low=8, high=200)


@elastic_pile_method(
    "lateral.poulos",
    title="Poulos's pile in an elastic half-space",
    options=Options,
    reads=(*inputs.BENDING, *inputs.STRENGTH, *inputs.MODULUS),
    reference="Poulos (1971), J. Soil Mech. Found. Div. 97(SM5); Poulos and Davis (1980)",
    valid="Ground of uniform or linearly growing modulus; any length; the pile stays elastic.",
    cost=1e-5,
)
@below_scour
def poulos(problem: Problem, options: Options) -> Outcome:
    """A thin strip, D wide, in Mindlin's half-space: the problem that Poulos's charts were drawn from.

    Each element carries a uniform pressure, and the pile and the ground move alike at its middle. The
    elements are graded towards the surface, where a flexible pile needs finer ones than the 21 equal
    elements of the charts. The `modulus` is uniform, or grows as the layer's [top, bottom] pair does.
    Mindlin's solution holds only for a uniform one; otherwise each pair of elements uses the mean of its
    two moduli, an approximation that overstates the deflection.

    A strip engages less ground than a round pile, which also grips it by its sides. So a flexible pile
    deflects more than by `lateral.randolph`: by 5 to 40 % in uniform ground, and by 35 to 65 % where the
    modulus grows from zero.

    With `local_yield` an element slips once its reaction reaches a limit taken from the layers: N·su·D, with
    N rising from 2 at the surface to 9 at a depth of 3·D, or 3·Kp·σ′·D where drained. The loads are raised
    together from zero. The pile is `collapsed` when the slip exceeds its length. Partial fixity acts as the
    rotational spring that gives that fixity in elastic ground.

    For a rigid fixed pile with L/D = 25 and ν = 0.5 Poulos gives springs of 0.82·Es; this gives 0.77·Es.
    The rise of N with depth could not be checked against the book.
    """
    return in_slices(_respond, problem, options, _SLICE)


def _respond(problem: Problem, options: Options) -> Outcome:
    pile, load, soil, head = problem.pile, problem.load, problem.uniform_soil(), Head.of(problem.pile)
    ground = (*modulus_line(soil), poissons_ratio(soil))
    critical_length = flexible_pile(head.bending_stiffness, pile.diameter, *ground).critical_length
    ends = half_space.element_ends(pile.length, critical_length, options.elements)
    yields = options.local_yield and _has_strength(problem)
    warn_of_unused(problem, soil if yields else None)
    limits = _limits(problem, ends) if yields else np.full((options.elements, 1), np.inf)
    strip = half_space.Strip(pile.diameter, *ground, load.push, load.moment, ends, limits)
    found, reactions, collapsed = half_space.solve(strip, head, load.deflection is not None)
    response = Response(*np.where(collapsed, np.nan, found))
    values = response.outputs(head, load.deflection)
    if problem.depths is not None:
        along = np.where(collapsed, np.nan, half_space.profiles(ends, reactions, found, head, problem.depths))
        values |= response.profiles(head, pile.length, problem.depths, along)
    warn_of_held_moment(problem)
    if yields:
        warn_of_yield(problem, values["max_moment"])
    else:
        warn_of_failure(problem, values)
    lost = np.isnan(found.ground_deflection) & np.isfinite(critical_length) & ~collapsed
    status = np.where(lost, np.int8(Status.UNSOLVED), status_where(soil.mixed, collapsed))
    return Outcome(_with_collapse(problem, values, collapsed), status)


def _with_collapse(problem: Problem, values: dict[str, Array], collapsed: Array) -> dict[str, Array]:
    load = problem.load
    leading = load.horizontal * (problem.pile.stickup + problem.pile.length / 2) + load.moment
    away = np.copysign(np.inf, np.where(problem.pile.head_fixity == 1, load.horizontal, leading))
    endless = {
        "head_deflection": away,
        "ground_deflection": away,
        "head_rotation": away,
        "max_moment": np.array([np.inf]),
    }
    if load.deflection is None:
        values["head_load"] = load.horizontal + np.zeros(len(collapsed))
    return values | {name: np.where(collapsed, value, values[name]) for name, value in endless.items()}


def _has_strength(problem: Problem) -> bool:
    layers = problem.mean.ground.layers
    if any(layer.knows("su" if layer.undrained else "phi") for layer in layers):
        return True
    problem.notes.warn("No layer has su or phi, so the ground stays elastic at any load.")
    return False


def _limits(problem: Problem, ends: Array) -> Array:
    """The limiting reaction averaged over each element, exactly: the layers are cut where it has a kink."""
    diameter, total = problem.pile.diameter, np.zeros((len(ends) - 1, 1))
    for layer, top, bottom in problem.ground.spans(0.0, problem.pile.length):
        kink = np.clip(3 * diameter if layer.undrained else layer.water[0], top, bottom)
        for start, end in ((top, kink), (kink, bottom)):
            reached = np.flatnonzero((~(ends[1:] <= start) & ~(ends[:-1] >= end) & (end > start)).any(axis=1))
            if len(reached):
                cut = np.clip(ends[reached[0] : reached[-1] + 2], start, end)
                size = np.diff(cut, axis=0)
                for share, weight in zip(*gauss_legendre(2), strict=True):
                    part = _limit(layer, cut[:-1] + share * size, diameter) * size * weight
                    if part.shape[1] > total.shape[1]:
                        total = total + np.zeros(part.shape[1])
                    total[reached[0] : reached[-1] + 1] += part
    return total / np.diff(ends, axis=0)


def _limit(layer: Layer, depth: Array, diameter: Array) -> Array:
    if layer.undrained:
        return np.minimum(2 * diameter + 7 / 3 * depth, 9 * diameter) * layer.at("su", depth)
    return 3 * rankine_passive(layer.at("phi", depth)) * layer.effective_stress(depth) * diameter
