"""The nodes `means`, `input_means`, `statistics`, `percentiles` and `status`."""

from functools import partial

import numpy as np
import xarray as xr

from stochpile.arrays import Array
from stochpile.engine import labels
from stochpile.engine.calculate import at_means
from stochpile.engine.result_notes import sign_warnings
from stochpile.engine.state import Run
from stochpile.methods.status import Status
from stochpile.model.notes import Note
from stochpile.study.cases import named_cases
from stochpile.study.study import Study

STATISTICS = ("mean", "std", "cov", "min", "p5", "p50", "p95", "max")
_PROBABILITIES = np.arange(201) / 200
_CONSEQUENCES = {
    Status.OUTSIDE_RANGE: "lie outside the method's range of validity; their values still count",
    Status.COLLAPSED: "collapse, and fail every limit",
    Status.UNDEFINED: "are undefined (a formula has no meaning or leaves an input's range), and fail every limit",
    Status.UNSOLVED: "are unsolved, and fail every limit. This is a fault in stochpile: please report it",
}


def apply(run: Run) -> None:
    study, tally, summary = run.study, run.tally, run.tally.summary
    percentiles = summary.percentiles(_PROBABILITIES)
    mean = np.where(summary.finite > 0, summary.mean, np.nan)
    with np.errstate(all="ignore"):
        table = np.column_stack(
            [mean, summary.std, summary.std / np.abs(mean), percentiles[:, [0, 10, 100, 190, 200]]]
        )
    run.nodes["means"] = at_means(study)
    run.nodes["input_means"] = _input_means(study)
    for node, rows, dim, ticks in (
        ("statistics", table, "statistic", STATISTICS),
        ("percentiles", percentiles, "probability", _PROBABILITIES),
    ):
        variables = {
            name: (
                ("method", dim),
                values,
                labels.described(study.scalars[name].unit, study.scalars[name].label),
            )
            for name, values in run.by_method(rows).items()
        }
        run.nodes[node] = labels.dataset(study, variables, {"method": study.methods, dim: ticks})
    shares = tally.statuses / tally.count
    run.nodes["status"] = labels.dataset(
        study,
        {"share": (("method", "status"), shares, labels.described("1", "Share of the samples"))},
        {"method": study.methods, "status": labels.STATUS_NAMES},
    )
    if not study.dimension:
        run.notes.append(Note("warning", "No input is random, so every sample is the same."))
    run.notes += sign_warnings(study, run.by_method(summary.least), run.by_method(summary.most))
    _note_failures(run, shares)


def _input_means(study: Study) -> xr.Dataset:
    paths = list(dict.fromkeys(path for each in (study, *study.each_case) for path in each.graph.listed))
    means = [
        [np.mean(own.get(path, np.nan)) for path in paths]
        for own in map(partial(_means, study), range(len(study.swept)))
    ]
    attributes = labels.described("1", "Mean of each input, in the input's own unit")
    return labels.dataset(study, {"mean": (("input",), np.array(means), attributes)}, {"input": paths})


def _means(study: Study, index: int) -> dict[str, Array]:
    """With the chances of the load cases, which are not among a case's own inputs."""
    design = study.design(index)
    chances = (path for case in study.cases for path in (case.chance, case.return_period) if path)
    return {path: design.written.binding.means[path] for path in chances} | design.binding.means


def _note_failures(run: Run, shares: Array) -> None:
    worst = shares.max(axis=0)
    study, up_to = run.study, "Up to " if len(run.study.swept) > 1 else ""
    finite = run.by_method(run.tally.summary.finite)
    for index, method in enumerate(study.methods):
        for status, consequence in _CONSEQUENCES.items():
            if method in study.uses and worst[index, status]:
                share = f"{100 * worst[index, status]:.3g} %"
                designs = np.argsort(-shares[:, index, status], kind="stable")[
                    : np.count_nonzero(shares[:, index, status])
                ]
                where = f" (In {named_cases([*dict.fromkeys(map(study.case_of, designs))])}.)" * bool(
                    study.cases
                )
                valid = study.uses[method].method.valid
                reach = f" The range is: {valid.rstrip('.')}." * (
                    status == Status.OUTSIDE_RANGE and bool(valid)
                )
                run.notes.append(
                    Note("warning", f"{up_to}{share} of the samples {consequence}.{reach}{where}", method)
                )
        if lacking := [name for name, counts in finite.items() if np.any(counts[:, index] < run.tally.count)]:
            names = ", ".join(lacking if len(lacking) <= 4 else lacking[:3]) + " and others" * (
                len(lacking) > 4
            )
            text = f"Not all values of {names} are finite: mean and std are those of the finite ones."
            run.notes.append(Note("warning", text, method))
