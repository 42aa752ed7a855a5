"""A wall built in stages on springs that yield."""

from collections.abc import Sequence

import numpy as np

from stochpile.arrays import Array, Numeric
from stochpile.methods.declaration import Outcome, method
from stochpile.methods.wall import inputs
from stochpile.methods.wall.construction import StagedWall
from stochpile.methods.wall.soil import Soil
from stochpile.methods.wall.solver import Work
from stochpile.methods.wall.staged import (
    STAGED_OUTPUTS,
    StagedOptions,
    staged_outcome,
    wall_extent,
)
from stochpile.methods.wall.stepping import Given, Results, State, build_on_springs
from stochpile.model.ground import Layer
from stochpile.model.problem import Problem

__all__ = ["schmitt_modulus"]


def schmitt_modulus(modulus: Numeric, bending_stiffness: Numeric) -> Array:
    """kh = 2.1·E^(4/3)/EI^(1/3) in kN/m³, for E in kPa and a wall's EI in kN·m²/m (Schmitt 1995).

    Parameters
    ----------
    modulus : E, the soil's modulus, kPa
    bending_stiffness : EI of the wall, kN·m²/m
    """
    return 2.1 * modulus * np.cbrt(modulus / bending_stiffness)


class _OnSprings(StagedWall):
    @staticmethod
    def elastic_columns(soil: Soil, layer: Layer, depth: Array) -> Sequence[Array]:
        problem = soil.problem
        if layer.has("kh") or not layer.knows("modulus"):
            return (soil.value(layer, "kh", depth, instead="modulus"),)
        assert problem.wall.EI is not None
        problem.notes.assume(f"Layer {layer.name}: kh = 2.1·E^(4/3)/EI^(1/3) (Schmitt 1995).")
        if problem.at_means and np.any(layer.top < wall_extent(problem)[1]):
            problem.notes.warn(
                "kh comes from modulus by Schmitt's rule, whose springs are stiff and leave out the movement "
                "of the ground as a whole. The deflection and the moment can be many times too small. "
                "Give kh from local experience, or compare with wall.continuum."
            )
        return (schmitt_modulus(layer.at("modulus", depth), problem.wall.EI),)

    def solve(self, given: Given, results: Results, state: State) -> None:
        build_on_springs(given, results, state, Work.of(self.mesh.elements))


@method(
    "wall.springs",
    structure="wall",
    reads=(*inputs.STAGED, "layer.kh"),
    unaffected_by={
        "excavation.length": inputs.PLANE["excavation.length"],
        **inputs.STAGED_UNAFFECTED,
        "excavation.width": "kh stands for all the ground in front, however wide.",
    },
    title="Staged wall on elasto-plastic springs",
    outputs=STAGED_OUTPUTS,
    options=StagedOptions,
    extent=wall_extent,
    reference="Haliburton (1968); Schmitt (1995)",
    valid="A vertical elastic wall that moves less than a tenth of its height. Heave and slip are not in it.",
    cost=5e-5,
)
def springs(problem: Problem, options: StagedOptions) -> Outcome:
    """An elastic beam between two beds of springs, taken through the stages of construction.

    Each side starts at rest. Its pressure changes by K0 times any change of vertical stress and by kh times
    the wall's movement, and stays between the active and passive limits of `wall.cantilever`. A spring that
    has yielded unloads elastically from where it is. kh is the layer's, as pressure over deflection for a
    metre of wall; else it is Schmitt's, with `modulus` for his oedometric one, which draws a warning
    as it can understate deflection and moment several times over. Surcharges arrive with the first stage.
    With `existing_loads`, line, strip and point loads press on both sides from the start, and move nothing.
    Water is as in `wall.cantilever`.

    A support is jacked to its prestress and then locked, after which its force changes by its stiffness.
    Without one, an anchor is strand (195 GPa, 1860 MPa) of its `tendon_strength`, which stretches over the
    free length and half the bond, and any other support is rigid. It can go slack, and does not yield: past
    its `tendon_strength` the sample is `outside_range`, so set a limit on `support_force_1` and so on.
    The vertical parts of the forces are summed in `vertical_load`, for `wall.bearing`. A strut's `warming`
    lengthens it by α·ΔT·L at the end of each stage, and passes.
    Without `excavation.stages` the cut is dug to `clearance`
    below each support in turn, and the water follows the floor down.

    Berms and an aquifer are as in `wall.cantilever`. So are the limits in an earthquake, which strikes the
    finished cut: the rise of the active pressure is a load on the wall, and the passive limit falls. That
    suits a wall that can yield; a basement that cannot takes more.

    The settlement behind the wall is `settlement_ratio` times its largest deflection, in Hsieh and Ou's
    (1998) trough, with that of any drawdown added. A `neighbour` follows the ground and does not stiffen it.
    Neither these nor the outputs along `stage` include the earthquake.

    Scalar outputs are the largest of any stage, and profiles those of the last, with envelopes beside them.
    With `excavation.at_stage` both are those at the end of that stage.
    `safety_factor` is the least, over the stages and over the rigid rotations that the supports allow, of
    the moment of the resisting pressures over that of the driving ones, water included, and with undrained
    ground counted as in `wall.cantilever`. At 1 the wall is `collapsed`.
    The wall's own strength is not in it: set a limit on `max_moment`.
    """
    return staged_outcome(problem, options, _OnSprings)
