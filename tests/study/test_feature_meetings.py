"""Where two features of a pier or a cut meet: earthquakes, model factors, uplift, stages and berms."""

import numpy as np
import pytest

import stochpile
from stochpile.questions.codes.design_values import DesignValues

pytestmark = pytest.mark.filterwarnings("ignore::stochpile.StudyWarning")
SAND = {"name": "loose", "soil": "sand", "bottom": 40, "unit_weight": 19, "phi": 32, "spt_n60": 10}
CLAY = {"soil": "clay", "bottom": 40, "unit_weight": 19, "su": 70}
TUBE = {"diameter": 0.8, "wall": 0.016, "E": 2.1e8, "yield_stress": 355e3, "length": 25, "head": "fixed"}
GRID = {"rows": 2, "columns": 2, "spacing": 2.4}


def pier(method, load, layer=SAND, **more):
    site = {"water_depth": 0, "layers": [layer]}
    return {"site": site, "pile": TUBE, "load": load, "methods": [method], **more}


def warnings_of(study):
    return " ".join(note.text for note in stochpile.load(study).notes if note.kind == "warning")


def answer(study):
    return {name: values.values.squeeze() for name, values in stochpile.calculate(study).items()}


@pytest.mark.parametrize(
    "method", ["group.cap", "lateral.p_y", "group.p_multiplier", "axial.t_z", "axial.block"]
)
def test_an_earthquake_that_a_pile_method_leaves_out_is_warned_of(method):
    load = {"vertical": 400, "pga": 0.3, "magnitude": 7}
    assert "liquefaction: true" in warnings_of(pier(method, load, group=GRID))
    assert "load.pga, load.magnitude. Allow" in warnings_of(pier(method, load, CLAY, group=GRID))
    assert "load.pga" not in warnings_of(pier({"use": method, "liquefaction": True}, load, group=GRID))


@pytest.mark.parametrize("method", ["lateral.p_y", "group.cap"])
@pytest.mark.parametrize("factor", [0.8, 1.6])
def test_under_a_model_factor_a_section_is_checked_at_its_true_forces(method, factor):
    load = {"vertical": 4000, "horizontal": 500}
    found = answer(pier({"use": method, "model_factor": factor}, load, CLAY | {"su": 200}, group={"rows": 1}))
    radius = (0.8 - 0.016) / 2
    squash, plastic = 2 * np.pi * radius * 0.016 * 355e3, 4 * radius**2 * 0.016 * 355e3
    assert found["critical_axial"] == pytest.approx(4000)
    assert found["critical_moment"] == pytest.approx(found["max_moment"])
    resistance = plastic * np.cos(np.pi / 2 * 4000 / squash)
    assert found["section_utilisation"] == pytest.approx(found["max_moment"] / resistance, rel=2e-3)


def test_a_hinge_fails_the_section_under_a_low_model_factor_too():
    found = answer(pier({"use": "lateral.p_y", "model_factor": 0.7}, {"horizontal": 0.7 * 1350}, CLAY))
    assert found["status"] == 0
    assert found["section_utilisation"] > 1


@pytest.mark.parametrize("method", ["group.cap", "group.p_multiplier"])
def test_ground_that_moves_the_other_way_mirrors_the_rows(method):
    entry = {"use": method, "table": "aashto"}
    onward, back = (
        answer(pier(entry, {"ground_movement": [[2, way * 0.05], [6, 0]]}, group=GRID)) for way in (1, -1)
    )
    assert back["pile_moment"][::-1] == pytest.approx(onward["pile_moment"], rel=1e-3)


@pytest.mark.parametrize(
    ("limit", "advice"),
    [
        ("capacity > load.vertical", "abs(load.vertical)"),
        ("capacity > 2 * load.vertical and abs(settlement) < 0.01", "abs(load.vertical)"),
        ("settlement < 0.01", "abs(settlement)"),
        ("capacity > abs(load.vertical) and abs(settlement) < 0.01", None),
        ("capacity > -load.vertical", None),
        ("capacity > 500", None),
    ],
)
def test_uplift_draws_a_warning_only_where_a_limit_misses_it(limit, advice):
    notes = stochpile.calculate(pier("axial.t_z", {"vertical": -300}, CLAY, limits={"holds": limit})).notes
    assert advice in notes if advice else "abs(" not in notes


@pytest.mark.parametrize(("limit", "warned"), [("embedment < 4", True), ("safety_factor > 1", False)])
def test_a_limit_that_its_model_factor_does_not_reach_is_warned_of(limit, warned):
    study = {
        "site": {"layers": [SAND]},
        "excavation": {"depth": 6},
        "wall": {"embedment": 4, "supports": [{"depth": 1}]},
        "methods": [{"use": "wall.free_earth", "model_factor": 0.8}],
        "limits": {"holds": limit},
    }
    assert ("does not act on embedment" in warnings_of(study)) == warned


def test_an_error_names_its_method_once():
    study = pier({"use": "axial.equivalent_raft", "bearing_from": 30}, {"vertical": 900}, group=GRID)
    with pytest.raises(stochpile.InputError) as caught:
        stochpile.load(study)
    assert str(caught.value).count("axial.equivalent_raft") == 1


def test_the_last_berm_does_not_stand_in_the_earlier_stages():
    def factor(**cut):
        study = {
            "site": {"layers": [SAND | {"bottom": 3}, CLAY]},
            "excavation": {"depth": 10, "berm": {"height": 2, "width": 3}, **cut},
            "wall": {"embedment": 7, "supports": [{"depth": 1.5}]},
            "methods": ["slope.bishop"],
        }
        return answer(study)["safety_factor"]

    assert factor(stages=[{"dig": 2, "install": 1}, {"dig": 10}]) == pytest.approx(factor())


def test_a_slope_liquefies_alike_on_a_field_that_hardly_varies():
    def factor(**field):
        faint = {"dist": "normal", "cov": 1e-6, **field}
        crust = CLAY | {"bottom": 2, "su": faint | {"mean": 40}}
        sand = SAND | {"bottom": 14, "spt_n60": faint | {"mean": 18}}
        study = {
            "site": {"water_depth": 3, "layers": [crust, sand]},
            "slope": {
                "surface": [[-30, 3], [0, 3], [9, 0], [40, 0]],
                "circle": {"x": 4, "y": 7, "radius": 12},
            },
            "load": {"pga": 0.4, "magnitude": 7.5},
            "methods": [{"use": "slope.bishop", "liquefaction": True}],
        }
        design = stochpile.load(study).design()
        return design.evaluate(np.ones((2, design.dimension))).output("slope.bishop", "safety_factor")

    assert factor(scale_of_fluctuation=4, horizontal_scale=30) == pytest.approx(factor(), rel=0.03)


@pytest.mark.parametrize(
    ("factor", "limit", "warned"),
    [
        ({}, "axial.alpha.capacity > group.cap.max_axial", True),
        ({}, "axial.alpha.capacity > 1.5 * group.cap.max_axial", False),
        ({"model_factor": 0.8}, "axial.alpha.capacity > group.cap.max_axial", False),
    ],
)
def test_a_capacity_against_a_load_that_the_same_ground_bounds_is_warned_of(factor, limit, warned):
    study = pier("group.cap", {"vertical": 4000}, CLAY, group=GRID, limits={"holds": limit})
    study["methods"].append({"use": "axial.alpha", **factor})
    assert ("until the whole cap collapses" in warnings_of(study)) == warned


def test_the_report_of_a_cut_compares_only_like_things(tmp_path):
    clay = CLAY | {"bottom": 14, "su": {"dist": "lognormal", "mean": 70, "cov": 0.2}}
    study = {
        "site": {"water_depth": {"dist": "normal", "mean": 3, "std": 0.3}, "layers": [clay, SAND]},
        "excavation": {"depth": 5, "width": 20},
        "wall": {"embedment": 4, "supports": [{"depth": 1}]},
        "methods": ["wall.free_earth", "heave.uplift", "heave.embedded"],
        "limits": {
            "bending": "max_moment < 30",
            "uplift": "heave.uplift.safety_factor > 1.6",
            "heave": "heave.embedded.safety_factor > 3.5",
        },
        "codes": {"check": ["DA1"]},
        "sampling": {"samples": 128},
    }
    result = stochpile.run(study)
    assert result["codes"]["unit"].sel({"method": "wall.free_earth", "limit": "bending"}).item() == "kN·m/m"
    stochpile.write_report(result, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "The range is: A wall that is strong enough" in page
    assert "not applicable" not in page
    assert "the methods disagree" not in page


def test_a_code_checks_a_class_of_damage_as_it_does_the_strain():
    study = {
        "site": {"layers": [SAND | {"kh": 9000}]},
        "excavation": {"depth": 6},
        "wall": {"embedment": 5, "EI": 2e5, "supports": [{"depth": 1, "stiffness": 5e4}]},
        "neighbour": {"distance": 2, "length": 12, "height": 8},
        "methods": ["wall.springs"],
        "limits": {"graded": "damage_class < 2", "strain": "tensile_strain < 0.00075"},
        "codes": {"check": ["DA1"]},
    }
    values = DesignValues(stochpile.load(study))
    found = [values.checked(values.codes.check[0], "wall.springs", name) for name in study["limits"]]
    assert [each.combination for each in found] == ["characteristic"] * 2


def test_few_samples_under_evidence_bound_a_remote_failure_and_estimate_a_near_one():
    """The reading leaves x normal, with a mean of 1/1.01 and a variance of 0.01/1.01."""
    study = {
        "variables": {"x": {"dist": "normal", "mean": 0, "std": 1}},
        "outputs": {"y": "x"},
        "limits": {"near": "y < 1.2", "remote": "y < 1.65"},
        "evidence": [{"measured": "y", "value": 1, "error": 0.1}],
        "sampling": {"samples": 128},
    }
    found = stochpile.run(study)["reliability"]
    near, remote = ((level - 1 / 1.01) / np.sqrt(0.01 / 1.01) for level in (1.2, 1.65))
    assert found["beta"].sel(limit="near").item() == pytest.approx(near, abs=0.06)
    assert found["pf"].sel(limit="remote").item() == 0
    assert 4.5 < found["beta_low"].sel(limit="remote").item() < remote


def test_a_verdict_that_is_a_bound_does_not_deny_the_failures_of_a_rare_case(tmp_path):
    study = {
        "variables": {"x": {"dist": "normal", "mean": 0, "std": 1}},
        "cases": {"service": {}, "quake": {"chance": 0.01}},
        "limits": {
            "sway": {"holds": "x < 9", "cases": ["service"]},
            "tilt": {"holds": "x < 1", "cases": ["quake"]},
        },
        "sampling": {"samples": 64},
    }
    stochpile.write_report(stochpile.run(study), tmp_path / "report.html")
    assert "That is a bound: no sample fails the limit" in (tmp_path / "report.html").read_text(
        encoding="utf-8"
    )


@pytest.mark.parametrize(("more", "warned"), [({}, True), ({"curve": "matlock"}, False)])
def test_a_residual_strength_that_a_sands_curve_ignores_is_warned_of(more, warned):
    study = pier("lateral.p_y", {"horizontal": 50}, SAND | {"su": 10} | more)
    assert ("ignores its su" in warnings_of(study)) == warned


@pytest.mark.parametrize(("depths", "warned"), [([0, 0.1, 6, 6.1, 6.2, 20], True), (range(21), False)])
def test_a_sounding_of_a_few_corners_is_warned_of(depths, warned):
    study = pier("liquefaction.boulanger_idriss", {"pga": 0.3, "magnitude": 7})
    study["site"]["sounding"] = {"points": [[depth, 4000, 20] for depth in depths]}
    assert ("Gaps between readings" in warnings_of(study)) == warned
