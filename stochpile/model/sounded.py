"""Ground whose `qc` and `fs` come from its sounding.

A layer is cut into slices, as one with a random field is cut into cells, so a method follows the trace without
knowing of it. Slices lie at fixed depths, and a boundary that moves thins those that it passes.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from stochpile.arrays import Array, single
from stochpile.model.ground import Ground, Layer, Linear
from stochpile.model.problem import Problem
from stochpile.model.sounding import PATH, STEP, Trace

_MOSTLY_GAPS = 1 / 3
_WANDER = 2.0  # m; a boundary that moves further than this meets one thick slice


@dataclass(eq=False)
class Sounded(Mapping[str, Linear]):
    """The properties of a part of a layer, each worked out when a method first asks for it."""

    whole: Layer
    trace: Trace
    top: Array
    bottom: Array
    traced: tuple[str, ...]
    _found: dict[str, Linear] = field(default_factory=dict)

    def __getitem__(self, key: str) -> Linear:
        if key not in self._found:
            self._found[key] = self._from_trace(key) if key in self.traced else self._own(key)
        return self._found[key]

    def __contains__(self, key: object) -> bool:
        return key in self.traced or key in self.whole.given

    def __iter__(self) -> Iterator[str]:
        return iter(dict.fromkeys((*self.whole.given, *self.traced)))

    def __len__(self) -> int:
        return len({*self.whole.given, *self.traced})

    def _own(self, key: str) -> Linear:
        ends = self.whole.given[key]
        if ends.top is ends.bottom:
            return ends
        return Linear(self.whole.at(key, self.top), self.whole.at(key, self.bottom))

    def _from_trace(self, key: str) -> Linear:
        self.whole.notes.used.add(PATH)
        own = self.whole.at(key, (self.top + self.bottom) / 2) if self.whole.has(key) else None
        value = self.trace.mean(key, self.top, self.bottom, own)
        return Linear(value, value)


def own_layer(layer: Layer) -> Layer:
    """The layer as the study gives it."""
    return layer.given.whole if isinstance(layer.given, Sounded) else layer


def sounded(problem: Problem, sliced: bool = True) -> Problem:
    """With the sounding's values in its layers: slice by slice, or else as each layer's mean."""
    ground = problem.sections.get("site")
    if ground is None or ground.trace is None or ground.sounded:
        return problem
    plans = [_plan(problem.mean, index, sliced) for index in range(len(ground.layers))]
    return problem.changed(lambda each: {"site": _cut(each.ground, plans)})


class _Plan(NamedTuple):
    """The depths at which a layer is cut; and for each part, the keys that the sounding gives and their seams."""

    cuts: Array
    traced: list[tuple[str, ...]]
    series_factors: list[dict[str, float]]


def _plan(mean: Problem, index: int, sliced: bool) -> _Plan:
    layers, trace = mean.ground.layers, mean.ground.trace
    assert trace is not None
    layer, soundings = layers[index], trace.soundings
    top, bottom = single(layer.top), single(layer.bottom)
    above, below = layers[max(index - 1, 0)], layers[min(index + 1, len(layers) - 1)]
    if above.name != layer.name and f"site.{above.name}.bottom" in mean.varying:
        top = max(top - _WANDER, 0)
    if below.name != layer.name and f"site.{layer.name}.bottom" in mean.varying:
        bottom += _WANDER
    edges = soundings.edges
    cuts = edges[(edges > top + STEP) & (edges < bottom - STEP)] if sliced else edges[:0]
    spans = list(pairwise(np.clip([top, *cuts, bottom], layer.top, layer.bottom)))
    traced = [
        tuple(key for key in soundings.totals if soundings.share_measured(key, *span).max() > 1e-3)
        for span in spans
    ]
    factors = [
        {"qc": soundings.series_factor(*span)} if keys else {}
        for span, keys in zip(spans, traced, strict=True)
    ]
    return _Plan(cuts, traced, factors)


def _cut(ground: Ground, plans: list[_Plan]) -> Ground:
    assert ground.trace is not None
    parts = []
    for layer, plan in zip(ground.layers, plans, strict=True):
        edges = (layer.top, *(np.clip(cut, layer.top, layer.bottom) for cut in plan.cuts), layer.bottom)
        for (top, bottom), keys, factors in zip(
            pairwise(edges), plan.traced, plan.series_factors, strict=True
        ):
            given, factors = (
                Sounded(layer, ground.trace, top, bottom, keys),
                {**layer.series_factors, **factors},
            )
            parts.append(replace(layer, top=top, bottom=bottom, given=given, series_factors=factors))
    return replace(ground, layers=parts, sounded=True)


def note_sounding(problem: Problem) -> None:
    """Say what a method that has run at the means took from the sounding."""
    if not problem.at_means or PATH not in problem.notes.used:
        return
    trace = problem.ground.trace
    assert trace is not None
    names = trace.soundings.names
    text = f"qc and fs are those of the sounding {names[0]}"
    if len(names) > 1:
        text = f"qc and fs are those of one of the soundings, which rank from the weakest: {', '.join(names)}"
    problem.notes.assume(f"{text}. A layer's own values count only where there are no readings.")
    if (share := trace.soundings.share_in_gaps()) > _MOSTLY_GAPS:
        problem.notes.warn(
            f"Gaps between readings make up {100 * share:.0f} % of a sounding, and the layers' own values count "
            "there. If the trace is meant to run straight across them, give a reading at least every 0.5 m."
        )
