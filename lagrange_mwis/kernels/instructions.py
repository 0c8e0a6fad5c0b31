"""Hardware bit and vector instructions, for use inside kernels.

They are written as LLVM operations, which LLVM maps to the best that the processor has: the eight
lanes are one register with AVX-512, two with AVX2 and four with NEON.
"""

from collections.abc import Callable
from typing import Any, NewType

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from lagrange_mwis.kernels.arrays import Int64Array

LANES = 8
Lanes = NewType("Lanes", object)  # LANES words, handled by one instruction

_WORD = ir.IntType(64)
_VECTOR = ir.VectorType(_WORD, LANES)
_DEFINED_AT_ZERO = ir.IntType(1)(0)


class _LanesType(types.Type):
    pass


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


_lanes = _LanesType("Lanes")


def _on_word(emit: Callable[[Any, Any], Any]) -> Callable[[int], int]:
    def operation(_: Any, word: Any) -> Any:
        return types.int64(types.int64), lambda _c, builder, _s, args: emit(builder, args[0])

    return intrinsic(operation)  # type: ignore[no-any-return]


trailing_zeros = _on_word(lambda builder, word: builder.cttz(word, _DEFINED_AT_ZERO))
leading_zeros = _on_word(lambda builder, word: builder.ctlz(word, _DEFINED_AT_ZERO))
count_ones = _on_word(lambda builder, word: builder.ctpop(word))


def _broadcast(builder: Any, word: Any) -> Any:
    first = builder.insert_element(_VECTOR(None), word, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))


def _zero_lanes(_: Any) -> Any:
    return _lanes(), lambda *_: _VECTOR(None)


def _add_overlaps(_: Any, counts: Any, words: Any, start: Any, mask: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        array = context.make_array(words)(context, builder, args[1])
        if context.enable_boundscheck:
            last = builder.add(args[2], _WORD(LANES - 1))
            cgutils.do_boundscheck(context, builder, last, array.nitems)
        address = builder.bitcast(builder.gep(array.data, [args[2]]), _VECTOR.as_pointer())
        shared = builder.and_(builder.load(address, align=8), _broadcast(builder, args[3]))
        ctpop = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(_VECTOR, [_VECTOR]), f"llvm.ctpop.v{LANES}i64"
        )
        return builder.add(args[0], builder.call(ctpop, [shared]))

    return _lanes(_lanes, words, types.int64, types.int64), emit


def _lanes_at_most(_: Any, counts: Any, limit: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        flags = builder.icmp_signed("<=", args[0], _broadcast(builder, args[1]))
        return builder.zext(builder.bitcast(flags, ir.IntType(LANES)), _WORD)

    return types.int64(_lanes, types.int64), emit


zero_lanes: Callable[[], Lanes] = intrinsic(_zero_lanes)

# add_overlaps(counts, words, start, mask)[i] is counts[i] + count_ones(words[start + i] & mask).
add_overlaps: Callable[[Lanes, Int64Array, int, int], Lanes] = intrinsic(_add_overlaps)

# Bit i of lanes_at_most(counts, limit) says whether counts[i] <= limit.
lanes_at_most: Callable[[Lanes, int], int] = intrinsic(_lanes_at_most)
