"""Dense linear equations, a sample in each lane. Rows are never exchanged, so the matrix must be near definite."""

from stochpile.numerics.lanes import Table, inline, inner


@inline
def _subtract(row: Table, table: Table, first: int, last: int, end: int) -> None:
    """Eliminate a row's entries from `first` to before `last`, in the columns before `end`."""
    for k in range(first, last):
        factor, above = row[k], table[k]
        for j in range(k + 1, end):
            row[j] -= factor * above[j]


@inner
def eliminate(table: Table) -> None:
    """Solve (n, n + cases), a matrix and its right-hand sides, which become the unknowns.

    The diagonal is left with the pivots. Two rows go together, and four pivots, to spare the memory.
    """
    size, width = len(table), len(table[0])
    for i in range(size):
        row, pair = table[i], i - i % 2
        whole = pair - pair % 4 if pair + 1 < size else 0
        for k in range(0, whole if i == pair else 0, 4):
            other, first, second, third, fourth = (
                table[i + 1],
                table[k],
                table[k + 1],
                table[k + 2],
                table[k + 3],
            )
            _subtract(row, table, k, k + 4, k + 4)
            _subtract(other, table, k, k + 4, k + 4)
            a, b, c, d = row[k], row[k + 1], row[k + 2], row[k + 3]
            e, f, g, h = other[k], other[k + 1], other[k + 2], other[k + 3]
            for j in range(k + 4, width):
                w, x, y, z = first[j], second[j], third[j], fourth[j]
                row[j] = row[j] - a * w - b * x - c * y - d * z
                other[j] = other[j] - e * w - f * x - g * y - h * z
        _subtract(row, table, whole, i, width)
        inverse = 1 / row[i]
        for j in range(i + 1, width):
            row[j] *= inverse
    for i in range(size - 2, -1, -1):
        row = table[i]
        for j in range(size, width):
            value = row[j]
            for k in range(i + 1, size):
                value -= row[k] * table[k, j]
            row[j] = value


@inline
def _exchange(table: Table, k: int, start: int, end: int) -> None:
    """Exchange the kth unknown with the kth equation's value, in these rows."""
    own, inverse = table[k], 1 / table[k, k]
    own[k] = -1.0
    for j in range(len(own)):
        own[j] *= -inverse
    for i in range(start, end):
        if i != k:
            row, factor = table[i], table[i, k]
            row[k] = 0.0
            for j in range(len(row)):
                row[j] += factor * own[j]


@inner
def invert(table: Table, size: int) -> None:
    """Replace the square in the first rows by its inverse. Four pivots go together, to spare the memory."""
    whole = size - size % 4
    for k in range(size):
        if k >= whole:
            _exchange(table, k, 0 * k, size)
            continue
        start = k - k % 4
        _exchange(table, k, start, start + 4)
        if k % 4 < 3:
            continue
        first, second, third, fourth = table[start], table[start + 1], table[start + 2], table[k]
        # Two rows at a time. An odd one out is paired with itself.
        for other in range(0, size - 4, 2):
            i, after = other + 4 * (other >= start), min(other + 1, size - 5)
            row, below = table[i], table[after + 4 * (after >= start)]
            a, b, c, d = row[start], row[start + 1], row[start + 2], row[k]
            e, f, g, h = below[start], below[start + 1], below[start + 2], below[k]
            for j in range(start, k + 1):
                row[j] = below[j] = 0.0
            for j in range(size):
                w, x, y, z = first[j], second[j], third[j], fourth[j]
                row[j], below[j] = (
                    row[j] + a * w + b * x + c * y + d * z,
                    below[j] + e * w + f * x + g * y + h * z,
                )
