"""Wall time of the commands, first with no compiled kernels and then with them."""

import compileall
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from itertools import count

from speed_parts.timing import HERE, row, seconds

EXAMPLE = HERE.parents[1] / "configs" / "wharf-group.yaml"


def main():
    # As an install does; a checkout may have no bytecode.
    compileall.compile_dir(HERE.parents[1] / "stochpile", quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        environment, numbers = {**os.environ, "NUMBA_CACHE_DIR": folder}, count()

        def command(*arguments):
            # A new folder each time, or the run would only resume.
            out = ["--out", f"{folder}/{next(numbers)}"] * (arguments[0] == "run")
            return subprocess.run(
                [sys.executable, "-m", "stochpile", *arguments, *out],
                env=environment,
                capture_output=True,
                check=True,
            )

        for what, more, target in (("answer", ["--no-report"], "under 10"), ("run", [], "")):
            environment["NUMBA_CACHE_DIR"], start = f"{folder}/{what}", time.perf_counter()
            said = b"Compiling" in command("run", EXAMPLE, *more).stderr
            name = f"first {what}, which {'says' if said else 'does NOT say'} that it compiles"
            row(name, f"{time.perf_counter() - start:.1f} s", target)
        for arguments, target in ((["--help"], 0.3), (["calc", EXAMPLE], 2), (["run", EXAMPLE], 6)):
            row(
                f"stochpile {arguments[0]}",
                f"{seconds(partial(command, *arguments), 7, time.perf_counter):.2f} s",
                f"at most {target}",
            )
