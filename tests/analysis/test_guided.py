import numpy as np
import pytest
from scipy import stats

import stochpile
from stochpile.analysis.guided import guided_sampling
from stochpile.analysis.searches import solve
from stochpile.analysis.surface import Surface


def test_a_study_finds_a_rare_failure_from_hundreds_of_evaluations():
    variables = {
        "strength": {"dist": "lognormal", "mean": 300, "cov": 0.15},
        "demand": {"dist": "lognormal", "mean": 120, "cov": 0.2},
    }
    study = {"variables": variables, "limits": {"holds": "strength > demand"}, "sampling": {"samples": 64}}
    found = stochpile.run(study | {"reliability": {"method": "guided", "target_cov": 0.1}})["reliability"]
    exact = np.log(2.5 * np.sqrt(1.04 / 1.0225)) / np.sqrt(np.log(1.04 * 1.0225))
    assert found["beta_low"].item() < exact < found["beta_high"].item() < exact + 0.1
    assert found["evaluations"].item() < 800


def test_a_wrong_surface_makes_no_bias(monkeypatch):
    """Its own Pf is five times too small."""
    monkeypatch.setattr(Surface, "__call__", lambda self, u: 3.5 - u[:, 0])
    found = solve(guided_sampling(2, np.random.default_rng(0), 0.1, 2000), lambda u: 3 - u[:, 0])
    assert found.pf_low < stats.norm.sf(3) < found.pf_high
    assert found.pf == pytest.approx(stats.norm.sf(3), rel=0.3)


def test_a_limit_that_ends_in_collapse_needs_no_other_estimator():
    """A wall's safety factor has no margin once it is under 1."""

    def margin(u):
        factor = np.exp(0.2 * (3.3 - u[:, 0]))
        return np.where(factor > 1, factor - 1, -np.inf)

    found = solve(guided_sampling(2, np.random.default_rng(0), 0.1, 2000), margin)
    assert found.pf == pytest.approx(stats.norm.sf(3.3), rel=0.1)


def test_a_collapse_that_no_margin_foretells_is_left_to_another_estimator():
    search = guided_sampling(2, np.random.default_rng(0), 0.1, 2000)
    assert solve(search, lambda u: np.where(u[:, 0] > 3, -np.inf, 3.5 - u[:, 1])) is None


def test_the_few_axes_that_matter_are_found_among_more_than_there_are_points():
    u = np.random.default_rng(0).standard_normal((220, 300))
    margins = 1 - 0.3 * u[:, 7] + 0.1 * u[:, 100]
    assert Surface.fitted(u[:120], margins[:120])(u[120:]) == pytest.approx(
        np.arcsinh(margins[120:]), abs=0.04
    )
