"""A task of sampling: a worker computes a span of blocks, stores them if it can, and sums them up."""

import time
from dataclasses import dataclass, field, replace

import numpy as np

from stochpile.analysis.summaries import Summary
from stochpile.arrays import Array
from stochpile.engine.blocks import Layout, compute_block
from stochpile.engine.chunks import ChunkWriter, Parcel, Sums, joined
from stochpile.study.study import Study

# A worker holds no more samples than this before it stores them, or else ends its span and sends them.
MOST_BYTES_HELD = 2**25


@dataclass
class Kept:
    """A span's `count` samples to keep: as `arrays`, unless the worker has stored them in chunks or parcels."""

    count: int = 0
    arrays: dict[str, Array] = field(default_factory=dict)
    sums: Sums = field(default_factory=dict)
    parcels: list[Parcel] = field(default_factory=list)


@dataclass(frozen=True)
class Span:
    """Whole numbers are added up by the worker, since their sum is exact in any order, and moments merge in a fixed
    tree. Failures are kept for each block, as a run may stop after any. So the spans' lengths change no bit.

    Attributes
    ----------
    stops : where each block ends
    is_cut : it ends before it should, because its samples are too many to send
    seconds : the time of its quickest block, for each sample
    summary : of all the blocks; with the run's marks, it has counts at them in place of marks of its own
    failures, milestones : each block's, as in `Block`; the milestones only of those blocks that have any
    """

    start: int
    stops: Array
    is_cut: bool
    seconds: float
    kept: Kept
    summary: Summary
    statuses: Array
    failures: Array
    milestones: dict[int, Array]
    head: Array

    @property
    def stop(self) -> int:
        return int(self.stops[-1])


@dataclass(frozen=True)
class Sampler:
    """`marks` are the run's, once its first samples have set them. Until then a span is one block."""

    layout: Layout
    writer: ChunkWriter | None
    marks: Array | None = None

    def __call__(self, study: Study, ends: tuple[int, int]) -> Span:
        size, writer = self.layout.size, self.writer if self.writer and self.writer.is_in_reach() else None
        bytes_held, kept = 0, Kept()
        held: list[dict[str, Array]] = []
        stops, failures, milestones = [], [], {}
        summary, statuses, seconds = None, np.zeros((), np.int64), np.inf
        for number, start in enumerate(range(*ends, size)):
            began, stop = time.perf_counter(), min(start + size, ends[1])
            block = compute_block(study, (self.layout, start, stop))
            if writer and study.sampling.keep == "all":
                writer.write(block.arrays, start, kept.sums)
            elif block.kept:
                held.append(block.arrays)
                bytes_held += sum(values.nbytes for values in block.arrays.values())
            if writer and held and (bytes_held > MOST_BYTES_HELD or stop == ends[1]):
                kept.parcels.append(writer.set_aside(joined(held)))
                held, bytes_held = [], 0
            own = block.summary if self.marks is None else block.summary.counted_at(self.marks)
            summary = replace(own, first_block=start // size) if summary is None else summary.joined(own)
            statuses, kept.count = statuses + block.statuses, kept.count + block.kept
            stops.append(stop)
            failures.append(block.failures)
            if block.milestones.shape[-1]:
                milestones[number] = block.milestones
            seconds = min(seconds, (time.perf_counter() - began) / (stop - start))
            if bytes_held > MOST_BYTES_HELD:
                break
        assert summary is not None
        kept.arrays = joined(held) if held else {}
        figures = (summary, statuses, np.array(failures), milestones, block.head)
        return Span(ends[0], np.array(stops), stop < ends[1], seconds, kept, *figures)
