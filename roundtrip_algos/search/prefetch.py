"""Software prefetching for compiled code: ``prefetch(array, index)`` starts loading an entry.

On a large graph, Dijkstra's algorithm mostly waits for memory. It knows which vertex comes next, so
it can ask the processor to fetch that vertex's edges early. numba has no such function, so this
module defines one as an intrinsic that emits ``llvm.prefetch``. The call is only a hint, and
changes no result. In plain Python it does nothing.
"""

from __future__ import annotations

from typing import Any

from roundtrip_algos.jit.decorators import Deferred

# These are the arguments of llvm.prefetch after the address: access, locality and kind of cache.
_FOR_READING = 0
_KEEP_IN_EVERY_CACHE = 3
_DATA_CACHE = 1


def _prefetch_intrinsic(typing_context: Any, array: Any, index: Any) -> tuple[Any, Any]:
    """Return the signature and the code generator that numba needs for these argument types."""
    from llvmlite import ir
    from numba.core import cgutils, types

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        settings = (_FOR_READING, _KEEP_IN_EVERY_CACHE, _DATA_CACHE)
        hints = [cgutils.int32_t(setting) for setting in settings]
        function_type = ir.FunctionType(
            ir.VoidType(), [address.type, *(hint.type for hint in hints)]
        )
        instruction = builder.module.declare_intrinsic(
            "llvm.prefetch", [address.type], function_type
        )
        builder.call(instruction, [address, *hints])
        return context.get_dummy_value()

    return types.none(array, index), generate


def _do_nothing(array: Any, index: int) -> None:
    pass


def _build_intrinsic() -> Any:
    import numba.extending

    if numba.config.DISABLE_JIT:
        return _do_nothing
    return numba.extending.intrinsic(_prefetch_intrinsic)


prefetch: Any = Deferred(_do_nothing, _build_intrinsic)
