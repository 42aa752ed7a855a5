"""Sloping layers, slips of any shape, cracks, drawdown and earthquakes, against published values and statics."""

import runpy
import warnings
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq

import stochpile
from stochpile.methods.slope.sliding_block import jibson_displacement
from stochpile.methods.strata import Strata

EXCESS = runpy.run_path(str(Path(__file__).parents[3] / "studies" / "slope_search.py"))["excess"]
RANDOM_STUDY = runpy.run_path(str(Path(__file__).parents[3] / "studies" / "random_slopes.py"))["random_study"]
SURFACE = [[-40, 10], [0, 10], [20, 0], [60, 0]]
ROCK = {"soil": "rock", "bottom": 200, "unit_weight": 24}
FOOT = 0.3048


def soil(cohesion, phi, weight=19, **bottom):
    return {
        "soil": "silt",
        "cohesion": cohesion,
        "phi": phi,
        "unit_weight": weight,
        **(bottom or {"bottom": 30}),
    }


def clay(su, **bottom):
    return {"soil": "clay", "su": su, "unit_weight": 20, **(bottom or {"bottom": 30})}


def study(layers, method="spencer", load=None, options=None, **slope):
    return {
        "site": {"layers": layers},
        "slope": {"surface": SURFACE, **slope},
        "load": load or {},
        "methods": [{"use": f"slope.{method}", **(options or {})}],
    }


def found(mapping, name="safety_factor"):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return stochpile.calculate(mapping)[name].item()


def warned(mapping):
    return " ".join(note.text for note in stochpile.load(mapping).notes if note.kind == "warning")


ANY = {"slips": "any"}
ACADS_1 = [
    soil(0, 38, 19.5, bottom_line=[[30, 25], [50, 29], [54, 31], [70, 31]]),
    soil(5.3, 23, 19.5, bottom_line=[[30, 25], [40, 27], [52, 24], [70, 24]]),
    soil(7.2, 20, 19.5, bottom=15),
]
ACADS_3 = [
    soil(28.5, 20, 18.84, bottom=13),
    soil(0, 10, 18.84, bottom=13.5),
    soil(28.5, 20, 18.84, bottom=20),
]
ARAI = [
    soil(29.4, 12, 18.82, bottom_line=[[0, 15], [18, 15], [24, 19], [72, 35], [96, 35]]),
    soil(9.8, 5, 18.82, bottom_line=[[0, 3], [96, 35]]),
    soil(294, 40, 18.82, bottom=35),
]
FIRST = {"surface": [[20, 25], [30, 25], [50, 35], [70, 35]]}
THIRD = {"surface": [[20, 27.75], [43, 27.75], [67.5, 40], [100, 40]]}
THIRD_SLIP = [[41.85, 27.75], [44, 26.5], [63.5, 27], [73.31, 40]]


@pytest.mark.parametrize(
    ("mapping", "published", "rel"),
    [
        (study(ACADS_1, "bishop", **FIRST), 1.405, 0.005),
        (study(ACADS_1, **FIRST), 1.375, 0.005),
        (study(ACADS_1, "morgenstern_price", **FIRST), 1.382, 0.01),
        (study(ACADS_1, "bishop", {"seismic_h": 0.15}, **FIRST), 1.016, 0.005),
        (study(ACADS_1, load={"seismic_h": 0.15}, **FIRST), 0.991, 0.005),
        (study(ACADS_3, options=ANY, **THIRD), 1.255, 0.015),
        (study(ACADS_3, "morgenstern_price", options=ANY, **THIRD), 1.255, 0.015),
        (study(ACADS_3, slip=THIRD_SLIP, **THIRD), 1.277, 0.003),
        (study(ACADS_3, "morgenstern_price", slip=THIRD_SLIP, **THIRD), 1.261, 0.003),
        (study(ARAI, "bishop", surface=[[0, 15], [18, 15], [48, 35], [96, 35]]), 0.417, 0.01),
        (study(ARAI, options=ANY, surface=[[0, 15], [18, 15], [48, 35], [96, 35]]), 0.409, 0.03),
    ],
)
def test_published_slopes_with_sloping_layers_and_seams(mapping, published, rel):
    assert found(mapping) == pytest.approx(published, rel=rel)


@pytest.mark.parametrize(
    ("method", "ru", "published"),
    [
        ("spencer", 0, 1.373),
        ("spencer", 0.25, 1.118),
        ("morgenstern_price", 0, 1.370),
        ("morgenstern_price", 0.25, 1.118),
    ],
)
def test_fredlund_and_krahns_slip_along_a_weak_layer_on_rock(method, ru, published):
    angles = np.linspace(-np.arccos(30 / 80), np.arccos(70 / 80), 80)
    slip = np.column_stack([120 + 80 * np.sin(angles), np.maximum(90 - 80 * np.cos(angles), 15)])
    layers = [soil(600, 20, 120, bottom=44), soil(0, 10, 120, bottom=45), ROCK]
    layers = [
        {**each, "unit_weight": 20, **({"cohesion": each["cohesion"] / 6} if "phi" in each else {})}
        for each in layers
    ]
    surface = [[0, 60], [60, 60], [140, 20], [180, 20]]
    mapping = study(layers, method, surface=surface, slip=slip.tolist(), ru=ru)
    assert found(mapping) == pytest.approx(published, rel=0.01)


@pytest.mark.parametrize(("ratio", "by_finite_elements"), [(1, 1.45), (0.2, 0.47)])
def test_griffiths_and_lanes_weak_band(ratio, by_finite_elements):
    layers = [
        clay(50, bottom_line=[[8, 20], [36, 6], [48, 6], [52, 10]]),
        clay(50 * ratio, bottom_line=[[6, 20], [38, 4], [48, 4], [54, 10]]),
        clay(50, bottom=20),
        ROCK,
    ]
    mapping = study(layers, options=ANY, surface=[[0, 20], [20, 20], [40, 10], [60, 10]])
    assert found(mapping) == pytest.approx(by_finite_elements, rel=0.04)


@pytest.mark.parametrize("kind", ["weak seam", "dipping seam", "on soft clay"])
def test_any_shape_is_no_safer_than_circles_and_near_a_dense_search(kind):
    assert EXCESS(kind, 101, "spencer", "any") < 0.02


@pytest.mark.parametrize(
    ("kind", "seed", "method"),
    [
        ("dipping seam", 119, "janbu"),  # along a seam with a ridge in it
        ("thin layers", 102, "spencer"),  # out through a crust, where circles are too steep
        ("anchored cut", 102, "spencer"),
        ("cut on rock", 102, "spencer"),
    ],
)
def test_the_search_finds_slips_that_are_far_from_any_circle(kind, seed, method):
    assert EXCESS(kind, seed, method, "any") < 0.02


def test_a_narrow_wedge_that_heaves_the_floor_of_a_cut_is_found():
    """A search from the circles alone ends 16 m behind the wall, at 1.63."""
    mapping = RANDOM_STUDY("loaded cut", 2012) | {"methods": [{"use": "slope.spencer", **ANY}]}
    assert found(mapping) < 1.55 and found(mapping, "entry_x") > -5


def test_a_small_circle_in_the_outcrop_of_a_seam_is_found():
    assert EXCESS("dipping seam", 107, "bishop", "circular", steps=8) < 0.01


@pytest.mark.parametrize("seed", [115, 127])
def test_anchors_do_not_let_a_slip_turn_sharply_round_the_toe_of_a_wall(seed):
    mapping = RANDOM_STUDY("anchored cut", seed) | {"methods": [{"use": "slope.janbu", **ANY}]}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        result = stochpile.calculate(mapping)
    angles = np.arctan2(np.diff(result.slip_y.values[0]), np.diff(result.slip_x.values[0]))
    assert np.degrees(np.diff(angles)).max() < 35


def test_a_root_beside_a_pole_does_not_put_a_circle_far_under_bishops_factor():
    def on_circles(method):
        return found(RANDOM_STUDY("loaded cut", 133) | {"methods": [{"use": method, "thorough": True}]})

    assert on_circles("slope.morgenstern_price") == pytest.approx(on_circles("slope.bishop"), rel=0.05)


def test_a_slip_that_the_quick_search_misses_is_warned_of_and_found_by_the_thorough_one():
    def calculated(**options):
        methods = [{"use": "slope.spencer", "slips": "any", **options}]
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            factor = stochpile.calculate(
                RANDOM_STUDY("nailed", 112) | {"methods": methods}
            ).safety_factor.item()
        return factor, any("thorough: true" in str(each.message) for each in caught)

    (quick, warned), (thorough, warned_again) = calculated(), calculated(thorough=True)
    assert thorough <= quick and not warned_again
    assert warned == (thorough < 0.98 * quick)
    assert EXCESS("nailed", 101, "morgenstern_price", "any", thorough=True) < 0.02


def test_a_searched_slip_gives_the_same_factor_when_typed_in():
    result = stochpile.calculate(study(ACADS_3, options=ANY, **THIRD))
    slip = np.column_stack([result.slip_x.values[0], result.slip_y.values[0]]).tolist()
    assert found(study(ACADS_3, slip=slip, **THIRD)) == pytest.approx(result.safety_factor.item(), rel=1e-3)


@pytest.mark.parametrize("method", ["janbu", "spencer", "morgenstern_price"])
@pytest.mark.parametrize("way", [1, -1])
def test_a_wedge_behind_a_wet_crack_under_an_earthquake(method, way):
    """The statics of one block, as in Hoek and Bray."""
    dip, crack, kh = np.arctan(10 / 32), 2.0, 0.1
    head = -12 + crack / np.tan(dip)
    weight, thrust = 19 * (0.5 * 12 * 10 - 0.5 * crack**2 / np.tan(dip)), 9.81 * (0.75 * crack) ** 2 / 2

    def factor(kh):
        push = kh * weight + thrust
        holding = 12 * (20 - head) / np.cos(dip) + (weight * np.cos(dip) - push * np.sin(dip)) * np.tan(
            np.radians(27)
        )
        return holding / (weight * np.sin(dip) + push * np.cos(dip))

    lines = {"surface": [[way * x, y] for x, y in SURFACE], "slip": [[way * -12, 10], [way * 20, 0]]}
    load = {"seismic_h": kh, "pga": 0.7}
    mapping = study([soil(12, 27)], method, load, tension_crack={"depth": crack, "water": 0.75}, **lines)
    assert found(mapping) == pytest.approx(factor(kh), rel=1e-4)
    assert found(mapping, "entry_x") == pytest.approx(way * head, abs=1e-4)
    assert found(mapping, "yield_acceleration") == pytest.approx(
        brentq(lambda k: factor(k) - 1, 0, 2), rel=1e-4
    )


def test_a_vertical_piece_at_the_head_is_a_dry_crack():
    drawn = found(study([soil(12, 27)], slip=[[-5.6, 10], [-5.6, 8], [20, 0]]))
    assert drawn == pytest.approx(
        found(study([soil(12, 27)], slip=[[-12, 10], [20, 0]], tension_crack={"depth": 2}))
    )


def test_a_crack_on_a_circle_takes_away_its_arc_and_adds_its_water():
    x, y, radius, crack = 9.7, 17.5, 24.5, 3.0
    angles = np.linspace(-np.arccos((y - 10 + crack) / radius), np.arccos(y / radius), 20001)
    along = x + radius * np.sin(angles)
    height = np.interp(along, *zip(*SURFACE, strict=True)) - y + radius * np.cos(angles)
    driving = np.trapezoid(20 * height * (x - along), along) + 9.81 * crack**2 / 2 * (y - 10 + 2 * crack / 3)
    keys = {"circle": {"x": x, "y": y, "radius": radius}, "tension_crack": {"depth": crack, "water": 1}}
    assert found(study([clay(40)], "bishop", **keys)) == pytest.approx(
        40 * radius**2 * np.ptp(angles) / driving, 2e-4
    )


def test_a_search_with_a_crack_finds_a_circle_that_starts_at_its_bottom():
    crack = {"tension_crack": {"depth": 2.5, "water": 1}}
    result = stochpile.calculate(study([clay(40, bottom=14), ROCK], "bishop", **crack))
    circle = {key: result[f"circle_{key}"].item() for key in ("x", "y", "radius")}
    assert result.slip_y.values[0, 0] == pytest.approx(7.5)
    assert result.safety_factor.item() < found(study([clay(40, bottom=14), ROCK], "bishop"))
    typed = found(study([clay(40, bottom=14), ROCK], "bishop", circle=circle, **crack))
    assert typed == pytest.approx(result.safety_factor.item(), rel=1e-4)
    assert "less without" in warned(study([soil(0, 33)], "bishop", tension_crack={"depth": 3}))


@pytest.mark.parametrize(("lowered_to", "published"), [(0, 1.20), (50, 1.41)])
def test_morgensterns_drawdown(lowered_to, published):
    surface = (FOOT * np.array([[-60, 0], [0, 0], [300, 100], [400, 100]])).tolist()
    keys = {"surface": surface, "phreatic": surface[2:], "drawdown": {"to": lowered_to * FOOT}}
    assert found(study([soil(14.94, 30, 19.6, bottom=100 * FOOT), ROCK], "bishop", **keys)) == pytest.approx(
        published, rel=0.01
    )


@pytest.mark.parametrize(
    ("ru", "method", "published"),
    [(0, "bishop", 0.426), (0, "spencer", 0.431), (0.5, "bishop", 0.127), (0.5, "spencer", 0.132)],
)
def test_loukidis_bandini_and_salgados_yield_accelerations(ru, method, published):
    surface = [[-50, 0], [0, 0], [75, 25], [150, 25]]
    mapping = study([soil(25, 30, 20, bottom=50)], method, {"pga": 0.5}, surface=surface, ru=ru)
    assert found(mapping, "yield_acceleration") == pytest.approx(published, abs=0.003)


def test_the_displacement_has_jibsons_median_and_scatter():
    assert jibson_displacement(0.1, 0.4) == pytest.approx(0.0614, rel=2e-3)
    assert jibson_displacement(0.1, 0.4, 7) == pytest.approx(0.0718, rel=2e-3)
    assert jibson_displacement(np.array([0, 0.5, np.inf]), 0.4).tolist() == [np.inf, 0, 0]
    mapping = study([soil(2, 30)], load={"pga": 0.5}, slip=[[-3, 10], [20, 0]])
    sampled = stochpile.load(mapping).design().evaluate(np.array([[0.0], [1.0]]))
    median, raised = sampled.output("slope.spencer", "displacement")
    assert raised / median == pytest.approx(10**0.51) and median == pytest.approx(
        found(mapping, "displacement")
    )
    assert stochpile.load(study([soil(2, 30)], load={"pga": 0.5}, options={"scatter": 0})).dimension == 0


@pytest.mark.parametrize("way", [1, -1])
def test_fields_of_strength_and_weight_over_a_dipping_boundary_match_sums_over_points(way):
    field = {"dist": "lognormal", "cov": 0.2, "scale_of_fluctuation": 4, "horizontal_scale": 20}
    upper = clay({**field, "mean": 50}, bottom_line=[[way * -20, 6], [way * 25, -8]])
    layers = [
        {**upper, "unit_weight": {**field, "mean": 19, "cov": 0.05}},
        {**clay([30, 60]), "unit_weight": [17, 21]},
    ]
    keys = {
        "surface": [[way * x, y] for x, y in SURFACE],
        "circle": {"x": way * 9.7, "y": 17.5, "radius": 24.5},
    }
    design = stochpile.load(study(layers, "bishop", {"seismic_h": 0.1}, **keys)).design()
    sampled = design.evaluate(np.random.default_rng(0).standard_normal((2, design.dimension)))
    strata = Strata.of(sampled.problem)

    def value(key, x, y):
        x, y = (each.ravel() for each in np.broadcast_arrays(way * x, y))
        first, second = (strata.grid(layer, key).over(x, x, y, y) for layer in range(2))
        return np.where(y[:, None] > strata.bottoms(x)[0], first, second)

    edges = np.linspace(-np.arccos(7.5 / 24.5), np.arccos(17.5 / 24.5), 1501)
    angles = (edges[1:] + edges[:-1]) / 2
    x, base = 9.7 + 24.5 * np.sin(angles), 17.5 - 24.5 * np.cos(angles)
    height = np.interp(x, *zip(*SURFACE, strict=True)) - base
    y = base + height * (np.arange(60)[:, None] + 0.5) / 60
    arms = (9.7 - x + 0.1 * (17.5 - y)) * height / 60 * np.diff(24.5 * np.sin(edges))
    expected = (
        24.5**2 * np.ptp(edges) * value("su", x, base).mean(0) / (arms.ravel() @ value("unit_weight", x, y))
    )
    assert sampled.output("slope.bishop", "safety_factor") == pytest.approx(expected, rel=1e-3)


def test_a_nail_takes_its_bond_from_the_layer_that_it_lies_in():
    nail = {"x": 10, "y": 5, "bond_length": 30, "diameter": 0.1, "spacing": 2}
    keys = {"circle": {"x": 14, "y": 18, "radius": 22}, "anchors": [nail]}
    split = [{**clay(40, bottom_line=[[-5, 12], [15, -8]]), "bond": 300}, {**clay(40), "bond": 100}]
    assert found(study(split, "bishop", **keys)) == pytest.approx(
        found(study(split[1:], "bishop", **keys)), rel=1e-4
    )


def test_any_shape_does_not_depend_on_the_batch():
    layers = [
        soil(28, 20, bottom=11),
        soil(0, {"dist": "normal", "mean": 12, "std": 2}, bottom=11.4),
        soil(28, 20),
    ]
    design, u = (
        stochpile.load(study(layers, load={"pga": 0.3}, options=ANY)).design(),
        np.array([[1, 0], [-1, 0.5]]),
    )
    for name in ("safety_factor", "displacement"):
        alone = [design.evaluate(row[None]).output("slope.spencer", name)[0] for row in u]
        assert design.evaluate(u).output("slope.spencer", name).tolist() == alone


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        (study([soil(9, 30)], slip=[[-9, 14], [20, 11]]), "outside the ground"),
        (study([soil(9, 30)], slip=[[-9, 7], [20, 0]]), "3 m under the surface"),
        (study([soil(9, 30)], slip=[[-60, 10], [20, 0]]), "beyond slope.surface"),
        (
            study([soil(9, 30)], slip=[[-9, 10], [0, 4], [20, 1], [30, -3], [40, 0]]),
            "comes out of the ground",
        ),
        (study([soil(9, 30)], slip=[[-9, 10], [0, 4], [-2, 1], [20, 0]]), "one way"),
        (study([soil(9, 30)], slip=[[-9, 10], [0, 4], [0, 1], [20, 0]]), "can be vertical"),
        (study([soil(9, 30, bottom=11), ROCK], slip=[[-9, 10], [9, -3], [25, 0]]), "through rock"),
        (study([soil(9, 30, bottom=11)], slip=[[-9, 10], [9, -3], [25, 0]]), "below the last layer"),
        (study([soil(9, 30)], "bishop", slip=[[-9, 10], [20, 0]]), "circles only"),
        (study([soil(9, 30)], "bishop", options=ANY), "circles only"),
        (study([soil(9, 30)], slip=[[-9, 10], [20, 0]], circle={"x": 9, "y": 18, "radius": 24}), "not both"),
        (study([soil(9, 30)], slip=[[-3, 10], [20, 0]], tension_crack={"depth": 4}), "tension_crack"),
        (study([soil(9, 30)], drawdown={"to": 2}), "no free water"),
        (study([soil(9, 30)], phreatic=[[0, 4], [1, 4]], drawdown={"to": 6}), "above the free water"),
    ],
)
def test_bad_input_is_refused(mapping, message):
    with pytest.raises(stochpile.InputError, match=message):
        stochpile.load(mapping)
