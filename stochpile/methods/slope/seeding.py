"""How a search passes from one kind of trial to the next, and starts the cloud round a seed. Compiled."""

import math

from stochpile.arrays import Array
from stochpile.methods.slope.descent import Seeds, copy
from stochpile.methods.slope.judging import Task, Work, judge, unknowns
from stochpile.methods.slope.polylines import DEPTH
from stochpile.methods.slope.tables import Site, X, Y
from stochpile.methods.slope.trials import BLOCK_PIECES, CORNERS, ENTRY, EXIT, VALUE
from stochpile.numerics.lanes import WIDTH, inline, inner, table


@inner
def refine(site: Site, task: Task, trial: Array, pieces: int, into: Array, cloud: Array, work: Work) -> None:
    """A chain of more pieces along the slip of a trial, which is a table of one row; rounded, if that is better."""
    judge(site, Task(task.method, task.kh, task.pieces, pieces), trial, work)
    nodes = work.nodes
    for row in range(len(cloud)):
        copy(trial[0], cloud[row])
        for corner in range(1, pieces):
            x, y = nodes[corner, X, 0], nodes[corner, Y, 0]
            if task.pieces and corner % 2:
                # The least of the turns at a piece's ends, so that a straight run beside a kink stays straight.
                run, rise = nodes[corner + 1, X, 0] - x, nodes[corner + 1, Y, 0] - y
                turn = math.inf
                for other in (corner - 2, corner + 1):
                    if 0 <= other < pieces:
                        along, up = (
                            nodes[other + 1, X, 0] - nodes[other, X, 0],
                            nodes[other + 1, Y, 0] - nodes[other, Y, 0],
                        )
                        sin = (run * up - rise * along) / (math.hypot(run, rise) * math.hypot(along, up))
                        turn = min(turn, sin if other > corner else -sin)
                bulge = turn * (row % 4) / 8
                x, y = x + bulge * rise, y - bulge * run
            cloud[row, CORNERS + 2 * corner - 2], cloud[row, CORNERS + 2 * corner - 1] = x, y
        for _ in range((row // 4) ** 2):
            _smooth(cloud[row], nodes, pieces)
    judge(site, Task(task.method, task.kh, pieces, 2 * pieces), cloud, work)
    best = 0
    for row in range(len(cloud)):
        best = row if cloud[row, VALUE] < cloud[best, VALUE] else best
    copy(cloud[best], into)


@inline
def _smooth(trial: Array, nodes: Array, pieces: int) -> None:
    """Move each corner a quarter of the way to the middle of its neighbours."""
    for axis in (X, Y):
        before = nodes[0, axis, 0]
        for corner in range(1, pieces):
            at = CORNERS + 2 * corner - 2 + axis
            after = trial[at + 2] if corner + 1 < pieces else nodes[pieces, axis, 0]
            before, trial[at] = trial[at], 0.75 * trial[at] + 0.125 * (before + after)


@inner
def spread(site: Site, task: Task, seeds: Seeds, at: int, share: float, work: Work) -> None:
    """Start a seed's cloud, with a size that is a share of the slip's length.

    A chain's cloud moves its corners along the slip and across it, in tents of every width, as a string vibrates.
    An end that moves stretches the slip from its deepest corner, which therefore stays under a wall.
    """
    best, axes, pieces = seeds.best[at], seeds.axes[at], task.pieces
    size = share * (best[EXIT] - best[ENTRY])
    for axis in range(unknowns(task)):
        seeds.centre[at, axis] = best[ENTRY + axis]
        for block in range(axes.shape[1]):
            table(axes)[axis, block] = 0.0
    axes[0, 0, 0] = axes[1, 0, 1] = size
    if pieces == 0:
        axes[2, 0, 2] = 1.7 * share
        return
    judge(site, task, seeds.best[at : at + 1], work)
    corners = work.corners
    deepest, sliding = 1, 0.5 if pieces > BLOCK_PIECES else 1.0
    for corner in range(2, pieces):
        deepest = corner if corners[corner, DEPTH, 0] > corners[deepest, DEPTH, 0] else deepest
    for peak in range(1, pieces):
        block, lane, reach = 2 * peak // WIDTH, 2 * peak % WIDTH, peak & -peak
        for end in range(2):
            pivot, tip = corners[deepest, X, 0], corners[end * pieces, X, 0]
            stretch = max((corners[peak, X, 0] - pivot) / (tip - pivot), 0.0)
            axes[end, block, lane] = size * stretch if stretch < math.inf else 0.0
        height = size * (2 * reach / pieces) ** 0.55
        for corner in range(peak - reach + 1, peak + reach):
            run = corners[corner + 1, X, 0] - corners[corner - 1, X, 0]
            rise = corners[corner + 1, Y, 0] - corners[corner - 1, Y, 0]
            tent = height * (1 - abs(corner - peak) / reach) / math.sqrt(run * run + rise * rise)
            along, across, lane = (
                axes[2 * peak, 2 * corner // WIDTH],
                axes[2 * peak + 1, 2 * corner // WIDTH],
                2 * corner % WIDTH,
            )
            if tent < math.inf:
                along[lane], along[lane + 1] = sliding * tent * run, sliding * tent * rise
                across[lane], across[lane + 1] = -0.45 * tent * rise, 0.45 * tent * run
