"""The node `sensitivity`. Every run has first-order indices from its own samples; more is done on request."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from stochpile.analysis import chaos, morris, ranking, variance
from stochpile.arrays import Array
from stochpile.engine import labels
from stochpile.engine.blocks import Layout, normals, power_of_two
from stochpile.engine.pieces import in_pieces
from stochpile.engine.posterior import affordable, seed_for
from stochpile.engine.state import Run
from stochpile.model.notes import Note
from stochpile.questions.sensitivity.keys import SENSITIVITY, columns_of
from stochpile.study.binding.design import Design
from stochpile.study.study import Study

SHARES = {
    "first_order": "Share of the variance due to the input alone",
    "total_order": "Share of the variance in which the input has a part",
    "shapley": "Shapley effect",
}
_EFFECTS = {
    "mu_star": "Mean size of the elementary effects, in standard deviations of the output",
    "mu": "Mean of the elementary effects",
    "sigma": "Standard deviation of the elementary effects",
}
TRUSTED_ERROR = 0.05
_NORMAL_95 = 1.96
_SECONDS, _SECONDS_UNASKED = 20.0, 0.5
_MOST_FOR_CHAOS = 8192

# By variable: (series, value and bounds, groups), or (series, groups), or (series,).
Found = dict[str, Array]


def apply(run: Run) -> None:
    study, head, choices = run.study, run.tally.head, SENSITIVITY.of(run.study)
    designs = range(len(study.swept))
    correlated = any(study.design(index).transform.factor is not None for index in designs)
    found = _regression(study, head)
    estimator, samples = "regression", head.shape[-1]
    asks_more = (choices.method != "regression" or correlated) and not run.is_preview
    if asks_more and choices.groups and head.shape[1] and samples > 2:
        estimator = "sobol" if choices.method == "pce" and correlated else choices.method
        samples = _sample_count(run)
        tasks = [(index, run.layout, head[index], estimator, correlated, samples) for index in designs]
        found = [
            plain | more for plain, more in zip(found, run.map("Sensitivity", _asked, tasks), strict=True)
        ]
        estimator = "shapley" if estimator == "regression" else estimator

    variables: labels.Variables = {}
    for name in found[0]:
        values, dims = _arranged(run, [each[name] for each in found]), ("method", "output", "input")
        if name == "pce_error":
            title = "Cross-validated error of the expansion, as a share of the variance"
            variables[name] = (dims[:2], values, labels.described("1", title))
        elif name in ("mu", "sigma"):
            variables[name] = (dims, values, labels.described("1", _EFFECTS[name]))
        else:
            variables |= with_bounds(name, dims, values, (SHARES | _EFFECTS)[name])
    shown = "shapley" if "shapley" in variables and (correlated or estimator == "shapley") else "first_order"
    run.nodes["sensitivity"] = labels.dataset(
        study,
        variables,
        {"method": study.methods, "output": list(study.scalars), "input": list(choices.groups)},
        {"estimator": estimator, "samples": samples, "shown": shown},
    )
    _add_notes(run, found, correlated and shown == "shapley")


def with_bounds(name: str, dims: Sequence[str], values: Array, title: str) -> labels.Variables:
    """Three variables from values whose last axes are the estimate with its bounds, and the inputs."""
    endings = {"": "", "_low": ", lower 95 % bound", "_high": ", upper 95 % bound"}
    return {
        name + ending: (dims, values[..., index, :], labels.described("1", title + text))
        for index, (ending, text) in enumerate(endings.items())
    }


def _arranged(run: Run, by_design: Sequence[Array]) -> Array:
    by_output = run.by_method(np.concatenate(by_design))
    blank = np.empty((len(by_design), len(run.study.methods), 0, *by_design[0].shape[1:]))
    return np.stack(list(by_output.values()), axis=2) if by_output else blank


def _regression(study: Study, head: Array) -> list[Found]:
    groups, count = SENSITIVITY.of(study).groups, head.shape[-1]
    u, columns = normals(study, 0, count).T, {item.path: item.columns for item in study.random}
    found = np.full((*head.shape[:2], 3, len(groups)), np.nan)
    bases: list[Array] = []
    for design, outputs in enumerate(head if count > 2 else ()):
        factor = study.design(design).transform.factor
        if not design or not np.array_equal(factor, study.design(design - 1).transform.factor):  # type: ignore[arg-type]
            z = u if factor is None else factor @ u
            bases = [ranking.regression_basis([z[columns[path]] for path in own]) for own in groups.values()]
        scaled = ranking.Scale.of(outputs)(outputs) / np.sqrt(count)
        for column, basis in enumerate(bases):
            index, error = ranking.first_order(basis, scaled)
            found[design, :, :, column] = np.transpose(variance.Index.share(index, _NORMAL_95 * error))
    return [{"first_order": each} for each in found]


def _sample_count(run: Run) -> int:
    """For each input. Work that nobody asked for costs at most twice the run's own."""
    study, choices = run.study, SENSITIVITY.of(run.study)
    each = len(choices.groups) + 1
    most = power_of_two(min(run.tally.count, 2**23 / study.dimension), 64, 2**16)
    if choices.samples:
        return 1 << (choices.samples - 1).bit_length()
    if choices.method == "regression":
        return affordable(study, _SECONDS_UNASKED, each, 64, power_of_two(2 * most / each, 64, 2**14))
    if choices.method == "morris":
        return affordable(study, _SECONDS, each, 16, min(most, 256))
    return affordable(study, _SECONDS, each, 256, max(most, 256))


def _asked(study: Study, task: tuple[int, Layout, Array, str, bool, int]) -> Found:
    index, layout, head, estimator, correlated, samples = task
    design, scale, seed = study.design(index), ranking.Scale.of(head), seed_for(study, "indices")
    columns = columns_of(study, SENSITIVITY.of(study).groups)
    groups = variance.Groups(columns, study.dimension, design.transform.factor)

    def model(u: Array) -> Array:
        return scale(series_of(study, layout, design, u))

    def pairs() -> variance.Pairs:
        return variance.quasi_random_pairs(study.dimension, samples, seed)

    found: dict[str, Sequence[Array] | Array] = {}
    if estimator == "sobol":
        found |= variance.sobol_indices(model, groups, pairs())
    if estimator == "morris":
        found |= morris.elementary_effects(model, groups, samples, seed)
    if estimator == "shapley" or correlated:
        found |= variance.shapley_effects(model, groups, pairs(), seed)
    if estimator == "pce":
        expanded, error = _expansion(study, scale(head[:, :_MOST_FOR_CHAOS]), groups)
        found = dict(expanded)
        if (poor := error > TRUSTED_ERROR).any():
            sampled = variance.sobol_indices(model, groups, pairs())
            sampled |= variance.shapley_effects(model, groups, pairs(), seed)
            found = {name: tuple(np.where(poor[:, None], sampled[name], found[name])) for name in sampled}
        found["pce_error"] = error
    return {
        name: np.stack(each, axis=1) if isinstance(each, Sequence) else each for name, each in found.items()
    }


def series_of(study: Study, layout: Layout, design: Design, u: Array) -> Array:
    """Every method's scalar outputs (series, samples), with a missing value at the unsafe end."""
    seconds = sum(use.method.cost for use in study.uses.values())
    return in_pieces(partial(_series, study, layout, design), seconds, u)


def _series(study: Study, layout: Layout, design: Design, u: Array) -> Array:
    evaluation = design.evaluate(u)
    values = np.array([evaluation.output(method, name) for method, name in layout.series])
    unsafe = [[np.inf if study.scalars[name].unsafe == "high" else -np.inf] for _, name in layout.series]
    return np.where(np.isnan(values), unsafe, values)


def _expansion(
    study: Study, values: Array, groups: variance.Groups
) -> tuple[Mapping[str, Sequence[Array] | Array], Array]:
    if values.shape[1] < chaos.FEWEST_SAMPLES:
        blank = np.full((3, len(values), len(groups.columns)), np.nan)
        return dict.fromkeys(SHARES, blank), np.where(np.isnan(values[:, 0]), np.nan, 1.0)
    forms = [(study.graph.random[item.path], item.width) for item in study.random]
    uniform = [form.family == "uniform" and not form.scale for form, width in forms for _ in range(width)]
    return chaos.Chaos(normals(study, 0, values.shape[1]), uniform).indices(values, groups.columns)


def _add_notes(run: Run, found: Sequence[Mapping[str, Array]], by_shapley: bool) -> None:
    def say(kind: Literal["assumption", "warning"], flags: ArrayLike, text: str) -> None:
        for method in run.study.methods:
            series = zip(run.layout.series, np.ravel(flags), strict=True)
            if names := [name for (own, name), flag in series if flag and own == method]:
                run.notes.append(Note(kind, text.format(", ".join(names)), method))

    if by_shapley:
        text = "Inputs are correlated, so they are ranked by Shapley effects, estimated by sampling."
        run.notes.append(Note("assumption", text))
    lost = np.isinf(run.tally.head)
    say(
        "assumption",
        (lost.any(axis=2) & ~lost.all(axis=2)).any(axis=0),
        "In the ranking of {}, samples with no finite value, and the most extreme 1 % of the others, are "
        "held at one value.",
    )
    if "pce_error" in found[0]:
        say(
            "warning",
            np.any([each["pce_error"] > TRUSTED_ERROR for each in found], axis=0),
            f"The polynomial chaos of {{}} misses more than {100 * TRUSTED_ERROR:.0f} % of the variance in "
            "cross-validation, and is not trusted. Those indices are by sampling.",
        )
