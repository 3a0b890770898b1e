"""``prefetch(array, index)`` asks the processor to start loading an entry. It changes no result."""

from __future__ import annotations

from typing import Any

from roundtrip_algos.jit.decorators import Deferred

_FOR_READING, _KEEP_IN_EVERY_CACHE, _DATA = 0, 3, 1


def _prefetch_intrinsic(typing_context: Any, array: Any, index: Any) -> tuple[Any, Any]:
    from llvmlite import ir
    from numba.core import cgutils, types

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        hints = [cgutils.int32_t(hint) for hint in (_FOR_READING, _KEEP_IN_EVERY_CACHE, _DATA)]
        shape = ir.FunctionType(ir.VoidType(), [address.type, *(hint.type for hint in hints)])
        instruction = builder.module.declare_intrinsic("llvm.prefetch", [address.type], shape)
        builder.call(instruction, [address, *hints])
        return context.get_dummy_value()

    return types.none(array, index), generate


def _do_nothing(array: Any, index: int) -> None:
    pass


def _for_numba() -> Any:
    import numba.extending

    return (
        _do_nothing if numba.config.DISABLE_JIT else numba.extending.intrinsic(_prefetch_intrinsic)
    )


prefetch: Any = Deferred(_do_nothing, _for_numba)
