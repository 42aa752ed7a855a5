"""One step of elasto-plastic movement, in ground that may stiffen with stress and harden in shear."""

from typing import NamedTuple

import numpy as np

from stochpile.arrays import Array
from stochpile.numerics.continuum.body import Body
from stochpile.numerics.continuum.links import UNLIMITED, Links, columns
from stochpile.numerics.continuum.plasticity import FAILURE_RATIO
from stochpile.numerics.continuum.solver import Shape, Solution, first_numbers, solve
from stochpile.numerics.continuum.state import HIGH, LOW, MOVEMENT, REACTION, SHARES

TOLERANCE = 3e-3
REFERENCE_STRESS = 100.0  # kPa
# The stiffness of ground with no confinement is that under this share of the reference.
_LEAST_CONFINEMENT = 0.05
_SOFTER = 0.17  # the metric over the stiffness, tuned for speed


class Material(NamedTuple):
    """Each has the shape (elements, 4, 1 or samples). Moduli are those at the reference stress.

    Attributes
    ----------
    friction, dilation : tan φ and tan ψ
    modulus : the elastic one, for unloading
    softness : that over the initial modulus of the hyperbola; zero where the ground does not harden
    """

    cohesion: Array
    friction: Array
    dilation: Array
    modulus: Array
    poisson: Array
    exponent: Array
    softness: Array

    def only(self, kept: Array) -> "Material":
        return Material(*(part[kept] for part in self))

    def under(self, stress: Array) -> tuple[Array, Array, Array]:
        """The elastic modulus, the deviator at failure and the share of that mobilised, at these stresses."""
        centre = (stress[:, :, 0] + stress[:, :, 1]) / 2
        radius = np.sqrt((stress[:, :, 0] - centre) ** 2 + stress[:, :, 2] ** 2)
        high, low = np.maximum(centre + radius, stress[:, :, 3]), np.minimum(centre - radius, stress[:, :, 3])
        reference = self.cohesion + REFERENCE_STRESS * self.friction + 1e-9
        strength = np.maximum(self.cohesion - high * self.friction, 1e-3 * reference)
        failure = 2 * strength * (self.friction + np.sqrt(1 + self.friction**2))
        modulus = self.modulus * np.maximum(strength / reference, _LEAST_CONFINEMENT) ** self.exponent
        return modulus, failure, np.clip((high - low) / failure, 1e-6, 1)

    def started(self, stress: Array) -> Array:
        """Four stresses, with a fifth column for the plastic shear strain that has just hardened to them."""
        modulus, failure, share = self.under(stress)
        strain = (
            2 * failure / modulus * share * np.maximum(self.softness / (1 - FAILURE_RATIO * share) - 1, 0)
        )
        return columns(*np.moveaxis(stress, 2, 0), strain, axis=2)


class Step(NamedTuple):
    """A body at the start of a step, with the load at its end.

    Attributes
    ----------
    laws : as from `links.laws`
    compliance, traction : (links, 2, ·), the links' elastic strains for unit forces, and their forces
    gaps : (links, ·), how far each has opened or gone slack, which it must make up before it bears again
    stress : as from `Material.started`
    """

    shape: Shape
    material: Material
    laws: Array
    compliance: Array
    traction: Array
    gaps: Array
    stress: Array
    dead: Array

    def after(self, links: Links, found: Solution) -> "Step":
        traction = found.tables["traction"]
        gaps = (
            self.gaps
            + (links.strains(found.tables["moves"]) - self.compliance * (traction - self.traction))[:, 0]
        )
        opens, slackens = self.laws[:, HIGH] < UNLIMITED, self.laws[:, LOW] > -UNLIMITED
        gaps = opens * np.maximum(gaps, 0) + slackens * np.minimum(gaps, 0)
        return self._replace(traction=traction, gaps=gaps, stress=found.tables["stress"])


def moduli(modulus: Array, poisson: Array) -> tuple[Array, Array]:
    """G and Lamé's λ."""
    shear = modulus / (2 + 2 * poisson)
    return shear, 2 * shear * poisson / (1 - 2 * poisson)


def moved(body: Body, step: Step, least: Array) -> Solution:
    """Under the dead load. The tolerance is on the largest movement plus `least`."""
    given = {**_tables(body, step), "numbers": first_numbers(least)}
    return solve(body, step.shape, MOVEMENT, TOLERANCE, given, ("blended",))


def pushed(body: Body, step: Step, live: Array, distance: Array) -> Solution:
    """With the multiple of `live`, which is the solution's value, that moves it through `distance`."""
    given = {**_tables(body, step), "live": live, "numbers": first_numbers(distance)}
    return solve(body, step.shape, REACTION, TOLERANCE, given, ("blended",))


def _tables(body: Body, step: Step) -> dict[str, Array]:
    material, stress = step.material, np.moveaxis(step.stress, 2, 0)
    modulus, failure, share = material.under(step.stress)
    shear, lame = moduli(modulus, material.poisson)
    bulk, metric_shear, metric_bulk = (
        lame + shear / 1.5,
        body.shear[..., None],
        (body.lame + body.shear / 1.5)[..., None],
    )
    shares = shear / (shear + metric_shear), bulk / (bulk + metric_bulk)
    compliance, unloading = 1 / (shares[0] * metric_shear), 2 * failure / modulus
    sine, rise = (tangent / np.sqrt(1 + tangent**2) for tangent in (material.friction, material.dilation))
    elastic = (
        *(*stress[:4], *shares, shares[1] * metric_bulk * compliance - 2 / 3, compliance),
        *(unloading * material.softness, unloading, stress[4], (sine - rise) / (1 - sine * rise)),
    )
    springs = body.springs[..., None]
    passed = 1 / (1 + springs * step.compliance)
    offsets = (1 - passed) * step.traction + passed * springs * columns(step.gaps, 0.0)
    return {
        "strength": columns(material.cohesion, material.friction, material.friction, axis=2),
        "elastic": columns(*elastic, axis=2),
        "stress": columns(*stress[:4], np.where(material.softness > 0, share, 1), 0.0, axis=2),
        "laws": columns(
            *(row for part in (step.laws[:, :SHARES], passed, offsets) for row in part.swapaxes(0, 1))
        ),
        "traction": columns(*step.traction.swapaxes(0, 1), 0.0),
        "dead": step.dead,
    }


def metric(material: Material, stress: Array) -> tuple[Array, Array]:
    """G and λ, (elements, 4). They are less than the ground's own, since some of that yields."""
    shear, lame = moduli(material.under(stress)[0], material.poisson)
    soft = _SOFTER * shear / np.maximum(material.softness, 1)
    return soft[..., 0], (_SOFTER * lame + soft)[..., 0]
