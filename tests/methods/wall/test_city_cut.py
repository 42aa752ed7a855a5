"""Stages, the trough, the neighbour, and what a city adds to an embedded wall."""

import numpy as np
import pytest
from scipy.optimize import brentq

import stochpile
from stochpile.methods.wall.damage import boscardin_cording_strain, burland_strain
from stochpile.methods.wall.earthquake import lancellotta_seismic_passive
from stochpile.methods.wall.staged import _leans

STAGES = [{"dig": 2, "install": 1}, {"dig": 5, "install": 2}, {"dig": 8}]
STRUTS = [{"depth": depth, "spacing": 3, "stiffness": 90000} for depth in (1.5, 4.5)]
WALL = {"embedment": 6, "EI": 1.2e5, "supports": STRUTS}


def staged(wall, layer, cut=None, **sections):
    return wall("springs", [layer], 8, cut={"stages": STAGES, **(cut or {})}, **{"wall": WALL, **sections})


def test_a_stage_is_the_wall_of_a_cut_that_ends_there(wall, sand):
    whole = staged(wall, sand(kh=2e4), depths=[1.0], options={"element_length": 0.2})
    keys = {"wall": {**WALL, "embedment": 9, "supports": STRUTS[:1]}, "options": {"element_length": 0.2}}
    short = wall("springs", [sand(kh=2e4)], 5, cut={"stages": [STAGES[0], {"dig": 5}]}, **keys)
    found = whole.stage_deflection[1], whole.stage_moment[1], whole.stage_support_load[1]
    assert found == pytest.approx((short.max_deflection, short.max_moment, short.support_load), rel=5e-3)
    assert whole.stage_moment.max() == whole.max_moment and whole.stage_support_load[0] == 0


def test_the_trough_is_hsieh_and_ous_and_drawdown_adds_its_consolidation(wall, sand):
    layer, keys = (
        sand(kh=2e4, modulus=3e4, poisson=0.25),
        {"depths": [1.0], "water": 9, "options": {"trough": "concave"}},
    )
    plain = staged(wall, layer, **keys)
    places = stochpile.methods.axes.AXES["distance"].places(len(plain.ground_settlement))
    shares = np.interp([0, 4, 16, 32], places, plain.ground_settlement) / (0.75 * plain.max_deflection)
    assert shares == pytest.approx([0.5, 1, 0.1, 0], abs=1e-9)
    pumped = staged(wall, layer, {"drawdown": {"fall": 2, "reach": 50}}, **keys)
    constrained = 3e4 * 0.75 / (1.25 * 0.5)
    added = 9.81 * 2 * (40 - 9 - 1) / constrained
    assert pumped.ground_settlement[0] - plain.ground_settlement[0] == pytest.approx(added)


def test_a_neighbour_on_the_straight_limb_of_the_trough(wall, sand):
    building = {"distance": 5, "length": 10, "height": 8}
    found = staged(wall, sand(kh=2e4), neighbour=building, options={"trough": "concave"})
    slope, stretch = 0.9 * found.max_ground_settlement / 12, 0.9 * found.max_ground_settlement / 16
    principal = np.linalg.eigvalsh([[stretch, slope / 2], [slope / 2, 0]]).max()
    assert (found.angular_distortion, found.tensile_strain) == pytest.approx((slope, principal))
    assert found.damage_class == np.searchsorted([5e-4, 7.5e-4, 1.5e-3, 3e-3], principal)
    assert boscardin_cording_strain(1 / 300, 0) == pytest.approx(1 / 600)


@pytest.mark.parametrize("slenderness", [0.5, 4])
def test_burlands_strain_is_that_of_a_deep_beam_under_a_central_load(slenderness):
    """Timoshenko's beam of unit height, thickness and modulus, under a unit load."""
    deflection = slenderness**3 / 4 + 1.5 * 2.6 * slenderness / 4
    strain = max(1.5 * slenderness, 0.75 * 2.6 / 2)
    assert burland_strain(deflection / slenderness, slenderness, 0, hogging=False) == pytest.approx(strain)


def test_a_strut_between_fixed_walls_gains_its_thermal_force(wall, sand):
    def force(warming):
        strut = {"depth": 1, "stiffness": 50, "length": 20, "warming": warming, "prestress": 1}
        return wall(
            "springs", [sand(kh=1e6, cohesion=50)], 2, wall={**WALL, "EI": 1e7, "supports": [strut]}
        ).support_force_1

    assert force(30) - force(0) == pytest.approx(50 * 1.2e-5 * 30 * 20, rel=0.01)


def test_a_shaken_cantilever_balances_mononobe_and_okabes_pressure(wall, sand):
    phi, tilt = np.radians(32), np.arctan(0.15)
    root = np.sqrt(np.sin(phi) * np.sin(phi - tilt) / np.cos(tilt))
    active = np.cos(phi - tilt) ** 2 / (np.cos(tilt) * (1 + root)) ** 2
    wedge = np.cos(phi - tilt) ** 2 / (np.cos(tilt) * (1 - root)) ** 2
    passive = lancellotta_seismic_passive(32, 0, np.degrees(tilt))
    assert 0.98 * wedge < passive < wedge
    needed = brentq(lambda d: active * (4 + d) ** 3 - passive * d**3, 1, 20)
    assert wall("cantilever", [sand()], 4, load={"seismic_h": 0.15}).embedment == pytest.approx(
        needed, rel=1e-6
    )


def test_a_berm_counts_as_a_raised_floor(wall, sand):
    bermed = wall("cantilever", [sand()], 5, cut={"berm": {"height": 2, "width": 1, "slope": 1}})
    assert bermed.embedment + 0.5 == pytest.approx(wall("cantilever", [sand()], 4.5).embedment)


def test_an_aquifer_lifts_the_floor_and_takes_passive_resistance_away(wall, sand):
    layers = [sand(soil="clay", bottom=14, unit_weight=20, phi=28), sand()]
    aquifer = {"aquifer": {"top": 14, "water_depth": -1}}
    found = wall("cantilever", layers, 4, water=4, cut=aquifer, depths=[9.0])
    # Halfway down the seal, the pore pressure is half of the aquifer's.
    water = 9.81 * 15 / 2
    assert found.front_pressure[0] == pytest.approx(water + (100 - water) * np.tan(np.radians(59)) ** 2)
    study = {"site": {"layers": layers}, "excavation": {"depth": 4, **aquifer}, "methods": ["heave.uplift"]}
    assert stochpile.calculate(study).safety_factor.item() == pytest.approx(200 / (9.81 * 15))


def monitored(**evidence):
    kh = {"dist": "lognormal", "mean": 8000, "cov": 0.5}
    return {
        "site": {"layers": [{"soil": "sand", "bottom": 40, "unit_weight": 19, "phi": 34, "kh": kh}]},
        "excavation": {"depth": 8, "stages": STAGES},
        "wall": WALL,
        "methods": ["wall.springs"],
        "evidence": [{"measured": "max_deflection", "value": "4 mm", "error": "0.4 mm", **evidence}],
        "sampling": {"samples": 2048},
    }


def test_a_reading_in_one_stage_updates_the_forecast_as_bayes_rule_does():
    u = np.linspace(-5, 5, 801)
    by_stage = stochpile.load(monitored(stage=2)).design().evaluate(u[:, None], depths=[1.0])
    deflection = by_stage.output("wall.springs", "stage_deflection")
    weights = np.exp(-(u**2) / 2 - ((deflection[1] - 0.004) / 0.0004) ** 2 / 2)
    forecast = stochpile.run(monitored(stage=2))["forecast/stage_deflection"].sel(stage=3, statistic="mean")
    assert forecast.sel(state="posterior").item() == pytest.approx(
        np.average(deflection[2], weights=weights), rel=0.01
    )
    with pytest.raises(stochpile.InputError, match="there is no stage 4: the cut has stages 1 to 3"):
        stochpile.load(monitored(stage=4))


@pytest.mark.parametrize("method", ["springs", "continuum"])
def test_a_building_that_stands_moves_the_wall_only_as_the_cut_is_dug(wall, clay, method):
    keys = {"wall": WALL, "load": {"strips": [{"pressure": 40, "distance": 4, "width": 16}]}}
    keys["cut"] = {"stages": [{"dig": 0}, *STAGES]}
    new, old = (
        wall(method, [clay(su=90, kh=2e4, modulus=5e4)], 8, options={"existing_loads": flag}, **keys)
        for flag in (False, True)
    )
    assert old.stage_deflection[0] < 1e-9 < 1e-4 < new.stage_deflection[0]


def test_the_trough_is_chosen_once_for_all_the_blocks_of_a_design(monkeypatch):
    layer = {
        "soil": "sand",
        "bottom": 30,
        "unit_weight": 19,
        "phi": 34,
        "kh": {"dist": "uniform", "low": 5e3, "high": 9e3},
    }
    cut = {
        "excavation": {"depth": 3},
        "wall": {"embedment": 6, "EI": 1e5},
        "neighbour": {"distance": 2, "length": 9, "height": 6},
    }
    design = stochpile.load({"site": {"layers": [layer]}, **cut, "methods": ["wall.springs"]}).design()
    calls = []
    monkeypatch.setattr(
        "stochpile.methods.wall.staged._leans", lambda *given: calls.append(1) or _leans(*given)
    )
    strains = [design.evaluate(np.zeros((2, 1))).output("wall.springs", "tensile_strain") for _ in range(3)]
    assert len(calls) <= 1 and strains[0][0] == strains[2][0] > 0
