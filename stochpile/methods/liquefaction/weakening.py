"""The one way in which a method's ground is weakened by each sample's liquefaction."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from stochpile.arrays import Array, single
from stochpile.methods.liquefaction import assessment
from stochpile.methods.liquefaction.assessment import DEEPEST, State, in_level_ground, may_liquefy, saturated
from stochpile.methods.liquefaction.consequences import pressure_ratio, volumetric_strain
from stochpile.model.ground import Layer
from stochpile.model.keys import flag
from stochpile.model.problem import Problem
from stochpile.model.shaken import ShakenGround, Slice, Weakening

# A method with the option reads these. Piles read `load.spread` too.
READS = ("load.pga", "load.magnitude", "site.triggering_error", "layer.fs", "layer.fines")
# The thickness of slices, m: in a layer whose safety factor at the means is under `_SAFE`, and in any other.
_THIN, _THICK, _SAFE = 1.5, 6.0, 2.5
_PROBES = np.array([[0.02], [0.5], [0.98]])


@dataclass(frozen=True, kw_only=True)
class Liquefiable:
    liquefaction: bool = flag("Weaken the ground that liquefies under load.pga")


def weakened(problem: Problem, options: Liquefiable, as_strength: bool = False) -> Problem:
    """The problem in a `ShakenGround`, if the options ask for that and there is an earthquake.

    The saturated part of each layer that may liquefy is cut into slices. Each has its `weakening` and a lowered
    `p_multiplier`; or else, `as_strength`, a φ that falls to nothing while its cohesion rises to the residual
    strength.
    """
    if not isinstance(options, Liquefiable):
        return problem
    if not options.liquefaction:
        _note_firm(problem)
        return problem
    if not assessment.is_shaken(problem):
        problem.notes.assume("Where there is no load.pga, nothing liquefies.")
        problem.notes.used.add("load.magnitude")
        return problem
    if as_strength:
        # The ground under a footing or in a slope is not scoured along with a pile that the study has too.
        problem = _without_pile(problem)
    mean = problem.mean
    plans = [_plan(problem, *pair) for pair in zip(problem.ground.layers, mean.ground.layers, strict=True)]
    shaken = problem.changed(lambda each: {"site": _shaken(each, plans, as_strength)})
    if problem.at_means:
        _note(shaken)
    return shaken


def _note_firm(problem: Problem) -> None:
    """Of an earthquake in a study that leaves the option off."""
    if not problem.at_means:
        return
    load = problem.load
    shaken = load.pga is not None and (load.pga.any() or "load.pga" in problem.varying)
    names = [
        layer.name
        for layer in (problem.ground.layers if shaken else ())
        if may_liquefy(layer) and single(np.subtract(*saturated(problem, layer))) < 0
    ]
    if not names:
        problem.warn_ignored("load.pga", "load.magnitude", "load.spread")
        return
    problem.notes.used.update(("load.magnitude", "load.spread"))
    problem.notes.warn(
        f"The earthquake is left out, though the ground may liquefy ({', '.join(dict.fromkeys(names))}). "
        "Give the option liquefaction: true, and the structure's inertia as a load."
    )


def _without_pile(problem: Problem) -> Problem:
    sections = {name: section for name, section in problem.sections.items() if name != "pile"}
    return replace(problem, sections=sections, means=problem.means and _without_pile(problem.means))


def _plan(problem: Problem, layer: Layer, mean_layer: Layer) -> tuple[bool, int, bool]:
    """Whether a layer has a part above its slices, how many those are, and whether it has a part below them."""
    if not may_liquefy(layer):
        return False, 0, False
    spans = [(each, *saturated(own, each)) for own, each in ((problem, layer), (problem.mean, mean_layer))]
    if not any((bottom > top).any() for _, top, bottom in spans):
        return False, 0, False
    _, top, bottom = spans[1]
    count = 1
    if single(bottom - top) > _THIN:
        least = in_level_ground(problem.mean, mean_layer, top + (bottom - top) * _PROBES).safety_factor.min()
        count = int(np.ceil(single(bottom - top) / (_THIN if least < _SAFE else _THICK) - 1e-9))
    above = any((top > each.top).any() for each, top, _ in spans)
    return above, count, any((bottom < each.bottom).any() for each, _, bottom in spans)


def _shaken(problem: Problem, plans: list[tuple[bool, int, bool]], as_strength: bool) -> ShakenGround:
    ground, layers = problem.ground, list[Layer]()
    strained: list[tuple[Array, Array, Array, Array]] = []
    for layer, (above, count, below) in zip(ground.layers, plans, strict=True):
        if not count:
            layers.append(replace(layer))
            continue
        top, bottom = saturated(problem, layer)
        edges = [top, *(top + (bottom - top) * (i / count) for i in range(1, count)), bottom]
        middles = top + (bottom - top) * ((np.arange(count) + 0.5) / count)[:, None]
        state = State(*np.broadcast_arrays(*in_level_ground(problem, layer, middles)))
        pressure, multiplier, shear = (
            pressure_ratio(state.safety_factor),
            state.multiplier,
            state.shear_strain,
        )
        volume = volumetric_strain(shear, state.density)
        layers += [Slice.of(layer, layer.top, top)] * above
        for i, (upper, lower) in enumerate(pairwise(edges)):
            weakening = Weakening(pressure[i], state.residual_ratio[i] * state.stress[i])
            changes: Mapping[str, Array]
            if as_strength:
                changes = _strength(layer, middles[i], weakening)
            else:
                changes = {"p_multiplier": multiplier[i] * _given(layer, "p_multiplier", middles[i], 1.0)}
            layers.append(Slice.of(layer, upper, lower, changes, weakening))
            if as_strength:
                # Layers of one name are averaged, which would hide a weak slice.
                layers[-1].name = f"{layer.name} (saturated, {len(strained) + 1})"
            strained.append((upper, lower, volume[i], shear[i]))
        layers += [Slice.of(layer, bottom, layer.bottom)] * below
    settlement, sheared = (_summed_upward(strained, column) for column in (2, 3))
    factor = None if as_strength else assessment.spread_per_strain(problem)[0]
    spread = () if factor is None else tuple((depth, factor * strain) for depth, strain in sheared)
    return ShakenGround.of(ground, layers, settlement or None, spread or None)


def _given(layer: Layer, key: str, depth: Array, default: float) -> Array | float:
    return layer.at(key, depth) if layer.has(key) else default


def _strength(layer: Layer, depth: Array, weakening: Weakening) -> dict[str, Array]:
    ratio, residual = weakening
    if layer.undrained:
        su = layer.at("su", depth)
        return {"su": su - ratio * np.maximum(su - residual, 0)}
    friction = (1 - ratio) * np.tan(np.radians(layer.at("phi", depth)))
    cohesion = (1 - ratio) * _given(layer, "cohesion", depth, 0.0) + ratio * residual
    return {"phi": np.maximum(np.degrees(np.arctan(friction)), 1e-3), "cohesion": cohesion}


def _summed_upward(
    strained: list[tuple[Array, Array, Array, Array]], column: int
) -> tuple[tuple[Array, Array], ...]:
    """The [depth, movement] points of one kind of strain, from the top down."""
    points, total = list[tuple[Array, Array]](), np.zeros(1)
    for each in reversed(strained):
        upper, lower = each[:2]
        if not points or points[-1][0] is not lower:
            points.append((lower, total))
        total = total + np.where(lower > upper, each[column] * (lower - upper), 0)
        points.append((upper, total))
    return tuple(reversed(points))


def _note(problem: Problem) -> None:
    notes, ground = problem.notes, problem.ground
    assessment.note_curve(problem)
    slices = [layer for layer in ground.layers if isinstance(layer, Slice) and layer.weakening]
    liquefied = [
        each.whole.name for each in slices if each.weakening and single(each.weakening.pressure_ratio) == 1
    ]
    names = ", ".join(dict.fromkeys(liquefied)) or "none"
    notes.assume(
        f"Each sample's ground is weakened down to {DEEPEST:g} m. Layers that liquefy at the means: {names}."
    )
    notes.assume(
        "load.pga shakes only the ground; the structure's inertia is among the loads that are given."
    )
    if np.isinf(ground.water_depth).all():
        notes.warn("The ground is dry, so nothing liquefies. Give site.water_depth if there is water.")
