"""A method is declared once. Validation, `stochpile methods` and the docs read the declaration."""

import importlib
import inspect
import pkgutil
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from stochpile.arrays import Array, Numeric
from stochpile.errors import StudyWarning, fold
from stochpile.methods.axes import AxisName
from stochpile.model.problem import Problem

__all__ = ["Method", "Outcome", "Output", "method"]

FAMILIES = ("lateral", "group", "axial", "footing", "wall", "heave", "slope", "anchor", "liquefaction")
Structure = Literal["pile", "group", "footing", "wall", "excavation", "slope", "anchor", "site"]
Role = Literal["resistance", "effect", "movement", "safety_factor", "other"]
FailureMode = Literal[
    "axial",
    "shaft",
    "base",
    "lateral",
    "bearing",
    "sliding",
    "overturning",
    "passive",
    "anchorage",
    "slope",
    "heave",
    "piping",
    "uplift",
    "liquefaction",
]


@dataclass(frozen=True)
class Grading:
    """How a category follows from another output: 0 up to the first bound, 1 up to the second, and so on."""

    source: str
    bounds: tuple[float, ...]

    def of(self, values: Array) -> Array:
        return np.where(np.isnan(values), np.nan, np.searchsorted(self.bounds, values))


@dataclass(frozen=True)
class Output:
    """One result of a method.

    Attributes
    ----------
    along : `depth`, `pile`, `stage` or `distance` for a profile; None for one number a sample
    unsafe : the end at which a sample with no value sorts
    signed : it can move either way, so a one-sided limit on it draws a warning
    scaled : whether a model factor acts on it; by default its role decides. With no role, True multiplies it
    meanings : for a category such as a failure mode, the names of 0, 1, 2, …
    role : a resistance, an effect of the loads, a movement or a safety factor; a code's factors follow from it
    of : the mode of failure that a resistance or a safety factor stands against, or that an effect drives
    grading : for a category that follows from another output, how; it then follows that one's model factor too
    largest_of : for an output along `stage`, the profile whose largest value it is
    capped : a pile's axial force that its own springs bound, since the cap passes any more to its neighbours
    gives_way : a study that has a variable or an output named like this, or like its axis, does without it
    """

    name: str
    unit: str
    label: str
    along: AxisName | None = None
    unsafe: Literal["high", "low"] = "high"
    signed: bool = False
    scaled: bool | None = None
    meanings: tuple[str, ...] = ()
    role: Role = "other"
    of: FailureMode | None = None
    grading: Grading | None = None
    largest_of: str | None = None
    gives_way: bool = False
    capped: bool = False

    @property
    def resists(self) -> bool:
        return self.role in ("resistance", "safety_factor")


@dataclass(frozen=True)
class Outcome:
    """Scalar outputs broadcast to (samples,), profiles to (points, samples).

    Profiles are needed only when `problem.depths` is set, and are NaN beyond the structure's ends. An
    output that is left out at the means is one that the method lacks in this study. A scalar that is
    NaN makes its sample `undefined`, unless its status is already a failure.
    """

    values: Mapping[str, Numeric]
    status: Array | int = 0


class Picture(NamedTuple):
    """One sample on its mesh. y points up.

    Attributes
    ----------
    nodes, moves : (nodes, 2), m
    elements : (elements, 8), four corners anticlockwise and then the middles of the sides
    strength, shear_strain : (elements,); the first is c + σ′v·tan φ, kPa
    collapse : the movements are those of a mechanism, and so have no scale
    """

    nodes: Array
    elements: Array
    strength: Array
    shear_strain: Array
    moves: Array
    collapse: bool


@dataclass(frozen=True)
class NoOptions:
    """For a method that takes none."""


Kernel = Callable[[Problem, Any], Outcome]


@dataclass(frozen=True, kw_only=True)
class Method:
    """The kernel's docstring is the method's page in the docs: equations, limits, errors in the sources.

    Attributes
    ----------
    options : a dataclass whose fields are declared with `stochpile.model.keys`
    structure : what the method is about
    reads : the inputs that it uses, as in "load.horizontal"; "layer.su" stands for any layer's, and a section's
        name for all its keys. A study is warned of the others. None leaves the method unchecked
    unaffected_by : inputs, named in the same way, that rightly have no effect on it, each with the reason
    valid : the range of validity, in words
    bounds : the options that give the method's published `lower` and `upper` curves
    takes_deflection : it accepts `load.deflection`, so its load–deflection curve can be drawn
    takes_rake : it counts the rake of a group's piles; any other pile method draws a warning
    single_pile : in a study with a group it gets one pile's equal share of the loads; the default for a pile
    factored_loads : the loads that a model factor divides before the kernel runs; by default those across
        a pile or a group that has a lateral mode, and all of them if it gives its piles' axial forces too
    extent : the top and bottom depth of its profiles, at the means; by default the pile's
    cost : rough seconds a sample, in a few layers and with up to nine piles; it sizes blocks and subsets
    sums_trace : it reads `ground.trace` itself, so a sounding does not cut its layers into slices
    draw : for a method with a mesh, a single sample's picture. Its options are then `MeshOptions`
    cost_power : the power of the number of piles by which the cost grows beyond that
    """

    name: str
    kernel: Kernel
    title: str
    outputs: Sequence[Output]
    reference: str
    valid: str
    options: type = NoOptions
    bounds: Mapping[str, Mapping[str, object]] = field(default_factory=dict)
    takes_deflection: bool = False
    takes_rake: bool = False
    single_pile: bool = False
    factored_loads: tuple[str, ...] = ()
    extent: Callable[[Problem], tuple[Numeric, Numeric]] | None = None
    cost: float = 1e-6
    cost_power: float = 0
    structure: Structure | None = None
    reads: Sequence[str] | None = None
    unaffected_by: Mapping[str, str] = field(default_factory=dict)
    sums_trace: bool = False
    draw: Callable[..., Picture] | None = None

    @property
    def family(self) -> str:
        return self.name.partition(".")[0]

    @property
    def description(self) -> str:
        return inspect.getdoc(self.kernel) or ""

    @property
    def modes(self) -> frozenset[FailureMode]:
        return frozenset(output.of for output in self.outputs if output.of)

    @property
    def earthworks(self) -> bool:
        """Whether the ground's own weight is the load."""
        return self.structure in ("wall", "excavation", "slope")

    def factor_power(self, output: Output) -> int:
        """The power of the model factor, measured over predicted resistance, that multiplies an output."""
        if output.scaled is False or output.role == "other":
            return int(bool(output.scaled))
        if self.factored_loads:
            # Movements and safety factors have it from the divided loads; forces return to the true loads.
            return int(output.role in ("resistance", "effect"))
        if output.resists:
            return 1
        follows = not output.along and (output.role == "movement" or self.earthworks)
        return -1 if output.scaled or follows else 0

    def follows_factor(self, output: Output) -> bool:
        """Whether a model factor moves an output at all."""
        sources = [each for each in self.outputs if output.grading and each.name == output.grading.source]
        return bool(self.factored_loads) or any(map(self.factor_power, [output, *sources]))


DECLARED: dict[str, Method] = {}
_ACROSS = ("horizontal", "moment")
# Users' methods that declare no structure may rely on getting these from their family's name.
_UNDECLARED: Mapping[str, Mapping[str, object]] = {
    "lateral": {"single_pile": True, "factored_loads": _ACROSS},
    "group": {"factored_loads": _ACROSS},
    "axial": {"single_pile": True},
}


def method(name: str, **declaration: Any) -> Callable[[Kernel], Kernel]:
    """Declare a kernel `(problem, options) -> Outcome` under a name that studies can use.

    A method of your own may be declared again. The name of a built-in one draws a warning.

    Parameters
    ----------
    name : the name that studies use, as in "mine.uplift"
    declaration : the fields of `Method`, of which `title`, `outputs`, `valid` and `reference` are required
    """

    def declare(kernel: Kernel) -> Kernel:
        if not _is_ours(kernel) and (built_in := _built_in(name)):
            warnings.warn(
                f"'{name}' replaces the built-in method {built_in.name} in every study of this program. "
                f"Unless that is meant, give it a name of your own, such as mine.{name.rpartition('.')[2]}.",
                StudyWarning,
                stacklevel=2,
            )
        plain = Method(name=name, kernel=kernel, **declaration)
        DECLARED[name] = replace(plain, **{**_defaults(plain), **declaration})
        return kernel

    return declare


def _defaults(declared: Method) -> Mapping[str, Any]:
    if declared.structure is None:
        return _UNDECLARED.get(declared.family, {})
    loads: tuple[str, ...] = ()
    if declared.structure in ("pile", "group") and "lateral" in declared.modes:
        # Axial forces balance the vertical load and the moment together, so only scaling both keeps statics.
        loads = (*_ACROSS, "vertical") if "axial" in declared.modes else _ACROSS
    return {"single_pile": declared.structure == "pile", "factored_loads": loads}


def _is_ours(kernel: Kernel) -> bool:
    return getattr(kernel, "__module__", "").startswith("stochpile.")


def _built_in(name: str) -> Method | None:
    """Its family is imported first, or that would replace the user's method later."""
    family = fold(name).partition(".")[0]
    if family in FAMILIES:
        import_family(family)
    found = DECLARED.get(fold(name))
    return found if found and _is_ours(found.kernel) else None


def import_family(family: str) -> None:
    package = importlib.import_module(f"stochpile.methods.{family}")
    for module in pkgutil.iter_modules(package.__path__):
        importlib.import_module(f"{package.__name__}.{module.name}")
