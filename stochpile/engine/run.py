"""A whole run: blocks of samples, then the questions, then the store."""

import os
import sys
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace

import psutil
import xarray as xr
from threadpoolctl import threadpool_limits

from stochpile import handed_down
from stochpile.engine import identity, store
from stochpile.engine.blocks import Layout
from stochpile.engine.chunks import Column
from stochpile.engine.description import root_attributes
from stochpile.engine.disk_store import DiskStore
from stochpile.engine.executors import Executor, Threads
from stochpile.engine.folder import claimed
from stochpile.engine.posterior import affordable
from stochpile.engine.progress import Watch, watched_by
from stochpile.engine.result_notes import announce, notes_text
from stochpile.engine.sampling import Sampling
from stochpile.engine.state import Run
from stochpile.engine.store import MemoryStore
from stochpile.engine.tally import Tally
from stochpile.errors import InputError
from stochpile.io.places import place_of
from stochpile.study.load import Source, load
from stochpile.study.settings import Reliability
from stochpile.study.study import Study

__all__ = ["preview", "run"]

_SHARE_OF_FREE_MEMORY = 0.7
_SECONDS_A_PREVIEW = 0.04


def run(
    study: Source,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: object = None,
    watch: Watch | None = None,
) -> xr.DataTree:
    """Sample a study and give its result tree, which is the same for any number of workers.

    Parameters
    ----------
    study : a loaded study, the path of its file, or a mapping
    out : the folder for `result.zarr`, in which a broken run resumes; a path, or any URL that fsspec knows.
        Without it nothing is left on disk
    workers : threads on this machine; all cores by default
    scheduler : the address of a dask scheduler, or a `Client`
    watch : is called with a `Progress` as the work goes on, from any thread. If it raises, the run stops
    """
    place = None if out is None else place_of(out)
    study = load(study)
    layout, sampling = Layout.of(study), study.sampling
    columns = store.columns(study, layout)
    # A run that stops on precision may need far less than its cap, but it may also need all of it.
    keeps_all = sampling.keep == "all"
    with ExitStack() as stack:
        stack.enter_context(watched_by(watch))
        # Threaded BLAS would sum in an order that depends on the machine.
        stack.enter_context(threadpool_limits(1, "blas"))
        executor = _executor(study, workers, scheduler, stack)
        if place is None:
            memory = _in_memory(columns, sampling.samples * keeps_all)
            tally = Sampling(study, layout, executor, memory).run()
            return memory.finish(tally.kept, *_analyse(study, layout, tally, executor))
        folder = stack.enter_context(claimed(place))
        disk = DiskStore(folder, identity.fingerprint(study), columns, layout.size, executor)
        if earlier := disk.resume(sampling.samples):
            print(f"Going on from the {earlier.count} samples that {place} already holds.", file=sys.stderr)
        tally = Sampling(study, layout, executor, disk).run(earlier)
        disk.close()
        nodes, attributes = _analyse(study, layout, tally, executor)
        attributes["fingerprint"] = disk.fingerprint
        disk.finish(tally.kept, nodes, attributes)
        folder.publish()
        return store.with_stored_samples(folder.finished, nodes, attributes)


def preview(study: Source, watch: Watch | None = None) -> xr.DataTree:
    """A first answer in a fraction of a second, from the first samples of the run.

    Pf is counted, before any evidence and at the middle of any intervals. There is no design search, code check
    or worth. The rest of the tree is as `run` gives it.

    Parameters
    ----------
    study : a loaded study, the path of its file, or a mapping
    watch : as in `run`
    """
    study = load(study)
    samples = min(affordable(study, _SECONDS_A_PREVIEW, 1, 32, 16384), study.sampling.samples)
    settings = {"sampling": replace(study.sampling, samples=samples), "reliability": Reliability()}
    study = replace(study, settings=study.settings | settings)
    layout, executor = Layout.of(study), Threads(study, 1)
    memory = _in_memory(store.columns(study, layout), samples)
    with watched_by(watch):
        tally = Sampling(study, layout, executor, memory).run()
        return memory.finish(tally.kept, *_analyse(study, layout, tally, executor, is_preview=True))


def _executor(study: Study, workers: int | None, scheduler: object, stack: ExitStack) -> Executor:
    if scheduler is None:
        return Threads(study, workers)
    if workers is not None:
        raise InputError("give workers or a scheduler, not both: a cluster has its own workers.", "workers")
    from stochpile.engine.cluster import Cluster, connected

    return Cluster(study, stack.enter_context(connected(scheduler)))


def _in_memory(columns: Mapping[str, Column], samples: int) -> MemoryStore:
    needed, free = (
        samples * sum(column.bytes_a_sample for column in columns.values()),
        psutil.virtual_memory().available,
    )
    if needed > _SHARE_OF_FREE_MEMORY * free:
        raise InputError(
            f"the samples need {needed / 1e9:.3g} GB, but {free / 1e9:.3g} GB of memory is free. "
            "Give a folder as 'out', or keep only the summaries and failures with sampling: {keep: failures}.",
            "sampling.samples",
        )
    return MemoryStore(columns, samples)


def _analyse(
    study: Study, layout: Layout, tally: Tally, executor: Executor, is_preview: bool = False
) -> tuple[dict[str, xr.Dataset], dict[str, object]]:
    current = Run(
        study,
        layout,
        tally,
        executor,
        list(study.notes),
        store.sample_frames(study, layout),
        is_preview=is_preview,
    )
    handed_down.questions().answer_all(current)
    announce(current.notes)
    attributes = root_attributes(study, tally.count) | {"notes": notes_text(current.notes)}
    return current.nodes, attributes | {"format_version": store.FORMAT_VERSION, "complete": 1}
