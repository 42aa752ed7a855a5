"""Two footings on a random field, and moduli from tests."""

import numpy as np
import pytest

import stochpile


def study(layer, method="footing.settlement", site=None, **footing):
    return {
        "site": {"layers": [{"soil": "sand", "bottom": 40, "unit_weight": 19, **layer}], **(site or {})},
        "footing": {"shape": "square", "width": 2, **footing},
        "load": {"vertical": 600},
        "methods": [method],
    }


@pytest.mark.parametrize("spacing", [4, 25])
def test_the_difference_has_the_variance_that_the_fields_correlation_gives(spacing):
    """Settlement is linear in mv, so two columns are correlated as the field is."""
    mv = {"dist": "normal", "mean": 1e-4, "cov": 0.15, "scale_of_fluctuation": 3, "horizontal_scale": 20}
    loaded = stochpile.load(study({"soil": "clay", "mv": mv}, "footing.consolidation", spacing=spacing))
    assert not any("settle alike" in note.text for note in loaded.notes)
    design = loaded.design()
    sampled = design.evaluate(np.random.default_rng(0).standard_normal((2000, design.dimension)))
    alone, difference, distortion = (
        sampled.output("footing.consolidation", name)
        for name in ("settlement", "differential_settlement", "angular_distortion")
    )
    assert np.mean(difference**2) == pytest.approx(2 * alone.var() * -np.expm1(-2 * spacing / 20), rel=0.1)
    assert distortion == pytest.approx(difference / spacing)


def test_ground_without_a_horizontal_scale_is_warned_of():
    with pytest.warns(stochpile.StudyWarning, match="settle alike"):
        assert stochpile.calculate(study({"modulus": 2e4}, spacing=6)).differential_settlement.item() == 0


@pytest.mark.parametrize(
    ("test", "name", "modulus"), [({"qc": 8000}, "cone", 20000), ({"spt_n60": 20}, "spt", 10000)]
)
def test_a_modulus_comes_from_the_cone_or_the_spt_when_asked_for(test, name, modulus):
    def settlement(*keys, **more):
        return stochpile.calculate(study(*keys, **more)).settlement.item()

    expected = settlement({"modulus": modulus})
    assert settlement(test, {"use": "footing.settlement", "form": "elastic"}) == pytest.approx(expected)
    assert settlement(test, site={"correlations": [f"modulus_from_{name}"]}) == pytest.approx(expected)
    assert settlement(test) != pytest.approx(expected)


def test_years_that_the_elastic_form_leaves_out_are_warned_of():
    with pytest.warns(stochpile.StudyWarning, match="no account of load.years"):
        stochpile.calculate(study({"modulus": 2e4}) | {"load": {"vertical": 600, "years": 30}})
