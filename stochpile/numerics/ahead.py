"""A second process that compiles a kernel's later helpers into the cache while the first is at its earlier ones.

Nothing depends on it: a helper that is not in the cache in time is compiled as usual.
"""

import gc
import os
import pickle
import pkgutil
import subprocess
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass

from numba.core import event
from numba.core.types import Type

from stochpile.cores import usable_cores

# From the types of a kernel's arguments: helpers, each with the types that the kernel calls it with.
Later = Callable[..., Iterable[tuple[Callable[..., object], tuple[Type, ...]]]]


def compile_ahead(kernel: object, later: Later) -> None:
    event.register("numba:compile", _Starter(kernel, later))


@dataclass(eq=False)
class _Starter(event.Listener):
    kernel: object
    later: Later
    child: subprocess.Popen[bytes] | None = None

    def on_start(self, event: event.Event) -> None:
        if event.data["dispatcher"] is not self.kernel or usable_cores() < 2 or getattr(sys, "frozen", False):
            return
        work = [(f"{f.__module__}:{f.__name__}", takes) for f, takes in self.later(*event.data["args"])]
        with suppress(OSError):
            self.child = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            )
            assert self.child.stdin
            with self.child.stdin as pipe:
                pickle.dump(work, pipe)

    def on_end(self, event: event.Event) -> None:
        if self.child and event.data["dispatcher"] is self.kernel:
            self.child.kill()
            self.child.wait()


if __name__ == "__main__":
    gc.disable()
    for name, takes in pickle.loads(sys.stdin.buffer.read()):
        pkgutil.resolve_name(name).compile(takes)
