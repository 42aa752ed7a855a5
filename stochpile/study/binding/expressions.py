"""Formulas of inputs and of methods' outputs: the study's `outputs`, `limits` and their like."""

from collections.abc import Mapping
from dataclasses import dataclass

from stochpile.errors import InputError
from stochpile.methods.declaration import Output
from stochpile.study.binding.graph import InputGraph, ordered, varies_with_depth
from stochpile.study.reading import formula
from stochpile.study.reading import formula_units as dimensions
from stochpile.study.reading.document import Node
from stochpile.study.reading.method_entries import SYSTEM


@dataclass(frozen=True)
class Expression:
    """
    Attributes
    ----------
    bare : the methods' outputs that it needs, of whichever method it is judged for
    named : the methods that it names outright
    methods : those it is judged for; only `system` when it names methods and has no bare output
    """

    text: str
    tree: formula.Tree
    unit: str | None
    bare: frozenset[str]
    named: frozenset[str]
    methods: tuple[str, ...]


class Scope:
    """The names that such formulas can use. `provided` is each method's scalar outputs."""

    def __init__(
        self, graph: InputGraph, provided: Mapping[str, Mapping[str, Output]], outputs: Mapping[str, Node]
    ) -> None:
        self.graph, self.provided = graph, provided
        self.bare = {name: output for given in provided.values() for name, output in given.items()}
        for name in self.bare.keys() & graph.inputs.keys():
            raise graph.inputs[name].node.error(
                "a method has an output of this name. Rename the variable.", name
            )
        for name in outputs.keys() & {*self.bare, *graph.inputs}:
            raise outputs[name].error(
                "an input or a method's output has this name. Rename it.", f"outputs.{name}"
            )
        self.qualified = {
            f"{method}.{name}": (method, name)
            for method, given in provided.items()
            for name in (*given, *outputs)
            if f"{method}.{name}" not in graph.inputs
        }
        self._names = formula.Names([*graph.inputs, *self.bare, *outputs, *self.qualified])
        trees = {name: self._parse(node, f"outputs.{name}") for name, node in outputs.items()}
        needs = {
            name: [last for used in formula.names_in(tree) if (last := self._unqualified(used)) in outputs]
            for name, tree in trees.items()
        }
        self.outputs: dict[str, Expression] = {}
        for name in ordered(needs, outputs):
            self.outputs[name] = self.expression(outputs[name], f"outputs.{name}")
        self.outputs = {name: self.outputs[name] for name in outputs}

    def expression(self, node: Node, path: str, unit: str | None = None) -> Expression:
        tree = self._parse(node, path)
        bare: set[str] = set()
        named: set[str] = set()
        for name in formula.names_in(tree):
            if name in self.graph.profiles:
                raise node.error(varies_with_depth(name), path)
            inner = self.outputs.get(self._unqualified(name))
            named |= inner.named if inner else set()
            if name in self.qualified:
                method = self.qualified[name][0]
                if inner and not inner.bare <= self.provided[method].keys():
                    raise node.error(f"'{method}' lacks an output that '{name}' needs.", path)
                named.add(method)
            else:
                bare |= inner.bare if inner else {name} & self.bare.keys()
        try:
            tree, unit = dimensions.convert(tree, self._unit_of, unit)
        except InputError as error:
            raise node.error(error.message, path) from None
        able = tuple(method for method, given in self.provided.items() if bare <= given.keys())
        if not able:
            raise node.error(
                f"no one method gives {' and '.join(sorted(bare))}. Put the method's name before each.", path
            )
        methods = (SYSTEM,) if named and not bare else able
        return Expression(node.text(path), tree, unit, frozenset(bare), frozenset(named), methods)

    def condition(self, node: Node, path: str) -> Expression:
        expression = self.expression(node, path)
        if expression.tree[0] not in formula.CONDITIONS:
            raise node.error("must be a condition, such as 'head_deflection < 50 mm'.", path)
        return expression

    def unit_of(self, tree: formula.Tree) -> str | None:
        """Of a part of an expression, as results label it."""
        # A moment for each metre run would otherwise be labelled as a force.
        if tree[0] == "name" and (declared := self._unit_of(tree[1])) == "kN·m/m":
            return declared
        try:
            unit = dimensions.convert(tree, self._unit_of, None)[1]
        except InputError:
            return None
        return unit and dimensions.label(unit)

    def _parse(self, node: Node, path: str) -> formula.Tree:
        text = node.text(path)
        try:
            return formula.parse(text, self._names)
        except InputError as error:
            raise node.error(error.message, path) from None

    def _unqualified(self, name: str) -> str:
        return self.qualified[name][1] if name in self.qualified else name

    def _unit_of(self, name: str) -> str | None:
        if name in self.graph.units:
            return self.graph.units[name]
        if name in self.qualified and self._unqualified(name) in self.bare:
            method, output = self.qualified[name]
            return self.provided[method][output].unit or None
        name = self._unqualified(name)
        if name in self.outputs:
            return self.outputs[name].unit
        units = {given[name].unit for given in self.provided.values() if name in given}
        return (units.pop() or None) if len(units) == 1 else None
