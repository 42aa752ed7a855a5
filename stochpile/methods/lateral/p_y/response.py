"""Rows of piles under a study's loads and head condition, with the outputs of the lateral family."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from stochpile.arrays import Array, Numeric, single
from stochpile.methods.along_pile import Actions, actions_of, value_at
from stochpile.methods.declaration import Outcome
from stochpile.methods.lateral.cautions import warn_of_held_moment, warn_of_yield
from stochpile.methods.lateral.p_y.first_guess import ladder_for
from stochpile.methods.lateral.p_y.notes import note
from stochpile.methods.lateral.p_y.soils import ZERO
from stochpile.methods.lateral.p_y.solver import FIXED, NO_LADDER, Options, Piles, Response, Row
from stochpile.methods.lateral.p_y.utilisation import section_outputs
from stochpile.methods.outputs import PROFILES
from stochpile.methods.status import Status
from stochpile.model.loads import Load
from stochpile.model.problem import Problem

_PROFILE_ELEMENTS = 100


def respond(
    problem: Problem,
    options: Options,
    multipliers: Sequence[Numeric],
    counts: Sequence[Numeric],
    total: int,
    whole: bool = False,
) -> tuple[Outcome, Response]:
    """Rows of so many piles, `total` in all, share one deflection, and the moment and vertical load equally.

    Profiles are those of the first row. The `whole` calculation adds what acts along the piles, and checks
    their sections.
    """
    load = problem.load
    piles = Piles(problem, options, total, actions=actions_of(problem) if whole else Actions())
    rows = loaded_rows(load, multipliers, counts, total)
    found = solve_study(
        problem, piles, rows, problem.depths, ladder=ladder_for(problem, options, piles, total)
    )
    each, status = found.each, found.whole["status"].astype(np.int8)
    values = {
        "head_deflection": each["deflection"][0] if load.deflection is None else load.deflection,
        "ground_deflection": each["ground_deflection"][0],
        "head_rotation": each["rotation"][0],
        "max_moment": each["max_moment"].max(axis=0),
        "head_load": load.horizontal if load.deflection is None else _total(rows, each["shear"]),
        "capacity": found.whole["capacity"],
    }
    if whole:
        values["max_shear"] = each["max_shear"].max(axis=0)
        values |= section_outputs(problem, found.peaks, load.vertical[None] / total)
    if problem.depths is not None:
        values |= _profiles(problem, problem.depths, piles, rows, found)
    if piles.inelastic and not piles.plan.softening and load.deflection is None:
        status[np.abs(load.horizontal) > values["capacity"]] = Status.COLLAPSED
    if status.any():
        values |= _without_equilibrium(problem, values, status)
    if problem.at_means:
        note(problem, options, piles, values["ground_deflection"])
        warn_of_held_moment(problem)
        if not piles.inelastic:
            warn_of_yield(problem, values["max_moment"])
        if np.isinf(values["capacity"]).all():
            del values["capacity"]
    return Outcome(values, np.maximum(status, outside_range(problem, piles))), found


def loaded_rows(
    load: Load, multipliers: Sequence[Numeric], counts: Sequence[Numeric], total: int
) -> list[Row]:
    share, deflection = load.divided(total) if total > 1 else load, load.deflection
    return [
        Row(multiplier, count, ZERO if deflection is None else deflection, ZERO, share.moment, share.vertical)
        for multiplier, count in zip(multipliers, counts, strict=True)
    ]


def _profiles(
    problem: Problem, depths: Array, piles: Piles, rows: Sequence[Row], found: Response
) -> dict[str, Array]:
    """The forces come from a finer mesh, which follows the cusp of a clay's reaction where y turns."""
    fine = solve_study(problem, piles.refined(_PROFILE_ELEMENTS), rows, depths)
    y, _, moment, shear, _ = np.where(fine.whole["status"] > 0, found.profiles[0], fine.profiles[0])
    slip = y - value_at(piles.actions.movement, depths)
    largest, reaction = found.each["max_moment"][0], rows[0].multiplier * piles.reactions(depths, slip)
    profiles = (*found.profiles[0, :2], np.clip(moment, -largest, largest), shear, reaction)
    return {output.name: profile for output, profile in zip(PROFILES, profiles, strict=True)}


def _total(rows: Sequence[Row], values: Array) -> Array:
    return sum((row.count * value for row, value in zip(rows, values, strict=True)), ZERO)


def solve_study(
    problem: Problem,
    piles: Piles,
    rows: Sequence[Row],
    depths: Array | None = None,
    springs: bool = False,
    ladder: Array = NO_LADDER,
) -> Response:
    """`Piles.solve` under the study's load or deflection and its head condition; profiles are the first row's."""
    pile, mean = problem.pile, problem.mean.pile
    solve = partial(piles.solve, depths=depths, shown=0, springs=springs)
    load = problem.load.horizontal if problem.load.deflection is None else None
    if pile.rotational_stiffness is not None:
        return solve(rows, load, np.minimum(pile.rotational_stiffness, FIXED), ladder=ladder)
    if "pile.fixity" not in problem.varying and single(mean.head_fixity) in (0, 1):
        return solve(rows, load, FIXED * mean.head_fixity, ladder=ladder)
    fixity = pile.head_fixity

    def restrained(shear: Array) -> tuple[list[Row], Response]:
        held = piles.solve(rows, shear, FIXED)
        moments = np.where(held.whole["status"] > 0, 0, held.each["moment"])
        return [
            row._replace(moment=row.moment + fixity * (m - row.moment))
            for row, m in zip(rows, moments, strict=True)
        ], held

    free = piles.solve(rows, load)
    if load is None:
        # The shear that the restraint belongs to is found between those of a free and of a fixed head.
        ends = [_total(rows, found.each["shear"]) for found in (free, piles.solve(rows, None, FIXED))]

        def miss(shear: Array) -> Array:
            return _total(rows, piles.solve(restrained(shear)[0]).each["shear"]) - shear

        before, shear = ends[0], ends[0] + 0.999 * fixity * (ends[1] - ends[0])
        missed = miss(before)
        for _ in range(5):
            now = miss(shear)
            moves = np.abs(now - missed) > 1e-9 * np.abs(shear)
            onward = np.where(moves, shear - now * (shear - before) / (now - missed), shear)
            before, missed, shear = shear, now, np.clip(onward, np.minimum(*ends), np.maximum(*ends))
    partly, held = restrained(shear if load is None else load)
    found = solve(partly, load)
    capacities = [
        np.where(share > 0, share * end.whole["capacity"], 0)
        for share, end in ((1 - fixity, free), (fixity, held))
    ]
    status = np.maximum(found.whole["status"], held.whole["status"])
    return found._replace(whole={**found.whole, "capacity": capacities[0] + capacities[1], "status": status})


def _without_equilibrium(problem: Problem, values: dict[str, Array], status: Array) -> dict[str, Array]:
    """A collapsed pile moves without bound, the way it is pushed; its forces have no value."""
    load = problem.load
    push = load.horizontal if load.deflection is None else load.deflection
    lever = problem.pile.stickup + 2 / 3 * problem.pile.length
    endless = np.where(status == Status.COLLAPSED, np.copysign(np.inf, push * lever + load.moment), np.nan)
    given = {"capacity", *["head_load"] * (load.deflection is None)}
    moves = {"head_deflection", "ground_deflection", "head_rotation"}
    return {
        name: np.where(status > 0, endless if name in moves else np.nan, value)
        for name, value in values.items()
        if name not in given
    }


def outside_range(problem: Problem, piles: Piles) -> Array:
    pile, outside = problem.pile, np.zeros(1, bool)
    for layer, curve in zip(problem.ground.layers, piles.soils.curves, strict=False):
        for name, (low, high) in curve.valid.items():
            for value in (
                [(pile.length - pile.bed) / pile.diameter] if name == "slenderness" else layer.get(name)
            ):
                outside = outside | (((value < low) | (value > high)) & (layer.top < pile.length))
    return outside.astype(np.int8)
