"""The finite-element methods far from the means, and where they meet the study's other parts."""

import numpy as np
import pytest

import stochpile
from stochpile import Status
from stochpile.engine.queries import sure_estimator
from tests.methods.test_finite_elements import ROCK, SLOPE, STRIP, layer, outputs, study

pytestmark = pytest.mark.filterwarnings("ignore::stochpile.StudyWarning")
CLAY = layer("clay", 20, su=60, modulus=20000)
SAND = layer("sand", 20, phi=32, modulus=30000)
PILE = {"diameter": 0.8, "length": 12, "E": 3e7, "installation": "bored"}
ANCHOR = {"depth": 1, "stiffness": 1e4, "inclination": 15, "free_length": 9, "bond_length": 5}
CUT = {"excavation": {"depth": 4, "width": 12}, "wall": {"embedment": 4, "EI": 1e5}}
ENDS = np.array([[-9.0], [0], [9]])


def between(low, high):
    return {"dist": "uniform", "low": low, "high": high}


def statuses(written, u=ENDS):
    loaded = stochpile.load(written)
    return loaded.design().evaluate(u[:, : loaded.dimension]).status(loaded.methods[0]).tolist()


def test_the_published_clay_slope_nears_a_strict_upper_bound():
    """studies/finite_element_peers/slope_by_upper_bound.py puts F under 1.4574, where circles give 1.47."""
    ground = [layer("clay", 20, su=45), ROCK]
    coarse, medium = (
        outputs(study("slope", ground, {"mesh": mesh}, slope=SLOPE), "safety_factor")[0]
        for mesh in ("coarse", "medium")
    )
    assert 1.4574 < medium < 1.01 * 1.4574 < coarse


def test_a_slope_has_room_for_rock_that_lies_deeper_than_its_mean():
    def slope(bottom):
        return study("slope", [layer("clay", bottom, su=45), ROCK], slope=SLOPE)

    sampled = outputs(slope(between(7.5, 12.5)), "safety_factor", u=ENDS)[0]
    own = [outputs(slope(bottom), "safety_factor")[0].item() for bottom in (7.5, 10, 12.5)]
    assert sampled == pytest.approx(own, rel=0.03)


def test_a_footing_punches_into_clay_however_thick_a_sample_makes_it():
    def footing(bottom):
        ground = [layer("clay", 2, su=150), layer("clay", bottom, su=40), ROCK]
        return study("footing", ground, footing=STRIP)

    sampled = outputs(footing(between(2.3, 8)), "capacity", u=ENDS[::2])[0]
    assert sampled == pytest.approx(
        [outputs(footing(bottom), "capacity")[0].item() for bottom in (2.3, 8)], rel=0.03
    )


def test_an_overloaded_footing_keeps_its_capacity():
    written = study("footing", [CLAY], footing={**STRIP, "depth": 1}, load={"vertical": 3000})
    capacity, settlement = outputs(written, "capacity", "settlement")
    assert (capacity, settlement) == (pytest.approx(2 * (5.14 * 60 + 18), rel=0.035), np.inf)
    assert statuses(written, ENDS[:1]) == [Status.OK]


def test_a_footing_that_slides_on_sand_has_collapsed():
    load = {"vertical": 100, "horizontal": between(0, 80)}
    written = study("footing", [layer("sand", phi=30)], footing={**STRIP, "depth": 1}, load=load)
    assert statuses(written) == [Status.OK, Status.OK, Status.COLLAPSED]


def test_a_footing_on_a_sliver_over_rock_is_refused():
    with pytest.raises(stochpile.InputError, match="firm base"):
        stochpile.load(study("footing", [layer("clay", 1.01, su=40), ROCK], footing={**STRIP, "depth": 1}))


@pytest.mark.parametrize(
    ("family", "lowest", "sections"),
    [("footing", 0.5, {"footing": {**STRIP, "depth": 1}}), ("axial", 11, {"pile": PILE}), ("wall", 7, CUT)],
)
def test_a_sample_that_meets_the_rock_is_outside_the_range(family, lowest, sections):
    written = study(family, [{**CLAY, "bottom": between(lowest, 24)}, ROCK], **sections)
    assert statuses(written) == [Status.OUTSIDE_RANGE, Status.OK, Status.OK]


def test_a_bond_far_from_its_mean_is_outside_the_range():
    wall = {**CUT["wall"], "supports": [{**ANCHOR, "free_length": between(4, 14)}]}
    written = study("wall", [CLAY], **{**CUT, "wall": wall})
    assert statuses(written) == [Status.OUTSIDE_RANGE, Status.OK, Status.OUTSIDE_RANGE]


@pytest.mark.parametrize(
    ("written", "path", "value", "output"),
    [
        (
            study("wall", [CLAY], **CUT | {"wall": {**CUT["wall"], "supports": [ANCHOR]}}),
            *changed,
            "max_deflection",
        )
        for changed in (("excavation.at_stage", 1), ("wall.supports.1.prestress", 60))
    ]
    + [
        (
            study("footing", [layer("clay", su=60)], footing=STRIP, load={"vertical": 200}),
            "load.moment",
            80,
            "capacity",
        ),
        (
            study("slope", [CLAY, ROCK], slope={"surface": [[-x, y] for x, y in SLOPE["surface"][::-1]]}),
            *("load.seismic_h", 0.1, "safety_factor"),
        ),
    ],
)
def test_evidence_may_be_seen_at_a_stage_or_under_a_load_that_the_design_lacks(written, path, value, output):
    loaded, own = stochpile.load(written), stochpile.load(written, {path: value})
    seen = loaded.design().evaluate(np.zeros((1, 0)), values={path: np.array([float(value)])})
    expected = own.design().at_means().output(own.methods[0], output)
    assert seen.output(loaded.methods[0], output) == pytest.approx(expected, rel=0.01)


LOOSE = [layer("sand", 14, phi=30, spt_n60=6), ROCK]
SHAKEN = {"seismic_h": 0.15, "seismic_v": 0.1}


@pytest.mark.parametrize(
    ("written", "words"),
    [
        (
            study("footing", [layer("clay", 5, su=60), {**ROCK, "bottom": 6}, CLAY], footing=STRIP),
            "layer3 below it neither moves nor fails",
        ),
        (study("slope", LOOSE, water=9, slope=SLOPE, load=SHAKEN), "may liquefy"),
        (study("slope", [CLAY, ROCK], slope=SLOPE, load=SHAKEN), "seismic_v of the other sign"),
        (study("wall", [{**CLAY, "bottom": 5}, SAND], water=0, **CUT), "can lift the floor"),
        (
            study("wall", [SAND], load={"strips": [{"pressure": 200, "distance": 9, "width": 2}]}, **CUT),
            "not that of the wall",
        ),
        (
            study("axial", [layer("clay", 30, su=3000, modulus=1e6)], pile=PILE, load={"vertical": 15000}),
            "own section may fail",
        ),
    ],
)
def test_what_the_result_leaves_out_draws_a_warning(written, words):
    assert any(words in note.text for note in stochpile.load(written).notes if note.kind == "warning")


def test_codes_and_searches_do_not_ask_a_mesh_for_many_thousand_analyses():
    ground = [layer("clay", su={"dist": "lognormal", "mean": 40, "cov": 0.2})]
    written = study("footing", ground, footing=STRIP, limits={"bears": "capacity > 200"})
    assert sure_estimator(stochpile.load(written)) == "guided"
    search = {"minimise": "footing.width", "target_beta": 3}
    result = stochpile.run(
        written
        | {"footing": {**STRIP, "width": {"sweep": [1, 2]}}, "design": search, "sampling": {"samples": 32}}
    )
    exact = np.log(2 * 5.14 * 1.03 * 40 / 1.04**0.5 / 200) / np.log(1.04) ** 0.5
    assert result["reliability/beta"].values.ravel()[1] == pytest.approx(exact, abs=0.06)
    assert result["reliability/evaluations"].max() < 1500
