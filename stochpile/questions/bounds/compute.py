"""Bounds over the intervals and over all methods: `pf_min` and `pf_max`, and the nodes `bounds`, `pf_bounds`."""

import functools
from dataclasses import replace
from operator import attrgetter

import numpy as np
from scipy import special

from stochpile.analysis.estimate import Estimate
from stochpile.analysis.extremes import Point, explore
from stochpile.analysis.summaries import bands
from stochpile.arrays import Array
from stochpile.engine import labels
from stochpile.engine.blocks import Layout, normals
from stochpile.engine.posterior import affordable, seed_for
from stochpile.engine.probability import answer
from stochpile.engine.queries import Query, Verdict, design_at, first_cov
from stochpile.engine.state import Run
from stochpile.model.notes import Note
from stochpile.questions.design.search import DesignSearch
from stochpile.questions.sensitivity.ranking import series_of
from stochpile.study.study import Study

SIDES = ("min", "max")
_SECONDS, _POINTS_AN_INTERVAL = 10.0, 150
# An estimate, and the values of the intervals that give it.
_Extreme = tuple[Estimate, dict[str, float]]
_SOUGHT = np.array([0.05, 0.5, 0.95])


def apply(run: Run) -> None:
    study, intervals = run.study, run.study.graph.intervals
    if not intervals and len(study.uses) < 2:
        return
    _bound_outputs(run)
    if study.judged:
        _bound_failures(run)
    if intervals:
        text = (
            "pf_min, pf_max and the bounds on outputs are the extremes found by a search over the intervals. "
            "The chosen design, the worth of knowing and the β of codes are at pf_max. Other results are for "
            "the middle of each interval."
        )
        run.notes.append(Note("assumption", text))


def _bound_outputs(run: Run) -> None:
    study, percentiles = run.study, run.nodes["percentiles"]
    probabilities, designs = percentiles["probability"].values, len(study.swept)
    searched: dict[str, Array] = {}
    if study.graph.intervals and run.layout.series:
        samples = min(
            affordable(study, _SECONDS, 40 * len(study.graph.intervals), 256, 16384), run.tally.count
        )
        tasks = [(index, run.layout, probabilities, samples) for index in range(designs)]
        searched = run.by_method(np.concatenate(run.map("Bounds on outputs", _output_bounds, tasks)))
    variables: labels.Variables = {}
    for name, output in study.scalars.items():
        middle = percentiles[name].values.reshape(designs, len(study.methods), 1, -1)
        both = np.concatenate([middle, searched.get(name, middle)], axis=2)
        sides = np.stack([both.min(axis=2), both.max(axis=2)], axis=2)
        variables[name] = (
            ("method", "side", "probability"),
            sides,
            labels.described(output.unit, output.label),
        )
        if " or " not in output.unit and f"{name}_overall" not in study.scalars:
            attributes = labels.described(output.unit, f"{output.label}, over all methods")
            variables[f"{name}_overall"] = (("side", "probability"), _over_methods(sides, 2), attributes)
    coordinates: labels.Coordinates = {"method": study.methods, "side": SIDES, "probability": probabilities}
    run.nodes["bounds"] = labels.dataset(
        study, variables, coordinates, {"intervals": len(study.graph.intervals)}
    )


def _over_methods(sides: Array, axis: int) -> Array:
    least, most = np.moveaxis(sides, axis, 0)
    return np.stack([np.fmin.reduce(least, axis=1), np.fmax.reduce(most, axis=1)], axis=axis - 1)


def _bound_failures(run: Run) -> None:
    study, least = run.study, run.estimates
    variables: labels.Variables = {}
    if study.graph.intervals:
        least, variables = _search_intervals(run)
    sides = np.stack([run.table(side, attrgetter("pf")) for side in (least, run.estimates)], axis=-1)
    attributes = labels.described("1", "Probability of failure over all methods and intervals")
    variables["pf_overall"] = (("limit", "side"), _over_methods(sides, 3), attributes)
    run.nodes["pf_bounds"] = labels.dataset(study, variables, {**run.limit_coordinates, "side": SIDES})


def _search_intervals(run: Run) -> tuple[dict[Verdict, Estimate], labels.Variables]:
    """Leaves the run's estimates at the intervals' worst. Gives those at their best, and where both lie."""
    study, node, middle = run.study, run.nodes["reliability"], run.estimates
    tasks = list(dict.fromkeys((row, method, run.tally.count) for row, method, _ in study.verdicts))
    found = {
        key: own for part in run.map("Bounds on Pf", _failure_bounds, tasks) for key, own in part.items()
    }
    # Where the intervals matter little, sampling error must not leave Pf outside its own bounds.
    run.estimates = {key: max(most[0], middle[key], key=attrgetter("pf")) for key, (_, most) in found.items()}
    run.worst = {key: most[1] for key, (_, most) in found.items()}
    if study.asks("design"):
        DesignSearch(run).settle()
    least = {
        key: min(own[0][0], middle[key], run.estimates[key], key=attrgetter("pf"))
        for key, own in found.items()
    }
    for name, figure, side, title in (
        ("pf_min", "pf", least, "Least probability of failure over the intervals"),
        ("pf_max", "pf", run.estimates, "Greatest probability of failure over the intervals"),
        ("pf_max_high", "pf_high", run.estimates, "Greatest probability of failure, upper 95 % bound"),
        ("beta_min", "beta", run.estimates, "Least reliability index over the intervals"),
        ("beta_max", "beta", least, "Greatest reliability index over the intervals"),
    ):
        values = labels.arranged(study, run.table(side, attrgetter(figure)))
        node[name] = (node["pf"].dims, values, labels.described("1", title))
    if not all(estimate.converged for sides in found.values() for estimate, _ in sides):
        run.notes.append(Note("warning", "An estimate behind pf_min or pf_max did not converge."))
    variables: labels.Variables = {}
    for path in study.graph.intervals:
        places = np.full((*study.applies.shape, len(SIDES)), np.nan)
        places[study.applies] = [[at[path] for _, at in found[verdict]] for verdict in study.verdicts]
        attributes = labels.input_attributes(study, path)
        variables[f"at_{path}"] = (("method", "limit", "side"), run.by_limit(places), attributes)
    return least, variables


def _values(study: Study, point: Point) -> dict[str, float]:
    ends = zip(study.graph.intervals.items(), point, strict=True)
    return {path: each.low * (1 - share) + each.high * share for (path, each), share in ends}


def _output_bounds(study: Study, task: tuple[int, Layout, Array, int]) -> Array:
    """Shape (series, sides, probabilities). Every point visited counts at every probability."""
    index, layout, probabilities, samples = task
    u, sought = normals(study, 0, samples), probabilities.searchsorted(_SOUGHT)
    sides = np.empty((len(layout.series), 2, len(probabilities)))
    sides[:, 0], sides[:, 1] = np.inf, -np.inf

    def percentiles(point: Point) -> Array:
        design = design_at(study, index, _values(study, point))
        values = series_of(study, layout, design, u)
        found = bands(values, np.zeros(1, bool), probabilities).T
        sides[:, 0], sides[:, 1] = np.minimum(sides[:, 0], found), np.maximum(sides[:, 1], found)
        return found[:, sought].ravel()

    count = len(study.graph.intervals)
    explore(percentiles, count, _POINTS_AN_INTERVAL * count)
    return sides


def _failure_bounds(study: Study, task: tuple[int, str, int]) -> dict[Verdict, list[_Extreme]]:
    """The least and the greatest Pf of each limit.

    The extremes are estimated anew once they are located, since the greatest of noisy estimates is too great.
    So is the best corner, from which noise may have led the search away.
    """
    index, method, samples = task
    count, limits = len(study.graph.intervals), study.limits_of(method, index)
    few = min(affordable(study, _SECONDS, 40 * count, 4096, 2**18), samples)
    u = normals(study, 0, min(few, 1024))
    trial = Query(
        index,
        method,
        limits,
        study.reliability.method,
        seed_for(study, "search"),
        samples=few,
        trial=True,
    )

    def danger(point: Point) -> Array:
        pf = np.array([each.pf for each in answer(study, replace(trial, held=_values(study, point)))])
        if np.all(pf > 0):
            return pf
        # Where nothing fails, the margin still shows the way.
        safety = np.full(len(limits), np.inf)
        for design in (design_at(study, each, _values(study, point)) for each in study.designs_in(index)):
            evaluation = design.evaluate(u)
            own = [
                _safety(evaluation.margin(method, limit)) if design.parts(method, limit) else np.inf
                for limit in limits
            ]
            safety = np.minimum(safety, own)
        return np.where(pf == 0, -safety, pf)

    seen = explore(danger, count, _POINTS_AN_INTERVAL * count)
    points, values = list(seen), np.array(list(seen.values()))
    found: dict[Verdict, list[_Extreme]] = {(index, method, limit): [] for limit in limits}
    final = replace(
        trial, seed=seed_for(study, "confirmation"), cov=first_cov(study), samples=samples, trial=False
    )

    @functools.cache
    def confirmed(point: Point) -> list[Estimate]:
        return answer(study, replace(final, held=_values(study, point)))

    for row, side in np.ndindex(len(limits), 2):
        sign = 1 - 2 * side
        ranked = [points[place] for place in np.argsort(sign * values[:, row], kind="stable")]
        rivals = [ranked[0], next(point for point in ranked if set(point) <= {0, 1})]
        point = rivals[np.argmin([sign * confirmed(rival)[row].pf for rival in rivals])]
        found[index, method, limits[row]].append((confirmed(point)[row], _values(study, point)))
    return found


def _safety(margin: Array) -> float:
    """A rough reliability index: the median margin over its scatter on the side of failure."""
    low, middle = np.quantile(np.clip(margin, -1e100, 1e100), [special.ndtr(-2), 0.5])
    return float(max(2 * middle / max(middle - low, 1e-100), 0))
