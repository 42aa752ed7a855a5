"""The `methods` section: each entry is one use of a method, with its name and options."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from stochpile.arrays import Array
from stochpile.errors import InputError, fold
from stochpile.methods.declaration import Method, NoOptions, Outcome, Picture
from stochpile.methods.registry import find_method
from stochpile.methods.status import Status
from stochpile.model.keys import LOADS, Number, keys_of
from stochpile.model.problem import Problem
from stochpile.model.sounded import note_sounding, sounded
from stochpile.model.sounding import PATH as SOUNDING
from stochpile.study.model_factors.blend_files import Blend
from stochpile.study.model_factors.blended import Run
from stochpile.study.model_factors.pile_scatter import with_pile_scatter
from stochpile.study.model_factors.sampled import ENTRY_KEYS, ModelFactor, from_tests, read_model_factor
from stochpile.study.reading.blend_entries import blend_method, members_of, named_blend
from stochpile.study.reading.document import Node, from_python
from stochpile.study.reading.reader import Reader, Template, fill, read_name
from stochpile.study.reading.user_functions import function_method

SYSTEM = "system"
MAX_METHODS = 100
_FEW_LAYERS, _FEW_PILES = 8, 9


@dataclass(frozen=True)
class MethodUse:
    label: str
    method: Method
    options: Template
    node: Node
    factor: ModelFactor | None = None
    reads_cone: bool = True

    def loaded(self, problem: Problem) -> Problem:
        """The problem as the kernel sees it: one pile's share of the load, divided by the model factor."""
        method, factor = self.method, self.factor
        problem = sounded(problem, sliced=self.reads_cone and not method.sums_trace)
        if method.single_pile and problem.has("group") and (count := problem.group.count) > 1:
            problem.notes.assume(f"One isolated pile carries 1/{count} of the load on the cap.")
            problem = problem.changed(lambda p: {"load": p.load.divided(count)})
        if factor is not None:
            factor.note(problem)
            problem = problem.changed(lambda p: p.loads_over(factor.value(p), method.factored_loads))
        return problem

    def picture(self, problem: Problem) -> Picture:
        """Of a single sample, by a method with a mesh."""
        assert self.method.draw is not None
        with np.errstate(all="ignore"):
            return self.method.draw(self.loaded(problem), fill(self.options, problem.inputs))

    def run(self, problem: Problem, options: Mapping[str, object] | None = None) -> Outcome:
        method, factor, problem = self.method, self.factor, self.loaded(problem)
        chosen = replace(fill(self.options, problem.inputs), **options or {})
        if factor is not None and method.factored_loads:
            chosen = _with_loads_divided(chosen, factor.value(problem))
        with np.errstate(all="ignore"):
            outcome = method.kernel(problem, chosen)
        note_sounding(problem)
        values = {
            name: np.atleast_1d(np.asarray(value, dtype=float)) for name, value in outcome.values.items()
        }
        status = np.atleast_1d(np.asarray(outcome.status, dtype=np.int8))
        for output in method.outputs:
            if output.name in values and factor is not None and (power := method.factor_power(output)):
                values[output.name] = values[output.name] * factor.value(problem) ** float(power)
            if output.name in values and output.grading is not None:
                values[output.name] = output.grading.of(values[output.grading.source])
            if output.name in values and output.along is None:
                status = with_missing(status, values[output.name])
        return Outcome(values, status)


def _with_loads_divided(options: Any, divisor: Array) -> object:
    """Some loads, such as a cap's torsion, are options of their method."""
    loads = {
        name: getattr(options, name) / divisor
        for name, (key, _) in keys_of(options).items()
        if isinstance(key, Number) and key.role in LOADS and getattr(options, name) is not None
    }
    return replace(options, **loads)


def with_true_cost(use: MethodUse, problem: Problem, seen: set[str]) -> MethodUse:
    """With the method's cost scaled to so many layers and piles. `seen` are the inputs that it looked up."""
    use = replace(use, reads_cone=SOUNDING in seen)
    problem = sounded(problem, sliced=use.reads_cone and not use.method.sums_trace)
    layers = len(problem.ground.layers) if problem.has("site") else 1
    piles = problem.group.count if problem.has("group") else 1
    scale = max(layers / _FEW_LAYERS, 1) * max(piles / _FEW_PILES, 1) ** use.method.cost_power
    return replace(use, method=replace(use.method, cost=use.method.cost * scale))


def with_missing(status: Array, value: Array) -> Array:
    """A value that is NaN for no stated reason makes its sample undefined."""
    missing = np.isnan(value)
    return (
        np.where(missing & (status < Status.COLLAPSED), np.int8(Status.UNDEFINED), status)
        if missing.any()
        else status
    )


def _no_outputs(problem: Problem, options: NoOptions) -> Outcome:
    """The study's own `outputs`, with no design method behind them."""
    return Outcome({})


FORMULA = Method(name="formula", kernel=_no_outputs, title="Formulas", outputs=(), reference="", valid="")


def read_methods(node: Node | None, reader: Reader, folder: Path) -> dict[str, MethodUse]:
    if node is None or node.value == []:
        return {FORMULA.name: MethodUse(FORMULA.name, FORMULA, Template(NoOptions, {}), node or Node(None))}
    items = node.value if isinstance(node.value, list) else [node]
    if len(items) > MAX_METHODS:
        raise node.error(f"{len(items)} methods are past the limit of {MAX_METHODS}.", "methods")
    uses: dict[str, MethodUse] = {}
    for item in items:
        entry = item if isinstance(item.value, dict) else replace(item, value={"use": item})
        label, method, blend = identify(entry, folder)
        factor = entry.child("model_factor")
        if fold(label) in {SYSTEM, *map(fold, uses)}:
            raise item.error(
                f"'{label}' is taken. Tell them apart with {{use: {method.name}, name: …}}.", "methods"
            )
        # A method may be named like a section, whose line must stay the one that errors give.
        places = dict(reader.places)
        options = reader.section(method.options, entry, label, ignore=ENTRY_KEYS)
        if blend:
            method = blend_method(method.name, blend, _members(blend, item, label, reader))
        reader.places |= places
        scaled: ModelFactor | None
        if blend and (factor is None or fold(str(factor.value)) == "measured"):
            scaled = from_tests(ModelFactor(f"{label}.model_factor", method, blend.factor), item, reader)
        else:
            scaled = read_model_factor(factor, reader, label, method, folder) if factor else None
        if "pile_scatter" not in keys_of(method.options) and (scatter := entry.child("pile_scatter")):
            scaled = with_pile_scatter(scaled, scatter, reader, label, method)
        uses[label] = MethodUse(label, method, options, item, scaled)
    return uses


def identify(entry: Node, folder: Path) -> tuple[str, Method, Blend | None]:
    """An entry's label and method, whatever its options hold. A blend's method cannot run yet."""
    entry = entry if isinstance(entry.value, dict) else replace(entry, value={"use": entry})
    method, blend = _method(entry, folder)
    named = entry.child("name")
    return read_name(named, "methods.name") if named else method.name, method, blend


def _members(blend: Blend, node: Node, label: str, reader: Reader) -> list[Run]:
    runs: list[Run] = []
    for number, (member, method) in enumerate(zip(blend.members, members_of(blend), strict=True), 1):
        path = f"{label}.member{number}"
        runs.append(
            MethodUse(
                path, method, reader.section(method.options, from_python(member.options), path), node
            ).run
        )
    return runs


def _method(entry: Node, folder: Path) -> tuple[Method, Blend | None]:
    use = entry.child("use")
    if use is None:
        raise entry.error("an entry needs 'use', as in {use: lateral.p_y, name: soft}.", "methods")
    if callable(use.value):
        return function_method(use.value), None
    try:
        if named := named_blend(use.text("methods"), folder):
            return blend_method(*named, ()), named[1]
        return find_method(use.text("methods")), None
    except InputError as error:
        if error.place and not error.key:
            raise
        raise use.error(error.message, "methods") from None
