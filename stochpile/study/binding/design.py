"""One design of a study: the function from standard normal numbers to outputs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from stochpile.arrays import Array, Numeric
from stochpile.model.notes import Notes
from stochpile.model.problem import Problem
from stochpile.study.binding.assembly import assemble, check_boundaries
from stochpile.study.binding.cells import LayerCells, SiteCells
from stochpile.study.binding.correlation import Correlated
from stochpile.study.binding.evaluation import ANY, Evaluation, parts_of_any
from stochpile.study.binding.expressions import Expression, Scope
from stochpile.study.binding.graph import InputGraph
from stochpile.study.binding.inputs import Binding, RandomInput
from stochpile.study.binding.transform import Transform
from stochpile.study.reading.method_entries import MethodUse
from stochpile.study.reading.reader import Template

_Value = TypeVar("_Value")
Change = Callable[[Problem], Mapping[str, object]]


@dataclass
class Blueprint:
    """What all designs of a study share. The scope and limits are set once the methods' outputs are known.

    A load case has its own, with the study's as `parent`, and the paths that it has `replaced`.
    """

    graph: InputGraph
    templates: Mapping[str, Template]
    uses: dict[str, MethodUse]
    correlated: tuple[Correlated, ...]
    cells: SiteCells
    random: tuple[RandomInput, ...]
    varying: frozenset[str]
    scope: Scope
    limits: Mapping[str, Expression]
    parent: "Blueprint | None" = None
    replaced: tuple[str, ...] = ()

    def inherited(self, values: Mapping[str, _Value]) -> dict[str, _Value]:
        """Of values for the study's inputs, those that this case does not replace."""
        own = tuple(f"{path}." for path in self.replaced)
        return {path: value for path, value in values.items() if not f"{path}.".startswith(own)}


@dataclass
class _EvaluationInCells(Evaluation):
    """`cells` are those of each input that varies with depth in a divided layer. They differ in thickness."""

    cells: Mapping[str, LayerCells] = field(default_factory=dict)

    def input(self, path: str) -> Array:
        inputs = self.problem.inputs
        if path in self.cells and inputs[path].ndim > 1:
            return self._full(self.cells[path].average(inputs[path], inputs))
        return super().input(path)


class Design:
    """`fixed` holds the swept inputs' values, and any other input that is held at a value.

    Of those, the `shared` ones give way to what a load case replaces, and the `own` ones do not.
    """

    def __init__(
        self, blueprint: Blueprint, shared: Mapping[str, Numeric], own: Mapping[str, Numeric] | None = None
    ) -> None:
        self.blueprint, self._shared, self._own = blueprint, shared, own or {}
        self.fixed = {**blueprint.inherited(shared), **self._own}
        self.binding = Binding(blueprint.graph, self.fixed, blueprint.cells.of(self.fixed))
        check_boundaries(blueprint.templates, self.binding.means)
        mixing = self.written.transform if blueprint.parent and blueprint.parent.correlated else None
        self.transform: Transform = Transform(self.binding, blueprint.random, blueprint.correlated, mixing)
        self.mean = self.problem_at_means(Notes())

    def __reduce__(self) -> tuple[type["Design"], tuple[object, ...]]:
        """It is built anew where it arrives, which is cheaper than sending it."""
        return Design, (self.blueprint, self._shared, self._own)

    @property
    def dimension(self) -> int:
        return self.transform.dimension

    @property
    def written(self) -> "Design":
        """This design outside any load case. It has every random input, and evidence is observed on it."""
        return self._outside or self

    @cached_property
    def _outside(self) -> "Design | None":
        return Design(self.blueprint.parent, self._shared) if self.blueprint.parent else None

    def holding(self, values: Mapping[str, Numeric]) -> "Design":
        """This design with some inputs held at values. A random one keeps its column, which goes unused."""
        return Design(self.blueprint, self._shared, {**self._own, **values})

    def supposing(self, values: Mapping[str, Numeric]) -> "Design":
        """As `holding`, for values of the study's own inputs, which a load case may replace."""
        return Design(self.blueprint, {**self._shared, **values}, self._own)

    def parts(self, method: str, limit: str = ANY) -> list[tuple[str, str]]:
        """As `Study.parts`, among the limits of this design's load case."""
        return parts_of_any(self.blueprint.limits, method, limit)

    def problem_at_means(self, notes: Notes, depths: Array | None = None) -> Problem:
        return self._problem(self.binding.means, notes, depths, None)

    def evaluate(
        self,
        u: Array,
        *,
        depths: Array | None = None,
        values: Mapping[str, Array] | None = None,
        change: Change | None = None,
    ) -> Evaluation:
        """Evaluate independent standard normal numbers of shape (samples, dimension).

        Parameters
        ----------
        depths : where profiles are wanted
        values : inputs to replace, with one value or one a sample; choices of model stay this design's
        change : gives sections to replace, such as another load
        """
        inputs, broken = self.transform.values(u, values or {})
        # Values that replace a field are taken as they are, with no seams inside its cells.
        replaced = (
            self.blueprint.graph.following(self.blueprint.graph.profiles.intersection(values))
            if values
            else ()
        )
        series = {
            path: factor for path, factor in self.transform.series_factors.items() if path not in replaced
        }
        problem = self._problem(inputs, Notes(), depths, self.mean, series)
        return self._evaluation(problem.changed(change) if change else problem, len(u), broken)

    def at_means(
        self,
        *,
        depths: Array | None = None,
        options: Mapping[str, object] | None = None,
        change: Change | None = None,
        count: int = 1,
    ) -> Evaluation:
        """The deterministic answer; `count` of them where `change` brings arrays of that length."""
        problem = self._problem(self.binding.means, Notes(), depths, self.mean)
        evaluation = self._evaluation(problem.changed(change) if change else problem, count, None)
        return replace(evaluation, options=options)

    def _problem(
        self,
        inputs: Mapping[str, Array],
        notes: Notes,
        depths: Array | None,
        means: Problem | None,
        series: Mapping[str, Array] | None = None,
    ) -> Problem:
        sections = assemble(self.blueprint.templates, inputs, self.binding.cells, notes, series or {})
        column = None if depths is None else np.asarray(depths, dtype=float).reshape(-1, 1)
        return Problem(sections, inputs, self.blueprint.varying, notes, column, means)

    def _evaluation(self, problem: Problem, count: int, broken: Array | None) -> Evaluation:
        shared = self.blueprint
        cells = {
            path: self.binding.cells[layer]
            for path in shared.graph.profiles
            if (layer := shared.graph.inputs[path].layer or "") in self.binding.cells
        }
        return _EvaluationInCells(
            problem, count, shared.uses, shared.scope, shared.limits, broken, cells=cells
        )
