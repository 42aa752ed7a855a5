"""Compiled helpers that a kernel calls by their address, so that a new one needs no new kernel."""

import functools
import hashlib
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from types import ModuleType

from llvmlite.ir import IRBuilder, Value
from numba.core import cgutils, types
from numba.core.base import BaseContext
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.core.typing import Context, Signature

from stochpile.compiled import _cache_root
from stochpile.numerics.lanes import _LANES, _MASK, _intrinsic, _TableType

# The types of arguments, by their annotations. A table is annotated with its number of axes.
_TYPES = {"Lanes": _LANES, "Mask": _MASK, "bool": types.boolean, 1: _TableType(1), 2: _TableType(2)}


@functools.cache
@global_compiler_lock
def addresses(source: str, *names: str) -> tuple[int, ...]:
    """Compile the `linked` functions of a module's source, for `call`. They stay for the life of the process."""
    name = f"stochpile_{hashlib.sha256(source.encode()).hexdigest()[:24]}"
    module, path = sys.modules.setdefault(name, ModuleType(name)), f"<{name}>"
    # numba caches only what has a file.
    if root := _cache_root():
        path, draft = str(root / f"{name}.py"), root / f"{name}.{os.getpid()}"
        with suppress(OSError):
            if not os.path.exists(path):
                draft.write_text(source, encoding="utf-8")
                draft.replace(path)
    exec(compile(source, path, "exec"), vars(module))
    helpers = map(vars(module).__getitem__, names)
    return tuple(
        address(helper, tuple(_TYPES[kind] for kind in helper.py_func.__annotations__.values()))
        for helper in helpers
    )


@global_compiler_lock
def address(helper: object, takes: tuple[types.Type, ...]) -> int:
    """Compile a `linked` function that returns nothing, for `call`. Its callers need not compile it again."""
    assert isinstance(helper, CPUDispatcher)
    helper.compile(takes)
    compiled = helper.overloads[takes]
    found = compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name)  # type: ignore[attr-defined]
    assert found, f"{helper.py_func.__name__} has no machine code of its own. Declare it with @linked."
    return found


@_intrinsic
def call(_: Context, address: types.Type, given: types.BaseTuple) -> tuple[Signature, Callable[..., Value]]:
    """Call a helper with a tuple of arguments, whose types must be those of its annotations."""

    def emit(context: BaseContext, builder: IRBuilder, _: Signature, args: Sequence[Value]) -> Value:
        takes, convention = list(given), context.call_conv  # type: ignore[attr-defined, call-overload]
        helper = builder.inttoptr(args[0], convention.get_function_type(types.none, takes).as_pointer())
        convention.call_function(builder, helper, types.none, takes, cgutils.unpack_tuple(builder, args[1]))
        return context.get_dummy_value()

    return types.none(address, given), emit
