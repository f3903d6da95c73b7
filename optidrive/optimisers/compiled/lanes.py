"""Sixteen single-precision numbers that a kernel works on at once (SIMD), on any processor.

Numba vectorises long loops by itself, but not the short ones over the weighted sums.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

LANES = 16
_FUSED = ("contract",)
_VECTOR, _INDEX = ir.VectorType(ir.FloatType(), LANES), ir.IntType(32)


def aligned(shape: tuple[int, ...], value: float = 0.0) -> np.ndarray:
    """A filled array that starts on a line of the processor's cache, so that no load of `LANES` numbers spans two."""
    memory = np.full((size := math.prod(shape)) + LANES, value, np.float32)
    start = -(memory.__array_interface__["data"][0] // 4) % LANES
    return memory[start : start + size].reshape(shape)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


_LANES = _Lanes()


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), _VECTOR.as_pointer())


@intrinsic
def load(typing: Any, array: Any, start: Any) -> Any:
    """From a contiguous array, as if it were flat."""
    return _LANES(array, types.intp), lambda c, b, s, a: b.load(_address(c, b, s, a), align=4)


@intrinsic
def store(typing: Any, array: Any, start: Any, value: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)

    return types.void(array, types.intp, _LANES), code


@intrinsic
def spread(typing: Any, number: Any) -> Any:
    """One number in every lane."""

    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(_VECTOR(None), arguments[0], _INDEX(0))
        return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, LANES)(None))

    return _LANES(types.float32), code


@intrinsic
def times_plus(typing: Any, x: Any, y: Any, z: Any) -> Any:
    """x y + z, in one instruction where the processor has it."""
    return _LANES(_LANES, _LANES, _LANES), lambda c, b, s, a: b.fadd(
        b.fmul(*a[:2], flags=_FUSED), a[2], flags=_FUSED
    )


def _of_two(result: Any, code: Callable[[Any, Any, Any], Any]) -> Any:
    return intrinsic(
        lambda typing, x, y: (result(_LANES, _LANES), lambda c, builder, s, a: code(builder, *a))
    )


def _is_nan(builder: Any, x: Any) -> Any:
    return builder.fcmp_unordered("uno", x, x)


plus = _of_two(_LANES, lambda b, x, y: b.fadd(x, y))
times = _of_two(_LANES, lambda b, x, y: b.fmul(x, y))
least = _of_two(_LANES, lambda b, x, y: b.select(b.fcmp_ordered("<", y, x), y, x))
greatest = _of_two(_LANES, lambda b, x, y: b.select(b.fcmp_ordered(">", y, x), y, x))
"""Both keep their first argument where the second is not a number."""
lowest = _of_two(_LANES, lambda b, x, y: b.select(b.or_(b.fcmp_ordered("<", y, x), _is_nan(b, y)), y, x))
highest = _of_two(_LANES, lambda b, x, y: b.select(b.or_(b.fcmp_ordered(">", y, x), _is_nan(b, y)), y, x))
"""Both give NaN where either argument is."""
infinite_if_above = _of_two(
    _LANES,
    lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), _VECTOR([float("inf")] * LANES), _VECTOR(None)),
)
"""Infinity where the first argument is the greater, and zero elsewhere."""
with_first = _of_two(_LANES, lambda b, x, y: b.insert_element(x, b.extract_element(y, _INDEX(0)), _INDEX(0)))
"""The first argument, with the first lane of the second."""
above = _of_two(
    types.int64,
    lambda b, x, y: b.zext(b.bitcast(b.fcmp_ordered(">", x, y), ir.IntType(LANES)), ir.IntType(64)),
)
"""A bit for each lane in which the first argument is the greater."""
