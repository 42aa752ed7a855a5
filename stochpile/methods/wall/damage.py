"""Distortion, strain and damage of a building that follows the ground. They serve any method that moves it."""

from collections.abc import Callable

import numpy as np

from stochpile.arrays import Array, Numeric
from stochpile.methods.declaration import Grading, Output
from stochpile.model.excavation import Neighbour

__all__ = ["boscardin_cording_strain", "building_damage", "burland_strain"]

DAMAGE_GRADING = Grading("tensile_strain", (5e-4, 7.5e-4, 1.5e-3, 3e-3))
_POINTS = 33  # along the building, at which its bending is judged
_STIFFNESS_RATIO = 2.6  # E/G of masonry

DAMAGE_OUTPUTS = (
    Output("neighbour_settlement", "m", "Largest settlement of the neighbour", scaled=True, role="movement"),
    Output("angular_distortion", "1", "Angular distortion of the neighbour", scaled=True, role="movement"),
    Output("tensile_strain", "1", "Tensile strain in the neighbour", scaled=True, role="movement"),
    Output(
        "damage_class",
        "1",
        "Damage class of the neighbour",
        meanings=("negligible", "very_slight", "slight", "moderate", "severe"),
        scaled=False,
        role="movement",
        grading=DAMAGE_GRADING,
    ),
)


def boscardin_cording_strain(distortion: Numeric, stretch: Numeric) -> Array:
    """The principal tensile strain εh/2 + √((εh/2)² + (β/2)²) of a wall that is sheared and stretched.

    Parameters
    ----------
    distortion : the angular distortion β
    stretch : the horizontal strain εh

    References
    ----------
    Boscardin and Cording (1989), Journal of Geotechnical Engineering 115(1); Mohr's circle of strain.
    """
    return (stretch + np.hypot(stretch, distortion)) / 2


def burland_strain(deflection_ratio: Numeric, slenderness: Numeric, stretch: Numeric, hogging: bool) -> Array:
    """The greater of the bending and the diagonal tensile strain in a building that bends as a deep beam.

    Δ/L = εb·(L/12t + 3·I·E/(2·t·L·H·G)) = εd·(1 + H·L²·G/(18·I·E)), with E/G = 2.6. The neutral axis lies t
    from the edge in tension: at the base in hogging (t = H, I = H³/3), and else at mid-height (t = H/2,
    I = H³/12). With εh the strains are εb + εh and 0.35·εh + √((0.65·εh)² + εd²).

    Parameters
    ----------
    deflection_ratio : Δ/L, the greatest departure from the chord over the chord's length
    slenderness : L/H
    stretch : the horizontal strain εh

    References
    ----------
    Burland and Wroth (1974); Burland (1995). Checked against Timoshenko's beam, not the papers.
    """
    edge, inertia = (1.0, 1 / 3) if hogging else (0.5, 1 / 12)
    shear = inertia * _STIFFNESS_RATIO
    bending = deflection_ratio * edge / (slenderness / 12 + 1.5 * shear / slenderness)
    diagonal = deflection_ratio / (1 + slenderness**2 / (18 * shear))
    return np.maximum(bending + stretch, 0.35 * stretch + np.hypot(0.65 * stretch, diagonal))


def building_damage(
    building: Neighbour, settlement: Callable[[Array], Array], sideways: Callable[[Array], Array]
) -> dict[str, Array]:
    """The values of `DAMAGE_OUTPUTS`.

    The angular distortion is the steepest slope across one bay, with nothing taken off for tilt. The
    horizontal strain is the average over the building, and compression counts as none. The tensile strain is
    the greater of `boscardin_cording_strain` and `burland_strain`.

    Parameters
    ----------
    settlement, sideways : the ground's movement down and towards the cut in m, at distances from the wall
        of shape (points, samples) or (points, 1)
    """

    def places(count: int) -> Array:
        return building.distance + building.length * np.linspace(0, 1, count)[:, None]

    steps = np.diff(settlement(places(building.bays + 1)), axis=0)
    distortion = np.abs(steps).max(axis=0) * building.bays / building.length
    near, far = sideways(places(2))
    stretch = building.stretch * np.maximum(near - far, 0) / building.length
    settled = settlement(places(_POINTS))
    below_chord = settled - settled[0] - (settled[-1] - settled[0]) * np.linspace(0, 1, _POINTS)[:, None]
    strain = boscardin_cording_strain(distortion, stretch)
    for departure, hogging in ((below_chord.max(axis=0), False), (-below_chord.min(axis=0), True)):
        bent = burland_strain(
            departure / building.length, building.length / building.height, stretch, hogging
        )
        strain = np.maximum(strain, bent)
    return {
        "neighbour_settlement": settled.max(axis=0),
        "angular_distortion": distortion,
        "tensile_strain": strain,
        "damage_class": DAMAGE_GRADING.of(strain),
    }
