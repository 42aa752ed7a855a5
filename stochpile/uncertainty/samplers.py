"""Standard normal numbers in which sample i depends on the seed and on i alone.

Samples come in streams of fixed length, each scrambled on its own from the seed and its number.
"""

import functools
from collections.abc import Callable

import numpy as np
from scipy import special

from stochpile.arrays import Array

STREAM = 65536
_CELLS, _TAIL_CELLS = 2**13, 2**7
# The bits of a Sobol point; of its number in a stream; and of its place within a cell.
_BITS, _NUMBER_BITS, _PLACE_BITS = 30, 16, 17


def normal_block(method: str, seed: int, dimension: int, start: int, stop: int) -> Array:
    """Samples `start` to `stop`, shape (samples, dimension), each column contiguous in memory."""
    block = np.empty((dimension, stop - start))
    for stream in range(start // STREAM, -(-stop // STREAM) if dimension else 0):
        offset = stream * STREAM
        first, last = max(start, offset), min(stop, offset + STREAM)
        generator = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(stream,)))
        _RULES[method](generator, first - offset, last - offset, block[:, first - start : last - start])
    return block.T


def normal_quantile(share: Array) -> Array:
    """Φ⁻¹ of shares strictly between 0 and 1, to 10⁻⁹, by a cubic in each cell of a table."""
    u = cubic_at(_quantile_cubics(), share * _CELLS)
    tails = np.flatnonzero(np.isnan(u))
    u[tails] = special.ndtri(share[tails])
    return u


def cubic_at(cubics: Array, place: Array) -> Array:
    """A table (powers, cells) of cubics at places counted in cells. `place` is overwritten."""
    cell = place.astype(np.intp)
    place -= cell
    value = cubics[3].take(cell, mode="clip")
    for row in cubics[2::-1]:
        value *= place
        value += row.take(cell, mode="clip")
    return value


@functools.cache
def _quantile_cubics() -> Array:
    """Taylor's series from the start of each cell; NaN in the tails, where it converges too slowly."""
    u = special.ndtri(np.arange(_CELLS) / _CELLS)
    u[:_TAIL_CELLS] = u[-_TAIL_CELLS:] = np.nan
    step = np.sqrt(2 * np.pi) * np.exp(u**2 / 2) / _CELLS
    return np.array([u, step, u * step**2 / 2, (1 + 2 * u**2) * step**3 / 6])


def _sobol(generator: np.random.Generator, start: int, stop: int, out: Array) -> None:
    """The points of scipy's `qmc.Sobol`, each moved to the middle of its cell of the grid, which includes 0.

    A point is the exclusive or of a shift and of one step for each bit of its number.
    """
    shifts, steps = _scrambled(generator.spawn(1)[0], len(out))
    lows, highs = _combinations(steps[:, :8]), _combinations(steps[:, 8:]) ^ shifts[:, None]
    if start % _CELLS == 0 == stop % _CELLS:
        for row, low, high in zip(out, lows, highs, strict=True):
            rounds = high[:: _CELLS // 256][start // _CELLS : stop // _CELLS]
            _in_rounds(((high[: _CELLS // 256, None] ^ high[0]) ^ low).ravel(), rounds, row)
        return
    numbers, at_once = np.arange(start, stop), max(_CELLS // (stop - start), 1)
    for rows in (slice(first, first + at_once) for first in range(0, len(out), at_once)):
        points = highs[rows].take(numbers >> 8, axis=1) ^ lows[rows].take(numbers & 255, axis=1)
        out[rows] = normal_quantile((points.ravel() + 0.5) * 2.0**-_BITS).reshape(points.shape)


def _in_rounds(points: Array, shifts: Array, out: Array) -> None:
    """`normal_quantile` of these points under each shift, to the bit, in a third of the time.

    Each round has one point in every cell of the table. So the cubics are worked out in the table's own order,
    with no look-up, and only the results are put in the points' order.
    """
    cells, places = (points >> _PLACE_BITS).astype(np.intp), np.empty_like(points)
    places[cells] = points % 2**_PLACE_BITS
    moves = shifts >> _PLACE_BITS
    # In halves of the grid's step. The cell of a point decides its place linearly, bit by bit.
    halves = (2 * places ^ 2 * (places[moves] ^ shifts % 2**_PLACE_BITS)[:, None] + 1).astype(float)
    cubics = _cubics_by_halves()
    values = cubics[3] * halves
    for row in cubics[2:0:-1]:
        values += row
        values *= halves
    values += cubics[0]
    for tail in (slice(_TAIL_CELLS), slice(-_TAIL_CELLS, None)):
        within = halves[:, tail] * 2.0 ** -(_PLACE_BITS + 1)
        values[:, tail] = special.ndtri((np.arange(*tail.indices(_CELLS)) + within) / _CELLS)
    order = cells ^ (moves + _CELLS * np.arange(len(shifts)))[:, None]
    values.take(order.ravel(), out=out, mode="wrap")


@functools.cache
def _cubics_by_halves() -> Array:
    return _quantile_cubics() * 2.0 ** (-(_PLACE_BITS + 1) * np.arange(4)[:, None])


def _scrambled(generator: np.random.Generator, dimension: int) -> tuple[Array, Array]:
    """Matoušek's (1998) random triangular matrix and shift, drawn as scipy draws them."""
    powers = 2 ** np.arange(_BITS, dtype=np.int32)
    shifts = generator.integers(2, size=(dimension, _BITS), dtype=np.uint32) @ powers
    drawn = generator.integers(2, size=(dimension, _BITS, _BITS), dtype=np.uint32)[..., :_NUMBER_BITS]
    columns = powers[::-1] @ np.tril(drawn, -1) + powers[::-1][:_NUMBER_BITS]
    steps = np.bitwise_xor.reduce(_plain_steps(dimension) * columns[:, None], axis=2)
    return shifts.astype(np.int32), steps.astype(np.int32)


@functools.lru_cache(maxsize=16)
def _plain_steps(dimension: int) -> Array:
    """The leading bits of the unscrambled points number 1, 2, 4, …, as (dimension, points, bits)."""
    from scipy.stats import qmc

    engine, points = qmc.Sobol(dimension, scramble=False), []
    for bit in range(_NUMBER_BITS):
        if skipped := 2**bit - engine.num_generated:
            engine.fast_forward(skipped)
        points.append(engine.random(1)[0])
    return (np.transpose(points)[..., None] * 2.0 ** np.arange(1, _NUMBER_BITS + 1) % 2).astype(np.int8)


def _combinations(steps: Array) -> Array:
    """For each row, the exclusive or of every choice of its steps, in the order of binary numbers."""
    found = np.zeros((len(steps), 1), steps.dtype)
    for step in steps.T:
        found = np.concatenate([found, found ^ step[:, None]], axis=1)
    return found


def _latin_hypercube(generator: np.random.Generator, start: int, stop: int, out: Array) -> None:
    """Grown by doubling, so that the first 2, 4, 8, … points are each a Latin hypercube."""
    points = generator.random((len(out), 1))
    while points.shape[1] < stop:
        strata = 2 * points.shape[1]
        empty_halves = generator.permuted((points * strata).astype(np.int64) ^ 1, axis=1)
        within = generator.uniform(1e-9, 1 - 1e-9, points.shape)
        points = np.hstack([points, (empty_halves + within) / strata])
    for row, shares in zip(out, points, strict=True):
        row[:] = normal_quantile(shares[start:stop])


def _random(generator: np.random.Generator, start: int, stop: int, out: Array) -> None:
    out[:] = generator.standard_normal((stop, len(out)))[start:].T


# Each fills (dimension, samples) with a stream's normals from a start to a stop.
_RULES: dict[str, Callable[[np.random.Generator, int, int, Array], None]] = {
    "sobol": _sobol,
    "latin_hypercube": _latin_hypercube,
    "random": _random,
}
SAMPLING_METHODS = tuple(_RULES)
