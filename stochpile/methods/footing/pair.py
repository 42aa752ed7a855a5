"""The difference in settlement between two like footings on a random field."""

from collections.abc import Callable

import numpy as np

from stochpile.errors import InputError
from stochpile.methods.declaration import Outcome, Output
from stochpile.methods.quiet import quietly
from stochpile.methods.strata import Strata
from stochpile.model.problem import Problem

PAIR_OUTPUTS = (
    Output("differential_settlement", "m", "Difference in settlement of the two footings", role="movement"),
    Output("angular_distortion", "1", "That difference over their spacing", role="movement"),
)


def with_second_footing(problem: Problem, settle: Callable[[Problem], Outcome]) -> Outcome:
    """Each footing takes the same load, and the column of ground under its centre."""
    first, spacing = settle(problem), problem.footing.spacing
    if spacing is None:
        return first
    if problem.has("slope"):
        raise InputError(
            "two footings need level ground. Give the slope a study of its own.", "footing.spacing"
        )
    # At the means every field is level, so its key must tell.
    if problem.at_means and not any(path.endswith(".horizontal_scale") for path in problem.inputs):
        problem.notes.warn(
            "The ground is the same under both footings, so they settle alike. Give its stiffness a "
            "scale_of_fluctuation and a horizontal_scale."
        )
    problem.notes.assume("The two footings carry the same load, and neither adds to the other's settlement.")

    def moved(own: Problem) -> dict[str, object]:
        assert own.footing.spacing is not None
        return {"site": Strata.of(own).column(own.footing.spacing)}

    with quietly(problem):
        second = settle(problem.changed(moved))
    settlements = first.values["settlement"], second.values["settlement"]
    difference = np.where(np.isinf(np.maximum(*settlements)), np.inf, np.abs(np.subtract(*settlements)))
    values = {
        **first.values,
        "differential_settlement": difference,
        "angular_distortion": difference / spacing,
    }
    return Outcome(values, np.maximum(first.status, second.status))
