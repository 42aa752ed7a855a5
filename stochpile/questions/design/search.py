"""Finds the cheapest design that is safe enough, with most samples spent where the outcome is in doubt."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from stochpile.analysis.estimate import Estimate
from stochpile.analysis.reliability import APPROXIMATIONS, DEFAULT_COV, ROUGH_COV
from stochpile.engine.probability import estimated
from stochpile.engine.queries import Verdict, sure_estimator
from stochpile.engine.state import Run
from stochpile.model.notes import Note
from stochpile.questions.design.keys import DESIGN
from stochpile.study.binding.evaluation import ANY

# An error of 1 % in Pf is one of 0.0025 in a β of 3.8.
FINEST_COV = 0.01
# A verdict is clear when the target lies outside twice the 95 % interval, and this far from a rough β.
_CLEAR = 2.0
_ROUGH_ALLOWANCE = 0.15


@dataclass
class DesignSearch:
    """Improves the run's estimates where they decide which design wins.

    Attributes
    ----------
    prior : whether they are from before the evidence
    precision : the COV that was last asked of each estimate; infinite for a rough one
    """

    run: Run
    prior: bool = False
    precision: dict[Verdict, float] = field(default_factory=lambda: defaultdict(lambda: np.inf))
    turn: int = 0

    def __post_init__(self) -> None:
        study = self.study = self.run.study
        # With nothing random, one evaluation settles each design, and FORM makes no more.
        self.estimator = study.reliability.method if study.dimension else "form"
        self.samples = self.estimator not in ("count", *APPROXIMATIONS)
        # Given evidence, FORM and SORM give way to sampling.
        self.samples |= self.estimator != "count" and bool(study.evidence) and not self.prior
        self.estimates, self.confirmed = self.run.estimates, self.run.confirmed
        methods = self.run.limit_coordinates["method"]
        self.demands = {
            method: [DESIGN.of(study).demands(study, method, place) for place in range(len(study.sweep))]
            for method in methods
        }
        self.choices = DESIGN.of(study).choices
        self.costs = dict(zip(methods, self.choices.costs(study, methods).T, strict=True))
        self.target_cov = study.reliability.target_cov or DEFAULT_COV

    def settle(self) -> None:
        """Until each method's winner is beyond doubt, and confirmed."""
        while self._sharpen() or self._confirm():
            pass

    def screen(self) -> None:
        """A rough β for every design, the counted one where that is as good; a precise one near the target."""
        if self.estimator in APPROXIMATIONS:
            self._improve("Rare failures", list(self.estimates), self.estimator, self.target_cov)
        if not self.samples:
            return
        rare = [
            verdict
            for verdict, count in self.estimates.items()
            if count.cov > ROUGH_COV / 2 and count.index > 0
        ]
        screening = "guided" if self.estimator == "guided" else "importance"
        self._improve("Screening designs", rare, screening, max(ROUGH_COV, self.target_cov))
        self.precision.clear()
        near = [verdict for verdict, target in self._demanded() if self._in_doubt(verdict, target)]
        # A missed region can only make a design look too safe, and each winner gets the checks of `auto`.
        self._improve(
            "Designs near the target", near, self.estimator.replace("auto", "importance"), self.target_cov
        )
        unsettled = [verdict for verdict, estimate in self.estimates.items() if not estimate.converged]
        self._improve("Hard designs", unsettled, sure_estimator(self.study), self.target_cov)

    def _targets_of_choice(self, design: int, method: str) -> dict[Verdict, float]:
        """At every value of the swept inputs that are not chosen."""
        alike = self.choices.alike(design)
        return {verdict: target for each in alike for verdict, target in self.demands[method][each].items()}

    def _demanded(self) -> Iterator[tuple[Verdict, float]]:
        for by_design in self.demands.values():
            for targets in by_design:
                yield from targets.items()

    def _range(self, verdict: Verdict) -> tuple[float, float]:
        low, high = self.estimates[verdict].widened(_CLEAR)
        allowance = _ROUGH_ALLOWANCE * (self.precision[verdict] == np.inf)
        return low - allowance, high + allowance

    def _in_doubt(self, verdict: Verdict, target: float) -> bool:
        low, high = self._range(verdict)
        return not (low >= target or high < target)

    def _winner(self, method: str) -> int | None:
        spare = [
            np.min([self.estimates[verdict].beta - target for verdict, target in targets.items()] or [np.nan])
            for targets in self.demands[method]
        ]
        return self.choices.cheapest(self.costs[method], np.array(spare))

    def _sharpen(self) -> bool:
        """More samples for the winners, and for cheaper designs that are not yet known to fail."""
        doubtful = []
        for method in self.demands if self.samples else ():
            winner, cost = self._winner(method), self.costs[method]
            firsts = self.choices.rivals[:, 0]
            for design in firsts[cost[firsts] <= (np.inf if winner is None else cost[winner])].tolist():
                targets = self._targets_of_choice(design, method)
                if all(self._range(verdict)[1] >= target for verdict, target in targets.items()):
                    doubtful += [
                        verdict
                        for verdict, target in targets.items()
                        if self._in_doubt(verdict, target)
                        and self.precision[verdict] > FINEST_COV
                        and self.estimates[verdict].converged
                        and not self.estimates[verdict].cov > 2 * self.precision[verdict]
                        and np.isfinite(self.estimates[verdict].index)
                    ]
        if doubtful:
            coarsest = max(self.precision[verdict] for verdict in doubtful)
            chosen = [verdict for verdict in doubtful if self.precision[verdict] == coarsest]
            finer = max(min(coarsest / 2.5, self.target_cov), FINEST_COV)
            self._improve("Close designs", chosen, self.estimator, finer)
        return bool(doubtful)

    def _confirm(self) -> bool:
        """Fresh samples for each winner. They overrule counting, FORM or SORM only where they refute it."""
        targets = {
            verdict: target
            for method in self.demands
            if (winner := self._winner(method)) is not None
            for verdict, target in self._targets_of_choice(winner, method).items()
            if verdict not in self.confirmed
        }
        for cov in sorted({min(self.precision[verdict], self.target_cov) for verdict in targets}):
            verdicts = [
                verdict for verdict in targets if min(self.precision[verdict], self.target_cov) == cov
            ]
            fresh = self._fresh("Confirming", verdicts, sure_estimator(self.study), cov)
            self.confirmed |= {verdict: fresh[verdict] for verdict in verdicts}
            refuted = any(fresh[verdict].beta_high < targets[verdict] for verdict in verdicts)
            if self.samples or refuted:
                self._adopt(fresh, verdicts, cov)
            if refuted and self.run.worst and self.estimator in APPROXIMATIONS and not self.samples:
                text = f"Fresh samples refuted {self.estimator.upper()} within the intervals, and stand in for it."
                self.run.notes.append(Note("warning", f"{text} Use reliability: {{method: auto}}."))
        return bool(targets)

    def _improve(self, label: str, verdicts: list[Verdict], estimator: str, cov: float) -> None:
        self._adopt(self._fresh(label, verdicts, estimator, cov), verdicts, cov)

    def _fresh(
        self, label: str, verdicts: list[Verdict], estimator: str, cov: float
    ) -> dict[Verdict, Estimate]:
        self.turn += 1
        return estimated(self.run, label, verdicts, estimator, cov, self.turn, self.prior)

    def _adopt(self, fresh: Mapping[Verdict, Estimate], asked: list[Verdict], cov: float) -> None:
        rows = {row for row, _, _ in asked}
        for verdict, estimate in fresh.items():
            before = self.estimates[verdict]
            spent = before.evaluations + estimate.evaluations
            self.estimates[verdict] = replace(
                estimate, evaluations=spent, points=estimate.points or before.points
            )
            # A load case that adds little to any case was not sharpened with it.
            self.precision[verdict] = (
                cov if verdict[0] in rows else max(cov, min(estimate.cov, self.target_cov))
            )
        for design, method, limit in fresh if not self.run.worst else ():
            if limit == ANY and not self.study.spans_cases(design):
                parts = [self.precision[design, *part] for part in self.study.of_case(design).parts(method)]
                self.precision[design, method, limit] = max(parts)
