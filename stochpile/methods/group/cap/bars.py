"""The piles along their axes: t–z springs or a linear one, in ground that may move."""

import copy
from dataclasses import replace
from functools import cached_property, reduce

import numpy as np

from stochpile.arrays import Array
from stochpile.errors import InputError
from stochpile.methods.along_pile import Actions, value_at
from stochpile.methods.axial.load_transfer import BASE_CURVE, SHAFT_CURVE
from stochpile.methods.axial.section import compliance
from stochpile.methods.axial.springs import Response, Springs, pile_springs
from stochpile.methods.group.cap import modes
from stochpile.methods.group.cap.options import Options
from stochpile.methods.group.slicing import cut_to
from stochpile.model.problem import Problem

_EVENLY = (np.arange(32)[:, None] + 0.5) / 32


def _springs(problem: Problem, options: Options) -> Springs | None:
    if options.axial_stiffness is not None:
        return None
    try:
        at_means = pile_springs(problem.mean, options.resistance)
    except InputError as error:
        if options.resistance is not None:
            raise
        problem.notes.warn(
            "Each pile is taken as a column on a rigid base that never plunges or pulls out, so the cap settles "
            f"and rocks too little. Give the option axial_stiffness, or mend {error.key}: {error.message}"
        )
        return None
    return at_means if problem.at_means else pile_springs(problem, options.resistance)


def _slope(curve: tuple[tuple[float, ...], ...], force: Array, capacity: Array, peak: Array) -> Array:
    """A spring's tangent, read from the share of its capacity that it carries."""
    slopes = np.append(np.diff(curve[1], prepend=0) / np.diff(curve[0], prepend=0), 0)
    share = np.abs(force) / np.maximum(capacity, 1e-300)
    return slopes[np.searchsorted(curve[1], share + 1e-12)] * capacity / peak


class Bars:
    """Samples are the last axis inside this class, as the t–z solver has them."""

    def __init__(self, problem: Problem, options: Options, cosine: Array, actions: Actions) -> None:
        """`cosine` is (solved, samples)."""
        self.actions, self.cosine = actions, cosine
        self.pile, springs = problem.pile, _springs(problem, options)
        self.outside = springs is not None and springs.outside
        self.undefined = springs is not None and np.isnan(springs.shaft + springs.base)
        self.upright, self._given = springs, options.axial_stiffness

    @cached_property
    def springs(self) -> Springs | None:
        """Laid out for every pile, so that no solution has to copy them."""
        if (springs := self.upright) is None:
            return None
        stretch = np.ones((len(springs.down), 1, 1)) / np.ascontiguousarray(self.cosine)
        give = springs.give[:, None] * stretch
        stretch[-1] = 1
        down, up = (rows[:, None] * stretch for rows in (springs.down, springs.up))
        return replace(springs, down=down, up=up, give=give)

    def some(self, chosen: Array) -> "Bars":
        fewer = copy.copy(self)
        vars(fewer).update(cut_to(vars(self), chosen))
        return fewer

    def only(self, piles: Array) -> "Bars":
        fewer = copy.copy(self)
        vars(fewer).pop("springs", None)
        fewer.cosine = self.cosine[piles]
        return fewer

    @property
    def linear(self) -> Array:
        """Each pile's stiffness where it has no t–z springs, kN/m."""
        return self.cosine / compliance(self.pile, self.pile.length) if self._given is None else self._given

    def _free_field(self, leaning: Array) -> Array | None:
        """The ground's movement along the piles' axes: (springs, solved, samples), at the toe for a linear spring."""
        if not (self.actions.settlement or (self.actions.movement and leaning.any())):
            return None
        onward, down = self.ground
        return onward[:, None] * leaning + down[:, None] * self.cosine

    @cached_property
    def ground(self) -> list[Array]:
        """Its movement along x and down, at each spring."""
        depth, working = self.pile.length[None], np.ones((1, 1), bool)
        if self.upright is not None:
            depth, working = self.upright.depth, self.upright.length > 0
            working[-1] = True
        parts = (self.actions.movement, self.actions.settlement)
        return [value_at(each, depth) * working if each else np.zeros((len(depth), 1)) for each in parts]

    def shapes(self, terms: int) -> Array:
        """(springs, terms, samples), of the ground's movement. A linear spring follows its mean along the shaft."""
        if self.upright is None:
            depths = self.pile.bed + (self.pile.length - self.pile.bed) * _EVENLY
            mean = reduce(np.add, modes.shapes_at(self.pile, depths, terms - 1)).T / len(_EVENLY)
            return np.concatenate([mean, 0 * mean[:1]])[None]
        working = self.upright.length > 0
        working[-1] = True
        shapes = modes.with_base(modes.shapes_at(self.pile, self.upright.depth, terms))
        return np.ascontiguousarray(np.moveaxis(shapes * working[..., None], -1, 1))

    def answer(self, moves: Array, leaning: Array, at_rest: bool = False) -> tuple[Array, Array]:
        """Forces and tangent for moves (samples, solved, 2 + terms); the rotation's are zero.

        `leaning` (samples, solved) is the share of a load or a movement along x that runs down each pile's axis.
        """
        field = None if at_rest else self._free_field(leaning.T)
        own, terms = np.ascontiguousarray(moves.T), moves.shape[-1] - 2
        forces, tangent = np.zeros(own.shape), np.zeros((len(own), *own.shape))
        if self.springs is None:
            ends = np.zeros((len(own), 1, own.shape[-1]))
            ends[0] = 1
            if terms:
                ends[2:, 0] = -self.shapes(terms)[0]
            forces += ends * self.linear * (reduce(np.add, ends * own) - (0 if field is None else field[0]))
            tangent += ends * ends[:, None] * self.linear
        elif not terms:
            found = self.springs.settled(own[0], field)
            forces[0], tangent[0, 0] = found.force, found.tangent
        else:
            shapes = self.shapes(terms)[:, :, None]
            ground = reduce(np.add, (shapes[:, term] * own[2 + term] for term in range(terms)))
            found = self.springs.settled(own[0], ground)
            # Spring by spring, so that the idle ones of a batch change no digit.
            forces[0], forces[2:] = (
                found.force,
                -reduce(np.add, map(np.multiply, shapes, found.spring_forces)),
            )
            _condense(self.springs, found, ground[-1], shapes, tangent)
        if self.actions.push:
            forces[0] -= self.actions.total_push * leaning.T
        return forces.T, tangent.T


def _condense(springs: Springs, found: Response, at_base: Array, shapes: Array, tangent: Array) -> None:
    """Fill the tangent by eliminating the pile's settlements from the toe up."""
    carried = found.spring_forces
    stiffness = _slope(
        SHAFT_CURVE, carried, np.where(carried < 0, springs.up, springs.down), springs.peaks[0]
    )
    bearing = springs.down[-1] * (found.toe_settlement >= at_base)
    stiffness[-1] = _slope(BASE_CURVE, carried[-1], bearing, springs.peaks[1])
    head, mixed, ground = tangent[0, 0], tangent[0, 2:], tangent[2:, 2:]
    for k, shape, give in zip(stiffness[::-1], shapes[::-1], springs.give[::-1], strict=True):
        pulled = k * shape
        head += k
        mixed -= pulled
        passed = 1 / (1 + head * give)
        ground += pulled * shape[:, None] - mixed * (give * passed) * mixed[:, None]
        head *= passed
        mixed *= passed
    tangent[2:, 0] = mixed
