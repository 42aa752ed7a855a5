"""Pushes a footing or a pile into level ground, step by step."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from stochpile.arrays import Array, Numeric
from stochpile.numerics.continuum.body import Body
from stochpile.numerics.continuum.links import Links
from stochpile.numerics.continuum.movement import Step, moved, pushed
from stochpile.numerics.continuum.solver import Solution


@dataclass(frozen=True)
class Loaded:
    """A body after some steps. `moves` count from its start, and `load` is the multiple of `live` that it bears."""

    body: Body
    links: Links
    step: Step
    live: Array
    load: Array
    moves: Array
    solved: Array

    @classmethod
    def at_rest(cls, body: Body, links: Links, step: Step, live: Array) -> "Loaded":
        return cls(body, links, step, live, np.zeros(1), np.zeros((*body.free.shape, 1)), np.ones(1, bool))

    @cached_property
    def settlement(self) -> Array:
        """The movement that does work with `live`."""
        loaded = np.nonzero(self.live.any(-1))
        return np.asarray(sum(self.live[loaded] * self.moves[loaded]))

    def under(self, load: Array, others: Numeric = 0.0) -> "Loaded":
        """`others` are forces that act besides."""
        step = self.step._replace(dead=self.step.dead + load * self.live + others)
        found = moved(self.body, step, np.array([1e-7]))
        return self._after(found, load)

    def settled(self, settlement: Array) -> "Loaded":
        found = pushed(self.body, self.step, self.live, settlement - self.settlement)
        return self._after(found, found.value)

    def _after(self, found: Solution, load: Array) -> "Loaded":
        step, moves = self.step.after(self.links, found), self.moves + found.tables["moves"]
        return replace(self, step=step, load=load, moves=moves, solved=self.solved & found.solved)
