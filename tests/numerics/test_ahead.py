import importlib
import os
from types import SimpleNamespace

import numpy as np
import pytest
from numba import float64

from stochpile.numerics.ahead import _Starter

SOURCE = """
from stochpile.compiled import jit
from stochpile.numerics.lanes import inner

@inner
def halved(x):
    return x / 2

@jit()
def kernel(x):
    return halved(x[0]) + 1
# {}
"""


@pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="the test sets the number of cores")
def test_a_kernel_runs_on_a_helper_that_the_second_process_compiled(tmp_path, monkeypatch):
    (tmp_path / "made_ahead.py").write_text(SOURCE.format(tmp_path.as_posix()))
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1})
    module = importlib.import_module("made_ahead")
    starter = _Starter(module.kernel, lambda: [(module.halved, (float64,))])
    starter.on_start(SimpleNamespace(data={"dispatcher": module.kernel, "args": ()}))
    assert starter.child.wait(120) == 0
    assert module.kernel(np.array([5.0])) == 3.5
    assert module.halved.stats.cache_hits and not module.halved.stats.cache_misses
