"""Runs tasks on dask's threads and hands their results over in order, with few in flight."""

import threading
from collections.abc import Callable, Hashable, Iterable, Sequence, Sized
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import islice
from typing import Protocol, TypeVar

from stochpile.arrays import Array
from stochpile.cores import usable_cores
from stochpile.engine.pieces import Piece, Work, helped_by, one_by_one
from stochpile.errors import InputError
from stochpile.study.study import Study

Item = TypeVar("Item")
Result = TypeVar("Result")
MAX_WORKERS = 1024
_TASKS_IN_A_GRAPH = 512


class Executor(Protocol):
    @property
    def threads(self) -> int:
        """How many tasks can run at once, as far as is known now."""

    @property
    def seconds_a_task(self) -> float:
        """How long tasks must be for handing them out to cost little."""

    def fold(
        self, task: Callable[[Study, Item], Result], items: Iterable[Item], consume: Callable[[Result], bool]
    ) -> None:
        """`consume` takes each result in turn, and returns False to stop early."""


def threads_for_each(items: Iterable[object], threads: int) -> int:
    """Where tasks are too few to keep all threads busy, each shares its batches out among this many."""
    return -(-threads // max(len(items), 1)) if isinstance(items, Sized) else 1


def _on_more_threads(threads: int, work: Work, pieces: Sequence[Piece], seconds: float) -> list[Array]:
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(lambda piece: one_by_one(work, [piece])[0], pieces))


class Threads:
    seconds_a_task = 0.0

    def __init__(self, study: Study, workers: int | None) -> None:
        if workers is None:
            workers = usable_cores()
        if not isinstance(workers, int) or not 1 <= workers <= MAX_WORKERS:
            raise InputError(f"must be a whole number from 1 to {MAX_WORKERS}.", "workers")
        self.study, self.threads = study, workers

    def fold(
        self, task: Callable[[Study, Item], Result], items: Iterable[Item], consume: Callable[[Result], bool]
    ) -> None:
        import dask.local
        import dask.threaded

        stopped, consuming = threading.Event(), threading.Lock()
        # dask starts the newest ready task first, which would leave all waiting for the oldest. So every
        # ready task gets a thread, and they queue here.
        cores = threading.Semaphore(self.threads)
        each = threads_for_each(items, self.threads)

        def compute(item: Callable[[], Item], *after: None) -> Result | None:
            with cores, helped_by(partial(_on_more_threads, each) if each > 1 else None):
                return None if stopped.is_set() else task(self.study, item())

        def hand_over(result: Result, *after: None) -> None:
            with consuming:
                if not stopped.is_set() and not consume(result):
                    stopped.set()

        remaining, window = iter(items), self.threads + min(2 * self.threads - 2, 8)
        try:
            while not stopped.is_set() and (wave := list(islice(remaining, _TASKS_IN_A_GRAPH))):
                graph: dict[Hashable, object] = {}
                for index, item in enumerate(wave):
                    # The item is wrapped so that dask does not look into it for keys.
                    graph["task", index] = (
                        compute,
                        lambda item=item: item,
                        *[("done", index - window)] * (index >= window),
                    )
                    graph["done", index] = (hand_over, ("task", index), *[("done", index - 1)] * (index > 0))
                if self.threads == 1 or len(wave) == 1:
                    dask.local.get_sync(graph, ("done", len(wave) - 1))
                else:
                    dask.threaded.get(graph, ("done", len(wave) - 1), num_workers=window)
        finally:
            # After Ctrl-C, threads that are still at work must hand nothing over.
            with consuming:
                stopped.set()
