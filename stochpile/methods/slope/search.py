"""The search for the critical slip. Compiled.

Coarse sets of trials give seeds, which race: all are improved a little, and the best few further. The whole
slope and its local slips have their own seeds, since either could otherwise crowd the other out. A search for
any shape goes on from the best circles and from blocks that slide on each floor, and halves their pieces twice.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from stochpile.arrays import Array
from stochpile.methods.slope.descent import Heat, Seeds, copy, evolve
from stochpile.methods.slope.equilibrium import BISHOP, JANBU_CORRECTED, SPENCER
from stochpile.methods.slope.judging import (
    FACTOR,
    LEAST_VALUE,
    MOST_PIECES,
    Task,
    Work,
    judge,
    unknowns,
)
from stochpile.methods.slope.seeding import refine, spread
from stochpile.methods.slope.tables import FIRST_ENTRY, Section, Site, integer
from stochpile.methods.slope.trials import (
    BLOCK_PIECES,
    ENTRY,
    EXIT,
    FLOOR,
    LAST_EXIT,
    LOWEST,
    RANK,
    VALUE,
    first_blocks,
    first_circles,
)
from stochpile.numerics.lanes import allocating, inline, inner, table

FINE = 160  # slices
ON_CIRCLES = (
    Heat(0, 8, 0, 3, 0.07, 1e-4, 8, 5, 1.12, rough=True),
    Heat(0, 12, 3, 7, 0.0, 1e-3, 40, 3, 1.02, rough=True),
    Heat(0, 18, 7, 9, 0.022, 1e-4, 18, 1, 1.0),
    Heat(0, 32, 9, 25, 0.0, 3e-5, FINE, 1, 1.0),
)
_FURTHER = tuple(
    Heat(16, 96, start, start + 90, 0.005, 1e-4, FINE, 1, 1.0, if_unsettled=True) for start in (0, 90, 180)
)
ON_CHAINS = (
    Heat(4, 16, 0, 7, 0.045, 1e-4, 16, 8, 1.6, rough=True),
    Heat(4, 16, 7, 17, 0.0, 1e-3, 32, 4, 1.25),
    Heat(8, 16, 0, 22, 0.014, 1e-4, 32, 2, 1.08),
    Heat(8, 16, 22, 38, 0.0, 1e-4, 48, 1, 1.0),
    Heat(16, 16, 0, 80, 0.005, 1e-4, 48, 1, 1.0),
    Heat(16, 32, 80, 115, 0.002, 1e-4, FINE, 1, 1.0),
    *_FURTHER,
)
# Walls and bars put steps and creases into F, along which a chain creeps slowly.
ON_HELD_CHAINS = (
    Heat(4, 16, 0, 6, 0.045, 1e-4, 16, 7, 1.6, rough=True),
    Heat(4, 16, 6, 16, 0.0, 1e-3, 32, 4, 1.3, rough=True),
    Heat(8, 16, 0, 24, 0.012, 1e-4, 32, 3, 1.2),
    Heat(8, 16, 24, 44, 0.0, 1e-4, 48, 3, 1.12),
    Heat(16, 16, 0, 40, 0.006, 1e-4, 48, 1, 1.0),
    Heat(16, 16, 40, 180, 0.0, 5e-5, 48, 1, 1.0),
    Heat(16, 48, 180, 260, 0.003, 5e-5, FINE, 1, 1.0),
    *_FURTHER,
)
THOROUGH = (
    Heat(0, 24, 0, 10, 0.07, 1e-5, 64, 20, 1.5, rough=True),
    Heat(0, 24, 10, 20, 0.0, 1e-5, 96, 10, 1.2, rough=True),
    Heat(0, 48, 20, 60, 0.02, 1e-6, FINE, 3, 1.05),
    Heat(4, 16, 0, 20, 0.04, 1e-5, 16, 20, 1.6),
    Heat(4, 16, 20, 60, 0.0, 1e-5, 64, 8, 1.3),
    Heat(8, 32, 0, 80, 0.01, 1e-6, 32, 4, 1.15),
    Heat(8, 32, 80, 200, 0.0, 1e-6, 64, 3, 1.08),
    Heat(16, 48, 0, 100, 0.005, 1e-6, 64, 1, 1.0),
    Heat(16, 48, 100, 500, 0.0, 1e-6, FINE, 1, 1.0),
    *_FURTHER,
)
# A seed whose F is this many times the best so far is not worth improving.
_HOPELESS = 1.5
# A slip has settled if neither its last heat nor finer slices have changed its value by this share.
_SETTLED = 0.01
# Close behind a wall there may be no room for a fair chain; none stands whose value is over this multiple of its F.
_CRAMPED = 1.1
_CIRCLES_TO_CHAINS = 3
_FINALISTS = 8  # no more than the fewest lanes


class Search(NamedTuple):
    """Room for the seeds of circles and of chains, and the plan.

    Attributes
    ----------
    heats : each row is a `Heat`
    seeds : how many start: circles of the whole slope, local ones, and blocks
    alike : circles, and blocks, that differ by less than these shares of their length give one seed
    """

    circles: Seeds
    chains: Seeds
    heats: Array
    seeds: tuple[int, int, int]
    alike: tuple[float, float]

    @classmethod
    def of(
        cls,
        heats: Sequence[Heat],
        seeds: tuple[int, int, int] = (6, 4, 12),
        alike: tuple[float, float] = (0.55, 0.4),
    ) -> "Search":
        chains = Seeds.of(seeds[2] + _CIRCLES_TO_CHAINS + 1, 2 * MOST_PIECES)
        return cls(Seeds.of(seeds[0] + seeds[1] + 1, 3), chains, np.array(heats, float), seeds, alike)

    @classmethod
    def planned(cls, section: Section, any_shape: bool, thorough: bool) -> "Search":
        if thorough:
            heats = [heat for heat in THOROUGH if any_shape or not heat.pieces]
            return cls.of(heats, (18, 10, 27), (0.4, 0.3))
        held = section.walls.size + section.bars.size > 0 and not section.scalars[:, FIRST_ENTRY].any()
        return cls.of(ON_CIRCLES + (ON_HELD_CHAINS if held else ON_CHAINS) * any_shape)


@allocating
def critical(section: Section, site: Site, method: int, kh: float, search: Search, work: Work) -> bool:
    """Leave the least safe slip in `work`, finely sliced; and say whether there is one."""
    (trials, first_local), seeds = first_circles(section), search.circles
    for at in range(len(seeds.best)):
        seeds.best[at, VALUE] = math.inf
    # The last rows keep the best circle and the best chain so far, which a later heat might lose.
    circle, chain = search.circles.best[-1:], search.chains.best[-1:]
    on_circle = Task(method, kh, integer(0), integer(FINE))
    chain[0, VALUE] = circle[0, VALUE] = to_beat = math.inf
    task = Task(_without_shear(method, integer(0)), kh, integer(0), integer(search.heats[0, 1]))
    judge(site, task, trials, work)
    count = _pick(trials[:first_local], math.inf, search.alike[0], seeds, integer(0), search.seeds[0])
    count = _pick(
        trials[first_local:], _HOPELESS * seeds.best[0, VALUE], search.alike[0], seeds, count, search.seeds[1]
    )
    in_place = settled = False
    for place in range(len(search.heats)):
        heat, last = _heat(search.heats[place]), task
        if heat.if_unsettled and settled:
            break
        task = Task(
            _without_shear(method, heat.pieces) if heat.rough else method, kh, heat.pieces, heat.slices
        )
        if heat.pieces > last.pieces:
            seeds, sources = search.chains, circle
            if last.pieces == 0:
                blocks = np.empty((len(trials) * (site.floors.shape[1] + 1), ENTRY + 2 * BLOCK_PIECES))
                blocks = blocks[: first_blocks(section, trials, blocks)]
                judge(site, task, blocks, work)
                ceiling, sources = 2 * _HOPELESS * circle[0, VALUE], search.circles.best[:_CIRCLES_TO_CHAINS]
                count = _pick(blocks, ceiling, search.alike[1], seeds, integer(0), search.seeds[2])
            for at in range(count if last.pieces else 0):
                refine(site, last, seeds.best[at : at + 1], heat.pieces, seeds.best[at], seeds.cloud, work)
            plain = Task(task.method, kh, integer(0), heat.slices)
            for at in range(len(sources)):
                if sources[at, VALUE] < math.inf:
                    refine(
                        site, plain, sources[at : at + 1], heat.pieces, seeds.best[count], seeds.cloud, work
                    )
                    count += 1
        count, settled = _race(site, task, method, seeds, count, heat, work)
        in_place, kept = count > 0 and heat.ranked_on == FINE and heat.kept == 1, seeds.best[-1]
        if in_place or (
            count and heat.ranked_on > heat.slices and _may_stand(heat) and seeds.best[0, VALUE] < kept[VALUE]
        ):
            copy(seeds.best[0], kept)
        last_of_circles = heat.pieces == 0 and (
            place + 1 == len(search.heats) or search.heats[place + 1, 0] > 0
        )
        if last_of_circles and circle[0, VALUE] < math.inf:
            if not in_place:
                judge(site, on_circle, circle, work)
            to_beat = work.found[FACTOR, 0] * (1 - 1e-6)
    if chain[0, VALUE] < math.inf and not in_place:
        judge(site, Task(method, kh, task.pieces, integer(FINE)), chain, work)
    factor = work.found[FACTOR, 0] if chain[0, VALUE] < math.inf else math.inf
    if site.scalars[FIRST_ENTRY] > 0 and chain[0, VALUE] > _CRAMPED * (factor + LEAST_VALUE):
        factor = math.inf
    # Penalties only steer the search: the best chain stands if it is less safe than the circle.
    if factor < to_beat:
        return True
    if task.pieces and to_beat < math.inf:
        judge(site, on_circle, circle, work)
    return to_beat < math.inf


@inline
def _without_shear(method: int, pieces: int) -> int:
    return method if method < SPENCER else JANBU_CORRECTED if pieces else BISHOP


@inline
def _heat(row: Array) -> Heat:
    return Heat(
        int(row[0]),
        int(row[1]),
        int(row[2]),
        int(row[3]),
        row[4],
        row[5],
        int(row[6]),
        int(row[7]),
        row[8],
        row[9] > 0,
        row[10] > 0,
    )


@inline
def _may_stand(heat: Heat) -> bool:
    """A few long pieces may have corners that are too sharp for any slip."""
    return heat.pieces == 0 or heat.pieces == MOST_PIECES


@inline
def _apart(first: Array, second: Array) -> float:
    """How unlike two trials are, as a share of the length of the first."""
    gap = abs(first[ENTRY] - second[ENTRY]) + abs(first[EXIT] - second[EXIT])
    return (gap + 3 * abs(first[LOWEST] - second[LOWEST])) * (1 / (first[EXIT] - first[ENTRY]))


@inner
def _pick(trials: Array, ceiling: float, near: float, seeds: Seeds, count: int, more: int) -> int:
    """Add the best trials to the seeds, leaving out those that would lead to the same minimum as a better one."""
    chosen = 0
    for row in range(len(trials)):
        trials[row, RANK] = trials[row, VALUE]
        chosen = row if trials[row, VALUE] < trials[chosen, VALUE] else chosen
    for _ in range(more if len(trials) else 0):
        if not trials[chosen, RANK] < ceiling:
            break
        seed, lowest = seeds.best[count], math.inf
        copy(trials[chosen], seed)
        ceiling, count = min(ceiling, _HOPELESS * seed[VALUE]), count + 1
        for row in range(len(trials)):
            own = trials[row]
            alike = (own[FLOOR] == seed[FLOOR]) & (own[LAST_EXIT] == seed[LAST_EXIT])
            own[RANK] = math.inf if _apart(seed, own) < (near if alike else 1e-9) else own[RANK]
            chosen, lowest = (row, own[RANK]) if own[RANK] < lowest else (chosen, lowest)
    return count


@inner
def _race(
    site: Site, task: Task, method: int, seeds: Seeds, count: int, heat: Heat, work: Work
) -> tuple[int, bool]:
    """Improve each seed and put them in order. Returns how many stay in the race, and whether the first has settled."""
    judge(site, task, seeds.best[:count], work)
    start = seeds.best[0, VALUE]
    for at in range(count):
        if heat.spread > 0:
            spread(site, task, seeds, at, heat.spread, work)
        evolve(site, task, seeds, at, heat, work)
    finer, coarse = Task(method, task.kh, task.pieces, heat.ranked_on), seeds.best[0, VALUE]
    if heat.ranked_on == FINE and heat.kept == 1:
        count = _settle(site, finer, seeds, count, work)
    elif heat.ranked_on > heat.slices:
        judge(site, finer, seeds.best[:count], work)
    settled = not max(start - coarse, abs(seeds.best[0, VALUE] - coarse)) > _SETTLED * coarse
    for at in range(min(count, heat.kept)):
        chosen, earlier = at, seeds.best[max(at - 1, 0)]
        for other in range(at, count):
            own = seeds.best[other]
            if at > 0 and earlier[FLOOR] == own[FLOOR] and _apart(earlier, own) < 0.05:
                own[VALUE] = math.inf
            chosen = other if own[VALUE] < seeds.best[chosen, VALUE] else chosen
        if chosen != at:
            _swap(seeds.best[at], seeds.best[chosen])
            _swap(seeds.centre[at], seeds.centre[chosen])
            axes = table(seeds.axes)
            for axis in range(unknowns(task)):
                for block in range(seeds.axes.shape[2]):
                    first = axes[at, axis, block]
                    axes[at, axis, block], axes[chosen, axis, block] = axes[chosen, axis, block], first
        if seeds.best[at, VALUE] == math.inf or seeds.best[at, VALUE] > heat.within * seeds.best[0, VALUE]:
            return at, settled
    return min(count, heat.kept), settled


@inline
def _settle(site: Site, task: Task, seeds: Seeds, count: int, work: Work) -> int:
    """Keep one seed, and leave its slip in `work`.

    The best of the earlier heats and some of the last cloud are judged too, at no further cost.
    """
    finalists, chosen = seeds.cloud[:_FINALISTS], 0
    if count == 0:
        return 0
    for row in range(min(count, _FINALISTS - 1)):
        copy(seeds.best[row], finalists[row])
    copy(seeds.best[-1], finalists[-1])
    if finalists[-1, VALUE] == math.inf:
        copy(finalists[0], finalists[-1])
    judge(site, task, finalists, work)
    for row in range(1, _FINALISTS):
        if finalists[row, VALUE] < (1.0 if row < count else 0.9995) * finalists[chosen, VALUE]:
            chosen = row
    copy(finalists[chosen], seeds.best[0])
    for row in range(len(work.found)):
        table(work.found)[row] = work.found[row, chosen]
    for node in range(task.slices + 1):
        for axis in range(2):
            table(work.nodes)[node, axis] = work.nodes[node, axis, chosen]
    return 1


@inner
def _swap(first: Array, second: Array) -> None:
    for column in range(len(first)):
        first[column], second[column] = second[column], first[column]
