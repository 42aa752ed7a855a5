"""What the methods on p–y curves assume and warn of."""

from dataclasses import replace

import numpy as np

from stochpile.arrays import Array, single
from stochpile.errors import InputError
from stochpile.methods.lateral.inputs import count_as_read
from stochpile.methods.lateral.p_y.soils import STIFF_CLAY_FROM
from stochpile.methods.lateral.p_y.solver import Options, Piles
from stochpile.model.curves.declaration import CURVES, Curve
from stochpile.model.ground import Layer
from stochpile.model.problem import Problem

_STRENGTHS = ("su", "qc", "spt_n", "spt_n60")
_WEDGE_DIAMETERS, _WEDGE_TOLERANCE = 5, 0.1


def note(problem: Problem, options: Options, piles: Piles, deflection: Array, checked: bool = False) -> None:
    """`deflection` is that at the ground line, m. A `checked` pile has a section_utilisation and no capacity."""
    notes, pile = problem.notes, problem.pile
    count_as_read(problem)
    used = {
        layer.name: (layer, curve)
        for layer, curve in zip(problem.ground.layers, piles.soils.curves, strict=False)
    }
    listed = "; ".join(f"{name}: {curve.name}" for name, (_, curve) in used.items())
    notes.assume(f"{'Cyclic' if piles.plan.cyclic else 'Static'} p–y curves. {listed}.")
    for name, (layer, curve) in used.items():
        if (
            curve.takes("phi")
            and not curve.takes("cohesion")
            and layer.has("cohesion")
            and layer.get("cohesion").top.any()
        ):
            notes.warn(f"Layer {name} is drained and takes a sand's curve, which ignores its cohesion.")
        if layer.has("su") and not layer.curve and curve.takes("phi") and not curve.takes("su"):
            notes.warn(
                f"Layer {name} is {layer.soil} and takes the curve {curve.name}, which ignores its su. If that is "
                "a residual strength, give the layer 'curve: matlock'."
            )
        if curve.name == "welch_reese" and _just_stiff(problem, layer, piles.plan.cyclic, deflection):
            notes.warn(
                f"Layer {name} takes matlock up to a mean su of 96 kPa and welch_reese above, which under this "
                "load is the softer, so a stronger clay can deflect more. Give the layer a curve to keep one."
            )
        if layer.points and not curve.takes("points"):
            notes.warn(f"Layer {name}: its points are ignored, because its curve is {curve.name}.")
        if piles.plan.cyclic and not curve.takes("cyclic", "cycles"):
            notes.warn(f"The curve {curve.name} has no cyclic form, so it ignores load.cycles.")
        if not curve.diameters[0] <= single(pile.diameter) <= curve.diameters[1]:
            notes.warn(
                "The curve {} was fitted to diameters of {:g} to {:g} m.".format(curve.name, *curve.diameters)
            )
        if curve.name not in CURVES.built_in:
            notes.assume(
                f"The curve {curve.name} is not built in. {' '.join(curve.description.split())}".strip()
            )
            _check_shape(problem, layer, curve, piles)
    if piles.plan.softening:
        notes.assume("The capacity counts softening springs with what they keep at large deflection.")
    if problem.load.vertical.any():
        notes.assume(
            "The vertical load acts undiminished down to the toe; the capacity leaves out its effect."
        )
    unyielding = [each for _, each in pile.cross_sections() if each.cracks and each.yield_moment is None]
    if unyielding and checked and all(each.reinforcement is not None for each in unyielding):
        notes.assume("The concrete cracks, but forms no hinge; section_utilisation checks its strength.")
    elif unyielding:
        notes.warn("The concrete cracks but never yields. Give pile.yield_moment.")
    if pile.local_scour.any():
        notes.assume("Under the scour hole, the overburden returns over 1.5 times the hole's depth.")
    if pile.ground_slope.any():
        notes.assume("The slope weakens the ground near the surface. It is taken to be stable itself.")
    if pile.shape != "circle":
        notes.assume("The p–y curves take the width that faces the load as the diameter.")
    if options.wedge_su is None and any(curve.may_average for curve in piles.soils.curves):
        _warn_of_local_strength(problem, options, piles)
    for (_, section), hinge in zip(pile.cross_sections(), piles.hinge_moments, strict=True):
        if section.yield_moment is not None and single(hinge) < 0.999 * single(section.yield_moment):
            notes.warn(
                "The section hinges below its yield_moment, so a limit that compares max_moment with that "
                "cannot fail. Lower yield_moment to the plastic moment under the axial load, or to the last "
                "moment of moment_curvature."
            )


def _check_shape(problem: Problem, layer: Layer, curve: Curve, piles: Piles) -> None:
    """Refuse a curve that the solver would take for something that it is not."""
    top, bottom = (single(end) for end in layer.span(problem.pile.bed, problem.pile.length))
    y = single(problem.pile.diameter) * np.append(0, np.geomspace(1e-6, 1e9, 100))
    p = piles.reactions(top + (bottom - top) * np.array([0.02, 0.5, 0.98]), np.tile(y, (3, 1)))
    falls = np.any(p < (1 - 1e-6) * np.maximum.accumulate(p, axis=1))
    if bottom > top and not (np.all(p >= 0) and np.all(p[:, 0] <= 1e-3 * p[:, 30])):
        fault = "must give a p that starts from 0, and is never negative or undefined"
    elif bottom > top and falls and not piles.softening:
        fault = "falls after a peak. Declare it with softens='always', and end it with with_limit"
    else:
        return
    raise InputError(f"the p–y curve {curve.name} {fault}.", f"site.{layer.name}.curve")


def _just_stiff(problem: Problem, layer: Layer, cyclic: bool, deflection: Array) -> bool:
    """Whether an su that varies has only just changed a shallow layer's default curve, and for a softer one."""
    if layer.curve or not any(f"site.{layer.name}.{key}" in problem.varying for key in _STRENGTHS):
        return False
    diameter, su = single(problem.pile.diameter), single(sum(layer.get("su")) / 2)
    past_y50 = np.any(np.abs(deflection) > 2.5 * layer.get("eps50").top * diameter)
    return single(layer.top) < 8 * diameter and su < 1.3 * STIFF_CLAY_FROM and bool(cyclic or past_y50)


def _warn_of_local_strength(problem: Problem, options: Options, piles: Piles) -> None:
    """Compare the two forms by their resistance near the surface, weighted towards it as deflection is."""
    pile, share = problem.pile, (np.arange(40) + 0.5) / 40
    reach = min(_WEDGE_DIAMETERS * single(pile.diameter), single(pile.length - pile.bed))
    depths, far = single(pile.bed) + reach * share, np.full((len(share), 1), 10 * single(pile.diameter))
    layers = zip(problem.ground.layers, piles.soils.curves, strict=False)
    inside = [(depths >= x.top) & (depths < x.bottom) for x, curve in layers if curve.may_average]
    weights = (1 - share) * np.any(inside, axis=0)
    published = Piles(problem, replace(options, wedge_su="average"))
    local, average = (weights @ one.reactions(depths, far)[:, 0] for one in (piles, published))
    if abs(local - average) > _WEDGE_TOLERANCE * average:
        problem.notes.warn(
            "The curve welch_reese takes the su at each spring. As published it takes the average su above, "
            f"which here gives over 10 % {'less' if average < local else 'more'} resistance near the surface. "
            "Set the option wedge_su to average, or to local to keep this."
        )
