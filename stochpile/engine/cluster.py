"""Runs tasks on dask.distributed, and hands their results over in order."""

import time
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import islice, takewhile

import cloudpickle
from distributed import Client, Future, KilledWorker

from stochpile.engine import identity
from stochpile.engine.executors import Item, Result, threads_for_each
from stochpile.engine.on_workers import (
    RESUBMISSIONS,
    SHARED,
    WANTED,
    Job,
    other_version,
    run_task,
    task_names,
)
from stochpile.errors import InputError
from stochpile.study.study import Study

_CONNECT_SECONDS = 20
_MOST_IN_FLIGHT = 16384
# Tasks cost less if they are sent, and their results fetched, many at once.
_AT_ONCE = 32
# The client and the scheduler each take a few milliseconds for a task, so this many a second leave them mostly idle.
_TASKS_A_SECOND = 40


@contextmanager
def connected(scheduler: object) -> Iterator[Client]:
    if isinstance(scheduler, Client):
        yield scheduler
        return
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        message = (
            f"no dask scheduler answers at {scheduler} ({error}). Give its address, as in tcp://HOST:8786."
        )
        raise InputError(message, "scheduler") from None
    try:
        yield client
    finally:
        client.close()


class Cluster:
    def __init__(self, study: Study, client: Client) -> None:
        self.client, self.study = client, cloudpickle.dumps(study)
        self._threads, self._counted = 1, -float("inf")

        # Nested, so that it travels by value and runs where the package is another or is missing.
        def installed() -> str:
            try:
                from stochpile.engine.identity import build
            except ImportError:
                return "not installed"
            return build()

        for address, theirs in client.run(installed, on_error="ignore").items():
            if theirs != identity.build():
                name = client.run(lambda dask_worker: dask_worker.name, workers=[address])[address]
                raise other_version(f"{name} ({address})", theirs, identity.build())

    @property
    def threads(self) -> int:
        if time.monotonic() - self._counted > 2:
            self._threads, self._counted = max(sum(self.client.nthreads().values()), 1), time.monotonic()
        return self._threads

    @property
    def seconds_a_task(self) -> float:
        return self.threads / _TASKS_A_SECOND

    def fold(
        self, task: Callable[[Study, Item], Result], items: Iterable[Item], consume: Callable[[Result], bool]
    ) -> None:
        job = Job(identity.build(), f"stochpile-{uuid.uuid4().hex}", threads_for_each(items, self.threads))
        self.client.set_metadata([job.key], {SHARED: [self.study, cloudpickle.dumps(task)], WANTED: True})
        try:
            self._fold(job, items, consume)
        finally:
            with suppress(OSError, RuntimeError):
                self.client.set_metadata([job.key], {})

    def _fold(self, job: Job, items: Iterable[Item], consume: Callable[[Result], bool]) -> None:
        remaining = iter(items)
        flying: deque[tuple[Item, Future]] = deque()
        deaths = 0
        try:
            while True:
                window = min(2 * self.threads + 2, _MOST_IN_FLIGHT)
                if (room := window - len(flying)) > window // _AT_ONCE:
                    fresh = list(islice(remaining, room))
                    flying.extend(zip(fresh, self._submit(job, fresh), strict=True))
                if not flying:
                    return
                item, first = flying[0]
                done = takewhile(lambda each: each.status == "finished", (future for _, future in flying))
                ready = list(islice(done, _AT_ONCE)) or [first]
                try:
                    # Waits in short spells, so that workers who join are soon given work.
                    results = self.client.gather(ready) if len(ready) > 1 else [first.result(timeout=1)]
                except TimeoutError:
                    if any(future.status == "error" for future in ready):
                        raise
                    continue
                except KilledWorker:
                    # If it was a later one, that comes first in its turn.
                    if first.status == "error":
                        if (deaths := deaths + 1) > RESUBMISSIONS:
                            raise
                        flying[0] = (item, self._submit(job, [item])[0])
                    continue
                deaths = 0
                for result in results:
                    flying.popleft()
                    if not consume(result):
                        return
        finally:
            for _, future in flying:
                future.release()

    def _submit(self, job: Job, items: Sequence[object]) -> list[Future]:
        orders = [(job, cloudpickle.dumps(item)) for item in items]
        return self.client.map(run_task, orders, key=task_names(len(orders)), pure=False) if items else []
