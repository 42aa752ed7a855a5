"""Several samples as one number, for compiled code.

`Lanes` is a machine vector with one sample in each lane. It takes arithmetic and comparisons, with plain
numbers too, so a kernel reads like scalar code and always compiles to vector instructions. Lanes never mix,
so a sample's value cannot depend on its neighbours. A `Table` is an array of them.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any, NoReturn, Protocol, TypeVar, cast

from llvmlite import ir
from llvmlite.ir import IRBuilder, Value
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.extending import _Intrinsic
from numba.core.imputils import impl_ret_borrowed
from numba.core.registry import CPUDispatcher
from numba.core.typeconv import Conversion
from numba.core.types import Type
from numba.core.typing import Context, Signature
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, lower_cast, models, register_model

from stochpile.compiled import jit, target_features
from stochpile.numerics.helper_compiler import HelperCompiler

# Two registers hide an instruction's latency; more only spill. The features are those that key numba's cache.
WIDTH = 16 if "+avx512f" in target_features() else 8
_Function = TypeVar("_Function", bound=Callable[..., object])
_Emitter = Callable[..., Value]
_Values = Sequence[Value]
_Typed = tuple[Signature, _Emitter]


class Mask(Protocol):
    """A truth value in each lane. Like `Lanes` and `Table`, it exists only in compiled code."""

    def __and__(self, other: "Mask | bool", /) -> "Mask": ...
    def __invert__(self) -> "Mask": ...

    __or__ = __and__  # type: ignore[misc]


class Lanes(Protocol):
    """A number in each lane."""

    def __add__(self, other: "Lanes | float", /) -> "Lanes": ...
    def __lt__(self, other: "Lanes | float", /) -> Mask: ...
    def __neg__(self) -> "Lanes": ...

    __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __add__  # type: ignore[misc]
    __truediv__ = __rtruediv__ = __add__  # type: ignore[misc]
    __le__ = __gt__ = __ge__ = __lt__  # type: ignore[misc]
    __abs__ = __neg__  # type: ignore[misc]


class Table(Protocol):
    """An index for every axis gives `Lanes`, and fewer give a `Table`."""

    def __getitem__(self, index: int | tuple[int, ...], /) -> Any: ...
    def __setitem__(self, index: int | tuple[int, ...], value: Lanes | float, /) -> None: ...
    def __len__(self) -> int: ...


def _refuse(helper: Callable[..., object], *args: object, **named: object) -> NoReturn:
    raise TypeError(f"{helper.__name__} can be called only from compiled code (stochpile.compiled.jit).")


class _CompiledOnly(CPUDispatcher):
    """It has no entry from Python, and numba would jump there all the same."""

    __call__ = _refuse


class _Instruction(_Intrinsic):  # type: ignore[misc]
    __call__ = _refuse


def linked(function: _Function, **options: object) -> _Function:
    """As `inner`, for a function with machine code of its own, which is called by its address."""
    settings = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False, **options}
    helper: object = jit(**settings)(function)
    if isinstance(helper, CPUDispatcher):
        helper.__class__ = _CompiledOnly
    return cast(_Function, helper)


def inner(function: _Function, **options: bool) -> _Function:
    """Compile a function that only other compiled functions call, and that allocates nothing."""
    return linked(function, pipeline_class=HelperCompiler, **options)


def allocating(function: _Function) -> _Function:
    """As `inner`, for a function that makes arrays."""
    return inner(function, _nrt=True)


def inline(function: _Function) -> _Function:
    return inner(function, forceinline=True)


def _intrinsic(define: Callable[..., _Typed | None]) -> Callable[..., Any]:
    helper = intrinsic(define)
    helper.__class__ = _Instruction
    return helper


_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INDEX = ir.IntType(32)
_PLAIN = (types.Float, types.Integer)


class _LanesType(Type):
    def unify(self, context: Context, other: Type) -> Type | None:
        return self if isinstance(other, _PLAIN) else None

    def can_convert_from(self, context: Context, other: Type) -> Conversion | None:
        return Conversion.safe if isinstance(other, _PLAIN) else None


class _MaskType(Type):
    """A truth value in each lane."""


class _TableType(Type):
    def __init__(self, ndim: int) -> None:
        self.ndim = ndim
        super().__init__(f"Table{ndim}")


_LANES, _MASK = _LanesType("Lanes"), _MaskType("Mask")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))
register_model(_MaskType)(
    lambda manager, kind: models.PrimitiveModel(manager, kind, ir.VectorType(ir.IntType(1), WIDTH))
)
register_model(_TableType)(
    lambda manager, kind: models.StructModel(
        manager,
        kind,
        [("data", types.CPointer(types.float64)), ("shape", types.UniTuple(types.intp, kind.ndim))],
    )
)


@lower_cast(types.Float, _LanesType)
@lower_cast(types.Integer, _LanesType)
def _broadcast(context: BaseContext, builder: IRBuilder, source: Type, target: Type, value: Value) -> Value:
    empty = _VECTOR(ir.Undefined)
    first = builder.insert_element(empty, context.cast(builder, value, source, types.float64), _INDEX(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(_INDEX, WIDTH)(None))


def _typed_by(name: Callable[..., object], typer: Callable[..., Signature | None]) -> None:
    """Naming the target puts this before numba's own rules, each of which is slow to refuse lanes."""

    class Rule(AbstractTemplate):
        key, metadata = name, {"target": "cpu"}

        def generic(self, given: Sequence[Type], named: object) -> Signature | None:
            return typer(*given)

    infer_global(name)(Rule)


def _operation(name: Callable[..., object], takes: tuple[Type, ...], gives: Type, emit: _Emitter) -> None:
    """Teach numba an operator, for when at least one operand is in lanes."""

    def typed(*given: Type) -> Signature | None:
        fits = all(
            a == b or (b == _LANES and isinstance(a, _PLAIN)) for a, b in zip(given, takes, strict=True)
        )
        return gives(*takes) if fits and any(a in takes for a in given) else None

    _typed_by(name, typed)
    lower_builtin(name, *takes)(lambda context, builder, signature, args: emit(builder, *args))


def _llvm(builder: IRBuilder, name: str, *args: Value) -> Value:
    kind = ir.FunctionType(_VECTOR, [_VECTOR] * len(args))
    return builder.call(
        cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64"), args
    )


def _define_operators() -> None:
    pair = (_LANES, _LANES)
    for name, code in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
        for form in (getattr(operator, name), getattr(operator, f"i{name}")):
            _operation(form, pair, _LANES, lambda b, x, y, c=code: getattr(b, c)(x, y, flags=("contract",)))
    for name, sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
        _operation(getattr(operator, name), pair, _MASK, lambda b, x, y, s=sign: b.fcmp_ordered(s, x, y))
    for form in (operator.and_, operator.iand):
        _operation(form, (_MASK, _MASK), _MASK, lambda b, x, y: b.and_(x, y))
    for form in (operator.or_, operator.ior):
        _operation(form, (_MASK, _MASK), _MASK, lambda b, x, y: b.or_(x, y))
    _operation(operator.invert, (_MASK,), _MASK, lambda b, x: b.xor(x, x.type([1] * WIDTH)))
    _operation(operator.neg, (_LANES,), _LANES, lambda b, x: b.fneg(x))
    _operation(abs, (_LANES,), _LANES, lambda b, x: _llvm(b, "fabs", x))


_define_operators()


def _emitted(signature: Signature, emit: _Emitter) -> _Typed:
    return signature, lambda context, builder, signature, args: emit(builder, *args)


@_intrinsic
def lanes(context: Context, value: Type) -> _Typed:
    """A plain number in every lane."""
    return _emitted(_LANES(_LANES), lambda b, x: x)


@_intrinsic
def where(context: Context, mask: Type, yes: Type, no: Type) -> _Typed:
    return _emitted(_LANES(_MASK, _LANES, _LANES), lambda b, m, x, y: b.select(m, x, y))


@_intrinsic
def least(context: Context, first: Type, second: Type) -> _Typed:
    """The smaller; the second where either is NaN."""
    return _emitted(_LANES(_LANES, _LANES), lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y))


@_intrinsic
def most(context: Context, first: Type, second: Type) -> _Typed:
    """The larger; the second where either is NaN."""
    return _emitted(_LANES(_LANES, _LANES), lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y))


@_intrinsic
def sqrt(context: Context, value: Type) -> _Typed:
    return _emitted(_LANES(_LANES), lambda b, x: _llvm(b, "sqrt", x))


@_intrinsic
def copysign(context: Context, size: Type, sign: Type) -> _Typed:
    return _emitted(_LANES(_LANES, _LANES), lambda b, x, y: _llvm(b, "copysign", x, y))


@_intrinsic
def some(context: Context, mask: Type) -> _Typed:
    """Whether any lane is true. Use it only to skip work that would change no lane."""
    bits = ir.IntType(WIDTH)
    return _emitted(types.boolean(_MASK), lambda b, m: b.icmp_unsigned("!=", b.bitcast(m, bits), bits(0)))


_WORDS = ir.VectorType(ir.IntType(64), WIDTH)
_HALF_WORD, _TWICE_ONE = _WORDS([32] * WIDTH), _WORDS([2046 << 52] * WIDTH)
# A whole number added to 2⁵² stands in the sum's lowest bits, which is quicker than a conversion.
_CARRIER = _VECTOR([2.0**52] * WIDTH)


@_intrinsic
def upper_bits(context: Context, value: Type) -> _Typed:
    """The upper 32 bits as a number: about 2²⁰·(1023 + log2(value))."""

    def emit(b: IRBuilder, x: Value) -> Value:
        bits = b.or_(b.lshr(b.bitcast(x, _WORDS), _HALF_WORD), b.bitcast(_CARRIER, _WORDS))
        return b.fsub(b.bitcast(bits, _VECTOR), _CARRIER)

    return _emitted(_LANES(_LANES), emit)


@_intrinsic
def from_upper_bits(context: Context, bits: Type) -> _Typed:
    """The inverse of `upper_bits`, for 0 ≤ bits < 2³¹."""

    def emit(b: IRBuilder, x: Value) -> Value:
        return b.bitcast(b.shl(b.bitcast(b.fadd(x, _CARRIER), _WORDS), _HALF_WORD), _VECTOR)

    return _emitted(_LANES(_LANES), emit)


@_intrinsic
def rough_inverse(context: Context, value: Type) -> _Typed:
    """1/value within 13 %, for a positive value, without a division."""
    return _emitted(_LANES(_LANES), lambda b, x: b.bitcast(b.sub(_TWICE_ONE, b.bitcast(x, _WORDS)), _VECTOR))


@_intrinsic
def floor(context: Context, value: Type) -> _Typed:
    return _emitted(_LANES(_LANES), lambda b, x: _llvm(b, "floor", x))


def _holds_lanes(kind: Type) -> bool:
    return isinstance(kind, types.Array) and kind.layout == "C" and kind.dtype == types.float64


def _as_table(context: BaseContext, builder: IRBuilder, kind: types.Array, array: Value) -> Value:
    source = context.make_array(kind)(context, builder, array)
    return _view(context, builder, source.data, cgutils.unpack_tuple(builder, source.shape)[:-1])


@_intrinsic
def table(context: Context, array: types.Array) -> _Typed | None:
    """A view of a contiguous array of shape (…, WIDTH), which the caller in Python must keep alive."""
    if not _holds_lanes(array):
        return None
    return _TableType(array.ndim - 1)(array), lambda c, b, _, args: _as_table(c, b, array, args[0])


def type_of_tables(named: types.NamedTuple) -> types.BaseTuple:
    kinds = [_TableType(kind.ndim - 1) if _holds_lanes(kind) else kind for kind in named]
    return types.BaseTuple.from_types(kinds, getattr(named, "instance_class", None))


@_intrinsic
def tables(context: Context, named: types.NamedTuple) -> _Typed:
    """A tuple, named or not, with `table` applied to each of its arrays of floats."""
    result = type_of_tables(named)

    def emit(context: BaseContext, builder: IRBuilder, signature: Signature, args: _Values) -> Value:
        pairs = zip(named, cgutils.unpack_tuple(builder, args[0]), strict=True)
        items = [
            _as_table(context, builder, kind, item) if _holds_lanes(kind) else item for kind, item in pairs
        ]
        return impl_ret_borrowed(context, builder, result, context.make_tuple(builder, result, items))

    return result(named), emit


def _view(context: BaseContext, builder: IRBuilder, data: Value, shape: _Values) -> Value:
    view = cgutils.create_struct_proxy(_TableType(len(shape)))(context, builder)
    view.data, view.shape = data, cgutils.pack_array(builder, shape)
    return view._getvalue()


def _axes_left(source: Type, index: Type) -> int:
    entries = index.types if isinstance(index, types.Tuple | types.UniTuple) else (index,)
    whole = all(isinstance(entry, types.Integer) for entry in entries)
    return source.ndim - len(entries) if whole and isinstance(source, _TableType) else -1


def _locate(
    context: BaseContext, builder: IRBuilder, signature: Signature, args: _Values
) -> tuple[Value, _Values]:
    """The address of an entry, and the shape of what is there. Indices are not checked or wrapped."""
    # Or vectors that spill to the stack straddle cache lines.
    builder.function.attributes.alignstack = 64
    view = cgutils.create_struct_proxy(signature.args[0])(context, builder, args[0])
    shape, kind = cgutils.unpack_tuple(builder, view.shape), signature.args[1]
    several = isinstance(kind, types.BaseTuple)
    given = zip(cgutils.unpack_tuple(builder, args[1]), kind, strict=True) if several else [(args[1], kind)]
    indices = [context.cast(builder, value, source, types.intp) for value, source in given]
    offset = indices[0]
    for axis in range(1, len(shape)):
        offset = builder.mul(offset, shape[axis])
        if axis < len(indices):
            offset = builder.add(offset, indices[axis])
    return builder.gep(view.data, [builder.mul(offset, offset.type(WIDTH))]), shape[len(indices) :]


def _type_getitem(source: Type, index: Type) -> Signature | None:
    left = _axes_left(source, index)
    return None if left < 0 else (_TableType(left) if left else _LANES)(source, index)


def _type_setitem(source: Type, index: Type, value: Type) -> Signature | None:
    return types.none(source, index, _LANES) if _axes_left(source, index) == 0 else None


_typed_by(operator.getitem, _type_getitem)
_typed_by(operator.setitem, _type_setitem)
_typed_by(len, lambda source: types.intp(source) if isinstance(source, _TableType) else None)


@lower_builtin(operator.getitem, _TableType, types.Any)
def _getitem(context: BaseContext, builder: IRBuilder, signature: Signature, args: _Values) -> Value:
    data, shape = _locate(context, builder, signature, args)
    if shape:
        return _view(context, builder, data, shape)
    return builder.load(builder.bitcast(data, _VECTOR.as_pointer()), align=8)


@lower_builtin(operator.setitem, _TableType, types.Any, _LanesType)
def _setitem(context: BaseContext, builder: IRBuilder, signature: Signature, args: _Values) -> Value:
    data, _ = _locate(context, builder, signature, args)
    # The fence keeps LLVM from turning `where` into a masked store, which is slow with AVX2.
    value = _llvm(builder, "arithmetic.fence", args[2])
    builder.store(value, builder.bitcast(data, _VECTOR.as_pointer()), align=8)
    return context.get_dummy_value()


@lower_builtin(len, _TableType)
def _len(context: BaseContext, builder: IRBuilder, signature: Signature, args: _Values) -> Value:
    return builder.extract_value(args[0], [1, 0])
