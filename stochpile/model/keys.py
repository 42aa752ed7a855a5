"""How a study key is declared: once, on the dataclass field that holds its value.

The study reader, the JSON Schema and the docs all read these declarations.
"""

import dataclasses
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

REQUIRED = dataclasses.MISSING

Role = Literal["permanent_load", "variable_load", "friction", "cohesion", "undrained", "strength"]
LOADS: tuple[Role, ...] = ("permanent_load", "variable_load")
STRENGTHS: tuple[Role, ...] = ("friction", "cohesion", "undrained", "strength")


@dataclass(frozen=True)
class Key:
    label: str


@dataclass(frozen=True)
class Number(Key):
    """A value: a number, formula, distribution, sweep or interval.

    Attributes
    ----------
    positive : zero is excluded
    role : what a code takes it for: a load, by its default kind; a strength that has a partial factor; or
        any other `strength`, which is only taken at its fractile
    suspect : the value up to which another unit was probably meant, and that unit
    drawn_with : an input in whose presence this one is standard normal, unless it is given
    imposed : an option that says where a method is read, as a load does, so that a model factor holds for any
    """

    unit: str = "1"
    low: float = -math.inf
    high: float = math.inf
    positive: bool = False
    whole: bool = False
    fixed: bool = False
    role: Role | None = None
    suspect: tuple[float, str] | None = None
    drawn_with: str | None = None
    imposed: bool = False

    @property
    def floor(self) -> float:
        return 0.0 if self.positive else self.low

    def admits(self, value: float) -> bool:
        return self.floor <= value <= self.high and not (self.positive and value == 0)

    def range_text(self) -> str:
        parts = ["above 0"] if self.positive else [f"at least {self.low:g}"] * math.isfinite(self.low)
        parts += [f"at most {self.high:g}"] * math.isfinite(self.high)
        return " and ".join(parts) + (f" {self.unit}" if parts and self.unit != "1" else "")


@dataclass(frozen=True)
class Choice(Key):
    options: Iterable[str]


@dataclass(frozen=True)
class Flag(Key):
    """True or false."""


@dataclass(frozen=True)
class Text(Key):
    """Free text."""


@dataclass(frozen=True)
class Row(Key):
    """A list with one entry for each key, such as [x, y]."""

    entries: tuple[Key, ...]


@dataclass(frozen=True)
class Many(Key):
    entry: Key
    least: int = 1
    most: int = 1000


@dataclass(frozen=True)
class Section(Key):
    holder: type


def declare(key: Key, default: object = REQUIRED) -> Any:
    return dataclasses.field(default=default, metadata={"key": key})


def number(label: str, unit: str = "1", default: object = REQUIRED, **bounds: Any) -> Any:
    """A value, held as an array of shape (1,) or (samples,). `whole` ones may be swept, never random."""
    return declare(Number(label, unit, **bounds), default)


def setting(label: str, unit: str = "1", default: object = REQUIRED, **bounds: Any) -> Any:
    """A plain number that steers a calculation, held as a float or an int."""
    return declare(Number(label, unit, fixed=True, **bounds), default)


def choice(label: str, *options: str, default: object = REQUIRED) -> Any:
    return declare(Choice(label, options), default)


def flag(label: str, default: bool = False) -> Any:
    return declare(Flag(label), default)


def text(label: str, default: object = REQUIRED) -> Any:
    return declare(Text(label), default)


def points(label: str, *columns: Key, default: object = REQUIRED, least: int = 1, most: int = 1000) -> Any:
    """A list of rows, held as a tuple of tuples."""
    return declare(Many(label, Row(label, columns), least, most), default)


def many(label: str, entry: Key | type, default: object = (), least: int = 0, most: int = 100) -> Any:
    """A list of values or of sections, held as a tuple."""
    return declare(
        Many(label, entry if isinstance(entry, Key) else Section(label, entry), least, most), default
    )


def section(label: str, holder: type, default: object = None) -> Any:
    return declare(Section(label, holder), default)


def keys_of(holder: type) -> Mapping[str, tuple[Key, Any]]:
    """Each declared key of a dataclass, with its default. A trailing underscore is dropped."""
    return {
        field.name.removesuffix("_"): (field.metadata["key"], field.default)
        for field in dataclasses.fields(holder)
        if "key" in field.metadata
    }
