"""Slopes, and the overall stability of cuts, by five methods of slices."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from stochpile.arrays import Array, Numeric
from stochpile.methods.declaration import Outcome, Output, method
from stochpile.methods.slope import checks, equilibrium
from stochpile.methods.slope.liquefied import liquefied
from stochpile.methods.slope.other_modes import judge_other_modes
from stochpile.methods.slope.outputs import SAFETY_FACTOR
from stochpile.methods.slope.section import Options, slope_of
from stochpile.methods.slope.sliding_block import MAGNITUDES, jibson_displacement
from stochpile.methods.slope.solving import Analysis, weakest
from stochpile.methods.slope.tables import THROUGH_WALL, X, Y
from stochpile.methods.status import status_where
from stochpile.model.ground import Ground, Layer, Linear
from stochpile.model.keys import flag
from stochpile.model.loads import Load
from stochpile.model.problem import Problem
from stochpile.model.slope import Circle, Slope

__all__ = ["method_of_slices"]

_CODES = {
    "ordinary": equilibrium.ORDINARY,
    "bishop": equilibrium.BISHOP,
    "janbu": equilibrium.JANBU,
    "spencer": equilibrium.SPENCER,
    "morgenstern_price": equilibrium.MORGENSTERN_PRICE,
}
_ON_CIRCLES = (
    *("surface", "circle", "tension_crack", "drawdown", "least_depth", "phreatic", "ru"),
    *("surcharge_between", "anchors", "walls"),
)
_READS = (
    *(f"slope.{key}" for key in _ON_CIRCLES),
    *("site.water_depth", "site.water_unit_weight", "layer.bottom_line"),
    *(f"layer.{key}" for key in ("unit_weight", "su", "phi", "cohesion", "dr", "qc", "spt_n", "spt_n60")),
    *("layer.bond", "layer.alpha", "layer.beta", "layer.fines", "layer.fs"),
    *(
        f"load.{key}"
        for key in ("surcharge", "seismic_h", "seismic_v", "pga", "magnitude", "lines", "strips")
    ),
    *(
        "excavation.depth",
        "excavation.water_depth",
        "excavation.berm",
        "wall.embedment",
        "wall.backfill_slope",
    ),
    *(f"excavation.stages.{key}" for key in ("dig", "water_depth", "install", "remove")),
    *(f"wall.supports.{key}" for key in ("depth", "spacing", "inclination", "tendon_strength")),
    *(f"wall.supports.{key}" for key in ("free_length", "bond_length", "diameter")),
)
_SHARED: dict[str, object] = {
    "structure": "slope",
    "outputs": (
        SAFETY_FACTOR,
        Output("circle_x", "m", "Slip circle's centre x"),
        Output("circle_y", "m", "Slip circle's centre y"),
        Output("circle_radius", "m", "Slip circle's radius"),
        Output("entry_x", "m", "x of the slip's head"),
        Output("exit_x", "m", "x of the slip's foot"),
        Output("yield_acceleration", "1", "Yield acceleration, in g", unsafe="low", gives_way=True),
        Output(
            "displacement",
            "m",
            "Displacement in the earthquake",
            scaled=False,
            role="movement",
            gives_way=True,
        ),
        Output("slip_x", "m", "x along the slip", along="slip_point", gives_way=True),
        Output("slip_y", "m", "y along the slip", along="slip_point", gives_way=True),
    ),
    "unaffected_by": {
        **dict.fromkeys(
            (
                "wall.EI",
                "wall.supports.stiffness",
                *(f"wall.supports.{key}" for key in ("prestress", "warming", "length", "expansion")),
                "layer.k",
                "layer.kh",
                "layer.k0",
            ),
            "Stiffness and initial stress do not change the load at which the ground collapses.",
        ),
        "wall.friction": "It acts inside the sliding mass.",
        "neighbour": "It describes a building whose damage is judged; its weight is among the loads.",
        "excavation.drawdown": "The water is taken as it stood, which is the worse case.",
        **dict.fromkeys(
            ("excavation.width", "excavation.length"),
            "The far side and the ends of a cut can only add support, so plane strain is on the safe side.",
        ),
    },
    "cost": 5e-4,
}
_CIRCULAR: dict[str, object] = {
    **_SHARED,
    "reads": _READS,
    "valid": "Circular slips in plane strain, inside the described ground; mα at least 0.2 at the foot.",
}
_ANY_SHAPE: dict[str, object] = {
    **_SHARED,
    "reads": (*_READS, "slope.slip"),
    "valid": "Slips in plane strain, inside the described ground; mα at least 0.2.",
}


def method_of_slices(
    surface: Sequence[tuple[float, float]],
    unit_weight: Numeric,
    cohesion: Numeric,
    phi: Numeric,
    *,
    ru: Numeric = 0.0,
    circle: tuple[float, float, float] | None = None,
    base: float | None = None,
    method: str = "bishop",
    least_depth: float = 0.0,
) -> Array:
    """Factor of safety of a slope of one soil, for each sample of its properties.

    Parameters
    ----------
    surface : (x, y) points, m
    unit_weight, cohesion, phi : kN/m³, kPa and degrees
    ru : pore pressure over the total vertical stress
    circle : the centre's x and y, and the radius; when absent the critical circle is searched for
    base : the lowest y of the search; by default two heights of the slope under its toe
    method : ordinary, bishop, janbu, spencer or morgenstern_price
    least_depth : m; the search leaves out slips that are shallower
    """

    def one(value: Numeric) -> Array:
        return np.atleast_1d(np.asarray(value, dtype=float))

    high, low = max(y for _, y in surface), min(y for _, y in surface)
    given = {"unit_weight": one(unit_weight), "cohesion": one(cohesion), "phi": one(phi)}
    bottom = one(3 * (high - low) if base is None else high - base)
    layer = Layer("soil", "sand", one(0), bottom, {key: Linear(value, value) for key, value in given.items()})
    slope = Slope(
        surface=tuple((one(x), one(y)) for x, y in surface),
        circle=None if circle is None else Circle(x=one(circle[0]), y=one(circle[1]), radius=one(circle[2])),
        ru=one(ru),
        least_depth=one(least_depth),
    )
    slope.check()
    load = Load(surcharge=one(0), seismic_h=one(0), seismic_v=one(0))
    problem = Problem({"site": Ground([layer], one(np.inf), one(9.81)), "slope": slope, "load": load})
    with np.errstate(all="ignore"):
        return weakest(problem, Analysis(_CODES[method], Options())).factor


@dataclass(frozen=True, kw_only=True)
class JanbuOptions(Options):
    corrected: bool = flag("Apply Janbu's correction factor")


@method(
    "slope.ordinary",
    title="Ordinary method of slices",
    options=Options,
    reference="Fellenius (1936)",
    **_CIRCULAR,
)
def ordinary(problem: Problem, options: Options) -> Outcome:
    """Moments about the circle's centre, with no forces between slices.

    F = Σ(c·l + N′·tan φ) / Σ W·sin α, with N′ = W·cos α − u·l; no slice's strength falls below zero. F is
    too low on deep circles and under high pore pressure or free water. Loads, water, reinforcement and the
    search are as for slope.bishop.
    """
    return _analyse(problem, options, equilibrium.ORDINARY)


@method(
    "slope.bishop",
    title="Bishop's simplified method",
    options=Options,
    reference="Bishop (1955)",
    **_CIRCULAR,
)
def bishop(problem: Problem, options: Options) -> Outcome:
    """Moments about the circle's centre, with horizontal forces between slices.

    F = Σ[(c·b + (W − u·b)·tan φ)/mα] / Σ W·sin α, with mα = cos α + sin α·tan φ/F. Undrained layers have
    c = su and φ = 0. u is the water's depth over the base times γw, or ru times the soil's weight if that
    is more. Free water presses on the surface. An earthquake adds kh·W at each slice's centroid and leaves
    (1 − kv)·W of its weight; it does not act on surcharge or free water.

    With `slope.tension_crack` every slip starts at the bottom of a vertical crack, whose water pushes on it.
    With `slope.drawdown` the free water falls, and the pore pressure under it loses the share `response` of the
    head that was lost above it (B̄, after Bishop 1954 and Morgenstern 1963). Undrained layers keep their su.

    With `load.pga`, `yield_acceleration` is the least kh at which some slip has F = 1, whatever `load.seismic_h`
    is. `displacement` is that of a rigid sliding block (Jibson 2007), with `load.magnitude` if it is given. Its
    `scatter` is a standard normal input of each sample, unless the option sets it: 0 gives the median.

    An anchor or nail pulls along its axis, where it crosses the circle, with the least of its tendon, its
    bond behind the circle, and its head plus its bond in front. The pull along the circle, and the friction
    from the pull across it, count as strength, and so are divided by F. Prestress adds nothing.

    Without `slope.circle` every sample gets its own search, on each face and beside each load, among
    slips that reach `slope.least_depth` under the surface. A warning says if, at the means, a slip of another
    shape is over 5 % less safe. A sample whose circle touches an end of the surface or the bottom of the ground is
    `outside_range`. Rock with no strength given is a firm base. Without a `slope` section the study's cut
    is analysed, with the wall at x = 0, the original ground at y = 0 and circles that pass under the wall's
    toe. F is then the least of the finished cut and of `excavation.stages`.
    """
    return _analyse(problem, options, equilibrium.BISHOP)


@method(
    "slope.janbu",
    title="Janbu's simplified method",
    options=JanbuOptions,
    reference="Janbu (1973)",
    **_ANY_SHAPE,
)
def janbu(problem: Problem, options: JanbuOptions) -> Outcome:
    """Horizontal forces on the whole mass, with no shear between slices.

    F = Σ[(c·b + (W − u·b)·tan φ)/(mα·cos α)] / Σ W·tan α. `corrected: true` multiplies it by
    1 + b1·(d/L − 1.4·(d/L)²), the usual fit to Janbu's chart, with d the slip's depth under its chord L, and
    b1 = 0.69 without friction, 0.31 without cohesion and 0.5 with both. Loads, water and reinforcement are as
    for slope.bishop, and slips of any shape as for slope.spencer.
    """
    return _analyse(problem, options, equilibrium.JANBU_CORRECTED if options.corrected else equilibrium.JANBU)


@method("slope.spencer", title="Spencer's method", options=Options, reference="Spencer (1967)", **_ANY_SHAPE)
def spencer(problem: Problem, options: Options) -> Outcome:
    """Both forces and moments, with parallel forces between slices.

    F and the angle of those forces are solved for together. Some circles with a steep head have no such
    angle; they take Bishop's F, which balances the moments, and are `outside_range` if they govern. Loads,
    water, reinforcement and the search for circles are as for slope.bishop.

    `slope.slip` gives a slip of any shape; where no angle balances it, Janbu's corrected F stands in. With
    `slips: any` each sample is searched for chains of 16 straight pieces as well as for circles. The search
    leaves out chains that are steeper than 80°. One that no angle balances, or whose mα falls under 0.2, must be
    5 % less safe than the others to govern. It favours those that curve one way, except where they follow a
    boundary.
    """
    return _analyse(problem, options, equilibrium.SPENCER)


@method(
    "slope.morgenstern_price",
    title="Morgenstern and Price's method",
    options=Options,
    reference="Morgenstern and Price (1965)",
    **_ANY_SHAPE,
)
def morgenstern_price(problem: Problem, options: Options) -> Outcome:
    """As slope.spencer, with forces between slices that are level at the slip's ends and steepest between them.

    The shear between slices is λ·sin(π·s) times the thrust, where s runs from 0 at the head to 1 at the foot.
    F and λ are solved for together.
    """
    return _analyse(problem, options, equilibrium.MORGENSTERN_PRICE)


def _analyse(problem: Problem, options: Options, code: int) -> Outcome:
    problem = liquefied(problem, options)
    load, slope = problem.load, slope_of(problem)
    analysis = Analysis(code, options, load.pga is not None)
    if problem.at_means:
        checks.check(problem, analysis)
    found = weakest(problem, analysis)
    values = {"safety_factor": found.factor, "entry_x": found.path[X, 0], "exit_x": found.path[X, -1]}
    if slope.circle is not None or (slope.slip is None and options.slips == "circular"):
        values |= dict(zip(("circle_x", "circle_y", "circle_radius"), found.circle, strict=True))
    if problem.depths is not None or problem.at_means:
        values |= {"slip_x": found.path[X], "slip_y": found.path[Y]}
    doubtful = found.remarks > 0
    if load.pga is not None:
        moved = jibson_displacement(found.yielding, load.pga, load.magnitude, options.scatter)
        values |= {"yield_acceleration": found.yielding, "displacement": moved}
        if load.magnitude is not None:
            doubtful = doubtful | (load.magnitude != np.clip(load.magnitude, *MAGNITUDES))
    if problem.at_means:
        checks.judge_slip(problem, analysis, found)
        judge_other_modes(problem, analysis._replace(yielding=False), found)
    return Outcome(values, status_where(doubtful, undefined=found.remarks & THROUGH_WALL > 0))
