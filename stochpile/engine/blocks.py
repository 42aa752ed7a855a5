"""One block of samples through every design: the unit of work, of storage and of resuming."""

from dataclasses import dataclass
from itertools import compress

import numpy as np

from stochpile.analysis.overlap import failing_chance
from stochpile.analysis.summaries import Summary
from stochpile.arrays import Array
from stochpile.methods.status import Status
from stochpile.study.study import CASE, Study
from stochpile.uncertainty.samplers import STREAM, normal_block

_SECONDS_A_BLOCK = 0.5
# However many designs there are, a call must be worth its overhead.
_SECONDS_A_CALL = 0.01
_VALUES_A_BLOCK = 2**22
_SMALLEST_BLOCK = 32
_LONGEST_HEAD = 16384


def power_of_two(at_most: float, least: int, most: int) -> int:
    return int(min(max(2 ** np.floor(np.log2(max(at_most, 1))), least), most))


@dataclass(frozen=True)
class Layout:
    """Follows from the study alone, never from the workers or the number of samples.

    Attributes
    ----------
    series : each method and scalar output that it gives
    input_axes : the swept inputs on which each random input depends, and `case` if a load case changes it
    head : how many of the first samples' outputs are held on to, for the ranking
    marks : how many values stand for a series in its percentiles
    """

    size: int
    series: tuple[tuple[str, str], ...]
    input_axes: dict[str, tuple[str, ...]]
    head: int
    marks: int

    @classmethod
    def of(cls, study: Study) -> "Layout":
        graph, designs = study.graph, len(study.swept)
        series = tuple(
            (method, name) for method in study.methods for name in study.scalars if study.gives(method, name)
        )
        shaping = [pair.coefficient for pair in study.blueprint.correlated]
        reach = {axis: graph.following([axis]) for axis in graph.axes}
        input_axes = {
            item.path: tuple(
                axis
                for axis in graph.axes
                if item.path in graph.profiles or not reach[axis].isdisjoint([item.path, *shaping])
            )
            for item in study.random
        }
        for path in (
            graph.following({path for case in study.cases for path in case.under}) & input_axes.keys()
        ):
            input_axes[path] += (CASE,)
        mean = study.design().mean
        layers = len(mean.ground.layers) if mean.has("site") else 0
        width = (
            designs * (len(study.methods) * (len(study.scalars) + 1) + 1) + 2 * study.dimension + 4 * layers
        )
        cost = sum(use.method.cost for use in study.uses.values())
        wanted = max(_SECONDS_A_BLOCK / designs, _SECONDS_A_CALL) / cost
        size = power_of_two(min(_VALUES_A_BLOCK / width, wanted), _SMALLEST_BLOCK, STREAM)
        rows = designs * max(len(series), 1)
        head = power_of_two(min(2**23 / rows, 2**22 / max(study.dimension, 1)), 64, _LONGEST_HEAD)
        return cls(size, series, input_axes, head, power_of_two(2**21 / rows, 128, 4096))

    def input_design(self, study: Study, path: str, design: int) -> tuple[int, ...]:
        """Where a design lies along the axes on which an input depends."""
        if not self.input_axes[path]:
            return ()
        sizes = study.design_sizes
        place = np.unravel_index(design, tuple(sizes.values()))
        return tuple(int(i) for axis, i in zip(sizes, place, strict=True) if axis in self.input_axes[path])


@dataclass(frozen=True)
class Block:
    """
    Attributes
    ----------
    arrays : what is stored, by its path in the tree, with the samples along the last axis
    statuses : counts, (designs, methods, statuses)
    failures : counts, (rows, judged). In any load case, a sample counts by the chance of those that it fails
    milestones : the block's failures up to each power of two that falls within it, (rows, judged, powers)
    head : (designs, series, samples), for the part of the block that lies in the head
    """

    start: int
    stop: int
    kept: int
    arrays: dict[str, Array]
    summary: Summary
    statuses: Array
    failures: Array
    milestones: Array
    head: Array


class _Table:
    """A row of samples for each design or method; NaN for those that have none. A lone row is not copied."""

    def __init__(self, shape: tuple[int, ...], count: int) -> None:
        self._values, self._missing = np.empty((*shape, count)), np.ones(shape, bool)

    def put(self, place: tuple[int, ...], row: Array) -> Array:
        if self._missing.size == 1:
            self._values = np.ascontiguousarray(row, float).reshape(self._values.shape)
        else:
            self._values[place] = row
        self._missing[place] = False
        return self._values[place]

    @property
    def values(self) -> Array:
        if self._missing.any():
            self._values[self._missing] = np.nan
        return self._values


def normals(study: Study, start: int, stop: int) -> Array:
    sampling = study.sampling
    return normal_block(sampling.method, sampling.seed, study.dimension, start, stop)


def compute_block(study: Study, task: tuple[Layout, int, int]) -> Block:
    layout, start, stop = task
    u, count, designs = normals(study, start, stop), stop - start, len(study.swept)
    shape = (*study.design_sizes.values(), len(study.methods))
    outputs = {name: _Table(shape, count) for name in study.scalars}
    status = np.empty((designs, len(study.methods), count), dtype=np.int8)
    inputs = {
        path: _Table(tuple(study.design_sizes[axis] for axis in axes), count)
        for path, axes in layout.input_axes.items()
    }
    failed = np.zeros((designs, len(study.judged), count), dtype=bool)
    series: list[Array] = []
    for design, place in enumerate(np.ndindex(shape[:-1])):
        evaluation = study.design(design).evaluate(u)
        for path, table in inputs.items():
            if path in evaluation.problem.inputs:
                table.put(layout.input_design(study, path, design), evaluation.input(path))
        for index, method in enumerate(study.methods):
            status[design, index] = evaluation.status(method)
        for method, name in layout.series:
            row = outputs[name].put((*place, study.methods.index(method)), evaluation.output(method, name))
            unsafe = np.inf if study.scalars[name].unsafe == "high" else -np.inf
            series.append(np.where(np.isnan(row), unsafe, row) if np.isnan(row.min()) else row)
        for index in np.flatnonzero(study.applies[design]).tolist():
            np.less_equal(evaluation.margin(*study.judged[index]), 0, out=failed[design, index])

    arrays = {f"inputs/{path}": table.values for path, table in inputs.items()}
    arrays |= {f"samples/{name}": table.values for name, table in outputs.items()}
    arrays["samples/status"] = status.reshape(*shape, count)
    kept = count
    if study.sampling.keep == "failures":
        chosen = np.flatnonzero(failed.any(axis=(0, 1)) | (status >= Status.COLLAPSED).any(axis=(0, 1)))
        numbers = start + chosen.astype(np.int64)
        arrays = {path: values[..., chosen] for path, values in arrays.items()}
        arrays |= {"inputs/sample": numbers, "samples/sample": numbers}
        kept = len(chosen)
    powers = [2**power - start for power in range(stop.bit_length()) if start < 2**power]
    failures = np.stack([_count(failed[..., :end]) for end in (*powers, count)], axis=-1)
    if study.cases:
        failures = np.concatenate([failures, _in_any_case(study, u, failed, [*powers, count])])
    in_head = min(max(layout.head - start, 0), count)
    head = np.array([row[:in_head] for row in series]).reshape(designs, len(layout.series), in_head)
    statuses = np.stack([_count(status == value) for value in map(np.int8, Status)], axis=-1)
    summary = Summary.of(series or np.empty((0, count)), layout.marks)
    return Block(start, stop, kept, arrays, summary, statuses, failures[..., -1], failures[..., :-1], head)


def _in_any_case(study: Study, u: Array, failed: Array, ends: list[int]) -> Array:
    """Failures among the samples up to each end, (swept designs, judged, ends)."""
    found = np.empty((len(study.sweep), len(study.judged), len(ends)))
    for place, row in enumerate(found):
        designs = study.designs_in(study.row(place))
        chances, own = study.chances(study.written(place), u), failed[designs.start : designs.stop]
        certain = np.array([np.all(chance == 1) for chance in chances])
        events = [np.asarray(own[certain].any(axis=0)), *own[~certain]]
        weights = failing_chance(events, [np.ones(1), *compress(chances, ~certain)])
        row[:] = np.stack([weights[:, :end].sum(axis=1) for end in ends], axis=-1)
    return found


def _count(flags: Array) -> Array:
    """True values along the last axis; by bits, which is many times faster than a sum."""
    return np.bitwise_count(np.packbits(flags, axis=-1)).sum(axis=-1, dtype=np.int64)
