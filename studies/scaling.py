"""Do memory, time and workers scale? Run it on a quiet machine with 10 GB of free disk.

    python studies/scaling.py [memory] [threads] [feeding] [waiting] [estimates]

Each part takes a minute or two. Workers that only wait stand for the cores that one machine lacks.
"""

import asyncio
import json
import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from unittest import mock

import dask
import numpy as np
import psutil
from distributed import Client, Worker
from speed_parts.timing import KHMAX_GROUP, WHARF_PILE, row, seconds

import stochpile
from stochpile.engine.blocks import Layout, compute_block
from stochpile.engine.chunks import ChunkWriter, Parcel
from stochpile.engine.spans import MOST_BYTES_HELD, Kept, Sampler

LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
SAMPLES = 2**22


def memory_and_time(samples):
    """Peak memory in GB and wall time of the command, every sample stored."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "study.json").write_text(json.dumps(KHMAX_GROUP))
        command = [
            sys.executable,
            "-m",
            "stochpile",
            "run",
            "study.json",
            "--samples",
            str(samples),
            "--no-report",
        ]
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"The run of {samples} samples failed.")
        return usage.ru_maxrss / 2**20, time.perf_counter() - start


def stored_run(study, **where):
    with tempfile.TemporaryDirectory() as out:
        return stochpile.run(study, out=out, **where)


def timed(work, clock=time.perf_counter):
    start = clock()
    work()
    return clock() - start


def gain_of_two(work):
    """The median of five pairs of runs, each pair back to back, as the machine's speed drifts."""
    work(workers=2)
    return statistics.median(
        timed(partial(work, workers=1)) / timed(partial(work, workers=2)) for _ in range(5)
    )


@contextmanager
def cluster(workers, threads=1, seconds_a_block=0):
    """A scheduler, and workers in two processes. Gives a client and the scheduler's CPU clock."""
    with tempfile.TemporaryDirectory() as folder:
        file = f"{folder}/scheduler.json"
        commands = [["-m", "distributed.cli.dask_scheduler", "--port", "0", *LOCAL, "--scheduler-file", file]]
        commands += [[__file__, "serve", file, *map(str, (workers // 2, threads, seconds_a_block))]] * 2
        processes = [psutil.Popen([sys.executable, *each], stderr=subprocess.DEVNULL) for each in commands]
        try:
            with Client(scheduler_file=file) as client:
                client.wait_for_workers(workers, timeout=300)
                yield client, lambda: sum(processes[0].cpu_times()[:2])
        finally:
            for process in processes:
                process.kill()


class DelayingThreadPoolExecutor(ThreadPoolExecutor):
    """Holds each result back until its task says that it is due. A thousand real threads would swamp two cores."""

    task = threading.local()

    def submit(self, function, *arguments):
        loop, delayed = asyncio.get_running_loop(), Future()
        delayed.set_running_or_notify_cancel()

        def run():
            self.task.due = 0
            result = function(*arguments)
            loop.call_soon_threadsafe(loop.call_at, self.task.due, delayed.set_result, result)

        super().submit(run)
        return delayed


async def serve_workers(file, count, threads, seconds_a_block):
    if seconds_a_block:
        replay(seconds_a_block)
    # Dozens of workers that watch themselves would take both cores.
    dask.config.set({"distributed.worker.profile.enabled": False, "distributed.admin.tick.interval": "2s"})
    monitor = "distributed.admin.system-monitor"
    dask.config.set({f"{monitor}.interval": "10s", f"{monitor}.gil.enabled": False})
    options = {
        "nthreads": threads,
        "host": "127.0.0.1",
        "dashboard": False,
        "dashboard_address": "127.0.0.1:0",
    }
    pools = [DelayingThreadPoolExecutor(1) if seconds_a_block else None for _ in range(count)]
    workers = [await Worker(scheduler_file=file, memory_limit=0, executor=pool, **options) for pool in pools]
    await workers[0].finished()


def replay(seconds_a_block):
    """Makes this process's workers wait for as long as a span takes, and then send what a real one sends.

    That is built from one real block. They store nothing, except the last chunk, which the client reads.
    """
    compute, examples = Sampler.__call__, {}

    def span(sampler, study, ends):
        if sampler.marks is None:
            return replace(compute(sampler, study, ends), seconds=seconds_a_block / sampler.layout.size)
        began, size, keep = time.monotonic(), sampler.layout.size, study.sampling.keep
        one, first, blocks = examples[keep], ends[0] // size, (ends[1] - ends[0]) // size
        kept = Kept(one.kept.count * blocks)
        if keep == "all":
            kept.sums = {name: list(range(2**31, 2**31 + blocks)) for name in sampler.writer.columns}
        else:
            held = blocks * sum(values.nbytes for values in one.kept.arrays.values())
            shares = np.array_split(np.arange(blocks), held // MOST_BYTES_HELD + 1)
            kept.parcels = [Parcel(ends[0] + size * own[0], one.kept.count * len(own), 0) for own in shares]
        sizes = list(branch_sizes(first, first + blocks))
        counts = {
            "count": size * blocks,
            "below": one.summary.below * blocks,
            "up_to": one.summary.up_to * blocks,
        }
        tree = {"branches": one.summary.branches.repeat(len(sizes), 0), "blocks": np.array(sizes)}
        DelayingThreadPoolExecutor.task.due = began + blocks * seconds_a_block
        return replace(
            one,
            start=ends[0],
            stops=np.arange(*ends, size) + size,
            seconds=seconds_a_block / size,
            kept=kept,
            summary=replace(one.summary, first_block=first, **counts, **tree),
            statuses=one.statuses * blocks,
            failures=one.failures.repeat(blocks, 0),
            milestones={
                n - first: one.milestones[0] for n in 2 ** np.arange(40) - 1 if 0 <= n - first < blocks
            },
        )

    def pack(writer, packing):
        last = packing.stop - packing.stop % writer.size
        if last < packing.stop:
            writer.write(
                {name: np.zeros((*c.shape, 1), c.dtype) for name, c in writer.columns.items()}, last, {}
            )
        chunks = -(-packing.stop // writer.size) - packing.start // writer.size
        return {name: list(range(2**31, 2**31 + chunks)) for name in writer.columns}

    for keep in ("all", "failures"):
        study = stochpile.load(WHARF_PILE, {"sampling.keep": keep})
        layout = Layout.of(study)
        marks = compute_block(study, (layout, 0, layout.size)).summary.marks
        examples[keep] = compute(Sampler(layout, None, marks), study, (layout.size, 2 * layout.size))
    Sampler.__call__, ChunkWriter.pack = span, pack


def branch_sizes(start, stop):
    while start < stop:
        size = min(start & -start, 1 << (stop - start).bit_length() - 1)
        yield size
        start += size


def feeding(workers=20, threads=50):
    """A real client and scheduler, at the pace of a thousand threads on the p–y pile, for the longest run."""
    study = stochpile.load(WHARF_PILE)
    layout = Layout.of(study)
    work = seconds(partial(compute_block, study, (layout, layout.size, 2 * layout.size)))
    blocks = 10**10 // layout.size
    row("a worker's CPU time for a block of the p–y pile", f"{1e3 * work:.0f} ms")
    disk = mock.patch("shutil.disk_usage", lambda path: mock.Mock(free=2**60))
    with cluster(workers, threads, work) as (client, scheduler_clock), disk:
        stored_run(stochpile.load(study, {"sampling.samples": layout.size}), scheduler=client)
        for keep in ("all", "failures"):
            long = stochpile.load(study, {"sampling.samples": blocks * layout.size, "sampling.keep": keep})
            before = np.array([time.perf_counter(), time.process_time(), scheduler_clock()])
            samples = stored_run(long, scheduler=client)["samples"].sizes["sample"]
            took, *spent = np.array([time.perf_counter(), time.process_time(), scheduler_clock()]) - before
            row(
                f"{workers * threads} replaying threads, {blocks} blocks, keep: {keep}",
                f"{took:.0f} s",
                f"ideal {blocks * work / workers / threads:.0f} s; {samples / blocks:.0f} samples of a block are kept",
            )
            for who, each in zip(("client", "scheduler"), np.array(spent) / blocks, strict=True):
                row(
                    f"  the {who}'s CPU time for a block",
                    f"{1e3 * each:.3f} ms",
                    f"{work / each:.0f} times less",
                )


def waiting_study(seconds_a_sample, cost, log=os.devnull, names="abcd"):
    """Its method notes each call's samples in the log."""

    @stochpile.method(
        "lateral.waiting",
        title="Waits",
        outputs=[stochpile.Output("y", "1", "y")],
        reference="",
        valid="",
        cost=cost,
    )
    def waiting(problem, options):
        y = sum(problem.inputs[name] for name in names) / len(names) ** 0.5 + problem.inputs["a"] ** 2 / 50
        with open(log, "a") as stream:
            print(len(y), file=stream)
        time.sleep(seconds_a_sample * len(y))
        return stochpile.Outcome({"y": y})

    variables = {name: {"dist": "normal", "mean": 0, "std": 1} for name in names}
    return {"variables": variables, "methods": ["lateral.waiting"], "limits": {"it": "y < 3.5"}}


def waiting(workers=64, blocks_each=60, seconds_a_sample=5e-4):
    study = waiting_study(seconds_a_sample, seconds_a_sample / 2, names="a")
    size = Layout.of(stochpile.load(study)).size
    with cluster(workers) as (client, _), tempfile.TemporaryDirectory() as out:
        stored_run(study | {"sampling": {"samples": 2 * workers * size}}, scheduler=client)
        samples = workers * blocks_each * size
        took = timed(
            partial(stochpile.run, study | {"sampling": {"samples": samples}}, out, scheduler=client)
        )
    row(
        f"{workers} workers that wait, a whole run of {took:.0f} s",
        f"{100 * samples * seconds_a_sample / workers / took:.0f} % of ideal",
        "at least 90",
    )


def estimates(workers=64, cost=0.08, seconds_a_sample=0.008):
    """The method declares the cost of a cut by finite elements, but waits for a tenth of that, to be done sooner."""
    search = {"design": {"minimise": "size", "target_beta": 3.2}, "limits": {"it": "y < size"}}
    asked = {
        "importance": {"reliability": {"method": "importance", "target_cov": 0.01}},
        "subset": {"reliability": {"method": "subset"}},
        "auto": {"reliability": {"method": "auto", "target_cov": 0.01}},
        "Sobol indices": {"sensitivity": {"method": "sobol", "samples": 2048}},
        "a search of four designs": search | {"reliability": {"method": "importance"}},
    }
    with cluster(workers) as (client, _), tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log")
        plain, few = waiting_study(seconds_a_sample, cost, log), {"sampling": {"samples": 64}}
        stochpile.run(plain | {"sampling": {"samples": 64 * workers}}, scheduler=client)
        for name, more in asked.items():
            if "design" in more:
                more["variables"] = plain["variables"] | {"size": {"sweep": [3, 3.3, 3.6, 3.9]}}
            study = stochpile.load(waiting_study(seconds_a_sample, cost, log) | few | more)
            log.write_text("")
            began, found = time.perf_counter(), stochpile.run(study, scheduler=client)
            took, waited = (
                time.perf_counter() - began,
                sum(map(int, log.read_text().split())) * seconds_a_sample,
            )
            alone = stochpile.run(waiting_study(0, cost) | few | more, workers=1)
            same = "the same bits" if found.identical(alone) else "OTHER BITS"
            row(
                f"{name} on {workers} workers that wait, {took:.0f} s",
                f"{waited / took:.0f} × one worker",
                same,
            )


def memory():
    (small, quick), (large, slow) = memory_and_time(10**7), memory_and_time(10**8)
    row("peak memory at 10⁷ and 10⁸ samples", f"{small:.2f} and {large:.2f} GB", "under 0.5")
    row("  ratio", f"{large / small:.2f}", "at most 1.2")
    row("wall time at 10⁷ and 10⁸ samples", f"{quick:.1f} and {slow:.1f} s", "about 10 times, or less")


def threads():
    study = stochpile.load(WHARF_PILE, {"sampling.samples": SAMPLES})
    row(
        "p–y study: two workers against one",
        f"{gain_of_two(partial(stored_run, study)):.2f} ×",
        "at least 1.7",
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", stochpile.StudyWarning)
    parts = {part.__name__: part for part in (memory, threads, feeding, waiting, estimates)}
    if sys.argv[1:2] == ["serve"]:
        asyncio.run(serve_workers(sys.argv[2], *map(json.loads, sys.argv[3:])))
    elif not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    else:
        for name in sys.argv[1:] or parts:
            parts[name]()
