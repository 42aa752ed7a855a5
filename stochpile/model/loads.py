"""Loads. On a group they are totals on the cap."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from stochpile.arrays import Array, Numeric, single
from stochpile.errors import InputError
from stochpile.model.keys import Number, many, number, points, section

ByDepth = tuple[tuple[Array, Array], ...]


@dataclass(frozen=True, kw_only=True)
class LineLoad:
    force: Array = number("Line load along the wall", "kN/m", low=0, role="variable_load")
    distance: Array = number("Distance behind the wall", "m", low=0)


@dataclass(frozen=True, kw_only=True)
class StripLoad:
    pressure: Array = number("Strip pressure", "kPa", low=0, role="variable_load")
    distance: Array = number("Distance from the wall to the near edge", "m", low=0)
    width: Array = number("Width of the strip", "m", positive=True)


@dataclass(frozen=True, kw_only=True)
class PointLoad:
    force: Array = number("Point load", "kN", low=0, role="variable_load")
    distance: Array = number("Distance behind the wall", "m", low=0)


@dataclass(frozen=True, kw_only=True)
class Spread:
    """The lie of the land, which lets liquefied ground spread towards positive x."""

    gradient: Array | None = number("Fall of gently sloping ground", "%", None, low=0, high=10)
    face_height: Array | None = number(
        "Height of a free face, such as a river's bank", "m", None, positive=True
    )
    face_distance: Array | None = number("Distance to the toe of that face", "m", None, positive=True)
    scale: Array = number("Scale on the spread; negative towards negative x", "1", 1, low=-20, high=20)

    def check(self) -> None:
        if (self.face_height is None) != (self.face_distance is None):
            raise InputError("a free face needs both face_height and face_distance.", "load.spread")
        if self.gradient is None and self.face_height is None:
            raise InputError("give a gradient, or a face_height and a face_distance.", "load.spread")


class Divisors(NamedTuple):
    """What a model factor has divided the loads by. A method's forces times these are the true ones."""

    across: Numeric = 1.0
    along: Numeric = 1.0


@dataclass(frozen=True, kw_only=True)
class Load:
    horizontal: Array = number("Horizontal load", "kN", 0, role="variable_load")
    deflection: Array | None = number("Imposed head deflection", "m", None)
    vertical: Array = number("Vertical load", "kN", 0, role="permanent_load")
    moment: Array = number("Moment", "kN·m", 0, role="variable_load")
    distributed: ByDepth | None = points(
        "The [depth, load] points of a load along each pile; zero beyond them",
        Number("Depth", "m"),
        Number("Distributed load", "kN/m", role="variable_load"),
        default=None,
        least=2,
        most=50,
    )
    ground_movement: ByDepth | None = points(
        "The [depth, movement] points of the ground along x; level beyond them",
        Number("Depth", "m"),
        Number("Movement of the ground", "m", low=-20, high=20),
        default=None,
        most=50,
    )
    cycles: Array = number("Load cycles", "1", 1, low=1)
    years: Array | None = number("Years since the load was applied", "1", None, low=0)
    surcharge: Array = number("Surcharge", "kPa", 0, low=0, role="variable_load")
    seismic_h: Array = number("Horizontal seismic coefficient", "1", 0, low=0, high=2)
    seismic_v: Array = number("Vertical seismic coefficient", "1", 0, low=-1, high=1)
    pga: Array | None = number("Peak ground acceleration, in g", "1", None, low=0, high=3)
    magnitude: Array | None = number("Moment magnitude of the earthquake", "1", None, low=4, high=10)
    spread: Spread | None = section("What lets liquefied ground spread", Spread)
    lines: tuple[LineLoad, ...] = many("Line loads behind a wall", LineLoad, most=20)
    strips: tuple[StripLoad, ...] = many("Strip loads behind a wall", StripLoad, most=20)
    points: tuple[PointLoad, ...] = many("Point loads behind a wall", PointLoad, most=20)

    @property
    def push(self) -> Array:
        """What drives a head sideways: the deflection if one is imposed, m, and otherwise the load, kN."""
        return self.horizontal if self.deflection is None else self.deflection

    @property
    def has_local(self) -> bool:
        """Whether there are line, strip or point loads on the ground."""
        return bool(self.lines or self.strips or self.points)

    def divided(
        self, divisor: Numeric, keys: tuple[str, ...] = ("horizontal", "vertical", "moment")
    ) -> "Load":
        return replace(self, **{key: getattr(self, key) / divisor for key in keys})

    def with_distributed_over(self, divisor: Numeric) -> "Load":
        """With the distributed load divided."""
        given = self.distributed
        return replace(self, distributed=tuple((z, load / divisor) for z, load in given)) if given else self

    def check(self) -> None:
        if self.spread is not None:
            self.spread.check()
        for key in ("distributed", "ground_movement"):
            depths = [single(depth) for depth, _ in getattr(self, key) or ()]
            if any(lower < upper for upper, lower in pairwise(depths)):
                raise InputError("the points must go downward, each with its depth first.", f"load.{key}")
        if self.deflection is not None and self.horizontal.any():
            raise InputError("give either a horizontal load or a deflection, not both.", "load.deflection")
