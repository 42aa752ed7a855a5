"""How close do the searches for the critical slip come to far denser ones, and how fast are they?

The dense search for circles knows nothing of the quick one: it tries a lattice of centres, with radii by depth
and through every corner and layer boundary, and random circles of every size between two points of the surface,
both ways. It then closes in on its best circles. Only the F of one circle is shared.

The dense search for any shape is that of the option `thorough` with other random steps, run twice.

    python studies/slope_search.py circles|any|thorough [slopes of each kind]
    python studies/slope_search.py speed
"""

import runpy
import sys
import time
from functools import partial
from itertools import cycle, islice
from pathlib import Path

import numpy as np

import stochpile
from stochpile.methods.slope import equilibrium, given, samples, search, solving, tables
from stochpile.methods.slope.judging import Work
from stochpile.methods.slope.section import Options, directions, mirrored, near_the_wall, section_of
from stochpile.methods.slope.tables import Section

HERE = Path(__file__).parent
KINDS, random_problem = map(runpy.run_path(str(HERE / "random_slopes.py")).get, ("KINDS", "random_problem"))
METHODS = ("ordinary", "bishop", "janbu", "spencer")
INADMISSIBLE = tables.CRACKED | tables.THROUGH_WALL


def admitted(section: Section, circles: np.ndarray, method: str, walled: bool) -> np.ndarray:
    """F of each circle; infinite where it is too shallow, or cuts rock or a wall."""
    found = solving.on_masses(
        section, given.under_circle(section, *circles.T), getattr(equilibrium, method.upper())
    )
    (x, y, radius), (entry, leave) = circles.T, found.path[0, (0, -1)]
    corners = section.surface[0, :, :2].T
    along = np.vstack([np.linspace(entry, leave, 40), np.clip(corners[0, :, None] - 1e-9, entry, leave)])
    depth = np.interp(along, *corners) - y + np.sqrt(np.maximum(radius**2 - (along - x) ** 2, 0))
    allowed = (found.remarks & INADMISSIBLE == 0) & ~np.isnan(found.factor)
    allowed &= depth.max(0) >= section.scalars[0, tables.LEAST_DEPTH]
    allowed &= np.all(found.path[1] >= np.interp(found.path[0], *section.floors[0, :, :2].T) - 1e-6, axis=0)
    if walled:
        allowed &= (entry < 0) & (leave > 0)
    return np.where(allowed, found.factor, np.inf)


def by_centres(section: Section, method: str, walled: bool, steps: int) -> float:
    corners, levels = section.surface[0, 1:-1, :2], section.rows[0, 1:-1, tables.BOTTOM]
    (left, low), (right, top) = corners.min(0), corners.max(0)
    height = top - low
    points = [*corners, *section.walls[0, :, :2], *(section.bars[0, :, :2] + np.array([0, 1e-3]))]

    def factors(x: np.ndarray, y: np.ndarray, depths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        x, y = (axis.ravel() for axis in np.meshgrid(x, y))
        radii = [y - level for level in (*depths, *levels)] + [np.hypot(x - a, y - b) for a, b in points]
        circles = np.concatenate([np.column_stack([x, y, radius]) for radius in radii])
        circles = circles[circles[:, 2] > 0]
        return admitted(section, circles, method, walled), circles

    xs, ys = np.linspace(left - height / 2, right + 1.5 * height, steps), np.geomspace(0.3, 8, steps) * height
    values, circles = factors(xs, low + ys, np.linspace(levels[-1], top, steps))
    least = values.min()
    for x, y, radius in circles[np.argsort(values)[:30:10]]:
        for size in 0.4 * height * 0.6 ** np.arange(10):
            near = np.linspace(-size, size, 7)
            values, circles = factors(x + near, y + near, y - radius + near / 2)
            (x, y, radius), least = circles[values.argmin()], min(least, values.min())
    return least


def by_chords(section: Section, method: str, walled: bool, steps: int) -> float:
    """Random circles in four bands of size; a shrinking cloud follows the best of each."""
    random, (xs, ys, along) = np.random.default_rng(0), section.surface[0].T

    def factors(trials: np.ndarray) -> np.ndarray:
        ends = trials[:, :2].T
        (x0, x1), (y0, y1) = np.interp(ends, along, xs), np.interp(ends, along, ys)
        angle = np.clip(trials[:, 2], 0.01, 1.57)
        lean, radius = 0.5 / np.tan(angle), np.hypot(x1 - x0, y1 - y0) / (2 * np.sin(angle))
        circles = np.column_stack(
            [(x0 + x1) / 2 + lean * (y0 - y1), (y0 + y1) / 2 + lean * (x1 - x0), radius]
        )
        return admitted(section, circles, method, walled)

    least, count = np.inf, 4 * steps**2
    for shortest in (0.7, 2.1, 6.3, 19):
        start, length = random.uniform(0, along[-1], count), shortest * 3 ** random.random(count)
        trials = np.column_stack([start, start + length, random.uniform(0.03, 1.4, count)])
        for size in 0.3 * 0.8 ** np.arange(steps):
            values = factors(trials)
            best, least = trials[values.argmin()], min(least, values.min())
            trials = best + size * random.normal(size=(6 * steps, 3)) * (shortest, shortest, best[2])
            trials[0] = best
    return least


def dense_circles(section: Section, method: str, steps: int = 16, clouds: bool = True) -> float:
    """Without `clouds` of random circles it is quick, but blind to small slips."""
    walled = section.walls.size > 0
    if section.surface[0, 0, tables.Y] < section.surface[0, -1, tables.Y]:
        section = mirrored(section)
    least = by_centres(section, method, walled, steps)
    if not clouds:
        return least
    least = min(least, by_chords(section, method, walled, steps))
    return least if walled else min(least, by_chords(mirrored(section), method, walled, steps))


def dense_chains(section: Section, method: str, seed: int) -> float:
    plan, found = (
        search.Search.planned(section, any_shape=True, thorough=True),
        solving.nothing(1, samples.POINTS, False),
    )
    steps = np.random.default_rng(seed).standard_normal(plan.chains.steps.shape)
    plan = plan._replace(circles=plan.circles._replace(steps=steps), chains=plan.chains._replace(steps=steps))
    samples.on_critical_slips(
        section, getattr(equilibrium, method.upper()), plan, Work.of(section, search.FINE), found
    )
    return found.factor.item()


@np.errstate(all="ignore")
def excess(
    kind: str, seed: int, method: str, slips: str = "circular", thorough: bool = False, **density: int
) -> float:
    """How far the quick search's F lies above the dense one's, as a share of it."""
    problem, code = random_problem(kind, seed), getattr(equilibrium, method.upper())
    quick = solving.weakest(
        problem, solving.Analysis(code, Options(slips=slips, thorough=thorough))
    ).factor.item()
    section = section_of(problem, Options())
    if slips == "circular":
        return quick / dense_circles(section, method, **density) - 1
    assert quick <= solving.weakest(problem, solving.Analysis(code, Options())).factor.item()
    ways = [section if way > 0 else mirrored(section) for way in directions(problem)]
    ways += near_the_wall(section)
    return quick / min(dense_chains(each, method, run) for each in ways for run in (1, 2)) - 1


def _is_valid(kind: str, seed: int) -> bool:
    try:
        random_problem(kind, seed)
    except stochpile.InputError:
        return False
    return True


def accuracy(slips: str, count: int, thorough: bool) -> None:
    """Bishop's method takes every other slope among circles, and Spencer's among any shapes."""
    turns = ("ordinary", "bishop", "janbu", "bishop", "spencer", "bishop")
    if slips == "any":
        turns = ("spencer", "morgenstern_price", "spencer", "janbu")
    print("| Ground | Slopes | Median, % | Highest, % | Over 2 % |\n|---|---|---|---|---|")
    for kind in KINDS:
        # The searches were tuned on seeds under 5000. A few seeds draw a layer that lies wholly in the air.
        seeds = islice(filter(partial(_is_valid, kind), range(5000, 6000)), count)
        found = np.array(
            [100 * excess(kind, n, method, slips, thorough) for n, method in zip(seeds, cycle(turns))]
        )
        print(f"| {kind} | {count} | {np.median(found):+.2f} | {found.max():+.2f} | {np.sum(found > 2)} |")


def speed() -> None:
    print("| Method | Slips | Samples a second |\n|---|---|---|")
    uses = [(name, "circular") for name in (*METHODS, "morgenstern_price")]
    for name, slips in (*uses, *((name, "any") for name in ("janbu", "spencer", "morgenstern_price"))):
        study = stochpile.load(
            HERE / "speed_cases" / "slopes.yaml", {"methods": [{"use": f"slope.{name}", "slips": slips}]}
        )
        u = np.random.default_rng(0).standard_normal((256 if slips == "any" else 2048, study.dimension))
        start = time.process_time()
        study.design().evaluate(u).output(f"slope.{name}", "safety_factor")
        print(f"| `slope.{name}` | {slips} | {len(u) / (time.process_time() - start):.0f} |")


if __name__ == "__main__":
    if sys.argv[1] == "speed":
        speed()
    else:
        slips = "circular" if sys.argv[1] == "circles" else "any"
        accuracy(slips, int(sys.argv[2]) if len(sys.argv) > 2 else 4, sys.argv[1] == "thorough")
