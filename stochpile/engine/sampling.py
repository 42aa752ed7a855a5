"""Shares a run's samples out in spans of blocks, and takes them in, in their order."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np

from stochpile.analysis.counting import counted_cov
from stochpile.arrays import Array
from stochpile.engine.blocks import Layout
from stochpile.engine.disk_store import DiskStore
from stochpile.engine.executors import Executor
from stochpile.engine.progress import progress_bar
from stochpile.engine.spans import MOST_BYTES_HELD, Sampler, Span
from stochpile.engine.state import Run
from stochpile.engine.store import MemoryStore
from stochpile.engine.tally import Tally, added, failures_so_far
from stochpile.study.study import Study

# Until the marks are set, the client does more for each block, so few threads are used.
_FIRST_THREADS = 64
# The last spans are no shorter than this share of the time wanted.
_HURRY = 1 / 6


class Sampling:
    def __init__(
        self, study: Study, layout: Layout, executor: Executor, target: MemoryStore | DiskStore
    ) -> None:
        self.study, self.layout, self.executor, self.target = study, layout, executor, target
        self.disk = target if isinstance(target, DiskStore) else None
        self.end = study.sampling.samples
        self.tally: Tally | None = None
        self._whole: Tally | None = None
        # For each sample: the least time that it has taken, and the most that it has sent to the client.
        self._seconds, self._bytes = np.inf, 0.0

    def run(self, earlier: Tally | None = None) -> Tally:
        """Until all samples are in, or enough for the precision wanted."""
        self.tally = self._whole = earlier
        if earlier and self._are_enough(earlier.failures[None], np.array([earlier.count]))[0]:
            self.end = earlier.count
        try:
            with progress_bar("Sampling", self.end, self._done) as self._advance:
                self._sample()
            if self.disk:
                self.disk.pack()
        except BaseException:
            # On a full disk the last checkpoint stands.
            with suppress(OSError):
                self._save()
            raise
        self._save()
        assert self.tally is not None
        return self.tally

    def _sample(self) -> None:
        layout, size, writer = self.layout, self.layout.size, self.disk.writer if self.disk else None
        first = max(
            layout.marks + 1, layout.head, self._done + size * min(self.executor.threads, _FIRST_THREADS)
        )
        starts = range(self._done, min(first, self.end), size)
        self._fold(Sampler(layout, writer), ((at, min(at + size, self.end)) for at in starts))
        # A span in whose middle the precision is reached is drawn again, up to there.
        while self.tally and self._done < self.end:
            self._fold(Sampler(layout, writer, self.tally.summary.marks), self._spans())

    def _save(self) -> None:
        if self.disk and self._whole:
            self.disk.save(self._whole)

    @property
    def _done(self) -> int:
        return self.tally.count if self.tally else 0

    def _fold(self, sampler: Sampler, spans: Iterable[tuple[int, int]]) -> None:
        self.executor.fold(sampler, spans, self._take)

    def _spans(self) -> Iterator[tuple[int, int]]:
        """Long enough to spare the client, where many threads report to it.

        They go out in rounds of one for each thread. Towards the end each round takes half of what is left, so
        that all threads finish close together.
        """
        size, start, end = self.layout.size, self._done, self.end
        whole = end - end % size
        while start < whole:
            threads, wanted = self.executor.threads, self.executor.seconds_a_task / (self._seconds * size)
            left = (whole - start) / size / threads
            lengths = [wanted, left / 2 if left > 2 * _HURRY * wanted else left]
            lengths += [MOST_BYTES_HELD / (2 * self._bytes * size)] if self._bytes else []
            # A run that may end at any block never has many more of them in flight than behind it.
            lengths += [start / size / 2 / threads] if self.study.reliability.stopping_cov else []
            step = size * max(math.ceil(min(lengths)), 1)
            for at in range(start, whole, step)[:threads]:
                yield at, (start := min(at + step, whole))
        # A last block that is not full has counts that round, so it is added by itself.
        if start < end:
            yield start, end

    def _take(self, span: Span) -> bool:
        if self.study.reliability.stopping_cov:
            enough = self._are_enough(failures_so_far(self.tally, span), span.stops)
            self.end = int(span.stops[enough.argmax()]) if enough.any() else self.end
            if self.end < span.stop:
                return False
        sent = sum(values.nbytes for values in span.kept.arrays.values()) / (span.stop - span.start)
        self._seconds, self._bytes = min(self._seconds, max(span.seconds, 1e-9)), max(self._bytes, sent)
        self.target.write(span, self.tally.kept if self.tally else 0)
        tally = self.tally = added(self.tally, span, self.layout.marks)
        # A last block that is not full would be drawn again by a longer run, so no checkpoint holds it.
        if tally.count % self.layout.size == 0:
            self._whole = tally
            if self.disk:
                self.disk.save_soon(tally)
        self._advance(tally.count, Run(self.study, self.layout, tally, self.executor, []).counted_node)
        return tally.count < self.end and not span.is_cut

    def _are_enough(self, failures: Array, counts: Array) -> Array:
        """For each of several counts of samples, with the failures among them."""
        study, cov = self.study, self.study.reliability.stopping_cov
        if not (cov and study.judged):
            return np.zeros(len(counts), bool)
        return np.all(counted_cov(failures[:, study.applies], counts[:, None]) <= cov, axis=1)
