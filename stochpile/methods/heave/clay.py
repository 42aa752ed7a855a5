"""Basal heave of a cut in clay."""

from dataclasses import dataclass
from functools import reduce
from itertools import pairwise

import numpy as np

from stochpile.arrays import Array, Numeric, single
from stochpile.errors import InputError
from stochpile.methods.declaration import NoOptions, Outcome, Output, method
from stochpile.methods.heave.floor import warn_of_uplift
from stochpile.methods.status import status_where
from stochpile.model.ground import Ground, Layer
from stochpile.model.keys import number
from stochpile.model.liquefaction import warn_if_liquefiable
from stochpile.model.problem import Problem

__all__ = ["bjerrum_eide", "terzaghi"]

SAFETY_FACTOR = Output(
    "safety_factor", "1", "Factor of safety", unsafe="low", scaled=True, role="safety_factor", of="heave"
)
STABILITY_NUMBER = Output("stability_number", "1", "Stability number, (γH + q)/su", gives_way=True)
# What has no effect on any check of the floor, and what they all read.
ABOVE_THE_FLOOR = {
    **dict.fromkeys(
        ("anchor", "wall.supports", "wall.EI"), "The wall is taken to stand; the floor fails under it."
    ),
    **{
        f"excavation.stages.{key}": "The deepest dig governs." for key in ("dig", "berm", "install", "remove")
    },
    "excavation.berm": "A berm only helps to hold the floor down.",
    "excavation.drawdown": "The water is taken as it stood, which is the worse case.",
    "neighbour": "It describes a building whose damage is judged; its weight is among the loads.",
    "wall.friction": "Friction on the wall only helps to hold the floor down.",
}
CUT = (
    *("site.water_depth", "site.water_unit_weight", "layer.unit_weight"),
    *("excavation.depth", "excavation.width", "excavation.length", "excavation.water_depth"),
)
_READS = (*CUT, "load.surcharge", "layer.su", "layer.qc", "layer.spt_n", "layer.spt_n60")
_UNAFFECTED_BY = {
    **ABOVE_THE_FLOOR,
    "wall.embedment": "The mechanism starts at the floor; a toe below only hinders it.",
}
_REACH, _WEAK_REACH = 0.7, 1.5
_MOST_RELIEF = 1 / 3  # of the load, that the side may take off it at full strength


def terzaghi(su: Array, overburden: Array, side_shear: Array, reach: Array) -> Array:
    """F = 5.7·su / (overburden − side_shear/reach); infinite where the side alone holds the block.

    Parameters
    ----------
    su : undrained strength below the floor, kPa
    overburden : total vertical stress beside the cut at its floor, surcharge included, kPa
    side_shear : undrained strength summed over the depth of the cut, kN/m
    reach : 0.7 of the cut's width, or the depth from the floor to a firm layer if that is less, m
    """
    load = overburden * reach - side_shear
    return np.where(load > 0, 5.7 * su * reach / np.maximum(load, 1e-300), np.inf)


def bjerrum_eide(su: Array, overburden: Array, depth: Array, width: Array, length: Numeric) -> Array:
    """F = Nc·su / overburden, with Skempton's Nc; sizes in m, and an infinite length for a trench.

    Parameters
    ----------
    su : undrained strength below the floor, kPa
    overburden : total vertical stress beside the cut at its floor, surcharge included, kPa
    depth, width, length : size of the cut, m
    """
    nc = 5 * (1 + 0.2 * np.minimum(depth / width, 2.5)) * (1 + 0.2 * width / length)
    return np.where(overburden > 0, nc * su / np.maximum(overburden, 1e-300), np.inf)


@method(
    "heave.terzaghi",
    structure="excavation",
    reads=_READS,
    unaffected_by=_UNAFFECTED_BY,
    title="Terzaghi's basal heave",
    outputs=(SAFETY_FACTOR, STABILITY_NUMBER),
    reference="Terzaghi (1943), Theoretical Soil Mechanics",
    valid="Undrained clay under a cut that is wider than it is deep.",
    cost=2e-7,
)
def terzaghi_heave(problem: Problem, options: NoOptions) -> Outcome:
    """The ground beside the cut as a footing on the clay at the level of the floor.

    F = 5.7·su / (γ·H + q − su·H/d), with d = 0.7·B, or the depth from the floor to a firm layer if that is
    less. Below the floor su is averaged over d; beside the cut it is summed over the undrained layers, and
    drained ones add only weight. A layer is firm if it is drained, rock, or stronger than the clay above
    it. Where more clay lies within 0.7·B, the mechanism through it is tried too, and the least F governs.

    That formula puts no factor on the side's shear, so it grows without bound under a strong crust or over a
    thin layer. Above 1, F is therefore held to the greater of two values: the factor on every strength of
    the same block, (5.7·su + Σsu·h/d)/(γ·H + q); and the formula's own, with a side that is no stronger than
    the clay below and takes at most a third of the load. The bound is this program's, and F passes 1 exactly
    where Terzaghi's does.

    Water standing in the cut lessens the load. The cut's length and the wall's embedment are left out,
    which errs on the safe side.

    `stability_number` is (γ·H + q)/su, with the su of heave.bjerrum_eide. Under 6 the wall and the floor move
    little; over 8 they can move enough to collapse.
    """
    ground, depth, width = problem.ground, problem.excavation.depth, _plan(problem)[0]
    _check(problem)
    load, side = _overburden(problem), _summed_su(ground, 0.0, depth)[0]
    factors = []
    for level in _firm_levels(problem):
        reach = np.clip(level - depth, 0, _REACH * width)
        su, thickness = _summed_su(ground, depth, depth + reach)
        factor = _bounded_terzaghi(su / thickness, load, side, reach, depth)
        factors.append(np.where(thickness > 0, factor, np.inf))
    values = {"safety_factor": reduce(np.minimum, factors), "stability_number": _stability_number(problem)}
    return Outcome(values, status_where(depth > width))


@method(
    "heave.bjerrum_eide",
    structure="excavation",
    reads=_READS,
    unaffected_by=_UNAFFECTED_BY,
    title="Bjerrum and Eide's basal heave",
    outputs=(SAFETY_FACTOR, STABILITY_NUMBER),
    reference="Bjerrum and Eide (1956), Géotechnique 6(1)",
    valid="Undrained clay that fills 80 % or more of 0.7 widths under the floor.",
    cost=2e-7,
)
def bjerrum_eide_heave(problem: Problem, options: NoOptions) -> Outcome:
    """The cut as a deep footing that is unloaded.

    F = Nc·su / (γ·H + q), with Nc = 5·(1 + 0.2·H/B)·(1 + 0.2·B/L) and H/B counted up to 2.5. su is the
    average of the undrained layers over 0.7·B below the floor, or over 1.5·B where that is less. An
    average is also taken down to each firm layer (see heave.terzaghi), so that a strong layer never hides
    the soft clay above it.

    Water standing in the cut lessens the load. The wall's embedment is left out; heave.embedded counts it.
    """
    depth, (width, length) = problem.excavation.depth, _plan(problem)
    _check(problem)
    su, thin = _strength_below(problem, depth)
    factor = bjerrum_eide(su, _overburden(problem), depth, width, length)
    values = {"safety_factor": factor, "stability_number": _stability_number(problem)}
    return Outcome(values, status_where(thin))


@dataclass(frozen=True, kw_only=True)
class EmbeddedOptions:
    adhesion: Array = number("Share of su that the wall's inner face takes up", "1", 0.5, low=0, high=1)


@method(
    "heave.embedded",
    structure="excavation",
    reads=(*_READS, "wall.embedment"),
    unaffected_by={**ABOVE_THE_FLOOR, "wall.EI": "The wall is taken as too strong to bend with the clay."},
    title="Basal heave under the toe of a stiff wall",
    outputs=(SAFETY_FACTOR, STABILITY_NUMBER),
    options=EmbeddedOptions,
    reference="Eide, Aas and Jøsang (1972), Fifth European Conference on Soil Mechanics",
    valid="A wall that is strong enough to make the clay flow under its toe, such as a diaphragm wall, "
    "with clay under that toe for over half the cut's width.",
    cost=4e-7,
)
def embedded_heave(problem: Problem, options: EmbeddedOptions) -> Outcome:
    """As heave.bjerrum_eide, with the footing at the wall's toe and the clay above it held by the walls.

    F = (Nc·su + 2·α·Σsu·h·(1/B + 1/L)) / (γ·H + q). Nc is that of the depth H + D, su is averaged under the
    toe, and Σsu·h is summed over the embedment D. With no clay under the toe F is infinite. The wall's
    bending below its lowest support is not checked. The formula was not checked against the paper, and the
    default α of 0.5 is a customary value.
    """
    depth, embedment, (width, length) = problem.excavation.depth, problem.wall.embedment, _plan(problem)
    if embedment is None:
        raise InputError("heave under a toe needs the wall's embedment. Give it.", "wall.embedment")
    toe, load = depth + embedment, _overburden(problem)
    _check(problem, embedment)
    su, thin = _strength_below(problem, toe, problem.mean.wall.embedment)
    grip = 2 * options.adhesion * _summed_su(problem.ground, depth, toe)[0] * (1 / width + 1 / length)
    factor = bjerrum_eide(su, load, toe, width, length) + np.where(load > 0, grip / load, 0)
    problem.notes.assume("The wall is taken as strong enough to make the clay flow under its toe.")
    values = {"safety_factor": factor, "stability_number": _stability_number(problem)}
    return Outcome(values, status_where(thin & np.isfinite(su)))


def _strength_below(problem: Problem, level: Array, embedment: Numeric | None = None) -> tuple[Array, Array]:
    """Bjerrum and Eide's su, infinite where there is no clay; and where clay fills too little of its reach."""
    ground, width = problem.ground, _plan(problem)[0]
    full = _REACH * width
    total, filled = _summed_su(ground, level, level + full)
    su = np.fmin(total / filled, np.divide(*_summed_su(ground, level, level + _WEAK_REACH * width)))
    for firm in _firm_levels(problem, 0.0 if embedment is None else embedment)[:-1]:
        su = np.fmin(su, np.divide(*_summed_su(ground, level, np.clip(firm, level, level + full))))
    return np.where(np.isnan(su), np.inf, su), filled < 0.8 * full


def _stability_number(problem: Problem) -> Array:
    return _overburden(problem) / _strength_below(problem, problem.excavation.depth)[0]


def _bounded_terzaghi(su: Array, load: Array, side: Array, reach: Array, depth: Array) -> Array:
    on_every_strength = np.where(load > 0, (5.7 * su + side / reach) / load, np.inf)
    modest_side = np.minimum(np.minimum(side, su * depth), _MOST_RELIEF * load * reach)
    bound = np.maximum(on_every_strength, terzaghi(su, load, modest_side, reach))
    return np.minimum(terzaghi(su, load, side, reach), bound)


def _plan(problem: Problem) -> tuple[Array, Numeric]:
    """The cut's shorter side and its longer."""
    width, length = problem.excavation.width, problem.excavation.length
    if width is None:
        raise InputError("basal heave depends on the width of the cut. Give it.", "excavation.width")
    return (width, np.inf) if length is None else (np.minimum(width, length), np.maximum(width, length))


def _is_clay(layer: Layer) -> bool:
    return layer.undrained and layer.soil != "rock"


def _overburden(problem: Problem) -> Array:
    cut, ground = problem.excavation, problem.ground
    load = ground.total_stress(cut.depth) + problem.load.surcharge
    if cut.water_depth is None:
        return load
    return load - ground.water_unit_weight * np.maximum(cut.depth - cut.water_depth, 0)


def _summed_su(ground: Ground, start: Numeric, end: Numeric) -> tuple[Array, Array]:
    """The integral of su over the clay between two depths, and the thickness of that clay."""
    total, thickness = np.zeros(1), np.zeros(1)
    for layer, top, bottom in ground.spans(start, end):
        if _is_clay(layer):
            inside = np.clip(layer.bottom, top, bottom)
            total = total + layer.at("su", (top + inside) / 2) * (inside - top)
            total = total + layer.get("su").bottom * (bottom - inside)
            thickness = thickness + (bottom - top)
    return total, thickness


def _firm_levels(problem: Problem, embedment: Numeric = 0.0) -> list[Numeric]:
    """Depths at which a mechanism may end, chosen at the means. The last is the end of the clay."""
    layers, means = problem.ground.layers, problem.mean.ground.layers
    deepest = single(problem.mean.excavation.depth + embedment + _REACH * _plan(problem.mean)[0])
    levels: list[Numeric] = []
    for place, (above, below) in enumerate(pairwise(means), 1):
        if not _is_clay(above) or above.name == below.name:
            continue
        if not _is_clay(below):
            levels.append(layers[place].top)
            if not any(_is_clay(layer) and single(layer.top) < deepest for layer in means[place:]):
                return [*levels, layers[place].top]
        elif single(below.get("su").top) > single(above.get("su").bottom) * (1 + 1e-9):
            levels.append(layers[place].top)
    return [*levels, np.inf]


def _check(problem: Problem, embedment: Numeric = 0.0) -> None:
    if not problem.at_means:
        return
    ground, depth = problem.ground, problem.excavation.depth
    ground.require_depth(depth, "excavation.depth")
    ground.require_depth(depth + embedment, "wall.embedment")
    reach = depth + embedment + _REACH * _plan(problem)[0]
    layers = [layer for layer, _, _ in ground.spans(depth, reach)]
    if not any(map(_is_clay, layers)):
        raise InputError(
            "basal heave needs undrained clay under the floor. Give its su; in sand, use heave.piping.",
            f"site.{layers[0].name}.su",
        )
    if any(not layer.undrained and layer.soil == "clay" for layer in layers):
        problem.notes.warn("Clay with no su under the floor is taken as firm. Give its su.")
    if single(reach) > single(ground.bottom) and _is_clay(layers[-1]):
        problem.notes.assume("The last layer goes on below its bottom, as far as the heave reaches.")
    warn_of_uplift(problem)
    warn_if_liquefiable(problem)
