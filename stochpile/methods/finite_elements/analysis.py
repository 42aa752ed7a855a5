"""The frame of a finite-element method: a model made once at the means, and samples taken through it in portions."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import ClassVar, Generic, Self, TypeVar, cast

import numpy as np

from stochpile.arrays import Array
from stochpile.errors import InputError
from stochpile.methods.declaration import Outcome, Picture
from stochpile.methods.status import Status
from stochpile.methods.wall.soil import Drainage
from stochpile.model.ground import Beside
from stochpile.model.keys import choice
from stochpile.model.notes import Notes
from stochpile.model.problem import Problem

# Elements along each side, over those of the default mesh. The last serves only to judge the fine one.
_DENSITIES = {"coarse": 0.6, "medium": 1.0, "fine": 1.6, "finest": 2.3}
_MOST_ELEMENTS = 4000  # on the default mesh
_POINTS_AT_ONCE = 200_000
_MODELS_KEPT = 8


@dataclass(frozen=True, kw_only=True)
class MeshOptions(Drainage):
    mesh: str = choice("Fineness of the mesh", "coarse", "medium", "fine", default="medium")

    @property
    def density(self) -> float:
        return _DENSITIES[self.mesh]


def finer_than(mesh: str) -> tuple[str, float]:
    """The next mesh, and the whole error over the change to it, for an error that is proportional to size."""
    finer = list(_DENSITIES)[list(_DENSITIES).index(mesh) + 1]
    return finer, 1 / (1 - _DENSITIES[mesh] / _DENSITIES[finer])


_Options = TypeVar("_Options", bound=MeshOptions)
_Part = TypeVar("_Part")


class Model(ABC, Generic[_Options]):
    """A mesh, its metric and a first solution. They rest on the means, and on no option that can be random."""

    _kept: ClassVar[dict[bytes, object]] = {}
    elements: int

    @abstractmethod
    def __init__(self, mean: Problem, options: _Options) -> None: ...

    @abstractmethod
    def outcome(self, problem: Problem, options: _Options) -> Outcome:
        """Of a portion of the samples."""

    @abstractmethod
    def picture(self, problem: Problem, options: _Options) -> Picture:
        """Of a single sample."""

    @classmethod
    def of(cls, problem: Problem, options: _Options) -> Self:
        """At the means it is always made anew, since that is how the study gathers its notes."""
        if problem.at_means:
            return cls(problem, options)
        plain = [value for value in vars(options).values() if not isinstance(value, np.ndarray)]
        leaves = (cls.__module__, plain, sorted(problem.varying), *_leaves(problem.mean.sections))
        parts = (leaf.tobytes() if isinstance(leaf, np.ndarray) else repr(leaf).encode() for leaf in leaves)
        key = hashlib.sha256(b"|".join(parts)).digest()
        cls._kept[key] = model = cls._kept.pop(key, None) or cls(problem.mean, options)
        for old in list(cls._kept)[:-_MODELS_KEPT]:
            cls._kept.pop(old, None)
        return cast(Self, model)

    @classmethod
    def analyse(cls, problem: Problem, options: _Options) -> Outcome:
        problem = _with_replaced_as_varying(problem)
        model, given = cls.of(problem, options), (problem.sections, options)
        if problem.at_means:
            return model.outcome(problem, options)
        count = max(leaf.shape[-1] for leaf in _leaves(given) if isinstance(leaf, np.ndarray) and leaf.ndim)
        size = 16 * max(_POINTS_AT_ONCE // (64 * model.elements), 1)
        if count <= size:
            return model.outcome(problem, options)
        found = []
        for start in range(0, count, size):
            sections, own = _portion(given, slice(start, start + size), {})
            found.append((model.outcome(replace(problem, sections=sections), own), min(size, count - start)))

        def joined(read: Callable[[Outcome], object]) -> Array:
            parts = [(np.atleast_1d(np.asarray(read(outcome))), n) for outcome, n in found]
            return np.concatenate([np.broadcast_to(part, (*part.shape[:-1], n)) for part, n in parts], -1)

        values = {name: joined(lambda o, name=name: o.values[name]) for name in found[0][0].values}  # type: ignore[misc]
        return Outcome(values, joined(lambda outcome: outcome.status))

    @classmethod
    def draw(cls, problem: Problem, options: _Options) -> Picture:
        return cls.of(problem, options).picture(problem, options)


def require_size(elements: int, options: MeshOptions) -> int:
    if elements > _MOST_ELEMENTS * max(options.density, 1) ** 2:
        raise InputError(
            f"the section needs {elements} elements, which is too many. Give fewer layers, or lines of fewer "
            "points, or use 'mesh: coarse'.",
            "site.layers",
        )
    return elements


def or_unsolved(status: Array, solved: Array) -> Array:
    """A sample that is known to fail needs no solution."""
    return np.where(solved | (status >= Status.COLLAPSED), status, np.int8(Status.UNSOLVED))


def _with_replaced_as_varying(problem: Problem) -> Problem:
    """Evidence may be seen under a load that the design lacks, and the model must be made ready for it."""
    mean = problem.mean
    fixed = problem.inputs.keys() - problem.varying
    replaced = {path for path in fixed if np.any(problem.inputs[path] != mean.inputs.get(path))}
    if problem.at_means or not replaced:
        return problem
    varying = problem.varying | replaced
    return replace(problem, varying=varying, means=replace(mean, varying=varying))


def _leaves(part: object) -> Iterator[object]:
    if isinstance(part, Beside):
        yield part.x.tobytes()
        yield from _leaves(part.given)
    elif isinstance(part, Mapping):
        for key, value in part.items():
            yield key
            yield from _leaves(value)
    elif isinstance(part, tuple | list):
        for value in part:
            yield from _leaves(value)
    elif is_dataclass(part) and not isinstance(part, Notes):
        yield from _leaves([vars(part)[field.name] for field in fields(part) if field.init])
    elif not isinstance(part, Notes):
        yield part


def _portion(part: _Part, samples: slice, done: dict[int, Array]) -> _Part:
    """`done` keeps arrays that were one the same, which is how a layer tells that a property is uniform."""
    found: object = part
    if isinstance(part, np.ndarray):
        found = done.setdefault(id(part), part[..., samples]) if part.ndim and part.shape[-1] > 1 else part
    elif isinstance(part, Beside):
        found = Beside(part.x, _portion(part.given, samples, done))
    elif isinstance(part, Mapping):
        found = {key: _portion(value, samples, done) for key, value in part.items()}
    elif isinstance(part, tuple | list):
        found = getattr(part, "_make", type(part))(_portion(value, samples, done) for value in part)
    elif is_dataclass(part) and not isinstance(part, Notes | type):
        own = {field.name: vars(part)[field.name] for field in fields(part) if field.init}
        found = replace(part, **_portion(own, samples, done))
    return cast(_Part, found)
