"""Dense linear equations, a sample in each lane. Rows are never exchanged, so the matrix must be near definite."""

from stochpile.numerics.lanes import Table, inline, inner


@inline
def _subtract(row: Table, table: Table, k: int, start: int, end: int) -> None:
    """Take row[k + i] times row k + i of the table, for i up to 4, from these columns of a row."""
    a, b, c, d = row[k], row[k + 1], row[k + 2], row[k + 3]
    first, second, third, fourth = table[k], table[k + 1], table[k + 2], table[k + 3]
    for j in range(start, end):
        row[j] = row[j] - a * first[j] - b * second[j] - c * third[j] - d * fourth[j]


@inner
def eliminate(table: Table) -> None:
    """Solve (n, n + cases), a matrix and its right-hand sides, which become the unknowns.

    The diagonal is left with the pivots.
    """
    size, width = len(table), len(table[0])
    for i in range(size):
        row, whole = table[i], i - i % 4
        for k in range(i):
            factor, above = row[k], table[k]
            for j in range(k + 1, k - k % 4 + 4 if k < whole else width):
                row[j] -= factor * above[j]
            if k % 4 == 3:
                _subtract(row, table, k - 3, k + 1, width)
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
        for i in range(size):
            if not start <= i <= k:
                row = table[i]
                a, b, c, d = row[start], row[start + 1], row[start + 2], row[k]
                row[start] = row[start + 1] = row[start + 2] = row[k] = 0.0
                for j in range(size):
                    row[j] = row[j] + a * first[j] + b * second[j] + c * third[j] + d * fourth[j]
