"""Everything that the blocks so far add up to. Blocks merge in their order, so the bits never differ."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from stochpile.analysis.summaries import Summary
from stochpile.arrays import Array
from stochpile.engine.spans import Span


@dataclass(frozen=True)
class Tally:
    """As in `Block`, but from the first sample on. `kept` samples are in the store."""

    count: int
    kept: int
    summary: Summary
    statuses: Array
    failures: Array
    milestones: Array
    head: Array

    def to_arrays(self) -> dict[str, Any]:
        own = {field.name: getattr(self, field.name) for field in fields(self) if field.name != "summary"}
        summary = {field.name: getattr(self.summary, field.name) for field in fields(self.summary)}
        return own | {f"summary.{name}": value for name, value in summary.items() if value is not None}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array]) -> "Tally":
        values: dict[str, Any] = {name: value if value.ndim else int(value) for name, value in arrays.items()}
        summary = {name.removeprefix("summary."): value for name, value in values.items() if "." in name}
        return cls(
            summary=Summary(**summary), **{name: value for name, value in values.items() if "." not in name}
        )


def failures_so_far(tally: Tally | None, span: Span) -> Array:
    """At the end of each of a span's blocks."""
    if tally is None:
        return np.cumsum(span.failures, axis=0)
    return np.cumsum(np.concatenate([tally.failures[None], span.failures]), axis=0)[1:]


def added(tally: Tally | None, span: Span, marks: int) -> Tally:
    failures = failures_so_far(tally, span)
    if tally is None:
        return Tally(
            span.stop,
            span.kept.count,
            span.summary,
            span.statuses,
            failures[0],
            span.milestones[0],
            span.head,
        )
    assert span.start == tally.count
    milestones = [
        (failures[number - 1] if number else tally.failures)[..., None] + own
        for number, own in span.milestones.items()
    ]
    is_counted = span.summary.below is not None
    return Tally(
        span.stop,
        tally.kept + span.kept.count,
        tally.summary.joined(span.summary) if is_counted else tally.summary.merged(span.summary, marks),
        tally.statuses + span.statuses,
        failures[-1],
        np.concatenate([tally.milestones, *milestones], axis=-1),
        np.concatenate([tally.head, span.head], axis=-1) if span.head.shape[-1] else tally.head,
    )
