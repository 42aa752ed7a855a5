"""The logarithm of a ratio of lanes, to twelve digits and by one division."""

import math

from llvmlite.ir import IRBuilder, Value
from numba.core.types import Type
from numba.core.typing import Context

from stochpile.numerics.lanes import (
    _LANES,
    _VECTOR,
    _WORDS,
    WIDTH,
    Lanes,
    _emitted,
    _intrinsic,
    _Typed,
    inline,
    upper_bits,
)

_LN2, _UNIT = math.log(2), 2.0**20


@_intrinsic
def _power_of_two(context: Context, above: Type, below: Type) -> _Typed:
    """One that is within a factor of 1.51 of the ratio."""

    def emit(b: IRBuilder, x: Value, y: Value) -> Value:
        apart = b.sub(b.bitcast(x, _WORDS), b.bitcast(y, _WORDS))
        rounded = b.add(apart, _WORDS([(1023 << 52) + (1 << 51)] * WIDTH))
        return b.bitcast(b.and_(rounded, _WORDS([2047 << 52] * WIDTH)), _VECTOR)

    return _emitted(_LANES(_LANES, _LANES), emit)


@inline
def log_ratio(above: Lanes, below: Lanes) -> Lanes:
    """For positive numbers: the series of 2·artanh, about the nearest power of two."""
    power = _power_of_two(above, below)
    x = (above - below * power) / (above + below * power)
    s = x * x
    series = 2 + s * (
        2 / 3 + s * (2 / 5 + s * (2 / 7 + s * (2 / 9 + s * (2 / 11 + s * (2 / 13 + s * (2 / 15))))))
    )
    return (upper_bits(power) - 1023 * _UNIT) * (_LN2 / _UNIT) + x * series
