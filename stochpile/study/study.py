"""A study that has been read and checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Literal, NamedTuple, cast

import numpy as np

from stochpile.arrays import Array
from stochpile.methods.declaration import Output
from stochpile.model.notes import Note
from stochpile.study.binding.design import Blueprint, Design
from stochpile.study.binding.evaluation import ANY, parts_of_any
from stochpile.study.binding.expressions import Expression, Scope
from stochpile.study.binding.graph import InputGraph
from stochpile.study.binding.inputs import RandomInput
from stochpile.study.binding.observations import Observation
from stochpile.study.reading import formula
from stochpile.study.reading import formula_units as dimensions
from stochpile.study.reading.document import Node
from stochpile.study.reading.method_entries import SYSTEM, MethodUse
from stochpile.study.reading.values import PERIOD
from stochpile.study.settings import Reliability, Sampling

__all__ = ["Study"]


CASE = "case"
# A row of a study, a method and a limit.
Verdict = tuple[int, str, str]


class Case(NamedTuple):
    """A load case. Its `study` has no cases itself; `chance` and `return_period` are paths of inputs."""

    name: str
    study: "Study"
    situation: str
    chance: str | None
    return_period: str | None
    under: Mapping[str, Node]


@dataclass(repr=False, eq=False)
class Study:
    """Made by `stochpile.load`. Only `name` is public; pass the study to `calculate` or `run`.

    Its designs are numbered through the swept values and, fastest, the load cases. Tables of probabilities
    have a row for each design and, with load cases, then one for failure in any case of each swept design.

    Attributes
    ----------
    provided : the outputs that each method gives in this study, profiles included
    depths : the one grid on which all profiles are given
    stages : the numbers of stages that each method has in the study's designs
    settings : what each declaration of `Keys` has read, by its name; `Keys.of` gives it with its type
    files : a digest of each other file that it read
    """

    name: str
    root: Node
    folder: Path
    blueprint: Blueprint
    provided: Mapping[str, Mapping[str, Output]]
    depths: Array
    notes: list[Note]
    units: str = "si"
    settings: dict[str, object] = field(default_factory=dict)
    _designs: dict[int, Design] = field(default_factory=dict)
    files: tuple[str, ...] = ()
    stages: Mapping[str, set[int]] = field(default_factory=dict)
    cases: tuple[Case, ...] = ()

    def __repr__(self) -> str:
        return f"<Study {self.name!r}: {', '.join(self.uses)}>"

    def __getstate__(self) -> dict[str, object]:
        """Designs are rebuilt where they are needed, which is cheaper than sending them."""
        return {**self.__dict__, "_designs": {}}

    def asks(self, question: str) -> bool:
        return self.settings.get(question) is not None

    @property
    def is_meshed(self) -> bool:
        return any(use.method.draw for use in self.uses.values())

    @property
    def sampling(self) -> Sampling:
        return cast(Sampling, self.settings["sampling"])

    @property
    def reliability(self) -> Reliability:
        return cast(Reliability, self.settings["reliability"])

    @property
    def evidence(self) -> tuple[Observation, ...]:
        return cast(tuple[Observation, ...], self.settings["evidence"] or ())

    @property
    def design_life(self) -> float | None:
        """In years; the longest, if there are several."""
        node = self.root.child("design_life")
        return float(self.graph.axes[PERIOD][0]) if node and node.value is not None else None

    @property
    def free_axes(self) -> list[str]:
        """The swept inputs, but for the reference period that a design life brings."""
        return [axis for axis in self.graph.axes if not (axis == PERIOD and self.design_life)]

    @property
    def graph(self) -> InputGraph:
        return self.blueprint.graph

    @property
    def scope(self) -> Scope:
        return self.blueprint.scope

    @property
    def uses(self) -> Mapping[str, MethodUse]:
        return self.blueprint.uses

    @property
    def limits(self) -> Mapping[str, Expression]:
        return self.blueprint.limits

    @property
    def random(self) -> tuple[RandomInput, ...]:
        return self.blueprint.random

    @property
    def dimension(self) -> int:
        return sum(item.width for item in self.random)

    @cached_property
    def sweep(self) -> list[dict[str, float]]:
        """Each combination of the swept values, in the order of a C array of `graph.shape`."""
        return (self.blueprint.parent or self.blueprint).graph.designs()

    @cached_property
    def swept(self) -> list[dict[str, float]]:
        """The swept values of each design."""
        return [values for values in self.sweep for _ in self.each_case]

    @cached_property
    def design_sizes(self) -> dict[str, int]:
        """The dimensions along which the designs lie."""
        sizes = {axis: len(values) for axis, values in self.graph.axes.items()}
        return sizes | ({CASE: len(self.cases)} if self.cases else {})

    @property
    def each_case(self) -> list["Study"]:
        """The study of each load case, or else this one."""
        return [case.study for case in self.cases] or [self]

    def of_case(self, design: int) -> "Study":
        return self.cases[design % len(self.cases)].study if self.cases else self

    def design(self, index: int = 0) -> Design:
        if self.cases:
            return self.of_case(index).design(index // len(self.cases))
        if index not in self._designs:
            self._designs[index] = Design(self.blueprint, self.sweep[index])
        return self._designs[index]

    def written(self, place: int = 0) -> Design:
        """The design at a place in `sweep`, outside any load case."""
        return self.each_case[0].design(place).written

    @property
    def rows(self) -> range:
        return range(len(self.swept) + len(self.sweep) * bool(self.cases))

    def row(self, place: int, case: str = ANY) -> int:
        """Of the swept design at a place in `sweep`, in one load case or in any."""
        if case == ANY:
            return place + len(self.swept) * bool(self.cases)
        return place * len(self.cases) + [each.name for each in self.cases].index(case)

    def place_of(self, row: int) -> int:
        return row - len(self.swept) if self.spans_cases(row) else row // (len(self.cases) or 1)

    def case_of(self, row: int) -> str:
        return ANY if self.spans_cases(row) or not self.cases else self.cases[row % len(self.cases)].name

    def spans_cases(self, row: int) -> bool:
        return row >= len(self.swept)

    def designs_in(self, row: int) -> range:
        """The designs whose failure is a row's."""
        if not self.spans_cases(row):
            return range(row, row + 1)
        first = self.place_of(row) * len(self.cases)
        return range(first, first + len(self.cases))

    def chances(self, written: Design, u: Array | None = None) -> list[Array]:
        """Of each load case happening: at the means, unless it is random and there are samples."""
        paths = {case.chance or case.return_period for case in self.cases}
        is_random = u is not None and not paths.isdisjoint(self.graph.following(self.graph.random))
        values = written.transform.values(u, {})[0] if u is not None and is_random else written.binding.means
        return [
            1 - (1 - 1 / values[case.return_period]) ** values[PERIOD]
            if case.return_period
            else values[case.chance]
            if case.chance
            else np.ones(1)
            for case in self.cases
        ]

    @cached_property
    def methods(self) -> list[str]:
        """The methods that have samples: the study's own, and `system` if one of its outputs is there."""
        return [*self.uses, *[SYSTEM] * any(SYSTEM in own.methods for own in self.scope.outputs.values())]

    @cached_property
    def judged(self) -> list[tuple[str, str]]:
        """Each method and limit that has a probability of failure."""
        pairs = []
        for method in (*self.uses, SYSTEM):
            own = [name for name, limit in self.limits.items() if method in limit.methods]
            pairs += [(method, name) for name in (*own, *[ANY] * bool(own and len(self.limits) > 1))]
        return pairs

    def judged_in(self, row: int) -> list[tuple[str, str]]:
        """Those of `judged` that apply in a row's load case."""
        return self.judged if self.spans_cases(row) else self._judged_by_case[row % (len(self.cases) or 1)]

    @cached_property
    def _judged_by_case(self) -> list[list[tuple[str, str]]]:
        return [[pair for pair in self.judged if each.parts(*pair)] for each in self.each_case]

    @cached_property
    def verdicts(self) -> list[Verdict]:
        """All that has a probability of failure."""
        return [(row, *pair) for row in self.rows for pair in self.judged_in(row)]

    @cached_property
    def applies(self) -> Array:
        """Which of `judged` each row has, (rows, judged)."""
        flags = [[pair in own for pair in self.judged] for own in map(self.judged_in, self.rows)]
        return np.array(flags, dtype=bool)

    def limits_of(self, method: str, row: int) -> tuple[str, ...]:
        return tuple(limit for judge, limit in self.judged_in(row) if judge == method)

    def parts(self, method: str, limit: str = ANY) -> list[tuple[str, str]]:
        """The methods and limits of which this one is the union; only itself, unless it is `any`."""
        return parts_of_any(self.limits, method, limit)

    @cached_property
    def scalars(self) -> dict[str, Output]:
        """Every output that has one number a sample."""
        found: dict[str, Output] = {}
        for name, output in self.scope.bare.items():
            units = dict.fromkeys(
                given[name].unit or "1" for given in self.provided.values() if name in given
            )
            unsafe = output.unsafe if output.unit else self._unsafe_end(name)
            found[name] = replace(output, unit=" or ".join(units), unsafe=unsafe)
        for name, own in self.scope.outputs.items():
            found[name] = Output(name, dimensions.label(own.unit), name, unsafe=self._unsafe_end(name))
        return found

    @cached_property
    def profiles(self) -> dict[str, Output]:
        return {
            name: output for given in self.provided.values() for name, output in given.items() if output.along
        }

    def gives(self, method: str, name: str) -> bool:
        own = self.scope.outputs.get(name)
        return method in own.methods if own else name in self.provided.get(method, ())

    def passing_side(self, limit: str, name: str) -> int:
        """+1 or −1 if a limit holds however far one output goes that way, but not the other way; else 0."""

        def lookup(used: str) -> Array:
            if self.scope.qualified.get(used, ("", used))[1] == name:
                return np.array([-1e100, 1e100])
            return self.design().binding.means.get(used, np.ones(1))

        holds = np.broadcast_to(formula.margin(self.limits[limit].tree, lookup) > 0, 2)
        return int(holds[1]) - int(holds[0])

    def _unsafe_end(self, name: str) -> Literal["low", "high"]:
        return "low" if any(self.passing_side(limit, name) > 0 for limit in self.limits) else "high"
