"""The one way to a probability of failure, whatever the estimator, the load case, the evidence and the intervals."""

from collections.abc import Generator, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from stochpile.analysis.estimate import Estimate
from stochpile.analysis.reliability import DEFAULT_COV, EVERY_COLUMN, Plan, each_and_any
from stochpile.analysis.searches import in_step, solve
from stochpile.arrays import Array
from stochpile.engine.any_case import AnyCase
from stochpile.engine.margins import SECONDS_A_CALL, Margins
from stochpile.engine.posterior import seed_for
from stochpile.engine.queries import Query, Verdict, seconds_a_sample, sure_estimator
from stochpile.engine.state import Run
from stochpile.engine.updating import updated
from stochpile.study.binding.evaluation import ANY
from stochpile.study.reading.method_entries import SYSTEM
from stochpile.study.study import Study

_STREAM, _PILOT, _AFTER_ANY_SEARCH = 25, 1024, 10**6
# A load case with less than this share of all cases' Pf is never sharpened.
_SLIGHT = 0.03


def answer(study: Study, query: Query) -> list[Estimate]:
    """One estimate for each of its limits, worked out here."""
    return list(_answer_together(study, [query]).values())


def estimated(
    run: Run,
    label: str,
    verdicts: Iterable[Verdict],
    estimator: str,
    cov: float | None = None,
    turn: int = 0,
    prior: bool = False,
) -> dict[Verdict, Estimate]:
    """New estimates, on the run's workers: given the evidence, and at the worst that is known of the intervals.

    `any` follows from its limits or its load cases, so it brings them and they bring it, unless each has its own
    worst point.
    """
    study, asked = run.study, list(verdicts)
    found: dict[Verdict, Estimate] = {}
    wanted = asked if run.worst else _with_relatives(study, asked)
    slight = _slight_cases(run, asked) if cov and not run.worst else set()
    usual = study.reliability.target_cov or DEFAULT_COV
    counts = {key: replace(count, evaluations=0) if turn else count for key, count in counted(run).items()}

    def known(verdicts: Iterable[Verdict]) -> dict[Verdict, Estimate]:
        return {each: found.get(each) or run.estimates[each] for each in verdicts}

    # The system builds on the methods' estimates, and any case on those of the cases.
    for stage in range(3):
        queries: dict[object, Query] = {}
        for design, method, limit in wanted:
            if stage != (2 if study.spans_cases(design) else int(method == SYSTEM)):
                continue
            held = run.worst.get((design, method, limit), {})
            pairs = [pair for pair in study.judged_in(design) if method in (pair[0], SYSTEM) and not held]
            query = queries.get(key := (design, method, *held.values())) or Query(
                design,
                method,
                (),
                estimator,
                seed_for(study),
                max(cov or 0, usual) if design in slight else cov,
                turn,
                run.tally.count,
                held,
                prior=prior,
                counts={pair: counts[design, *pair] for pair in pairs},
                kept={each[1:]: own for each, own in known((design, *pair) for pair in pairs).items()},
            )
            cases = _in_cases(study, (design, method, limit)) if stage == 2 and not held else ()
            queries[key] = replace(
                query, limits=(*query.limits, limit), by_case={**query.by_case, **known(cases)}
            )
        groups = _grouped(study, list(queries.values()))
        for answers in run.map(label, _answer_together, groups) if groups else ():
            found |= answers
    return found


def in_any_case(
    run: Run, label: str, estimator: str, seed: int, cov: float | None
) -> dict[Verdict, Estimate]:
    """For the rows of any load case, from the run's estimates of the cases."""
    study, groups = run.study, []
    for row in filter(study.spans_cases, study.rows):
        for method in dict.fromkeys(method for method, _ in study.judged):
            limits = study.limits_of(method, row)
            cases = {
                each: run.estimates[each]
                for limit in limits
                for each in _in_cases(study, (row, method, limit))
            }
            groups.append(
                [Query(row, method, limits, estimator, seed, cov, samples=run.tally.count, by_case=cases)]
            )
    answers = run.map(label, _answer_together, groups) if groups else ()
    return {verdict: estimate for each in answers for verdict, estimate in each.items()}


def precise(run: Run, label: str, verdicts: Iterable[Verdict]) -> dict[Verdict, Estimate]:
    """The figures that decide. Counting and a design search leave some rough; those are estimated anew."""
    settings, known = run.study.reliability, {each: run.estimates[each] for each in verdicts}
    estimator = sure_estimator(run.study) if settings.method == "count" else settings.method
    rough = [each for each in known if known[each].cov > 1.2 * (settings.target_cov or DEFAULT_COV)]
    if not (rough and (settings.method == "count" or run.study.asks("design"))):
        return known
    fresh = estimated(run, label, rough, estimator, turn=_AFTER_ANY_SEARCH)
    return known | {each: fresh[each] for each in rough}


def counted(run: Run) -> dict[Verdict, Estimate]:
    """From the run's own samples: before the evidence, and at the middle of the intervals."""
    failures = run.tally.failures
    by_count = {count: Estimate.counted(count, run.tally.count) for count in np.unique(failures).tolist()}
    return dict(
        zip(run.study.verdicts, map(by_count.__getitem__, failures[run.study.applies].tolist()), strict=True)
    )


def _in_cases(study: Study, verdict: Verdict) -> list[Verdict]:
    row, method, limit = verdict
    return [
        (each, method, limit) for each in study.designs_in(row) if (method, limit) in study.judged_in(each)
    ]


def _with_relatives(study: Study, verdicts: Iterable[Verdict]) -> list[Verdict]:
    parts = {
        (design, *part)
        for verdict in verdicts
        for design, method, limit in _in_cases(study, verdict)
        for part in study.of_case(design).parts(method, limit)
    }
    found = [
        (design, *pair)
        for design in sorted({design for design, _, _ in parts})
        for pair in study.judged_in(design)
        if any((design, *part) in parts for part in study.parts(*pair))
    ]
    spanning = [(study.row(study.place_of(design)), method, limit) for design, method, limit in found]
    return list(dict.fromkeys([*found, *spanning]))


def _slight_cases(run: Run, asked: Sequence[Verdict]) -> set[int]:
    """The designs that are wanted only for the sake of any case, and add little to it."""
    study, needed, others = run.study, {row for row, _, _ in asked}, set[int]()
    for verdict in (each for each in asked if study.spans_cases(each[0])):
        designs = study.designs_in(verdict[0])
        chances = dict(zip(designs, study.chances(study.written(study.place_of(verdict[0]))), strict=True))
        for each in _in_cases(study, verdict):
            is_slight = (
                chances[each[0]][0] * run.estimates[each].pf_high < _SLIGHT * run.estimates[verdict].pf
            )
            (others if is_slight else needed).add(each[0])
    return others - needed


def _by_weighing(study: Study, query: Query) -> bool:
    return query.estimator == "count" or bool(query.evidence(study))


def _grouped(study: Study, queries: Sequence[Query]) -> list[Sequence[Query]]:
    """Cheap ones share calls of the model. The study alone decides, so results do not depend on the workers."""
    groups: list[Sequence[Query]] = []
    alike: dict[object, list[Query]] = {}
    for query in queries:
        alike.setdefault((query.method, study.case_of(query.design)), []).append(query)
    for own in alike.values():
        method, row = own[0].method, own[0].design
        cheap = seconds_a_sample(study, method) * 64 < SECONDS_A_CALL
        width = max(study.dimension, 1) * len(study.limits_of(method, row))
        apart = not cheap or own[0].held or _by_weighing(study, own[0]) or study.spans_cases(row)
        size = 1 if apart else max(min(len(own) // 4, 32, 512 // width), 1)
        groups += [own[start : start + size] for start in range(0, len(own), size)]
    return groups


def _answer_together(study: Study, queries: Sequence[Query]) -> dict[Verdict, Estimate]:
    if study.spans_cases(queries[0].design):
        found = {query.design: _over_cases(study, query) for query in queries}
    elif _by_weighing(study, queries[0]):
        found = {query.design: updated(study, query).estimates for query in queries}
    else:
        steps = in_step({query.design: _search(study, query) for query in queries})
        found = solve(steps, Margins(study, queries).answers)
    return {
        (query.design, query.method, limit): estimate
        for query in queries
        for limit, estimate in zip(query.limits, found[query.design], strict=True)
    }


def _over_cases(study: Study, query: Query) -> list[Estimate]:
    cases, by_case = AnyCase(study, query), dict(query.by_case)
    if query.estimator == "count" and not query.evidence(study):
        return cases.counted()
    for design in () if by_case else study.designs_in(query.design):
        if limits := tuple(filter(study.limits_of(query.method, design).__contains__, query.limits)):
            by_case |= _answer_together(
                study, [replace(query, design=design, limits=limits, counts={}, kept={})]
            )
    return cases.combined(by_case)


def _search(study: Study, query: Query) -> Generator[dict[int, Array], Mapping[int, Array], list[Estimate]]:
    place = [judge for judge, _ in study.judged].index(query.method)
    rng = np.random.default_rng(
        np.random.SeedSequence(query.seed, spawn_key=(_STREAM, query.design, place, query.turn))
    )
    parts, union, counts = study.of_case(query.design).parts(query.method), (query.method, ANY), query.counts
    if not counts:
        failed = (yield {EVERY_COLUMN: rng.standard_normal((_PILOT, study.dimension))})[EVERY_COLUMN] <= 0
        totals = (*failed.sum(axis=0).tolist(), int(failed.any(axis=1).sum()))
        counts = {pair: Estimate.counted(n, _PILOT) for pair, n in zip((*parts, union), totals, strict=True)}
    needed = {part for limit in query.limits for part in study.parts(query.method, limit)}
    kept = {
        pair: replace(estimate, evaluations=0)
        for pair, estimate in query.kept.items()
        if pair[0] != query.method or pair[1] not in query.limits
    }
    found = yield from each_and_any(
        Plan(query.estimator, study.dimension, query.target_cov(study), query.budget(study)),
        rng,
        [counts[part] for part in parts],
        counts[union] if ANY in query.limits else None,
        [kept.get(part) if part in needed else counts[part] for part in parts],
    )
    return [found[[*parts, union].index((query.method, limit))] for limit in query.limits]
