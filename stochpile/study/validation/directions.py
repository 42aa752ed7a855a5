"""Warns of a limit that sets a resistance against a load that acts another way."""

from collections.abc import Iterator

import numpy as np

from stochpile.arrays import Array
from stochpile.methods.declaration import FailureMode
from stochpile.study.binding.expressions import Expression
from stochpile.study.reading import formula
from stochpile.study.roles import outputs_in
from stochpile.study.study import Study
from stochpile.study.validation.unread import named_by

_ACROSS, _ALONG = "load.horizontal", "load.vertical"
_RESISTED: dict[FailureMode | None, str] = {
    "lateral": _ACROSS,
    "sliding": _ACROSS,
    "axial": _ALONG,
    "shaft": _ALONG,
    "base": _ALONG,
    "bearing": _ALONG,
}
_AXIAL = ("axial", "shaft", "base")
_REACH = 3.0  # standard deviations
# A load that reverses by less than this share of its largest value the usual way adds little to Pf.
_MATTERS = 0.5


def misdirected_loads(study: Study) -> Iterator[str]:
    for name, limit in study.limits.items():
        outputs = [output for method in limit.methods for _, output in outputs_in(study, method, limit.tree)]
        resisted = {_RESISTED.get(output.of, "") for output in outputs if output.role == "resistance"}
        named = named_by(study, [limit]) & {_ACROSS, _ALONG}
        if named and resisted and "" not in resisted and named.isdisjoint(resisted):
            yield (
                f"The limit '{name}' sets {named.pop()} against a resistance to {resisted.pop()}. "
                "Check the load, and the method whose output is meant."
            )
        elif _ACROSS in resisted and _passes_if_reversed(study, limit) and _reverses(study):
            yield (
                f"{_ACROSS} goes below zero, where the limit '{name}' passes it however large it is. "
                f"Write abs({_ACROSS}) to limit both ways."
            )
        elif any(output.role == "resistance" and output.of in _AXIAL for output in outputs) and any(
            _holds_unresisted(study, method, limit) for method in limit.methods
        ):
            yield (
                f"{_ALONG} pulls upward and a resistance is positive, so the limit '{name}' passes it however "
                f"large it is. Set the resistance against abs({_ALONG}), or against the pull on a pile."
            )


def _holds_unresisted(study: Study, method: str, limit: Expression) -> bool:
    """Whether under an upward load, at the means, the conditions on a resistance would hold with none at all."""
    pulled = (study.design(index) for index in range(len(study.swept)))
    design = next((each for each in pulled if each.mean.load.vertical.min() < 0), None)
    if design is None:
        return False
    found = design.at_means()

    def lookup(used: str) -> Array:
        label, name = study.scope.qualified.get(used, (method, used))
        if name in study.scope.outputs:
            return formula.evaluate(study.scope.outputs[name].tree, lookup)
        if used in design.binding.means:
            return design.binding.means[used]
        output = study.scope.provided[label][name]
        return np.array([1e-100]) if output.role == "resistance" else found.output(label, name)

    parts = limit.tree[1:] if limit.tree[0] == "and" else [limit.tree]
    resisted = (p for p in parts if any(o.role == "resistance" for _, o in outputs_in(study, method, p)))
    return all(np.all(formula.margin(part, lookup) > 0) for part in resisted)


def _passes_if_reversed(study: Study, limit: Expression) -> bool:
    """Whether some condition holds however far the load goes below zero, but not above."""
    # A variable that the load merely repeats stands for it.
    written = study.graph.trees.get(_ACROSS)

    def lookup(used: str) -> Array:
        name = study.scope.qualified.get(used, ("", used))[1]
        if name in study.scope.outputs:
            return formula.evaluate(study.scope.outputs[name].tree, lookup)
        if name == _ACROSS or ("name", name) == written:
            return np.array([-1e100, 1e100])
        return study.design().binding.means.get(name, np.ones(1))

    def passes(tree: formula.Tree) -> bool:
        if tree[0] == "and":
            sides = np.array([holds(part) for part in tree[1:]])
            # Where another condition stops the reversed load, the limit does.
            return any(map(passes, tree[1:])) and not (sides == (False, True)).all(axis=1).any()
        return holds(tree).tolist() == [True, False]

    def holds(tree: formula.Tree) -> Array:
        return np.broadcast_to(formula.margin(tree, lookup) > 0, 2)

    return passes(limit.tree)


def _reverses(study: Study) -> bool:
    """At the means of each design, at the ends of the intervals, and far out in each random input."""
    graph, design = study.graph, study.design()
    found = [study.design(index).binding.means[_ACROSS] for index in range(len(study.swept))]
    if any(values.min() < 0 for values in found):
        return True
    for path, interval in graph.intervals.items():
        if _ACROSS in graph.following([path]):
            found += [
                design.holding({path: end}).binding.means[_ACROSS] for end in (interval.low, interval.high)
            ]
    for item in study.random:
        if _ACROSS in graph.following([item.path]):
            u = np.zeros((2, design.dimension))
            u[:, item.columns.start] = -_REACH, _REACH
            found.append(design.transform.values(u, {})[0][_ACROSS])
    values = np.concatenate(found, axis=None)
    return bool(-values.min() > _MATTERS * values.max())
