"""What is asked when a probability of failure is wanted, and how much may be spent on the answer."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from stochpile.analysis.estimate import Estimate
from stochpile.analysis.reliability import DEFAULT_BUDGET, DEFAULT_COV, ROUGH_COV
from stochpile.arrays import Array
from stochpile.errors import InputError
from stochpile.study.binding.design import Design
from stochpile.study.binding.observations import Observation
from stochpile.study.study import Study
from stochpile.study.study import Verdict as Verdict

# A method and a limit.
Pair = tuple[str, str]
_SECONDS_AN_ESTIMATE, _LEAST_BUDGET = 60, 40_000
# Conditioning on evidence takes about this many times the samples for the same precision.
_FOR_EVIDENCE = 4


@dataclass(frozen=True)
class Query:
    """Some limits of one design, or of any of its load cases, by one method.

    Attributes
    ----------
    design : a row of the study
    cov : the precision wanted; by default the study's
    seed, turn : pick the random numbers; a new turn has fresh ones
    samples : how many of the run's samples the estimator `count` takes
    held : inputs that are set to other values, such as a point within the intervals
    known : moves standard normal numbers so that the inputs which are supposed known have their values
    supposed : observations that count as evidence too
    prior : leaves out the evidence
    trial : one of a great many, which takes the fewest samples that conditioning on evidence can
    counts, kept : the run's own counts, and its estimates so far of the limits that `any` builds on
    by_case : for the row of any case, the cases' own estimates, if they are known
    """

    design: int
    method: str
    limits: tuple[str, ...]
    estimator: str
    seed: int
    cov: float | None = None
    turn: int = 0
    samples: int = 0
    held: Mapping[str, float] = field(default_factory=dict)
    known: Callable[[Array], Array] | None = None
    supposed: tuple[Observation, ...] = ()
    prior: bool = False
    trial: bool = False
    counts: Mapping[Pair, Estimate] = field(default_factory=dict)
    kept: Mapping[Pair, Estimate] = field(default_factory=dict)
    by_case: Mapping[Verdict, Estimate] = field(default_factory=dict)

    def evidence(self, study: Study) -> list[Observation]:
        return [
            each
            for each in (*study.evidence, *self.supposed)
            if self.method in each.sources and not self.prior
        ]

    def target_cov(self, study: Study) -> float:
        return self.cov or study.reliability.target_cov or DEFAULT_COV

    def budget(self, study: Study) -> int:
        """Evaluations for one Pf. Without a cap from the user, a costly method gets about a minute."""
        wanted = DEFAULT_BUDGET * max(DEFAULT_COV / self.target_cov(study), 1) ** 2
        seconds: float = _SECONDS_AN_ESTIMATE
        if self.evidence(study):
            # It is so costly that the designs share the minute, until a search asks for one of them again.
            wanted, seconds = wanted * _FOR_EVIDENCE, seconds / (1 if self.turn else len(study.swept))
        affordable = max(seconds / seconds_a_sample(study, self.method), _LEAST_BUDGET)
        return study.reliability.max_evaluations or int(min(wanted, affordable, 10 * DEFAULT_BUDGET))


def seconds_a_sample(study: Study, method: str) -> float:
    uses = [study.uses[method]] if method in study.uses else study.uses.values()
    return sum(use.method.cost for use in uses)


def seconds_for(study: Study, limits: Iterable[Pair]) -> float:
    """For one sample, of the methods that these margins need."""
    parts = [part for pair in limits for part in study.parts(*pair)]
    needed = {name for method, limit in parts for name in (method, *study.limits[limit].named)}
    return sum(use.method.cost for name, use in study.uses.items() if name in needed)


def sure_estimator(study: Study) -> str:
    """The one for figures that decide, where the study's own is too rough. A mesh is too slow for `auto`."""
    method = study.reliability.method
    return "guided" if method == "guided" or (study.is_meshed and method == "count") else "auto"


def first_cov(study: Study) -> float | None:
    """The precision that every design gets given evidence. A design search asks again where it needs more."""
    searching = study.asks("design") and study.reliability.method != "count"
    return ROUGH_COV if searching and study.evidence else None


def design_at(study: Study, index: int, held: Mapping[str, float]) -> Design:
    """For the row of any load case, the first of them."""
    design = study.design(study.designs_in(index)[0])
    if not held:
        return design
    try:
        design = design.supposing(held)
        design.mean.check()
    except InputError as error:
        place = ", ".join(f"{path} = {value:g}" for path, value in held.items())
        raise InputError(
            f"{error.message} (Within the intervals, at {place}.)", error.key, error.place
        ) from None
    return design
