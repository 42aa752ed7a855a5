"""The finite-element methods against closed forms and an independent program. More are in cases/continuum.json."""

from xml.etree import ElementTree

import numpy as np
import pytest

import stochpile
from stochpile.methods.finite_elements import analysis
from stochpile.numerics.continuum.body import Body
from stochpile.numerics.continuum.links import NO_LINKS, laws
from stochpile.numerics.continuum.mesh import structured
from stochpile.numerics.continuum.movement import Material, Step, metric, moved
from stochpile.numerics.continuum.solver import Shape, at_rest
from stochpile.report.exports import export

pytestmark = pytest.mark.filterwarnings("ignore::stochpile.StudyWarning")
ROCK = {"soil": "rock", "bottom": 60, "unit_weight": 24}
SLOPE = {"surface": [[-20, 10], [0, 10], [20, 0], [40, 0]]}
STRIP = {"shape": "strip", "width": 2}


def layer(soil, bottom=24, **keys):
    return {"soil": soil, "bottom": bottom, "unit_weight": 18, **keys}


def study(family, layers, options=None, water=None, **sections):
    site = {"layers": layers} | ({} if water is None else {"water_depth": water})
    return {
        "site": site,
        "methods": [{"use": f"{family}.finite_element", "mesh": "coarse", **(options or {})}],
        **sections,
    }


def outputs(written, *names, u=None):
    loaded = stochpile.load(written)
    found = loaded.design().evaluate(
        np.zeros((1, loaded.dimension)) if u is None else u, depths=loaded.depths
    )
    return [np.squeeze(found.output(loaded.methods[0], name)) for name in names]


def test_an_inclined_load_on_clay_follows_greens_solution():
    """V/(B·su) = 1 + π − asin h + √(1 − h²), with h = H/(B·su), is 3.88 where H/V = 0.2."""
    written = study("footing", [layer("clay", su=10)], footing=STRIP, load={"vertical": 50, "horizontal": 10})
    assert outputs(written, "capacity")[0] == pytest.approx(77.6, rel=0.035)


def test_an_embedded_strip_under_water_bears_its_total_overburden_too():
    written = study("footing", [layer("clay", su=10)], water=0, footing={**STRIP, "depth": 1.5})
    assert outputs(written, "bearing_pressure")[0] == pytest.approx(51.4 + 27, rel=0.025)


def test_a_rigid_circle_settles_as_on_a_half_space():
    ground = [layer("clay", 100, su=5000, modulus=20000)]
    written = study("footing", ground, footing={"shape": "circle", "width": 2}, load={"vertical": 100})
    assert outputs(written, "settlement")[0] == pytest.approx(100 * 0.75 / (2 * 20000), rel=0.035)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"water": -3}, 2 * np.tan(np.radians(35))),
        ({"slope": {**SLOPE, "ru": 0.2}}, 2 * np.tan(np.radians(35)) * (1 - 0.2 * 1.25)),
        ({"load": {"seismic_h": 0.1}}, np.tan(np.radians(35)) * (1 - 0.05) / 0.6),
    ],
)
def test_sand_fails_as_an_infinite_slope(changes, expected):
    written = study("slope", [layer("sand", 12, phi=35, dilation=35), ROCK], **{"slope": SLOPE, **changes})
    assert outputs(written, "safety_factor")[0] == pytest.approx(expected, rel=0.025)


def test_a_morphed_sample_agrees_with_a_mesh_of_its_own_and_not_with_its_neighbours(monkeypatch):
    def slope(toe, bottom):
        layers = [layer("silt", bottom, phi=25, cohesion=8), layer("clay", 16, su=35), ROCK]
        return study("slope", layers, slope={"surface": [[-20, 10], [0, 10], [toe, 0], [50, 0]]})

    varied = slope({"dist": "normal", "mean": 20, "cov": 0.1}, {"dist": "normal", "mean": 6, "cov": 0.1})
    u = np.linspace(-2, 2, 20)[:, None] * np.ones(2)
    (together,) = outputs(varied, "safety_factor", u=u)
    assert together[-1] == pytest.approx(outputs(slope(24, 7.2), "safety_factor")[0], rel=0.01)
    monkeypatch.setattr(analysis, "_POINTS_AT_ONCE", 1)
    assert np.array_equal(outputs(varied, "safety_factor", u=u[::-1])[0], together[::-1])


@pytest.mark.parametrize(
    ("ground", "deflections", "moments"),
    [
        (layer("clay", su=35, modulus=16000, poisson=0.495, k0=0.98), (16.13, 29.13, 55.36), (166.2, 236.9)),
        (
            layer("sand", phi=30, dilation=30, cohesion=5, modulus=30000, poisson=0.35, k0=0.35 / 0.65),
            (4.81, 8.79, 13.51),
            (66.4, 107.1),
        ),
    ],
)
def test_a_strutted_cut_agrees_with_openseespy(ground, deflections, moments):
    """The values are those of studies/finite_element_peers/cut_in_openseespy.py, with elements of 0.5 m."""
    wall = {
        "embedment": 6,
        "EI": 2e5,
        "supports": [{"depth": depth, "stiffness": 1e5} for depth in (1.5, 4.5)],
    }
    written = study("wall", [ground], {"least_fluid": 0}, excavation={"depth": 8, "width": 20}, wall=wall)
    deflection, moment = outputs(written, "stage_deflection", "stage_moment")
    assert 1e3 * deflection == pytest.approx(deflections, rel=0.04)
    assert moment[1:] == pytest.approx(moments, rel=0.04)


@pytest.mark.parametrize(
    ("upper", "water", "deflection", "moment"),
    [
        ({"stiffness": 1e4, "prestress": 80, "free_length": 12, "bond_length": 6}, None, 14.45, 114.9),
        ({"stiffness": 1e5}, 3, 20.80, 198.2),
    ],
)
def test_an_anchor_and_water_agree_with_openseespy(upper, water, deflection, moment):
    """The same script's sand, `anchored` and `wet`."""
    ground = layer("sand", phi=30, dilation=30, cohesion=5, modulus=30000, poisson=0.35, k0=0.35 / 0.65)
    wall = {
        "embedment": 6,
        "EI": 2e5,
        "supports": [{"depth": 1.5, **upper}, {"depth": 4.5, "stiffness": 1e5}],
    }
    written = study("wall", [ground], water=water, excavation={"depth": 8, "width": 20}, wall=wall)
    found = np.array(outputs(written, "max_deflection", "max_moment"))
    assert found == pytest.approx([deflection / 1e3, moment], rel=0.06)


def test_the_pressures_of_earth_and_water_balance_a_prestressed_anchor():
    anchor = {"depth": 1.5, "spacing": 2, "stiffness": 1e4, "prestress": 200, "inclination": 15}
    wall = {"embedment": 6, "EI": 1e5, "supports": [{**anchor, "free_length": 9, "bond_length": 6}]}
    written = study(
        "wall", [layer("sand", phi=33, modulus=40000)], water=2, excavation={"depth": 5}, wall=wall
    )
    behind, front, loads = outputs(written, "pressure", "front_pressure", "stage_support_load")
    depths = stochpile.load(written).depths.ravel()
    assert loads[0] == pytest.approx(100 * np.cos(np.radians(15)))
    assert np.trapezoid(behind - front, depths) == pytest.approx(
        loads[-1], abs=0.03 * np.trapezoid(behind, depths)
    )


def test_a_pile_in_clay_bears_alpha_su_on_its_shaft_and_about_nine_su_at_its_base():
    pile = {"diameter": 0.8, "length": 15, "E": 3e7, "installation": "bored"}
    written = study("axial", [layer("clay", 30, su=80, modulus=40000, alpha=0.6)], pile=pile)
    shaft, base = outputs(written, "shaft", "base")
    assert shaft == pytest.approx(0.6 * 80 * np.pi * 0.8 * 15, rel=0.005)
    assert base == pytest.approx(9 * 80 * np.pi * 0.16, rel=0.1)


def test_a_triaxial_test_follows_the_hyperbola_and_unloads_stiffly():
    """Under 400 kPa, with m = 0.5, the moduli are twice those at 100 kPa; φ = 30° fails at 800 kPa."""
    mesh = structured(np.array([0.0, 1]), np.array([[0.0, 1], [0, 1]]))
    same = np.ones((1, 4, 1))
    material = Material(*(value * same for value in (0, 3**-0.5, 0, 60000, 0.2, 0.5, 3 * 0.55)))
    stress, none = at_rest(400 * same, 400 * same), np.zeros((0, 2, 1))
    body = Body(mesh, np.stack([mesh.x > 0, mesh.y > 0], 1), *metric(material, stress), axisymmetric=True)
    step = Step(
        Shape(body.shapes, NO_LINKS.arms),
        material,
        laws(0),
        none,
        none,
        none[:, 0],
        material.started(stress),
        none,
    )
    strains = []
    for deviator in (400, 700, 100):
        dead = mesh.inner_forces(body.shapes, at_rest(400 * same, (400 + deviator) * same))
        found = moved(body, step._replace(dead=dead), np.array([1e-9]))
        step = step._replace(stress=found.tables["stress"])
        strains.append(-found.tables["moves"][mesh.y == 1, 1].mean())
    expected = [400 / 40000, 700 * 0.55 / 40000 / (1 - 0.9 * 700 / 800) - 0.01, -600 / 120000]
    assert strains == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(
    ("written", "words"),
    [
        (
            study("footing", [layer("clay", su=10)], footing={"shape": "square", "width": 2}),
            "three dimensions",
        ),
        (
            study("slope", [layer("clay", su=40)], slope={**SLOPE, "walls": [{"x": 5, "toe": 0}]}),
            "no reinforcement",
        ),
        (
            study("axial", [layer("clay", 5, su=40), ROCK], pile={"diameter": 1, "length": 8, "E": 3e7}),
            "firm base",
        ),
    ],
)
def test_what_the_mesh_cannot_hold_is_refused(written, words):
    with pytest.raises(stochpile.InputError, match=words):
        stochpile.load(written)


def test_a_run_reports_its_mesh_error_and_exports_a_sample(tmp_path):
    field = {"dist": "lognormal", "mean": 45, "cov": 0.3, "scale_of_fluctuation": 4, "horizontal_scale": 40}
    written = study("slope", [layer("clay", 14, su=field), ROCK], slope=SLOPE, sampling={"samples": 32})
    result = stochpile.run(written | {"limits": {"stands": "safety_factor > 1"}})
    assert 0.005 < result["mesh/mean_change"].item() < result["mesh/error"].item() < 0.1
    export(result, tmp_path / "sample.vtu")
    strength = ElementTree.parse(tmp_path / "sample.vtu").find(".//CellData/DataArray[@Name='strength']").text
    assert np.array(strength.split(), float) == pytest.approx(result["mesh_sample/strength"].values)
    assert result["mesh_sample/strength"].std() > 4


def test_a_cantilever_is_a_little_weaker_than_rankines_pressures_about_its_toe():
    """With 6 m of embedment under 4 m, they balance at tan φ = 0.393. Its real pivot lies higher."""
    ground = [layer("sand", phi=32, dilation=32, modulus=30000)]
    written = study("wall", ground, excavation={"depth": 4}, wall={"embedment": 6, "EI": 1e5})
    assert 1.5 < outputs(written, "safety_factor")[0] < np.tan(np.radians(32)) / 0.393


def test_a_braced_cut_in_clay_heaves_between_prandtls_bound_and_terzaghis_estimate():
    """The second counts the shear on a plane down to the toe, on a block 0.7 widths wide."""
    wall = {"embedment": 2, "EI": 1e6, "supports": [{"depth": depth} for depth in (0, 3, 6)]}
    ground = [layer("clay", 30, su=25, modulus=20000)]
    written = study("wall", ground, {"mesh": "medium"}, excavation={"depth": 8, "width": 30}, wall=wall)
    safety, deflection = outputs(written, "safety_factor", "max_deflection")
    assert 5.14 < safety * 18 * 8 / 25 < 5.7 + (8 + 2 * 2) / (0.7 * 30)
    assert (deflection == np.inf) == (safety <= 1)
