"""A batch of samples within one task, cut into pieces that idle threads or workers can take.

The cuts follow from the batch and the methods' declared cost alone, so who takes a piece changes no bit.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from stochpile.arrays import Array

# The same rows of several arrays.
Piece = Sequence[Array]
# From a piece to values with the samples along the last axis. It must pickle.
Work = Callable[..., Array]
# Also given about how long all the pieces take.
Helpers = Callable[[Work, Sequence[Piece], float], list[Array]]

# A call has an overhead of up to a hundred samples' work, or a millisecond, which must hardly count.
_SHORTEST, _ROWS_WANTED, _LONGEST = 0.04, 2048, 0.5
_MOST_ROWS, _MOST_NUMBERS = 2**14, 2**21
# Kernels solve this many samples as one vector, or a part of it.
_LANES = 16
_HELPERS: ContextVar[Helpers | None] = ContextVar("helpers", default=None)


@contextmanager
def helped_by(helpers: Helpers | None) -> Iterator[None]:
    token = _HELPERS.set(helpers)
    try:
        yield
    finally:
        _HELPERS.reset(token)


def in_pieces(work: Work, seconds_a_sample: float, u: Array, *more: Array) -> Array:
    """`work(u, *more)`, for standard normal numbers (samples, dimension) and any other values of those samples."""
    seconds, most = len(u) * seconds_a_sample, min(_MOST_ROWS, _MOST_NUMBERS // max(u.shape[1], 1))
    each = min(max(_ROWS_WANTED * seconds_a_sample, _SHORTEST), _LONGEST)
    count = max(int(seconds / each), -(-len(u) // most), 1)
    size = max(-(-len(u) // (count * _LANES)), 1) * _LANES
    pieces = [[own[at : at + size] for own in (u, *more)] for at in range(0, max(len(u), 1), size)]
    helpers = _HELPERS.get()
    is_worth_sharing = len(pieces) > 1 and seconds > 2 * _SHORTEST
    found = helpers(work, pieces, seconds) if helpers and is_worth_sharing else one_by_one(work, pieces)
    return found[0] if len(found) == 1 else np.concatenate(found, axis=-1)


def one_by_one(work: Work, pieces: Sequence[Piece]) -> list[Array]:
    """Arrays are laid out alike, whether or not they have travelled, since a layout can decide how sums round."""
    return [np.ascontiguousarray(work(np.asfortranarray(u), *more)) for u, *more in pieces]
