"""A slope's factor of safety by finite elements, with no assumed shape of slip."""

from itertools import pairwise

import numpy as np

from stochpile.arrays import Array, single
from stochpile.errors import InputError
from stochpile.methods.declaration import Outcome, Picture, method
from stochpile.methods.finite_elements.analysis import MeshOptions, Model, or_unsolved, require_size
from stochpile.methods.finite_elements.grid import Grid
from stochpile.methods.finite_elements.ground import STIFFNESS_KEYS, STRENGTH_KEYS, Soils, note_base
from stochpile.methods.finite_elements.hillside import Hillside, surface_of
from stochpile.methods.slope.other_modes import NOTABLY_LESS, judge_vertical_shaking, judge_water
from stochpile.methods.slope.outputs import SAFETY_FACTOR
from stochpile.methods.status import status_where
from stochpile.model.lines import height_at, left_to_right
from stochpile.model.problem import Problem
from stochpile.numerics.continuum.collapse import Collapse, Samples, reduced, rigid_plastic
from stochpile.numerics.continuum.links import NO_LINKS, columns, laws
from stochpile.numerics.continuum.solver import Shape, Solution, at_rest

_DRY = -1e6
_AT_THE_EDGE = 0.05  # the share of a mechanism along the mesh's edge at which the edge matters


class _Slope(Model[MeshOptions]):
    def __init__(self, mean: Problem, options: MeshOptions) -> None:
        for key in ("anchors", "walls"):
            if getattr(mean.slope, key):
                raise InputError(
                    "slope.finite_element has no reinforcement. Use a method of slices.", f"slope.{key}"
                )
        soils = Soils.of(mean, options.drainage, level=False)
        self.hillside = Hillside(soils, options.density)
        self.elements = require_size(len(self.hillside.mesh.elements), options)
        grid = self.hillside.grid(soils)
        samples = [self._samples(grid, way) for way in _ways(mean)]
        self.body = rigid_plastic(grid.mesh, self.hillside.free, samples[0])
        self.starts = [reduced(self.body, sample) for sample in samples]
        weakest = min(self.starts, key=lambda start: single(start.solution.value))
        base, ends = self.hillside.edges
        moves = weakest.solution.tables["moves"]
        self.confined = grid.share_of_mechanism(moves, ends) > _AT_THE_EDGE
        self.confined |= not soils.on_rock and grid.share_of_mechanism(moves, base) > _AT_THE_EDGE
        note_base(soils, soils.strata.datum - grid.y.min())
        x = np.linspace(grid.x.min(), grid.x.max(), 1000)
        judge_water(
            mean, x, height_at(surface_of(mean), x[:, None])[:, 0], _water_level(soils, x[:, None])[:, 0]
        )
        if self.confined:
            mean.notes.warn(
                "The mechanism reaches the edge of the described ground, so F may be too high. Describe the "
                "ground further and deeper, or end it with a layer of rock."
            )

    def outcome(self, problem: Problem, options: MeshOptions) -> Outcome:
        found = self._solve(self.hillside.grid(Soils.of(problem, options.drainage, level=False)))
        solved = np.all([each.solved for each in found], 0)
        factor = np.where(solved, np.min([each.value for each in found], 0), np.nan)
        return Outcome({"safety_factor": factor}, or_unsolved(status_where(self.confined), solved))

    def picture(self, problem: Problem, options: MeshOptions) -> Picture:
        grid = self.hillside.grid(Soils.of(problem, options.drainage, level=False))
        weakest = min(self._solve(grid, ("moves",)), key=lambda each: single(each.value))
        return grid.picture(-self._samples(grid, 1).initial[:, :, 1], weakest.tables["moves"], True)

    def _solve(self, grid: Grid, wanted: tuple[str, ...] = ()) -> list[Solution]:
        pairs: list[tuple[Collapse, int]] = list(zip(self.starts, _ways(grid.soils.problem), strict=True))
        return [start.like(self._samples(grid, way), wanted) for start, way in pairs]

    def _samples(self, grid: Grid, way: int) -> Samples:
        """In effective stress, with the water's gradient as a force on the ground."""
        problem, points = grid.soils.problem, grid.points
        load, water, weight = problem.load, problem.ground.water_unit_weight, points.unit_weight
        left, right, _, _ = grid.quarters
        head, before, after = (_water_level(grid.soils, x) for x in (points.x, left, right))
        downward = (1 - load.seismic_v) * weight - water * grid.submerged(head)
        fall = np.maximum(before - points.y, 0) - np.maximum(after - points.y, 0)
        dead = grid.weight(downward, way * load.seismic_h * weight + water * fall / (right - left))
        stress = grid.overburden(downward)
        if problem.slope.ru.any():
            excess = np.maximum(
                problem.slope.ru * grid.overburden(weight) - water * np.maximum(head - points.y, 0), 0
            )
            dead, stress = (
                dead - grid.mesh.inner_forces(grid.shapes, at_rest(excess, excess)),
                stress - excess,
            )
        for start, end in _loaded(problem):
            shares = grid.mesh.strip_forces(self.hillside.top, grid.x, start, end)
            dead = dead - columns(0.0, shares * load.surcharge)
        initial = at_rest(0.7 * stress, stress)
        return Samples(
            Shape(grid.shapes, NO_LINKS.arms), points.strength, laws(0), dead, 0 * dead[..., :1], initial
        )


def _water_level(soils: Soils, x: Array) -> Array:
    """A water table that is given by its depth follows the surface where that is lower."""
    problem, mean = soils.problem, soils.problem.mean
    if problem.slope.phreatic is not None and mean.slope.phreatic is not None:
        problem.warn_ignored("site.water_depth")
        return height_at(left_to_right(problem.slope.phreatic, mean.slope.phreatic), x)
    level = np.maximum(soils.strata.datum - problem.ground.water_depth, _DRY)
    if np.isinf(single(mean.ground.water_depth)) or single(mean.ground.water_depth) < 0:
        return level + 0 * x
    return np.minimum(level, height_at(surface_of(problem), x))


def _loaded(problem: Problem) -> list[tuple[Array, Array]]:
    """The ranges of x that carry the surcharge."""
    between, surface = problem.slope.surcharge_between, surface_of(problem)
    if between is not None:
        return [(np.minimum(*between), np.maximum(*between))]
    if not problem.load.surcharge.any():
        return []
    levels = np.array([single(y) for _, y in surface_of(problem.mean)])
    crest = np.flatnonzero(np.minimum(levels[1:], levels[:-1]) > levels.max() - 1e-9)
    if not len(crest):
        raise InputError(
            "no level crest carries load.surcharge. Give the two x between which it acts.",
            "slope.surcharge_between",
        )
    problem.notes.assume("The surcharge acts on the level crest.")
    ends = [np.array([-np.inf]), *(x for x, _ in surface[1:-1]), np.array([np.inf])]
    return [(ends[place], ends[place + 1]) for place in crest]


def _ways(problem: Problem) -> list[int]:
    """The ways along x in which an earthquake may push."""
    mean = problem.mean
    if not (mean.load.seismic_h.any() or "load.seismic_h" in mean.varying):
        return [1]
    levels = [single(y) for _, y in surface_of(mean)]
    falls = {1 if after < before else -1 for before, after in pairwise(levels) if after != before}
    return sorted(falls) if falls and mean.slope.surcharge_between is None else [-1, 1]


@method(
    "slope.finite_element",
    structure="slope",
    title="Strength reduction by finite elements",
    outputs=(SAFETY_FACTOR,),
    options=MeshOptions,
    reads=(
        *(*STRENGTH_KEYS, "layer.bottom_line", "load.surcharge", "load.seismic_h", "load.seismic_v"),
        *(f"slope.{key}" for key in ("surface", "phreatic", "ru", "surcharge_between")),
    ),
    unaffected_by=dict.fromkeys(
        (*STIFFNESS_KEYS, "layer.k", "layer.kh"),
        "Stiffness and initial stress do not change the load at which the ground collapses.",
    ),
    reference="Griffiths and Lane (1999), Géotechnique 49(3); Davis (1968)",
    valid="An unreinforced slope in plane strain, of ground that does not soften; F is held between 0.2 and 100.",
    cost=4e-3,
    draw=_Slope.draw,
)
def finite_element(problem: Problem, options: MeshOptions) -> Outcome:
    """F is the divisor of c, tan φ and tan ψ at which the ground can no longer carry its loads.

    The ground is rigid-plastic: Tresca's where it is undrained and Mohr–Coulomb's elsewhere, with no tension
    crack. It finds its own mechanism, through weak seams and through random fields in two dimensions. Where
    `dilation` ψ is less than φ, c and tan φ are multiplied by Davis's cos ψ·cos φ/(1 − sin ψ·sin φ), at the
    reduced angles. ψ is zero unless given; the methods of slices are nearest to ψ = φ.

    Water, `ru`, surcharge and earthquakes are as for slope.bishop. The ground is level beyond the ends of the
    surface. It stands on the first rock with no strength given, or else ends with the last layer; a mechanism
    that reaches that end at the means draws a warning. There is no least depth of slip, so a face with no
    cohesion fails at its skin.
    """
    if not problem.has("slope"):
        raise InputError(
            "the study needs a 'slope' section. For a cut with a wall, use wall.finite_element.", "slope"
        )
    outcome = _Slope.analyse(problem, options)
    if problem.at_means:
        notable = NOTABLY_LESS * outcome.values["safety_factor"]
        judge_vertical_shaking(
            problem, lambda other: bool(_Slope.analyse(other, options).values["safety_factor"] < notable)
        )
    return outcome
