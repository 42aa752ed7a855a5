"""Gravity walls, Kranz's block and nailed walls, against statics written out."""

import numpy as np
import pytest
from scipy.integrate import quad

import stochpile
from stochpile.methods.status import Status

BLOCK = {"base_width": 3, "unit_weight": 24}


def sin(angle):
    return np.sin(np.radians(angle))


def cos(angle):
    return np.cos(np.radians(angle))


def tan(angle):
    return np.tan(np.radians(angle))


def coulomb(phi, delta=0, batter=0, tilt=0):
    root = np.sqrt(sin(phi + delta) * sin(phi - tilt) / (cos(delta + batter + tilt) * cos(batter)))
    return cos(phi - batter - tilt) ** 2 / (
        cos(tilt) * cos(batter) ** 2 * cos(delta + batter + tilt) * (1 + root) ** 2
    )


@pytest.mark.parametrize(("batter", "friction"), [(0, 0), (8, 20), (-10, 20), (-10, 4)])
def test_a_trapezoid_behind_a_rough_battered_back(wall, sand, batter, friction):
    found = wall(
        "gravity", [sand()], 5, wall={**BLOCK, "top_width": 1, "batter": batter, "friction": friction}
    )
    back = 3 - 5 * tan(batter)
    x, y = np.array([0, 3, back, back - 1]), np.array([0, 0, 5, 5])
    crosses = x * np.roll(y, -1) - np.roll(x, -1) * y
    weight, turning = 24 * crosses.sum() / 2, 24 * np.sum((x + np.roll(x, -1)) * crosses) / 6
    thrust = 0.5 * 19 * 25 * coulomb(32, friction, batter)
    across, down = thrust * cos(friction + batter), thrust * sin(friction + batter)
    holding, normal = turning + down * (3 - 5 / 3 * tan(batter)), weight + down
    offset = 1.5 - (holding - across * 5 / 3) / normal
    assert found.overturning_factor == pytest.approx(holding / (across * 5 / 3))
    assert found.sliding_factor == pytest.approx(normal * tan(32) / across)
    assert found.max_pressure == pytest.approx(normal / 3 * (1 + 2 * abs(offset)))
    footing = {
        "site": {"layers": [sand()]},
        "footing": {"shape": "strip", "width": 3},
        "load": {"vertical": normal, "horizontal": across, "moment": normal * offset},
        "methods": ["footing.eurocode7"],
    }
    assert found.bearing_factor == pytest.approx(stochpile.calculate(footing)["capacity"].item() / normal)


def test_water_on_both_faces_and_under_the_base_with_passive_ground(wall, sand):
    sections = {"wall": {**BLOCK, "top_width": 1, "embedment": 1}, "options": {"passive_share": 0.5}}
    found = wall("gravity", [sand(phi=30)], 4, water=2, cut={"water_depth": 3}, **sections)

    def behind(z):
        return (19 * z - 9.81 * max(z - 2, 0)) / 3 + 9.81 * max(z - 2, 0) - 9.81 * max(z - 3, 0)

    across = quad(behind, 0, 5, points=[2, 3])[0]
    toppling = quad(lambda z: behind(z) * (5 - z), 0, 5, points=[2, 3])[0]
    uplift, lifting = 9.81 * 2.5 * 3, 9.81 * (2 * 3 * 1.5 + 1.5 * 2)
    on_face, passive = 9.81 * 0.8, 0.5 * 3 * 9.19 / 2
    holding = 120 * 2.5 + 120 * 4 / 3 + on_face * 0.8 / 3 + passive / 3
    assert found.overturning_factor == pytest.approx(holding / (toppling + lifting))
    assert found.sliding_factor == pytest.approx(((240 + on_face - uplift) * tan(30) + passive) / across)


def test_an_earthquake_pushes_the_wall_and_raises_the_thrust(wall, sand):
    found = wall("gravity", [sand()], 5, wall=BLOCK, load={"seismic_h": 0.15, "seismic_v": 0.05})
    whole = 237.5 * 0.95 * coulomb(32, tilt=np.degrees(np.arctan(0.15 / 0.95)))
    static = 237.5 * 0.95 * coulomb(32)
    toppling = static * 5 / 3 + (whole - static) * 3 + 0.15 * 360 * 2.5
    assert found.overturning_factor == pytest.approx(0.95 * 360 * 1.5 / toppling)
    assert found.sliding_factor == pytest.approx(0.95 * 360 * tan(32) / (whole + 0.15 * 360))


def test_the_turkish_code_puts_the_dynamic_thrust_at_half_the_height(wall, sand):
    options = {"code": "turkey_1998", "ground_acceleration": 0.3, "inertia": False}
    found = wall("gravity", [sand()], 5, wall=BLOCK, options=options)
    total = max(w * coulomb(32, tilt=np.degrees(np.arctan(0.12 / w))) for w in (0.92, 1.08))
    toppling = 237.5 * (coulomb(32) * 5 / 3 + (total - coulomb(32)) * 2.5)
    assert found.overturning_factor == pytest.approx(0.92 * 540 / toppling)


def test_on_clay_the_base_slides_on_its_effective_width(wall, sand, clay):
    found = wall("gravity", [sand(bottom=5, phi=30), clay(su=70)], 5, wall=BLOCK)
    thrust = 237.5 / 3
    assert found.sliding_factor == pytest.approx(70 * (3 - 2 * thrust * 5 / 3 / 360) / thrust)


def test_a_wall_that_topples_bears_nothing_and_one_that_floats_collapses(wall, sand):
    narrow = wall("gravity", [sand()], 5, wall={**BLOCK, "base_width": 1})
    assert (narrow.overturning_factor < 1, narrow.bearing_factor, narrow.max_pressure) == (True, 0, np.inf)
    light = wall("gravity", [sand()], 5, water=0, cut={"water_depth": 0}, wall={**BLOCK, "unit_weight": 9})
    assert (light.status, light.sliding_factor) == (Status.COLLAPSED, 0)


def test_codes_check_overturning_as_a_loss_of_balance(sand):
    study = {
        "site": {"layers": [sand()]},
        "excavation": {"depth": 5},
        "wall": {**BLOCK, "unit_weight": {"dist": "normal", "mean": 24, "cov": 0.02}},
        "methods": ["wall.gravity"],
        "limits": {"topples": "overturning_factor > 1", "slides": "sliding_factor > 1"},
        "codes": {"check": ["DA2"], "overdig": False},
        "sampling": {"samples": 64},
    }
    margin = stochpile.run(study)["codes/margin"].squeeze()
    weakened = np.degrees(np.arctan(tan(32) / 1.25))
    balance = 0.9 * 540 / (1.1 * 237.5 * coulomb(weakened) * 5 / 3)
    sliding = 360 * tan(32) / 1.1 / (1.35 * 237.5 * coulomb(32))
    assert margin.sel(limit=["topples", "slides"]).values == pytest.approx([balance - 1, sliding - 1])


@pytest.mark.parametrize(("free_length", "cohesion", "surcharge"), [(9, 0, 0), (4, 0, 15), (9, 3, 0)])
def test_kranzs_block_closes_its_polygon_of_forces(wall, sand, free_length, cohesion, surcharge):
    anchor = {"depth": 1, "inclination": 20, "free_length": free_length, "bond_length": 6, "diameter": 0.15}
    sections = {
        "wall": {"embedment": 3, "friction": 20, "supports": [anchor]},
        "load": {"surcharge": surcharge},
    }
    found = wall("kranz", [sand(cohesion=cohesion)], 7, **sections)
    x, z = (free_length + 3) * cos(20), 1 + (free_length + 3) * sin(20)
    rise = np.degrees(np.arctan2(10 - z, x))

    def thrust(k, depth):
        return quad(lambda d: max(k * (19 * d + surcharge) - 2 * cohesion * np.sqrt(k), 0), 0, depth)[0]

    known = (
        thrust(coulomb(32, 20), 10) * np.array([cos(20), sin(20)])
        - [thrust(coulomb(32), z), x * (19 * (10 + z) / 2 + surcharge * (rise > 32))]
        + cohesion * np.array([x, 10 - z])
    )
    directions = np.array([[-cos(20), sin(20)], [sin(32 - rise), cos(32 - rise)]]).T
    assert found.block_capacity == pytest.approx(np.linalg.solve(directions, -known)[0] * cos(20), rel=1e-6)


def test_a_wedge_that_no_nail_reaches_is_culmanns(wall, sand):
    stub = {"depth": 1, "bond_length": 0.01, "diameter": 0.1}
    height = 4 * 20 / 19 * tan(45 + 32 / 2)
    found = wall("nailed", [sand(cohesion=20)], height, wall={"supports": [stub]})
    assert (found.safety_factor, found.slip_angle) == pytest.approx((1, 61), rel=1e-6)


def test_nails_hold_by_the_least_of_bond_bar_and_head(wall, sand):
    nail = {"inclination": 15, "spacing": 1.5, "bond_length": 5, "diameter": 0.1, "tendon_strength": 110}
    rows = [{**nail, "depth": depth} for depth in (1, 2.5, 4, 5.5)]
    sections = {"load": {"surcharge": 10, "seismic_h": 0.1}, "options": {"head_strength": 70}}
    found = wall("nailed", [sand(cohesion=3, bond=120)], 6, wall={"supports": rows}, **sections)
    slope = np.linspace(10, 84, 2000)[:, None]
    front = np.minimum((6 - np.array([1, 2.5, 4, 5.5])) / (sin(15) + cos(15) * tan(slope)), 5)
    each = np.minimum(np.minimum(12 * np.pi * (5 - front), 70 + 12 * np.pi * front), 110)
    pull, weight = each.sum(axis=1, keepdims=True) / 1.5, (19 * 18 + 60) / tan(slope)
    normal = weight * (cos(slope) - 0.1 * sin(slope)) + pull * sin(slope + 15)
    resisting = 18 / sin(slope) + normal * tan(32) + pull * cos(slope + 15)
    expected = np.min(resisting / (weight * (sin(slope) + 0.1 * cos(slope))))
    assert found.safety_factor == pytest.approx(expected, rel=3e-3)


@pytest.mark.parametrize("su", [15, 80])
def test_clay_behind_a_gravity_wall_presses_at_least_as_a_fluid(wall, clay, su):
    thrust = quad(lambda z: max(18 * z - 2 * su, 5 * z), 0, 5, points=[30 / 13])[0]
    assert wall("gravity", [clay(su=su)], 5, wall=BLOCK).horizontal_thrust == pytest.approx(thrust)


def test_kranzs_block_holds_nothing_within_the_active_wedge(wall, sand):
    def held(free_length):
        anchor = {
            "depth": 1.5,
            "inclination": 25,
            "free_length": free_length,
            "bond_length": 2,
            "diameter": 0.15,
        }
        return wall("kranz", [sand()], 7, wall={"embedment": 4, "supports": [anchor]}).block_capacity

    # The wedge's plane, at 61° from the toe, meets the anchor 4.62 m from its head.
    assert [held(length) for length in (1, 3, 3.6)] == [0, 0, 0]
    assert 0 < held(4) < held(6)


def test_a_strip_loads_the_nailed_wedges_that_reach_it(wall, sand):
    stub, strip = (
        {"depth": 1, "bond_length": 1e-6, "diameter": 0.1},
        {"pressure": 80, "distance": 1, "width": 2},
    )
    found = wall("nailed", [sand(cohesion=20)], 5, wall={"supports": [stub]}, load={"strips": [strip]})
    angle = np.arange(10, 85, 1.5)
    weight = 19 * 25 / 2 / tan(angle) + 80 * np.clip(5 / tan(angle) - 1, 0, 2)
    factors = (20 * 5 / sin(angle) + weight * cos(angle) * tan(32)) / (weight * sin(angle))
    assert found.safety_factor == pytest.approx(factors.min(), rel=1e-5)
