import numpy as np
import pytest
from scipy.integrate import quad, solve_bvp
from scipy.linalg import solveh_banded

from stochpile import InputError
from stochpile.methods.status import Status
from stochpile.methods.wall import solver, staged
from stochpile.methods.wall.continuum import _InContinuum
from stochpile.methods.wall.springs import _OnSprings
from stochpile.numerics.beam.elements import GAUSS, WEIGHTS
from stochpile.numerics.lanes import WIDTH

ANCHORS = [
    {"depth": 1.5, "spacing": 2, "stiffness": 1.2e4, "prestress": 260, "inclination": 20},
    {"depth": 4.5, "spacing": 2.5, "stiffness": 6e4},
]


@pytest.mark.parametrize("method", ["springs", "continuum"])
@pytest.mark.parametrize(("water", "seepage"), [(None, False), (2, False), (2, True)])
def test_a_wall_propped_at_its_top_collapses_at_the_free_earth_embedment(wall, sand, method, water, seepage):
    supports = [{"depth": 0}]
    layers, given = (
        [sand(modulus=3e4)],
        {"water": water, "load": {"surcharge": 10}, "options": {"seepage": seepage}},
    )
    needed = wall("free_earth", layers, 6, wall={"supports": supports}, **given).embedment
    short, long = (
        wall(method, layers, 6, wall={"supports": supports, "EI": 1e5, "embedment": share * needed}, **given)
        for share in (0.997, 1.003)
    )
    assert short.status == Status.COLLAPSED and short.max_deflection == np.inf
    assert long.status == Status.OK


def test_on_the_verge_of_collapse_the_forces_are_those_of_free_earth_support(wall, sand):
    layers, prop = [sand(kh=2e4)], {"supports": [{"depth": 0}]}
    limit = wall("free_earth", layers, 6, wall=prop)
    found = wall("springs", layers, 6, wall={**prop, "EI": 1e5, "embedment": 1.001 * limit.embedment})
    assert [found.max_moment, found.support_load] == pytest.approx(
        [limit.max_moment, limit.support_load], rel=3e-3
    )


def test_a_shallow_dig_finds_a_beam_on_linear_springs(wall, sand):
    """The pressure at rest never falls to the active limit, so the wall is a linear beam."""
    k, bending, cut, depths = 2e4, 1e5, 1.0, np.array([0, 0.7, 2, 4, 9])

    def load(z):
        return 19 * np.minimum(z, cut) + 50

    def slopes(x, s):
        upper = (load(x * cut) - k * s[0]) / bending
        lower = (load(cut + 8 * x) - 2 * k * s[4]) / bending
        return np.vstack([cut * np.vstack([s[1:4], upper]), 8 * np.vstack([s[5:8], lower])])

    def ends(top, bottom):
        return np.concatenate([top[2:4], bottom[:4] - top[4:], bottom[6:]])

    exact = solve_bvp(slopes, ends, np.linspace(0, 1, 100), np.zeros((8, 100)), tol=1e-9).sol
    expected = np.where(depths < cut, exact(depths / cut)[:4], exact((depths - cut) / 8)[4:])
    layers, sheet = [sand(kh=k, k0=1, cohesion=200)], {"embedment": 8, "EI": bending}
    found = wall("springs", layers, cut, wall=sheet, load={"surcharge": 50}, depths=depths)
    assert found.deflection == pytest.approx(expected[0], rel=1e-4)
    assert found.moment == pytest.approx(bending * expected[2], rel=1e-3, abs=1e-3)


def finite_differences(steps, anchors, length=12.0, bending=8e4, k=1.5e4, count=240):
    """Sand of φ = 30° with water at 3 m and 10 kPa on it, by plain iteration on the elastic stiffness."""
    h = length / count
    z = np.arange(count + 1) * h
    whole = np.where((z == 0) | (np.arange(count + 1) == count), h / 2, h)
    second = np.diff(np.eye(count + 1), 2, axis=0)
    beam = bending / h**3 * second.T @ second
    y, slips, locks, history = np.zeros_like(z), np.zeros((2, count + 1)), {}, []
    for dig, jacked, held in steps:
        share = np.array([whole, whole * np.clip((z - dig) / h + 0.5, 0, 1)])
        waters = 9.81 * np.maximum([z - 3, z - max(dig, 3)], 0)
        stress = np.maximum([19 * z + 10, 19 * (z - dig)] - waters, 0)
        stiffness, pulled = np.zeros_like(z), np.zeros_like(z)
        for index in {jacked, *held} - {None}:
            depth, spring, prestress = anchors[index]
            node = round(depth / h)
            stiffness[node] = spring * (index in held)
            pulled[node] = prestress - (spring * locks.setdefault(index, y[node]) if index in held else 0)
        matrix = beam + np.diag(k * share.sum(axis=0) + stiffness)
        banded = np.array([np.pad(np.diag(matrix, d), (d, 0)) for d in (2, 1, 0)])
        for _ in range(20000):
            moves = np.array([-y, y])
            pressure = np.clip(stress / 2 + k * (moves - slips), stress / 3, 3 * stress)
            net = share[0] * pressure[0] - share[1] * pressure[1] + whole * (waters[0] - waters[1])
            change = solveh_banded(banded, net - pulled - stiffness * y - beam @ y)
            y = y + change
            if np.abs(change).max() < 1e-9:
                break
        slips = moves - (pressure - stress / 2) / k
        history.append((y, bending * second @ y / h**2, pulled + stiffness * y))
    return z, *map(np.array, zip(*history, strict=True))


def test_stages_with_memory_match_finite_differences(wall, sand):
    cosine = np.cos(np.radians(20))
    anchors = [(1.5, 6e3 * cosine**2, 130 * cosine), (4.5, 2.4e4, 0)]
    steps = [(2, None, ()), (2, 0, ()), (5, None, (0,)), (7, None, (0, 1))]
    z, deflections, moments, loads = finite_differences(steps, anchors)
    sheet = {"embedment": 5, "EI": 8e4, "supports": ANCHORS}
    found = wall(
        "springs", [sand(phi=30, kh=1.5e4)], 7, water=3, wall=sheet, load={"surcharge": 10}, depths=z
    )
    near = {"abs": 4e-3 * np.abs(deflections).max()}
    assert found.deflection == pytest.approx(deflections[-1], **near)
    assert found.least_deflection == pytest.approx(np.minimum(deflections.min(axis=0), 0), **near)
    assert found.greatest_moment[1:-1] == pytest.approx(np.maximum(moments.max(axis=0), 0), abs=1)
    assert found.max_deflection == pytest.approx(np.abs(deflections).max(), rel=4e-3)
    assert found.max_moment == pytest.approx(np.abs(moments).max(), rel=4e-3)
    assert [found.support_load_1, found.support_load_2] == pytest.approx(
        loads.max(axis=0)[[30, 90]], rel=4e-3
    )
    assert found.support_force_1 == pytest.approx(found.support_load_1 * 2 / cosine)


def test_an_elastic_continuum_matches_mindlins_point_loads(wall, sand):
    cut, toe, bending, modulus, poisson, cells = 1.0, 8.0, 1e5, 3e4, 0.3, 160
    h = toe / cells
    z = (np.arange(cells) + 0.5) * h

    def summed(gap):
        """Mindlin's terms along 800 m of wall, for a gap in depth; the first over a cell's height too."""
        direct = quad(lambda s: 2 * np.arcsinh(400 / abs(gap + s)), -h / 2, h / 2, points=[0])[0] / h
        far = max(gap, h)
        cube = 800 / (far**2 * np.hypot(400, far))
        return direct, cube, 2 * quad(lambda y: 1 / (np.hypot(y, far) + far), 0, 400)[0]

    terms = np.array([summed(n * h) for n in range(2 * cells)])
    i, j = np.ogrid[:cells, :cells]
    image = terms[i + j + 1]
    flexibility = (
        (3 - 4 * poisson) * terms[abs(i - j), 0]
        + image[..., 0]
        + 2 * z[i] * z[j] * image[..., 1]
        + 4 * (1 - poisson) * (1 - 2 * poisson) * image[..., 2]
    ) * (2 * 2 * (1 + poisson) / (16 * np.pi * modulus * (1 - poisson)))
    second = np.diff(np.eye(cells), 2, axis=0)
    matrix, dug = bending / h**3 * second.T @ second + np.linalg.inv(flexibility), round(cut / h)
    matrix[dug:, dug:] += np.linalg.inv(flexibility[:-dug, :-dug])
    expected = np.linalg.solve(matrix, h * (19 * np.minimum(z, cut) + 100))
    found = wall(
        "continuum",
        [sand(modulus=modulus, poisson=poisson, k0=1, cohesion=500)],
        cut,
        cut={"length": 800},
        wall={"embedment": toe - cut, "EI": bending},
        load={"surcharge": 100},
        depths=z,
    )
    assert found.deflection == pytest.approx(expected, rel=0.01)


def lognormal(mean, cov):
    return {"dist": "lognormal", "mean": mean, "cov": cov}


def uniform(low, high):
    return {"dist": "uniform", "low": low, "high": high}


def wild(wall, method, u, sand, clay):
    layers = [
        sand(
            bottom=uniform(0.1, 9), phi=uniform(15, 45), cohesion=lognormal(3, 2), modulus=lognormal(3e4, 1.5)
        ),
        clay(bottom=uniform(2, 14), su=lognormal(50, 1), modulus=lognormal(2e4, 1.5)),
        sand(modulus=[0, 2e5], phi=uniform(25, 40)),
    ]
    supports = [
        {"depth": uniform(0, 4), "prestress": lognormal(100, 1), "stiffness": lognormal(1e4, 2)},
        {"depth": uniform(3, 7)},
    ]
    sheet = {
        "embedment": uniform(0, 10),
        "EI": lognormal(3e5, 3),
        "supports": supports[: 1 + (method != "free_earth")],
    }
    line = {"lines": [{"force": lognormal(30, 1), "distance": uniform(0, 5)}]}
    return wall(method, layers, uniform(5, 11), water=uniform(-1, 15), wall=sheet, load=line, u=u)


@pytest.mark.parametrize(("method", "count"), [("springs", 2000), ("continuum", 48)])
def test_forces_balance_at_every_stage_of_wild_samples(wall, sand, clay, monkeypatch, method, count):
    errors, original, kind = (
        [],
        staged.StagedWall.build,
        {"springs": _OnSprings, "continuum": _InContinuum}[method],
    )

    def solve(self, given, results, state, solve=kind.solve):
        """`state` is left with the last step of the last batch."""
        solve(self, given, results, state)
        nodes = given.nodes[-1]
        lengths = np.diff(nodes, axis=0)[:, None]
        depths, weights = nodes[:-1, None] + lengths * np.c_[list(GAUSS)], lengths * np.c_[list(WEIGHTS)]
        soil = state.sides[:, :, :, solver.FOUND] * weights[:, :, None]
        props = state.supports[:, solver.START] + state.supports[:, solver.STIFFNESS] * state.shape[:, 0]
        props, scale = np.maximum(props, 0), np.abs(soil).sum(axis=(0, 1, 2))
        force = soil.sum(axis=(0, 1, 2)) + props.sum(axis=0) - state.wall[solver.HEAD_SHEAR]
        moment = (soil.sum(axis=2) * depths).sum(axis=(0, 1)) + (props * nodes).sum(axis=0)
        error = (np.abs(force) + np.abs(moment + state.wall[solver.HEAD_MOMENT]) / nodes[-1]) / scale
        errors.extend(error[state.wall[solver.SAFETY] > 1])

    def step_by_step(self, steps, existing_loads):
        return [original(self, steps[: count + 1], existing_loads) for count in range(len(steps))][-1]

    monkeypatch.setattr(kind, "solve", solve)
    monkeypatch.setattr(staged, "_RUN", WIDTH)
    monkeypatch.setattr(staged.StagedWall, "build", step_by_step)
    status = wild(wall, method, count, sand, clay).status
    assert status.min() == Status.OK and status.max() == Status.COLLAPSED
    assert len(errors) > 2 * count and max(errors) < 1e-7


@pytest.mark.parametrize(
    ("method", "output"),
    [
        *((name, "max_moment") for name in ("springs", "continuum", "cantilever", "free_earth")),
        *((name, "active_thrust") for name in ("at_rest", "rankine", "coulomb")),
        ("terzaghi_peck", "support_load"),
    ],
)
def test_a_sample_does_not_depend_on_its_batch(wall, sand, clay, method, output):
    together = wild(wall, method, 20, sand, clay)
    alone = [together.design.evaluate(u[None]).output(f"wall.{method}", output)[0] for u in together.u[::3]]
    assert np.isfinite(alone).any()
    np.testing.assert_array_equal(getattr(together, output)[::3], alone)


def test_outputs_are_smooth_as_a_boundary_and_the_water_cross_nodes(wall, sand, clay):
    layers = [sand(bottom=uniform(1, 10), kh=2e4), clay(su=70, kh=8e3)]
    sheet = {"embedment": 6, "EI": 8e4, "supports": ANCHORS}
    u = np.linspace(-1.5, 1.5, 1000)[:, None] * [1, 1]
    found = wall("springs", layers, 7, water=uniform(1, 10), wall=sheet, u=u)
    for values in (found.max_moment, found.max_deflection, found.support_load, found.safety_factor):
        assert np.abs(np.diff(values, 2)).max() < 5e-3 * values.mean()


@pytest.mark.parametrize("method", ["springs", "cantilever"])
def test_splitting_a_layer_changes_nothing(wall, sand, method):
    sheet = {"embedment": 7, "EI": 8e4, "supports": ANCHORS}
    whole, split = (
        wall(method, [sand(kh=2e4, bottom=b) for b in bottoms], 7, water=3, wall=sheet).max_moment
        for bottoms in ([40], [2.2, 8.1, 40])
    )
    assert split == pytest.approx(whole, rel=1e-3)


def test_written_stages_follow_the_default_and_can_go_further(wall, sand):
    stages = [{"dig": 2, "install": 1}, {"dig": 5}, {"install": 2}, {"dig": 7}]
    given = {"water": 3, "wall": {"embedment": 7, "EI": 8e4, "supports": ANCHORS}}
    default, written, short, lowered, removed = (
        wall("springs", [sand(kh=2e4)], 7, cut={"stages": own}, **given)
        for own in ([], stages, stages[:3], [*stages, {"water_depth": 9}], [*stages, {"remove": 2}])
    )
    assert default.max_moment == written.max_moment == short.max_moment
    assert lowered.max_deflection > written.max_deflection
    assert removed.support_load_1 > 1.05 * written.support_load_1
    assert removed.max_moment > 1.05 * written.max_moment


@pytest.mark.parametrize(
    ("stages", "message"),
    [
        ([{"dig": 5, "install": 1}], "never installed"),
        ([{"dig": 2, "install": 2}], "still buried"),
        ([{"dig": 5}, {"dig": 2}], "stage before"),
        ([{"dig": 8}], "excavation.depth"),
        ([{"dig": 5, "install": 3}], "2 supports"),
        ([{"remove": 1}], "in place"),
        ([{}], "does nothing"),
    ],
)
def test_impossible_stages_are_refused(wall, sand, stages, message):
    with pytest.raises(InputError, match=message):
        wall(
            "springs",
            [sand(kh=2e4)],
            7,
            cut={"stages": stages},
            wall={"embedment": 5, "EI": 8e4, "supports": ANCHORS},
        )


def test_missing_stiffness_is_refused(wall, sand):
    with pytest.raises(InputError, match="kh or modulus"):
        wall("springs", [sand()], 3, wall={"embedment": 5, "EI": 8e4})
    with pytest.raises(InputError, match=r"wall\.EI"):
        wall("springs", [sand(kh=2e4)], 3, wall={"embedment": 5})


def test_a_short_toe_in_a_continuum_is_solved_whatever_the_mesh(wall, sand):
    sheet = {"embedment": 0.05, "EI": 4e5, "supports": [{"depth": 2.6}, {"depth": 4.5}]}
    coarse, fine = (
        wall("continuum", [sand(modulus=8e4, phi=40)], 6.1, wall=sheet, options={"element_length": length})
        for length in (0.6, 0.1)
    )
    assert coarse.max_moment == pytest.approx(fine.max_moment, rel=0.01)


@pytest.mark.parametrize("method", ["springs", "free_earth", "coulomb"])
def test_a_random_field_without_scatter_is_its_mean(wall, sand, method):
    sheet = {"embedment": 6, "EI": 8e4, "supports": ANCHORS[:1]}
    field = {**lognormal(32, 1e-9), "scale_of_fluctuation": 1}
    cells, plain = (wall(method, [sand(bottom=20, kh=2e4, phi=p)], 7, wall=sheet, u=3) for p in (field, 32))
    output = "active_thrust" if method == "coulomb" else "max_moment"
    assert getattr(cells, output) == pytest.approx(getattr(plain, output), rel=1e-3)
