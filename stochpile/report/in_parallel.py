"""Figures drawn on several cores, for the command line, whose process is its own to fork.

Copies of the process draw from the last figure backwards while it draws from the first. It never waits for them,
so a copy that fails or hangs costs nothing.
"""

import os
import signal
import sys
import tempfile
import warnings
from collections.abc import Sequence
from pathlib import Path

from stochpile.cores import usable_cores
from stochpile.report.drawing import to_svg
from stochpile.report.panels import Chart

_MOST_COPIES = 3


def drawn(charts: Sequence[Chart]) -> list[str]:
    """Each chart as SVG for a page."""
    cores = usable_cores() if sys.platform == "linux" else 1
    count, copies = min(cores - 1, _MOST_COPIES, len(charts) // 3), []
    import matplotlib.figure  # noqa: F401  (once, and not in each copy)

    with tempfile.TemporaryDirectory() as folder:
        work = [(chart, Path(folder, f"{place}.svg")) for place, chart in enumerate(charts)]
        try:
            for copy in range(count):
                copies.append(_start(work[::-1][copy::count]))
            return [
                file.read_text("utf-8") if file.exists() else to_svg(chart, inline=True)
                for chart, file in work
            ]
        finally:
            for process in filter(None, copies):
                os.kill(process, signal.SIGKILL)
                os.waitpid(process, 0)


def _start(work: Sequence[tuple[Chart, Path]]) -> int | None:
    try:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            if process := os.fork():
                return process
    except OSError:
        return None
    try:
        if dask := sys.modules.get("dask"):
            # Its threads were not copied.
            dask.config.set(scheduler="synchronous")
        for chart, file in work:
            file.with_suffix("").write_text(to_svg(chart, inline=True), "utf-8")
            file.with_suffix("").replace(file)
    finally:
        os._exit(0)
