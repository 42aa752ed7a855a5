import numpy as np
import pytest
from scipy import special, stats

from stochpile.uncertainty.samplers import SAMPLING_METHODS, STREAM, normal_block, normal_quantile


@pytest.mark.parametrize("method", SAMPLING_METHODS)
def test_a_sample_depends_on_the_seed_and_its_number_alone(method):
    whole = normal_block(method, 7, 3, 0, STREAM + 500)
    for start, stop in [(0, 100), (37, 1000), (STREAM - 5, STREAM + 9)]:
        np.testing.assert_array_equal(normal_block(method, 7, 3, start, stop), whole[start:stop])
    assert not np.isin(normal_block(method, 8, 3, 0, 100), whole).any()
    assert not np.isin(whole[STREAM:], whole[:500]).any()
    assert stats.kstest(whole.ravel(), "norm").pvalue > 0.01
    assert np.abs(np.corrcoef(whole.T) - np.eye(3)).max() < 0.02


@pytest.mark.parametrize("method", ["sobol", "latin_hypercube"])
@pytest.mark.parametrize("count", [16, 1024])
def test_every_stratum_holds_one_sample(method, count):
    strata = (special.ndtr(normal_block(method, 1, 4, 0, count)) * count).astype(int)
    assert (np.sort(strata, axis=0) == np.arange(count)[:, None]).all()


@pytest.mark.parametrize(("start", "stop"), [(0, STREAM), (8192, 24576), (0, 1), (300, 1001)])
def test_sobol_points_are_scipys(start, stop):
    generator = np.random.default_rng(np.random.SeedSequence(7, spawn_key=(1,)))
    shares = stats.qmc.Sobol(11, rng=generator).random(STREAM)[start:stop] + 2.0**-31
    expected = normal_quantile(shares.ravel()).reshape(shares.shape)
    np.testing.assert_array_equal(normal_block("sobol", 7, 11, STREAM + start, STREAM + stop), expected)


def test_the_quick_normal_quantile_is_scipys():
    tail = np.geomspace(2.0**-31, 0.02, 2000)
    shares = np.concatenate([np.random.default_rng(0).uniform(1e-9, 1, 200_000), tail, 1 - tail])
    assert np.abs(normal_quantile(shares) - special.ndtri(shares)).max() < 1e-9
