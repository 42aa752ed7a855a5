import itertools
from dataclasses import replace
from functools import reduce

import numpy as np
import pytest
from scipy import stats

from stochpile.analysis.counting import binomial_bounds, with_indices
from stochpile.analysis.summaries import Summary, bands

PROBABILITIES = np.array([0, 0.05, 0.5, 0.95, 1])


def merged(values, block, marks):
    total = None
    for start in range(0, values.shape[1], block):
        part = Summary.of(values[:, start : start + block].copy(), marks)
        total = part if total is None else total.merged(part, marks)
    return total


def series(count):
    normal = np.random.default_rng(1).standard_normal(count)
    return np.array([np.exp(normal), 1e9 + normal, np.maximum(normal, 0), np.full(count, 0.1)])


@pytest.mark.parametrize(("count", "block"), [(1, 64), (1000, 64), (1024, 1024)])
def test_percentiles_are_exact_up_to_the_number_of_marks(count, block):
    values = series(count)
    np.testing.assert_allclose(
        merged(values, block, 1024).percentiles(PROBABILITIES),
        np.quantile(values, PROBABILITIES, axis=1).T,
        rtol=1e-13,
    )


@pytest.mark.parametrize("block", [256, 65536])
def test_merged_figures_are_within_the_stated_error(block):
    values = series(300_001)
    summary = merged(values, block, 4096)
    np.testing.assert_allclose(summary.mean, values.mean(axis=1), rtol=1e-13)
    np.testing.assert_allclose(summary.std, values.std(axis=1, ddof=1), rtol=1e-7, atol=1e-15)
    found = summary.percentiles(PROBABILITIES)
    low, high = (
        np.quantile(values, np.clip(PROBABILITIES + shift, 0, 1), axis=1).T for shift in (-2 / 4096, 2 / 4096)
    )
    assert ((low <= found) & (found <= high)).all()
    np.testing.assert_array_equal(found[:, [0, -1]], np.quantile(values, [0, 1], axis=1).T)


def test_moments_have_the_same_bits_whoever_merges_which_blocks():
    first, *later = (Summary.of(part, 8) for part in np.split(series(37 * 16), 37, axis=1))
    later = [block.counted_at(first.marks) for block in later]
    one_by_one, generator = reduce(Summary.joined, later, first), np.random.default_rng(0)
    for _ in range(10):
        ends, total = [0, *np.unique(generator.integers(1, 36, 4)), 36], first
        for start, stop in itertools.pairwise(ends):
            begun = replace(later[start], first_block=start + 1)
            total = total.joined(reduce(Summary.joined, later[start + 1 : stop], begun))
        assert total.blocks.tolist() == [32, 4, 1]
        np.testing.assert_array_equal([total.mean, total.std], [one_by_one.mean, one_by_one.std])


def test_no_sample_is_dropped_from_a_percentile():
    values = np.where(np.arange(10_000) % 10 == 0, np.inf, np.random.default_rng(2).random(10_000))[None]
    summary = merged(values, 2048, 512)
    assert summary.percentiles(PROBABILITIES)[0, 2:] == pytest.approx([0.5 / 0.9, np.inf, np.inf], abs=0.02)
    assert summary.finite == 9000
    assert summary.mean == pytest.approx(values[np.isfinite(values)].mean())


def test_lost_samples_sort_away_from_zero_in_a_band():
    values = np.array([[1, 2, 3, np.nan], [-1, -2, -3, np.nan], [np.nan] * 4])
    found = bands(values, np.array([False, False, False, True]), np.array([0, 0.5, 1]))
    np.testing.assert_array_equal(found.T, [[1, 2.5, np.inf], [-np.inf, -2.5, -1], [np.nan] * 3])


@pytest.mark.parametrize("failures", [0, 3, 500])
def test_bounds_are_clopper_and_pearsons_and_beta_is_finite(failures):
    low, high = binomial_bounds(np.array(failures), 500)
    assert (low, high) == pytest.approx(tuple(stats.binomtest(failures, 500).proportion_ci()))
    assert np.isfinite(with_indices(np.array(failures / 500), low, high)["beta"])
