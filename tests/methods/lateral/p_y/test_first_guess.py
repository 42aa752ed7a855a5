from pathlib import Path

import numpy as np
import pytest

import stochpile
from stochpile.methods.lateral.p_y.first_guess import ladder_for
from stochpile.methods.lateral.p_y.solver import Options, Piles, Row

STUDY = Path(__file__).parents[4] / "configs" / "rare-failure.yaml"


def sampled(normals, **changes):
    design = stochpile.load(STUDY, changes).design()
    return design.evaluate(normals(design.dimension)).problem


def wide(dimension):
    return 1.5 * np.random.default_rng(0).standard_normal((200, dimension))


@pytest.mark.parametrize(
    "changes", [{}, {"pile.scour": {"dist": "uniform", "low": 0, "high": 2}}, {"pile.stickup": 3}]
)
def test_the_ladder_saves_iterations_and_leaves_the_equilibrium(changes):
    problem = sampled(wide, **changes)
    piles = Piles(problem)
    plain, guided = (
        piles.solve([Row()], problem.load.horizontal, **more)
        for more in ({}, {"ladder": ladder_for(problem, Options(), piles, 1)})
    )
    np.testing.assert_array_equal(guided.whole["status"], plain.whole["status"])
    solved = plain.whole["status"] == 0
    for name in ("deflection", "max_moment"):
        np.testing.assert_allclose(guided.each[name][0, solved], plain.each[name][0, solved], rtol=2e-4)
    assert np.mean(guided.whole["iterations"]) < np.mean(plain.whole["iterations"]) - 0.5


def test_a_sample_off_the_ladder_changes_no_bit_of_its_neighbours():
    design = stochpile.load(STUDY).design()
    normals = wide(design.dimension)[:8]
    alone = design.evaluate(normals).output("lateral.p_y", "head_deflection")
    far = np.vstack([normals, 8 * np.eye(design.dimension), -8 * np.eye(design.dimension)])
    np.testing.assert_array_equal(design.evaluate(far).output("lateral.p_y", "head_deflection")[:8], alone)
