"""A cut's stages of construction, each as a finished cut of its own."""

from dataclasses import replace
from functools import partial

import numpy as np

from stochpile.arrays import single
from stochpile.errors import InputError
from stochpile.methods.wall.stages import Step, construction_programme
from stochpile.model.excavation import Berm
from stochpile.model.problem import Problem


def earlier_cuts(problem: Problem) -> list[Problem]:
    """The states that `excavation.stages` passes through, less any that is the finished cut."""
    if problem.has("slope") or not problem.excavation.stages:
        return []
    mean = problem.mean
    try:
        steps = _steps(mean)
    except InputError:
        problem.warn_ignored("excavation.stages")
        return []
    cut = mean.excavation
    finished = (single(cut.depth), single(cut.water_inside(mean.ground.water_depth)), len(mean.wall.supports))
    fixed = not any(path.startswith("excavation.stages") for path in problem.varying)
    return [
        problem.changed(partial(_at_step, place=place))
        for place, step in enumerate(steps)
        if step.jacked is None
        and single(step.floor) > 0
        and not (fixed and (single(step.floor), single(step.water), len(step.held)) == finished)
    ]


def _steps(problem: Problem) -> list[Step]:
    return [step for step in construction_programme(problem, np.zeros(1)).steps if not step.passing]


def _at_step(problem: Problem, place: int) -> dict[str, object]:
    step, cut, wall = _steps(problem)[place], problem.excavation, problem.wall
    return {
        "excavation": replace(
            cut, depth=step.floor, water_depth=step.water, stages=(), berm=_berm(problem, place)
        ),
        "wall": replace(
            wall,
            embedment=None if wall.embedment is None else wall.embedment + cut.depth - step.floor,
            supports=tuple(wall.supports[index] for index in sorted(step.held)),
        ),
    }


def _berm(problem: Problem, place: int) -> Berm | None:
    """The one that the last dig left, or else as much of the finished cut's as has been laid bare."""
    step, cut = _steps(problem)[place], problem.excavation
    digs = [stage for stage in cut.stages[: step.stage] if stage.dig is not None]
    if step.stage <= len(cut.stages) and digs and digs[-1].berm is not None:
        return digs[-1].berm
    if cut.berm is None:
        return None
    return replace(cut.berm, height=np.maximum(cut.berm.height - (cut.depth - step.floor), 0))
