"""What every static method shares: a rule for each layer, summed along the shaft and around the toe."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby

import numpy as np

from stochpile.arrays import Array, Numeric, single
from stochpile.errors import InputError
from stochpile.methods.axial.section import is_open, perimeter
from stochpile.methods.axial.shaft import Piece, Points, pieces, point_count
from stochpile.methods.declaration import Outcome, Output
from stochpile.methods.outputs import AXIAL_CAPACITY
from stochpile.methods.status import status_where
from stochpile.model.ground import Layer
from stochpile.model.keys import choice, number
from stochpile.model.problem import Problem
from stochpile.model.scour import hole
from stochpile.model.shaken import Slice, Weakening

RESISTANCES = (
    AXIAL_CAPACITY,
    Output("shaft", "kN", "Shaft resistance", unsafe="low", scaled=True, role="resistance", of="shaft"),
    Output("base", "kN", "Base resistance", unsafe="low", scaled=True, role="resistance", of="base"),
)
TOE_ZONE = 1.5  # diameters above and below the toe
_CURVED_POINTS = 20
_REGAINED = (
    0.5  # share of its friction with which liquefied sand drags (Rollins and Strand 2006; not checked)
)

Stress = Callable[[Points], Array]


@dataclass(frozen=True)
class Rule:
    """How one layer resists a pile.

    Attributes
    ----------
    friction, bearing : unit resistances of shaft and base, kPa
    frictional : the shaft holds by effective stress, and so holds less in tension
    curved : the friction is not a cubic in depth, and needs more points
    cuts : depths at which the friction jumps or bends
    outside : the method does not cover this soil
    dragging : the friction with which liquefied ground drags on the shaft as it regains its strength
    """

    friction: Stress
    bearing: Stress
    frictional: bool = False
    curved: bool = False
    cuts: tuple[Numeric, ...] = ()
    outside: Array | bool = False
    dragging: Stress | None = None


Rules = Callable[[Layer, Layer], Rule]  # of a layer and of the same layer at the means


@dataclass(frozen=True, kw_only=True)
class Direction:
    direction: str = choice(
        "Direction; by default that of the mean load", "auto", "compression", "tension", default="auto"
    )
    uplift_ratio: Array = number("Drained friction in tension over compression", "1", 0.75, low=0, high=1)


def in_tension(problem: Problem, direction: str) -> bool:
    tension = direction == "tension" or (direction == "auto" and single(problem.mean.load.vertical) < 0)
    if tension:
        problem.notes.assume("The pile is in tension: no base resistance, and its own weight is left out.")
    return tension


class Embedment:
    """A pile in its ground, under one method's rules.

    A layer that only some samples reach, and that lacks a parameter, gives those samples no value.
    """

    def __init__(self, problem: Problem, rules: Rules, covered: bool = True) -> None:
        self.problem, self.pile, self.rules = problem, problem.pile, rules
        self.outside: Array | bool = not covered
        self._means = dict(zip(problem.ground.layers, problem.mean.ground.layers, strict=True))
        self._rules: dict[Layer, Rule] = {}
        # The ground's surface after scour, and the effective stress that went with it.
        self.bed = np.minimum(self.pile.bed, self.pile.length)
        self._relief = problem.ground.effective_stress(self.bed)
        self._hole = hole(problem.ground, self.pile) if self.pile.local_scour.any() else None
        # The shaft holds from the bed, or from the base of a buried cap, down to any under-ream.
        self.top, self.bottom = self.bed, self.pile.length
        if problem.has("cap"):
            self.top = np.clip(-problem.cap.stickup(self.pile), self.bed, self.pile.length)
        if self.pile.base_diameter is not None:
            problem.notes.assume(
                "The shaft has no friction over one base diameter above the toe. The bell adds nothing in tension."
            )
            self.bottom = np.maximum(self.bottom - self.pile.toe_diameter, self.top)
        if problem.at_means and self.bed.any():
            problem.notes.assume("Scour removes friction and overburden; su, N and qc below stay as given.")
        if self.pile.sections:
            problem.notes.assume(
                "Friction acts on each section's perimeter; steps between them bear nothing."
            )

    def rule(self, layer: Layer) -> Rule:
        if layer not in self._rules:
            try:
                rule = self._find(layer)
                shaken = layer.weakening if isinstance(layer, Slice) else None
                self._rules[layer] = rule if shaken is None else _weakened(rule, shaken)
            except InputError:
                if self.problem.at_means:
                    raise
                self._rules[layer] = Rule(_unknown, _unknown)
        return self._rules[layer]

    def _find(self, layer: Layer) -> Rule:
        if layer.soil != "rock" or not layer.has("bond"):
            return self.rules(layer, self._means[layer])
        self.problem.notes.assume(f"Layer {layer.name}: the shaft's friction is the rock's bond.")
        return Rule(
            lambda at: at("bond"),
            lambda at: self.rules(layer, self._means[layer]).bearing(at),
            outside=layer.bottom >= self.pile.length,
        )

    def value(self, stress: Stress, points: Points) -> Array:
        try:
            return stress(points)
        except InputError:
            if self.problem.at_means:
                raise
            return _unknown(points)

    def friction(self, density: int = 0) -> Iterator[tuple[Rule, Piece, Array]]:
        """Unit friction in compression, piece by piece from the top down."""
        steps = [bottom for bottom, _ in self.pile.cross_sections()[:-1]]
        steps += [self.bed + self._hole[1]] if self._hole else []
        for layer, top, bottom in self.problem.ground.spans(self.top, self.bottom):
            rule = self.rule(layer)
            self._enter(layer, rule, bottom > top)
            wanted = max(density, _CURVED_POINTS * rule.curved)
            count = point_count(self._means[layer], self.problem.mean.pile.length, wanted)
            for piece in self._pieces(layer, top, bottom, (*rule.cuts, *steps), count):
                yield rule, piece, self.value(rule.friction, piece.points)

    def _pieces(
        self, layer: Layer, top: Array, bottom: Array, cuts: Sequence[Numeric], count: int
    ) -> Iterator[Piece]:
        regained = None if self._hole is None else self._regained
        return pieces(layer, top, bottom, cuts, count, self._relief, regained)

    def shaft(self, uplift_ratio: Array | None = None) -> tuple[Array, Array]:
        """Shaft resistance, kN, and unit friction summed along it, kN/m; in tension if given its ratio."""
        shaft, friction_sum = np.zeros(1), np.zeros(1)
        for rule, piece, friction in self.friction():
            part = piece.integral(friction)
            if rule.frictional and uplift_ratio is not None:
                part = part * uplift_ratio
            shaft, friction_sum = shaft + part * self.girth(piece), friction_sum + part
        return shaft, friction_sum

    def girth(self, piece: Piece) -> Array:
        return perimeter(self.pile, piece.top + piece.thickness / 2)

    def toe_stress(self) -> Array:
        toe = self.pile.length
        return np.maximum(self.problem.ground.effective_stress(toe) - self._relief + self._regained(toe), 0)

    def _regained(self, depth: Array) -> Array:
        """The overburden that the sides of a scour hole give back."""
        if self._hole is None:
            return np.zeros(1)
        return self._hole[0] * np.clip((depth - self.bed) / self._hole[1], 0, 1)

    def average(self, stress: Stress, start: Array, end: Array) -> Array:
        """Any quantity's mean between two depths, as far as they are in the ground."""
        total, start = np.zeros(1), np.maximum(start, self.bed)
        for layer, top, bottom in self.problem.ground.spans(start, end):
            for piece in pieces(layer, top, bottom, self.rule(layer).cuts):
                total = total + piece.integral(self.value(stress, piece.points))
        return total / (end - start)

    def strata(self, above: Array, below: Array) -> Iterator[tuple[Array, Array, Array]]:
        """Unit base resistance, top and bottom of each named layer near the toe.

        Each layer's formula is taken as near the toe as the layer comes; a random field is averaged.
        """
        ground, toe = self.problem.ground, self.pile.length
        stress = cache(self.toe_stress)
        spans = ground.spans(np.maximum(toe - above, self.bed), toe + below)
        for _, group in groupby(spans, key=lambda span: span[0].name):
            total, cells = np.zeros(1), list(group)
            for layer, top, bottom in cells:
                rule = self.rule(layer)
                self._enter(layer, rule, bottom > top)
                bearing = self.value(rule.bearing, Points(layer, toe, stress))
                total = total + np.where(bottom > top, bearing * (bottom - top), 0)
            top, bottom = cells[0][1], cells[-1][2]
            yield total / np.maximum(bottom - top, 1e-300), top, bottom

    def bearing(self) -> Array:
        """Unit base resistance: the lesser of its means over the zones just above and just below the toe.

        So it never jumps, and a strong layer counts only once the toe is in it.
        """
        toe, zone = self.pile.length, TOE_ZONE * self.pile.toe_diameter
        upper, lower = np.zeros(1), np.zeros(1)
        for bearing, top, bottom in self.strata(zone, zone):
            middle = np.clip(toe, top, bottom)
            upper, lower = upper + bearing * (middle - top), lower + bearing * (bottom - middle)
        return np.minimum(upper / np.clip(toe - self.bed, 1e-300, zone), lower / zone)

    def base(self, bearing: Array, friction_sum: Array) -> Array:
        """Base resistance, kN. The plug of an open toe carries no more than the friction inside the pile."""
        pile = self.pile
        if not is_open(self.problem):
            return bearing * pile.toe_area
        inside = friction_sum * pile.inner_perimeter
        return np.minimum(bearing * pile.gross_area, bearing * pile.area + inside)

    def outcome(
        self, options: Direction, bearing: Callable[[], Array] | None = None, whole_toe: bool = False
    ) -> Outcome:
        """`bearing` replaces the usual unit base resistance; `whole_toe` says it allows for an open end."""
        tension = in_tension(self.problem, options.direction)
        shaft, friction = self.shaft(options.uplift_ratio if tension else None)
        base = np.zeros(1)
        if not tension:
            unit = (bearing or self.bearing)()
            base = unit * self.pile.toe_area if whole_toe else self.base(unit, friction)
            base = np.where(self.bed < self.pile.length, base, 0)
        against, pulled_out = reversed_load(self.problem, options, tension), np.zeros(1, dtype=bool)
        if not tension and np.any(against):
            # A limit on the capacity in compression would pass any pull at all.
            pulled_out = against & (-self.problem.load.vertical >= self.shaft(options.uplift_ratio)[0])
        status = status_where(self.outside | against, pulled_out)
        return Outcome({"capacity": shaft + base, "shaft": shaft, "base": base}, status)

    def _enter(self, layer: Layer, rule: Rule, present: Array) -> None:
        if np.any(rule.outside):
            self.outside = self.outside | (rule.outside & present)
            self.problem.notes.warn(
                f"Layer {layer.name} is outside the method's range; its page says what is used there."
            )


def lessened(resistance: Array, weakening: Weakening, factor: float = 1.0) -> Array:
    """A unit resistance falls with the excess pore pressure, to `factor` times the residual strength."""
    return resistance - weakening.pressure_ratio * np.maximum(resistance - factor * weakening.residual, 0)


def _weakened(rule: Rule, weakening: Weakening) -> Rule:
    def dragging(at: Points) -> Array:
        whole = rule.friction(at)
        return np.maximum(lessened(whole, weakening), _REGAINED * whole)

    return replace(
        rule,
        friction=lambda at: lessened(rule.friction(at), weakening),
        bearing=lambda at: lessened(rule.bearing(at), weakening, 9),
        dragging=dragging,
    )


def reversed_load(problem: Problem, options: Direction, tension: bool) -> Array | bool:
    """Samples whose load acts against the direction that the mean load chose."""
    load = problem.load.vertical
    return options.direction == "auto" and (load > 0 if tension else load < 0)


def from_tests_alone(problem: Problem) -> None:
    """Test results hold the water level of the day on which they were taken, and no other."""
    if "site.water_depth" in problem.varying:
        problem.warn_ignored("site.water_depth")


def _unknown(points: Points) -> Array:
    return np.array([np.nan])
