"""The inputs of a study, and the order in which they follow from each other."""

import graphlib
import itertools
import math
from collections.abc import Iterable, Mapping

from stochpile.arrays import Array
from stochpile.errors import InputError
from stochpile.study.reading import formula
from stochpile.study.reading import formula_units as dimensions
from stochpile.study.reading.document import Node
from stochpile.study.reading.forms import MAX_DESIGNS
from stochpile.study.reading.values import (
    PERIOD,
    Alias,
    Computed,
    Input,
    Interval,
    LineDepth,
    Pair,
    Random,
    Sweep,
)

MAX_AXES = 8


class InputGraph:
    """
    Attributes
    ----------
    inputs : by path, each after those that it needs
    profiles : the paths that vary with depth inside their layer
    axes : the values of each swept input, in the file's order
    """

    def __init__(self, inputs: Mapping[str, Input]) -> None:
        self.random = {path: item.form for path, item in inputs.items() if isinstance(item.form, Random)}
        self.intervals = {path: item.form for path, item in inputs.items() if isinstance(item.form, Interval)}
        self.axes: dict[str, Array] = {
            path: item.form.values for path, item in inputs.items() if isinstance(item.form, Sweep)
        }
        count = math.prod(self.shape)
        if count > MAX_DESIGNS or len(self.axes) > MAX_AXES:
            path = list(self.axes)[-1]
            message = f"the sweeps make {count} designs; the limit is {MAX_DESIGNS}, over {MAX_AXES} axes."
            raise inputs[path].node.error(message, path)
        self.listed = list(inputs)
        self.trees: dict[str, formula.Tree] = {}
        names = formula.Names(inputs)
        self.needs = {path: self._needs(item, names) for path, item in inputs.items()}
        self.inputs = {
            path: inputs[path]
            for path in ordered(self.needs, {path: item.node for path, item in inputs.items()})
        }
        self.units: dict[str, str | None] = {}
        self.profiles: set[str] = set()
        for item in self.inputs.values():
            self._place_in_depth(item)
            self.units[item.path] = self._unit(item)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(values) for values in self.axes.values())

    def designs(self) -> list[dict[str, float]]:
        """Every combination of the swept values, the last axis changing fastest."""
        combinations = itertools.product(*(values.tolist() for values in self.axes.values()))
        return [dict(zip(self.axes, values, strict=True)) for values in combinations]

    def following(self, sources: Iterable[str]) -> frozenset[str]:
        """These paths and all that depend on them."""
        found = set(sources)
        for path in self.inputs:
            if not found.isdisjoint(self.needs[path]):
                found.add(path)
        return frozenset(found)

    def unit(self, path: str) -> str:
        return dimensions.label(self.units[path])

    def label(self, path: str) -> str:
        """An input's name for people, such as 'Undrained strength, clay'."""
        item = self.inputs[path]
        parent, _, last = path.rpartition(".")
        if parent in self.inputs:
            return f"{self.label(parent)} ({last.replace('_', ' ')})"
        section, *middle = parent.split(".")
        # What holds where the input is not given is no part of its name.
        title = item.key.label.partition("; by default")[0]
        if section == "cases" and middle:
            return f"{title}, {' '.join(middle[:1] + middle[2:])}"
        if section in ("site", "wall", "excavation", "slope") and middle:
            return f"{title}, {' '.join(middle)}"
        if last in ("model_factor", "pile_scatter", "pile_factor"):
            return f"{title}, {parent}"
        if last.isdigit() and not any(part.isdigit() for part in middle):
            return f"{title} {last}"
        if section in ("pile", "footing", "anchor", "wall"):
            return f"{title}, {' '.join([section, *middle])}"
        # Entries of a list share their key's label, so say which one it is.
        if any(part.isdigit() for part in middle):
            return f"{title}, {' '.join(middle).replace('_', ' ')}"
        return title

    def _needs(self, item: Input, names: formula.Names) -> tuple[str, ...]:
        match item.form:
            case Computed(text):
                try:
                    self.trees[item.path] = formula.parse(text, names)
                except InputError as error:
                    raise item.node.error(error.message, item.path) from None
                return tuple(dict.fromkeys(formula.names_in(self.trees[item.path])))
            case Pair(top, bottom):
                return top, bottom
            case Random(parameters=parameters, data=data, scales=scales, annual=annual, return_values=levels):
                return (*parameters.values(), *data, *scales, *levels.values(), *[PERIOD] * bool(annual))
            case Alias(path):
                return (path,)
            case LineDepth(surface, line):
                return *surface, *line
        return ()

    def _place_in_depth(self, item: Input) -> None:
        for path in self.profiles.intersection(self.needs[item.path]):
            if self.inputs[path].layer != item.layer:
                raise item.node.error(varies_with_depth(path), item.path)
            self.profiles.add(item.path)
        if isinstance(item.form, Pair) or (isinstance(item.form, Random) and item.form.scale):
            self.profiles.add(item.path)

    def _unit(self, item: Input) -> str | None:
        unit: str | None = item.key.unit or None
        if isinstance(item.form, Computed):
            try:
                self.trees[item.path], unit = dimensions.convert(self.trees[item.path], self.units.get, unit)
            except InputError as error:
                raise item.node.error(error.message, item.path) from None
        elif isinstance(item.form, Sweep | Interval):
            unit = unit or item.form.unit
        elif isinstance(item.form, Alias):
            unit = self.units[item.form.path]
        elif isinstance(item.form, Random) and unit is None:
            parts = [path for name, path in item.form.parameters.items() if name != "cov"]
            parts += [*item.form.data, *item.form.return_values.values()]
            units = {unit for path in parts if (unit := self.units[path]) and unit == dimensions.label(unit)}
            if len(units) > 1:
                raise item.node.error(f"its parameters mix {' and '.join(sorted(units))}.", item.path)
            unit = units.pop() if units else None
        return unit


def varies_with_depth(path: str) -> str:
    return (
        f"'{path}' varies with depth, so only its own layer can use it. "
        f"Name one number of it, such as {path}.top or {path}.mean."
    )


def ordered(needs: Mapping[str, Iterable[str]], places: Mapping[str, Node]) -> list[str]:
    try:
        return list(graphlib.TopologicalSorter(needs).static_order())
    except graphlib.CycleError as error:
        circle = error.args[1]
        message = f"the formulas go in a circle: {' → '.join(circle[:20])}. Give one of them a number."
        if len(circle) == 2:
            message += " To scale an input, make its value a variable, and use that."
        raise places[circle[0]].error(message, circle[0]) from None
