"""Runs every method once at the means of every design, so that bad input shows before work starts."""

from collections.abc import Sequence

import numpy as np

from stochpile.arrays import Array, single
from stochpile.errors import InputError
from stochpile.methods.declaration import Method, Output
from stochpile.model.notes import Note, Notes
from stochpile.model.problem import Problem
from stochpile.study.binding.design import Design
from stochpile.study.validation.boundaries import boundary_notes, refuse_if_level_only
from stochpile.study.validation.unread import Reading
from stochpile.study.validation.watching import watched

_POINTS = 81


def try_methods(
    designs: Sequence[Design],
) -> tuple[dict[str, dict[str, Output]], Array, list[Note], dict[str, Reading], dict[str, set[int]]]:
    """Each method's outputs, the grid of depths for their profiles, all notes, what each read, and its stages."""
    uses = designs[0].blueprint.uses
    found: dict[str, set[str]] = {label: set() for label in uses}
    notes = dict.fromkeys(_placeholders(designs[0]))
    readings = {label: Reading() for label in uses}
    stages: dict[str, set[int]] = {label: set() for label in uses}
    ends: list[float] = []
    for design in designs:
        design.mean.check()
        notes |= {note: None for note in design.mean.notes.found if note.kind == "warning"}
        notes |= dict.fromkeys(boundary_notes(design.mean))
    for design in designs:
        notes |= design.binding.notes.found
        for label, use in uses.items():
            own = Notes(label)
            problem = design.problem_at_means(own, np.zeros(1))
            try:
                if problem.load.deflection is not None and _ignores_deflection(use.method):
                    raise InputError(
                        "this method needs a load, not an imposed deflection.", "load.deflection"
                    )
                refuse_if_level_only(use.method, problem)
                values = use.run(watched(problem, readings[label].seen)).values
            except InputError as error:
                key = error.key or label
                named = "" if f"{key}.".startswith(f"{label}.") else f" (method {label})"
                raise InputError(error.message + named, key, error.place) from None
            found[label] |= values.keys()
            by_stage = (each.name for each in use.method.outputs if each.along == "stage")
            stages[label] |= {np.shape(values[name])[0] for name in by_stage if name in values}
            if any(output.along == "depth" and output.name in found[label] for output in use.method.outputs):
                ends += map(single, _extent(use.method, problem))
            readings[label].seen |= own.used
            readings[label].disowned |= own.ignored
            notes |= own.found
    provided = {
        label: {output.name: output for output in use.method.outputs if output.name in found[label]}
        for label, use in uses.items()
    }
    return provided, depth_grid(min(ends, default=0), max(ends, default=0)), list(notes), readings, stages


def _placeholders(design: Design) -> list[Note]:
    site = design.blueprint.templates.get("site")
    paths = site.fields["to_confirm"] if site else ()
    listed = ", ".join(paths[:6]) + f" and {len(paths) - 6} more" * (len(paths) > 6)
    text = f"These are placeholders, not measured: {listed}. Fill them in and remove site.to_confirm."
    return [Note("warning", text)] if paths else []


def _ignores_deflection(method: Method) -> bool:
    return not method.takes_deflection and any(output.name == "head_deflection" for output in method.outputs)


def _extent(method: Method, problem: Problem) -> tuple[Array | float, Array | float]:
    return method.extent(problem) if method.extent else (-problem.pile.stickup, problem.pile.length)


def depth_grid(top: float, bottom: float) -> Array:
    """Closer near the ground, where piles bend most, and with the ground line itself among its points."""
    if top == bottom == 0:
        return np.zeros(1)
    share = np.linspace(0, 1, _POINTS)
    start = max(top, 0)
    below = start + (bottom - start) * share * (0.4 + 0.6 * share)
    below[-1] = bottom
    return np.concatenate([np.linspace(top, 0, 8, endpoint=False), below]) if top < 0 else below
