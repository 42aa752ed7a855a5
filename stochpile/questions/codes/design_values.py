"""A design as a code sees it: partial factors on characteristic values, and the margins that remain."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from stochpile.arrays import Array, single
from stochpile.engine.queries import design_at
from stochpile.methods.declaration import Outcome, Output
from stochpile.model.ground import Layer, Linear
from stochpile.model.keys import STRENGTHS, Role
from stochpile.model.problem import Problem
from stochpile.model.sounded import sounded
from stochpile.questions.codes.characteristic import characteristic_values
from stochpile.questions.codes.checks import Check, check_of, comparisons, input_roles, mode_of
from stochpile.questions.codes.keys import CODE_CHECK
from stochpile.questions.codes.load_factors import load_factors
from stochpile.questions.codes.partial_factors import (
    OVERDIG_MOST,
    OVERDIG_SHARE,
    PILE_PARTS,
    Code,
    Combination,
)
from stochpile.questions.codes.ratios import ratios
from stochpile.questions.design.choices import named_values
from stochpile.study.reading import formula
from stochpile.study.reading.method_entries import MethodUse
from stochpile.study.study import Study

_STRENGTH_NAMES = {"friction": "tan φ", "cohesion": "c′", "undrained": "su"}


class Checked(NamedTuple):
    """`margin` is the least under any factors, and above zero where the limit holds.

    The rest is of the factors under which the utilisation is greatest.
    """

    margin: float = math.nan
    utilisation: float = math.nan
    effect: float = math.nan
    resistance: float = math.nan
    unit: str = ""
    combination: str = ""
    factors: str = ""

    @property
    def severity(self) -> tuple[bool, float, float, float]:
        """Among collapses, the one with the least resistance is the worst."""
        used, left = (
            -math.inf if math.isnan(each) else each for each in (self.utilisation, -self.resistance)
        )
        return self.margin <= 0, used, -self.margin, left if self.margin == -math.inf else 0


def worst_of(parts: list[Checked]) -> Checked:
    return max(parts, key=lambda part: part.severity)._replace(margin=min(part.margin for part in parts))


@dataclass(frozen=True)
class _Factored(MethodUse):
    factors: Mapping[str, float] | None = None

    def run(self, problem: Problem, options: Mapping[str, object] | None = None) -> Outcome:
        outcome, factors = super().run(problem, options), self.factors or {}
        return replace(outcome, values={name: v * factors.get(name, 1) for name, v in outcome.values.items()})


class DesignValues:
    """One design of a study, in its load case, with its intervals `held` at some values."""

    def __init__(self, study: Study, index: int = 0, held: Mapping[str, float] | None = None) -> None:
        self.study, self.codes, self.held = study.of_case(index), CODE_CHECK.of(study), held or {}
        self.design = design_at(study, index, self.held)
        case = index % len(study.each_case)
        self.situation = study.cases[case].situation if study.cases else "persistent"
        self.actions = self.codes.actions[case]
        roles = input_roles(self.study.graph)
        self.strengths = {path: role for path, role in roles.items() if role in STRENGTHS}
        self.characteristic = self._characteristic(self.codes.fractile)

    def checked(self, code: Code, method: str, limit: str, part: formula.Tree | None = None) -> Checked:
        """A limit, or this part of it, under all the code's combinations."""
        tree = part or self.study.limits[limit].tree
        if len({self.check(method, limit, each).basis for each in comparisons(tree)}) > 1:
            parts = [self.checked(code, method, limit, operand) for operand in tree[1:]]
            if tree[0] == "and":
                return worst_of(parts)
            return min(parts, key=lambda each: each.severity)._replace(
                margin=max(each.margin for each in parts)
            )
        check = self.check(method, limit, tree)
        return worst_of([self.under(code, each, check) for each in self.combinations(code, check)])

    def check(self, method: str, limit: str, part: formula.Tree) -> Check:
        service = None if self.codes.service is None else limit in self.codes.service
        return check_of(
            self.study, method, self.study.limits[limit], part, self.situation == "service" or service
        )

    def combinations(self, code: Code, check: Check) -> list[Combination]:
        if check.basis.service:
            return [code.service(self.codes.serviceability)]
        return code.ultimate(self.situation, check.basis.modes)

    def under(self, code: Code, factors: Combination, check: Check) -> Checked:
        """With each load taken as unfavourable and as favourable."""
        ultimate, earthworks = not check.basis.service, check.basis.earthworks
        ways = load_factors(code, factors, self.actions, earthworks)
        xi = (
            self.codes.correlation_factor(code)
            if ultimate and check.basis.modes & PILE_PARTS.keys()
            else None
        )
        # ξ takes the place of a cautious strength.
        values = dict(self.characteristic if xi is None else self._at_mean_strengths)
        values |= {path: values[path] * row for path, row in zip(self.actions, ways.T, strict=True)}
        values |= {path: _reduced(role, values[path], factors) for path, role in self.strengths.items()}
        deeper, medians = self.overdig if ultimate else 0.0, np.zeros((len(ways), self.design.dimension))
        if deeper and "wall.embedment" in self.study.graph.inputs:
            planned = self.design.transform.values(medians[:1], self.characteristic)[0]
            values["wall.embedment"] = np.maximum(planned["wall.embedment"] - deeper, 0)

        def change(problem: Problem) -> Mapping[str, object]:
            return _dug(problem, deeper) | _weakened(problem, factors)

        on_piles = self.codes.pile_model_factor * (xi or 1) if ultimate else 1.0
        on_outputs = {
            label: {
                name: self._factor(factors, use, output, earthworks, on_piles)
                for name, output in self.study.provided[label].items()
            }
            for label, use in self.study.uses.items()
        }
        uses = {
            label: _Factored(
                **{each.name: getattr(use, each.name) for each in fields(use)}, factors=on_outputs[label]
            )
            for label, use in self.study.uses.items()
        }
        evaluation = replace(self.design.evaluate(medians, values=values, change=change), uses=uses)
        margins = evaluation.margin_of(check.condition, check.method)
        found = ratios(
            check.condition.tree,
            self.study.scope,
            lambda side: evaluation.value(replace(check.condition, tree=side), check.method),
            len(ways),
        )
        used = np.where(margins == -np.inf, np.inf, found.utilisation).tolist()
        rows = list(map(Checked, margins.tolist(), used, *(each.tolist() for each in found[1:])))
        way = max(range(len(ways)), key=lambda row: rows[row].severity)
        stated = [
            *(
                f"{path} × {factor:.3g}"
                for path, factor in zip(self.actions, ways[way], strict=True)
                if factor != 1 and self.characteristic[path].any()
            ),
            *(f"{name} ÷ {factor:.3g}" for name, factor in self._on_strengths(factors).items()),
            *_on_outputs(check, on_outputs),
            *[f"with ξ = {xi or 1:.3g}"] * (xi is not None),
            *[f"dug {deeper:.2g} m deeper"] * bool(deeper),
            *(f"at {named_values(self.study, {path: value})}" for path, value in self.held.items()),
        ]
        return worst_of(rows)._replace(combination=factors.name, factors="; ".join(stated) or "none")

    @cached_property
    def overdig(self) -> float:
        """A tenth of the height below the lowest support, or of a cantilever's, up to half a metre."""
        if not self.codes.overdig or not self.design.mean.has("excavation"):
            return 0.0
        problem = self.design.evaluate(
            np.zeros((1, self.design.dimension)), values=self.characteristic
        ).problem
        lowest = max((single(support.depth) for support in problem.wall.supports), default=0.0)
        free = max(single(problem.excavation.depth) - lowest, 0)
        return min(OVERDIG_SHARE * free, OVERDIG_MOST)

    def _characteristic(self, of_strengths: float | None) -> dict[str, Array]:
        return characteristic_values(
            self.design, self.codes, self.actions, dict.fromkeys(self.strengths, of_strengths)
        )

    @cached_property
    def _at_mean_strengths(self) -> dict[str, Array]:
        return self._characteristic(None)

    def _on_strengths(self, factors: Combination) -> dict[str, float]:
        """Those of the strengths that this ground has, given or derived."""
        layers = self.design.mean.ground.layers if self.design.mean.has("site") else ()
        roles = {*self.strengths.values(), *(_governing(layer)[1] for layer in layers)}
        stated = {
            _STRENGTH_NAMES.get(role, role): factors.strength(role) for role in STRENGTHS if role in roles
        }
        return {name: factor for name, factor in stated.items() if factor != 1}

    def _factor(
        self, factors: Combination, use: MethodUse, output: Output, earthworks: bool, on_piles: float
    ) -> float:
        """What multiplies one output."""
        effects = factors.effects if earthworks and use.method.earthworks else 1.0
        if output.role == "effect":
            return effects
        if not output.resists:
            return 1.0
        if mode_of(use.method, output) in PILE_PARTS:
            divisor = factors.resistance(self._pile_kind(use, output), use.method.name) * on_piles
        else:
            divisor = factors.resistance(output.of, use.method.name)
        return 1 / (divisor * effects if output.role == "safety_factor" else divisor)

    def _pile_kind(self, use: MethodUse, output: Output) -> str:
        mean, direction = self.design.mean, use.options.fields.get("direction", "auto")
        pulled = direction == "tension" or (direction == "auto" and single(mean.load.vertical) < 0)
        installation = mean.pile.installation if mean.has("pile") else None
        return f"{installation or 'bored'} {'tension' if pulled or output.of == 'uplift' else PILE_PARTS[output.of]}"


def _on_outputs(check: Check, factors: Mapping[str, Mapping[str, float]]) -> list[str]:
    own = {output: factors[label][output.name] for label, output in check.outputs}
    return [
        f"{output.name} ÷ {1 / factor:.3g}" if output.resists else f"{output.name} × {factor:.3g}"
        for output, factor in own.items()
        if factor != 1
    ]


def _governing(layer: Layer) -> tuple[str, Role]:
    return ("su", "undrained") if layer.undrained else ("phi", "friction")


def _reduced(role: Role, value: Array, factors: Combination) -> Array:
    factor = factors.strength(role)
    if role == "friction" and factor != 1:
        return np.degrees(np.arctan(np.tan(np.radians(value)) / factor))
    return value / factor


def _weakened(problem: Problem, factors: Combination) -> dict[str, object]:
    """Strengths that are derived from test results are factored too."""

    def weakened(layer: Layer) -> Layer:
        key, role = _governing(layer)
        if layer.has(key) or not layer.knows(key):
            return replace(layer)
        ends = Linear(*(_reduced(role, end, factors) for end in layer.get(key)))
        return replace(layer, given={**layer.given, key: ends})

    if not problem.has("site") or factors.friction == factors.undrained == 1:
        return {}
    ground = sounded(problem).ground
    return {"site": replace(ground, layers=[weakened(layer) for layer in ground.layers])}


def _dug(problem: Problem, deeper: float) -> dict[str, object]:
    if not deeper:
        return {}
    cut = problem.excavation
    stages = tuple(
        stage
        if stage.dig is None
        else replace(stage, dig=stage.dig + deeper * (stage.dig >= cut.depth - 1e-9))
        for stage in cut.stages
    )
    return {"excavation": replace(cut, depth=cut.depth + deeper, stages=stages)}
