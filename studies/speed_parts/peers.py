"""The p–y pile, the cap and a slope against other programs, each in an environment of its own under .peers/."""

import json
import os
import resource
import shutil
import subprocess
import sys
import tempfile

import numpy as np
from scipy.linalg import solveh_banded
from speed_parts.timing import HERE, WHARF_PILE, row, seconds, seconds_a_sample

import stochpile

PEERS = {
    "OpenSeesPy": ("python3.12", ["openseespy==3.8.0.0"], "time_openseespy.py"),
    "openpile": (sys.executable, ["openpile==1.0.3", "pandas<3"], "time_openpile.py"),
    "pyslope": (sys.executable, ["pyslope==1.4.0"], "time_pyslope.py"),
}
CAP, SLOPE = HERE / "cap.yaml", HERE / "slope.yaml"
ROUNDS = 5
# Idle worker threads would inflate the peers' CPU time.
ONE_THREAD = os.environ | dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")
# The peers have API's piecewise clay curve in place of Matlock's, and water of 10 kN/m³.
AS_THE_PEERS = {
    "site.clay.curve": "api_clay",
    "site.water_depth": 0,
    "site.water_unit_weight": 10,
    "load.horizontal": 200,
}


def time_peer(name, script=None):
    python, packages, usual = PEERS[name]
    folder = HERE.parents[1] / ".peers" / name
    steps = [[folder / "bin" / "python", HERE / (script or usual)]]
    if not (folder / "ready").exists():
        steps[:0] = [
            [shutil.which(python) or python, "-m", "venv", folder],
            [folder / "bin" / "pip", "install", *packages],
        ]
    try:
        for step in steps:
            done = subprocess.run(step, env=ONE_THREAD, capture_output=True, text=True, check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        reason = (getattr(error, "stderr", "") or str(error)).strip().splitlines()[-1]
        print(f"{name} cannot run here (it needs {python}): {reason}")
        return None
    (folder / "ready").touch()
    return json.loads(next(line for line in done.stdout.splitlines() if line.startswith("{")))


def caps():
    study, ours, theirs = stochpile.load(CAP), [], []
    for _ in range(ROUNDS):
        ours.append(seconds_a_sample(study, "group.cap"))
        theirs.append(time_peer("OpenSeesPy", "time_openseespy_cap.py"))
        if not theirs[-1]:
            return
    solve, means = min(run["cpu_s_per_solve"] for run in theirs), stochpile.calculate(study)
    row("3 × 3 cap, a sample", f"{1e6 * min(ours):.1f} µs")
    row(f"OpenSeesPy {theirs[0]['version']}, a cap", f"{1e3 * solve:.1f} ms")
    for name, value in theirs[0]["means"].items():
        apart = means[name].item() / value - 1
        row(
            f"  our {name} against theirs",
            f"{100 * apart:+.2f} %",
            "agrees" if abs(apart) < 0.02 else "DISAGREES",
        )
    row("  group.cap, times as fast", f"{solve / min(ours):.0f}")


def slopes():
    study, ours, theirs = stochpile.load(SLOPE), [], []
    for _ in range(ROUNDS):
        ours.append(seconds_a_sample(study, "slope.bishop"))
        theirs.append(time_peer("pyslope"))
        if not theirs[-1]:
            return
    search, factor = (
        min(run["cpu_s_per_solve"] for run in theirs),
        stochpile.calculate(study)["safety_factor"],
    )
    row("Bishop's search, a sample", f"{1e3 * min(ours):.3f} ms", f"F = {factor.item():.3f}")
    row(f"pySlope {theirs[0]['version']}", f"{1e3 * search:.1f} ms", f"F = {theirs[0]['safety_factor']:.3f}")
    row("  slope.bishop, times as fast", f"{search / min(ours):.0f}")


def main():
    piles()
    caps()
    slopes()


def piles():
    bands, load = np.tile([[1.0], [-4.0], [6.5]], 101), np.ones(101)
    study = stochpile.load(WHARF_PILE)

    def whole_run():
        with tempfile.TemporaryDirectory() as out:
            stochpile.run(WHARF_PILE, out=out, workers=1)

    # All take turns and keep their best time, as the machine's speed drifts.
    rounds, peers = [], {"OpenSeesPy": [], "openpile": []}
    for _ in range(ROUNDS):
        rounds.append(
            (
                seconds(lambda: [solveh_banded(bands, load) for _ in range(5000)]) / 5000,
                seconds_a_sample(study, "lateral.p_y"),
                seconds(whole_run, 1) / study.settings["sampling"].samples,
            )
        )
        peers = {name: [*earlier, found] for name, earlier in peers.items() if (found := time_peer(name))}
    yardstick, kernel, whole = np.min(rounds, axis=0)
    row("one solveh_banded call", f"{1e6 * yardstick:.1f} µs")
    row("p–y method, a sample", f"{1e6 * kernel:.2f} µs")
    row("whole run with its store, a sample", f"{1e6 * whole:.2f} µs")
    row("  in solveh_banded calls", f"{whole / yardstick:.2f}", "at most 0.3")
    row("  peak memory", f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20:.2f} GB", "under 1.5")
    ours = stochpile.calculate(stochpile.load(study, AS_THE_PEERS))["head_deflection"].item()
    for name, runs in peers.items():
        solve = min(run["cpu_s_per_solve"] for run in runs)
        apart = ours / runs[0]["head_deflection_m"] - 1
        row(f"{name} {runs[0]['version']}, a solve", f"{1e3 * solve:.2f} ms")
        row(
            "  our head deflection against theirs",
            f"{100 * apart:+.1f} %",
            "agrees" if abs(apart) < 0.03 else "DISAGREES",
        )
        targets = ("at least 1000", "at least 700") if name == "OpenSeesPy" else ("", "")
        row("  p–y method, times as fast", f"{solve / kernel:.0f}", targets[0])
        row("  whole run, times as fast", f"{solve / whole:.0f}", targets[1])
