"""Moments and percentiles of many series that merge block by block, in memory that does not grow."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from stochpile.arrays import Array


@dataclass(frozen=True)
class Summary:
    """One entry or row for each series. Moments are of the finite values; order counts them all.

    Moments round, so they merge in a fixed binary tree over the blocks' numbers: whoever merges which blocks, the
    bits are the same. A summary holds the largest whole branches of that tree which its blocks make up.

    Attributes
    ----------
    branches : of each, the finite values' number, mean, and sum of squared distances from it, (branches, 3, series)
    blocks : how many blocks each branch has, counted on from `first_block`
    marks : sorted values. Of one block, evenly spaced in rank; of several, those of the first ones
    below, up_to : how many values lie below each mark, and below or at it; None while the marks are even
    """

    count: int
    branches: Array
    blocks: Array
    least: Array
    most: Array
    marks: Array
    below: Array | None = None
    up_to: Array | None = None
    first_block: int = 0

    @classmethod
    def of(cls, values: Array | Sequence[Array], marks: int) -> "Summary":
        """Summarise rows without NaN."""
        count = len(values[0]) if len(values) else np.shape(values)[1]
        least, most = np.array([row.min() for row in values]), np.array([row.max() for row in values])
        ranks = np.arange(count) if count <= marks else (2 * np.arange(marks) + 1) * count // (2 * marks)
        moments, chosen = np.zeros((3, len(values))), np.empty((len(values), len(ranks)))
        for index, row in enumerate(values):
            # As with the deflections of the head and of the ground, where there is no stick-up.
            if index and most[index] == most[index - 1] and np.array_equal(row, values[index - 1]):
                chosen[index], moments[:, index] = chosen[index - 1], moments[:, index - 1]
                continue
            chosen[index] = least[index] if least[index] == most[index] else _at_ranks(row, ranks)
            chosen[index].clip(least[index], most[index], out=chosen[index])
            if np.isinf(least[index]) or np.isinf(most[index]):
                row = row[np.isfinite(row)]
            if len(row):
                with np.errstate(over="ignore"):
                    mean = row[0] if least[index] == most[index] else row.mean()
                    distance = row - mean
                    moments[:, index] = len(row), mean, np.square(distance, out=distance).sum()
        return cls(count, moments[None], np.ones(1, np.int64), least, most, chosen)

    def merged(self, block: "Summary", marks: int) -> "Summary":
        """With one more block that has marks of its own. Percentile errors do not add up."""
        joined = self.joined(block.counted_at(self.marks))
        if joined.count > marks:
            return joined
        return replace(
            joined, marks=np.sort(np.hstack([self.marks, block.marks]), axis=1), below=None, up_to=None
        )

    def counted_at(self, marks: Array) -> "Summary":
        """With counts at a run's marks, and none of its own."""
        below, up_to = self._counts_at(marks)
        return replace(self, marks=self.marks[:, :0], below=below, up_to=up_to)

    def joined(self, later: "Summary") -> "Summary":
        """With the blocks that come next, which are counted at the same marks."""
        branches, blocks = list(self.branches), self.blocks.tolist()
        end = self.first_block + sum(blocks)
        for branch, size in zip(later.branches, later.blocks.tolist(), strict=True):
            end += size
            while blocks and blocks[-1] == size and end % (2 * size) == 0:
                branch, size = _pooled(branches.pop(), branch), size + blocks.pop()
            branches.append(branch)
            blocks.append(size)
        extremes = (np.minimum(self.least, later.least), np.maximum(self.most, later.most))
        below, up_to = (mine + theirs for mine, theirs in zip(self._ranks(), later._ranks(), strict=True))
        tree = (np.array(branches), np.array(blocks))
        return Summary(self.count + later.count, *tree, *extremes, self.marks, below, up_to, self.first_block)

    @cached_property
    def _moments(self) -> Array:
        return reduce(_pooled, self.branches)

    @property
    def finite(self) -> Array:
        return self._moments[0]

    @property
    def mean(self) -> Array:
        return self._moments[1]

    @property
    def std(self) -> Array:
        return np.where(self.finite > 0, np.sqrt(self._moments[2] / np.maximum(self.finite - 1, 1)), np.nan)

    def percentiles(self, probabilities: Array) -> Array:
        """Shape (series, probabilities). Exact up to as many samples as there are marks."""
        below, up_to = self._ranks()
        # A mark stands for the values around it, but for a whole stretch of ranks where many are equal.
        half = np.minimum(up_to - below, self.count / self.marks.shape[1]) / 2
        ranks = np.stack([below + half, up_to - half], axis=2).reshape(len(below), 2 * below.shape[1])
        wanted = 0.5 + np.asarray(probabilities) * (self.count - 1)
        result = np.empty((len(below), len(wanted)))
        for index, row in enumerate(ranks):
            values = np.concatenate(
                [self.least[[index]], np.repeat(self.marks[index], 2), self.most[[index]]]
            )
            known = np.concatenate([[0.5], np.clip(row, 0.5, self.count - 0.5), [self.count - 0.5]])
            place = np.interp(wanted, np.maximum.accumulate(known), np.arange(len(known)))
            result[index] = at_place(values[None], place[None])[0]
        return np.where(wanted <= 0.5, self.least[:, None], result)

    def _ranks(self) -> tuple[Array, Array]:
        return (
            self._counts_at(self.marks)
            if self.below is None or self.up_to is None
            else (self.below, self.up_to)
        )

    def _counts_at(self, marks: Array) -> tuple[Array, Array]:
        below, up_to = np.empty((2, *marks.shape))
        for index, (own, theirs) in enumerate(zip(self.marks, marks, strict=True)):
            below[index] = up_to[index] = places = own.searchsorted(theirs)
            tied = np.flatnonzero(own.take(places, mode="clip") == theirs)
            up_to[index, tied] = own.searchsorted(theirs[tied], "right")
        weight = self.count / self.marks.shape[1]
        return weight * below, weight * up_to


def _pooled(first: Array, second: Array) -> Array:
    """The moments of two sets of values as one, by Chan's update."""
    with np.errstate(over="ignore", invalid="ignore"):
        total, shift = first[0] + second[0], second[1] - first[1]
        share = second[0] / np.maximum(total, 1)
        return np.array([total, first[1] + shift * share, first[2] + second[2] + shift**2 * first[0] * share])


def _at_ranks(row: Array, ranks: Array) -> Array:
    """The sorted values at these ranks, each to within the ranks' own spacing.

    Sorting a long row costs more than most kernels, and takes half the time in single precision. A row that is too
    bunched for that, or has many equal values, is sorted as it is.
    """
    if len(row) >= 8 * len(ranks):
        with np.errstate(over="ignore"):
            rounded = row.astype(np.float32)
        rounded.sort()
        found = rounded[ranks].astype(float)
        if np.isfinite(found).all() and np.all(found[1:] > found[:-1]):
            return found
    return np.sort(row)[ranks]


def at_place(ordered: Array, place: Array) -> Array:
    """Sorted rows at fractional positions; next to an infinite value the result is infinite."""
    lower = np.take_along_axis(ordered, np.floor(place).astype(np.intp), axis=-1)
    upper = np.take_along_axis(ordered, np.ceil(place).astype(np.intp), axis=-1)
    with np.errstate(invalid="ignore"):
        between = lower + (upper - lower) * (place - np.floor(place))
    return np.where(np.isinf(upper), upper, np.where(np.isinf(lower), lower, between))


def bands(values: Array, lost: Array, probabilities: Array, unsafe: int | None = None) -> Array:
    """Percentiles over the samples of (points, samples) values, as (probabilities, points).

    Lost samples sort at the unsafe end: that of the given sign, or else away from zero. A NaN in any other
    sample marks a point that its structure does not reach.
    """
    if lost.any():
        kept = np.where(lost | ~np.isfinite(values), 0.0, values).sum(axis=1, keepdims=True)
        reached = lost.all() | ~np.isnan(values[:, ~lost]).all(axis=1, keepdims=True)
        values = np.where(lost & reached, np.copysign(np.inf, kept if unsafe is None else unsafe), values)
    ordered = np.sort(values, axis=1)
    present = (~np.isnan(ordered)).sum(axis=1, keepdims=True)
    return at_place(ordered, np.maximum(present - 1, 0) * np.asarray(probabilities)).T
