"""A group's settlement, as that of a raft in the ground."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from stochpile.arrays import Array, single
from stochpile.errors import InputError
from stochpile.methods.axial import inputs
from stochpile.methods.axial.enclosed import outline
from stochpile.methods.axial.section import compliance
from stochpile.methods.declaration import Outcome, Output, method
from stochpile.methods.footing.consolidation import oedometer_strain
from stochpile.methods.footing.dissipation import Boundary, Clay, expelled_water
from stochpile.methods.outputs import SETTLEMENT
from stochpile.methods.status import status_where
from stochpile.model.ground import Layer
from stochpile.model.keys import number
from stochpile.model.problem import Problem
from stochpile.model.soil import COHESIVE, GRANULAR

_SLICE = 0.08  # growth of the logarithm of the loaded width from one slice to the next
_FELT = 0.1  # share of the effective stress above which a layer's compression matters
_PER_CONE, _PER_BLOW = 2.5, 1000.0  # the modulus over qc, and over N60 in kPa
_TINY = 1e-6  # kPa


@dataclass(frozen=True, kw_only=True)
class Options:
    raft_level: Array = number(
        "Share of the piles' bearing length that lies above the raft", "1", 2 / 3, positive=True, high=1
    )
    bearing_from: Array | None = number(
        "Depth from which the piles shed their load; by default the ground", "m", None, low=0
    )
    shaft_spread: Array = number(
        "Spread of the load above the raft, as run over depth", "1", 0, low=0, high=0.5
    )


@method(
    "axial.equivalent_raft",
    structure="group",
    title="Settlement of a pile group by an equivalent raft",
    outputs=(
        SETTLEMENT,
        Output("consolidation_settlement", "m", "Part from the consolidation of clay", role="movement"),
        Output("pile_shortening", "m", "Part from the piles' shortening", role="movement"),
        Output("raft_pressure", "kPa", "Pressure on the raft", scaled=True),
    ),
    options=Options,
    factored_loads=("vertical",),
    reads=(
        *(key for key in inputs.SHAPE if key != "pile.installation"),
        *inputs.STIFFNESS,
        *inputs.LAYOUT,
        *inputs.STRESSES,
        *inputs.BLOWS,
        *inputs.keys_in("pile", "scour", "local_scour"),
        *inputs.keys_in("layer", "modulus", "qc", "cc", "cr", "e0", "mv", "cv", "ocr"),
        *("cap.depth", "load.vertical", "load.years"),
    ),
    unaffected_by=inputs.NOT_AXIAL
    | dict.fromkeys(
        inputs.SIDEWAYS, "They tilt the group about its centre, whose settlement is the one given."
    )
    | dict.fromkeys(
        (
            *inputs.keys_in("pile", "installation", "material", "toe", "base_diameter"),
            *inputs.keys_in("layer", "alpha", "beta", "k0", "bond"),
        ),
        "The raft stands for the piles and the ground between them together.",
    ),
    reference="Terzaghi and Peck (1967); Tomlinson and Woodward (2008); AASHTO LRFD, article 10.7.2.3",
    valid="Vertical piles at up to 6 diameters, under a central load well short of their capacity.",
    cost=3e-6,
)
def equivalent_raft(problem: Problem, options: Options) -> Outcome:
    """The load acts on the group's outline two thirds of the way down the piles, and spreads below at 2 to 1.

    `bearing_from` leaves out soft ground above the stratum that carries the piles, and `raft_level: 1` suits
    piles that bear on their toes. `shaft_spread: 0.25` widens the raft as Tomlinson does. The defaults give the
    smaller raft, which is on the safe side unless there is soft ground just under the toes.

    A layer's strain is mv·Δσ, or (Cr·log(σp/σ0) + Cc·log(σ1/σp))/(1 + e0) with σp = ocr·σ0, or else Δσ/`modulus`.
    Sand and gravel with no modulus take 2.5·qc (Schmertmann 1978) or 1 MPa for each blow of N60 (Kulhawy and
    Mayne 1990, for clean sand); these two could not be checked against their sources. Rock with none is rigid, and
    so is all below the last layer. The piles' own shortening down to the raft is added.

    With `load.years`, clay that has a `cv` has drained only so far, to the sand and gravel beside it and to the
    raft. The slip of each pile past the ground around it is left out; `group.cap` gives that.
    """
    problem = problem.under_cap()
    pile, load, years, count = problem.pile, problem.load.vertical, problem.load.years, problem.group.count
    level, sides = _raft(problem, options)
    force, relief = np.maximum(load, 0), problem.ground.effective_stress(pile.scour)

    def added(depth: Array) -> Array:
        return force / ((sides[0] + depth - level) * (sides[1] + depth - level))

    def is_felt(depth: Array) -> Array:
        return added(depth) > _FELT * (problem.ground.effective_stress(depth) - relief)

    stack: list[Clay | Boundary] = [Boundary(True, np.ones(1, dtype=bool))]
    at_once = slowly = np.zeros(1)
    doubtful = (load < 0) | (problem.group.closest_spacing() > 6 * pile.diameter) & (count > 1)
    for layer, mean_layer in zip(problem.ground.layers, problem.mean.ground.layers, strict=True):
        top, bottom = np.maximum(layer.top, level), np.maximum(layer.bottom, level)
        if not (present := bottom > top).any():
            continue
        consolidates = layer.soil not in GRANULAR and (layer.has("mv") or layer.has("cc"))
        if not consolidates:
            stack.append(Boundary(layer.soil in GRANULAR, present))
        if not _is_described(layer):
            doubtful = doubtful | present & is_felt(top) & (layer.soil != "rock")
            _note_rigid(problem, layer, bool(is_felt(top).any()))
            continue
        for upper, lower in _slices(problem, mean_layer, top, bottom, level - sides[0]):
            # The mean of the added stress over the slice, exactly for a square raft.
            depth, rise = (upper + lower) / 2, np.maximum(np.sqrt(added(upper) * added(lower)), _TINY)
            strain = np.where(force > 0, _strain(layer, depth, rise, relief), 0)
            if consolidates:
                slowly = slowly + strain * (lower - upper)
                if years is not None:
                    stack.append(Clay(lower - upper, strain / rise, layer.at("cv", depth), rise))
            else:
                at_once = at_once + strain * (lower - upper)
    if years is not None:
        slowly = np.clip(expelled_water(stack, years), 0, slowly)
    shortening = force / count * compliance(pile, level)
    if problem.at_means:
        _note(problem, level, sides, bool(is_felt(problem.ground.bottom).any()))
    values = {
        "consolidation_settlement": slowly,
        "pile_shortening": shortening,
        "raft_pressure": added(level),
    }
    return Outcome({"settlement": at_once + slowly + shortening, **values}, status_where(doubtful))


def _raft(problem: Problem, options: Options) -> tuple[Array, tuple[Array, Array]]:
    """Its depth, and its width and length, m."""
    pile = problem.pile
    top = np.maximum(pile.bed, -pile.stickup)
    if options.bearing_from is not None:
        if problem.at_means and options.bearing_from > pile.length:
            raise InputError("bearing_from lies below the toes. Lessen it, or lengthen the piles.")
        top = np.clip(options.bearing_from, top, pile.length)
    above, (width, length) = options.raft_level * (pile.length - top), outline(problem)
    wider = 2 * options.shaft_spread * above
    return top + above, (width + wider, length + wider)


def _is_described(layer: Layer) -> bool:
    tested = layer.soil in GRANULAR and (layer.has("qc") or layer.knows("spt_n60"))
    return tested or any(map(layer.has, ("mv", "cc", "modulus")))


def _strain(layer: Layer, depth: Array, added: Array, relief: Array) -> Array:
    if layer.has("mv"):
        return layer.at("mv", depth) * added
    if layer.has("cc"):
        cc, before = layer.at("cc", depth), np.maximum(layer.effective_stress(depth), _TINY)
        stress = np.maximum(before - relief, _TINY)
        ocr = layer.at("ocr", depth, 1) * before / stress
        cr = layer.at("cr", depth) if layer.has("cr") else cc
        return oedometer_strain(stress, added, cc, cr, layer.at("e0", depth), ocr)
    if layer.has("modulus"):
        if layer.soil in COHESIVE:
            layer.notes.assume(
                f"Layer {layer.name}: its modulus is taken as the drained one, consolidation included."
            )
        return added * layer.series_factor("modulus") / np.maximum(layer.at("modulus", depth), _TINY)
    key, rule, factor = (
        ("qc", "2.5·qc", _PER_CONE) if layer.has("qc") else ("spt_n60", "1 MPa·N60", _PER_BLOW)
    )
    layer.notes.assume(f"Layer {layer.name}: its modulus is taken as {rule}.")
    return added * layer.series_factor(key) / np.maximum(factor * layer.at(key, depth), _TINY)


def _slices(
    problem: Problem, mean_layer: Layer, top: Array, bottom: Array, pole: Array
) -> Iterator[tuple[Array, Array]]:
    """They thicken with their distance from the `pole`, the depth from which the load seems to spread."""
    mean = problem.mean
    start = np.maximum(mean_layer.top - mean.pile.length, 0) + outline(mean)[0]
    count = 1 + int(np.log1p(single(mean_layer.thickness / start)) / _SLICE)
    growth = (bottom - pole) / (top - pole)
    return pairwise(pole + (top - pole) * growth ** (n / count) for n in range(count + 1))


def _note_rigid(problem: Problem, layer: Layer, felt: bool) -> None:
    if problem.at_means and felt and layer.soil != "rock":
        wanted = "modulus, qc or spt_n60" if layer.soil in GRANULAR else "cc and e0, its mv or its modulus"
        raise InputError(
            f"this layer settles under the group. Give its {wanted}.", f"site.{layer.name}.modulus"
        )
    problem.notes.assume(f"Layer {layer.name} is taken as rigid.")


def _note(problem: Problem, level: Array, sides: tuple[Array, Array], felt_below: bool) -> None:
    notes = problem.notes
    notes.assume(
        f"The raft is {single(sides[0]):.3g} by {single(sides[1]):.3g} m, at a depth of {single(level):.3g} m."
    )
    if problem.load.vertical < 0:
        notes.warn("The group is pulled upward, which the raft does not model. Use group.cap.")
    if felt_below and problem.ground.layers[-1].soil != "rock":
        notes.warn(
            "The load still adds over a tenth to the stress at the last layer's bottom, and nothing below it "
            "is counted. Describe the ground further down."
        )
