"""Hardware bit and vector instructions, for use inside kernels.

They are written as LLVM operations, which LLVM maps to the best that the processor has: the eight
lanes are one register with AVX-512, two with AVX2 and four with NEON. `plain_instructions.py` says
what each does.
"""

from collections.abc import Callable
from typing import Any, NewType

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from lagrange_mwis.kernels.arrays import AnyArray, Int64Array
from lagrange_mwis.kernels.plain_instructions import FLOATS as FLOATS
from lagrange_mwis.kernels.plain_instructions import LANES as LANES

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


def _broadcast(builder: Any, word: Any, vector: Any) -> Any:
    item, index = builder.trunc(word, vector.element), ir.IntType(32)
    first = builder.insert_element(vector(None), item, index(0))
    return builder.shuffle_vector(first, first, ir.VectorType(index, vector.count)(None))


def _address(context: Any, builder: Any, kind: Any, args: Any, lanes: int) -> Any:
    """Point to so many items of an array, from a start."""
    array, start = context.make_array(kind)(context, builder, args[0]), args[1]
    if context.enable_boundscheck:
        cgutils.do_boundscheck(context, builder, builder.add(start, _WORD(lanes - 1)), array.nitems)
    vector = ir.VectorType(context.get_data_type(kind.dtype), lanes)
    return builder.bitcast(builder.gep(array.data, [start]), vector.as_pointer())


def _masked(context: Any, builder: Any, kind: Any, args: Any, lanes: int) -> Any:
    """Load so many items of an array from a start, and keep the bits of a mask in each."""
    items = builder.load(_address(context, builder, kind, args, lanes), align=1)
    return builder.and_(items, _broadcast(builder, args[2], items.type))


def _add_where(_: Any, items: Any, start: Any, flags: Any, amount: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        old = builder.load(address := _address(context, builder, items, args, 64), align=1)
        where = builder.bitcast(args[2], ir.VectorType(ir.IntType(1), 64))
        steps = builder.and_(builder.sext(where, old.type), _broadcast(builder, args[3], old.type))
        builder.store(new := builder.add(old, steps), address, align=1)
        maximum = cgutils.get_or_insert_function(
            builder.module,
            ir.FunctionType(old.type.element, [old.type]),
            f"llvm.vector.reduce.smax.v64{old.type.element}",
        )
        return builder.sext(builder.call(maximum, [new]), _WORD)

    return types.int64(items, types.int64, types.int64, types.int64), emit


add_where: Callable[[AnyArray, int, int, int], int] = intrinsic(_add_where)


def _items_meeting(_: Any, items: Any, start: Any, mask: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        shared = _masked(context, builder, items, args, 64)
        return builder.bitcast(builder.icmp_signed("!=", shared, shared.type(None)), _WORD)

    return types.int64(items, types.int64, types.int64), emit


items_meeting: Callable[[AnyArray, int, int], int] = intrinsic(_items_meeting)


def _items_below(_: Any, items: Any, start: Any, limits: Any, first: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        pairs = (items, args[:2]), (limits, args[2:])
        vectors = (builder.load(_address(context, builder, *pair, 64), align=1) for pair in pairs)
        return builder.bitcast(builder.icmp_signed("<", *vectors), _WORD)

    return types.int64(items, types.int64, limits, types.int64), emit


items_below: Callable[[AnyArray, int, AnyArray, int], int] = intrinsic(_items_below)


def _add_multiple(_: Any, items: Any, start: Any, first: Any, factor: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> None:
        target, source = (
            _address(context, builder, items, (args[0], at), FLOATS) for at in args[1:3]
        )
        old, added = (builder.load(address, align=1) for address in (target, source))
        terms = builder.fmul(added, _broadcast(builder, args[3], added.type))
        builder.store(builder.fadd(old, terms), target, align=1)

    return types.void(items, types.int64, types.int64, items.dtype), emit


add_multiple: Callable[[AnyArray, int, int, float], None] = intrinsic(_add_multiple)


def _prefetch(_: Any, items: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> None:
        data, flag = context.make_array(items)(context, builder, args[0]).data, ir.IntType(32)
        address = builder.bitcast(builder.gep(data, [args[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [address.type, flag, flag, flag])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, flag(0), flag(3), flag(1)])  # to read, into every cache

    return types.void(items, types.int64), emit


prefetch: Callable[[AnyArray, int], None] = intrinsic(_prefetch)


def _new_tally(_: Any) -> Any:
    return _tally(), lambda *_: _TALLY(None)


def _add_overlaps(_: Any, tally: Any, words: Any, start: Any, mask: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        shared = _masked(context, builder, words, args[1:], LANES)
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


new_tally: Callable[[], Tally] = intrinsic(_new_tally)

add_overlaps: Callable[[Tally, Int64Array, int, int], Tally] = intrinsic(_add_overlaps)

lanes_with_none = _on_tally(lambda _, seen, again: seen)
lanes_with_at_most_one = _on_tally(_second_bits)
