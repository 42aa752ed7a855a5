"""How near the piles' sections are to their ultimate moment."""

import numpy as np

from stochpile.arrays import Array
from stochpile.methods.declaration import Output
from stochpile.methods.lateral.section_strength import axial_limits, has_strength, ultimate_moment
from stochpile.model.cross_section import CrossSection
from stochpile.model.loads import Divisors
from stochpile.model.problem import Problem

# A model factor is on the ground and not on the section, so these are worked out from the true forces.
UTILISATION = Output(
    "section_utilisation", "1", "Moment over the ultimate moment", scaled=False, role="effect", gives_way=True
)
CRITICAL_AXIAL = Output(
    "critical_axial", "kN", "Axial force at the critical section", scaled=False, role="effect", gives_way=True
)
CRITICAL_MOMENT = Output(
    "critical_moment", "kN·m", "Moment at the critical section", scaled=False, role="effect", gives_way=True
)
DIAGRAM_AXIAL = Output("diagram_axial", "kN", "Axial force", along="diagram_point", gives_way=True)
DIAGRAM_MOMENT = Output("diagram_moment", "kN·m", "Ultimate moment", along="diagram_point", gives_way=True)
SECTION_OUTPUTS = (UTILISATION, CRITICAL_AXIAL, CRITICAL_MOMENT, DIAGRAM_AXIAL, DIAGRAM_MOMENT)
# Shares of the force that tears the section, and then of the one that crushes it.
_DIAGRAM = np.append(np.linspace(-1, 0, 12, endpoint=False), np.linspace(0, 1, 29))[:, None]
_HINGING = 0.99


def section_outputs(problem: Problem, peaks: Array, axial: Array) -> dict[str, Array]:
    """From the largest moments (sections, piles, samples) and the axial forces (piles, samples).

    There are none unless every section has a strength.
    """
    sections = [section for _, section in problem.pile.cross_sections()]
    if not all(map(has_strength, sections)):
        if any(map(has_strength, sections)):
            problem.notes.assume(
                "There is no section_utilisation, as some of the pile's sections have no strength."
            )
        return {}
    across, along = problem.divisors
    used = np.stack(
        [
            _utilisation(each, moments, axial, problem.divisors)
            for each, moments in zip(sections, peaks, strict=True)
        ]
    )
    peaks, axial = peaks * across, axial * along
    samples, flat = np.arange(used.shape[-1]), used.reshape(-1, used.shape[-1])
    section, pile = np.divmod(flat.argmax(axis=0), used.shape[1])
    values = {UTILISATION.name: flat.max(axis=0)}
    if problem.at_means:
        _note(problem, sections, values[UTILISATION.name])
    if any(axial_limits(each) for each in sections):
        values[CRITICAL_AXIAL.name] = np.broadcast_to(axial, used.shape[1:])[pile, samples]
        values[CRITICAL_MOMENT.name] = np.broadcast_to(peaks, used.shape)[section, pile, samples]
        if problem.depths is not None:
            values |= _diagram(sections, section)
    return values


def _ratio(section: CrossSection, moment: Array, axial: Array) -> Array:
    return moment / np.maximum(ultimate_moment(section, axial), 1e-3 * ultimate_moment(section, np.zeros(1)))


def _utilisation(section: CrossSection, moment: Array, axial: Array, divisors: Divisors) -> Array:
    """It stays finite, and passes 1, where the axial force alone breaks the section."""
    solved = _ratio(section, moment, axial)
    used = solved * divisors.across
    if np.any(divisors.along != 1):
        axial = axial * divisors.along
        used = _ratio(section, moment * divisors.across, axial)
    if section.hinges:
        # A hinge holds its moment just short of the ultimate one, and must still count as past it. Under
        # divided loads it forms early, and would keep the true moment from ever getting there.
        hinged = np.clip((solved - _HINGING) / (1 - _HINGING), 0, 1)
        used = used + hinged * (1 - _HINGING) + np.minimum(2 * hinged, 1) * np.maximum(solved - used, 0)
    if limits := axial_limits(section):
        squashed = np.maximum(axial / limits[0], axial / limits[1])
        used = np.maximum(used, np.minimum(squashed, 1 + 100 * (squashed - 1)))
    return used


def _diagram(sections: list[CrossSection], critical: Array) -> dict[str, Array]:
    """The interaction diagram of each sample's critical section."""
    force = moment = np.full((len(_DIAGRAM), len(critical)), np.nan)
    for index, section in enumerate(sections):
        if limits := axial_limits(section):
            own = np.abs(_DIAGRAM) * np.where(_DIAGRAM < 0, *limits)
            force = np.where(critical == index, own, force)
            moment = np.where(critical == index, ultimate_moment(section, own), moment)
    return {DIAGRAM_AXIAL.name: force, DIAGRAM_MOMENT.name: moment}


def _note(problem: Problem, sections: list[CrossSection], used: Array) -> None:
    notes = problem.notes
    notes.assume(
        "Sections are checked with no factors, at the axial force of the pile's head. Shear is not checked."
    )
    reinforced = [section for section in sections if section.reinforcement is not None]
    if any(section.bar_strength is None for section in reinforced):
        notes.assume("The bars are taken to yield at 500 MPa; give pile.bar_strength if they do not.")
    if np.any(used > 1) and any(section.yield_moment is None for section in reinforced):
        notes.warn(
            "At the means the concrete section passes its ultimate moment, but forms no hinge, so the pile may "
            "move far more than is shown. Put a limit on section_utilisation."
        )
