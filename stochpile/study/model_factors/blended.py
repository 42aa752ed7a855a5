"""A blend's calculation: from its members' resistances, or from the loads at which they move equally far."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from stochpile.arrays import Array
from stochpile.methods.declaration import Method, Outcome
from stochpile.methods.quiet import quietly
from stochpile.methods.status import Status, status_where
from stochpile.model.problem import Problem
from stochpile.study.model_factors import coverage
from stochpile.study.model_factors.blend_files import LOAD_LEVEL, MOVEMENTS, Blend, Member
from stochpile.study.model_factors.sampled import SLACK, outside_tests

ROUNDS = 7
_HALVINGS = 32
_STILL = 1e-12  # m
# How ln load grows with ln movement, below and above the points that a member has been tried at.
_BELOW, _ABOVE = 0.8, 0.5

Run = Callable[[Problem], Outcome]


@dataclass(frozen=True)
class Blending:
    """`runs` are those of the blend's members, and `method` is the first of them."""

    blend: Blend
    method: Method
    runs: Sequence[Run]
    outputs: Mapping[str, str | None]

    def outcome(self, problem: Problem) -> Outcome:
        shape, ranges = coverage.shape(problem, self.method), self.blend.factor.ranges
        scale = self.blend.scale * reduce(
            np.multiply, (self._trend(*each) for each in shape.items()), np.ones(1)
        )
        if self.blend.output in MOVEMENTS:
            values, status = self._movement(problem, np.log(scale), shape["diameter"])
            shape[LOAD_LEVEL] = np.abs(values[self.blend.output]) / shape["diameter"]
        else:
            values, status = self._resistance(problem, scale)
        measures, kinds = coverage.traits(problem.mean, self.method)
        soil = {name: value for name, value in measures.items() if name not in shape}
        outside = np.array([any(outside_tests(self.blend.factor, soil, kinds, {}))])
        for name in shape.keys() & ranges.keys():
            outside = outside | (shape[name] < ranges[name][0] * (1 - SLACK))
            outside = outside | (shape[name] > ranges[name][1] * (1 + SLACK))
        listed = ", ".join(f"{member.name} {member.weight:.2f}" for member in self.blend.members)
        problem.notes.assume(f"A blend, whose bias is taken out, with these weights: {listed}.")
        return Outcome(values, np.maximum(status, status_where(outside)))

    def _trend(self, name: str, value: Array) -> Array:
        if name not in self.blend.trends:
            return np.ones(1)
        trend, (low, high) = self.blend.trends[name], self.blend.factor.ranges[name]
        return (np.clip(value, low, high) / trend["centre"]) ** trend["exponent"]

    def _mean(self, values: Sequence[Array]) -> Array:
        weights = [member.weight for member in self.blend.members]
        return reduce(np.add, (weight * value for weight, value in zip(weights, values, strict=True))) / sum(
            weights
        )

    def _resistance(self, problem: Problem, scale: Array) -> tuple[dict[str, Array], Array]:
        found = [
            _run(member, run, problem) for member, run in zip(self.blend.members, self.runs, strict=True)
        ]
        given = [name for name in self.outputs if all(name in each.values for each in found)]
        values = {
            name: scale * np.exp(self._mean([np.log(each.values[name]) for each in found])) for name in given
        }
        whole = self.blend.output
        for part in (name for name in given if self.outputs[name] in ("shaft", "base")):
            shares = [each.values[part] / np.maximum(each.values[whole], 1e-300) for each in found]
            values[part] = values[whole] * self._mean(shares)
        return values, reduce(np.maximum, (np.asarray(each.status) for each in found))

    def _movement(self, problem: Problem, shift: Array, diameter: Array) -> tuple[dict[str, Array], Array]:
        """Each member is tried at the load at which it is expected to move as far as the blend, again and again.

        All is in logarithms, and a load is a multiple of the study's. Collapse counts as moving one diameter.
        """
        output, members, farthest = self.blend.output, self.blend.members, np.log(diameter)
        loads = [np.array([-np.log(member.bias)]) for member in members]
        tried: list[list[tuple[Array, Array]]] = [[] for _ in members]
        if problem.at_means:
            for member, run in zip(members, self.runs, strict=True):
                _run(member, run, replace(problem, sections=self._loaded(problem, member.bias)))
        for _ in range(ROUNDS):
            found = []
            for member, run, load, points in zip(members, self.runs, loads, tried, strict=True):
                sections = self._loaded(problem, np.exp(-load))
                with quietly(problem):
                    found.append(_run(member, run, replace(problem, sections=sections, means=problem.mean)))
                moved = np.log(np.maximum(np.abs(found[-1].values[output]), _STILL))
                stands = np.asarray(found[-1].status) < Status.COLLAPSED
                points.append((np.where(stands, np.fmin(moved, farthest), farthest), load))
            movement = self._balanced(tried, shift, diameter)
            loads = [np.clip(_load_at(points, movement), -7, 7) for points in tried]
        statuses = [np.asarray(each.status) for each in found]
        # A member at its own limit load does not bring the blend down, but one that has no answer does.
        status = reduce(np.maximum, (np.where(each == Status.COLLAPSED, 0, each) for each in statuses))
        status = np.maximum(status, status_where(collapsed=movement > farthest - 1e-3))
        sign = np.sign(self._mean([np.nan_to_num(np.sign(each.values[output])) for each in found]))
        values = {output: np.where(status < Status.COLLAPSED, sign * np.exp(movement), np.nan)}
        for name in (
            name for name in self.outputs if name != output and all(name in each.values for each in found)
        ):
            ratios = [np.log(np.abs(each.values[name] / each.values[output])) for each in found]
            known = self._mean([np.isfinite(ratio).astype(float) for ratio in ratios])
            mean = self._mean([np.where(np.isfinite(ratio), ratio, 0) for ratio in ratios])
            values[name] = values[output] * np.exp(mean / np.maximum(known, 1e-9))
        return values, status

    def _loaded(self, problem: Problem, divisor: Array | float) -> dict[str, object]:
        return {**problem.sections, **problem.loads_over(divisor, self.method.factored_loads)}

    def _balanced(
        self, tried: Sequence[Sequence[tuple[Array, Array]]], shift: Array, diameter: Array
    ) -> Array:
        """The movement at which the blend carries the study's load."""
        low, high = np.full(1, np.log(_STILL)), np.log(diameter)
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            level = np.log(self._trend(LOAD_LEVEL, np.exp(middle) / diameter))
            carries = self._mean([_load_at(points, middle) for points in tried]) + shift + level > 0
            low, high = np.where(carries, low, middle), np.where(carries, middle, high)
        return high


def _load_at(points: Sequence[tuple[Array, Array]], movement: Array) -> Array:
    """Linear between the nearest points on either side."""
    before, load_before, after, load_after = (np.full(1, end) for end in (-np.inf, 0.0, np.inf, 0.0))
    for moved, load in points:
        nearer = (moved < movement) & (moved >= before)
        before, load_before = np.where(nearer, moved, before), np.where(nearer, load, load_before)
        # Of several loads that collapse, the least is the nearest.
        nearer = (moved >= movement) & ((moved < after) | ((moved == after) & (load < load_after)))
        after, load_after = np.where(nearer, moved, after), np.where(nearer, load, load_after)
    between = load_before + (load_after - load_before) * (movement - before) / (after - before)
    beyond = np.where(
        np.isinf(before), load_after + _BELOW * (movement - after), load_before + _ABOVE * (movement - before)
    )
    return np.where(np.isinf(before) | np.isinf(after), beyond, between)


def _run(member: Member, run: Run, problem: Problem) -> Outcome:
    if member.curve:
        problem = problem.changed(
            lambda p: {
                "site": replace(
                    p.ground, layers=[replace(each, curve=member.curve) for each in p.ground.layers]
                )
            }
        )
    found = run(problem)
    if not member.tested_outside:
        return found
    return Outcome(found.values, np.where(found.status == Status.OUTSIDE_RANGE, Status.OK, found.status))
