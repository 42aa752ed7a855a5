"""The joint iteration against the nested one, which shares only the springs' laws and the beam's elements with it."""

import numpy as np
import pytest

import stochpile
from stochpile.engine.blocks import normals
from stochpile.methods.group.cap import jointly, nested
from stochpile.methods.status import Status
from tests.methods.group.groups import CLAY, SAND, SQUARE, D, study


def scattered(mean, cov=0.3):
    return {"dist": "lognormal", "mean": mean, "cov": cov}


LOADS = {"horizontal": scattered(900), "vertical": scattered(3000), "moment": 2000}
STEEL = {"EI": None, "E": 2e8, "wall": 0.012, "yield_stress": scattered(3.5e5, 0.07), "head": "fixed"}
CONCRETE = {"EI": None, "E": 3e7, "reinforcement": 0.02, "cover": 0.06, "concrete_strength": 3.5e4}
SPREAD = {"ground_movement": [[0, scattered(0.05)], [3, 0]], "distributed": [[0, 20], [2, 0]]}
RAKED = SQUARE | {"rake": [0.2, 0, -0.1]}
STUDIES = {
    "steel": study("group.cap", RAKED, LOADS, **STEEL),
    "buried": study(
        {"use": "group.cap", "table": "aashto"}, SQUARE, LOADS | SPREAD, SAND, **CONCRETE, head="fixed"
    )
    | {"cap": {"width": 5, "thickness": 1, "depth": 1}},
    "across": study({"use": "group.cap", "cross_load": 400}, SQUARE, LOADS, SAND, rotational_stiffness=1e5),
    "mindlin": study(
        {"use": "group.mindlin", "terms": 3},
        RAKED | {"spacing": scattered(3 * D, 0.05)},
        LOADS,
        CLAY | {"modulus": scattered(15000)},
        rotational_stiffness=1e5,
    ),
}


def outcome(source, first=0, count=6):
    loaded = stochpile.load(source)
    (use,) = loaded.uses.values()
    return use.run(loaded.design().evaluate(normals(loaded, 0, 24)[first : first + count]).problem)


@pytest.mark.parametrize("name", STUDIES)
def test_it_settles_a_standing_group_by_itself_where_the_nested_iteration_does(name, monkeypatch):
    with monkeypatch.context() as patch:
        patch.delattr(nested.NestedCap, "_balance")
        joint = outcome(STUDIES[name])
    monkeypatch.setattr(jointly, "_MOST_TERMS", -1)
    other = outcome(STUDIES[name])
    for key in ("head_deflection", "head_rotation", "settlement", "max_moment", "max_axial", "min_axial"):
        assert joint.values[key] == pytest.approx(
            other.values[key], abs=2e-3 * np.abs(other.values[key]).max()
        ), key


@pytest.mark.parametrize("name", ["steel", "mindlin"])
def test_a_sample_keeps_its_digits_among_others_that_collapse(name):
    source = STUDIES[name] | {"load": LOADS | {"vertical": scattered(9000, 0.6)}}
    together = outcome(source, count=24)
    assert 0 < (together.status == Status.COLLAPSED).sum() < 12
    for sample in (together.status.argmin(), together.status.argmax(), 23):
        alone = outcome(source, sample, 1)
        for key, value in together.values.items():
            np.testing.assert_array_equal(value[..., sample], alone.values[key][..., 0], key)


def test_stiff_clay_springs_in_slices_converge_on_any_mesh():
    group = {"rows": 4, "columns": 2, "spacing": 3.6, "rake": [0.2, 0, 0, 0]}
    clay = CLAY | {"su": 150, "modulus": scattered(3000)}
    coarse, fine = (
        outcome(
            study(
                {"use": "group.nogami"} | mesh,
                group,
                {"horizontal": 1100},
                clay,
                diameter=1.2,
                EI=3e6,
                head="fixed",
            )
        )
        for mesh in ({}, {"elements": 40})
    )
    assert not coarse.status.any()
    assert coarse.values["head_deflection"] == pytest.approx(fine.values["head_deflection"], rel=5e-3)
