"""Random fields and correlations in a study, against simulations and closed forms."""

import numpy as np
import pytest
from scipy import signal, special, stats

import stochpile
from stochpile.uncertainty.distributions import make_distribution
from stochpile.uncertainty.fields import CellAverages
from stochpile.uncertainty.samplers import normal_block

PILE = {"pile": {"diameter": 0.6, "length": 10, "installation": "bored"}, "methods": ["axial.alpha"]}
FOOTING = {"footing": {"shape": "square", "width": 0.6, "depth": 0.5}, "methods": ["footing.undrained"]}


def field(scale, cov=0.4, mean=60, dist="lognormal", **more):
    return {"dist": dist, "mean": mean, "cov": cov, "scale_of_fluctuation": scale, **more}


def study(structure, su, bottom=30, above=(), **properties):
    layer = {"name": "c", "soil": "clay", "bottom": bottom, "unit_weight": 18, "su": su, **properties}
    return stochpile.load({"site": {"layers": [*above, layer]}, **structure})


def evaluated(loaded, index=0, count=2**13):
    return loaded.design(index).evaluate(normal_block("sobol", 1, loaded.dimension, 0, count))


def warnings(loaded):
    return [note.text for note in loaded.notes if note.kind == "warning" and not note.method]


def fine_averages(marginal, length, scale, count=2**14, points=60):
    """Averages of an autoregressive series of point values, shifted towards weak ones; and their weights."""
    rho, levels = np.exp(-2 * length / points / scale), np.linspace(-7, 7, 701)
    shaping = np.diag([1, *[np.sqrt(1 - rho**2)] * (points - 1)])
    factor = signal.lfilter([1], [1, -rho], shaping, axis=0)
    normals, weights = shifted(-factor.sum(axis=0), count)
    return np.interp(factor @ normals, levels, marginal.ppf(special.ndtr(levels))).mean(axis=0), weights


def shifted(direction, count):
    shift = 3.5 * direction / np.linalg.norm(direction)
    normals = shift[:, None] + np.random.default_rng(2).standard_normal((len(shift), count))
    return normals, np.exp(3.5**2 / 2 - shift @ normals) / count


LOGNORMAL = stats.lognorm(np.sqrt(np.log(1.25)), scale=60 / np.sqrt(1.25))


@pytest.mark.parametrize(
    ("structure", "output", "length", "su", "marginal", "bottom"),
    [
        (PILE, "shaft", 10, field(6, 0.5), LOGNORMAL, 12),
        (PILE, "shaft", 10, field(2, 0.5, dist="gamma"), stats.gamma(4, scale=15), 100),
        (FOOTING, "capacity", 0.6, field(0.3, 0.5), LOGNORMAL, 100),
        (FOOTING, "capacity", 0.6, field(50, 0.5), LOGNORMAL, 4),
    ],
)
def test_the_lower_tail_is_that_of_a_fine_grid(structure, output, length, su, marginal, bottom):
    averages, weights = fine_averages(marginal, length, su["scale_of_fluctuation"])
    order, method = np.argsort(averages), structure["methods"][0]
    weak = averages[order][np.searchsorted(np.cumsum(weights[order]), 1e-4)]
    mark = study(structure, weak, alpha=0.5).design().at_means().output(method, output)

    design = study(structure, su, bottom, alpha=0.5).design()
    steps = 0.1 * np.eye(design.dimension)
    low, high = (design.evaluate(sign * steps).output(method, output) for sign in (-1, 1))
    normals, weights = shifted(low - high, 2**13)
    assert weights @ (design.evaluate(normals.T).output(method, output) < mark) == pytest.approx(
        1e-4, rel=0.15
    )


@pytest.mark.parametrize("structure", [PILE, FOOTING])
def test_the_cells_in_reach_are_the_same_however_deep_the_layer(structure):
    def tops(bottom):
        layers = study(structure, field(0.5), bottom).design().mean.ground.layers
        return [layer.top.item() for layer in layers if layer.top < 14]

    assert tops(20) == tops(100) == tops(900)


@pytest.mark.parametrize(
    ("family", "given"),
    [
        ("lognormal", {"mean": 60, "cov": 0.5}),
        ("weibull", {"mean": 60, "cov": 0.5}),
        ("beta", {"mean": 60, "cov": 0.3, "low": 20, "high": 120}),
        ("uniform", {"low": 20, "high": 100}),
    ],
)
def test_cells_of_any_size_keep_the_mean_and_have_the_variance_of_true_averages(family, given):
    distribution = make_distribution(family, {name: np.array([float(x)]) for name, x in given.items()})
    levels, rho = np.linspace(-6, 6, 601), np.exp(-2 * 0.05)
    steps = np.random.default_rng(1).standard_normal(2**20) * np.sqrt(1 - rho**2)
    points = np.interp(signal.lfilter([1], [1, -rho], steps), levels, distribution.from_normal(levels))
    cells = CellAverages.of(np.array([0, 0.2, 3.4]), 1.0, distribution)
    values = cells.sample(distribution, normal_block("sobol", 0, 2, 0, 2**11).T)[:, 0]
    assert values.mean(axis=1) == pytest.approx(60, rel=2e-3)
    assert values.std(axis=1) == pytest.approx(
        [points.reshape(-1, n).mean(1).std() for n in (4, 64)], rel=0.02
    )


def test_designs_share_their_ground():
    lengths = {**PILE, "pile": {**PILE["pile"], "length": {"sweep": [5, 10]}}}
    loaded = study(lengths, field(2), {"sweep": [12, 100]}, alpha=0.5)
    shafts = np.array([evaluated(loaded, i, 64).output("axial.alpha", "shaft") for i in range(4)])
    np.testing.assert_allclose(shafts[:2], shafts[2:], rtol=1e-12)
    assert (shafts[1] > shafts[0]).all()


def test_a_random_boundary_out_of_reach_does_not_stretch_the_field():
    bottom = {"dist": "uniform", "low": 15, "high": 90}
    found = evaluated(study(PILE, field(2, 0.15, dist="normal"), bottom, alpha=0.5))
    shaft = found.output("axial.alpha", "shaft")
    assert shaft.std() / shaft.mean() == pytest.approx(0.15 * np.sqrt(2 * 9 / 10**2), rel=0.01)


def test_a_rising_mean_follows_random_boundaries():
    crust = {"soil": "clay", "bottom": {"dist": "uniform", "low": 1, "high": 6}, "unit_weight": 18, "su": 90}
    bottom = {"dist": "uniform", "low": 8, "high": 20}
    stiff = {"soil": "clay", "bottom": 40, "unit_weight": 18, "su": 200}

    def found(su):
        layer = {"name": "c", "soil": "clay", "bottom": bottom, "unit_weight": 18, "su": su}
        layers = [{**each, "alpha": 0.5} for each in (crust, layer, stiff)]
        design = stochpile.load({"site": {"layers": layers}, **PILE}).design()
        return design.evaluate(np.random.default_rng(0).standard_normal((design.dimension, 50)).T)

    cells, plain = found(field(1, 1e-9, [20, 100])), found([20, 100])
    np.testing.assert_allclose(cells.output("axial.alpha", "shaft"), plain.output("axial.alpha", "shaft"))
    np.testing.assert_allclose(cells.input("site.c.su"), 60)


def test_series_factors_restore_the_mean_compliance_of_a_formula_of_a_field():
    found = evaluated(study(FOOTING, field(0.3), 100, modulus="300 * site.c.su"), count=2**11)
    layers = found.problem.ground.layers
    compliance = [
        layer.series_factor("modulus") * np.mean(18e3 / layer.get("modulus").top) for layer in layers
    ]
    assert compliance == pytest.approx([1 + 0.4**2] * len(layers), rel=0.005)


@pytest.mark.parametrize(
    ("method", "key", "mean"),
    [
        ("footing.settlement", "modulus", 2e4),
        ({"use": "footing.settlement", "form": "elastic"}, "qc", 8e3),
        ("footing.settlement", "qc", [8e3, 8001]),
        ("axial.equivalent_raft", "modulus", 2e4),
        ("axial.equivalent_raft", "qc", 8e3),
    ],
)
def test_seams_within_cells_settle_like_the_same_seams_as_layers(method, key, mean):
    """The layers alternate about the field's mean, and have its mean compliance of 1 + cov²."""
    if "raft" in str(method):
        structure = {
            "pile": {"diameter": 1, "length": 1.5, "E": 3e9},
            "group": {"rows": 2, "columns": 2, "spacing": 2},
        }
    else:
        structure = {"footing": {"shape": "square", "width": 4, "depth": 0}}

    def settlement(values):
        sand = {"soil": "sand", "unit_weight": 18}
        layers = [
            {"name": f"s{i}", "bottom": 3 * (i + 1) / len(values), key: value, **sand}
            for i, value in enumerate(values)
        ]
        rock = {"name": "r", "soil": "rock", "bottom": 30, "unit_weight": 22}
        loaded = stochpile.load(
            {
                "site": {"layers": [*layers, rock]},
                **structure,
                "load": {"vertical": 2000},
                "methods": [method],
            }
        )
        return evaluated(loaded, count=64).output(next(iter(loaded.uses)), "settlement").mean()

    swing = np.sqrt(1 - 1 / 1.16) * np.resize([1, -1, -1, 1], 120)
    assert settlement([field(1e-3, mean=mean)]) == pytest.approx(
        settlement((np.mean(mean) * (1 + swing)).tolist()), rel=0.004
    )


def test_only_a_field_too_fine_for_the_cells_is_warned_of():
    assert not warnings(study(PILE, field(0.3), 100))
    assert "limit on cells" in warnings(study(PILE, field(0.02)))[0]


def uncertain_mean(dist="normal", **scatter):
    return {"dist": dist, "mean": {"dist": dist, "mean": 10, "std": 2}, **scatter}


@pytest.mark.parametrize(
    ("x", "y", "stated"),
    [
        (uncertain_mean(std=1), {"dist": "normal", "mean": 0, "std": 1}, 0.8),
        (
            uncertain_mean("lognormal", cov=0.2),
            {"dist": "gumbel", "mean": 5, "cov": 0.2, "mean_cov": 0.3},
            -0.6,
        ),
        ({"dist": "normal", "mean": "m", "std": 2}, {"dist": "normal", "mean": "2 * m", "std": 3}, 0.7),
    ],
)
def test_a_correlation_holds_for_the_whole_scatter(x, y, stated):
    given = {
        "variables": {"x": x, "y": y, "m": {"dist": "normal", "mean": 9, "std": 1}},
        "outputs": {"o": "x"},
    }
    loaded = stochpile.load({**given, "correlation": [["x", "y", stated]]})
    joined, apart = evaluated(loaded), evaluated(stochpile.load(given))
    assert np.corrcoef(joined.input("x"), joined.input("y"))[0, 1] == pytest.approx(stated, abs=0.01)
    for name in "xy":
        assert joined.input(name).std() == pytest.approx(apart.input(name).std(), rel=0.01)
    assert not warnings(loaded)


def test_fields_with_errors_of_the_mean_keep_their_correlation_or_warn():
    def correlation(**error):
        pair = {**FOOTING, "correlation": [["site.c.su", "site.c.modulus", 0.8]]}
        loaded = study(pair, field(2, 0.2, mean_cov=0.3), modulus=field(2, 0.3, 2e4, **error))
        inputs = evaluated(loaded).problem.inputs
        return np.corrcoef(*(inputs[f"site.c.{key}"][5, 0] for key in ("su", "modulus")))[0, 1], warnings(
            loaded
        )

    assert correlation(mean_cov=0.2) == (pytest.approx(0.8, abs=0.015), [])
    reached, (warning,) = correlation()
    assert reached == pytest.approx(0.53, abs=0.02) and "not 0.8" in warning


def test_correlations_that_hold_together_only_at_fixed_means_are_weakened_with_a_warning():
    pairs = [["site.c.su", "site.c.modulus", 0.8], ["site.c.su", "site.c.qc", 0.4]]
    others = {"modulus": field(2, 0.3, 2e4), "qc": field(2, 0.3, 900)}
    (warning,) = warnings(study({**FOOTING, "correlation": pairs}, field(2, 0.2, mean_cov=0.3), **others))
    assert "cannot all hold" in warning
