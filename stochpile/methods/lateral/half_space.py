"""A pile as a thin strip in an elastic half-space whose pressure on it is limited.

An element carries a uniform reaction, and the pile and the ground move alike at its middle, but for any slip where
the ground has yielded.
"""

from math import factorial
from typing import NamedTuple

import numpy as np

from stochpile.arrays import Array
from stochpile.methods.lateral.head import Head, Response
from stochpile.methods.lateral.strip import RESULTS, STATE_ROWS, solve_strips
from stochpile.numerics.batches import pack, scratch


class Strip(NamedTuple):
    """`ends` has a row for each node, and `limits` (kN/m) for each element."""

    diameter: Array
    modulus: Array
    gradient: Array
    poisson: Array
    push: Array
    moment: Array
    ends: Array
    limits: Array


def element_ends(length: Array, critical_length: Array, elements: int) -> Array:
    """Closest at the surface and the toe, where the reaction peaks; sparse below the critical length."""
    share = (1 - np.cos(np.linspace(0, np.pi, elements + 1)[:, None])) / 2
    scale = critical_length / 4
    ends = np.minimum(scale * np.expm1(share * np.log1p(length / scale)), length)
    return np.where(share == 1, length, ends)


def solve(strip: Strip, head: Head, imposed: bool) -> tuple[Response, Array, Array]:
    """The response, the elements' reactions, and whether the ground has collapsed."""
    n = len(strip.limits)
    packed, starts, count = pack([*head, *strip[:-2], *strip.ends, *strip.limits])
    room = scratch(len(starts) - 1), scratch(n + 4, n + 2), scratch(STATE_ROWS, n + 4), scratch(n + RESULTS)
    found = np.empty((n + RESULTS, count))
    solve_strips(packed, starts, imposed, room, found)
    return Response(*found[n:-1]), found[:n], found[-1] > strip.ends[-1] + imposed * np.abs(strip.push)


def profiles(ends: Array, reactions: Array, response: Response, head: Head, depths: Array) -> list[Array]:
    """The five profiles below the ground, each (points, samples), by integrating the reactions."""
    z, stiffness = np.maximum(depths, 0), head.bending_stiffness
    shear, moment = response.shear, response.head_moment + response.shear * head.stickup
    sums = np.zeros((5, len(z), reactions.shape[1]))
    for end, change in zip(ends, np.diff(reactions, axis=0, prepend=0), strict=False):
        power, beyond = (z >= end) * change, np.maximum(z - end, 0)
        for order in range(5):
            sums[order] += power / factorial(order)
            power = power * beyond
    bent = (moment * z**2 / 2 + shear * z**3 / 6 - sums[4]) / stiffness
    return [
        response.ground_deflection - response.ground_rotation * z + bent,
        response.ground_rotation - (moment * z + shear * z**2 / 2 - sums[3]) / stiffness,
        moment + shear * z - sums[2],
        shear - sums[1],
        sums[0],
    ]
