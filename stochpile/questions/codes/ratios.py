"""A condition as a checking engineer reads it: an effect, a resistance and their ratio."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from stochpile.arrays import Array
from stochpile.study.binding.expressions import Scope
from stochpile.study.reading import formula


class Ratios(NamedTuple):
    """One value for each set of factors; NaN where the condition does not compare two things."""

    utilisation: Array
    effect: Array
    resistance: Array
    unit: Array


def ratios(tree: formula.Tree, scope: Scope, value: Callable[[formula.Tree], Array], count: int) -> Ratios:
    """Of conditions that are joined, those of the comparison that decides."""
    if tree[0] in ("and", "or"):
        parts = [ratios(operand, scope, value, count) for operand in tree[1:]]
        used = np.array([np.where(np.isnan(part.utilisation), -np.inf, part.utilisation) for part in parts])
        chosen = used.argmax(axis=0) if tree[0] == "and" else used.argmin(axis=0)
        return Ratios(*(np.choose(chosen, own) for own in zip(*parts, strict=True)))
    if (sides := _sides(tree, scope)) is None:
        blank = np.full(count, np.nan)
        return Ratios(blank, blank, blank, np.full(count, "", dtype=object))
    lesser, greater = map(value, sides)
    # As in load.vertical > -capacity, where the effect is the greater side.
    turned = (greater <= 0) & (lesser < 0)
    effect, resistance = np.where(turned, -greater, lesser), np.where(turned, -lesser, greater)
    with np.errstate(all="ignore"):
        utilisation = np.where(resistance > 0, effect / resistance, np.inf)
    named_first = sorted(sides, key=lambda side: side[0] != "name")
    unit = next(filter(None, map(scope.unit_of, named_first)), "")
    return Ratios(utilisation, effect, resistance, np.full(count, unit, dtype=object))


def _sides(tree: formula.Tree, scope: Scope) -> tuple[formula.Tree, formula.Tree] | None:
    """The side that must be the lesser, and the other. A difference that is set against zero gives its two terms."""
    if tree[0] not in ("<", "<=", ">", ">="):
        return None
    lesser, greater = tree[1:] if tree[0].startswith("<") else tree[:0:-1]
    for side, other, order in ((greater, lesser, -1), (lesser, greater, 1)):
        if other[:2] == ("number", 0):
            while side[0] == "name" and side[1] in scope.outputs:
                side = scope.outputs[side[1]].tree
            return side[1:][::order] if side[0] == "-" and len(side) == 3 else None
    return lesser, greater
