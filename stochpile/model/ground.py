"""Layered ground with a water table.

Every number is an array of shape (1,) or (samples,). Depths may have more axes in front, so that
(points, samples) works as it is.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from stochpile.arrays import Array, Numeric, single
from stochpile.errors import InputError
from stochpile.model.correlations import CORRELATIONS, Correlation, ways_to
from stochpile.model.keys import REQUIRED, Choice, Text, many, number, section
from stochpile.model.lines import Line, require_one_way
from stochpile.model.notes import Notes
from stochpile.model.soil import COHESIVE, PROPERTIES, LayerKeys
from stochpile.model.sounding import SoundingKeys, Trace

MAX_LAYERS = 200


class Linear(NamedTuple):
    """A property at a layer's top and bottom."""

    top: Array
    bottom: Array


class Beside(NamedTuple):
    """The properties that vary along a section, with the shape (places, samples), and the x of those places."""

    x: Array
    given: Mapping[str, Linear]


@dataclass(frozen=True, kw_only=True)
class SiteKeys:
    layers: tuple[LayerKeys, ...] = many(
        "Layers, from the top down", LayerKeys, REQUIRED, least=1, most=MAX_LAYERS
    )
    water_depth: Array | None = number("Water table depth", "m", None)
    water_unit_weight: Array = number("Unit weight of water", "kN/m³", 9.81, low=9, high=13)
    triggering_error: Array | None = number(
        "Error of the resistance to liquefaction, in standard deviations; by default −1, the design curve",
        "1",
        None,
        low=-10,
        high=10,
    )
    sounding: SoundingKeys | None = section(
        "A cone sounding, which replaces the layers' qc and fs", SoundingKeys
    )
    correlations: tuple[str, ...] = many(
        "Correlations to try before the usual ones", Choice("Name", CORRELATIONS)
    )
    to_confirm: tuple[str, ...] = many(
        "Inputs that are mere placeholders; each run warns of them", Text("Path"), most=2000
    )


@dataclass(eq=False)
class Layer:
    """One layer. A layer with a random field arrives as several thin ones of the same name.

    Under or over a `bottom_line`, `top` and `bottom` are the depths of its highest and lowest points, so layers
    overlap. `stochpile.methods.strata` reads such ground, and what lies `beside` the structure.
    """

    name: str
    soil: str
    top: Array
    bottom: Array
    given: Mapping[str, Linear]
    curve: str | None = None
    points: tuple[tuple[Array, Array], ...] | None = None
    series_factors: Mapping[str, float] = field(default_factory=dict)
    # Set by the ground that holds the layer. Arrays rather than a link back, so that blocks free at once.
    notes: Notes = field(default_factory=Notes)
    water: tuple[Array, Array] = (np.array([np.inf]), np.array([9.81]))
    stress_at_top: Array = field(default_factory=lambda: np.zeros(1))
    bottom_line: Line | None = None
    beside: Beside | None = None
    correlations: Sequence[Correlation] = ()
    _derived: dict[str, Linear] = field(default_factory=dict, init=False)

    @property
    def thickness(self) -> Array:
        return self.bottom - self.top

    @property
    def undrained(self) -> bool:
        """True where su is given, and for clay or silt that has only test results to derive it from."""
        return self.has("su") or (self.soil in COHESIVE and not self.has("phi") and not self.has("dr"))

    def has(self, key: str) -> bool:
        return key in self.given

    def knows(self, key: str) -> bool:
        """Whether a property is given or can be derived."""
        return self.has(key) or self._correlation(key) is not None

    def get(self, key: str, default: float | None = None) -> Linear:
        """A property: as given, else by a correlation, else the default. The last two are noted."""
        if key in self.given:
            return self.given[key]
        if self._correlation(key):
            return self._derive(key)
        if default is None:
            sources = {name for c in ways_to(key) if self.soil in c.soils for name in c.sources}
            others = f", or {' or '.join(sorted(sources))} to derive it from" if sources else ""
            raise InputError(f"this layer needs {key}. Give it{others}.", f"site.{self.name}.{key}")
        if default:
            self.notes.assume(f"Layer {self.name}: {key} is taken as {default:g}.")
        value = np.array([float(default)])
        return Linear(value, value)

    def at(self, key: str, depth: Numeric, default: float | None = None) -> Array:
        """A property at a depth; beyond the layer it keeps the value at the nearer end."""
        top, bottom = self.get(key, default)
        if top is bottom:
            return top
        return top + (bottom - top) * np.clip((depth - self.top) / np.maximum(self.thickness, 1e-12), 0, 1)

    def series_factor(self, key: str, visited: tuple[str, ...] = ()) -> float:
        """What to multiply 1/property by where thin seams add up in series, as under a footing.

        A cell of a random field holds the mean of the property, which hides its softer seams. Elsewhere it is 1.
        A derived property is taken to be proportional to its sources.
        """
        way = None if self.has(key) or not self.series_factors else self._correlation(key, visited)
        if way is None:
            return self.series_factors.get(key, 1.0)
        return math.prod(self.series_factor(name, (*visited, key)) for name in way.sources)

    def span(self, start: Numeric, end: Numeric) -> tuple[Array, Array]:
        """The part of a range of depths that lies in this layer; empty parts have equal ends."""
        return np.clip(self.top, start, end), np.clip(self.bottom, start, end)

    def weight_above(self, depth: Numeric) -> Array:
        """Weight of this layer's soil between its top and a depth at or below that top, kPa."""
        inside = np.minimum(depth, self.bottom)
        within = self.at("unit_weight", (self.top + inside) / 2) * (inside - self.top)
        return within + self.given["unit_weight"].bottom * (depth - inside)

    def total_stress(self, depth: Numeric) -> Array:
        """Vertical stress at a depth inside this layer; cheaper than asking the whole ground."""
        return self.stress_at_top + self.weight_above(depth)

    def effective_stress(self, depth: Numeric) -> Array:
        water_depth, water_weight = self.water
        return np.maximum(self.total_stress(depth) - water_weight * np.maximum(depth - water_depth, 0), 0)

    def _derive(self, key: str, visited: tuple[str, ...] = ()) -> Linear:
        way = None if self.has(key) else self._correlation(key, visited)
        if way is None:
            return self.given[key]
        sources = {name: self._derive(name, (*visited, key)) for name in way.sources}
        self.notes.assume(f"Layer {self.name}: {key} from {' and '.join(sources) or 'stress'} by {way.rule}.")
        if key not in self._derived:
            stresses = {name: getattr(self, name)((self.top + self.bottom) / 2) for name in way.stresses}
            top = bottom = way.function(**{name: ends.top for name, ends in sources.items()}, **stresses)
            if any(ends.top is not ends.bottom for ends in sources.values()):
                bottom = way.function(**{name: ends.bottom for name, ends in sources.items()}, **stresses)
            self._derived[key] = Linear(top, bottom)
        return self._derived[key]

    def _correlation(self, key: str, visited: tuple[str, ...] = ()) -> Correlation | None:
        if key in visited or (key == "su" and not self.undrained):
            return None
        usual = sorted(ways_to(key), key=lambda way: not all(map(self.has, way.sources)))
        for way in (*self.correlations, *usual):
            at_hand = (self.has(name) or self._correlation(name, (*visited, key)) for name in way.sources)
            if way.gives == key and self.soil in way.soils and all(at_hand):
                return way
        return None

    def check_correlations(self) -> list[Correlation]:
        """Those that the study names and that serve here. One whose value is out of its key's range is refused."""
        used = [c for c in self.correlations if not self.has(c.gives) and self._correlation(c.gives) is c]
        for c in used:
            key, ends = PROPERTIES[c.gives], replace(self, notes=Notes()).get(c.gives)
            if wrong := [value for value in map(single, ends) if not key.admits(value)]:
                message = f"{c.function.__name__} gives {wrong[0]:g}, which must be {key.range_text()}."
                raise InputError(f"{message} Check its units.", f"site.{self.name}.{c.gives}")
        return used


@dataclass(eq=False)
class Ground:
    """`water_depth` is infinite in dry ground. The last layer goes on downward without end.

    Once it is `sounded`, the layers' qc and fs are those of its `trace`.
    """

    layers: Sequence[Layer]
    water_depth: Array
    water_unit_weight: Array
    notes: Notes = field(default_factory=Notes)
    triggering_error: Array | None = field(default=None, kw_only=True)
    trace: Trace | None = field(default=None, kw_only=True)
    sounded: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        stress = self.water_unit_weight * np.maximum(-self.water_depth, 0)
        for layer, below in zip(self.layers, [*self.layers[1:], None], strict=True):
            layer.notes, layer.stress_at_top = self.notes, stress
            layer.water = (self.water_depth, self.water_unit_weight)
            stress = layer.total_stress(layer.bottom if below is None else below.top)

    @property
    def bottom(self) -> Array:
        return self.layers[-1].bottom

    def spans(self, start: Numeric, end: Numeric) -> Iterator[tuple[Layer, Array, Array]]:
        """Each layer that some sample has between two depths, with its part of that range."""
        for layer in self.layers:
            top, bottom = layer.span(start, end)
            if layer is self.layers[-1]:
                bottom = np.maximum(top, end)
            if np.any(bottom > top):
                yield layer, top, bottom

    def total_stress(self, depth: Numeric) -> Array:
        """Vertical stress, free water included, kPa."""
        stress = self.layers[0].stress_at_top + np.zeros_like(depth, dtype=float)
        for layer, _, bottom in self.spans(0.0, np.maximum(depth, 0)):
            stress = stress + layer.weight_above(np.maximum(bottom, layer.top))
        return stress

    def pore_pressure(self, depth: Numeric) -> Array:
        return self.water_unit_weight * np.maximum(depth - self.water_depth, 0)

    def effective_stress(self, depth: Numeric) -> Array:
        return np.maximum(self.total_stress(depth) - self.pore_pressure(np.maximum(depth, 0)), 0)

    def check(self) -> None:
        """Refuse ground that makes no sense at its means."""
        used = {c for layer in self.layers for c in layer.check_correlations()}
        for idle in (c for c in self.layers[0].correlations if c not in used):
            self.notes.warn(
                f"The correlation {idle.function.__name__} serves no layer. It derives {idle.gives} where that is "
                f"not given, from {' and '.join(idle.sources)}, in {', '.join(idle.soils)}."
            )
        for layer in self.layers:
            require_one_way(layer.bottom_line, f"site.{layer.name}.bottom_line")
            top, bottom = single(layer.top), single(layer.bottom)
            weight = min(map(single, layer.given["unit_weight"]))
            if bottom > max(top, single(self.water_depth)) and weight <= single(self.water_unit_weight):
                raise InputError(
                    f"{weight:g} kN/m³ would float. Give the total unit weight, not the buoyant one.",
                    f"site.{layer.name}.unit_weight",
                )

    def require_depth(self, depth: Numeric, key: str) -> None:
        """Refuse a structure that, at the means, reaches below the last layer."""
        if single(depth) > single(self.bottom) * (1 + 1e-9):
            raise InputError(
                f"reaches {single(depth):g} m, below the last layer's bottom at {single(self.bottom):g} m. "
                "Describe the ground down to there.",
                key,
            )
