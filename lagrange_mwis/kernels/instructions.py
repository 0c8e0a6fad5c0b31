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
Tally = NewType("Tally", object)  # for each of LANES sets: the bits seen once, and seen again

_WORD = ir.IntType(64)
_VECTOR = ir.VectorType(_WORD, LANES)
_DEFINED_AT_ZERO = ir.IntType(1)(0)
_TALLY = ir.ArrayType(_VECTOR, 2)


class _TallyType(types.Type):
    pass


@register_model(_TallyType)
class _TallyModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _TALLY)


_tally = _TallyType("Tally")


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


def _new_tally(_: Any) -> Any:
    return _tally(), lambda *_: _TALLY(None)


def _add_overlaps(_: Any, tally: Any, words: Any, start: Any, mask: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        array = context.make_array(words)(context, builder, args[1])
        if context.enable_boundscheck:
            last = builder.add(args[2], _WORD(LANES - 1))
            cgutils.do_boundscheck(context, builder, last, array.nitems)
        address = builder.bitcast(builder.gep(array.data, [args[2]]), _VECTOR.as_pointer())
        shared = builder.and_(builder.load(address, align=8), _broadcast(builder, args[3]))
        seen, again = (builder.extract_value(args[0], i) for i in range(2))
        pair = builder.or_(seen, shared), builder.or_(again, builder.and_(seen, shared))
        return cgutils.pack_array(builder, pair)

    return _tally(_tally, words, types.int64, types.int64), emit


def _on_tally(excess: Callable[[Any, Any, Any], Any]) -> Callable[[Tally], int]:
    """Make the operation that flags each lane whose excess is 0."""

    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        seen, again = (builder.extract_value(args[0], i) for i in range(2))
        flags = builder.icmp_signed("==", excess(builder, seen, again), _VECTOR(None))
        return builder.zext(builder.bitcast(flags, ir.IntType(LANES)), _WORD)

    def operation(_: Any, tally: Any) -> Any:
        return types.int64(_tally), emit

    return intrinsic(operation)  # type: ignore[no-any-return]


def _second_bits(builder: Any, seen: Any, again: Any) -> Any:
    return builder.or_(again, builder.and_(seen, builder.sub(seen, _VECTOR([1] * LANES))))


# A tally counts to two without a population count, which few processors have for vectors.
new_tally: Callable[[], Tally] = intrinsic(_new_tally)

# add_overlaps(tally, words, start, mask) counts the bits of words[start + i] & mask into lane i.
add_overlaps: Callable[[Tally, Int64Array, int, int], Tally] = intrinsic(_add_overlaps)

# Bit i of the answer says whether lane i has counted no bit, or at most one.
lanes_with_none = _on_tally(lambda _, seen, again: seen)
lanes_with_at_most_one = _on_tally(_second_bits)
