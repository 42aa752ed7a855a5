"""What runs on a cluster's workers. What tasks share lies with the scheduler, and each worker fetches it once."""

import functools
import io
import math
import pickle
import threading
import uuid
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack
from typing import NamedTuple

import cloudpickle
from distributed import Client, KilledWorker, get_worker, secede
from distributed.utils import sync
from threadpoolctl import threadpool_limits

from stochpile.arrays import Array
from stochpile.engine import identity
from stochpile.engine.pieces import Piece, Work, helped_by, one_by_one
from stochpile.errors import InputError
from stochpile.study.study import Study

# dask gives a task up when several workers die under it, which pre-emption alone can bring about.
RESUBMISSIONS = 3
# The entries under a job's key: its study and its task, and that its results are still wanted.
SHARED, WANTED = "shared", "wanted"
_SECONDS_TO_HAND_OUT = 2e-3
# dask warns of more than 10 MB at once.
_BYTES_AT_ONCE = 2**22
_FETCHING = threading.Lock()


class Job(NamedTuple):
    """Tasks of one kind. Each may share its batches out among so many `threads`."""

    build: str
    key: str
    threads: int


def task_names(count: int) -> list[str]:
    return [f"stochpile-{uuid.uuid4().hex}" for _ in range(count)]


def run_task(order: tuple[Job, bytes]) -> object:
    job, item = order
    study, task = _fetched(job)
    with ExitStack() as stack:
        stack.enter_context(helped_by(_OtherWorkers(job, study, stack) if job.threads > 1 else None))
        return task(study, pickle.loads(item))


def other_version(worker: str, theirs: str, ours: str) -> InputError:
    message = (
        f"on worker {worker} stochpile's version is {theirs}, but here {ours}. Install the same on both."
    )
    return InputError(message, "scheduler")


class _OtherWorkers:
    """Hands a task's pieces out from the worker that runs it, so the run's client has no part in them."""

    def __init__(self, job: Job, study: Study, stack: ExitStack) -> None:
        self.job, self.study, self.stack = job, study, stack

    @functools.cached_property
    def _client(self) -> Client:
        worker = get_worker()
        # From here on this task mostly waits, so it gives its thread up for pieces.
        secede()
        client = Client(worker.scheduler.address, set_as_default=False, security=worker.security)
        self.stack.callback(client.close)
        return client

    def __call__(self, work: Work, pieces: Sequence[Piece], seconds: float) -> list[Array]:
        if not self._client.get_metadata([self.job.key, WANTED], False):
            raise CancelledError("the run has ended.")
        size = sum(each.nbytes for piece in pieces for each in piece)
        # Beyond this many, handing one more out takes longer than it saves.
        count = min(self.job.threads, math.sqrt(seconds / _SECONDS_TO_HAND_OUT))
        step = math.ceil(len(pieces) / max(count, size / _BYTES_AT_ONCE))
        sent = _dumped(work, self.study)
        orders = [
            (self.job, sent, pickle.dumps(pieces[at : at + step])) for at in range(0, len(pieces), step)
        ]
        at_once = max(_BYTES_AT_ONCE // max(len(sent) + len(own) for _, _, own in orders), 1)
        deaths = 0
        while True:
            names = task_names(len(orders))
            futures = self._client.map(_run_pieces, orders, key=names, pure=False, batch_size=at_once)
            try:
                return [values for found in self._client.gather(futures) for values in found]
            except KilledWorker:
                if (deaths := deaths + 1) > RESUBMISSIONS:
                    raise


def _run_pieces(order: tuple[Job, bytes, bytes]) -> list[Array]:
    job, work, pieces = order
    _fetched(job)
    with _FETCHING:
        loaded = _loaded(work, job.key)
    return one_by_one(loaded, pickle.loads(pieces))


def _fetched(job: Job) -> tuple[Study, Callable[[Study, object], object]]:
    if identity.build() != job.build:
        worker = get_worker()
        raise other_version(f"{worker.name} ({worker.address})", identity.build(), job.build)
    with _FETCHING:
        return _shared(job.key)


@functools.lru_cache(maxsize=4)
def _shared(key: str) -> tuple[Study, Callable[[Study, object], object]]:
    worker = get_worker()
    study, task = sync(worker.loop, worker.scheduler.get_metadata, keys=[key, SHARED])
    return _study(bytes(study)), pickle.loads(task)


@functools.lru_cache(maxsize=2)
def _study(payload: bytes) -> Study:
    study = pickle.loads(payload)
    threadpool_limits(1, "blas")
    return study


def _parts(study: Study) -> list[object]:
    """What every worker has already, and so travels as its place in this list."""
    blueprints = [each.blueprint for each in (study, *study.each_case)]
    return [study, *study.evidence, *blueprints, *filter(None, (each.parent for each in blueprints))]


def _dumped(work: Work, study: Study) -> bytes:
    places, content = {id(part): place for place, part in enumerate(_parts(study))}, io.BytesIO()

    class Pickler(cloudpickle.Pickler):
        def persistent_id(self, part: object) -> int | None:
            return places.get(id(part))

    Pickler(content).dump(work)
    return content.getvalue()


@functools.lru_cache(maxsize=32)
def _loaded(work: bytes, key: str) -> Work:
    """Kept, because its design is built anew here, and an estimate sends the same many times."""
    parts = _parts(_shared(key)[0])

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, place: int) -> object:
            return parts[place]

    return Unpickler(io.BytesIO(work)).load()
