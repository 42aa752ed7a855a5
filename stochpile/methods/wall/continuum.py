"""A wall built in stages in ground that is an elastic continuum."""

import functools
from collections.abc import Sequence

import numpy as np

from stochpile.arrays import Array
from stochpile.methods.declaration import Outcome, method
from stochpile.methods.wall import inputs
from stochpile.methods.wall.construction import StagedWall
from stochpile.methods.wall.half_plane import MODES, Modes, build_in_continuum
from stochpile.methods.wall.soil import Soil
from stochpile.methods.wall.solver import Work
from stochpile.methods.wall.staged import (
    STAGED_OUTPUTS,
    StagedOptions,
    staged_outcome,
    wall_extent,
)
from stochpile.methods.wall.stepping import Given, Results, State
from stochpile.model.ground import Layer
from stochpile.model.problem import Problem

_NORMS = np.sqrt([1.0, *[2.0] * (MODES - 1)])


@functools.cache
def _melan_terms() -> Array:
    """−ln|z − c|, −ln(z + c), 2cz/(z + c)², 1 and δ(z − c) on a face of unit height, between its cosines."""
    cells = 600
    edges = np.linspace(0, 1, cells + 1)
    middles = (edges[:-1] + edges[1:]) / 2

    def cell_means(gap: Array) -> Array:
        twice_summed = gap * gap * (np.log(np.maximum(np.abs(gap), 1e-300)) - 1.5) / 2
        return np.diff(np.diff(twice_summed, axis=0), axis=1) * cells**2

    z, c = middles[:, None], middles
    direct, image = cell_means(edges[:, None] - edges), -cell_means(edges[:, None] + edges)
    terms = np.array([direct, image, 2 * z * c / (z + c) ** 2, np.ones_like(direct)])
    waves = np.cos(np.pi * np.arange(MODES) * z) * _NORMS / cells
    between = np.einsum("tin,im->tmn", np.einsum("tij,jn->tin", terms, waves), waves)
    return np.ascontiguousarray(np.array([*between, np.eye(MODES)]) * _NORMS[:, None] * _NORMS)


class _InContinuum(StagedWall):
    least_elements = 16

    @staticmethod
    def elastic_columns(soil: Soil, layer: Layer, depth: Array) -> Sequence[Array]:
        poisson = layer.at("poisson", depth, 0.5 if soil.undrained(layer) else 0.3)
        return soil.value(layer, "modulus", depth), poisson

    def solve(self, given: Given, results: Results, state: State) -> None:
        mesh, length = self.mesh, self.problem.excavation.length
        lengths = mesh.in_lanes(
            5 * mesh.toe if length is None else np.maximum(mesh.take(length), 3 * mesh.toe)
        )
        rooms = Work.of(mesh.elements), Modes.of(mesh.elements)
        build_in_continuum(given, results, state, lengths, _melan_terms(), *rooms)


@method(
    "wall.continuum",
    structure="wall",
    reads=(*inputs.STAGED, "excavation.length"),
    unaffected_by=inputs.STAGED_UNAFFECTED,
    title="Staged wall in an elastic continuum",
    outputs=STAGED_OUTPUTS,
    options=StagedOptions,
    extent=wall_extent,
    reference="Melan (1932); Mindlin (1936); Vaziri, Simpson, Pappin and Simpson (1982)",
    valid="A long wall in a cut wider than the wall is high; deep ground of gently varying modulus.",
    cost=4e-4,
)
def continuum(problem: Problem, options: StagedOptions) -> Outcome:
    """As `wall.springs`, but a pressure at one depth moves the ground at every depth.

    Each side is half of an elastic half-space whose surface is the ground on that side. A line load Q at
    depth c moves its face, at depth z, by twice Mindlin's displacement summed along a long wall of length B:
    Q/(4π·G·(1 − ν)) times (3 − 4ν)·ln(B/|z − c|) + (5 − 12ν + 8ν²)·ln(B/(z + c)) + 2cz/(z + c)²
    − 4(1 − ν)(1 − 2ν). The wall slips past the ground wherever the pressure reaches a limit.

    B is `excavation.length`, but at least three times the wall's height; without one, five times. In
    layered ground G is the geometric mean of those at z and c, and ν the average over the face. That is an
    approximation which overlooks the ground below the toe. The other wall of the cut, heave, and arching
    beyond the limits are left out.
    """
    if problem.excavation.length is None:
        problem.notes.assume(
            "The wall is five times as long as it is high, as excavation.length is not given."
        )
    return staged_outcome(problem, options, _InContinuum)
