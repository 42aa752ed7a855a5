"""Some of a problem's samples at a time, so that large groups fit in memory."""

import copy
from collections.abc import Callable, Mapping
from dataclasses import is_dataclass, replace
from typing import Any, TypeVar

import numpy as np

from stochpile.arrays import Array
from stochpile.methods.declaration import Outcome
from stochpile.model.notes import Notes
from stochpile.model.problem import Problem
from stochpile.model.sounding import Soundings

_Options = TypeVar("_Options")


def in_slices(
    kernel: Callable[[Problem, _Options], Outcome], problem: Problem, options: _Options, size: int
) -> Outcome:
    """The outcome of `kernel`, from calls with at most `size` samples each."""
    count = sample_count(problem, options)
    if count <= size:
        return kernel(problem, options)
    values: dict[str, Array] = {}
    status = np.zeros(count, np.int8)
    for start in range(0, count, size):
        some = slice(start, start + size)
        found = kernel(*some_samples(problem, options, some))
        status[some] = found.status
        for name, value in found.values.items():
            if name not in values:
                values[name] = np.empty((*np.shape(value)[:-1], count))
            values[name][..., some] = value
    return Outcome(values, status)


def sample_count(problem: Problem, options: object) -> int:
    count, waiting = 1, [problem.sections, options]
    while waiting:
        value = waiting.pop()
        if isinstance(value, np.ndarray):
            count = max(count, value.shape[-1]) if value.ndim else count
        elif isinstance(value, list | tuple):
            waiting.extend(value)
        elif value is None:
            continue
        elif isinstance(value, Mapping):
            waiting.extend(value.values())
        elif _is_record(value):
            waiting.extend(vars(value).values())
    return count


def some_samples(problem: Problem, options: _Options, chosen: Array | slice) -> tuple[Problem, _Options]:
    """Only the sections and options are cut; `problem.inputs` is not."""
    sections, options = _mapped((problem.sections, options), lambda array: array[..., chosen], {})
    return replace(problem, sections=sections), options


def cut_to(value: _Options, chosen: Array) -> _Options:
    """A copy of any nest of arrays whose last axis is the samples, with only the chosen ones."""
    return _mapped(value, lambda array: array[..., chosen], {})


def _is_record(value: object) -> bool:
    return is_dataclass(value) and not isinstance(value, type | Notes | Soundings)


def _mapped(value: object, change: Callable[[Array], Array], seen: dict[int, Array]) -> Any:
    """A copy with each array of samples changed. What was one array stays one, which marks it as uniform."""
    if isinstance(value, np.ndarray):
        if value.ndim and value.shape[-1] > 1 and id(value) not in seen:
            seen[id(value)] = change(value)
        return seen.get(id(value), value)
    if isinstance(value, Mapping):
        return {key: _mapped(item, change, seen) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return getattr(value, "_make", type(value))(_mapped(item, change, seen) for item in value)
    if _is_record(value):
        twin = copy.copy(value)
        vars(twin).update(_mapped(vars(value), change, seen))
        return twin
    return value
