"""Mindlin's displacements between the points of all piles, compiled, with a pair of piles in each lane."""

from stochpile.arrays import Array
from stochpile.compiled import jit
from stochpile.methods.mindlin import horizontal_load, vertical_load
from stochpile.numerics.lanes import WIDTH, Table, inner, lanes, table, where


@inner
def _gather(values: Array, piles: Array, first: int, into: Array) -> None:
    """Fill (m, n, WIDTH) from (piles, m, n); the last pair fills any spare lanes."""
    for lane in range(WIDTH):
        own = values[piles[min(first + lane, len(piles) - 1)]]
        for i in range(own.shape[0]):
            for j in range(own.shape[1]):
                into[i, j, lane] = own[i, j]


@inner
def _fill(
    plans: Table, directions: Table, depth: Array, poisson: Array, diameter: float, unit: Table
) -> None:
    """`unit[k, n, a, b]` is the movement of channel k at a, under a force on the other pile's n at b, for G = 1."""
    for a in range(len(depth)):
        for b in range(len(depth)):
            x, y, z, c = plans[0, a, 0] - plans[1, b, 0], plans[0, a, 1] - plans[1, b, 1], depth[a], depth[b]
            # Only in a sample whose piles run into each other.
            inside = x * x + y * y + (z - c) * (z - c) < 0.25 * diameter * diameter
            x, y, nu = where(inside, diameter / 2, x), where(inside, 0.0, y), (poisson[a] + poisson[b]) / 2
            xx, yx, zx = horizontal_load(x, y, z, c, 1.0, nu)  # type: ignore[arg-type]
            yy, xy, zy = horizontal_load(y, x, z, c, 1.0, nu)  # type: ignore[arg-type]
            xz, yz, zz = vertical_load(x, y, z, c, 1.0, nu)  # type: ignore[arg-type]
            for n in range(len(unit)):
                px, py, pz = directions[1, n, 0], directions[1, n, 1], directions[1, n, 2]
                ux, uy, uz = (
                    px * xx + py * xy + pz * xz,
                    px * yx + py * yy + pz * yz,
                    px * zx + py * zy + pz * zz,
                )
                for k in range(len(unit)):
                    unit[k, n, a, b] = (
                        directions[0, k, 0] * ux + directions[0, k, 1] * uy + directions[0, k, 2] * uz
                    )


@inner
def _project(unit: Table, softness: Array, left: Array, right: Array, row: Table, into: Table) -> None:
    """What the terms of one channel do to those of another. `softness` is 1/G between each two points."""
    points, terms = left.shape
    for s in range(terms):
        for t in range(terms):
            into[s, t] = 0.0
    for a in range(points):
        for b in range(points):
            row[b] = unit[a, b] * softness[a, b]
        # Two terms at once, as one sum would wait on itself.
        for t in range(0, terms, 2):
            half, other, after = lanes(0.0), lanes(0.0), min(t + 1, terms - 1)
            for b in range(points):
                half, other = half + row[b] * right[b, t], other + row[b] * right[b, after]
            for s in range(terms):
                into[s, t] += left[a, s] * half
                if after > t:
                    into[s, after] += left[a, s] * other


@jit()
def between_piles(
    plan: Array,
    depth: Array,
    softness: Array,
    poisson: Array,
    directions: Array,
    forces: Array,
    diameter: Array,
    pairs: Array,
    fresh: Array,
    room: tuple[Array, Array, Array, Array],
    found: Array,
) -> None:
    """Fill `found` (samples, batches of pairs, channels, channels, terms, terms, WIDTH).

    The arrays are those of `interaction.Points`. `pairs` has the moved piles and the pushing ones. A sample that is
    not `fresh` differs from the one before only by its moduli.
    """
    plans, aims, unit, row = room
    for batch in range(found.shape[1]):
        for s in range(len(found)):
            if fresh[s]:
                for side in range(2):
                    _gather(plan[s], pairs[side], batch * WIDTH, plans[side])
                    _gather(directions[s], pairs[side], batch * WIDTH, aims[side])
                _fill(table(plans), table(aims), depth[s], poisson[s], diameter[s], table(unit))
            for k in range(len(forces)):
                for n in range(len(forces)):
                    into = table(found)[s, batch, k, n]
                    _project(table(unit)[k, n], softness[s], forces[k], forces[n], table(row), into)
